//! Recursion as deep as the input.

use std::cell::Cell;

/// A step may use this much stack before the next.
const STEP_BYTES: usize = 256 << 10;
const PIECE_BYTES: usize = 4 << 20;
/// Any thread has this much stack under its first step, and room for a step besides. Most compiles stay within it, and
/// so never ask the system where the stack ends, which on Linux means parsing a file.
const SHALLOW_BYTES: usize = 128 << 10;

thread_local! {
    /// The address that is [`SHALLOW_BYTES`] under the thread's first step; 0 before that.
    static SHALLOW_START: Cell<usize> = const { Cell::new(0) };
}

/// Runs one step of a recursion over user input, on a fresh piece of stack if this one is nearly used up.
#[inline]
pub fn recurse<R>(step: impl FnOnce() -> R) -> R {
    let marker = 0u8;
    let here = std::ptr::from_ref(&marker).addr();
    if here.wrapping_sub(SHALLOW_START.get()) < 2 * SHALLOW_BYTES || has_room(here) {
        step()
    } else {
        on_new_piece(step)
    }
}

/// Runs `work`, which recurses by itself, with this much stack.
pub fn with_stack<R>(bytes: usize, work: impl FnOnce() -> R) -> R {
    // The first step must be on the thread's own stack, since the address of a piece may be used again.
    recurse(|| stacker::grow(bytes, work))
}

#[inline(never)]
fn has_room(here: usize) -> bool {
    if SHALLOW_START.get() == 0 {
        SHALLOW_START.set(here.wrapping_sub(SHALLOW_BYTES));
        return true;
    }
    stacker::remaining_stack().is_some_and(|left| left >= STEP_BYTES)
}

#[cold]
#[inline(never)]
fn on_new_piece<R>(step: impl FnOnce() -> R) -> R {
    stacker::grow(PIECE_BYTES, step)
}

#[cfg(test)]
mod tests {
    use super::recurse;

    #[test]
    fn a_recursion_goes_far_past_the_stack_of_its_thread() {
        fn depth(left: u32) -> u32 {
            let frame = std::hint::black_box([1u8; 512]);
            if left == 0 { 0 } else { recurse(|| depth(left - 1)) + u32::from(frame[511]) }
        }
        let thread = std::thread::Builder::new().stack_size(512 << 10).spawn(|| depth(50_000));
        assert_eq!(thread.unwrap().join().unwrap(), 50_000);
    }
}
