//! `return`, `break` and `continue`, as exits from labelled blocks.

use super::{UNIT, effect, unit};
use crate::tree::{ExitId, Expr, ExprKind};
use crate::types::TypeId;
use source::Span;

/// A typed statement, of type unit.
pub(crate) struct Flow {
    pub expr: Expr,
    /// The statement after it can never run.
    pub diverges: bool,
}

impl Flow {
    pub fn continuing(expr: Expr) -> Flow {
        Flow { expr, diverges: false }
    }
}

/// How many jumps go to each label. A label with none leaves no block in the tree.
#[derive(Clone, Default)]
pub(crate) struct Exits {
    uses: Vec<u32>,
}

impl Exits {
    pub fn new_label(&mut self) -> ExitId {
        self.uses.push(0);
        ExitId(self.uses.len() as u32 - 1)
    }

    pub fn is_used(&self, exit: ExitId) -> bool {
        self.uses[exit.0 as usize] > 0
    }

    pub fn labelled(&self, exit: ExitId, body: Expr, ty: TypeId) -> Expr {
        if self.is_used(exit) {
            Expr { span: body.span, kind: ExprKind::Labelled(exit, Box::new(body)), ty }
        } else {
            body
        }
    }

    /// Turns a body that always ends in a jump into an expression of type `ty`. A jump to `exit` that comes last becomes
    /// its value: `if c then exit 1 else exit 2` is `if c then 1 else 2`.
    pub fn value_at_exit(&mut self, statement: Expr, exit: ExitId, ty: TypeId) -> Expr {
        let (span, own_type) = (statement.span, statement.ty);
        let mut inner = |part: Expr| source::recurse(|| self.value_at_exit(part, exit, ty));
        let kind = match statement.into_kind() {
            ExprKind::Block(bindings, tail) => ExprKind::Block(bindings, Box::new(inner(*tail))),
            ExprKind::If(condition, yes, no) => ExprKind::If(condition, Box::new(inner(*yes)), Box::new(inner(*no))),
            ExprKind::Match(subject, arms) => {
                ExprKind::Match(subject, arms.into_iter().map(|(pattern, arm)| (pattern, inner(arm))).collect())
            }
            ExprKind::Exit(target, value) if target == exit => {
                self.uses[exit.0 as usize] -= 1;
                return *value;
            }
            kind @ (ExprKind::Exit(..) | ExprKind::Unreachable) => kind,
            kind => ExprKind::Block(
                vec![effect(Expr { kind, ty: own_type, span })],
                Box::new(Expr { kind: ExprKind::Unreachable, ty, span }),
            ),
        };
        Expr { kind, ty, span }
    }

    /// Drops each jump to `exit` that is the last thing in `statement`, such as the `break` that ends a case.
    pub fn without_final_exits(&mut self, statement: Expr, exit: ExitId) -> Expr {
        let (span, ty) = (statement.span, statement.ty);
        let mut inner = |part: Expr| source::recurse(|| self.without_final_exits(part, exit));
        let kind = match statement.into_kind() {
            ExprKind::Block(bindings, tail) => ExprKind::Block(bindings, Box::new(inner(*tail))),
            ExprKind::If(condition, yes, no) => ExprKind::If(condition, Box::new(inner(*yes)), Box::new(inner(*no))),
            ExprKind::Match(subject, arms) => {
                ExprKind::Match(subject, arms.into_iter().map(|(pattern, arm)| (pattern, inner(arm))).collect())
            }
            ExprKind::Exit(target, _) if target == exit => {
                self.uses[exit.0 as usize] -= 1;
                return unit(span);
            }
            kind => kind,
        };
        Expr { kind, ty, span }
    }

    pub fn exit(&mut self, exit: ExitId, value: Expr, span: Span) -> Flow {
        self.uses[exit.0 as usize] += 1;
        Flow { expr: Expr { kind: ExprKind::Exit(exit, Box::new(value)), ty: UNIT, span }, diverges: true }
    }
}
