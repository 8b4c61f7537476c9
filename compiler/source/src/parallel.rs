//! Work on all cores.

use std::sync::atomic::{AtomicUsize, Ordering};

const WORKER_STACK_BYTES: usize = 16 << 20;

/// [`in_parallel`] if the caller finds the work large enough to pay for threads, and else one item after another.
pub fn in_parallel_if<T: Sync, R: Send>(pays: bool, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    if pays && items.len() > 1 { in_parallel(items, work) } else { items.iter().map(work).collect() }
}

/// The results are in the order of the items, whatever the number of threads.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < items.len());
        std::iter::from_fn(take).map(|index| (index, work(&items[index]))).collect::<Vec<_>>()
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(items.len());
    let mut results = std::thread::scope(|scope| {
        // If a thread cannot be had, the others do its share.
        let spawn = |_| std::thread::Builder::new().stack_size(WORKER_STACK_BYTES).spawn_scoped(scope, worker).ok();
        let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
        let mut results = worker();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
