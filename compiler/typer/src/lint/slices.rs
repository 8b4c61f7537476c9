//! Slices and shifts whose failure may be lost.
//!
//! LIGO takes both for harmless. It drops one whose result is unused, and moves a slice to the only use of its result.
//! `mono` does the same for a constant that is bound to one directly. LIGO also does it through tuple patterns, arguments
//! and the functions that it inlines, where ligoc does not. All of these draw the warning.

use super::{library_call, visit_all};
use crate::tree::{Binding, Expr, ExprKind, Pattern, PatternKind, Program, VarId};
use ast::Operator;
use rustc_hash::FxHashMap;
use source::{Code, Diagnostic, Span};

const HARMLESS_PRIMITIVES: [&str; 9] =
    ["CONCAT", "CONS", "SIZE", "COERCE", "MEM", "GET", "UPDATE", "LITERAL", "OF_LIST"];

/// The most that a value may do, as LIGO sees it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Purity {
    Pure,
    Shifts,
    Slices,
    /// It slices or shifts inside a function of the user's.
    CallsSlicer,
    /// LIGO computes it where it stands.
    Kept,
}

impl Purity {
    fn may_lose_failure(self) -> bool {
        !matches!(self, Purity::Pure | Purity::Kept)
    }
}

#[derive(Clone, Default)]
pub(super) struct Slices {
    /// The user's functions whose result may be dropped with its failure.
    slicers: FxHashMap<VarId, Purity>,
}

impl Slices {
    /// Whether this is a slice, a shift or the name of a function that gives one.
    pub fn is_source(&self, program: &Program, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Binary(Operator::ShiftLeft | Operator::ShiftRight, ..) => true,
            ExprKind::Variable(variable, _) if program[*variable].in_library => {
                matches!(program[*variable].name.as_str(), "sub" | "shift_left" | "shift_right")
            }
            ExprKind::Variable(variable, _) => self.slicers.contains_key(variable),
            _ => false,
        }
    }

    pub fn check(&mut self, program: &Program, definition: &Binding, warnings: &mut Vec<Diagnostic>) {
        let mut uses = None;
        self.note_function(program, definition);
        visit_all(&definition.value, &mut |expr| match &expr.kind {
            ExprKind::Block(bindings, _) => {
                for binding in bindings {
                    self.note_function(program, binding);
                    let uses = uses.get_or_insert_with(|| Uses::of(program, &definition.value));
                    warnings.extend(self.binding(program, &binding.pattern, &binding.value, uses, true));
                }
            }
            ExprKind::Call(function, arguments) => warnings.extend(self.arguments(program, function, arguments)),
            ExprKind::Select(tuple, _) => {
                let ExprKind::Record(fields) = &tuple.kind else { return };
                let is_at_risk = fields.iter().any(|field| self.is_at_risk(program, field));
                warnings.extend(is_at_risk.then(|| may_be_lost(tuple.span)));
            }
            _ => {}
        });
    }

    fn note_function(&mut self, program: &Program, binding: &Binding) {
        let (parameters, body) = parameters_of(&binding.value);
        let Some(function) = binding.pattern.variable() else { return };
        if !parameters.is_empty() && self.purity(program, body).may_lose_failure() {
            self.slicers.insert(function, Purity::CallsSlicer);
        }
    }

    /// `is_direct` says that the pattern is that of a whole `let`.
    fn binding(
        &self,
        program: &Program,
        pattern: &Pattern,
        value: &Expr,
        uses: &Uses,
        is_direct: bool,
    ) -> Option<Diagnostic> {
        if let (PatternKind::Record(parts), ExprKind::Record(fields)) = (&pattern.kind, &value.kind) {
            return parts.iter().zip(fields).find_map(|(part, field)| self.binding(program, part, field, uses, false));
        }
        let is_mutable = pattern.variable().is_some_and(|variable| program[variable].mutable);
        let mut purity = self.purity(program, value);
        // The operands of a slice are computed in place, whatever they are, and the slice itself is still dropped or moved.
        if purity == Purity::Kept && matches!(library_call(program, value), Some(("sub", _))) {
            if is_mutable {
                return kept_in_mutable(program, pattern.variable()?);
            }
            purity = Purity::Slices;
        }
        // LIGO also drops a shift whose operands are computed, and `mono` does not.
        let is_computed_shift = purity == Purity::Kept && is_slice_or_shift(program, value);
        if is_computed_shift {
            purity = Purity::Shifts;
        }
        if !purity.may_lose_failure() {
            return None;
        }
        let is_followed = is_direct && purity != Purity::CallsSlicer && !is_computed_shift;
        let used = match pattern.kind {
            PatternKind::Wildcard => None,
            PatternKind::Variable(variable) if is_mutable && program[variable].usage.read => return None,
            PatternKind::Variable(variable) => uses.by_variable.get(&variable).and_then(|found| found.reads),
            _ => return None,
        };
        match used {
            None if is_followed => {
                Some(dropped(value.span, "its result is never used, so this is not computed and cannot fail"))
            }
            None => Some(may_be_lost(value.span)),
            Some(Reads::Several) => None,
            Some(_) if purity == Purity::Shifts => None,
            Some(Reads::Once { is_certain: true, is_next: true, .. }) => None,
            Some(_) if !is_followed => Some(may_be_lost(value.span)),
            Some(Reads::Once { is_certain: true, .. }) => None,
            Some(Reads::Once { span, .. }) => {
                let message =
                    "this slice is computed only where its result is used, and cannot fail on the other paths";
                Some(dropped(value.span, message).related(span, "the only use"))
            }
        }
    }

    /// LIGO binds the arguments of a function that it inlines as it binds a `let`.
    fn arguments(&self, program: &Program, function: &Expr, arguments: &[Expr]) -> Option<Diagnostic> {
        let ExprKind::Variable(variable, _) = function.kind else { return None };
        let callee = &program.definitions[program[variable].definition?].value;
        if program[variable].in_library && program[variable].name != "ignore" {
            return None;
        }
        let at_risk = |(_, argument): &(&Pattern, &Expr)| self.is_at_risk(program, argument);
        let (parameter, argument) = parameters_of(callee).0.into_iter().zip(arguments).find(at_risk)?;
        let uses = Uses::of(program, callee);
        let is_certain = |variable: &VarId| {
            let reads = uses.by_variable.get(variable).and_then(|found| found.reads);
            matches!(reads, Some(Reads::Several | Reads::Once { is_certain: true, .. }))
        };
        let variables = parameter.variables();
        (variables.is_empty() || !variables.iter().all(is_certain)).then(|| may_be_lost(argument.span))
    }

    fn is_at_risk(&self, program: &Program, expr: &Expr) -> bool {
        is_slice_or_shift(program, expr) || self.purity(program, expr).may_lose_failure()
    }

    fn purity(&self, program: &Program, expr: &Expr) -> Purity {
        let mut purity = match &expr.kind {
            ExprKind::Function(..) => return Purity::Pure,
            ExprKind::Binary(Operator::ShiftLeft | Operator::ShiftRight, ..) => Purity::Shifts,
            ExprKind::Binary(
                Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide | Operator::Modulo,
                ..,
            ) => Purity::Kept,
            ExprKind::Binary(Operator::BitAnd | Operator::BitOr | Operator::Xor, ..) => {
                return self.through_call(program, expr);
            }
            ExprKind::Call(..) if program.types.function(expr.ty).is_some() => Purity::Kept,
            ExprKind::Call(function, _) => match (library_call(program, expr), &function.kind) {
                (Some(("sub", _)), _) => Purity::Slices,
                (Some(("shift_left" | "shift_right", _)), _) => Purity::Shifts,
                (Some(("length", _)), _) => Purity::Pure,
                (Some(_), ExprKind::Variable(callee, _)) if self.is_harmless(program, *callee) => {
                    return self.through_call(program, expr);
                }
                (None, ExprKind::Variable(variable, _)) => self.slicers.get(variable).copied().unwrap_or(Purity::Kept),
                _ => Purity::Kept,
            },
            ExprKind::Assign(..)
            | ExprKind::While(..)
            | ExprKind::Each(..)
            | ExprKind::Exit(..)
            | ExprKind::Unreachable => Purity::Kept,
            ExprKind::External(name, _) if HARMLESS_PRIMITIVES.contains(&name.as_str()) => Purity::Pure,
            ExprKind::Michelson { .. } | ExprKind::External(..) => Purity::Kept,
            ExprKind::Construct(..) if program.types.variant(expr.ty).is_some_and(|row| row.fields.len() > 1) => {
                Purity::Kept
            }
            _ => Purity::Pure,
        };
        expr.for_each_child(|child| {
            if purity != Purity::Kept {
                purity = purity.max(source::recurse(|| self.purity(program, child)));
            }
        });
        purity
    }

    /// Whether a function of the library does nothing that LIGO would keep.
    fn is_harmless(&self, program: &Program, function: VarId) -> bool {
        let Some(definition) = program[function].definition.map(|index| &program.definitions[index]) else {
            return false;
        };
        let (parameters, body) = parameters_of(&definition.value);
        match body.kind {
            ExprKind::Variable(aliased, _) if parameters.is_empty() => self.is_harmless(program, aliased),
            _ => definition.itself.is_none() && self.purity(program, body) == Purity::Pure,
        }
    }

    /// The purity of a call or an operator that LIGO sees through, and `mono` may not.
    fn through_call(&self, program: &Program, call: &Expr) -> Purity {
        let mut purity = Purity::Pure;
        call.for_each_child(|child| purity = purity.max(source::recurse(|| self.purity(program, child))));
        if purity.may_lose_failure() { Purity::CallsSlicer } else { purity }
    }
}

fn is_slice_or_shift(program: &Program, expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Binary(Operator::ShiftLeft | Operator::ShiftRight, ..))
        || matches!(library_call(program, expr), Some(("sub" | "shift_left" | "shift_right", _)))
}

fn parameters_of(mut function: &Expr) -> (Vec<&Pattern>, &Expr) {
    let mut parameters = Vec::new();
    while let ExprKind::Function(parameter, body) = &function.kind {
        parameters.push(&**parameter);
        function = body;
    }
    (parameters, function)
}

fn dropped(span: Span, message: &str) -> Diagnostic {
    Diagnostic::warning(Code::DroppedFailure, span, message)
        .hint("a slice or a shift is no check; test the length or the bound yourself")
}

fn may_be_lost(span: Span) -> Diagnostic {
    dropped(span, "the failure of a slice or a shift in this may be dropped or delayed, here or in LIGO")
}

fn kept_in_mutable(program: &Program, variable: VarId) -> Option<Diagnostic> {
    let message = "this variable is mutable, and an operand of its slice is computed, so the slice is too, and can fail, though nothing uses it";
    let warning =
        Diagnostic::warning(Code::ChangedResult, program[variable].span, message).hint("ligoc 0.1.0 left it out");
    (!program[variable].usage.read).then_some(warning)
}

#[derive(Clone, Copy)]
enum Reads {
    /// `is_certain` says that every call which passes the declaration and does not fail gets there, and `is_next` that no
    /// other binding comes between the two.
    Once {
        span: Span,
        is_certain: bool,
        is_next: bool,
    },
    Several,
}

#[derive(Clone, Copy)]
struct Use {
    /// The count of [`Uses::forks`] where it is declared.
    declared_at: usize,
    bindings_before: usize,
    reads: Option<Reads>,
}

/// How the variables declared in an expression are read.
struct Uses<'p> {
    program: &'p Program,
    by_variable: FxHashMap<VarId, Use>,
    /// How many branches, loops, functions and early exits lie on the way to the expression at hand.
    forks: usize,
    exits: usize,
    bindings: usize,
}

impl<'p> Uses<'p> {
    fn of(program: &'p Program, expr: &Expr) -> Uses<'p> {
        let mut uses = Uses { program, by_variable: FxHashMap::default(), forks: 0, exits: 0, bindings: 0 };
        let (parameters, body) = parameters_of(expr);
        parameters.into_iter().for_each(|parameter| uses.declare(parameter));
        uses.visit(body);
        uses
    }

    fn declare(&mut self, pattern: &Pattern) {
        let unread = Use { declared_at: self.forks + self.exits, bindings_before: self.bindings, reads: None };
        self.by_variable.extend(pattern.variables().into_iter().map(|variable| (variable, unread)));
    }

    fn visit(&mut self, expr: &Expr) {
        source::recurse(|| match &expr.kind {
            ExprKind::Variable(variable, _) => {
                let Some(found) = self.by_variable.get_mut(variable) else { return };
                let once = Reads::Once {
                    span: expr.span,
                    is_certain: found.declared_at == self.forks + self.exits,
                    is_next: found.bindings_before == self.bindings,
                };
                found.reads = Some(if found.reads.is_some() { Reads::Several } else { once });
            }
            ExprKind::Block(bindings, tail) => {
                for binding in bindings {
                    self.visit(&binding.value);
                    self.bindings += 1;
                    self.declare(&binding.pattern);
                }
                self.visit(tail);
            }
            ExprKind::If(condition, yes, no) => self.branches(condition, &[yes, no]),
            ExprKind::Match(subject, arms) => {
                self.branches(subject, &arms.iter().map(|(_, body)| body).collect::<Vec<_>>())
            }
            ExprKind::Function(_, body) => {
                let exits = self.exits;
                self.forked(body, true);
                self.exits = exits;
            }
            ExprKind::While(head, body) | ExprKind::Each(_, head, body) => {
                self.visit(head);
                self.forked(body, true);
            }
            ExprKind::Exit(_, value) => {
                self.visit(value);
                self.exits += usize::from(!self.always_fails(value));
            }
            _ => expr.for_each_child(|child| self.visit(child)),
        });
    }

    fn branches(&mut self, subject: &Expr, arms: &[&Expr]) {
        self.visit(subject);
        let ways_on = arms.iter().filter(|arm| !self.always_fails(arm)).count();
        for arm in arms {
            self.forked(arm, ways_on > usize::from(!self.always_fails(arm)));
        }
    }

    fn forked(&mut self, expr: &Expr, may_be_skipped: bool) {
        self.forks += usize::from(may_be_skipped);
        self.visit(expr);
        self.forks -= usize::from(may_be_skipped);
    }

    fn always_fails(&self, mut expr: &Expr) -> bool {
        while let ExprKind::Block(_, inner) | ExprKind::Exit(_, inner) = &expr.kind {
            expr = inner;
        }
        matches!(expr.kind, ExprKind::Unreachable) || matches!(library_call(self.program, expr), Some(("failwith", _)))
    }
}
