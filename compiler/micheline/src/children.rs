use source::recurse;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, DerefMut};

/// The children of a tree node: a `Vec` that clones, compares and drops at any depth without overflowing the stack.
pub struct Children<T>(Vec<T>);

impl<T> Children<T> {
    pub const fn new() -> Children<T> {
        Children(Vec::new())
    }

    pub fn into_vec(mut self) -> Vec<T> {
        std::mem::take(&mut self.0)
    }
}

impl<T> Default for Children<T> {
    fn default() -> Children<T> {
        Children::new()
    }
}

impl<T> Drop for Children<T> {
    fn drop(&mut self) {
        if !self.0.is_empty() {
            recurse(|| self.0.clear());
        }
    }
}

impl<T: Clone> Clone for Children<T> {
    fn clone(&self) -> Children<T> {
        if self.0.is_empty() { Children::new() } else { recurse(|| Children(self.0.clone())) }
    }
}

impl<T: PartialEq> PartialEq for Children<T> {
    fn eq(&self, other: &Children<T>) -> bool {
        self.0.len() == other.0.len() && (self.0.is_empty() || recurse(|| self.0 == other.0))
    }
}

impl<T: Eq> Eq for Children<T> {}

impl<T: Hash> Hash for Children<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        recurse(|| self.0.hash(state));
    }
}

impl<T: fmt::Debug> fmt::Debug for Children<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        recurse(|| self.0.fmt(out))
    }
}

impl<T> Deref for Children<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Children<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T> From<Vec<T>> for Children<T> {
    fn from(items: Vec<T>) -> Children<T> {
        Children(items)
    }
}

impl<T, const N: usize> From<[T; N]> for Children<T> {
    fn from(items: [T; N]) -> Children<T> {
        Children(items.into())
    }
}

impl<T> FromIterator<T> for Children<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Children<T> {
        Children(items.into_iter().collect())
    }
}

impl<T> IntoIterator for Children<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.into_vec().into_iter()
    }
}

impl<'a, T> IntoIterator for &'a Children<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}
