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
}

impl Random {
    pub fn new(seed: u64) -> Random {
        Random { generator: SplitMix64::seed_from_u64(seed), is_used: false }
    }

    /// `None` for a type that has no values to draw, such as a function or a ticket.
    pub fn value(&mut self, types: &Types, ty: Ty, small: bool) -> Option<Value> {
        self.is_used = true;
        self.draw(types, ty, small, if small { 10 } else { 100 })
    }

    fn next(&mut self) -> u64 {
        self.generator.next_u64()
    }

    fn below(&mut self, bound: u64) -> u64 {
        self.next() % bound.max(1)
    }

    /// Each length in bits is equally likely, so that 0 and 1 come up as well as huge numbers.
    fn natural(&mut self, small: bool) -> i64 {
        (if small { self.below(100) } else { (self.next() >> 1) >> self.below(64) }) as i64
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
