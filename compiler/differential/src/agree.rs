//! The check itself: every subject has the same interface, and gives the same result on the same random calls.

use crate::inputs::{Inputs, cases};
use crate::subject::{Call, Outcome, Subject};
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
    let (mut inputs, mut counts) = (Inputs::new(seed), Counts::default());
    let views = contract.views.iter().map(|view| (Some(view.name), &view.argument));
    for (view, argument) in [(None, &contract.parameter)].into_iter().chain(views) {
        for _ in 0..CALLS_PER_CASE * (1 + cases(argument)) {
            let (Some(argument), Some(storage)) = (inputs.value(argument), inputs.value(&contract.storage)) else {
                continue;
            };
            let call = Call { view, argument, storage, context: inputs.context(), seed: inputs.seed() };
            let expected = first.run(&call);
            if expected == Outcome::TooCostly {
                counts.abandoned += 1;
                continue;
            }
            for other in others {
                match other.run(&call) {
                    found if found == expected => {}
                    Outcome::Unknown => {}
                    // One that alone runs out of gas is a difference too, unless the first was close to the limit.
                    Outcome::TooCostly if first.is_costly(&call) => {}
                    _ if other.name == PEER && has_slice_or_shift(&expected) => counts.delayed += 1,
                    found => return Err(difference(&call, (first, &expected), (other, &found))),
                }
            }
            match expected {
                Outcome::Returned(_) => counts.returned += 1,
                _ => counts.failed += 1,
            }
        }
    }
    Ok(counts)
}

/// LIGO's optimiser drops or moves more of these failures than ligoc does, as `docs/switching.md` says.
/// The failure is the call's own, or is in the description of a function that it returns.
fn has_slice_or_shift(outcome: &Outcome) -> bool {
    let unquoted = |outcome: &Outcome| outcome.to_string().replace(['"', '\\'], "");
    let (text, causes) = (unquoted(outcome), [Cause::ShiftOverflow, Cause::Failed(Value::string("SLICE"))]);
    causes.into_iter().any(|cause| text.contains(&unquoted(&Outcome::Failed(cause))))
}

fn interface(contract: &Contract) -> String {
    let view = |view: &michelson::typed::View| {
        format!("view {} {} {}", view.name, view.argument.to_node(), view.result.to_node())
    };
    let mut views: Vec<String> = contract.views.iter().map(view).collect();
    views.sort();
    format!("parameter {}; storage {}; {}", contract.parameter.to_node(), contract.storage.to_node(), views.join("; "))
}

fn difference(call: &Call, expected: (&Subject, &Outcome), found: (&Subject, &Outcome)) -> String {
    let show = |(subject, outcome): (&Subject, &Outcome)| format!("{}: {outcome}", subject.name);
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
