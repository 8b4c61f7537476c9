//! These run on the small stack of a test's thread.

use crate::parse;
use ligoc_micheline::{MAX_DEPTH, MAX_DIGITS, decode, encode, from_json, to_json, to_json_pretty};
use source::{FileId, Files};

#[test]
fn the_deepest_tree_survives_every_form() {
    for (open, close) in [("{", "}"), ("(Some ", ")")] {
        let mut files = Files::default();
        let text = format!("{}Unit{}", open.repeat(MAX_DEPTH - 1), close.repeat(MAX_DEPTH - 1));
        let (node, file) = (parse(&text), files.add("deep.tz", text.as_str()));
        assert!(ligoc_micheline::check_alignment(&node, files.get(file).unwrap()).is_ok());
        assert!(parse(&node.to_string()) == node.clone());
        assert!(decode(&encode(&node).unwrap()).unwrap() == node);
        assert!(from_json(&to_json(&node), file).unwrap() == node);
    }
}

#[test]
fn deeper_nesting_is_refused() {
    for open in ["{", "(", "(Some "] {
        let fault = ligoc_micheline::parse(&open.repeat(1_000_000), FileId(0), 0).unwrap_err();
        assert!(fault.message.contains("nested more than"));
    }
    assert!(from_json(&"[".repeat(1_000_000), FileId(0)).unwrap_err().message.contains("nested more than"));
    assert!(decode(&[5, 9].repeat(1_000_000)).unwrap_err().cause.contains("nesting deeper"));
}

#[test]
fn a_length_beyond_the_input_allocates_nothing() {
    for tag in [1, 2, 10] {
        assert_eq!(decode(&[tag, 0xff, 0xff, 0xff, 0xff]).unwrap_err().cause, "truncated input");
    }
}

#[test]
fn a_huge_number_is_refused_unread() {
    let digits = "9".repeat(MAX_DIGITS + 1);
    assert!(ligoc_micheline::parse(&digits, FileId(0), 0).unwrap_err().message.contains("digits"));
    assert!(from_json(&format!(r#"{{"int":"{digits}"}}"#), FileId(0)).is_err());
}

#[test]
fn indentation_does_not_square_the_output() {
    let node = parse(&format!("{}{}{}", "{".repeat(2000), "Unit;".repeat(20_000), "}".repeat(2000)));
    assert!(node.pretty().len() < 40 << 20);
    assert!(to_json_pretty(&node).len() < 40 << 20);
}
