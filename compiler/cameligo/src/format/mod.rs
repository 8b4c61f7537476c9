//! CameLIGO's formatter.

mod declaration;
mod expression;
mod types;

use crate::CameLigo;
use crate::lexer::Kind;
use crate::tree::Root;
use syntax::layout::{Doc, Formatter, ListStyle, Printer};

impl Formatter for CameLigo {
    fn lay_out<'d>(printer: &Printer<'d, Kind>, root: Root<'_>) -> Doc<'d> {
        let (Root::File(declarations), layout) = (root, Layout(printer)) else { return printer.nil() };
        printer.file(|| layout.declarations(declarations))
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
