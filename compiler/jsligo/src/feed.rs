//! The token pass between the lexer and the parser, which settles what one token of lookahead cannot:
//!
//! - where a semicolon has been left out;
//! - whether `{` starts a block or an object;
//! - whether `(` starts an arrow function's parameters;
//! - whether `do` starts a loop or an expression;
//! - whether `>` closes a type's arguments or starts an operator. The parser knows, and keeps count in a cell.

use crate::lexer::{Kind, operator_at};
use std::cell::Cell;
use syntax::{At, Tokens};

pub struct Feed<'t> {
    tokens: &'t Tokens<'t, Kind>,
    /// The tokens to give. The positions below are indices into this.
    indices: Vec<At>,
    /// For the position of an opening bracket, that of the bracket that closes it.
    closings: Vec<u32>,
    position: usize,
    open_angles: &'t Cell<u32>,
    /// The innermost open bracket, and those around it.
    frame: Frame,
    outer: Vec<Frame>,
    previous: Kind,
    before: Before,
    /// The position of the `while` of each `do … while` that is open.
    loop_ends: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Frame {
    bracket: Bracket,
    /// After `function`, `namespace` and the like, until the braces that belong to it.
    awaits_body: bool,
    /// After `case`, until its colon.
    in_label: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    Block,
    /// The parentheses after `if`, `for` or `while`.
    Header,
    /// The parentheses that end a `do … while`.
    LastTest,
    Other,
}

/// What the previous token leaves the parser looking at.
#[derive(Clone, Copy, PartialEq)]
enum Before {
    /// A statement, or a function's body, may start.
    Start,
    /// More is needed.
    Incomplete,
    /// The statement may be over.
    Complete,
    /// The same, after the brace that ends a block.
    CompleteBlock,
}

impl Frame {
    fn new(bracket: Bracket) -> Frame {
        Frame { bracket, awaits_body: false, in_label: false }
    }
}

impl<'t> Feed<'t> {
    pub fn new(tokens: &'t Tokens<'t, Kind>, indices: Vec<At>, start: Kind, open_angles: &'t Cell<u32>) -> Feed<'t> {
        let mut closings = vec![indices.len() as u32; indices.len()];
        let mut open = Vec::new();
        for (position, &at) in indices.iter().enumerate() {
            if tokens[at].kind.is_opening() {
                open.push(position);
            } else if tokens[at].kind.is_closing()
                && let Some(opening) = open.pop()
            {
                closings[opening] = position as u32;
            }
        }
        let (bracket, before) = match start {
            Kind::StartFile => (Bracket::Block, Before::Start),
            _ => (Bracket::Other, Before::Incomplete),
        };
        let frame = Frame::new(bracket);
        Feed {
            tokens,
            indices,
            closings,
            position: 0,
            open_angles,
            frame,
            outer: vec![],
            previous: start,
            before,
            loop_ends: vec![],
        }
    }

    fn kind(&self, position: usize) -> Kind {
        self.indices.get(position).map_or(Kind::Invalid, |&at| self.tokens[at].kind)
    }

    fn is_complete(&self) -> bool {
        matches!(self.before, Before::Complete | Before::CompleteBlock)
    }

    fn lacks_semicolon(&self, at: At) -> bool {
        use Kind::*;
        let kind = self.tokens[at].kind;
        let is_keyword = kind.starts_declaration()
            || matches!(kind, Return | If | For | While | Switch | Break | Continue | Case | Default | When);
        if self.frame.bracket != Bracket::Block || self.ends_loop() {
            return false;
        }
        if self.previous == Return {
            return is_keyword && kind != Function;
        }
        if !self.is_complete() {
            return false;
        }
        let on_new_line = || self.tokens.starts_line(at);
        match kind {
            OpenBrace => !self.frame.awaits_body,
            Name | Capitalised | Number | String | Boolean | Match | Do | Step | Not => {
                on_new_line() || self.before == Before::CompleteBlock
            }
            OpenParen | OpenBracket => self.before == Before::CompleteBlock && on_new_line(),
            _ => is_keyword,
        }
    }

    fn ends_loop(&self) -> bool {
        self.loop_ends.last() == Some(&self.position)
    }

    /// The position of the `while`, if the `do` at hand starts a `do … while`. To LIGO, `do { … }` is an expression, which
    /// a `while` loop with a body of its own may follow.
    fn loop_end(&self) -> Option<usize> {
        use Kind::*;
        if self.before != Before::Start || self.previous == Arrow || self.kind(self.position + 1) != OpenBrace {
            return None;
        }
        let keyword = self.closings[self.position + 1] as usize + 1;
        if (self.kind(keyword), self.kind(keyword + 1)) != (While, OpenParen) {
            return None;
        }
        let after = self.closings[keyword + 1] as usize + 1;
        let is_on_next_line = |position: usize| self.tokens.starts_line(self.indices[position]);
        let has_body = match self.kind(after) {
            Semicolon | CloseBrace | Else | Case | Default | Const | Let | Return | Invalid => false,
            _ => is_on_next_line(keyword) || !is_on_next_line(after),
        };
        (!has_body).then_some(keyword)
    }

    fn opens_block(&self) -> bool {
        use Kind::*;
        let mut first = self.position + 1;
        while self.kind(first) == Decorator {
            first += 1;
        }
        match (self.before, self.kind(first), self.kind(first + 1)) {
            (Before::Complete | Before::CompleteBlock, ..) | (_, Const | Let | Type | Return | If, _) => true,
            (_, Ellipsis, _) | (_, Name | Capitalised | String, Colon | Comma) => false,
            (before, ..) => before == Before::Start,
        }
    }

    fn opens_parameters(&self) -> bool {
        use Kind::*;
        if self.is_complete() || matches!(self.previous, If | For | While | LoopWhile | Switch | Match | When | Case) {
            return false;
        }
        let closing = self.closings[self.position] as usize;
        match self.kind(closing + 1) {
            Arrow => true,
            // In `c ? (a) : b => e` the colon is the ternary's.
            Colon if self.previous == Question && closing == self.position + 2 => false,
            Colon => self.type_then_arrow(closing + 2),
            _ => false,
        }
    }

    fn type_then_arrow(&self, mut position: usize) -> bool {
        use Kind::*;
        let mut angles = 0;
        loop {
            match self.kind(position) {
                Arrow if angles == 0 => return true,
                Less => angles += 1,
                Greater if angles > 0 => angles -= 1,
                Comma | Arrow if angles > 0 => {}
                Name | Capitalised if self.kind(position - 1).ends_operand() => return false,
                Name | Capitalised | Number | String | Boolean | Dot | Bar | Decorator | ParameterOf => {}
                kind if kind.is_opening() => position = self.closings[position] as usize,
                _ => return false,
            }
            position += 1;
        }
    }

    /// What the parser is to see, and of how many tokens.
    fn classify(&self, at: At) -> (Kind, usize) {
        match self.tokens[at].kind {
            Kind::OpenBrace if self.opens_block() => (Kind::OpenBlock, 1),
            Kind::OpenParen if self.opens_parameters() => (Kind::OpenParameters, 1),
            Kind::Do if self.loop_end().is_some() => (Kind::DoLoop, 1),
            Kind::While if self.ends_loop() => (Kind::LoopWhile, 1),
            Kind::Semicolon if self.kind(self.position + 1) == Kind::Else => (Kind::Else, 2),
            // The first field of an object.
            Kind::Default if self.frame.bracket != Bracket::Block => (Kind::Name, 1),
            Kind::Greater if self.open_angles.get() == 0 => match operator_at(self.tokens, at) {
                ">>=" => (Kind::CompoundAssign, 3),
                operator => (Kind::Operator, operator.len()),
            },
            kind => (kind, 1),
        }
    }

    fn advance(&mut self, kind: Kind) {
        use Kind::*;
        let in_block = self.frame.bracket == Bracket::Block;
        self.before = match kind {
            OpenBlock => {
                self.frame.awaits_body &= !self.is_complete();
                self.open(Bracket::Block);
                Before::Start
            }
            OpenParen | OpenParameters | OpenBracket | OpenBrace => {
                self.open(match self.previous {
                    If | For | While => Bracket::Header,
                    LoopWhile => Bracket::LastTest,
                    _ => Bracket::Other,
                });
                Before::Incomplete
            }
            CloseParen | CloseBracket | CloseBrace => {
                let closed = self.frame.bracket;
                self.frame = self.outer.pop().unwrap_or(self.frame);
                match closed {
                    Bracket::Block | Bracket::LastTest => Before::CompleteBlock,
                    Bracket::Header => Before::Start,
                    Bracket::Other => Before::Complete,
                }
            }
            Greater => {
                self.open_angles.set(self.open_angles.get() - 1);
                // Generics may be followed by an arrow function's parameters, which the grammar takes either way.
                Before::Complete
            }
            Function | Namespace | Interface | Switch | Match => {
                self.frame.awaits_body = true;
                Before::Incomplete
            }
            Case | Default => {
                self.frame.in_label = kind == Case || self.is_in_switch();
                Before::Incomplete
            }
            Colon if std::mem::take(&mut self.frame.in_label) => Before::Start,
            Semicolon if in_block => {
                self.frame.awaits_body = false;
                Before::Start
            }
            Arrow | Else | Do | DoLoop | Implements | Extends => Before::Start,
            Step if self.is_complete() => Before::Complete,
            Break | Continue | ImportDirective => Before::Complete,
            _ if kind.ends_operand() => Before::Complete,
            _ => Before::Incomplete,
        };
        self.previous = kind;
    }

    /// Whether the `default` just read is followed by statements; in a `match`, `default: {a}` is an object.
    fn is_in_switch(&self) -> bool {
        !(self.kind(self.position + 2) == Kind::Name && self.kind(self.position + 3) == Kind::CloseBrace)
    }

    fn open(&mut self, bracket: Bracket) {
        self.outer.push(std::mem::replace(&mut self.frame, Frame::new(bracket)));
    }
}

impl Iterator for Feed<'_> {
    type Item = (At, Kind, At);

    fn next(&mut self) -> Option<(At, Kind, At)> {
        let &at = self.indices.get(self.position)?;
        let (kind, width) = if self.lacks_semicolon(at) { (Kind::Semicolon, 0) } else { self.classify(at) };
        match kind {
            Kind::DoLoop => self.loop_ends.extend(self.loop_end()),
            Kind::LoopWhile => _ = self.loop_ends.pop(),
            _ => {}
        }
        self.position += width;
        self.advance(kind);
        Some((at, kind, at + width as At))
    }
}
