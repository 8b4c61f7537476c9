//! Chooses a dialect's parser and formatter.

use cameligo::Lowered;
use preprocess::Chunk;
use source::{Code, Diagnostic, Dialect, Edition, FileId, Span};
use std::path::Path;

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

pub fn parse_file(
    dialect: Dialect,
    chunks: &[Chunk],
    edition: Edition,
    diagnostics: &mut Vec<Diagnostic>,
) -> ast::File {
    match dialect {
        Dialect::CameLigo => cameligo::parse_file(chunks, edition, diagnostics),
        Dialect::JsLigo => jsligo::parse_file(chunks, edition, diagnostics),
    }
}

pub fn parse_expression(
    dialect: Dialect,
    chunks: &[Chunk],
    edition: Edition,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Lowered<ast::Expr>> {
    match dialect {
        Dialect::CameLigo => cameligo::parse_expression(chunks, edition, diagnostics),
        Dialect::JsLigo => jsligo::parse_expression(chunks, edition, diagnostics),
    }
}

pub fn parse_type(
    dialect: Dialect,
    chunks: &[Chunk],
    edition: Edition,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<ast::Type> {
    match dialect {
        Dialect::CameLigo => cameligo::parse_type(chunks, edition, diagnostics),
        Dialect::JsLigo => jsligo::parse_type(chunks, edition, diagnostics),
    }
}

/// The formatted text of a file, or why it does not parse.
pub fn format(dialect: Dialect, file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
    match dialect {
        Dialect::CameLigo => cameligo::format(file, text),
        Dialect::JsLigo => jsligo::format(file, text),
    }
}

/// What to append to a file that stops in the middle of a declaration, so that it parses.
pub fn ending(dialect: Dialect, text: &str, edition: Edition) -> String {
    match dialect {
        Dialect::CameLigo => cameligo::ending(text, edition),
        Dialect::JsLigo => jsligo::ending(text),
    }
}
