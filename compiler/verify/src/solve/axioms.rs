//! What operators mean, stated only for the terms of a case that nothing simpler rules out.

use super::Case;
use crate::prover::{Attempt, Prover};
use crate::term::plain::{self, Layer};
use crate::term::{FALSE, Op, TRUE, Term, Terms, ZERO};
use michelson::{Shape, Type, Value};

impl Prover<'_> {
    /// New facts about the terms of a case.
    pub(super) fn axioms(&mut self, case: &Case, alike: &[(Term, Term)]) -> Attempt<Vec<Term>> {
        let mut axioms = vec![];
        let unequal = case.literals.iter().filter(|&&(test, truth)| !truth && *self.terms.op(test) == Op::Eq);
        let others = case.terms.iter().filter(|&&term| *self.terms.op(term) != Op::Eq);
        for term in unequal.map(|(test, _)| *test).chain(others.copied()).collect::<Vec<_>>() {
            if self.unfolded.insert(term) {
                let axiom = self.axiom(term)?;
                axioms.push((term, axiom));
            }
        }
        axioms.retain(|&(_, axiom)| axiom != TRUE);
        for &(a, b) in if axioms.is_empty() { alike } else { &[] } {
            let (same_args, same) = (self.terms.all_eq(&self.terms.args(a), &self.terms.args(b)), self.terms.eq(a, b));
            let axiom = self.terms.implies(same_args, same);
            if axiom != TRUE && self.unfolded.insert(axiom) {
                axioms.push((b, axiom));
            }
        }
        axioms.iter().for_each(|&(about, axiom)| self.add_fact(about, axiom));
        Ok(axioms.into_iter().map(|(_, axiom)| axiom).collect())
    }

    fn axiom(&mut self, term: Term) -> Attempt<Term> {
        let terms = &mut self.terms;
        Ok(match (terms.op(term), &terms.args(term)[..]) {
            (Op::Eq, &[a, b]) => {
                let enough = self.enough_for_equality(a, b)?;
                self.terms.implies(enough, term)
            }
            (Op::Less, &[a, b]) => {
                let (greater, same) = (terms.less(b, a), terms.eq(a, b));
                let (otherwise, both) = (terms.or(greater, same), terms.and(greater, same));
                let excluded = terms.not(otherwise);
                let is_exact = terms.eq(term, excluded);
                terms.and_not(is_exact, both)
            }
            (Op::Compare, &[a, b]) => {
                let (is_less, is_same, one, minus_one) =
                    (terms.less(a, b), terms.eq(a, b), terms.int(1), terms.int(-1));
                let otherwise = terms.ite(is_same, ZERO, one);
                let sign = terms.ite(is_less, minus_one, otherwise);
                terms.eq(term, sign)
            }
            (Op::Div | Op::Mod, &[a, b]) => division(terms, a, b),
            (Op::Size, &[whole]) => {
                let empty = match terms.type_of(whole).map(Type::shape) {
                    Some(Shape::String) => terms.literal(Value::string("")),
                    Some(Shape::Bytes) => terms.literal(Value::bytes(&[])),
                    _ => return Ok(TRUE),
                };
                let (is_empty, is_zero) = (terms.eq(whole, empty), terms.eq(term, ZERO));
                terms.eq(is_empty, is_zero)
            }
            (Op::Entries, &[map]) if terms.is_measured(map) => {
                let (listed, held) = (terms.size(term), terms.size(map));
                terms.eq(listed, held)
            }
            // The tail's size leads to no further axiom unless the code looks into the tail.
            (Op::Uncons, &[list]) if terms.is_measured(list) => {
                let (opened, size) = (terms.uncons(list), terms.size(list));
                let opened = terms.sides(opened);
                let rest = opened.right.map_or(ZERO, |both| terms.size(terms.arg(both, 1)));
                let longer = terms.plus(rest, 1);
                let counted = terms.ite(opened.is_left, ZERO, longer);
                terms.eq(size, counted)
            }
            _ => TRUE,
        })
    }

    /// A formula under which two terms are equal. Its new variables are chosen to make it false if anything can.
    fn enough_for_equality(&mut self, a: Term, b: Term) -> Attempt<Term> {
        let terms = &mut self.terms;
        let is_own_function = |term: Term| matches!(terms.op(term), Op::Closure(_) | Op::Applied);
        let types = terms.type_of(a).cloned().zip(terms.type_of(b).cloned());
        if let Some((Layer::Map(key, _), _)) = types.as_ref().map(|(a, b)| (plain::layer(a), b)) {
            let key = terms.fresh(&plain::as_written(&key));
            let entries = [a, b].map(|map| terms.get(map, key));
            return Ok(terms.eq(entries[0], entries[1]));
        } else if let Some((choice, other)) = [(b, a), (a, b)].into_iter().find(|(term, _)| *terms.op(*term) == Op::Ite)
        {
            let [first, second] = [1, 2].map(|index| terms.eq(terms.arg(choice, index), other));
            return Ok(terms.ite(terms.arg(choice, 0), first, second));
        } else if let Some((ty, _)) = types.filter(|(ours, theirs)| ours == theirs)
            && (is_own_function(a) || is_own_function(b))
        {
            self.notes.compares_functions = true;
            let differs = self.behave_differently(a, b, &ty.args()[0])?;
            return Ok(self.terms.not(differs));
        } else if let (Op::Script(a), Op::Script(b)) = (terms.op(a), terms.op(b)) {
            let is_proved = self.shared.children(&terms.script(*a), &terms.script(*b)).is_proved();
            self.notes.unproved_child |= !is_proved;
            return Ok(Terms::bool(is_proved));
        }
        Ok(congruent(terms, a, b))
    }
}

fn congruent(terms: &mut Terms, a: Term, b: Term) -> Term {
    // Parts of unknown values are left to `forms`: following each down to its variable costs much and finds nothing.
    let is_part = matches!(terms.op(a), Op::Select(_));
    if terms.are_alike(a, b) && !is_part { terms.all_eq(&terms.args(a), &terms.args(b)) } else { FALSE }
}

fn division(terms: &mut Terms, a: Term, b: Term) -> Term {
    let (quotient, remainder) = (terms.div(a, b), terms.modulo(a, b));
    let (product, magnitude, is_zero) = (terms.mul(b, quotient), terms.abs(b), terms.eq(b, ZERO));
    let total = terms.add(product, remainder);
    // Two tests and no equation, which would become a rule that rewrites `a`.
    let tests = [terms.less(remainder, magnitude), terms.at_most(total, a), terms.at_most(a, total)];
    let holds = tests.into_iter().fold(TRUE, |all, test| terms.and(all, test));
    let is_exact = terms.or(is_zero, holds);

    // The sign follows from that, but not by linear reasoning.
    let [is_a_natural, is_b_natural, is_natural] = [a, b, quotient].map(|number| terms.at_most(ZERO, number));
    let are_natural = terms.and(is_a_natural, is_b_natural);
    let has_sign = terms.implies(are_natural, is_natural);
    terms.and(is_exact, has_sign)
}
