//! Congruence. In a case, each choice takes one branch and some terms are equal, so every term has a simpler *form*.
//! A case is impossible if the form of a test is a constant other than its truth value, or if two tests with one form
//! have different truth values.
//!
//! A lemma that named every choice behind a form would rule out one path among exponentially many. So the forms mostly
//! serve as a guide, and the lemmas take small steps, each of which equates a term of one script with one of the other.

use super::{Case, Clause, Query, linear};
use crate::prover::Prover;
use crate::term::{Args, Op, Sort, TRUE, Term, Terms, ZERO};
use num_traits::One;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use source::recurse;

/// A later equation can change the form of an earlier one.
const PASSES_OVER_EQUATIONS: usize = 3;
const MAX_STEPS: usize = 20_000;
/// More applications of one function than this are not compared with each other.
const MAX_ALIKE: usize = 8;

/// A place in [`Forms::reasons`]: some formulas that hold in the case.
pub type Reason = usize;
const NO_REASON: Reason = 0;

/// Wherever the formulas of `reason` hold, the term equals `term`.
#[derive(Clone, Copy)]
struct Form {
    term: Term,
    reason: Reason,
}

pub struct Forms<'f, 'a> {
    prover: &'f mut Prover<'a>,
    query: &'f Query,
    case: &'f Case,
    /// Each is a formula, and earlier reasons.
    reasons: Vec<(Term, SmallVec<[Reason; 4]>)>,
    known: FxHashMap<Term, Form>,
    /// From the equations that hold.
    rules: FxHashMap<Term, Form>,
    explained: FxHashSet<(Term, Term)>,
    lemmas: Vec<Clause>,
}

impl<'f, 'a> Forms<'f, 'a> {
    pub fn new(prover: &'f mut Prover<'a>, query: &'f Query, case: &'f Case) -> Forms<'f, 'a> {
        let (known, rules, explained) = Default::default();
        let reasons = vec![(TRUE, SmallVec::new())];
        let mut forms = Forms { prover, query, case, reasons, known, rules, explained, lemmas: vec![] };
        for _ in 0..PASSES_OVER_EQUATIONS {
            let count = forms.rules.len();
            case.equations.iter().for_each(|&(formula, a, b)| forms.add_rule(formula, a, b));
            if forms.rules.len() == count {
                break;
            }
        }
        forms
    }

    fn terms(&mut self) -> &mut Terms {
        &mut self.prover.terms
    }

    fn because(&mut self, formula: Term, earlier: impl IntoIterator<Item = Reason>) -> Reason {
        let earlier: SmallVec<_> = earlier.into_iter().filter(|&reason| reason != NO_REASON).collect();
        if formula == TRUE && earlier.len() < 2 {
            return earlier.first().copied().unwrap_or(NO_REASON);
        }
        self.reasons.push((formula, earlier));
        self.reasons.len() - 1
    }

    /// The negations of the formulas of some reasons.
    fn unless(&mut self, mut pending: Vec<Reason>) -> Clause {
        let (mut clause, mut seen) = (vec![], FxHashSet::default());
        while let Some(reason) = pending.pop() {
            if seen.insert(reason) {
                pending.extend(&self.reasons[reason].1);
                clause.push(self.prover.terms.not(self.reasons[reason].0));
            }
        }
        clause
    }

    fn add_rule(&mut self, formula: Term, a: Term, b: Term) {
        let (a, b) = (self.value(a), self.value(b));
        let terms = &mut self.prover.terms;
        let mut choices = vec![];
        if terms.sort(a.term) == Sort::Int {
            let difference = terms.difference(a.term, b.term);
            if let Some((&leaf, sign)) = difference.multiples.iter().rfind(|(_, factor)| factor.magnitude().is_one()) {
                let mut solved = terms.linear(leaf);
                solved.add(&difference, &-sign);
                choices.push((leaf, terms.sum(solved)));
            }
        } else {
            choices.extend([(a.term.max(b.term), a.term.min(b.term)), (a.term.min(b.term), a.term.max(b.term))]);
        }
        let is_built = |term: Term| terms.is_constant(term) || matches!(terms.op(term), Op::Cons | Op::Operation(_));
        let is_fit = |&(from, to): &(Term, Term)| !is_built(from) && !terms.reaches(to, from, |term| term == from);
        if let Some((from, to)) = choices.into_iter().find(is_fit) {
            let reason = self.because(formula, [a.reason, b.reason]);
            self.rules.insert(from, Form { term: to, reason });
            self.known.clear();
        }
    }

    pub fn of_argument(&mut self, term: Term) -> Term {
        self.value(term).term
    }

    /// The form of a term as an argument, where a formula is its truth value.
    fn value(&mut self, term: Term) -> Form {
        let Some(truth) = self.query.truth(term) else { return self.form(term) };
        let formula = self.terms().signed(term, truth);
        Form { term: Terms::bool(truth), reason: self.because(formula, []) }
    }

    fn form(&mut self, term: Term) -> Form {
        if let Some(&known) = self.known.get(&term) {
            return known;
        }
        // Rules may lead in a circle.
        self.known.insert(term, Form { term, reason: NO_REASON });
        let form = recurse(|| self.find_form(term));
        self.known.insert(term, form);
        form
    }

    fn find_form(&mut self, term: Term) -> Form {
        if let Some((branch, formula)) = self.query.taken(self.prover, term) {
            let inner = self.form(branch);
            return Form { term: inner.term, reason: self.because(formula, [inner.reason]) };
        }
        let is_connective = matches!(self.terms().op(term), Op::Not | Op::And);
        let args = self.terms().args(term).into_iter();
        let args: SmallVec<[Form; 4]> =
            args.map(|arg| if is_connective { self.form(arg) } else { self.value(arg) }).collect();
        let rebuilt = self.prover.terms.rebuild(term, &args.iter().map(|arg| arg.term).collect::<Args>());
        let mut form = Form { term: rebuilt, reason: self.because(TRUE, args.iter().map(|arg| arg.reason)) };
        let further = match self.rules.get(&rebuilt).copied() {
            Some(rule) => {
                form.reason = self.because(TRUE, [form.reason, rule.reason]);
                rule.term
            }
            // A product that is rebuilt may become a multiple of one that has a rule.
            None if *self.terms().op(term) == Op::Mul && rebuilt != term && !self.rules.is_empty() => rebuilt,
            None => return form,
        };
        let further = self.form(further);
        Form { term: further.term, reason: self.because(TRUE, [form.reason, further.reason]) }
    }

    /// Lemmas against every test whose truth value its form contradicts.
    pub fn contradictions(&mut self) -> Vec<Clause> {
        let mut witnesses = FxHashMap::from_iter([(TRUE, TRUE)]);
        for &(test, truth) in &self.case.literals {
            let (holds, fails) = (self.terms().signed(test, truth), self.terms().signed(test, !truth));
            let form = self.form(test).term;
            let [form_holds, form_fails] = [truth, !truth].map(|truth| self.terms().signed(form, truth));
            match witnesses.get(&form_fails) {
                Some(&other) => {
                    let same = self.explain(fails, other);
                    let lemma = vec![self.terms().not(same), self.terms().not(other), fails];
                    self.lemmas.push(lemma);
                }
                None => drop(witnesses.entry(form_holds).or_insert(holds)),
            }
        }
        std::mem::take(&mut self.lemmas)
    }

    /// The plain statement that two terms are equal, with no rule applied to it.
    fn same(&mut self, a: Term, b: Term) -> Term {
        if a == b || self.terms().sort(a) == Sort::Bool {
            return self.terms().eq(a, b);
        }
        self.terms().raw(Op::Eq, &[a.min(b), a.max(b)], None)
    }

    /// For two terms of one form, gives [`Forms::same`] and adds lemmas from which it follows in this case.
    fn explain(&mut self, a: Term, b: Term) -> Term {
        let same = self.same(a, b);
        if a == b || !self.explained.insert((a.min(b), a.max(b))) {
            return same;
        }
        let step = if self.explained.len() < MAX_STEPS { self.step(a, b) } else { None };
        let mut lemma = match step {
            Some((premises, a, b)) => {
                let rest = recurse(|| self.explain(a, b));
                premises.into_iter().chain([rest]).map(|premise| self.terms().not(premise)).collect()
            }
            None => {
                let (a, b) = (self.form(a), self.form(b));
                let forms_agree = self.same(a.term, b.term);
                [self.unless(vec![a.reason, b.reason]), vec![self.terms().not(forms_agree)]].concat()
            }
        };
        lemma.push(same);
        self.lemmas.push(lemma);
        same
    }

    /// Premises that hold in the case, and two terms nearer each other that equal `a` and `b` wherever they hold.
    fn step(&mut self, a: Term, b: Term) -> Option<(Vec<Term>, Term, Term)> {
        let taken = [a, b].map(|term| self.query.taken(self.prover, term));
        if taken != [None, None] {
            let [(a, a_is_taken), (b, b_is_taken)] = [taken[0].unwrap_or((a, TRUE)), taken[1].unwrap_or((b, TRUE))];
            return Some((vec![a_is_taken, b_is_taken], a, b));
        }
        let [(a_atom, a_sign), (b_atom, b_sign)] = [a, b].map(|term| self.terms().unsigned(term));
        let args = [a_atom, b_atom].map(|term| self.terms().args(term));
        let all = [&args[0][..], &args[1][..]].concat();
        let replacements = self.replacements(&all, &args)?;
        let [new_a, new_b] = [(a_atom, a_sign, &args[0]), (b_atom, b_sign, &args[1])].map(|(atom, sign, args)| {
            let new = |arg: &Term| replacements.iter().find(|(old, _)| old == arg).map_or(*arg, |(_, new)| *new);
            let rebuilt = self.terms().rebuild(atom, &args.iter().map(new).collect::<Args>());
            self.terms().signed(rebuilt, sign)
        });
        let is_new = !self.explained.contains(&(new_a.min(new_b), new_a.max(new_b)));
        if self.form(new_a).term != self.form(new_b).term || !is_new {
            return None;
        }
        let premises = replacements.into_iter().map(|(old, new)| self.premise(old, new));
        Some((premises.collect(), new_a, new_b))
    }

    /// Arguments to replace. First, each by the oldest of its form; then those that only one side has, by the branch
    /// that they take; and then those by their forms.
    fn replacements(&mut self, all: &[Term], args: &[Args; 2]) -> Option<Vec<(Term, Term)>> {
        let mut all = all.to_vec();
        all.sort_unstable();
        all.dedup();
        let mut oldest = FxHashMap::default();
        let alike: Vec<_> = all.iter().map(|&arg| (arg, *oldest.entry(self.value(arg).term).or_insert(arg))).collect();
        let is_shared = |arg: &Term| args[0].contains(arg) && args[1].contains(arg);
        let own: Vec<Term> = all.iter().copied().filter(|arg| !is_shared(arg)).collect();
        let branches = own.iter().filter_map(|&arg| Some((arg, self.query.taken(self.prover, arg)?.0))).collect();
        let forms = own.iter().map(|&arg| (arg, self.value(arg).term)).collect();
        [alike, branches, forms].into_iter().find_map(|mut replacements: Vec<_>| {
            replacements.retain(|(old, new)| old != new);
            (!replacements.is_empty()).then_some(replacements)
        })
    }

    /// A formula that holds in the case and makes two arguments equal.
    fn premise(&mut self, old: Term, new: Term) -> Term {
        match self.query.taken(self.prover, old) {
            Some((branch, is_taken)) if branch == new => is_taken,
            _ if self.query.truth(old).is_some() && self.query.truth(new).is_some() => self.same(old, new),
            _ => recurse(|| self.explain(old, new)),
        }
    }

    /// A lemma against tests on numbers that cannot all hold.
    pub fn impossible_numbers(&mut self) -> Option<Clause> {
        // As they are written the tests need no reason, which makes for a more general lemma.
        let (mut written, mut simplified) = (vec![], vec![]);
        for &(test, truth) in &self.case.literals {
            if !matches!(self.terms().op(test), Op::AtMostZero(_)) {
                continue;
            }
            let holds = self.terms().signed(test, truth);
            let (reason, form) = (self.because(holds, []), self.form(test));
            written.extend(self.row(holds, reason));
            let (form_holds, reason) =
                (self.terms().signed(form.term, truth), self.because(TRUE, [reason, form.reason]));
            simplified.extend(self.row(form_holds, reason));
        }
        // The range of a term may be lost in its form.
        for &term in &self.case.terms {
            let form = self.form(term);
            if form.term != term && self.terms().range(term).0 >= Some(0) {
                let is_natural = self.terms().at_most(ZERO, form.term);
                simplified.extend(self.row(is_natural, form.reason));
            }
        }
        let is_simpler = written != simplified;
        let terms = &self.prover.terms;
        let reasons = linear::conflict(terms, written)
            .or_else(|| if is_simpler { linear::conflict(terms, simplified) } else { None })?;
        Some(self.unless(reasons))
    }

    fn row(&mut self, formula: Term, reason: Reason) -> Option<linear::Row> {
        let (test, truth) = self.terms().unsigned(formula);
        let sum = matches!(self.terms().op(test), Op::AtMostZero(_)).then(|| self.terms().linear(test))?;
        Some(linear::Row { sum: if truth { sum } else { sum.opposite() }, reasons: vec![reason] })
    }

    /// Pairs of applications of one function whose forms differ, and whose arguments may be equal all the same.
    pub fn alike_applications(&mut self) -> Vec<(Term, Term)> {
        let mut groups: Vec<Vec<Term>> = vec![];
        let mut forms = FxHashSet::default();
        for &term in &self.case.terms {
            let is_opaque = matches!(
                self.terms().op(term),
                Op::Call | Op::Pure(..) | Op::Entries | Op::Pour | Op::Ask(crate::term::Question::View(..))
            );
            if !is_opaque || !forms.insert(self.form(term).term) {
                continue;
            }
            match groups.iter_mut().find(|group| self.prover.terms.are_alike(group[0], term)) {
                Some(group) => group.push(term),
                None => groups.push(vec![term]),
            }
        }
        let mut pairs = vec![];
        for group in groups.iter().filter(|group| group.len() <= MAX_ALIKE) {
            for (index, &newer) in group.iter().enumerate() {
                pairs.extend(group[..index].iter().map(|&older| (older, newer)));
            }
        }
        pairs
    }
}
