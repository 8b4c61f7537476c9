//! PascaLIGO's tokens. Comments are not among them: they are what lies between tokens.

use logos::Logos;
use source::Dialect;
use syntax::{Goal, Opening, Token, scan};

const DIALECT: Dialect = Dialect::PascaLigo;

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
    #[regex("[0-9]")] Number,
    #[token("\"")] String,
    #[token("{|")] Verbatim,
    #[token("true")] #[token("false")] Boolean,
    #[token("[@")] Attribute,
    #[token("[%")] Insertion,
    Directive,
    #[token("+")] #[token("/")] #[token("^")] #[token("<=")] #[token(">=")] #[token("=/=")]
    #[token("or")] #[token("and")] #[token("mod")] #[token("contains")]
    Operator,
    /// A symbol of another language, which gets a hint.
    #[token("==")] #[token("!=")] #[token("<>")] #[token("=>")] #[token("!")] #[token("%")] #[token("&&")] #[token("||")]
    #[token("::")]
    Foreign,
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
    #[token("#")] Cons,
    #[token("=")] Equals,
    #[token("+=")] #[token("-=")] #[token("*=")] #[token("/=")] #[token("|=")] Lens,
    #[token("<")] Less,
    #[token(">")] Greater,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("attributes")] Attributes,
    #[token("begin")] Begin,
    #[token("big_map")] BigMap,
    #[token("block")] Block,
    #[token("case")] Case,
    #[token("const")] Const,
    #[token("else")] Else,
    #[token("end")] End,
    #[token("for")] For,
    #[token("from")] From,
    #[token("function")] Function,
    #[token("if")] If,
    #[token("in")] In,
    #[token("is")] Is,
    #[token("list")] List,
    #[token("map")] Map,
    #[token("module")] Module,
    #[token("nil")] Nil,
    #[token("not")] Not,
    #[token("of")] Of,
    #[token("patch")] Patch,
    #[token("record")] Record,
    #[token("recursive")] Recursive,
    #[token("remove")] Remove,
    #[token("set")] Set,
    #[token("skip")] Skip,
    #[token("step")] Step,
    #[token("then")] Then,
    #[token("to")] To,
    #[token("type")] Type,
    #[token("var")] Var,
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

    fn ends_operand(self) -> bool {
        matches!(self, Kind::Name | Kind::Number | Kind::CloseParen)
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
        Kind::Cons if scan::is_file_directive(rest) => {
            return (Kind::Directive, scan::rest_of_file_directive(rest, span));
        }
        Kind::Number => Ok(scan::number(rest, previous == Some(Kind::Dot))),
        Kind::Insertion => Ok(scan::word(rest)),
        Kind::Attribute => scan::rest_of_attribute(rest, span),
        // `List.map`, `Set.remove`, `Bitwise.and`.
        _ if previous == Some(Kind::Dot) && text.starts_with(|first: char| first.is_ascii_lowercase()) => {
            return (Kind::Name, Ok(0));
        }
        _ => Ok(0),
    };
    (kind, length)
}

/// These words were keywords in only some releases, so each is one only where its construct is plainly meant.
pub fn demote_passing_keywords(tokens: &mut [Token<'_, Kind>]) {
    for at in 0..tokens.len() {
        let near = |offset: isize| tokens.get(at.wrapping_add_signed(offset)).map(|token| token.kind);
        let follows_operand = near(-1).is_some_and(Kind::ends_operand);
        let is_keyword = match tokens[at].kind {
            Kind::Module => near(1) == Some(Kind::Capitalised),
            Kind::Recursive => near(1) == Some(Kind::Function),
            Kind::Step | Kind::To | Kind::From => {
                follows_operand
                    || near(-1) == Some(Kind::CloseBracket)
                    || near(1) == Some(Kind::Map)
                    || near(1) == Some(Kind::Set)
            }
            Kind::Attributes => {
                let is_statement = follows_operand || matches!(near(-1), Some(Kind::Semicolon | Kind::End));
                is_statement
                    && tokens.get(at + 2).is_some_and(|name| name.text == "\"inline\"")
                    && near(4) != Some(Kind::Assign)
            }
            _ => true,
        };
        if !is_keyword {
            tokens[at].kind = Kind::Name;
        }
    }
}

/// An operator's level, and whether it groups to the right.
pub fn precedence(operator: &str) -> (u8, bool) {
    match operator {
        "or" => (1, false),
        "and" => (2, false),
        "contains" => (3, true),
        "^" => (5, true),
        "#" => (6, true),
        "+" | "-" => (7, false),
        "*" | "/" | "mod" => (8, false),
        _ => (4, false),
    }
}
