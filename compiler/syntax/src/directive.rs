//! Finds directives, outside comments and strings.

use crate::scan;
use source::Dialect;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Include,
    If,
    Elif,
    Else,
    Endif,
    Define,
    Undef,
    Error,
    /// `# 12 "file"`, as `print preprocessed` writes them.
    LineMarker,
    /// A whole verbatim string that has an `#include` in it, which is how a contract takes in Michelson from a file.
    Verbatim,
}

pub struct Directive<'s> {
    pub kind: Kind,
    /// The rest of the line, without any comment.
    pub argument: &'s str,
    /// From the `#` to the end of the argument.
    pub range: Range<usize>,
}

/// A quick test that lets most files skip the scan for comments and strings.
pub fn may_occur_in(text: &str) -> bool {
    text.match_indices('#').any(|(at, _)| keyword(&text[at + 1..]).is_some())
}

/// The directive that the text after a `#` names, and the length of its name with the blanks before it.
fn keyword(rest: &str) -> Option<(Kind, usize)> {
    let trimmed = rest.trim_start_matches([' ', '\t']);
    let length = trimmed.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count();
    let kind = match &trimmed[..length] {
        "include" => Kind::Include,
        "if" => Kind::If,
        "elif" => Kind::Elif,
        "else" => Kind::Else,
        "endif" => Kind::Endif,
        "define" => Kind::Define,
        "undef" => Kind::Undef,
        "error" => Kind::Error,
        line if line.parse::<u32>().is_ok() && scan::quoted(&trimmed[length..]).is_some() => Kind::LineMarker,
        _ => return None,
    };
    Some((kind, rest.len() - trimmed.len() + length))
}

/// The range and the path of each `#include` in a verbatim string, where nothing else has a meaning.
pub fn includes_in(verbatim: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    let mut end = 0;
    verbatim.match_indices("#include").filter_map(move |(at, word)| {
        let (path, after) = scan::quoted(&verbatim[at + word.len()..]).filter(|_| at >= end)?;
        end = verbatim.len() - after.len();
        Some((at..end, path))
    })
}

/// By byte, whether a directive, a comment or a string can start with it.
const OPENS: [bool; 256] = {
    let (mut opens, mut byte) = ([false; 256], 0);
    while byte < opens.len() {
        opens[byte] = matches!(byte as u8, b'#' | b'"' | b'/' | b'(' | b'{' | b'`');
        byte += 1;
    }
    opens
};

pub struct Directives<'s> {
    text: &'s str,
    dialect: Dialect,
    at: usize,
    /// No directive starts after the last `#`.
    end: usize,
}

impl<'s> Directives<'s> {
    pub fn new(text: &'s str, dialect: Dialect) -> Directives<'s> {
        Directives { text, dialect, at: 0, end: text.rfind('#').map_or(0, |last| last + 1) }
    }

    fn read(&mut self, start: usize, kind: Kind) -> Directive<'s> {
        let rest = &self.text[self.at..];
        let line = &rest[..scan::line(rest)];
        let (comment, _) = scan::comment_delimiters(self.dialect);
        // A path may hold what looks like a comment.
        let path = scan::quoted(line).map_or(0, |(_, after)| line.len() - after.len());
        let opens_comment =
            |at: &usize| [comment, "//"].iter().any(|open| line.as_bytes()[*at..].starts_with(open.as_bytes()));
        let length = match kind {
            Kind::Error | Kind::LineMarker => line.len(),
            _ => (path..line.len()).find(opens_comment).unwrap_or(line.len()),
        };
        let argument = line[..length].trim_end();
        self.at += argument.len();
        Directive { kind, argument: argument.trim_start(), range: start..self.at }
    }
}

impl<'s> Iterator for Directives<'s> {
    type Item = Directive<'s>;

    /// An unclosed comment or verbatim string runs to the end of the file; the lexer reports it.
    fn next(&mut self) -> Option<Directive<'s>> {
        let (text, dialect) = (self.text, self.dialect);
        let bytes = text.as_bytes();
        loop {
            let start = self.at + bytes.get(self.at..self.end)?.iter().position(|&byte| OPENS[usize::from(byte)])?;
            self.at = start + 1;
            let rest = &text[self.at..];
            self.at += match (bytes[start], bytes.get(self.at), dialect) {
                (b'"', ..) => scan::string(rest).unwrap_or_else(|length| length),
                (b'/', Some(b'/'), _) => scan::line(rest),
                (b'(', Some(b'*'), Dialect::CameLigo) | (b'/', Some(b'*'), Dialect::JsLigo) => {
                    1 + scan::block_comment(&rest[1..], dialect)?
                }
                (b'{', Some(b'|'), Dialect::CameLigo) | (b'`', _, Dialect::JsLigo) => {
                    let inside = start + scan::verbatim_delimiters(dialect).0.len();
                    self.at = inside + scan::verbatim(&text[inside..], dialect)?;
                    let (argument, range) = (&text[start..self.at], start..self.at);
                    if includes_in(argument).next().is_some() {
                        return Some(Directive { kind: Kind::Verbatim, argument, range });
                    }
                    continue;
                }
                (b'#', ..) => match keyword(rest) {
                    Some((kind, length)) => {
                        self.at += length;
                        return Some(self.read(start, kind));
                    }
                    None => 0,
                },
                _ => 0,
            };
        }
    }
}
