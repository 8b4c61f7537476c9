//! An allocator for a process that ends within milliseconds, where general ones spend more on setting up and on page
//! faults than on allocating.
//!
//! One thread [`claim`]s a region, and takes its [`blocks`] from there with no lock and no header. Any other
//! request goes to the system's allocator: from other threads, too large, too aligned, or once the region is full.
//! A block of the region that another thread frees is not used again, so at worst the region is lost.
#![allow(unsafe_code)]

mod blocks;
mod class;
mod gaps;
mod region;

use blocks::Blocks;
use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

const REGION_BYTES: usize = 192 << 20;

/// The address just after the region; 0 while there is none. A thread that has been handed a block sees it.
static REGION_END: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    // With no destructor and a constant start, it never allocates and can be read while the thread ends.
    static BLOCKS: Blocks = const { Blocks::new() };
}

/// Gives the region to this thread. Only the first call does anything.
pub fn claim() {
    static IS_CLAIMED: AtomicBool = AtomicBool::new(false);
    if !IS_CLAIMED.swap(true, Relaxed)
        && let Some(start) = region::reserve(REGION_BYTES)
    {
        REGION_END.store(start.as_ptr().addr() + REGION_BYTES, Relaxed);
        // SAFETY: the region is new, and aligned to a page.
        BLOCKS.with(|blocks| unsafe { blocks.open(start.as_ptr(), REGION_BYTES) });
    }
}

/// Sends all further requests of this thread to the system's allocator, which gives memory back. A command that
/// stays running calls this.
pub fn retire() {
    BLOCKS.with(Blocks::close);
}

#[inline]
fn is_in_region(block: *mut u8) -> bool {
    let end = REGION_END.load(Relaxed);
    block.addr() < end && end - block.addr() <= REGION_BYTES
}

/// Apart, so that the common case saves no registers.
///
/// # Safety
/// As for [`GlobalAlloc::alloc`].
#[inline(never)]
unsafe fn alloc_any(layout: Layout) -> *mut u8 {
    if layout.size() <= class::LARGEST
        && layout.align() <= class::GRAIN
        && let Some(block) = BLOCKS.with(|blocks| blocks.take(class::of(layout.size())))
    {
        return block;
    }
    unsafe { System.alloc(layout) }
}

pub struct Heap;

// SAFETY: a block of the region has one owner at a time, and is given back with the class that its layout had when it
// was taken. Every other block is the system's, and goes back there with the layout that it came with.
unsafe impl GlobalAlloc for Heap {
    // Copies at each of many thousand calls would cost more to load than the calls take.
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let is_common = layout.size() <= class::FINE && layout.align() <= class::GRAIN;
        let ready = is_common.then(|| BLOCKS.with(|blocks| blocks.take_small(class::of(layout.size()))));
        ready.flatten().unwrap_or_else(|| unsafe { alloc_any(layout) })
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // The system's pages are zero without being touched.
        if layout.size() > class::LARGEST {
            return unsafe { System.alloc_zeroed(layout) };
        }
        // SAFETY: a block that is not null has the layout's size.
        unsafe {
            let block = self.alloc(layout);
            if !block.is_null() {
                block.write_bytes(0, layout.size());
            }
            block
        }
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
