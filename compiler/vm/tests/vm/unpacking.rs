//! What `UNPACK` takes and refuses at the edges. Each answer is that of Octez.

use crate::run;

fn unpacks(bytes: &str, ty: &str) -> bool {
    run(&format!("PUSH bytes 0x05{bytes} ; UNPACK {ty}")).starts_with("Some")
}

#[test]
fn the_padding_of_a_contracts_address_is_ignored() {
    let address =
        |padding: &str| run(&format!("PUSH bytes 0x050a0000001601{}{padding} ; UNPACK address", "aa".repeat(20)));
    assert_eq!([address("00"), address("07")], ["Some \"KT1Q9AtWDGeEooPTJkqDzTPCiPKdDiJHsmuL\""; 2]);
}

#[test]
fn dip_needs_braces_only_without_a_count() {
    assert!(!unpacks("020000000a034f051f034f03200320", "(lambda unit unit)"));
    assert!(unpacks("020000000c034f071f0001034f03200320", "(lambda unit unit)"));
}

#[test]
fn a_recursive_lambda_is_a_sequence() {
    assert!(!unpacks("05980327", "(lambda unit unit)"));
    assert!(unpacks("059802000000020327", "(lambda unit unit)"));
}
