//! Operators, by the types of their operands.

use crate::Lowering;
use ast::{Operator, UnaryOperator};
use ir::{ExprId, ExprKind, Prim, Ty, TypeKind};
use source::Span;
use typer::tree::Expr;

impl<'p> Lowering<'p> {
    pub(crate) fn unary(&mut self, operator: UnaryOperator, operand: &'p Expr, ty: Ty, span: Span) -> ExprId {
        let operand = self.expr(operand);
        self.prim(if operator == UnaryOperator::Negate { Prim::Neg } else { Prim::Not }, vec![operand], ty, span)
    }

    pub(crate) fn binary(&mut self, operator: Operator, left: &'p Expr, right: &'p Expr, ty: Ty, span: Span) -> ExprId {
        let (left, mut right) = (self.expr(left), self.expr(right));
        let prim = match operator {
            Operator::AddOrConcat if ty == Ty::STRING => Prim::Concat,
            Operator::Add | Operator::AddOrConcat => Prim::Add,
            Operator::Subtract => match self.type_of(left) {
                Ty::MUTEZ if ty == Ty::MUTEZ => return self.subtract_or_trap(left, right, span),
                Ty::MUTEZ => Prim::SubMutez,
                Ty::BLS12_381_G1 | Ty::BLS12_381_G2 | Ty::BLS12_381_FR => {
                    right = self.prim(Prim::Neg, vec![right], ty, span);
                    Prim::Add
                }
                _ => Prim::Sub,
            },
            Operator::Multiply => Prim::Mul,
            Operator::Divide => return self.divide(left, right, 0, "DIV by 0", span),
            Operator::Modulo => return self.divide(left, right, 1, "MOD by 0", span),
            Operator::Concat => Prim::Concat,
            // LIGO's `&&` and `||` evaluate both sides.
            Operator::And | Operator::BitAnd => Prim::And,
            Operator::Or | Operator::BitOr => Prim::Or,
            Operator::Xor => Prim::Xor,
            Operator::ShiftLeft => Prim::Lsl,
            Operator::ShiftRight => Prim::Lsr,
            Operator::Equal => return self.compare(Prim::Eq, left, right, span),
            Operator::NotEqual => return self.compare(Prim::Neq, left, right, span),
            Operator::Less => return self.compare(Prim::Lt, left, right, span),
            Operator::LessOrEqual => return self.compare(Prim::Le, left, right, span),
            Operator::Greater => return self.compare(Prim::Gt, left, right, span),
            Operator::GreaterOrEqual => return self.compare(Prim::Ge, left, right, span),
        };
        self.prim(prim, vec![left, right], ty, span)
    }

    pub(crate) fn compare(&mut self, test: Prim, left: ExprId, right: ExprId, span: Span) -> ExprId {
        let order = self.prim(Prim::Compare, vec![left, right], Ty::INT, span);
        self.prim(test, vec![order], Ty::BOOL, span)
    }

    /// The `SUB` on mutez that the protocol has dropped. It stopped a call with no failure value, as only an overflow
    /// still does.
    fn subtract_or_trap(&mut self, left: ExprId, right: ExprId, span: Span) -> ExprId {
        let optional = self.program.types.intern(TypeKind::Option(Ty::MUTEZ));
        let option = self.prim(Prim::SubMutez, vec![left, right], optional, span);
        let most = self.constant(ir::Literal::Int(i64::MAX.into()), Ty::MUTEZ, span);
        let overflow = self.prim(Prim::Add, vec![most, most], Ty::MUTEZ, span);
        let none = self.prim(Prim::Failwith, vec![overflow], Ty::MUTEZ, span);
        let payload = self.program.var(None, Ty::MUTEZ, span);
        let some = self.program.read(payload, span);
        self.program.add(ExprKind::MatchOption { option, none, payload, some }, Ty::MUTEZ, span)
    }

    /// One part of the pair of quotient and remainder.
    fn divide(&mut self, left: ExprId, right: ExprId, part: u32, failure: &str, span: Span) -> ExprId {
        let parts = match (self.type_of(left), self.type_of(right)) {
            (Ty::NAT, Ty::NAT) => [Ty::NAT, Ty::NAT],
            (Ty::MUTEZ, Ty::MUTEZ) => [Ty::NAT, Ty::MUTEZ],
            (Ty::MUTEZ, _) => [Ty::MUTEZ, Ty::MUTEZ],
            _ => [Ty::INT, Ty::NAT],
        };
        let (pair, ty) = (self.program.types.tuple(&parts), parts[part as usize]);
        let optional = self.program.types.intern(TypeKind::Option(pair));
        let (option, payload) =
            (self.prim(Prim::Ediv, vec![left, right], optional, span), self.program.var(None, pair, span));
        let (none, both) = (self.failure(failure, ty, span), self.program.read(payload, span));
        let some = self.field(both, part, span);
        self.program.add(ExprKind::MatchOption { option, none, payload, some }, ty, span)
    }
}
