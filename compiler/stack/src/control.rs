//! Branches and loops. The arms of a branch agree on a layout at their join, and a loop's body ends as it began.

use crate::generate::{Done, Ending, Generator, Sources};
use crate::join;
use crate::model::{self, Model, Slot};
use michelson::{Instr, Op as M};
use optimise::{BlockId, Loop, Stmt, Test, Val};
use peephole::shuffle::Source;

impl<'a> Generator<'a> {
    pub fn branch(&mut self, stmt: &'a Stmt, test: Test, arms: [BlockId; 2]) -> Done {
        let span = self.span;
        self.fetch(stmt.args[0])?;
        let typing = model::typing(self.graph, &self.model.slots);
        self.model.slots.pop();

        let mut entry = std::mem::take(&mut self.model.slots);
        let mut starts = [entry.clone(), entry.clone()];
        let returns = arms.map(|arm| self.graph[arm].yields.is_some());
        let height = entry.len();
        for (place, slot) in entry.iter_mut().enumerate() {
            let uses = arms.map(|arm| if slot.uses == 0 { 0 } else { self.usage.within(slot.val, arm) });
            slot.uses -= uses[0] + uses[1];
            let is_held = !slot.is_junk()
                || (returns == [true; 2] && uses != [0; 2] && self.stays_as_junk(slot.val, height - 1 - place, stmt));
            for side in 0..2 {
                starts[side][place] = Slot { uses: uses[side], is_held: is_held && returns[side], ..*slot };
            }
        }
        let [first, second] = starts;
        let first = self.run(arms[0], first, usize::MAX)?;
        self.span = span;
        let second = self.run(arms[1], second, usize::MAX)?;
        self.span = span;

        let endings = [first, second];
        let layout = join::layout(self, &entry, &endings, &stmt.results);
        self.model.slots = layout.slots;
        let [first, second] = endings;
        let mut models = [self.finish(first, &layout.targets[0])?, self.finish(second, &layout.targets[1])?];
        let (ending, typings) =
            if self.optimise && returns == [true; 2] { common_ending(&mut models) } else { Default::default() };
        let [first, second] = models.map(|model| model.code.into());
        let op = match test {
            Test::Bool => M::If(first, second),
            Test::Option => M::IfNone(first, second),
            Test::Or => M::IfLeft(first, second),
            Test::List => M::IfCons(first, second),
        };
        self.model.emit(op, typing, span);
        self.model.code.extend(ending);
        self.model.typings.extend(typings);
        Ok(())
    }

    /// Whether a value whose last uses are in a branch is better copied there. To take it on some paths would mean
    /// dropping it on the others, whereas junk goes later together with more.
    fn stays_as_junk(&self, val: Val, depth: usize, branch: &Stmt) -> bool {
        let is_taken = branch.op.blocks().iter().all(|&arm| self.usage.is_certain(val, arm));
        let is_carried = || {
            branch
                .results
                .iter()
                .map(|&result| self.usage.fact(result))
                .any(|fact| fact.heir_of.is_some_and(|(origin, paths)| origin == val && (paths >= 2 || depth < 3)))
        };
        !self.style.is_tidy && self.graph.is_dupable(val) && !is_taken && depth > 0 && !is_carried()
    }

    pub fn looped(&mut self, stmt: &'a Stmt, kind: Loop, body: BlockId) -> Done {
        let span = self.span;
        // A first state that is not needed otherwise stays where it is.
        let mut ids = Vec::with_capacity(stmt.args.len() - 1);
        for &first in stmt.args[1..].iter().rev() {
            let slot = match self.model.depth(first) {
                Some(depth) if self.model.at(depth).ends_after(1) => self.model.at(depth),
                _ => {
                    self.fetch(first)?;
                    self.model.at(0)
                }
            };
            (slot.uses, slot.is_held) = (0, true);
            ids.push(slot.id);
        }
        ids.reverse();
        self.fetch(stmt.args[0])?;
        let typing = model::typing(self.graph, &self.model.slots);
        self.model.slots.pop();

        let params = &self.graph[body].params[kind.params_before_state()..];
        let (own_results, results) = stmt.results.split_at(kind.results_before_state());
        let mut start = self.model.slots.clone();
        let mut states = Vec::with_capacity(start.len());
        for (inside, after) in start.iter_mut().zip(&mut self.model.slots) {
            let state = ids.iter().position(|&id| id == inside.id);
            states.push(state);
            if let Some(state) = state {
                for (slot, val) in [(inside, params[state]), (after, results[state])] {
                    *slot = Slot { val, id: slot.id, uses: self.usage.total(val), is_held: false };
                }
            } else {
                inside.uses = if inside.uses == 0 { 0 } else { self.usage.within(inside.val, body) };
                inside.is_held = true;
                after.uses -= inside.uses;
            }
        }
        self.span = span;
        let ending = self.run(body, start, kind.params_before_state())?;
        let target = self.loop_target(&ending, kind, &states);
        self.span = span;
        let code = self.finish(ending, &target)?.code.into();
        let op = match kind {
            Loop::While => M::Loop(code),
            Loop::Left => M::LoopLeft(code),
            Loop::Iter => M::Iter(code),
            Loop::Map => M::Map(code),
        };
        self.model.emit(op, typing, span);
        self.push_all(own_results);
        Ok(())
    }

    /// `states` says which part of the state, if any, each slot holds, from the bottom.
    fn loop_target(&self, ending: &Ending, kind: Loop, states: &[Option<usize>]) -> Sources {
        let Some(yields) = &ending.yields else { return Sources::new() };
        let (own, next) = yields.split_at(kind.yields_before_state());
        let places = join::Places::of(&ending.model.slots);
        let rest = self.model.slots.iter().zip(states).rev().map(|(slot, state)| match state {
            Some(state) => next[*state],
            None => Source::At(places.depth(slot.id).unwrap_or_default()),
        });
        own.iter().copied().chain(rest).collect()
    }
}

/// Takes from both arms the longest ending that they share. They end on the same types, so it starts on the same if
/// each of its instructions takes the same.
fn common_ending([first, second]: &mut [Model; 2]) -> (Vec<Instr>, Vec<u64>) {
    let pairs = first.code.iter().zip(&first.typings).rev().zip(second.code.iter().zip(&second.typings).rev());
    let same = pairs.take_while(|((a, a_types), (b, b_types))| a_types == b_types && a == b).enumerate();
    let length = same.filter(|(_, ((_, types), _))| **types != 0).last().map_or(0, |(place, _)| place + 1);
    second.code.truncate(second.code.len() - length);
    let start = first.code.len() - length;
    (first.code.split_off(start), first.typings.split_off(start))
}
