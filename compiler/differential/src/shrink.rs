//! Makes a failing program smaller, by editing the decisions that made it.

use crate::choices::Tree;

/// `attempt` replays a tree, and if the fault is still there gives the decisions that it used and the program's size.
pub fn shrink(mut best: Tree, mut size: usize, mut attempt: impl FnMut(Tree) -> Option<(Tree, usize)>) -> Tree {
    const MAX_ATTEMPTS: usize = 6_000;
    let mut attempts = 0;
    loop {
        let before = size;
        let mut paths = vec![vec![]];
        while let Some(path) = paths.pop() {
            while let Some(node) = node_at(&mut best, &path).cloned() {
                let smaller = simpler(&node).into_iter().find_map(|replacement| {
                    attempts += 1;
                    let mut candidate = (attempts <= MAX_ATTEMPTS).then(|| best.clone())?;
                    *node_at(&mut candidate, &path)? = replacement;
                    attempt(candidate).filter(|found| found.1 < size)
                });
                match smaller {
                    Some(found) => (best, size) = found,
                    None => {
                        paths.extend((0..node.children.len()).map(|index| [&path[..], &[index]].concat()));
                        break;
                    }
                }
            }
        }
        if size == before {
            return best;
        }
    }
}

fn node_at<'t>(tree: &'t mut Tree, path: &[usize]) -> Option<&'t mut Tree> {
    path.iter().try_fold(tree, |tree, &index| tree.children.get_mut(index))
}

/// The boldest first: nothing at all, a part in place of the whole, a part less, one decision undone.
fn simpler(node: &Tree) -> Vec<Tree> {
    let edited = |edit: &dyn Fn(&mut Tree)| {
        let mut copy = node.clone();
        edit(&mut copy);
        copy
    };
    if node.children.is_empty() && node.numbers.iter().all(|&number| number == 0) {
        return vec![];
    }
    let parts = node.children.iter().filter(|part| !part.children.is_empty()).cloned();
    let removals = (0..node.children.len()).filter(|_| node.numbers.is_empty());
    let decisions = (0..node.numbers.len()).filter(|&index| node.numbers[index] > 0);
    [Tree::default()]
        .into_iter()
        .chain(parts)
        .chain(removals.map(|index| edited(&|copy| drop(copy.children.remove(index)))))
        .chain(decisions.map(|index| edited(&|copy| copy.numbers[index] = 0)))
        .collect()
}
