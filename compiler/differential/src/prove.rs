//! `ligoc verify` on random contracts. Its verdicts must never contradict the runs, and a difference that it finds
//! where the runs found none is a fault too.

use crate::agree::PEER;
use crate::subject::{Form, Subject};
use michelson::Value;
use std::collections::BTreeMap;
use std::time::Duration;
use verify::{Behaviour, Counterexample, Difference, Options, Report, Verdict};

const TIMEOUT: Duration = Duration::from_secs(3);

/// How often each verdict was given.
pub type Verdicts = BTreeMap<&'static str, u64>;

/// Compares each script with the first. `runs` is what [`crate::agree`] has found, and an error keeps its first line.
pub fn prove(subjects: &[Subject], runs: Result<(), &str>) -> Result<Verdicts, String> {
    let mut scripts = subjects.iter().filter_map(|subject| match &subject.form {
        Form::Michelson { script, .. } => Some((&subject.name, script)),
        Form::Ir(_) => None,
    });
    let (_, first) = scripts.next().ok_or("there is nothing to compare")?;
    let mut verdicts = Verdicts::new();
    for (name, script) in scripts {
        let options = Options { timeout: TIMEOUT, ..Options::default() };
        let report = verify::verify(first, script, options).map_err(|fault| fault.to_string())?;
        match runs.err().filter(|fault| fault.starts_with(name)) {
            Some(fault) if report.is_proved() => return Err(format!("{name} is falsely proved\n{fault}")),
            Some(fault) if report.difference().is_some() => return Err(format!("{fault}\nverify: differs")),
            Some(fault) if report.findings.iter().any(|finding| finding.verdict.is_same_but_for_packed_bytes()) => {
                return Err(format!("{fault}\nverify: differs in packed bytes"));
            }
            Some(fault) => return Err(format!("{fault}\nverify: undecided")),
            None => {}
        }
        if let Some(difference) = unexcused(report.clone(), name == PEER).filter(|_| runs.is_ok()) {
            return Err(format!("{name} differs on an input that the runs missed\n{difference}\nverify: differs"));
        }
        report.findings.iter().for_each(|finding| *verdicts.entry(finding.verdict.name()).or_default() += 1);
    }
    runs.map(|()| verdicts).map_err(String::from)
}

/// The first difference that is a fault.
fn unexcused(mut report: Report, is_peer: bool) -> Option<String> {
    report.findings.retain(|finding| match &finding.verdict {
        Verdict::Differs(Difference::Input(example)) => !(example.packs_function || is_peer && is_delayed(example)),
        _ => true,
    });
    report.difference()
}

/// LIGO drops or moves the failures of slices and shifts, also inside a function that is stored.
fn is_delayed(example: &Counterexample) -> bool {
    let is_named = |text: &str| text.contains("\"SLICE\"") || text.contains("a shift is too long");
    match &example.behaviours[0] {
        Behaviour::Fails(value, _) => *value == Value::string("SLICE"),
        Behaviour::Traps(cause, _) => is_named(cause),
        Behaviour::Returns(_) => example.detail.as_deref().is_some_and(is_named),
    }
}
