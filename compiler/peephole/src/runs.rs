//! Runs of stack moves and pushes. Each is replaced by the shortest that the shuffler finds, and what it does beyond
//! fetching the operands of the next instruction is left to the run after that, if that is no longer.

use crate::arity::arity;
use crate::shuffle::{self, Move, Moves, Source};
use michelson::limits::MAX_STACK_INDEX;
use michelson::{Instr, Op};
use smallvec::SmallVec;

/// Whether an instruction only puts a value on the stack, the same wherever it stands.
fn is_push(op: &Op) -> bool {
    use Op::*;
    matches!(
        op,
        Push(..)
            | Unit
            | None(_)
            | Nil(_)
            | EmptySet(_)
            | EmptyMap(..)
            | EmptyBigMap(..)
            | Lambda(..)
            | LambdaRec(..)
            | Amount
            | Balance
            | Now
            | Level
            | Sender
            | Source
            | SelfAddress
            | ChainId
            | MinBlockTime
            | SelfContract(_)
    )
}

fn as_move(op: &Op, place: usize) -> Option<Move> {
    Some(match op {
        Op::Swap => Move::Dig(1),
        Op::Dig(depth) => Move::Dig(*depth as usize),
        Op::Dug(depth) => Move::Dug(*depth as usize),
        Op::Dup(index) => Move::Dup((*index as usize).checked_sub(1)?),
        Op::Drop(count) => Move::Drop { depth: 0, count: *count as usize },
        Op::Dip(depth, body) => match body[..] {
            [Instr { op: Op::Drop(count), .. }] => Move::Drop { depth: *depth as usize, count: count as usize },
            _ => return None,
        },
        _ if is_push(op) => Move::Push(place),
        _ => return None,
    })
}

pub(crate) fn is_move(op: &Op) -> bool {
    as_move(op, 0).is_some()
}

/// Longer runs are taken in pieces, which keeps the pass linear.
const MAX_RUN: usize = 48;

/// What a run does: it turns the top `height` values into `target`, which is listed from the top.
#[derive(PartialEq)]
struct Effect {
    height: usize,
    target: SmallVec<[Source; 24]>,
}

/// The moves at the end of `code`. A `Push` has its instruction's place.
fn last_run(code: &[Instr]) -> Moves {
    let tail = code.iter().enumerate().rev().take(MAX_RUN);
    let mut moves: Moves = tail.map_while(|(place, instr)| as_move(&instr.op, place)).collect();
    moves.reverse();
    // The shuffler cannot copy a value that it pushes, so the run starts after the last such push.
    while let Some(pushed) = first_copied_push(&moves) {
        moves.drain(..=pushed);
    }
    moves
}

/// The index of a `Push` whose value a later move copies.
fn first_copied_push(moves: &[Move]) -> Option<usize> {
    let mut pushes = moves.iter().enumerate().filter(|(_, step)| matches!(step, Move::Push(_)));
    pushes.find(|&(index, _)| copies_top(&moves[index + 1..])).map(|(index, _)| index)
}

/// Whether `moves` copy the value that is on top before them.
fn copies_top(moves: &[Move]) -> bool {
    let mut at = 0;
    for &step in moves {
        at = match step {
            Move::Dup(depth) if depth == at => return true,
            Move::Dup(_) | Move::Push(_) => at + 1,
            Move::Dig(depth) if depth == at => 0,
            Move::Dig(depth) => at + usize::from(at < depth),
            Move::Dug(depth) if at == 0 => depth,
            Move::Dug(depth) => at - usize::from(at <= depth),
            Move::Drop { depth, .. } if at < depth => at,
            Move::Drop { depth, count } if at < depth + count => return false,
            Move::Drop { count, .. } => at - count,
        };
    }
    false
}

/// One move cannot be bettered, nor can copies and pushes alone, unless one value is copied twice in a row.
fn is_plain(moves: &[Move]) -> bool {
    match moves {
        [Move::Dig(0) | Move::Dug(0) | Move::Drop { count: 0, .. }] => false,
        [_] => true,
        _ => {
            moves.iter().all(|step| matches!(step, Move::Dup(_) | Move::Push(_)))
                && !moves.windows(2).any(|pair| matches!(*pair, [Move::Dup(a), Move::Dup(b)] if b == a + 1))
        }
    }
}

/// If the run at the end of `code` can be shorter, takes it off and gives the new one: `DIG 2; DIG 2` becomes `DUG 2`.
pub(crate) fn shorten(code: &mut Vec<Instr>) -> Option<Vec<Instr>> {
    let moves = last_run(code);
    if is_plain(&moves) {
        return None;
    }
    let better = Effect::of(&moves)?.moves()?;
    let start = code.len() - moves.len();
    (weight(&better) < weight(&moves)).then(|| replace(code, start, better))
}

/// For `code` that ends in a run, an instruction and another run: leaves to the second run all that the first does
/// beyond fetching operands, if that is no longer. `PUSH nat 1; DUG 2; MUL; ADD` becomes `MUL; PUSH nat 1; ADD`. It
/// takes the three off `code`, and gives the new ones.
pub(crate) fn defer(code: &mut Vec<Instr>) -> Option<Vec<Instr>> {
    let second = last_run(code);
    let middle = code.len().checked_sub(second.len() + 1)?;
    let ((operands, results), first) = (arity(&code[middle].op)?, last_run(&code[..middle]));
    if first.len() <= operands && first.iter().all(|step| matches!(step, Move::Dup(_) | Move::Push(_) | Move::Dig(2..)))
    {
        return None;
    }
    let (mut before, mut after) = (Effect::of(&first)?, Effect::of(&second)?);
    before.deepen(operands + after.height.saturating_sub(results), |effect| effect.target.len());
    after.deepen(before.target.len() - operands + results, |effect| effect.height);

    // The stack at the end, with the instruction's results as if they lay under all that the first run reaches.
    let origin = |source: Source| match source {
        Source::At(depth) if depth < results => Source::At(before.height + depth),
        Source::At(depth) => before.target[operands + depth - results],
        fresh => fresh,
    };
    let end: SmallVec<[Source; 24]> = after.target.iter().map(|&source| origin(source)).collect();
    let mut depths: SmallVec<[Option<usize>; 24]> = SmallVec::from_elem(Some(0), before.height);
    for (sources, mark) in [(&before.target[..operands], None), (&end[..], Some(0))] {
        for source in sources {
            if let Source::At(depth) = *source
                && depth < before.height
            {
                depths[depth] = mark;
            }
        }
    }
    let mut fetching = Effect { height: before.height, target: before.target[..operands].into() };
    for (depth, kept) in depths.iter_mut().enumerate().filter(|(_, kept)| kept.is_some()) {
        *kept = Some(results + fetching.target.len() - operands);
        fetching.target.push(Source::At(depth));
    }
    let place = |source: &Source| match *source {
        Source::At(depth) if depth >= before.height => Some(Source::At(depth - before.height)),
        Source::At(depth) => depths[depth].map(Source::At),
        Source::Fresh(_) => (end.iter().filter(|&other| other == source).count() == 1).then_some(*source),
    };
    if fetching == before {
        return None;
    }
    let rest = Effect {
        height: fetching.target.len() - operands + results,
        target: end.iter().map(place).collect::<Option<_>>()?,
    };
    let (mut better, later) = (fetching.moves()?, rest.moves()?);
    if weight(&better) + weight(&later) > weight(&first) + weight(&second) {
        return None;
    }
    better.push(Move::Push(middle));
    better.extend(later);
    Some(replace(code, middle - first.len(), better))
}

/// Bytes first, then the number of instructions. A push counts as the least that it can be.
fn weight(moves: &[Move]) -> usize {
    moves.iter().map(|step| 256 * step.size().max(2) + 1).sum()
}

/// Takes the instructions from `start` on off `code`, and gives those for `moves`.
fn replace(code: &mut Vec<Instr>, start: usize, moves: Moves) -> Vec<Instr> {
    let span = code[start].span;
    let instr = |step: Move| match step {
        Move::Push(place) => Some(std::mem::replace(&mut code[place], Op::Unit.into())),
        _ => step.op().map(|op| op.at(span)),
    };
    let new = moves.into_iter().filter_map(instr).collect();
    code.truncate(start);
    new
}

impl Effect {
    /// `None` for a run that copies a value which it has pushed.
    fn of(moves: &[Move]) -> Option<Effect> {
        let (mut height, mut growth) = (0isize, 0isize);
        for step in moves {
            let (needs, adds) = match *step {
                Move::Dig(depth) | Move::Dug(depth) => (depth + 1, 0),
                Move::Dup(depth) => (depth + 1, 1),
                Move::Drop { depth, count } => (depth + count, -(count as isize)),
                Move::Push(_) => (0, 1),
            };
            height = height.max(needs as isize - growth);
            growth += adds;
        }
        let height = height as usize;
        let mut target: SmallVec<[Source; 24]> = (0..height).map(Source::At).collect();
        for &step in moves {
            match step {
                Move::Dig(depth) => target[..=depth].rotate_right(1),
                Move::Dug(depth) => target[..=depth].rotate_left(1),
                Move::Dup(depth) if matches!(target[depth], Source::Fresh(_)) => return None,
                Move::Dup(depth) => target.insert(0, target[depth]),
                Move::Drop { depth, count } => _ = target.drain(depth..depth + count),
                Move::Push(place) => target.insert(0, Source::Fresh(place)),
            }
        }
        Some(Effect { height, target })
    }

    /// Widens the effect over values that it leaves alone beneath, until `measure` is at least `least`.
    fn deepen(&mut self, least: usize, measure: impl Fn(&Effect) -> usize) {
        let more = least.saturating_sub(measure(self));
        self.target.extend((self.height..self.height + more).map(Source::At));
        self.height += more;
    }

    /// `None` if a move might reach deeper than Michelson allows.
    fn moves(&self) -> Option<Moves> {
        (self.height + self.target.len() < MAX_STACK_INDEX as usize).then(|| shuffle::plan(self.height, &self.target))
    }
}
