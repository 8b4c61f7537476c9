//! A list of free blocks for each size. The smallest are cut from a slab, for which any free block of middle size
//! will do. Large ones go back to the [`Gaps`].

use crate::class;
use crate::gaps::Gaps;
use std::cell::Cell;
use std::ptr::null_mut;

const MIDDLE: usize = class::of(2 << 10);
const LARGE: usize = class::of(64 << 10);
/// The class of a new slab.
const SLAB: usize = class::of(16 << 10);

/// Until it is opened, it has nothing to give and keeps nothing.
pub struct Blocks {
    is_open: Cell<bool>,
    /// The start and the size of what is left of the slab.
    slab: Cell<(*mut u8, usize)>,
    /// By class, the first free block, which holds the address of the next.
    free: [Cell<*mut u8>; LARGE],
    gaps: Gaps,
}

impl Blocks {
    pub const fn new() -> Blocks {
        let free = [const { Cell::new(null_mut()) }; LARGE];
        Blocks { is_open: Cell::new(false), slab: Cell::new((null_mut(), 0)), free, gaps: Gaps::new() }
    }

    /// # Safety
    /// The memory is writable, in whole grains, and is all that these blocks ever have, for them alone.
    pub unsafe fn open(&self, start: *mut u8, bytes: usize) {
        self.is_open.set(true);
        unsafe { self.gaps.give(start, bytes) };
    }

    pub fn close(&self) {
        self.is_open.set(false);
        self.slab.set((null_mut(), 0));
        self.free.iter().for_each(|first| first.set(null_mut()));
        self.gaps.clear();
    }

    pub fn take(&self, class: usize) -> Option<*mut u8> {
        match class {
            _ if !self.is_open.get() => None,
            ..MIDDLE => self.take_small(class).or_else(|| self.split(class)),
            MIDDLE..LARGE => self.split(class),
            _ => self.gaps.take(class::size(class)),
        }
    }

    /// A block under the middle sizes, if that needs no search.
    #[inline]
    pub fn take_small(&self, class: usize) -> Option<*mut u8> {
        self.pop(class).or_else(|| self.cut(class::size(class)))
    }

    /// # Safety
    /// `block` is of the region and of this class, and is not used again.
    #[inline]
    pub unsafe fn give(&self, block: *mut u8, class: usize) {
        match self.free.get(class) {
            _ if !self.is_open.get() => {}
            // SAFETY: the smallest block has the size and the alignment for an address.
            Some(first) => unsafe { block.cast::<*mut u8>().write(first.replace(block)) },
            None => unsafe { self.give_large(block, class) },
        }
    }

    /// Makes a block larger where it is, if what follows it is free.
    pub fn extend(&self, block: *mut u8, [old, new]: [usize; 2]) -> bool {
        let (end, more) = (block.wrapping_add(class::size(old)), class::size(new).saturating_sub(class::size(old)));
        let is_in_slab = || end == self.slab.get().0 && self.cut(more).is_some();
        more > 0 && (is_in_slab() || (new >= LARGE && self.gaps.take_at(end, more)))
    }

    #[cold]
    unsafe fn give_large(&self, block: *mut u8, class: usize) {
        unsafe { self.gaps.give(block, class::size(class)) };
    }

    #[inline]
    fn pop(&self, class: usize) -> Option<*mut u8> {
        let first = Some(self.free[class].get()).filter(|first| !first.is_null())?;
        // SAFETY: `give` has written an address into each block of the list, and nothing else has them.
        self.free[class].set(unsafe { first.cast::<*mut u8>().read() });
        Some(first)
    }

    #[inline]
    fn cut(&self, bytes: usize) -> Option<*mut u8> {
        let (start, left) = self.slab.get();
        self.slab.set((start.wrapping_add(bytes), left.checked_sub(bytes)?));
        Some(start)
    }

    /// Takes the start of a block of middle size. For a small block, the rest is the new slab.
    fn split(&self, class: usize) -> Option<*mut u8> {
        let free = (class.max(MIDDLE)..LARGE).find_map(|larger| Some((self.pop(larger)?, larger)));
        let least = if class < MIDDLE { SLAB } else { class };
        let (block, whole) = free.or_else(|| Some((self.gaps.take(class::size(least))?, least)))?;
        let rest = (block.wrapping_add(class::size(class)), class::size(whole) - class::size(class));
        let (mut spare, mut left) = if class < MIDDLE { self.slab.replace(rest) } else { rest };
        while left > 0 {
            let part = class::within(left);
            // SAFETY: nothing holds these bytes, and sizes are multiples of the grain.
            unsafe { self.give(spare, part) };
            (spare, left) = (spare.wrapping_add(class::size(part)), left - class::size(part));
        }
        Some(block)
    }
}
