//! Words that are keywords or decorators only in some places.
//!
//! JsLIGO gained keywords from version to version. Taking each as a name wherever its construct cannot be meant
//! lets one lexer serve every edition.

use crate::lexer::Kind;
use syntax::Token;

/// Whether `@name` is always a decorator, and never an escaped name.
pub fn is_decorator(name: &str) -> bool {
    matches!(
        name,
        "annot"
            | "deprecated"
            | "dyn_entry"
            | "entry"
            | "hidden"
            | "inline"
            | "no_inline"
            | "layout"
            | "no_mutation"
            | "private"
            | "public"
            | "thunk"
            | "tzip16_compatible"
            | "view"
    )
}

pub fn settle(tokens: &mut [Token<'_, Kind>]) {
    use Kind::*;
    for at in 0..tokens.len() {
        let token = tokens[at];
        let near = |offset: isize| tokens.get(at.wrapping_add_signed(offset)).map_or(Semicolon, |token| token.kind);
        let (before, after) = (near(-1), near(1));
        let starts_line = matches!(before, Semicolon | OpenBrace | Decorator | Export) || before.ends_operand();
        let is_keyword = match token.kind {
            Name if token.text.starts_with('@') && starts_line && after.starts_declaration() => {
                // A punned field or a lone variable may end a line too, but then its line does not start with it.
                if token.indent.is_some() || matches!(before, Decorator | Export) {
                    tokens[at].kind = Decorator;
                }
                continue;
            }
            _ if !token.text.starts_with(|first: char| first.is_ascii_lowercase()) => continue,
            _ if before == Dot => false,
            // With its colon left out, it would pass for a name that nothing reaches.
            Default if before == Semicolon && starts_word(tokens, at + 1) => true,
            Default => after == Colon && before != Comma && before != Question,
            _ if after == Colon && matches!(before, OpenBrace | Comma | Semicolon | Decorator) => false,
            As => before.ends_operand() || matches!(before, Star | Greater | Step) && after != CloseParen,
            Of | Extends | Implements => before.ends_operand() && after != Equals || before == Greater,
            From => after == String,
            Do => after == OpenBrace,
            Match => after == OpenParen,
            When => after == OpenParen && (starts_line || matches!(before, Comma | Greater | Step)),
            Function => matches!(after, OpenParen | Less) || starts_word(tokens, at + 1) && near(2) != Equals,
            Type | Namespace | Interface => {
                starts_word(tokens, at + 1) && (starts_line || token.indent.is_some() || before == Greater)
            }
            ParameterOf => matches!(after, Capitalised | OpenParen | Less),
            Continue => !matches!(after, Equals | Colon | Comma | CloseParen) && !matches!(before, Equals | OpenParen),
            _ => true,
        };
        if !is_keyword {
            tokens[at].kind = Name;
        }
    }
}

fn starts_word(tokens: &[Token<'_, Kind>], at: usize) -> bool {
    tokens
        .get(at)
        .is_some_and(|token| token.text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_' || c == '@'))
}
