//! Where comments and strings end. The preprocessor and the lexers must agree on it.
//!
//! Each function takes the text that follows the opening delimiter, and gives the length of the rest.

use source::Dialect;

/// The delimiters of a dialect's block comments.
pub fn comment_delimiters(dialect: Dialect) -> (&'static str, &'static str) {
    match dialect {
        Dialect::CameLigo | Dialect::PascaLigo => ("(*", "*)"),
        Dialect::JsLigo | Dialect::ReasonLigo => ("/*", "*/"),
    }
}

/// The delimiters of a dialect's verbatim strings.
pub fn verbatim_delimiters(dialect: Dialect) -> (&'static str, &'static str) {
    match dialect {
        Dialect::CameLigo | Dialect::PascaLigo | Dialect::ReasonLigo => ("{|", "|}"),
        Dialect::JsLigo => ("`", "`"),
    }
}

/// Comments nest in every dialect, and a string inside one hides delimiters.
pub fn block_comment(rest: &str, dialect: Dialect) -> Option<usize> {
    let (open, close) = comment_delimiters(dialect);
    let (open, close, bytes) = (open.as_bytes(), close.as_bytes(), rest.as_bytes());
    let (mut depth, mut at) = (1, 0);
    // Once a quote proves unclosed, so are the others of its line; not trying them again keeps this linear.
    let mut plain_until = 0;
    while at + 1 < bytes.len() {
        let byte = bytes[at];
        at += 1;
        if byte == b'*' && bytes[at] == close[1] {
            at += 1;
            depth -= 1;
            if depth == 0 {
                return Some(at);
            }
        } else if byte == open[0] && bytes[at] == b'*' {
            at += 1;
            depth += 1;
        } else if byte == b'"' && at > plain_until {
            match string(&rest[at..]) {
                Ok(length) => at += length,
                Err(length) => plain_until = at + length,
            }
        }
    }
    None
}

/// The length with the closing quote or, as the error, the length up to the end of the line.
pub fn string(rest: &str) -> Result<usize, usize> {
    let bytes = rest.as_bytes();
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'"' => return Ok(at + 1),
            b'\n' => break,
            b'\\' if matches!(bytes.get(at + 1), Some(b'"' | b'\\')) => at += 2,
            _ => at += 1,
        }
    }
    Err(at)
}

pub fn verbatim(rest: &str, dialect: Dialect) -> Option<usize> {
    let (_, close) = verbatim_delimiters(dialect);
    rest.find(close).map(|at| at + close.len())
}

/// Up to the end of the line, without the line break.
pub fn line(rest: &str) -> usize {
    rest.find('\n').unwrap_or(rest.len())
}

/// The text between the quotes that follow any blanks, and what comes after.
pub fn quoted(text: &str) -> Option<(&str, &str)> {
    let rest = text.trim_start_matches([' ', '\t']).strip_prefix('"')?;
    let end = rest.find(['"', '\n'])?;
    Some((&rest[..end], rest[end..].strip_prefix('"')?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_nest_and_hide_strings() {
        assert_eq!(block_comment(" a (* b *) *) x", Dialect::CameLigo), Some(13));
        assert_eq!(block_comment(" \"*/\" */ x", Dialect::JsLigo), Some(8));
        assert_eq!(block_comment(" 5\" *)\n\"", Dialect::CameLigo), Some(6));
        assert_eq!(block_comment(" /* */", Dialect::JsLigo), None);
    }
}
