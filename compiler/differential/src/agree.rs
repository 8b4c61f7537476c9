//! The check itself: every subject has the same interface, and gives the same result on the same random calls.

use crate::inputs::{Inputs, cases};
use crate::subject::{Call, Subject};
use michelson::Value;
use michelson::typed::Contract;
use vm::Cause;

/// The name of the subject that LIGO compiled.
pub const PEER: &str = "LIGO";

const CALLS_PER_CASE: usize = 6;

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub returned: u64,
    pub failed: u64,
    /// Calls that cost too much to finish.
    pub abandoned: u64,
    /// Calls that fail on a slice or a shift which LIGO has dropped or moved.
    pub delayed: u64,
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, other: Counts) {
        self.returned += other.returned;
        self.failed += other.failed;
        self.abandoned += other.abandoned;
        self.delayed += other.delayed;
    }
}

/// The first subject must be Michelson. An error's first line says what kind of difference it is.
pub fn agree(subjects: &[Subject], seed: u64) -> Result<Counts, String> {
    let (first, others) = subjects.split_first().ok_or("there is nothing to compare")?;
    let contract = first.contract().ok_or("the first subject has no script")?;
    for other in others {
        if let Some(theirs) = other.contract().map(interface).filter(|theirs| *theirs != interface(contract)) {
            return Err(format!(
                "{} has another interface\n{theirs}\nin place of\n{}",
                other.name,
                interface(contract)
            ));
        }
    }
    let (mut inputs, mut counts) = (Inputs(fastrand::Rng::with_seed(seed)), Counts::default());
    let views = contract.views.iter().map(|view| (Some(view.name), &view.argument));
    for (view, argument) in [(None, &contract.parameter)].into_iter().chain(views) {
        for _ in 0..CALLS_PER_CASE * (1 + cases(argument)) {
            let (Some(argument), Some(storage)) = (inputs.value(argument), inputs.value(&contract.storage)) else {
                continue;
            };
            let call = Call { view, argument, storage, context: inputs.context() };
            let Some(expected) = first.run(&call) else {
                counts.abandoned += 1;
                continue;
            };
            for other in others {
                // One that alone runs out of gas is a difference too, unless the first was close to the limit.
                let found = other.run(&call).unwrap_or(Err(Cause::OutOfGas));
                if found != expected && other.name == PEER && is_slice_or_shift(&expected) {
                    counts.delayed += 1;
                } else if found != expected && !(found == Err(Cause::OutOfGas) && first.is_costly(&call)) {
                    return Err(difference(&call, (first, &expected), (other, &found)));
                }
            }
            *if expected.is_ok() { &mut counts.returned } else { &mut counts.failed } += 1;
        }
    }
    Ok(counts)
}

/// LIGO's optimiser drops or moves more of these failures than ligoc does, as `docs/switching.md` says.
fn is_slice_or_shift(result: &Result<Value, Cause>) -> bool {
    result.as_ref().is_err_and(|cause| [Cause::ShiftOverflow, Cause::Failed(Value::string("SLICE"))].contains(cause))
}

fn interface(contract: &Contract) -> String {
    let view = |view: &michelson::typed::View| {
        format!("view {} {} {}", view.name, view.argument.to_node(), view.result.to_node())
    };
    let mut views: Vec<String> = contract.views.iter().map(view).collect();
    views.sort();
    format!("parameter {}; storage {}; {}", contract.parameter.to_node(), contract.storage.to_node(), views.join("; "))
}

type Outcome<'a> = (&'a Subject, &'a Result<Value, Cause>);

fn difference(call: &Call, expected: Outcome<'_>, found: Outcome<'_>) -> String {
    let show = |(subject, result): Outcome<'_>| match result {
        Ok(value) => format!("{}: {value}", subject.name),
        Err(cause) => format!("{}: {cause}", subject.name),
    };
    let vm::Context { sender, amount, balance, now, level, .. } = &call.context;
    format!(
        "{} gives another result\n{}: {}\nstorage: {}\n\
         sender {sender}, amount {amount}, balance {balance}, now {now}, level {level}\n{}\n{}",
        found.0.name,
        call.view.map_or("parameter".into(), |view| format!("view {view}")),
        call.argument,
        call.storage,
        show(expected),
        show(found)
    )
}
