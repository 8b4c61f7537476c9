//! The old dialects had no `if` without `else`, so their sources have many branches that do nothing.

use crate::build::{is_unit, take};
use ast::{Arm, Expr, ExprKind, Literal, Operator, PatternKind, UnaryOperator};

/// Makes an `if` of a match on a boolean, and takes an empty branch out of an `if`.
pub fn tidy(expr: &mut Expr) {
    let truth =
        |arm: &Arm| if let PatternKind::Literal(Literal::Bool(truth)) = arm.pattern.kind { Some(truth) } else { None };
    if let ExprKind::Match(subject, arms) = &mut expr.kind
        && let [first, second] = &mut arms[..]
        && let (Some(is_first), Some(_)) = (truth(first), truth(second))
    {
        let test = if is_first { take(subject) } else { negated(take(subject)) };
        expr.kind =
            ExprKind::If(Box::new(test), Box::new(take(&mut first.body)), Some(Box::new(take(&mut second.body))));
    }
    let ExprKind::If(test, yes, no) = &mut expr.kind else { return };
    no.take_if(|no| is_unit(no));
    if let Some(other) = no.take_if(|_| is_unit(yes)) {
        (**test, *yes) = (negated(take(test)), other);
    }
}

fn negated(mut test: Expr) -> Expr {
    const OPPOSITES: [(Operator, Operator); 3] = [
        (Operator::Equal, Operator::NotEqual),
        (Operator::Less, Operator::GreaterOrEqual),
        (Operator::Greater, Operator::LessOrEqual),
    ];
    match &mut test.kind {
        ExprKind::Unary(UnaryOperator::LogicalNot, inner) => return take(inner),
        ExprKind::Binary(operator, ..) => {
            let mut both_ways = OPPOSITES.into_iter().flat_map(|(one, other)| [(one, other), (other, one)]);
            if let Some((_, opposite)) = both_ways.find(|(own, _)| own == operator) {
                *operator = opposite;
                return test;
            }
        }
        _ => {}
    }
    Expr { span: test.span, kind: ExprKind::Unary(UnaryOperator::LogicalNot, Box::new(test)) }
}
