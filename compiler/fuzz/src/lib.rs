//! What must hold of any input, beyond there being no panic and no hang.

use micheline::Node;
use source::{Code, Diagnostic, Edition, FileId};
use syntax::{Chunk, FrontEnd};

pub const FILE: FileId = FileId(0);

/// Every span lies in the text, between characters, so that an excerpt can be shown.
pub fn check_spans(text: &str, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        assert_ne!(diagnostic.code, Code::InternalError, "{diagnostic:?}");
        for span in diagnostic.related.iter().map(|(span, _)| span).chain([&diagnostic.span]) {
            assert!(span.file != FILE || text.get(span.range()).is_some(), "{diagnostic:?}");
        }
    }
}

/// Reads a text as a file, an expression and a type, and formats it.
pub fn check_front_end(front_end: &dyn FrontEnd, text: &str) {
    let (chunks, mut diagnostics) = ([Chunk::whole(FILE, text.into())], Vec::new());
    let edition = if text.len().is_multiple_of(2) { Edition::V1 } else { Edition::V0 };
    front_end.parse_file(&chunks, edition, &mut diagnostics);
    let parses = diagnostics.is_empty();
    front_end.parse_expression(&chunks, edition, &mut diagnostics);
    front_end.parse_type(&chunks, edition, &mut diagnostics);
    check_spans(text, &diagnostics);
    // Files reach the formatter decoded, which leaves no carriage return on its own.
    if (parses || text.contains('#')) && !text.replace("\r\n", "").contains('\r') {
        check_formatter(front_end, text);
    }
}

/// The formatter refuses a text with ordinary errors, or gives one that it would leave as it is.
fn check_formatter(front_end: &dyn FrontEnd, text: &str) {
    match front_end.format(FILE, text) {
        Ok(once) => assert_eq!(front_end.format(FILE, &once).as_ref(), Ok(&once)),
        Err(errors) => check_spans(text, &errors),
    }
}

/// What a decoder accepts comes back the same from the binary and JSON forms, and can be printed.
pub fn check_round_trips(node: &Node) {
    if let Ok(bytes) = micheline::encode(node) {
        assert_eq!(bytes.len(), node.size());
        assert_eq!(micheline::decode(&bytes).ok().as_ref(), Some(node));
    }
    assert_eq!(micheline::from_json(&micheline::to_json(node), FILE).ok().as_ref(), Some(node));
    assert!(!node.pretty().is_empty());
}
