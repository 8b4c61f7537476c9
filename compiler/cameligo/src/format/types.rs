//! Types and patterns.

use super::{LIST, Layout, RECORD};
use crate::lexer::Kind;
use crate::tree::{Pattern, PatternKind, Row, Type, TypeKind};
use syntax::At;
use syntax::layout::Doc;

impl<'d> Layout<'_, 'd> {
    pub(super) fn ty(&self, ty: Type<'_>) -> Doc<'d> {
        source::recurse(|| match ty.kind {
            TypeKind::Literal | TypeKind::Variable | TypeKind::Named([], _) => self.tokens_to(ty.range.end),
            TypeKind::Named([argument], path) => self.ty(argument) + self.space() + self.tokens_to(path.end),
            TypeKind::Named(arguments, path) => {
                let arguments = self.parenthesised(|| self.join(arguments, || self.comma(), |ty| self.ty(ty)));
                arguments + self.space() + self.tokens_to(path.end)
            }
            TypeKind::ParameterOf(path) => self.tokens_to(path.end) + self.space() + self.token(),
            TypeKind::Parens(inner) => self.parenthesised(|| self.ty(inner)),
            TypeKind::Attributed(_, inner) => self.attributes(|| self.space()) + self.ty(inner),
            TypeKind::Tuple(items) => self.join(items, || self.line() + self.keyword(), |item| self.ty(item)).group(),
            TypeKind::Function(..) => {
                let (mut doc, mut rest) = (self.nil(), ty);
                while let TypeKind::Function(from, to) = rest.kind {
                    doc += self.ty(from) + self.space() + self.token() + self.line();
                    rest = to;
                }
                (doc + self.ty(rest)).group()
            }
            TypeKind::Record(rows) => self.list(rows, RECORD, |row| self.row(row)),
            TypeKind::Variant(..) => self.variant(ty).group(),
            TypeKind::ForAll(variables, body) => {
                let first = self.token();
                first
                    + self.each(variables.start + 1..variables.end, |_| self.space() + self.token())
                    + self.keyword()
                    + self.ty(body)
            }
        })
    }

    /// A type after `=` or `:`. A variant shares the group around it, so that it starts a line when it is broken.
    pub(super) fn hung_type(&self, ty: Type<'_>) -> Doc<'d> {
        match ty.kind {
            TypeKind::Variant(..) => (self.line() + self.variant(ty)).nest(2),
            _ => self.hang(type_hugs(ty), || self.ty(ty)),
        }
    }

    fn variant(&self, ty: Type<'_>) -> Doc<'d> {
        let TypeKind::Variant(attributes, rows) = ty.kind else { return self.ty(ty) };
        // An attribute before the first bar is the type's, and one after it the constructor's.
        let start = match (attributes.start < attributes.end, rows[0].attributes.start < rows[0].attributes.end) {
            (true, _) => self.attributes(|| self.line()) + self.keyword(),
            (false, true) if !self.is_at(Kind::Bar) => self.nil(),
            (false, true) => self.keyword(),
            (false, false) => self.leading_bar(Kind::Bar),
        };
        let bar = || {
            (if self.starts_line(0) || self.starts_line(1) { self.paragraph() } else { self.between() })
                + self.keyword()
        };
        start + self.join(rows, bar, |row| self.row(row).nest(2))
    }

    fn row(&self, row: &Row<'_>) -> Doc<'d> {
        let name = self.attributes(|| self.space()) + self.token();
        (name + row.content.map_or(self.nil(), |ty| self.space() + self.token() + self.hung_type(ty))).group()
    }

    pub(super) fn pattern(&self, pattern: Pattern<'_>) -> Doc<'d> {
        source::recurse(|| match pattern.kind {
            PatternKind::Literal | PatternKind::Unit | PatternKind::Variable | PatternKind::Constructor(_, None) => {
                self.tokens_to(pattern.range.end)
            }
            PatternKind::Constructor(path, Some(argument)) => {
                self.tokens_to(path.end) + self.space() + self.pattern(argument)
            }
            PatternKind::Parens(inner) => self.parenthesised(|| self.pattern(inner)),
            PatternKind::Annotated(inner, ty) => {
                self.parenthesised(|| self.pattern(inner) + self.line() + self.keyword() + self.ty(ty).nest(2))
            }
            PatternKind::Attributed(inner) => self.keyword() + self.pattern(inner),
            PatternKind::Tuple(items) => self.join(items, || self.comma(), |item| self.pattern(item)).group(),
            PatternKind::List(items) => self.list(items, LIST, |item| self.pattern(item)),
            PatternKind::Cons(head, tail) => self.pattern(head) + self.infix() + self.pattern(tail),
            PatternKind::Record(fields) => {
                let field = |&(_, value): &(At, Option<Pattern<'_>>)| {
                    self.token() + value.map_or(self.nil(), |value| self.infix() + self.pattern(value))
                };
                self.list(fields, RECORD, field)
            }
        })
    }
}

/// Whether the type opens with a brace that can stay on the line of what comes before it.
pub(super) fn type_hugs(ty: Type<'_>) -> bool {
    match ty.kind {
        TypeKind::Attributed(_, inner) | TypeKind::Named(&[inner], _) => matches!(inner.kind, TypeKind::Record(_)),
        kind => matches!(kind, TypeKind::Record(_)),
    }
}
