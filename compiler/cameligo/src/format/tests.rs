use crate::harness::*;
use source::Code;

/// Uses every construct, and is already formatted.
const SAMPLE: &str = include_str!("sample.mligo");

#[test]
fn spacing_is_restored() {
    assert_spacing_is_restored(SAMPLE);
}

#[test]
fn a_comment_is_kept_wherever_it_is() {
    assert_comments_are_kept(SAMPLE, "(* c *)");
}

#[test]
fn directives_keep_their_lines() {
    assert!(formatted("  #if A\nlet x=1\n  #else // why\nlet x=2\n#endif").starts_with("#if A\nlet x = 1"));
    assert!(formatted("let x =\n#if A\n(1\n#else\n  (  2\n#endif\n  +3)").contains("\n#else\n  (  2\n#endif\n"));
}

#[test]
fn what_does_not_parse_is_refused() {
    assert_eq!(format("let x = (").unwrap_err()[0].code, Code::SyntaxError);
    let deep = format!("let x = {}1{}", "(".repeat(100_000), ")".repeat(100_000));
    assert_eq!(format(&deep).unwrap_err()[0].code, Code::NestingLimit);
    assert_eq!(formatted(""), "");
    assert_eq!(formatted("// only"), "// only\n");
}

#[test]
fn short_things_stay_short() {
    for text in [
        "[@inline] let twice (x : int) : int = x + x\n",
        "[@inline]\nlet twice (x : int) : int = x + x\n",
        "let f x =\n  if x > 1 // big\n  then\n    x\n  else\n    2\n",
    ] {
        assert_eq!(formatted(text), text);
    }
    assert_eq!(formatted(&format!("let a = [{}]", "100; ".repeat(30))).lines().count(), 4);
    assert_eq!(formatted(&format!("let a = [{}]", "100;\n".repeat(30))).lines().count(), 32);
}
