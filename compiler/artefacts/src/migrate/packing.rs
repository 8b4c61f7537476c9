//! Bin packing with precedence: first fit, and then an exhaustive search for fewer bins.

/// The placements that the search may try.
const BUDGET: usize = 2_000_000;

/// The bin of each item, numbered from 0. Each item fits in `room`. If `must_precede(a, b)` for an `a` before `b`, then
/// `a` is in no later bin than `b`.
pub(super) fn pack(sizes: &[usize], room: usize, must_precede: &dyn Fn(usize, usize) -> bool) -> Vec<usize> {
    let before =
        (0..sizes.len()).map(|item| (0..item).filter(|&earlier| must_precede(earlier, item)).collect()).collect();
    let mut search = Search { sizes, before, free: vec![], places: vec![], budget: BUDGET };
    let mut best = vec![];
    // With a bin for each item, the first fit is found with no going back.
    let mut bins = sizes.len();
    while bins * room >= sizes.iter().sum() && !sizes.is_empty() {
        (search.free, search.places) = (vec![room; bins], vec![]);
        if !search.place() {
            break;
        }
        best = std::mem::take(&mut search.places);
        bins = best.iter().copied().max().unwrap_or(0);
    }
    // A search that was cut short may have left a bin empty.
    let mut used = best.clone();
    used.sort_unstable();
    used.dedup();
    best.iter().map(|bin| used.partition_point(|other| other < bin)).collect()
}

struct Search<'a> {
    sizes: &'a [usize],
    /// The items that each must not come before.
    before: Vec<Vec<usize>>,
    free: Vec<usize>,
    places: Vec<usize>,
    budget: usize,
}

impl Search<'_> {
    /// Whether the remaining items can be placed.
    fn place(&mut self) -> bool {
        let item = self.places.len();
        let Some(&size) = self.sizes.get(item) else { return true };
        let earliest = self.before[item].iter().map(|&other| self.places[other]).max().unwrap_or(0);
        for bin in earliest..self.free.len() {
            if self.free[bin] >= size && self.budget > 0 {
                (self.free[bin], self.budget) = (self.free[bin] - size, self.budget - 1);
                self.places.push(bin);
                if source::recurse(|| self.place()) {
                    return true;
                }
                self.places.pop();
                self.free[bin] += size;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::pack;

    #[test]
    fn it_beats_first_fit() {
        assert_eq!(pack(&[4, 4, 6, 6], 10, &|_, _| false), [0, 1, 0, 1]);
        assert!(pack(&[], 10, &|_, _| false).is_empty());
    }

    #[test]
    fn a_step_never_runs_before_one_that_it_must_follow() {
        assert_eq!(pack(&[6, 6, 4, 4], 10, &|_, _| true), [0, 1, 1, 2]);
        assert_eq!(pack(&[6, 6, 4, 4], 10, &|a, b| (a, b) == (1, 2)), [0, 1, 1, 0]);
    }
}
