use crate::harness::*;
use source::Code;

/// Uses every construct, and is already formatted.
const SAMPLE: &str = include_str!("sample.jsligo");

#[test]
fn spacing_is_restored() {
    assert_spacing_is_restored(SAMPLE);
}

#[test]
fn a_comment_is_kept_wherever_it_is() {
    assert_comments_are_kept(SAMPLE, "/* c */");
}

#[test]
fn directives_keep_their_lines() {
    assert!(formatted("  #if A\nconst x=1\n  #else // why\nconst x=2\n#endif").starts_with("#if A\nconst x = 1"));
    assert!(formatted("const x =\n#if A\n(1\n#else\n  (  2\n#endif\n  +3)").contains("\n#else\n  (  2\n#endif\n"));
}

#[test]
fn a_directive_is_not_read_for_decorators() {
    for line in ["#if", "#if A // €"] {
        assert!(formatted(&format!("{line}\nconst x=1\n#endif")).contains("const x = 1"));
    }
}

#[test]
fn what_does_not_parse_is_refused() {
    assert_eq!(format("const x = (").unwrap_err()[0].code, Code::SyntaxError);
    let deep = format!("const x = {}1{}", "(".repeat(100_000), ")".repeat(100_000));
    assert_eq!(format(&deep).unwrap_err()[0].code, Code::NestingLimit);
    assert_eq!(formatted(""), "");
    assert_eq!(formatted("// only"), "// only\n");
}

#[test]
fn short_things_stay_short() {
    for text in [
        "@inline const twice = (x: int): int => x + x;\n",
        "@inline\nconst twice = (x: int): int => x + x;\n",
        "const f = (x: int) => {\n  if (x > 1) { failwith(\"BIG\"); }\n};\n",
    ] {
        assert_eq!(formatted(text), text);
    }
    assert_eq!(formatted(&format!("const a = [{}]", "100, ".repeat(30))).lines().count(), 4);
}
