//! The core tree, the typed tree and the IR as text, for `ligoc print` and for snapshots.
//!
//! All three use one notation, close to CameLIGO's and the same for every dialect. Blocks are shown by indentation, and
//! operators are fully parenthesised. A variable whose name is taken gets a number, as in `x#2`. Nothing depends on the
//! indices that the compiler happens to give, so a listing changes only where the program does.

mod core_tree;
mod intermediate;
mod page;
mod typed_tree;

pub use core_tree::core_tree;
pub use intermediate::contract_ir;
pub use typed_tree::typed_tree;
