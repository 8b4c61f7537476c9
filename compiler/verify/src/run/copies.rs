//! The chain refuses an operation that is a copy of another, though it takes two equal ones. Terms do not tell these
//! apart, so this looks for any way in which a value could hold one operation twice. If there is one, the proof starts
//! again with operations numbered.

use super::Slot;
use crate::prover::Prover;
use crate::term::{Op, Term, plain};
use michelson::Shape;
use rustc_hash::FxHashMap;
use source::recurse;
use std::collections::BTreeSet;
use std::rc::Rc;

/// Where some operations come from: a term that makes them, and then each whole and the part that is taken of it.
type Origin = Vec<(Term, Term)>;
type Origins = Rc<BTreeSet<Origin>>;

/// Whether the two may have an operation in common.
fn overlap(a: &Origin, b: &Origin) -> bool {
    match a.iter().zip(b).position(|(a, b)| a != b) {
        None => true,
        Some(0) => false,
        Some(index) => a[index].0 != b[index].0,
    }
}

struct Search<'p, 'a> {
    prover: &'p Prover<'a>,
    memo: FxHashMap<Term, Origins>,
    has_copy: bool,
}

impl Prover<'_> {
    /// Notes if `value` may hold an operation twice, or one that is also in one of `others`.
    pub(super) fn look_for_copies(&mut self, value: Term, others: &[Slot]) {
        if self.method.numbers_operations {
            return;
        }
        let mut search = Search { prover: self, memo: FxHashMap::default(), has_copy: false };
        let held = search.origins(value);
        for other in others.iter().filter(|_| !held.is_empty()) {
            search.together(&[value, other.term]);
        }
        self.notes.may_copy_operation |= search.has_copy;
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
    fn origins(&mut self, term: Term) -> Origins {
        if let Some(known) = self.memo.get(&term) {
            return known.clone();
        }
        // A variable can inherit from a value that holds it.
        self.memo.insert(term, Origins::default());
        let found = Rc::new(recurse(|| self.find(term)));
        self.memo.insert(term, found.clone());
        found
    }

    fn find(&mut self, term: Term) -> BTreeSet<Origin> {
        let node = self.prover.terms.node(term);
        let has_operations = node.ty.as_ref().is_some_and(|ty| plain::holds(ty, |shape| shape == Shape::Operation));
        let mut found = match node.op {
            Op::Ite => return self.any(&node.args[1..]),
            Op::Pair | Op::Left | Op::Right | Op::Cons | Op::Update => return self.together(&node.args),
            Op::Operation(_) => BTreeSet::new(),
            _ if !has_operations => return BTreeSet::new(),
            Op::Var(_) => self.any(self.prover.inherited.get(&term).map_or(&[], Vec::as_slice)),
            Op::Call => self.any(&node.args[1..2]),
            Op::Select(_) => {
                let whole = self.origins(node.args[0]);
                return whole.iter().map(|origin| [&origin[..], &[(node.args[0], term)]].concat()).collect();
            }
            _ => return self.any(&node.args[..node.args.len().min(1)]),
        };
        found.insert(vec![(term, term)]);
        found
    }

    fn any(&mut self, terms: &[Term]) -> BTreeSet<Origin> {
        terms.iter().flat_map(|&term| BTreeSet::clone(&self.origins(term))).collect()
    }

    fn together(&mut self, parts: &[Term]) -> BTreeSet<Origin> {
        let mut all = BTreeSet::new();
        for &part in parts {
            let origins = self.origins(part);
            self.has_copy |= origins.iter().any(|origin| all.iter().any(|other| overlap(origin, other)));
            all.extend(origins.iter().cloned());
        }
        all
    }
}
