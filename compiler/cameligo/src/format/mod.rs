//! CameLIGO's formatter.

mod declaration;
mod expression;
mod types;

use crate::lexer::{self, Kind};
use crate::lower::Lower;
use crate::parser::Parser;
use crate::tree::Root;
use source::{Code, Diagnostic, Dialect, Edition, FileId};
use syntax::layout::{self, Doc, Formatter, ListStyle, Printer};
use syntax::{Arena, Chunk, Lowering, Tokens};

/// The formatted text of a file, or why it does not parse. Layout changes no meaning, so either edition will do.
pub fn format(file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
    let in_edition = |edition: Edition| layout::format(&CameLigo(edition), file, text);
    in_edition(Edition::V1).or_else(|errors| in_edition(Edition::V0).map_err(|_| errors))
}

struct CameLigo(Edition);

impl Formatter for CameLigo {
    type Kind = Kind;
    const DIALECT: Dialect = Dialect::CameLigo;

    fn lex<'s>(&self, chunks: &'s [Chunk], diagnostics: &mut Vec<Diagnostic>) -> Tokens<'s, Kind> {
        lexer::lex(chunks, self.0, diagnostics)
    }

    fn lay_out<'d>(&self, printer: &Printer<'d, Kind>, diagnostics: &mut Vec<Diagnostic>) -> Option<Doc<'d>> {
        let tokens = printer.tokens;
        let arena = Arena::for_tokens(tokens.list.len());
        let parser = Parser { arena: &arena, tokens, start: Kind::StartFile };
        let Root::File(declarations) = syntax::parse(&parser, diagnostics)? else { return None };
        let mut found = Vec::new();
        Lower { tokens, cx: Lowering::new(self.0, &mut found) }.declarations(declarations);
        diagnostics.extend(found.into_iter().filter(|diagnostic| diagnostic.code == Code::NestingLimit));
        diagnostics.is_empty().then(|| printer.file(|| Layout(printer).declarations(declarations)))
    }
}

struct Layout<'p, 'd>(&'p Printer<'d, Kind>);

impl<'d> std::ops::Deref for Layout<'_, 'd> {
    type Target = Printer<'d, Kind>;

    fn deref(&self) -> &Printer<'d, Kind> {
        self.0
    }
}

const RECORD: ListStyle<'_, Kind> =
    ListStyle { separators: &[Kind::Semicolon], separator: ";", trailing: ";", padded: true };
const LIST: ListStyle<'_, Kind> = ListStyle { padded: false, ..RECORD };

impl<'d> Layout<'_, 'd> {
    /// The attributes that come next, each followed by `gap`.
    fn attributes(&self, gap: impl Fn() -> Doc<'d>) -> Doc<'d> {
        let mut doc = self.nil();
        while self.is_at(Kind::Attribute) {
            doc += self.token() + gap();
        }
        doc
    }

    fn comma(&self) -> Doc<'d> {
        self.separator(&[Kind::Comma], self.text(",")) + self.line()
    }

    fn parenthesised(&self, inner: impl FnOnce() -> Doc<'d>) -> Doc<'d> {
        let opening = self.token();
        let inner = if self.must_break() { self.soft() + inner() } else { inner() };
        (opening + inner.nest(1)).group() + self.token()
    }
}

#[cfg(test)]
mod tests;
