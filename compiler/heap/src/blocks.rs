//! A list of free blocks for each size. Neighbours are never joined, but a large free block is cut up for smaller
//! ones, so what a growing vector leaves behind is used again.

use crate::class;
use std::cell::Cell;
use std::ptr::null_mut;

/// From this class on, a free block is worth cutting up.
const LARGE: usize = class::of(2 << 10);
/// Small blocks are cut from one of this class, if no other is free.
const SLAB: usize = class::of(16 << 10);

/// Bytes that no block holds.
struct Stretch {
    start: Cell<*mut u8>,
    bytes: Cell<usize>,
}

/// Until it is opened, it has nothing to give and keeps nothing.
pub struct Blocks {
    /// What has never been touched.
    fresh: Stretch,
    /// What small blocks are cut from.
    slab: Stretch,
    /// By class, the first free block, which holds the address of the next.
    free: [Cell<*mut u8>; class::COUNT],
}

impl Stretch {
    const fn empty() -> Stretch {
        Stretch { start: Cell::new(null_mut()), bytes: Cell::new(0) }
    }

    fn replace(&self, start: *mut u8, bytes: usize) -> (*mut u8, usize) {
        (self.start.replace(start), self.bytes.replace(bytes))
    }

    #[inline]
    fn cut(&self, bytes: usize) -> Option<*mut u8> {
        self.bytes.set(self.bytes.get().checked_sub(bytes)?);
        Some(self.start.replace(self.start.get().wrapping_add(bytes)))
    }
}

impl Blocks {
    pub const fn new() -> Blocks {
        Blocks {
            fresh: Stretch::empty(),
            slab: Stretch::empty(),
            free: [const { Cell::new(null_mut()) }; class::COUNT],
        }
    }

    /// # Safety
    /// The memory is writable, aligned to [`class::GRAIN`], and is for these blocks alone from now on.
    pub unsafe fn open(&self, start: *mut u8, bytes: usize) {
        self.fresh.replace(start, bytes);
    }

    pub fn close(&self) {
        self.fresh.replace(null_mut(), 0);
        self.slab.replace(null_mut(), 0);
        self.free.iter().for_each(|first| first.set(null_mut()));
    }

    fn is_open(&self) -> bool {
        !self.fresh.start.get().is_null()
    }

    pub fn take(&self, class: usize) -> Option<*mut u8> {
        self.take_ready(class).or_else(|| self.is_open().then(|| self.take_new(class))?)
    }

    /// A block that needs no search.
    #[inline]
    pub fn take_ready(&self, class: usize) -> Option<*mut u8> {
        self.pop(class).or_else(|| if class < LARGE { self.slab.cut(class::size(class)) } else { None })
    }

    /// # Safety
    /// `block` came from these or from other open blocks, with this class, and is not used again.
    #[inline]
    pub unsafe fn give(&self, block: *mut u8, class: usize) {
        if self.is_open() {
            // SAFETY: the smallest block has the size and the alignment for an address.
            unsafe { block.cast::<*mut u8>().write(self.free[class].replace(block)) };
        }
    }

    /// Makes a block larger where it is, if what follows it has not been cut.
    pub fn extend(&self, block: *mut u8, classes: [usize; 2]) -> bool {
        let [old, new] = classes.map(class::size);
        let follows = |stretch: &&Stretch| block.wrapping_add(old) == stretch.start.get();
        new > old && [&self.slab, &self.fresh].into_iter().filter(follows).any(|rest| rest.cut(new - old).is_some())
    }

    #[inline]
    fn pop(&self, class: usize) -> Option<*mut u8> {
        let first = Some(self.free[class].get()).filter(|first| !first.is_null())?;
        // SAFETY: `give` has written an address into each block of the list, and nothing else has them.
        self.free[class].set(unsafe { first.cast::<*mut u8>().read() });
        Some(first)
    }

    #[cold]
    fn take_new(&self, class: usize) -> Option<*mut u8> {
        let (bytes, is_large) = (class::size(class), class >= LARGE);
        let free = (class.max(LARGE)..class::COUNT).find_map(|larger| Some((self.pop(larger)?, larger)));
        let least = if is_large { class } else { SLAB };
        let (block, whole) = free.or_else(|| Some((self.fresh.cut(class::size(least))?, least)))?;
        let (rest, left) = (block.wrapping_add(bytes), class::size(whole) - bytes);
        let (mut spare, mut left) = if is_large { (rest, left) } else { self.slab.replace(rest, left) };
        while left > 0 {
            let part = class::within(left);
            // SAFETY: nothing holds these bytes, and sizes are multiples of the grain.
            unsafe { self.give(spare, part) };
            (spare, left) = (spare.wrapping_add(class::size(part)), left - class::size(part));
        }
        Some(block)
    }
}
