use crate::{Block, Instr, Op, Type};
use micheline::{Node, Prim};
use num_traits::ToPrimitive;
use source::{Name, recurse};
use std::sync::Arc;

/// Reads hand-written code, with its macros expanded, so that it can be optimised with the code around it.
///
/// Annotations and nested braces go. Whatever could be observed as written, such as the body of a lambda, and
/// whatever is malformed, stays as [`Op::Verbatim`].
pub fn code_from_node(node: &Node) -> Vec<Instr> {
    let mut code = vec![];
    lift_into(node, &mut code);
    code
}

fn lift_into(node: &Node, code: &mut Vec<Instr>) {
    match node.as_seq() {
        Some(items) => recurse(|| items.iter().for_each(|item| lift_into(item, code))),
        None => code.push(lift(node).unwrap_or_else(|| Op::Verbatim(Arc::new([node.clone()]))).at(node.span)),
    }
}

fn lift(node: &Node) -> Option<Op> {
    let count = |node: &Node, least: u32| node.as_int()?.to_u32().filter(|count| (least..1024).contains(count));
    let ty = |node: &Node| Type::from_node(node).ok();
    let block = |node: &Node| node.as_seq().map(|_| Block::from(code_from_node(node)));
    let field = node.annots().iter().find_map(|annot| annot.strip_prefix('%')).filter(|name| !name.is_empty());
    Some(match node.as_prim()? {
        (Prim::Drop, []) => Op::Drop(1),
        (Prim::Drop, [n]) => Op::Drop(count(n, 0)?),
        (Prim::Dup, []) => Op::Dup(1),
        (Prim::Dup, [n]) => Op::Dup(count(n, 1)?),
        (Prim::Dig, [n]) => Op::Dig(count(n, 0)?),
        (Prim::Dug, [n]) => Op::Dug(count(n, 0)?),
        (Prim::Dip, [body]) => Op::Dip(1, block(body)?),
        (Prim::Dip, [n, body]) => Op::Dip(count(n, 0)?, block(body)?),
        (Prim::Pair, []) => Op::Pair(2),
        (Prim::Pair, [n]) => Op::Pair(count(n, 2)?),
        (Prim::Unpair, []) => Op::Unpair(2),
        (Prim::Unpair, [n]) => Op::Unpair(count(n, 2)?),
        (Prim::Get, [n]) => Op::GetN(count(n, 0)?),
        (Prim::Update, [n]) => Op::UpdateN(count(n, 0)?),
        (Prim::Push, [t, data]) => Op::push(ty(t)?, data.clone()),
        (Prim::None, [t]) => Op::None(ty(t)?),
        (Prim::Left, [t]) => Op::Left(ty(t)?),
        (Prim::Right, [t]) => Op::Right(ty(t)?),
        (Prim::Nil, [t]) => Op::Nil(ty(t)?),
        (Prim::EmptySet, [t]) => Op::EmptySet(ty(t)?),
        (Prim::EmptyMap, [key, value]) => Op::EmptyMap(ty(key)?, ty(value)?),
        (Prim::EmptyBigMap, [key, value]) => Op::EmptyBigMap(ty(key)?, ty(value)?),
        (Prim::Unpack, [t]) => Op::Unpack(ty(t)?),
        (Prim::If, [a, b]) => Op::If(block(a)?, block(b)?),
        (Prim::IfNone, [a, b]) => Op::IfNone(block(a)?, block(b)?),
        (Prim::IfLeft, [a, b]) => Op::IfLeft(block(a)?, block(b)?),
        (Prim::IfCons, [a, b]) => Op::IfCons(block(a)?, block(b)?),
        (Prim::Loop, [body]) => Op::Loop(block(body)?),
        (Prim::LoopLeft, [body]) => Op::LoopLeft(block(body)?),
        (Prim::Iter, [body]) => Op::Iter(block(body)?),
        (Prim::Map, [body]) => Op::Map(block(body)?),
        (Prim::Contract, [t]) if field != Some("default") => Op::Contract(field.map(Name::new), ty(t)?),
        (Prim::SelfContract, []) => Op::SelfContract(field.map(Name::new)),
        (Prim::View, [name, t]) => Op::View(Name::new(name.as_str()?), ty(t)?),
        (prim, []) => Op::plain(prim)?,
        _ => return None,
    })
}

/// Whether code ends in a failure on every path, by its shape alone.
pub fn always_fails(code: &Node) -> bool {
    recurse(|| match (code.as_seq(), code.as_prim()) {
        (Some(items), _) => items.last().is_some_and(always_fails),
        (_, Some((Prim::Failwith | Prim::Never, _))) => true,
        (_, Some((Prim::If | Prim::IfNone | Prim::IfLeft | Prim::IfCons, arms))) => arms.iter().all(always_fails),
        _ => false,
    })
}
