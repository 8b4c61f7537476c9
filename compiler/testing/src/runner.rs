//! The state of a running file: the chain, the compiler and the console.

use crate::chests::Chests;
use crate::compile::{Compiler, Deployed};
use crate::explain::explain_rejection;
use crate::fault::{Fallible, misuse};
use crate::network::{Genesis, Network};
use crate::random::Random;
use crate::report::{GasUse, Report};
use crate::settings::{Console, Settings};
use chain::{Applied, Call, MINIMAL_STAKE, Outcome, Policy, Reason, Rejection};
use driver::Session;
use ir::eval::{Evaluator, Stopped};
use micheline::identity::{Account, KeyHash};
use michelson::limits::MAX_GAS;
use source::{Code, Diagnostic, Span};
use std::collections::{BTreeMap, BTreeSet};
use vm::Cause;

/// What each call pays the baker.
const FEE: i64 = 1_000_000;
const GAS_A_STEP: u64 = 20;

/// The evaluator of test code, with the runner as its host.
pub(crate) type Test<'p, 'a> = Evaluator<'p, Runner<'a>>;

pub(crate) struct Runner<'a> {
    pub session: &'a mut Session,
    pub console: &'a mut dyn Console,
    /// The bytes sent to the console so far.
    pub printed: usize,
    /// Work on the chain that the evaluator has yet to count.
    pub unpaid_steps: u64,
    /// Whether the current top-level declaration has called a primitive.
    pub has_run_primitive: bool,
    pub compiler: Compiler,
    pub network: Network,
    pub snapshots: Vec<Network>,
    /// What the next reset starts from.
    pub genesis: Genesis,
    /// The accounts whose secret keys the test has made or given.
    pub added_accounts: BTreeSet<KeyHash>,
    pub chests: Chests,
    pub random: Random,
    serial: u64,
    pub lists_values: bool,
    /// Mutants are not what gets deployed, so their gas is not recorded.
    pub is_in_mutant: bool,
    gas: BTreeMap<(String, &'static str), GasUse>,
}

/// What must be put back to undo a test or a mutant.
#[derive(Clone)]
pub(crate) struct Saved {
    network: Network,
    snapshots: Vec<Network>,
}

impl<'a> Runner<'a> {
    pub fn new(
        session: &'a mut Session,
        console: &'a mut dyn Console,
        deployed: Deployed,
        settings: &Settings,
    ) -> Runner<'a> {
        let mut genesis = Genesis::new(session.edition(), settings.has_fixed_clock);
        Runner {
            network: genesis.default_network(),
            session,
            console,
            printed: 0,
            unpaid_steps: 0,
            has_run_primitive: false,
            compiler: Compiler::new(deployed),
            snapshots: vec![],
            genesis,
            added_accounts: BTreeSet::new(),
            chests: Chests::default(),
            random: Random::new(settings.seed),
            serial: 0,
            lists_values: true,
            is_in_mutant: false,
            gas: BTreeMap::new(),
        }
    }

    /// Numbers the accounts and chests that tests make, which need to differ but not to be random.
    pub fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    pub fn save(&self) -> Saved {
        Saved { network: self.network.clone(), snapshots: self.snapshots.clone() }
    }

    pub fn restore(&mut self, saved: Saved) {
        (self.network, self.snapshots) = (saved.network, saved.snapshots);
    }

    pub fn finish(self, report: Report) -> Report {
        Report { lists_values: self.lists_values, used_seed: self.random.is_used, gas: self.gas, ..report }
    }

    /// Bakes a block with a batch in it. A batch that fails leaves no trace, not even its fee.
    pub fn submit(&mut self, calls: &[Call], span: Span) -> Fallible<Vec<Outcome>> {
        let source = self.network.source;
        let Account::Implicit(signer) = source else {
            return Err(misuse(span, Reason::SourceNotImplicit(source).to_string()));
        };
        if let Policy::Account(baker) = self.network.baker
            && !self.network.can_bake(&baker)
        {
            let needs = format!(
                "a baker must be registered and have held {} tez at the end of a cycle",
                MINIMAL_STAKE / 1_000_000
            );
            return Err(misuse(span, format!("{baker} cannot bake: {needs}")));
        }
        let fee = FEE * calls.len() as i64;
        if let Err(reason) = self.network.chain.debit(source, fee) {
            // A `Fail` here would let a test that expects the contract to refuse a stranger pass without calling it.
            if !self.genesis.has_account(&signer) && !self.added_accounts.contains(&signer) {
                return Err(unknown_signer(source, span));
            }
            let reason = match reason {
                Reason::BalanceTooLow { balance: 0, .. } => Reason::EmptySource(source),
                other => other,
            };
            let failed = Outcome::Failed(Box::new(Rejection { reason, calls: vec![] }));
            return Ok([failed].into_iter().chain(calls[1..].iter().map(|_| Outcome::Skipped)).collect());
        }
        let network = &mut self.network;
        let before = (network.chain.now.clone(), network.chain.level);
        network.chain.constants = self.session.constants.clone();
        network.chain.now += network.chain.min_block_time();
        network.chain.level += 1;
        let outcomes = network.chain.submit(source, calls);
        (network.chain.now, network.chain.level) = before;
        self.unpaid_steps += outcomes.iter().map(steps).sum::<u64>();
        let applied =
            |outcome: &Outcome| if let Outcome::Applied(applied) = outcome { Some(applied.clone()) } else { None };
        match outcomes.iter().map(applied).collect::<Option<Vec<_>>>() {
            Some(applied) => {
                network.chain.bake(1, &network.baker, fee);
                applied.iter().for_each(|applied| self.record(applied));
                self.network.last = applied;
            }
            None => network.chain.mint(source, fee),
        }
        Ok(outcomes)
    }

    /// As [`Runner::submit`], but a failure fails the test.
    pub fn submit_or_fail(&mut self, calls: &[Call], span: Span) -> Fallible<&[Applied]> {
        let label =
            |runner: &Runner<'_>, account: &Account| runner.network.labels.get(account).map(ToString::to_string);
        for outcome in self.submit(calls, span)? {
            if let Outcome::Failed(rejection) = outcome {
                return Err(Stopped::from(explain_rejection(&rejection, span, &|account| label(self, account))));
            }
        }
        Ok(&self.network.last)
    }

    /// Names the contracts that a call originated, and adds up the gas of the entrypoints that it reached.
    fn record(&mut self, applied: &Applied) {
        let labels = &mut self.network.labels;
        for (creator, contract) in &applied.originations {
            if let Some(label) = labels.get(creator).map(|creator| format!("child of {creator}")) {
                labels.insert(*contract, label.into());
            }
        }
        if self.is_in_mutant {
            return;
        }
        for transfer in &applied.transfers {
            let destination = &transfer.destination;
            if matches!(destination, Account::Implicit(_)) {
                continue;
            }
            let label = labels.get(destination).map_or_else(|| destination.to_string(), ToString::to_string);
            let used = GasUse::of(transfer.milligas);
            self.gas.entry((label, transfer.entrypoint)).and_modify(|gas| gas.merge(used)).or_insert(used);
        }
    }
}

fn unknown_signer(source: Account, span: Span) -> Stopped {
    Diagnostic::error(Code::TestError, span, format!("{source} cannot sign: it is not an account of this test"))
        .hint("set the source to a bootstrap account, or to a new account that has been sent some tez")
        .into()
}

/// What an outcome counts for against a test's limit of steps.
fn steps(outcome: &Outcome) -> u64 {
    let gas = match outcome {
        Outcome::Applied(applied) | Outcome::Backtracked(applied) => applied.gas(),
        Outcome::Failed(rejection) => match &rejection.reason {
            Reason::OutOfGas | Reason::Script { failure: vm::Failure { cause: Cause::OutOfGas, .. }, .. } => MAX_GAS,
            _ => 1_000,
        },
        Outcome::Skipped => 0,
    };
    gas / GAS_A_STEP
}
