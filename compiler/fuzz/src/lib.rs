//! What must hold of any input, beyond there being no panic and no hang.

use micheline::Node;
use source::{Code, Diagnostic, FileId};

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

/// The formatter refuses a text with ordinary errors, or gives one that it would leave as it is.
pub fn check_formatter(text: &str, format: fn(FileId, &str) -> Result<String, Vec<Diagnostic>>) {
    match format(FILE, text) {
        Ok(once) => assert_eq!(format(FILE, &once).as_ref(), Ok(&once)),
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
