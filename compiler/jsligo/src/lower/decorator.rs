//! Decorators, bare and in comments.

use super::Lower;
use crate::keywords::is_decorator;
use crate::lexer::Kind;
use ast::Attribute;
use source::{Code, Diagnostic};
use syntax::{At, Comment, scan};

impl Lower<'_> {
    /// The decorators from the comments before `start` up to the first token that is neither a decorator nor `export`.
    pub(super) fn decorators(&mut self, start: At) -> Vec<Attribute> {
        let mut attributes = Vec::new();
        for at in start.. {
            for comment in self.tokens.comments_before(at) {
                attributes.extend(self.in_comment(comment));
            }
            let token = &self.tokens[at];
            match token.kind {
                Kind::Decorator => {
                    let text = token.text.strip_prefix("[@").map_or(&token.text[1..], |rest| &rest[..rest.len() - 1]);
                    attributes.push(syntax::attribute(text, token.span));
                }
                Kind::Export => {}
                _ => break,
            }
        }
        attributes
    }

    fn in_comment(&mut self, comment: &Comment<'_>) -> Option<Attribute> {
        let token = &comment.token;
        let is_line = token.text.starts_with("//");
        // The formatter also passes preprocessor lines as comments.
        let inside = if is_line { &token.text[2..] } else { token.text.strip_prefix("/*")?.strip_suffix("*/")? };
        let text = inside.trim().strip_prefix('@')?;
        let attribute = syntax::attribute(text, token.span);
        let is_well_formed = match (&*attribute.name, &attribute.value) {
            ("layout" | "annot", Some(value)) => scan::word(value) == value.len(),
            ("deprecated", _) => true,
            (name, value) => is_decorator(name) && value.is_none(),
        };
        if is_well_formed && is_line && token.indent.is_none() {
            // LIGO takes it for a remark on the code before it, and layouts must stay what they were.
            let message = "a decorator in a comment has no effect at the end of a line";
            self.cx.report(
                Diagnostic::warning(Code::IgnoredDecorator, token.span, message).hint("give it a line of its own"),
            );
            return None;
        }
        is_well_formed.then_some(attribute)
    }
}
