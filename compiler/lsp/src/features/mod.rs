//! What the server can answer, a module each.

mod completion;
mod diagnostics;
mod fixes;
mod formatting;
mod hover;
mod lens;
mod navigation;
mod outline;
mod rename;
mod signature;

pub use completion::complete;
pub use diagnostics::diagnostics;
pub use fixes::quick_fixes;
pub use formatting::format;
pub use hover::hover;
pub use lens::Lenses;
pub use navigation::{definition, highlights, references};
pub use outline::outline;
pub use rename::{prepare_rename, rename};
pub use signature::signature_help;
