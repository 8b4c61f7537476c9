//! CameLIGO's tokens. Comments are not among them: they are what lies between tokens.

use logos::Logos;
use source::Dialect;
use std::collections::BTreeSet;
use syntax::{Goal, Opening, Token, scan};

const DIALECT: Dialect = Dialect::CameLigo;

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
    #[token("//")] LineComment,
    #[token("(*")] BlockComment,
    #[regex("[a-z_][a-zA-Z0-9_]*")] #[regex("@[a-zA-Z_][a-zA-Z0-9_]*")] Name,
    #[regex("[A-Z][a-zA-Z0-9_]*")] Capitalised,
    #[regex("'[a-z_][a-zA-Z0-9_]*")] TypeVariable,
    #[regex("[0-9]")] Number,
    #[token("\"")] String,
    #[token("{|")] Verbatim,
    #[token("true")] #[token("false")] Boolean,
    #[token("[@")] Attribute,
    #[token("#")] Import,
    #[token("[%")] Insertion,
    #[token("+")] #[token("/")] #[token("^")] #[token("&&")] #[token("||")] #[token("|>")]
    #[token("<")] #[token("<=")] #[token(">")] #[token(">=")] #[token("<>")]
    #[token("or")] #[token("mod")] #[token("land")] #[token("lor")] #[token("lxor")] #[token("lsl")] #[token("lsr")]
    Operator,
    #[token("+=")] #[token("-=")] #[token("*=")] #[token("/=")] #[token("|=")] Lens,
    /// A symbol of another language, which gets a hint.
    #[token("==")] #[token("!=")] #[token("=>")] #[token("!")] #[token("%")] #[token("&")] #[token("@")] Foreign,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token(".")] Dot,
    #[token("|")] Bar,
    #[token("->")] Arrow,
    #[token(":=")] Assign,
    #[token("::")] Cons,
    #[token("=")] Equals,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("begin")] Begin,
    #[token("do")] Do,
    #[token("done")] Done,
    #[token("downto")] Downto,
    #[token("else")] Else,
    #[token("end")] End,
    #[token("for")] For,
    #[token("fun")] Fun,
    #[token("if")] If,
    #[token("in")] In,
    #[token("include")] Include,
    #[token("let")] Let,
    #[token("match")] Match,
    #[token("module")] Module,
    #[token("mut")] Mut,
    #[token("not")] Not,
    #[token("of")] Of,
    #[token("parameter_of")] ParameterOf,
    #[token("rec")] Rec,
    #[token("sig")] Sig,
    #[token("struct")] Struct,
    #[token("then")] Then,
    #[token("type")] Type,
    #[token("upto")] Upto,
    #[token("val")] Val,
    #[token("while")] While,
    #[token("with")] With,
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

    /// Whether this keyword was an ordinary name in some LIGO 0.x.
    pub fn is_later_keyword(self) -> bool {
        use Kind::*;
        matches!(self, Do | Done | Downto | For | Include | Mut | Sig | Upto | Val | While)
    }
}

/// Reads the rest of a token whose opening has been matched.
#[inline]
pub fn finish(opening: &Opening<'_, Kind>) -> (Kind, scan::Rest) {
    let &Opening { kind, text, span, rest, previous } = opening;
    let Some(kind) = kind else { return (Kind::Invalid, scan::stray(opening, 0)) };
    let length = match kind {
        Kind::LineComment => Ok(scan::line(rest)),
        Kind::BlockComment => scan::rest_of_comment(rest, span, DIALECT),
        Kind::String => scan::rest_of_string(rest, span, DIALECT),
        Kind::Verbatim => scan::rest_of_verbatim(rest, span, DIALECT),
        Kind::Import => scan::rest_of_import(rest, span),
        Kind::Number => Ok(scan::number(rest, previous == Some(Kind::Dot))),
        Kind::Insertion => Ok(scan::word(rest)),
        Kind::Attribute => scan::rest_of_attribute(rest, span),
        // `Bitwise.or`.
        Kind::Operator if previous == Some(Kind::Dot) && text == "or" => return (Kind::Name, Ok(0)),
        Kind::ParameterOf if previous != Some(Kind::Capitalised) => return (Kind::Name, Ok(0)),
        _ => Ok(0),
    };
    (kind, length)
}

/// Edition 0.x spans versions from before and after loops and signatures came, so their keywords are keywords
/// only where the construct is plainly meant.
pub fn demote_later_keywords(tokens: &mut [Token<'_, Kind>]) {
    let has = |kind: Kind| tokens.iter().any(|token| token.kind == kind);
    let has_loops = has(Kind::Do) && has(Kind::Done) && (has(Kind::For) || has(Kind::While));
    let mut open_signatures = 0;
    for at in 0..tokens.len() {
        let near = |offset: isize| tokens.get(at.wrapping_add_signed(offset)).map(|token| token.kind);
        let is_keyword = match tokens[at].kind {
            Kind::Sig => {
                let declared =
                    near(-2) == Some(Kind::Capitalised) && matches!(near(-3), Some(Kind::Module | Kind::Type));
                let opens = declared || near(-1) == Some(Kind::Include);
                open_signatures += usize::from(opens);
                opens
            }
            Kind::End => {
                open_signatures = open_signatures.saturating_sub(1);
                true
            }
            Kind::Val => open_signatures > 0 && near(1) == Some(Kind::Name),
            Kind::Include => matches!(near(1), Some(Kind::Capitalised | Kind::Struct | Kind::Sig)),
            Kind::Mut => near(-1) == Some(Kind::Let) && !matches!(near(1), Some(Kind::Equals | Kind::Colon)),
            kind => has_loops || !kind.is_later_keyword(),
        };
        if !is_keyword {
            tokens[at].kind = Kind::Name;
        }
    }
}

/// `land` and its like were names before they were operators. A file that declares or selects one has it as a name.
pub fn demote_later_operators(tokens: &mut [Token<'_, Kind>]) {
    use Kind::{Arrow, Colon, Comma, Dot, Equals, Fun, Let, Of, OpenBrace, OpenParen, Semicolon, Type};
    let is_word = |token: &Token<'_, Kind>| {
        token.kind == Kind::Operator && matches!(token.text, "land" | "lor" | "lxor" | "lsl" | "lsr")
    };
    let lacks_operand = |before: Kind| {
        matches!(
            before,
            Let | Type | Fun | Of | Dot | Colon | Comma | Equals | Arrow | Semicolon | OpenParen | OpenBrace
        )
    };
    let named = tokens.windows(2).filter(|pair| is_word(&pair[1]) && lacks_operand(pair[0].kind));
    let names: BTreeSet<&str> = named.map(|pair| pair[1].text).collect();
    for token in tokens.iter_mut().filter(|token| is_word(token) && names.contains(token.text)) {
        token.kind = Kind::Name;
    }
}

/// An operator's level, and whether it groups to the right.
pub fn precedence(operator: &str) -> (u8, bool) {
    match operator {
        "||" | "or" | "|>" => (1, false),
        "&&" => (2, false),
        "^" => (4, true),
        "::" => (5, true),
        "+" | "-" => (6, false),
        "*" | "/" | "mod" | "land" | "lor" | "lxor" => (7, false),
        "lsl" | "lsr" => (8, true),
        _ => (3, false),
    }
}
