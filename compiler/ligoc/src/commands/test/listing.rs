//! The results of tests, for people and as JSON.

use super::suite::{Case, Counts, Status, Suite};
use serde_json::{Value as Json, json};
use std::collections::BTreeMap;
use testing::GasUse;

#[derive(Clone, Copy)]
pub struct Style {
    /// Whether to show what passing tests print. What a failing one prints is always shown.
    pub shows_output: bool,
    pub is_coloured: bool,
}

/// A file's name, and what it printed outside its tests.
pub fn heading(suite: &Suite, style: Style) -> String {
    if suite.cases.is_empty() {
        return String::new();
    }
    let has_failed = Counts::of(&suite.cases).failed > 0;
    format!("{}\n{}", suite.path.display(), quoted(&suite.printed, style.shows_output || has_failed))
}

pub fn case(case: &Case, style: Style) -> String {
    let [red, green, yellow] = [31, 32, 33];
    let (mark, colour, note) = match &case.status {
        Status::Passed => ("ok", green, String::new()),
        Status::Failed(fault) => ("FAIL", red, format!(": {}", fault.message.lines().next().unwrap_or_default())),
        Status::Broken(_) => ("FAIL", red, ": the file does not compile".into()),
        Status::Skipped(reason) => ("skip", yellow, format!(": {reason}")),
    };
    let mark = if style.is_coloured { format!("\x1b[{colour}m{mark:<5}\x1b[0m") } else { format!("{mark:<5}") };
    format!("  {mark} {}{note}\n{}", case.name, quoted(&case.printed, style.shows_output || !case.faults().is_empty()))
}

fn quoted(printed: &str, is_shown: bool) -> String {
    if !is_shown {
        return String::new();
    }
    printed.lines().map(|line| format!("{}\n", format!("        | {line}").trim_end())).collect()
}

pub fn seed(seed: u64) -> String {
    format!("random values came from `--seed {seed}`\n")
}

pub fn ending(suites: &[Suite], used_seed: Option<u64>, tables: &str) -> String {
    let Counts { passed, failed, skipped } = Counts::of(suites.iter().flat_map(|suite| &suite.cases));
    let files = suites.iter().filter(|suite| !suite.cases.is_empty()).count();
    format!(
        "\n{tables}{}{passed} passed, {failed} failed, {skipped} skipped, in {files} file{}\n",
        used_seed.map(seed).unwrap_or_default(),
        if files == 1 { "" } else { "s" },
    )
}

pub fn gas(suites: &[Suite]) -> BTreeMap<&(String, &'static str), GasUse> {
    let mut merged = BTreeMap::<_, GasUse>::new();
    for (key, &used) in suites.iter().flat_map(|suite| &suite.gas) {
        merged.entry(key).and_modify(|gas| gas.merge(used)).or_insert(used);
    }
    merged
}

pub fn gas_table(suites: &[Suite]) -> String {
    let units = |milligas: u64| milligas.div_ceil(1000).to_string();
    let mut rows = vec![["contract", "entrypoint", "calls", "least", "mean", "most"].map(String::from)];
    rows.extend(gas(suites).into_iter().map(|((contract, entrypoint), used)| {
        let (calls, mean) = (used.calls.to_string(), used.total / used.calls);
        [contract.clone(), entrypoint.to_string(), calls, units(used.least), units(mean), units(used.most)]
    }));
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let (first, second) = (width(0), width(1));
    let line = |[contract, entrypoint, calls, least, mean, most]: &[String; 6]| {
        format!("{contract:<first$}  {entrypoint:<second$} {calls:>6} {least:>8} {mean:>8} {most:>8}\n")
    };
    rows.iter().map(line).collect::<String>() + "\n"
}

pub fn json(suites: &[Suite], seed: Option<u64>) -> String {
    let case = |suite: &Suite, case: &Case| {
        let status = match case.status {
            Status::Passed => "passed",
            Status::Failed(_) | Status::Broken(_) => "failed",
            Status::Skipped(_) => "skipped",
        };
        let faults: Json = case.faults().iter().map(|fault| crate::report::as_json(fault, &suite.files)).collect();
        let file = suite.path.to_string_lossy();
        json!({ "file": file, "name": case.name, "status": status, "output": case.printed, "errors": faults })
    };
    let tests: Json = suites.iter().flat_map(|suite| suite.cases.iter().map(|each| case(suite, each))).collect();
    let row = |((contract, entrypoint), GasUse { calls, least, most, total }): (&(String, &str), GasUse)| json!({ "contract": contract, "entrypoint": entrypoint, "calls": calls, "least": least, "most": most, "total": total });
    let milligas: Json = gas(suites).into_iter().map(row).collect();
    format!("{:#}\n", json!({ "tests": tests, "milligas": milligas, "seed": seed }))
}
