//! What an instruction costs for its operands, in milligas, by the model of protocol 025.

use micheline::Prim;
use micheline::identity::Scheme;
use michelson::gas::{self, integer_bytes, log2};
use michelson::{BigMap, Mode, Unparser, Value, timelock};
use num_traits::ToPrimitive;

/// The cost of an instruction with no argument. The top of `stack` is at its end.
pub fn operator(prim: Prim, stack: &[Value]) -> u64 {
    use Prim as P;
    use Value as V;
    let operand = |depth: usize| stack.len().checked_sub(depth + 1).map_or(&V::Unit, |index| &stack[index]);
    let (first, second) = (operand(0), operand(1));
    let (a, b) = (size(first), size(second));
    match (prim, first, second) {
        (P::Compare, ..) => gas::compare(first, second),
        (P::Add, V::Mutez(_), _) | (P::Sub, V::Mutez(_), _) | (P::MinBlockTime, ..) => 20,
        (P::SubMutez | P::ChainId, ..) | (P::Xor, V::Bool(_), _) | (P::Size, V::String(_), _) => 15,
        (P::And | P::Or | P::Not, V::Bool(_), _) | (P::Int, V::Nat(_), _) => 10,
        (P::Add | P::Neg, V::BlsFr(_), _) => 30,
        (P::Add, V::BlsG1(_), _) => 900,
        (P::Add, V::BlsG2(_), _) => 2470,
        (P::Neg, V::BlsG1(_), _) | (P::Mul, V::Mutez(_), _) | (P::Mul, _, V::Mutez(_)) => 50,
        (P::Neg, V::BlsG2(_), _) | (P::Ediv, V::Mutez(_), V::Nat(_)) => 70,
        (P::Ediv, V::Mutez(_), _) => 80,
        (P::Mul, V::BlsG1(_), _) => 103_000,
        (P::Mul, V::BlsG2(_), _) => 220_000,
        (P::Mul, V::BlsFr(_), V::BlsFr(_)) => 45,
        (P::Mul, V::BlsFr(_), _) | (P::Mul, _, V::BlsFr(_)) => 265 + (a + b) + ((a + b) >> 4),
        (P::Int, V::BlsFr(_), _) => 115,
        (P::Xor, V::Bytes(_), _) => 40 + a.max(b) / 2,
        (P::Add | P::Sub | P::Or | P::Xor, ..) => 35 + a.max(b) / 2,
        (P::And, ..) => 35 + a.min(b) / 2,
        (P::Mul, ..) => {
            let work = (a + b) * log2(a + b + 1);
            55 + (work >> 1) + (work >> 2) + (work >> 4)
        }
        (P::Ediv, ..) => {
            let excess = a.saturating_sub(b);
            150 + a + (a >> 2) + 12 * excess + b * ((excess >> 10) + (excess >> 13))
        }
        (P::Abs, ..) => 20 + a / 2,
        (P::Not, V::Bytes(_), _) => 30 + a / 2,
        (P::Neg | P::Not, ..) => 25 + a / 2,
        (P::Lsl, V::Bytes(_), V::Nat(bits)) => 65 + a / 2 + a / 4 + bits.to_u64().unwrap_or(u64::MAX) / 16,
        (P::Lsr, V::Bytes(_), V::Nat(bits)) => {
            let kept = a.saturating_sub(bits.to_u64().unwrap_or(u64::MAX) / 8);
            55 + kept / 2 + kept / 4
        }
        (P::Lsl, ..) => 128 + a / 2,
        (P::Lsr, ..) => 45 + a / 2,
        (P::Int, ..) => 20 + 2 * a + a / 2,
        (P::Nat, ..) => 45 + 2 * a + a / 2,
        (P::Bytes, V::Nat(_), _) => 75 + 3 * a,
        (P::Bytes, ..) => 90 + 3 * a,
        (P::Concat, V::List(parts), _) => 100 + 10 * a + parts.iter().map(size).sum::<u64>() / 2,
        (P::Concat, ..) => 45 + (a + b) / 2,
        (P::Slice, ..) => 25 + size(operand(2)) / 2,
        (P::Mem | P::Get, ..) => lookup(prim, first, second),
        (P::Update | P::GetAndUpdate, ..) => lookup(prim, first, operand(2)),
        (P::Blake2b, ..) => gas::blake2b(a as usize),
        (P::Sha256, ..) => 600 + 4 * a + a / 2 + a / 4,
        (P::Sha512, ..) => 680 + 3 * a,
        (P::Sha3 | P::Keccak, ..) => 1350 + 8 * a + a / 4,
        (P::HashKey, ..) => 605,
        (P::CheckSignature, V::Key(key), _) => check_signature(key.scheme, size(operand(2))),
        (P::PairingCheck, ..) => 450_000 + 344_064 * a,
        (P::OpenChest, ..) => {
            let time = operand(2).as_integer().map_or(0, |time| (time + 1u8).bits().saturating_sub(2));
            919_000 + 22_528 * time + 3 * b + b / 4
        }
        (P::SplitTicket, _, V::Pair(amounts)) => 40 + size(&amounts.0).max(size(&amounts.1)) / 2,
        (P::JoinTickets, V::Pair(both), _) => match &**both {
            (V::Ticket(a), V::Ticket(b)) => {
                70 + gas::compare(&a.contents, &b.contents) + integer_bytes(&a.amount).max(integer_bytes(&b.amount)) / 2
            }
            _ => 0,
        },
        (P::TransferTokens | P::SetDelegate, ..) => 60,
        (P::VotingPower, ..) => 640,
        (P::TotalVotingPower, ..) => 450,
        (P::IndexAddress, ..) => 3480,
        (P::GetAddressIndex, ..) => 530,
        (P::Apply, _, V::Lambda(lambda)) if lambda.recursive => 220,
        (P::Apply, ..) => 140,
        (P::Pack | P::Failwith | P::Never, ..) => 0,
        _ => 10,
    }
}

/// An operand's size, as the cost model counts it.
fn size(value: &Value) -> u64 {
    match value {
        Value::Int(number) | Value::Nat(number) | Value::Timestamp(number) => integer_bytes(number),
        Value::String(text) => text.len() as u64,
        Value::Bytes(bytes) => bytes.len() as u64,
        Value::List(items) => items.len() as u64,
        Value::Chest(bytes) => {
            timelock::Chest::from_bytes(bytes).map_or(0, |c| c.payload.len() - timelock::TAG_BYTES) as u64
        }
        _ => 0,
    }
}

fn check_signature(scheme: Scheme, bytes: u64) -> u64 {
    match scheme {
        Scheme::Ed25519 => 65_800 + bytes + bytes / 8,
        Scheme::Secp256k1 => 51_600 + bytes + bytes / 8,
        Scheme::P256 => 341_000 + bytes + bytes / 8,
        // The price of ML-DSA is an estimate: that of the dearest other scheme.
        Scheme::Bls | Scheme::MlDsa44 => 1_570_000 + 3 * bytes,
    }
}

fn lookup(prim: Prim, key: &Value, collection: &Value) -> u64 {
    let (work, storage) = match collection {
        Value::Set(set) => {
            let work = gas::search(key, set.size());
            let member = 40 + (work >> 5) + (work >> 6) + (work >> 7) + (work >> 9);
            return if prim == Prim::Mem { member } else { gas::set_update(work) };
        }
        Value::Map(map) => (gas::search(key, map.size()), 0),
        Value::BigMap(map) => (32 * log2(map.changes.size() as u64 + 1), big_map_access(prim, key, map)),
        _ => (0, 0),
    };
    storage
        + match prim {
            Prim::Update => gas::map_update(work),
            Prim::GetAndUpdate => 75 + (work >> 3) + (work >> 6),
            _ => 45 + (work >> 5) + (work >> 6),
        }
}

/// Hashing the key, and reading from the chain what this run has not written.
fn big_map_access(prim: Prim, key: &Value, map: &BigMap) -> u64 {
    let mut unparser = Unparser::new(Mode::Packed);
    let packed = unparser.stored(key).size() + 1;
    let hashing = unparser.gas + gas::blake2b(packed);
    if prim == Prim::Update || map.id.is_none() || map.changes.contains_key(key) {
        return hashing;
    }
    // `MEM` only looks for the key, and does not read the value.
    let value = if prim == Prim::Mem { None } else { map.stored.get(key) };
    let read = value.map_or(0, |value| {
        let node = value.to_node(Mode::Optimised);
        let bytes = node.size();
        gas::storage_read(gas::BIG_MAP_PATH, bytes)
            + gas::DECODE_BYTE * bytes as u64
            + gas::CHECK_DATA * node.descendants().count() as u64
    });
    hashing + gas::storage_read(gas::BIG_MAP_PATH, 0) + read
}
