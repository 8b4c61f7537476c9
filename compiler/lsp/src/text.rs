//! Between byte offsets and the protocol's positions, which count UTF-16 units.

use lsp_types::Position;
use source::{File, Span};
use std::ops::Range;

/// A position past the end of its line, or of the text, stands for that end.
pub fn offset(text: &str, Position { line, character }: Position) -> usize {
    let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
    let mut starts = std::iter::once(0).chain(ends.map(|(at, _)| at + 1));
    let start = starts.nth(line as usize).unwrap_or(text.len());
    let mut units = 0;
    let is_reached = |letter: char| {
        units += letter.len_utf16() as u32;
        units > character || matches!(letter, '\n' | '\r')
    };
    text[start..].find(is_reached).map_or(text.len(), |length| start + length)
}

pub fn range(file: &File, span: Span) -> lsp_types::Range {
    let position = |offset: u32| {
        let (line, bytes) = file.line_at(offset);
        let before = file.text.get(bytes.start..offset as usize).unwrap_or_default();
        Position { line: line as u32, character: before.encode_utf16().count() as u32 }
    };
    lsp_types::Range { start: position(span.start), end: position(span.end) }
}

pub fn is_in_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// The word that an offset is in or next to, which may be empty.
pub fn word_at(text: &str, offset: usize) -> Range<usize> {
    let start = text[..offset].trim_end_matches(is_in_word).len();
    start..text.len() - text[offset..].trim_start_matches(is_in_word).len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_and_every_kind_of_line_end() {
        let text = "a\r\n😀é b\rc\n";
        let at = |line: u32, character: u32| offset(text, Position { line, character });
        assert_eq!([at(0, 9), at(1, 1), at(1, 2), at(1, 4), at(2, 0), at(9, 9)], [1, 3, 7, 10, 12, text.len()]);
    }
}
