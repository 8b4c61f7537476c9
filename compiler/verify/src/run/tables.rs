//! A long chain of comparisons with constants and a lookup in a literal map give one result as two different terms.
//! Left so, a proof about two lookups would take a case for each pair of keys. So the second script's term is compared
//! with the first's key by key where it is made, and replaced by it.

use super::{Runner, Slot, State};
use crate::prover::Attempt;
use crate::term::{Op, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use source::recurse;

/// The cases of a shorter chain are soon gone through.
const MIN_LINKS: usize = 8;
/// How far the lengths of two chains for one table may be apart: either may leave its last test out.
const SLACK: usize = 2;

/// Choices within choices, each on whether `subject` equals a constant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Chain {
    subject: Term,
    links: usize,
}

#[derive(Default)]
pub struct Tables {
    chains: FxHashMap<Term, Option<Chain>>,
    /// The first script's values that are long chains.
    earlier: FxHashMap<Chain, Slot>,
    /// The second script's that have been compared with those.
    tried: FxHashSet<Term>,
}

impl Tables {
    /// A choice on any other condition counts as the longer chain of its branches, since that is how the default of a
    /// lookup is chosen.
    fn chain(&mut self, terms: &Terms, term: Term) -> Option<Chain> {
        if *terms.op(term) != Op::Ite {
            return None;
        } else if let Some(&known) = self.chains.get(&term) {
            return known;
        }
        let branches = [1, 2].map(|index| recurse(|| self.chain(terms, terms.arg(term, index))));
        let longer = branches.into_iter().flatten().max_by_key(|chain| chain.links);
        let chain = match terms.compared_with_constant(terms.arg(term, 0)) {
            Some((subject, _)) => {
                let rest = longer.filter(|rest| rest.subject == subject);
                Some(Chain { subject, links: 1 + rest.map_or(0, |rest| rest.links) })
            }
            None => longer,
        };
        self.chains.insert(term, chain);
        chain
    }
}

/// What follows from the value of a subject alone.
struct Assuming<'t> {
    terms: &'t Terms,
    subject: Term,
    /// `None` stands for every value that the subject is not compared with.
    value: Option<Term>,
    truths: FxHashMap<Term, Option<bool>>,
    /// Gets each constant that the subject is found to be compared with.
    constants: &'t mut Vec<Term>,
}

impl Assuming<'_> {
    fn truth(&mut self, formula: Term) -> Option<bool> {
        if let Some((_, constant)) = self.terms.compared_with_constant(formula).filter(|&(own, _)| own == self.subject)
        {
            self.constants.push(constant);
            return Some(self.value == Some(constant));
        } else if let Some(&known) = self.truths.get(&formula) {
            return known;
        }
        let terms = self.terms;
        let truth = match terms.op(formula) {
            Op::Bool(truth) => Some(*truth),
            Op::Not => recurse(|| self.truth(terms.arg(formula, 0))).map(|truth| !truth),
            Op::And => match [0, 1].map(|index| recurse(|| self.truth(terms.arg(formula, index)))) {
                [Some(false), _] | [_, Some(false)] => Some(false),
                [first, second] => first.and(second),
            },
            _ => None,
        };
        self.truths.insert(formula, truth);
        truth
    }

    /// What is left of a term after the choices that the subject decides.
    fn chosen(&mut self, mut term: Term) -> Term {
        while *self.terms.op(term) == Op::Ite
            && let Some(truth) = self.truth(self.terms.arg(term, 0))
        {
            term = self.terms.arg(term, if truth { 1 } else { 2 });
        }
        term
    }
}

/// Whether two chains on `subject` are equal wherever `path` holds.
///
/// The first case is that of no constant. It goes the same way for every value that it never compares the subject with,
/// so only the constants that it meets need a case of their own.
fn agree(terms: &Terms, subject: Term, [first, second]: [Term; 2], path: Term) -> bool {
    let agree_on = |value: Option<Term>, constants: &mut Vec<Term>| {
        let mut case = Assuming { terms, subject, value, truths: FxHashMap::default(), constants };
        case.chosen(first) == case.chosen(second) || case.truth(path) == Some(false)
    };
    let mut constants = Vec::new();
    if !agree_on(None, &mut constants) {
        return false;
    }
    constants.sort_unstable();
    constants.dedup();
    constants.into_iter().all(|constant| agree_on(Some(constant), &mut Vec::new()))
}

impl Runner<'_, '_> {
    /// After a branch: notes the first script's chains on the stack, or replaces the second's.
    pub(super) fn match_tables(&mut self, state: &mut State) -> Attempt<()> {
        for slot in &mut state.stack {
            let (tables, terms) = (&mut self.prover.tables, &self.prover.terms);
            let Some(chain) = tables.chain(terms, slot.term).filter(|chain| chain.links >= MIN_LINKS) else { continue };
            let Some(start) = self.prover.second_script else {
                tables.earlier.entry(chain).or_insert_with(|| slot.clone());
                continue;
            };
            if slot.term < start || !tables.tried.insert(slot.term) {
                continue;
            }
            let lengths = chain.links - SLACK..=chain.links + SLACK;
            let mut alike = lengths.rev().filter_map(|links| tables.earlier.get(&Chain { links, ..chain }));
            let is_same =
                |other: &&Slot| other.ty == slot.ty && agree(terms, chain.subject, [other.term, slot.term], state.path);
            slot.term = alike.find(is_same).map_or(slot.term, |other| other.term);
            self.prover.check_limits()?;
        }
        Ok(())
    }
}
