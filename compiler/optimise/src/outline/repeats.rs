//! Finds the runs of statements that have the same keys, by walking the trie of all suffixes where it forks.

use super::index::Index;

/// Statements of one block, from one item to another.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub first: u32,
    pub last: u32,
}

#[derive(Clone)]
pub(super) struct Repeat {
    /// In the order of the text; none overlaps another.
    pub runs: Vec<Run>,
    /// The bytes of one.
    pub size: usize,
    pub likeness: Likeness,
    /// Whether the runs differ in their exact keys.
    is_varied: bool,
}

/// How alike the runs of a repeat are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    Exact,
    /// Constants and reads of the context may differ, and then become arguments.
    Loose,
}

/// How often, on average, a run may be made longer at a statement. It keeps the search linear.
const STEPS: usize = 64;
/// A repeat of fewer bytes may be better than a longer one, whose lambda may need wider types.
const SHORT: usize = 70;
/// The least bytes of a lambda around its statements, and of a call.
const LEAST_LAMBDA: usize = 19;
const LEAST_CALL: usize = 8;

impl Repeat {
    /// No lambda for these runs saves more bytes.
    pub fn most_saved(&self) -> usize {
        let count = self.runs.len();
        (count.saturating_sub(1) * self.size).saturating_sub(LEAST_LAMBDA + count * LEAST_CALL)
    }
}

impl Likeness {
    fn key(self, index: &Index, item: u32) -> Option<u64> {
        let key = index.items[item as usize].key?;
        Some(if self == Likeness::Exact { key.exact } else { key.loose })
    }
}

pub(super) fn find(index: &Index, likeness: Likeness) -> Vec<Repeat> {
    let (mut found, mut pending, mut budget) = (Vec::new(), Vec::new(), STEPS * index.items.len());
    // A loose repeat whose runs are exactly alike is found as an exact one too.
    let is_wanted = |repeat: &Repeat| repeat.most_saved() > 0 && (likeness == Likeness::Exact || repeat.is_varied);
    let starts = (0..index.items.len() as u32).map(|item| Run { first: item, last: item });
    fork(index, starts, &Repeat { runs: Vec::new(), size: 0, likeness, is_varied: false }, &mut pending);
    while let Some(mut repeat) = pending.pop() {
        while budget >= repeat.runs.len()
            && let Some(size) = common_next(index, &repeat)
        {
            if repeat.size < SHORT && is_wanted(&repeat) {
                found.push(repeat.clone());
            }
            for run in &mut repeat.runs {
                run.last = index.next(run.last).expect("a statement follows each run");
            }
            repeat.size += size;
            repeat.is_varied |= ends_differ(index, &repeat.runs);
            budget -= repeat.runs.len();
        }
        if repeat.runs.len() > 2 && budget >= repeat.runs.len() {
            budget -= repeat.runs.len();
            let longer = repeat.runs.iter().filter_map(|&run| Some(Run { last: index.next(run.last)?, ..run }));
            fork(index, longer, &repeat, &mut pending);
        }
        if is_wanted(&repeat) {
            found.push(repeat);
        }
    }
    found
}

fn ends_differ(index: &Index, runs: &[Run]) -> bool {
    let key = |run: &Run| Likeness::Exact.key(index, run.last);
    runs.iter().any(|run| key(run) != key(&runs[0]))
}

/// The size of the statement that follows every run, if there is one and it starts none of them.
fn common_next(index: &Index, Repeat { runs, likeness, .. }: &Repeat) -> Option<usize> {
    let model = index.next(runs[0].last)?;
    let key = likeness.key(index, model)?;
    let is_alike = |(place, run): (usize, &Run)| {
        index.next(run.last).is_some_and(|next| {
            let longer = index.covered(Run { last: next, ..*run });
            likeness.key(index, next) == Some(key)
                && runs.get(place + 1).is_none_or(|later| longer.end <= later.first as usize)
        })
    };
    runs.iter().enumerate().all(is_alike).then_some(index.items[model as usize].size as usize)
}

/// Groups runs by the key of their last statement, and adds each group of two or more to `repeats`. `before` is the
/// repeat that they were in without that statement.
fn fork(index: &Index, runs: impl Iterator<Item = Run>, before: &Repeat, repeats: &mut Vec<Repeat>) {
    let mut keyed: Vec<(u64, Run)> =
        runs.filter_map(|run| Some((before.likeness.key(index, run.last)?, run))).collect();
    keyed.sort_unstable_by_key(|&(key, run)| (key, run.first));
    let start = repeats.len();
    for alike in keyed.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
        let mut runs: Vec<Run> = Vec::with_capacity(alike.len());
        for &(_, run) in alike {
            if runs.last().is_none_or(|&earlier| index.covered(earlier).end <= run.first as usize) {
                runs.push(run);
            }
        }
        if runs.len() > 1 {
            let size = before.size + index.items[runs[0].last as usize].size as usize;
            let is_varied = before.is_varied || ends_differ(index, &runs);
            repeats.push(Repeat { runs, size, likeness: before.likeness, is_varied });
        }
    }
    // Hashes differ between machines, so they must not decide the order.
    repeats[start..].sort_unstable_by_key(|repeat| std::cmp::Reverse(repeat.runs[0].first));
}
