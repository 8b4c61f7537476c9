//! The instructions that only compute, as plain functions. The interpreter, the IR evaluator and the constant folder
//! all use these.

use crate::{Cause, crypto};
use micheline::Prim;
use micheline::identity::{Account, blake2b_256};
use michelson::limits::{MAX_BYTES_SHIFT, MAX_NAT_SHIFT};
use michelson::{Checker, Mode, Offline, Ticket, Type, Unparser, Value, literal};
use num_bigint::{BigInt, Sign};
use num_traits::{Euclid, Signed, ToPrimitive, Zero};
use sha2::Digest;
use std::sync::Arc;

/// The result of a pure instruction on `operands`, the first on top; `None` if it is not one, or not on these.
///
/// An instruction with two results gives their pair.
pub fn eval(prim: Prim, mut operands: Vec<Value>) -> Option<Result<Value, Cause>> {
    operands.reverse();
    match apply(prim, &mut operands) {
        Ok(()) => Some(Ok(Value::comb(operands.into_iter().rev()))),
        Err(Cause::IllTyped) => None,
        Err(cause) => Some(Err(cause)),
    }
}

/// Runs a pure instruction on a stack whose top is at its end.
pub fn apply(prim: Prim, stack: &mut Vec<Value>) -> Result<(), Cause> {
    use Prim as P;
    let mut pop = || stack.pop().ok_or(Cause::IllTyped);
    let first = pop()?;
    let result = match prim {
        P::Some => Value::option(Some(first)),
        P::Left => Value::Left(Arc::new(first)),
        P::Right => Value::Right(Arc::new(first)),
        P::Compare => Value::int(first.cmp(&pop()?) as i8),
        P::Add | P::Sub | P::SubMutez | P::Mul | P::Ediv => arithmetic(prim, first, pop()?)?,
        P::And | P::Or | P::Xor | P::Lsl | P::Lsr => bitwise(prim, first, pop()?)?,
        P::Concat if !matches!(first, Value::List(_)) => concat([&first, &pop()?].into_iter())?,
        P::Cons | P::Mem | P::Get | P::SplitTicket => binary(prim, first, pop()?)?,
        P::Slice | P::CheckSignature | P::OpenChest => ternary(prim, &first, &pop()?, &pop()?)?,
        P::Update => update(first, pop()?, pop()?)?,
        P::GetAndUpdate => {
            let (new, map) = (pop()?, pop()?);
            let old = binary(P::Get, first.clone(), map.clone())?;
            stack.push(update(first, new, map)?);
            old
        }
        P::ReadTicket => {
            let Value::Ticket(ticket) = &first else { return Err(Cause::IllTyped) };
            let parts =
                [Value::Address(ticket.ticketer.into()), ticket.contents.clone(), Value::Nat(ticket.amount.clone())];
            stack.push(first);
            Value::comb(parts)
        }
        P::Pack => Value::bytes(&pack(&first)?),
        _ => unary(prim, first)?,
    };
    stack.push(result);
    Ok(())
}

pub fn pack(value: &Value) -> Result<Vec<u8>, Cause> {
    pack_with(value, &mut Unparser::new(Mode::Packed))
}

pub(crate) fn pack_with(value: &Value, unparser: &mut Unparser) -> Result<Vec<u8>, Cause> {
    let node = unparser.stored(value);
    if unparser.is_exhausted() {
        return Err(Cause::OutOfGas);
    }
    Ok([vec![0x05], micheline::encode(&node).map_err(|_| Cause::IllTyped)?].concat())
}

pub fn unpack(bytes: &[u8], ty: &Type) -> Option<Value> {
    unpack_with(bytes, ty, &mut Checker::new(&Offline))
}

pub(crate) fn unpack_with(bytes: &[u8], ty: &Type, checker: &mut Checker<'_>) -> Option<Value> {
    checker.data(&micheline::decode(bytes.strip_prefix(&[0x05])?).ok()?, ty).ok()
}

fn unary(prim: Prim, operand: Value) -> Result<Value, Cause> {
    use Prim as P;
    use Value as V;
    Ok(match (prim, operand) {
        (P::Eq, V::Int(n)) => V::Bool(n.is_zero()),
        (P::Neq, V::Int(n)) => V::Bool(!n.is_zero()),
        (P::Lt, V::Int(n)) => V::Bool(n.is_negative()),
        (P::Gt, V::Int(n)) => V::Bool(n.is_positive()),
        (P::Le, V::Int(n)) => V::Bool(!n.is_positive()),
        (P::Ge, V::Int(n)) => V::Bool(!n.is_negative()),
        (P::Abs, V::Int(n)) => V::Nat(n.abs()),
        (P::Isnat, V::Int(n)) => V::option((!n.is_negative()).then_some(V::Nat(n))),
        (P::Int, V::Nat(n) | V::BlsFr(n)) => V::Int(n),
        (P::Int, V::Bytes(bytes)) => V::Int(BigInt::from_signed_bytes_be(&bytes)),
        (P::Nat, V::Bytes(bytes)) => V::Nat(BigInt::from_bytes_be(Sign::Plus, &bytes)),
        (P::Bytes, V::Int(n) | V::Nat(n)) if n.is_zero() => V::bytes(&[]),
        (P::Bytes, V::Int(n)) => V::bytes(&n.to_signed_bytes_be()),
        (P::Bytes, V::Nat(n)) => V::bytes(&n.magnitude().to_bytes_be()),
        (P::Neg, V::Int(n) | V::Nat(n)) => V::Int(-n),
        (P::Neg, V::BlsFr(n)) => scalar(-n),
        (P::Neg, V::BlsG1(point)) => V::BlsG1(Arc::new(-*point)),
        (P::Neg, V::BlsG2(point)) => V::BlsG2(Arc::new(-*point)),
        (P::Not, V::Bool(truth)) => V::Bool(!truth),
        (P::Not, V::Int(n) | V::Nat(n)) => V::Int(!n),
        (P::Not, V::Bytes(bytes)) => V::Bytes(bytes.iter().map(|byte| !byte).collect()),
        (P::Size, V::String(text)) => V::nat(text.len()),
        (P::Size, V::Bytes(bytes)) => V::nat(bytes.len()),
        (P::Size, V::List(items)) => V::nat(items.len()),
        (P::Size, V::Set(set)) => V::nat(set.size()),
        (P::Size, V::Map(map)) => V::nat(map.size()),
        (P::Concat, V::List(parts)) => concat(parts.iter())?,
        (P::Blake2b, V::Bytes(bytes)) => V::bytes(&blake2b_256(&bytes)),
        (P::Sha256, V::Bytes(bytes)) => V::bytes(&sha2::Sha256::digest(bytes)),
        (P::Sha512, V::Bytes(bytes)) => V::bytes(&sha2::Sha512::digest(bytes)),
        (P::Sha3, V::Bytes(bytes)) => V::bytes(&sha3::Sha3_256::digest(bytes)),
        (P::Keccak, V::Bytes(bytes)) => V::bytes(&sha3::Keccak256::digest(bytes)),
        (P::HashKey, V::Key(key)) => V::KeyHash(key.hash()),
        (P::PairingCheck, V::List(pairs)) => V::Bool(crypto::bls::pairing_check(&pairs).ok_or(Cause::IllTyped)?),
        (P::Address, V::Contract(address)) => V::Address(address),
        (P::ImplicitAccount, V::KeyHash(hash)) => V::Contract(Account::Implicit(hash).into()),
        (P::IsImplicitAccount, V::Address(address)) => match address.account {
            Account::Implicit(hash) => V::option(Some(V::KeyHash(hash))),
            _ => V::Option(None),
        },
        (P::JoinTickets, V::Pair(both)) => {
            let (V::Ticket(a), V::Ticket(b)) = &*both else { return Err(Cause::IllTyped) };
            V::option(
                ((a.ticketer, &a.contents) == (b.ticketer, &b.contents)).then(|| with_amount(a, &a.amount + &b.amount)),
            )
        }
        (P::SaplingVerifyUpdate, _) => return Err(Cause::Refused("verifying Sapling proofs is not supported")),
        _ => return Err(Cause::IllTyped),
    })
}

fn arithmetic(prim: Prim, first: Value, second: Value) -> Result<Value, Cause> {
    use Prim as P;
    use Value as V;
    let mutez = |amount: BigInt| amount.to_i64().map(V::Mutez).ok_or(Cause::MutezOverflow);
    let divide = |a: BigInt, b: BigInt, quotient: fn(BigInt) -> V, remainder: fn(BigInt) -> V| {
        V::option((!b.is_zero()).then(|| a.div_rem_euclid(&b)).map(|(q, r)| V::pair(quotient(q), remainder(r))))
    };
    // A quotient or a remainder of an amount is no larger than the amount, so it fits in 64 bits.
    let part = |amount: BigInt| V::Mutez(amount.to_i64().unwrap_or_default());
    Ok(match (prim, first, second) {
        (P::Add, V::Nat(a), V::Nat(b)) => V::Nat(a + b),
        (P::Add, V::Int(a) | V::Nat(a), V::Int(b) | V::Nat(b)) => V::Int(a + b),
        (P::Add, V::Timestamp(a), V::Int(b)) | (P::Add, V::Int(a), V::Timestamp(b)) => V::Timestamp(a + b),
        (P::Add, V::Mutez(a), V::Mutez(b)) => V::Mutez(a.checked_add(b).ok_or(Cause::MutezOverflow)?),
        (P::Sub, V::Int(a) | V::Nat(a), V::Int(b) | V::Nat(b)) | (P::Sub, V::Timestamp(a), V::Timestamp(b)) => {
            V::Int(a - b)
        }
        (P::Sub, V::Timestamp(a), V::Int(b)) => V::Timestamp(a - b),
        (P::Sub, V::Mutez(a), V::Mutez(b)) if a < b => return Err(Cause::MutezUnderflow(a, b)),
        (P::Sub, V::Mutez(a), V::Mutez(b)) => V::Mutez(a - b),
        (P::SubMutez, V::Mutez(a), V::Mutez(b)) => V::option((a >= b).then(|| V::Mutez(a - b))),
        (P::Mul, V::Nat(a), V::Nat(b)) => V::Nat(a * b),
        (P::Mul, V::Int(a) | V::Nat(a), V::Int(b) | V::Nat(b)) => V::Int(a * b),
        // The protocol first fits the factor into 64 bits, so a huge one overflows even with no mutez.
        (P::Mul, V::Mutez(a), V::Nat(b)) | (P::Mul, V::Nat(b), V::Mutez(a)) => mutez(b.clone()).and(mutez(b * a))?,
        (P::Ediv, V::Nat(a), V::Nat(b)) => divide(a, b, V::Nat, V::Nat),
        (P::Ediv, V::Int(a) | V::Nat(a), V::Int(b) | V::Nat(b)) => divide(a, b, V::Int, V::Nat),
        (P::Ediv, V::Mutez(a), V::Nat(b)) => divide(a.into(), b, part, part),
        (P::Ediv, V::Mutez(a), V::Mutez(b)) => divide(a.into(), b.into(), V::Nat, part),
        (P::Add, V::BlsFr(a), V::BlsFr(b)) => scalar(a + b),
        (P::Mul, V::BlsFr(a), V::BlsFr(b) | V::Int(b) | V::Nat(b)) | (P::Mul, V::Int(a) | V::Nat(a), V::BlsFr(b)) => {
            scalar(a * b)
        }
        (_, first, second) => crypto::bls::on_points(prim, &first, &second).ok_or(Cause::IllTyped)?,
    })
}

fn scalar(value: BigInt) -> Value {
    Value::BlsFr(value.rem_euclid(&literal::bls_order()))
}

fn bitwise(prim: Prim, first: Value, second: Value) -> Result<Value, Cause> {
    use Prim as P;
    use Value as V;
    let shift = |bits: &BigInt, most: usize| bits.to_usize().filter(|&bits| bits <= most).ok_or(Cause::ShiftOverflow);
    let number = |bytes: &[u8]| BigInt::from_bytes_be(Sign::Plus, bytes);
    Ok(match (prim, first, second) {
        (P::And, V::Bool(a), V::Bool(b)) => V::Bool(a & b),
        (P::Or, V::Bool(a), V::Bool(b)) => V::Bool(a | b),
        (P::Xor, V::Bool(a), V::Bool(b)) => V::Bool(a ^ b),
        (P::And, V::Int(a) | V::Nat(a), V::Nat(b)) => V::Nat(a & b),
        (P::Or, V::Nat(a), V::Nat(b)) => V::Nat(a | b),
        (P::Xor, V::Nat(a), V::Nat(b)) => V::Nat(a ^ b),
        (P::Lsl, V::Nat(a), V::Nat(bits)) => V::Nat(a << shift(&bits, MAX_NAT_SHIFT)?),
        (P::Lsr, V::Nat(a), V::Nat(bits)) => V::Nat(a >> shift(&bits, MAX_NAT_SHIFT)?),
        (P::And, V::Bytes(a), V::Bytes(b)) => padded(number(&a) & number(&b), a.len().min(b.len())),
        (P::Or, V::Bytes(a), V::Bytes(b)) => padded(number(&a) | number(&b), a.len().max(b.len())),
        (P::Xor, V::Bytes(a), V::Bytes(b)) => padded(number(&a) ^ number(&b), a.len().max(b.len())),
        (P::Lsl, V::Bytes(a), V::Nat(bits)) => {
            let bits = shift(&bits, MAX_BYTES_SHIFT)?;
            padded(number(&a) << bits, a.len() + bits.div_ceil(8))
        }
        (P::Lsr, V::Bytes(a), V::Nat(bits)) => {
            let bits = shift(&bits, 8 * a.len()).unwrap_or(8 * a.len());
            padded(number(&a) >> bits, a.len() - bits / 8)
        }
        _ => return Err(Cause::IllTyped),
    })
}

fn padded(number: BigInt, length: usize) -> Value {
    let mut bytes = number.magnitude().to_bytes_le();
    bytes.resize(length, 0);
    bytes.reverse();
    Value::Bytes(bytes.into())
}

/// An empty list does not say whether it is of strings or of bytes; callers that know deal with it first.
fn concat<'a>(parts: impl Iterator<Item = &'a Value>) -> Result<Value, Cause> {
    let (mut joined, mut is_text) = (Vec::new(), None);
    for part in parts {
        is_text = Some(matches!(part, Value::String(_)));
        match part {
            Value::String(text) => joined.extend_from_slice(text.as_bytes()),
            Value::Bytes(bytes) => joined.extend_from_slice(bytes),
            _ => return Err(Cause::IllTyped),
        }
    }
    Ok(if is_text.ok_or(Cause::IllTyped)? {
        Value::string(&String::from_utf8_lossy(&joined))
    } else {
        Value::Bytes(joined.into())
    })
}

fn binary(prim: Prim, first: Value, second: Value) -> Result<Value, Cause> {
    use Prim as P;
    use Value as V;
    Ok(match (prim, first, second) {
        (P::Cons, head, V::List(mut list)) => {
            list.push_front_mut(head);
            V::List(list)
        }
        (P::Mem, key, V::Set(set)) => V::Bool(set.contains(&key)),
        (P::Mem, key, V::Map(map)) => V::Bool(map.contains_key(&key)),
        (P::Mem, key, V::BigMap(map)) => V::Bool(map.get(&key).is_some()),
        (P::Get, key, V::Map(map)) => V::option(map.get(&key).cloned()),
        (P::Get, key, V::BigMap(map)) => V::option(map.get(&key).cloned()),
        (P::SplitTicket, V::Ticket(ticket), V::Pair(amounts)) => {
            let (V::Nat(a), V::Nat(b)) = &*amounts else { return Err(Cause::IllTyped) };
            let exact = !a.is_zero() && !b.is_zero() && a + b == ticket.amount;
            V::option(exact.then(|| V::pair(with_amount(&ticket, a.clone()), with_amount(&ticket, b.clone()))))
        }
        _ => return Err(Cause::IllTyped),
    })
}

fn with_amount(ticket: &Ticket, amount: BigInt) -> Value {
    Value::Ticket(Arc::new(Ticket { ticketer: ticket.ticketer, contents: ticket.contents.clone(), amount }))
}

fn ternary(prim: Prim, first: &Value, second: &Value, third: &Value) -> Result<Value, Cause> {
    use Value as V;
    let range = |length: usize| {
        let start = first.as_integer()?.to_usize().filter(|&start| start < length)?;
        Some(start..start.checked_add(second.as_integer()?.to_usize()?)?)
    };
    Ok(match (prim, first, second, third) {
        (Prim::Slice, .., V::String(text)) => {
            V::option(range(text.len()).and_then(|part| text.get(part)).map(V::string))
        }
        (Prim::Slice, .., V::Bytes(bytes)) => {
            V::option(range(bytes.len()).and_then(|part| bytes.get(part)).map(V::bytes))
        }
        (Prim::CheckSignature, V::Key(key), V::Signature(signature), V::Bytes(message)) => {
            V::Bool(crypto::verify(key, signature, message))
        }
        (Prim::OpenChest, V::ChestKey(_), V::Chest(_), V::Nat(time)) if time.is_zero() => {
            return Err(Cause::Refused("a chest cannot be opened with a time of zero"));
        }
        (Prim::OpenChest, V::ChestKey(key), V::Chest(chest), V::Nat(time)) => {
            let opened = time.to_u64().and_then(|time| crypto::timelock::open(chest, key, time));
            V::option(opened.as_deref().map(V::bytes))
        }
        _ => return Err(Cause::IllTyped),
    })
}

fn update(key: Value, new: Value, mut collection: Value) -> Result<Value, Cause> {
    match (&mut collection, new) {
        (Value::Set(set), Value::Bool(true)) => Arc::make_mut(set).insert_mut(key),
        (Value::Set(set), Value::Bool(false)) => drop(Arc::make_mut(set).remove_mut(&key)),
        (Value::Map(map), Value::Option(Some(new))) => Arc::make_mut(map).insert_mut(key, Arc::unwrap_or_clone(new)),
        (Value::Map(map), Value::Option(None)) => drop(Arc::make_mut(map).remove_mut(&key)),
        (Value::BigMap(map), Value::Option(new)) => {
            Arc::make_mut(map).changes.insert_mut(key, new.map(Arc::unwrap_or_clone))
        }
        _ => return Err(Cause::IllTyped),
    }
    Ok(collection)
}
