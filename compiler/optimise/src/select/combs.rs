//! Decides how far each comb (a right-nested pair, as a record is) is taken apart by `UNPAIR n`. What stays packed is
//! read by `GET n` and changed by `UPDATE n`.
//!
//! In `(a, (b, (c, d)))` the whole is the *head*. Its *level* `n` is what `n` `CDR`s leave of it, so level 2 is `(c,
//! d)`. To *open* two fields is to run `UNPAIR 3`, which gives `a`, `b` and level 2 a stack slot each.

use super::Opening;
use crate::choices::Choice;
use crate::graph::Graph;
use crate::value::{Def, Val, ValMap};
use std::collections::BinaryHeap;

/// From this depth on, reaching a slot takes a byte more, and the stack grows towards the protocol's limit.
const MAX_OPENED: usize = 64;

/// Estimates, in bytes for one field: to drop it unread, to put it back into a level that is read whole, and to
/// change it in the comb or in its slot.
const UNREAD: usize = 3;
const REBUILT: usize = 8;
const UPDATED: usize = 6;
const REPLACED: usize = 3;
/// To drop a last field that is replaced without being read.
const DROPPED: usize = 5;

#[derive(Default)]
pub(super) struct Combs {
    states: ValMap<State>,
    usages: Vec<Usage>,
    pending: BinaryHeap<Val>,
    opening: Opening,
}

#[derive(Clone, Copy, Default)]
struct State {
    uses: u32,
    is_seen: bool,
    /// For a right half, its head and level.
    place: Option<(Val, u32)>,
    /// For a head, its index in [`Combs::usages`] plus one; 0 if no part of it is used.
    usage: u32,
    /// For a head, how many fields get a slot of their own.
    opened: u32,
}

#[derive(Default)]
struct Usage {
    /// By level, the uses of its left half and of the whole of it.
    levels: Vec<[u32; 2]>,
    changes: Vec<Change>,
}

/// A new comb that differs from level `from` of an old one in some fields.
struct Change {
    from: usize,
    /// Levels whose left halves are new.
    fields: Vec<usize>,
    /// The last level of the new comb. From there on it shares the old one's rest, unless `has_new_rest`.
    end: usize,
    has_new_rest: bool,
}

/// A comb of `Pair` constructors, from its head to the first right half that is no such.
pub(super) struct Built {
    /// Every level, the last included.
    pub levels: Vec<Val>,
    /// If it is an update of another value: the level at which the update starts, and that value.
    pub base: Option<(usize, Val)>,
}

impl Built {
    pub fn of(graph: &mut Graph, head: Val) -> Built {
        let next = |&level: &Val| match graph.def(level) {
            Def::Pair(_, rest) => Some(rest),
            _ => None,
        };
        let levels: Vec<Val> = std::iter::successors(Some(head), next).collect();
        let last = levels.len() - 1;
        let by_rest = match graph.def(levels[last]) {
            Def::Cdr(old) => Some((last - 1, old)),
            _ => None,
        };
        let by_field = (0..last).filter_map(|at| match graph.def(levels[at]) {
            Def::Pair(field, _) => match graph.def(field) {
                Def::Car(old) => Some((at, old)),
                _ => None,
            },
            _ => None,
        });
        let fits =
            |&(at, old): &(usize, Val)| graph.type_ref(old) == graph.type_ref(levels[at]) && graph.is_dupable(old);
        let base = by_field.chain(by_rest).find(fits).map(|(mut at, mut old)| {
            while let Def::Cdr(above) = graph.def(old)
                && at > 0
                && fits(&(at - 1, above))
            {
                (at, old) = (at - 1, above);
            }
            (at, old)
        });
        Built { levels, base }
    }

    /// The parts that differ from `old`, which stands at level `from`, each with its `UPDATE` index.
    pub fn differences(&self, graph: &mut Graph, from: usize, mut old: Val) -> Vec<(usize, Val)> {
        let (mut differences, last) = (Vec::new(), self.levels.len() - 1);
        for at in from..last {
            let field = graph.car(self.levels[at]);
            if field != graph.car(old) {
                differences.push((2 * (at - from) + 1, field));
            }
            old = graph.cdr(old);
        }
        differences.extend((self.levels[last] != old).then_some((2 * (last - from), self.levels[last])));
        differences
    }
}

impl Combs {
    pub fn new(opening: Opening) -> Combs {
        Combs { opening, ..Combs::default() }
    }

    pub fn plan(&mut self, graph: &mut Graph, uses: impl Iterator<Item = Val>) {
        self.states.clear();
        self.usages.clear();
        uses.for_each(|val| self.add_uses(graph, val, 1));
        // Whatever can use a value has a higher index, so each is visited with all its uses known.
        while let Some(val) = self.pending.pop() {
            let mut uses = self.states.get(val).uses;
            if self.states.get(val).usage > 0 {
                uses = self.decide(graph, val);
            }
            match graph.def(val) {
                Def::Car(whole) => self.level(graph, whole)[0] += uses,
                Def::Cdr(_) => self.level(graph, val)[1] += uses,
                Def::Pair(..) => self.built(graph, val),
                def => def.parts().for_each(|part| self.add_uses(graph, part, 1)),
            }
        }
    }

    pub fn opened(&self, head: Val) -> usize {
        self.states.get(head).opened as usize
    }

    /// Whether `part` is all that is used of its comb.
    pub fn is_sole_part(&self, graph: &Graph, part: Val) -> bool {
        let within = if let Def::Car(whole) = graph.def(part) { whole } else { part };
        let head = self.states.get(within).place.map_or(within, |(head, _)| head);
        let State { uses, usage, .. } = self.states.get(head);
        self.usages.get(usage.wrapping_sub(1) as usize).is_some_and(|usage| {
            uses == 0
                && usage.changes.is_empty()
                && usage.levels.iter().flatten().filter(|&&uses| uses > 0).count() == 1
        })
    }

    /// The head of the comb that a pair or a right half is in, and its level.
    pub fn place(&mut self, graph: &Graph, val: Val) -> (Val, usize) {
        let Def::Cdr(above) = graph.def(val) else { return (val, 0) };
        let (head, level) = self.states.get(val).place.unwrap_or_else(|| {
            let (head, level) = source::recurse(|| self.place(graph, above));
            *self.states.at(val).place.insert((head, level as u32 + 1))
        });
        (head, level as usize)
    }

    fn add_uses(&mut self, graph: &Graph, val: Val, count: u32) {
        if graph.is_constant(val) || (graph.def(val).is_bound() && !graph.is_pair(val)) {
            return;
        }
        let state = self.states.at(val);
        state.uses += count;
        if !std::mem::replace(&mut state.is_seen, true) {
            self.pending.push(val);
        }
    }

    fn usage(&mut self, graph: &Graph, head: Val) -> &mut Usage {
        if self.states.get(head).usage == 0 {
            self.add_uses(graph, head, 0);
            self.usages.push(Usage::default());
            self.states.at(head).usage = self.usages.len() as u32;
        }
        &mut self.usages[self.states.get(head).usage as usize - 1]
    }

    fn level(&mut self, graph: &Graph, val: Val) -> &mut [u32; 2] {
        let (head, level) = self.place(graph, val);
        let levels = &mut self.usage(graph, head).levels;
        levels.resize(levels.len().max(level + 1), [0; 2]);
        &mut levels[level]
    }

    fn built(&mut self, graph: &mut Graph, val: Val) {
        let built = Built::of(graph, val);
        let last = built.levels.len() - 1;
        let fresh = built.base.map_or(last, |(from, _)| from);
        for &level in &built.levels[..fresh] {
            let field = graph.car(level);
            self.add_uses(graph, field, 1);
        }
        let Some((0, old)) = built.base else {
            return self.add_uses(graph, built.levels[fresh], 1);
        };
        let (head, from) = self.place(graph, old);
        let mut change = Change { from, fields: Vec::new(), end: from + last, has_new_rest: false };
        for (index, new) in built.differences(graph, 0, old) {
            self.add_uses(graph, new, 1);
            if index % 2 == 1 { change.fields.push(from + index / 2) } else { change.has_new_rest = true }
        }
        self.usage(graph, head).changes.push(change);
    }

    /// Chooses how many fields of a comb get slots, and gives how often its head is then used.
    fn decide(&mut self, graph: &mut Graph, head: Val) -> u32 {
        let State { uses, usage, .. } = self.states.get(head);
        let usage = &self.usages[usage as usize - 1];
        let read = usage.levels.iter().enumerate().map(|(level, &[field, _])| level + usize::from(field > 0));
        let deepest = read.chain(usage.changes.iter().map(|change| change.end)).fold(0, usize::max);

        // A part with tickets cannot be copied to read from it.
        let (mut least, mut level) = (0, head);
        while least < deepest && !graph.is_dupable(level) {
            (least, level) = (least + 1, graph.cdr(level));
        }
        let most = deepest.min(MAX_OPENED).max(least);
        let is_candidate = |&count: &usize| count == least || count == most || most <= 24;
        let opened = match self.opening {
            Opening::ByCost => (least..=most).filter(is_candidate).min_by_key(|&count| usage.cost(count, uses)),
            Opening::Least => None,
            Opening::Most => Some(most),
        };
        let mut opened = opened.unwrap_or(least);
        if least < most {
            let others = [opened, least, most, opened.saturating_sub(1).max(least), most.min(opened + 1)];
            opened =
                others[usize::from(graph.choices.pick(Choice::Opening(head), if most == least + 1 { 3 } else { 5 }))];
        }
        let reads: u32 = usage.levels.iter().flatten().sum();
        let uses = uses + if opened > 0 { 1 } else { reads + usage.changes.len() as u32 };
        self.states.at(head).opened = opened as u32;
        uses
    }
}

impl Usage {
    /// The bytes that depend on the choice, with slots for the first `opened` fields.
    fn cost(&self, opened: usize, whole_uses: u32) -> usize {
        let get = |index: usize, uses: u32| {
            let one = if index <= 2 { 2 } else { 4 };
            if index == 0 { 0 } else { (one * uses as usize).min(one + 6) }
        };
        let mut cost = match opened {
            0 => 0,
            1 => 2,
            _ => 3,
        };
        cost += usize::from(opened > 0 && whole_uses > 0);
        let is_used = |level: usize, half: usize| self.levels.get(level).is_some_and(|uses| uses[half] > 0);
        if self.changes.is_empty() {
            let has_rest = self.levels.iter().skip(opened).flatten().any(|&uses| uses > 0);
            let unused = (0..opened).filter(|&level| !is_used(level, 0)).count() + usize::from(opened > 0 && !has_rest);
            cost += unused.min(2) * UNREAD;
        }
        for (level, &[field, whole]) in self.levels.iter().enumerate() {
            cost += match level.checked_sub(opened) {
                Some(below) => get(2 * below + 1, field) + get(2 * below, whole),
                None if whole > 0 => 4 + REBUILT * (opened - level),
                None => 0,
            };
        }
        let kept = if self.changes.len() > 1 { 4 } else { 6 };
        for change in &self.changes {
            let slots = opened.min(change.end).saturating_sub(change.from);
            let in_slots = change.fields.iter().filter(|&&level| level < opened).count();
            let packed = change.fields.len() - in_slots + usize::from(change.has_new_rest && change.end > opened);
            cost += UPDATED * packed + get(2 * change.from.saturating_sub(opened), 1);
            if slots > 0 {
                cost += if slots > 1 { 4 } else { 2 } + REPLACED * in_slots + kept * (slots - in_slots) / 2;
                let drops_rest =
                    change.has_new_rest && change.end <= opened && !is_used(change.end, 0) && !is_used(change.end, 1);
                cost += if drops_rest { DROPPED } else { 0 };
                cost += if change.end < opened && !change.has_new_rest { kept * (opened - change.end) / 2 } else { 0 };
            }
        }
        cost
    }
}
