//! The values of number and string tokens.

use crate::stray::describe;
use ast::Literal;
use num_bigint::{BigInt, Sign};
use source::{Code, Diagnostic, Span};

/// Longer numbers would take quadratic time to read, and no operation could carry one.
const MAX_DIGITS: usize = 100_000;

/// The value of a token that [`crate::scan::number`] has measured.
pub fn number(text: &str, span: Span) -> Result<Literal, Diagnostic> {
    if let Some(digits) = text.strip_prefix("0x") {
        return bytes(digits, span).map(Literal::Bytes);
    }
    let (digits, suffix) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if !matches!(suffix, "" | "n" | "mutez" | "tez" | "tz") {
        return Err(Diagnostic::error(
            Code::MissingSpace,
            span,
            format!("`{suffix}` is stuck to the number `{digits}`"),
        )
        .hint("put a space between them; a number can only end in `n`, `tez` or `mutez`"));
    }
    if fraction.is_empty() && whole.len() > 1 && whole.trim_start_matches(['0', '_']).is_empty() {
        return Err(Diagnostic::error(Code::LeadingZero, span, "zero is written with one digit")
            .hint(format!("write `0{suffix}`")));
    }
    if digits.len() > MAX_DIGITS {
        return Err(Diagnostic::error(
            Code::NumberLimit,
            span,
            format!("this number has more than {MAX_DIGITS} digits"),
        ));
    }
    match suffix {
        "tez" | "tz" => mutez(whole, fraction, 6, span),
        "mutez" => mutez(whole, fraction, 0, span),
        _ if !fraction.is_empty() => Err(Diagnostic::error(Code::FractionalNumber, span, "numbers have no fractions")
            .hint(format!("only amounts do, as in `{digits}tez`; otherwise scale to a whole number"))),
        "n" => Ok(Literal::Nat(decimal(whole))),
        _ => Ok(Literal::Int(decimal(whole))),
    }
}

fn decimal(digits: &str) -> BigInt {
    if let Ok(small) = digits.parse::<u64>() {
        return small.into();
    }
    let values: Vec<u8> = digits.bytes().filter(u8::is_ascii_digit).map(|digit| digit - b'0').collect();
    BigInt::from_radix_be(Sign::Plus, &values, 10).unwrap_or_default()
}

fn mutez(whole: &str, fraction: &str, places: usize, span: Span) -> Result<Literal, Diagnostic> {
    let fraction = fraction.replace('_', "");
    let fraction = fraction.trim_end_matches('0');
    if fraction.len() > places {
        return Err(Diagnostic::error(Code::FractionalMutez, span, "this amount is not a whole number of mutez")
            .hint("the smallest amount is `1mutez`, which is `0.000001tez`"));
    }
    match i64::try_from(decimal(&format!("{whole}{fraction:0<places$}"))) {
        Ok(amount) => Ok(Literal::Mutez(amount as u64)),
        Err(_) => Err(Diagnostic::error(Code::MutezOverflow, span, "this amount is too large")
            .hint("the largest is `9_223_372_036_854_775_807mutez`")),
    }
}

fn bytes(digits: &str, span: Span) -> Result<Vec<u8>, Diagnostic> {
    let mut nibbles = Vec::with_capacity(digits.len());
    for digit in digits.chars().filter(|&digit| digit != '_') {
        let Some(value) = digit.to_digit(16) else {
            return Err(Diagnostic::error(Code::InvalidBytes, span, format!("`{digit}` is not a hexadecimal digit"))
                .hint("bytes are written with 0 to 9 and a to f; put a space before anything that follows them"));
        };
        nibbles.push(value as u8);
    }
    if nibbles.len() % 2 == 1 {
        return Err(Diagnostic::error(Code::OddBytes, span, "these bytes have an odd number of digits")
            .hint("a byte takes two digits: add a zero at the front"));
    }
    Ok(nibbles.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect())
}

/// The value of a string token, given with its quotes.
pub fn string(token: &str, span: Span) -> Result<String, Diagnostic> {
    let text = &token[1..token.len() - 1];
    if !text.bytes().any(|byte| byte == b'\\' || byte.is_ascii_control()) {
        return Ok(text.to_owned());
    }
    let mut value = String::with_capacity(text.len());
    unescape(text, span, |character, _| value.push(character))?;
    Ok(value)
}

/// The same as UTF-8, in which an escape such as `\xff` stands for one byte.
pub fn string_bytes(token: &str, span: Span) -> Result<Vec<u8>, Diagnostic> {
    let mut value = Vec::with_capacity(token.len());
    unescape(&token[1..token.len() - 1], span, |character, is_escape| match u8::try_from(character) {
        Ok(byte) if is_escape => value.push(byte),
        _ => value.extend(character.encode_utf8(&mut [0; 4]).bytes()),
    })?;
    Ok(value)
}

/// Gives `push` each character of what stands between a string's quotes, and whether it was written as an escape.
fn unescape(text: &str, span: Span, mut push: impl FnMut(char, bool)) -> Result<(), Diagnostic> {
    let mut at = 0;
    while let Some(next) = text[at..].chars().next() {
        let (character, length) = match next {
            '\\' => escape(&text[at + 1..]).ok_or_else(|| {
                Diagnostic::error(Code::InvalidEscape, part(span, at + 1, 1), "this escape sequence is not defined")
                    .hint("the escapes are `\\\"`, `\\\\` and `\\n`; write `\\\\` for a backslash")
            })?,
            _ if next.is_ascii_control() => return Err(not_in_string(next, part(span, at + 1, 1))),
            _ => (next, next.len_utf8()),
        };
        push(character, next == '\\');
        at += length;
    }
    Ok(())
}

/// The character that a backslash followed by `rest` stands for, and the length of the sequence.
fn escape(rest: &str) -> Option<(char, usize)> {
    let code = |digits: &str, radix: u32| u8::from_str_radix(digits, radix).ok().map(|code| (char::from(code), 4));
    match rest.as_bytes().first()? {
        b'n' => Some(('\n', 2)),
        b'r' => Some(('\r', 2)),
        b't' => Some(('\t', 2)),
        b'b' => Some(('\u{8}', 2)),
        b'"' => Some(('"', 2)),
        b'\\' => Some(('\\', 2)),
        b'x' => code(rest.get(1..3)?, 16),
        b'0'..=b'2' => code(rest.get(..3)?, 10),
        _ => None,
    }
}

/// Refuses a string token that has a character outside ASCII.
pub fn require_ascii(token: &str, span: Span) -> Result<(), Diagnostic> {
    match token.char_indices().find(|(_, character)| !character.is_ascii()) {
        Some((at, character)) => Err(not_in_string(character, part(span, at, character.len_utf8()))),
        None => Ok(()),
    }
}

fn not_in_string(character: char, span: Span) -> Diagnostic {
    let (name, replacement) = describe(character);
    let hint = match replacement {
        Some(replacement) => format!("Michelson strings are printable ASCII: write {replacement}"),
        None => "Michelson strings are printable ASCII: leave it out, or keep the text as UTF-8 in `bytes`".to_owned(),
    };
    Diagnostic::error(Code::InvalidStringCharacter, span, format!("a string cannot hold {name}")).hint(hint)
}

fn part(span: Span, offset: usize, length: usize) -> Span {
    let start = span.start as usize + offset;
    Span::new(span.file, start..start + length)
}

/// The text between a verbatim string's delimiters, with Windows line ends made plain.
pub fn verbatim(token: &str) -> String {
    let width = if token.starts_with('`') { 1 } else { 2 };
    token[width..token.len() - width].replace("\r\n", "\n")
}

#[cfg(test)]
mod tests {
    use super::*;
    use source::FileId;

    const SPAN: Span = Span { file: FileId(0), start: 0, end: 0 };

    #[test]
    fn numbers_have_their_values() {
        assert_eq!(number("1_000n", SPAN), Ok(Literal::Nat(1000u32.into())));
        assert_eq!(number("0.000_02tez", SPAN), Ok(Literal::Mutez(20)));
        assert_eq!(number("3tz", SPAN), Ok(Literal::Mutez(3_000_000)));
        assert_eq!(number("9223372036854775807mutez", SPAN), Ok(Literal::Mutez(i64::MAX as u64)));
        assert_eq!(number("010", SPAN), Ok(Literal::Int(10.into())));
        assert_eq!(number("00.5tez", SPAN), Ok(Literal::Mutez(500_000)));
        assert_eq!(number("0x00Ff", SPAN), Ok(Literal::Bytes(vec![0, 255])));
        assert_eq!(number("0x", SPAN), Ok(Literal::Bytes(vec![])));
    }

    #[test]
    fn misleading_numbers_are_refused() {
        for (text, code) in [
            ("00", Code::LeadingZero),
            ("0x123", Code::OddBytes),
            ("0xfg", Code::InvalidBytes),
            ("12cats", Code::MissingSpace),
            ("1.5", Code::FractionalNumber),
            ("0.0000001tez", Code::FractionalMutez),
            ("1.5mutez", Code::FractionalMutez),
            ("9223372036854775808mutez", Code::MutezOverflow),
        ] {
            assert_eq!(number(text, SPAN).unwrap_err().code, code, "{text}");
        }
    }

    #[test]
    fn strings_are_unescaped() {
        assert_eq!(string(r#""a\n\"\\\065\x42""#, SPAN).unwrap(), "a\n\"\\AB");
        assert_eq!(string(r#""\z""#, SPAN).unwrap_err().code, Code::InvalidEscape);
        assert_eq!(string("\"\t\"", SPAN).unwrap_err().message, "a string cannot hold a tab (U+0009)");
        assert_eq!(require_ascii("\"café\"", SPAN).unwrap_err().span.range(), 4..6);
    }
}
