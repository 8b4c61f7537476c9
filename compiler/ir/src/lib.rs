//! The monomorphic IR: a typed expression tree in an arena, between `mono` and the back end.

mod chain_reads;
mod check;
pub mod eval;
mod expr;
mod layout;
mod prim;
mod program;
mod tickets;
mod types;

pub use chain_reads::ChainReads;
pub use check::check;
pub use expr::{Arm, Binding, Contract, Expr, ExprId, ExprKind, Label, Literal, Pattern, Script, View};
pub use layout::{Layout, Side};
pub use prim::{Effect, Prim};
pub use program::{Inlining, Program, Var, VarInfo};
pub use tickets::second_use;
pub use types::{Base, Field, Row, Ty, TypeKind, Types};
