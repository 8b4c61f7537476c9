//! The attempts at one task, from the cheapest: a proof by induction, and then ever deeper unrolling, which finds an
//! input that tells the scripts apart or shows that there is none within its bound.

use crate::plan::Pair;
use crate::prover::{Attempt, Method, Prover, Stop};
use crate::refute::{Counterexample, Found, Model, Search, Subject};
use crate::run::{Outcome, Runner, State, World};
use crate::solve::smt::Answer;
use crate::solve::{Case, Query};
use crate::term::{Op, Question, TRUE, Term, Terms, plain};
use crate::{Difference, Shared, Verdict};
use micheline::Prim;
use michelson::Type;
use source::Span;
use std::time::Instant;

const BOUNDS: [usize; 6] = [1, 2, 3, 5, 10, 16];
/// The cases that are searched for an input before a bound is given up, and the searches for each.
const MAX_CASES: u64 = 48;
const SEARCHES: u64 = 2;

const UNDECIDED: &str = "no proof was found, nor an input on which they differ";
const NEEDS_SAPLING: &str = "they may differ after a Sapling proof is checked, which the interpreter cannot replay";
pub const PACKED: &str = "they are the same but for the bytes of a function that is packed, which differ with its code";

/// Both scripts, run on one input.
struct Runs {
    argument: Term,
    storage: Term,
    chain: Term,
    outcomes: [Outcome; 2],
    /// The number of the first run's results.
    second_start: usize,
    differs: Term,
    /// A test that an input should pass as well as those of its case.
    realistic: Option<(Term, bool)>,
}

/// How an attempt with unrolled loops ends.
enum Finding {
    Settled(Verdict),
    NoneWithinBound,
    /// With whether anything was cut off, so that a greater bound could help.
    Undecided(Verdict, bool),
}

pub struct Strategy<'s> {
    pub shared: &'s Shared<'s>,
    pub pair: &'s Pair<'s>,
    pub deadline: Instant,
}

fn unknown(reason: impl Into<String>, span: Span) -> Verdict {
    Verdict::Unknown { reason: reason.into(), span }
}

fn stopped(stop: Stop) -> Verdict {
    match stop {
        Stop::Time => unknown("the time ran out", Span::NONE),
        Stop::Memory => unknown("the proof needs too much memory", Span::NONE),
        Stop::Unsupported(reason, span) => unknown(reason, span),
    }
}

/// The verdict once no difference is left.
fn conclusion(prover: &Prover<'_>) -> Verdict {
    match prover.notes.packed_function {
        Some(span) if prover.notes.compares_functions && prover.notes.has_unknown_bytes => unknown(PACKED, span),
        _ => Verdict::Proved,
    }
}

impl<'s> Strategy<'s> {
    /// The time by which a part of what is left is used up.
    fn after_share(&self, divisor: u32) -> Instant {
        let now = Instant::now();
        now + self.deadline.saturating_duration_since(now) / divisor
    }

    /// Runs both scripts, the first one first unless they are `swapped`.
    fn run(&self, prover: &mut Prover<'_>, swapped: bool) -> Attempt<Runs> {
        let Pair { sides, argument, storage, is_view } = self.pair;
        let (chain, world) = (prover.fresh_chain(), prover.terms.fresh(&World::ty()));
        let (argument, storage_term) = (prover.terms.fresh(argument), prover.terms.fresh(storage));
        let (mut earlier, mut outcomes, mut second_start) = (None, vec![], 0);
        for side in [&sides[usize::from(swapped)], &sides[usize::from(!swapped)]] {
            let terms = &mut prover.terms;
            let wrap = |inner, &is_right: &bool| if is_right { terms.right(inner) } else { terms.left(inner) };
            let parameter = side.path.iter().rev().fold(argument, wrap);
            let input = terms.pair(parameter, storage_term);
            let state = State::new(world, TRUE).with(input, Type::pair(side.input.clone(), Type::clone(storage)));
            second_start = prover.spans.len();
            prover.second_script = earlier.is_some().then(|| prover.terms.mark());
            let mut runner = Runner::new(prover, chain, (!is_view).then(|| side.input.clone()));
            if let Some(earlier) = earlier {
                runner = runner.after(earlier);
            }
            let (mut outcome, summaries) = runner.run(side.node, state)?;
            // Of the world, only the registry outlasts the call.
            if let Some((_, both)) = &mut outcome.returned {
                let (result, world) = prover.terms.halves(*both);
                *both = prover.terms.pair(result, World::of(&prover.terms, world).registry);
            }
            outcomes.push(outcome);
            earlier = Some(summaries);
        }
        let outcomes: [Outcome; 2] = outcomes.try_into().ok().expect("there are two sides");
        let differs = prover.difference(&outcomes[0], &outcomes[1]);
        Ok(Runs { argument, storage: storage_term, chain, outcomes, second_start, differs, realistic: None })
    }

    /// Makes an attempt, and makes it again with operations numbered if it finds that one may be copied.
    fn attempt<T>(
        &self,
        method: Method,
        deadline: Instant,
        work: impl Fn(&mut Prover<'_>) -> Attempt<T>,
    ) -> Attempt<T> {
        let mut prover = Prover::new(self.shared, method, deadline);
        let result = work(&mut prover)?;
        if !prover.notes.may_copy_operation {
            return Ok(result);
        }
        drop(prover);
        work(&mut Prover::new(self.shared, Method { numbers_operations: true, ..method }, deadline))
    }

    /// A verdict by induction, or else the first loop that could not be paired.
    fn induct(&self, uses_solver: bool, deadline: Instant) -> Result<Verdict, Option<Span>> {
        let (mut unpaired, mut has_loop, mut packs_function) = (None, false, false);
        // Each way is tried only if it could end otherwise than the first.
        for (packs_exactly, swapped) in [(true, false), (true, true), (false, false), (false, true)] {
            if (swapped && !has_loop) || (!packs_exactly && !packs_function) {
                continue;
            }
            let attempt =
                self.attempt(Method { uses_solver, packs_exactly, ..Method::default() }, deadline, |prover| {
                    let differs = self.run(prover, swapped)?.differs;
                    let verdict = prover.refutes(differs)?.then(|| conclusion(prover));
                    Ok((verdict, prover.notes.clone()))
                });
            match attempt {
                Ok((Some(verdict), _)) => return Ok(verdict),
                Ok((None, notes)) => {
                    if !swapped {
                        unpaired = unpaired.or(notes.unpaired);
                    }
                    (has_loop, packs_function) = (notes.has_summary, notes.packed_function.is_some());
                }
                Err(stop @ Stop::Unsupported(..)) => return Ok(stopped(stop)),
                Err(_) => break,
            }
        }
        Err(unpaired)
    }

    /// The verdict, if induction and our own reasoning give it.
    pub fn quickly(&self) -> Option<Verdict> {
        if !plain::is_inhabited(self.pair.argument) || !plain::is_inhabited(self.pair.storage) {
            return Some(Verdict::Proved);
        }
        self.induct(false, self.deadline).ok()
    }

    pub fn thoroughly(&self) -> Verdict {
        let (mut verdict, mut unpaired) = (stopped(Stop::Time), None);
        for bound in BOUNDS {
            // Most differences show within a turn or two, and cost less to find than a second induction.
            if bound == 3 {
                match self.induct(true, self.after_share(3)) {
                    Ok(verdict) => return verdict,
                    Err(span) => unpaired = span,
                }
            }
            let method = Method { bound: Some(bound), uses_solver: true, packs_exactly: true, ..Method::default() };
            let deadline = self.after_share(2);
            let has_bound = matches!(verdict, Verdict::Bounded { .. });
            match self.attempt(method, deadline, |prover| self.look_within_bound(prover)) {
                Ok(Finding::Settled(verdict)) => return verdict,
                Ok(Finding::NoneWithinBound) => verdict = Verdict::Bounded { turns: bound, span: Span::NONE },
                Ok(Finding::Undecided(open, is_cut)) => {
                    if !has_bound {
                        verdict = open;
                    }
                    if !is_cut || bound >= 3 {
                        break;
                    }
                }
                Err(stop) => {
                    if !has_bound && bound == 1 {
                        verdict = stopped(stop);
                    }
                    if bound >= 3 {
                        break;
                    }
                }
            }
        }
        if let Verdict::Bounded { span, .. } | Verdict::Unknown { span, .. } = &mut verdict {
            *span = unpaired.unwrap_or(Span::NONE).or(*span).or(self.pair.sides[1].node.span);
        }
        verdict
    }

    fn look_within_bound(&self, prover: &mut Prover<'_>) -> Attempt<Finding> {
        let mut runs = self.run(prover, false)?;
        runs.realistic = balance_covers_amount(prover, runs.chain);
        let mut query = Query::new(prover, runs.differs);
        // Once a case is passed over for being hard, running out of cases proves nothing.
        let mut passed_over = None;
        let mut index = 0;
        while index < MAX_CASES
            && let Some(case) = prover.next_case(&mut query)?
        {
            let is_sapling = |term: Term| matches!(prover.terms.op(term), Op::Pure(Prim::SaplingVerifyUpdate, _));
            let (reason, hard) = if let Some(&check) = case.terms.iter().find(|&&term| is_sapling(term)) {
                let depends = |&(test, _): &(Term, bool)| prover.terms.reaches(test, check, |term| term == check);
                (NEEDS_SAPLING, case.literals.iter().copied().find(depends).into_iter().collect())
            } else {
                let mut found = self.search(prover, &runs, &case, &[], index);
                if found.is_err() {
                    match prover.ask_solver(&mut query, &case) {
                        Answer::Impossible => continue,
                        Answer::Numbers(numbers) => found = self.search(prover, &runs, &case, &numbers, index),
                        Answer::Unknown => {}
                    }
                }
                match found {
                    Ok(example) => return Ok(Finding::Settled(Verdict::Differs(Difference::Input(example)))),
                    Err(nearest) => (UNDECIDED, nearest.wrong),
                }
            };
            passed_over.get_or_insert((reason, places(prover, &runs, &case).next().unwrap_or(Span::NONE)));
            let hard: &Vec<_> = if hard.is_empty() { &case.literals } else { &hard };
            let clause: Vec<Term> = hard.iter().map(|&(test, truth)| prover.terms.signed(test, !truth)).collect();
            query.add(prover, &clause);
            index += 1;
        }
        let cuts = runs.outcomes.each_ref().map(|outcome| prover.cut_off(outcome));
        let is_cut = prover.terms.or(cuts[0], cuts[1]);
        let is_cut = prover.notes.cuts_function || !prover.refutes(is_cut)?;
        Ok(match (passed_over, conclusion(prover)) {
            (Some((_, span)), _) if prover.notes.unproved_child => {
                Finding::Settled(unknown("the contracts that they create are not proved the same", span))
            }
            (Some((reason, span)), _) => Finding::Undecided(unknown(reason, span), is_cut),
            (None, Verdict::Proved) if is_cut => Finding::NoneWithinBound,
            (None, verdict) => Finding::Settled(verdict),
        })
    }

    /// An input for a case that shows a difference, or else the nearest miss.
    fn search(
        &self,
        prover: &Prover<'_>,
        runs: &Runs,
        case: &Case,
        numbers: &[(Term, num_bigint::BigInt)],
        index: u64,
    ) -> Result<Box<Counterexample>, Found> {
        let literals: Vec<_> = case.literals.iter().copied().chain(runs.realistic).collect();
        let search = Search { terms: &prover.terms, literals: &literals, numbers, deadline: prover.deadline };
        let mut nearest: Option<Found> = None;
        for seed in index * SEARCHES..(index + 1) * SEARCHES {
            let found = search.run(seed);
            if prover.check_limits().is_ok()
                && let Some(mut example) = self.replay(prover, runs, &found.model)
            {
                example.places = places(prover, runs, case).collect();
                return Ok(Box::new(example));
            }
            nearest = nearest.filter(|nearest| nearest.wrong.len() <= found.wrong.len()).or(Some(found));
        }
        Err(nearest.expect("there is at least one search"))
    }

    fn replay(&self, prover: &Prover<'_>, runs: &Runs, model: &Model) -> Option<Counterexample> {
        let Pair { sides, argument, storage, is_view } = self.pair;
        let subject = Subject {
            code: [sides[0].code, sides[1].code],
            paths: [&sides[0].path, &sides[1].path],
            argument: (runs.argument, argument),
            storage: (runs.storage, storage),
            chain: runs.chain,
            parameter: (!is_view).then_some(sides[1].input),
        };
        subject.replay(prover, model, false).or_else(|| subject.replay(prover, model, true))
    }
}

/// The instructions of the second script that compute, in a case, what the first script never does.
fn places(prover: &Prover<'_>, runs: &Runs, case: &Case) -> impl Iterator<Item = Span> {
    let own = prover.spans.iter().skip(runs.second_start);
    own.filter(|&(&term, span)| !span.is_none() && matters(&prover.terms, case, term, 3)).map(|(_, &span)| span)
}

/// Whether a case needs a term, or a part of it up to `depth` constructors down.
fn matters(terms: &Terms, case: &Case, term: Term, depth: usize) -> bool {
    let node = terms.node(term);
    let is_built = matches!(node.op, Op::Not | Op::And | Op::Pair | Op::Left | Op::Right | Op::Ite);
    let part_matters = |&part: &Term| !terms.is_constant(part) && matters(terms, case, part, depth - 1);
    case.terms.binary_search(&term).is_ok() || (is_built && depth > 0 && node.args.iter().any(part_matters))
}

/// The test that the balance has the amount in it, if a script reads the balance. No proof assumes it, but an input
/// that could not be sent would convince nobody.
fn balance_covers_amount(prover: &mut Prover<'_>, chain: Term) -> Option<(Term, bool)> {
    let terms = &mut prover.terms;
    let asks = |prim| Op::Ask(Question::Context(prim));
    let is_balance = |&term: &Term| *terms.op(term) == asks(Prim::Balance) && terms.arg(term, 0) == chain;
    let balance = (0..terms.mark().0).map(Term).find(is_balance)?;
    let amount = terms.unknown(asks(Prim::Amount), &[chain], Type::MUTEZ);
    let covers = terms.at_most(amount, balance);
    Some(terms.unsigned(covers))
}
