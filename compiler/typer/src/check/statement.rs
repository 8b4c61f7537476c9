//! Statements, and where their jumps go.

use super::declaration::Sink;
use super::retests::Retests;
use super::{Checker, UNIT, block, effect, error, unit};
use crate::desugar::Flow;
use crate::tree::{ExitId, Expr, ExprKind};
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

impl Checker {
    pub(super) fn body(&mut self, statements: &[Statement], ty: TypeId, span: Span) -> Expr {
        let exit = self.exits.new_label();
        let outer = std::mem::replace(&mut self.file.jumps, Jumps { returns: Some((exit, ty)), ..Jumps::default() });
        let start = self.file.leaks.mark();
        let flow = self.scoped(|checker| checker.sequence(statements, true, span));
        self.file.leaks.end_function(start);
        self.file.jumps = outer;
        let value = if flow.diverges {
            self.exits.value_at_exit(flow.expr, exit, ty)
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
        self.exits.labelled(exit, value, ty)
    }

    pub(super) fn statements(&mut self, statements: &[Statement], span: Span) -> Flow {
        self.scoped(|checker| checker.sequence(statements, false, span))
    }

    /// Statements after one that diverges are checked, and left out.
    pub(super) fn sequence(&mut self, statements: &[Statement], is_body: bool, span: Span) -> Flow {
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
        self.lints.check_unreachable(&self.program, &unreachable, &mut self.diagnostics);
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
            StatementKind::Switch(subject, cases) => {
                return Some(self.switch(subject, cases, self.types().resolve(ty) != UNIT, statement.span));
            }
            _ => return None,
        };
        if matches!(expr.kind, ast::ExprKind::Step { .. } | ast::ExprKind::Loop(_)) || self.types().resolve(ty) == UNIT
        {
            return None;
        }
        let value = self.check(expr, ty);
        Some(self.exits.exit(exit, value, statement.span))
    }

    pub(super) fn statement(&mut self, statement: &Statement) -> Flow {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Declaration(_) => self.statements(std::slice::from_ref(statement), span),
            StatementKind::Unit(expr) => Flow::continuing(self.check(expr, UNIT)),
            StatementKind::Discard(expr) => self.discard(expr),
            StatementKind::Scope(statements) => self.statements(statements, span),
            StatementKind::If(condition, yes, no) => self.if_statement(condition, [yes, no], false, span),
            StatementKind::Switch(subject, cases) => self.switch(subject, cases, false, span),
            StatementKind::Return(value) => {
                let Some((exit, ty)) = self.file.jumps.returns else {
                    return self.misplaced("`return` is outside any function", span);
                };
                self.file.leaks.returns += 1;
                let value = match value {
                    Some(value) => self.check(value, ty),
                    None => self.coerce(unit(span), ty),
                };
                self.exits.exit(exit, value, span)
            }
            StatementKind::Break => match self.file.jumps.breaks {
                Some(exit) => self.exits.exit(exit, unit(span), span),
                None => self.misplaced("`break` is outside any loop or `switch`", span),
            },
            StatementKind::Continue => match self.file.jumps.continues {
                Some(exit) => self.exits.exit(exit, unit(span), span),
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
        let (mut diverges, mut leaked, start) = (true, Vec::new(), self.file.leaks.mark());
        let expr = self.branch(condition, span, |checker, holds| {
            let (flow, variables) = checker.open_branch(if holds { yes } else { no }, ends_body, span);
            diverges &= flow.diverges;
            if !flow.diverges {
                leaked.extend(variables);
            }
            flow.expr
        });
        if self.file.leaks.has_returned_since(start) {
            self.leak(leaked);
        }
        Flow { expr, diverges }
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
        if !matches!(expr.kind, ast::ExprKind::Step { .. }) && self.types().resolve(value.ty) != UNIT {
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

    fn switch(&mut self, subject: &ast::Expr, cases: &[SwitchCase], must_return: bool, span: Span) -> Flow {
        let exit = self.exits.new_label();
        let outer = self.file.jumps.breaks.replace(exit);
        let flow = self
            .narrowing_switch(subject, cases, must_return, span)
            .unwrap_or_else(|| self.scoped(|checker| checker.comparing_switch(subject, cases, span)));
        self.file.jumps.breaks = outer;
        if !self.exits.is_used(exit) {
            return flow;
        }
        let body = self.exits.without_final_exits(flow.expr, exit);
        Flow::continuing(self.exits.labelled(exit, body, UNIT))
    }

    fn comparing_switch(&mut self, subject: &ast::Expr, cases: &[SwitchCase], span: Span) -> Flow {
        let subject = self.infer(subject);
        let members = self.types().union(subject.ty).cloned();
        let subject = self.widen(subject);
        let (mut retests, warning) = Retests::of(&subject, cases);
        self.diagnostics.extend(warning);
        let (subject, binding) = self.desugar().temporary("subject", subject);
        let mut groups: Vec<(Vec<Expr>, Flow)> = Vec::new();
        let mut leaked = Vec::new();
        for group in case_groups(cases) {
            let values = group.iter().filter_map(|case| case.value.as_ref());
            let tests = values
                .map(|value| self.binary_after(Operator::Equal, self.read(subject, value.span), value, value.span));
            let (tests, last): (Vec<Expr>, _) = (tests.collect(), &group[group.len() - 1]);
            for (value, test) in group.iter().filter_map(|case| case.value.as_ref()).zip(&tests) {
                self.diagnostics.extend(retests.case(&self.program, value, test, subject));
            }
            let body = self.case_body(last, cases.len() == 1, &mut leaked);
            retests.body(&body.expr, self.file.jumps.breaks);
            groups.push((if last.value.is_none() { vec![] } else { tests }, body));
        }
        self.leak(leaked);
        // With a case for each value of a union of literals, the last group needs no test.
        let has_case = |member: TypeId| {
            cases.iter().filter_map(|case| case.value.as_ref()).any(|value| self.is_singleton_of(member, value))
        };
        if let (Some(members), Some((tests, _))) = (members, groups.last_mut())
            && members.types().all(has_case)
        {
            tests.clear();
        }
        self.desugar().switch(binding, groups, span)
    }
}

/// Runs of cases that share the body of the last one.
pub(super) fn case_groups(cases: &[SwitchCase]) -> impl Iterator<Item = &[SwitchCase]> {
    cases.split_inclusive(|case| !case.body.is_empty())
}
