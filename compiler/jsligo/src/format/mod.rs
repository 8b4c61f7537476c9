//! JsLIGO's formatter.

mod expression;
mod statement;
mod types;

use crate::JsLigo;
use crate::lexer::Kind;
use crate::tree::Root;
use syntax::layout::{Doc, Formatter, ListStyle, Printer};

impl Formatter for JsLigo {
    fn lay_out<'d>(printer: &Printer<'d, Kind>, root: Root<'_>) -> Doc<'d> {
        let (Root::File(declarations), layout) = (root, Layout(printer)) else { return printer.nil() };
        printer.file(|| layout.semicolon("") + layout.statements(declarations, true))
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
