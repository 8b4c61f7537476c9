//! Finds directives, outside comments and strings.

use crate::delimited as scan;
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
    /// The opening delimiter of a verbatim string that has directives in it, such as the `#include` of a script.
    VerbatimStart,
    /// The closing delimiter, found only by [`Directives::next_in`].
    VerbatimEnd,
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

/// Whether the text of a verbatim string has directives. `#` also starts a Michelson comment, and `# if it is zero` is
/// no directive unless an `#endif` or the like shows that some are meant.
pub fn has_directives(verbatim: &str) -> bool {
    verbatim.match_indices('#').any(|(at, _)| {
        let rest = &verbatim[at + 1..];
        match keyword(rest) {
            None | Some((Kind::LineMarker, _)) => false,
            Some((Kind::Endif, _)) => true,
            Some((Kind::Include, length)) => scan::quoted(&rest[length..]).is_some(),
            Some(_) => !rest.starts_with([' ', '\t']),
        }
    })
}

/// What kind of text the scan is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Within {
    /// Code, whose verbatim strings are skipped whole.
    Tokens,
    /// Code, where a verbatim string that has directives is entered.
    Code,
    /// A verbatim string, up to its closing delimiter.
    Verbatim,
    /// Code that an `#if` leaves out. It may hold either half of a verbatim string.
    Skipped,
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

    /// The directive's argument ends by `limit`.
    fn read(&mut self, start: usize, kind: Kind, limit: usize) -> Directive<'s> {
        let rest = &self.text[self.at..limit];
        let line = &rest[..scan::line(rest)];
        let (comment, _) = scan::comment_delimiters(self.dialect);
        // A path may hold what looks like a comment.
        let path = scan::quoted(line).map_or(0, |(_, after)| line.len() - after.len());
        let opens_comment =
            |at: &usize| [comment, "//"].iter().any(|open| line.as_bytes()[*at..].starts_with(open.as_bytes()));
        let length = match kind {
            Kind::Error | Kind::LineMarker => line.len(),
            Kind::Include if path > 0 && limit < self.text.len() => path,
            _ => (path..line.len()).find(opens_comment).unwrap_or(line.len()),
        };
        let argument = line[..length].trim_end();
        self.at += argument.len();
        Directive { kind, argument: argument.trim_start(), range: start..self.at }
    }

    /// An unclosed comment or verbatim string runs to the end of the file; the lexer reports it.
    pub fn next_in(&mut self, within: Within) -> Option<Directive<'s>> {
        let (text, dialect) = (self.text, self.dialect);
        let (open, close) = scan::verbatim_delimiters(dialect);
        // Nothing inside a verbatim string hides its end.
        let closing =
            if within == Within::Verbatim { text[self.at..].find(close).map(|at| self.at + at) } else { None };
        let limit = closing.unwrap_or(text.len());
        let found = self.next_before(limit, within, open);
        if found.is_some() {
            return found;
        }
        self.at = closing? + close.len();
        Some(Directive { kind: Kind::VerbatimEnd, argument: "", range: limit..self.at })
    }

    fn next_before(&mut self, limit: usize, within: Within, open_verbatim: &str) -> Option<Directive<'s>> {
        let (text, dialect) = (&self.text[..limit], self.dialect);
        let (open_comment, _) = scan::comment_delimiters(dialect);
        let sees_verbatim = matches!(within, Within::Tokens | Within::Code);
        loop {
            let unread = text.as_bytes().get(self.at..self.end.min(limit))?;
            let start = self.at + unread.iter().position(|&byte| OPENS[usize::from(byte)])?;
            self.at = start + 1;
            let (here, rest) = (&text[start..], &text[self.at..]);
            if here.starts_with('"') {
                self.at += scan::string(rest).unwrap_or_else(|length| length);
            } else if here.starts_with("//") {
                self.at += scan::line(rest);
            } else if let Some(comment) = here.strip_prefix(open_comment) {
                self.at = start + open_comment.len() + scan::block_comment(comment, dialect)?;
            } else if sees_verbatim && let Some(inside) = here.strip_prefix(open_verbatim) {
                let length = scan::verbatim(inside, dialect)?;
                self.at = start + open_verbatim.len();
                if within == Within::Code && has_directives(&inside[..length]) {
                    return Some(Directive { kind: Kind::VerbatimStart, argument: "", range: start..self.at });
                }
                self.at += length;
            } else if here.starts_with('#')
                && let Some((kind, length)) = keyword(rest)
            {
                self.at += length;
                return Some(self.read(start, kind, limit));
            }
        }
    }
}

/// The directives outside verbatim strings, for tools that keep every branch of an `#if`.
impl<'s> Iterator for Directives<'s> {
    type Item = Directive<'s>;

    fn next(&mut self) -> Option<Directive<'s>> {
        self.next_in(Within::Tokens)
    }
}
