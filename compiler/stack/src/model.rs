//! The stack as the compiler sees it, and the code that has led to it.

use michelson::{Instr, Op, limits};
use optimise::{Graph, Val};
use peephole::shuffle::Move;
use source::{Code, Diagnostic, Span};
use std::hash::BuildHasher;

#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub val: Val,
    /// The identity of the slot, which survives shuffles. It tells at a join which slots of two arms are the same.
    pub id: u32,
    /// The uses still to come in the current block.
    pub uses: u32,
    /// It must still be there when the block ends.
    pub is_held: bool,
}

impl Slot {
    pub fn is_junk(&self) -> bool {
        self.uses == 0 && !self.is_held
    }

    /// Whether the next `uses` are the last, so that one of them can take it.
    pub fn ends_after(&self, uses: u32) -> bool {
        self.uses == uses && !self.is_held
    }
}

#[derive(Default)]
pub(crate) struct Model {
    /// The top is at the end.
    pub slots: Vec<Slot>,
    pub code: Vec<Instr>,
    /// For each instruction, a hash of the types that it takes off the stack; 0 if they are not known.
    pub typings: Vec<u64>,
}

impl Model {
    pub fn with(slots: Vec<Slot>) -> Model {
        Model { slots, ..Model::default() }
    }

    /// The depth of the slot that serves the remaining uses of `val`.
    pub fn depth(&self, val: Val) -> Option<usize> {
        self.slots.iter().rev().position(|slot| slot.val == val && slot.uses > 0)
    }

    pub fn at(&mut self, depth: usize) -> &mut Slot {
        let height = self.slots.len();
        &mut self.slots[height - 1 - depth]
    }

    pub fn emit(&mut self, op: Op, typing: u64, span: Span) {
        self.code.push(op.at(span));
        self.typings.push(typing);
    }

    /// Emits any move but a `Push`. The copy that a `Dup` makes gets `id`, and is held for the instruction that wants
    /// it.
    pub fn step(&mut self, graph: &Graph, step: Move, id: u32, span: Span) -> Result<(), Diagnostic> {
        let reach = match step {
            Move::Dig(depth) | Move::Dug(depth) => depth,
            Move::Dup(depth) if !graph.is_dupable(self.at(depth).val) => return Err(duplicated_ticket(span)),
            Move::Dup(depth) => depth + 1,
            Move::Drop { depth, count } => depth.max(count),
            Move::Push(_) => 0,
        };
        if reach > limits::MAX_STACK_INDEX as usize {
            return Err(too_deep(span));
        }
        if let (Some(op), Some(&top)) = (step.op(), self.slots.last()) {
            let dropped = match step {
                Move::Drop { depth, count } => &self.slots[self.slots.len() - depth - count..][..count],
                _ => &[],
            };
            self.emit(op, typing(graph, dropped), span);
            step.apply(&mut self.slots, |copied| Slot { id, uses: 0, is_held: true, ..*copied.unwrap_or(&top) });
        }
        Ok(())
    }
}

pub(crate) fn typing(graph: &Graph, slots: &[Slot]) -> u64 {
    slots.iter().fold(1, |hash, slot| rustc_hash::FxBuildHasher.hash_one((hash, graph.type_ref(slot.val))))
}

fn duplicated_ticket(span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::DuplicatedTicket,
        span,
        "this uses a ticket that is used more than once, and a ticket cannot be copied",
    )
    .hint("`Tezos.read_ticket` gives the ticket back; `Tezos.split_ticket` makes two of it")
}

fn too_deep(span: Span) -> Diagnostic {
    let limit = limits::MAX_STACK_INDEX;
    Diagnostic::error(
        Code::StackTooDeep,
        span,
        format!("more than {limit} values are needed at once here, which Michelson cannot reach"),
    )
    .hint("keep some of them in a list or a map")
}
