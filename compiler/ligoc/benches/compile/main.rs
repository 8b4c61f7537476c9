//! `make bench`: time, memory, bytes, gas and growth, beside LIGO if `LIGO` names its binary.
#![allow(clippy::disallowed_methods)]

mod gas;
mod growth;
mod process;
mod projects;
mod scenarios;

use process::{Compiler, Usage};
use scenarios::{SCENARIOS, Scenario};
use std::path::Path;

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let compiler = |program, runs| Compiler { program, flags: Vec::new(), runs, folder: folder.path().into() };
    let mut ligoc = compiler(env!("CARGO_BIN_EXE_ligoc").into(), 21);
    let mut ligo = std::env::var_os("LIGO").filter(|name| !name.is_empty()).map(|name| compiler(name.into(), 3));
    if let Some(ligo) = &mut ligo {
        let version = ligo.output(&["version"]);
        println!("LIGO reports its version as {}.\n", version.split_whitespace().collect::<Vec<_>>().join(" "));
        // Both must build the same interface, which before 1.0 had another layout.
        if version.split_whitespace().any(|word| word.starts_with("0.")) {
            ligoc.flags = vec!["--edition", "0.x"];
        }
    }
    println!("| Contract | Compiler | Time (ms) | Memory (MB) | Bytes | Gas to load | Gas to run |");
    println!("| --- | --- | ---: | ---: | ---: | ---: | ---: |");
    let ratios: Vec<[f64; 4]> =
        SCENARIOS.iter().filter_map(|scenario| compare(scenario, &ligoc, ligo.as_ref())).collect();
    if !ratios.is_empty() {
        let mean = |column: usize| (ratios.iter().map(|row| row[column].ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!(
            "\nGeometric means: {:.0} times LIGO's speed, {:.3} of its memory, {:.2} of its bytes, {:.2} of its gas.",
            1.0 / mean(0),
            mean(1),
            mean(2),
            mean(3)
        );
    }
    let ligoc = compiler(ligoc.program, 21);
    projects::show(&ligoc);
    growth::show(&ligoc, &["compile-contract"], 1);
    // Proofs get smaller sizes, since `-O0` cannot keep over 1,023 functions on the stack.
    let prover = compiler(ligoc.program.clone(), 5);
    growth::show(&prover, &["verify"], 3);
    growth::show(&prover, &["michelson", "optimise"], 3);
    show_invariant_speed(&ligoc);
}

/// Prints a row for each compiler, and gives our time, memory, bytes and gas over LIGO's.
fn compare(scenario: &Scenario, ligoc: &Compiler, ligo: Option<&Compiler>) -> Option<[f64; 4]> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/compile/contracts").join(scenario.file);
    let file = path.to_string_lossy();
    let row = |name: &str, compiler: &Compiler| {
        let script = gas::parse(&compiler.output(&["compile", "contract", &file]));
        let (Usage { milliseconds, megabytes }, bytes) =
            (compiler.measure(&["compile", "contract", &file], || ()), script.size());
        let played = gas::play(&script, scenario, &file, ligoc);
        let [loading, running] = [played.loading, played.running].map(|milligas| milligas as f64 / 1e3);
        println!(
            "| {} | {name} | {milliseconds:.1} | {megabytes:.1} | {bytes} | {loading:.0} | {running:.0} |",
            scenario.file
        );
        ([milliseconds, megabytes, bytes as f64, loading + running], played.states)
    };
    let (ours, our_states) = row("ligoc", ligoc);
    let (theirs, their_states) = row("LIGO", ligo?);
    assert!(our_states == their_states, "{} behaves differently under LIGO", scenario.file);
    Some(std::array::from_fn(|column| ours[column] / theirs[column]))
}

/// The example makes the 100,000 calls of `Test.Invariant.check`, on every core.
fn show_invariant_speed(ligoc: &Compiler) {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/examples/invariants/token.test.jsligo");
    let started = std::time::Instant::now();
    ligoc.output(&["test", &file.to_string_lossy(), "--seed", "1"]);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let rate = 100_000.0 / started.elapsed().as_secs_f64() / cores as f64;
    println!("\nAn invariant test of an FA2 token makes {rate:.0} calls a second on each of {cores} cores.");
}
