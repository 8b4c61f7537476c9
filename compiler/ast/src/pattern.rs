use crate::{Ident, Literal, Path, Type};
use source::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PatternKind {
    /// CameLIGO's `_` and JsLIGO's `default`. JsLIGO's `_` is a variable, which may be repeated.
    Wildcard,
    Variable(Ident),
    /// `()`, and `true` and `false`, among others. CameLIGO's `True`, `False` and `Unit` are constructors.
    Literal(Literal),
    /// `C`, `C ()` and JsLIGO's `C()` (which has a unit pattern), `M.C p`; JsLIGO's `C(a, b)` has a tuple.
    Constructor(Path, Option<Box<Pattern>>),
    Tuple(Vec<Pattern>),
    /// `[a; b]`, `a :: b :: rest` or `[a, b, ...rest]`.
    List(Vec<Pattern>, Option<Box<Pattern>>),
    /// JsLIGO's `[a, b]` and `[]`: a tuple, a list or unit, by the type matched.
    Array(Vec<Pattern>),
    /// A punned field has a variable pattern.
    Record(Vec<(Ident, Pattern)>),
    Annotated(Box<Pattern>, Box<Type>),
}
