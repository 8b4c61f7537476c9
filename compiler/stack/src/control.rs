//! Branches and loops. The arms of a branch agree on a layout at their join, and a loop's body ends as it began.

use crate::generate::{Done, Ending, Generator, Sources};
use crate::join;
use crate::model::{self, Model, Slot};
use michelson::{Instr, Op as M};
use optimise::{Branch, Choice, Loop, LoopKind, Stmt, Test, Val};
use peephole::shuffle::Source;

/// With this many results, an arm that dropped the value on top would have to shuffle past them all.
const MANY_RESULTS: usize = 7;

impl<'a> Generator<'a> {
    pub fn branch(&mut self, stmt: &'a Stmt, Branch { test, tested, arms }: Branch) -> Done {
        let span = self.span;
        self.fetch(tested)?;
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
            let is_heir = |&result: &Val| self.usage.fact(result).heir_of.is_some_and(|(origin, _)| origin == val);
            (self.usage.fact(val).has_close_heir || depth < 3) && branch.results.iter().any(is_heir)
        };
        let is_in_the_way = depth == 0 && branch.results.len() < MANY_RESULTS;
        let estimate = !self.style.is_tidy && !is_taken && !is_in_the_way && !is_carried();
        self.graph.is_dupable(val) && self.graph.choices.decide(Choice::Junk(val, branch.op.blocks()[0]), estimate)
    }

    pub fn looped(&mut self, looped: &Loop) -> Done {
        let (kind, body, span) = (looped.kind, looped.body, self.span);
        // A first state that is not needed otherwise stays where it is.
        let mut ids = Vec::with_capacity(looped.state.len());
        for first in looped.state.iter().rev().map(|carried| carried.first) {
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
        self.fetch(looped.driver)?;
        let typing = model::typing(self.graph, &self.model.slots);
        self.model.slots.pop();

        let mut start = self.model.slots.clone();
        let mut states = Vec::with_capacity(start.len());
        for (inside, after) in start.iter_mut().zip(&mut self.model.slots) {
            let state = ids.iter().position(|&id| id == inside.id);
            states.push(state);
            if let Some(state) = state {
                for (slot, val) in [(inside, looped.state[state].param), (after, looped.state[state].result)] {
                    *slot = Slot { val, id: slot.id, uses: self.usage.total(val), is_held: false };
                }
            } else {
                inside.uses = if inside.uses == 0 { 0 } else { self.usage.within(inside.val, body) };
                inside.is_held = true;
                after.uses -= inside.uses;
            }
        }
        self.span = span;
        let ending = self.run(body, start, usize::from(kind.takes_item()))?;
        let target = self.loop_target(&ending, kind, &states);
        self.span = span;
        let code = self.finish(ending, &target)?.code.into();
        let op = match kind {
            LoopKind::While => M::Loop(code),
            LoopKind::Left => M::LoopLeft(code),
            LoopKind::Iter => M::Iter(code),
            LoopKind::Map => M::Map(code),
        };
        self.model.emit(op, typing, span);
        self.push_all(looped.own_result.as_slice());
        Ok(())
    }

    /// The stack that a loop's body must end on. `states` says, for each slot from the bottom, which carried variable
    /// it holds.
    fn loop_target(&self, ending: &Ending, kind: LoopKind, states: &[Option<usize>]) -> Sources {
        let Some(yields) = &ending.yields else { return Sources::new() };
        let (own, next) = yields.split_at(usize::from(kind.has_own_yield()));
        let places = join::Places::of(&ending.model.slots);
        let rest = self.model.slots.iter().zip(states).rev().map(|(slot, state)| match state {
            Some(state) => next[*state],
            None => Source::At(places.depth(slot.id).expect("a body holds all that is under its state")),
        });
        own.iter().copied().chain(rest).collect()
    }
}

/// Tail merging: `IF { a; c } { b; c }` becomes `IF { a } { b }; c`. Takes the longest such `c` off both arms, and
/// gives it.
///
/// The stacks before `c` must have the same types. They do if each instruction of `c` takes the same types in both
/// arms, since the arms end on the same.
fn common_ending([first, second]: &mut [Model; 2]) -> (Vec<Instr>, Vec<u64>) {
    let pairs = first.code.iter().zip(&first.typings).rev().zip(second.code.iter().zip(&second.typings).rev());
    let same = pairs.take_while(|((a, a_types), (b, b_types))| a_types == b_types && a == b).enumerate();
    let length = same.filter(|(_, ((_, types), _))| **types != 0).last().map_or(0, |(place, _)| place + 1);
    second.code.truncate(second.code.len() - length);
    let start = first.code.len() - length;
    (first.code.split_off(start), first.typings.split_off(start))
}
