//! Characters that have no place in code, most of them pasted from a web page or a word processor.

use source::{Code, Diagnostic, Span};

/// The error for a character that starts no token.
pub fn stray_character(character: char, span: Span) -> Diagnostic {
    let (name, replacement) = describe(character);
    let hint = match replacement {
        Some(replacement) => format!("write {replacement} instead"),
        None if character == '\'' => "strings go between double quotes".to_owned(),
        None if character.is_alphabetic() => "names are made of ASCII letters, digits and `_`".to_owned(),
        None => "remove it".to_owned(),
    };
    Diagnostic::error(Code::InvalidCharacter, span, format!("{name} cannot be used here")).hint(hint)
}

/// A character's name, and the ASCII that was probably meant.
pub(crate) fn describe(character: char) -> (String, Option<&'static str>) {
    let (name, replacement) = match character {
        '\t' => ("a tab", Some("spaces")),
        '\u{a0}' | '\u{202f}' | '\u{2007}' => ("a no-break space", Some("an ordinary space")),
        '\u{2000}'..='\u{200a}' | '\u{205f}' | '\u{3000}' => ("a typographic space", Some("an ordinary space")),
        '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => ("an invisible character", None),
        '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => ("a text-direction mark", None),
        '\u{2028}' | '\u{2029}' | '\u{85}' => ("a Unicode line separator", Some("an ordinary line break")),
        '“' | '”' | '„' | '«' | '»' => ("a curly quote", Some("a straight `\"`")),
        '‘' | '’' | '´' => ("a curly apostrophe", Some("a straight `'`")),
        '\u{2010}'..='\u{2015}' | '−' => ("a typographic dash", Some("`-`")),
        '…' => ("an ellipsis", Some("`...`")),
        '×' => ("a multiplication sign", Some("`*`")),
        '→' => ("an arrow", Some("`->`")),
        '⇒' => ("a double arrow", Some("`=>`")),
        '≤' => ("a less-or-equal sign", Some("`<=`")),
        '≥' => ("a greater-or-equal sign", Some("`>=`")),
        '\u{37e}' | '；' => ("a look-alike of the semicolon", Some("`;`")),
        '\u{fffd}' => ("a damaged character", None),
        _ if character.is_control() => ("a control character", None),
        _ if character.is_ascii() => return (format!("the character `{character}`"), None),
        _ => return (format!("the character `{character}` (U+{:04X})", character as u32), None),
    };
    (format!("{name} (U+{:04X})", character as u32), replacement)
}
