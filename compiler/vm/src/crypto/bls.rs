//! BLS12-381: the groups, the pairing, and signatures with the public key in G1.

use blstrs::{G1Affine, G1Projective, G2Affine, G2Projective, Gt, Scalar, pairing};
use group::Group;
use micheline::Prim;
use michelson::{List, Value};
use num_bigint::BigInt;
use std::sync::Arc;

/// The proof-of-possession ciphersuite.
const SUITE: &[u8] = b"BLS_SIG_BLS12381G2_XMD:SHA-256_SSWU_RO_POP_";

pub fn on_points(prim: Prim, first: &Value, second: &Value) -> Option<Value> {
    let g1 = |point: G1Projective| Value::BlsG1(Arc::new(point.into()));
    let g2 = |point: G2Projective| Value::BlsG2(Arc::new(point.into()));
    Some(match (prim, first, second) {
        (Prim::Add, Value::BlsG1(a), Value::BlsG1(b)) => g1(G1Projective::from(**a) + **b),
        (Prim::Add, Value::BlsG2(a), Value::BlsG2(b)) => g2(G2Projective::from(**a) + **b),
        (Prim::Mul, Value::BlsG1(point), Value::BlsFr(factor)) => g1(**point * scalar(factor)?),
        (Prim::Mul, Value::BlsG2(point), Value::BlsFr(factor)) => g2(**point * scalar(factor)?),
        _ => return None,
    })
}

pub fn pairing_check(pairs: &List) -> Option<bool> {
    let paired = |pair: &Value| match pair.as_pair()? {
        (Value::BlsG1(a), Value::BlsG2(b)) => Some(pairing(a, b)),
        _ => None,
    };
    Some(pairs.iter().map(paired).sum::<Option<Gt>>()?.is_identity().into())
}

pub fn verify(key: &[u8], signature: &[u8], message: &[u8]) -> Option<()> {
    let key = G1Affine::from_compressed(key.try_into().ok()?).into_option()?;
    let signature = G2Affine::from_compressed(signature.try_into().ok()?).into_option()?;
    let hashed = G2Projective::hash_to_curve(message, SUITE, &[]).into();
    let signed = pairing(&key, &hashed) == pairing(&G1Projective::generator().into(), &signature);
    (signed && G1Projective::from(key) != G1Projective::identity()).then_some(())
}

pub fn public_key(secret: &[u8; 32]) -> Option<[u8; 48]> {
    Some((G1Projective::generator() * Scalar::from_bytes_le(secret).into_option()?).to_compressed())
}

pub fn sign(secret: &[u8; 32], message: &[u8]) -> Option<[u8; 96]> {
    Some(
        (G2Projective::hash_to_curve(message, SUITE, &[]) * Scalar::from_bytes_le(secret).into_option()?)
            .to_compressed(),
    )
}

fn scalar(value: &BigInt) -> Option<Scalar> {
    let mut bytes = value.magnitude().to_bytes_le();
    bytes.resize(32, 0);
    Scalar::from_bytes_le(&bytes.try_into().ok()?).into_option()
}
