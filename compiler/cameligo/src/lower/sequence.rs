//! Chains of `let … in` and `;`, which become one flat block.
//!
//! The grammar reads `let x = e in a; b` as two expressions, but the scope of `x` runs to the end of the sequence.

use super::Lower;
use crate::tree::{Expr, ExprKind};
use ast::{ExprKind as Core, Literal, Statement, StatementKind};
use source::{Code, Diagnostic, Span};

/// What a `;` after an expression means.
#[derive(PartialEq)]
enum Ending {
    /// The expression is over.
    Closed,
    /// It goes on, in the body of a `let` at the end of a `match` or `fun`.
    InLet,
    /// A reader could take it either way, so it is refused.
    Unclear,
}

impl Lower<'_> {
    /// The expressions between `begin` and `end`, or `do` and `done`.
    pub(super) fn series(&mut self, items: &[Expr<'_>], span: Span) -> ast::Expr {
        match items.split_first() {
            Some((first, rest)) => self.sequence(first, rest),
            None => ast::Expr { kind: Core::Literal(Literal::Unit), span },
        }
    }

    pub(super) fn sequence<'a>(&mut self, first: Expr<'a>, mut rest: &[Expr<'a>]) -> ast::Expr {
        let last = rest.last().unwrap_or(&first).range.end - 1;
        let (mut current, mut statements, mut attributes) = (first, Vec::new(), Vec::new());
        let value = loop {
            match (current.kind, rest) {
                (ExprKind::Attributed(inner), _) => {
                    attributes.extend(self.attributes(syntax::Range { end: inner.range.start, ..current.range }));
                    if !matches!(inner.kind, ExprKind::Attributed(_) | ExprKind::Local(..))
                        && let Some(layout) = ast::attribute(&attributes, "layout")
                    {
                        let message = "a layout has no effect on an expression";
                        let warning = Diagnostic::warning(Code::IgnoredLayout, layout.span, message);
                        self.cx.report(warning.hint("annotate the expression with a type that has the layout"));
                    }
                    current = inner;
                }
                (ExprKind::Local(decl, body), _) => {
                    if let Some(declaration) = self.declaration(decl, std::mem::take(&mut attributes)) {
                        let span = declaration.span;
                        statements.push(Statement { kind: StatementKind::Declaration(Box::new(declaration)), span });
                    }
                    current = body;
                }
                (_, []) => break self.expr(current),
                (_, [next, after @ ..]) => {
                    match ending(current) {
                        Ending::Closed => {}
                        Ending::InLet => break self.continued(current, rest),
                        Ending::Unclear => self.cx.error(
                            Code::SyntaxError,
                            self.tokens[current.range.end].span,
                            "it is unclear whether the expression before this `;` ends here",
                            "put that expression, or its last branch, between `begin` and `end`",
                        ),
                    }
                    let expr = self.expr(current);
                    statements.push(Statement { span: expr.span, kind: StatementKind::Unit(expr) });
                    attributes.clear();
                    (current, rest) = (next, after);
                }
            }
        };
        if statements.is_empty() {
            return value;
        }
        let span = self.tokens.span_between(first.range.start, last);
        ast::Expr { kind: Core::Block(statements, Box::new(value)), span }
    }

    fn continued(&mut self, expr: Expr<'_>, rest: &[Expr<'_>]) -> ast::Expr {
        let span = self.tokens.span_between(expr.range.start, rest.last().unwrap_or(&expr).range.end - 1);
        let kind = self.nested(span, |this| match expr.kind {
            ExprKind::Match(subject, arms) => this.matching(subject, arms, rest),
            ExprKind::Fun(function) => this.function(function, rest, span),
            _ => Core::Error,
        });
        ast::Expr { kind: kind.unwrap_or(Core::Error), span }
    }
}

fn ending(mut expr: Expr<'_>) -> Ending {
    let (mut open, mut in_branch) = (false, false);
    loop {
        expr = match expr.kind {
            ExprKind::Local(..) if in_branch => return Ending::Unclear,
            ExprKind::Local(..) => return Ending::InLet,
            ExprKind::Attributed(inner) => inner,
            ExprKind::If(_, last, None) | ExprKind::If(_, _, Some(last)) | ExprKind::Assign(last) => {
                in_branch = true;
                last
            }
            ExprKind::Match(_, [.., arm]) => {
                open = true;
                arm.body
            }
            ExprKind::Fun(function) => {
                open = true;
                function.body
            }
            _ if open => return Ending::Unclear,
            _ => return Ending::Closed,
        };
    }
}
