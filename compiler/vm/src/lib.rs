//! The Michelson interpreter, with the protocol's gas and cryptography.

mod context;
mod cost;
pub mod crypto;
mod effects;
mod failure;
mod machine;
pub mod ops;
mod sandbox;
mod tzt;
mod watch;

pub use context::{Chain, Context, ViewTarget};
pub use failure::{Cause, Failure};
pub use machine::{Machine, Returned};
pub use michelson::Value;
pub use sandbox::Sandbox;
pub use tzt::run_tzt;
pub use watch::{Branch, Event, Interest, PRINT_MARK, Watch};
