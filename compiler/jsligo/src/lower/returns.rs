//! LIGO 0.69 takes a branch that is only `return;` for an empty one, and goes on with the statements after it.

use super::Lower;
use crate::tree::Stmt;
use ast::{ExprKind, Statement, StatementKind as Core};
use source::{Code, Diagnostic};

impl Lower<'_> {
    /// The statements of a function or of a `do` block.
    pub(super) fn body(&mut self, statements: &[Stmt<'_>]) -> ExprKind {
        let body = self.statements(statements);
        self.warn_of_ignored_returns(&body, true);
        ExprKind::Body(body)
    }

    /// `ends_body` says that nothing of the function runs after these statements.
    fn warn_of_ignored_returns(&mut self, statements: &[Statement], ends_body: bool) {
        if let [only] = statements
            && !ends_body
            && is_bare_return(only)
        {
            let message = "LIGO 0.69 ignores this `return` and runs the rest of the function, and ligoc does not";
            let warning = Diagnostic::warning(Code::IgnoredReturn, only.span, message);
            self.cx.report(warning.hint("write `return unit;`, and check a deployed script with `ligoc verify`"));
        }
        for (index, statement) in statements.iter().enumerate() {
            let is_last = ends_body && index + 1 == statements.len();
            source::recurse(|| match &statement.kind {
                Core::Scope(inner) => self.warn_of_ignored_returns(inner, is_last),
                Core::If(_, yes, no) => [yes, no].into_iter().for_each(|it| self.warn_of_ignored_returns(it, is_last)),
                Core::Switch(_, cases) => cases.iter().for_each(|it| self.warn_of_ignored_returns(&it.body, is_last)),
                Core::Discard(ast::Expr { kind: ExprKind::Loop(written), .. }) => {
                    self.warn_of_ignored_returns(&written.body, false);
                }
                _ => {}
            });
        }
    }
}

fn is_bare_return(statement: &Statement) -> bool {
    match &statement.kind {
        Core::Return(Some(value)) => matches!(&value.kind, ExprKind::Array(items) if items.is_empty()),
        kind => matches!(kind, Core::Return(None)),
    }
}
