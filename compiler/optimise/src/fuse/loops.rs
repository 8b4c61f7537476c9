//! Cheaper loops. `LOOP_LEFT` spells out the types of its state and result, so it becomes a `LOOP` where the result
//! can be found from the last state. A `LOOP` that first tests its state becomes an `ITER`, or tests before each turn.

use super::Fuser;
use crate::cost::Meter;
use crate::graph::{BlockId, Graph, LoopKind, Op, Stmt, Test, Vals};
use crate::simplify::opposite;
use crate::value::{Def, Val};
use crate::view::{Branch, Loop};
use rustc_hash::FxHashSet;
use source::recurse;

/// A test of this many bytes costs less to write twice than to branch on inside the loop.
const REPEATED_TEST: usize = 26;

impl Fuser<'_> {
    pub(super) fn looped(&mut self, mut stmt: Stmt, out: &mut Vec<Stmt>) {
        self.graph.resolve_all(&mut stmt.args);
        self.absorb_map(&mut stmt, out);
        let looped = self.graph.as_loop(&stmt).expect("it is called for loops");
        let mut after = Vec::new();
        let rewritten = match (looped.kind, self.graph.def(looped.driver)) {
            (LoopKind::Left, Def::Left(first)) => self.without_or(&mut stmt, &looped, first, &mut after),
            (LoopKind::While, Def::Bool(true)) => self.testing_first(&mut stmt, looped.body, out),
            _ => None,
        };
        self.changed |= rewritten.is_some();
        out.push(stmt);
        out.extend(after);
    }

    /// Collects the blocks that choose yield `index` of `block`, each with the constructor that it chooses: `block`
    /// itself, or the arms of the branch that ends it, at any depth. `None` if one of them yields no constructor.
    fn ends(&mut self, block: BlockId, index: usize, ends: &mut Vec<(BlockId, Val)>) -> Option<()> {
        let Some(val) = self.yields(block).map(|yields| yields[index]) else { return Some(()) };
        if self.graph.known_arm(val).is_some() {
            ends.push((block, val));
            return Some(());
        }
        if self.uses(val) != 1 {
            return None;
        }
        let inner = self.last_branch(block, val)?;
        let index = inner.index_of(val);
        inner.op.blocks().iter().try_for_each(|&arm| recurse(|| self.ends(arm, index, ends)))
    }

    /// Replaces the `or` that is yield `index` of a loop's body by a flag, and appends the next state, whose type is
    /// that of `model`: `yield Left(s)` becomes `yield true, s`, and `yield Right(r)` becomes `yield false,
    /// state(Right(r))`.
    fn split_ends(&mut self, block: BlockId, index: usize, model: Val, state: &impl Fn(&mut Graph, Val) -> Val) {
        let Some(mut yields) = self.yields(block) else { return };
        let val = yields[index];
        if let Some((side, _)) = self.graph.known_arm(val) {
            yields[index] = self.graph.bool(side == 0);
            yields.push(state(self.graph, val));
        } else if let Some(mut inner) = self.graph[block].stmts.pop() {
            let inner_index = inner.index_of(val);
            inner.op.blocks().iter().for_each(|&arm| recurse(|| self.split_ends(arm, inner_index, model, state)));
            yields[index] = self.graph.bound(crate::TypeRef::BOOL);
            inner.results[inner_index] = yields[index];
            inner.results.push(self.graph.bound_like(model));
            yields.extend(inner.results.last().copied());
            self.graph[block].stmts.push(inner);
        }
        self.graph[block].yields = Some(yields);
    }

    /// Turns a `LOOP_LEFT` that starts on `Left(first)` into a `LOOP`. The statements in `after` are to follow it.
    ///
    /// ```text
    /// r = LOOP_LEFT Left(a) (s) {                last = LOOP true, a (s) {
    ///     if c then yield Left(n)     becomes        if c then yield true, n
    ///     else yield Right(f s)                      else yield false, s
    /// }                                          }
    ///                                            r = f last
    /// ```
    fn without_or(&mut self, stmt: &mut Stmt, looped: &Loop, first: Val, after: &mut Vec<Stmt>) -> Option<()> {
        let (body, item, old_result) = (looped.body, looped.item?, looped.own_result?);
        let mut ends = Vec::new();
        self.ends(body, 0, &mut ends)?;
        ends.retain(|&(_, val)| matches!(self.graph.def(val), Def::Right(_)));
        let payload = |graph: &Graph, val: Val| graph.def(val).parts().next().unwrap_or(val);
        if !self.graph.is_dupable(item) || !looped.state.is_empty() {
            return None;
        }
        let &(exit, outcome) = ends.first()?;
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
            self.replace(old_result, result);
        } else {
            let found = path.insert(part_like(self.graph, item, result)?);
            self.scratch.copier.start([(item, last)]);
            let result = self.scratch.copier.val(self.graph, *found);
            self.replace(old_result, result);
        }
        self.split_ends(body, 0, item, &|graph, val| match (graph.def(val), path) {
            (Def::Right(result), Some(part)) => with_part(graph, part, result),
            (Def::Right(_), None) => item,
            _ => payload(graph, val),
        });
        *stmt = Stmt::new(Op::Loop(LoopKind::While, body), &[self.graph.bool(true), first], &[last], stmt.span);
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

    /// For a `LOOP` whose body ends in a branch with one arm that always goes on and one that only stops: picks
    /// [`Fuser::iterating`] or [`Fuser::rotating`].
    fn testing_first(&mut self, stmt: &mut Stmt, body: BlockId, out: &mut Vec<Stmt>) -> Option<()> {
        self.undo_negation(body);
        let (last, params) = (self.graph[body].stmts.last()?.clone(), self.graph[body].params.clone());
        let Branch { test: test @ (Test::Bool | Test::List), tested, arms } = last.as_branch()? else { return None };
        let tested = self.graph.resolve(tested);
        let yields = self.yields(body)?;
        // For each arm, what the body yields after it: whether to go on, and then the next state.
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

    /// `simplify` turns arms that yield `False` and `True` into a negation after the branch, which hides that the branch
    /// ends the body. `IF c { a } { b }; n = NOT c; yield n` becomes `n = NOT c; IF n { b } { a }; yield n`.
    fn undo_negation(&mut self, body: BlockId) {
        let Some(go_on) = self.graph[body].yields.as_ref().map(|yields| yields[0]) else { return };
        let [.., stmt, negation] = &self.graph[body].stmts[..] else { return };
        let (Some(branch @ Branch { test: Test::Bool, .. }), Op::Prim(prim, _)) = (stmt.as_branch(), negation.op)
        else {
            return;
        };
        let is_opposite = |earlier: &Stmt| {
            earlier.results[..] == [branch.tested]
                && earlier.args == negation.args
                && Some(earlier.op) == opposite(prim).map(Op::prim)
        };
        let is_not = prim == ir::Prim::Not && negation.args[..] == [branch.tested];
        if (is_not || self.graph[body].stmts.iter().any(is_opposite)) && negation.result() == go_on {
            let stmts = &mut self.graph[body].stmts;
            let last = stmts.len() - 1;
            stmts.swap(last - 1, last);
            stmts[last].set_branch(branch.flipped(go_on));
            self.changed = true;
        }
    }

    /// A loop that only walks down a list is an `ITER`. `next` is the state after the arm `cons`.
    ///
    /// ```text
    /// LOOP true, items, a (list, s) {
    ///     IF_CONS list (x, rest) { yield true, rest, f x s }    becomes    ITER items, a (x, s) { yield f x s }
    ///     else { yield false, list, s }
    /// }
    /// ```
    fn iterating(&mut self, stmt: &mut Stmt, body: BlockId, list: Val, cons: BlockId, next: Vals) -> Option<()> {
        let mut state = self.graph.as_loop(stmt)?.state;
        state.iter_mut().zip(next).for_each(|(carried, next)| carried.next = next);
        let walked = state.remove(state.iter().position(|carried| carried.param == list)?);
        let &[head, tail] = &self.graph[cons].params[..] else { return None };
        let is_plain = self.graph[body].stmts.len() == 1 && walked.next == tail;
        if !is_plain || self.uses(tail) != 1 || self.uses(list) != 2 {
            return None;
        }
        let nil = self.graph.float(self.graph.type_ref(list), Def::Nil);
        self.replace(walked.result, nil);
        let (kind, driver) = (LoopKind::Iter, walked.first);
        let new = Loop { kind, body: cons, driver, item: Some(head), own_yield: None, own_result: None, state };
        self.graph.set_loop(stmt, &new);
        Some(())
    }

    /// Loop rotation: a short test is written before the loop and at the end of its body, in place of a branch within
    /// it.
    ///
    /// ```text
    /// LOOP true, a (s) {
    ///     if p s then yield true, f s    becomes    LOOP (p a), a (s) { n = f s; yield p n, n }
    ///     else yield false, s
    /// }
    /// ```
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
        let (tested, test, params) = (branch.operand(), test.to_vec(), self.graph[body].params.clone());
        let span = stmt.span;
        let mut repeat = |state: &[Val], out: &mut Vec<Stmt>| {
            self.scratch.copier.start(params.iter().copied().zip(state.iter().copied()));
            for mut copy in test.iter().cloned() {
                self.scratch.copier.rename(self.graph, &mut copy);
                out.push(copy);
            }
            let tested = self.scratch.copier.val(self.graph, tested);
            if stopping == 1 { tested } else { self.emit(ir::Prim::Not, &[tested], span, out) }
        };
        let mut again = Vec::new();
        let (driver, first_state) = stmt.args.split_first_mut()?;
        *driver = repeat(first_state, out);
        let (go_on, next_state) = next.split_first_mut()?;
        *go_on = repeat(next_state, &mut again);
        let mut stmts = test;
        self.move_stmts(going, &mut stmts);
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
        if graph.type_ref(part) == graph.type_ref(model) {
            return Some(part);
        } else if graph.is_pair(part) {
            pending.extend(<[Val; 2]>::from(graph.halves(part)));
        }
    }
    None
}

/// A record update by path: for `part` = `Car(Cdr(x))`, gives `(Car(x), (new, Cdr(Cdr(x))))`.
fn with_part(graph: &mut Graph, mut part: Val, mut new: Val) -> Val {
    while let def @ (Def::Car(whole) | Def::Cdr(whole)) = graph.def(part) {
        let (left, right) = graph.halves(whole);
        new = if def == Def::Car(whole) { graph.pair(new, right) } else { graph.pair(left, new) };
        part = whole;
    }
    new
}
