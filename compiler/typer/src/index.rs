//! What editors ask about: where each name is written, and which declaration it stands for.

use crate::tree::VarId;
use crate::types::TypeId;
use rustc_hash::FxHashMap;
use source::{Name, Span};

#[derive(Debug, Default)]
pub struct Index {
    /// In order of place, declarations included. A place may have several: `{ owner }` is a field and a variable,
    /// and a line of a signature stands for that member of each module that meets it.
    pub occurrences: Vec<Occurrence>,
    /// By the place of the declared name.
    pub declarations: FxHashMap<Span, Extent>,
    /// The names that could stand in place of the cursor's.
    pub candidates: Vec<Candidate>,
    /// The names of each declared record or variant.
    pub rows: Vec<Vec<Symbol>>,
}

/// Something that has been declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol {
    /// Its name in its declaration; [`Span::NONE`] if it is built in.
    pub span: Span,
    pub kind: Kind,
    pub name: Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Value,
    Type,
    Module,
    Signature,
    Constructor,
    Field,
}

#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub span: Span,
    pub symbol: Symbol,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Variable(VarId),
    /// A type's body, a field's type or a constructor's argument.
    Type(TypeId),
    None,
}

#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub declaration: Span,
    pub doc: Option<Span>,
}

#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub symbol: Symbol,
    pub meaning: Meaning,
}
