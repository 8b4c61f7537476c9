//! Finds a token inside an expression's text. The tree gives the span of `a + b` but not that of its `+`, which a
//! mutant's source must replace.

use source::{Dialect, Files, Span};
use syntax::scan;

/// The signs of more than one character that hold an operator, each before its prefixes.
const LONG_SIGNS: &[&str] = &[
    "<<=", ">>=", "<=", ">=", "<>", "==", "!=", "&&", "||", "+=", "-=", "*=", "/=", "%=", "<<", "->", "=>", ":=", "|>",
    "++", "--",
];

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub span: Span,
}

pub(super) fn dialect_at(files: &Files, span: Span) -> Dialect {
    let extension = files.get(span.file).and_then(|file| file.path.extension()?.to_str());
    extension.and_then(Dialect::from_extension).unwrap_or(Dialect::CameLigo)
}

/// The tokens under a span, without comments.
pub(super) fn tokens(files: &Files, span: Span) -> impl Iterator<Item = Token<'_>> {
    let (whole, dialect) = (files.text(span), dialect_at(files, span));
    let mut rest = whole;
    std::iter::from_fn(move || {
        rest = without_leading_comments(rest, dialect);
        let start = span.start as usize + whole.len() - rest.len();
        let text;
        (text, rest) = rest.split_at_checked(token_length(rest, dialect)?)?;
        Some(Token { text, span: Span::new(span.file, start..start + text.len()) })
    })
}

fn without_leading_comments(mut text: &str, dialect: Dialect) -> &str {
    let (opening, _) = scan::comment_delimiters(dialect);
    loop {
        text = text.trim_start();
        if let Some(inside) = text.strip_prefix(opening) {
            text = &inside[scan::block_comment(inside, dialect).unwrap_or(inside.len())..];
        } else if text.starts_with("//") {
            text = &text[scan::line(text)..];
        } else {
            return text;
        }
    }
}

/// `None` at the end of the text.
fn token_length(text: &str, dialect: Dialect) -> Option<usize> {
    let (verbatim, _) = scan::verbatim_delimiters(dialect);
    if let Some(inside) = text.strip_prefix(verbatim) {
        return Some(verbatim.len() + scan::verbatim(inside, dialect).unwrap_or(inside.len()));
    }
    let first = text.chars().next()?;
    Some(match first {
        '"' => 1 + scan::string(&text[1..]).unwrap_or_else(|unclosed| unclosed),
        '0'..='9' => 1 + scan::number(&text[1..], false),
        'a'..='z' | 'A'..='Z' | '_' => scan::word(text),
        _ => LONG_SIGNS.iter().find(|sign| text.starts_with(**sign)).map_or(first.len_utf8(), |sign| sign.len()),
    })
}

/// The operator in `before`, the text of a binary expression up to its right operand: the last token of `signs` among
/// those in the fewest brackets. Brackets that close belong to the left operand, so what is in them does not count.
pub(super) fn operator<'a>(files: &'a Files, before: Span, signs: &[&str]) -> Option<Token<'a>> {
    let mut last_in_each_bracket: Vec<Option<Token<'a>>> = vec![None];
    for token in tokens(files, before) {
        match token.text {
            "(" | "[" | "{" => last_in_each_bracket.push(None),
            ")" | "]" | "}" if last_in_each_bracket.len() > 1 => drop(last_in_each_bracket.pop()),
            text if signs.contains(&text) => *last_in_each_bracket.last_mut()? = Some(token),
            _ => {}
        }
    }
    last_in_each_bracket.into_iter().flatten().next()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The text with the operator that is found put between bars.
    fn marked(path: &str, before: &str, sign: &str) -> Option<String> {
        let mut files = Files::default();
        let span = Span::new(files.add(path, before), 0..before.len());
        let range = operator(&files, span, &[sign])?.span.range();
        Some(format!("{}|{sign}|{}", &before[..range.start], &before[range.end..]))
    }

    #[test]
    fn an_operator_is_found_past_comments_strings_and_brackets() {
        for (path, expected, sign) in [
            ("a.mligo", "a (* + *) |+| (* (* + *) + *) ", "+"),
            ("a.mligo", "(a : int * int) |*| // *\n (", "*"),
            ("a.mligo", "f \"(+\" {|(|} |+| (let b = 1 + 2 in ", "+"),
            ("a.jsligo", "a - /* - */ b |-| ", "-"),
            ("a.jsligo", "a as list<int> |<| ", "<"),
        ] {
            let text = expected.replace(&format!("|{sign}|"), sign);
            assert_eq!(marked(path, &text, sign).as_deref(), Some(expected));
        }
    }

    #[test]
    fn an_operator_inside_an_operand_is_not_taken() {
        assert_eq!(marked("a.mligo", "f (a + b) ", "+"), None);
        assert_eq!(marked("a.mligo", "a <= ", "="), None);
    }
}
