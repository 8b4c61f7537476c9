//! CameLIGO as it was written. Nodes live in an arena and refer to their tokens by index.

use syntax::{At, Node, Range};

pub type Expr<'a> = &'a Node<ExprKind<'a>>;
pub type Pattern<'a> = &'a Node<PatternKind<'a>>;
pub type Type<'a> = &'a Node<TypeKind<'a>>;
pub type Decl<'a> = &'a Node<DeclKind<'a>>;
pub type Module<'a> = &'a Node<ModuleKind<'a>>;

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

/// A declaration, or an item of a signature. Its range starts with its attributes.
#[derive(Clone, Copy, Debug)]
pub enum DeclKind<'a> {
    Let(&'a Binding<'a>),
    /// With no definition, an abstract type of a signature.
    Type {
        parameters: &'a [At],
        name: At,
        definition: Option<Type<'a>>,
    },
    Module {
        name: At,
        signature: Option<Module<'a>>,
        body: Module<'a>,
    },
    Signature {
        name: At,
        body: Module<'a>,
    },
    Include(Module<'a>),
    Import(At),
    Val {
        name: At,
        annotation: Type<'a>,
    },
}

/// A module or a signature.
#[derive(Clone, Copy, Debug)]
pub enum ModuleKind<'a> {
    Body(&'a [Decl<'a>]),
    Path(Path),
}

#[derive(Clone, Copy, Debug)]
pub struct Binding<'a> {
    /// Those written after `let`.
    pub attributes: Attributes,
    pub recursive: bool,
    pub mutable: bool,
    pub pattern: Pattern<'a>,
    pub function: Function<'a>,
}

/// What follows `fun`, or the name in a `let`, where there may be no parameters.
#[derive(Clone, Copy, Debug)]
pub struct Function<'a> {
    pub parameters: &'a [Parameter<'a>],
    pub result: Option<Type<'a>>,
    pub body: Expr<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Parameter<'a> {
    /// The names of `(type a b)`.
    Types(Range),
    Value(Pattern<'a>),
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
    Attributed(Expr<'a>),
    Tuple(&'a [Expr<'a>]),
    List(&'a [Expr<'a>]),
    Record(&'a [Field<'a>]),
    Update(Expr<'a>, &'a [Field<'a>]),
    Project(Expr<'a>, At),
    Apply(Expr<'a>, &'a [Expr<'a>]),
    Unary(Expr<'a>),
    /// The operator is the token after the left operand.
    Binary(Expr<'a>, Expr<'a>),
    Assign(Expr<'a>),
    Fun(&'a Function<'a>),
    /// A `let`, `type` or `module` declaration, then `in`.
    Local(Decl<'a>, Expr<'a>),
    If(Expr<'a>, Expr<'a>, Option<Expr<'a>>),
    Match(Expr<'a>, &'a [Arm<'a>]),
    Sequence(&'a [Expr<'a>]),
    While(Expr<'a>, &'a [Expr<'a>]),
    For(&'a (Pattern<'a>, Iteration<'a>), &'a [Expr<'a>]),
    /// `[%name e]`.
    Insertion(Expr<'a>),
}

#[derive(Clone, Copy, Debug)]
pub enum Iteration<'a> {
    In(Expr<'a>),
    /// The token after the first bound gives the direction.
    Between(Expr<'a>, Expr<'a>),
}

/// A field of a record or of an update. The token after the path is `=`, or an operator such as `+=`.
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
    /// A number, which may be negative, a string or a boolean.
    Literal,
    Unit,
    Variable,
    Constructor(Path, Option<Pattern<'a>>),
    Parens(Pattern<'a>),
    Annotated(Pattern<'a>, Type<'a>),
    Attributed(Pattern<'a>),
    Tuple(&'a [Pattern<'a>]),
    List(&'a [Pattern<'a>]),
    Cons(Pattern<'a>, Pattern<'a>),
    Record(&'a [(At, Option<Pattern<'a>>)]),
}

#[derive(Clone, Copy, Debug)]
pub enum TypeKind<'a> {
    /// A number or a string.
    Literal,
    /// `'a`.
    Variable,
    /// A name with its arguments, if it has any.
    Named(&'a [Type<'a>], Path),
    ParameterOf(Path),
    Parens(Type<'a>),
    Attributed(Attributes, Type<'a>),
    Tuple(&'a [Type<'a>]),
    Function(Type<'a>, Type<'a>),
    Record(&'a [Row<'a>]),
    /// The attributes are those before a leading bar.
    Variant(Attributes, &'a [Row<'a>]),
    /// `'a 'b. t`.
    ForAll(Range, Type<'a>),
}

/// A field of a record type, or a constructor of a variant type.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    pub attributes: Attributes,
    pub name: At,
    pub content: Option<Type<'a>>,
}
