//! `make bench`: how much `ligoc verify` proves beside `-O0`, in what time and memory.
//!
//! It measures the contracts of the `compile` benchmark, or those of the folders that `PROJECTS` lists. Each has a
//! `cases.jsonl`, as the conformance suites lay real projects out.
#![allow(clippy::disallowed_methods)]

use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

/// The slowest contracts that get a row of their own.
const ROWS: usize = 5;

struct Contract {
    name: String,
    folder: PathBuf,
    arguments: Vec<String>,
}

struct Measured {
    name: String,
    proved: usize,
    verdicts: usize,
    seconds: f64,
    megabytes: f64,
}

fn main() {
    let folders: Vec<PathBuf> = std::env::var_os("PROJECTS").iter().flat_map(std::env::split_paths).collect();
    let mut contracts: Vec<Contract> = folders.iter().flat_map(|folder| real_contracts(folder)).collect();
    if contracts.is_empty() {
        contracts = own_contracts();
    }
    let mut measured: Vec<Measured> = contracts.iter().filter_map(measure).collect();
    measured.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    println!("\n| Verified beside -O0 | Proved | Time (s) | Memory (MB) |\n| --- | ---: | ---: | ---: |");
    let row = |name: &str, Measured { proved, verdicts, seconds, megabytes, .. }: &Measured| {
        println!("| {name} | {proved} of {verdicts} | {seconds:.2} | {megabytes:.0} |");
    };
    for (rank, contract) in measured.iter().enumerate() {
        if rank < ROWS || contract.proved < contract.verdicts || contract.name.contains("checkerMain") {
            row(&contract.name, contract);
        }
    }
    row("The median contract", &measured[measured.len() / 2]);
    let total = |count: fn(&Measured) -> usize| measured.iter().map(count).sum::<usize>();
    let (proved, verdicts) = (total(|contract| contract.proved), total(|contract| contract.verdicts));
    println!("\n{proved} of {verdicts} entrypoints and views are proved, in {} contracts.", measured.len());
}

fn own_contracts() -> Vec<Contract> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/compile/contracts");
    let files = fs::read_dir(&folder).expect("the benchmark's contracts").flatten();
    let names = files.map(|file| file.file_name().to_string_lossy().into_owned());
    names.map(|name| Contract { arguments: vec![name.clone()], name, folder: folder.clone() }).collect()
}

fn real_contracts(folder: &Path) -> Vec<Contract> {
    let cases = fs::read_to_string(folder.join("cases.jsonl")).expect("each of PROJECTS has a cases.jsonl");
    let contract = |line: &str| {
        let case: Value = serde_json::from_str(line).ok()?;
        let words: Vec<String> = serde_json::from_value(case["args"].clone()).ok()?;
        // The first two words are `compile contract`.
        let (name, arguments) = (case["id"].as_str()?.to_owned(), words.get(2..)?.to_vec());
        let folder = folder.join("files").join(case["cwd"].as_str()?);
        case["suite"].as_str()?.starts_with("contract").then_some(Contract { name, folder, arguments })
    };
    cases.lines().filter_map(contract).collect()
}

/// `None` if the contract does not compile.
fn measure(contract: &Contract) -> Option<Measured> {
    let output = tempfile::NamedTempFile::new().expect("a temporary file");
    let mut command = Command::new(env!("CARGO_BIN_EXE_ligoc"));
    command.arg("verify").args(&contract.arguments).args(["--format", "json"]).current_dir(&contract.folder);
    command.stdout(output.reopen().expect("a temporary file")).stderr(Stdio::null());
    let start = Instant::now();
    let done = command.spawn().and_then(|mut child| child.wait4()).expect("ligoc runs");
    let (seconds, megabytes) = (start.elapsed().as_secs_f64(), done.rusage.maxrss as f64 / 1e6);
    let printed: Value = serde_json::from_slice(&fs::read(output.path()).ok()?).ok()?;
    let results = printed["results"].as_array()?;
    let proved = results.iter().filter(|result| result["verdict"] == "proved").count();
    Some(Measured { name: contract.name.clone(), proved, verdicts: results.len(), seconds, megabytes })
}
