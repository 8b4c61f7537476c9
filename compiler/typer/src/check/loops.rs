//! Assignments and loops.

use super::statement::{Flow, Jumps};
use super::{BOOL, Checker, INT, UNIT, assign, binary, block, boolean, effect, error, unit};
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
        if prefix {
            return block(vec![effect(change)], value, span);
        }
        let (old, binding) = self.temporary("old", value, false);
        block(vec![binding, effect(change)], self.read(old, span), span)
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
        let mut value = self.coerce(value, ty);
        if !labels.is_empty() {
            // The new value may itself assign to the variable, so the variable is read after it.
            let (part, binding) = self.temporary("part", value, false);
            let changes = vec![(labels, self.read(part, span))];
            value = block(
                vec![binding],
                Expr { ty: whole.ty, kind: ExprKind::Update(Box::new(whole), changes), span },
                span,
            );
        }
        assign(variable, value, span)
    }

    fn assignable(&mut self, name: ast::Ident) -> Option<VarId> {
        let Member::Value(id) = self.lookup(Namespace::Value, &name.into())? else { return None };
        let variable = &self.program[id];
        if !variable.mutable {
            let hint = match variable.usage.narrows {
                Some(original) if self.program[original].mutable => {
                    "this branch has narrowed its type; test a `const` copy of it instead"
                }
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
        } else {
            variable.usage.captured.filter(|_| variable.usage.may_be_constant && !variable.usage.assigned)
        };
        if let Some(span) = captured {
            self.report_capture(name.name, span);
        }
        let usage = &mut self.variable_mut(id).usage;
        (usage.assigned, usage.read) = (true, true);
        Some(id)
    }

    pub(super) fn loop_statement(&mut self, written: &ast::Loop, span: Span) -> Flow {
        let exit = self.new_exit();
        let mut is_endless = false;
        let expr = self.scoped(|checker| match &written.header {
            LoopHeader::While { condition, steps } => {
                let condition =
                    condition.as_ref().map_or_else(|| boolean(true, span), |condition| checker.check(condition, BOOL));
                is_endless = matches!(condition.kind, ExprKind::Literal(Literal::Bool(true)));
                let mut body = vec![effect(checker.loop_body(&written.body, exit, span))];
                body.extend(steps.iter().map(|step| effect(checker.infer(step))));
                Expr {
                    kind: ExprKind::While(Box::new(condition), Box::new(block(body, unit(span), span))),
                    ty: UNIT,
                    span,
                }
            }
            LoopHeader::DoWhile(condition) => {
                let (again, start) = checker.temporary("again", boolean(true, span), true);
                let body = checker.loop_body(&written.body, exit, span);
                let condition = checker.check(condition, BOOL);
                is_endless = matches!(condition.kind, ExprKind::Literal(Literal::Bool(true)));
                let body = block(vec![effect(body)], assign(again, condition, span), span);
                let repeat = ExprKind::While(Box::new(checker.read(again, span)), Box::new(body));
                block(vec![start], Expr { kind: repeat, ty: UNIT, span }, span)
            }
            LoopHeader::Range { variable, from, to, downward } => {
                let (from, to) = (checker.check(from, INT), checker.check(to, INT));
                let ((counter, start), (limit, end)) =
                    (checker.temporary("counter", from, true), checker.temporary("limit", to, false));
                let (visible, copy) = checker.temporary(&variable.name, checker.read(counter, variable.span), false);
                checker.bind(variable.name, Member::Value(visible));
                let (comparison, step) =
                    if *downward { (Operator::GreaterOrEqual, -1) } else { (Operator::LessOrEqual, 1) };
                let condition = binary(comparison, checker.read(counter, span), checker.read(limit, span), BOOL, span);
                let step = Expr { kind: ExprKind::Literal(Literal::Int(step.into())), ty: INT, span };
                let advance =
                    assign(counter, binary(Operator::Add, checker.read(counter, span), step, INT, span), span);
                let body = block(vec![copy, effect(checker.loop_body(&written.body, exit, span))], advance, span);
                block(
                    vec![start, end],
                    Expr { kind: ExprKind::While(Box::new(condition), Box::new(body)), ty: UNIT, span },
                    span,
                )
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
        Flow { diverges: is_endless && !self.is_exit_used(exit), expr: self.labelled(exit, expr, UNIT) }
    }

    fn loop_body(&mut self, statements: &[ast::Statement], exit: ExitId, span: Span) -> Expr {
        let (next, outer) = (self.new_exit(), self.file.jumps);
        self.file.jumps = Jumps { breaks: Some(exit), continues: Some(next), ..outer };
        let body = self.statements(statements, span).expr;
        self.file.jumps = outer;
        let body = self.without_final_exits(body, next);
        self.labelled(next, body, UNIT)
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
