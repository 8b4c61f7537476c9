//! The parts of the protocol's cost model that the type checker and the interpreter share. Costs are in milligas.

use crate::{Type, Value};
use micheline::{Kind, Node};
use num_bigint::BigInt;
use source::recurse;

/// One step of the type checker, on an instruction, a value and a type.
pub const CHECK_INSTRUCTION: u64 = 220;
pub const CHECK_DATA: u64 = 100;
pub const CHECK_TYPE: u64 = 60;
/// Decoding one byte of binary Micheline.
pub const DECODE_BYTE: u64 = 20;
/// Finding out that a big map exists.
pub const FIND_BIG_MAP: u64 = 100_000;
/// The length of the path to an entry of a big map, in the chain's store.
pub const BIG_MAP_PATH: u64 = 6;

pub fn integer_bytes(value: &BigInt) -> u64 {
    value.bits().div_ceil(8)
}

/// The protocol's logarithm, which is one more than the number of bits.
pub fn log2(value: u64) -> u64 {
    1 + u64::from(u64::BITS - value.leading_zeros())
}

pub fn type_equality(ty: &Type) -> u64 {
    35 + 22 * ty.nodes() as u64
}

pub fn compare(left: &Value, right: &Value) -> u64 {
    let bytes = |a: u64, b: u64| {
        let common = a.min(b).saturating_sub(1);
        35 + (common >> 6) + (common >> 7)
    };
    match (left, right) {
        (Value::Pair(a), Value::Pair(b)) => 10 + recurse(|| compare(&a.0, &b.0) + compare(&a.1, &b.1)),
        (Value::Left(a), Value::Left(b))
        | (Value::Right(a), Value::Right(b))
        | (Value::Option(Some(a)), Value::Option(Some(b))) => 10 + recurse(|| compare(a, b)),
        (Value::Unit | Value::Left(_) | Value::Right(_) | Value::Option(_), _) => 10,
        (Value::String(a), Value::String(b)) => bytes(a.len() as u64, b.len() as u64),
        (Value::Bytes(a), Value::Bytes(b)) => bytes(a.len() as u64, b.len() as u64),
        (Value::Key(_) | Value::Signature(_), _) => 92,
        (Value::ChainId(_), _) => 30,
        _ => left.as_integer().zip(right.as_integer()).map_or(35, |(a, b)| bytes(integer_bytes(a), integer_bytes(b))),
    }
}

/// The work of finding `key` among `count` others, which each instruction on sets and maps scales.
pub fn search(key: &Value, count: usize) -> u64 {
    key_size(key) * log2(count as u64 + 1)
}

pub fn set_update(search: u64) -> u64 {
    50 + (search >> 3) + (search >> 6)
}

pub fn map_update(search: u64) -> u64 {
    55 + (search >> 4) + (search >> 5)
}

fn key_size(key: &Value) -> u64 {
    match key {
        Value::Int(value) | Value::Nat(value) | Value::Timestamp(value) => value.bits() / 8,
        Value::String(text) => text.len() as u64,
        Value::Bytes(bytes) => bytes.len() as u64,
        Value::Mutez(_) => 8,
        Value::KeyHash(_) => 21,
        Value::Address(address) => 21 + address.entrypoint_name().len() as u64,
        Value::Key(key) => 1 + key.point.len() as u64,
        Value::Signature(signature) => signature.bytes.len() as u64,
        Value::ChainId(_) => 4,
        Value::Pair(pair) => 1 + recurse(|| key_size(&pair.0) + key_size(&pair.1)),
        Value::Left(inner) | Value::Right(inner) | Value::Option(Some(inner)) => 1 + recurse(|| key_size(inner)),
        _ => 1,
    }
}

/// Preparing a node for storage and encoding it.
pub fn serialise(node: &Node) -> u64 {
    let payload = |node: &Node| match &node.kind {
        Kind::Int(value) => 25 * integer_bytes(value),
        Kind::String(text) => 10 * text.len() as u64,
        Kind::Bytes(bytes) => 10 * bytes.len() as u64,
        _ => node.annots().iter().map(|annot| 10 * annot.len() as u64).sum(),
    };
    node.descendants().map(|node| 151 + payload(node)).sum()
}

pub fn blake2b(bytes: usize) -> u64 {
    430 + (bytes + (bytes >> 3)) as u64
}

pub fn storage_read(path_length: u64, bytes: usize) -> u64 {
    200_000 + 5_000 * path_length + 2 * bytes as u64
}

pub fn storage_write(bytes: usize) -> u64 {
    200_000 + 4 * bytes as u64
}
