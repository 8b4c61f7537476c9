//! JsLIGO as it was written. Nodes live in an arena and refer to their tokens by index.

use syntax::{At, Node, Range};

pub type Expr<'a> = &'a Node<ExprKind<'a>>;
pub type Pattern<'a> = &'a Node<PatternKind<'a>>;
pub type Type<'a> = &'a Node<TypeKind<'a>>;
pub type Stmt<'a> = &'a Node<StmtKind<'a>>;
pub type Interface<'a> = &'a Node<InterfaceKind<'a>>;

/// Names with dots between them, such as `A.B.c`.
pub type Path = Range;

#[derive(Clone, Copy, Debug)]
pub enum Root<'a> {
    File(&'a [Stmt<'a>]),
    Expr(Expr<'a>),
    Type(Type<'a>),
}

/// A statement, a declaration or a member of an interface. Its range starts with its decorators and `export`.
#[derive(Clone, Copy, Debug)]
pub enum StmtKind<'a> {
    Values {
        keyword: At,
        bindings: &'a [Binding<'a>],
    },
    Function {
        name: At,
        function: &'a Function<'a>,
    },
    /// With no definition, an abstract type of an interface.
    Type {
        name: At,
        parameters: &'a [At],
        definition: Option<Type<'a>>,
    },
    Namespace(&'a Namespace<'a>),
    Interface {
        name: At,
        extends: &'a [Interface<'a>],
        body: Interface<'a>,
    },
    /// `const name?: T` in an interface.
    Member {
        name: At,
        optional: bool,
        annotation: Type<'a>,
    },
    ImportDirective(At),
    /// `import A = B.C`.
    ImportAlias {
        name: At,
        path: Path,
    },
    /// `import * as A from "file"`.
    ImportAll {
        name: At,
        file: At,
    },
    /// `import { a, b } from "file"`.
    ImportNames {
        names: &'a [At],
        file: At,
    },
    Expr(Expr<'a>),
    Block(&'a [Stmt<'a>]),
    If(Expr<'a>, Stmt<'a>, Option<Stmt<'a>>),
    Switch(Expr<'a>, &'a [Case<'a>]),
    Loop(&'a Header<'a>, Option<Stmt<'a>>),
    DoWhile(&'a [Stmt<'a>], Expr<'a>),
    Return(Option<Expr<'a>>),
    Break,
    Continue,
}

#[derive(Clone, Copy, Debug)]
pub struct Namespace<'a> {
    pub name: At,
    pub implements: &'a [Interface<'a>],
    pub body: &'a [Stmt<'a>],
}

#[derive(Clone, Copy, Debug)]
pub enum InterfaceKind<'a> {
    Body(&'a [Stmt<'a>]),
    Path(Path),
}

#[derive(Clone, Copy, Debug)]
pub struct Binding<'a> {
    pub target: Parameter<'a>,
    pub value: Expr<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter<'a> {
    pub pattern: Pattern<'a>,
    pub annotation: Option<Type<'a>>,
}

/// What follows `function name`, or a whole arrow function.
#[derive(Clone, Copy, Debug)]
pub struct Function<'a> {
    pub generics: &'a [At],
    pub parameters: &'a [Parameter<'a>],
    pub result: Option<Type<'a>>,
    pub body: Expr<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Header<'a> {
    While(Expr<'a>),
    For { start: Option<Stmt<'a>>, condition: Option<Expr<'a>>, steps: &'a [Expr<'a>] },
    ForOf { keyword: At, target: Parameter<'a>, collection: Expr<'a> },
}

#[derive(Clone, Copy, Debug)]
pub struct Case<'a> {
    /// `None` for `default`.
    pub value: Option<Expr<'a>>,
    pub body: &'a [Stmt<'a>],
    pub range: Range,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind<'a> {
    /// A number, a string or a boolean.
    Literal,
    Variable(Path),
    Constructor(Path),
    Parens(Expr<'a>),
    Array(&'a [Expr<'a>]),
    /// `...e`, in an array.
    Spread(Expr<'a>),
    Object(&'a [Property<Expr<'a>>]),
    Field(Expr<'a>, At),
    Index(Expr<'a>, Expr<'a>),
    Call(Expr<'a>, &'a [Expr<'a>]),
    /// `-`, `!`, `~`, `++` or `--`, then the operand.
    Prefix(Expr<'a>),
    /// The operand, then `++` or `--`.
    Postfix(Expr<'a>),
    /// The operator is the tokens between the operands.
    Binary(Expr<'a>, Expr<'a>),
    Assign(Expr<'a>, Expr<'a>),
    As(Expr<'a>, Type<'a>),
    Ternary(Expr<'a>, Expr<'a>, Expr<'a>),
    Function(&'a Function<'a>),
    /// The braces of a function, or `do` and its braces.
    Body(&'a [Stmt<'a>]),
    Match(Expr<'a>, &'a [Arm<'a>]),
    /// The `match(subject, cases)` of LIGO 0.x.
    OldMatch(Expr<'a>, Expr<'a>),
    /// A language's name and a verbatim string.
    Insertion,
}

/// A member of an object or of an object pattern.
#[derive(Clone, Copy, Debug)]
pub enum Property<V> {
    Named(At, Option<V>),
    Spread(V),
}

#[derive(Clone, Copy, Debug)]
pub struct Arm<'a> {
    /// `when` or `default`.
    pub keyword: At,
    pub pattern: Option<Parameter<'a>>,
    pub body: Expr<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum PatternKind<'a> {
    /// A number, which may be negative, a string or a boolean.
    Literal,
    Variable,
    /// With its arguments, if it has parentheses.
    Constructor(Path, Option<&'a [Pattern<'a>]>),
    Array(&'a [Pattern<'a>]),
    /// `...p`, in an array.
    Rest(Pattern<'a>),
    Object(&'a [Property<Pattern<'a>>]),
}

#[derive(Clone, Copy, Debug)]
pub enum TypeKind<'a> {
    /// A number, a string or a boolean.
    Literal,
    Named(Path, &'a [Type<'a>]),
    ParameterOf(Path),
    Parens(Type<'a>),
    /// The decorators, then the type.
    Decorated(Type<'a>),
    /// A tuple or, if it starts with a string, a constructor.
    Array(&'a [Type<'a>]),
    Object(&'a [Row<'a>]),
    /// With the leading bar, if there is one; decorators may come before that.
    Union(Option<At>, &'a [Type<'a>]),
    /// Each parameter is a name or a pattern, which the grammar reads as a type, and its type.
    Function(&'a [(Type<'a>, Type<'a>)], Type<'a>),
    Generic(&'a [At], Type<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    /// The first decorator, or else the name.
    pub start: At,
    pub name: At,
    pub content: Option<Type<'a>>,
}

/// An arrow function's generics, parameters and result type.
pub type Head<'a> = (&'a [At], &'a [Parameter<'a>], Option<Type<'a>>);
