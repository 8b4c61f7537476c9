//! The tree of blocks, for finding the innermost one around several uses in logarithmic time.

use crate::graph::{BlockId, Op};

/// Uses the skew-binary jump pointers of Myers, "An applicative random-access stack" (1983).
pub(crate) struct Nesting {
    places: Vec<Place>,
}

#[derive(Clone, Copy)]
struct Place {
    parent: BlockId,
    jump: BlockId,
    depth: u32,
    /// The innermost body of a loop or a function around this block, itself included; else the root.
    fence: BlockId,
    is_function: bool,
}

impl Nesting {
    pub fn new(root: BlockId, count: usize) -> Nesting {
        Nesting { places: vec![Place { parent: root, jump: root, depth: 0, fence: root, is_function: true }; count] }
    }

    /// Records that `block` belongs to a statement with `op` in `parent`.
    pub fn add(&mut self, block: BlockId, op: Op, parent: BlockId) {
        let above = self.places[parent.index()];
        let jump = self.places[above.jump.index()];
        let is_even = above.depth - jump.depth == jump.depth - self.depth(jump.jump);
        self.places[block.index()] = Place {
            parent,
            jump: if is_even { jump.jump } else { parent },
            depth: above.depth + 1,
            fence: if matches!(op, Op::Branch(..)) { above.fence } else { block },
            is_function: matches!(op, Op::Lambda(_)),
        };
    }

    pub fn depth(&self, block: BlockId) -> u32 {
        self.places[block.index()].depth
    }

    /// The innermost block that encloses both.
    pub fn common(&self, mut a: BlockId, mut b: BlockId) -> BlockId {
        while a != b {
            if self.depth(a) < self.depth(b) {
                (a, b) = (b, a);
            }
            let (deep, other) = (self.places[a.index()], self.places[b.index()]);
            if deep.depth > other.depth {
                a = if self.depth(deep.jump) >= other.depth { deep.jump } else { deep.parent };
            } else {
                (a, b) = if deep.jump == other.jump { (deep.parent, other.parent) } else { (deep.jump, other.jump) };
            }
        }
        a
    }

    /// Where a statement from the enclosing block at `depth` may go if `block` wants it: `block` itself, or else the
    /// block just outside the outermost loop on the way there. A function is in the way too, unless `into_functions`.
    pub fn outside_loops(&self, mut block: BlockId, depth: u32, into_functions: bool) -> BlockId {
        let mut fence = self.places[block.index()].fence;
        while self.depth(fence) > depth {
            let Place { parent, is_function, .. } = self.places[fence.index()];
            if !(is_function && into_functions) {
                block = parent;
            }
            fence = self.places[parent.index()].fence;
        }
        block
    }
}
