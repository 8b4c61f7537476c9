//! The instructions that make each floating value.

use super::combs::{Built, Combs};
use crate::cost::{self, LOAD};
use crate::graph::{Graph, Op, Stmt, Test};
use crate::value::{Def, Val, ValMap};
use crate::view::Branch;
use ir::Prim;
use smallvec::SmallVec;
use source::recurse;

/// A type of more bytes costs more than to keep a value on the stack.
const LONG_TYPE: usize = 10;

/// A recipe's index is above those of its parts.
pub(super) type RecipeId = usize;

pub(super) struct Recipe {
    pub kind: Kind,
    /// A value of the same type as what it makes; for `Unpair`, the comb that it takes apart.
    pub val: Val,
    pub parts: SmallVec<[RecipeId; 2]>,
    /// The bytes of making it from what is on the stack.
    pub size: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Bound,
    Unpair(usize),
    /// One result of the `Unpair` that is its part.
    Slot(usize),
    Made(Op),
}

#[derive(Default)]
pub(super) struct Recipes {
    all: Vec<Recipe>,
    known: ValMap<Option<u32>>,
    unpairs: ValMap<Option<u32>>,
    /// For a constructor with a long type, the value that a branch has found to be it.
    tested: ValMap<Option<Val>>,
}

impl std::ops::Index<RecipeId> for Recipes {
    type Output = Recipe;

    fn index(&self, id: RecipeId) -> &Recipe {
        &self.all[id]
    }
}

impl Recipes {
    pub fn clear(&mut self) {
        self.all.clear();
        self.known.clear();
        self.unpairs.clear();
        self.tested.clear();
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// Makes a statement with no operands, such as `SENDER`, run again at each use of its result.
    pub fn repeat(&mut self, graph: &Graph, stmt: &Stmt) {
        let id = self.add(graph, Kind::Made(stmt.op), stmt.result(), &[]);
        *self.known.at(stmt.result()) = Some(id as u32);
    }

    /// Within the arm `Left(x)` of a branch on `v`, the value `Left(x)` is read as `v`, since `LEFT` would spell a
    /// long type.
    pub fn keep_tested(&mut self, graph: &mut Graph, Branch { tested, arms, .. }: Branch, results: &[Val]) {
        let ty = graph.type_ref(tested);
        for side in 0..2 {
            let other = graph.types[graph.types.args(ty)[1 - side]].size();
            if other <= LONG_TYPE || !graph.is_dupable(tested) {
                continue;
            }
            let param = graph[arms[side]].payload();
            let is_guard =
                graph[arms[1 - side]].yields.is_none() && graph[arms[side]].yields.as_deref() == Some(&[param]);
            let pattern = graph.arm_pattern(Test::Or, side, ty, &[if is_guard { results[0] } else { param }]);
            *self.tested.at(pattern) = Some(tested);
        }
    }

    pub fn of(&mut self, graph: &mut Graph, combs: &mut Combs, val: Val) -> RecipeId {
        if let Some(id) = self.known.get(val) {
            return id as usize;
        }
        let id = recurse(|| match combs.opened(val) {
            opened if opened > 0 && !graph.is_dupable(val) => self.rebuilt(graph, combs, val, opened),
            _ => self.first_hand(graph, combs, val),
        });
        *self.known.at(val) = Some(id as u32);
        id
    }

    fn add(&mut self, graph: &Graph, kind: Kind, val: Val, parts: &[RecipeId]) -> RecipeId {
        let own = match kind {
            Kind::Made(Op::Push(val)) => cost::constant(graph, val),
            Kind::Made(Op::Get(1 | 2)) => 2,
            Kind::Made(Op::Get(_) | Op::Update(_)) => 4,
            Kind::Made(Op::Pair) if parts.len() > 2 => 4,
            Kind::Made(_) => cost::constructor(graph, val).unwrap_or(2),
            _ => LOAD,
        };
        let counted = if matches!(kind, Kind::Made(_)) { parts } else { &[] };
        let size = counted.iter().fold(own, |size, &part| size + self.all[part].size).min(1 << 20);
        self.all.push(Recipe { kind, val, parts: SmallVec::from_slice(parts), size });
        self.all.len() - 1
    }

    fn made(&mut self, graph: &mut Graph, combs: &mut Combs, op: Op, val: Val, parts: &[Val]) -> RecipeId {
        let parts: SmallVec<[RecipeId; 4]> = parts.iter().map(|&part| self.of(graph, combs, part)).collect();
        self.add(graph, Kind::Made(op), val, &parts)
    }

    /// How to make a value that has not been taken apart yet. One with a ticket must be rebuilt after that.
    fn first_hand(&mut self, graph: &mut Graph, combs: &mut Combs, val: Val) -> RecipeId {
        if let Some(tested) = self.tested.get(val) {
            return self.of(graph, combs, tested);
        }
        let def = graph.def(val);
        let is_literal = || {
            cost::literal(graph, val).is_some_and(|bytes| cost::built(graph, val, 6).is_none_or(|built| bytes <= built))
        };
        match def {
            Def::Bound | Def::Function(_) => self.add(graph, Kind::Bound, val, &[]),
            _ if def.parts().next().is_none() || is_literal() => self.add(graph, Kind::Made(Op::Push(val)), val, &[]),
            Def::Some(payload) => self.made(graph, combs, Op::prim(Prim::Some), val, &[payload]),
            Def::Left(payload) => self.made(graph, combs, Op::Left, val, &[payload]),
            Def::Right(payload) => self.made(graph, combs, Op::Right, val, &[payload]),
            Def::Cons(head, tail) => self.made(graph, combs, Op::prim(Prim::Cons), val, &[head, tail]),
            Def::Car(whole) => self.projection(graph, combs, val, whole, true),
            Def::Cdr(_) => self.projection(graph, combs, val, val, false),
            _ => self.pair(graph, combs, val),
        }
    }

    /// The recipe for `val`, which is the level `within` of a comb or, if `is_left`, the field at that level.
    fn projection(&mut self, graph: &mut Graph, combs: &mut Combs, val: Val, within: Val, is_left: bool) -> RecipeId {
        let (head, level) = combs.place(graph, within);
        let opened = combs.opened(head);
        if level < opened && !is_left {
            return self.rebuilt(graph, combs, val, opened - level);
        } else if level < opened || (level == opened && !is_left) {
            let unpair = self.unpairs.get(head).map(|id| id as usize).unwrap_or_else(|| {
                let whole = if graph.is_dupable(head) {
                    self.of(graph, combs, head)
                } else {
                    recurse(|| self.first_hand(graph, combs, head))
                };
                self.add(graph, Kind::Unpair(opened + 1), head, &[whole])
            });
            *self.unpairs.at(head) = Some(unpair as u32);
            return self.add(graph, Kind::Slot(level), val, &[unpair]);
        }
        let packed = (0..opened).fold(head, |level, _| graph.cdr(level));
        self.made(graph, combs, Op::Get((2 * (level - opened)) as u32 + u32::from(is_left)), val, &[packed])
    }

    /// A comb from its first `fields` and its rest.
    fn rebuilt(&mut self, graph: &mut Graph, combs: &mut Combs, val: Val, fields: usize) -> RecipeId {
        let parts = graph.uncomb(val, fields + 1);
        self.made(graph, combs, Op::Pair, val, &parts)
    }

    fn pair(&mut self, graph: &mut Graph, combs: &mut Combs, val: Val) -> RecipeId {
        let built = Built::of(graph, val);
        let last = built.levels.len() - 1;
        let Some((from, old)) = built.base else {
            // A constant rest may be shorter as one literal.
            let fields = (1..last).find(|&at| graph.is_constant(built.levels[at])).unwrap_or(last);
            return self.rebuilt(graph, combs, val, fields);
        };
        let (head, level) = combs.place(graph, old);
        let in_slots = from + combs.opened(head).saturating_sub(level);
        if in_slots > 0 {
            return self.rebuilt(graph, combs, val, in_slots.min(last));
        }
        let differences = built.differences(graph, 0, old);
        let kept = last + 1 - differences.len();
        if 4 * differences.len() > 6 * kept + 2 {
            return self.rebuilt(graph, combs, val, last);
        }
        let mut recipe = self.of(graph, combs, old);
        for (index, new) in differences {
            let new = self.of(graph, combs, new);
            recipe = self.add(graph, Kind::Made(Op::Update(index as u32)), val, &[new, recipe]);
        }
        recipe
    }
}
