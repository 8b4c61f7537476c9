use crate::{Attribute, Ident, Literal, Path};
use source::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    /// `int`, `M.t`, `(k, v) map`, `map<K, V>`; also a JsLIGO type parameter, and `_`.
    Named(Path, Vec<Type>),
    /// `'a`, with its quote.
    Variable(Ident),
    /// `a -> b`. JsLIGO's `(x: a, y: b) => c` has two parameters, and `() => c` has one of type `unit`.
    Function(Vec<Type>, Box<Type>),
    /// One or more components; JsLIGO's `[]` is `unit`. The attributes are those of `[@layout tree] (a * b * c)`.
    Tuple(Vec<Type>, Vec<Attribute>),
    /// A punned field `{ t }` has the type `t`.
    Record(Row),
    /// A constructor with no argument has `None`; JsLIGO's `["C", a, b]` has a tuple.
    Variant(Row),
    /// `a | b`, discriminated or not, with the attributes written before it.
    Union(Vec<Type>, Vec<Attribute>),
    /// A singleton type, or the static argument of `sapling_state`, `michelson_pair` and `michelson_or`.
    Literal(Literal),
    /// `'a 'b. t`, or `<A, B>(x: A) => B`.
    Forall(Vec<Ident>, Box<Type>),
    /// The path names a module.
    ParameterOf(Path),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// In the order written.
    pub fields: Vec<Field>,
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub name: Ident,
    pub ty: Option<Type>,
    pub attributes: Vec<Attribute>,
}
