//! What is made from a contract besides its code: documentation, TypeScript, decoded values and comparisons.

mod bindings;
mod decode;
mod diff;
mod doc;
mod interface;
mod migrate;

pub use bindings::{bindings, error_bindings};
pub use decode::{Form, Part, decode};
pub use diff::{Change, Impact, diff, interface_of};
pub use doc::doc;
pub use interface::Interface;
pub use migrate::{Action, Migration, Plan, Stage, Step, migrate};
