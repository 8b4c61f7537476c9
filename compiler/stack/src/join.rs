//! Chooses the stack after a branch: as one of the arms leaves it, or as it was before, with each result in the place
//! of the value that it stands for. Junk that both arms leave stays.

use crate::generate::{Ending, Generator, Sources};
use crate::model::Slot;
use optimise::{Choice, Val};
use peephole::shuffle::{self, Source};
use smallvec::SmallVec;

/// The bytes of putting a value back in its place later.
const MISPLACED: usize = 4;

pub(crate) struct Layout {
    pub slots: Vec<Slot>,
    /// What each arm shuffles its stack into.
    pub targets: [Sources; 2],
}

/// The depths of slots by their identifiers.
pub(crate) struct Places(SmallVec<[(u32, u32); 32]>);

impl Places {
    pub fn of(slots: &[Slot]) -> Places {
        let mut places: SmallVec<_> =
            slots.iter().enumerate().map(|(place, slot)| (slot.id, (slots.len() - 1 - place) as u32)).collect();
        places.sort_unstable();
        Places(places)
    }

    pub fn depth(&self, id: u32) -> Option<usize> {
        self.0.binary_search_by_key(&id, |&(id, _)| id).ok().map(|found| self.0[found].1 as usize)
    }
}

/// Something that is on the stack after the branch.
#[derive(Clone, Copy)]
struct Item {
    slot: Slot,
    sources: [Source; 2],
    /// Its depth before the branch, if it belongs there.
    home: Option<usize>,
}

type Order = SmallVec<[usize; 32]>;

/// `entry` is the stack before the branch, with the uses that come after it.
pub(crate) fn layout(generator: &mut Generator, entry: &[Slot], endings: &[Ending; 2], results: &[Val]) -> Layout {
    // An arm that fails has no say, so the other stands for both.
    let sides = match endings.each_ref().map(|ending| ending.yields.is_some()) {
        [false, false] => return Layout { slots: Vec::new(), targets: Default::default() },
        [first, second] => [usize::from(!first), usize::from(second)],
    };
    let arms = sides.map(|side| &endings[side]);
    let items = items(generator, entry, arms, results);
    let mut order = natural(&items, 0, arms[0].model.slots.len());
    if sides[0] != sides[1] {
        let other = natural(&items, 1, arms[1].model.slots.len());
        let mut in_place = order.clone();
        in_place.sort_by_key(|&item| items[item].home);
        if other != order || in_place != order {
            let cost = |order: &Order| {
                let arm = |side: usize| {
                    shuffle::size(&shuffle::plan(arms[side].model.slots.len(), &target(&items, order, side)))
                };
                arm(0) + arm(1) + disorder(&items, order) * MISPLACED
            };
            let mut candidates: SmallVec<[Order; 3]> = SmallVec::new();
            for candidate in [in_place, order.clone(), other] {
                if !candidates.contains(&candidate) {
                    candidates.push(candidate);
                }
            }
            candidates.sort_by_cached_key(cost);
            let picked = generator.graph.choices.pick(Choice::Join(endings[0].block), candidates.len() as u8);
            order = candidates.swap_remove(usize::from(picked));
        }
    }
    let slots = order.iter().rev().map(|&item| items[item].slot).collect();
    Layout { slots, targets: [0, 1].map(|side| target(&items, &order, side)) }
}

/// All that is on the stack after the branch: the values that outlive it, its results, and junk that can stay.
fn items(generator: &mut Generator, entry: &[Slot], arms: [&Ending; 2], results: &[Val]) -> Vec<Item> {
    let stacks = arms.map(|arm| &arm.model.slots[..]);
    let at = |side: usize, depth: usize| stacks[side][stacks[side].len() - 1 - depth];
    let (places, homes) = (stacks.map(Places::of), Places::of(entry));
    let mut items = Vec::with_capacity(entry.len() + results.len());
    let mut is_taken = stacks.map(|stack| SmallVec::<[bool; 32]>::from_elem(false, stack.len()));

    // What is held, and junk from before the branch that neither arm has touched.
    for (home, slot) in entry.iter().rev().enumerate() {
        if let [Some(first), Some(second)] = [0, 1].map(|side| places[side].depth(slot.id))
            && [at(0, first), at(1, second)].iter().all(|end| end.val == slot.val && (end.is_held || end.uses == 0))
        {
            items.push(Item { slot: *slot, sources: [Source::At(first), Source::At(second)], home: Some(home) });
            (is_taken[0][first], is_taken[1][second]) = (true, true);
        }
    }
    for (index, &result) in results.iter().enumerate() {
        let sources = arms.map(|arm| arm.yields.as_ref().expect("only arms that return are joined")[index]);
        let mut item = Item { slot: generator.slot(result), sources, home: None };
        for side in 0..2 {
            if let Source::At(depth) = sources[side]
                && !std::mem::replace(&mut is_taken[side][depth], true)
                && let Some(home) = homes.depth(at(side, depth).id)
                && generator.usage.fact(result).is_lined_up
                && !items.iter().any(|other| other.home == Some(home))
            {
                (item.slot.id, item.home) = (at(side, depth).id, Some(home));
            }
        }
        items.push(item);
    }
    // Other junk needs only to be of one type in both arms.
    let [is_first_taken, mut is_second_taken] = is_taken;
    for first in (0..stacks[0].len()).rev().filter(|&depth| !is_first_taken[depth]) {
        let junk = at(0, first);
        let fits = |&depth: &usize| {
            !is_second_taken[depth] && generator.graph.type_ref(at(1, depth).val) == generator.graph.type_ref(junk.val)
        };
        let height = |side: usize, depth: usize| stacks[side].len() - depth;
        let near = |&depth: &usize| depth == first || height(1, depth) == height(0, first);
        if let Some(second) = (0..stacks[1].len()).rev().filter(near).find(fits) {
            is_second_taken[second] = true;
            let slot = Slot { val: junk.val, id: generator.new_id(), uses: 0, is_held: false };
            items.push(Item { slot, sources: [Source::At(first), Source::At(second)], home: None });
        }
    }
    items
}

/// The order of the items, from the top, that costs the arm on `side` least: as they lie on its stack, with those that
/// it has yet to push or copy above them.
fn natural(items: &[Item], side: usize, height: usize) -> Order {
    let mut by_depth: SmallVec<[Option<usize>; 32]> = SmallVec::from_elem(None, height);
    let mut order = Order::new();
    for (index, item) in items.iter().enumerate() {
        match item.sources[side] {
            Source::At(depth) if by_depth[depth].is_none() => by_depth[depth] = Some(index),
            _ => order.push(index),
        }
    }
    order.extend(by_depth.into_iter().flatten());
    order
}

fn target(items: &[Item], order: &Order, side: usize) -> Sources {
    order.iter().map(|&item| items[item].sources[side]).collect()
}

/// How many items would have to move to be in the order that they had before the branch.
fn disorder(items: &[Item], order: &Order) -> usize {
    let (mut least_ends, mut count) = (Order::new(), 0);
    for home in order.iter().filter_map(|&item| items[item].home) {
        let length = least_ends.partition_point(|&end| end < home);
        if length == least_ends.len() {
            least_ends.push(home)
        } else {
            least_ends[length] = home
        }
        count += 1;
    }
    count - least_ends.len()
}
