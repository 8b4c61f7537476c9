//! Statements. `return`, `break` and `continue` become exits from labelled blocks.

use super::declaration::Sink;
use super::{BOOL, Checker, UNIT, assign, binary, block, boolean, conditional, effect, error, unit};
use crate::tree::{Binding, ExitId, Expr, ExprKind};
use crate::types::TypeId;
use ast::{Operator, Statement, StatementKind, SwitchCase};
use source::{Code, Diagnostic, Span};

/// Where each jump goes from the statement at hand.
#[derive(Clone, Copy, Default)]
pub(super) struct Jumps {
    pub returns: Option<(ExitId, TypeId)>,
    pub breaks: Option<ExitId>,
    pub continues: Option<ExitId>,
}

/// A typed statement, of type unit.
pub(super) struct Flow {
    pub expr: Expr,
    /// The statement after it can never run.
    pub diverges: bool,
}

impl Flow {
    pub fn continuing(expr: Expr) -> Flow {
        Flow { expr, diverges: false }
    }
}

impl Checker {
    pub(super) fn body(&mut self, statements: &[Statement], ty: TypeId, span: Span) -> Expr {
        let exit = self.new_exit();
        let outer = std::mem::replace(&mut self.file.jumps, Jumps { returns: Some((exit, ty)), ..Jumps::default() });
        let flow = self.scoped(|checker| checker.sequence(statements, true, span));
        self.file.jumps = outer;
        let value = if flow.diverges {
            self.value_at_exit(flow.expr, exit, ty)
        } else if self.unify(ty, UNIT) {
            flow.expr
        } else {
            let end = Span { start: span.end.saturating_sub(1), ..span };
            let message =
                format!("the end of this block can be reached without returning a value of type `{}`", self.show(ty));
            self.fail(
                Diagnostic::error(Code::MissingReturn, span, message).related(end, "a `return` is needed before here"),
            )
        };
        self.labelled(exit, value, ty)
    }

    pub(super) fn new_exit(&mut self) -> ExitId {
        self.exit_uses.push(0);
        ExitId(self.exit_uses.len() as u32 - 1)
    }

    pub(super) fn is_exit_used(&self, exit: ExitId) -> bool {
        self.exit_uses[exit.0 as usize] > 0
    }

    pub(super) fn labelled(&self, exit: ExitId, body: Expr, ty: TypeId) -> Expr {
        if self.is_exit_used(exit) {
            Expr { span: body.span, kind: ExprKind::Labelled(exit, Box::new(body)), ty }
        } else {
            body
        }
    }

    /// Turns a statement that diverges into an expression of the type that it leaves by `exit` with.
    /// Exits that are the last thing to happen become plain values.
    pub(super) fn value_at_exit(&mut self, statement: Expr, exit: ExitId, ty: TypeId) -> Expr {
        let (span, own_type) = (statement.span, statement.ty);
        let mut inner = |part: Expr| source::recurse(|| self.value_at_exit(part, exit, ty));
        let kind = match statement.into_kind() {
            ExprKind::Block(bindings, tail) => ExprKind::Block(bindings, Box::new(inner(*tail))),
            ExprKind::If(condition, yes, no) => ExprKind::If(condition, Box::new(inner(*yes)), Box::new(inner(*no))),
            ExprKind::Match(subject, arms) => {
                ExprKind::Match(subject, arms.into_iter().map(|(pattern, arm)| (pattern, inner(arm))).collect())
            }
            ExprKind::Exit(target, value) if target == exit => {
                self.exit_uses[exit.0 as usize] -= 1;
                return *value;
            }
            kind @ (ExprKind::Exit(..) | ExprKind::Unreachable) => kind,
            kind => ExprKind::Block(
                vec![effect(Expr { kind, ty: own_type, span })],
                Box::new(Expr { kind: ExprKind::Unreachable, ty, span }),
            ),
        };
        Expr { kind, ty, span }
    }

    pub(super) fn statements(&mut self, statements: &[Statement], span: Span) -> Flow {
        self.scoped(|checker| checker.sequence(statements, false, span))
    }

    /// Statements after one that diverges are checked, and left out.
    fn sequence(&mut self, statements: &[Statement], is_body: bool, span: Span) -> Flow {
        let (mut bindings, mut unreachable, mut items) = (Vec::new(), Vec::new(), Vec::new());
        let mut last = None;
        for (index, statement) in statements.iter().enumerate() {
            let bindings = if last.is_some() { &mut unreachable } else { &mut bindings };
            if let StatementKind::Declaration(declaration) = &statement.kind {
                self.declaration(declaration, &mut items, &mut Sink::Block(bindings));
                items.clear();
                continue;
            }
            let is_final = is_body && last.is_none() && index + 1 == statements.len();
            let flow = is_final
                .then(|| self.implicit_return(statement))
                .flatten()
                .unwrap_or_else(|| self.statement(statement));
            if flow.diverges && last.is_none() {
                last = Some(flow.expr);
            } else {
                bindings.push(effect(flow.expr));
            }
        }
        Flow { diverges: last.is_some(), expr: block(bindings, last.unwrap_or_else(|| unit(span)), span) }
    }

    /// In LIGO the expression that ends a body is its value, even without `return`.
    fn implicit_return(&mut self, statement: &Statement) -> Option<Flow> {
        let (exit, ty) = self.file.jumps.returns?;
        let expr = match &statement.kind {
            StatementKind::Discard(expr) => expr,
            // Early JsLIGO did so through a last `if` as well.
            StatementKind::If(condition, yes, no) if !self.types().is_unknown(ty) => {
                return Some(self.if_statement(condition, [yes, no], true, statement.span));
            }
            _ => return None,
        };
        if matches!(expr.kind, ast::ExprKind::Step { .. } | ast::ExprKind::Loop(_)) || self.types().resolve(ty) == UNIT
        {
            return None;
        }
        let value = self.check(expr, ty);
        Some(self.exit(exit, value, statement.span))
    }

    pub(super) fn statement(&mut self, statement: &Statement) -> Flow {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Declaration(_) => self.statements(std::slice::from_ref(statement), span),
            StatementKind::Unit(expr) => Flow::continuing(self.check(expr, UNIT)),
            StatementKind::Discard(expr) => self.discard(expr),
            StatementKind::Scope(statements) => self.statements(statements, span),
            StatementKind::If(condition, yes, no) => self.if_statement(condition, [yes, no], false, span),
            StatementKind::Switch(subject, cases) => self.switch(subject, cases, span),
            StatementKind::Return(value) => {
                let Some((exit, ty)) = self.file.jumps.returns else {
                    return self.misplaced("`return` is outside any function", span);
                };
                let value = match value {
                    Some(value) => self.check(value, ty),
                    None => self.coerce(unit(span), ty),
                };
                self.exit(exit, value, span)
            }
            StatementKind::Break => match self.file.jumps.breaks {
                Some(exit) => self.exit(exit, unit(span), span),
                None => self.misplaced("`break` is outside any loop or `switch`", span),
            },
            StatementKind::Continue => match self.file.jumps.continues {
                Some(exit) => self.exit(exit, unit(span), span),
                None => self.misplaced("`continue` is outside any loop", span),
            },
        }
    }

    fn if_statement(
        &mut self,
        condition: &ast::Expr,
        [yes, no]: [&[Statement]; 2],
        ends_body: bool,
        span: Span,
    ) -> Flow {
        let mut diverges = true;
        let expr = self.branch(condition, span, |checker, holds| {
            let flow = checker.scoped(|checker| checker.sequence(if holds { yes } else { no }, ends_body, span));
            diverges &= flow.diverges;
            flow.expr
        });
        Flow { expr, diverges }
    }

    fn exit(&mut self, exit: ExitId, value: Expr, span: Span) -> Flow {
        self.exit_uses[exit.0 as usize] += 1;
        Flow { expr: Expr { kind: ExprKind::Exit(exit, Box::new(value)), ty: UNIT, span }, diverges: true }
    }

    fn misplaced(&mut self, message: &str, span: Span) -> Flow {
        self.report(Diagnostic::error(Code::MisplacedJump, span, message));
        Flow { expr: error(span), diverges: true }
    }

    fn discard(&mut self, expr: &ast::Expr) -> Flow {
        if let ast::ExprKind::Loop(written) = &expr.kind {
            return self.loop_statement(written, expr.span);
        }
        let value = self.infer(expr);
        if !matches!(expr.kind, ast::ExprKind::Step { .. }) {
            self.file.discarded.insert(value.span);
        }
        let diverges = match &value.kind {
            ExprKind::Call(function, _) => {
                matches!(function.kind, ExprKind::Variable(id, _) if self.program[id].in_library && self.program[id].name == "failwith")
            }
            _ => false,
        };
        let tail =
            if diverges { Expr { kind: ExprKind::Unreachable, ty: UNIT, span: expr.span } } else { unit(expr.span) };
        Flow { expr: block(vec![effect(value)], tail, expr.span), diverges }
    }

    fn switch(&mut self, subject: &ast::Expr, cases: &[SwitchCase], span: Span) -> Flow {
        let exit = self.new_exit();
        let outer = self.file.jumps.breaks.replace(exit);
        let flow = self
            .narrowing_switch(subject, cases, span)
            .unwrap_or_else(|| self.scoped(|checker| checker.comparing_switch(subject, cases, span)));
        self.file.jumps.breaks = outer;
        if !self.is_exit_used(exit) {
            return flow;
        }
        let body = self.without_final_exits(flow.expr, exit);
        Flow::continuing(self.labelled(exit, body, UNIT))
    }

    /// Drops each exit to the end of `statement` that comes at its end anyway.
    pub(super) fn without_final_exits(&mut self, statement: Expr, exit: ExitId) -> Expr {
        let (span, ty) = (statement.span, statement.ty);
        let mut inner = |part: Expr| source::recurse(|| self.without_final_exits(part, exit));
        let kind = match statement.into_kind() {
            ExprKind::Block(bindings, tail) => ExprKind::Block(bindings, Box::new(inner(*tail))),
            ExprKind::If(condition, yes, no) => ExprKind::If(condition, Box::new(inner(*yes)), Box::new(inner(*no))),
            ExprKind::Match(subject, arms) => {
                ExprKind::Match(subject, arms.into_iter().map(|(pattern, arm)| (pattern, inner(arm))).collect())
            }
            ExprKind::Exit(target, _) if target == exit => {
                self.exit_uses[exit.0 as usize] -= 1;
                return unit(span);
            }
            kind => kind,
        };
        Expr { kind, ty, span }
    }

    /// Each group of cases is an `if`. After a body that may fall through, a flag lets the next one in.
    fn comparing_switch(&mut self, subject: &ast::Expr, cases: &[SwitchCase], span: Span) -> Flow {
        let subject = self.infer(subject);
        let is_finite = self.types().union(subject.ty).cloned();
        let subject = self.widen(subject);
        let (subject, binding) = self.temporary("subject", subject, false);
        let (entered, flag) = self.temporary("entered", boolean(false, span), true);
        let mut steps: Vec<(Option<Expr>, Flow)> = Vec::new();
        for group in case_groups(cases) {
            let falls_in = steps.last().is_some_and(|(_, flow)| !flow.diverges).then(|| self.read(entered, span));
            let tests: Vec<Expr> = group
                .iter()
                .filter_map(|case| case.value.as_ref())
                .map(|value| self.binary_after(Operator::Equal, self.read(subject, value.span), value, value.span))
                .collect();
            let last = &group[group.len() - 1];
            let test =
                falls_in.into_iter().chain(tests).reduce(|left, right| binary(Operator::Or, left, right, BOOL, span));
            steps.push((test.filter(|_| last.value.is_some()), self.statements(&last.body, last.span)));
        }
        // With a case for each value of a union of literals, the last group needs no test.
        if let (Some(members), Some((test, _))) = (is_finite, steps.last_mut())
            && members.types().all(|member| {
                cases.iter().filter_map(|case| case.value.as_ref()).any(|value| self.is_singleton_of(member, value))
            })
        {
            *test = None;
        }
        let mut rest = Flow::continuing(unit(span));
        for (index, (test, body)) in steps.into_iter().rev().enumerate() {
            rest = match test {
                None => body,
                Some(test) if body.diverges || index == 0 => Flow {
                    diverges: body.diverges && rest.diverges,
                    expr: conditional(test, body.expr, rest.expr, span),
                },
                Some(test) => {
                    let body = block(vec![effect(assign(entered, boolean(true, span), span))], body.expr, span);
                    Flow {
                        expr: block(vec![effect(conditional(test, body, unit(span), span))], rest.expr, span),
                        ..rest
                    }
                }
            };
        }
        let bindings: Vec<Binding> = vec![binding, flag];
        Flow { expr: block(bindings, rest.expr, span), ..rest }
    }
}

/// Runs of cases that share the body of the last one.
pub(super) fn case_groups(cases: &[SwitchCase]) -> impl Iterator<Item = &[SwitchCase]> {
    cases.split_inclusive(|case| !case.body.is_empty())
}
