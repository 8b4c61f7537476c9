//! Stack allocation: from a graph in which every value is bound, as `optimise::select` leaves it, to Michelson.
//!
//! It keeps a [`model`] of the stack while it emits code. docs/optimiser.md has a glossary.

mod control;
mod generate;
mod instruction;
mod join;
mod model;
mod operands;
mod style;
mod trees;
mod usage;

pub use style::Style;

use generate::Generator;
use michelson::Instr;
use optimise::{BlockId, Graph};
use source::{Diagnostic, Span};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Off, statements run and operands are fetched in their order, which coverage relies on, and arms share nothing.
    pub optimise: bool,
    pub style: Style,
    /// The code is the body of a lambda, which may be packed or stored, so its hand-written parts stay as written.
    pub in_lambda: bool,
    /// For instructions that have no place of their own in the source.
    pub span: Span,
}

/// The code of a closed block, from its parameters to its one yield.
pub fn allocate(graph: &Graph, root: BlockId, options: Options) -> Result<Vec<Instr>, Diagnostic> {
    Generator::new(graph, root, options).function(root)
}
