//! Random values and chain contexts. They come from small pools, so that keys are found and equalities hold.

use fastrand::Rng;
use micheline::Node;
use michelson::{BigMap, Checker, Map, Mode, Offline, Shape, Ticket, Type, Value};
use num_bigint::BigInt;
use std::sync::{Arc, LazyLock};
use vm::{Context, Sandbox, ViewTarget};

pub const STRINGS: [&str; 5] = ["", "a", "ab", "refused", "a longer message"];
pub const ADDRESSES: [&str; 3] =
    ["tz1KqTpEZ7Yob7QbPE4Hy4Wo8fHG8LhKxZSx", "tz1gjaF81ZRRvdzjobyfVNsAeSC6PScjfQwN", NEIGHBOUR];
/// The address of `neighbour.tz`.
pub const NEIGHBOUR: &str = "KT1BEqzn5Wx8uJrZNvuS9DVHmLvG9td3fDLi";

/// A chain that holds the neighbour.
pub fn chain() -> Sandbox {
    static CHAIN: LazyLock<Sandbox> = LazyLock::new(|| {
        let script = Checker::new(&Offline).script(&michelson_of(include_str!("neighbour.tz")));
        let contract = Arc::new(script.expect("the neighbour is well-typed"));
        let address = NEIGHBOUR.parse().expect("the neighbour's address is valid");
        let mut chain = Sandbox::default();
        chain.parameters.insert(address, contract.parameter.clone());
        chain.views.insert(address, ViewTarget { contract, storage: Value::int(3), balance: 0, gas: 0 });
        chain
    });
    CHAIN.clone()
}

/// Reads Michelson that this crate has written.
pub fn michelson_of(text: &str) -> Node {
    micheline::parse(text, source::Span::NONE.file, 0).expect("the Michelson is well-formed")
}

pub struct Inputs(Rng);

impl Inputs {
    pub fn new(seed: u64) -> Inputs {
        Inputs(Rng::with_seed(seed))
    }

    pub fn seed(&mut self) -> u64 {
        self.0.u64(..)
    }

    pub fn context(&mut self) -> Context {
        let default = Context::default();
        let amount = self.pick(&[0, 0, 1, 3, 1_000_000]);
        Context {
            sender: self.pick(&ADDRESSES).parse().unwrap_or(default.sender),
            amount,
            balance: amount + self.0.i64(0..3),
            now: self.0.u8(..4).into(),
            level: self.0.u64(..4),
            ..default
        }
    }

    /// `None` for a type that has no value, or none that can be made up.
    pub fn value(&mut self, ty: &Type) -> Option<Value> {
        let written = |text: &str| michelson::check_data(&Node::string(text), ty).ok();
        Some(match ty.shape() {
            Shape::Unit => Value::Unit,
            Shape::Bool => Value::Bool(self.0.bool()),
            Shape::Int if self.0.u8(..4) == 0 => Value::Int(-self.number()),
            Shape::Int => Value::Int(self.number()),
            Shape::Nat => Value::Nat(self.number()),
            Shape::Timestamp => Value::Timestamp(self.number()),
            Shape::Mutez => Value::Mutez(i64::try_from(self.number()).unwrap_or(i64::MAX)),
            Shape::String => Value::string(self.pick(&STRINGS)),
            Shape::Bytes => Value::bytes(self.pick(&[&[][..], &[0], &[1], &[0xff, 2], &[5, 0, 1]])),
            Shape::Address => written(self.pick(&ADDRESSES))?,
            Shape::Contract(_) => written(NEIGHBOUR)?,
            Shape::KeyHash => written(self.pick(&ADDRESSES[..2]))?,
            Shape::ChainId => Value::ChainId(Context::default().chain_id),
            Shape::Key => michelson::check_data(&Node::bytes([&[0][..], &[self.0.u8(..2); 32]].concat()), ty).ok()?,
            Shape::Signature => michelson::check_data(&Node::bytes(vec![0; 64]), ty).ok()?,
            Shape::Pair(left, right) => Value::pair(self.value(left)?, self.value(right)?),
            Shape::Or(left, right) => {
                let (ours, theirs) = (cases(left), cases(right));
                if self.0.usize(..ours + theirs) < ours {
                    Value::Left(self.value(left)?.into())
                } else {
                    Value::Right(self.value(right)?.into())
                }
            }
            Shape::Option(item) => Value::option(self.value(item).filter(|_| self.0.u8(..3) > 0)),
            Shape::List(item) => Value::list(self.values(item)),
            Shape::Set(item) => Value::Set(Arc::new(self.values(item).into_iter().collect())),
            Shape::Map(key, value) => Value::Map(Arc::new(self.entries(key, value))),
            Shape::BigMap(key, value) => {
                let entries = self.entries(key, value);
                let changes = entries.iter().map(|(key, value)| (key.clone(), Some(value.clone()))).collect();
                Value::BigMap(Arc::new(BigMap { changes, ..BigMap::default() }))
            }
            Shape::Ticket(contents) => Value::Ticket(Arc::new(Ticket {
                ticketer: Context::default().self_address,
                contents: self.value(contents)?,
                amount: self.number() + 1,
            })),
            Shape::Lambda(_, result) => {
                let code = match self.value(result).filter(|_| result.is_pushable()) {
                    Some(value) => {
                        let push = Node::prim(micheline::Prim::Push, [result.to_node(), value.to_node(Mode::Readable)]);
                        format!("{{ DROP ; {push} }}")
                    }
                    None => "{ DROP ; UNIT ; FAILWITH }".to_owned(),
                };
                michelson::check_data(&michelson_of(&code), ty).ok()?
            }
            _ => return None,
        })
    }

    fn values(&mut self, ty: &Type) -> Vec<Value> {
        (0..self.0.u8(..4)).filter_map(|_| self.value(ty)).collect()
    }

    fn entries(&mut self, key: &Type, value: &Type) -> Map {
        self.values(key).into_iter().filter_map(|key| Some((key, self.value(value)?))).collect()
    }

    fn number(&mut self) -> BigInt {
        match self.0.u8(..20) {
            0 => (BigInt::from(1) << self.pick(&[8, 63, 251])) - self.0.u8(..2),
            1..4 => self.0.u8(..100).into(),
            _ => self.0.u8(..4).into(),
        }
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.usize(..options.len())]
    }
}

/// So that every entrypoint is called as often.
pub fn cases(ty: &Type) -> usize {
    if let Shape::Or(left, right) = ty.shape() { cases(left) + cases(right) } else { 1 }
}
