//! `[%language …]`.

use super::Lower;
use super::expression::without_parens;
use crate::lexer::Kind;
use crate::tree::{Expr, ExprKind};
use ast::{ExprKind as Core, InsertionKind};
use source::Code;
use syntax::{At, Token};

impl<'t> Lower<'t> {
    pub(super) fn insertion(&mut self, opening: At, content: Expr<'_>) -> Option<Core> {
        let opening = &self.tokens[opening];
        let language = &opening.text[2..];
        let (content, annotation) = match without_parens(content).kind {
            ExprKind::Annotated(inner, ty) => (without_parens(inner), Some(self.ty(ty))),
            _ => (without_parens(content), None),
        };
        if language == "bytes" {
            let token = self.text_token(content)?;
            return self.cx.text_bytes(token).map(Core::Literal);
        }
        let (kind, is_path) = self.cx.insertion_kind(language, opening.span)?;
        let (code, arguments) = match (kind, content.kind) {
            (InsertionKind::AppliedMichelson, ExprKind::Apply(code, arguments)) => (code, arguments),
            (InsertionKind::External, ExprKind::Tuple([name, arguments @ ..])) => (*name, arguments),
            _ => (content, &[][..]),
        };
        let (code, is_path) = match without_parens(code).kind {
            ExprKind::Insertion(path) if self.tokens[path.range.start - 1].text.ends_with("of_file") => (path, true),
            _ => (code, is_path),
        };
        let token = self.text_token(code)?;
        let code = self.cx.code(token, is_path)?;
        Some(Core::Insertion(Box::new(ast::Insertion { kind, code, annotation, arguments: self.exprs(arguments) })))
    }

    fn text_token(&mut self, expr: Expr<'_>) -> Option<&'t Token<'t, Kind>> {
        let expr = without_parens(expr);
        let token = &self.tokens[expr.range.start];
        if matches!((expr.kind, token.kind), (ExprKind::Literal, Kind::String | Kind::Verbatim)) {
            return Some(token);
        }
        let hint = "for example `[%Michelson ({| { UNPAIR ; ADD } |} : nat * nat -> nat)]`";
        self.cx.error(
            Code::InvalidInsertion,
            self.tokens.span(expr.range),
            "an insertion holds a literal string",
            hint,
        );
        None
    }
}
