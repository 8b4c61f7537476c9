//! Random values of a type, for property-based tests.

use crate::network::derived_key;
use ir::eval::{construct, record};
use ir::{Base, Ty, TypeKind, Types};
use micheline::identity::{Account, ChainId};
use michelson::{BigMap, Map, Value};
use num_bigint::BigInt;
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use source::recurse;
use std::sync::Arc;

/// A seed must replay a failure in any later release, so the generator is a named algorithm with a fixed output.
pub(crate) struct Random {
    generator: SplitMix64,
    pub is_used: bool,
    /// The choices made since recording began.
    record: Option<Vec<u64>>,
    /// Choices to make again, in place of random ones. After the last, each is the least.
    replay: Option<std::vec::IntoIter<u64>>,
}

impl Random {
    pub fn new(seed: u64) -> Random {
        Random { generator: SplitMix64::seed_from_u64(seed), is_used: false, record: None, replay: None }
    }

    /// `None` for a type that has no values to draw, such as a function or a ticket.
    pub fn value(&mut self, types: &Types, ty: Ty, small: bool) -> Option<Value> {
        self.is_used = true;
        self.draw(types, ty, small, if small { 10 } else { 100 })
    }

    /// A small value of a type with no parts.
    pub fn small(&mut self, base: Base) -> Option<Value> {
        self.base(base, true, 4)
    }

    /// A number from 0 to `bound`. The two ends, where faults gather, come up often.
    pub fn up_to(&mut self, bound: &BigInt) -> BigInt {
        self.is_used = true;
        let end = self.replay.is_none().then(|| self.generator.next_u64() % 16);
        // One choice for each 32 bits, from the highest, so that smaller choices give a smaller number.
        let (mut number, mut is_at_bound) = (BigInt::ZERO, true);
        for digit in bound.iter_u32_digits().rev() {
            let most = u64::from(if is_at_bound { digit } else { u32::MAX });
            let drawn = self.choose(most, |random| match end {
                Some(0) => 0,
                Some(1) => most,
                _ => random % (most + 1),
            });
            (number, is_at_bound) = ((number << 32) + drawn, is_at_bound && drawn == most);
        }
        number
    }

    pub fn seed_for_search(&mut self) -> u64 {
        self.is_used = true;
        self.next()
    }

    /// Starts to record choices. With `replay`, those are the ones made.
    pub fn record(&mut self, replay: Option<Vec<u64>>) {
        (self.record, self.replay) = (Some(Vec::new()), replay.map(Vec::into_iter));
    }

    /// Ends recording.
    pub fn recorded(&mut self) -> Vec<u64> {
        self.replay = None;
        self.record.take().unwrap_or_default()
    }

    /// A number up to `most`, which `from_bits` makes of 64 random bits.
    fn choose(&mut self, most: u64, from_bits: impl FnOnce(u64) -> u64) -> u64 {
        let choice = match &mut self.replay {
            Some(replay) => replay.next().unwrap_or(0).min(most),
            None => from_bits(self.generator.next_u64()),
        };
        self.record.iter_mut().for_each(|record| record.push(choice));
        choice
    }

    fn next(&mut self) -> u64 {
        self.choose(u64::MAX, |bits| bits)
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        self.choose(bound.max(1) - 1, |bits| bits % bound.max(1))
    }

    /// Each length in bits is equally likely, so that 0 and 1 come up as well as huge numbers.
    fn natural(&mut self, small: bool) -> i64 {
        if small {
            return self.below(100) as i64;
        }
        // The number is recorded as one choice, so that it shrinks by halving.
        let bits = if self.replay.is_none() { self.generator.next_u64() >> 1 } else { 0 };
        self.choose(i64::MAX as u64, |shift| bits >> (shift % 64)) as i64
    }

    /// `longest` bounds a collection's length, and shrinks inside one so that nesting stays small.
    fn draw(&mut self, types: &Types, ty: Ty, small: bool, longest: u64) -> Option<Value> {
        let part = |this: &mut Random, ty: Ty| recurse(|| this.draw(types, ty, small, longest));
        let items = |this: &mut Random, ty: Ty| {
            // A spare item is drawn and dropped, so that a type that cannot be drawn is refused even at length 0.
            let (length, inner) = (this.below(longest + 1) as usize, longest.isqrt());
            let drawn =
                (0..=length).map(|_| recurse(|| this.draw(types, ty, small, inner))).collect::<Option<Vec<_>>>();
            drawn.map(|drawn| drawn.into_iter().skip(1))
        };
        let entries =
            |this: &mut Random, key: Ty, value: Ty| Some(items(this, key)?.zip(items(this, value)?).collect::<Map>());
        Some(match types[ty] {
            TypeKind::Base(base) => self.base(base, small, longest)?,
            TypeKind::Option(item) => {
                let payload = part(self, item)?;
                Value::option((self.below(4) > 0).then_some(payload))
            }
            TypeKind::List(item) => Value::list(items(self, item)?),
            TypeKind::Set(item) => Value::Set(Arc::new(items(self, item)?.collect())),
            TypeKind::Map(key, value) => Value::Map(Arc::new(entries(self, key, value)?)),
            TypeKind::BigMap(key, value) => {
                Value::BigMap(Arc::new(BigMap { stored: entries(self, key, value)?, ..BigMap::default() }))
            }
            TypeKind::Record(ref row) => {
                record(row, row.fields.iter().map(|field| part(self, field.ty)).collect::<Option<_>>()?)
            }
            TypeKind::Variant(ref row) => {
                let index = self.below(row.fields.len() as u64) as usize;
                construct(row, index, part(self, row.fields.get(index)?.ty)?)
            }
            _ => return None,
        })
    }

    fn base(&mut self, base: Base, small: bool, longest: u64) -> Option<Value> {
        let key = |this: &mut Random| derived_key("random", this.natural(small) as u64).public_key().clone();
        Some(match base {
            Base::Unit => Value::Unit,
            Base::Bool => Value::Bool(self.below(2) == 1),
            Base::Int => Value::int(self.natural(small) * if self.below(2) == 1 { -1 } else { 1 }),
            Base::Nat => Value::nat(self.natural(small)),
            Base::Mutez => Value::Mutez(self.natural(small)),
            Base::Timestamp => Value::Timestamp(BigInt::from(self.below(if small { 100 } else { 1 << 32 }))),
            Base::String => Value::string(
                &(0..self.below(longest + 1)).map(|_| char::from(b' ' + self.below(95) as u8)).collect::<String>(),
            ),
            Base::Bytes => Value::Bytes((0..self.below(longest + 1)).map(|_| self.next() as u8).collect()),
            Base::Key => Value::Key(key(self)),
            Base::KeyHash => Value::KeyHash(key(self).hash()),
            Base::Address => Value::Address(Account::Implicit(key(self).hash()).into()),
            Base::Signature => Value::Signature(derived_key("random", 0).sign(&self.next().to_be_bytes())?),
            Base::ChainId => Value::ChainId(ChainId((self.next() as u32).to_be_bytes())),
            Base::Bls12381Fr => Value::BlsFr(self.natural(small).into()),
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seed_gives_the_published_stream_of_splitmix64() {
        let mut random = Random::new(0);
        assert_eq!([random.next(), random.next()], [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]);
    }

    #[test]
    fn a_list_of_functions_is_refused_whatever_its_length() {
        let mut types = Types::default();
        let function = types.intern(TypeKind::Lambda(Ty::INT, Ty::INT));
        let list = types.intern(TypeKind::List(function));
        assert!((0..50).all(|seed| Random::new(seed).value(&types, list, true).is_none()));
    }
}
