//! CameLIGO's tokens. Comments are not among them: they are what lies between tokens.

use logos::Logos;
use source::{Code, Diagnostic, Dialect, Edition, Rule, Span};
use syntax::{Chunk, Token, Tokens, scan};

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
    /// Whether this keyword was an ordinary name in some LIGO 0.x.
    pub fn is_later_keyword(self) -> bool {
        use Kind::*;
        matches!(self, Do | Done | Downto | For | Include | Mut | Sig | Upto | Val | While)
    }
}

pub fn lex<'s>(chunks: &'s [Chunk], edition: Edition, diagnostics: &mut Vec<Diagnostic>) -> Tokens<'s, Kind> {
    let mut tokens: Tokens<'s, Kind> = Tokens::for_chunks(chunks);
    for chunk in chunks {
        let mut lexer = Kind::lexer(chunk.as_str());
        while let Some(opening) = lexer.next() {
            let previous = tokens.list.last().map(|token| token.kind);
            let kind = match finish(opening, previous, &mut lexer, chunk) {
                Ok(Kind::LineComment | Kind::BlockComment) => {
                    tokens.push_comment(chunk, lexer.span());
                    continue;
                }
                Ok(kind) => kind,
                Err(error) => {
                    syntax::report_lexical(*error, diagnostics);
                    Kind::Invalid
                }
            };
            tokens.list.push(Token::new(kind, chunk, lexer.span()));
        }
    }
    if edition.has(Rule::LaterKeywordsAreNames) {
        demote_later_keywords(&mut tokens.list);
    }
    tokens
}

/// Reads the rest of a token whose opening has been matched.
#[inline]
fn finish(
    opening: Result<Kind, ()>,
    previous: Option<Kind>,
    lexer: &mut logos::Lexer<'_, Kind>,
    chunk: &Chunk,
) -> Result<Kind, Box<Diagnostic>> {
    let Ok(kind) = opening else {
        let character = lexer.slice().chars().next().unwrap_or_default();
        return Err(Box::new(syntax::stray_character(character, chunk.part(lexer.span()))));
    };
    let rest = lexer.remainder();
    let opening: Span = chunk.part(lexer.span());
    let length = match kind {
        Kind::LineComment => Ok(scan::line(rest)),
        Kind::BlockComment => scan::rest_of_comment(rest, opening, DIALECT),
        Kind::String => scan::rest_of_string(rest, opening, DIALECT),
        Kind::Verbatim => scan::rest_of_verbatim(rest, opening, DIALECT),
        Kind::Import => scan::rest_of_import(rest, opening),
        Kind::Number => Ok(scan::number(rest, previous == Some(Kind::Dot))),
        Kind::Insertion => Ok(scan::word(rest)),
        Kind::Attribute => rest_of_attribute(rest, opening),
        // `Bitwise.or`.
        Kind::Operator if previous == Some(Kind::Dot) && lexer.slice() == "or" => return Ok(Kind::Name),
        Kind::ParameterOf if previous != Some(Kind::Capitalised) => return Ok(Kind::Name),
        _ => return Ok(kind),
    };
    lexer.bump(length.as_ref().map_or_else(|(skipped, _)| *skipped, |length| *length));
    length.map(|_| kind).map_err(|(_, error)| error)
}

fn rest_of_attribute(rest: &str, opening: Span) -> scan::Rest {
    let mut at = 0;
    while let Some(found) = rest[at..].find([']', '"', '\n']) {
        at += found + 1;
        match rest.as_bytes()[at - 1] {
            b']' => return Ok(at),
            b'"' => at += scan::string(&rest[at..]).unwrap_or_else(|length| length),
            _ if rest[at..].trim_start().starts_with(['"', ']']) => at = rest.len() - rest[at..].trim_start().len(),
            _ => break,
        }
    }
    let error = Diagnostic::error(Code::SyntaxError, opening, "this attribute is not closed").hint("close it with `]`");
    Err((scan::line(rest), Box::new(error)))
}

/// Edition 0.x spans versions from before and after loops and signatures came, so their keywords are keywords
/// only where the construct is plainly meant.
fn demote_later_keywords(tokens: &mut [Token<'_, Kind>]) {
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
