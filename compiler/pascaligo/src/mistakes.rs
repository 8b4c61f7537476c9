//! The words of syntax errors: what was expected, and what to write instead.

use crate::lexer::Kind;
use syntax::{Bracket, Failure, Phrase, Tokens, Vocabulary};

pub const BRACKETS: &[Bracket<Kind>] = &[
    (&[Kind::OpenParen], Kind::CloseParen, ")"),
    (&[Kind::OpenBracket, Kind::Insertion], Kind::CloseBracket, "]"),
    (&[Kind::OpenBrace], Kind::CloseBrace, "}"),
];

pub const VOCABULARY: Vocabulary = Vocabulary(&[
    Phrase {
        words: "a declaration",
        when: "const #import",
        covers: "var function recursive type module attribute attributes",
    },
    Phrase {
        words: "an expression",
        when: "not nil",
        covers: "name Name number string verbatim boolean [% ( { - list set map big_map record function if case block \
                 begin skip patch remove for while",
    },
    Phrase { words: "", when: "operator", covers: "( [ = < > - * # . := with" },
    Phrase { words: "", when: "operator=", covers: "" },
    Phrase { words: "a type", when: "big_map string", covers: "name Name number attribute ( | record list set map" },
    Phrase { words: "a pattern", when: "nil boolean", covers: "name Name number string verbatim ( list record" },
    Phrase { words: "", when: "* ->", covers: "(" },
    Phrase { words: "a name", when: "name", covers: "attribute number" },
    Phrase { words: "a capitalised name", when: "Name", covers: "attribute" },
    Phrase { words: "a string", when: "string", covers: "" },
]);

pub fn hint(tokens: &Tokens<'_, Kind>, failure: &Failure) -> Option<&'static str> {
    let found = tokens.list.get(failure.at as usize)?;
    Some(match (found.kind, found.text) {
        (_, "==") => "equality is written `=`",
        (_, "!=" | "<>") => "inequality is written `=/=`",
        (_, "=>") => "the arrow of a case is `->`",
        (_, "!") => "negation is written `not`",
        (_, "%") => "the remainder is written `mod`",
        (_, "&&") => "write `and`",
        (_, "||") => "write `or`",
        (_, "::") => "an item is put before a list with `#`",
        (Kind::Lens, _) => {
            "only `r with record [ … ]` takes this, and LIGO reads it as `=` in a `patch`; write the value out"
        }
        (Kind::Equals, _) if failure.expects(":=") => "a `var` gets its value with `:=`",
        (Kind::Assign, _) if failure.expects("=") => "a `const` and a field get their values with `=`",
        (Kind::Equals, _) if failure.expects("is") => "the definition of a function or a type follows `is`",
        (Kind::Comma, _) if failure.expects(";") => "parameters, fields and items are separated by `;`",
        (Kind::Name, _) if failure.expects("const") && failure.expects(")") => {
            "a parameter starts with `const` or `var`"
        }
        (Kind::Name, "let") => "this looks like CameLIGO, whose files end in `.mligo`",
        (Kind::If | Kind::Case | Kind::Function, _) if failure.expects("not") => "put it in parentheses",
        (Kind::Colon, _) if failure.expects("operator") => "an annotated expression goes in parentheses: `(x : int)`",
        _ if found.indent.is_some() && failure.expects(";") && failure.expects("}") => {
            "the instruction before this one needs a `;`"
        }
        _ => return None,
    })
}
