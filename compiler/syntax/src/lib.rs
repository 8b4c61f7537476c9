//! What the dialects' front ends share: the steps from text to the core tree, literals, syntax errors, recovery and layout.
//!
//! A dialect implements [`Language`], and is used as a [`FrontEnd`].

mod arena;
mod expected;
mod front_end;
mod language;
pub mod layout;
mod lexer;
mod literal;
mod lowering;
mod recover;
pub mod scan;
mod stray;
mod token;
mod unfinished;
mod update;

pub use arena::{Arena, Node};
pub use expected::{Phrase, Vocabulary};
pub use front_end::FrontEnd;
pub use language::{Bracket, CoreTree, Goal, Language, Opening};
pub use lowering::{Lowered, Lowering, attribute, ident, mentions, split_path};
pub use preprocess::Chunk;
pub use recover::Failure;
pub use token::{At, Comment, Range, Token, Tokens};
pub use update::{FieldChange, update};

/// How deep expressions, patterns, types and modules may nest in one another.
pub const MAX_NESTING: u32 = 1_000;

/// The hint on syntax that LIGO 1.0 dropped.
pub const OLD_SYNTAX_HINT: &str = "if this source was written for LIGO 0.x, build it with `--edition 0.x`";
