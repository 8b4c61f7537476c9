//! PascaLIGO or ReasonLIGO as it was written. Nodes live in an arena and refer to their tokens by index.
//!
//! PascaLIGO's instructions are expressions here, whose value is unit.

use syntax::{At, Node, Range};

pub type Expr<'a> = &'a Node<ExprKind<'a>>;
pub type Pattern<'a> = &'a Node<PatternKind<'a>>;
pub type Type<'a> = &'a Node<TypeKind<'a>>;
pub type Decl<'a> = &'a Node<DeclKind<'a>>;

/// A run of attribute tokens.
pub type Attributes = Range;
/// Names with dots between them, such as `A.B.c`.
pub type Path = Range;

#[derive(Clone, Copy, Debug)]
pub enum Root<'a> {
    File(&'a [Decl<'a>]),
    Expr(Expr<'a>),
    Type(Type<'a>),
}

/// A declaration's range starts with its attributes.
#[derive(Clone, Copy, Debug)]
pub enum DeclKind<'a> {
    Value(&'a Binding<'a>),
    Type {
        name: At,
        parameters: &'a [At],
        definition: Type<'a>,
    },
    Module {
        name: At,
        body: &'a [Decl<'a>],
    },
    Alias {
        name: At,
        path: Path,
    },
    /// An `#import`, or the `#include` of a file in another dialect.
    Directive(At),
    /// `attributes ["inline"]`, which applies to the declaration before it.
    LateAttributes(&'a [At]),
}

#[derive(Clone, Copy, Debug)]
pub struct Binding<'a> {
    pub recursive: bool,
    pub variable: Variable<'a>,
    pub type_parameters: &'a [At],
    pub value: Expr<'a>,
}

/// What a declaration or a parameter binds.
#[derive(Clone, Copy, Debug)]
pub struct Variable<'a> {
    pub is_var: bool,
    pub pattern: Pattern<'a>,
    pub annotation: Option<Type<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Function<'a> {
    pub type_parameters: &'a [At],
    pub parameters: &'a [Variable<'a>],
    pub result: Option<Type<'a>>,
    pub body: Expr<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collection {
    Set,
    /// The items of a map are pairs.
    Map,
    BigMap,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind<'a> {
    /// A number, a string or a boolean.
    Literal,
    Unit,
    Variable(Path),
    Constructor(Path),
    /// `M.(e)`.
    Open(Path, Expr<'a>),
    Parens(Expr<'a>),
    Annotated(Expr<'a>, Type<'a>),
    Tuple(&'a [Expr<'a>]),
    /// The first items, and the rest.
    List(&'a [Expr<'a>], Option<Expr<'a>>),
    Collection(Collection, &'a [Expr<'a>]),
    Record(&'a [Field<'a>]),
    Update(Expr<'a>, &'a [Field<'a>]),
    Project(Expr<'a>, At),
    /// `map[key]`.
    Lookup(Expr<'a>, Expr<'a>),
    Apply(Expr<'a>, &'a [Expr<'a>]),
    Unary(Expr<'a>),
    /// The operator is the token after the left operand.
    Binary(Expr<'a>, Expr<'a>),
    Function(&'a Function<'a>),
    If(Expr<'a>, Expr<'a>, Option<Expr<'a>>),
    Match(Expr<'a>, &'a [Arm<'a>]),
    /// Statements, and the value after them.
    Block(&'a [Expr<'a>], Option<Expr<'a>>),
    /// A declaration in a block. In ReasonLIGO it takes the expression after it along.
    Local(Decl<'a>, Option<Expr<'a>>),
    Assign(Expr<'a>, Expr<'a>),
    /// `patch place with literal`.
    Patch(Expr<'a>, Expr<'a>),
    Remove {
        item: Expr<'a>,
        from: Collection,
        place: Expr<'a>,
    },
    Loop(&'a Iteration<'a>, Expr<'a>),
    /// `[%name e]`.
    Insertion(Expr<'a>),
}

#[derive(Clone, Copy, Debug)]
pub enum Iteration<'a> {
    While(Expr<'a>),
    Count { counter: At, from: Expr<'a>, to: Expr<'a>, step: Option<Expr<'a>> },
    Each(Pattern<'a>, Expr<'a>),
}

/// A field of a record or of an update.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    pub path: Path,
    pub value: Option<Expr<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Arm<'a> {
    pub pattern: Pattern<'a>,
    pub body: Expr<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum PatternKind<'a> {
    /// A number, a string or a boolean.
    Literal,
    Unit,
    Variable,
    Constructor(Path, Option<Pattern<'a>>),
    Annotated(Pattern<'a>, Type<'a>),
    /// With one component, only parentheses.
    Tuple(&'a [Pattern<'a>]),
    List(&'a [Pattern<'a>], Option<Pattern<'a>>),
    Record(&'a [(At, Option<Pattern<'a>>)]),
}

#[derive(Clone, Copy, Debug)]
pub enum TypeKind<'a> {
    /// A number or a string.
    Literal,
    /// `'a`.
    Variable,
    Named(Path, &'a [Type<'a>]),
    Attributed(Attributes, Type<'a>),
    /// With one component, only parentheses.
    Tuple(&'a [Type<'a>]),
    Function(Type<'a>, Type<'a>),
    Record(&'a [Row<'a>]),
    /// The attributes are those before a leading bar.
    Variant(Attributes, &'a [Row<'a>]),
}

/// A field of a record type, or a constructor of a variant type.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    pub attributes: Attributes,
    pub name: At,
    pub content: Option<Type<'a>>,
}
