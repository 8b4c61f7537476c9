//! The words of syntax errors: what was expected, and what to write instead.

use crate::lexer::Kind;
use syntax::{Bracket, Failure, Phrase, Tokens, Vocabulary};

pub const BRACKETS: &[Bracket<Kind>] = &[
    (&[Kind::OpenParen, Kind::OpenParameters], Kind::CloseParen, ")"),
    (&[Kind::OpenBracket, Kind::Insertion], Kind::CloseBracket, "]"),
    (&[Kind::OpenBrace], Kind::CloseBrace, "}"),
];

pub const VOCABULARY: Vocabulary = Vocabulary(&[
    Phrase {
        words: "an expression",
        when: "! [%",
        covers: "name Name number string verbatim boolean attribute ( (=> [ { - let type module if switch",
    },
    Phrase { words: "", when: "operator", covers: "name number string verbatim boolean ( [ - . =>" },
    Phrase { words: "a declaration", when: "let #import", covers: "type module attribute" },
    Phrase { words: "a type", when: "'name string", covers: "name Name number attribute ( (=> { |" },
    Phrase { words: "a pattern", when: "boolean (=>", covers: "name Name number string verbatim ( [ { rec" },
    Phrase { words: "", when: "(=>", covers: "" },
    Phrase { words: "`:`", when: "{:", covers: ":" },
    Phrase { words: "a name", when: "name", covers: "attribute number" },
    Phrase { words: "a capitalised name", when: "Name", covers: "attribute" },
    Phrase { words: "a type variable", when: "'name", covers: "" },
    Phrase { words: "a number", when: "number", covers: "" },
]);

pub fn hint(tokens: &Tokens<'_, Kind>, failure: &Failure) -> Option<&'static str> {
    let found = tokens.list.get(failure.at as usize)?;
    Some(match (found.kind, found.text) {
        (_, "->") => "the arrow of a function and of a case is `=>`",
        (_, "<>") => "inequality is written `!=`",
        (_, "^") => "strings are joined with `++`",
        (_, "%") => "the remainder is written `mod`",
        (_, "::") => "an item is put before a list with `[item, ...list]`",
        (_, "?") => "write `if (test) { … } else { … }`",
        (_, ":=") => "nothing can be assigned; declare the name again with `let`",
        (Kind::Equals, _) if failure.expects("operator") => "equality is written `==`, and a field's value follows `:`",
        (Kind::Semicolon, _) if failure.expects(",") => "fields and items are separated by `,`",
        (Kind::If | Kind::Switch, _) if failure.expects("!") => "put it in parentheses",
        (Kind::CloseBrace, _) if failure.expects(";") => "a block ends with its value, and not with a declaration",
        _ => return None,
    })
}
