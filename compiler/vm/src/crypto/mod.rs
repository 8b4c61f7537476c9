//! Signatures in the five schemes, BLS12-381 and time locks.

pub(crate) mod bls;
pub mod timelock;

use fips204::ml_dsa_44;
use fips204::traits::{SerDes as _, Verifier as _};
use k256::ecdsa::signature::hazmat::{PrehashSigner, PrehashVerifier};
use micheline::identity::{PublicKey, Scheme, Signature, blake2b_256, from_base58, to_base58};
use std::fmt;
use std::str::FromStr;

/// Every scheme but BLS signs the BLAKE2b hash of the message.
pub fn verify(key: &PublicKey, signature: &Signature, message: &[u8]) -> bool {
    if signature.scheme.is_some_and(|scheme| scheme != key.scheme) {
        return false;
    }
    let (point, signature, hash) = (&*key.point, &*signature.bytes, blake2b_256(message));
    let check = || match key.scheme {
        Scheme::Ed25519 => {
            let key = ed25519_dalek::VerifyingKey::try_from(point).ok()?;
            ed25519_dalek::Verifier::verify(&key, &hash, &signature.try_into().ok()?).ok()
        }
        Scheme::Secp256k1 => {
            let signature = k256::ecdsa::Signature::from_slice(signature).ok()?;
            k256::ecdsa::VerifyingKey::from_sec1_bytes(point).ok()?.verify_prehash(&hash, &signature).ok()
        }
        Scheme::P256 => {
            let signature = p256::ecdsa::Signature::from_slice(signature).ok()?;
            p256::ecdsa::VerifyingKey::from_sec1_bytes(point).ok()?.verify_prehash(&hash, &signature).ok()
        }
        Scheme::Bls => bls::verify(point, signature, message),
        Scheme::MlDsa44 => {
            let key = ml_dsa_44::PublicKey::try_from_bytes(point.try_into().ok()?).ok()?;
            key.verify(&hash, signature.try_into().ok()?, &[]).then_some(())
        }
    };
    check().is_some()
}

/// A key that signs, for tests. Nothing here guards it against side channels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SecretKey {
    public: PublicKey,
    secret: [u8; 32],
}

/// `edsk`, `spsk`, `p2sk` and `BLsk`.
const PREFIXES: [[u8; 4]; 4] = [[13, 15, 58, 7], [17, 162, 224, 201], [16, 81, 238, 189], [3, 150, 192, 40]];
/// The `edsk` of 98 characters, which holds the public key too.
const LONG_ED25519: [u8; 4] = [43, 246, 78, 7];

impl SecretKey {
    /// `None` if `secret` is out of the scheme's range. No secret key of ML-DSA is this short.
    pub fn new(scheme: Scheme, secret: [u8; 32]) -> Option<SecretKey> {
        let point = match scheme {
            Scheme::Ed25519 => return Some(SecretKey::ed25519(secret)),
            Scheme::Secp256k1 => k256::ecdsa::SigningKey::from_slice(&secret)
                .ok()?
                .verifying_key()
                .to_encoded_point(true)
                .as_bytes()
                .into(),
            Scheme::P256 => p256::ecdsa::SigningKey::from_slice(&secret)
                .ok()?
                .verifying_key()
                .to_encoded_point(true)
                .as_bytes()
                .into(),
            Scheme::Bls => bls::public_key(&secret)?.into(),
            Scheme::MlDsa44 => return None,
        };
        Some(SecretKey { public: PublicKey { scheme, point }, secret })
    }

    pub fn ed25519(secret: [u8; 32]) -> SecretKey {
        let point = ed25519_dalek::SigningKey::from_bytes(&secret).verifying_key().to_bytes().into();
        SecretKey { public: PublicKey { scheme: Scheme::Ed25519, point }, secret }
    }

    pub fn public_key(&self) -> &PublicKey {
        &self.public
    }

    /// The same message always gives the same signature.
    pub fn sign(&self, message: &[u8]) -> Option<Signature> {
        let (secret, hash) = (&self.secret, blake2b_256(message));
        let bytes = match self.public.scheme {
            Scheme::Ed25519 => {
                ed25519_dalek::Signer::sign(&ed25519_dalek::SigningKey::from_bytes(secret), &hash).to_bytes().into()
            }
            Scheme::Secp256k1 => {
                let signature: k256::ecdsa::Signature =
                    k256::ecdsa::SigningKey::from_slice(secret).ok()?.sign_prehash(&hash).ok()?;
                signature.to_bytes()[..].into()
            }
            Scheme::P256 => {
                let signature: p256::ecdsa::Signature =
                    p256::ecdsa::SigningKey::from_slice(secret).ok()?.sign_prehash(&hash).ok()?;
                signature.to_bytes()[..].into()
            }
            Scheme::Bls => bls::sign(secret, message)?.into(),
            Scheme::MlDsa44 => return None,
        };
        Some(Signature { scheme: Some(self.public.scheme), bytes })
    }
}

impl FromStr for SecretKey {
    type Err = String;

    fn from_str(text: &str) -> Result<SecretKey, String> {
        let decoded = from_base58(text.strip_prefix("unencrypted:").unwrap_or(text))?;
        let short = |scheme: Scheme| {
            SecretKey::new(scheme, decoded.strip_prefix(PREFIXES.get(scheme as usize)?)?.try_into().ok()?)
        };
        let long = || Some(SecretKey::ed25519(*decoded.strip_prefix(&LONG_ED25519)?.first_chunk()?));
        Scheme::ALL
            .into_iter()
            .find_map(short)
            .or_else(long)
            .ok_or_else(|| "it must start with edsk, spsk, p2sk or BLsk".into())
    }
}

impl fmt::Display for SecretKey {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&to_base58(&PREFIXES[self.public.scheme as usize], &self.secret))
    }
}
