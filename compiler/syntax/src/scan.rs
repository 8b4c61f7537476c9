//! Where a token ends, once a lexer has matched its opening.
//!
//! Each function takes the text that follows the opening, and gives the length of the rest.

use crate::Opening;
pub use preprocess::delimited::*;
use source::{Code, Diagnostic, Dialect, Span};

/// Letters, digits and underscores.
pub fn word(rest: &str) -> usize {
    rest.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count()
}

/// What follows a number's first digit, along with any letters stuck to it. After a dot it is a component's
/// index, as in `pair.0.1`, and takes no fraction.
pub fn number(rest: &str, after_dot: bool) -> usize {
    let end = word(rest);
    match rest.as_bytes()[end..] {
        [b'.', b'0'..=b'9', ..] if !after_dot => end + 1 + word(&rest[end + 1..]),
        _ => end,
    }
}

/// The path and the module name of `#import "path" "Name"`, and the length up to the last quote.
fn import_arguments(rest: &str) -> Option<(&str, &str, usize)> {
    let (path, after) = quoted(rest)?;
    let (name, after) = quoted(after)?;
    Some((path, name, rest.len() - after.len()))
}

/// The length of the rest of a token or, if it is broken, how much to skip and what to report.
pub type Rest = Result<usize, (usize, Box<Diagnostic>)>;

pub fn rest_of_comment(rest: &str, opening: Span, dialect: Dialect) -> Rest {
    block_comment(rest, dialect).ok_or_else(|| {
        let (open, close) = comment_delimiters(dialect);
        let error = Diagnostic::error(Code::UnclosedComment, opening, "this comment is never closed")
            .hint(format!("close it with `{close}`; comments nest, so each `{open}` inside needs its own"));
        (rest.len(), Box::new(error))
    })
}

pub fn rest_of_string(rest: &str, opening: Span, dialect: Dialect) -> Rest {
    let length = string(rest).map_err(|length| {
        let (open, close) = verbatim_delimiters(dialect);
        let error = Diagnostic::error(Code::UnclosedString, opening, "this string is not closed on its line")
            .hint(format!("close it with `\"`; text of several lines goes between {open} and {close}"));
        (length, Box::new(error))
    })?;
    let stuck = word(&rest[length..]);
    if stuck > 0 && !matches!(&rest[length..length + stuck], "as" | "in" | "then" | "else" | "with" | "end") {
        let start = opening.end as usize + length;
        let error = Diagnostic::error(Code::MissingSpace, Span::new(opening.file, start..start + stuck), STUCK)
            .hint("put a space between them, or write `\\\"` for a quote inside the string");
        return Err((line(rest), Box::new(error)));
    }
    Ok(length)
}

const STUCK: &str = "this is stuck to the string before it";

pub fn rest_of_verbatim(rest: &str, opening: Span, dialect: Dialect) -> Rest {
    verbatim(rest, dialect).ok_or_else(|| {
        let error = Diagnostic::error(Code::UnclosedString, opening, "this verbatim string is never closed")
            .hint(format!("close it with {}", verbatim_delimiters(dialect).1));
        (rest.len(), Box::new(error))
    })
}

/// What follows the `[@` of an attribute.
pub fn rest_of_attribute(rest: &str, opening: Span) -> Rest {
    let mut at = 0;
    while let Some(found) = rest[at..].find([']', '"', '\n']) {
        at += found + 1;
        match rest.as_bytes()[at - 1] {
            b']' => return Ok(at),
            b'"' => at += string(&rest[at..]).unwrap_or_else(|length| length),
            _ if rest[at..].trim_start().starts_with(['"', ']']) => at = rest.len() - rest[at..].trim_start().len(),
            _ => break,
        }
    }
    let error = Diagnostic::error(Code::SyntaxError, opening, "this attribute is not closed").hint("close it with `]`");
    Err((line(rest), Box::new(error)))
}

/// Reports a character that starts no token, and skips `length` bytes after it.
pub fn stray<K>(opening: &Opening<'_, K>, length: usize) -> Rest {
    let character = opening.text.chars().next().unwrap_or_default();
    let span = Span { end: opening.span.end + length as u32, ..opening.span };
    Err((length, Box::new(crate::stray::stray_character(character, span))))
}

/// What follows a `#` that the preprocessor has left, which can only be an import.
pub fn rest_of_import(rest: &str, opening: Span) -> Rest {
    let trimmed = rest.trim_start_matches([' ', '\t']);
    let (name, arguments) = trimmed.split_at(word(trimmed));
    let error = match (name, import_arguments(arguments)) {
        ("import", Some((.., length))) => return Ok(rest.len() - arguments.len() + length),
        ("import", None) => Diagnostic::error(
            Code::InvalidDirective,
            opening,
            "`#import` takes a path and a module name, both in quotes",
        )
        .hint("for example `#import \"token.mligo\" \"Token\"`"),
        _ => Diagnostic::error(Code::InvalidDirective, opening, "expected a directive after `#`")
            .suggest(name, ["import", "include", "if", "elif", "else", "endif", "define", "undef", "error"]),
    };
    Err((line(rest), Box::new(error)))
}

/// Whether `#` and this text are an `#import` or an `#include`.
pub fn is_file_directive(rest: &str) -> bool {
    let trimmed = rest.trim_start_matches([' ', '\t']);
    let (name, arguments) = trimmed.split_at(word(trimmed));
    matches!(name, "import" | "include") && quoted(arguments).is_some()
}

/// As [`rest_of_import`], where the preprocessor also leaves the `#include` of a file in another dialect.
pub fn rest_of_file_directive(rest: &str, opening: Span) -> Rest {
    match rest.trim_start_matches([' ', '\t']).strip_prefix("include").and_then(quoted) {
        Some((_, after)) => Ok(rest.len() - after.len()),
        None => rest_of_import(rest, opening),
    }
}

/// The path and the module name of a whole `#import` token.
pub fn import(token: &str) -> (&str, &str) {
    let arguments = token.find('"').and_then(|at| import_arguments(&token[at..]));
    arguments.map_or(("", ""), |(path, name, _)| (path, name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_takes_no_fraction() {
        assert_eq!(number(".5tez;", false), 5);
        assert_eq!(number(".1", true), 0);
    }
}
