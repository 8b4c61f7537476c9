//! JsLIGO's formatter.

mod expression;
mod statement;
mod types;

use crate::lexer::{self, Kind};
use crate::lower::Lower;
use crate::parser::Parser;
use crate::tree::Root;
use source::{Code, Diagnostic, Dialect, Edition, FileId};
use syntax::layout::{self, Doc, Formatter, ListStyle, Printer};
use syntax::{Arena, Chunk, Lowering, Tokens};

/// The formatted text of a file in either edition, or why it does not parse.
pub fn format(file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
    layout::format(&JsLigo, file, text)
}

struct JsLigo;

impl Formatter for JsLigo {
    type Kind = Kind;
    const DIALECT: Dialect = Dialect::JsLigo;

    fn lex<'s>(&self, chunks: &'s [Chunk], diagnostics: &mut Vec<Diagnostic>) -> Tokens<'s, Kind> {
        lexer::lex(chunks, diagnostics)
    }

    fn lay_out<'d>(&self, printer: &Printer<'d, Kind>, diagnostics: &mut Vec<Diagnostic>) -> Option<Doc<'d>> {
        let tokens = printer.tokens;
        let arena = Arena::for_tokens(tokens.list.len());
        let parser = Parser { arena: &arena, tokens, start: Kind::StartFile };
        let Root::File(statements) = syntax::parse(&parser, diagnostics)? else { return None };
        let mut found = Vec::new();
        Lower::new(tokens, Lowering::new(Edition::V0, &mut found)).declarations(statements);
        diagnostics.extend(
            found.into_iter().filter(|found| matches!(found.code, Code::NestingLimit | Code::TopLevelStatement)),
        );
        let layout = Layout(printer);
        diagnostics.is_empty().then(|| printer.file(|| layout.semicolon("") + layout.statements(statements, true)))
    }
}

struct Layout<'p, 'd>(&'p Printer<'d, Kind>);

impl<'d> std::ops::Deref for Layout<'_, 'd> {
    type Target = Printer<'d, Kind>;

    fn deref(&self) -> &Printer<'d, Kind> {
        self.0
    }
}

const SEPARATORS: &[Kind] = &[Kind::Comma, Kind::Semicolon];
const OBJECT: ListStyle<'_, Kind> = ListStyle { separators: SEPARATORS, separator: ",", trailing: ",", padded: true };
/// Not every version of LIGO takes a comma at the end of these.
const ITEMS: ListStyle<'_, Kind> = ListStyle { trailing: "", padded: false, ..OBJECT };

impl<'d> Layout<'_, 'd> {
    /// The decorators that come next, each followed by `gap`, and `export`.
    fn modifiers(&self, gap: impl Fn() -> Doc<'d>) -> Doc<'d> {
        let (mut doc, mut exported) = (self.nil(), false);
        while self.is_at(Kind::Decorator) || self.is_at(Kind::Export) {
            exported |= self.is_at(Kind::Export);
            doc += self.token() + if exported { self.space() } else { gap() };
        }
        doc
    }

    /// `text` in place of the semicolons that come next, if any do.
    fn semicolon(&self, text: &'static str) -> Doc<'d> {
        self.separator(&[Kind::Semicolon], self.text(text))
    }

    fn comma(&self) -> Doc<'d> {
        self.separator(&[Kind::Comma], self.text(","))
    }

    /// Parentheses that take lines of their own if what is inside does not fit.
    fn parenthesised(&self, inner: impl FnOnce() -> Doc<'d>) -> Doc<'d> {
        (self.token() + self.enclose(false, self.soft() + inner())).group()
    }

    /// Brackets that stay against their only item, which has brackets of its own to break at.
    fn hugging<T>(&self, items: &[T], item: impl Fn(&T) -> Doc<'d>) -> Doc<'d> {
        self.token()
            + self.join(items, || self.comma() + self.space(), item)
            + self.separator(&[Kind::Comma], self.nil())
            + self.token()
    }
}

#[cfg(test)]
mod tests;
