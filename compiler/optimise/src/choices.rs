//! The decisions that rest on an estimate, each with a name, so that a search can overrule them one at a time.
//!
//! Every alternative gives correct code; only the size differs. Alternative 0 is always what the estimate says.

use crate::graph::BlockId;
use crate::types::TypeRef;
use crate::value::Val;
use rustc_hash::FxHashMap;
use source::Span;
use std::cell::RefCell;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Choice {
    /// What `[@inline]` does: 0 keeps its copies apart, 1 lets `outline` merge them again, and 2 is to ignore it.
    Marks,
    /// How many more times `outline` runs.
    Rounds,
    /// Whether `outline` also merges runs that differ in constants. It seldom pays, so by default it does not look.
    Loose,
    /// A bias on the estimate of a call in `outline`.
    CallBytes,
    /// Whether the function at this place, of this type, is inlined.
    Inline(Span, TypeRef),
    /// Whether the repeat that starts at this statement, and has this many bytes, is left as it is.
    Outline(u32, usize),

    /// How many fields of this comb get a slot.
    Opening(Val),
    /// Whether this floating value is made once or at each use.
    Sharing(Val),

    /// Whether the statement that makes this value is emitted in its own place, and not at its use.
    Early(Val),
    /// The order of these two operands of an instruction that takes them in either.
    Swap(Val, Val),
    /// Whether the operands of the statement with this result are fetched in turn, or lined up by one shuffle.
    Shuffle(Val),
    /// Whether this value is copied in the branch with this first arm, and stays behind as junk.
    Junk(Val, BlockId),
    /// The order of the stack after the branch with this first arm.
    Join(BlockId),
    /// Whether junk next to the top is dropped at once in this block.
    Tidy(BlockId),
    /// Whether this pair is replaced by its one used field as soon as it is on top.
    Project(Val),
}

/// The part of the pipeline that makes a choice. A change there renumbers the values of the later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Graph,
    Select,
    Stack,
}

impl Choice {
    pub fn stage(self) -> Stage {
        match self {
            Choice::Marks
            | Choice::Rounds
            | Choice::Loose
            | Choice::CallBytes
            | Choice::Inline(..)
            | Choice::Outline(..) => Stage::Graph,
            Choice::Opening(_) | Choice::Sharing(_) => Stage::Select,
            _ => Stage::Stack,
        }
    }
}

#[derive(Clone, Default)]
pub struct Choices {
    overruled: FxHashMap<Choice, u8>,
    /// While recording: the choices met, in order, each with its count of alternatives.
    met: Option<RefCell<Vec<(Choice, u8)>>>,
}

impl Choices {
    /// Which of `count` alternatives to take.
    #[inline]
    pub fn pick(&self, choice: Choice, count: u8) -> u8 {
        if let Some(met) = &self.met {
            met.borrow_mut().push((choice, count));
        }
        if self.overruled.is_empty() { 0 } else { self.get(choice) % count }
    }

    /// A decision between two ways: `estimate`, unless it is overruled.
    #[inline]
    pub fn decide(&self, choice: Choice, estimate: bool) -> bool {
        estimate != (self.pick(choice, 2) == 1)
    }

    pub fn get(&self, choice: Choice) -> u8 {
        self.overruled.get(&choice).copied().unwrap_or(0)
    }

    pub fn set(&mut self, choice: Choice, alternative: u8) {
        if alternative == 0 {
            self.overruled.remove(&choice);
        } else {
            self.overruled.insert(choice, alternative);
        }
    }

    /// Starts a list of the choices that are met.
    pub fn record(&mut self) {
        self.met = Some(RefCell::default());
    }

    /// Ends the recording, and gives the list.
    pub fn take_met(&mut self) -> Vec<(Choice, u8)> {
        self.met.take().map(RefCell::into_inner).unwrap_or_default()
    }
}
