use crate::{Declaration, Ident, Path, Pattern, Type};
use num_bigint::BigInt;
use source::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Literal(Literal),
    /// `x` or `M.x`. In JsLIGO a capitalised first name is taken for a module.
    Variable(Path),
    /// `C`, `C e`, `M.C e`. JsLIGO's `C()` has no argument and `C(a, b)` a tuple.
    Constructor(Path, Option<Box<Expr>>),
    /// Two or more components.
    Tuple(Vec<Expr>),
    /// `[a; b]`, `a :: b :: rest`, `list([a, b])`, and any JsLIGO array with a spread.
    List(Vec<Element>),
    /// JsLIGO's `[a, b]` and `[]`: a list if one is expected, else a tuple or unit.
    Array(Vec<Expr>),
    Record(Vec<(Ident, Expr)>),
    /// `{r with a.b = e}` and `{...r, a: e}`.
    Update(Box<Expr>, Vec<(Vec<Selector>, Expr)>),
    Select(Box<Expr>, Selector),
    Function(Box<Function>),
    Call(Box<Call>),
    Unary(UnaryOperator, Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// `(e : t)` and `e as t`. Lowering leaves `1 as nat`, `1 as mutez` and `"tz1…" as address` to the typer.
    Annotated(Box<Expr>, Box<Type>),
    /// CameLIGO's `if` and JsLIGO's ternary.
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Match(Box<Expr>, Vec<Arm>),
    /// A chain of `let … in`, `type … in`, `module … in` and `e1; e2`, kept flat, and its value.
    Block(Vec<Statement>, Box<Expr>),
    /// The statements of a JsLIGO function or of `do { }`: what a `return` inside leaves. Unit if it runs off its end.
    Body(Vec<Statement>),
    Assign(Box<Assignment>),
    /// `++x`, `x--` and the like. The operator is [`Operator::Add`] or [`Operator::Subtract`].
    Step {
        place: Box<Place>,
        operator: Operator,
        prefix: bool,
    },
    Loop(Box<Loop>),
    Insertion(Box<Insertion>),
    /// The path names a module.
    ContractOf(Path),
    /// Stands for text whose syntax error has been reported.
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Unit,
    Bool(bool),
    /// Lowering folds a minus sign into the number.
    Int(BigInt),
    Nat(BigInt),
    Mutez(u64),
    /// Escapes are decoded. Verbatim strings too.
    String(String),
    /// `0x…`, and the text of `[%bytes "…"]` or ``bytes `…` ``.
    Bytes(Vec<u8>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Element {
    Item(Expr),
    Spread(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Selector {
    /// `.name` or `["name"]`.
    Field(Ident),
    /// `.0` or `[0]`.
    Index(usize, Span),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    /// Empty if they were moved to the [`crate::Binding`] whose whole value this is.
    pub type_parameters: Vec<Ident>,
    /// Curried, and at least one: JsLIGO's `() => e` has a unit pattern.
    pub parameters: Vec<Pattern>,
    pub result: Option<Type>,
    pub body: Expr,
    /// Written as JsLIGO's list of parameters.
    pub listed: bool,
}

/// `f a b`, `f(a, b)`, and `a |> f`.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub function: Expr,
    /// Curried, and at least one: JsLIGO's `f()` has a unit.
    pub arguments: Vec<Expr>,
    /// Written as JsLIGO's list of arguments.
    pub listed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Negate,
    /// `not` and `~`: on a boolean, or on the bits of a number or bytes.
    Not,
    /// JsLIGO's `!`. It does what [`UnaryOperator::Not`] does, which on a number is not what JavaScript does.
    LogicalNot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    /// JsLIGO's `+`, which also joins strings.
    AddOrConcat,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    /// `^` in CameLIGO.
    Concat,
    /// `&&`
    And,
    /// `||` and `or`
    Or,
    BitAnd,
    BitOr,
    Xor,
    ShiftLeft,
    ShiftRight,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    pub pattern: Pattern,
    pub body: Expr,
}

/// A mutable variable or a part of one: `x`, `x.a[0]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub variable: Ident,
    pub selectors: Vec<Selector>,
}

/// `x := e`, `x = e`, `x += e`. Its value is unit; lowering turns `a = b = e` into two assignments.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    pub place: Place,
    pub operator: Option<Operator>,
    pub value: Expr,
}

/// A loop of either dialect. A CameLIGO body is one [`StatementKind::Unit`].
#[derive(Clone, Debug, PartialEq)]
pub struct Loop {
    pub header: LoopHeader,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum LoopHeader {
    /// `while`, and JsLIGO's `for (init; condition; steps)`, whose `init` goes in a [`StatementKind::Scope`] around it.
    While { condition: Option<Expr>, steps: Vec<Expr> },
    /// JsLIGO's `do … while`, whose body runs before the first test.
    DoWhile(Expr),
    /// `for i = from upto to`, both ends included.
    Range { variable: Ident, from: Expr, to: Expr, downward: bool },
    /// `for x in c` and `for (const x of c)`; mutable with `let`.
    Each { pattern: Pattern, mutable: bool, collection: Expr },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    Declaration(Box<Declaration>),
    /// CameLIGO's `e;`, which must be unit.
    Unit(Expr),
    /// JsLIGO's `e;`, of any type.
    Discard(Expr),
    /// `{ … }`
    Scope(Vec<Statement>),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// Cases fall through to the next. A `default` is last and has no value.
    Switch(Expr, Vec<SwitchCase>),
    Return(Option<Expr>),
    Break,
    Continue,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SwitchCase {
    pub value: Option<Expr>,
    pub body: Vec<Statement>,
    pub span: Span,
}

/// `[%language code arguments]` and JsLIGO's ``language `code` ``.
#[derive(Clone, Debug, PartialEq)]
pub struct Insertion {
    pub kind: InsertionKind,
    pub code: Inserted,
    /// The `t` of `[%michelson ({| … |} a b : t)]` and `[%Michelson ({| … |} : t)]`. An annotation outside the
    /// insertion, JsLIGO's `as t` among them, is an [`ExprKind::Annotated`] around it.
    pub annotation: Option<Type>,
    /// The `a b` of `[%michelson ({| … |} a b : t)]` and of `[%external ("NAME", a, b)]`.
    pub arguments: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InsertionKind {
    /// `Michelson` and `michelson_of_file`: the body of a function, or code that pushes a value.
    Michelson,
    /// `of_file`: the file's text, unless an annotation other than `string` makes it [`InsertionKind::Michelson`].
    OfFile,
    /// `michelson`: code run on its arguments.
    AppliedMichelson,
    /// `create_contract_of_file`.
    CreateContract,
    /// `external` and `External`: a primitive, by name.
    External,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Inserted {
    /// The text, and the span of that text without its delimiters.
    Text(String, Span),
    /// An index into [`crate::File::insertions`].
    File(usize),
}

/// Chains of operators are as deep as they are long, so dropping one must not rely on the stack.
impl Drop for Expr {
    fn drop(&mut self) {
        if matches!(self.kind, ExprKind::Binary(..) | ExprKind::Call(_) | ExprKind::Select(..) | ExprKind::If(..)) {
            let kind = std::mem::replace(&mut self.kind, ExprKind::Error);
            source::recurse(|| drop(kind));
        }
    }
}

impl Expr {
    pub fn into_kind(mut self) -> ExprKind {
        std::mem::replace(&mut self.kind, ExprKind::Error)
    }
}
