//! The binary forms of time-lock chests and their keys.

use num_bigint::BigUint;

/// The bytes of the tag that authenticates a chest's payload.
pub const TAG_BYTES: usize = 16;

/// The modulus of the RSA-2048 challenge, whose factors nobody is known to hold.
pub fn modulus() -> BigUint {
    const DIGITS: &str = "\
        25195908475657893494027183240048398571429282126204032027777137836043662020707595556264018525880784406918\
        29064124951508218929855914917618450280848912007284499268739280728777673597141834727026189637501497182469\
        11650776133798590957000973304597488084284017974291006424586918171951187461215151726546322822168699875491\
        82422433637259085141865462043576798423387184774447920739934236584823824281198163815010674810451660377306\
        05620161967625613384414360383390441495263443219011465754445417842402092461651572335077870774981712577246\
        7962926386356373289912154831438167899885040445364023527381951378636564391212010397122822120720357";
    DIGITS.parse().unwrap_or_default()
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chest {
    pub locked: BigUint,
    pub nonce: [u8; 24],
    /// The tag, then the encrypted bytes.
    pub payload: Vec<u8>,
}

/// A Wesolowski proof that `unlocked` is `locked` squared some number of times. The chest holds `locked ^ exponent`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChestKey {
    pub locked: BigUint,
    pub unlocked: BigUint,
    pub proof: BigUint,
    pub exponent: BigUint,
}

impl Chest {
    pub fn from_bytes(mut bytes: &[u8]) -> Option<Chest> {
        let locked = read_natural(&mut bytes).filter(|locked| locked.bits() > 1)?;
        let (nonce, bytes) = bytes.split_first_chunk()?;
        let (length, payload) = bytes.split_first_chunk()?;
        let whole = u32::from_be_bytes(*length) as usize == payload.len() && payload.len() > TAG_BYTES;
        whole.then(|| Chest { locked, nonce: *nonce, payload: payload.to_vec() })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        [&natural(&self.locked)[..], &self.nonce, &(self.payload.len() as u32).to_be_bytes(), &self.payload].concat()
    }
}

impl ChestKey {
    pub fn from_bytes(mut bytes: &[u8]) -> Option<ChestKey> {
        let modulus = modulus();
        let mut element = || read_natural(&mut bytes).filter(|element| *element < modulus);
        let (locked, unlocked, proof) = (element()?, element()?, element()?);
        let exponent = read_natural(&mut bytes)?;
        (bytes.is_empty() && locked.bits() > 1 && exponent.bits() > 0).then_some(ChestKey {
            locked,
            unlocked,
            proof,
            exponent,
        })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        [&self.locked, &self.unlocked, &self.proof, &self.exponent].map(natural).concat()
    }
}

/// Little-endian groups of seven bits; the top bit of a byte says that another follows.
fn natural(value: &BigUint) -> Vec<u8> {
    let mut groups = value.to_radix_le(128);
    let last = groups.len() - 1;
    groups[..last].iter_mut().for_each(|group| *group |= 0x80);
    groups
}

fn read_natural(bytes: &mut &[u8]) -> Option<BigUint> {
    let last = bytes.iter().position(|byte| byte & 0x80 == 0).filter(|&last| last == 0 || bytes[last] != 0)?;
    let groups: Vec<u8> = bytes[..=last].iter().map(|group| group & 0x7f).collect();
    *bytes = &bytes[last + 1..];
    BigUint::from_radix_le(&groups, 128)
}
