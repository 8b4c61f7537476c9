//! Short ways to build the typed tree.

use crate::tree::{Binding, Expr, ExprKind, Pattern, PatternKind, VarId};
use crate::types::{Builtin, TypeId};
use source::Span;

pub(crate) const UNIT: TypeId = Builtin::Unit.id();
pub(crate) const BOOL: TypeId = Builtin::Bool.id();
pub(crate) const INT: TypeId = Builtin::Int.id();

pub(crate) fn error(span: Span) -> Expr {
    Expr { kind: ExprKind::Error, ty: TypeId::ERROR, span }
}

pub(crate) fn unit(span: Span) -> Expr {
    Expr { kind: ExprKind::Literal(ast::Literal::Unit), ty: UNIT, span }
}

pub(crate) fn boolean(value: bool, span: Span) -> Expr {
    Expr { kind: ExprKind::Literal(ast::Literal::Bool(value)), ty: BOOL, span }
}

/// A binding that runs `value` and forgets the result.
pub(crate) fn effect(value: Expr) -> Binding {
    Binding { pattern: Pattern { kind: PatternKind::Wildcard, ty: value.ty, span: value.span }, value, itself: None }
}

pub(crate) fn block(bindings: Vec<Binding>, tail: Expr, span: Span) -> Expr {
    if bindings.is_empty() { tail } else { Expr { ty: tail.ty, kind: ExprKind::Block(bindings, Box::new(tail)), span } }
}

pub(crate) fn conditional(condition: Expr, yes: Expr, no: Expr, span: Span) -> Expr {
    Expr { ty: yes.ty, kind: ExprKind::If(Box::new(condition), Box::new(yes), Box::new(no)), span }
}

pub(crate) fn assign(variable: VarId, value: Expr, span: Span) -> Expr {
    Expr { kind: ExprKind::Assign(variable, Box::new(value)), ty: UNIT, span }
}

pub(crate) fn binary(operator: ast::Operator, left: Expr, right: Expr, ty: TypeId, span: Span) -> Expr {
    Expr { kind: ExprKind::Binary(operator, Box::new(left), Box::new(right)), ty, span }
}
