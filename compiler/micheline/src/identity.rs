//! Addresses, keys, signatures and hashes, in Base58Check and in binary.
//!
//! Each type is ordered as Michelson's `COMPARE` orders it. Errors are causes in plain words.

use blake2::digest::consts::{U20, U32};
use blake2::{Blake2b, Digest};
use source::Name;
use std::fmt;
use std::str::FromStr;

/// The longest entrypoint or view name.
pub const MAX_ENTRYPOINT: usize = 31;

const CONTRACT: &[u8] = &[2, 90, 121];
const ROLLUP: &[u8] = &[6, 124, 117];
const CHAIN_ID: &[u8] = &[87, 82, 0];
const EXPR_HASH: &[u8] = &[13, 44, 64, 27];
const GENERIC_SIGNATURE: &[u8] = &[4, 130, 43];

pub fn blake2b_256(bytes: &[u8]) -> [u8; 32] {
    Blake2b::<U32>::digest(bytes).into()
}

pub fn blake2b_160(bytes: &[u8]) -> [u8; 20] {
    Blake2b::<U20>::digest(bytes).into()
}

pub fn to_base58(prefix: &[u8], payload: &[u8]) -> String {
    bs58::encode([prefix, payload].concat()).with_check().into_string()
}

/// The prefix and the payload.
pub fn from_base58(text: &str) -> Result<Vec<u8>, String> {
    // Decoding is quadratic, and nothing that we read is longer than an `mdsig`.
    if text.len() > 3_400 {
        return Err("it is too long".into());
    }
    bs58::decode(text).with_check(None).into_vec().map_err(|error| match error {
        bs58::decode::Error::InvalidChecksum { .. } => "its checksum is wrong".into(),
        _ => "it is not Base58".into(),
    })
}

fn payload<const N: usize>(decoded: &[u8], prefix: &[u8]) -> Option<[u8; N]> {
    decoded.strip_prefix(prefix)?.try_into().ok()
}

/// A signature scheme, in the order of the binary tags and of `tz1` to `tz5`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Scheme {
    Ed25519,
    Secp256k1,
    P256,
    Bls,
    MlDsa44,
}

impl Scheme {
    pub const ALL: [Scheme; 5] = [Scheme::Ed25519, Scheme::Secp256k1, Scheme::P256, Scheme::Bls, Scheme::MlDsa44];

    fn hash_prefix(self) -> [u8; 3] {
        [6, 161, [159, 161, 164, 166, 169][self as usize]]
    }

    fn key_prefix(self) -> [u8; 4] {
        [[13, 15, 37, 217], [3, 254, 226, 86], [3, 178, 139, 127], [6, 149, 135, 204], [13, 7, 237, 67]][self as usize]
    }

    fn key_length(self) -> usize {
        [32, 33, 33, 48, 1312][self as usize]
    }

    fn signature_length(self) -> usize {
        [64, 64, 64, 96, 2420][self as usize]
    }

    fn signature_prefix(self) -> &'static [u8] {
        let all: [&[u8]; 5] = [
            &[9, 245, 205, 134, 18],
            &[13, 115, 101, 19, 63],
            &[54, 240, 44, 52],
            &[40, 171, 64, 207],
            &[1, 156, 45, 210, 3],
        ];
        all[self as usize]
    }
}

/// The hash of a public key: `tz1…` to `tz5…`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct KeyHash {
    pub scheme: Scheme,
    pub hash: [u8; 20],
}

impl KeyHash {
    pub fn from_bytes(bytes: &[u8]) -> Result<KeyHash, String> {
        let read = |scheme| Some(KeyHash { scheme, hash: payload(bytes, &[scheme as u8])? });
        Scheme::ALL.into_iter().find_map(read).ok_or_else(|| "it is not a tag from 0 to 4 and 20 bytes".into())
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        [&[self.scheme as u8][..], &self.hash].concat()
    }

    fn from_decoded(decoded: &[u8]) -> Option<KeyHash> {
        Scheme::ALL
            .into_iter()
            .find_map(|scheme| Some(KeyHash { scheme, hash: payload(decoded, &scheme.hash_prefix())? }))
    }
}

impl FromStr for KeyHash {
    type Err = String;

    fn from_str(text: &str) -> Result<KeyHash, String> {
        KeyHash::from_decoded(&from_base58(text)?).ok_or_else(|| "it must start with tz1, tz2, tz3, tz4 or tz5".into())
    }
}

impl fmt::Display for KeyHash {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&to_base58(&self.scheme.hash_prefix(), &self.hash))
    }
}

/// An address without its entrypoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Account {
    Implicit(KeyHash),
    /// `KT1…`
    Contract([u8; 20]),
    /// `sr1…`
    Rollup([u8; 20]),
}

impl Account {
    pub fn from_bytes(bytes: &[u8]) -> Result<Account, String> {
        let read = match bytes {
            [0, hash @ ..] => KeyHash::from_bytes(hash).ok().map(Account::Implicit),
            // The last byte is padding, which the protocol does not look at.
            [1, hash @ .., _] => hash.try_into().ok().map(Account::Contract),
            [3, hash @ .., _] => hash.try_into().ok().map(Account::Rollup),
            _ => None,
        };
        read.ok_or_else(|| "it is not the 22 bytes of a tz, KT1 or sr1 address".into())
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        match self {
            Account::Implicit(hash) => [vec![0], hash.to_bytes()].concat(),
            Account::Contract(hash) => [&[1][..], hash, &[0]].concat(),
            Account::Rollup(hash) => [&[3][..], hash, &[0]].concat(),
        }
    }

    /// The address of the contract that an operation originates at the given index.
    pub fn originated(operation_hash: &[u8; 32], index: u32) -> Account {
        Account::Contract(blake2b_160(&[&operation_hash[..], &index.to_be_bytes()].concat()))
    }
}

impl FromStr for Account {
    type Err = String;

    fn from_str(text: &str) -> Result<Account, String> {
        let decoded = from_base58(text)?;
        KeyHash::from_decoded(&decoded)
            .map(Account::Implicit)
            .or_else(|| payload(&decoded, CONTRACT).map(Account::Contract))
            .or_else(|| payload(&decoded, ROLLUP).map(Account::Rollup))
            .ok_or_else(|| "it must start with tz1, tz2, tz3, tz4, tz5, KT1 or sr1".into())
    }
}

impl fmt::Display for Account {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Account::Implicit(hash) => hash.fmt(out),
            Account::Contract(hash) => out.write_str(&to_base58(CONTRACT, hash)),
            Account::Rollup(hash) => out.write_str(&to_base58(ROLLUP, hash)),
        }
    }
}

/// An account and an entrypoint, which is `None` for the default one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub account: Account,
    pub entrypoint: Option<Name>,
}

impl Address {
    pub fn from_bytes(bytes: &[u8]) -> Result<Address, String> {
        let (account, entrypoint) = bytes.split_at(bytes.len().min(22));
        Address::new(Account::from_bytes(account)?, entrypoint)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let entrypoint = self.entrypoint.as_deref().unwrap_or_default().chars().map(|character| character as u8);
        self.account.to_bytes().into_iter().chain(entrypoint).collect()
    }

    pub fn entrypoint_name(&self) -> &'static str {
        self.entrypoint.map_or("default", Name::as_str)
    }

    /// The protocol takes any bytes for an entrypoint here, so each is kept as the character with its code.
    fn new(account: Account, entrypoint: &[u8]) -> Result<Address, String> {
        let name = || Name::new(&entrypoint.iter().map(|&byte| char::from(byte)).collect::<String>());
        match entrypoint {
            b"" => Ok(account.into()),
            b"default" => Err("the default entrypoint must be left out".into()),
            _ if entrypoint.len() > MAX_ENTRYPOINT => {
                Err(format!("its entrypoint is over {MAX_ENTRYPOINT} characters"))
            }
            _ => Ok(Address { account, entrypoint: Some(name()) }),
        }
    }
}

impl From<Account> for Address {
    fn from(account: Account) -> Address {
        Address { account, entrypoint: None }
    }
}

impl Ord for Address {
    fn cmp(&self, other: &Address) -> std::cmp::Ordering {
        (self.account, self.entrypoint_name()).cmp(&(other.account, other.entrypoint_name()))
    }
}

impl PartialOrd for Address {
    fn partial_cmp(&self, other: &Address) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl FromStr for Address {
    type Err = String;

    fn from_str(text: &str) -> Result<Address, String> {
        let (account, entrypoint) = text.split_once('%').unwrap_or((text, ""));
        Address::new(account.parse()?, entrypoint.as_bytes())
    }
}

impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.account.fmt(out)?;
        self.entrypoint.map_or(Ok(()), |entrypoint| write!(out, "%{entrypoint}"))
    }
}

/// A public key of the right length. Whether it is a point of its curve is not checked here.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PublicKey {
    pub scheme: Scheme,
    pub point: Box<[u8]>,
}

impl PublicKey {
    pub fn from_bytes(bytes: &[u8]) -> Result<PublicKey, String> {
        let key = Scheme::ALL.into_iter().find_map(|scheme| PublicKey::after(bytes, &[scheme as u8], scheme));
        key.ok_or_else(|| "it is not a tag from 0 to 4 and a key of that scheme's length".into())
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        [&[self.scheme as u8][..], &self.point].concat()
    }

    pub fn hash(&self) -> KeyHash {
        KeyHash { scheme: self.scheme, hash: blake2b_160(&self.point) }
    }

    fn after(bytes: &[u8], prefix: &[u8], scheme: Scheme) -> Option<PublicKey> {
        let point = bytes.strip_prefix(prefix).filter(|point| point.len() == scheme.key_length())?;
        Some(PublicKey { scheme, point: point.into() })
    }
}

impl FromStr for PublicKey {
    type Err = String;

    fn from_str(text: &str) -> Result<PublicKey, String> {
        let decoded = from_base58(text)?;
        let key = Scheme::ALL.into_iter().find_map(|scheme| PublicKey::after(&decoded, &scheme.key_prefix(), scheme));
        key.ok_or_else(|| "it must start with edpk, sppk, p2pk, BLpk or mdpk".into())
    }
}

impl fmt::Display for PublicKey {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&to_base58(&self.scheme.key_prefix(), &self.point))
    }
}

/// A signature. Michelson compares its bytes alone; the binary form does not keep the scheme of a 64-byte one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub scheme: Option<Scheme>,
    pub bytes: Box<[u8]>,
}

impl Signature {
    pub fn from_bytes(bytes: &[u8]) -> Result<Signature, String> {
        match bytes.len() {
            64 => Ok(Signature { scheme: None, bytes: bytes.into() }),
            96 => Ok(Signature { scheme: Some(Scheme::Bls), bytes: bytes.into() }),
            2420 => Ok(Signature { scheme: Some(Scheme::MlDsa44), bytes: bytes.into() }),
            _ => Err("it must be 64, 96 or 2,420 bytes long".into()),
        }
    }
}

impl FromStr for Signature {
    type Err = String;

    fn from_str(text: &str) -> Result<Signature, String> {
        let decoded = from_base58(text)?;
        let read = |scheme: Option<Scheme>| {
            let bytes = decoded.strip_prefix(scheme.map_or(GENERIC_SIGNATURE, Scheme::signature_prefix))?;
            let length = scheme.map_or(64, Scheme::signature_length);
            (bytes.len() == length).then(|| Signature { scheme, bytes: bytes.into() })
        };
        let signature = Scheme::ALL.map(Some).into_iter().chain([None]).find_map(read);
        signature.ok_or_else(|| "it must start with edsig, spsig, p2sig, BLsig, mdsig or sig".into())
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&to_base58(self.scheme.map_or(GENERIC_SIGNATURE, Scheme::signature_prefix), &self.bytes))
    }
}

/// `Net…`
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ChainId(pub [u8; 4]);

impl ChainId {
    pub const MAINNET: ChainId = ChainId([0x7a, 0x06, 0xa7, 0x70]);

    pub fn from_bytes(bytes: &[u8]) -> Result<ChainId, String> {
        bytes.try_into().map(ChainId).map_err(|_| "it must be 4 bytes long".into())
    }
}

impl FromStr for ChainId {
    type Err = String;

    fn from_str(text: &str) -> Result<ChainId, String> {
        payload(&from_base58(text)?, CHAIN_ID).map(ChainId).ok_or_else(|| "it must start with Net".into())
    }
}

impl fmt::Display for ChainId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&to_base58(CHAIN_ID, &self.0))
    }
}

/// `expr…`: the name of a global constant or of a big map's key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExprHash(pub [u8; 32]);

impl FromStr for ExprHash {
    type Err = String;

    fn from_str(text: &str) -> Result<ExprHash, String> {
        payload(&from_base58(text)?, EXPR_HASH).map(ExprHash).ok_or_else(|| "it must start with expr".into())
    }
}

impl fmt::Display for ExprHash {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&to_base58(EXPR_HASH, &self.0))
    }
}
