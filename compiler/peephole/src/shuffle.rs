//! A short way from one stack to another that holds the same values.
//!
//! Some values *stay*: they are in the same order in both stacks. Each of the others takes a `DUG` if it starts above
//! all of those, a `DIG` if it ends above them, and both otherwise. Values that are not wanted count as ending on top,
//! where one `DROP n` takes them. The search is over the topmost value that stays; below it, the most that can stay do.

use michelson::Op;
use smallvec::SmallVec;

/// What a place in the new stack holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The value that was at this depth.
    At(usize),
    /// The result of an instruction that takes no operand; the number is the caller's.
    Fresh(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Dig(usize),
    Dug(usize),
    /// Copies the value at this depth, counted from 0.
    Dup(usize),
    Drop {
        depth: usize,
        count: usize,
    },
    Push(usize),
}

pub type Moves = SmallVec<[Move; 8]>;
type Small<T> = SmallVec<[T; 24]>;

/// How many choices of the topmost staying value are tried in full.
const TRIES: usize = 3;
/// The rank of a value that is not wanted. Others count from 1, at the top of the new stack.
const JUNK: u32 = 0;

impl Move {
    /// The bytes of the instruction; none for a `Push`, which every plan has.
    pub fn size(self) -> usize {
        let counted = |count: usize| if count == 1 { 2 } else { 4 + usize::from(count > 63) };
        match self {
            Move::Dig(depth) | Move::Dug(depth) => counted(depth),
            Move::Dup(depth) => counted(depth + 1),
            Move::Drop { depth: 0, count } => counted(count),
            Move::Drop { depth, count } => counted(depth) + 5 + counted(count),
            Move::Push(_) => 0,
        }
    }

    /// `None` for a `Push`.
    pub fn op(self) -> Option<Op> {
        Some(match self {
            Move::Dig(1) | Move::Dug(1) => Op::Swap,
            Move::Dig(depth) => Op::Dig(depth as u32),
            Move::Dug(depth) => Op::Dug(depth as u32),
            Move::Dup(depth) => Op::Dup(depth as u32 + 1),
            Move::Drop { depth: 0, count } => Op::Drop(count as u32),
            Move::Drop { depth, count } => Op::Dip(depth as u32, vec![Op::Drop(count as u32).into()].into()),
            Move::Push(_) => return None,
        })
    }

    /// Does the move on a model whose top is at its end. `new` makes the value for a `Push`, or a copy for a `Dup`.
    pub fn apply<T>(self, stack: &mut Vec<T>, new: impl FnOnce(Option<&T>) -> T) {
        let height = stack.len();
        match self {
            Move::Dig(depth) => stack[height - 1 - depth..].rotate_left(1),
            Move::Dug(depth) => stack[height - 1 - depth..].rotate_right(1),
            Move::Dup(depth) => stack.push(new(Some(&stack[height - 1 - depth]))),
            Move::Drop { depth, count } => _ = stack.drain(height - depth - count..height - depth),
            Move::Push(_) => stack.push(new(None)),
        }
    }
}

pub fn size(moves: &[Move]) -> usize {
    moves.iter().map(|step| step.size()).sum()
}

/// The moves that turn the top `height` values of a stack into `target`, which is listed from the top.
pub fn plan(mut height: usize, mut target: &[Source]) -> Moves {
    let whole_height = height;
    while let [rest @ .., Source::At(depth)] = target
        && depth + 1 == height
    {
        (height, target) = (height - 1, rest);
    }
    if height == 0 && target.is_empty() {
        return Moves::new();
    }
    // The deepest place that wants a value gets the original, and the others get copies.
    let mut ranks: Small<u32> = SmallVec::from_elem(JUNK, height);
    let mut reach = height;
    for (place, source) in target.iter().enumerate() {
        if let &Source::At(depth) = source {
            debug_assert!(depth < whole_height);
            reach = reach.max(depth + 1);
            ranks.get_mut(depth).into_iter().for_each(|rank| *rank = place as u32 + 1);
        }
    }
    let cells: Small<Cell> = (0..reach)
        .map(|depth| Cell {
            origin: depth as u32,
            rank: ranks.get(depth).copied().unwrap_or(u32::MAX),
            is_settled: depth >= height,
        })
        .collect();
    let mut best = search(&cells, height, target);

    let (mut thinned, mut moves, mut depth) = (cells, Moves::new(), 1);
    while depth < thinned.len() {
        let count = thinned[depth..].iter().take_while(|cell| cell.rank == JUNK).count();
        if count >= 3 && thinned[depth - 1].rank != JUNK {
            moves.push(Move::Drop { depth, count });
            thinned.drain(depth..depth + count);
            height -= count;
        }
        depth += 1;
    }
    if !moves.is_empty() && size(&moves) < size(&best) {
        moves.extend(search(&thinned, height, target));
        best = std::cmp::min_by_key(best, moves, |moves| size(moves));
    }
    best
}

/// A value on the simulated stack.
#[derive(Clone, Copy)]
struct Cell {
    /// Its depth in the old stack.
    origin: u32,
    /// Its depth in the new stack plus one, or [`JUNK`].
    rank: u32,
    /// It is in the right order with the other settled values, and moves no more.
    is_settled: bool,
}

/// Tries the most promising choices of the topmost value that stays, and gives the shortest moves.
fn search(cells: &[Cell], height: usize, target: &[Source]) -> Moves {
    // For each value, the longest run in order that starts there, and the next value in that run.
    let mut runs: Small<(usize, usize)> = SmallVec::from_elem((1, height), height);
    let mut starts: Small<usize> = SmallVec::new();
    for depth in (0..height).rev() {
        let shorter = starts.partition_point(|&start| cells[start].rank >= cells[depth].rank);
        runs[depth] = (shorter + 1, shorter.checked_sub(1).map_or(height, |length| starts[length]));
        if shorter == starts.len() { starts.push(depth) } else { starts[shorter] = depth }
    }
    let estimate = |top: usize| {
        let below = cells[top..height].iter().filter(|cell| cell.rank >= cells[top].rank).count();
        let dropped = cells[..top].iter().filter(|cell| cell.rank == JUNK).count();
        2 * (height + below - 2 * runs[top].0) - dropped
    };
    // A value that could stay under the one above it is no better a choice than that one.
    let is_candidate =
        |&top: &usize| top == 0 || runs[top - 1].1 != top || cells[top - 1].rank == JUNK && cells[top].rank != JUNK;
    let mut tops: Small<(usize, usize)> = (0..height).filter(is_candidate).map(|top| (estimate(top), top)).collect();
    tops.sort_unstable();
    let tries = tops.iter().take(TRIES).take_while(|&&(estimate, _)| estimate <= tops[0].0 + 2);
    let plans = tries.map(|&(_, top)| {
        let mut cells = Small::from_slice(cells);
        let staying = std::iter::successors(Some(top), |&depth| Some(runs[depth].1).filter(|&next| next < height));
        staying.for_each(|depth| cells[depth].is_settled = true);
        simulate(cells, top, target)
    });
    plans
        .min_by_key(|moves| (size(moves), moves.len()))
        .unwrap_or_else(|| simulate(Small::from_slice(cells), 0, target))
}

/// The moves when `above` values lie over the topmost that stays.
fn simulate(mut cells: Small<Cell>, mut above: usize, target: &[Source]) -> Moves {
    let mut moves = Moves::new();
    let mut is_placed: Small<bool> = SmallVec::from_elem(false, target.len() + 1);
    let drop_top = |moves: &mut Moves| match moves.last_mut() {
        Some(Move::Drop { count, .. }) => *count += 1,
        _ => moves.push(Move::Drop { depth: 0, count: 1 }),
    };
    let settle_top = |cells: &mut Small<Cell>, moves: &mut Moves, least: usize| {
        let rank = cells[0].rank;
        let depth = cells.iter().rposition(|cell| cell.is_settled && cell.rank < rank).unwrap_or(0).max(least);
        cells[0].is_settled = true;
        if depth > 0 {
            cells[..=depth].rotate_left(1);
            moves.push(Move::Dug(depth));
        }
    };
    let dig = |cells: &mut Small<Cell>, moves: &mut Moves, depth: usize| {
        if depth > 0 {
            cells[..=depth].rotate_right(1);
            moves.push(Move::Dig(depth));
        }
    };
    while above > 0 {
        above -= 1;
        if cells[0].rank == JUNK {
            cells.remove(0);
            drop_top(&mut moves);
        } else {
            settle_top(&mut cells, &mut moves, above);
        }
    }
    // Unwanted values go before anything is put on top, where that takes no more instructions.
    while let Some(depth) = cells.iter().position(|cell| cell.rank == JUNK && !cell.is_settled) {
        dig(&mut cells, &mut moves, depth);
        cells[0].is_settled = true;
    }
    let drop_junk = |cells: &mut Small<Cell>, moves: &mut Moves| {
        let count = cells.iter().take_while(|cell| cell.rank == JUNK).count();
        if cells[count..].iter().all(|cell| cell.rank != JUNK) {
            cells.drain(..count).for_each(|_| drop_top(moves));
        }
    };
    drop_junk(&mut cells, &mut moves);
    cells
        .iter()
        .filter(|cell| cell.is_settled && cell.rank != u32::MAX)
        .for_each(|cell| is_placed[cell.rank as usize] = true);
    for (place, &source) in target.iter().enumerate().rev().filter(|&(place, _)| !is_placed[place + 1]) {
        let new = Cell { origin: u32::MAX, rank: place as u32 + 1, is_settled: false };
        match source {
            Source::Fresh(number) => {
                moves.push(Move::Push(number));
                cells.insert(0, new);
            }
            Source::At(origin) => {
                let depth = cells
                    .iter()
                    .position(|cell| cell.origin as usize == origin)
                    .expect("a wanted value is never dropped");
                if cells[depth].rank == new.rank {
                    dig(&mut cells, &mut moves, depth);
                } else {
                    moves.push(Move::Dup(depth));
                    cells.insert(0, Cell { origin: origin as u32, ..new });
                }
            }
        }
        settle_top(&mut cells, &mut moves, 0);
        drop_junk(&mut cells, &mut moves);
    }
    moves
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcome(height: usize, moves: &[Move]) -> Vec<Source> {
        let mut stack: Vec<Source> = (0..height).rev().map(Source::At).collect();
        for &step in moves {
            let pushed = if let Move::Push(number) = step { number } else { 0 };
            step.apply(&mut stack, |copied| copied.copied().unwrap_or(Source::Fresh(pushed)));
        }
        stack.into_iter().rev().collect()
    }

    #[test]
    fn every_small_target_is_reached() {
        for height in 0..=5usize {
            for length in 0..=5u32 {
                for code in 0..(height + 1).pow(length) {
                    let source = |place: u32| match code / (height + 1).pow(place) % (height + 1) {
                        depth if depth < height => Source::At(depth),
                        _ => Source::Fresh(place as usize),
                    };
                    let target: Vec<Source> = (0..length).map(source).collect();
                    assert_eq!(outcome(height, &plan(height, &target)), target);
                }
            }
        }
    }

    #[test]
    fn common_shuffles_are_shortest() {
        let bytes = |height: usize, depths: &[usize]| {
            let target: Vec<Source> = depths.iter().copied().map(Source::At).collect();
            let moves = plan(height, &target);
            assert_eq!(outcome(height, &moves), target);
            size(&moves)
        };
        assert_eq!(bytes(6, &[0]), 8);
        assert_eq!(bytes(5, &[1, 2, 3, 0, 4]), 4);
        assert_eq!(bytes(5, &[3, 0, 1, 2, 4]), 4);
        assert_eq!(bytes(3, &[2, 1, 0]), 6);
        assert_eq!(bytes(12, &[0, 1, 2, 3, 4, 11]), 13);
    }
}
