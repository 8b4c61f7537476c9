//! Types and patterns.

use super::{ITEMS, Layout, OBJECT};
use crate::lexer::Kind;
use crate::tree::{Pattern, PatternKind, Property, Row, Type, TypeKind};
use syntax::At;
use syntax::layout::Doc;

impl<'d> Layout<'_, 'd> {
    pub(super) fn generics(&self, names: &[At]) -> Doc<'d> {
        if names.is_empty() { self.nil() } else { self.hugging(names, |_| self.token()) }
    }

    pub(super) fn ty(&self, ty: Type<'_>) -> Doc<'d> {
        source::recurse(|| match ty.kind {
            TypeKind::Literal | TypeKind::Named(_, []) => self.tokens_to(ty.range.end),
            TypeKind::Named(path, arguments) => {
                let name = self.tokens_to(path.end);
                match arguments {
                    [_] => name + self.hugging(arguments, |argument| self.ty(argument)),
                    _ => name + self.list(arguments, ITEMS, |argument| self.ty(argument)),
                }
            }
            TypeKind::ParameterOf(path) if path.end == ty.range.end => self.keyword() + self.tokens_to(path.end),
            TypeKind::ParameterOf(_) => self.tokens_to(ty.range.end),
            TypeKind::Parens(inner) => self.token() + self.ty(inner) + self.token(),
            TypeKind::Decorated(inner) => self.modifiers(|| self.space()) + self.ty(inner),
            TypeKind::Array(items @ [_, last])
                if matches!(last.kind, TypeKind::Object(_)) && self.tokens[ty.range.start + 1].kind == Kind::String =>
            {
                self.hugging(items, |item| self.ty(item))
            }
            TypeKind::Array(items) => self.list(items, ITEMS, |item| self.ty(item)),
            TypeKind::Object(rows) => self.list(rows, OBJECT, |row| self.row(row)),
            TypeKind::Union(..) => self.union(ty).group(),
            TypeKind::Function(parameters, result) => {
                let parameter = |(name, ty): &(Type<'_>, Type<'_>)| self.ty(name) + self.keyword() + self.ty(ty);
                self.list(parameters, ITEMS, parameter) + self.infix() + self.ty(result)
            }
            TypeKind::Generic(names, body) => self.generics(names) + self.ty(body),
        })
    }

    /// A type after `=` or `:`. A union shares the group around it, so that it starts a line when it is broken.
    pub(super) fn hung_type(&self, ty: Type<'_>) -> Doc<'d> {
        match ty.kind {
            TypeKind::Union(..) => (self.line() + self.union(ty)).nest(2),
            _ => self.hang(true, || self.ty(ty)),
        }
    }

    fn union(&self, ty: Type<'_>) -> Doc<'d> {
        let TypeKind::Union(bar, members) = ty.kind else { return self.ty(ty) };
        // A decorator before the first bar is the type's, and one after it the member's.
        let start = match (bar, members[0].kind) {
            (Some(bar), _) if bar > ty.range.start => self.modifiers(|| self.line()) + self.keyword(),
            (Some(_), kind) if members.len() == 1 || matches!(kind, TypeKind::Decorated(_)) => self.keyword(),
            (None, TypeKind::Decorated(_)) => self.nil(),
            _ => self.leading_bar(Kind::Bar),
        };
        let bar = || {
            (if self.starts_line(0) || self.starts_line(1) { self.paragraph() } else { self.between() })
                + self.keyword()
        };
        start + self.join(members, bar, |member| self.ty(member).nest(2))
    }

    fn row(&self, row: &Row<'_>) -> Doc<'d> {
        let name = self.modifiers(|| self.space()) + self.token();
        name + row.content.map_or(self.nil(), |ty| (self.token() + self.hung_type(ty)).group())
    }

    pub(super) fn pattern(&self, pattern: Pattern<'_>) -> Doc<'d> {
        source::recurse(|| match pattern.kind {
            PatternKind::Literal | PatternKind::Variable | PatternKind::Constructor(_, None) => {
                self.tokens_to(pattern.range.end)
            }
            PatternKind::Constructor(path, Some(items)) => {
                self.tokens_to(path.end) + self.hugging(items, |item| self.pattern(item))
            }
            PatternKind::Array(items) => self.list(items, ITEMS, |item| self.pattern(item)),
            PatternKind::Rest(inner) => self.token() + self.pattern(inner),
            PatternKind::Object(properties) => self.list(properties, OBJECT, |property| match *property {
                Property::Named(_, None) => self.token(),
                Property::Named(_, Some(value)) => self.token() + self.keyword() + self.pattern(value),
                Property::Spread(inner) => self.token() + self.pattern(inner),
            }),
        })
    }
}
