//! Values: those that a statement or a block binds, and those that float.

use crate::graph::{BlockId, Graph};
use crate::types::TypeRef;
use micheline::{Node, Prim};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use source::recurse;
use std::sync::Arc;

/// A floating value's index is above those of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Val(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Def {
    Bound,
    /// Bound by the `Lambda` statement with this body.
    Function(BlockId),

    Unit,
    Bool(bool),
    None,
    Nil,
    /// An empty set, map or big map.
    Empty,
    /// Data that is not looked into, unless it is a number, a string or bytes.
    Atom(u32),
    Some(Val),
    Left(Val),
    Right(Val),
    Cons(Val, Val),
    Pair(Val, Val),
    Car(Val),
    Cdr(Val),
}

#[derive(Clone, Default)]
pub(crate) struct Values {
    infos: Vec<Info>,
    floats: FxHashMap<(TypeRef, Def), Val>,
    atoms: Vec<Arc<Node>>,
    atom_indices: FxHashMap<Arc<Node>, u32>,
    /// Goes up when a replacement may have outdated the results that [`Graph::resolve`] has cached.
    epoch: u32,
}

#[derive(Clone, Copy)]
struct Info {
    ty: TypeRef,
    def: Def,
    /// The bytes in a constant's data; 0 for any other value.
    data_size: u32,
    /// For a bound value, what has replaced it, or itself. For a floating one, the cached result of
    /// [`Graph::resolve`], which holds while `epoch` is the graph's.
    forward: Val,
    epoch: u32,
    /// Its `Car` and `Cdr`. A half that nothing has asked for yet is recorded as the value itself.
    halves: [Val; 2],
}

impl Val {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Def {
    pub(crate) fn is_bound(self) -> bool {
        matches!(self, Def::Bound | Def::Function(_))
    }

    pub(crate) fn parts(self) -> impl DoubleEndedIterator<Item = Val> {
        let (first, second) = match self {
            Def::Some(a) | Def::Left(a) | Def::Right(a) | Def::Car(a) | Def::Cdr(a) => (Some(a), None),
            Def::Cons(a, b) | Def::Pair(a, b) => (Some(a), Some(b)),
            _ => (None, None),
        };
        first.into_iter().chain(second)
    }

    pub(crate) fn map(self, mut part: impl FnMut(Val) -> Val) -> Def {
        match self {
            Def::Some(a) => Def::Some(part(a)),
            Def::Left(a) => Def::Left(part(a)),
            Def::Right(a) => Def::Right(part(a)),
            Def::Car(a) => Def::Car(part(a)),
            Def::Cdr(a) => Def::Cdr(part(a)),
            Def::Cons(a, b) => Def::Cons(part(a), part(b)),
            Def::Pair(a, b) => Def::Pair(part(a), part(b)),
            other => other,
        }
    }
}

impl Graph {
    pub fn type_ref(&self, val: Val) -> TypeRef {
        self.values.infos[val.index()].ty
    }

    pub fn value_count(&self) -> usize {
        self.values.infos.len()
    }

    pub(crate) fn values(&self) -> impl DoubleEndedIterator<Item = Val> + use<> {
        (0..self.values.infos.len() as u32).map(Val)
    }

    pub(crate) fn def(&self, val: Val) -> Def {
        self.values.infos[val.index()].def
    }

    pub(crate) fn is_constant(&self, val: Val) -> bool {
        self.data_size(val) > 0
    }

    /// About how many bytes a constant's data takes.
    pub(crate) fn data_size(&self, val: Val) -> usize {
        self.values.infos[val.index()].data_size as usize
    }

    pub(crate) fn bound(&mut self, ty: TypeRef) -> Val {
        self.bound_as(ty, Def::Bound)
    }

    pub(crate) fn bound_like(&mut self, model: Val) -> Val {
        self.bound(self.type_ref(model))
    }

    pub(crate) fn bound_as(&mut self, ty: TypeRef, def: Def) -> Val {
        let val = Val(self.values.infos.len() as u32);
        self.values.infos.push(Info { ty, def, data_size: 0, forward: val, epoch: u32::MAX, halves: [val; 2] });
        val
    }

    /// The floating value with this definition. Values are hash-consed, so equal definitions give equal values, and a
    /// pair that is built from the two halves of another is that other pair.
    pub(crate) fn float(&mut self, ty: TypeRef, def: Def) -> Val {
        match def {
            Def::Car(pair) => return self.car(pair),
            Def::Cdr(pair) => return self.cdr(pair),
            Def::Pair(left, right) => match (self.def(left), self.def(right)) {
                (Def::Car(first), Def::Cdr(second)) if first == second => return first,
                (Def::Car(pair), Def::Unit) | (Def::Unit, Def::Cdr(pair)) if self.type_ref(pair) == ty => return pair,
                _ => {}
            },
            _ => {}
        }
        let val = Val(self.values.infos.len() as u32);
        let known = *self.values.floats.entry((ty, def)).or_insert(val);
        if known != val {
            return known;
        }
        self.bound_as(ty, def);
        // A global constant can stand only for a whole literal, not for the rest of one.
        let extends_atom = matches!(def, Def::Cons(_, tail) if self.as_atom(tail).is_some());
        if def.parts().all(|part| self.is_constant(part)) && !extends_atom {
            let own = match def {
                Def::Atom(index) => self.values.atoms[index as usize].size(),
                Def::Nil | Def::Empty => 5,
                Def::Cons(..) => 0,
                _ => 2,
            };
            let size = def.parts().fold(own, |size, part| size + self.data_size(part));
            self.values.infos[val.index()].data_size = size.min(1 << 30) as u32;
        }
        val
    }

    fn half(&mut self, pair: Val, side: usize) -> Val {
        let Info { ty, def, halves, .. } = self.values.infos[pair.index()];
        if let Def::Pair(left, right) = def {
            return [left, right][side];
        } else if halves[side] != pair {
            return halves[side];
        }
        let half = self.bound_as(self.types.args(ty)[side], [Def::Car(pair), Def::Cdr(pair)][side]);
        self.values.infos[pair.index()].halves[side] = half;
        half
    }

    /// The `Car` and `Cdr` of a value, as far as anything has asked for them.
    pub(crate) fn known_halves(&self, pair: Val) -> [Option<Val>; 2] {
        self.values.infos[pair.index()].halves.map(|half| (half != pair).then_some(half))
    }

    pub(crate) fn unit(&mut self) -> Val {
        self.float(TypeRef::UNIT, Def::Unit)
    }

    pub(crate) fn bool(&mut self, value: bool) -> Val {
        self.float(TypeRef::BOOL, Def::Bool(value))
    }

    pub(crate) fn atom(&mut self, ty: TypeRef, data: Node) -> Val {
        let index = self.values.atom_indices.get(&data).copied().unwrap_or_else(|| {
            let (data, index) = (Arc::new(data), self.values.atoms.len() as u32);
            self.values.atoms.push(data.clone());
            self.values.atom_indices.insert(data, index);
            index
        });
        self.float(ty, Def::Atom(index))
    }

    pub(crate) fn as_atom(&self, val: Val) -> Option<&Arc<Node>> {
        match self.def(val) {
            Def::Atom(index) => Some(&self.values.atoms[index as usize]),
            _ => None,
        }
    }

    pub(crate) fn as_int(&self, val: Val) -> Option<&BigInt> {
        self.as_atom(val)?.as_int()
    }

    pub(crate) fn pair(&mut self, left: Val, right: Val) -> Val {
        let ty = self.types.pair(self.type_ref(left), self.type_ref(right));
        self.float(ty, Def::Pair(left, right))
    }

    pub(crate) fn car(&mut self, pair: Val) -> Val {
        self.half(pair, 0)
    }

    pub(crate) fn cdr(&mut self, pair: Val) -> Val {
        self.half(pair, 1)
    }

    pub(crate) fn halves(&mut self, pair: Val) -> (Val, Val) {
        (self.car(pair), self.cdr(pair))
    }

    pub(crate) fn is_pair(&self, val: Val) -> bool {
        self.types.is(self.type_ref(val), Prim::TPair)
    }

    /// The right comb of `items`; unit if there is none.
    pub(crate) fn comb(&mut self, items: &[Val]) -> Val {
        let comb = items.iter().copied().rev().reduce(|right, left| self.pair(left, right));
        comb.unwrap_or_else(|| self.unit())
    }

    /// The inverse of [`Graph::comb`].
    pub(crate) fn uncomb(&mut self, mut comb: Val, count: usize) -> Vec<Val> {
        let mut items = Vec::with_capacity(count);
        for _ in 1..count {
            items.push(self.car(comb));
            comb = self.cdr(comb);
        }
        items.extend((count > 0).then_some(comb));
        items
    }

    /// The value that `val` is projected from: for `Car(Cdr(x))` it is `x`.
    pub(crate) fn root(&self, mut val: Val) -> Val {
        while let Def::Car(whole) | Def::Cdr(whole) = self.def(val) {
            val = whole;
        }
        val
    }

    /// Makes every later [`Graph::resolve`] give `new` for the bound value `old`.
    pub(crate) fn replace(&mut self, old: Val, new: Val) {
        debug_assert!(
            self.def(old).is_bound() && self.type_ref(old) == self.type_ref(new),
            "{:?} by {:?}",
            self.ty(old),
            self.ty(new)
        );
        let info = &mut self.values.infos[old.index()];
        info.forward = new;
        if info.epoch == self.values.epoch {
            self.values.epoch += 1;
        }
    }

    /// A value with all replacements made, in its parts too.
    #[inline]
    pub(crate) fn resolve(&mut self, mut val: Val) -> Val {
        loop {
            let epoch = self.values.epoch;
            let info = &mut self.values.infos[val.index()];
            if info.data_size > 0 {
                return val;
            } else if !info.def.is_bound() {
                return if info.epoch == epoch { info.forward } else { self.resolve_parts(val) };
            } else if info.forward == val {
                info.epoch = epoch;
                return val;
            }
            val = info.forward;
        }
    }

    fn resolve_parts(&mut self, val: Val) -> Val {
        let Info { ty, def, .. } = self.values.infos[val.index()];
        let new = def.map(|part| recurse(|| self.resolve(part)));
        let resolved = if new == def { val } else { self.float(ty, new) };
        let info = &mut self.values.infos[val.index()];
        (info.forward, info.epoch) = (resolved, self.values.epoch);
        resolved
    }

    pub(crate) fn resolve_all(&mut self, vals: &mut [Val]) {
        for val in vals {
            *val = self.resolve(*val);
        }
    }
}

/// A table by value that is emptied in constant time. An absent entry reads as the default.
#[derive(Default)]
pub(crate) struct ValMap<T> {
    entries: Vec<(u32, T)>,
    generation: u32,
}

impl<T: Copy + Default> ValMap<T> {
    pub(crate) fn clear(&mut self) {
        self.generation += 1;
    }

    #[inline]
    pub(crate) fn get(&self, val: Val) -> T {
        match self.entries.get(val.index()) {
            Some(&(generation, entry)) if generation == self.generation => entry,
            _ => T::default(),
        }
    }

    #[inline]
    pub(crate) fn at(&mut self, val: Val) -> &mut T {
        if val.index() >= self.entries.len() {
            self.reach(val);
        }
        let entry = &mut self.entries[val.index()];
        if entry.0 != self.generation {
            *entry = (self.generation, T::default());
        }
        &mut entry.1
    }

    #[cold]
    fn reach(&mut self, val: Val) {
        self.entries.resize((val.index() + 1).next_multiple_of(256), (self.generation, T::default()));
    }
}
