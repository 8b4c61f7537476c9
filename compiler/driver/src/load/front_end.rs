//! Chooses a dialect's parser and formatter.

use preprocess::Chunk;
use source::{Code, Diagnostic, Dialect, Edition, FileId, Rule, Span};
use std::path::Path;
use syntax::{FrontEnd, Lowered};

/// The dialect that a file's extension stands for. `at` is where the file is named.
pub fn dialect_of(path: &Path, at: Span) -> Result<Dialect, Diagnostic> {
    Dialect::from_path(path).ok_or_else(|| {
        Diagnostic::error(Code::UnknownDialect, at, format!("cannot tell the dialect of `{}`", path.display()))
            .hint("name it with `.mligo` or `.jsligo`, or pass `--syntax cameligo` or `--syntax jsligo`")
    })
}

/// A 1.x program cannot use a retired dialect, since the edition decides the layouts of all its types.
pub fn check_edition(dialect: Dialect, edition: Edition, at: Span) -> Result<(), Diagnostic> {
    if !dialect.is_retired() || edition.has(Rule::RetiredDialects) {
        return Ok(());
    }
    let message = format!("this is {}, which edition {edition} does not have", dialect.name());
    Err(Diagnostic::error(Code::UnsupportedDialect, at, message)
        .hint("`ligoc transpile` rewrites it in CameLIGO or JsLIGO with the same interface")
        .hint("or pass `--edition 0.x`, which also gives the other files the layouts of that time"))
}

fn front_end(dialect: Dialect) -> &'static dyn FrontEnd {
    match dialect {
        Dialect::CameLigo => cameligo::FRONT_END,
        Dialect::JsLigo => jsligo::FRONT_END,
        Dialect::PascaLigo => pascaligo::FRONT_END,
        Dialect::ReasonLigo => reasonligo::FRONT_END,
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

pub fn token_spans_of(dialect: Dialect, text: &str, edition: Edition) -> Vec<Span> {
    token_spans(dialect, &[Chunk::whole(FileId::NONE, text.into())], edition)
}

pub fn token_spans(dialect: Dialect, chunks: &[Chunk], edition: Edition) -> Vec<Span> {
    front_end(dialect).token_spans(chunks, edition)
}

/// The formatted text of a file, or why it does not parse.
pub fn format(dialect: Dialect, file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
    front_end(dialect).format(file, text)
}

/// What to append to a file that stops in the middle of a declaration, so that it parses.
pub fn ending(dialect: Dialect, text: &str, edition: Edition) -> String {
    front_end(dialect).ending(text, edition)
}
