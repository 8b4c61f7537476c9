//! Values that are computed and then lost: the result of a JsLIGO statement, and an operation that nothing returns.

use super::effects::Summaries;
use super::visit_all;
use crate::tree::{Binding, Expr, ExprKind, Pattern, PatternKind, Program, VarId};
use crate::types::{Builtin, TypeId};
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Code, Diagnostic, Dialect, Span};

/// Is shown every expression of one top-level definition.
pub(super) struct Dropped<'a> {
    program: &'a Program,
    summaries: &'a mut Summaries,
    discarded: &'a FxHashSet<Span>,
    dialect: Dialect,
    /// For each variable that is given operations, how often it is read other than to assign to itself.
    holders: FxHashMap<VarId, isize>,
    /// The reads that have been taken off those counts. One may stand inside several assignments.
    discounted: FxHashSet<*const Expr>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Dropped<'a> {
    pub fn new(
        program: &'a Program,
        summaries: &'a mut Summaries,
        discarded: &'a FxHashSet<Span>,
        dialect: Dialect,
    ) -> Self {
        Dropped {
            program,
            summaries,
            discarded,
            dialect,
            holders: FxHashMap::default(),
            discounted: FxHashSet::default(),
            warnings: vec![],
        }
    }

    pub fn visit(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Block(bindings, _) => bindings.iter().for_each(|binding| self.binding(binding)),
            ExprKind::Match(subject, arms) if arms.len() == 1 => self.pattern(&arms[0].0, subject),
            ExprKind::Select(pair, _) if matches!(pair.kind, ExprKind::Call(..)) => {
                let drops_operations = self.holds_operations(pair.ty) && !self.holds_operations(expr.ty);
                if drops_operations && self.makes_operation(pair) {
                    self.warnings
                        .push(unused_operation(expr.span, "this keeps a part of the result, and drops its operations"));
                }
            }
            ExprKind::Variable(variable, _) => _ = self.holders.get_mut(variable).map(|reads| *reads += 1),
            ExprKind::Assign(variable, value) => {
                let Some(reads) = self.holders.get_mut(variable) else { return };
                visit_all(value, &mut |part| {
                    let is_itself = matches!(part.kind, ExprKind::Variable(read, _) if read == *variable);
                    *reads -= isize::from(is_itself && self.discounted.insert(part));
                });
            }
            _ => {}
        }
    }

    pub fn finish(mut self) -> Vec<Diagnostic> {
        for (&variable, _) in self.holders.iter().filter(|(_, reads)| **reads == 0) {
            let message =
                format!("`{}` is never returned, so what it holds never happens", self.program[variable].name);
            self.warnings.push(unused_operation(self.program[variable].span, &message));
        }
        self.warnings.sort_by_key(|warning| (warning.span.file, warning.span.start));
        self.warnings
    }

    fn binding(&mut self, Binding { pattern, value, .. }: &Binding) {
        let types = &self.program.types;
        let is_statement = pattern.span == value.span && self.discarded.contains(&value.span);
        let warned = self.warnings.len();
        self.pattern(pattern, value);
        let has_value = !types.is(value.ty, Builtin::Unit) && !types.is_unknown(value.ty);
        if is_statement && has_value && self.warnings.len() == warned {
            let message = format!("this gives a `{}`, which is dropped", types.show(value.ty, self.dialect));
            let warning = Diagnostic::warning(Code::DiscardedValue, value.span, message);
            self.warnings
                .push(warning.hint("nothing is changed in place; use the result, or write `const _ = …` to drop it"));
        }
    }

    fn pattern(&mut self, pattern: &Pattern, value: &Expr) {
        if !self.holds_operations(pattern.ty) {
            return;
        }
        match &pattern.kind {
            PatternKind::Record(parts) => parts.iter().for_each(|part| self.pattern(part, value)),
            PatternKind::Variable(variable) if self.program[*variable].name == "_" => {
                self.pattern(&Pattern { kind: PatternKind::Wildcard, ..*pattern }, value);
            }
            PatternKind::Wildcard if self.makes_operation(value) => {
                self.warnings.push(unused_operation(pattern.span, "an operation is dropped here, so it never happens"));
            }
            PatternKind::Variable(variable)
                if self.program[*variable].usage.assigned || self.makes_operation(value) =>
            {
                self.holders.insert(*variable, 0);
            }
            _ => {}
        }
    }

    /// Whether the value has an operation made for it, here or for a variable that it takes in.
    fn makes_operation(&mut self, value: &Expr) -> bool {
        let mut takes_one_in = false;
        visit_all(value, &mut |part| {
            takes_one_in |=
                matches!(part.kind, ExprKind::Variable(variable, _) if self.holders.contains_key(&variable));
        });
        takes_one_in || self.summaries.of_all(self.program, value).makes_operation
    }

    /// An operation, a list or an option of them, or a tuple with one of those.
    fn holds_operations(&self, ty: TypeId) -> bool {
        let types = &self.program.types;
        let is_operations = |ty: TypeId| match types.builtin(ty) {
            Some((Builtin::List | Builtin::Option, [item, _])) => types.is(item, Builtin::Operation),
            other => matches!(other, Some((Builtin::Operation, _))),
        };
        is_operations(ty) || types.tuple(ty).is_some_and(|row| row.types().any(is_operations))
    }
}

fn unused_operation(span: Span, message: &str) -> Diagnostic {
    Diagnostic::warning(Code::UnusedOperation, span, message)
        .hint("return it in the entrypoint's list of operations, or pass it to `ignore`")
}
