//! Code sinking: moves each pure statement into the innermost arm that holds all uses of its results, but never into a
//! loop.
//!
//! ```text
//! a = ADD x, y                       IF c {
//! IF c { yield a }      becomes          a = ADD x, y; yield a
//! else { yield x }                   } else { yield x }
//! ```
//!
//! A function also moves into another that is its only user, which then need not capture it. One that stays in its
//! block moves down to its first call, so that a long program does not have all its functions on the stack at once.

use crate::census::Census;
use crate::graph::{BlockId, Graph, Op, Stmt};
use crate::nesting::Nesting;
use crate::value::{Val, ValMap};
use source::recurse;

struct Sinker<'a> {
    graph: &'a mut Graph,
    nesting: Nesting,
    /// The innermost block around the uses seen so far.
    homes: ValMap<Option<BlockId>>,
    census: &'a Census,
    /// Counts the statements seen. The sweep goes backwards, so a higher count is earlier in the program.
    clock: u32,
    /// For each function, the clock at its earliest call.
    called: ValMap<u32>,
    /// The statements that leave their blocks, the last first, each with its new block.
    moved: Vec<(BlockId, Stmt)>,
}

pub(crate) fn sink(graph: &mut Graph, root: BlockId, census: &Census) {
    let nesting = Nesting::new(root, graph.block_count());
    let mut sinker = Sinker {
        graph,
        nesting,
        homes: ValMap::default(),
        census,
        clock: 0,
        called: ValMap::default(),
        moved: Vec::new(),
    };
    sinker.block(root);
    let mut moved = sinker.moved;
    moved.reverse();
    moved.sort_by_key(|(block, _)| block.index());
    let mut moved = moved.into_iter().peekable();
    while let Some(&(block, _)) = moved.peek() {
        let arrivals = std::iter::from_fn(|| moved.next_if(|(next, _)| *next == block));
        let arrivals: Vec<Stmt> = arrivals.map(|(_, stmt)| stmt).collect();
        graph[block].stmts.splice(0..0, arrivals);
    }
}

impl Sinker<'_> {
    fn block(&mut self, block: BlockId) {
        for val in self.graph[block].yields.clone().into_iter().flatten() {
            self.used(val, block);
        }
        let mut kept = Vec::with_capacity(self.graph[block].stmts.len());
        for stmt in std::mem::take(&mut self.graph[block].stmts).into_iter().rev() {
            self.clock += 1;
            let (home, mut time) = (self.home(&stmt, block), self.clock);
            for &inner in stmt.op.blocks() {
                self.nesting.add(inner, stmt.op, home);
                recurse(|| self.block(inner));
            }
            stmt.args.iter().for_each(|&arg| self.used(arg, home));
            if let Some(call) = stmt.as_call() {
                *self.called.at(call.function) = self.clock;
            } else if matches!(stmt.op, Op::Lambda(_)) && self.census.only_calls(stmt.result()).is_some() {
                time = self.called.get(stmt.result());
            }
            if home == block { kept.push((time, stmt)) } else { self.moved.push((home, stmt)) }
        }
        kept.sort_by_key(|&(time, _)| time);
        self.graph[block].stmts = kept.into_iter().rev().map(|(_, stmt)| stmt).collect();
    }

    fn home(&self, stmt: &Stmt, block: BlockId) -> BlockId {
        let homes = stmt.results.iter().filter_map(|&result| self.homes.get(result));
        match homes.reduce(|a, b| self.nesting.common(a, b)) {
            Some(home) if home != block && self.graph.is_movable(stmt) => {
                self.nesting.outside_loops(home, self.nesting.depth(block), matches!(stmt.op, Op::Lambda(_)))
            }
            _ => block,
        }
    }

    fn used(&mut self, val: Val, block: BlockId) {
        if self.graph.is_constant(val) {
            return;
        }
        let old = self.homes.get(val);
        let new = old.map_or(block, |old| self.nesting.common(old, block));
        if old != Some(new) {
            *self.homes.at(val) = Some(new);
            self.graph.def(val).parts().for_each(|part| recurse(|| self.used(part, new)));
        }
    }
}
