//! Michelson: types, instructions, macros, byte costs, the protocol's limits and the type checker.

mod instr;
pub mod limits;
mod script;
mod spell;
mod types;

pub use instr::{Block, Instr, Op};
pub use script::{Script, View};
pub use spell::{code_size, code_to_node};
pub use types::{Shape, Type};
