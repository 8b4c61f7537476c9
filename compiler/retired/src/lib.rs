//! What the two dialects that LIGO 1.0 dropped share: one surface tree, and its lowering into the core tree.
//!
//! Each dialect's crate has the lexer and the grammar that build this tree.

mod lower;
pub mod tree;

pub use lower::lower;

use source::{Code, Diagnostic, Dialect, FileId, Span};

/// The answer to a request to format a file in one of these dialects.
pub fn no_formatter(dialect: Dialect, file: FileId) -> Vec<Diagnostic> {
    let message = format!("there is no formatter for {}", dialect.name());
    let error = Diagnostic::error(Code::UnsupportedDialect, Span::new(file, 0..0), message);
    vec![error.hint("`ligoc transpile` rewrites the file, formatted, in CameLIGO or JsLIGO")]
}
