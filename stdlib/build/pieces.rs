//! Cuts a file into declarations by its layout: each ends at the next line that is indented no deeper.

use crate::sources::{PRELUDE, SOURCES};
use std::ops::Range;

pub struct Piece {
    pub source: usize,
    pub range: Range<usize>,
    pub names: Vec<&'static str>,
    pub is_value: bool,
}

impl Piece {
    pub fn text(&self) -> &'static str {
        &SOURCES[self.source].text[self.range.clone()]
    }
}

pub fn of(source: usize) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    let (mut start, mut end, mut open_indent) = (0, 0, None);
    for line in SOURCES[source].text.split_inclusive('\n') {
        end += line.len();
        let indent = line.len() - line.trim_ascii_start().len();
        if indent == line.len() {
            continue;
        }
        if let Some(last) = pieces.last_mut().filter(|_| open_indent.is_some_and(|outer| indent > outer)) {
            (last.range.end, start) = (end, end);
            continue;
        }
        let code = without_attributes(line.trim_ascii());
        let name = code.strip_prefix("let ").and_then(|rest| words(rest).find(|&word| word != "rec"));
        open_indent = (name.is_some() || code.starts_with("type ")).then_some(indent);
        if !code.is_empty() && !is_comment(code) {
            pieces.push(Piece { source, range: start..end, names: Vec::from_iter(name), is_value: name.is_some() });
            start = end;
        }
    }
    // Other modules are read only if they are named, so their types cost little.
    for piece in pieces.iter_mut().filter(|piece| !piece.is_value && SOURCES[source].module == PRELUDE) {
        piece.names = declared_by_type(piece.text());
    }
    pieces
}

/// The name of a type, and its constructors and fields, from which inference can find it.
fn declared_by_type(text: &'static str) -> Vec<&'static str> {
    let lines: Vec<&str> = text.lines().filter(|line| !is_comment(line)).collect();
    let last_word = |text: &'static str| words(text).last();
    let name = lines.iter().find_map(|line| last_word(line.strip_prefix("type ")?.split('=').next()?));
    let constructors = lines.iter().flat_map(|line| words(line)).filter(|word| word.starts_with(char::is_uppercase));
    let fields = lines.iter().flat_map(|line| line.split_inclusive(':')).filter(|part| part.ends_with(':'));
    name.into_iter().chain(constructors).chain(fields.filter_map(last_word)).collect()
}

/// Each name outside comments, with the modules before it.
pub fn paths(text: &str) -> Vec<Vec<&str>> {
    let code = text.lines().filter(|line| !is_comment(line));
    let mut paths = Vec::new();
    for dotted in code.flat_map(|line| line.split(|letter: char| !is_in_word(letter) && letter != '.')) {
        let words: Vec<&str> = words(dotted).collect();
        paths.extend(words.split_inclusive(|word| !word.starts_with(char::is_uppercase)).map(<[&str]>::to_vec));
    }
    paths
}

fn without_attributes(mut code: &str) -> &str {
    while let Some((_, rest)) = code.strip_prefix("[@").and_then(|attribute| attribute.split_once(']')) {
        code = rest.trim_ascii_start();
    }
    code
}

fn is_comment(line: &str) -> bool {
    line.trim_ascii().starts_with("(*") && line.trim_ascii().ends_with("*)")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !is_in_word(letter)).filter(|word| !word.is_empty())
}

fn is_in_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}
