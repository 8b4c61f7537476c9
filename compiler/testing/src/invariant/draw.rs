//! Draws calls that have a fair chance of succeeding: most of their values come from the contracts' code and storage,
//! and from earlier calls.

use super::{Knowledge, Step, Subject};
use crate::random::Random;
use chain::Chain;
use micheline::identity::{Account, Address};
use michelson::typed::{Action, Step as Instruction};
use michelson::{BigMap, Map, Shape, Type, Value, World};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use source::{Name, recurse};
use std::sync::Arc;

/// How many values of one kind are remembered.
const POOL_SIZE: usize = 48;
const WAITS: [u64; 5] = [1, 60, 3_600, 86_400, 30 * 86_400];

/// A leaf of a contract's tree of `or`s.
pub(super) struct Entrypoint {
    contract: usize,
    /// From the root; `true` is right.
    path: Vec<bool>,
    ty: Type,
}

/// Those whose arguments can be drawn.
pub(super) fn entrypoints(contract: usize, parameter: &Type) -> Vec<Entrypoint> {
    let (mut found, mut pending) = (Vec::new(), vec![(parameter, Vec::new())]);
    while let Some((ty, path)) = pending.pop() {
        match ty.shape() {
            Shape::Or(left, right) => {
                pending.extend([(right, [&path[..], &[true]].concat()), (left, [&path[..], &[false]].concat())])
            }
            _ if can_be_drawn(ty) => found.push(Entrypoint { contract, path, ty: ty.clone() }),
            _ => {}
        }
    }
    found
}

fn can_be_drawn(ty: &Type) -> bool {
    recurse(|| match ty.shape() {
        Shape::Pair(left, right) => can_be_drawn(left) && can_be_drawn(right),
        Shape::Or(left, right) => can_be_drawn(left) || can_be_drawn(right),
        Shape::Lambda(..) | Shape::Ticket(_) | Shape::Never | Shape::Operation => false,
        _ => true,
    })
}

/// The outermost named entrypoint on a whole parameter's path, and its argument. A whole parameter cannot be sent if one
/// of the entrypoints is `default`.
pub(super) fn addressed<'v>(mut ty: &Type, whole: &'v Value) -> (Option<Name>, &'v Value) {
    let mut value = whole;
    loop {
        (ty, value) = match (ty.shape(), value) {
            (Shape::Or(left, _), Value::Left(inner)) => (left, inner),
            (Shape::Or(_, right), Value::Right(inner)) => (right, inner),
            _ => return (None, whole),
        };
        if let Some(name) = ty.field() {
            return ((name != "default").then(|| Name::new(name)), value);
        }
    }
}

/// Values that the run has met.
#[derive(Clone, Default)]
pub(super) struct Pool {
    numbers: Vec<BigInt>,
    addresses: Vec<Account>,
    /// Strings, bytes, timestamps, keys and the like.
    others: Vec<Value>,
}

impl Pool {
    pub fn of_state(subject: &Subject<'_>, chain: &Chain, steps: &[Step]) -> Pool {
        let mut pool = Pool::default();
        for step in steps.iter().rev().take(4) {
            pool.add(&step.parameter);
            pool.add(&Value::Mutez(step.amount));
        }
        for contract in &subject.contracts {
            pool.add(&Value::Mutez(chain.balance(contract).unwrap_or(0)));
            chain.storage(contract).into_iter().for_each(|storage| pool.add(storage));
        }
        pool
    }

    pub fn add_constants(&mut self, code: &[Instruction]) {
        for instruction in code {
            recurse(|| match &instruction.action {
                Action::Push(Value::Lambda(function)) => self.add_constants(&function.body),
                Action::Push(value) => self.add(value),
                Action::If(first, second)
                | Action::IfNone(first, second)
                | Action::IfLeft(first, second)
                | Action::IfCons(first, second) => {
                    self.add_constants(first);
                    self.add_constants(second);
                }
                Action::Dip(_, body)
                | Action::Loop(body)
                | Action::LoopLeft(body)
                | Action::Iter(body)
                | Action::Map(body)
                | Action::Block(body) => self.add_constants(body),
                _ => {}
            });
        }
    }

    fn add(&mut self, value: &Value) {
        fn keep<T: PartialEq + Clone>(known: &mut Vec<T>, value: &T) {
            if known.len() < POOL_SIZE && !known.contains(value) {
                known.push(value.clone());
            }
        }
        recurse(|| match value {
            Value::Int(number) | Value::Nat(number) => keep(&mut self.numbers, number),
            Value::Mutez(amount) => keep(&mut self.numbers, &BigInt::from(*amount)),
            Value::Address(address) => keep(&mut self.addresses, &address.account),
            Value::String(_) | Value::Bytes(_) | Value::Timestamp(_) | Value::Key(_) | Value::KeyHash(_) => {
                keep(&mut self.others, value)
            }
            Value::Pair(pair) => [&pair.0, &pair.1].into_iter().for_each(|part| self.add(part)),
            Value::Option(Some(inner)) | Value::Left(inner) | Value::Right(inner) => self.add(inner),
            Value::List(items) => items.iter().take(POOL_SIZE).for_each(|item| self.add(item)),
            Value::Set(items) => items.iter().take(POOL_SIZE).for_each(|item| self.add(item)),
            Value::Map(entries) => self.add_entries(entries),
            Value::BigMap(map) => self.add_entries(&map.stored),
            _ => {}
        });
    }

    fn add_entries(&mut self, entries: &Map) {
        for (key, value) in entries.iter().take(POOL_SIZE) {
            self.add(key);
            self.add(value);
        }
    }
}

pub(super) struct Drawing<'d> {
    pub random: &'d mut Random,
    pub knowledge: &'d Knowledge<'d>,
    pub seen: &'d Pool,
    pub chain: &'d Chain,
}

impl<'d> Drawing<'d> {
    pub fn step(&mut self) -> Option<Step> {
        let sender = *self.one_of(&self.knowledge.subject.accounts)?;
        let entrypoint = self.one_of(&self.knowledge.entrypoints)?;
        let argument = self.value(&entrypoint.ty, sender)?;
        let wrap = |inner: Value, &is_right: &bool| {
            if is_right { Value::Right(Arc::new(inner)) } else { Value::Left(Arc::new(inner)) }
        };
        let amount = if self.chance(3) { self.amount() } else { 0 };
        let (seconds, blocks) = match self.random.below(12) {
            0 => (*self.one_of(&WAITS)?, 1),
            1 => (self.number().to_u32().map_or(0, u64::from), 1),
            2 => (self.until_known_time(), 1),
            3 => (0, self.number().to_u16().map_or(1, u64::from).max(1)),
            _ => (0, 1),
        };
        Some(Step {
            seconds,
            blocks,
            sender,
            contract: entrypoint.contract,
            parameter: entrypoint.path.iter().rfold(argument, wrap),
            amount,
        })
    }

    fn chance(&mut self, one_in: u64) -> bool {
        self.random.below(one_in) == 0
    }

    fn one_of<'i, T>(&mut self, items: &'i [T]) -> Option<&'i T> {
        items.get(self.random.below(items.len() as u64) as usize)
    }

    fn pool(&mut self) -> &'d Pool {
        if self.chance(4) { &self.knowledge.constants } else { self.seen }
    }

    fn number(&mut self) -> BigInt {
        let pool = self.pool();
        let known = self.one_of(&pool.numbers).map_or(BigInt::ZERO, Signed::abs);
        match self.random.below(16) {
            0..=3 => BigInt::ZERO,
            4 | 5 => 1.into(),
            6..=9 => known,
            10 => known + 1,
            11 => (known - 1_u8).abs(),
            12 => known / 2,
            13 | 14 => self.random.below(100).into(),
            _ => BigInt::from(10).pow(self.random.below(10) as u32) * (1 + self.random.below(9)),
        }
    }

    fn amount(&mut self) -> i64 {
        let amount = self.number().to_i64().unwrap_or(0);
        if self.chance(3) { amount.checked_mul(1_000_000).unwrap_or(amount) } else { amount }
    }

    /// To just before, at or just after a time that the run has met, such as a deadline.
    fn until_known_time(&mut self) -> u64 {
        let Some(Value::Timestamp(time)) = self.known(|value| matches!(value, Value::Timestamp(_))) else { return 0 };
        (time - &self.chain.now + self.random.below(3) - 1_u8).to_u32().map_or(0, u64::from)
    }

    fn known(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Option<Value> {
        let fitting: Vec<&Value> = self.pool().others.iter().filter(|value| is_wanted(value)).collect();
        self.one_of(&fitting).map(|&value| value.clone())
    }

    fn account(&mut self, sender: Account) -> Account {
        let subject = self.knowledge.subject;
        let drawn = match self.random.below(16) {
            0..=4 => None,
            5 => self.one_of(&subject.contracts),
            6 => self.one_of(&self.seen.addresses),
            _ => self.one_of(&subject.accounts),
        };
        drawn.copied().unwrap_or(sender)
    }

    fn items(&mut self, ty: &Type, sender: Account) -> Vec<Value> {
        let count = [1, 1, 1, 1, 2, 2, 3, 0][self.random.below(8) as usize];
        (0..count).filter_map(|_| self.value(ty, sender)).collect()
    }

    fn entries(&mut self, key: &Type, value: &Type, sender: Account) -> Map {
        self.items(key, sender).into_iter().filter_map(|key| Some((key, self.value(value, sender)?))).collect()
    }

    fn value(&mut self, ty: &Type, sender: Account) -> Option<Value> {
        recurse(|| {
            Some(match ty.shape() {
                Shape::Unit => Value::Unit,
                Shape::Bool => Value::Bool(self.chance(2)),
                Shape::Nat => Value::Nat(self.number()),
                Shape::Int => Value::Int(if self.chance(4) { -self.number() } else { self.number() }),
                Shape::Mutez => Value::Mutez(self.amount()),
                Shape::Address => Value::Address(self.account(sender).into()),
                Shape::Timestamp => {
                    let later = &self.chain.now + *self.one_of(&WAITS)?;
                    match self.known(|value| matches!(value, Value::Timestamp(_))) {
                        Some(known) if self.chance(2) => known,
                        _ => Value::Timestamp(later),
                    }
                }
                Shape::Pair(left, right) => Value::pair(self.value(left, sender)?, self.value(right, sender)?),
                Shape::Or(left, right) if !can_be_drawn(right) || (can_be_drawn(left) && self.chance(2)) => {
                    Value::Left(Arc::new(self.value(left, sender)?))
                }
                Shape::Or(_, right) => Value::Right(Arc::new(self.value(right, sender)?)),
                Shape::Option(item) => Value::option(if self.chance(3) { None } else { self.value(item, sender) }),
                Shape::List(item) => Value::list(self.items(item, sender)),
                Shape::Set(item) => Value::Set(Arc::new(self.items(item, sender).into_iter().collect())),
                Shape::Map(key, value) => Value::Map(Arc::new(self.entries(key, value, sender))),
                Shape::BigMap(key, value) => {
                    Value::BigMap(Arc::new(BigMap { stored: self.entries(key, value, sender), ..BigMap::default() }))
                }
                Shape::Contract(argument) => Value::Contract(self.receiver(argument, sender)?),
                _ => {
                    let fresh = self.random.small(ir::Base::from_name(ty.prim().name())?)?;
                    let is_alike = |value: &Value| std::mem::discriminant(value) == std::mem::discriminant(&fresh);
                    match self.known(is_alike) {
                        Some(known) if !self.chance(3) => known,
                        _ => fresh,
                    }
                }
            })
        })
    }

    /// An account, or an entrypoint of one of the contracts, that takes this type.
    fn receiver(&mut self, argument: &Type, sender: Account) -> Option<Address> {
        if matches!(argument.shape(), Shape::Unit) {
            return Some(self.account(sender).into());
        }
        let fitting = |entrypoint: &Entrypoint| {
            let account = self.knowledge.subject.contracts[entrypoint.contract];
            Some(Address {
                account,
                entrypoint: self.chain.accepts(&account, entrypoint.ty.field().map(Name::new), argument)?,
            })
        };
        let fitting: Vec<Address> = self.knowledge.entrypoints.iter().filter_map(fitting).collect();
        self.one_of(&fitting).copied()
    }
}
