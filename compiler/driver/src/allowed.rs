//! The comment that says a warning's cause is meant: `ligoc: allow discarded-value, unused-operation`.

use source::{Diagnostic, Files};

const MARK: &str = "ligoc: allow";

/// Whether such a comment names the warning's code, on its first line or alone on the line above.
pub(crate) fn is_allowed(warning: &Diagnostic, files: &Files) -> bool {
    let Some(file) = files.get(warning.span.file) else { return false };
    let Some((before, after)) = file.text.split_at_checked(warning.span.start as usize) else { return false };
    let mut lines = before.rsplit('\n');
    let (start, above) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    let is_comment = ["//", "(*", "/*"].iter().any(|opening| above.trim_start().starts_with(opening));
    let end = after.lines().next().unwrap_or_default();
    [start, end, if is_comment { above } else { "" }].into_iter().any(|text| names(text, warning.code.name()))
}

fn names(text: &str, code: &str) -> bool {
    let Some((_, codes)) = text.split_once(MARK) else { return false };
    codes.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-').any(|named| named == code)
}
