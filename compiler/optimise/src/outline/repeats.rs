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

pub(super) fn find(index: &Index) -> Vec<Repeat> {
    let (mut found, mut pending, mut budget) = (Vec::new(), Vec::new(), STEPS * index.items.len());
    let starts = (0..index.items.len() as u32).map(|item| Run { first: item, last: item });
    fork(index, starts, 0, &mut pending);
    while let Some(mut repeat) = pending.pop() {
        while budget >= repeat.runs.len()
            && let Some(size) = common_next(index, &repeat.runs)
        {
            if repeat.size < SHORT && repeat.most_saved() > 0 {
                found.push(repeat.clone());
            }
            repeat
                .runs
                .iter_mut()
                .for_each(|run| run.last = index.next(run.last).expect("a statement follows each run"));
            repeat.size += size;
            budget -= repeat.runs.len();
        }
        if repeat.runs.len() > 2 && budget >= repeat.runs.len() {
            budget -= repeat.runs.len();
            let longer = repeat.runs.iter().filter_map(|&run| Some(Run { last: index.next(run.last)?, ..run }));
            fork(index, longer, repeat.size, &mut pending);
        }
        if repeat.most_saved() > 0 {
            found.push(repeat);
        }
    }
    found
}

/// The size of the statement that follows every run, if there is one and it starts none of them.
fn common_next(index: &Index, runs: &[Run]) -> Option<usize> {
    let model = &index.items[index.next(runs[0].last)? as usize];
    let is_alike = |(place, run): (usize, &Run)| {
        index.next(run.last).is_some_and(|next| {
            let longer = index.covered(Run { last: next, ..*run });
            index.items[next as usize].key == model.key
                && runs.get(place + 1).is_none_or(|later| longer.end <= later.first as usize)
        })
    };
    (model.key.is_some() && runs.iter().enumerate().all(is_alike)).then_some(model.size as usize)
}

/// Groups runs by the key of their last statement, and adds each group of two or more to `repeats`. `size` is the
/// bytes of a run without that statement.
fn fork(index: &Index, runs: impl Iterator<Item = Run>, size: usize, repeats: &mut Vec<Repeat>) {
    let mut keyed: Vec<(u64, Run)> = runs.filter_map(|run| Some((index.items[run.last as usize].key?, run))).collect();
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
            repeats.push(Repeat { size: size + index.items[runs[0].last as usize].size as usize, runs });
        }
    }
    // Hashes differ between machines, so they must not decide the order.
    repeats[start..].sort_unstable_by_key(|repeat| std::cmp::Reverse(repeat.runs[0].first));
}
