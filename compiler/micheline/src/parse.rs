//! The text form. Unlike Octez, the parser does not mind indentation, and it allows spare parentheses.

use crate::{Kind, MAX_ANNOTATION, MAX_DEPTH, MAX_DIGITS, Node, Prim};
use num_bigint::BigInt;
use source::{Code, Diagnostic, FileId, Name, Span, recurse};

type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Parses one expression. `text` starts `base` bytes into `file`. Macros are kept, as [`Prim::Other`].
pub fn parse(text: &str, file: FileId, base: u32) -> Parsed<Node> {
    let mut parser = Parser { text, at: 0, file, base, depth: 0 };
    let node = parser.application()?;
    match parser.peek()? {
        None => Ok(node),
        Some(_) => Err(parser.unexpected("the end of the expression")),
    }
}

/// Parses a file of expressions separated by `;`, with or without enclosing braces, into a sequence.
pub fn parse_toplevel(text: &str, file: FileId, base: u32) -> Parsed<Node> {
    let mut parser = Parser { text, at: 0, file, base, depth: 0 };
    let mut items = parser.items()?;
    if parser.peek()?.is_some() {
        return Err(parser.unexpected("`;` or the end of the file"));
    }
    if matches!(items.as_slice(), [only] if only.as_seq().is_some()) {
        return Ok(items.remove(0));
    }
    let span = items.iter().fold(Span::NONE, |span, item| span.to(item.span));
    Ok(Node::seq(items).at(span.or(parser.span(0))))
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    file: FileId,
    base: u32,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn items(&mut self) -> Parsed<Vec<Node>> {
        let mut items = vec![];
        while !matches!(self.peek()?, None | Some(b'}')) {
            let item = self.application()?;
            let braced = item.as_seq().is_some();
            items.push(item);
            match self.peek()? {
                Some(b';') => self.at += 1,
                // Octez needs no `;` after a nested sequence.
                _ if braced => {}
                _ => break,
            }
        }
        Ok(items)
    }

    fn application(&mut self) -> Parsed<Node> {
        if !self.peek()?.is_some_and(starts_word) {
            return self.argument();
        }
        let start = self.at;
        let prim = Prim::from_name(self.take_while(continues_word));
        let mut span = self.span(start);
        let (mut annots, mut args) = (vec![], vec![]);
        while self.peek()?.is_some_and(|byte| b"@:$&%!?".contains(&byte)) {
            annots.push(self.annotation()?);
            span = self.span(start);
        }
        while !matches!(self.peek()?, None | Some(b';' | b'}' | b')')) {
            args.push(self.argument()?);
            span = self.span(start);
        }
        Ok(Node { kind: Kind::Prim(prim, args.into(), annots.into()), span })
    }

    fn argument(&mut self) -> Parsed<Node> {
        let first = self.peek()?;
        let start = self.at;
        let kind = match first {
            Some(b'{') => Kind::Seq(self.enclosed(b'}', "`;` or `}`", Parser::items)?.into()),
            Some(b'(') => self.enclosed(b')', "`)`", Parser::application)?.kind,
            Some(b'"') => Kind::String(self.string()?),
            Some(b'-' | b'0'..=b'9') => self.number()?,
            Some(byte) if starts_word(byte) => Node::leaf(Prim::from_name(self.take_while(continues_word))).kind,
            Some(b'%' | b'@' | b':') => {
                let hint = "annotations come right after their primitive, in parentheses if it is an argument";
                return Err(self.unexpected("an expression").hint(hint).into());
            }
            _ => return Err(self.unexpected("an expression")),
        };
        Ok(Node { kind, span: self.span(start) })
    }

    fn enclosed<T>(&mut self, close: u8, expected: &str, inside: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.at += 1;
        let open = self.span(self.at - 1);
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(error(open, format!("Michelson is nested more than {MAX_DEPTH} deep")));
        }
        let value = recurse(|| inside(self))?;
        self.depth -= 1;
        match self.peek()? {
            Some(byte) if byte == close => self.at += 1,
            None => return Err(error(open, format!("this is never closed by `{}`", close as char))),
            Some(_) => return Err(self.unexpected(expected)),
        }
        Ok(value)
    }

    fn annotation(&mut self) -> Parsed<Name> {
        let start = self.at;
        self.at += 1;
        self.take_while(|byte| continues_word(byte) || b".%@".contains(&byte));
        if self.at - start > MAX_ANNOTATION {
            return Err(error(self.span(start), format!("an annotation is longer than {MAX_ANNOTATION} bytes")));
        }
        Ok(Name::new(&self.text[start..self.at]))
    }

    fn number(&mut self) -> Parsed<Kind> {
        let start = self.at;
        self.at += 1;
        self.take_while(continues_word);
        let word = &self.text[start..self.at];
        if let Some(digits) = word.strip_prefix("0x") {
            let fault = |_| error(self.span(start), "bytes need an even number of hexadecimal digits");
            return hex::decode(digits).map(Kind::Bytes).map_err(fault);
        }
        if word.trim_start_matches('-').len() > MAX_DIGITS {
            return Err(error(self.span(start), format!("a number has at most {MAX_DIGITS} digits")));
        }
        parse_int(word).map(Kind::Int).ok_or_else(|| error(self.span(start), format!("`{word}` is not a number")))
    }

    fn string(&mut self) -> Parsed<String> {
        let start = self.at;
        self.at += 1;
        let mut value = String::new();
        loop {
            value.push_str(self.take_while(|byte| !b"\"\\\n\r".contains(&byte)));
            match self.text.as_bytes()[self.at..] {
                [b'"', ..] => {
                    self.at += 1;
                    return Ok(value);
                }
                [b'\\', escaped, ..] => {
                    let Some(index) = b"\"\\nrtb".iter().position(|&known| known == escaped) else {
                        self.at += 1;
                        return Err(error(self.span(self.at - 1), "unknown escape sequence in a Michelson string"));
                    };
                    value.push(b"\"\\\n\r\t\x08"[index] as char);
                    self.at += 2;
                }
                _ => return Err(error(self.span(start), "this string does not end on its line")),
            }
        }
    }

    /// The next byte that is neither white space nor comment.
    fn peek(&mut self) -> Parsed<Option<u8>> {
        loop {
            self.take_while(|byte| byte.is_ascii_whitespace());
            match self.text.as_bytes()[self.at..] {
                [b'#', ..] => drop(self.take_while(|byte| byte != b'\n')),
                [b'/', b'*', ..] => self.block_comment()?,
                [byte, ..] => return Ok(Some(byte)),
                [] => return Ok(None),
            }
        }
    }

    fn block_comment(&mut self) -> Parsed<()> {
        self.at += 2;
        let open = self.span(self.at - 2);
        let mut level = 1;
        while level > 0 {
            let (change, length) = match self.text.as_bytes()[self.at..] {
                [b'/', b'*', ..] => (1, 2),
                [b'*', b'/', ..] => (-1, 2),
                [_, ..] => (0, 1),
                [] => return Err(error(open, "this comment is never closed by `*/`")),
            };
            level += change;
            self.at += length;
        }
        Ok(())
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.text.as_bytes()[start..].iter().take_while(|&&byte| wanted(byte)).count();
        &self.text[start..self.at]
    }

    fn span(&self, start: usize) -> Span {
        if self.file == FileId::NONE {
            return Span::NONE;
        }
        Span::new(self.file, self.base as usize + start..self.base as usize + self.at)
    }

    fn unexpected(&mut self, expected: &str) -> Box<Diagnostic> {
        let start = self.at;
        let Some(found) = self.text[start..].chars().next() else {
            return error(self.span(start), format!("expected {expected}, but the Michelson ends here"));
        };
        self.at += found.len_utf8();
        error(self.span(start), format!("expected {expected} in Michelson, found `{}`", found.escape_debug()))
    }
}

/// Decimal digits with an optional minus sign, and nothing else.
pub(crate) fn parse_int(text: &str) -> Option<BigInt> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    (digits.len() <= MAX_DIGITS && digits.bytes().all(|byte| byte.is_ascii_digit())).then(|| text.parse().ok())?
}

pub(crate) fn is_annotation(text: &str) -> bool {
    matches!(text.as_bytes(), [first, rest @ ..] if b"@:$&%!?".contains(first)
        && rest.len() < MAX_ANNOTATION
        && rest.iter().all(|byte| continues_word(*byte) || b".%@".contains(byte)))
}

fn error(span: Span, message: impl Into<String>) -> Box<Diagnostic> {
    Diagnostic::error(Code::MichelsonSyntax, span, message).into()
}

fn starts_word(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

fn continues_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}
