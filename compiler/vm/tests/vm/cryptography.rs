use crate::run;
use ligoc_vm::crypto::{SecretKey, timelock};

/// A secret key, its public key and its signature of "ligoc". PyTezos made the first two, Octez the third, py_ecc the last.
const SIGNED: [[&str; 3]; 4] = [
    [
        "edsk2iznZUCwZBGHuGLcEK3ax3PfCZjNEhtmqqzChsoYRx3kdokXjZ",
        "edpkusTpZnNxqVrbEz3WU3VqjdT6piKYjv3xLWyQv7SkWdCQ7re3VX",
        "edsigtpKCzkWg389yE4HD4RxVE46HJrR3EXS5AV85yye3WDHDYT5VajRQxcgFr32aPFs6dfVgzEmWtvKyj2dwY1qXnTYbxWPasn",
    ],
    [
        "spsk1UfBsPXS3WRMWAFL3oyzxxPcKSyfPR6EmBDydbt17Kj3G31Xzi",
        "sppk7ZTU6nrdWPbUHGKQfGaPB3ELb8JGoCyM51BRbgUe2jdEbtiVW12",
        "spsig1N7CUzPuVZ3iZEGJFFRFagceswUXsL4DPRgNjsbEMLw1uQHaA75VZu1GKZH2VFwMSgfi8Eg6BEL6YXdfcTppRBoBu53JuG",
    ],
    [
        "p2sk2RcLM7HkT6CdBuTniQ8cUHL6DXaux992rFtqQ6RJh131WtcgWD",
        "p2pk67JMT1E4X2jNkf1nH52iqczWWH1Veu1JmMNkGZMuuGxBx7vZdy9",
        "p2sigV4k83LD6kApj62tcBSrqMLRvig2RLC34rxgai6NYFK9KtxhEqo9WoDvBFZiVGjW3SSBnmXbUs5CzG6nxVQMXVRSJ6HCdC",
    ],
    [
        "BLsk1Z1M2ipxyvVsqKN9pYCJrmPYqTirGh4ADL99nXuhaQPmAHsywj",
        "BLpk1vtw56rwwuRB1Mwd18AmSKFqYV593jh4cMZxmnCr2YK7SwDY4zk9k16k2B6pNmvsYFj8WPSM",
        "BLsigAsND8E5S3UdurKpEtpzNPFVGjA3mxDhkALbKWYKCVBozkRrFYBmeUs3SSsqSEnVsrxMd6A8yFpfYYGsoe3785KfN5z2BequSS7NawYfhjWwwmkzgG1bEfKZjJ62niEUs5KFf5GYfa",
    ],
];

#[test]
fn signatures_verify_in_all_four_schemes() {
    for [secret, public, signature] in SIGNED {
        let check = |signature: &str, message: &str| {
            run(&format!(
                "PUSH bytes {message} ; PUSH signature \"{signature}\" ; PUSH key \"{public}\" ; CHECK_SIGNATURE"
            ))
        };
        let key: SecretKey = secret.parse().unwrap();
        assert_eq!(key.public_key().to_string(), public);
        assert_eq!(check(signature, "0x6c69676f63"), "True", "{public}");
        assert_eq!(check(signature, "0x6c69676f64"), "False", "{public}");
        assert_eq!(check(&key.sign(&[1]).unwrap().to_string(), "0x01"), "True", "{public}");
    }
}

#[test]
fn hashes_are_the_standard_ones() {
    for (instruction, digest) in [
        ("BLAKE2B", "f65a5e77ff5e2690ad316b7b9fc28dd90cc5c9a37e617ac3eee1403de3cf9a55"),
        ("SHA256", "fb8e20fc2e4c3f248c60c39bd652f3c1347298bb977b8b4d5903b85055620603"),
        (
            "SHA512",
            "2d408a0717ec188158278a796c689044361dc6fdde28d6f04973b80896e1823975cdbf12eb63f9e0591328ee235d80e9b5bf1aa6a44f4617ff3caf6400eb172d",
        ),
        ("SHA3", "5c828b33397f4762922e39a60c35699d2550466a52dd15ed44da37eb0bdc61e6"),
        ("KECCAK", "67fad3bfa1e0321bd021ca805ce14876e50acac8ca8532eda8cbf924da565160"),
    ] {
        assert_eq!(run(&format!("PUSH bytes 0x6162 ; {instruction}")), format!("0x{digest}"));
    }
}

#[test]
fn the_pairing_is_bilinear() {
    use group::prime::PrimeCurveAffine;
    let hex = |bytes: &[u8]| micheline::Node::bytes(bytes).to_string();
    let g1 = format!("PUSH bls12_381_g1 {}", hex(&blstrs::G1Affine::generator().to_uncompressed()));
    let g2 = format!("PUSH bls12_381_g2 {}", hex(&blstrs::G2Affine::generator().to_uncompressed()));
    let term =
        |a: i8, b: i8| format!("PUSH bls12_381_fr {b} ; {g2} ; MUL ; PUSH bls12_381_fr {a} ; {g1} ; MUL ; PAIR ; CONS");
    let check =
        |a| run(&format!("NIL (pair bls12_381_g1 bls12_381_g2) ; {} ; {} ; PAIRING_CHECK", term(2, 3), term(a, 1)));
    assert_eq!([check(-6), check(-5)], ["True", "False"]);
}

#[test]
fn a_chest_opens_only_with_its_key_and_time() {
    // The proof of a time below 256 is 1, and a long one takes several columns of the exponent.
    for time in [1_000, 140_001] {
        let (chest, key) = timelock::Solved::new(time).unwrap().lock(b"bid", b"seed").unwrap();
        assert_eq!(timelock::open(&chest, &key, time).as_deref(), Some(&b"bid"[..]));
    }
    let solved = timelock::Solved::new(10).unwrap();
    let (chest, key) = solved.lock(b"bid", b"seed").unwrap();
    let (_, other_key) = solved.lock(b"bid", b"other").unwrap();
    assert_eq!(timelock::open(&chest, &key, 10).as_deref(), Some(&b"bid"[..]));
    assert_eq!(timelock::open(&chest, &timelock::force(&chest, 10).unwrap(), 10).as_deref(), Some(&b"bid"[..]));
    assert_eq!([timelock::open(&chest, &key, 11), timelock::open(&chest, &other_key, 10)], [None, None]);
}

#[test]
fn tz5_keys_hash_compare_and_verify() {
    use fips204::traits::{KeyGen, SerDes, Signer};
    use micheline::identity::{PublicKey, Scheme, Signature, blake2b_256};
    let (public, secret) = fips204::ml_dsa_44::KG::keygen_from_seed(&[7; 32]);
    let signed = secret.try_sign_with_seed(&[0; 32], &blake2b_256(&[1]), &[]).unwrap();
    let key = PublicKey { scheme: Scheme::MlDsa44, point: public.into_bytes().into() }.to_string();
    let signature = Signature::from_bytes(&signed).unwrap().to_string();
    assert_eq!((&key[..4], key.len(), &signature[..5], signature.len()), ("mdpk", 1802, "mdsig", 3316));
    let push = format!("PUSH key \"{key}\"");
    let check = |message: &str| {
        run(&format!("PUSH bytes {message} ; PUSH signature \"{signature}\" ; {push} ; CHECK_SIGNATURE"))
    };
    assert_eq!([check("0x01"), check("0x02")], ["True", "False"]);
    assert!(run(&format!("{push} ; HASH_KEY")).starts_with("\"tz5"));
    assert!(run(&format!("{push} ; HASH_KEY ; PACK")).starts_with("0x050a0000001504"));
    assert_eq!(run(&format!("PUSH key \"{}\" ; {push} ; COMPARE", SIGNED[3][1])), "1");
}

#[test]
fn only_a_test_chain_takes_a_pretended_key() {
    let solved = timelock::Solved::pretended(1 << 40);
    let ((chest, key), (_, other)) = (solved.lock(b"a", b"1").unwrap(), solved.lock(b"a", b"2").unwrap());
    assert_eq!(timelock::open_pretended(&chest, &key, 1 << 40), Some(b"a".to_vec()));
    assert_eq!(timelock::open_pretended(&chest, &key, 1 << 39), None);
    assert_eq!(timelock::open_pretended(&chest, &other, 1 << 40), None);
    assert_eq!(timelock::open(&chest, &key, 1 << 40), None);
}
