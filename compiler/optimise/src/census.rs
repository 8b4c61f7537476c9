//! Dead code elimination, in one backward sweep that also counts the uses of each value in what remains.
//!
//! ```text
//! a = ADD x, y
//! b = MUL x, y        becomes        b = MUL x, y
//! yield b                            yield b
//! ```
//!
//! The results of a branch and the state of a loop go in the same way when nothing reads them.

use crate::graph::{BlockId, Graph, LoopKind, Op, Stmt, Vals};
use crate::value::{Def, Val, ValMap};
use crate::view::Loop;
use source::recurse;

#[derive(Default)]
pub(crate) struct Census {
    counts: ValMap<Count>,
    /// How many values the graph had when the census was taken.
    known: usize,
    /// For each function a linked list of the arguments of its calls. A link is an index plus one; 0 ends the list.
    arguments: Vec<(Val, u32)>,
}

#[derive(Clone, Copy, Default)]
struct Count {
    /// By statements, by yields, and once by each floating value that is used.
    uses: u32,
    /// The uses that call it.
    calls: u32,
    /// The link to its list in [`Census::arguments`].
    first_call: u32,
    /// A later turn of a loop needs it, although the sweep has counted no use yet.
    needed: bool,
}

impl Census {
    pub fn take(&mut self, graph: &mut Graph, root: BlockId) {
        self.counts.clear();
        self.arguments.clear();
        self.sweep(graph, root);
        self.known = graph.value_count();
    }

    /// False for a value made since the census, whose uses are unknown.
    pub fn is_unused(&self, val: Val) -> bool {
        val.index() < self.known && self.uses(val) == 0
    }

    pub fn uses(&self, val: Val) -> u32 {
        self.counts.get(val).uses
    }

    /// How many halves of a pair are used.
    pub fn used_halves(&self, graph: &Graph, pair: Val) -> u32 {
        graph.known_halves(pair).into_iter().flatten().map(|half| self.uses(half).min(1)).sum()
    }

    /// Whether a pair is used, but only to take it apart.
    pub fn is_only_opened(&self, graph: &Graph, pair: Val) -> bool {
        self.uses(pair) > 0 && self.uses(pair) == self.used_halves(graph, pair)
    }

    /// How often a function is called, if it is used in no other way.
    pub fn only_calls(&self, val: Val) -> Option<u32> {
        let count = self.counts.get(val);
        (count.calls == count.uses && count.calls > 0).then_some(count.calls)
    }

    /// The argument of each call of a function.
    pub fn arguments(&self, function: Val) -> Vec<Val> {
        let call = |after: u32| self.arguments.get((after as usize).wrapping_sub(1));
        let calls = std::iter::successors(call(self.counts.get(function).first_call), |&&(_, next)| call(next));
        calls.map(|&(argument, _)| argument).collect()
    }

    fn is_live(&self, val: Val) -> bool {
        let count = self.counts.get(val);
        count.needed || count.uses > 0
    }

    fn is_kept(&self, graph: &Graph, stmt: &Stmt) -> bool {
        stmt.results.iter().any(|&result| self.is_live(result)) || !graph.is_movable(stmt)
    }

    fn count(&mut self, graph: &Graph, val: Val) {
        let count = self.counts.at(val);
        count.uses += 1;
        if count.uses == 1 && !graph.is_constant(val) {
            graph.def(val).parts().for_each(|part| recurse(|| self.count(graph, part)));
        }
    }

    fn count_all(&mut self, graph: &mut Graph, vals: &mut [Val]) {
        for val in vals {
            *val = graph.resolve(*val);
            self.count(graph, *val);
        }
    }

    fn sweep(&mut self, graph: &mut Graph, block: BlockId) {
        let (mut stmts, mut yields) = (std::mem::take(&mut graph[block].stmts), graph[block].yields.take());
        if let Some(yields) = &mut yields {
            self.count_all(graph, yields);
        }
        let mut first_kept = stmts.len();
        for index in (0..stmts.len()).rev() {
            let stmt = &mut stmts[index];
            if stmt.op == Op::Exec {
                graph.resolve_all(&mut stmt.args);
            }
            if !self.is_kept(graph, stmt) {
                continue;
            }
            self.drop_dead_results(graph, stmt);
            for &inner in stmt.op.blocks() {
                recurse(|| self.sweep(graph, inner));
            }
            self.count_all(graph, &mut stmt.args);
            if let Some(call) = stmt.as_call() {
                let count = self.counts.at(call.function);
                self.arguments.push((call.argument, count.first_call));
                (count.calls, count.first_call) = (count.calls + 1, self.arguments.len() as u32);
            }
            first_kept -= 1;
            stmts.swap(index, first_kept);
        }
        stmts.drain(..first_kept);
        (graph[block].stmts, graph[block].yields) = (stmts, yields);
    }

    fn drop_dead_results(&mut self, graph: &mut Graph, stmt: &mut Stmt) {
        if let Some(looped) = graph.as_loop(stmt) {
            return self.drop_dead_state(graph, stmt, looped);
        }
        let Op::Branch(_, arms) = stmt.op else { return };
        if stmt.results.iter().all(|&result| self.is_live(result)) {
            return;
        }
        let live: Vec<bool> = stmt.results.iter().map(|&result| self.is_live(result)).collect();
        for arm in arms {
            graph[arm].yields.iter_mut().for_each(|yields| keep(yields, &live));
        }
        keep(&mut stmt.results, &live);
    }

    /// Also turns a `MAP` whose new collection is not read into an `ITER`.
    fn drop_dead_state(&mut self, graph: &mut Graph, stmt: &mut Stmt, mut looped: Loop) {
        let is_on_option = graph.types.is(graph.type_ref(looped.driver), micheline::Prim::TOption);
        if looped.kind == LoopKind::Map
            && !looped.own_result.is_some_and(|mapped| self.is_live(mapped))
            && !is_on_option
        {
            looped = Loop { kind: LoopKind::Iter, own_yield: None, own_result: None, ..looped };
            graph.set_loop(stmt, &looped);
        }
        let live = self.live_state(graph, &looped);
        if live.contains(&false) {
            let mut live = live.into_iter();
            looped.state.retain(|_| live.next() == Some(true));
            graph.set_loop(stmt, &looped);
        }
    }

    /// For each carried variable, whether it is read after the loop or is needed to work out one that is. This is a least
    /// fixed point, so a counter that only feeds itself is dead.
    fn live_state(&mut self, graph: &mut Graph, looped: &Loop) -> Vec<bool> {
        let live_now = |this: &Self| -> Vec<bool> {
            looped.state.iter().map(|carried| this.is_live(carried.param) || this.is_live(carried.result)).collect()
        };
        let own_yields = usize::from(looped.kind.has_own_yield());
        let mut live = live_now(self);
        while live.contains(&false) {
            self.mark_where(graph, looped.body, own_yields, &live);
            let wider = live_now(self);
            if wider == live {
                break;
            }
            live = wider;
        }
        live
    }

    fn need(&mut self, graph: &mut Graph, val: Val) {
        let val = graph.resolve(val);
        if !self.is_live(val) && !graph.is_constant(val) {
            self.counts.at(val).needed = true;
            graph.def(val).parts().for_each(|part| recurse(|| self.need(graph, part)));
        }
    }

    /// Marks as needed all that a block reads for its effects and for the yields that are wanted. It removes nothing.
    fn mark(&mut self, graph: &mut Graph, block: BlockId, is_wanted: impl Fn(usize) -> bool) {
        for (index, val) in graph[block].yields.clone().into_iter().flatten().enumerate() {
            if is_wanted(index) {
                self.need(graph, val);
            }
        }
        let stmts = std::mem::take(&mut graph[block].stmts);
        for stmt in stmts.iter().rev() {
            if self.is_kept(graph, stmt) {
                recurse(|| self.mark_stmt(graph, stmt));
            }
        }
        graph[block].stmts = stmts;
    }

    fn mark_stmt(&mut self, graph: &mut Graph, stmt: &Stmt) {
        if let Some(looped) = graph.as_loop(stmt) {
            let live = self.live_state(graph, &looped);
            if !live.contains(&false) {
                self.mark_where(graph, looped.body, usize::MAX, &[]);
            }
            self.need(graph, looped.driver);
            for (carried, is_live) in looped.state.iter().zip(live) {
                if is_live {
                    self.need(graph, carried.first);
                }
            }
            return;
        }
        match stmt.op {
            Op::Branch(_, arms) => {
                let live: Vec<bool> = stmt.results.iter().map(|&result| self.is_live(result)).collect();
                arms.into_iter().for_each(|arm| self.mark_where(graph, arm, 0, &live));
            }
            Op::Lambda(body) => self.mark_where(graph, body, usize::MAX, &[]),
            _ => {}
        }
        stmt.args.iter().for_each(|&arg| self.need(graph, arg));
    }

    /// [`Census::mark`] for the first `always` yields, and those of the rest that `live` flags.
    fn mark_where(&mut self, graph: &mut Graph, block: BlockId, always: usize, live: &[bool]) {
        self.mark(graph, block, |index| index < always || live[index - always]);
    }
}

/// Keeps the values that `flags` marks.
fn keep(vals: &mut Vals, flags: &[bool]) {
    let mut flags = flags.iter();
    vals.retain(|_| flags.next() == Some(&true));
}

impl Graph {
    /// The body of the function that a value is known to be, unless that is recursive.
    pub(crate) fn plain_function(&self, val: Val) -> Option<BlockId> {
        match self.def(val) {
            Def::Function(body) if self[body].itself().is_none() => Some(body),
            _ => None,
        }
    }
}
