//! Counting loops as `while`, and assignments to a part as assignments to the whole.

use super::{BOOL, Desugar, INT, UNIT, assign, binary, block, boolean, effect, unit};
use crate::tree::{Binding, Expr, ExprKind, Pattern, PatternKind, VarId};
use crate::types::Label;
use ast::{Literal, Operator};
use source::Span;

fn repeat(condition: Expr, body: Expr, span: Span) -> Expr {
    Expr { kind: ExprKind::While(Box::new(condition), Box::new(body)), ty: UNIT, span }
}

impl Desugar<'_> {
    /// `for (; condition; steps) body` is `while condition do body; steps done`.
    pub fn while_loop(&mut self, condition: Expr, body: Expr, steps: Vec<Expr>, span: Span) -> Expr {
        let statements = [body].into_iter().chain(steps).map(effect).collect();
        repeat(condition, block(statements, unit(span), span), span)
    }

    /// `do body while (condition)` is `let mut again = true in while again do body; again := condition done`.
    pub fn do_while(&mut self, body: Expr, condition: Expr, span: Span) -> Expr {
        let (again, start) = self.mutable("again", boolean(true, span));
        let body = block(vec![effect(body)], assign(again, condition, span), span);
        block(vec![start], repeat(self.read(again, span), body, span), span)
    }

    /// `for i = from upto to do body done` is
    /// `let mut counter = from in let limit = to in while counter <= limit do let i = counter in body; counter += 1 done`.
    pub fn range(&mut self, variable: VarId, [from, to]: [Expr; 2], is_downward: bool, body: Expr, span: Span) -> Expr {
        let (counter, start) = self.mutable("counter", from);
        let (limit, end) = self.temporary("limit", to);
        let at = self.program[variable].span;
        let pattern = Pattern { kind: PatternKind::Variable(variable), ty: INT, span: at };
        let copy = Binding { pattern, value: self.read(counter, at), itself: None };
        let (comparison, step) = if is_downward { (Operator::GreaterOrEqual, -1) } else { (Operator::LessOrEqual, 1) };
        let condition = binary(comparison, self.read(counter, span), self.read(limit, span), BOOL, span);
        let step = Expr { kind: ExprKind::Literal(Literal::Int(step.into())), ty: INT, span };
        let advance = assign(counter, binary(Operator::Add, self.read(counter, span), step, INT, span), span);
        block(vec![start, end], repeat(condition, block(vec![copy, effect(body)], advance, span), span), span)
    }

    /// `x.a = value` is `x := let part = value in { x with a = part }`. The value comes first, since it may assign to `x`.
    pub fn assign_part(&mut self, whole: Expr, variable: VarId, path: Vec<Label>, value: Expr, span: Span) -> Expr {
        if path.is_empty() {
            return assign(variable, value, span);
        }
        let (part, binding) = self.temporary("part", value);
        let changes = vec![(path, self.read(part, span))];
        let updated = Expr { ty: whole.ty, kind: ExprKind::Update(Box::new(whole), changes), span };
        assign(variable, block(vec![binding], updated, span), span)
    }

    /// `++x` is `change; x`, and `x++` is `let old = x in change; old`.
    pub fn step(&mut self, place: Expr, change: Expr, is_prefix: bool, span: Span) -> Expr {
        if is_prefix {
            return block(vec![effect(change)], place, span);
        }
        let (old, binding) = self.temporary("old", place);
        block(vec![binding, effect(change)], self.read(old, span), span)
    }
}
