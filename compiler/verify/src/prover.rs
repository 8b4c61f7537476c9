//! One attempt at one entrypoint or view: the terms of both runs, what is known of them, and the limits.

use crate::run::{Mapping, Outcome, Tables};
use crate::term::{FALSE, Op, Term, Terms};
use crate::{Shared, run};
use indexmap::IndexMap;
use michelson::Type;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use source::Span;
use std::rc::Rc;
use std::time::Instant;

/// For the terms of one attempt.
const MAX_BYTES: usize = 256 << 20;

/// Why an attempt was given up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Time,
    Memory,
    Unsupported(String, Span),
}

pub type Attempt<T> = Result<T, Stop>;

#[derive(Clone, Copy, Debug, Default)]
pub struct Method {
    /// Loops and recursion are unrolled this many times, rather than paired by induction.
    pub bound: Option<usize>,
    pub uses_solver: bool,
    /// Operations are numbered as they are made, which tells a copy from an equal operation.
    pub numbers_operations: bool,
    /// A function that captures nothing is packed to its bytes, as a compiler may have done.
    pub packs_exactly: bool,
}

/// A call that compares two functions by their behaviour.
#[derive(Clone)]
pub struct Probe {
    pub argument: Term,
    pub ty: Type,
    pub chain: Term,
}

/// What the runs have met that bears on the verdict.
#[derive(Clone, Default)]
pub struct Notes {
    pub may_copy_operation: bool,
    /// Where a function of the script's own may be packed.
    pub packed_function: Option<Span>,
    /// Whether the bytes of such a function are left unknown.
    pub has_unknown_bytes: bool,
    /// Whether a term stands for the result of a loop or a recursion, so that no input can be read from a case.
    pub has_summary: bool,
    /// The first loop or recursion of the second script for which no like was found in the first.
    pub unpaired: Option<Span>,
    /// A created contract that is not proved the same as its like.
    pub unproved_child: bool,
    pub probes: Vec<Probe>,
    pub compares_functions: bool,
    /// Whether two functions were compared only up to the bound.
    pub cuts_function: bool,
}

pub struct Prover<'a> {
    pub terms: Terms,
    pub method: Method,
    pub notes: Notes,
    pub shared: &'a Shared<'a>,
    pub deadline: Instant,
    /// True formulas, each under a term that it tells about.
    pub facts: FxHashMap<Term, Vec<Term>>,
    /// The terms whose axioms are among the facts.
    pub unfolded: FxHashSet<Term>,
    pub proved: FxHashMap<Term, bool>,
    /// The results of instructions, in order, each with the first that gave it.
    pub spans: IndexMap<Term, Span, FxBuildHasher>,
    pub mappings: FxHashMap<Term, Vec<Rc<Mapping>>>,
    /// For the last state of a loop, the values that the loop started with.
    pub inherited: FxHashMap<Term, Vec<Term>>,
    /// The first term that the run of the second script made.
    pub second_script: Option<Term>,
    pub tables: Tables,
    ticks: u32,
}

impl<'a> Prover<'a> {
    pub fn new(shared: &'a Shared<'a>, method: Method, deadline: Instant) -> Prover<'a> {
        Prover {
            terms: Terms::new(),
            method,
            notes: Notes::default(),
            shared,
            deadline,
            facts: FxHashMap::default(),
            unfolded: FxHashSet::default(),
            proved: FxHashMap::default(),
            spans: IndexMap::default(),
            mappings: FxHashMap::default(),
            inherited: FxHashMap::default(),
            second_script: None,
            tables: Tables::default(),
            ticks: 0,
        }
    }

    /// Checks the limits, and the clock only now and then.
    pub fn tick(&mut self) -> Attempt<()> {
        self.ticks = self.ticks.wrapping_add(1);
        if self.terms.weight > MAX_BYTES || self.ticks.is_multiple_of(64) { self.check_limits() } else { Ok(()) }
    }

    pub fn check_limits(&self) -> Attempt<()> {
        if self.terms.weight > MAX_BYTES {
            return Err(Stop::Memory);
        }
        if Instant::now() > self.deadline { Err(Stop::Time) } else { Ok(()) }
    }

    pub fn add_fact(&mut self, about: Term, fact: Term) {
        self.facts.entry(about).or_default().push(fact);
    }

    /// The formula for the inputs on which a run went beyond the bound.
    pub fn cut_off(&mut self, outcome: &Outcome) -> Term {
        let cut = run::Ending::Cut.term(&mut self.terms);
        let paths = outcome.failures.iter().filter(|failure| failure.value == cut);
        paths.fold(FALSE, |any, failure| self.terms.or(any, failure.path))
    }

    /// The formula for the inputs on which two runs end differently, of those on which neither was cut off.
    pub fn difference(&mut self, first: &Outcome, second: &Outcome) -> Term {
        let cuts = [first, second].map(|outcome| self.cut_off(outcome));
        let terms = &mut self.terms;
        let mut differs = match (first.returned, second.returned) {
            (Some((path, result)), Some((other_path, other_result))) => {
                let same = terms.eq(result, other_result);
                let matched = terms.and(other_path, same);
                terms.and_not(path, matched)
            }
            (returned, _) => returned.map_or(FALSE, |(path, _)| path),
        };
        let [ours, theirs] = [first, second].map(|outcome| outcome.failures_by_value(terms));
        let is_literal = |terms: &Terms, value: Term| matches!(terms.op(value), Op::Literal(_));
        let computed: Vec<_> = theirs.iter().filter(|(value, _)| !is_literal(terms, **value)).collect();
        for (&value, &path) in &ours {
            let mut matched = theirs.get(&value).copied().unwrap_or(FALSE);
            if matched == path {
                continue;
            }
            let others = if is_literal(terms, value) { computed.clone() } else { theirs.iter().collect() };
            for (&other_value, &other_path) in others {
                let same = terms.eq(value, other_value);
                let both = terms.and(other_path, same);
                matched = terms.or(matched, both);
            }
            let unmatched = terms.and_not(path, matched);
            differs = terms.or(differs, unmatched);
        }
        cuts.into_iter().fold(differs, |differs, cut| terms.and_not(differs, cut))
    }
}
