//! Puts a statement's operands on top of the stack: one after another, or, when several are nearly in place already,
//! by working out the others first and then shuffling once.

use crate::generate::{Done, Generator, Sources};
use crate::join::Places;
use crate::model::Slot;
use crate::trees::{self, Role};
use ir::Prim;
use optimise::{Choice, Op, Stmt, TypeRef, Val};
use peephole::shuffle::{self, Move, Moves, Source};
use smallvec::SmallVec;
use source::recurse;

/// How many statements within operands are looked at for an estimate.
const LOOK_AHEAD: usize = 48;
/// The bytes of copying a value in the arms of a branch, and of dropping it later.
const BURYING: usize = 8;

impl<'a> Generator<'a> {
    pub fn operands(&mut self, stmt: &'a Stmt) -> Done {
        match (stmt.op, &stmt.args[..]) {
            (Op::Prim(test, _), &[order]) if self.optimise && optimise::mirrored(test).is_some() => {
                if let Some((compare, _)) = self.pending(order)
                    && let (Op::Prim(Prim::Compare, _), &[a, b]) = (compare.op, &compare.args[..])
                    && self.is_better_swapped(a, b)
                {
                    self.gather(compare, &[b, a])?;
                    self.is_mirrored = true;
                    return self.instruction(compare);
                }
                self.fetch(order)
            }
            (Op::Prim(prim, _), &[a, b])
                if self.optimise && self.commutes(prim, a, b) && self.is_better_swapped(a, b) =>
            {
                self.gather(stmt, &[b, a])
            }
            (_, args) => self.gather(stmt, args),
        }
    }

    fn commutes(&self, prim: Prim, a: Val, b: Val) -> bool {
        let is_number = |val: Val| [TypeRef::INT, TypeRef::NAT, TypeRef::MUTEZ].contains(&self.graph.type_ref(val));
        match prim {
            Prim::Add | Prim::Or | Prim::Xor => true,
            Prim::And => self.graph.type_ref(a) == self.graph.type_ref(b),
            Prim::Mul => is_number(a) && is_number(b),
            _ => false,
        }
    }

    /// Whether it is shorter to work out `a` first and `b` on top of it.
    fn is_better_swapped(&self, a: Val, b: Val) -> bool {
        let cost = |first: Val, second: Val| {
            let (first, second) = (self.first_fetched(first), self.first_fetched(second));
            let is_taken = |place: Option<(usize, bool)>| place.is_some_and(|(_, is_last)| is_last);
            let shift =
                usize::from(!(is_taken(first) && first.map(|(depth, _)| depth) < second.map(|(depth, _)| depth)));
            match (first, second) {
                (Some((1, true)), Some((0, true))) => 0,
                _ => {
                    first.map_or(0, |(depth, is_last)| fetching(depth, is_last))
                        + second.map_or(0, |(depth, is_last)| fetching(depth + shift, is_last))
                }
            }
        };
        !(self.may_fail(a) && self.may_fail(b))
            && self.graph.choices.decide(Choice::Swap(a, b), cost(a, b) < cost(b, a))
    }

    fn may_fail(&self, val: Val) -> bool {
        self.pending(val).is_some_and(|(_, place)| self.roles[place] == Role::Operand { may_fail: true })
    }

    /// The depth of the first value that an operand takes from the stack, and whether that is its last use.
    fn first_fetched(&self, mut val: Val) -> Option<(usize, bool)> {
        for _ in 0..LOOK_AHEAD {
            let Some((stmt, _)) = self.pending(val) else { break };
            val = match stmt.args[..] {
                [a, b] if self.pending(b).is_some_and(|(operand, _)| operand.args.is_empty()) => a,
                _ => *stmt.args.last()?,
            };
        }
        let depth = self.model.depth(val)?;
        Some((depth, self.model.slots[self.model.slots.len() - 1 - depth].ends_after(1)))
    }

    /// Puts one operand on top, where it is held.
    pub fn fetch(&mut self, val: Val) -> Done {
        let depth = match self.pending(val) {
            Some((stmt, _)) => {
                recurse(|| self.stmt(stmt))?;
                self.depth(val)?
            }
            None => self.depth(val)?,
        };
        let slot = self.model.at(depth);
        slot.uses -= 1;
        if !slot.is_junk() {
            return self.step(Move::Dup(depth));
        }
        slot.is_held = true;
        if depth > 0 { self.step(Move::Dig(depth)) } else { Ok(()) }
    }

    /// Puts `args`, the operands of `stmt`, on top of the stack, the first topmost.
    fn gather(&mut self, stmt: &Stmt, args: &[Val]) -> Done {
        if args.len() < 2 || !self.optimise {
            return self.fetch_in_turn(args);
        }
        let name = stmt.results.first().unwrap_or(&args[0]);
        if !self.graph.choices.decide(Choice::Shuffle(*name), self.is_better_shuffled(args)) {
            return self.fetch_in_turn(args);
        }
        let mut order: SmallVec<[Val; 8]> = args.iter().rev().copied().collect();
        if args.iter().filter(|&&arg| self.may_fail(arg)).count() <= 1 {
            // What is made of the topmost values comes first, and so leaves fewer to reach past.
            order.sort_by_cached_key(|&arg| self.first_fetched(arg).map_or(usize::MAX, |(depth, _)| depth));
        }
        for arg in order {
            if let Some((stmt, place)) = self.pending(arg).filter(|(stmt, _)| !trees::is_push(self.graph, stmt)) {
                recurse(|| self.stmt(stmt))?;
                self.roles[place] = Role::Done;
            }
        }
        let sources = args.iter().map(|&arg| self.source(arg)).collect::<Done<Sources>>()?;
        let (moves, _) = arrange(&mut self.model.slots, &sources);
        self.perform(&moves)
    }

    fn fetch_in_turn(&mut self, args: &[Val]) -> Done {
        let mut ids: SmallVec<[u32; 8]> = SmallVec::new();
        for &arg in args.iter().rev() {
            self.fetch(arg)?;
            ids.push(self.model.at(0).id);
        }
        let slots = &self.model.slots;
        if slots[slots.len() - ids.len()..].iter().map(|slot| slot.id).eq(ids.iter().copied()) {
            return Ok(());
        }
        // A branch within an operand has left something between them.
        let places = Places::of(slots);
        let mut target: Sources = ids.iter().rev().filter_map(|&id| places.depth(id)).map(Source::At).collect();
        let deepest = places.depth(ids[0]).expect("an operand is held until it is used");
        let rest = slots
            .iter()
            .rev()
            .enumerate()
            .filter(|(depth, slot)| !ids.contains(&slot.id) && (*depth > deepest || !slot.is_junk()));
        target.extend(rest.map(|(depth, _)| Source::At(depth)));
        self.perform(&shuffle::plan(slots.len(), &target))
    }

    /// Estimates whether one shuffle after the computed operands is shorter than to fetch each operand in turn.
    fn is_better_shuffled(&self, args: &[Val]) -> bool {
        let is_computed = |val: Val| {
            self.pending(val).is_some_and(|(stmt, _)| !stmt.args.is_empty() || !trees::is_push(self.graph, stmt))
        };
        if args.len() == 2 && !is_computed(args[0]) {
            return false;
        } else if self.style.computes_first {
            return true;
        }
        // The cost of fetching in turn; leaves that are on top in the right order cost nothing.
        let mut slots = self.model.slots.clone();
        let height = slots.len();
        let depths: SmallVec<[Option<usize>; 8]> = args.iter().rev().map(|&arg| self.model.depth(arg)).collect();
        let is_last = |depth: usize| slots[height - 1 - depth].ends_after(1);
        if !depths.iter().flatten().any(|&depth| is_last(depth)) {
            return false;
        }
        let in_place = depths[0].map_or(0, |deepest| {
            let run =
                (0..=deepest).rev().zip(&depths).take_while(|&(depth, &found)| found == Some(depth) && is_last(depth));
            if run.count() == deepest + 1 { deepest + 1 } else { 0 }
        });
        let rest = depths.iter().enumerate().skip(in_place);
        let mut in_turn: usize =
            rest.filter_map(|(done, depth)| depth.map(|depth| fetching(depth + done.min(2), is_last(depth)))).sum();

        // The stack as it would be with the computed operands on top.
        let mut pending: SmallVec<[Val; 16]> = args.iter().copied().filter(|&arg| is_computed(arg)).collect();
        let computed = pending.clone();
        for _ in 0..LOOK_AHEAD {
            let Some(val) = pending.pop() else { break };
            match self.pending(val) {
                Some((stmt, _)) => {
                    pending.extend_from_slice(&stmt.args);
                    // The arms of a branch can take the topmost value only if nothing is put on it first.
                    if let (Op::Branch(_, arms), Some(top)) = (stmt.op, self.model.slots.last())
                        && depths[0].is_some()
                        && !top.is_held
                        && arms.iter().any(|&arm| self.usage.within(top.val, arm) > 0)
                    {
                        in_turn += BURYING;
                    }
                }
                None => {
                    let Some(place) = slots.iter().rposition(|slot| slot.val == val && slot.uses > 0) else { continue };
                    slots[place].uses -= 1;
                    if slots[place].is_junk() {
                        slots.remove(place);
                    }
                }
            }
        }
        slots.extend(computed.iter().rev().map(|&val| Slot { val, id: 0, uses: 1, is_held: false }));
        let source = |&arg: &Val| {
            slots.iter().rev().position(|slot| slot.val == arg && slot.uses > 0).map_or(Source::Fresh(0), Source::At)
        };
        let sources: Sources = args.iter().map(source).collect();
        arrange(&mut slots, &sources).1 <= in_turn
    }
}

fn fetching(depth: usize, is_last: bool) -> usize {
    match (depth, is_last) {
        (0, true) => 0,
        (_, true) => Move::Dig(depth).size(),
        (_, false) => Move::Dup(depth).size(),
    }
}

/// Counts `sources` as used, and gives the moves that put them on top, with their cost. Junk among them is dropped
/// if that is no dearer than to step round it.
fn arrange(slots: &mut [Slot], sources: &[Source]) -> (Moves, usize) {
    let height = slots.len();
    let was_junk: SmallVec<[bool; 32]> = slots.iter().rev().map(Slot::is_junk).collect();
    let mut reach = 0;
    for source in sources {
        if let &Source::At(depth) = source {
            let slot = &mut slots[height - 1 - depth];
            slot.uses -= 1;
            reach = if slot.is_junk() { reach.max(depth) } else { reach };
        }
    }
    let plan = |keeps_junk: bool| {
        let stays =
            |&depth: &usize| !slots[height - 1 - depth].is_junk() || (was_junk[depth] && (keeps_junk || depth > reach));
        let target: Sources = sources.iter().copied().chain((0..height).filter(stays).map(Source::At)).collect();
        let moves = shuffle::plan(height, &target);
        let cost = shuffle::size(&moves);
        (moves, cost)
    };
    let keeping = plan(true);
    if !was_junk[..reach].contains(&true) {
        return keeping;
    }
    let (moves, cost) = plan(false);
    std::cmp::min_by_key((moves, cost.saturating_sub(2)), keeping, |&(_, cost)| cost)
}
