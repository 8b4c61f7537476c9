//! The words of syntax errors: what was expected, and what to write instead.

use crate::lexer::Kind;
use syntax::{Bracket, Failure, Phrase, Tokens, Vocabulary};

pub const BRACKETS: &[Bracket<Kind>] = &[
    (&[Kind::OpenParen], Kind::CloseParen, ")"),
    (&[Kind::OpenBracket], Kind::CloseBracket, "]"),
    (&[Kind::OpenBrace], Kind::CloseBrace, "}"),
];

pub const VOCABULARY: Vocabulary = Vocabulary(&[
    Phrase {
        words: "a statement",
        when: "const return",
        covers: "name Name number string verbatim boolean ( (=> [ { {; < - ! ++ do match function let type namespace \
                 interface import #import export decorator if for while do-loop switch break continue ;",
    },
    Phrase {
        words: "an expression",
        when: "! match",
        covers: "name Name number string verbatim boolean ( (=> [ { {; < - ++ do function ...",
    },
    Phrase { words: "", when: "operator", covers: "- * < | as ? = operator= ++ . ( [ verbatim =>" },
    Phrase { words: "", when: "as ?", covers: "| < ." },
    Phrase {
        words: "a type",
        when: "parameter_of",
        covers: "name Name number string verbatim boolean decorator ( (=> [ { < | -",
    },
    Phrase { words: "a name or a pattern", when: "name boolean", covers: "Name number string verbatim - [ { ..." },
    Phrase { words: "a field", when: "name string", covers: "Name decorator ..." },
    Phrase { words: "a member", when: "const type", covers: "decorator ;" },
    Phrase { words: "a name", when: "name", covers: "Name" },
    Phrase { words: "a capitalised name", when: "Name", covers: "" },
    Phrase { words: "a string", when: "string", covers: "" },
    Phrase { words: "a number", when: "number", covers: "" },
    Phrase { words: "`{`", when: "{;", covers: "" },
    Phrase { words: "`(`", when: "(=>", covers: "(" },
    Phrase { words: "", when: "|", covers: "< ." },
]);

pub fn hint(tokens: &Tokens<'_, Kind>, failure: &Failure) -> Option<String> {
    let found = tokens.list.get(failure.at as usize)?;
    let before = failure.at.checked_sub(1).map_or("", |at| tokens[at].text);
    let hint = match (found.kind, found.text) {
        (_, "===") => "equality is written `==`",
        (_, "!==") => "inequality is written `!=`",
        (_, "->") => "a function's arrow is `=>`",
        (_, ":=") => "assignment is written `=`",
        _ if before == "var" => "declare variables with `let` or `const`",
        _ if matches!(before, "module" | "class") => "declarations are grouped with `namespace Name { … }`",
        _ if before == "enum" => "a choice is a variant: `type t = [\"A\"] | [\"B\"]`",
        _ if before == "throw" => "a call is ended with `failwith(value)`",
        _ if before == "new" => "there is no `new`; use values such as `Map.empty` and `Set.literal([1])`",
        (_, "of") if failure.expects(";") => "a variant is written `[\"A\"] | [\"B\", int]`",
        (_, "in") if failure.expects("of") => "a collection is walked with `for (const x of items)`",
        (_, "from") if failure.expects("=") => "write `import * as Name from \"file\"`",
        (_, "list" | "option" | "set" | "[")
            if failure.expects("|") || failure.expects("=") && !failure.expects("operator") =>
        {
            "a type's argument goes in angle brackets: `list<int>`"
        }
        (_, "." | "?") if before == "?" => "an option is opened with `match`, or with `Option.value(fallback, x)`",
        (Kind::Question, _) if failure.expects(":") => "no parameter can be left out; give it the type `option<t>`",
        (Kind::Star, _) if before == "*" => "there is no operator for powers; multiply in a loop",
        (Kind::Equals, _) if failure.expects(")") && !failure.expects("operator") => "a parameter has no default value",
        (Kind::Name, _) if failure.expects("const") && !failure.expects("return") => {
            "an interface describes a namespace, with `const` and `type`; an object's type is `type t = { … }`"
        }
        (Kind::Star, _) if before == "(" => "comments are written `/* … */` or `// …`",
        (Kind::Comma, _) if failure.expects(")") => "a tuple goes in square brackets: `[a, b]`",
        _ if matches!(before, "if" | "while") && failure.expects("(") => "a condition goes in parentheses",
        (Kind::Arrow | Kind::Capitalised, _)
            if failure.expects("when") || found.kind == Kind::Arrow && failure.expected == [":"] =>
        {
            "the cases of `match` are written `when(pattern): value`"
        }
        (Kind::Case, _) | (Kind::Default, _) if failure.expects("}") => "`default` comes last, and only once",
        (Kind::Case, _) if failure.expects("when") => "the cases of `match` are written `when(pattern): value`",
        (Kind::OpenBrace, _) if failure.expects("match") && before == ":" => "statements here go in `do { … }`",
        (Kind::Return, _) if failure.expects("match") => "statements here go in `do { … }`",
        (Kind::If, _) if failure.expects("match") => "as a value, a condition is written `test ? yes : no`",
        (Kind::Arrow, _) if before == ")" => "the parameters of a function type have names: `(x: int) => int`",
        (Kind::Semicolon, _) if failure.expects("=") && !failure.expects("operator") => {
            "a variable needs a first value"
        }
        (Kind::Operator | Kind::Minus | Kind::Star | Kind::Greater, _) if failure.expects("as") => {
            "put the `as` expression in parentheses"
        }
        (Kind::Colon, _) if failure.expects("as") && failure.expects(")") => "a value's type is given with `as`",
        (Kind::Equals, _) if failure.expects(":") && failure.expects("}") => "a field's value follows `:`",
        (Kind::Number, _) if before == "." => "a tuple's component is selected with brackets: `pair[0]`",
        (Kind::Decorator, _) if failure.expects("name") => "this is a decorator, and cannot be used as a name",
        (Kind::Capitalised, _) if failure.expects("name") => "the names of values start in lower case",
        (kind, word) if failure.expects("name") && !kind.ends_operand() && word.starts_with(char::is_lowercase) => {
            let is_named =
                matches!(before, "const" | "let" | "(" | "," | "function" | "type") && found.indent.is_none();
            return is_named.then(|| format!("`{word}` is a keyword; as a name it is written `@{word}`"));
        }
        _ => return None,
    };
    Some(hint.to_owned())
}
