use crate::parse;
use ligoc_micheline::identity::{Address, KeyHash, PublicKey};
use ligoc_micheline::{Node, decode, encode, from_json, to_json};
use source::FileId;

/// The bytes are those that PyTezos 3.20 forges.
#[test]
fn binary_agrees_with_another_implementation() {
    for (text, bytes) in [
        ("-64", "00c001"),
        ("8192", "00808001"),
        (r#""a\n""#, "0100000002610a"),
        ("{ DUP @x ; PUSH nat 1 }", "020000000e0421000000024078074303620001"),
        ("pair %p :q nat int unit", "0965000000060362035b036c000000052570203a71"),
        ("Pair 0x00ff {}", "07070a0000000200ff0200000000"),
    ] {
        assert_eq!(hex::encode(encode(&parse(text)).unwrap()), bytes);
    }
}

#[test]
fn the_decoder_names_the_fault_and_its_byte() {
    for (bytes, fault) in [
        ("0b", "unknown tag 0x0b at byte 0"),
        ("03ff", "unknown primitive 0xff at byte 1"),
        ("010000000261", "truncated input at byte 6"),
        ("000100", "1 trailing byte at byte 2"),
        ("008000", "a number with a trailing zero at byte 2"),
        ("02000000010001", "truncated input at byte 6"),
        ("04210000000178", "a malformed annotation at byte 2"),
    ] {
        assert_eq!(decode(&hex::decode(bytes).unwrap()).unwrap_err().to_string(), fault);
    }
}

#[test]
fn text_is_laid_out_as_octez_does() {
    let script = parse(
        r#"{ parameter (or (nat %add) (unit %reset)) ; storage nat ; code { UNPAIR ;
           IF_LEFT { ADD } { DROP 2 ; PUSH string "a message that is long enough to need a line" ; FAILWITH } ;
           NIL operation ; PAIR } }"#,
    );
    let expected = r#"{ parameter (or (nat %add) (unit %reset)) ;
  storage nat ;
  code { UNPAIR ;
         IF_LEFT
           { ADD }
           { DROP 2 ;
             PUSH string "a message that is long enough to need a line" ;
             FAILWITH } ;
         NIL operation ;
         PAIR } }"#;
    assert_eq!(script.pretty(), expected);
}

#[test]
fn syntax_errors_point_at_their_cause() {
    for (text, start, cause) in [
        ("{ DUP ; { DROP }", 0, "never closed"),
        ("PUSH bytes 0x123", 11, "even number"),
        ("\"a\\q\"", 2, "unknown escape"),
        ("{ DUP /* open }", 6, "never closed"),
        ("pair nat %a nat", 9, "expected an expression"),
    ] {
        let fault = ligoc_micheline::parse(text, FileId(0), 0).unwrap_err();
        assert!(fault.span.start == start && fault.message.contains(cause), "{text}: {fault:?}");
    }
}

#[test]
fn json_has_the_shape_that_nodes_use() {
    let json = r#"{"prim":"pair","args":[{"int":"-1"},[{"bytes":"0a"},{"string":"\""}]],"annots":["%a"]}"#;
    assert_eq!(to_json(&parse(r#"pair %a -1 { 0x0a ; "\"" }"#)), json);
    for wrong in [r#"{"int":1}"#, r#"{"int":"1","string":""}"#, r#"{"prim":"A B"}"#, r#"{"bytes":"0"}"#, "[] []", ""] {
        assert!(from_json(wrong, FileId(0)).is_err(), "{wrong}");
    }
}

#[test]
fn a_comment_cannot_become_code() {
    let node = parse("{ DROP ; UNIT }");
    for text in ["*/ FAILWITH /*", "/*/", "*/*", "/*", "a\n# */", "**//"] {
        assert_eq!(parse(&node.pretty_with_comments(&|_| Some(text.into()))), node, "{text}");
    }
}

#[test]
fn identities_check_their_checksum_and_entrypoint() {
    let key: PublicKey = "edpkusTpZnNxqVrbEz3WU3VqjdT6piKYjv3xLWyQv7SkWdCQ7re3VX".parse().unwrap();
    assert_eq!(key.hash().to_string(), "tz1SjeJvvdZ22tsGR7DEKDbgFjxAyVrYoocQ");
    assert!("tz1SjeJvvdZ22tsGR7DEKDbgFjxAyVrYoocR".parse::<KeyHash>().is_err());
    let at = |entrypoint: &str| format!("KT1BEqzn5Wx8uJrZNvuS9DVHmLvG9td3fDLi%{entrypoint}").parse::<Address>();
    assert_eq!(hex::encode(at("foo").unwrap().to_bytes()), "011d23c1d3d2f8a4ea5e8784b8f7ecf2ad304c0fe600666f6f");
    assert!(at(&"a".repeat(31)).is_ok() && at(&"a".repeat(32)).is_err());
}

#[test]
fn a_macro_has_no_binary_form() {
    assert!(encode(&Node::seq([parse("CMPEQ")])).unwrap_err().message.contains("CMPEQ"));
}
