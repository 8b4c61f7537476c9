//! What the two dialects' front ends share: tokens, literals, syntax errors, recovery and layout.

mod arena;
mod expected;
pub mod layout;
mod literal;
mod lowering;
mod recover;
pub mod scan;
mod stray;
mod token;
pub mod unfinished;

pub use arena::{Arena, Node};
pub use expected::{Phrase, Vocabulary};
pub use lowering::{Lowered, Lowering, attribute, ident, mentions, split_path};
pub use preprocess::Chunk;
pub use recover::{Failure, Grammar, parse, parse_recovering};
pub use stray::stray_character;
pub use token::{At, Comment, Range, Token, Tokens};

use source::Diagnostic;

/// How deep expressions, patterns, types and modules may nest in one another.
pub const MAX_NESTING: u32 = 1_000;

/// The hint on syntax that LIGO 1.0 dropped.
pub const OLD_SYNTAX_HINT: &str = "if this source was written for LIGO 0.x, build it with `--edition 0.x`";

/// Keeps a lexer's error, unless there are too many already or it only continues the one before.
pub fn report_lexical(error: Diagnostic, diagnostics: &mut Vec<Diagnostic>) {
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
