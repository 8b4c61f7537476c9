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
        let ends_line = is_line && token.indent.is_none();
        let shapes_contract = attribute.changes_meaning() || matches!(&*attribute.name, "layout" | "annot");
        if is_well_formed && ends_line {
            // LIGO takes it for a remark on the code before it, and layouts must stay what they were.
            let message = "a decorator in a comment has no effect at the end of a line";
            self.cx.report(
                Diagnostic::warning(Code::IgnoredDecorator, token.span, message).hint("give it a line of its own"),
            );
            return None;
        } else if is_well_formed && shapes_contract && inside.contains('\n') {
            let message = "LIGO reads no decorator in a comment of several lines, and ligoc does";
            self.cx
                .report(Diagnostic::warning(Code::DoubtfulAttribute, token.span, message).hint("put it on one line"));
        } else if !is_well_formed && shapes_contract && !ends_line && !is_disabled_code(&attribute) {
            let message = format!("`@{}` has no effect here, since the comment holds more than it", attribute.name);
            let warning = Diagnostic::warning(Code::IgnoredDecorator, token.span, message);
            self.cx.report(warning.hint("give it a comment of its own; this may change the interface"));
        } else if !is_well_formed && is_decorator(&attribute.name) && hides_decorator(&attribute) {
            let message = "LIGO reads each decorator of this comment, and ligoc none";
            let warning = Diagnostic::warning(Code::DoubtfulAttribute, token.span, message);
            self.cx.report(warning.hint("give each a comment of its own"));
        }
        is_well_formed.then_some(attribute)
    }
}

/// As in `// @view const old = …`.
fn is_disabled_code(attribute: &Attribute) -> bool {
    let first_word = attribute.value.as_deref().map(|rest| &rest[..scan::word(rest)]);
    matches!(first_word, Some("const" | "let" | "export" | "function"))
}

/// As in `// @inline @view`.
fn hides_decorator(attribute: &Attribute) -> bool {
    attribute
        .value
        .as_deref()
        .and_then(|rest| rest.strip_prefix('@'))
        .is_some_and(|rest| is_decorator(&rest[..scan::word(rest)]))
}
