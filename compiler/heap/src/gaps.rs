//! The large free stretches, in the order of their addresses. Neighbours are joined, so the room that growing vectors
//! leave behind can hold a larger one. They are few, and a search is short beside filling what it finds.

use std::cell::Cell;
use std::ptr::null_mut;

/// Stands at the start of each gap. Sizes are multiples of the grain, which has room for it.
struct Gap {
    bytes: usize,
    next: Cell<*mut Gap>,
}

const _: () = assert!(size_of::<Gap>() <= crate::class::GRAIN);

pub struct Gaps {
    first: Cell<*mut Gap>,
}

impl Gaps {
    pub const fn new() -> Gaps {
        Gaps { first: Cell::new(null_mut()) }
    }

    pub fn clear(&self) {
        self.first.set(null_mut());
    }

    /// The start of the lowest gap that has this many bytes.
    pub fn take(&self, bytes: usize) -> Option<*mut u8> {
        self.cut(self.link_to(|_, room| room >= bytes), bytes)
    }

    /// Takes these very bytes, if a gap starts with them.
    pub fn take_at(&self, start: *mut u8, bytes: usize) -> bool {
        let link = self.link_to(|gap, _| gap >= start);
        link.get().cast() == start && self.cut(link, bytes).is_some()
    }

    /// # Safety
    /// The bytes are writable and of the one region, a multiple of the grain and aligned to it, and held by nothing.
    pub unsafe fn give(&self, mut start: *mut u8, mut bytes: usize) {
        let link = self.link_to(|gap, room| gap.wrapping_add(room) >= start);
        // SAFETY: each link is null or leads to a gap.
        while let Some(gap) = unsafe { link.get().as_ref() }
            && link.get().cast() <= start.wrapping_add(bytes)
        {
            (start, bytes) = (start.min(link.get().cast()), bytes + gap.bytes);
            link.set(gap.next.get());
        }
        // SAFETY: the caller's bytes and the gaps beside them are one stretch, and `link` lies before it.
        unsafe { insert(link, start, bytes) };
    }

    /// The link that leads to the first gap whose start and size are wanted, or else the last link.
    fn link_to(&self, is_wanted: impl Fn(*mut u8, usize) -> bool) -> &Cell<*mut Gap> {
        let mut link = &self.first;
        // SAFETY: each link is null or leads to a gap.
        while let Some(gap) = unsafe { link.get().as_ref() }
            && !is_wanted(link.get().cast(), gap.bytes)
        {
            link = &gap.next;
        }
        link
    }

    fn cut(&self, link: &Cell<*mut Gap>, bytes: usize) -> Option<*mut u8> {
        let start: *mut u8 = link.get().cast();
        // SAFETY: each link is null or leads to a gap, and what is left of that is free.
        unsafe {
            let gap = link.get().as_ref()?;
            let left = gap.bytes.checked_sub(bytes)?;
            link.set(gap.next.get());
            if left > 0 {
                insert(link, start.add(bytes), left);
            }
        }
        Some(start)
    }
}

/// # Safety
/// As for [`Gaps::give`], and the bytes lie between `link` and the gap that it leads to.
unsafe fn insert(link: &Cell<*mut Gap>, start: *mut u8, bytes: usize) {
    unsafe { start.cast::<Gap>().write(Gap { bytes, next: link.clone() }) };
    link.set(start.cast());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_are_joined_in_any_order() {
        let mut memory = [0u128; 64];
        let (gaps, start) = (Gaps::new(), memory.as_mut_ptr().cast::<u8>());
        for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
            for part in order {
                assert_eq!(gaps.take(768), None);
                unsafe { gaps.give(start.add(256 * part), 256) };
            }
            assert!(!gaps.take_at(start.wrapping_add(16), 16) && !gaps.take_at(start, 784));
            assert_eq!(gaps.take(768), Some(start));
            assert_eq!(gaps.take(16), None);
        }
    }
}
