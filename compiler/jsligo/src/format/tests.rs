use super::*;
use crate::tests::shape;
use source::Code;

/// Uses every construct, and is already formatted.
const SAMPLE: &str = include_str!("sample.jsligo");

#[track_caller]
fn formatted(text: &str) -> String {
    let once = format(FileId(0), text).unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"));
    assert_eq!(format(FileId(0), &once).unwrap(), once, "a second run changes the output for\n{text}");
    once
}

#[test]
fn spacing_is_restored() {
    assert_eq!(formatted(SAMPLE), SAMPLE);
    let untidy: String = SAMPLE.lines().map(|line| format!("{} \n", line.trim().replace(" = ", "   =\t"))).collect();
    assert_eq!(formatted(&untidy), SAMPLE);
    assert_eq!(formatted(&untidy.replace('\n', "\r\n")), SAMPLE.replace('\n', "\r\n"));
}

#[test]
fn a_comment_is_kept_wherever_it_is() {
    for declaration in SAMPLE.split("\n\n") {
        let chunks = [Chunk::whole(FileId(0), declaration.into())];
        for token in lexer::lex(&chunks, &mut vec![]).list {
            for comment in [" /* c */ ", " // c\n", "\n\n// c\n", "\n/* c */ "] {
                let (before, after) = declaration.split_at(token.span.end as usize);
                let text = format!("{before}{comment}{after}");
                // A line break can end a statement, and a comment can split an operator.
                if format(FileId(0), &text).is_err_and(|errors| errors[0].code == Code::SyntaxError) {
                    continue;
                }
                let output = formatted(&text);
                assert!(output.contains(comment.trim()), "{text}");
                assert_eq!(shape(&output, Edition::V1), shape(&text, Edition::V1), "{text}");
            }
        }
    }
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
    assert_eq!(format(FileId(0), "const x = (").unwrap_err()[0].code, Code::SyntaxError);
    let deep = format!("const x = {}1{}", "(".repeat(100_000), ")".repeat(100_000));
    assert_eq!(format(FileId(0), &deep).unwrap_err()[0].code, Code::NestingLimit);
    assert_eq!(formatted(""), "");
    assert_eq!(formatted("// only"), "// only\n");
}
