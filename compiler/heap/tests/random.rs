//! One test, since a process has one region.
#![allow(unsafe_code)]

use ligoc_heap::Heap;
use std::alloc::{GlobalAlloc, Layout};

/// Filled with a byte of its own, which any overlap would overwrite.
struct Block {
    start: *mut u8,
    layout: Layout,
    mark: u8,
}

unsafe impl Send for Block {}

impl Block {
    fn check(&self, length: usize) {
        assert!(self.start.addr().is_multiple_of(self.layout.align()));
        let marks = [self.mark; 4096];
        let bytes = unsafe { std::slice::from_raw_parts(self.start, length) };
        assert!(bytes.chunks(marks.len()).all(|chunk| chunk == &marks[..chunk.len()]), "a block was overwritten");
    }

    fn filled(self) -> Block {
        unsafe { self.start.write_bytes(self.mark, self.layout.size()) };
        self
    }

    fn new(size: usize, align: usize, mark: u8) -> Block {
        let layout = Layout::from_size_align(size, align).unwrap();
        if mark == 0 {
            return Block { start: unsafe { Heap.alloc_zeroed(layout) }, layout, mark };
        }
        Block { start: unsafe { Heap.alloc(layout) }, layout, mark }.filled()
    }

    fn resized(self, size: usize) -> Block {
        let start = unsafe { Heap.realloc(self.start, self.layout, size) };
        let block = Block { start, layout: Layout::from_size_align(size, self.layout.align()).unwrap(), ..self };
        block.check(size.min(self.layout.size()));
        block.filled()
    }

    fn free(self) {
        self.check(self.layout.size());
        unsafe { Heap.dealloc(self.start, self.layout) };
    }
}

fn churn(mut blocks: Vec<Block>, seed: u64, steps: usize) -> Vec<Block> {
    let mut state = seed;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % limit
    };
    for step in 0..steps {
        let bits = if below(2000) == 0 { 25 } else { below(20) };
        let size = 1 + below(1 << bits);
        match below(5) {
            choice if choice < 2 || blocks.is_empty() => blocks.push(Block::new(size, 1 << below(7), step as u8)),
            2 => {
                let place = if below(2) == 0 { blocks.len() - 1 } else { below(blocks.len()) };
                let block = blocks.swap_remove(place).resized(size);
                blocks.push(block);
            }
            _ => blocks.swap_remove(below(blocks.len())).free(),
        }
    }
    blocks
}

#[test]
fn blocks_keep_their_contents_across_threads_a_full_region_and_retirement() {
    let before_the_claim = churn(Vec::new(), 1, 2_000);
    ligoc_heap::claim();
    let mut blocks = churn(before_the_claim, 2, 200_000);

    let handed_over = blocks.split_off(blocks.len() / 2);
    let other = std::thread::spawn(|| {
        ligoc_heap::claim();
        churn(handed_over, 3, 20_000)
    });
    blocks = churn(blocks, 4, 20_000);
    blocks.extend(other.join().unwrap());

    let more_than_the_region: Vec<Block> = (0..200).map(|mark| Block::new(1 << 20, 8, mark)).collect();
    blocks = churn(blocks, 5, 20_000);
    more_than_the_region.into_iter().for_each(Block::free);
    blocks = churn(blocks, 6, 20_000);

    ligoc_heap::retire();
    churn(blocks, 7, 20_000).into_iter().for_each(Block::free);
}
