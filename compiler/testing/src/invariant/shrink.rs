//! Makes a sequence that breaks an invariant short and plain.

use super::predicate::Predicate;
use super::{Step, Subject, Violation, apply};
use crate::fault::Fallible;
use michelson::Value;
use num_bigint::BigInt;
use std::sync::Arc;

/// How many sequences may be tried.
const REPLAYS: usize = 5_000;

pub(super) fn shrunk(subject: &Subject<'_>, mut best: Violation, predicate: &mut Predicate<'_>) -> Fallible<Violation> {
    let mut replays = REPLAYS;
    'improved: loop {
        for steps in simpler_sequences(&best.steps) {
            let Some(left) = replays.checked_sub(1) else { break };
            replays = left;
            if let Some(violation) = replay(subject, steps, predicate)? {
                best = violation;
                continue 'improved;
            }
        }
        return Ok(best);
    }
}

/// Calls that fail are left out, and so are those after the invariant breaks.
fn replay(subject: &Subject<'_>, steps: Vec<Step>, predicate: &mut Predicate<'_>) -> Fallible<Option<Violation>> {
    let (mut chain, mut applied) = (subject.chain.clone(), Vec::new());
    for step in steps {
        if apply(subject, &mut chain, &step) {
            applied.push(step);
            if let Some(failure) = predicate.refutes(&chain)? {
                return Ok(Some(Violation { steps: applied, failure }));
            }
        }
    }
    Ok(None)
}

fn simpler_sequences(steps: &[Step]) -> impl Iterator<Item = Vec<Step>> + use<> {
    let (steps, count) = (Arc::<[Step]>::from(steps), steps.len());
    let all = steps.clone();
    let widths = [count / 2, count / 4, 2, 1].into_iter().filter(|&width| width > 0);
    let cuts = widths
        .flat_map(move |width| (0..=count.saturating_sub(width)).map(move |start| start..count.min(start + width)));
    let shorter = cuts.map(move |cut| [&all[..cut.start], &all[cut.end..]].concat());
    let plainer = (0..count).flat_map(move |index| {
        let steps = steps.clone();
        simpler_steps(&steps[index])
            .into_iter()
            .map(move |step| [&steps[..index], &[step], &steps[index + 1..]].concat())
    });
    shorter.chain(plainer)
}

fn simpler_steps(step: &Step) -> Vec<Step> {
    let less = |number: u64| smaller(&number.into()).into_iter().filter_map(|less| u64::try_from(less).ok());
    let mut simpler: Vec<Step> = less(step.seconds).map(|seconds| Step { seconds, ..step.clone() }).collect();
    simpler.extend(less(step.blocks - 1).map(|blocks| Step { blocks: blocks + 1, ..step.clone() }));
    simpler.extend(less(step.amount as u64).map(|amount| Step { amount: amount as i64, ..step.clone() }));
    simpler.extend(simpler_values(&step.parameter).into_iter().map(|parameter| Step { parameter, ..step.clone() }));
    simpler
}

fn smaller(number: &BigInt) -> Vec<BigInt> {
    let mut smaller = vec![BigInt::ZERO, 1.into(), number / 10, number / 2];
    smaller.retain(|other| other.magnitude() < number.magnitude());
    smaller.dedup();
    smaller
}

fn simpler_values(value: &Value) -> Vec<Value> {
    let inside = |inner: &Value, wrap: &dyn Fn(Value) -> Value| -> Vec<Value> {
        source::recurse(|| simpler_values(inner)).into_iter().map(wrap).collect()
    };
    match value {
        Value::Int(number) => smaller(number).into_iter().map(Value::Int).collect(),
        Value::Nat(number) => smaller(number).into_iter().map(Value::Nat).collect(),
        Value::Mutez(amount) => {
            smaller(&(*amount).into()).into_iter().filter_map(|less| less.try_into().ok()).map(Value::Mutez).collect()
        }
        Value::String(text) if !text.is_empty() => vec![Value::string("")],
        Value::Bytes(bytes) if !bytes.is_empty() => vec![Value::bytes(&[])],
        Value::Map(entries) if !entries.is_empty() => vec![Value::Map(Arc::default())],
        Value::Set(items) if !items.is_empty() => vec![Value::Set(Arc::default())],
        Value::Left(inner) => inside(inner, &|inner| Value::Left(Arc::new(inner))),
        Value::Right(inner) => inside(inner, &|inner| Value::Right(Arc::new(inner))),
        Value::Option(Some(inner)) => {
            [vec![Value::option(None)], inside(inner, &|inner| Value::option(Some(inner)))].concat()
        }
        Value::Pair(pair) => [
            inside(&pair.0, &|left| Value::pair(left, pair.1.clone())),
            inside(&pair.1, &|right| Value::pair(pair.0.clone(), right)),
        ]
        .concat(),
        Value::List(items) => {
            let items: Vec<Value> = items.iter().cloned().collect();
            let with =
                |index: usize, item: &[Value]| Value::list([&items[..index], item, &items[index + 1..]].concat());
            let shorter = (0..items.len()).map(|index| with(index, &[]));
            shorter
                .chain((0..items.len()).flat_map(|index| inside(&items[index], &|item| with(index, &[item]))))
                .collect()
        }
        _ => vec![],
    }
}
