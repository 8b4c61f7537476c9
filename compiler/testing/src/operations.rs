//! Sending operations, each in a block of its own, and their results as LIGO values.

use crate::GasUse;
use crate::data::{self, case, record};
use crate::explain::explain_rejection;
use crate::runner::{Fallible, Runner, misuse};
use chain::{Applied, Call, MINIMAL_STAKE, Outcome, Reason, Rejection};
use ir::eval::Stopped;
use ir::{Ty, Types};
use micheline::identity::Account;
use michelson::Value;
use michelson::limits::MAX_GAS;
use source::Span;
use vm::Cause;

/// What each call pays the baker.
const FEE: i64 = 1_000_000;

impl Runner<'_> {
    /// Bakes a block with a batch in it. A batch that fails leaves no trace, not even its fee.
    pub fn submit(&mut self, calls: &[Call], span: Span) -> Fallible<Vec<Outcome>> {
        let network = &mut self.network;
        let (source, baker) = (network.source, network.baker);
        if !matches!(source, Account::Implicit(_)) {
            return Err(misuse(span, Reason::SourceNotImplicit(source).to_string()));
        }
        if !network.can_bake(&baker) {
            let needs = format!(
                "a baker must be registered and have held {} tez at the end of a cycle",
                MINIMAL_STAKE / 1_000_000
            );
            return Err(misuse(span, format!("{baker} cannot bake: {needs}")));
        }
        let fee = FEE * calls.len() as i64;
        if let Err(reason) = network.chain.debit(source, fee) {
            let failed = Outcome::Failed(Box::new(Rejection { reason, calls: vec![] }));
            return Ok([failed].into_iter().chain(calls[1..].iter().map(|_| Outcome::Skipped)).collect());
        }
        let before = (network.chain.now.clone(), network.chain.level);
        network.chain.constants = self.session.constants.clone();
        network.chain.now += chain::BLOCK_SECONDS;
        network.chain.level += 1;
        let outcomes = network.chain.submit(source, calls);
        (network.chain.now, network.chain.level) = before;
        self.unpaid_steps += outcomes.iter().map(steps).sum::<u64>();
        let applied =
            |outcome: &Outcome| if let Outcome::Applied(applied) = outcome { Some(applied.clone()) } else { None };
        match outcomes.iter().map(applied).collect::<Option<Vec<_>>>() {
            Some(applied) => {
                network.chain.mint(Account::Implicit(baker), fee);
                network.chain.bake(1, Some(baker));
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

    fn record(&mut self, applied: &Applied) {
        let labels = &mut self.network.labels;
        for (creator, contract) in &applied.originations {
            if let Some(label) = labels.get(creator).map(|creator| format!("child of {creator}")) {
                labels.insert(*contract, label.into());
            }
        }
        for transfer in applied
            .transfers
            .iter()
            .filter(|transfer| !self.is_in_mutant && !matches!(transfer.destination, Account::Implicit(_)))
        {
            let label =
                labels.get(&transfer.destination).map_or_else(|| transfer.destination.to_string(), ToString::to_string);
            let used = GasUse::of(transfer.milligas);
            self.gas.entry((label, transfer.entrypoint)).and_modify(|gas| gas.merge(used)).or_insert(used);
        }
    }
}

/// A step for each 20 units of gas.
fn steps(outcome: &Outcome) -> u64 {
    let gas = match outcome {
        Outcome::Applied(applied) | Outcome::Backtracked(applied) => applied.gas(),
        Outcome::Failed(rejection) => match &rejection.reason {
            Reason::OutOfGas | Reason::Script { failure: vm::Failure { cause: Cause::OutOfGas, .. }, .. } => MAX_GAS,
            _ => 1_000,
        },
        Outcome::Skipped => 0,
    };
    gas / 20
}

/// An outcome as a value of `ty`, whose constructors for success and failure are `names`.
pub(crate) fn result(types: &Types, ty: Ty, names: [&str; 2], outcome: &Outcome, span: Span) -> Fallible {
    Ok(match outcome {
        Outcome::Applied(applied) => case(types, ty, names[0], |_| Value::nat(applied.own_gas())),
        Outcome::Backtracked(_) => case(types, ty, "Backtracked", |_| Value::Unit),
        Outcome::Skipped => case(types, ty, "Skipped", |_| Value::Unit),
        Outcome::Failed(rejection) => {
            let rejected = match &rejection.reason {
                Reason::Script { contract, failure: vm::Failure { cause: Cause::Failed(value), .. } } => {
                    Some(Value::pair(data::program_of(value, span)?, Value::Address((*contract).into())))
                }
                _ => None,
            };
            case(types, ty, names[1], |ty| error(types, ty, &rejection.reason, rejected))
        }
    })
}

fn error(types: &Types, ty: Ty, reason: &Reason, rejected: Option<Value>) -> Value {
    match (rejected, reason) {
        (Some(rejected), _) => case(types, ty, "Rejected", |_| rejected),
        (_, &Reason::BalanceTooLow { account, balance, spent }) => case(types, ty, "Balance_too_low", |ty| {
            let (balance, spent) = (Value::Mutez(balance), Value::Mutez(spent));
            record(
                types,
                ty,
                &[
                    ("contract_too_low", Value::Address(account.into())),
                    ("contract_balance", balance),
                    ("spend_request", spent),
                ],
            )
        }),
        _ => case(types, ty, "Other", |_| Value::string(&reason.to_string())),
    }
}
