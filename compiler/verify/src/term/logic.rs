//! Truth values, choices, equality and order.

use super::{Args, FALSE, Memo, NIL, Op, Sort, TRUE, Term, Terms};
use source::recurse;

/// How many conjuncts of a path are searched for a condition.
const SEARCHED_CONJUNCTS: usize = 600;

impl Terms {
    pub fn not(&mut self, term: Term) -> Term {
        match self.op(term) {
            Op::Bool(truth) => Terms::bool(!truth),
            Op::Not => self.arg(term, 0),
            _ => self.raw(Op::Not, &[term], None),
        }
    }

    pub fn bool(truth: bool) -> Term {
        if truth { TRUE } else { FALSE }
    }

    /// The formula that says that `term` has this truth value.
    pub fn signed(&mut self, term: Term, truth: bool) -> Term {
        if truth { term } else { self.not(term) }
    }

    /// The term without its negation, and whether it had none.
    pub fn unsigned(&self, term: Term) -> (Term, bool) {
        if *self.op(term) == Op::Not { (self.arg(term, 0), false) } else { (term, true) }
    }

    pub fn and(&mut self, a: Term, b: Term) -> Term {
        let (a, b) = (a.min(b), a.max(b));
        if a == TRUE || a == b {
            b
        } else if a == FALSE || self.unsigned(b) == (a, false) {
            FALSE
        } else {
            self.raw(Op::And, &[a, b], None)
        }
    }

    pub fn or(&mut self, a: Term, b: Term) -> Term {
        let not_a = self.not(a);
        self.implies(not_a, b)
    }

    pub fn and_not(&mut self, a: Term, b: Term) -> Term {
        let not_b = self.not(b);
        self.and(a, not_b)
    }

    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        let broken = self.and_not(premise, conclusion);
        self.not(broken)
    }

    /// The truth of `condition`, if it or its negation is one of the conjuncts of `path`.
    pub fn decided_by(&self, path: Term, condition: Term) -> Option<bool> {
        if condition <= TRUE {
            return Some(condition == TRUE);
        }
        let ((atom, sign), mut pending) = (self.unsigned(condition), vec![path]);
        for _ in 0..SEARCHED_CONJUNCTS {
            let conjunct = pending.pop()?;
            let (other, other_sign) = self.unsigned(conjunct);
            if other == atom {
                return Some(sign == other_sign);
            } else if conjunct > atom && *self.op(conjunct) == Op::And {
                pending.extend(&self.node(conjunct).args);
            }
        }
        None
    }

    pub fn ite(&mut self, condition: Term, a: Term, b: Term) -> Term {
        if condition == TRUE || a == b {
            return a;
        } else if condition == FALSE {
            return b;
        } else if let (positive, false) = self.unsigned(condition) {
            return self.ite(positive, b, a);
        }
        match (self.sort(a), self.sort(b)) {
            (Sort::Bool, _) => self.choose_truth(condition, a, b),
            (Sort::Pair, Sort::Pair) => self.memoised(Memo::Ite(condition, a, b), |terms| {
                let halves = [0, 1].map(|half| terms.ite(condition, terms.arg(a, half), terms.arg(b, half)));
                terms.pair(halves[0], halves[1])
            }),
            (Sort::Sum, Sort::Sum) => self.memoised(Memo::Ite(condition, a, b), |terms| {
                let (a, b) = (terms.sides(a), terms.sides(b));
                // A side that only one of them can have is never looked at when the other is chosen.
                let [left, right] = [(a.left, b.left), (a.right, b.right)].map(|both| match both {
                    (Some(a), Some(b)) => Some(terms.ite(condition, a, b)),
                    (a, b) => a.or(b),
                });
                let is_left = terms.ite(condition, a.is_left, b.is_left);
                terms.either(is_left, left, right)
            }),
            _ => {
                let (a, b) = (self.branch(a, condition, 1), self.branch(b, condition, 2));
                if a == b { a } else { self.raw(Op::Ite, &[condition, a, b], None) }
            }
        }
    }

    /// One branch of `term` if it is a choice on `condition`, or else all of it.
    fn branch(&self, term: Term, condition: Term, index: usize) -> Term {
        if *self.op(term) == Op::Ite && self.arg(term, 0) == condition { self.arg(term, index) } else { term }
    }

    /// A compiler may move an operation out of both branches of a choice. This moves it back in, if that gives a term
    /// from before `newest`, so that what is computed from the two is alike again.
    pub fn as_older_choice(&mut self, term: Term, newest: Term) -> Term {
        let args = self.args(term);
        let is_arithmetic = matches!(self.op(term), Op::Linear(_) | Op::Mul);
        let choice = args.iter().rfind(|&&arg| *self.op(arg) == Op::Ite).filter(|_| is_arithmetic && term >= newest);
        let Some(condition) = choice.map(|&choice| self.arg(choice, 0)) else { return term };
        let [first, second] = [1, 2].map(|index| {
            let chosen: Args = args.iter().map(|&arg| self.branch(arg, condition, index)).collect();
            self.rebuild(term, &chosen)
        });
        Some(self.ite(condition, first, second)).filter(|&moved| moved < newest).unwrap_or(term)
    }

    fn choose_truth(&mut self, condition: Term, a: Term, b: Term) -> Term {
        if a == TRUE || a == condition {
            return self.or(condition, b);
        } else if b == TRUE {
            return self.implies(condition, a);
        }
        let (first, second) = (self.and(condition, a), self.and_not(b, condition));
        self.or(first, second)
    }

    pub fn eq(&mut self, a: Term, b: Term) -> Term {
        let (a, b) = (a.min(b), a.max(b));
        if a == b { TRUE } else { self.memoised(Memo::Eq(a, b), |terms| terms.distinct_eq(a, b)) }
    }

    /// The `x` and the `c` of a formula that says `x = c`, for a number or another literal `c`.
    pub fn compared_with_constant(&self, formula: Term) -> Option<(Term, Term)> {
        let (a, b) = match self.op(formula) {
            Op::Eq => (self.arg(formula, 0), self.arg(formula, 1)),
            Op::And => *self.equations.get(&formula)?,
            _ => return None,
        };
        let is_literal = |term: Term| matches!(self.op(term), Op::Int(_) | Op::Literal(_));
        [(a, b), (b, a)].into_iter().find(|&(_, other)| is_literal(other))
    }

    pub fn all_eq(&mut self, a: &[Term], b: &[Term]) -> Term {
        let mut all = TRUE;
        for (&a, &b) in a.iter().zip(b) {
            let same = self.eq(a, b);
            all = self.and(all, same);
        }
        all
    }

    fn distinct_eq(&mut self, a: Term, b: Term) -> Term {
        match (self.sort(a), self.sort(b), self.op(a), self.op(b)) {
            (Sort::Bool, Sort::Bool, ..) => {
                let not_b = self.not(b);
                self.ite(a, b, not_b)
            }
            (Sort::Int, Sort::Int, ..) => {
                let (below, above) = (self.at_most(a, b), self.at_most(b, a));
                let equation = self.and(below, above);
                self.equations.entry(equation).or_insert((a, b));
                equation
            }
            (Sort::Sum, Sort::Sum, ..) => self.on_sides(a, b, Terms::eq, FALSE),
            (.., Op::Pair, Op::Pair) | (.., Op::Cons, Op::Cons) => self.all_eq(&self.args(a), &self.args(b)),
            (.., Op::Operation(ours), Op::Operation(theirs)) if ours == theirs => {
                self.all_eq(&self.args(a), &self.args(b))
            }
            (.., Op::Operation(_), Op::Operation(_)) | (.., Op::Literal(_), Op::Literal(_)) => FALSE,
            (.., Op::Nil | Op::Cons, _) | (.., Op::Cons) => {
                let (a, b) = (self.uncons(a), self.uncons(b));
                self.eq(a, b)
            }
            (.., Op::Ite, Op::Ite) if self.arg(a, 0) == self.arg(b, 0) => {
                let [first, second] = [1, 2].map(|index| self.eq(self.arg(a, index), self.arg(b, index)));
                self.ite(self.arg(a, 0), first, second)
            }
            _ => self.raw(Op::Eq, &[a, b], None),
        }
    }

    /// Relates two sums by their contents if they are on the same side. `left_right` is for a `Left` and a `Right`;
    /// a `Right` and a `Left` are not related.
    fn on_sides(&mut self, a: Term, b: Term, relate: fn(&mut Terms, Term, Term) -> Term, left_right: Term) -> Term {
        let (a, b) = (self.sides(a), self.sides(b));
        let [lefts, rights] = [(a.left, b.left), (a.right, b.right)].map(|both| match both {
            (Some(a), Some(b)) => recurse(|| relate(self, a, b)),
            _ => FALSE,
        });
        if a.is_left == b.is_left {
            return self.ite(a.is_left, lefts, rights);
        }
        let (from_left, from_right) = (self.ite(b.is_left, lefts, left_right), self.ite(b.is_left, FALSE, rights));
        self.ite(a.is_left, from_left, from_right)
    }

    /// The strict order of `COMPARE`.
    pub fn less(&mut self, a: Term, b: Term) -> Term {
        match (self.sort(a), self.op(a), self.op(b)) {
            _ if a == b => FALSE,
            (Sort::Bool, ..) => self.and_not(b, a),
            (Sort::Int, ..) => {
                let reversed = self.at_most(b, a);
                self.not(reversed)
            }
            (Sort::Pair, ..) => {
                let [first, second] = [0, 1].map(|half| recurse(|| self.less(self.arg(a, half), self.arg(b, half))));
                let is_tied = self.eq(self.arg(a, 0), self.arg(b, 0));
                self.ite(is_tied, second, first)
            }
            (Sort::Sum, ..) => self.on_sides(a, b, Terms::less, TRUE),
            (_, Op::Literal(a), Op::Literal(b)) => Terms::bool(self.literals[*a] < self.literals[*b]),
            _ => self.raw(Op::Less, &[a, b], None),
        }
    }

    /// Whether a list has at most a known number of items.
    pub fn is_finite(&self, list: Term) -> bool {
        let (mut seen, mut pending) = (rustc_hash::FxHashSet::default(), vec![list]);
        while let Some(list) = pending.pop() {
            match self.op(list) {
                _ if list == NIL || !seen.insert(list) => {}
                Op::Cons | Op::Ite => pending.extend(&self.node(list).args[1..]),
                _ => return false,
            }
        }
        true
    }
}
