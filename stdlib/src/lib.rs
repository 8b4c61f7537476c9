//! The standard library: CameLIGO sources, one file a module, embedded in the binary.
//!
//! A library function is expanded where it is named. It binds a primitive with `[%external ("NAME", a, b)]`, the first
//! argument on top of the stack. These attributes are the library's own:
//!
//! - `[@overloaded table]`: the type parameters are the operands and the result, related by a table of the typer.
//! - `[@map]`, `[@big_map]`: the type parameters are a key, a value and either kind of map, by default the one named.
//! - `[@comb left]`, `[@comb right]`: the type parameters are a record or a variant, and its comb.
//! - `[@added]`: LIGO lacks it, so an `include` of its module leaves it out if the program has that name already.
//! - `[@any_arity]`: under edition 0.x, a function given to it may be curried or take a tuple.
//! - `[@substitute]`: the one argument is used once, and is put in the parameter's place as written.

mod sources;

pub use sources::{PRELUDE, SOURCES, Source};

use source::{Edition, Rule};
use std::ops::Range;

impl Source {
    pub fn is_in(&self, edition: Edition) -> bool {
        !self.is_old || edition.has(Rule::OldLibrary)
    }
}

/// A declaration with its attributes and its comment, or the opening or the `end` of a module.
pub struct Piece {
    /// An index into [`SOURCES`], and a stretch of that text.
    pub source: usize,
    pub range: Range<usize>,
    /// The names by which a program can reach it. With none, it belongs to every use of its module.
    pub names: &'static [&'static str],
    /// The indices of the pieces that it may name.
    pub needs: &'static [u16],
}

/// In the order of [`SOURCES`], and of their text.
pub static PIECES: &[Piece] = &include!(concat!(env!("OUT_DIR"), "/pieces.rs"));
