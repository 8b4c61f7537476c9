//! The state of a running file: the chain, the compiler and the console.

use crate::chests::Chests;
use crate::compile::{Compiler, Deployed};
use crate::display::Display;
use crate::explain::{explain_rejection, missing_entrypoint};
use crate::fault::{Fallible, misuse};
use crate::network::{Genesis, Network};
use crate::random::Random;
use crate::report::{GasUse, Report};
use crate::settings::{Console, Settings};
use crate::trace::{Interfaces, Tracer};
use chain::{Applied, Call, MINIMAL_STAKE, Outcome, Policy, Reason, Rejection, Script};
use driver::Session;
use ir::eval::{Evaluator, Stopped};
use ir::{Program, Ty, Types};
use micheline::identity::{Account, KeyHash};
use michelson::Value;
use michelson::limits::MAX_GAS;
use source::{Code, Diagnostic, Dialect, Span};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use vm::{Cause, Event, Interest, Watch};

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
    pub settings: Settings,
    /// That of the test file.
    pub dialect: Dialect,
    pub display: Display,
    pub interfaces: Interfaces,
    /// Set while test code runs for the runner's own ends, and must print nothing.
    pub is_muted: bool,
    /// Warnings that the current declaration may pass by accident.
    pub doubts: Vec<Diagnostic>,
    pub watch: Watch,
    /// The scripts that have been originated, if their coverage or their mutants are wanted.
    scripts: Vec<Arc<Script>>,
    mutants: Vec<crate::Mutant>,
}

/// Runs test code for the runner's own ends: it prints nothing, its gas is not recorded, and it uses up no accounts.
pub(crate) fn aside<T>(test: &mut Test<'_, '_>, work: impl FnOnce(&mut Test<'_, '_>) -> T) -> T {
    let host = &mut test.host;
    let before = (host.is_muted, host.is_in_mutant, host.serial);
    (host.is_muted, host.is_in_mutant) = (true, true);
    let result = work(test);
    (test.host.is_muted, test.host.is_in_mutant, test.host.serial) = before;
    result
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
        dialect: Dialect,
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
            settings: settings.clone(),
            dialect,
            // The output that is LIGO's has LIGO's notation.
            display: Display { dialect: settings.keep_going.then_some(dialect), names: BTreeMap::new() },
            interfaces: Interfaces::new(),
            is_muted: false,
            doubts: vec![],
            watch: Watch::default(),
            scripts: vec![],
            mutants: vec![],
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
        let scripts = if self.settings.measures_coverage { &self.scripts[..] } else { &[] };
        let coverage = if scripts.is_empty() {
            Default::default()
        } else {
            crate::coverage::measure(self.session, scripts, &self.watch)
        };
        Report {
            lists_values: self.lists_values,
            used_seed: self.random.is_used,
            gas: self.gas,
            coverage,
            mutants: self.mutants,
            ..report
        }
    }

    pub fn print(&mut self, text: &str) {
        if !self.is_muted {
            self.printed += text.len();
            self.console.print(text);
        }
    }

    /// Remembers the source types of a contract's parameter and storage, where they are its own.
    pub fn note_interface(&mut self, types: &Types, contract: Account, [parameter, storage]: [Ty; 2]) {
        let Some(script) = self.network.chain.script(&contract) else { return };
        let own = [(parameter, &script.contract.parameter), (storage, &script.contract.storage)];
        self.interfaces
            .insert(contract, own.map(|(ty, wanted)| (types.michelson(ty).as_ref() == Some(wanted)).then_some(ty)));
    }

    /// `code` is a compiled contract that has been originated.
    pub fn note_contract(&mut self, program: &Program, code: &Value, span: Span) {
        let is_wanted = (self.settings.measures_coverage || self.settings.lists_mutants) && !self.is_in_mutant;
        if !is_wanted {
            return;
        }
        let Some(script) = crate::code::Code::of(code).map(|code| &code.script) else { return };
        if self.scripts.iter().all(|known| !Arc::ptr_eq(known, script)) {
            self.scripts.push(script.clone());
            if self.settings.lists_mutants {
                self.mutants.extend(crate::mutation::mutants(self.session, program, code, span));
            }
        }
    }

    /// What running contracts must report. A mutant is no part of the coverage.
    pub fn renew_interest(&mut self) {
        let covers = self.settings.measures_coverage && !self.is_in_mutant;
        self.watch.interest = Interest {
            steps: covers,
            branches: covers,
            events: self.settings.traces || self.compiler.printing.is_used(),
        };
    }

    /// Applies calls in the next block, or at the time and the level that the test has set, and leaves the clock alone.
    fn apply(&mut self, calls: &[Call]) -> Vec<Outcome> {
        let Network { chain, source, holds_time, holds_level, .. } = &mut self.network;
        let before = (chain.now.clone(), chain.level);
        chain.constants = self.session.constants.clone();
        chain.now += if *holds_time { 0 } else { chain.min_block_time() };
        chain.level += u64::from(!*holds_level);
        let outcomes = self.watch.during(|| chain.submit(*source, calls));
        (chain.now, chain.level) = before;
        outcomes
    }

    /// Prints what the contracts printed, and the trace.
    fn print_events(&mut self, types: &Types, calls: &[Call]) {
        let (events, mut text) = (std::mem::take(&mut self.watch.events), String::new());
        for event in &events {
            if let Event::Printed(mark, value) = event
                && let Some((types, ty)) = self.compiler.printing.type_of(mark)
            {
                text += &format!("{}\n", self.display.laid_out(types, *ty, value));
            }
        }
        if self.settings.traces && !self.is_in_mutant {
            let mut tracer =
                Tracer { display: &self.display, types, interfaces: &self.interfaces, network: &self.network, text };
            tracer.operation(calls, &events);
            text = tracer.text;
        }
        self.print(&text);
    }

    /// Bakes a block with a batch in it. A batch that fails leaves no trace, not even its fee.
    pub fn submit(&mut self, types: &Types, calls: &[Call], span: Span) -> Fallible<Vec<Outcome>> {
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
        self.renew_interest();
        let outcomes = self.apply(calls);
        self.print_events(types, calls);
        let network = &mut self.network;
        self.unpaid_steps += outcomes.iter().map(steps).sum::<u64>();
        let applied =
            |outcome: &Outcome| if let Outcome::Applied(applied) = outcome { Some(applied.clone()) } else { None };
        match outcomes.iter().map(applied).collect::<Option<Vec<_>>>() {
            Some(applied) => {
                let (now, level) = (network.chain.now.clone(), network.chain.level);
                network.chain.bake(1, &network.baker, fee);
                if std::mem::take(&mut network.holds_time) {
                    network.chain.now = now;
                }
                if std::mem::take(&mut network.holds_level) {
                    network.chain.level = level;
                }
                applied.iter().for_each(|applied| self.record(applied));
                self.network.last = applied;
            }
            None => network.chain.mint(source, fee),
        }
        Ok(outcomes)
    }

    /// As [`Runner::submit`], but a failure fails the test.
    pub fn submit_or_fail(&mut self, types: &Types, calls: &[Call], span: Span) -> Fallible<&[Applied]> {
        for outcome in self.submit(types, calls, span)? {
            if let Outcome::Failed(rejection) = outcome {
                return Err(self.explain(&rejection, calls, span).into());
            }
        }
        Ok(&self.network.last)
    }

    /// Runs the calls again under a watch, to see whether the contract failed to find another.
    fn explain(&mut self, rejection: &Rejection, calls: &[Call], span: Span) -> Diagnostic {
        let (network, watch) = (
            self.network.clone(),
            std::mem::replace(&mut self.watch, Watch::new(Interest { events: true, ..Interest::default() })),
        );
        self.apply(calls);
        let events = std::mem::replace(&mut self.watch, watch).events;
        self.network = network;
        let label = |account: &Account| {
            self.network
                .labels
                .get(account)
                .map(ToString::to_string)
                .or_else(|| self.display.names.get(account).cloned())
        };
        let mut fault = explain_rejection(rejection, span, &label);
        fault.hints.extend(missing_entrypoint(&self.network.chain, &events, &|account| {
            label(account).unwrap_or_else(|| account.to_string())
        }));
        Diagnostic { message: self.display.named(&fault.message), ..fault }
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
