//! Where each value is used. Operands are numbered in the order of the text, so a block's uses are a range.

use optimise::{BlockId, Graph, Op, Stmt, Val};
use rustc_hash::FxHashSet;
use source::recurse;
use std::ops::Range;

pub(crate) struct Usage {
    /// The uses of value `v` are `places[starts[v]..starts[v + 1]]`, in ascending order.
    starts: Vec<u32>,
    places: Vec<u32>,
    ranges: Vec<Range<u32>>,
    /// The arms in which a value from outside is used on every path that returns.
    certain: FxHashSet<(Val, BlockId)>,
    facts: Vec<Fact>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Fact {
    /// The block that binds it, with the statement's place unless it is a parameter.
    pub block: Option<BlockId>,
    pub stmt: Option<u32>,
    /// The place of an `UNPAIR` or a `GET n` of it in that block.
    pub opened_by: Option<u32>,
    /// It is yielded or goes into a wide pair, where its order among its neighbours on the stack matters.
    pub is_lined_up: bool,
    /// For a result of a branch or a loop: the earlier value that it equals on most paths, and on how many. In `y = if
    /// c then x + 1 else x` that is `x`, so `y` is best kept in the slot of `x`.
    pub heir_of: Option<(Val, u32)>,
    /// It has an heir that equals it on several paths of one branch. The branches within that one then keep the slot
    /// too, or their result would have to be moved into it.
    pub has_close_heir: bool,
}

struct Walk<'a> {
    graph: &'a Graph,
    usage: Usage,
    operands: Vec<Val>,
    /// The blocks around the current place, each with the other arm if it is one.
    around: Vec<(BlockId, Option<BlockId>)>,
}

impl Usage {
    pub fn of(graph: &Graph, root: BlockId) -> Usage {
        let usage = Usage {
            starts: vec![0; graph.value_count() + 1],
            places: Vec::new(),
            ranges: vec![0..0; graph.block_count()],
            certain: FxHashSet::default(),
            facts: vec![Fact::default(); graph.value_count()],
        };
        let mut walk = Walk { graph, usage, operands: Vec::new(), around: Vec::new() };
        walk.block(root, None);
        let Walk { mut usage, operands, .. } = walk;
        operands.iter().for_each(|val| usage.starts[val.index()] += 1);
        (1..usage.starts.len()).for_each(|index| usage.starts[index] += usage.starts[index - 1]);
        usage.places = vec![0; operands.len()];
        for (place, val) in operands.iter().enumerate().rev() {
            usage.starts[val.index()] -= 1;
            usage.places[usage.starts[val.index()] as usize] = place as u32;
        }
        usage
    }

    fn places(&self, val: Val) -> &[u32] {
        &self.places[self.starts[val.index()] as usize..self.starts[val.index() + 1] as usize]
    }

    pub fn total(&self, val: Val) -> u32 {
        self.places(val).len() as u32
    }

    pub fn within(&self, val: Val, block: BlockId) -> u32 {
        let (places, range) = (self.places(val), &self.ranges[block.index()]);
        (places.partition_point(|&place| place < range.end) - places.partition_point(|&place| place < range.start))
            as u32
    }

    pub fn is_certain(&self, val: Val, arm: BlockId) -> bool {
        self.certain.contains(&(val, arm))
    }

    /// The index of the statement of `block` that makes `val`, if one does.
    pub fn definition(&self, val: Val, block: BlockId) -> Option<usize> {
        let fact = self.fact(val);
        if fact.block == Some(block) { Some(fact.stmt? as usize) } else { None }
    }

    pub fn fact(&self, val: Val) -> Fact {
        self.facts[val.index()]
    }
}

impl Walk<'_> {
    fn block(&mut self, id: BlockId, sibling: Option<BlockId>) {
        let (block, start) = (&self.graph[id], self.operands.len() as u32);
        self.around.push((id, sibling));
        block.params.iter().for_each(|param| self.usage.facts[param.index()].block = Some(id));
        for (place, stmt) in block.stmts.iter().enumerate() {
            stmt.args.iter().for_each(|&arg| self.used(arg, stmt.op == Op::Pair));
            match stmt.op {
                Op::Branch(_, [first, second]) => recurse(|| {
                    self.block(first, Some(second));
                    self.block(second, Some(first));
                }),
                Op::Loop(_, body) | Op::Lambda(body) => recurse(|| self.block(body, None)),
                Op::Unpair | Op::Get(_) if self.usage.fact(stmt.operand()).block == Some(id) => {
                    self.usage.facts[stmt.operand().index()].opened_by = Some(place as u32);
                }
                _ => {}
            }
            for (index, result) in stmt.results.iter().enumerate() {
                let heir_of = self.heir_of(stmt, index);
                if let Some((origin, 2..)) = heir_of {
                    self.usage.facts[origin.index()].has_close_heir = true;
                }
                self.usage.facts[result.index()] =
                    Fact { block: Some(id), stmt: Some(place as u32), heir_of, ..Fact::default() };
            }
        }
        block.yields.iter().flatten().for_each(|&val| self.used(val, true));
        self.around.pop();
        self.usage.ranges[id.index()] = start..self.operands.len() as u32;
    }

    fn heir_of(&self, stmt: &Stmt, index: usize) -> Option<(Val, u32)> {
        if let Some(looped) = self.graph.as_loop(stmt) {
            let carried = looped.state.iter().find(|carried| carried.result == stmt.results[index])?;
            return Some((carried.first, 1));
        }
        let arms = stmt.as_branch()?.arms;
        let origins = arms.map(|arm| {
            let (mut val, mut paths) = (self.graph[arm].yields.as_ref()?[index], 1);
            while self.usage.fact(val).block == Some(arm) {
                let (earlier, more) = self.usage.fact(val).heir_of?;
                (val, paths) = (earlier, paths.max(more));
            }
            Some((val, paths))
        });
        match origins {
            [Some((first, some)), Some((second, more))] if first == second => Some((first, some + more)),
            _ => origins.into_iter().flatten().max_by_key(|&(_, paths)| paths),
        }
    }

    fn used(&mut self, val: Val, is_lined_up: bool) {
        self.operands.push(val);
        let fact = &mut self.usage.facts[val.index()];
        fact.is_lined_up |= is_lined_up;
        for &(arm, sibling) in self.around.iter().rev() {
            let Some(sibling) = sibling else { break };
            if Some(arm) == fact.block || self.graph[arm].yields.is_none() {
                break;
            }
            let is_new = self.usage.certain.insert((val, arm));
            if !is_new || (self.graph[sibling].yields.is_some() && !self.usage.certain.contains(&(val, sibling))) {
                break;
            }
        }
    }
}
