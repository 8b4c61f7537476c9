//! The preprocessor: `#include`, `#if`, `#elif`, `#else`, `#endif`, `#define`, `#undef` and `#error`.
//!
//! It copies no text. Its output is the runs of the files that are kept, so spans stay in the files as written.
//! `#import` is a declaration, and is left to the parsers.

mod chunk;
mod condition;
pub mod delimited;
pub mod directive;
mod expand;
mod render;

pub use chunk::Chunk;
pub use render::render;

use source::{Diagnostic, Dialect, FileId, Span};
use std::sync::Arc;

/// How deep `#include` may nest.
pub const MAX_INCLUDE_DEPTH: usize = 100;
/// How much text one file may include, counting a file each time that it is included.
pub const MAX_INCLUDED_BYTES: usize = 8 << 20;

/// Finds and reads the files that `#include` names.
pub trait Includer {
    /// `at` is the directive, in the file that holds it. The same file must get the same id each time.
    fn include(&mut self, path: &str, at: Span) -> Result<(FileId, Arc<str>), Diagnostic>;

    /// Registers the text of the verbatim string at `at`, with its directives carried out.
    fn spliced(&mut self, at: Span, text: Arc<str>) -> FileId;

    fn warn(&mut self, _warning: Diagnostic) {}
}

/// The text that is left of a file and of those it includes, with `defines` defined at the start.
pub fn preprocess(
    file: FileId,
    text: Arc<str>,
    dialect: Dialect,
    defines: &[String],
    includer: &mut dyn Includer,
) -> Result<Vec<Chunk>, Diagnostic> {
    if !directive::may_occur_in(&text) {
        return Ok(vec![Chunk::whole(file, text)]);
    }
    expand::expand(file, text, dialect, defines, includer)
}

#[cfg(test)]
mod tests;
