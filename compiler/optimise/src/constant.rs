//! Constants as Michelson data and as the interpreter's values.

use crate::graph::Graph;
use crate::types::TypeRef;
use crate::value::{Def, Val};
use micheline::{Node, Prim};
use michelson::{Mode, Op, Type, Value};
use source::recurse;

impl Graph {
    pub(crate) fn some(&mut self, payload: Val) -> Val {
        let ty = self.types.option(self.type_ref(payload));
        self.float(ty, Def::Some(payload))
    }

    pub(crate) fn list(&mut self, items: &[Val], ty: TypeRef) -> Val {
        let nil = self.float(ty, Def::Nil);
        items.iter().rev().fold(nil, |tail, &head| self.float(ty, Def::Cons(head, tail)))
    }

    /// The one instruction that makes a constant.
    pub fn push(&self, val: Val) -> Op {
        let ty = self.ty(val);
        let arg = |index: usize| ty.args()[index].clone();
        match (self.def(val), ty.prim()) {
            (Def::Unit, _) => Op::Unit,
            (Def::None, _) => Op::None(arg(0)),
            (Def::Nil, _) => Op::Nil(arg(0)),
            (Def::Empty, Prim::TSet) => Op::EmptySet(arg(0)),
            (Def::Empty, Prim::TMap) => Op::EmptyMap(arg(0), arg(1)),
            (Def::Empty, _) => Op::EmptyBigMap(arg(0), arg(1)),
            _ => Op::Push(ty.clone(), self.as_atom(val).cloned().unwrap_or_else(|| self.data(val).into())),
        }
    }

    /// A constant as data.
    pub(crate) fn data(&self, val: Val) -> Node {
        let part = |part: Val| recurse(|| self.data(part));
        match self.def(val) {
            Def::Bool(value) => Node::bool(value),
            Def::None => Node::leaf(Prim::DNone),
            Def::Some(payload) => Node::prim(Prim::DSome, [part(payload)]),
            Def::Left(payload) => Node::prim(Prim::DLeft, [part(payload)]),
            Def::Right(payload) => Node::prim(Prim::DRight, [part(payload)]),
            Def::Pair(..) => {
                let (mut items, mut rest) = (Vec::new(), val);
                while let Def::Pair(first, second) = self.def(rest) {
                    items.push(part(first));
                    rest = second;
                }
                items.push(part(rest));
                Node::comb(items)
            }
            Def::Nil | Def::Empty | Def::Cons(..) => {
                let (mut items, mut rest) = (Vec::new(), val);
                while let Def::Cons(head, tail) = self.def(rest) {
                    items.push(part(head));
                    rest = tail;
                }
                Node::seq(items)
            }
            _ => self.as_atom(val).map_or_else(|| Node::leaf(Prim::DUnit), |data| (**data).clone()),
        }
    }

    /// A constant's value, unless it holds code, a global constant or something that no `PUSH` can make.
    pub(crate) fn known_value(&self, val: Val) -> Option<Value> {
        let ty = self.ty(val);
        let is_plain = self.is_constant(val) && ty.is_pushable() && !self.types.has_lambda(self.type_ref(val));
        is_plain.then(|| michelson::check_data(&self.data(val), ty).ok())?
    }

    /// The constant for a value, if `PUSH` can make each of its parts.
    pub(crate) fn constant(&mut self, value: &Value, ty: TypeRef) -> Option<Val> {
        let [first, second] = self.types.args(ty);
        let mut part = |value: &Value, ty: TypeRef| recurse(|| self.constant(value, ty));
        let def = match value {
            Value::Unit => Def::Unit,
            Value::Bool(value) => Def::Bool(*value),
            Value::Option(None) => Def::None,
            Value::Option(Some(payload)) => Def::Some(part(payload, first)?),
            Value::Left(payload) => Def::Left(part(payload, first)?),
            Value::Right(payload) => Def::Right(part(payload, second)?),
            Value::Pair(halves) => Def::Pair(part(&halves.0, first)?, part(&halves.1, second)?),
            Value::List(items) => {
                let items = items.iter().map(|item| part(item, first)).collect::<Option<Vec<Val>>>()?;
                return Some(self.list(&items, ty));
            }
            Value::Set(items) if items.is_empty() => Def::Empty,
            Value::Map(entries) if entries.is_empty() => Def::Empty,
            _ => return self.types[ty].is_pushable().then(|| self.atom(ty, self.spelled(value, ty))),
        };
        Some(self.float(ty, def))
    }

    /// Addresses, keys and the like are shorter as bytes. But those lose a signature's scheme, which a value that is
    /// printed must keep.
    pub(crate) fn spelled(&self, value: &Value, ty: TypeRef) -> Node {
        let keeps_scheme = self.is_expression && has_signature(&self.types[ty]);
        value.to_node(if keeps_scheme { Mode::Readable } else { Mode::Optimised })
    }
}

fn has_signature(ty: &Type) -> bool {
    ty.prim() == Prim::TSignature || ty.args().iter().any(|part| recurse(|| has_signature(part)))
}

/// What a pure primitive gives for constant operands; `None` if it fails, or needs a type.
pub(crate) fn evaluate(prim: ir::Prim, operands: Vec<Value>) -> Option<Value> {
    vm::ops::eval(prim.michelson(), operands)?.ok()
}
