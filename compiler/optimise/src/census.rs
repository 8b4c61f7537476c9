//! Removes dead code, and counts the uses of each value in what remains.

use crate::graph::{BlockId, Graph, Loop, Op, Stmt, Vals};
use crate::value::{Def, Val, ValMap};
use source::recurse;

#[derive(Default)]
pub(crate) struct Census {
    counts: ValMap<Count>,
    /// How many values there were.
    known: usize,
    /// The argument of each call, and the place after that of the function's next call.
    arguments: Vec<(Val, u32)>,
}

#[derive(Clone, Copy, Default)]
struct Count {
    /// By statements, by yields, and once by each floating value that is used.
    uses: u32,
    /// The uses that call it.
    calls: u32,
    /// The place after that of its first call in `arguments`.
    first_call: u32,
    /// Found to be needed while looking round a loop.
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
        self.count_all(graph, yields.as_deref_mut().unwrap_or_default());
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
            if stmt.op == Op::Exec {
                let count = self.counts.at(stmt.args[1]);
                self.arguments.push((stmt.args[0], count.first_call));
                (count.calls, count.first_call) = (count.calls + 1, self.arguments.len() as u32);
            }
            first_kept -= 1;
            stmts.swap(index, first_kept);
        }
        stmts.drain(..first_kept);
        (graph[block].stmts, graph[block].yields) = (stmts, yields);
    }

    fn drop_dead_results(&mut self, graph: &mut Graph, stmt: &mut Stmt) {
        match stmt.op {
            Op::Branch(_, arms) if !stmt.results.iter().all(|&result| self.is_live(result)) => {
                let live: Vec<bool> = stmt.results.iter().map(|&result| self.is_live(result)).collect();
                for arm in arms {
                    graph[arm].yields.iter_mut().for_each(|yields| keep(yields, 0, &live));
                }
                keep(&mut stmt.results, 0, &live);
            }
            Op::Loop(mut kind, body) => {
                if kind == Loop::Map
                    && !self.is_live(stmt.results[0])
                    && !graph.shapes.is(graph.shape(stmt.args[0]), micheline::Prim::TOption)
                {
                    kind = Loop::Iter;
                    stmt.op = Op::Loop(kind, body);
                    stmt.results.remove(0);
                    graph[body].yields.iter_mut().for_each(|yields| _ = yields.remove(0));
                }
                if stmt.args.len() > 1 {
                    let live = self.live_state(graph, stmt, kind, body);
                    drop_state(graph, stmt, &live);
                }
            }
            _ => {}
        }
    }

    /// The state that is read after a loop, or is needed to work out what is.
    fn live_state(&mut self, graph: &mut Graph, stmt: &Stmt, kind: Loop, body: BlockId) -> Vec<bool> {
        let params = Vals::from_slice(&graph[body].params[kind.params_before_state()..]);
        let results = &stmt.results[kind.results_before_state()..];
        let live_now = |this: &Self| -> Vec<bool> {
            params.iter().zip(results).map(|(&param, &result)| this.is_live(param) || this.is_live(result)).collect()
        };
        let mut live = live_now(self);
        while live.contains(&false) {
            let before = kind.yields_before_state();
            self.mark(graph, body, |index| index < before || live[index - before]);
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

    /// Notes what a block needs, and changes nothing.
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
        let mut live_args = vec![];
        match stmt.op {
            Op::Branch(_, arms) => {
                let live: Vec<bool> = stmt.results.iter().map(|&result| self.is_live(result)).collect();
                arms.into_iter().for_each(|arm| self.mark_where(graph, arm, 0, &live));
            }
            Op::Loop(kind, body) => {
                live_args = self.live_state(graph, stmt, kind, body);
                if !live_args.contains(&false) {
                    self.mark_where(graph, body, usize::MAX, &[]);
                }
            }
            Op::Lambda(body) => self.mark_where(graph, body, usize::MAX, &[]),
            _ => {}
        }
        for (index, &arg) in stmt.args.iter().enumerate() {
            if index == 0 || live_args.get(index - 1) != Some(&false) {
                self.need(graph, arg);
            }
        }
    }

    fn mark_where(&mut self, graph: &mut Graph, block: BlockId, always: usize, live: &[bool]) {
        self.mark(graph, block, |index| index < always || live[index - always]);
    }
}

/// Keeps the first `skip` values, and those of the rest that `flags` marks.
fn keep(vals: &mut Vals, skip: usize, flags: &[bool]) {
    let mut flags = std::iter::repeat_n(&true, skip).chain(flags);
    vals.retain(|_| flags.next() == Some(&true));
}

/// Removes the parts of a loop's state that `kept` does not mark.
pub(crate) fn drop_state(graph: &mut Graph, stmt: &mut Stmt, kept: &[bool]) {
    let Op::Loop(kind, body) = stmt.op else { return };
    keep(&mut stmt.args, 1, kept);
    keep(&mut stmt.results, kind.results_before_state(), kept);
    keep(&mut graph[body].params, kind.params_before_state(), kept);
    graph[body].yields.iter_mut().for_each(|yields| keep(yields, kind.yields_before_state(), kept));
}

impl Graph {
    /// The body of the function that a value is known to be, unless that is recursive.
    pub(crate) fn plain_function(&self, val: Val) -> Option<BlockId> {
        match self.def(val) {
            Def::Function(body) if self[body].params.len() == 1 => Some(body),
            _ => None,
        }
    }
}
