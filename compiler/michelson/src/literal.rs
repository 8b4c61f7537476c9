//! Reading and validating the literals that are written as a number, a string or bytes.

use crate::timelock::{Chest, ChestKey};
use crate::{Shape, Type, Value, limits::MAX_MUTEZ, timestamp};
use micheline::identity::{Address, ChainId, KeyHash, PublicKey, Scheme, Signature};
use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::ToPrimitive;
use std::sync::Arc;

pub use crate::timestamp::format as format_timestamp;

/// The value of type `ty` that a number stands for. The error is a cause in plain words.
pub fn from_int(value: &BigInt, ty: &Type) -> Result<Value, String> {
    match ty.shape() {
        Shape::Int => Ok(Value::Int(value.clone())),
        Shape::Nat if value.sign() == Sign::Minus => Err("it is negative".into()),
        Shape::Nat => Ok(Value::Nat(value.clone())),
        Shape::Mutez => {
            let amount = value.to_i64().filter(|&amount| amount >= 0);
            amount.map(Value::Mutez).ok_or_else(|| format!("an amount lies between 0 and {MAX_MUTEZ} mutez"))
        }
        Shape::Timestamp => Ok(Value::Timestamp(value.clone())),
        Shape::BlsFr => Ok(Value::BlsFr(value.mod_floor(&bls_order()))),
        _ => Err("it is a number".into()),
    }
}

/// As [`from_int`], for a string.
pub fn from_string(text: &str, ty: &Type) -> Result<Value, String> {
    match ty.shape() {
        Shape::String => match text.chars().find(|&character| !matches!(character, ' '..='~' | '\n')) {
            Some(odd) => Err(format!("Michelson allows only printable ASCII and newlines, not {odd:?}")),
            None => Ok(Value::string(text)),
        },
        Shape::Timestamp => timestamp(text).map(Value::Timestamp),
        Shape::Address => text.parse().map(Value::Address),
        Shape::Key => key(text.parse()?),
        Shape::KeyHash => text.parse().map(Value::KeyHash),
        Shape::Signature => signature(text.parse()?),
        Shape::ChainId => text.parse().map(Value::ChainId),
        _ => Err("it is a string".into()),
    }
}

/// As [`from_int`], for bytes.
pub fn from_bytes(bytes: &[u8], ty: &Type) -> Result<Value, String> {
    let or = |value: Option<Value>, cause: &str| value.ok_or_else(|| cause.to_owned());
    match ty.shape() {
        Shape::Bytes => Ok(Value::bytes(bytes)),
        Shape::Address => Address::from_bytes(bytes).map(Value::Address),
        Shape::Key => key(PublicKey::from_bytes(bytes)?),
        Shape::KeyHash => KeyHash::from_bytes(bytes).map(Value::KeyHash),
        Shape::Signature => signature(Signature::from_bytes(bytes)?),
        Shape::ChainId => ChainId::from_bytes(bytes).map(Value::ChainId),
        Shape::BlsG1 => {
            let point = bytes.try_into().ok().and_then(|bytes| blstrs::G1Affine::from_uncompressed(bytes).into());
            or(point.map(Arc::new).map(Value::BlsG1), "it is not the 96 bytes of a point of G1")
        }
        Shape::BlsG2 => {
            let point = bytes.try_into().ok().and_then(|bytes| blstrs::G2Affine::from_uncompressed(bytes).into());
            or(point.map(Arc::new).map(Value::BlsG2), "it is not the 192 bytes of a point of G2")
        }
        Shape::BlsFr => {
            let scalar =
                Some(BigInt::from_bytes_le(Sign::Plus, bytes)).filter(|n| bytes.len() <= 32 && *n < bls_order());
            or(scalar.map(Value::BlsFr), "it is not a little-endian number below the order of the field")
        }
        Shape::Chest => or(Chest::from_bytes(bytes).map(|_| Value::Chest(bytes.into())), "it is not an encoded chest"),
        Shape::ChestKey => {
            or(ChestKey::from_bytes(bytes).map(|_| Value::ChestKey(bytes.into())), "it is not an encoded chest key")
        }
        Shape::SaplingTransaction(_) => Ok(Value::SaplingTransaction(bytes.into())),
        _ => Err("it is bytes".into()),
    }
}

/// Seconds since 1970, from RFC 3339 or from a number.
pub fn timestamp(text: &str) -> Result<BigInt, String> {
    let seconds = timestamp::parse(text).map(BigInt::from).or_else(|| number(text));
    seconds.ok_or_else(|| "a timestamp is written like \"2026-01-31T12:00:00Z\"".into())
}

/// As OCaml's Zarith reads one: with a sign, and a prefix for its base.
fn number(text: &str) -> Option<BigInt> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text).to_ascii_lowercase();
    let prefixed = [("0x", 16), ("0o", 8), ("0b", 2)]
        .into_iter()
        .find_map(|(prefix, base)| Some((unsigned.strip_prefix(prefix)?, base)));
    let (digits, base) = prefixed.unwrap_or((&unsigned, 10));
    if digits.starts_with('+') {
        return None;
    }
    let magnitude = BigUint::parse_bytes(digits.as_bytes(), base)?;
    Some(BigInt::from_biguint(if text.starts_with('-') { Sign::Minus } else { Sign::Plus }, magnitude))
}

/// The order of the scalar field of BLS12-381.
pub fn bls_order() -> BigInt {
    BigInt::from_bytes_le(Sign::Plus, &blstrs::Scalar::char())
}

fn signature(signature: Signature) -> Result<Value, String> {
    const SECP256K1_ORDER: [u128; 2] = [u128::MAX - 1, 0xbaae_dce6_af48_a03b_bfd2_5e8c_d036_4141];
    let bytes = &signature.bytes[..];
    let valid = match signature.scheme {
        Some(Scheme::Secp256k1) => {
            bytes.chunks(32).all(|half| half < SECP256K1_ORDER.map(u128::to_be_bytes).as_flattened())
        }
        Some(Scheme::Bls) => {
            bytes.try_into().is_ok_and(|b| blstrs::G2Affine::from_compressed_unchecked(b).is_some().into())
        }
        _ => true,
    };
    if valid { Ok(Value::Signature(signature)) } else { Err("it is out of its scheme's range".into()) }
}

fn key(key: PublicKey) -> Result<Value, String> {
    let power = |bits: u32| BigUint::from(1u8) << bits;
    let valid = match key.scheme {
        Scheme::Ed25519 | Scheme::MlDsa44 => true,
        Scheme::Secp256k1 => is_on_curve(&key.point, power(256) - power(32) - 977u32, 0, 7u8.into()),
        Scheme::P256 => {
            let b = BigUint::parse_bytes(b"5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604b", 16);
            is_on_curve(&key.point, power(256) - power(224) + power(192) + power(96) - 1u8, 3, b.unwrap_or_default())
        }
        Scheme::Bls => key.point[..].try_into().is_ok_and(|b| blstrs::G1Affine::from_compressed(b).is_some().into()),
    };
    if valid { Ok(Value::Key(key)) } else { Err("it is not a point of its curve".into()) }
}

/// Whether a compressed point lies on y² = x³ - ax + b, by Euler's criterion.
fn is_on_curve(point: &[u8], prime: BigUint, a: u8, b: BigUint) -> bool {
    let [2 | 3, x @ ..] = point else { return false };
    let x = BigUint::from_bytes_be(x);
    let square = x.pow(3) + &x * (&prime - a) + b;
    x < prime && square.modpow(&(&prime >> 1), &prime) == 1u8.into()
}
