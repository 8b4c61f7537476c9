//! Loops: of their state, only the parts that change go round.

use super::{Ended, Mode, Simplifier};
use crate::graph::{BlockId, Loop, Op, Stmt, Test, Vals};
use crate::shape::Shape;
use crate::value::{Def, Val};
use micheline::Prim;

/// One part of a loop's state.
#[derive(Clone, Copy)]
struct State {
    first: Val,
    param: Val,
    next: Val,
    result: Val,
}

impl Simplifier<'_> {
    pub(super) fn looped(&mut self, mut stmt: Stmt, kind: Loop, body: BlockId) -> Result<(), Ended> {
        if let Some(own) = self.without_turning(&stmt, kind) {
            let results = own.into_iter().chain(stmt.args[1..].iter().copied());
            stmt.results.iter().zip(results).for_each(|(&result, val)| self.graph.replace(result, val));
            self.changed = true;
            return Ok(());
        }
        if let (Loop::Iter, Def::Cons(only, rest)) = (kind, self.graph.def(stmt.args[0]))
            && self.graph.def(rest) == Def::Nil
        {
            stmt.args[0] = only;
            return self.enter(body, &stmt.args, &stmt.results);
        }
        self.block(body, None);
        let Some(yields) = self.graph[body].yields.clone() else {
            return self.failing_loop(stmt, kind, body);
        };
        if self.mode != Mode::Required && stmt.args.len() > 1 {
            self.narrow_state(&mut stmt, kind, body, yields);
        }
        self.out.push(stmt);
        Ok(())
    }

    /// For a loop whose body never runs, its own result if it has one.
    fn without_turning(&mut self, stmt: &Stmt, kind: Loop) -> Option<Option<Val>> {
        match (kind, self.graph.def(stmt.args[0])) {
            (Loop::While, Def::Bool(false)) | (Loop::Iter, Def::Nil | Def::Empty) => Some(None),
            (Loop::Left, Def::Right(result)) => Some(Some(result)),
            (Loop::Map, def @ (Def::Nil | Def::Empty | Def::None)) => {
                Some(Some(self.graph.float(self.graph.shape(stmt.results[0]), def)))
            }
            _ => None,
        }
    }

    /// Michelson refuses a `MAP` whose body always fails. It gives a result only for an empty collection.
    fn failing_loop(&mut self, mut stmt: Stmt, kind: Loop, body: BlockId) -> Result<(), Ended> {
        if kind != Loop::Map {
            self.out.push(stmt);
            return Ok(());
        }
        let mapped = stmt.results.remove(0);
        let shape = self.graph.shape(mapped);
        stmt.op = Op::Loop(Loop::Iter, body);
        let empty = match self.graph.shapes[shape].prim() {
            Prim::TList => Def::Nil,
            Prim::TMap => Def::Empty,
            _ => {
                let state: Vals = stmt.args.drain(1..).collect();
                let params: Vals = self.graph[body].params.drain(1..).collect();
                for vals in [params, std::mem::take(&mut stmt.results)] {
                    vals.into_iter().zip(&state).for_each(|(old, &first)| self.graph.replace(old, first));
                }
                stmt.op = Op::Branch(Test::Option, [self.graph.block(&[], Vec::new(), Some(Vals::new())), body]);
                Def::None
            }
        };
        let empty = self.graph.float(shape, empty);
        self.graph.replace(mapped, empty);
        self.out.push(stmt);
        self.changed = true;
        Ok(())
    }

    fn narrow_state(&mut self, stmt: &mut Stmt, kind: Loop, body: BlockId, mut yields: Vals) {
        let mut pending: Vec<State> = stmt
            .args
            .drain(1..)
            .zip(self.graph[body].params.drain(kind.params_before_state()..))
            .zip(yields.drain(kind.yields_before_state()..))
            .zip(stmt.results.drain(kind.results_before_state()..))
            .map(|(((first, param), next), result)| State { first, param, next, result })
            .rev()
            .collect();
        while let Some(State { first, param, next, result }) = pending.pop() {
            let next = self.graph.resolve(next);
            if next == param || next == first || self.graph.shape(param) == Shape::UNIT {
                self.graph.replace(param, first);
                self.graph.replace(result, first);
                self.changed = true;
            } else if matches!(self.graph.def(next), Def::Pair(..))
                || (self.census.is_only_opened(self.graph, param)
                    && self.census.uses(result) == self.census.used_halves(self.graph, result))
            {
                let (next_left, next_right) = self.graph.halves(next);
                let (first_left, first_right) = self.graph.halves(first);
                let [left, right] = [(first_left, next_left), (first_right, next_right)].map(|(first, next)| State {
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
                stmt.args.push(first);
                self.graph[body].params.push(param);
                yields.push(next);
                stmt.results.push(result);
            }
        }
        self.graph[body].yields = Some(yields);
    }
}
