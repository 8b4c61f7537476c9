use crate::{Error, ErrorKind, limits::MAX_DEPTH};
use micheline::identity::{ExprHash, blake2b_256};
use micheline::{Kind, Node, Prim};
use source::recurse;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The most nodes in an expression that names a constant, once it is expanded.
const MAX_NODES: usize = 50_000;
/// The same for the bytes of its numbers, strings, bytes and annotations.
const MAX_BYTES: usize = 50_000;

/// A table of global constants.
#[derive(Clone, Debug, Default)]
pub struct Constants {
    table: BTreeMap<ExprHash, Arc<Node>>,
}

impl Constants {
    /// Adds an expression, whose macros must be expanded, and gives its hash.
    pub fn register(&mut self, node: Node) -> Result<ExprHash, Error> {
        let bytes = micheline::encode(&node).map_err(|error| ErrorKind::Malformed.at(error.span, error.message))?;
        let hash = ExprHash(blake2b_256(&bytes));
        self.table.insert(hash, Arc::new(node));
        Ok(hash)
    }

    pub fn get(&self, hash: &ExprHash) -> Option<&Node> {
        self.table.get(hash).map(Arc::as_ref)
    }

    pub fn any(&self, holds: impl Fn(&Node) -> bool) -> bool {
        self.table.values().any(|constant| holds(constant))
    }

    pub fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    /// Replaces each `constant "expr…"`. What takes its place gets its span.
    pub fn expand(&self, mut node: Node) -> Result<Node, Error> {
        let mut added = 0;
        self.expand_within(&mut node, 0, &mut added)?;
        if added == 0 {
            return Ok(node);
        }
        let (nodes, bytes) = (node.descendants().count(), node.descendants().map(own_bytes).sum::<usize>());
        if nodes > MAX_NODES || bytes > MAX_BYTES {
            let message = format!(
                "with its global constants expanded this has {nodes} nodes and {bytes} bytes of literals and \
                 annotations, and the protocol allows {MAX_NODES} of each"
            );
            return Err(ErrorKind::TooLarge.at(node.span, message));
        }
        Ok(node)
    }

    fn expand_within(&self, node: &mut Node, depth: usize, added: &mut usize) -> Result<(), Error> {
        let span = node.span;
        while let Some((Prim::HConstant, args)) = node.as_prim() {
            let hash = match args {
                [hash] if node.annots().is_empty() => hash.as_str().and_then(|hash| hash.parse().ok()),
                _ => None,
            };
            let hash =
                hash.ok_or_else(|| ErrorKind::BadLiteral.at(span, "a global constant is named by an `expr…` hash"))?;
            let unknown =
                || ErrorKind::UnknownConstant.at(span, format!("the global constant {hash} is not registered"));
            let value = self.get(&hash).ok_or_else(unknown)?;
            *added += value.descendants().count();
            if *added > MAX_NODES || depth > MAX_DEPTH {
                return Err(ErrorKind::TooLarge.at(span, "global constants expand to more than the protocol allows"));
            }
            *node = value.clone();
            let mut pending = vec![&mut *node];
            while let Some(inner) = pending.pop() {
                inner.span = span;
                pending.extend(inner.children_mut());
            }
        }
        let mut children = node.children_mut().iter_mut();
        recurse(|| children.try_for_each(|child| self.expand_within(child, depth + 1, added)))
            .map_err(|e| e.within(span))
    }
}

fn own_bytes(node: &Node) -> usize {
    match &node.kind {
        Kind::Int(number) => number.bits().div_ceil(8) as usize,
        Kind::String(text) => text.len(),
        Kind::Bytes(bytes) => bytes.len(),
        _ => node.annots().iter().map(|annotation| annotation.len()).sum(),
    }
}
