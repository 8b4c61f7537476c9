//! Looks for a sequence of calls after which a predicate on the chain is false.
//!
//! Several lanes draw calls at once, each from a seed of its own. A sequence that takes a new branch is kept, and later
//! sequences start from its end. The lanes share what they have kept only between rounds, so the result depends on the
//! seed alone, and not on the number of cores.

mod draw;
mod predicate;
mod shrink;

pub(crate) use predicate::STEPS as PREDICATE_STEPS;

use crate::fault::{Fallible, misuse};
use crate::random::Random;
use chain::{Call, Chain, Outcome};
use draw::{Entrypoint, Pool};
use ir::Program;
use ir::eval::Stopped;
use micheline::identity::{Account, Address};
use michelson::{Mode, Value};
use predicate::Predicate;
use rustc_hash::FxHashSet;
use source::Span;
use std::collections::BTreeMap;
use std::sync::Mutex;
use vm::{Branch, Interest, Watch};

const LANES: usize = 16;
/// A lane's calls in the first round and at most. Short rounds find an easy fault soon.
const FIRST_ROUND: u64 = 16;
const LONGEST_ROUND: u64 = 1_024;
/// The calls that are tried from one start, and the most that succeed in one sequence.
const TRIES: u64 = 40;
const LONGEST_SEQUENCE: usize = 60;
const STACK_BYTES: usize = 16 << 20;

pub(crate) struct Subject<'p> {
    pub program: &'p Program,
    pub chain: Chain,
    pub contracts: Vec<Account>,
    pub accounts: Vec<Account>,
    pub names: BTreeMap<Account, String>,
    /// A function of unit.
    pub holds: Value,
    pub span: Span,
}

/// A call, and the time that passes before it.
#[derive(Clone)]
pub(crate) struct Step {
    pub seconds: u64,
    pub blocks: u64,
    pub sender: Account,
    /// An index into [`Subject::contracts`].
    pub contract: usize,
    /// The whole parameter.
    pub parameter: Value,
    pub amount: i64,
}

pub(crate) struct Violation {
    pub steps: Vec<Step>,
    /// How the predicate failed, if it did not just give `false`.
    pub failure: Option<Stopped>,
}

/// Calls that all succeeded, and the chain after them.
#[derive(Clone)]
struct Sequence {
    steps: Vec<Step>,
    chain: Chain,
}

/// What all lanes know in a round.
struct Knowledge<'s> {
    subject: &'s Subject<'s>,
    entrypoints: Vec<Entrypoint>,
    constants: Pool,
    kept: Vec<Sequence>,
    reached: FxHashSet<Branch>,
}

struct Lane {
    random: Random,
    watch: Watch,
    kept: Vec<(Sequence, Vec<Branch>)>,
    succeeded: u64,
    violation: Fallible<Option<Violation>>,
}

/// Tries about `calls` calls. What they run is added to `coverage`.
pub(crate) fn search(
    subject: &Subject<'_>,
    calls: u64,
    seed: u64,
    coverage: &mut Watch,
) -> Fallible<Option<Violation>> {
    let mut predicate = Predicate::new(subject);
    if let Some(failure) = predicate.refutes(&subject.chain)? {
        return Ok(Some(Violation { steps: vec![], failure }));
    }
    let mut knowledge = Knowledge::new(subject)?;
    let interest = Interest { steps: coverage.interest.steps, branches: true, events: false };
    let lane = |index: usize| Lane {
        random: Random::new(seed.wrapping_add(index as u64).wrapping_mul(0x2545_f491_4f6c_dd1d)),
        watch: Watch::new(interest),
        kept: vec![],
        succeeded: 0,
        violation: Ok(None),
    };
    let mut lanes: Vec<Lane> = (0..LANES).map(lane).collect();
    let (mut left, mut round) = (calls.div_ceil(LANES as u64), FIRST_ROUND);
    while left > 0 {
        run_round(&knowledge, &mut lanes, round.min(left));
        (left, round) = (left.saturating_sub(round), LONGEST_ROUND.min(2 * round));
        for lane in &mut lanes {
            if let Some(violation) = std::mem::replace(&mut lane.violation, Ok(None))? {
                return shrink::shrunk(subject, violation, &mut predicate).map(Some);
            }
            for (sequence, branches) in lane.kept.drain(..) {
                let known = knowledge.reached.len();
                knowledge.reached.extend(branches);
                knowledge.kept.extend((knowledge.reached.len() > known).then_some(sequence));
            }
        }
    }
    if calls > 0 && lanes.iter().all(|lane| lane.succeeded == 0) {
        return Err(misuse(
            subject.span,
            "every call failed, so the invariant was never put to the test; list an account that may call",
        ));
    }
    for lane in if interest.steps { lanes } else { vec![] } {
        lane.watch.steps.into_iter().for_each(|(step, count)| *coverage.steps.entry(step).or_default() += count);
        lane.watch
            .branches
            .into_iter()
            .for_each(|(branch, count)| *coverage.branches.entry(branch).or_default() += count);
    }
    Ok(None)
}

fn run_round(knowledge: &Knowledge<'_>, lanes: &mut [Lane], calls: u64) {
    let waiting = Mutex::new(lanes.iter_mut());
    let work = || {
        let mut predicate = Predicate::new(knowledge.subject);
        while let Some(lane) = waiting.lock().ok().and_then(|mut lanes| lanes.next()) {
            lane.violation = lane.explore(knowledge, &mut predicate, calls);
        }
    };
    std::thread::scope(|scope| {
        // If a thread cannot be had, the others do its share.
        for _ in 1..std::thread::available_parallelism().map_or(1, usize::from).min(LANES) {
            let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        }
        work();
    });
}

impl<'s> Knowledge<'s> {
    fn new(subject: &'s Subject<'s>) -> Fallible<Knowledge<'s>> {
        if subject.accounts.is_empty()
            || subject.accounts.iter().any(|account| !matches!(account, Account::Implicit(_)))
        {
            return Err(misuse(
                subject.span,
                "an invariant test needs one or more implicit accounts to make its calls",
            ));
        }
        let (mut entrypoints, mut constants) = (Vec::new(), Pool::default());
        for (index, contract) in subject.contracts.iter().enumerate() {
            let script = subject
                .chain
                .script(contract)
                .ok_or_else(|| misuse(subject.span, format!("there is no contract at {contract}")))?;
            entrypoints.extend(draw::entrypoints(index, &script.contract.parameter));
            constants.add_constants(&script.contract.code);
        }
        if entrypoints.is_empty() {
            return Err(misuse(subject.span, "there is no entrypoint whose argument can be drawn"));
        }
        let start = Sequence { steps: vec![], chain: subject.chain.clone() };
        Ok(Knowledge { subject, entrypoints, constants, kept: vec![start], reached: FxHashSet::default() })
    }
}

impl Lane {
    fn explore(
        &mut self,
        knowledge: &Knowledge<'_>,
        predicate: &mut Predicate<'_>,
        mut calls: u64,
    ) -> Fallible<Option<Violation>> {
        let subject = knowledge.subject;
        while calls > 0 {
            let index = self.random.below((knowledge.kept.len() + self.kept.len()) as u64) as usize;
            let mut sequence =
                knowledge.kept.get(index).unwrap_or_else(|| &self.kept[index - knowledge.kept.len()].0).clone();
            let mut seen = Pool::of_state(subject, &sequence.chain, &sequence.steps);
            for _ in 0..TRIES.min(calls) {
                calls -= 1;
                let mut drawing =
                    draw::Drawing { random: &mut self.random, knowledge, seen: &seen, chain: &sequence.chain };
                let Some(step) = drawing.step() else { continue };
                let known = self.watch.branches.len();
                if !self.watch.during(|| apply(subject, &mut sequence.chain, &step)) {
                    continue;
                }
                self.succeeded += 1;
                sequence.steps.push(step);
                if let Some(failure) = predicate.refutes(&sequence.chain)? {
                    return Ok(Some(Violation { steps: sequence.steps, failure }));
                }
                if sequence.steps.len() == LONGEST_SEQUENCE {
                    break;
                }
                if self.watch.branches.len() > known {
                    let new = self.watch.branches.keys().filter(|branch| !knowledge.reached.contains(branch));
                    self.kept.push((sequence.clone(), new.copied().collect()));
                }
                seen = Pool::of_state(subject, &sequence.chain, &sequence.steps);
            }
        }
        Ok(None)
    }
}

/// Whether the call succeeds. If not, the chain is as it was, and no time has passed.
fn apply(subject: &Subject<'_>, chain: &mut Chain, step: &Step) -> bool {
    let account = subject.contracts[step.contract];
    let Some(script) = chain.script(&account) else { return false };
    let (entrypoint, argument) = draw::addressed(&script.contract.parameter, &step.parameter);
    let call = Call::Transfer {
        destination: Address { account, entrypoint },
        amount: step.amount,
        argument: argument.to_node(Mode::Optimised),
    };
    let before = (chain.now.clone(), chain.level);
    chain.now += step.seconds;
    chain.level += step.blocks;
    let is_applied = matches!(chain.submit(step.sender, &[call])[..], [Outcome::Applied(_)]);
    if !is_applied {
        (chain.now, chain.level) = before;
    }
    is_applied
}
