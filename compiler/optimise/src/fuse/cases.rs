//! Case of case: a branch on what the branch before it gives moves to where that is chosen, and there folds away.

use super::Fuser;
use crate::cost::{self, Meter};
use crate::graph::{BlockId, Op, Stmt, Vals};
use crate::value::Val;
use source::recurse;

/// The bytes of a branch, without its arms.
const BRANCH: usize = 14;
/// How many places that choose the value are looked at; those past it count as unknown.
const MAX_LEAVES: usize = 64;

/// The places that choose the value of a branch.
#[derive(Default, Clone, Copy)]
struct Leaves {
    /// How many lead to each arm of the second branch.
    known: [usize; 2],
    unknown: usize,
    /// The bytes of their constructors.
    saved: usize,
}

impl Fuser<'_> {
    /// Gives the statement back if it stays.
    pub(super) fn case_of_case(&mut self, second: Stmt, is_last: bool, out: &mut [Stmt]) -> Option<Stmt> {
        let (Some(first), Op::Branch(_, arms)) = (out.last_mut(), second.op) else { return Some(second) };
        if !matches!(first.op, Op::Branch(..))
            || !first.results.contains(&second.args[0])
            || self.uses(second.args[0]) != 1
        {
            return Some(second);
        }
        let mut leaves = Leaves::default();
        self.leaves(first, second.args[0], &mut leaves);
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
        let index = branch.results.iter().position(|&known| known == result).unwrap_or_default();
        for &arm in branch.op.blocks() {
            self.leaves_of_arm(arm, index, leaves);
        }
    }

    fn leaves_of_arm(&mut self, arm: BlockId, index: usize, leaves: &mut Leaves) {
        let Some(val) = self.yields(arm).map(|yields| yields[index]) else { return };
        if let Some((side, _)) = self.graph.known_arm(val) {
            leaves.known[side] += 1;
            leaves.saved += cost::constructor(self.graph, val).unwrap_or(6);
        } else if let Some(inner) =
            self.last_branch(arm, val).filter(|_| leaves.saved < 8 * MAX_LEAVES && leaves.unknown < MAX_LEAVES)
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

    /// The branch that ends a block, if `val` is a result of it.
    pub(super) fn last_branch(&self, block: BlockId, val: Val) -> Option<Stmt> {
        let last = self.graph[block].stmts.last();
        last.filter(|last| matches!(last.op, Op::Branch(..)) && last.results.contains(&val)).cloned()
    }

    /// Runs `second` at the end of each arm of `first`, whose results its own then join. With `is_last`, nothing later
    /// uses the old results, so the original of `second` can serve in one arm: no large arm is ever copied.
    fn push_into(&mut self, first: &mut Stmt, second: Stmt, is_last: bool) {
        let Op::Branch(_, inner_arms) = second.op else { return };
        let index = first.results.iter().position(|&known| known == second.args[0]).unwrap_or_default();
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
            let mut yields = self.yields(arm).unwrap_or_default();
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
            match self.last_branch(arm, val).filter(|_| leaves.known != [0; 2]) {
                Some(mut inner) => {
                    recurse(|| self.push_into(&mut inner, copy, is_last));
                    self.graph[arm].stmts.pop();
                    self.graph[arm].stmts.push(inner);
                }
                None => self.graph[arm].stmts.push(copy),
            }
        }
        first.results.truncate(if is_last { 0 } else { first.results.len() });
        first.results.extend(results);
    }
}
