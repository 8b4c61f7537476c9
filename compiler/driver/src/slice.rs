//! Cuts the standard library down to the values that a program may name, before any of it is parsed.
//!
//! It goes by words alone: a `let` is kept if its name is a word of the program, or of something else that is kept.
//! All the `let`s of one name stay or go together, so a name that is found means what it does in the whole library.
//! The library's layout marks where a `let` ends: at the next line that is indented no deeper.

use rustc_hash::FxHashSet;
use source::Edition;
use std::ops::Range;

/// A `let` with its attributes and its comment, or a line of anything else.
struct Piece {
    range: Range<usize>,
    /// `None` for what is always kept.
    name: Option<&'static str>,
    is_kept: bool,
}

/// For each of [`stdlib::SOURCES`], the stretches of its text to keep.
pub(crate) fn slice(edition: Edition, is_named: impl Fn(&str) -> bool) -> Vec<Vec<Range<usize>>> {
    let mut files: Vec<Option<Vec<Piece>>> = stdlib::SOURCES.iter().map(|_| None).collect();
    let mut words = FxHashSet::from_iter([stdlib::PRELUDE]);
    let mut known = 0;
    while std::mem::replace(&mut known, words.len()) < words.len() {
        // Backwards, since a declaration names only those before it, and the prelude is first.
        for (source, file) in stdlib::SOURCES.iter().zip(&mut files).rev() {
            if file.is_none() && source.is_in(edition) && (words.contains(source.module) || is_named(source.module)) {
                *file = Some(pieces(source.text));
            }
            for piece in file.iter_mut().flatten().rev().filter(|piece| !piece.is_kept) {
                piece.is_kept = piece.name.is_none_or(|name| words.contains(name) || is_named(name));
                if piece.is_kept {
                    words.extend(words_of(&source.text[piece.range.clone()]));
                }
            }
        }
    }
    files.into_iter().map(|file| kept(file.unwrap_or_default())).collect()
}

fn pieces(text: &'static str) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    let (mut start, mut end, mut let_indent) = (0, 0, None);
    for line in text.split_inclusive('\n') {
        end += line.len();
        let code = line.trim_ascii_start();
        let indent = line.len() - code.len();
        if code.is_empty() {
            continue;
        }
        if let Some(last) = pieces.last_mut().filter(|_| let_indent.is_some_and(|outer| indent > outer)) {
            (last.range.end, start) = (end, end);
            continue;
        }
        let_indent = None;
        let code = without_attributes(code);
        if code.is_empty() || code.starts_with("(*") && code.trim_ascii_end().ends_with("*)") {
            continue;
        }
        let name = code.strip_prefix("let ").and_then(|rest| words_of(rest).find(|&word| word != "rec"));
        let_indent = name.map(|_| indent);
        pieces.push(Piece { range: start..end, name, is_kept: false });
        start = end;
    }
    pieces
}

fn without_attributes(mut code: &str) -> &str {
    while let Some((_, rest)) = code.strip_prefix("[@").and_then(|attribute| attribute.split_once(']')) {
        code = rest.trim_ascii_start();
    }
    code
}

/// But for those of comments, which would keep much that is not needed.
fn words_of(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().filter(|line| !(line.trim_ascii_start().starts_with("(*") && line.ends_with("*)")));
    lines.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')).filter(|word| !word.is_empty())
}

fn kept(pieces: Vec<Piece>) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for Piece { range, .. } in pieces.into_iter().filter(|piece| piece.is_kept) {
        match ranges.last_mut() {
            Some(last) if last.end == range.start => last.end = range.end,
            _ => ranges.push(range),
        }
    }
    ranges
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::library::Library;
    use std::sync::Arc;

    fn text_for(words: &[&str]) -> String {
        let files = stdlib::SOURCES.iter().zip(slice(Edition::V1, |word| words.contains(&word)));
        files.flat_map(|(source, ranges)| ranges.into_iter().map(|range| &source.text[range])).collect()
    }

    #[test]
    fn it_keeps_what_a_name_needs_and_little_else() {
        let text = text_for(&["Map", "find"]);
        assert!(["let find ", "let find_opt ", "let failwith "].iter().all(|part| text.contains(part)), "{text}");
        assert!(!text.contains("let remove ") && !text.contains("get_sender"), "{text}");
    }

    #[test]
    fn the_slice_for_any_one_value_type_checks() {
        for edition in [Edition::V0, Edition::V1] {
            for source in stdlib::SOURCES.iter().filter(|source| source.is_in(edition)) {
                for name in pieces(source.text).iter().filter_map(|piece| piece.name) {
                    let mut files = source::Files::default();
                    let library =
                        Library::new(&mut files).sliced(edition, |word| word == source.module || word == name);
                    let mut checker = typer::Checker::new(Arc::new(library), edition);
                    let text =
                        if source.module.is_empty() { String::new() } else { format!("module M = {}", source.module) };
                    let chunk = preprocess::Chunk::whole(files.add("user.mligo", text.as_str()), text.into());
                    checker.check_file(&cameligo::parse_file(&[chunk], edition, &mut vec![]), typer::Links::default());
                    assert_eq!(checker.take_diagnostics(), [], "{name} in {}", source.path);
                }
            }
        }
    }
}
