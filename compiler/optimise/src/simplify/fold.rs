//! Primitives whose result is a constant, an operand, or that of a shorter primitive.

use super::{Origin, Simplifier};
use crate::types::TypeRef;
use crate::value::{Def, Val};
use ir::{Effect, Prim};
use micheline::{Kind, Node};
use michelson::limits::MAX_NAT_SHIFT;
use num_traits::One;
use source::Span;

/// Operands with more bytes are left for the contract to work on, so that folding stays linear.
const MAX_OPERAND: usize = 1_000;
/// The bytes by which a result may exceed its operands.
const MAX_GROWTH: usize = 16;

/// The test on `b` and `a` that says what `test` says on `a` and `b`.
pub fn mirrored(test: Prim) -> Option<Prim> {
    Some(match test {
        Prim::Eq | Prim::Neq => test,
        Prim::Lt => Prim::Gt,
        Prim::Gt => Prim::Lt,
        Prim::Le => Prim::Ge,
        Prim::Ge => Prim::Le,
        _ => return None,
    })
}

pub(crate) fn opposite(test: Prim) -> Option<Prim> {
    let pairs = [(Prim::Eq, Prim::Neq), (Prim::Lt, Prim::Ge), (Prim::Gt, Prim::Le)];
    pairs.into_iter().find_map(|(a, b)| (test == a).then_some(b).or((test == b).then_some(a)))
}

impl Simplifier<'_> {
    /// A simpler value for the result of a primitive, if there is one:
    ///
    /// | Before | After |
    /// | --- | --- |
    /// | `2 + 3` | `5` |
    /// | `not (a < b)` | `a >= b` |
    /// | `c && true`, `x + 0`, `x * 1`, `s ^ ""` | `c`, `x`, `x`, `s` |
    /// | `abs (int n)`, `is_nat (int n)` | `n`, `Some n` |
    /// | `Map.mem k Map.empty` | `false` |
    pub(super) fn fold(&mut self, prim: Prim, args: &[Val], ty: TypeRef, span: Span) -> Option<Val> {
        if let Some(constant) = self.evaluate(prim, args, ty) {
            return Some(constant);
        }
        match (prim, args) {
            (Prim::Eq | Prim::Neq | Prim::Lt | Prim::Gt | Prim::Le | Prim::Ge, &[order]) => {
                self.comparison(prim, order, span)
            }
            (Prim::Not, &[operand]) if ty == TypeRef::BOOL => match self.origin(operand)? {
                Origin(Prim::Not, [inner, _]) => Some(inner),
                Origin(test, [order, _]) => Some(self.emit(opposite(test)?, &[order], ty, span)),
            },
            (Prim::And | Prim::Or, &[a, b]) if ty == TypeRef::BOOL => {
                let (constant, other) = if self.graph.is_constant(a) { (a, b) } else { (b, a) };
                let Def::Bool(value) = self.graph.def(constant) else { return (a == b).then_some(a) };
                Some(if value == (prim == Prim::And) { other } else { constant })
            }
            (Prim::Ediv, &[a, b]) if self.shift_for(a, b).is_some() => self.shifted(a, b, span),
            (Prim::Add | Prim::Sub | Prim::Mul | Prim::Ediv, &[a, b]) => self.arithmetic(prim, [a, b], ty, span),
            (Prim::Abs, &[operand]) => self.as_nat(operand),
            (Prim::IsNat, &[operand]) => self.as_nat(operand).map(|nat| self.graph.some(nat)),
            (Prim::Neg, &[operand]) => self.as_nat(operand).map(|nat| self.emit(prim, &[nat], ty, span)),
            (Prim::Concat, &[a, b]) => self.is_nothing(a).then_some(b).or(self.is_nothing(b).then_some(a)),
            (Prim::Mem, &[_, set]) if self.graph.def(set) == Def::Empty => Some(self.graph.bool(false)),
            (Prim::Get, &[_, map]) if self.graph.def(map) == Def::Empty => Some(self.graph.float(ty, Def::None)),
            _ => None,
        }
    }

    /// Runs a primitive on constant operands, unless it fails or its result is much longer than they are.
    fn evaluate(&mut self, prim: Prim, args: &[Val], ty: TypeRef) -> Option<Val> {
        let sizes = args.iter().map(|&arg| self.graph.data_size(arg));
        let is_closed = matches!(prim.effect(), Effect::Pure | Effect::Fails) && !args.is_empty();
        if !is_closed || !sizes.clone().all(|size| (1..=MAX_OPERAND).contains(&size)) {
            return None;
        }
        let before: usize = args.iter().map(|&arg| crate::cost::constant(self.graph, arg)).sum();
        let values = args.iter().map(|&arg| self.graph.known_value(arg)).collect::<Option<Vec<_>>>()?;
        let value = crate::constant::evaluate(prim, values)?;
        let result = self.graph.constant(&value, ty)?;
        let is_branched_on = matches!(self.graph.def(result), Def::Some(_) | Def::None);
        let allowance = MAX_GROWTH + if is_branched_on { self.graph.ty(result).size() } else { 0 };
        (crate::cost::constant(self.graph, result) <= before + allowance).then_some(result)
    }

    /// A test on the result of `COMPARE`. `EQ` and its like compare an int with zero by themselves:
    ///
    /// | Before | After |
    /// | --- | --- |
    /// | `EQ (COMPARE i, 0)` | `EQ i` |
    /// | `LT (COMPARE n, 1n)` | `LE (INT n)` |
    /// | `EQ (COMPARE s, "")` | `EQ (INT (SIZE s))` |
    /// | `EQ (COMPARE b, True)` | `b` |
    fn comparison(&mut self, mut test: Prim, order: Val, span: Span) -> Option<Val> {
        let Origin(Prim::Compare, [mut a, mut b]) = self.origin(order)? else { return None };
        if a == b {
            return Some(self.graph.bool(matches!(test, Prim::Eq | Prim::Le | Prim::Ge)));
        }
        if self.graph.is_constant(a) {
            (a, b, test) = (b, a, mirrored(test)?);
        }
        let ty = self.graph.type_ref(a);
        if let (Def::Bool(value), Prim::Eq | Prim::Neq) = (self.graph.def(b), test) {
            return Some(if value == (test == Prim::Eq) { a } else { self.emit(Prim::Not, &[a], ty, span) });
        }
        // `a < 1` is `a <= 0`.
        match (self.graph.as_int(b).is_some_and(One::is_one), test) {
            (true, Prim::Lt) => test = Prim::Le,
            (true, Prim::Ge) => test = Prim::Gt,
            _ if self.is_nothing(b) => {}
            _ => return None,
        }
        let sign = match self.graph.types[ty].prim() {
            micheline::Prim::TInt => a,
            micheline::Prim::TNat if matches!(test, Prim::Lt | Prim::Ge) => {
                return Some(self.graph.bool(test == Prim::Ge));
            }
            micheline::Prim::TNat => self.emit(Prim::Int, &[a], TypeRef::INT, span),
            micheline::Prim::TString | micheline::Prim::TBytes => {
                let size = self.emit(Prim::Size, &[a], TypeRef::NAT, span);
                self.emit(Prim::Int, &[size], TypeRef::INT, span)
            }
            _ => return None,
        };
        Some(self.emit(test, &[sign], TypeRef::BOOL, span))
    }

    /// `x + 0`, `x - 0` and `x * 1` become `x`, and `int n + i` becomes `n + i`.
    fn arithmetic(&mut self, prim: Prim, args: [Val; 2], ty: TypeRef, span: Span) -> Option<Val> {
        for (side, (this, other)) in [(args[0], args[1]), (args[1], args[0])].into_iter().enumerate() {
            let is_neutral = match prim {
                Prim::Add => self.is_nothing(other),
                Prim::Sub => side == 0 && self.is_nothing(other),
                Prim::Mul => self.graph.as_int(other).is_some_and(One::is_one),
                _ => false,
            };
            if is_neutral && self.graph.as_int(other).is_some() && self.graph.type_ref(this) == ty {
                return Some(this);
            }
            // These take a nat wherever they take an int, and give the same if the other operand keeps the type.
            let other_type = self.graph.type_ref(other);
            if (other_type == TypeRef::INT || (other_type == TypeRef::NAT && prim == Prim::Sub))
                && let Some(nat) = self.as_nat(this)
            {
                return Some(self.emit(prim, &if side == 0 { [nat, other] } else { [other, nat] }, ty, span));
            }
        }
        None
    }

    /// The shift that divides one nat by another, if that is a power of two.
    fn shift_for(&self, dividend: Val, divisor: Val) -> Option<u64> {
        let are_nats = [dividend, divisor].iter().all(|&val| self.graph.type_ref(val) == TypeRef::NAT);
        if !are_nats {
            return None;
        }
        let divisor = self.graph.as_int(divisor)?;
        divisor.trailing_zeros().filter(|&zeros| zeros + 1 == divisor.bits() && zeros <= MAX_NAT_SHIFT as u64)
    }

    /// `ediv n 8n` becomes `Some (n lsr 3n, n land 7n)`.
    fn shifted(&mut self, dividend: Val, divisor: Val, span: Span) -> Option<Val> {
        let (shift, mask) = (self.shift_for(dividend, divisor)?, self.graph.as_int(divisor)? - 1);
        let [shift, mask] = [Node::int(shift), Node::int(mask)].map(|data| self.graph.atom(TypeRef::NAT, data));
        let quotient = self.emit(Prim::Lsr, &[dividend, shift], TypeRef::NAT, span);
        let remainder = self.emit(Prim::And, &[dividend, mask], TypeRef::NAT, span);
        let both = self.graph.pair(quotient, remainder);
        Some(self.graph.some(both))
    }

    /// The nat that an int was made from.
    fn as_nat(&mut self, int: Val) -> Option<Val> {
        let Origin(Prim::Int, [operand, _]) = self.origin(int)? else { return None };
        (self.graph.type_ref(operand) == TypeRef::NAT).then_some(operand)
    }

    /// Whether a value is zero, the empty string or no bytes.
    fn is_nothing(&self, val: Val) -> bool {
        self.graph.as_atom(val).is_some_and(|data| match &data.kind {
            Kind::Int(value) => value.bits() == 0,
            Kind::String(text) => text.is_empty(),
            Kind::Bytes(bytes) => bytes.is_empty(),
            _ => false,
        })
    }
}
