//! A `switch`, and what LIGO makes of the `break` of one that stands inside another.

use super::statement::leaves;
use super::{Exits, Lower};
use crate::tree::{Case, Expr};
use ast::{ExprKind, Literal, Statement, StatementKind as Core, SwitchCase};
use source::{Code, Diagnostic, Span};

impl Lower<'_> {
    pub(super) fn switch(&mut self, subject: Expr<'_>, cases: &[Case<'_>]) -> Core {
        let subject = self.expr(subject);
        let mut cases: Vec<SwitchCase> = cases.iter().map(|case| self.case(case)).collect();
        cases.iter_mut().rev().skip(1).for_each(|case| self.end_after_inner_break(case));
        Core::Switch(subject, cases)
    }

    /// In LIGO a case does not fall through if a `switch` inside it has a `break`, whether or not that is reached.
    fn end_after_inner_break(&mut self, case: &mut SwitchCase) {
        if leaves(&case.body) {
            return;
        }
        let Some(inner) = self.inner_break(&case.body, false) else { return };
        let message = "this case does not fall through to the next, as it would in JavaScript";
        let warning = Diagnostic::warning(Code::ImpliedBreak, case.span, message)
            .related(inner, "LIGO takes this `break` to end the outer case too")
            .hint("end the case with a `break` of its own");
        self.cx.report(warning);
        case.body.push(Statement { kind: Core::Break, span: case.span });
    }

    fn case(&mut self, case: &Case<'_>) -> SwitchCase {
        let value = case.value.map(|value| self.expr(value));
        let body = self.block(Exits { can_break: true, ..self.exits }, case.body);
        self.warn_of_misread_breaks(&body);
        SwitchCase { value, body, span: self.tokens.span(case.range) }
    }

    /// Two kinds of `switch` in the `body` of a case, whose `break` LIGO sends to the wrong place.
    fn warn_of_misread_breaks(&mut self, body: &[Statement]) {
        for statement in body {
            let Core::Switch(_, cases) = &statement.kind else { continue };
            let Some((default, earlier)) = cases.split_last().filter(|(last, _)| last.value.is_none()) else {
                continue;
            };
            let own_break = self.inner_break(&default.body, true);
            if earlier.is_empty() {
                let message = "LIGO takes this `break` to leave the outer `switch` too, and ligoc does not";
                let Some(span) = own_break else { continue };
                let hint = "a `switch` with only a `default` can be replaced by its statements";
                self.cx.report(Diagnostic::warning(Code::ImpliedBreak, span, message).hint(hint));
            } else if let Some(span) = earlier.iter().find_map(|case| self.inner_break(&case.body, true))
                && body.len() == 1
                && leaves(&default.body)
                && own_break.is_none()
            {
                let message = "LIGO runs this `default` even after a `break`, and ligoc does not";
                let warning = Diagnostic::warning(Code::RetestedCase, default.span, message)
                    .related(span, "this leaves the `switch`")
                    .hint("end the outer case with a `break` of its own");
                self.cx.report(warning);
            }
        }
    }

    pub(super) fn note_union_tags(&mut self, member: &ast::Type) {
        let ast::TypeKind::Record(row) = &member.kind else { return };
        for ty in row.fields.iter().filter_map(|field| field.ty.as_ref()) {
            if let ast::TypeKind::Literal(Literal::String(tag)) = &ty.kind {
                self.union_tags.insert(tag.clone());
            }
        }
    }

    /// LIGO has turned such a `switch` into a pattern match before it looks for a `break`.
    fn is_on_union(&self, subject: &ast::Expr, cases: &[SwitchCase]) -> bool {
        let is_tag = |value: &ast::Expr| match &value.kind {
            ExprKind::Literal(Literal::String(tag)) => self.union_tags.contains(tag),
            _ => false,
        };
        matches!(subject.kind, ExprKind::Select(..)) && cases.iter().all(|case| case.value.as_ref().is_some_and(is_tag))
    }

    /// The first `break` of a `switch` among these statements. LIGO does not see a `switch` that is in a bare block.
    fn inner_break(&self, statements: &[Statement], is_in_switch: bool) -> Option<Span> {
        let own_break =
            |statement: &Statement| (is_in_switch && matches!(statement.kind, Core::Break)).then_some(statement.span);
        statements.iter().find_map(|statement| {
            source::recurse(|| match &statement.kind {
                Core::Scope(inner) => inner.iter().find_map(own_break),
                Core::If(_, yes, no) => [yes, no].into_iter().find_map(|branch| self.inner_break(branch, is_in_switch)),
                Core::Switch(subject, cases) if !self.is_on_union(subject, cases) => {
                    cases.iter().find_map(|case| self.inner_break(&case.body, true))
                }
                _ => own_break(statement),
            })
        })
    }
}
