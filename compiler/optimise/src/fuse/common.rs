//! Code that both arms of a branch have, at their start, at their end or as a whole, is written once.

use super::Fuser;
use crate::graph::{BlockId, Op, Stmt, Test};
use crate::value::Val;
use crate::view::Branch;
use ir::Prim;

/// How far into an arm a common statement is looked for.
const REACH: usize = 8;

impl Fuser<'_> {
    /// Whether both arms do the same, and neither looks at what the branch hands to it.
    pub(super) fn has_same_arms(&mut self, branch: Branch) -> bool {
        let [first, second] = branch.arms;
        let ignores_params = |arm: BlockId| self.graph[arm].params.iter().all(|&param| self.census.is_unused(param));
        if branch.test != Test::Bool && !(ignores_params(first) && ignores_params(second)) {
            return false;
        }
        let params = [first, second].map(|arm| std::mem::take(&mut self.graph[arm].params));
        let are_same = self.scratch.matcher.same_blocks(self.graph, first, second);
        [self.graph[first].params, self.graph[second].params] = params;
        are_same
    }

    /// `if c then f x else f x` becomes `f x`.
    pub(super) fn keep_one_arm(&mut self, branch: Branch, results: &[Val], out: &mut Vec<Stmt>) {
        let [kept, _] = branch.arms;
        self.move_stmts(kept, out);
        if let Some(yields) = self.yields(kept) {
            results.iter().zip(yields).for_each(|(&result, val)| self.replace(result, val));
        }
    }

    /// Code hoisting: `if c then g (f x) else h (f x)` becomes `let y = f x in if c then g y else h y`.
    pub(super) fn hoist_beginnings(&mut self, Branch { arms, .. }: Branch, out: &mut Vec<Stmt>) {
        while let Some([first, second]) = self.common_beginning(arms) {
            let (kept, dropped) = (self.graph[arms[0]].stmts.remove(first), self.graph[arms[1]].stmts.remove(second));
            dropped.results.iter().zip(&kept.results).for_each(|(&old, &new)| self.replace(old, new));
            out.push(kept);
            self.changed = true;
        }
    }

    /// The indices of a statement that both arms have, with nothing before it that may fail. Since the two have the
    /// same operands, those are bound before the branch.
    fn common_beginning(&mut self, arms: [BlockId; 2]) -> Option<[usize; 2]> {
        if arms.iter().any(|&arm| self.graph[arm].stmts.is_empty()) {
            return None;
        }
        let lists = arms.map(|arm| std::mem::take(&mut self.graph[arm].stmts));
        let [firsts, seconds] = lists.each_ref().map(|stmts| {
            let fixed = stmts.iter().take(REACH).position(|stmt| !self.graph.is_movable(stmt));
            &stmts[..stmts.len().min(fixed.map_or(REACH, |place| place + 1))]
        });
        let mut pairs = (0..firsts.len()).flat_map(|first| (0..seconds.len()).map(move |second| [first, second]));
        let found = pairs.find(|&[first, second]| {
            let (a, b) = (&firsts[first], &seconds[second]);
            std::mem::discriminant(&a.op) == std::mem::discriminant(&b.op)
                && !self.graph.fails(a)
                && self.scratch.matcher.same_stmts(self.graph, a, b)
        });
        [self.graph[arms[0]].stmts, self.graph[arms[1]].stmts] = lists;
        found
    }

    /// Tail merging: emits `if c then f a x else f b x` as `f (if c then a else b) x`, if few operands differ.
    pub(super) fn sink_endings(&mut self, mut stmt: Stmt, out: &mut Vec<Stmt>) {
        let mut after = Vec::new();
        while let Some(ending) = self.common_ending(&mut stmt) {
            after.push(ending);
            self.changed = true;
        }
        out.push(stmt);
        out.extend(after.into_iter().rev());
    }

    fn common_ending(&mut self, branch: &mut Stmt) -> Option<Stmt> {
        let Op::Branch(_, arms) = branch.op else { return None };
        let [Some(first), Some(second)] = arms.map(|arm| self.graph[arm].stmts.last().cloned()) else { return None };
        if first.op != second.op || first.args.len() != second.args.len() || first.results.len() > 1 {
            return None;
        }
        let pairs = first.args.iter().zip(&second.args).map(|(&a, &b)| [self.graph.resolve(a), self.graph.resolve(b)]);
        let pairs: Vec<[Val; 2]> = pairs.collect();
        let differing = pairs.iter().filter(|[a, b]| a != b).count();
        let is_long = matches!(first.op, Op::Snippet(_) | Op::Prim(Prim::Contract | Prim::View | Prim::Unpack, _));
        // A function that is chosen by a branch could no longer be inlined.
        let calls_differ = matches!((first.op, &pairs[..]), (Op::Exec, [_, [ours, theirs]]) if ours != theirs);
        if (differing > 1 && differing == pairs.len() && !is_long)
            || calls_differ
            || pairs.iter().any(|&[a, b]| self.graph.type_ref(a) != self.graph.type_ref(b))
        {
            return None;
        }
        let [Some(mut left), Some(mut right)] = arms.map(|arm| self.yields(arm)) else { return None };
        let index = (0..left.len())
            .find(|&index| first.results[..] == [left[index]] && second.results[..] == [right[index]])?;
        if self.uses(left[index]) != 1 || self.uses(right[index]) != 1 {
            return None;
        }
        left.remove(index);
        right.remove(index);
        let mut ending = Stmt::new(first.op, &[], &[branch.results.remove(index)], first.span);
        for [a, b] in pairs {
            ending.args.push(if a == b { a } else { self.graph.bound_like(a) });
            if a != b {
                left.push(a);
                right.push(b);
                branch.results.extend(ending.args.last().copied());
            }
        }
        for (arm, yields) in arms.into_iter().zip([left, right]) {
            self.graph[arm].stmts.pop();
            self.graph[arm].yields = Some(yields);
        }
        Some(ending)
    }
}
