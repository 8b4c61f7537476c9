//! The typed tree. Names are resolved, modules are gone, and JsLIGO's statements are expressions with labelled exits.

use crate::Contract;
use crate::types::{Label, TypeId, Types};
use ast::{Literal, Operator, UnaryOperator};
use smallvec::SmallVec;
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
    /// The user's files, in the order in which they were checked.
    pub(crate) files: Vec<FileContents>,
}

/// One of the user's files. Its index in the order of checking tells it from the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileIndex(pub(crate) usize);

#[derive(Clone, Debug, Default)]
pub(crate) struct FileContents {
    pub imports: Vec<FileIndex>,
    /// Its values, as places in [`Program::definitions`].
    pub definitions: Vec<usize>,
    /// Those of them that are written `let () = …`.
    pub statements: Vec<usize>,
}

impl Program {
    /// The top-level `let () = …` of a file and of all that it imports, in order. Each runs before whatever is compiled
    /// from the file, though nothing names it.
    pub fn statements(&self, file: FileIndex) -> Vec<usize> {
        self.with_imports(file).flat_map(|contents| contents.statements.iter().copied()).collect()
    }

    /// A variable's type in full. In JsLIGO that of a top-level function has the names of its parameters.
    pub fn show_variable(&self, id: VarId, dialect: source::Dialect) -> String {
        self.types.show_function(self[id].ty, dialect, self.parameter_names(id))
    }

    /// Those of a top-level function; `None` for a parameter that is a pattern.
    pub fn parameter_names(&self, id: VarId) -> Vec<Option<Name>> {
        let (mut value, mut names) = (self[id].definition.map(|place| &self.definitions[place].value), Vec::new());
        while let Some(Expr { kind: ExprKind::Function(parameter, body), .. }) = value {
            names.push(parameter.variable().map(|variable| self[variable].name));
            value = Some(body);
        }
        names
    }

    /// The definitions outside the library, in the order in which they run.
    pub fn user_definitions(&self) -> impl Iterator<Item = &Binding> {
        self.files.iter().flat_map(|file| &file.definitions).map(|&definition| &self.definitions[definition])
    }

    pub(crate) fn with_imports(&self, file: FileIndex) -> impl Iterator<Item = &FileContents> {
        let mut is_reached = vec![false; file.0 + 1];
        is_reached[file.0] = true;
        for index in (0..=file.0).rev() {
            if is_reached[index] {
                self.files[index].imports.iter().for_each(|import| is_reached[import.0] = true);
            }
        }
        self.files.iter().zip(is_reached).filter_map(|(contents, is_reached)| is_reached.then_some(contents))
    }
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
    /// Declared with `let mut`, or with JsLIGO's `let`.
    pub mutable: bool,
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
    /// LIGO, which reads arguments strictly from the left, does not know its type yet where it is declared.
    pub is_vague: bool,
    /// It is bound to `Tezos.sender` or the like.
    pub copies_chain_value: bool,
    /// The type parameters that can be seen on chain, by their index.
    pub exposes: Vec<(usize, Exposure)>,
}

/// How the type of a value shows on chain, from least to most binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exposure {
    /// The value is a failure or a result that is printed.
    Shown,
    /// Others read the value by its type: it is packed, emitted or stored.
    Published,
    /// The type must equal one that another contract has chosen.
    Matched,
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
        code: Box<Inserted>,
        is_function: bool,
        arguments: Vec<Expr>,
    },
    /// The text of a file.
    FileText(FileId),
    /// The function that originates the script in a file.
    Originator(Box<Inserted>),
    /// `Tezos.create_contract (contract_of M)`: the function that originates a module's contract.
    OriginatorOf(Arc<Contract>),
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
pub enum Inserted {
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
    pub fn variables(&self) -> SmallVec<[VarId; 4]> {
        let (mut found, mut pending, mut first) = (SmallVec::new(), Vec::new(), Some(self));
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
    /// Visits the expressions directly inside, in the order in which they are written.
    pub fn for_each_child<'e>(&'e self, mut visit: impl FnMut(&'e Expr)) {
        use ExprKind::*;
        match &self.kind {
            Literal(_) | Variable(..) | Empty | Unreachable | FileText(_) | Originator(_) | OriginatorOf(_)
            | ContractOf(_) | Error => {}
            Record(parts) | External(_, parts) | Michelson { arguments: parts, .. } => parts.iter().for_each(visit),
            Select(only, _) | Construct(_, only) | Function(_, only) | Unary(_, only) | Coerce(only, _) => visit(only),
            Assign(_, only) | Labelled(_, only) | Exit(_, only) => visit(only),
            Binary(_, first, second) | While(first, second) | Each(_, first, second) => {
                [first, second].into_iter().for_each(|part| visit(part));
            }
            If(condition, yes, no) => [condition, yes, no].into_iter().for_each(|part| visit(part)),
            List(elements) => elements.iter().for_each(|element| visit(&element.value)),
            Update(record, changes) => {
                visit(record);
                changes.iter().for_each(|(_, value)| visit(value));
            }
            Call(function, arguments) => {
                visit(function);
                arguments.iter().for_each(visit);
            }
            Match(subject, arms) => {
                visit(subject);
                arms.iter().for_each(|(_, body)| visit(body));
            }
            Block(bindings, tail) => {
                bindings.iter().for_each(|binding| visit(&binding.value));
                visit(tail);
            }
        }
    }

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
