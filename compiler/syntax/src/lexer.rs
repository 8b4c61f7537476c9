//! The loop that turns a dialect's logos lexer into a list of tokens and comments.

use crate::{Chunk, Language, Opening, Token, Tokens, recover};
use logos::Logos;
use source::{Diagnostic, Edition};

pub fn lex<'s, L: Language>(
    chunks: &'s [Chunk],
    edition: Edition,
    diagnostics: &mut Vec<Diagnostic>,
) -> Tokens<'s, L::Kind> {
    let mut tokens: Tokens<'s, L::Kind> = Tokens::for_chunks(chunks);
    for chunk in chunks {
        let mut lexer = L::Kind::lexer(chunk.as_str());
        while let Some(matched) = lexer.next() {
            let opening = Opening {
                kind: matched.ok(),
                text: lexer.slice(),
                span: chunk.part(lexer.span()),
                rest: lexer.remainder(),
                previous: tokens.list.last().map(|token| token.kind),
            };
            let kind = match L::finish_token(&opening) {
                (kind, Ok(length)) => {
                    lexer.bump(length);
                    kind
                }
                (_, Err((skipped, error))) => {
                    lexer.bump(skipped);
                    report(*error, diagnostics);
                    L::INVALID
                }
            };
            if L::COMMENTS.contains(&kind) {
                tokens.push_comment(chunk, lexer.span());
            } else {
                tokens.list.push(Token::new(kind, chunk, lexer.span()));
            }
        }
    }
    L::settle_tokens(&mut tokens.list, edition);
    tokens
}

/// Keeps a lexer's error, unless there are too many already or it only continues the one before.
fn report(error: Diagnostic, diagnostics: &mut Vec<Diagnostic>) {
    let count = diagnostics.len();
    match diagnostics.last_mut() {
        Some(last)
            if last.code == error.code && last.span.file == error.span.file && last.span.end == error.span.start =>
        {
            last.span.end = error.span.end;
        }
        _ if count >= 5 * recover::MAX_ERRORS => {}
        _ => diagnostics.push(error),
    }
}
