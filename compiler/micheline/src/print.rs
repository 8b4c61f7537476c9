//! The text form, laid out as Octez does: a node goes on one line if its estimated width is under 80.

use crate::{Kind, Node};
use source::recurse;
use std::fmt::{self, Write};

const WIDTH: usize = 80;
/// Indentation can square the size of deep code, so what would stand further in gets no line of its own.
pub(crate) const MAX_INDENT: usize = 400;
const SPACES: &str = match str::from_utf8(&[b' '; MAX_INDENT]) {
    Ok(spaces) => spaces,
    Err(_) => unreachable!(),
};

type Comments<'a> = &'a dyn Fn(&Node) -> Option<String>;

impl Node {
    /// As Octez prints an expression: a primitive with arguments is in parentheses.
    pub fn pretty(&self) -> String {
        self.pretty_with_comments(&|_| None)
    }

    /// As [`Node::pretty`], without the outer parentheses.
    pub fn pretty_unwrapped(&self) -> String {
        let mut printer = Printer::new(&|_| None);
        printer.node(self, false);
        printer.out
    }

    /// As [`Node::pretty`], with a `/* comment */` on each node for which `comment` gives one.
    pub fn pretty_with_comments(&self, comment: Comments<'_>) -> String {
        let mut printer = Printer::new(comment);
        printer.argument(self, false);
        printer.out
    }
}

impl fmt::Display for Node {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = Printer::new(&|_| None);
        printer.node(self, true);
        out.write_str(&printer.out)
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

struct Printer<'a> {
    out: String,
    line_start: usize,
    comment: Comments<'a>,
}

impl<'a> Printer<'a> {
    fn new(comment: Comments<'a>) -> Printer<'a> {
        Printer { out: String::new(), line_start: 0, comment }
    }

    fn argument(&mut self, node: &Node, flat: bool) {
        if !matches!(&node.kind, Kind::Prim(_, args, annots) if !args.is_empty() || !annots.is_empty()) {
            return self.node(node, flat);
        }
        self.out.push('(');
        self.node(node, flat);
        self.out.push(')');
    }

    fn node(&mut self, node: &Node, flat: bool) {
        let flat = flat || node.children().is_empty() || self.room_after(node, WIDTH - 1).is_some();
        let comment =
            (self.comment)(node).map(|text| format!("/* {} */", text.replace("*/", "* /").replace("/*", "/ *")));
        match &node.kind {
            Kind::Int(value) => match u64::try_from(value) {
                Ok(small) => drop(write!(self.out, "{small}")),
                Err(_) => drop(write!(self.out, "{value}")),
            },
            Kind::String(text) => self.string(text),
            Kind::Bytes(bytes) => drop(write!(self.out, "0x{}", hex::encode(bytes))),
            Kind::Prim(prim, args, annots) => {
                let start = self.column();
                self.out.push_str(prim.name());
                for annot in annots {
                    self.out.push(' ');
                    self.out.push_str(annot);
                }
                let short = self.column() - start <= 4;
                let indent = if short { self.column() + 1 } else { start + 2 };
                for (index, arg) in args.iter().enumerate() {
                    self.gap(flat || (short && index == 0), indent);
                    recurse(|| self.argument(arg, flat));
                }
            }
            Kind::Seq(items) => return self.sequence(items, comment, flat),
        }
        if let Some(comment) = comment {
            self.out.push(' ');
            self.out.push_str(&comment);
        }
    }

    fn sequence(&mut self, items: &[Node], comment: Option<String>, flat: bool) {
        if items.is_empty() && comment.is_none() {
            return self.out.push_str("{}");
        }
        self.out.push_str("{ ");
        let indent = self.column();
        if let Some(comment) = comment {
            self.out.push_str(&comment);
            if !items.is_empty() {
                self.gap(flat, indent);
            }
        }
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.out.push_str(" ;");
                self.gap(flat, indent);
            }
            recurse(|| self.node(item, flat));
        }
        self.out.push_str(" }");
    }

    fn string(&mut self, text: &str) {
        self.out.push('"');
        for character in text.chars() {
            match character {
                '"' | '\\' => self.out.extend(['\\', character]),
                '\n' => self.out.push_str("\\n"),
                '\r' => self.out.push_str("\\r"),
                '\t' => self.out.push_str("\\t"),
                '\x08' => self.out.push_str("\\b"),
                _ => self.out.push(character),
            }
        }
        self.out.push('"');
    }

    /// What is left of `room` after the node, by Octez's estimate of its width.
    fn room_after(&self, node: &Node, room: usize) -> Option<usize> {
        let (own, each) = match &node.kind {
            Kind::Int(value) if value.bits() > 4 * WIDTH as u64 => return None,
            Kind::Int(value) => match u64::try_from(value) {
                Ok(small) => (small.max(1).ilog10() as usize + 1, 0),
                Err(_) => (value.to_string().len(), 0),
            },
            Kind::String(text) => (text.len(), 0),
            Kind::Bytes(bytes) => (2 * bytes.len() + 2, 0),
            Kind::Prim(prim, _, annots) => {
                let annots: usize = annots.iter().map(|annot| annot.len() + 1).sum();
                (prim.name().len() + annots + usize::from(annots > 0), 1)
            }
            Kind::Seq(_) => (4, 3),
        };
        let room = room.checked_sub(own + (self.comment)(node).map_or(0, |text| text.len() + 1))?;
        node.children().iter().try_fold(room, |room, child| self.room_after(child, room.checked_sub(each)?))
    }

    fn column(&self) -> usize {
        self.out.len() - self.line_start
    }

    fn gap(&mut self, flat: bool, indent: usize) {
        if flat || indent > MAX_INDENT {
            return self.out.push(' ');
        }
        self.out.push('\n');
        self.line_start = self.out.len();
        self.out.push_str(&SPACES[..indent]);
    }
}
