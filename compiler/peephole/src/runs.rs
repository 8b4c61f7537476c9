//! Replaces each run of stack moves and pushes by the shortest that the shuffler finds.

use crate::shuffle::{self, Move, Source};
use michelson::{Instr, Op};

/// Whether an instruction only puts a value on the stack, the same wherever it stands.
pub(crate) fn is_push(op: &Op) -> bool {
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

/// Longer runs are taken in pieces, which keeps the pass linear.
const MAX_RUN: usize = 48;

#[derive(Default)]
pub(crate) struct Runs {
    moves: Vec<Move>,
    model: Vec<Source>,
}

impl Runs {
    /// Shortens the run at the end of `code`.
    pub fn shorten(&mut self, code: &mut Vec<Instr>) {
        self.moves.clear();
        let tail = code.iter().enumerate().rev().take(MAX_RUN);
        self.moves.extend(tail.map_while(|(place, instr)| as_move(&instr.op, place)));
        self.moves.reverse();
        // Copies and pushes alone cannot be bettered.
        let moves_any = self.moves.iter().any(|step| !matches!(step, Move::Dup(_) | Move::Push(_)));
        let is_idle = matches!(self.moves[..], [Move::Dig(0) | Move::Dug(0) | Move::Drop { count: 0, .. }]);
        if !is_idle && (self.moves.len() < 2 || !moves_any) {
            return;
        }
        let Some(height) = self.run_on_model() else { return };
        let better = shuffle::plan(height, &self.model);
        let is_unused = |step: &Move| matches!(*step, Move::Push(place) if !self.model.contains(&Source::Fresh(place)));
        let saved: usize = 2 * self.moves.iter().filter(|step| is_unused(step)).count();
        if (shuffle::size(&better), better.len()) >= (shuffle::size(&self.moves) + saved, self.moves.len()) {
            return;
        }
        let start = code.len() - self.moves.len();
        let span = code[start].span;
        let mut old: Vec<Option<Instr>> = code.drain(start..).map(Some).collect();
        code.extend(better.into_iter().filter_map(|step| match step {
            Move::Push(place) => old[place - start].take(),
            _ => step.op().map(|op| op.at(span)),
        }));
    }

    /// Leaves the stack after the run in `model`, from the top, and gives how deep the run reaches. A run that copies
    /// a value which it has pushed is left alone.
    fn run_on_model(&mut self) -> Option<usize> {
        let (mut height, mut growth) = (0isize, 0isize);
        for step in &self.moves {
            let (needs, adds) = match *step {
                Move::Dig(depth) | Move::Dug(depth) => (depth + 1, 0),
                Move::Dup(depth) => (depth + 1, 1),
                Move::Drop { depth, count } => (depth + count, -(count as isize)),
                Move::Push(_) => (0, 1),
            };
            height = height.max(needs as isize - growth);
            growth += adds;
        }
        self.model.clear();
        self.model.extend((0..height as usize).rev().map(Source::At));
        for &step in &self.moves {
            let place = if let Move::Push(place) = step { place } else { 0 };
            step.apply(&mut self.model, |copied| copied.copied().unwrap_or(Source::Fresh(place)));
            if matches!((step, self.model.last()), (Move::Dup(_), Some(Source::Fresh(_)))) {
                return None;
            }
        }
        self.model.reverse();
        Some(height as usize)
    }
}
