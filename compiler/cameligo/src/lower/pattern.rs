use super::Lower;
use crate::lexer::Kind;
use crate::tree::{Pattern, PatternKind};
use ast::{Literal, PatternKind as Core};
use syntax::At;

impl Lower<'_> {
    pub(super) fn pattern(&mut self, pattern: Pattern<'_>) -> ast::Pattern {
        let span = self.tokens.span(pattern.range);
        let lowered = match pattern.kind {
            PatternKind::Variable => Some(self.variable(pattern.range.start)),
            PatternKind::Parens(inner) | PatternKind::Attributed(inner) => {
                self.nested(span, |this| this.pattern(inner))
            }
            _ => self
                .nested(span, |this| this.compound_pattern(pattern))
                .flatten()
                .map(|kind| ast::Pattern { kind, span }),
        };
        lowered.unwrap_or(ast::Pattern { kind: Core::Wildcard, span })
    }

    fn variable(&self, at: At) -> ast::Pattern {
        let token = &self.tokens[at];
        let kind = if token.text == "_" { Core::Wildcard } else { Core::Variable(self.ident(at)) };
        ast::Pattern { kind, span: token.span }
    }

    fn patterns(&mut self, patterns: &[Pattern<'_>]) -> Vec<ast::Pattern> {
        patterns.iter().map(|pattern| self.pattern(pattern)).collect()
    }

    fn compound_pattern(&mut self, pattern: Pattern<'_>) -> Option<Core> {
        let first = &self.tokens[pattern.range.start];
        Some(match pattern.kind {
            PatternKind::Variable | PatternKind::Parens(_) | PatternKind::Attributed(_) => self.pattern(pattern).kind,
            PatternKind::Literal if first.kind == Kind::Minus => {
                Core::Literal(self.cx.negative(&self.tokens[pattern.range.start + 1])?)
            }
            PatternKind::Literal => Core::Literal(self.cx.literal(first)?),
            PatternKind::Unit => Core::Literal(Literal::Unit),
            PatternKind::Constructor(path, argument) => {
                Core::Constructor(self.path(path), argument.map(|argument| Box::new(self.pattern(argument))))
            }
            PatternKind::Annotated(inner, ty) => Core::Annotated(Box::new(self.pattern(inner)), Box::new(self.ty(ty))),
            PatternKind::Tuple(items) => Core::Tuple(self.patterns(items)),
            PatternKind::List(items) => Core::List(self.patterns(items), None),
            PatternKind::Cons(..) => {
                let (mut heads, mut rest) = (Vec::new(), pattern);
                while let PatternKind::Cons(head, tail) = rest.kind {
                    heads.push(self.pattern(head));
                    rest = tail;
                }
                Core::List(heads, Some(Box::new(self.pattern(rest))))
            }
            PatternKind::Record(fields) => {
                let lower = |&(name, value): &(At, Option<Pattern<'_>>)| match value {
                    Some(value) => (self.ident(name), self.pattern(value)),
                    None => (self.ident(name), self.variable(name)),
                };
                Core::Record(fields.iter().map(lower).collect())
            }
        })
    }
}
