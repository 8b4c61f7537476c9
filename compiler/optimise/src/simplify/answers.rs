//! The table of available expressions, for common subexpression elimination: what each earlier statement gave, and
//! which constructor each enclosing branch has found.
//!
//! It is no hash table. Each answer is chained under its newest operand, which has mostly just been made, so the
//! lookups in a long function stay in the processor's cache.

use crate::graph::{BlockId, Op};
use crate::types::TypeRef;
use crate::value::{Val, ValMap};

/// How many answers under one operand are looked through. It keeps the pass linear.
const REACH: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Question {
    /// What did this operation give for these operands? None that can be reused has more than three.
    Result(Op, [Option<Val>; 3], TypeRef),
    /// Which constructor is this value known to be?
    Pattern(Val),
}

struct Entry {
    function: BlockId,
    question: Question,
    answer: Val,
    /// The index of the previous entry under the same operand.
    earlier: Option<u32>,
}

#[derive(Default)]
pub(super) struct Answers {
    entries: Vec<Entry>,
    /// The place of the last entry under each operand, and of the last that has none.
    lasts: ValMap<Option<u32>>,
    last_without: Option<u32>,
}

impl Answers {
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn add(&mut self, function: BlockId, question: Question, answer: Val) {
        let place = self.entries.len() as u32;
        let earlier = self.last(question).replace(place);
        self.entries.push(Entry { function, question, answer, earlier });
    }

    pub fn get(&mut self, function: BlockId, question: Question) -> Option<Val> {
        let last = *self.last(question);
        let entry = |place: Option<u32>| Some(&self.entries[place? as usize]);
        let mut filed = std::iter::successors(entry(last), |later| entry(later.earlier)).take(REACH);
        filed.find(|entry| entry.question == question && entry.function == function).map(|entry| entry.answer)
    }

    /// Forgets all but the first `count` answers, when the block that added the rest ends.
    pub fn keep_first(&mut self, count: usize) {
        while self.entries.len() > count
            && let Some(entry) = self.entries.pop()
        {
            *self.last(entry.question) = entry.earlier;
        }
    }

    fn last(&mut self, question: Question) -> &mut Option<u32> {
        match question {
            Question::Pattern(val) => self.lasts.at(val),
            Question::Result(_, [a, b, c], _) => {
                a.max(b).max(c).map_or(&mut self.last_without, |val| self.lasts.at(val))
            }
        }
    }
}
