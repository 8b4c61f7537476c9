//! Time-lock chests. The key to a chest is a number squared `time` times modulo RSA-2048, with a proof of that from
//! Wesolowski, "Efficient verifiable delay functions" (2019).

use blake2::Blake2bMac;
use blake2::digest::Mac;
use blake2::digest::consts::U32;
use crypto_secretbox::XSalsa20Poly1305;
use crypto_secretbox::aead::{Aead, KeyInit};
use micheline::identity::blake2b_256;
use michelson::timelock::{Chest, ChestKey, modulus};
use num_bigint::BigUint;
use num_traits::{One, Zero};

/// The payload, which is empty if the chest was badly made; `None` if the key is not this chest's.
pub fn open(chest: &[u8], key: &[u8], time: u64) -> Option<Vec<u8>> {
    let (chest, key, modulus) = (Chest::from_bytes(chest)?, ChestKey::from_bytes(key)?, modulus());
    let prime = challenge(&key.locked, &key.unlocked, time)?;
    let remainder = BigUint::from(2u8).modpow(&time.into(), &prime);
    let proven = key.proof.modpow(&prime, &modulus) * key.locked.modpow(&remainder, &modulus) % &modulus;
    if proven != key.unlocked || key.locked.modpow(&key.exponent, &modulus) != chest.locked {
        return None;
    }
    Some(cipher(&key)?.decrypt(&chest.nonce.into(), &*chest.payload).unwrap_or_default())
}

/// A chest and its key. All that should be random comes from `seed`, so they are fit only for tests.
pub fn create(payload: &[u8], time: u64, seed: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
    let random = |index: u8| blake2b_256(&[seed, &[index]].concat());
    let locked = BigUint::from_bytes_le(&(0..9).flat_map(random).collect::<Vec<u8>>()) % modulus();
    let key = ChestKey { exponent: BigUint::from_bytes_le(&random(9)[..16]), ..solve(locked, time)? };
    let nonce = *random(10).first_chunk::<24>()?;
    let payload = cipher(&key)?.encrypt(&nonce.into(), payload).ok()?;
    let chest = Chest { locked: key.locked.modpow(&key.exponent, &modulus()), nonce, payload };
    Some((chest.to_bytes(), key.to_bytes()))
}

/// Finds a chest's key by doing the work.
pub fn force(chest: &[u8], time: u64) -> Option<Vec<u8>> {
    Some(solve(Chest::from_bytes(chest)?.locked, time)?.to_bytes())
}

fn solve(locked: BigUint, time: u64) -> Option<ChestKey> {
    let (modulus, power) = (modulus(), BigUint::one() << time);
    let unlocked = locked.modpow(&power, &modulus);
    let proof = locked.modpow(&(power / challenge(&locked, &unlocked, time)?), &modulus);
    Some(ChestKey { locked, unlocked, proof, exponent: BigUint::one() })
}

fn cipher(key: &ChestKey) -> Option<XSalsa20Poly1305> {
    let secret = key.unlocked.modpow(&key.exponent, &modulus()).to_string();
    Some(XSalsa20Poly1305::new(&keyed_hash(b"Tezoskdftimelockv1", secret.as_bytes())?.into()))
}

/// The first prime above a hash of the statement.
fn challenge(locked: &BigUint, unlocked: &BigUint, time: u64) -> Option<BigUint> {
    let limbs = |number: &BigUint| number.iter_u64_digits().flat_map(u64::to_le_bytes).collect::<Vec<u8>>();
    let parts = [time.to_string().into_bytes(), limbs(&modulus()), limbs(locked), limbs(unlocked)];
    let hash = BigUint::from_bytes_le(&keyed_hash(b" ", &parts.join(&[0xff, 0].repeat(4)[..]))?);
    (1u32..).map(|step| &hash + step).find(is_probable_prime)
}

fn keyed_hash(key: &[u8], message: &[u8]) -> Option<[u8; 32]> {
    Some(<Blake2bMac<U32> as Mac>::new_from_slice(key).ok()?.chain_update(message).finalize().into_bytes().into())
}

/// Miller and Rabin's test, for a large number that no adversary chose.
fn is_probable_prime(number: &BigUint) -> bool {
    const BASES: [u32; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    let before = number - 1u8;
    let twos = before.trailing_zeros().unwrap_or(0);
    let passes = |base: u32| {
        let start = BigUint::from(base).modpow(&(&before >> twos), number);
        start.is_one()
            || std::iter::successors(Some(start), |x| Some(x * x % number)).take(twos as usize).any(|x| x == before)
    };
    BASES.iter().all(|base| !(number % base).is_zero()) && BASES.into_iter().all(passes)
}
