//! JsLIGO's tokens.

use crate::keywords;
use logos::Logos;
use source::{Code, Diagnostic, Dialect};
use syntax::{At, Goal, Opening, Tokens, scan};

const DIALECT: Dialect = Dialect::JsLigo;

/// Of a comment, a string and the like, the pattern matches the opening, and [`finish`] finds the end.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f]+")]
#[rustfmt::skip]
pub enum Kind {
    StartFile,
    StartExpr,
    StartType,
    /// Something that the lexer has reported.
    Invalid,
    /// The `(` of an arrow function, as `feed` tells it.
    OpenParameters,
    /// A `{` that does not start an object, as `feed` tells it.
    OpenBlock,
    /// The `do` and the `while` of a `do … while` loop, as `feed` tells them.
    DoLoop,
    LoopWhile,
    #[token("//")] LineComment,
    #[token("/*")] BlockComment,
    #[regex("[a-z_][a-zA-Z0-9_]*")] Name,
    #[regex("[A-Z][a-zA-Z0-9_]*")] Capitalised,
    #[regex("@[a-zA-Z_][a-zA-Z0-9_]*")] Decorator,
    #[regex("[0-9]")] Number,
    #[token("\"")] String,
    #[token("`")] Verbatim,
    #[token("true")] #[token("false")] Boolean,
    #[token("#")] ImportDirective,
    #[token("+")] #[token("/")] #[token("%")] #[token("^")] #[token("^^")] #[token("&")] #[token("&&")] #[token("||")]
    #[token("<=")] #[token("<<")] #[token("==")] #[token("!=")]
    Operator,
    #[token("+=")] #[token("-=")] #[token("*=")] #[token("/=")] #[token("%=")]
    #[token("|=")] #[token("&=")] #[token("^=")] #[token("<<=")]
    CompoundAssign,
    /// A symbol of another language, which gets a hint.
    #[token("===")] #[token("!==")] #[token("->")] #[token(":=")] Foreign,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("<")] Less,
    /// Always by itself; see [`operator_at`].
    #[token(">")] Greater,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token(".")] Dot,
    Ellipsis,
    #[token("?")] Question,
    #[token("|")] Bar,
    #[token("=>")] Arrow,
    #[token("=")] Equals,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("!")] #[token("~")] Not,
    #[token("++")] #[token("--")] Step,
    #[token("as")] As,
    #[token("break")] Break,
    #[token("case")] Case,
    #[token("const")] Const,
    #[token("continue")] Continue,
    #[token("default")] Default,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("export")] Export,
    #[token("extends")] Extends,
    #[token("for")] For,
    #[token("from")] From,
    #[token("function")] Function,
    #[token("if")] If,
    #[token("implements")] Implements,
    #[token("import")] Import,
    #[token("interface")] Interface,
    #[token("let")] Let,
    #[token("match")] Match,
    #[token("namespace")] Namespace,
    #[token("of")] Of,
    #[token("parameter_of")] ParameterOf,
    #[token("return")] Return,
    #[token("switch")] Switch,
    #[token("type")] Type,
    #[token("when")] When,
    #[token("while")] While,
}

impl Kind {
    /// The first token that the grammar is given, which says what to read.
    pub fn starting(goal: Goal) -> Kind {
        match goal {
            Goal::File => Kind::StartFile,
            Goal::Expression => Kind::StartExpr,
            Goal::Type => Kind::StartType,
        }
    }

    pub fn is_name(self) -> bool {
        matches!(self, Kind::Name | Kind::Capitalised)
    }

    pub fn is_literal(self) -> bool {
        matches!(self, Kind::Number | Kind::String | Kind::Verbatim | Kind::Boolean)
    }

    pub fn is_opening(self) -> bool {
        matches!(self, Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace)
    }

    pub fn is_closing(self) -> bool {
        matches!(self, Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace)
    }

    pub fn ends_operand(self) -> bool {
        self.is_name() || self.is_literal() || self.is_closing()
    }

    pub fn starts_declaration(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Const | Let | Type | Function | Namespace | Interface | Import | ImportDirective | Export | Decorator
        )
    }
}

/// Reads the rest of a token whose opening has been matched.
#[inline]
pub fn finish(token: &Opening<'_, Kind>) -> (Kind, scan::Rest) {
    let &Opening { kind, text, span: opening, rest, previous } = token;
    let Some(kind) = kind else {
        // A string in single quotes is one mistake.
        let closing = rest.find(['\'', '\n']).filter(|&at| text == "'" && rest[at..].starts_with('\''));
        return (Kind::Invalid, scan::stray(token, closing.map_or(0, |at| at + 1)));
    };
    match kind {
        Kind::LineComment => (kind, Ok(scan::line(rest))),
        Kind::BlockComment => (kind, scan::rest_of_comment(rest, opening, DIALECT)),
        Kind::String => (kind, scan::rest_of_string(rest, opening, DIALECT)),
        Kind::Verbatim => (kind, scan::rest_of_verbatim(rest, opening, DIALECT)),
        Kind::ImportDirective => (kind, scan::rest_of_import(rest, opening)),
        Kind::Number => (kind, Ok(scan::number(rest, false))),
        Kind::Dot if rest.starts_with("..") => (Kind::Ellipsis, Ok(2)),
        Kind::Decorator if previous != Some(Kind::Dot) && keywords::is_decorator(&text[1..]) => {
            (kind, Ok(decorator_argument(rest).unwrap_or(0)))
        }
        Kind::Decorator => (Kind::Name, Ok(0)),
        Kind::OpenBracket if rest.starts_with('%') => {
            let error = Diagnostic::error(Code::InvalidInsertion, opening, "`[%…]` is CameLIGO's way to insert code")
                .hint("in JsLIGO, write (Michelson `{ UNPAIR ; ADD }` as ((n: [nat, nat]) => nat))");
            (kind, Err((scan::line(rest), Box::new(error))))
        }
        Kind::OpenBracket => match bracketed_attribute(rest) {
            Some(length) => (Kind::Decorator, Ok(length)),
            None => (kind, Ok(0)),
        },
        _ => (kind, Ok(0)),
    }
}

/// The length of `("text")`.
fn decorator_argument(rest: &str) -> Option<usize> {
    let text = rest.trim_start_matches(' ').strip_prefix('(')?.trim_start().strip_prefix('"')?;
    let after = text[scan::string(text).ok()?..].trim_start().strip_prefix(')')?;
    Some(rest.len() - after.len())
}

/// The length of the rest of `[@layout:comb]`, CameLIGO's spelling, which LIGO takes here too.
fn bracketed_attribute(rest: &str) -> Option<usize> {
    let name = rest.strip_prefix('@')?;
    let (name, after) = name.split_at(scan::word(name));
    let value = after.trim_start_matches([':', ' ']);
    let after = value[scan::word(value)..].strip_prefix(']')?;
    keywords::is_decorator(name).then_some(rest.len() - after.len())
}

/// The operator that starts at a token. Those that start with `>` are a token a character, since in a type each
/// `>` closes a bracket.
pub fn operator_at<'s>(tokens: &Tokens<'s, Kind>, at: At) -> &'s str {
    let joined = |offset: At, kind: Kind| {
        tokens.kind(at + offset) == Some(kind) && tokens[at + offset].span.start == tokens[at].span.start + offset
    };
    match tokens[at].kind {
        Kind::Greater if joined(1, Kind::Greater) && joined(2, Kind::Equals) => ">>=",
        Kind::Greater if joined(1, Kind::Greater) => ">>",
        Kind::Greater if joined(1, Kind::Equals) => ">=",
        _ => tokens[at].text,
    }
}

/// A binary operator's level. All group to the left.
pub fn precedence(operator: &str) -> u8 {
    match operator {
        "||" | "^^" => 1,
        "&&" => 2,
        "|" => 3,
        "^" => 4,
        "&" => 5,
        "<<" | ">>" => 7,
        "+" | "-" => 8,
        "*" | "/" | "%" => 9,
        _ => 6,
    }
}
