//! The words of syntax errors: what was expected, and what to write instead.

use crate::lexer::Kind;
use syntax::{Bracket, Failure, OLD_SYNTAX_HINT, Phrase, Tokens, Vocabulary};

pub const BRACKETS: &[Bracket<Kind>] = &[
    (&[Kind::OpenParen], Kind::CloseParen, ")"),
    (&[Kind::OpenBracket, Kind::Insertion], Kind::CloseBracket, "]"),
    (&[Kind::OpenBrace], Kind::CloseBrace, "}"),
    (&[Kind::Begin, Kind::Struct, Kind::Sig], Kind::End, "end"),
    (&[Kind::Do], Kind::Done, "done"),
];

pub const VOCABULARY: Vocabulary = Vocabulary(&[
    Phrase {
        words: "an expression",
        when: "not begin",
        covers: "name Name number string verbatim boolean attribute [% ( [ { - let type module fun if match for while",
    },
    Phrase {
        words: "",
        when: "operator",
        covers: "name Name number string verbatim boolean [% ( [ { begin = - * :: , . :=",
    },
    Phrase { words: "a declaration", when: "let #import", covers: "type module include attribute" },
    Phrase { words: "a `val`, a `type` or an `include`", when: "val type include", covers: "attribute" },
    Phrase { words: "a type", when: "'name string", covers: "name Name number attribute ( { |" },
    Phrase {
        words: "a pattern",
        when: "boolean -",
        covers: "name Name number string verbatim attribute ( [ { rec mut",
    },
    Phrase { words: "a parameter", when: "boolean", covers: "name Name number string verbatim ( [ { :: , ." },
    Phrase { words: "", when: "name Name *", covers: "->" },
    Phrase { words: "a name", when: "name", covers: "attribute 'name (" },
    Phrase { words: "a capitalised name", when: "Name", covers: "attribute" },
    Phrase { words: "a type variable", when: "'name", covers: "" },
    Phrase { words: "a number", when: "number", covers: "" },
    Phrase { words: "", when: "operator=", covers: "" },
]);

pub fn hints(tokens: &Tokens<'_, Kind>, failure: &Failure) -> Vec<String> {
    let before = failure.at.checked_sub(1).map(|at| &tokens[at]);
    let Some(found) = tokens.list.get(failure.at as usize) else {
        return Vec::from_iter(failure.expects("in").then(|| MISSING_IN.to_owned()));
    };
    let keyword = [failure.expects("name").then_some(found), if failure.expects("operator") { None } else { before }]
        .into_iter()
        .flatten()
        .find(|token| token.kind.is_later_keyword() && (token.span == found.span || is_after_name(found.kind)));
    if let Some(keyword) = keyword {
        let word = keyword.text;
        return vec![format!("`{word}` is a keyword; as a name it is written `@{word}`"), OLD_SYNTAX_HINT.to_owned()];
    }
    let previous = before.map_or("", |token| token.text);
    let hint = match (found.kind, found.text) {
        (_, "==") => "equality is written `=`",
        (_, "!=") => "inequality is written `<>`",
        (_, "=>") => "the arrow of `fun` and `match` is `->`",
        (_, "!") => "negation is written `not`",
        (_, "%") => "the remainder is written `mod`",
        (_, "&") => "write `&&` for booleans, or `land` for bits",
        (_, "@") => "there is no operator that joins lists; use `List.fold_right`",
        (Kind::Lens, _) => "a mutable variable is changed with `x := x + 1`",
        (Kind::TypeVariable, _) if failure.expects("begin") => "strings go between double quotes",
        (Kind::If | Kind::Match | Kind::Fun | Kind::Let, _) if failure.expects("not") => "put it in parentheses",
        (Kind::If | Kind::Match | Kind::Fun, _) if failure.expects("in") && found.indent.is_some() => MISSING_IN,
        (Kind::Fun, _) if failure.expects("begin") => "put the function in parentheses",
        (Kind::Let | Kind::Type | Kind::Module | Kind::Attribute | Kind::End, _) if failure.expects("in") => MISSING_IN,
        (Kind::In, _) if failure.expects("#import") => "a declaration at the top of a file or module takes no `in`",
        (Kind::Semicolon, _) if failure.expects("operator") || failure.expects("#import") => {
            "`;` separates expressions only between `begin` and `end`, and does not end a declaration"
        }
        (Kind::Comma, _) if failure.expects(";") => "fields and list elements are separated by `;`",
        (Kind::Colon, _) if failure.expects("=") && failure.expects("}") => "a field's value follows `=`",
        (Kind::Colon, _) if failure.expects("operator") => "an annotated expression goes in parentheses: `(x : int)`",
        (Kind::Star, _) if previous == "/" => "comments are written `(* … *)` or `// …`",
        (_, "<" | "(") if failure.expects("->") && failure.expects("*") && !failure.expects("operator") => {
            "a type's argument comes before it: `int list`, `(string, int) map`"
        }
        (_, ":=") if failure.expects("operator") => {
            "only a `let mut` variable is assigned; a record is copied: `{ r with f = 1 }`"
        }
        (Kind::Bar, _) if failure.expects("#import") && !failure.expects("operator") => {
            "the names of constructors start with a capital"
        }
        (Kind::Equals, _) if failure.expects(":") && failure.expects("}") => "a field's type follows `:`",
        (Kind::Do, _) if failure.expects("upto") => "a range is written `for i = 0 upto n do … done`",
        (Kind::Name, "when") if failure.expects("->") => "a case has no guard; test with `if` after the arrow",
        (Kind::Bar, _) if failure.expects("->") => "each case has one pattern, and its own `->`",
        (Kind::Bar, _) if previous == "function" => "write `fun x -> match x with …`",
        (Kind::Then, _) if failure.expects("#import") => "a further condition is written `else if`",
        (Kind::Name, "open") if failure.expects("#import") => "name the module's members as `M.x`, or use `include M`",
        (Kind::Name, _) if found.text.starts_with('@') && failure.expects("#import") => {
            "an attribute goes in brackets: `[@entry]`"
        }
        (Kind::Type | Kind::Module | Kind::End | Kind::Of, _) if previous == "let" => {
            "this is a keyword; as a name it is written with `@` in front"
        }
        (Kind::Capitalised, _) if failure.expects("name") => {
            "the names of values, fields and types start in lower case"
        }
        (Kind::Name, _) if failure.expects("Name") && !failure.expects("name") => {
            "the names of modules and constructors start with a capital"
        }
        (Kind::Name, "const" | "function" | "export" | "namespace") => {
            "this looks like JsLIGO, whose files end in `.jsligo`"
        }
        _ => return vec![],
    };
    vec![hint.to_owned()]
}

const MISSING_IN: &str = "inside an expression, each `let` needs an `in` and an expression after it";

/// Whether a token of this kind could follow a name, but no keyword.
fn is_after_name(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Equals | Colon | Comma | Semicolon | CloseParen | Dot | Operator | In)
}
