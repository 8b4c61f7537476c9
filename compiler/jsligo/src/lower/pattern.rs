use super::Lower;
use crate::lexer::Kind;
use crate::tree::{Pattern, PatternKind, Property};
use ast::{Ident, Literal, PatternKind as Core};
use source::{Code, Span};

impl Lower<'_> {
    /// Also declares the pattern's variables in the current scope.
    pub(super) fn pattern(&mut self, pattern: Pattern<'_>) -> ast::Pattern {
        let span = self.tokens.span(pattern.range);
        let kind = self.nested(span, |this| this.pattern_kind(pattern, span)).flatten();
        ast::Pattern { kind: kind.unwrap_or(Core::Wildcard), span }
    }

    fn variable(&mut self, name: Ident) -> Core {
        self.declare(name);
        Core::Variable(name)
    }

    fn patterns(&mut self, patterns: &[Pattern<'_>]) -> Vec<ast::Pattern> {
        patterns.iter().map(|pattern| self.pattern(pattern)).collect()
    }

    fn pattern_kind(&mut self, pattern: Pattern<'_>, span: Span) -> Option<Core> {
        let start = pattern.range.start;
        Some(match pattern.kind {
            PatternKind::Variable => self.variable(self.ident(start)),
            PatternKind::Literal if self.tokens[start].kind == Kind::Minus => {
                Core::Literal(self.cx.negative(&self.tokens[start + 1])?)
            }
            PatternKind::Literal => Core::Literal(self.cx.literal(&self.tokens[start])?),
            PatternKind::Constructor(path, items) => {
                Core::Constructor(self.path(path), items.map(|items| Box::new(arguments(self.patterns(items), span))))
            }
            PatternKind::Array(items) => match items.split_last().map(|(last, heads)| (last.kind, heads)) {
                Some((PatternKind::Rest(rest), heads)) => {
                    Core::List(self.patterns(heads), Some(Box::new(self.pattern(rest))))
                }
                _ => Core::Array(self.patterns(items)),
            },
            PatternKind::Rest(_) => {
                self.cx.error(Code::SyntaxError, span, "the rest of a list comes last", "write `[first, ...rest]`");
                return None;
            }
            PatternKind::Object(properties) => {
                Core::Record(properties.iter().filter_map(|p| self.property(p)).collect())
            }
        })
    }

    fn property(&mut self, property: &Property<Pattern<'_>>) -> Option<(Ident, ast::Pattern)> {
        match *property {
            Property::Named(key, Some(value)) => Some((self.key(key), self.pattern(value))),
            Property::Named(key, None) => {
                let name = self.key(key);
                Some((name, ast::Pattern { kind: self.variable(name), span: name.span }))
            }
            Property::Spread(rest) => {
                let span = self.tokens.span(rest.range);
                self.cx.error(Code::SyntaxError, span, "an object pattern takes no rest", "name each field");
                None
            }
        }
    }
}

/// The one pattern that a list of arguments stands for.
pub(super) fn arguments(mut patterns: Vec<ast::Pattern>, span: Span) -> ast::Pattern {
    match patterns.len() {
        0 => ast::Pattern { kind: Core::Literal(Literal::Unit), span },
        1 => patterns.remove(0),
        _ => ast::Pattern { kind: Core::Tuple(patterns), span },
    }
}
