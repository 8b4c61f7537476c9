//! The core syntax tree that every dialect lowers into.
//!
//! Names are unresolved and nothing is typed. Where the dialects' rules differ, the difference is a node of its own
//! ([`ExprKind::Array`], [`ExprKind::Body`], [`Operator::AddOrConcat`]) or a flag ([`Call::listed`]).

mod combs;
mod declaration;
mod expression;
mod pattern;
mod types;

pub use combs::Nesting;
pub use declaration::*;
pub use expression::*;
pub use pattern::*;
pub use types::*;

use source::{Name, Span};

/// The library module that holds PascaLIGO's free names, and the functions that its instructions stand for.
pub const PASCALIGO_MODULE: &str = "Pascaligo";

/// A name where it is written, without the `@` that escapes a keyword.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

/// `A.B.x`.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub modules: Vec<Ident>,
    pub last: Ident,
}

impl Path {
    pub fn span(&self) -> Span {
        self.modules.first().map_or(self.last.span, |first| first.span.to(self.last.span))
    }
}

impl From<Ident> for Path {
    fn from(last: Ident) -> Path {
        Path { modules: Vec::new(), last }
    }
}

/// `[@layout comb]`, `[@layout:comb]`, `@layout("comb")` or `// @layout comb`; the value is without quotes.
#[derive(Clone, Debug, PartialEq)]
pub struct Attribute {
    pub name: Name,
    pub value: Option<String>,
    pub span: Span,
}

impl Attribute {
    /// Whether it is a mark on a declaration that bears on a contract's interface or behaviour.
    pub fn changes_meaning(&self) -> bool {
        matches!(self.name.as_str(), "entry" | "view" | "dyn_entry" | "private" | "thunk")
    }
}

/// The last attribute of that name.
pub fn attribute<'a>(attributes: &'a [Attribute], name: &str) -> Option<&'a Attribute> {
    attributes.iter().rev().find(|attribute| attribute.name == name)
}
