//! Micheline, the syntax of Michelson: the tree, its text, JSON and binary forms, and Base58 identities.

mod alignment;
mod binary;
mod children;
pub mod identity;
mod json;
mod node;
mod parse;
mod prim;
mod print;

pub use alignment::check_alignment;
pub use binary::{DecodeError, decode, encode, int_size};
pub use children::Children;
pub use json::{from_json, to_json, to_json_pretty};
pub use node::{Kind, Node};
pub use parse::{parse, parse_toplevel};
pub use prim::Prim;

/// The deepest nesting that any reader accepts; the protocol refuses to check anything deeper.
pub const MAX_DEPTH: usize = 10_000;

/// The longest annotation, in bytes.
pub const MAX_ANNOTATION: usize = 255;

/// The most digits in a number written as text. No operation holds as many, and reading them takes quadratic time.
pub const MAX_DIGITS: usize = 100_000;
