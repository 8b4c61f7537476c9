//! Assignments and loops.

use super::statement::Jumps;
use super::{BOOL, Checker, INT, UNIT, block, boolean, effect, error, unit};
use crate::desugar::Flow;
use crate::tree::{ExitId, Expr, ExprKind, VarId};
use crate::types::{Builtin, TypeId};
use crate::{Member, Namespace};
use ast::{Literal, LoopHeader, Operator, Place};
use source::{Code, Diagnostic, Rule, Span};

impl Checker {
    pub(super) fn assignment(&mut self, assignment: &ast::Assignment, span: Span) -> Expr {
        if assignment.place.variable.name == "_" && self.has(Rule::AssignmentToUnderscore) {
            return block(vec![effect(self.infer(&assignment.value))], unit(span), span);
        }
        self.assign_to(&assignment.place, span, |checker, current| match assignment.operator {
            Some(operator) => checker.binary_after(operator, current, &assignment.value, span),
            None => checker.check(&assignment.value, current.ty),
        })
    }

    /// `++x` gives the new value and `x++` the old.
    pub(super) fn step(&mut self, place: &Place, operator: Operator, prefix: bool, span: Span) -> Expr {
        let mut value = error(span);
        let change = self.assign_to(place, span, |checker, current| {
            value = current.clone();
            let is_natural = operator == Operator::Add && checker.types().is(current.ty, Builtin::Nat);
            let one = if is_natural { Literal::Nat(1.into()) } else { Literal::Int(1.into()) };
            checker.binary_after(operator, current, &ast::Expr { kind: ast::ExprKind::Literal(one), span }, span)
        });
        self.desugar().step(value, change, prefix, span)
    }

    /// `new_value` is given the expression that reads the place.
    fn assign_to(&mut self, place: &Place, span: Span, new_value: impl FnOnce(&mut Checker, Expr) -> Expr) -> Expr {
        let Some(variable) = self.assignable(place.variable) else {
            new_value(self, error(span));
            return unit(span);
        };
        let whole = self.read(variable, place.variable.span);
        let (labels, ty) = self.path_type(whole.ty, &place.selectors);
        let current = place.selectors.iter().fold(whole.clone(), |record, &selector| match self.types().is_error(ty) {
            true => error(span),
            false => self.select(record, selector, span),
        });
        let value = new_value(self, current);
        let value = self.coerce(value, ty);
        self.desugar().assign_part(whole, variable, labels, value, span)
    }

    fn assignable(&mut self, name: ast::Ident) -> Option<VarId> {
        let Member::Value(id) = self.lookup(Namespace::Value, &name.into())? else { return None };
        let variable = &self.program[id];
        if !variable.mutable {
            let hint = match variable.usage.narrows {
                Some(original) if self.program[original].mutable => {
                    "this branch has narrowed its type; test a `const` copy of it instead"
                }
                _ if self.file.dialect.is_retired() => "only a variable declared inside a function can be assigned",
                _ => self.in_dialect(
                    "declare it with `let mut`",
                    "only a variable declared with `let` inside a function can be assigned",
                ),
            };
            let fault =
                Diagnostic::error(Code::ImmutableVariable, name.span, format!("`{}` cannot be assigned to", name.name));
            self.report(fault.related(variable.span, "declared here").hint(hint));
            return None;
        }
        let captured = if variable.usage.depth < self.file.depth {
            Some(name.span)
        } else if variable.usage.may_be_constant && !variable.usage.assigned {
            variable.usage.captured
        } else {
            None
        };
        if let Some(span) = captured {
            self.report_capture(name.name, span);
        }
        let usage = &mut self.variable_mut(id).usage;
        (usage.assigned, usage.read) = (true, true);
        Some(id)
    }

    pub(super) fn loop_statement(&mut self, written: &ast::Loop, span: Span) -> Flow {
        let exit = self.exits.new_label();
        let mut is_endless = false;
        let expr = self.scoped(|checker| match &written.header {
            LoopHeader::While { condition, steps } => {
                let condition =
                    condition.as_ref().map_or_else(|| boolean(true, span), |condition| checker.check(condition, BOOL));
                is_endless = matches!(condition.kind, ExprKind::Literal(Literal::Bool(true)));
                let body = checker.loop_body(&written.body, exit, span);
                let steps = steps.iter().map(|step| checker.infer(step)).collect();
                checker.desugar().while_loop(condition, body, steps, span)
            }
            LoopHeader::DoWhile(condition) => {
                let body = checker.loop_body(&written.body, exit, span);
                let condition = checker.check(condition, BOOL);
                is_endless = matches!(condition.kind, ExprKind::Literal(Literal::Bool(true)));
                checker.desugar().do_while(body, condition, span)
            }
            LoopHeader::Range { variable, from, to, downward } => {
                let bounds = [checker.check(from, INT), checker.check(to, INT)];
                let counter = checker.add_variable(variable.name, variable.span, INT);
                checker.bind(variable.name, Member::Value(counter));
                let body = checker.loop_body(&written.body, exit, span);
                checker.desugar().range(counter, bounds, *downward, body, span)
            }
            LoopHeader::Each { pattern, mutable, collection } => {
                let collection = checker.collection(collection);
                let item = checker.item_type(&collection);
                let pattern = checker.irrefutable(pattern, item);
                for variable in pattern.variables() {
                    let variable = checker.variable_mut(variable);
                    (variable.mutable, variable.usage.may_be_constant) = (*mutable, true);
                }
                checker.bind_pattern(&pattern);
                let body = checker.loop_body(&written.body, exit, span);
                Expr { kind: ExprKind::Each(Box::new(pattern), Box::new(collection), Box::new(body)), ty: UNIT, span }
            }
        });
        Flow { diverges: is_endless && !self.exits.is_used(exit), expr: self.exits.labelled(exit, expr, UNIT) }
    }

    fn loop_body(&mut self, statements: &[ast::Statement], exit: ExitId, span: Span) -> Expr {
        let (next, outer) = (self.exits.new_label(), self.file.jumps);
        self.file.jumps = Jumps { breaks: Some(exit), continues: Some(next), ..outer };
        let body = self.statements(statements, span).expr;
        self.file.jumps = outer;
        let body = self.exits.without_final_exits(body, next);
        self.exits.labelled(next, body, UNIT)
    }

    fn collection(&mut self, written: &ast::Expr) -> Expr {
        let hint = match written.kind {
            ast::ExprKind::Array(_) => self.container(Builtin::List, UNIT).0,
            _ => self.fresh(),
        };
        self.check(written, hint)
    }

    fn item_type(&mut self, collection: &Expr) -> TypeId {
        self.resolve_pending_for(collection.ty);
        match self.types().builtin(collection.ty) {
            Some((Builtin::List | Builtin::Set, [item, _])) => item,
            Some((Builtin::Map, entry)) => self.program.types.add_tuple(&entry),
            _ if self.types().is_error(collection.ty) => TypeId::ERROR,
            _ if self.types().is_unknown(collection.ty) => {
                let fault = Diagnostic::error(
                    Code::AnnotationNeeded,
                    collection.span,
                    "cannot tell whether this is a list, a set or a map",
                );
                self.fail(fault.hint("annotate the value with its type")).ty
            }
            _ => {
                let message =
                    format!("a loop goes over a list, a set or a map, but this is `{}`", self.show(collection.ty));
                self.fail(Diagnostic::error(Code::NotIterable, collection.span, message)).ty
            }
        }
    }
}
