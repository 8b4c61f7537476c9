//! Short ways to make nodes of the core tree, and to ask about them.

use ast::{
    Attribute, Declaration, Expr, ExprKind, Ident, Literal, Path, Pattern, PatternKind, Statement, StatementKind,
};
use source::Span;

pub fn ident(name: &str, span: Span) -> Ident {
    Ident { name: name.into(), span }
}

/// `name` may have modules before it, as in `Map.add`.
pub fn variable(name: &str, span: Span) -> Expr {
    let mut modules: Vec<Ident> = name.split('.').map(|part| ident(part, span)).collect();
    let last = modules.pop().unwrap_or(ident(name, span));
    Expr { kind: ExprKind::Variable(Path { modules, last }), span }
}

pub fn unit(span: Span) -> Expr {
    Expr { kind: ExprKind::Literal(Literal::Unit), span }
}

pub fn call(name: &str, arguments: Vec<Expr>, span: Span) -> ExprKind {
    ExprKind::Call(Box::new(ast::Call { function: variable(name, span), arguments, listed: false }))
}

pub fn attribute(name: &str, value: Option<&str>) -> Attribute {
    Attribute { name: name.into(), value: value.map(str::to_owned), span: Span::NONE }
}

pub fn local(name: Ident, value: Expr) -> Statement {
    Statement { span: value.span, kind: StatementKind::Declaration(Box::new(Declaration::value(name, value))) }
}

pub fn instruction(expr: Expr) -> Statement {
    Statement { span: expr.span, kind: StatementKind::Unit(expr) }
}

/// Leaves an error in the expression's place.
pub fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, Expr { kind: ExprKind::Error, span: expr.span })
}

pub fn is_unit(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Literal(Literal::Unit))
}

/// The name of a variable that has no module before it.
pub fn plain_name(expr: &Expr) -> Option<Ident> {
    match &expr.kind {
        ExprKind::Variable(path) if path.modules.is_empty() => Some(path.last),
        _ => None,
    }
}

/// Whether the expression is a variable or a part of one, and so can be read twice.
pub fn is_place(mut expr: &Expr) -> bool {
    while let ExprKind::Select(inner, _) = &expr.kind {
        expr = inner;
    }
    matches!(expr.kind, ExprKind::Variable(_))
}

/// The expression that reads a variable's part.
pub fn selected(from: Expr, selectors: &[ast::Selector]) -> Expr {
    let select =
        |from: Expr, &part: &ast::Selector| Expr { span: from.span, kind: ExprKind::Select(Box::new(from), part) };
    selectors.iter().fold(from, select)
}

/// A pattern without the annotation around it, and that annotation.
pub fn bare(pattern: &Pattern) -> (&Pattern, Option<&ast::Type>) {
    match &pattern.kind {
        PatternKind::Annotated(inner, ty) => (bare(inner).0, Some(ty)),
        _ => (pattern, None),
    }
}

pub fn bound_name(pattern: &Pattern) -> Option<Ident> {
    if let PatternKind::Variable(name) = bare(pattern).0.kind { Some(name) } else { None }
}
