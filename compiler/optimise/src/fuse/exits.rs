//! A `LOOP` whose body ends by branching on whether to go on. The branch goes: the loop becomes an `ITER`, or tests
//! before each turn, or takes its step whether it goes on or not.

use super::Fuser;
use crate::cost::Meter;
use crate::graph::{BlockId, LoopKind, Op, Stmt, Test, Vals};
use crate::simplify::opposite;
use crate::value::{Def, Val};
use crate::view::{Branch, Carried, Loop};
use ir::Prim;

/// A test of this many bytes costs less to write twice than to branch on inside the loop.
const REPEATED_TEST: usize = 26;
/// A step of this many bytes costs less gas to run once too often than to branch on in each turn.
const SHORT_STEP: usize = 40;

impl Fuser<'_> {
    /// For a `LOOP` whose body ends in a branch with one arm that always goes on and one that only stops: picks
    /// [`Fuser::iterating`], [`Fuser::rotating`] or [`Fuser::always_stepping`].
    pub(super) fn testing_first(&mut self, stmt: &mut Stmt, body: BlockId, out: &mut Vec<Stmt>) -> Option<()> {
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
        let stops = |side: usize| self.graph.def(outcomes[side][0]) == Def::Bool(false);
        let stopping = (0..2).find(|&side| stops(side) && self.graph[arms[side]].stmts.is_empty())?;
        let (going, mut next, stopped) = (arms[1 - stopping], outcomes[1 - stopping].clone(), &outcomes[stopping][1..]);
        if self.graph.def(next[0]) != Def::Bool(true) {
            return None;
        } else if test == Test::Bool && self.always_stepping(stmt, stopping, stopped, &next).is_some() {
            return Some(());
        } else if stopped != &params[..] {
            return None;
        }
        if test == Test::List {
            next.remove(0);
            return self.iterating(stmt, body, tested, going, next);
        }
        self.rotating(stmt, body, stopping, going, next, out)
    }

    /// The last turn may step the variables that nothing reads after the loop, if the step is short and cannot fail.
    /// `stopped` is the state after the arm on the side `stopping`, and `next` what the body yields after the other.
    ///
    /// ```text
    /// x, _ = LOOP true, a, 64 (s, n) {                  x, _ = LOOP true, a, 64 (s, n) {
    ///     t = f s                                           t = f s
    ///     if p t n then yield true, t, n - 1    becomes     yield p t n, t, n - 1
    ///     else yield false, t, n                        }
    /// }
    /// ```
    fn always_stepping(&mut self, stmt: &Stmt, stopping: usize, stopped: &[Val], next: &[Val]) -> Option<()> {
        let looped = self.graph.as_loop(stmt)?;
        let Branch { tested, arms, .. } = self.graph[looped.body].stmts.last()?.as_branch()?;
        let going = arms[1 - stopping];
        let is_kept = |(index, carried): (usize, &Carried)| {
            let is_unread = self.census.is_unused(carried.result) && !self.recounted.contains(&carried.result);
            stopped[index] == next[1 + index] || (is_unread && self.graph.is_dupable(carried.result))
        };
        let mut meter = Meter::new(self.graph, self.census, SHORT_STEP);
        let is_harmless = |step: &Stmt| {
            matches!(step.op, Op::Prim(Prim::Add | Prim::Sub | Prim::Abs | Prim::Neg | Prim::Int | Prim::Lsr, _))
                && self.graph.is_movable(step)
                && meter.stmt(step) <= SHORT_STEP
        };
        if !looped.state.iter().enumerate().all(is_kept) || !self.graph[going].stmts.iter().all(is_harmless) {
            return None;
        }
        let mut stmts = std::mem::take(&mut self.graph[looped.body].stmts);
        stmts.pop();
        self.move_stmts(going, &mut stmts);
        let mut yields = Vals::from_slice(next);
        yields[0] = if stopping == 1 { tested } else { self.emit(Prim::Not, &[tested], stmt.span, &mut stmts) };
        (self.graph[looped.body].stmts, self.graph[looped.body].yields) = (stmts, Some(yields));
        Some(())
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
        let is_not = prim == Prim::Not && negation.args[..] == [branch.tested];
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
            if stopping == 1 { tested } else { self.emit(Prim::Not, &[tested], span, out) }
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
