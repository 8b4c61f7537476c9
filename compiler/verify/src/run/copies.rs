//! The chain refuses an operation that is a copy of another, though it takes two equal ones. Terms do not tell these
//! apart, so this looks for any way in which a value could hold one operation twice. If there is one, the proof starts
//! again with operations numbered.

use super::Slot;
use crate::prover::{Attempt, Prover};
use crate::term::{FALSE, Op, TRUE, Term, plain};
use michelson::Shape;
use rustc_hash::FxHashMap;
use source::recurse;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Where some operations come from: a term that makes them, and then each whole and the part that is taken of it.
type Origin = Vec<(Term, Term)>;

/// The operations in a value.
struct Held {
    /// Each with the condition under which the value may hold it.
    origins: BTreeMap<Origin, Term>,
    /// The condition under which it may hold one twice.
    copies: Term,
}

const NOTHING: Held = Held { origins: BTreeMap::new(), copies: FALSE };

/// Whether the two may have an operation in common.
fn overlap(a: &Origin, b: &Origin) -> bool {
    match a.iter().zip(b).position(|(a, b)| a != b) {
        None => true,
        Some(0) => false,
        Some(index) => a[index].0 != b[index].0,
    }
}

struct Search<'p, 'a> {
    prover: &'p mut Prover<'a>,
    memo: FxHashMap<Term, Rc<Held>>,
}

impl Prover<'_> {
    /// Notes if on `path` the value may hold an operation twice, or one that is also in one of `others`.
    pub(super) fn look_for_copies(&mut self, path: Term, value: Term, others: &[Slot]) -> Attempt<()> {
        if self.method.numbers_operations || self.notes.may_copy_operation {
            return Ok(());
        }
        let mut search = Search { prover: self, memo: FxHashMap::default() };
        let held = search.held(value);
        let mut copies = held.copies;
        let others = if held.origins.is_empty() { &[] } else { others };
        for other in others {
            let other = search.held(other.term);
            let shared = search.shared(&held, &other);
            copies = search.prover.terms.or(copies, shared);
        }
        let copies = self.terms.and(path, copies);
        self.notes.may_copy_operation |= !self.refutes(copies)?;
        Ok(())
    }

    /// Notes that a loop's variable also stands for the last state of a loop that starts with `sources`.
    pub(super) fn inherit(&mut self, value: Term, sources: &[Slot]) -> Term {
        if let Some(known) = self.terms.variable_of(value).and_then(|variable| self.inherited.get_mut(&variable)) {
            known.extend(sources.iter().map(|slot| slot.term));
        }
        value
    }
}

impl Search<'_, '_> {
    fn held(&mut self, term: Term) -> Rc<Held> {
        if let Some(known) = self.memo.get(&term) {
            return known.clone();
        }
        // A variable can inherit from a value that holds it.
        self.memo.insert(term, Rc::new(NOTHING));
        let found = Rc::new(recurse(|| self.find(term)));
        self.memo.insert(term, found.clone());
        found
    }

    fn find(&mut self, term: Term) -> Held {
        let node = self.prover.terms.node(term).clone();
        let has_operations = node.ty.as_ref().is_some_and(|ty| plain::holds(ty, |shape| shape == Shape::Operation));
        let mut found = NOTHING;
        match node.op {
            Op::Ite => {
                let otherwise = self.prover.terms.not(node.args[0]);
                self.include(&mut found, node.args[1], node.args[0]);
                self.include(&mut found, node.args[2], otherwise);
            }
            Op::Pair | Op::Left | Op::Right | Op::Cons | Op::Pour | Op::Update => {
                for &part in &node.args {
                    let held = self.held(part);
                    let shared = self.shared(&found, &held);
                    found.copies = self.prover.terms.or(found.copies, shared);
                    self.include(&mut found, part, TRUE);
                }
            }
            Op::Operation(_) => drop(found.origins.insert(vec![(term, term)], TRUE)),
            _ if !has_operations => {}
            Op::Var(_) | Op::Call => {
                let inherited = self.prover.inherited.get(&term).cloned().unwrap_or_default();
                for source in inherited.into_iter().chain(node.args.get(1).copied()) {
                    self.include(&mut found, source, TRUE);
                }
                found.origins.insert(vec![(term, term)], TRUE);
            }
            Op::Select(_) => {
                let whole = self.held(node.args[0]);
                let narrowed = |origin: &Origin| [&origin[..], &[(node.args[0], term)]].concat();
                found.origins = whole.origins.iter().map(|(origin, &when)| (narrowed(origin), when)).collect();
                found.copies = whole.copies;
            }
            _ => node.args.iter().take(1).for_each(|&whole| self.include(&mut found, whole, TRUE)),
        }
        found
    }

    /// Adds what `part` holds, where `condition` does.
    fn include(&mut self, whole: &mut Held, part: Term, condition: Term) {
        let (held, terms) = (self.held(part), &mut self.prover.terms);
        let copies = terms.and(condition, held.copies);
        whole.copies = terms.or(whole.copies, copies);
        for (origin, &when) in &held.origins {
            let (when, known) = (terms.and(condition, when), whole.origins.entry(origin.clone()).or_insert(FALSE));
            *known = terms.or(*known, when);
        }
    }

    /// When two values may have an operation in common.
    fn shared(&mut self, a: &Held, b: &Held) -> Term {
        let (terms, mut shared) = (&mut self.prover.terms, FALSE);
        for (origin, &when) in &a.origins {
            for (_, &other_when) in b.origins.iter().filter(|(other, _)| overlap(origin, other)) {
                let both = terms.and(when, other_when);
                shared = terms.or(shared, both);
            }
        }
        shared
    }
}
