//! Plain values of any type, and real functions for those that stand for unknown ones.
//!
//! An unknown function is `Right result` if it always gives that, or `Left Unit` if it fails with its argument.

use crate::term::plain::{self, Layer};
use micheline::identity::{Account, ChainId, KeyHash, Scheme};
use micheline::{Node, Prim};
use michelson::{Checker, Mode, Offline, Shape, Type, Value};
use num_bigint::BigInt;
use source::recurse;
use std::sync::LazyLock;
use vm::crypto::SecretKey;

/// The keys that inputs use, so that a signature can be made where one is checked.
pub static KEYS: LazyLock<Vec<SecretKey>> =
    LazyLock::new(|| (1..=8).map(|seed| SecretKey::ed25519([seed; 32])).collect());

/// SplitMix64. The search must go the same way on every machine.
#[derive(Clone)]
pub struct Dice(pub u64);

impl Dice {
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.next() % count.max(1) as u64) as usize
    }

    /// A number of up to `bits` bits, as likely short as long.
    pub fn natural(&mut self, bits: usize) -> BigInt {
        let length = 1 + self.below(bits);
        let words = (0..length.div_ceil(64)).fold(BigInt::ZERO, |number, _| (number << 64) + self.next());
        words % (BigInt::from(1) << length)
    }

    pub fn hash(&mut self) -> [u8; 20] {
        std::array::from_fn(|_| self.next() as u8)
    }

    pub fn implicit(&mut self) -> Account {
        Account::Implicit(KeyHash { scheme: Scheme::Ed25519, hash: self.hash() })
    }
}

/// A value with numbers of up to `bits` bits, and with empty collections.
pub fn sample(ty: &Type, bits: usize, dice: &mut Dice) -> Value {
    let key = |dice: &mut Dice| &KEYS[dice.below(KEYS.len())];
    let from_bytes = |bytes: &[u8]| michelson::literal::from_bytes(bytes, ty).unwrap_or(Value::Unit);
    recurse(|| match (plain::layer(ty), ty.shape()) {
        (Layer::Pair(left, right), _) => Value::pair(sample(&left, bits, dice), sample(&right, bits, dice)),
        (Layer::Sum(left, _), _) if plain::is_inhabited(&left) => plain::left(sample(&left, bits, dice)),
        (Layer::Sum(_, right), _) => plain::right(sample(&right, bits, dice)),
        (Layer::List(_), _) => Value::list([]),
        (Layer::Map(..), _) => plain::map([]),
        (_, Shape::Bool) => Value::Bool(dice.below(2) == 0),
        (_, Shape::Int | Shape::Nat | Shape::Timestamp) => Value::Int(dice.natural(bits) + 1),
        (_, Shape::Mutez) => Value::Int(dice.natural(bits.min(40)) + 1),
        (_, Shape::String) => {
            Value::string(&String::from_iter([0; 2].map(|_| char::from(b'a' + dice.below(26) as u8))))
        }
        (_, Shape::Bytes) => Value::bytes(&dice.hash()[..2]),
        (_, Shape::Address) => Value::Address(dice.implicit().into()),
        (_, Shape::Contract(_)) => Value::Address(Account::Contract(dice.hash()).into()),
        (_, Shape::Key) => Value::Key(key(dice).public_key().clone()),
        (_, Shape::KeyHash) => Value::KeyHash(key(dice).public_key().hash()),
        (_, Shape::Signature) => from_bytes(&[dice.next() as u8; 64]),
        (_, Shape::ChainId) => Value::ChainId(ChainId((dice.next() as u32).to_be_bytes())),
        (_, Shape::Lambda(_, result)) => plain::right(sample(result, bits, dice)),
        (_, Shape::BlsFr) => Value::BlsFr(dice.natural(bits.min(128))),
        (_, Shape::BlsG1) => from_bytes(&[&[0x40], &[0; 95][..]].concat()),
        (_, Shape::BlsG2) => from_bytes(&[&[0x40], &[0; 191][..]].concat()),
        (_, Shape::SaplingState(_)) => Value::SaplingState(None),
        (_, Shape::SaplingTransaction(_)) => Value::SaplingTransaction([].into()),
        (_, Shape::Chest) => Value::Chest([].into()),
        (_, Shape::ChestKey) => Value::ChestKey([].into()),
        _ => Value::Unit,
    })
}

/// The code of an unknown function, on its argument.
pub fn function_body(value: &Value, argument: &Type, result: &Type) -> Node {
    let leaf = Node::leaf;
    let returning = if let Value::Right(value) = value { producer(value, result) } else { None };
    Node::seq(match returning {
        Some(code) => vec![leaf(Prim::Drop), code],
        None if argument.is_pushable() => vec![leaf(Prim::Failwith)],
        None => vec![leaf(Prim::Unit), leaf(Prim::Failwith)],
    })
}

/// A real function for what stands for one.
pub fn function(value: &Value, ty: &Type) -> Option<Value> {
    match (value, ty.shape()) {
        (Value::Lambda(_), _) => Some(value.clone()),
        (Value::Left(_) | Value::Right(_), Shape::Lambda(argument, result)) => {
            Checker::new(&Offline).data(&function_body(value, argument, result), ty).ok()
        }
        _ => None,
    }
}

/// Code that pushes a plain value, even one that `PUSH` refuses.
fn producer(value: &Value, ty: &Type) -> Option<Node> {
    let of_type = |prim, types: &[Type]| Node::prim(prim, types.iter().map(Type::to_node).collect::<Vec<_>>());
    if ty.is_pushable() {
        return Some(Node::prim(
            Prim::Push,
            [ty.to_node(), plain::raise(value, ty, &function)?.to_node(Mode::Readable)],
        ));
    }
    Some(Node::seq(match (ty.shape(), value) {
        (Shape::Pair(left, right), Value::Pair(pair)) => {
            vec![producer(&pair.1, right)?, producer(&pair.0, left)?, Node::leaf(Prim::Pair)]
        }
        (Shape::Or(left, _), Value::Left(inner)) => vec![producer(inner, left)?, of_type(Prim::Left, &ty.args()[1..])],
        (Shape::Or(_, right), Value::Right(inner)) => {
            vec![producer(inner, right)?, of_type(Prim::Right, &ty.args()[..1])]
        }
        (Shape::Option(_), Value::Left(_)) => vec![of_type(Prim::None, ty.args())],
        (Shape::Option(item), Value::Right(inner)) => vec![producer(inner, item)?, Node::leaf(Prim::Some)],
        (Shape::List(item), Value::List(items)) => {
            let mut code = vec![of_type(Prim::Nil, ty.args())];
            for value in items.reverse().iter() {
                code.extend([producer(value, item)?, Node::leaf(Prim::Cons)]);
            }
            code
        }
        (Shape::Map(key_type, value_type) | Shape::BigMap(key_type, value_type), Value::Map(entries)) => {
            let mut code =
                vec![of_type(if ty.prim() == Prim::TMap { Prim::EmptyMap } else { Prim::EmptyBigMap }, ty.args())];
            for (key, value) in entries.iter() {
                let (key, value) = (producer(key, key_type)?, producer(value, value_type)?);
                code.extend([value, Node::leaf(Prim::Some), key, Node::leaf(Prim::Update)]);
            }
            code
        }
        (Shape::Operation, _) => vec![of_type(Prim::None, &[Type::KEY_HASH]), Node::leaf(Prim::SetDelegate)],
        _ => return None,
    }))
}
