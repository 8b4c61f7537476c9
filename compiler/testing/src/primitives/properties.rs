//! Properties: drawing values within bounds, and shrinking one for which a property does not hold.
//!
//! A generator is any function that draws. Shrinking changes the record of its choices and runs it again, so a shrunk
//! value is always one that the generator could have given.

use super::site::Site;
use crate::explain;
use crate::fault::Fallible;
use crate::runner::Test;
use ir::TypeKind;
use ir::eval::{Stop, Stopped};
use michelson::Value;
use num_traits::ToPrimitive;
use source::{Code, Diagnostic};

/// How many runs of the property shrinking may take.
const SHRINKING_RUNS: usize = 2_000;

/// A number from 0 to the bound.
pub(super) fn up_to(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Int(bound)] = site.arguments else { return Err(site.ill_typed()) };
    if bound.sign() == num_bigint::Sign::Minus {
        return Err(site.misuse("there is nothing to draw from: the range or the list is empty"));
    }
    Ok(Value::nat(test.host.random.up_to(bound)))
}

/// A value for which the property is false or fails.
struct Refutation {
    choices: Vec<u64>,
    value: Value,
    failure: Option<Stopped>,
}

/// Gives the smallest counter-example found, if there is one. It fails the test instead if the last argument says so, or
/// if the property itself failed.
pub(super) fn refute(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [_, _, Value::Nat(count), Value::Bool(fails)] = site.arguments else { return Err(site.ill_typed()) };
    let TypeKind::Option(ty) = test.program.types[site.result] else { return Err(site.ill_typed()) };
    for _ in 0..count.to_u64().unwrap_or(u64::MAX) {
        let before = test.host.save();
        let Some(found) = attempt(test, site, None)? else {
            // LIGO's own properties leave their effects on the chain.
            if *fails {
                test.host.restore(before);
            }
            continue;
        };
        let (was_muted, steps) = (std::mem::replace(&mut test.host.is_muted, true), test.steps);
        let mut runs = SHRINKING_RUNS;
        let mut refutes = |choices: Vec<u64>| {
            runs = runs.checked_sub(1)?;
            test.host.restore(before.clone());
            test.steps = steps;
            attempt(test, site, Some(choices)).ok()?
        };
        let Refutation { value, failure, .. } = shrunk(found, &mut refutes);
        (test.host.is_muted, test.steps, test.compared) = (was_muted, steps, vec![]);
        let shown = test.host.display.laid_out(&test.program.types, ty, &value);
        return match failure {
            None if !fails => Ok(Value::option(Some(value))),
            None => {
                Err(Diagnostic::error(Code::TestFailed, site.span, format!("the property is false for {shown}")).into())
            }
            Some(stopped) => {
                let fault = explain::stopped(test, test.host.session.files(), &test.host.display, &stopped, steps);
                Err(fault.hint(format!("the property was given {shown}")).into())
            }
        };
    }
    Ok(Value::option(None))
}

/// Draws a value, from `choices` if they are given, and tries the property on it.
fn attempt(test: &mut Test<'_, '_>, site: &Site<'_>, choices: Option<Vec<u64>>) -> Fallible<Option<Refutation>> {
    test.host.random.record(choices);
    let value = test.apply(site.arguments[0].clone(), Value::Unit, site.span);
    let (choices, value) = (test.host.random.recorded(), value?);
    let failure = match test.apply(site.arguments[1].clone(), value.clone(), site.span) {
        Ok(Value::Bool(false)) => None,
        Ok(_) => return Ok(None),
        Err(stopped) if is_verdict(&stopped) => Some(stopped),
        Err(stopped) => return Err(stopped),
    };
    Ok(Some(Refutation { choices, value, failure }))
}

/// Whether a stop says that the property does not hold, and not that the test is broken or endless.
fn is_verdict(stopped: &Stopped) -> bool {
    match stopped.stop() {
        Stop::Failed(..) => true,
        Stop::Error(fault) => matches!(fault.code, Code::TestFailed | Code::OperationFailed),
        Stop::OutOfSteps | Stop::TooDeep => false,
    }
}

/// Fewer choices are simpler, and so are smaller ones.
fn shrunk(mut best: Refutation, refutes: &mut dyn FnMut(Vec<u64>) -> Option<Refutation>) -> Refutation {
    let mut improve = |best: &mut Refutation, choices: Vec<u64>| {
        let is_simpler =
            |found: &Refutation| (found.choices.len(), &found.choices) < (best.choices.len(), &best.choices);
        refutes(choices).filter(is_simpler).map(|found| *best = found).is_some()
    };
    loop {
        let before = best.choices.clone();
        let mut index = 0;
        while index < best.choices.len() {
            // The least value of this choice, by halving.
            let mut low = 0;
            while let Some(&high) = best.choices.get(index).filter(|&&high| low < high) {
                let middle = if low == 0 { 0 } else { low + (high - low) / 2 };
                let mut choices = best.choices.clone();
                choices[index] = middle;
                if !improve(&mut best, choices) {
                    low = middle + 1;
                }
            }
            // If it is a length, an item goes with one less of it.
            for width in 1..=4 {
                while best.choices.get(index).is_some_and(|&length| length > 0) && index + width < best.choices.len() {
                    let mut choices = best.choices.clone();
                    choices[index] -= 1;
                    choices.drain(index + 1..=index + width);
                    if !improve(&mut best, choices) {
                        break;
                    }
                }
            }
            index += 1;
        }
        if best.choices == before {
            return best;
        }
    }
}
