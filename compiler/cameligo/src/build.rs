//! What the grammar's actions build the surface tree with.

use crate::lexer::Kind;
use crate::tree::{Expr, ExprKind, Node};
use bumpalo::Bump;
use syntax::{At, Range, Tokens};

pub struct Builder<'a, 't> {
    pub arena: &'a Bump,
    pub tokens: &'t Tokens<'t, Kind>,
}

impl<'a> Builder<'a, '_> {
    pub fn node<K>(&self, start: At, kind: K, end: At) -> &'a Node<K> {
        self.arena.alloc(Node { kind, range: Range { start, end } })
    }

    pub fn alloc<T>(&self, value: T) -> &'a T {
        self.arena.alloc(value)
    }

    pub fn one<T>(&self, value: T) -> &'a [T] {
        std::slice::from_ref(self.alloc(value))
    }

    pub fn slice<T: Copy>(&self, items: Vec<T>) -> &'a [T] {
        self.arena.alloc_slice_copy(&items)
    }

    /// Groups operands by the precedence of the operators between them, as in Dijkstra's shunting yard.
    pub fn chain(&self, mut operands: Vec<Expr<'a>>) -> Expr<'a> {
        let after = |operand: Expr<'a>| precedence(self.tokens[operand.range.end].text);
        let last = operands.len() - 1;
        // The left operands that still wait for their right ones are kept at the front.
        let mut waiting = 0;
        for index in 0..=last {
            let mut right = operands[index];
            let next = if index == last { 0 } else { after(right).0 };
            while waiting > 0 {
                let left = operands[waiting - 1];
                let (level, groups_right) = after(left);
                if level < next || (level == next && groups_right) {
                    break;
                }
                right = self.node(left.range.start, ExprKind::Binary(left, right), right.range.end);
                waiting -= 1;
            }
            operands[waiting] = right;
            waiting += 1;
        }
        operands[0]
    }
}

/// An operator's level, and whether it groups to the right.
pub fn precedence(operator: &str) -> (u8, bool) {
    match operator {
        "||" | "or" | "|>" => (1, false),
        "&&" => (2, false),
        "^" => (4, true),
        "::" => (5, true),
        "+" | "-" => (6, false),
        "*" | "/" | "mod" | "land" | "lor" | "lxor" => (7, false),
        "lsl" | "lsr" => (8, true),
        _ => (3, false),
    }
}
