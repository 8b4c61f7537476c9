//! How each instruction is written in Micheline, and what that costs in bytes.

use crate::{Block, Instr, Op, Script, Type};
use micheline::{Node, Prim};
use source::{Name, recurse};

/// The sequence of `code`. Each instruction's node keeps its span.
pub fn code_to_node(code: &[Instr]) -> Node {
    let mut items = Vec::with_capacity(code.len());
    for instr in code {
        let Some(Spelling { prim, annotation, args }) = instr.op.spelling() else {
            match &instr.op {
                Op::Group(inner) => items.push(Arg::Code(inner).node().at(instr.span)),
                Op::Verbatim(nodes) => items.extend(nodes.iter().map(|node| node.clone().at(node.span.or(instr.span)))),
                _ => {}
            }
            continue;
        };
        let mut nodes = Vec::with_capacity(args.iter().flatten().count());
        nodes.extend(args.iter().flatten().map(Arg::node));
        let annotation = annotation.map(|name| Name::new(&format!("%{name}")));
        items.push(Node::prim(prim, nodes).annotated(annotation).at(instr.span));
    }
    Node::seq(items)
}

/// The binary size of the instructions, without the 5 bytes of the braces around them.
pub fn code_size(code: &[Instr]) -> usize {
    code.iter().map(|instr| instr.op.size()).sum()
}

struct Spelling<'a> {
    prim: Prim,
    annotation: Option<Name>,
    args: [Option<Arg<'a>>; 3],
}

#[derive(Clone, Copy)]
enum Arg<'a> {
    Count(u32),
    Text(Name),
    Type(&'a Type),
    Data(&'a Node),
    Code(&'a Block),
    Script(&'a Script),
}

impl Arg<'_> {
    fn node(&self) -> Node {
        match *self {
            Arg::Count(count) => Node::int(count),
            Arg::Text(text) => Node::string(text.as_str()),
            Arg::Type(ty) => ty.to_node(),
            Arg::Data(data) => data.clone(),
            Arg::Code(code) => recurse(|| code_to_node(code)),
            Arg::Script(script) => recurse(|| script.to_node()),
        }
    }

    fn size(&self) -> usize {
        match *self {
            Arg::Count(count) => 2 + (u32::BITS - count.leading_zeros()).saturating_sub(6).div_ceil(7) as usize,
            Arg::Text(text) => 5 + text.len(),
            Arg::Type(ty) => ty.size(),
            Arg::Data(data) => data.size(),
            Arg::Code(code) => 5 + recurse(|| code_size(code)),
            Arg::Script(script) => recurse(|| script.size()),
        }
    }
}

impl Op {
    /// The binary size, blocks included.
    pub fn size(&self) -> usize {
        match self {
            Op::Group(inner) => return Arg::Code(inner).size(),
            Op::Verbatim(nodes) => return nodes.iter().map(Node::size).sum(),
            _ => {}
        }
        self.spelling().map_or(0, |Spelling { annotation, args, .. }| {
            let own = if args[2].is_some() { 10 } else { 2 + annotation.map_or(0, |name| 5 + name.len()) };
            own + args.iter().flatten().map(Arg::size).sum::<usize>()
        })
    }

    /// `None` for [`Op::Group`] and [`Op::Verbatim`].
    fn spelling(&self) -> Option<Spelling<'_>> {
        fn spelt<'a, const N: usize>(prim: Prim, args: [Arg<'a>; N]) -> Spelling<'a> {
            Spelling { prim, annotation: None, args: std::array::from_fn(|index| args.get(index).copied()) }
        }
        use Arg::{Code, Count, Type};
        Some(match self {
            Op::Drop(1) => spelt(Prim::Drop, []),
            Op::Drop(count) => spelt(Prim::Drop, [Count(*count)]),
            Op::Dup(1) => spelt(Prim::Dup, []),
            Op::Dup(index) => spelt(Prim::Dup, [Count(*index)]),
            Op::Dig(1) | Op::Dug(1) => spelt(Prim::Swap, []),
            Op::Dig(index) => spelt(Prim::Dig, [Count(*index)]),
            Op::Dug(index) => spelt(Prim::Dug, [Count(*index)]),
            Op::Dip(1, body) => spelt(Prim::Dip, [Code(body)]),
            Op::Dip(count, body) => spelt(Prim::Dip, [Count(*count), Code(body)]),
            Op::Pair(2) => spelt(Prim::Pair, []),
            Op::Pair(count) => spelt(Prim::Pair, [Count(*count)]),
            Op::Unpair(2) => spelt(Prim::Unpair, []),
            Op::Unpair(count) => spelt(Prim::Unpair, [Count(*count)]),
            Op::GetN(1) => spelt(Prim::Car, []),
            Op::GetN(2) => spelt(Prim::Cdr, []),
            Op::GetN(index) => spelt(Prim::Get, [Count(*index)]),
            Op::UpdateN(index) => spelt(Prim::Update, [Count(*index)]),
            Op::Push(ty, data) => spelt(Prim::Push, [Type(ty), Arg::Data(data)]),
            Op::None(ty) => spelt(Prim::None, [Type(ty)]),
            Op::Left(ty) => spelt(Prim::Left, [Type(ty)]),
            Op::Right(ty) => spelt(Prim::Right, [Type(ty)]),
            Op::Nil(ty) => spelt(Prim::Nil, [Type(ty)]),
            Op::EmptySet(ty) => spelt(Prim::EmptySet, [Type(ty)]),
            Op::EmptyMap(key, value) => spelt(Prim::EmptyMap, [Type(key), Type(value)]),
            Op::EmptyBigMap(key, value) => spelt(Prim::EmptyBigMap, [Type(key), Type(value)]),
            Op::Unpack(ty) => spelt(Prim::Unpack, [Type(ty)]),
            Op::If(a, b) => spelt(Prim::If, [Code(a), Code(b)]),
            Op::IfNone(a, b) => spelt(Prim::IfNone, [Code(a), Code(b)]),
            Op::IfLeft(a, b) => spelt(Prim::IfLeft, [Code(a), Code(b)]),
            Op::IfCons(a, b) => spelt(Prim::IfCons, [Code(a), Code(b)]),
            Op::Loop(body) => spelt(Prim::Loop, [Code(body)]),
            Op::LoopLeft(body) => spelt(Prim::LoopLeft, [Code(body)]),
            Op::Iter(body) => spelt(Prim::Iter, [Code(body)]),
            Op::Map(body) => spelt(Prim::Map, [Code(body)]),
            Op::Lambda(from, to, body) => spelt(Prim::Lambda, [Type(from), Type(to), Code(body)]),
            Op::LambdaRec(from, to, body) => spelt(Prim::LambdaRec, [Type(from), Type(to), Code(body)]),
            // The protocol refuses an explicit `%default` on `CONTRACT`.
            Op::Contract(name, ty) => {
                Spelling { annotation: name.filter(|name| *name != "default"), ..spelt(Prim::Contract, [Type(ty)]) }
            }
            Op::SelfContract(name) => {
                Spelling { annotation: name.filter(|name| *name != "default"), ..spelt(Prim::SelfContract, []) }
            }
            Op::Emit(tag, ty) => {
                Spelling { prim: Prim::Emit, annotation: *tag, args: [ty.as_ref().map(Type), None, None] }
            }
            Op::View(name, ty) => spelt(Prim::View, [Arg::Text(*name), Type(ty)]),
            Op::CreateContract(script) => spelt(Prim::CreateContract, [Arg::Script(script)]),
            Op::SaplingEmptyState(memo_size) => spelt(Prim::SaplingEmptyState, [Count(u32::from(*memo_size))]),
            plain => spelt(plain.plain_prim()?, []),
        })
    }
}
