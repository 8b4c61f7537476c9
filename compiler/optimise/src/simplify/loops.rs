//! Loops: one that never turns goes, and of the state of the others only the parts that change go round.

use super::{Ended, Mode, Simplifier};
use crate::graph::{LoopKind, Stmt, Test, Vals};
use crate::types::TypeRef;
use crate::value::{Def, Val};
use crate::view::{Branch, Carried, Loop};
use micheline::Prim;

impl Simplifier<'_> {
    pub(super) fn looped(&mut self, mut stmt: Stmt, looped: Loop) -> Result<(), Ended> {
        if self.never_turns(&looped) {
            return Ok(());
        }
        // `ITER [x]` is its body, run on `x`.
        if let (LoopKind::Iter, Def::Cons(only, rest)) = (looped.kind, self.graph.def(looped.driver))
            && self.graph.def(rest) == Def::Nil
        {
            let args: Vals = [only].into_iter().chain(looped.state.iter().map(|carried| carried.first)).collect();
            return self.enter(looped.body, &args, &stmt.results);
        }
        self.block(looped.body, None);
        let mut looped = self.graph.as_loop(&stmt).expect("simplifying its body leaves it a loop");
        if self.graph[looped.body].yields.is_none() {
            self.replace_failing_map(&mut stmt, looped);
        } else if self.mode != Mode::Required && !looped.state.is_empty() {
            self.narrow_state(&mut looped);
            self.graph.set_loop(&mut stmt, &looped);
        }
        if self.mode != Mode::Required && self.copies_its_driver(&stmt) {
            self.graph.replace(stmt.result(), stmt.operand());
            self.changed = true;
            return Ok(());
        }
        self.out.push(stmt);
        Ok(())
    }

    /// If the driver is `False`, `Right(_)` or an empty collection, replaces the results by the first state.
    fn never_turns(&mut self, looped: &Loop) -> bool {
        match (looped.kind, self.graph.def(looped.driver), looped.own_result) {
            (LoopKind::While, Def::Bool(false), _) | (LoopKind::Iter, Def::Nil | Def::Empty, _) => {}
            (LoopKind::Left, Def::Right(payload), Some(result)) => self.graph.replace(result, payload),
            (LoopKind::Map, def @ (Def::Nil | Def::Empty | Def::None), Some(result)) => {
                let empty = self.graph.float(self.graph.type_ref(result), def);
                self.graph.replace(result, empty);
            }
            _ => return false,
        }
        looped.state.iter().for_each(|carried| self.graph.replace(carried.result, carried.first));
        self.changed = true;
        true
    }

    /// Whether a statement is `MAP items (x) { yield x }`, as is left of a conversion between two records of one layout.
    fn copies_its_driver(&mut self, stmt: &Stmt) -> bool {
        let Some(looped @ Loop { kind: LoopKind::Map, item: Some(item), own_yield: Some(new), .. }) =
            self.graph.as_loop(stmt)
        else {
            return false;
        };
        if !looped.state.is_empty() || !self.graph[looped.body].stmts.is_empty() {
            return false;
        }
        let is_map = self.graph.types.is(self.graph.type_ref(looped.driver), Prim::TMap);
        new == if is_map { self.graph.cdr(item) } else { item }
    }

    /// Michelson refuses a `MAP` whose body always fails. It could return only for an empty collection, so
    /// `r = MAP items { FAILWITH e }` becomes `ITER items { FAILWITH e }`, with `[]` for `r`. An option has no `ITER`,
    /// and gets an `IF_NONE`.
    fn replace_failing_map(&mut self, stmt: &mut Stmt, looped: Loop) {
        let (LoopKind::Map, Some(mapped)) = (looped.kind, looped.own_result) else { return };
        let ty = self.graph.type_ref(mapped);
        let empty = match self.graph.types[ty].prim() {
            Prim::TList => Def::Nil,
            Prim::TMap => Def::Empty,
            _ => Def::None,
        };
        if empty == Def::None {
            for carried in &looped.state {
                self.graph.replace(carried.param, carried.first);
                self.graph.replace(carried.result, carried.first);
            }
            self.graph[looped.body].params = looped.item.into_iter().collect();
            let none = self.graph.block(&[], Vec::new(), Some(Vals::new()));
            stmt.results.clear();
            stmt.set_branch(Branch { test: Test::Option, tested: looped.driver, arms: [none, looped.body] });
        } else {
            self.graph.set_loop(stmt, &Loop { kind: LoopKind::Iter, own_result: None, ..looped });
        }
        let empty = self.graph.float(ty, empty);
        self.graph.replace(mapped, empty);
        self.changed = true;
    }

    /// Splits each carried pair into its halves, and takes out those that never change. A fold whose body gives
    /// `{ store with total = … }` then carries `total` alone.
    fn narrow_state(&mut self, looped: &mut Loop) {
        let mut pending: Vec<Carried> = looped.state.drain(..).rev().collect();
        while let Some(Carried { first, param, next, result }) = pending.pop() {
            let next = self.graph.resolve(next);
            if next == param || next == first || self.graph.type_ref(param) == TypeRef::UNIT {
                self.graph.replace(param, first);
                self.graph.replace(result, first);
                self.changed = true;
            } else if matches!(self.graph.def(next), Def::Pair(..)) || self.is_never_whole(param, result) {
                let (next_left, next_right) = self.graph.halves(next);
                let (first_left, first_right) = self.graph.halves(first);
                let [left, right] = [(first_left, next_left), (first_right, next_right)].map(|(first, next)| Carried {
                    first,
                    param: self.graph.bound_like(first),
                    next,
                    result: self.graph.bound_like(first),
                });
                for (whole, left, right) in [(param, left.param, right.param), (result, left.result, right.result)] {
                    let pair = self.graph.pair(left, right);
                    self.graph.replace(whole, pair);
                }
                pending.extend([right, left]);
                self.changed = true;
            } else {
                looped.state.push(Carried { first, param, next, result });
            }
        }
    }

    /// Whether a carried pair is only ever taken apart, both within the loop and after it.
    fn is_never_whole(&self, param: Val, result: Val) -> bool {
        self.census.is_only_opened(self.graph, param)
            && self.census.uses(result) == self.census.used_halves(self.graph, result)
    }
}
