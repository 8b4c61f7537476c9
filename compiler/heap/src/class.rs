//! The sizes that blocks come in: steps of 16 bytes up to 256, then four steps to each doubling.

/// Every block is aligned to this, and its size is a multiple of it.
pub const GRAIN: usize = 16;
pub const LARGEST: usize = 16 << 20;
/// Up to this size, classes are one grain apart.
pub const FINE: usize = 256;

/// The smallest class that holds `size` bytes, from 1 to [`LARGEST`].
#[inline]
pub const fn of(size: usize) -> usize {
    let last = size - 1;
    if last < FINE {
        return last / GRAIN;
    }
    let doublings = (last.ilog2() - FINE.ilog2()) as usize;
    FINE / GRAIN + 4 * doublings + (last >> (last.ilog2() - 2)) - 4
}

/// The largest class that fits in `bytes`, from [`GRAIN`] to [`LARGEST`].
pub const fn within(bytes: usize) -> usize {
    if size(of(bytes)) == bytes { of(bytes) } else { of(bytes) - 1 }
}

#[inline]
pub const fn size(class: usize) -> usize {
    match class.checked_sub(FINE / GRAIN) {
        None => (class + 1) * GRAIN,
        Some(steps) => ((5 + steps % 4) * (FINE / 4)) << (steps / 4),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_size_gets_the_smallest_class_that_holds_it() {
        for bytes in 1..=LARGEST {
            let class = of(bytes);
            assert!(size(class) >= bytes && size(class).is_multiple_of(GRAIN), "{bytes}");
            assert!(class == 0 || size(class - 1) < bytes, "{bytes}");
        }
    }
}
