//! The decisions that make a program, kept as a tree so that a failing program can be shrunk.
//!
//! Any tree replays to a well-typed program, and a missing or zero decision is the simplest one. So the shrinker knows
//! nothing of LIGO: this is the internal reduction of MacIver and Donaldson, "Test-Case Reduction via Test-Case
//! Generation" (2020), on a tree in place of a sequence.

use fastrand::Rng;
use std::vec::IntoIter;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    pub numbers: Vec<usize>,
    pub children: Vec<Tree>,
}

pub struct Choices {
    /// `None` when replaying.
    random: Option<Rng>,
    current: Frame,
    outer: Vec<Frame>,
}

#[derive(Default)]
struct Frame {
    numbers: IntoIter<usize>,
    children: IntoIter<Tree>,
    made: Tree,
}

impl From<Tree> for Frame {
    fn from(tree: Tree) -> Frame {
        Frame { numbers: tree.numbers.into_iter(), children: tree.children.into_iter(), made: Tree::default() }
    }
}

impl Choices {
    pub fn random(seed: u64) -> Choices {
        Choices { random: Some(Rng::with_seed(seed)), current: Frame::default(), outer: vec![] }
    }

    pub fn replay(tree: Tree) -> Choices {
        Choices { random: None, current: tree.into(), outer: vec![] }
    }

    pub fn into_tree(self) -> Tree {
        self.current.made
    }

    pub fn below(&mut self, bound: usize) -> usize {
        let number = match &mut self.random {
            Some(random) => random.usize(..bound),
            None => self.current.numbers.next().unwrap_or(0) % bound,
        };
        self.current.made.numbers.push(number);
        number
    }

    /// An index, drawn in proportion to the weights. One of them must be positive.
    pub fn weighted(&mut self, weights: &[usize]) -> usize {
        let index = match &mut self.random {
            Some(random) => {
                let mut left = random.usize(..weights.iter().sum::<usize>());
                weights.iter().position(|&weight| left.checked_sub(weight).map(|rest| left = rest).is_none())
            }
            None => self.current.numbers.next().filter(|&index| weights.get(index).is_some_and(|&weight| weight > 0)),
        };
        let index = index.or_else(|| weights.iter().position(|&weight| weight > 0)).unwrap_or(0);
        self.current.made.numbers.push(index);
        index
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.weighted(&[odds - 1, 1]) == 1
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for first in 0..items.len() {
            items.swap(first, first + self.below(items.len() - first));
        }
    }

    /// How many children the current node has, so that removing one from the tree shortens a list.
    pub fn count(&mut self, least: usize, most: usize) -> usize {
        match &mut self.random {
            Some(random) => random.usize(least..=most),
            None => self.current.children.len().clamp(least, most),
        }
    }

    pub fn enter(&mut self) {
        let child = self.current.children.next().unwrap_or_default();
        self.outer.push(std::mem::replace(&mut self.current, child.into()));
    }

    pub fn leave(&mut self) {
        let child = std::mem::replace(&mut self.current, self.outer.pop().unwrap_or_default());
        self.current.made.children.push(child.made);
    }
}
