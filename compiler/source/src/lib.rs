//! What every stage shares: files, spans, interned names and diagnostics.

mod diagnostic;
mod files;
mod language;
mod name;
mod span;

pub use diagnostic::{Diagnostic, Severity, closest};
pub use files::{File, FileId, Files, Position};
pub use language::{Dialect, Edition};
pub use name::Name;
pub use span::Span;

/// Runs one step of a recursion over user input, on a fresh piece of stack if this one is nearly used up.
#[inline]
pub fn recurse<R>(step: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 * 1024, 4 * 1024 * 1024, step)
}
