//! Michelson: types, instructions, values, macros, byte costs, the protocol's limits and the type checker.

mod check;
mod constants;
mod entrypoints;
mod error;
pub mod gas;
mod instr;
mod lift;
pub mod limits;
pub mod literal;
mod macros;
mod script;
mod spell;
pub mod timelock;
mod timestamp;
pub mod typed;
mod types;
mod unparse;
mod value;

pub use check::{Checker, Interface, Offline, World, check_code, check_data, check_script};
pub use constants::Constants;
pub use entrypoints::Entrypoint;
pub use error::{Error, ErrorKind};
pub use instr::{Block, Instr, Op};
pub use lift::{always_fails, code_from_node};
pub use macros::expand_macros;
pub use script::{Script, View};
pub use spell::{code_size, code_to_node};
pub use types::{Shape, Type};
pub use unparse::{Mode, Unparser};
pub use value::{BigMap, Lambda, List, Map, Operation, OperationKind, Set, Ticket, Value};
