//! The binary form, in which scripts are stored and values are packed.

use crate::parse::is_annotation;
use crate::{Kind, MAX_DEPTH, Node, Prim};
use num_bigint::{BigInt, Sign};
use source::{Code, Diagnostic, Name, recurse};
use std::fmt;

const INT: u8 = 0;
const STRING: u8 = 1;
const SEQ: u8 = 2;
/// Tags 3 to 8 are primitives: two for each of 0, 1 and 2 arguments, the second with annotations.
const PRIM: u8 = 3;
const LONG_PRIM: u8 = 9;
const BYTES: u8 = 10;

impl Node {
    /// The length of the binary form.
    pub fn size(&self) -> usize {
        match self.children() {
            [] => self.own_size(),
            children => self.own_size() + recurse(|| children.iter().map(Node::size).sum::<usize>()),
        }
    }

    /// The bytes of this node without its children.
    pub fn own_size(&self) -> usize {
        match &self.kind {
            Kind::Int(value) => int_size(value),
            Kind::String(text) => 5 + text.len(),
            Kind::Bytes(bytes) => 5 + bytes.len(),
            Kind::Seq(_) => 5,
            Kind::Prim(_, args, annots) => {
                let text = annots.iter().map(|annot| annot.len() + 1).sum::<usize>().saturating_sub(1);
                match args.len() {
                    3.. => 10 + text,
                    _ if annots.is_empty() => 2,
                    _ => 6 + text,
                }
            }
        }
    }
}

/// The length of the binary form of an integer node.
pub fn int_size(value: &BigInt) -> usize {
    2 + (value.bits() as usize).saturating_sub(6).div_ceil(7)
}

/// Fails on a word that is no primitive, such as a macro that was not expanded.
pub fn encode(node: &Node) -> Result<Vec<u8>, Box<Diagnostic>> {
    let mut out = vec![];
    write(node, &mut out)?;
    Ok(out)
}

fn write(node: &Node, out: &mut Vec<u8>) -> Result<(), Box<Diagnostic>> {
    match &node.kind {
        Kind::Int(value) => write_int(value, out),
        Kind::String(text) => {
            out.push(STRING);
            write_bytes(text.as_bytes(), out);
        }
        Kind::Bytes(bytes) => {
            out.push(BYTES);
            write_bytes(bytes, out);
        }
        Kind::Seq(items) => {
            out.push(SEQ);
            write_list(items, out)?;
        }
        Kind::Prim(prim, args, annots) => {
            let Some(code) = prim.code() else {
                let message = format!("`{prim}` is not a Michelson primitive");
                let error = Diagnostic::error(Code::MichelsonSyntax, node.span, message);
                return Err(error.suggest(prim.name(), Prim::NAMES.iter().copied()).into());
            };
            if args.len() > 2 {
                out.extend([LONG_PRIM, code]);
                write_list(args, out)?;
            } else {
                out.extend([PRIM + 2 * args.len() as u8 + u8::from(!annots.is_empty()), code]);
                args.iter().try_for_each(|arg| recurse(|| write(arg, out)))?;
            }
            if args.len() > 2 || !annots.is_empty() {
                write_bytes(annots.iter().map(|annot| annot.as_str()).collect::<Vec<_>>().join(" ").as_bytes(), out);
            }
        }
    }
    Ok(())
}

fn write_bytes(bytes: &[u8], out: &mut Vec<u8>) {
    out.extend((bytes.len() as u32).to_be_bytes());
    out.extend(bytes);
}

fn write_list(items: &[Node], out: &mut Vec<u8>) -> Result<(), Box<Diagnostic>> {
    out.extend([0; 4]);
    let start = out.len();
    recurse(|| items.iter().try_for_each(|item| write(item, out)))?;
    let length = (out.len() - start) as u32;
    out[start - 4..start].copy_from_slice(&length.to_be_bytes());
    Ok(())
}

/// Little-endian groups of seven bits, after a first group of six and the sign.
fn write_int(value: &BigInt, out: &mut Vec<u8>) {
    let low = value.magnitude().iter_u32_digits().next().unwrap_or(0) as u8 & 0x3f;
    out.extend([INT, low | if value.sign() == Sign::Minus { 0x40 } else { 0 }]);
    if value.bits() > 6 {
        for group in (value.magnitude() >> 6u8).to_radix_le(128) {
            let last = out.len() - 1;
            out[last] |= 0x80;
            out.push(group);
        }
    }
}

/// Why some bytes are not Micheline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    /// The index of the faulty byte.
    pub offset: usize,
    pub cause: String,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} at byte {}", self.cause, self.offset)
    }
}

/// Reads exactly one node from all of `bytes`.
pub fn decode(bytes: &[u8]) -> Result<Node, DecodeError> {
    let mut reader = Reader { bytes, at: 0 };
    let node = reader.node(0)?;
    match bytes.len() - reader.at {
        0 => Ok(node),
        1 => fault(reader.at, "1 trailing byte"),
        extra => fault(reader.at, format!("{extra} trailing bytes")),
    }
}

fn fault<T>(offset: usize, cause: impl Into<String>) -> Result<T, DecodeError> {
    Err(DecodeError { offset, cause: cause.into() })
}

struct Reader<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Reader<'a> {
    fn node(&mut self, depth: usize) -> Result<Node, DecodeError> {
        if depth > MAX_DEPTH {
            return fault(self.at, format!("nesting deeper than {MAX_DEPTH}"));
        }
        let kind = match self.take(1)?[0] {
            INT => Kind::Int(self.int()?),
            STRING => Kind::String(self.text()?.to_owned()),
            BYTES => Kind::Bytes(self.sized()?.to_vec()),
            SEQ => Kind::Seq(self.list(depth)?.into()),
            tag @ PRIM..=LONG_PRIM => {
                let code = self.take(1)?[0];
                let Some(prim) = Prim::from_code(code) else {
                    return fault(self.at - 1, format!("unknown primitive 0x{code:02x}"));
                };
                let args = match tag {
                    LONG_PRIM => self.list(depth)?,
                    _ => (0..(tag - PRIM) / 2).map(|_| recurse(|| self.node(depth + 1))).collect::<Result<_, _>>()?,
                };
                let annotated = tag == LONG_PRIM || (tag - PRIM) % 2 == 1;
                Kind::Prim(prim, args.into(), if annotated { self.annotations()? } else { Box::default() })
            }
            tag => return fault(self.at - 1, format!("unknown tag 0x{tag:02x}")),
        };
        Ok(kind.into())
    }

    fn list(&mut self, depth: usize) -> Result<Vec<Node>, DecodeError> {
        let length = self.sized()?.len();
        let mut inner = Reader { bytes: &self.bytes[..self.at], at: self.at - length };
        let mut items = vec![];
        while inner.at < self.at {
            items.push(recurse(|| inner.node(depth + 1))?);
        }
        Ok(items)
    }

    fn annotations(&mut self) -> Result<Box<[Name]>, DecodeError> {
        let start = self.at;
        match self.text()? {
            "" => Ok(Box::default()),
            text if text.split(' ').all(is_annotation) => Ok(text.split(' ').map(Name::new).collect()),
            _ => fault(start, "a malformed annotation"),
        }
    }

    fn int(&mut self) -> Result<BigInt, DecodeError> {
        let length = self.bytes[self.at..].iter().take_while(|&&byte| byte & 0x80 != 0).count() + 1;
        let groups = self.take(length)?;
        if length > 1 && groups[length - 1] == 0 {
            return fault(self.at - 1, "a number with a trailing zero");
        }
        let high: Vec<u8> = groups[1..].iter().map(|group| group & 0x7f).collect();
        let magnitude = (BigInt::from_radix_le(Sign::Plus, &high, 128).unwrap_or_default() << 6u8) + (groups[0] & 0x3f);
        Ok(if groups[0] & 0x40 == 0 { magnitude } else { -magnitude })
    }

    fn text(&mut self) -> Result<&'a str, DecodeError> {
        let start = self.at;
        std::str::from_utf8(self.sized()?).or_else(|_| fault(start, "a string that is not UTF-8"))
    }

    fn sized(&mut self) -> Result<&'a [u8], DecodeError> {
        let length = self.take(4)?.iter().fold(0, |length, &byte| length << 8 | byte as usize);
        self.take(length)
    }

    fn take(&mut self, length: usize) -> Result<&'a [u8], DecodeError> {
        let Some(taken) = self.bytes[self.at..].get(..length) else {
            return fault(self.bytes.len(), "truncated input");
        };
        self.at += length;
        Ok(taken)
    }
}
