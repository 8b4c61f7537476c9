//! What the tests of every front end use. Each includes this file, and it tests that crate's `FRONT_END`.
#![allow(dead_code)]

use crate::FRONT_END;
use source::{Code, Diagnostic, Edition, FileId, Files, Severity};
use syntax::Chunk;

pub fn lowered(text: &str, edition: Edition) -> (ast::File, Vec<Diagnostic>, Files) {
    let mut files = Files::default();
    let chunks = [Chunk::whole(files.add("", text), text.into())];
    let mut diagnostics = vec![];
    (FRONT_END.parse_file(&chunks, edition, &mut diagnostics), diagnostics, files)
}

/// The core tree without its spans and doc comments.
pub fn shape(text: &str, edition: Edition) -> String {
    let (file, diagnostics, _) = lowered(text, edition);
    assert!(diagnostics.iter().all(|d| d.severity == Severity::Warning), "{text}: {diagnostics:?}");
    let dump =
        format!("{:?}", file.declarations.iter().map(|d| (&d.kind, &d.attributes, d.exported)).collect::<Vec<_>>());
    dump.split("Span {")
        .map(|part| if part.starts_with(" file") { part.split_once('}').unwrap().1 } else { part })
        .collect::<String>()
        .replace("doc: Some()", "doc: None")
}

#[track_caller]
pub fn same(pairs: &[(&str, &str)]) {
    for (short, plain) in pairs {
        assert_eq!(shape(short, Edition::V1), shape(plain, Edition::V1), "{short}");
    }
}

/// Each diagnostic as `:line:column message | hints`.
pub fn messages(text: &str) -> Vec<String> {
    let (_, diagnostics, files) = lowered(text, Edition::V1);
    let show = |d: &Diagnostic| format!("{} {} | {}", files.place(d.span).unwrap(), d.message, d.hints.join("; "));
    diagnostics.iter().map(show).collect()
}

pub fn codes(text: &str) -> Vec<&'static str> {
    lowered(text, Edition::V1).1.iter().map(|diagnostic| diagnostic.code.name()).collect()
}

#[track_caller]
pub fn says(cases: &[(&str, &str)]) {
    let wrong: Vec<_> = cases
        .iter()
        .map(|(text, part)| (messages(text), part))
        .filter(|(all, part)| all.len() != 1 || !all[0].contains(**part))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    FRONT_END.format(FileId(0), text)
}

#[track_caller]
pub fn formatted(text: &str) -> String {
    let once = format(text).unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"));
    assert_eq!(format(&once).unwrap(), once, "a second run changes the output for\n{text}");
    once
}

/// `sample` is already formatted.
pub fn assert_spacing_is_restored(sample: &str) {
    assert_eq!(formatted(sample), sample);
    let untidy: String = sample.lines().map(|line| format!("{} \n", line.trim().replace(" = ", "   =\t"))).collect();
    assert_eq!(formatted(&untidy), sample);
    assert_eq!(formatted(&untidy.replace('\n', "\r\n")), sample.replace('\n', "\r\n"));
}

/// Puts a comment after each token of `sample` in turn.
pub fn assert_comments_are_kept(sample: &str, block_comment: &str) {
    let comments = [format!(" {block_comment} "), " // c\n".into(), "\n\n// c\n".into(), format!("\n{block_comment} ")];
    for declaration in sample.split("\n\n") {
        for token in FRONT_END.token_spans(&[Chunk::whole(FileId(0), declaration.into())], Edition::V1) {
            for comment in &comments {
                let (before, after) = declaration.split_at(token.end as usize);
                let text = format!("{before}{comment}{after}");
                // A line break can end a statement, and a comment can split an operator.
                if format(&text).is_err_and(|errors| errors[0].code == Code::SyntaxError) {
                    continue;
                }
                let output = formatted(&text);
                assert!(output.contains(comment.trim()), "{text}");
                assert_eq!(shape(&output, Edition::V1), shape(&text, Edition::V1), "{text}");
            }
        }
    }
}
