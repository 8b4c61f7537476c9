//! Numbers, as sums of multiples of products. Products of sums are not multiplied out.

use super::{Args, FALSE, Op, Range, TRUE, Term, Terms, ZERO};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Euclid, One, Signed, ToPrimitive, Zero};
use std::collections::BTreeMap;

/// Repeated squaring would otherwise make a product, or a constant, of exponential size.
const MAX_FACTORS: usize = 16;
const MAX_FOLDED_BITS: u64 = 1 << 16;
/// Each step of a long computation would otherwise copy all the terms of the steps before it.
const MAX_SUMMANDS: usize = 64;

/// A constant and multiples of terms, none of them zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Linear {
    pub multiples: BTreeMap<Term, BigInt>,
    pub constant: BigInt,
}

impl Linear {
    pub fn add(&mut self, other: &Linear, factor: &BigInt) {
        self.constant += &other.constant * factor;
        for (&term, coefficient) in &other.multiples {
            let sum = self.multiples.entry(term).or_default();
            *sum += coefficient * factor;
            if sum.is_zero() {
                self.multiples.remove(&term);
            }
        }
    }

    pub fn scaled(&self, factor: &BigInt) -> Linear {
        let mut scaled = Linear::default();
        scaled.add(self, factor);
        scaled
    }

    /// The sum that is at most zero exactly when this one is not.
    pub fn opposite(&self) -> Linear {
        let mut opposite = self.scaled(&BigInt::from(-1));
        opposite.constant += 1;
        opposite
    }

    /// The sum with the least coefficients that is at most zero exactly when this one is.
    pub fn tightened(mut self) -> Linear {
        let divisor = self.common_divisor();
        if divisor > BigInt::one() {
            self.multiples.values_mut().for_each(|coefficient| *coefficient /= &divisor);
            self.constant = Integer::div_ceil(&self.constant, &divisor);
        }
        self
    }

    fn common_divisor(&self) -> BigInt {
        let mut divisor = BigInt::ZERO;
        for coefficient in self.multiples.values() {
            divisor = divisor.gcd(coefficient);
            if divisor.is_one() {
                break;
            }
        }
        divisor
    }

    fn starts_negative(&self) -> bool {
        self.multiples.values().next().is_some_and(BigInt::is_negative)
    }

    fn into_parts(self) -> (Box<[BigInt]>, Args) {
        let args = self.multiples.keys().copied().collect();
        (self.multiples.into_values().chain([self.constant]).collect(), args)
    }
}

impl Terms {
    pub fn int(&mut self, value: impl Into<BigInt>) -> Term {
        self.raw(Op::Int(value.into()), &[], None)
    }

    pub fn as_int(&self, term: Term) -> Option<&BigInt> {
        if let Op::Int(value) = self.op(term) { Some(value) } else { None }
    }

    /// A number, or the left side of an [`Op::AtMostZero`], as a sum.
    pub fn linear(&self, term: Term) -> Linear {
        let node = self.node(term);
        match &node.op {
            Op::Int(value) => Linear { multiples: BTreeMap::new(), constant: value.clone() },
            Op::Linear(values) | Op::AtMostZero(values) => Linear {
                multiples: node.args.iter().copied().zip(values.iter().cloned()).collect(),
                constant: values[node.args.len()].clone(),
            },
            _ => Linear { multiples: [(term, BigInt::one())].into(), constant: BigInt::ZERO },
        }
    }

    pub(super) fn combination(&self, coefficients: &[BigInt], args: &[Term]) -> Linear {
        let mut sum = Linear { multiples: BTreeMap::new(), constant: coefficients[args.len()].clone() };
        for (&arg, coefficient) in args.iter().zip(coefficients) {
            sum.add(&self.linear(arg), coefficient);
        }
        sum
    }

    pub fn difference(&self, a: Term, b: Term) -> Linear {
        let mut difference = self.linear(a);
        difference.add(&self.linear(b), &BigInt::from(-1));
        difference
    }

    pub fn sum(&mut self, sum: Linear) -> Term {
        let (coefficients, args) = sum.into_parts();
        match &coefficients[..] {
            [constant] => self.int(constant.clone()),
            [factor, constant] if factor.is_one() && constant.is_zero() => args[0],
            _ => self.raw(Op::Linear(coefficients), &args, None),
        }
    }

    pub fn add(&mut self, a: Term, b: Term) -> Term {
        let mut sum = self.linear(a);
        sum.add(&self.linear(b), &BigInt::one());
        self.sum(sum)
    }

    pub fn plus(&mut self, term: Term, constant: i32) -> Term {
        let constant = self.int(constant);
        self.add(term, constant)
    }

    pub fn sub(&mut self, a: Term, b: Term) -> Term {
        self.sum(self.difference(a, b))
    }

    /// A number that later sums take in as one term, if it is a long sum itself. It is written as a product with 1,
    /// since products are not multiplied out.
    pub fn bundled(&mut self, number: Term) -> Term {
        let node = self.node(number);
        if !matches!(node.op, Op::Linear(_)) || node.args.len() <= MAX_SUMMANDS {
            return number;
        }
        let one = self.int(1);
        self.raw(Op::Mul, &[one.min(number), one.max(number)], None)
    }

    pub fn mul(&mut self, a: Term, b: Term) -> Term {
        let (mut factors, mut scale) = (Args::new(), BigInt::one());
        for operand in [a, b] {
            let (content, primitive) = self.without_content(operand);
            if content.bits() > MAX_FOLDED_BITS {
                return self.raw(Op::Mul, &[a.min(b), a.max(b)], None);
            }
            scale *= content;
            match primitive.map(|primitive| self.node(primitive)) {
                Some(node) if node.op == Op::Mul && node.args.len() < MAX_FACTORS => factors.extend(node.args.clone()),
                _ => factors.extend(primitive),
            }
        }
        factors.sort_unstable();
        let product = match factors[..] {
            [] => return self.int(scale),
            [only] => only,
            _ => self.raw(Op::Mul, &factors, None),
        };
        self.sum(self.linear(product).scaled(&scale))
    }

    /// A number as a constant times a sum that has no common divisor and starts with a positive coefficient.
    fn without_content(&mut self, term: Term) -> (BigInt, Option<Term>) {
        let mut sum = self.linear(term);
        if sum.multiples.is_empty() {
            return (sum.constant, None);
        }
        let divisor = sum.common_divisor().gcd(&sum.constant);
        let content = if sum.starts_negative() { -divisor } else { divisor };
        sum.multiples.values_mut().chain([&mut sum.constant]).for_each(|value| *value /= &content);
        (content, Some(self.sum(sum)))
    }

    pub fn div(&mut self, a: Term, b: Term) -> Term {
        match (self.as_int(a), self.as_int(b)) {
            _ if a == ZERO || b == ZERO => ZERO,
            (Some(a), Some(b)) => self.int(a.div_euclid(b)),
            (_, Some(divisor)) if divisor.magnitude().is_one() => self.mul(a, b),
            _ => self.raw(Op::Div, &[a, b], None),
        }
    }

    pub fn modulo(&mut self, a: Term, b: Term) -> Term {
        match (self.as_int(a), self.as_int(b)) {
            _ if a == ZERO || b == ZERO => ZERO,
            (Some(a), Some(b)) => self.int(a.rem_euclid(b)),
            (_, Some(divisor)) if divisor.magnitude().is_one() => ZERO,
            _ => self.raw(Op::Mod, &[a, b], None),
        }
    }

    pub fn abs(&mut self, term: Term) -> Term {
        let (is_negative, negated) = (self.less(term, ZERO), self.sub(ZERO, term));
        let magnitude = self.ite(is_negative, negated, term);
        self.never_negative(magnitude)
    }

    /// Notes what holds of a term whatever its variables are.
    pub(super) fn never_negative(&mut self, term: Term) -> Term {
        let least = &mut self.known[term.0 as usize].range.0;
        *least = (*least).max(Some(0));
        term
    }

    pub fn at_most(&mut self, a: Term, b: Term) -> Term {
        let ((least_a, most_a), (least_b, most_b)) = (self.range(a), self.range(b));
        if most_a.zip(least_b).is_some_and(|(a, b)| a <= b) {
            return TRUE;
        } else if least_a.zip(most_b).is_some_and(|(a, b)| a > b) {
            return FALSE;
        }
        self.at_most_zero(self.difference(a, b))
    }

    pub fn at_most_zero(&mut self, sum: Linear) -> Term {
        if sum.multiples.is_empty() {
            return Terms::bool(!sum.constant.is_positive());
        } else if sum.starts_negative() {
            let opposite = self.at_most_zero(sum.opposite());
            return self.not(opposite);
        }
        let (coefficients, args) = sum.tightened().into_parts();
        match self.range_of_sum(&coefficients, &args) {
            (_, Some(..=0)) => TRUE,
            (Some(1..), _) => FALSE,
            _ => self.raw(Op::AtMostZero(coefficients), &args, None),
        }
    }

    pub fn compare(&mut self, a: Term, b: Term) -> Term {
        match (self.less(a, b), self.eq(a, b)) {
            (TRUE, _) => self.int(-1),
            (_, TRUE) => ZERO,
            (FALSE, FALSE) => self.int(1),
            _ => self.raw(Op::Compare, &[a, b], None),
        }
    }

    pub(super) fn range_of(&self, op: &Op, args: &[Term]) -> Range {
        let is_natural = |&arg: &Term| self.range(arg).0 >= Some(0);
        match op {
            Op::Linear(coefficients) => self.range_of_sum(coefficients, args),
            Op::Compare => (Some(-1), Some(1)),
            Op::Ite => {
                let (a, b) = (self.range(args[1]), self.range(args[2]));
                (a.0.min(b.0), a.1.zip(b.1).map(|(a, b)| a.max(b)))
            }
            Op::Mul if args.iter().all(is_natural) => {
                let product = |end: fn(Range) -> Option<i128>| {
                    args.iter().try_fold(1i128, |product, &arg| product.checked_mul(end(self.range(arg))?))
                };
                (product(|range| range.0).or(Some(0)), product(|range| range.1))
            }
            Op::Div if args.iter().all(is_natural) => (Some(0), self.range(args[0]).1),
            Op::Mod if is_natural(&args[1]) => (Some(0), self.range(args[1]).1.map(|most| (most - 1).max(0))),
            Op::Mod => (Some(0), None),
            _ => (None, None),
        }
    }

    fn range_of_sum(&self, coefficients: &[BigInt], args: &[Term]) -> Range {
        let end = |is_upper: bool| {
            let mut total = coefficients[args.len()].to_i128()?;
            for (&arg, coefficient) in args.iter().zip(coefficients) {
                let (least, most) = self.range(arg);
                let bound = if coefficient.is_positive() == is_upper { most? } else { least? };
                if bound != 0 {
                    total = total.checked_add(bound.checked_mul(coefficient.to_i128()?)?)?;
                }
            }
            Some(total)
        };
        (end(false), end(true))
    }
}
