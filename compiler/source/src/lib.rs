//! What every stage shares: files, spans, interned names and diagnostics.

mod code;
mod diagnostic;
mod edition;
mod files;
mod language;
mod name;
mod parallel;
mod recursion;
mod span;

pub use code::Code;
pub use diagnostic::{Diagnostic, Severity, closest};
pub use edition::{Edition, Rule, Version};
pub use files::{Embedded, File, FileId, Files, Position};
pub use language::Dialect;
pub use name::Name;
pub use parallel::{in_parallel, in_parallel_if};
pub use recursion::{recurse, with_stack};
pub use span::Span;
