//! Chooses a dialect's parser and formatter.

use preprocess::Chunk;
use source::{Code, Diagnostic, Dialect, Edition, FileId, Span};
use std::path::Path;
use syntax::{FrontEnd, Lowered};

/// The dialect that a file's extension stands for. `at` is where the file is named.
pub fn dialect_of(path: &Path, at: Span) -> Result<Dialect, Diagnostic> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let retired = match extension.as_str() {
        "ligo" | "pligo" => "PascaLIGO",
        "religo" => "ReasonLIGO",
        _ => {
            return Dialect::from_extension(&extension).ok_or_else(|| {
                Diagnostic::error(Code::UnknownDialect, at, format!("cannot tell the dialect of `{}`", path.display()))
                    .hint("name it with `.mligo` or `.jsligo`, or pass `--syntax cameligo` or `--syntax jsligo`")
            });
        }
    };
    let message = format!("`{}` is {retired}; PascaLIGO and ReasonLIGO are not supported", path.display());
    Err(Diagnostic::error(Code::UnsupportedDialect, at, message)
        .hint("rewrite it in CameLIGO (`.mligo`) or JsLIGO (`.jsligo`)"))
}

fn front_end(dialect: Dialect) -> &'static dyn FrontEnd {
    match dialect {
        Dialect::CameLigo => cameligo::FRONT_END,
        Dialect::JsLigo => jsligo::FRONT_END,
    }
}

pub fn parse_file(
    dialect: Dialect,
    chunks: &[Chunk],
    edition: Edition,
    diagnostics: &mut Vec<Diagnostic>,
) -> ast::File {
    front_end(dialect).parse_file(chunks, edition, diagnostics)
}

pub fn parse_expression(
    dialect: Dialect,
    chunks: &[Chunk],
    edition: Edition,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Lowered<ast::Expr>> {
    front_end(dialect).parse_expression(chunks, edition, diagnostics)
}

pub fn parse_type(
    dialect: Dialect,
    chunks: &[Chunk],
    edition: Edition,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<ast::Type> {
    front_end(dialect).parse_type(chunks, edition, diagnostics)
}

/// The formatted text of a file, or why it does not parse.
pub fn format(dialect: Dialect, file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
    front_end(dialect).format(file, text)
}

/// What to append to a file that stops in the middle of a declaration, so that it parses.
pub fn ending(dialect: Dialect, text: &str, edition: Edition) -> String {
    front_end(dialect).ending(text, edition)
}
