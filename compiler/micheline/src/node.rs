use crate::{Children, Prim};
use num_bigint::BigInt;
use source::{Name, Span};
use std::hash::{Hash, Hasher};

/// A Micheline expression. Equality and hashing ignore spans.
///
/// `Display` gives the one-line form, and [`Node::pretty`] the layout of Octez.
#[derive(Clone)]
pub struct Node {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Kind {
    Int(BigInt),
    String(String),
    Bytes(Vec<u8>),
    /// A primitive, its arguments and its annotations, each with its leading `%`, `@` or `:`.
    Prim(Prim, Children<Node>, Box<[Name]>),
    Seq(Children<Node>),
}

impl Node {
    pub fn int(value: impl Into<BigInt>) -> Node {
        Kind::Int(value.into()).into()
    }

    pub fn string(text: impl Into<String>) -> Node {
        Kind::String(text.into()).into()
    }

    pub fn bytes(bytes: impl Into<Vec<u8>>) -> Node {
        Kind::Bytes(bytes.into()).into()
    }

    /// A primitive with no arguments.
    pub fn leaf(prim: Prim) -> Node {
        Node::prim(prim, Children::new())
    }

    pub fn prim(prim: Prim, args: impl Into<Children<Node>>) -> Node {
        Kind::Prim(prim, args.into(), Box::default()).into()
    }

    pub fn seq(items: impl Into<Children<Node>>) -> Node {
        Kind::Seq(items.into()).into()
    }

    pub fn bool(value: bool) -> Node {
        Node::leaf(if value { Prim::DTrue } else { Prim::DFalse })
    }

    /// The right comb of one or more values in its cheapest spelling: nested `Pair`s, or from four items a sequence.
    pub fn comb(mut items: Vec<Node>) -> Node {
        while let Some(Node { kind: Kind::Prim(Prim::DPair, inner, _), .. }) = items.last_mut() {
            let inner = std::mem::take(inner);
            items.pop();
            items.extend(inner);
        }
        if items.len() >= 4 {
            return Node::seq(items);
        }
        let nested = items.into_iter().rev().reduce(|right, left| Node::prim(Prim::DPair, [left, right]));
        nested.unwrap_or_else(|| Node::leaf(Prim::DUnit))
    }

    pub fn at(mut self, span: Span) -> Node {
        self.span = span;
        self
    }

    /// Adds annotations, given with their leading `%`, `@` or `:`, if this is a primitive.
    pub fn annotated(mut self, added: impl IntoIterator<Item = Name>) -> Node {
        if let Kind::Prim(_, _, annots) = &mut self.kind {
            *annots = annots.iter().copied().chain(added).collect();
        }
        self
    }

    pub fn as_prim(&self) -> Option<(Prim, &[Node])> {
        match &self.kind {
            Kind::Prim(prim, args, _) => Some((*prim, args)),
            _ => None,
        }
    }

    pub fn as_seq(&self) -> Option<&[Node]> {
        match &self.kind {
            Kind::Seq(items) => Some(items),
            _ => None,
        }
    }

    pub fn as_int(&self) -> Option<&BigInt> {
        match &self.kind {
            Kind::Int(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_str(&self) -> Option<&str> {
        match &self.kind {
            Kind::String(text) => Some(text),
            _ => None,
        }
    }

    pub fn as_bytes(&self) -> Option<&[u8]> {
        match &self.kind {
            Kind::Bytes(bytes) => Some(bytes),
            _ => None,
        }
    }

    pub fn annots(&self) -> &[Name] {
        match &self.kind {
            Kind::Prim(_, _, annots) => annots,
            _ => &[],
        }
    }

    /// A primitive's arguments or a sequence's items.
    pub fn children(&self) -> &[Node] {
        match &self.kind {
            Kind::Prim(_, items, _) | Kind::Seq(items) => items,
            _ => &[],
        }
    }

    pub fn children_mut(&mut self) -> &mut [Node] {
        match &mut self.kind {
            Kind::Prim(_, items, _) | Kind::Seq(items) => items,
            _ => &mut [],
        }
    }

    /// This node and all below it, each before its children.
    pub fn descendants(&self) -> impl Iterator<Item = &Node> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.children().iter().rev());
            Some(node)
        })
    }
}

impl From<Kind> for Node {
    fn from(kind: Kind) -> Node {
        Node { kind, span: Span::NONE }
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Node) -> bool {
        self.kind == other.kind
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.kind.hash(state);
    }
}
