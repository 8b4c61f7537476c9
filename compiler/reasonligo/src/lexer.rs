//! ReasonLIGO's tokens. Comments are not among them: they are what lies between tokens.

use logos::Logos;
use source::Dialect;
use syntax::{Goal, Opening, Token, scan};

const DIALECT: Dialect = Dialect::ReasonLigo;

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
    /// A `(` that opens the parameters of a function.
    OpenParameters,
    #[token("//")] LineComment,
    #[token("/*")] BlockComment,
    #[regex("[a-z_][a-zA-Z0-9_]*")] #[regex("@[a-zA-Z_][a-zA-Z0-9_]*")] Name,
    #[regex("[A-Z][a-zA-Z0-9_]*")] Capitalised,
    #[regex("'[a-z_][a-zA-Z0-9_]*")] TypeVariable,
    #[regex("[0-9]")] Number,
    #[token("\"")] String,
    #[token("{|")] Verbatim,
    #[token("true")] #[token("false")] Boolean,
    #[token("[@")] Attribute,
    #[token("#")] Directive,
    #[token("[%")] Insertion,
    #[token("+")] #[token("*")] #[token("/")] #[token("++")] #[token("&&")] #[token("||")] #[token("|>")]
    #[token("<")] #[token("<=")] #[token(">")] #[token(">=")] #[token("==")] #[token("!=")]
    #[token("or")] #[token("mod")] #[token("land")] #[token("lor")] #[token("lxor")] #[token("lsl")] #[token("lsr")]
    Operator,
    /// A symbol of another language, which gets a hint.
    #[token("->")] #[token("<>")] #[token("^")] #[token("%")] #[token("::")] #[token(":=")] #[token("?")] Foreign,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    FirstFieldColon,
    #[token(".")] Dot,
    #[token("...")] Spread,
    #[token("|")] Bar,
    #[token("=>")] Arrow,
    #[token("=")] Equals,
    #[token("-")] Minus,
    #[token("!")] Not,
    #[token("else")] Else,
    #[token("if")] If,
    #[token("let")] Let,
    #[token("module")] Module,
    #[token("rec")] Rec,
    #[token("switch")] Switch,
    #[token("type")] Type,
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
}

/// Reads the rest of a token whose opening has been matched.
pub fn finish(opening: &Opening<'_, Kind>) -> (Kind, scan::Rest) {
    let &Opening { kind, text, span, rest, previous } = opening;
    let Some(kind) = kind else { return (Kind::Invalid, scan::stray(opening, 0)) };
    let length = match kind {
        Kind::LineComment => Ok(scan::line(rest)),
        Kind::BlockComment => scan::rest_of_comment(rest, span, DIALECT),
        Kind::String => scan::rest_of_string(rest, span, DIALECT),
        Kind::Verbatim => scan::rest_of_verbatim(rest, span, DIALECT),
        Kind::Directive => scan::rest_of_file_directive(rest, span),
        Kind::Number => Ok(scan::number(rest, previous == Some(Kind::Dot))),
        Kind::Insertion => Ok(scan::word(rest)),
        Kind::Attribute => scan::rest_of_attribute(rest, span),
        // `Bitwise.or`.
        Kind::Operator if previous == Some(Kind::Dot) && text == "or" => return (Kind::Name, Ok(0)),
        _ => Ok(0),
    };
    (kind, length)
}

/// Marks each `(` whose `)` is followed by `=>`, or by `: type =>`. No fixed lookahead tells these from a tuple.
pub fn mark_parameters(tokens: &mut [Token<'_, Kind>]) {
    use Kind::*;
    // Backwards. For each open bracket: whether its closing is followed as parameters are, and the state outside it.
    let mut open: Vec<(bool, bool)> = Vec::new();
    // Whether a type and then `=>` start at the next token, and whether `=>` or `: type =>` do.
    let (mut before_arrow, mut after_parameters) = (false, false);
    for at in (0..tokens.len()).rev() {
        let kind = tokens[at].kind;
        before_arrow = match kind {
            Arrow => true,
            Name | Capitalised | TypeVariable | Dot => before_arrow,
            CloseParen | CloseBrace | CloseBracket => {
                open.push((after_parameters, before_arrow));
                false
            }
            OpenParen | OpenBrace | OpenBracket | Insertion => {
                let (are_parameters, outside) = open.pop().unwrap_or_default();
                let is_applied = at > 0 && matches!(tokens[at - 1].kind, Name | Capitalised | CloseParen | Insertion);
                if kind == OpenParen && are_parameters && !is_applied {
                    tokens[at].kind = OpenParameters;
                }
                outside
            }
            Colon => {
                after_parameters = std::mem::take(&mut before_arrow);
                continue;
            }
            _ => false,
        };
        after_parameters = kind == Arrow;
    }
}

/// Tells the record `{ name: value }` from a block whose statement has a type.
pub fn mark_first_fields(tokens: &mut [Token<'_, Kind>]) {
    for at in 2..tokens.len() {
        if [at - 2, at - 1, at].map(|at| tokens[at].kind) == [Kind::OpenBrace, Kind::Name, Kind::Colon] {
            tokens[at].kind = Kind::FirstFieldColon;
        }
    }
}

/// An operator's level, and whether it groups to the right.
pub fn precedence(operator: &str) -> (u8, bool) {
    match operator {
        "||" | "or" | "|>" => (1, false),
        "&&" => (2, false),
        "++" => (4, true),
        "+" | "-" => (5, false),
        "*" | "/" | "mod" | "land" | "lor" | "lxor" => (6, false),
        "lsl" | "lsr" => (7, true),
        _ => (3, false),
    }
}
