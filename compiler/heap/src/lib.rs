//! An allocator for a process that ends within milliseconds, where general ones spend more on setting up and on page
//! faults than on allocating.
//!
//! One thread [`claim`]s a region, cuts blocks off its front, and keeps a list of free ones for each size. Any other
//! request goes to the system's allocator: from other threads, too large, too aligned, or once the region is full.
//! A block of the region that another thread frees is not used again, so at worst the region is lost.
#![allow(unsafe_code)]

mod class;
mod region;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::{self, null_mut};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

const REGION_BYTES: usize = 192 << 20;

/// The address just after the region; 0 while there is none. A thread that has been handed a block sees it.
static REGION_END: AtomicUsize = AtomicUsize::new(0);

/// Empty in every thread but the one that has the region.
struct Blocks {
    /// What has never been given out starts here, and is `room` bytes long.
    fresh: Cell<*mut u8>,
    room: Cell<usize>,
    /// By class, the first free block, which holds the address of the next.
    free: [Cell<*mut u8>; class::COUNT],
}

thread_local! {
    // With no destructor and a constant start, it never allocates and can be read while the thread ends.
    static BLOCKS: Blocks = const {
        Blocks { fresh: Cell::new(null_mut()), room: Cell::new(0), free: [const { Cell::new(null_mut()) }; class::COUNT] }
    };
}

/// Gives the region to this thread. Only the first call does anything.
pub fn claim() {
    static IS_CLAIMED: AtomicBool = AtomicBool::new(false);
    if !IS_CLAIMED.swap(true, Relaxed)
        && let Some(start) = region::reserve(REGION_BYTES)
    {
        REGION_END.store(start.as_ptr().addr() + REGION_BYTES, Relaxed);
        BLOCKS.with(|blocks| {
            blocks.fresh.set(start.as_ptr());
            blocks.room.set(REGION_BYTES);
        });
    }
}

/// Sends all further requests of this thread to the system's allocator, which gives memory back. A command that
/// stays running calls this.
pub fn retire() {
    BLOCKS.with(|blocks| {
        blocks.fresh.set(null_mut());
        blocks.room.set(0);
        blocks.free.iter().for_each(|first| first.set(null_mut()));
    });
}

#[inline]
fn is_in_region(block: *mut u8) -> bool {
    let end = REGION_END.load(Relaxed);
    block.addr() < end && end - block.addr() <= REGION_BYTES
}

impl Blocks {
    /// Null if there is no room.
    #[inline]
    fn take(&self, class: usize) -> *mut u8 {
        let first = self.free[class].get();
        if first.is_null() {
            return self.cut(class::size(class));
        }
        // SAFETY: `give` has written an address into each block of the list, and nothing else has them.
        self.free[class].set(unsafe { first.cast::<*mut u8>().read() });
        first
    }

    #[inline]
    fn cut(&self, bytes: usize) -> *mut u8 {
        let Some(room) = self.room.get().checked_sub(bytes) else { return null_mut() };
        self.room.set(room);
        self.fresh.replace(self.fresh.get().wrapping_add(bytes))
    }

    /// # Safety
    /// `block` is of the region and of this class, and is not used again.
    #[inline]
    unsafe fn give(&self, block: *mut u8, class: usize) {
        if !self.fresh.get().is_null() {
            // SAFETY: the smallest block has the size and the alignment for an address.
            unsafe { block.cast::<*mut u8>().write(self.free[class].replace(block)) };
        }
    }

    /// Makes a block larger where it is, if it was the last to be cut.
    fn extend(&self, block: *mut u8, [old, new]: [usize; 2]) -> bool {
        let [old, new] = [old, new].map(class::size);
        new > old && block.wrapping_add(old) == self.fresh.get() && !self.cut(new - old).is_null()
    }
}

pub struct Heap;

// SAFETY: a block of the region is cut once, then passes between one owner and the list of the class that its layout
// gives. Every other block is the system's, and goes back there with the layout that it came with.
unsafe impl GlobalAlloc for Heap {
    // Copies at each of many thousand calls would cost more to load than the calls take.
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() <= class::LARGEST && layout.align() <= class::GRAIN {
            let block = BLOCKS.with(|blocks| blocks.take(class::of(layout.size())));
            if !block.is_null() {
                return block;
            }
        }
        unsafe { System.alloc(layout) }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if is_in_region(block) {
            BLOCKS.with(|blocks| unsafe { blocks.give(block, class::of(layout.size())) });
        } else {
            unsafe { System.dealloc(block, layout) };
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !is_in_region(block) {
            return unsafe { System.realloc(block, layout, size) };
        }
        if size <= class::LARGEST {
            let classes = [layout.size(), size].map(class::of);
            if classes[0] == classes[1] || BLOCKS.with(|blocks| blocks.extend(block, classes)) {
                return block;
            }
        }
        // SAFETY: the caller vouches for the new layout, and the two blocks are live, so they do not overlap.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                ptr::copy_nonoverlapping(block, moved, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}
