//! The code of dynamic entrypoints is stored as packed bytes, which tools compare and hash. It is spelled as LIGO spells
//! it, with `LAMBDA` and flat result types, so that equal instructions give equal bytes whichever compiler wrote them.

use micheline::{Kind, Node, Prim};

/// The first byte of packed data.
const PACKED: u8 = 5;

/// Respells each function in a big map literal from keys to packed functions.
pub(crate) fn respell_table(table: &mut Node) {
    for packed in table.children_mut().iter_mut().filter_map(|entry| entry.children_mut().last_mut()) {
        let Some(Ok(mut code)) =
            packed.as_bytes().and_then(|bytes| bytes.strip_prefix(&[PACKED])).map(micheline::decode)
        else {
            continue;
        };
        respell(&mut code);
        if let Ok(bytes) = micheline::encode(&code) {
            *packed = Node::bytes([&[PACKED], &bytes[..]].concat());
        }
    }
}

/// Only the lambdas of the function's own parameters: one deeper inside may be hand-written, or be packed in its turn.
fn respell(code: &mut Node) {
    for instruction in code.children_mut() {
        if let Some((Prim::Push, [ty, body])) = instruction.as_prim()
            && let Some((Prim::TLambda, [from, to])) = ty.as_prim()
            && matches!(body.kind, Kind::Seq(_))
        {
            *instruction = Node::prim(Prim::Lambda, [flat(from), flat(to), body.clone()]);
        }
    }
}

fn flat(ty: &Node) -> Node {
    let Some((Prim::TPair, [first @ .., last])) = ty.as_prim() else { return ty.clone() };
    let last = source::recurse(|| flat(last));
    let rest = match last.as_prim() {
        Some((Prim::TPair, rest)) if last.annots().is_empty() => rest,
        _ => std::slice::from_ref(&last),
    };
    Node::prim(Prim::TPair, [first, rest].concat()).annotated(ty.annots().to_vec())
}
