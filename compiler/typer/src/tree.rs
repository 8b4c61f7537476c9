//! The typed tree. Names are resolved, modules are gone, and JsLIGO's statements are expressions with labelled exits.

use crate::Contract;
use crate::types::{Label, TypeId, Types};
use ast::{Literal, Operator, UnaryOperator};
use source::{FileId, Name, Span};
use std::sync::Arc;

/// Everything that has been checked: the library modules in use, and each file after those that it imports.
#[derive(Clone, Debug)]
pub struct Program {
    pub types: Types,
    pub variables: Vec<Variable>,
    /// The values declared outside any function, in the order in which they run.
    pub definitions: Vec<Binding>,
    /// The declarations that mutation testing must leave alone.
    pub no_mutation: Vec<Span>,
}

impl std::ops::Index<VarId> for Program {
    type Output = Variable;

    fn index(&self, id: VarId) -> &Variable {
        &self.variables[id.index()]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VarId(pub(crate) u32);

impl VarId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub span: Span,
    pub ty: TypeId,
    /// The type parameters that each use gives arguments for.
    pub generics: Box<[TypeId]>,
    pub(crate) mutable: bool,
    /// Its place in [`Program::definitions`], unless it is local.
    pub definition: Option<usize>,
    pub in_library: bool,
    /// The attributes of its declaration.
    pub attributes: Box<[ast::Attribute]>,
    pub doc: Option<Span>,
    pub(crate) usage: Usage,
}

impl Variable {
    /// A variable that a function captures is never assigned, however it was declared.
    pub fn may_change(&self) -> bool {
        self.mutable && self.usage.captured.is_none()
    }

    pub fn has(&self, attribute: &str) -> bool {
        ast::attribute(&self.attributes, attribute).is_some()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Usage {
    /// How many functions enclose its declaration.
    pub depth: u32,
    pub read: bool,
    pub assigned: bool,
    /// A mutable variable that closures may still capture, as long as nothing assigns to it.
    pub may_be_constant: bool,
    pub captured: Option<Span>,
    /// It stands for a variable of a union type, in a branch that has ruled some members out.
    pub narrows: Option<VarId>,
}

#[derive(Clone, Debug)]
pub struct Binding {
    /// A plain variable if the value is polymorphic or recursive.
    pub pattern: Pattern,
    pub value: Expr,
    /// The name under which a recursive function calls itself.
    pub itself: Option<VarId>,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// Read by its type: a string may be an address, a number a timestamp.
    Literal(Literal),
    Variable(VarId, Box<[TypeId]>),
    /// The fields in the order of the type's row.
    Record(Vec<Expr>),
    Select(Box<Expr>, Label),
    Update(Box<Expr>, Vec<(Vec<Label>, Expr)>),
    /// An index into the type's row; for an option, [`NONE`] or [`SOME`].
    Construct(usize, Box<Expr>),
    List(Vec<Element>),
    /// JsLIGO's `[]`: unit or the empty list, by its type.
    Empty,
    Function(Box<Pattern>, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    Unary(UnaryOperator, Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Coerce(Box<Expr>, Box<Coercion>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Match(Box<Expr>, Vec<(Pattern, Expr)>),
    Block(Vec<Binding>, Box<Expr>),
    Assign(VarId, Box<Expr>),
    While(Box<Expr>, Box<Expr>),
    Each(Box<Pattern>, Box<Expr>, Box<Expr>),
    Labelled(ExitId, Box<Expr>),
    Exit(ExitId, Box<Expr>),
    /// Follows code that never finishes.
    Unreachable,
    /// A primitive of the library.
    External(Name, Vec<Expr>),
    /// Hand-written code: a function's body, or else what turns the arguments into the result.
    Michelson {
        code: Code,
        is_function: bool,
        arguments: Vec<Expr>,
    },
    /// The function that originates the script in a file.
    Originator(Code),
    ContractOf(Arc<Contract>),
    Error,
}

/// The tags of the built-in variants.
pub const NONE: usize = 0;
pub const SOME: usize = 1;
pub const NIL: usize = 0;
pub const CONS: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExitId(pub(crate) u32);

#[derive(Clone, Debug)]
pub struct Element {
    pub value: Expr,
    pub is_spread: bool,
}

#[derive(Clone, Debug)]
pub enum Code {
    Text(String, Span),
    File(FileId),
}

/// How a value of one type becomes a value of another.
#[derive(Clone, Debug, PartialEq)]
pub enum Coercion {
    /// The two have the same representation.
    Same,
    /// To `bool`: true unless zero or empty.
    Truthy,
    /// Into the member of a union at this index.
    Inject(usize, Box<Coercion>),
    /// Out of a union, member by member.
    Members(Vec<Coercion>),
    /// A record, field by field.
    Fields(Vec<Coercion>),
    /// From a tuple to the list of its components.
    Items(Vec<Coercion>),
    /// From a record to one of its fields.
    Select(Label, Box<Coercion>),
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    /// Also `()`.
    Wildcard,
    Variable(VarId),
    /// The fields in the order of the type's row.
    Record(Vec<Pattern>),
    /// A tag and what it holds. A variant's cases and `Some` hold one thing, [`CONS`] two, and the rest none;
    /// `false` is 0 and `true` 1.
    Case(usize, Vec<Pattern>),
}

impl Pattern {
    pub fn variable(&self) -> Option<VarId> {
        if let PatternKind::Variable(variable) = self.kind { Some(variable) } else { None }
    }

    /// The variables that it binds, from left to right.
    pub fn variables(&self) -> Vec<VarId> {
        let (mut found, mut pending, mut first) = (Vec::new(), Vec::new(), Some(self));
        while let Some(pattern) = first.take().or_else(|| pending.pop()) {
            match &pattern.kind {
                PatternKind::Wildcard => {}
                PatternKind::Variable(variable) => found.push(*variable),
                PatternKind::Record(parts) | PatternKind::Case(_, parts) => pending.extend(parts.iter().rev()),
            }
        }
        found
    }
}

impl Expr {
    pub(crate) fn into_kind(mut self) -> ExprKind {
        std::mem::replace(&mut self.kind, ExprKind::Error)
    }
}

/// A tree is as deep as a chain of operators is long, so dropping one must not rely on the stack.
impl Drop for Expr {
    fn drop(&mut self) {
        if !matches!(self.kind, ExprKind::Error | ExprKind::Variable(..) | ExprKind::Literal(_)) {
            let kind = std::mem::replace(&mut self.kind, ExprKind::Error);
            source::recurse(|| drop(kind));
        }
    }
}
