//! `LOOP_LEFT` spells out the types of its state and result, so it becomes a `LOOP` where the result can be found from
//! the last state. [`super::exits`] goes on from there.

use super::Fuser;
use crate::graph::{BlockId, Graph, LoopKind, Op, Stmt};
use crate::value::{Def, Val};
use crate::view::Loop;
use rustc_hash::FxHashSet;
use source::recurse;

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
        let payload = |graph: &Graph, val: Val| graph.def(val).parts().next().unwrap_or(val);
        let going_on = ends.iter().find(|&&(_, val)| matches!(self.graph.def(val), Def::Left(_)));
        let next = going_on.map_or(item, |&(_, val)| payload(self.graph, val));
        ends.retain(|&(_, val)| matches!(self.graph.def(val), Def::Right(_)));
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
            let found = path.insert(part_for(self.graph, item, next, result)?);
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
}

/// The part of a loop's `state` in which `result` can leave the loop. Best is one that holds it already, now or in the
/// `next` state, since the ways out and on then agree on it. Any other of its type will do.
fn part_for(graph: &mut Graph, state: Val, next: Val, result: Val) -> Option<Val> {
    if graph.root(result) == state {
        return Some(result);
    }
    let (mut pending, mut fitting) = (vec![(state, next)], None);
    while let Some((part, next)) = pending.pop() {
        if next == result {
            return Some(part);
        } else if graph.type_ref(part) == graph.type_ref(result) {
            fitting.get_or_insert(part);
        } else if graph.is_pair(part) {
            let (parts, nexts) = (graph.halves(part), graph.halves(next));
            pending.extend([(parts.0, nexts.0), (parts.1, nexts.1)]);
        }
    }
    fitting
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
