use super::Lower;
use crate::tree::{Pattern, PatternKind};
use ast::{Literal, PatternKind as Core, Statement};
use syntax::At;

impl Lower<'_> {
    pub(super) fn pattern(&mut self, pattern: Pattern<'_>) -> ast::Pattern {
        let span = self.tokens.span(pattern.range);
        let kind = self.nested(span, |this| this.pattern_kind(pattern)).flatten();
        ast::Pattern { kind: kind.unwrap_or(Core::Wildcard), span }
    }

    /// Brings the variables into scope, and gives a mutable copy of each that is assigned.
    pub(super) fn declare_pattern(&mut self, pattern: Pattern<'_>, is_var: bool) -> Vec<Statement> {
        let (mut names, mut pending) = (Vec::new(), vec![pattern]);
        while let Some(pattern) = pending.pop() {
            match pattern.kind {
                PatternKind::Literal | PatternKind::Unit => {}
                PatternKind::Variable => names.push(pattern.range.start),
                PatternKind::Constructor(_, argument) => pending.extend(argument),
                PatternKind::Annotated(inner, _) => pending.push(inner),
                PatternKind::Tuple(items) => pending.extend(items),
                PatternKind::List(items, rest) => pending.extend(items.iter().copied().chain(rest)),
                PatternKind::Record(fields) => {
                    names.extend(fields.iter().filter(|field| field.1.is_none()).map(|field| field.0));
                    pending.extend(fields.iter().filter_map(|field| field.1));
                }
            }
        }
        names.sort_unstable();
        self.declare_all(&names, is_var)
    }

    fn variable_pattern(&self, at: At) -> Core {
        if self.tokens[at].text == "_" { Core::Wildcard } else { Core::Variable(self.ident(at)) }
    }

    fn patterns(&mut self, patterns: &[Pattern<'_>]) -> Vec<ast::Pattern> {
        patterns.iter().map(|pattern| self.pattern(pattern)).collect()
    }

    fn pattern_kind(&mut self, pattern: Pattern<'_>) -> Option<Core> {
        Some(match pattern.kind {
            PatternKind::Variable => self.variable_pattern(pattern.range.start),
            PatternKind::Literal => Core::Literal(self.cx.literal(&self.tokens[pattern.range.start])?),
            PatternKind::Unit => Core::Literal(Literal::Unit),
            PatternKind::Constructor(path, argument) => {
                Core::Constructor(self.path(path), argument.map(|argument| Box::new(self.pattern(argument))))
            }
            PatternKind::Annotated(inner, ty) => Core::Annotated(Box::new(self.pattern(inner)), Box::new(self.ty(ty))),
            PatternKind::Tuple([only]) => self.pattern(only).kind,
            PatternKind::Tuple(items) => Core::Tuple(self.patterns(items)),
            PatternKind::List(items, mut rest) => {
                let mut heads = self.patterns(items);
                while let Some(PatternKind::List(more, after)) = rest.map(|rest| rest.kind) {
                    heads.extend(self.patterns(more));
                    rest = after;
                }
                Core::List(heads, rest.map(|rest| Box::new(self.pattern(rest))))
            }
            PatternKind::Record(fields) => {
                let lower = |&(name, value): &(At, Option<Pattern<'_>>)| {
                    let punned = ast::Pattern { kind: self.variable_pattern(name), span: self.tokens[name].span };
                    (self.ident(name), value.map_or(punned, |value| self.pattern(value)))
                };
                Core::Record(fields.iter().map(lower).collect())
            }
        })
    }
}
