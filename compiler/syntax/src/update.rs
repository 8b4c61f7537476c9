//! Record updates, in which a field may have an operator such as `+=`.

use ast::{Expr, ExprKind, Ident, Operator, Selector, Statement, StatementKind};
use source::Span;

pub struct FieldChange<'t> {
    pub path: Vec<Selector>,
    /// `+=`, `-=`, `*=`, `/=` or `|=`, if the new value is made from the old one.
    pub sign: Option<&'t str>,
    pub value: Expr,
    pub span: Span,
}

impl FieldChange<'_> {
    /// Whether it starts from what one of these changes gave.
    pub fn builds_on(&self, earlier: &[FieldChange<'_>]) -> bool {
        self.sign.is_some() && earlier.iter().any(|other| overlaps(&other.path, &self.path))
    }
}

/// `f += 1` reads the field as the updates before it have left it. Where that matters, those updates are made first
/// and their result is named: `{ r with f += 1; f *= 2 }` is `let r2 = { r with f = r.f + 1 } in { r2 with f = r2.f * 2 }`.
pub fn update(mut base: Expr, changes: Vec<FieldChange<'_>>, mut spare_name: impl FnMut() -> Ident) -> ExprKind {
    let (mut statements, mut updates) = (Vec::new(), Vec::<(Vec<Selector>, Expr)>::new());
    for FieldChange { path, sign, mut value, span } in changes {
        if let Some(sign) = sign {
            if updates.iter().any(|(earlier, _)| overlaps(earlier, &path)) {
                base = Expr { span: base.span, kind: ExprKind::Update(Box::new(base), std::mem::take(&mut updates)) };
            }
            if !is_place(&base) {
                base = named(base, spare_name(), &mut statements);
            }
            let select = |from: Expr, &part: &Selector| Expr { kind: ExprKind::Select(Box::new(from), part), span };
            value = Expr { kind: changed(path.iter().fold(base.clone(), select), sign, value), span };
        }
        updates.push((path, value));
    }
    let (span, kind) = (base.span, ExprKind::Update(Box::new(base), updates));
    if statements.is_empty() { kind } else { ExprKind::Block(statements, Box::new(Expr { kind, span })) }
}

fn changed(old: Expr, sign: &str, value: Expr) -> ExprKind {
    let operator = match sign {
        "+=" => Operator::Add,
        "-=" => Operator::Subtract,
        "*=" => Operator::Multiply,
        "/=" => Operator::Divide,
        _ => return ExprKind::Call(Box::new(ast::Call { function: value, arguments: vec![old], listed: false })),
    };
    ExprKind::Binary(operator, Box::new(old), Box::new(value))
}

fn is_place(mut expr: &Expr) -> bool {
    while let ExprKind::Select(inner, _) = &expr.kind {
        expr = inner;
    }
    matches!(expr.kind, ExprKind::Variable(_))
}

/// Whether one path leads to a part of what the other leads to.
fn overlaps(first: &[Selector], second: &[Selector]) -> bool {
    first.iter().zip(second).all(|pair| match pair {
        (Selector::Field(first), Selector::Field(second)) => first.name == second.name,
        (Selector::Index(first, _), Selector::Index(second, _)) => first == second,
        _ => false,
    })
}

fn named(value: Expr, name: Ident, statements: &mut Vec<Statement>) -> Expr {
    let span = value.span;
    statements
        .push(Statement { kind: StatementKind::Declaration(Box::new(ast::Declaration::value(name, value))), span });
    Expr { kind: ExprKind::Variable(name.into()), span }
}
