//! Branches. One on a known constructor becomes its arm. One with an arm that fails becomes a *guard*: its other arm
//! is empty, and that arm's code goes on after it, where later statements can reuse its results.
//!
//! ```text
//! r = IF_NONE o { FAILWITH e }                       p = IF_NONE o { FAILWITH e } else (q) { yield q }
//!     else (p) { a = NEG p; yield a }    becomes     r = NEG p
//! ```

use super::{Ended, Mode, Origin, Question, Simplifier};
use crate::graph::{BlockId, Op, Stmt, Test, Vals};
use crate::types::TypeRef;
use crate::value::{Def, Val};
use crate::view::Branch;
use ir::{Effect, Prim};
use rustc_hash::FxHashMap;
use source::{Span, recurse};

/// Past this many results, what is left of a pair stays one value.
const MAX_RESULTS: usize = 64;

/// The results of a branch, while they are chosen.
struct Join {
    tested: Val,
    patterns: [Val; 2],
    results: Vals,
    yields: [Vals; 2],
    known: FxHashMap<[Val; 2], Val>,
    /// A result that is the opposite of the condition.
    negated: Option<Val>,
}

impl Simplifier<'_> {
    pub(super) fn branch(&mut self, mut stmt: Stmt, mut branch: Branch) -> Result<(), Ended> {
        // `if not c then a else b` becomes `if c then b else a`.
        while let Some(Origin(Prim::Not, [inner, _])) = self.origin(branch.tested) {
            branch = branch.flipped(inner);
            stmt.set_branch(branch);
        }
        let Branch { test, tested, arms } = branch;
        let pattern = self.recall(Question::Pattern(tested)).unwrap_or(tested);
        if let Some((side, parts)) = self.graph.known_arm(pattern) {
            return self.enter(arms[side], &parts, &stmt.results);
        }
        if test == Test::Option && self.cannot_be_none(tested) {
            let none = &mut self.graph[arms[0]];
            (none.stmts, none.yields) = (Vec::new(), None);
        }
        let patterns = [0, 1].map(|side| {
            let params = self.graph[arms[side]].params.clone();
            self.graph.arm_pattern(test, side, self.graph.type_ref(tested), &params)
        });

        // The arm that is likelier to fail goes first, so that the other can be simplified straight into this block.
        let rank = |arm: BlockId| (self.graph[arm].yields.is_some(), self.graph[arm].stmts.len());
        let first = usize::from(rank(arms[1]) < rank(arms[0]));
        let second = 1 - first;
        self.block(arms[first], Some((tested, patterns[first])));
        if self.graph[arms[first]].yields.is_none() && self.graph[arms[second]].yields.is_some() {
            let results = self.guard(stmt, test, arms, second);
            self.remember(Question::Pattern(tested), patterns[second]);
            let yields = self.splice(arms[second])?;
            results.into_iter().zip(yields).for_each(|(result, val)| self.graph.replace(result, val));
            return Ok(());
        }
        self.block(arms[second], Some((tested, patterns[second])));
        match arms.map(|arm| self.graph[arm].yields.clone()) {
            [Some(left), Some(right)] if self.mode != Mode::Required => {
                self.join(stmt, branch, patterns, [left, right])
            }
            [Some(_), Some(_)] => self.out.push(stmt),
            [Some(yields), None] | [None, Some(yields)] => {
                let results = self.guard(stmt, test, arms, first);
                self.remember(Question::Pattern(tested), patterns[first]);
                self.out.append(&mut self.graph[arms[first]].stmts);
                results.into_iter().zip(yields).for_each(|(result, val)| self.graph.replace(result, val));
            }
            [None, None] => {
                stmt.results.clear();
                self.out.push(stmt);
                return Err(Ended);
            }
        }
        Ok(())
    }

    /// Emits a guard in which the arm on `side` only passes its parameters on. The old parameters of that arm become
    /// the results, so its statements can follow as they are. Gives the old results.
    fn guard(&mut self, mut stmt: Stmt, test: Test, mut arms: [BlockId; 2], side: usize) -> Vals {
        let failing = &self.graph[arms[1 - side]];
        let is_needed = test != Test::Bool || !failing.stmts.is_empty();
        let results = std::mem::replace(&mut stmt.results, std::mem::take(&mut self.graph[arms[side]].params));
        let params: Vals = stmt.results.iter().map(|&model| self.graph.bound_like(model)).collect();
        arms[side] = self.graph.block(&params, Vec::new(), Some(params.clone()));
        stmt.op = Op::Branch(test, arms);
        self.out.extend(is_needed.then_some(stmt));
        results
    }

    /// Whether `option` is that of a division by a constant other than zero.
    fn cannot_be_none(&mut self, option: Val) -> bool {
        let Some(Origin(Prim::Ediv, [_, divisor])) = self.origin(option) else { return false };
        self.graph.as_int(divisor).is_some_and(|divisor| divisor.bits() > 0)
    }

    /// Emits a branch both of whose arms return, with as few results as will do:
    ///
    /// | Before | After |
    /// | --- | --- |
    /// | `if c then (a, x) else (b, x)` | `((if c then a else b), x)` |
    /// | `if c then Some a else Some b` | `Some (if c then a else b)` |
    /// | `if c then true else false` | `c` |
    /// | `if c then false else true` | `not c` |
    fn join(&mut self, mut stmt: Stmt, branch: Branch, patterns: [Val; 2], yields: [Vals; 2]) {
        let (Branch { tested, arms, .. }, span) = (branch, stmt.span);
        let mut join = Join {
            tested,
            patterns,
            results: Vals::new(),
            yields: Default::default(),
            known: FxHashMap::default(),
            negated: None,
        };
        for (index, &result) in stmt.results.iter().enumerate() {
            let merged = self.merge(&mut join, [yields[0][index], yields[1][index]], Some(result), Some(result));
            if merged != result {
                self.graph.replace(result, merged);
                self.changed = true;
            }
        }
        for (arm, yields) in arms.into_iter().zip(join.yields) {
            self.graph[arm].yields = Some(yields);
        }
        stmt.results = join.results;
        if !stmt.results.is_empty() || self.graph.effect(&stmt) >= Effect::Fails {
            self.out.push(stmt);
        }
        self.negate(join.negated, tested, span);
    }

    fn negate(&mut self, result: Option<Val>, condition: Val, span: Span) {
        if let Some(result) = result {
            self.plain(Stmt::new(Op::prim(Prim::Not), &[condition], &[result], span));
        }
    }

    /// The value after the branch that is `pair[0]` if the first arm ran, and `pair[1]` if the second did. Only the
    /// parts in which the two differ become results of the branch.
    ///
    /// `old` is the value that stood for it at the census, whose uses say whether to split a pair. `spare` is an old
    /// result that may be used again, so that an unchanged branch keeps its names.
    fn merge(&mut self, join: &mut Join, pair: [Val; 2], old: Option<Val>, spare: Option<Val>) -> Val {
        let [left, right] = pair;
        let ty = self.graph.type_ref(left);
        if left == right {
            return left;
        } else if ty == TypeRef::UNIT {
            return self.graph.unit();
        } else if (0..2).all(|side| [join.patterns[side], join.tested].contains(&pair[side]))
            && self.graph.is_dupable(left)
        {
            return join.tested;
        } else if pair == [join.patterns[1], join.patterns[0]] && ty == TypeRef::BOOL {
            return *join.negated.get_or_insert_with(|| self.graph.bound(ty));
        } else if let Some(&merged) = join.known.get(&pair) {
            return merged;
        }
        let has_room = join.results.len() < MAX_RESULTS;
        let opened = old.filter(|&old| self.census.is_only_opened(self.graph, old));
        let [old_first, old_second] = opened.map_or([None; 2], |old| self.graph.known_halves(old));
        let mut part =
            |this: &mut Self, pair: [Val; 2], old: Option<Val>| recurse(|| this.merge(join, pair, old, None));
        let def = match (self.graph.def(left), self.graph.def(right)) {
            (Def::Some(left), Def::Some(right)) => Def::Some(part(self, [left, right], None)),
            (Def::Left(left), Def::Left(right)) => Def::Left(part(self, [left, right], None)),
            (Def::Right(left), Def::Right(right)) => Def::Right(part(self, [left, right], None)),
            (Def::Cons(left, tail), Def::Cons(right, other)) if tail == other => {
                Def::Cons(part(self, [left, right], None), tail)
            }
            _ if has_room && self.splits(left, right, opened.is_some()) => {
                let (left, right) = (self.graph.halves(left), self.graph.halves(right));
                Def::Pair(part(self, [left.0, right.0], old_first), part(self, [left.1, right.1], old_second))
            }
            _ => Def::Bound,
        };
        let merged = if def == Def::Bound {
            let result = spare.unwrap_or_else(|| self.graph.bound(ty));
            join.results.push(result);
            join.yields[0].push(left);
            join.yields[1].push(right);
            result
        } else {
            self.graph.float(ty, def)
        };
        join.known.insert(pair, merged);
        merged
    }

    /// Whether two pairs are better merged half by half.
    fn splits(&self, left: Val, right: Val, is_opened_after: bool) -> bool {
        let (built, other) = match (self.graph.def(left), self.graph.def(right)) {
            (Def::Pair(..), Def::Pair(..)) => return true,
            (Def::Pair(..), _) => (left, right),
            (_, Def::Pair(..)) => (right, left),
            _ => return false,
        };
        is_opened_after || self.census.used_halves(self.graph, other) == 2 || self.is_update(built, 0)
    }

    /// Whether a pair is an update of a record: some field of it is the same field of another value.
    fn is_update(&self, mut val: Val, depth: usize) -> bool {
        while let Def::Pair(first, rest) = self.graph.def(val) {
            let keeps = |part: Val| matches!(self.graph.def(part), Def::Car(whole) | Def::Cdr(whole) if self.graph.type_ref(whole) == self.graph.type_ref(val));
            if keeps(first) || keeps(rest) || (depth < 4 && self.is_update(first, depth + 1)) {
                return true;
            }
            val = rest;
        }
        false
    }
}
