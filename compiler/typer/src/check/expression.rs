//! Expressions. Each is checked against the type expected of it, which may still be unknown.

use super::declaration::Sink;
use super::{BOOL, Checker, UNIT, block, conditional, effect, error, unit};
use crate::tree::{Element, Expr, ExprKind, Pattern, PatternKind};
use crate::types::{Builtin, TypeId};
use ast::ExprKind as Written;
use source::Span;

impl Checker {
    pub(super) fn infer(&mut self, expr: &ast::Expr) -> Expr {
        let unknown = self.fresh();
        self.check(expr, unknown)
    }

    pub(super) fn check(&mut self, expr: &ast::Expr, expected: TypeId) -> Expr {
        source::recurse(|| {
            let hint = self.member_for(expr, expected).unwrap_or(expected);
            let typed = self.guided(expr, hint);
            self.coerce(typed, expected)
        })
    }

    /// Types an expression with the help of `hint`, to which the result need not conform.
    fn guided(&mut self, expr: &ast::Expr, hint: TypeId) -> Expr {
        let span = expr.span;
        match &expr.kind {
            Written::Literal(literal) => self.literal(literal, hint, span),
            Written::Variable(path) => self.variable(path, span),
            Written::Constructor(path, argument) => self.construct(path, argument.as_deref(), hint, span),
            Written::Tuple(components) => self.tuple(components, hint, span),
            Written::List(elements) => {
                let elements = elements.iter().map(|element| match element {
                    ast::Element::Item(item) => (item, false),
                    ast::Element::Spread(list) => (list, true),
                });
                self.list(elements, hint, span)
            }
            Written::Array(items) => self.array(items, hint, span),
            Written::Record(fields) => self.record(fields, hint, span),
            Written::Update(record, changes) => self.update(record, changes, hint, span),
            Written::Select(record, selector) => {
                let record = self.infer(record);
                self.select(record, *selector, span)
            }
            Written::Function(function) => self.function(function, hint, span),
            Written::Call(call) if self.creates_plain_ticket(call) => self.plain_ticket(call, hint, span),
            Written::Call(call) => self.call(call, hint, span),
            Written::Unary(operator, operand) => self.unary(*operator, operand, span),
            Written::Binary(operator, left, right) => self.binary(*operator, left, right, span),
            Written::Annotated(inner, annotation) => {
                let ty = self.annotation(annotation);
                self.amount(inner, annotation, ty).unwrap_or_else(|| self.check(inner, ty))
            }
            Written::If(condition, yes, no) => self.if_expression(condition, yes, no.as_deref(), hint, span),
            Written::Match(subject, arms) => self.match_expression(subject, arms, hint, span),
            Written::Block(statements, tail) => self.scoped(|checker| checker.let_chain(statements, tail, hint, span)),
            Written::Body(statements) => self.body(statements, hint, span),
            Written::Assign(assignment) => self.assignment(assignment, span),
            Written::Step { place, operator, prefix } => self.step(place, *operator, *prefix, span),
            Written::Loop(written) => self.loop_statement(written, span).expr,
            Written::Insertion(insertion) => self.insertion(insertion, hint, span),
            Written::ContractOf(path) => self.contract_of(path, span),
            Written::Error => error(span),
        }
    }

    fn let_chain(&mut self, statements: &[ast::Statement], tail: &ast::Expr, ty: TypeId, span: Span) -> Expr {
        let (mut bindings, mut items) = (Vec::with_capacity(statements.len()), Vec::new());
        for statement in statements {
            match &statement.kind {
                ast::StatementKind::Declaration(declaration) => {
                    self.declaration(declaration, &mut items, &mut Sink::Block(&mut bindings));
                    items.clear();
                }
                _ => bindings.push(effect(self.statement(statement).expr)),
            }
        }
        let tail = self.check(tail, ty);
        block(bindings, tail, span)
    }

    fn if_expression(
        &mut self,
        condition: &ast::Expr,
        yes: &ast::Expr,
        no: Option<&ast::Expr>,
        ty: TypeId,
        span: Span,
    ) -> Expr {
        let Some(no) = no else {
            let (condition, reported) = (self.check(condition, BOOL), self.diagnostics.len());
            let yes = self.check(yes, UNIT);
            if self.hint_mismatch_at(reported, yes.span, |_| "an `if` with no `else` must give `()`".into()) {
                return error(span);
            }
            return conditional(condition, yes, unit(span), span);
        };
        self.branch(condition, span, |checker, holds| checker.check(if holds { yes } else { no }, ty))
    }

    fn match_expression(&mut self, subject: &ast::Expr, arms: &[ast::Arm], ty: TypeId, span: Span) -> Expr {
        let subject = self.infer(subject);
        self.resolve_pending_for(subject.ty);
        let reported = self.diagnostics.len();
        let patterns: Vec<_> = arms.iter().map(|arm| self.pattern(&arm.pattern, subject.ty)).collect();
        if self.is_vague(&subject) {
            patterns.iter().for_each(|pattern| self.mark_vague(&pattern.variables()));
        }
        let is_partial = self.diagnostics.len() == reported && self.check_coverage(&patterns, span);
        self.hint_at_nested_match(reported, arms);
        self.warn_of_misread_booleans(&patterns);
        let check_arm = |(pattern, arm): (_, &ast::Arm)| {
            self.scoped(|checker| {
                checker.bind_pattern(&pattern);
                (pattern, checker.check(&arm.body, ty))
            })
        };
        let mut arms: Vec<_> = patterns.into_iter().zip(arms).map(check_arm).collect();
        if is_partial {
            let rest = Pattern { kind: PatternKind::Wildcard, ty: subject.ty, span };
            arms.push((rest, Expr { kind: ExprKind::Unreachable, ty, span }));
        }
        Expr { kind: ExprKind::Match(Box::new(subject), arms), ty, span }
    }

    /// `hint` if it is an application of `builtin` or can become one, else a new one; and its argument.
    pub(super) fn container(&mut self, builtin: Builtin, hint: TypeId) -> (TypeId, TypeId) {
        if let Some(argument) = self.types().argument_of(hint, builtin) {
            return (hint, argument);
        }
        let argument = self.fresh();
        (self.program.types.apply(builtin, argument), argument)
    }

    fn list<'a>(&mut self, elements: impl Iterator<Item = (&'a ast::Expr, bool)>, hint: TypeId, span: Span) -> Expr {
        let (ty, item) = self.container(Builtin::List, hint);
        let elements = elements.map(|(value, is_spread)| Element {
            value: self.check(value, if is_spread { ty } else { item }),
            is_spread,
        });
        Expr { kind: ExprKind::List(elements.collect()), ty, span }
    }

    fn array(&mut self, items: &[ast::Expr], hint: TypeId, span: Span) -> Expr {
        let is_open = !items.is_empty() && self.types().is_unknown(hint);
        if self.types().is(hint, Builtin::List) || (is_open && self.infers_arrays_as_lists) {
            return self.list(items.iter().map(|item| (item, false)), hint, span);
        }
        if !items.is_empty() {
            let tuple = self.tuple(items, hint, span);
            if tuple.ty != hint {
                self.file.arrays.extend(self.program.types.tuple(tuple.ty).map(|row| row.layout));
            }
            return tuple;
        }
        if !self.types().is_unknown(hint) {
            return unit(span);
        }
        self.defer_empty(hint, span);
        Expr { kind: ExprKind::Empty, ty: hint, span }
    }
}
