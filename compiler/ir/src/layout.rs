//! How the fields of a record, or the constructors of a variant, nest into Michelson's binary `pair` or `or`.

use std::ops::Range;

/// The shape of a binary tree whose leaves are the fields in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Layout {
    /// Every left child is a leaf.
    Comb,
    /// Every left child is the largest complete tree that leaves a leaf for the right.
    Tree,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

impl Layout {
    /// The fields under the left and the right child of the node over `fields`, which are two or more.
    pub fn split(self, fields: Range<usize>) -> (Range<usize>, Range<usize>) {
        let left = match self {
            Layout::Comb => 1,
            Layout::Tree => fields.len().next_power_of_two() / 2,
        };
        (fields.start..fields.start + left, fields.start + left..fields.end)
    }

    /// The way from the root to one of `count` fields.
    pub fn path(self, count: usize, index: usize) -> Vec<Side> {
        let (mut fields, mut path) = (0..count, Vec::new());
        while fields.len() > 1 {
            let (left, right) = self.split(fields);
            let side;
            (side, fields) = if index < left.end { (Side::Left, left) } else { (Side::Right, right) };
            path.push(side);
        }
        path
    }

    /// Builds the tree over `leaves`; `None` if there are none.
    pub fn join<T>(self, mut leaves: Vec<T>, mut node: impl FnMut(T, T) -> T) -> Option<T> {
        if self == Layout::Comb {
            return leaves.into_iter().rev().reduce(|right, left| node(left, right));
        }
        while leaves.len() > 1 {
            let mut level = leaves.into_iter();
            leaves = Vec::with_capacity(level.len().div_ceil(2));
            while let Some(left) = level.next() {
                leaves.push(match level.next() {
                    Some(right) => node(left, right),
                    None => left,
                });
            }
        }
        leaves.pop()
    }

    /// Takes a tree apart into its `count` leaves; `None` if `children` fails.
    pub fn leaves<T>(self, count: usize, root: T, mut children: impl FnMut(T) -> Option<(T, T)>) -> Option<Vec<T>> {
        let (mut pending, mut leaves) = (vec![(0..count, root)], Vec::with_capacity(count));
        while let Some((fields, tree)) = pending.pop() {
            if fields.len() <= 1 {
                leaves.push(tree);
                continue;
            }
            let ((left_fields, right_fields), (left, right)) = (self.split(fields), children(tree)?);
            pending.extend([(right_fields, right), (left_fields, left)]);
        }
        Some(leaves)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(layout: Layout, count: usize) -> String {
        layout
            .join((0..count).map(|leaf| leaf.to_string()).collect(), |left, right| format!("({left} {right})"))
            .unwrap()
    }

    #[test]
    fn trees_keep_complete_subtrees_on_the_left() {
        assert_eq!(drawn(Layout::Comb, 4), "(0 (1 (2 3)))");
        assert_eq!(drawn(Layout::Tree, 3), "((0 1) 2)");
        assert_eq!(drawn(Layout::Tree, 7), "(((0 1) (2 3)) ((4 5) 6))");
    }

    #[test]
    fn paths_agree_with_joining() {
        for layout in [Layout::Comb, Layout::Tree] {
            for count in 1..20 {
                let under =
                    |side, paths: Vec<Vec<Side>>| paths.into_iter().map(move |path| [vec![side], path].concat());
                let paths = layout
                    .join(vec![vec![vec![]]; count], |left, right| {
                        under(Side::Left, left).chain(under(Side::Right, right)).collect()
                    })
                    .unwrap();
                assert_eq!(paths, (0..count).map(|index| layout.path(count, index)).collect::<Vec<_>>());
            }
        }
    }
}
