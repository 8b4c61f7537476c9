//! A `switch` on what tells the members of a union apart.
//!
//! If it has a case for each object of the union and no `default`, LIGO 0.69 reads it as a pattern match, in which no
//! case falls through. Edition 0.x does the same. Edition 1.x falls through, as JavaScript does. Both warn.

use super::narrowing::{Discriminant, is_literal};
use super::statement::case_groups;
use super::{Checker, UNIT, unit};
use crate::desugar::Flow;
use crate::types::TypeId;
use crate::{Member, Namespace};
use ast::{ExprKind, StatementKind, SwitchCase};
use source::{Code, Diagnostic, Span};

const END_THE_CASE: &str = "end it with `break` or `return`";
const OWN_BODY: &str = "give the case statements of its own, and end them with `break` or `return`";

impl Checker {
    /// `None` unless the subject is a discriminant, the cases are literals, and no body falls into the next.
    /// `must_return` says that the `switch` ends a function that gives a value.
    pub(super) fn narrowing_switch(
        &mut self,
        subject: &ast::Expr,
        cases: &[SwitchCase],
        must_return: bool,
        span: Span,
    ) -> Option<Flow> {
        let discriminant = self.discriminant(subject)?;
        if !cases.iter().filter_map(|case| case.value.as_ref()).all(is_literal) {
            return None;
        }
        let is_match = self.is_match_in_ligo(&discriminant, cases);
        let groups: Vec<&[SwitchCase]> = case_groups(cases).collect();
        let open = groups.iter().rev().skip(1).filter_map(|group| group.last()).find(|case| self.is_open(case));
        // LIGO refuses an empty case that leaves a function without its value, so that one can only mean to go on.
        let ends_each_case = is_match && discriminant.is_old_variant && (open.is_some() || !must_return);
        if is_match {
            self.warn_of_open_cases(cases, ends_each_case);
        }
        if let Some(open) = open.filter(|_| !ends_each_case) {
            if !discriminant.is_old_variant {
                return None;
            }
            let message = "under edition 0.x, a case on a union of objects cannot run on into the next";
            self.report(Diagnostic::error(Code::MisplacedJump, open.span, message).hint(END_THE_CASE));
        }
        let bodies = if ends_each_case { cases.chunks(1).collect() } else { groups };
        Some(self.match_on_cases(&discriminant, &bodies, is_match, span))
    }

    fn is_match_in_ligo(&self, discriminant: &Discriminant, cases: &[SwitchCase]) -> bool {
        let values = || cases.iter().filter_map(|case| case.value.as_ref());
        let has_case = |&(_, tag): &(TypeId, TypeId)| values().any(|value| self.is_singleton_of(tag, value));
        discriminant.is_field && values().count() == cases.len() && discriminant.members.iter().all(has_case)
    }

    /// Whether control can run off the end of a case.
    fn is_open(&self, case: &SwitchCase) -> bool {
        !always_jumps(&case.body) && !self.ends_in_failure(&case.body)
    }

    /// The statements are not checked yet, so a declaration among them might hide the library's `failwith`.
    fn ends_in_failure(&self, statements: &[ast::Statement]) -> bool {
        let Some(StatementKind::Discard(last)) = statements.last().map(|last| &last.kind) else { return false };
        let ExprKind::Call(call) = &last.kind else { return false };
        let ExprKind::Variable(path) = &call.function.kind else { return false };
        let is_hidden = self
            .file
            .scope
            .get(Namespace::Value, path.last.name)
            .is_some_and(|member| !matches!(member, Member::Value(variable) if self.program[*variable].in_library));
        let declares = statements.iter().any(|statement| matches!(statement.kind, StatementKind::Declaration(_)));
        path.modules.is_empty() && path.last.name == "failwith" && !is_hidden && !declares
    }

    fn warn_of_open_cases(&mut self, cases: &[SwitchCase], ends_each_case: bool) {
        let (message, hint) = if ends_each_case {
            ("this case does not fall through to the next, as it would in JavaScript", END_THE_CASE)
        } else {
            ("this case falls through to the next, which on a union of objects it does not in LIGO 0.69", OWN_BODY)
        };
        let earlier = cases.split_last().map_or(cases, |(_, earlier)| earlier);
        let open: Vec<&SwitchCase> = earlier.iter().filter(|case| self.is_open(case)).collect();
        for case in open {
            let hint = if case.body.is_empty() { OWN_BODY } else { hint };
            self.report(Diagnostic::warning(Code::ImpliedBreak, case.span, message).hint(hint));
        }
    }

    /// Each of `bodies` is a run of cases that share the statements of the last one.
    fn match_on_cases(
        &mut self,
        discriminant: &Discriminant,
        bodies: &[&[SwitchCase]],
        is_match: bool,
        span: Span,
    ) -> Flow {
        let matches =
            |tag: TypeId, case: &SwitchCase| case.value.as_ref().is_none_or(|value| self.is_singleton_of(tag, value));
        let group_of =
            |&(_, tag): &(TypeId, TypeId)| bodies.iter().position(|group| group.iter().any(|case| matches(tag, case)));
        let groups: Vec<usize> =
            discriminant.members.iter().map(|member| group_of(member).unwrap_or(bodies.len())).collect();
        let (mut diverges, mut leaked, start) = (true, Vec::new(), self.file.leaks.mark());
        let mut expr = self.narrowed_match(discriminant, &groups, bodies.len() + 1, span, |checker, index| {
            let flow = match bodies.get(index).and_then(|group| group.last()) {
                Some(case) if is_match => checker.match_case_body(case, &mut leaked),
                Some(case) => checker.case_body(case, false, &mut leaked),
                None => Flow::continuing(unit(span)),
            };
            diverges &= flow.diverges || !groups.contains(&index);
            flow.expr
        });
        if self.file.leaks.has_returned_since(start) {
            self.leak(leaked);
        }
        expr.ty = UNIT;
        Flow { expr, diverges }
    }
}

fn always_jumps(statements: &[ast::Statement]) -> bool {
    statements.iter().any(|statement| match &statement.kind {
        StatementKind::Return(_) | StatementKind::Break | StatementKind::Continue => true,
        StatementKind::Scope(inner) => source::recurse(|| always_jumps(inner)),
        StatementKind::If(_, yes, no) => source::recurse(|| always_jumps(yes) && always_jumps(no)),
        _ => false,
    })
}
