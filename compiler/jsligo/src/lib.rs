//! JsLIGO's front end: a lexer, a token pass, a grammar, the surface tree, its lowering into the core tree, and the formatter.
//!
//! Each entry point adds what it finds to `diagnostics`. If any of that is an error, the tree that it gives lacks
//! the broken parts, and is good only for an editor.

mod feed;
mod format;
mod keywords;
mod lexer;
mod lower;
mod parser;
mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_qualifications)]
    grammar
);

use lexer::Kind;
use lower::Lower;
use parser::Parser;
use source::{Code, Diagnostic, Dialect, Edition};
use syntax::{Arena, Lowering};
use tree::Root;

pub use format::format;
pub use syntax::{Chunk, Lowered};

pub fn parse_file(chunks: &[Chunk], edition: Edition, diagnostics: &mut Vec<Diagnostic>) -> ast::File {
    let before = diagnostics.len();
    let mut mentions = Vec::new();
    let lowered = run(chunks, Kind::StartFile, edition, diagnostics, |lower, root| match root {
        Root::File(declarations) => {
            mentions = syntax::mentions(lower.tokens);
            Some((lower.declarations(declarations), std::mem::take(&mut lower.cx.imports)))
        }
        _ => None,
    });
    // What recovery leaves of a line such as `var x = 1` reads as a statement.
    if diagnostics[before..].iter().any(|found| found.code == Code::SyntaxError) {
        let own = diagnostics.split_off(before);
        diagnostics.extend(own.into_iter().filter(|found| found.code != Code::TopLevelStatement));
    }
    let ((declarations, imports), insertions) = lowered.map(|file| (file.tree, file.insertions)).unwrap_or_default();
    ast::File { dialect: Dialect::JsLigo, declarations, imports, insertions, mentions }
}

pub fn parse_expression(
    chunks: &[Chunk],
    edition: Edition,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Lowered<ast::Expr>> {
    run(chunks, Kind::StartExpr, edition, diagnostics, |lower, root| match root {
        Root::Expr(expr) => Some(lower.expr(expr)),
        _ => None,
    })
}

pub fn parse_type(chunks: &[Chunk], edition: Edition, diagnostics: &mut Vec<Diagnostic>) -> Option<ast::Type> {
    let lowered = run(chunks, Kind::StartType, edition, diagnostics, |lower, root| match root {
        Root::Type(ty) => Some(lower.ty(ty)),
        _ => None,
    });
    lowered.map(|lowered| lowered.tree)
}

/// What to append to a file that stops in the middle of a declaration, so that it parses.
pub fn ending(text: &str) -> String {
    syntax::unfinished::ending(text, Dialect::JsLigo, |code| {
        let chunks = [Chunk::whole(source::FileId::NONE, code.into())];
        let tokens = lexer::lex(&chunks, &mut Vec::new());
        let arena = Arena::for_tokens(tokens.list.len());
        syntax::unfinished::wanted_at_end(&Parser { arena: &arena, tokens: &tokens, start: Kind::StartFile })
    })
}

fn run<T>(
    chunks: &[Chunk],
    start: Kind,
    edition: Edition,
    diagnostics: &mut Vec<Diagnostic>,
    lower: impl FnOnce(&mut Lower<'_>, Root<'_>) -> Option<T>,
) -> Option<Lowered<T>> {
    let tokens = lexer::lex(chunks, diagnostics);
    let arena = Arena::for_tokens(tokens.list.len());
    let parser = Parser { arena: &arena, tokens: &tokens, start };
    let root = match start {
        Kind::StartFile => syntax::parse_recovering(&parser, diagnostics)?,
        _ => syntax::parse(&parser, diagnostics)?,
    };
    let mut lowering = Lower::new(&tokens, Lowering::new(edition, diagnostics));
    let tree = lower(&mut lowering, root)?;
    Some(Lowered { tree, insertions: lowering.cx.insertions })
}

#[cfg(test)]
mod tests;
