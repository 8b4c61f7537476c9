//! Turning a case into an input on which the scripts differ. Nothing here has to be trusted: an input counts only once
//! the interpreter has run both scripts on it.

mod model;
mod replay;
mod sample;
mod search;

pub use model::{Evaluator, Model};
pub use replay::{Behaviour, Counterexample, Setting, Subject};
pub use search::{Found, Search};
