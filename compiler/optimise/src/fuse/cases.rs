//! Case of case: a branch on the result of the branch before it moves into that one's arms, where `simplify` then
//! finds a known constructor and folds it away.
//!
//! ```text
//! match (if c then Some a else None) with            if c then (match Some a with Some x -> f x | None -> d)
//! | Some x -> f x | None -> d            becomes     else (match None with Some x -> f x | None -> d)
//! ```
//!
//! An arm of the second branch that several places lead to is copied, so the rewrite is made only if it saves bytes.

use super::Fuser;
use crate::cost::{self, BRANCH, Meter};
use crate::graph::{BlockId, Op, Stmt, Vals};
use crate::value::Val;
use crate::view::Branch;
use source::recurse;

/// How many places that choose the value are looked at; those past it count as unknown.
const MAX_LEAVES: usize = 64;

/// A count of the *leaves* of the first branch: the arms, at any depth, that give the value which the second tests.
#[derive(Default, Clone, Copy)]
struct Leaves {
    /// How many give a constructor that leads to each arm of the second branch.
    known: [usize; 2],
    unknown: usize,
    /// The bytes of their constructors.
    saved: usize,
}

impl Fuser<'_> {
    /// Gives the statement back if it stays.
    pub(super) fn case_of_case(&mut self, second: Stmt, is_last: bool, out: &mut [Stmt]) -> Option<Stmt> {
        let (Some(first), Some(Branch { tested, arms, .. })) = (out.last_mut(), second.as_branch()) else {
            return Some(second);
        };
        if !matches!(first.op, Op::Branch(..)) || !first.results.contains(&tested) || self.uses(tested) != 1 {
            return Some(second);
        }
        let mut leaves = Leaves::default();
        self.leaves(first, tested, &mut leaves);
        let saved = leaves.saved + BRANCH;
        let mut added = BRANCH * leaves.unknown;
        for (arm, known) in arms.into_iter().zip(leaves.known) {
            let copies = (known + leaves.unknown).saturating_sub(1);
            if copies > 0 {
                added += copies * Meter::new(self.graph, self.census, saved).block(arm);
            }
        }
        if leaves.known == [0; 2] || added >= saved {
            return Some(second);
        }
        let is_last = is_last || first.results.len() == 1;
        self.push_into(first, second, is_last);
        self.changed = true;
        None
    }

    fn leaves(&mut self, branch: &Stmt, result: Val, leaves: &mut Leaves) {
        let index = branch.index_of(result);
        for &arm in branch.op.blocks() {
            self.leaves_of_arm(arm, index, leaves);
        }
    }

    fn leaves_of_arm(&mut self, arm: BlockId, index: usize, leaves: &mut Leaves) {
        let Some(val) = self.yields(arm).map(|yields| yields[index]) else { return };
        if let Some((side, _)) = self.graph.known_arm(val) {
            leaves.known[side] += 1;
            leaves.saved += cost::constructor(self.graph, val).unwrap_or(6);
        } else if leaves.saved < 8 * MAX_LEAVES
            && leaves.unknown < MAX_LEAVES
            && let Some(inner) = self.last_branch(arm, val)
        {
            let before = *leaves;
            recurse(|| self.leaves(&inner, val, leaves));
            if leaves.known == before.known {
                leaves.unknown = before.unknown + 1;
            }
        } else {
            leaves.unknown += 1;
        }
    }

    /// Appends a copy of `second` to each leaf of `first`, and adds the results of `second` to those of `first`.
    ///
    /// `is_last` says that nothing later reads the old results of `first`. They are then dropped, and one leaf gets
    /// the original of `second`: the leaf that leads to its larger arm, so that no large arm is copied.
    fn push_into(&mut self, first: &mut Stmt, second: Stmt, is_last: bool) {
        let Branch { tested, arms: inner_arms, .. } = second.as_branch().expect("only a branch is pushed");
        let index = first.index_of(tested);
        let mut arms: Vec<(BlockId, Leaves)> = Vec::new();
        for &arm in first.op.blocks() {
            let mut leaves = Leaves::default();
            self.leaves_of_arm(arm, index, &mut leaves);
            arms.extend(self.graph[arm].yields.is_some().then_some((arm, leaves)));
        }
        let size = |arm: BlockId| Meter::new(self.graph, self.census, 64).block(arm);
        let larger = usize::from(size(inner_arms[1]) > size(inner_arms[0]));
        arms.sort_by_key(|(_, leaves)| leaves.known[larger] + leaves.unknown > 0);

        let (results, last) = (second.results.clone(), arms.len().saturating_sub(1));
        for (place, (arm, leaves)) in arms.into_iter().enumerate() {
            let mut yields = self.yields(arm).expect("the arms that fail are left out");
            let mut copy = second.clone();
            for (side, inner) in copy.op.blocks_mut().iter_mut().enumerate() {
                if leaves.known[side] + leaves.unknown == 0 {
                    let params: Vals = self.graph[*inner]
                        .params
                        .clone()
                        .into_iter()
                        .map(|param| self.graph.bound_like(param))
                        .collect();
                    *inner = self.graph.block(&params, Vec::new(), None);
                }
            }
            if is_last && place == last {
                first.results.iter().zip(&yields).for_each(|(&result, &val)| self.replace(result, val));
                self.graph.resolve_all(&mut copy.args);
                copy.results = results.iter().map(|&result| self.graph.bound_like(result)).collect();
            } else {
                self.scratch.copier.start(first.results.iter().copied().zip(yields.iter().copied()));
                self.scratch.copier.rename(self.graph, &mut copy);
            }
            let (val, effect, fails) = (yields[index], self.graph.effect(&copy), self.graph.fails(&copy));
            yields.truncate(if is_last { 0 } else { yields.len() });
            yields.extend_from_slice(&copy.results);
            let block = &mut self.graph[arm];
            (block.yields, block.effect) = ((!fails).then_some(yields), block.effect.max(effect));
            if leaves.known != [0; 2]
                && let Some(mut inner) = self.last_branch(arm, val)
            {
                recurse(|| self.push_into(&mut inner, copy, is_last));
                self.graph[arm].stmts.pop();
                self.graph[arm].stmts.push(inner);
            } else {
                self.graph[arm].stmts.push(copy);
            }
        }
        first.results.truncate(if is_last { 0 } else { first.results.len() });
        first.results.extend(results);
    }
}
