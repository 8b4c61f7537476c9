//! Two branches on one value become one, where the second only picks values:
//!
//! ```text
//! a = IF_LEFT v (x) { yield x } else (y) { yield y }                a, b = IF_LEFT v (x) { yield x, 1 }
//! …                                                     becomes            else (y) { yield y, 2 }
//! b = IF_LEFT v (p) { yield 1 } else (q) { yield 2 }                …
//! ```

use super::Fuser;
use crate::graph::{BlockId, Stmt};
use crate::value::Val;
use crate::view::Branch;

/// How many statements back the first branch is looked for.
const REACH: usize = 12;

impl Fuser<'_> {
    /// Gives the statement back, unless an earlier branch in `out` has taken over its results.
    pub(super) fn merge_with_earlier(&mut self, stmt: Stmt, out: &mut [Stmt]) -> Option<Stmt> {
        let Some(later) = stmt.as_branch() else { return Some(stmt) };
        let only_picks = |arm: BlockId| self.graph[arm].stmts.is_empty() && self.graph[arm].yields.is_some();
        if self.uses(later.tested) == 1 || !later.arms.into_iter().all(only_picks) {
            return Some(stmt);
        }
        let start = out.len().saturating_sub(REACH);
        let is_twin = |earlier: &Stmt| {
            earlier.as_branch().is_some_and(|Branch { tested, arms, .. }| {
                tested == later.tested && arms.iter().all(|&arm| self.graph[arm].yields.is_some())
            })
        };
        let Some(place) = (start..out.len()).rfind(|&place| is_twin(&out[place])) else { return Some(stmt) };
        let [Some(left), Some(right)] = later.arms.map(|arm| self.yields(arm)) else { return Some(stmt) };
        if !left.iter().chain(&right).all(|&val| self.can_precede(val, &out[place..])) {
            return Some(stmt);
        }
        let earlier = &mut out[place];
        for ((&arm, own), yields) in earlier.op.blocks().iter().zip(later.arms).zip([left, right]) {
            for (old, new) in self.graph[own].params.clone().into_iter().zip(self.graph[arm].params.clone()) {
                self.replace(old, new);
            }
            self.graph[arm].yields.iter_mut().for_each(|all| all.extend_from_slice(&yields));
        }
        earlier.results.extend(stmt.results);
        self.changed = true;
        None
    }

    /// Whether a value holds no ticket, and is made of nothing that these statements give.
    fn can_precede(&self, val: Val, stmts: &[Stmt]) -> bool {
        let (mut pending, mut budget) = (vec![val], 4 * REACH);
        while let Some(val) = pending.pop() {
            if budget == 0 || !self.graph.is_dupable(val) || stmts.iter().any(|stmt| stmt.results.contains(&val)) {
                return false;
            }
            budget -= 1;
            pending.extend(self.graph.def(val).parts().filter(|&part| !self.graph.is_constant(part)));
        }
        true
    }
}
