//! Time-lock chests. The key to a chest is a number squared `time` times modulo RSA-2048, with a proof of that from
//! Wesolowski, "Efficient verifiable delay functions" (2019).

use blake2::Blake2bMac;
use blake2::digest::Mac;
use blake2::digest::consts::U32;
use crypto_bigint::modular::runtime_mod::{DynResidue, DynResidueParams};
use crypto_bigint::{Encoding, U2048};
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
    decrypt(&chest, &key)
}

/// As [`open`], for a key that comes from [`Solved::pretended`]. No real chain takes such a key.
pub fn open_pretended(chest: &[u8], key: &[u8], time: u64) -> Option<Vec<u8>> {
    let (chest, key) = (Chest::from_bytes(chest)?, ChestKey::from_bytes(key)?);
    let is_pretended = ChestKey { exponent: key.exponent.clone(), ..Solved::pretended(time).0 } == key;
    if !is_pretended || key.locked.modpow(&key.exponent, &modulus()) != chest.locked {
        return None;
    }
    decrypt(&chest, &key)
}

fn decrypt(chest: &Chest, key: &ChestKey) -> Option<Vec<u8>> {
    Some(cipher(key)?.decrypt(&chest.nonce.into(), &*chest.payload).unwrap_or_default())
}

/// A puzzle whose squarings have been done. Each power of it is another puzzle of the same time, solved at once.
pub struct Solved(ChestKey);

impl Solved {
    /// Takes `time` squarings. The puzzle is always the same, so it is fit only for tests.
    pub fn new(time: u64) -> Option<Solved> {
        let bytes: Vec<u8> = (0..9).flat_map(|index| blake2b_256(&[index])).collect();
        solve(BigUint::from_bytes_le(&bytes) % modulus(), time).map(Solved)
    }

    /// Takes no time: the answer and its proof are made up, and only [`open_pretended`] believes them.
    pub fn pretended(time: u64) -> Solved {
        let element = |name: u8| {
            let block = |index: u8| blake2b_256(&[&[name, index][..], &time.to_be_bytes()].concat());
            BigUint::from_bytes_le(&(0..9).flat_map(block).collect::<Vec<u8>>()) % modulus()
        };
        Solved(ChestKey { locked: element(0), unlocked: element(1), proof: element(2), exponent: BigUint::one() })
    }

    /// A chest and its key. All that should be random comes from `seed`.
    pub fn lock(&self, payload: &[u8], seed: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
        let random = |index: u8| blake2b_256(&[seed, &[index]].concat());
        let key = ChestKey { exponent: BigUint::from_bytes_le(&random(0)[..16]), ..self.0.clone() };
        let nonce = *random(1).first_chunk::<24>()?;
        let payload = cipher(&key)?.encrypt(&nonce.into(), payload).ok()?;
        let chest = Chest { locked: key.locked.modpow(&key.exponent, &modulus()), nonce, payload };
        Some((chest.to_bytes(), key.to_bytes()))
    }
}

/// Finds a chest's key by doing the work.
pub fn force(chest: &[u8], time: u64) -> Option<Vec<u8>> {
    Some(solve(Chest::from_bytes(chest)?.locked, time)?.to_bytes())
}

/// A number modulo RSA-2048, in the form that multiplies fastest.
type Residue = DynResidue<{ U2048::LIMBS }>;

/// About how many of the intermediate squares are kept, to compute the proof from.
const KEPT_SQUARES: u64 = 16_384;

fn solve(locked: BigUint, time: u64) -> Option<ChestKey> {
    let modulus = modulus();
    let parameters = DynResidueParams::new(&fixed_width(&modulus));
    let stride_bytes = time.div_ceil(8 * KEPT_SQUARES).max(1);
    let (mut square, mut kept) = (Residue::new(&fixed_width(&(&locked % &modulus)), parameters), Vec::new());
    for step in 0..time {
        if step % (8 * stride_bytes) == 0 {
            kept.push(square);
        }
        square = square.square();
    }
    let unlocked = BigUint::from_bytes_le(&square.retrieve().to_le_bytes());
    let quotient = (BigUint::one() << time) / challenge(&locked, &unlocked, time)?;
    let proof = power(&kept, &quotient.to_bytes_le(), stride_bytes as usize, Residue::one(parameters));
    let proof = BigUint::from_bytes_le(&proof.retrieve().to_le_bytes());
    Some(ChestKey { locked, unlocked, proof, exponent: BigUint::one() })
}

/// `g ^ exponent`, where `kept[i]` is `g ^ (256 ^ (stride * i))` and the exponent is little-endian. This is Pippenger's
/// bucket method, which takes about one multiplication for each byte of the exponent.
fn power(kept: &[Residue], exponent: &[u8], stride: usize, one: Residue) -> Residue {
    let mut result = one;
    for column in (0..stride).rev() {
        // `buckets[d]` is the product of the kept squares that are to be raised to `d` in this column.
        let mut buckets = vec![one; 256];
        for (square, &digit) in kept.iter().zip(exponent.iter().skip(column).step_by(stride)) {
            buckets[usize::from(digit)] *= square;
        }
        for _ in 0..8 {
            result = result.square();
        }
        // Going down from 255, `buckets[d]` is in `d` of the running products.
        let mut running = one;
        for bucket in buckets[1..].iter().rev() {
            running *= bucket;
            result *= running;
        }
    }
    result
}

/// For a number of at most 2,048 bits.
fn fixed_width(number: &BigUint) -> U2048 {
    let mut bytes = number.to_bytes_le();
    bytes.resize(U2048::BYTES, 0);
    U2048::from_le_slice(&bytes)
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
