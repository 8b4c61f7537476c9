//! Cheaper loops. `LOOP_LEFT` spells out the types of its state and result, so it becomes a `LOOP` where the result
//! can be found from the last state. A `LOOP` that first tests its state becomes an `ITER`, or tests before each turn.

use super::Fuser;
use crate::cost::Meter;
use crate::graph::{BlockId, Graph, Loop, Op, Stmt, Test, Vals};
use crate::simplify::opposite;
use crate::value::{Def, Val};
use rustc_hash::FxHashSet;
use source::recurse;

/// A test of this many bytes costs less to write twice than to branch on inside the loop.
const REPEATED_TEST: usize = 26;

impl Fuser<'_> {
    pub(super) fn looped(&mut self, mut stmt: Stmt, out: &mut Vec<Stmt>) {
        self.graph.resolve_all(&mut stmt.args);
        self.absorb_map(&mut stmt, out);
        let mut after = Vec::new();
        let rewritten = match (stmt.op, self.graph.def(stmt.args[0])) {
            (Op::Loop(Loop::Left, body), Def::Left(first)) => self.without_or(&mut stmt, body, first, &mut after),
            (Op::Loop(Loop::While, body), Def::Bool(true)) => self.testing_first(&mut stmt, body, out),
            _ => None,
        };
        self.changed |= rewritten.is_some();
        out.push(stmt);
        out.extend(after);
    }

    /// The blocks at whose ends the value of one yield is a known constructor, each with the yield's place.
    fn ends(&mut self, block: BlockId, index: usize, ends: &mut Vec<(BlockId, Val)>) -> Option<()> {
        let Some(val) = self.yields(block).map(|yields| yields[index]) else { return Some(()) };
        if self.graph.known_arm(val).is_some() {
            ends.push((block, val));
            return Some(());
        }
        let inner = self.last_branch(block, val).filter(|_| self.uses(val) == 1)?;
        let index = inner.results.iter().position(|&result| result == val)?;
        inner.op.blocks().iter().try_for_each(|&arm| recurse(|| self.ends(arm, index, ends)))
    }

    /// Has those blocks yield whether to go on in that place, and a new last value of the type of `model`.
    fn split_ends(&mut self, block: BlockId, index: usize, model: Val, state: &impl Fn(&mut Graph, Val) -> Val) {
        let Some(mut yields) = self.yields(block) else { return };
        let val = yields[index];
        if let Some((side, _)) = self.graph.known_arm(val) {
            yields[index] = self.graph.bool(side == 0);
            yields.push(state(self.graph, val));
        } else if let Some(mut inner) = self.graph[block].stmts.pop() {
            let inner_index = inner.results.iter().position(|&result| result == val).unwrap_or_default();
            inner.op.blocks().iter().for_each(|&arm| recurse(|| self.split_ends(arm, inner_index, model, state)));
            yields[index] = self.graph.bound(crate::Shape::BOOL);
            inner.results[inner_index] = yields[index];
            inner.results.push(self.graph.bound_like(model));
            yields.extend(inner.results.last().copied());
            self.graph[block].stmts.push(inner);
        }
        self.graph[block].yields = Some(yields);
    }

    fn without_or(&mut self, stmt: &mut Stmt, body: BlockId, first: Val, after: &mut Vec<Stmt>) -> Option<()> {
        let (item, mut ends) = (self.graph[body].params[0], Vec::new());
        self.ends(body, 0, &mut ends)?;
        ends.retain(|&(_, val)| matches!(self.graph.def(val), Def::Right(_)));
        let payload = |graph: &Graph, val: Val| graph.def(val).parts().next().unwrap_or(val);
        let &(exit, outcome) = ends.first().filter(|_| self.graph.is_dupable(item) && stmt.args.len() == 1)?;
        let (result, last) = (payload(self.graph, outcome), self.graph.bound_like(item));

        // Either the way out can run after the loop, or the result can travel in a part of the state of its type.
        let is_alone = ends.len() == 1 && exit != body;
        let mut path = None;
        if (is_alone || ends.iter().all(|&(_, val)| val == outcome))
            && self.needs_only_state(body, is_alone.then_some(exit), result)
        {
            self.scratch.copier.start([(item, last)]);
            if is_alone {
                *after = std::mem::take(&mut self.graph[exit].stmts);
                after.iter_mut().for_each(|stmt| self.scratch.copier.rename(self.graph, stmt));
            }
            let result = self.scratch.copier.val(self.graph, result);
            self.replace(stmt.results[0], result);
        } else {
            let found = path.insert(part_like(self.graph, item, result)?);
            self.scratch.copier.start([(item, last)]);
            let result = self.scratch.copier.val(self.graph, *found);
            self.replace(stmt.results[0], result);
        }
        self.split_ends(body, 0, item, &|graph, val| match (graph.def(val), path) {
            (Def::Right(result), Some(part)) => with_part(graph, part, result),
            (Def::Right(_), None) => item,
            _ => payload(graph, val),
        });
        *stmt = Stmt::new(Op::Loop(Loop::While, body), &[self.graph.bool(true), first], &[last], stmt.span);
        Some(())
    }

    /// Whether `result`, and the statements of `exit`, use nothing that the rest of a loop's body binds.
    fn needs_only_state(&mut self, body: BlockId, exit: Option<BlockId>, result: Val) -> bool {
        let (mut inside, mut pending) = (FxHashSet::default(), vec![result]);
        let stmts = exit.map(|exit| {
            self.graph.walk(exit, &mut |stmt| {
                pending.extend(&stmt.args);
                pending.extend(stmt.op.blocks().iter().flat_map(|&inner| self.graph[inner].yields.iter().flatten()));
            });
            std::mem::take(&mut self.graph[exit].stmts)
        });
        self.graph.walk(body, &mut |stmt| {
            inside.extend(
                stmt.results
                    .iter()
                    .chain(stmt.op.blocks().iter().flat_map(|&inner| &self.graph[inner].params))
                    .copied(),
            );
        });
        if let Some((exit, stmts)) = exit.zip(stmts) {
            self.graph[exit].stmts = stmts;
        }
        let mut seen = FxHashSet::default();
        while let Some(val) = pending.pop() {
            let val = self.graph.resolve(val);
            if inside.contains(&val) {
                return false;
            } else if !self.graph.is_constant(val) && seen.insert(val) {
                pending.extend(self.graph.def(val).parts());
            }
        }
        true
    }

    /// For a body that ends in a branch with one arm that always goes on and one that only stops.
    fn testing_first(&mut self, stmt: &mut Stmt, body: BlockId, out: &mut Vec<Stmt>) -> Option<()> {
        self.undo_negation(body);
        let (last, params) = (self.graph[body].stmts.last()?.clone(), self.graph[body].params.clone());
        let Op::Branch(test @ (Test::Bool | Test::List), arms) = last.op else { return None };
        let tested = self.graph.resolve(last.args[0]);
        let yields = self.yields(body)?;
        let mut outcomes = Vec::new();
        for (side, arm) in arms.into_iter().enumerate() {
            let own = self.yields(arm)?;
            self.scratch.copier.start(last.results.iter().copied().zip(own));
            let mut outcome: Vals = yields.iter().map(|&val| self.scratch.copier.val(self.graph, val)).collect();
            if outcome[0] == tested {
                outcome[0] = self.graph.bool(side == 0);
            }
            outcomes.push(outcome);
        }
        let stops =
            |side: usize| self.graph.def(outcomes[side][0]) == Def::Bool(false) && outcomes[side][1..] == params[..];
        let stopping = (0..2).find(|&side| stops(side) && self.graph[arms[side]].stmts.is_empty())?;
        let (going, mut next) = (arms[1 - stopping], outcomes.swap_remove(1 - stopping));
        if self.graph.def(next[0]) != Def::Bool(true) {
            return None;
        }
        if test == Test::List {
            next.remove(0);
            return self.iterating(stmt, body, tested, going, next);
        }
        self.rotating(stmt, body, stopping, going, next, out)
    }

    /// Where the arms yielded `False` and `True`, the simplifier has put a test after the branch. Moves that before it,
    /// and branches on it.
    fn undo_negation(&mut self, body: BlockId) {
        let go_on = self.graph[body].yields.as_ref().map(|yields| yields[0]);
        let [.., branch, negation] = &self.graph[body].stmts[..] else { return };
        let (Op::Branch(Test::Bool, [first, second]), Op::Prim(prim, _)) = (branch.op, negation.op) else { return };
        let is_opposite = |earlier: &Stmt| {
            earlier.results == branch.args
                && earlier.args == negation.args
                && Some(earlier.op) == opposite(prim).map(Op::prim)
        };
        let negates =
            (prim == ir::Prim::Not && negation.args == branch.args) || self.graph[body].stmts.iter().any(is_opposite);
        if let Some(go_on) = go_on.filter(|&go_on| negates && negation.results[0] == go_on) {
            let stmts = &mut self.graph[body].stmts;
            let last = stmts.len() - 1;
            stmts.swap(last - 1, last);
            (stmts[last].op, stmts[last].args[0]) = (Op::Branch(Test::Bool, [second, first]), go_on);
            self.changed = true;
        }
    }

    fn iterating(&mut self, stmt: &mut Stmt, body: BlockId, list: Val, cons: BlockId, mut next: Vals) -> Option<()> {
        let index = self.graph[body].params.iter().position(|&param| param == list)?;
        let &[head, tail] = &self.graph[cons].params[..] else { return None };
        let is_plain = self.graph[body].stmts.len() == 1 && next[index] == tail;
        if !is_plain || self.uses(tail) != 1 || self.uses(list) != 2 {
            return None;
        }
        next.remove(index);
        let mut params = self.graph[body].params.clone();
        params.remove(index);
        params.insert(0, head);
        (self.graph[cons].params, self.graph[cons].yields) = (params, Some(next));
        stmt.args[0] = stmt.args.remove(index + 1);
        let nil = self.graph.float(self.graph.shape(list), Def::Nil);
        self.replace(stmt.results.remove(index), nil);
        stmt.op = Op::Loop(Loop::Iter, cons);
        Some(())
    }

    fn rotating(
        &mut self,
        stmt: &mut Stmt,
        body: BlockId,
        stopping: usize,
        going: BlockId,
        mut next: Vals,
        out: &mut Vec<Stmt>,
    ) -> Option<()> {
        let (branch, test) = self.graph[body].stmts.split_last()?;
        let mut meter = Meter::new(self.graph, self.census, REPEATED_TEST);
        let is_only_a_test = |stmt: &Stmt| {
            self.graph.is_movable(stmt)
                && stmt.args.iter().all(|&arg| self.graph.is_dupable(arg))
                && stmt.results.iter().all(|&result| self.uses(result) <= 2)
        };
        if !test.iter().all(|stmt| meter.stmt(stmt) <= REPEATED_TEST && is_only_a_test(stmt)) {
            return None;
        }
        let (tested, test, params) = (branch.args[0], test.to_vec(), self.graph[body].params.clone());
        let mut repeat = |state: &[Val], out: &mut Vec<Stmt>| {
            self.scratch.copier.start(params.iter().copied().zip(state.iter().copied()));
            for mut copy in test.iter().cloned() {
                self.scratch.copier.rename(self.graph, &mut copy);
                out.push(copy);
            }
            let tested = self.scratch.copier.val(self.graph, tested);
            if stopping == 1 { tested } else { self.emit(ir::Prim::Not, &[tested], stmt.span, out) }
        };
        let (mut again, first) = (Vec::new(), repeat(&stmt.args[1..], out));
        next[0] = repeat(&next[1..], &mut again);
        stmt.args[0] = first;
        let mut stmts = test;
        self.unwrap(going, &mut stmts);
        stmts.extend(again);
        (self.graph[body].stmts, self.graph[body].yields) = (stmts, Some(next));
        Some(())
    }
}

/// A part of `whole` with the type of `model`; `model` itself if it is one.
fn part_like(graph: &mut Graph, whole: Val, model: Val) -> Option<Val> {
    if graph.root(model) == whole {
        return Some(model);
    }
    let mut pending = vec![whole];
    while let Some(part) = pending.pop() {
        if graph.shape(part) == graph.shape(model) {
            return Some(part);
        } else if graph.is_pair(part) {
            pending.extend(<[Val; 2]>::from(graph.halves(part)));
        }
    }
    None
}

/// The value that `part` is a part of, with `new` in its place.
fn with_part(graph: &mut Graph, mut part: Val, mut new: Val) -> Val {
    while let def @ (Def::Car(whole) | Def::Cdr(whole)) = graph.def(part) {
        let (left, right) = graph.halves(whole);
        new = if def == Def::Car(whole) { graph.pair(new, right) } else { graph.pair(left, new) };
        part = whole;
    }
    new
}

pub(super) fn map_option(graph: &mut Graph, stmt: &mut Stmt) {
    let Op::Branch(Test::Option, [none, some]) = stmt.op else { return };
    if let (Some(&[nothing]), Some(&[something])) = (graph[none].yields.as_deref(), graph[some].yields.as_deref())
        && let (Def::None, Def::Some(payload)) = (graph.def(nothing), graph.def(something))
        && graph[none].stmts.is_empty()
        && graph.is_dupable(payload)
        && !uses_tickets(graph, some)
    {
        graph[some].yields = Some(Vals::from_slice(&[payload]));
        stmt.op = Op::Loop(Loop::Map, some);
    }
}

/// A ticket from outside cannot be used up in the body of a loop.
fn uses_tickets(graph: &Graph, block: BlockId) -> bool {
    let mut found = false;
    graph.walk(block, &mut |stmt| found |= stmt.args.iter().chain(&stmt.results).any(|&val| !graph.is_dupable(val)));
    found
}
