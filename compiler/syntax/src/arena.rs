//! Where surface trees live. They are freed at once, so a tree of any depth costs nothing to drop.

use crate::{At, Range};
use bumpalo::Bump;

#[derive(Clone, Copy, Debug)]
pub struct Node<K> {
    pub kind: K,
    pub range: Range,
}

pub struct Arena(Bump);

impl Arena {
    pub fn for_tokens(count: usize) -> Arena {
        Arena(Bump::with_capacity(count * 40))
    }

    pub fn node<K>(&self, start: At, kind: K, end: At) -> &Node<K> {
        self.0.alloc(Node { kind, range: Range { start, end } })
    }

    pub fn alloc<T>(&self, value: T) -> &T {
        self.0.alloc(value)
    }

    pub fn one<T>(&self, value: T) -> &[T] {
        std::slice::from_ref(self.alloc(value))
    }

    pub fn slice<T: Copy>(&self, items: Vec<T>) -> &[T] {
        self.0.alloc_slice_copy(&items)
    }

    /// Groups operands by the operators between them, as in Dijkstra's shunting yard. `precedence` gives the level,
    /// from 1, of the operator that starts at a token, and whether it groups to the right.
    pub fn chain<'a, K>(
        &'a self,
        mut operands: Vec<&'a Node<K>>,
        precedence: impl Fn(At) -> (u8, bool),
        binary: impl Fn(&'a Node<K>, &'a Node<K>) -> K,
    ) -> &'a Node<K> {
        let last = operands.len() - 1;
        // The left operands that still wait for their right ones are kept at the front.
        let mut waiting = 0;
        for index in 0..=last {
            let mut right = operands[index];
            let next = if index == last { 0 } else { precedence(right.range.end).0 };
            while waiting > 0 {
                let left = operands[waiting - 1];
                let (level, groups_right) = precedence(left.range.end);
                if level < next || (level == next && groups_right) {
                    break;
                }
                right = self.node(left.range.start, binary(left, right), right.range.end);
                waiting -= 1;
            }
            operands[waiting] = right;
            waiting += 1;
        }
        operands[0]
    }
}
