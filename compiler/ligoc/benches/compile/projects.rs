//! `ligoc build` on large projects, from a clean folder and after one edit.

use crate::growth::lines;
use crate::process::Compiler;
use serde_json::json;
use std::fs;
use std::path::Path;

const CONTRACTS: [&str; 3] = [
    include_str!("contracts/token.mligo"),
    include_str!("contracts/auction.mligo"),
    include_str!("contracts/exchange.mligo"),
];

/// The first file is the one that is edited. Those that start with `contract` are built.
type Files = Vec<(String, String)>;

pub fn show(ligoc: &Compiler) {
    println!("\n| Project | Lines | Cold (ms) | After one edit (ms) | Memory (MB) |");
    println!("| --- | ---: | ---: | ---: | ---: |");
    for (name, files) in [("100 contracts", many_contracts()), ("10 contracts on 120 modules", many_lines())] {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let root = folder.path();
        write_project(root, &files);
        let ligoc = Compiler { program: ligoc.program.clone(), flags: vec![], runs: ligoc.runs, folder: root.into() };
        let cold = ligoc.measure(&["build"], || drop(fs::remove_dir_all(root.join("build"))));
        let mut edits = 0;
        let edited = ligoc.measure(&["build"], || {
            edits += 1;
            write(root, &files[0].0, &(files[0].1.clone() + &guard(1000 + edits)));
        });
        let count: usize = files.iter().map(|(_, text)| text.lines().count()).sum();
        println!(
            "| {name} | {count} | {:.0} | {:.0} | {:.0} |",
            cold.milliseconds, edited.milliseconds, cold.megabytes
        );
    }
}

fn write(root: &Path, file: &str, text: &str) {
    fs::write(root.join(file), text).expect("the temporary folder is writable");
}

fn write_project(root: &Path, files: &Files) {
    files.iter().for_each(|(file, text)| write(root, file, text));
    let built = files.iter().filter(|(file, _)| file.starts_with("contract"));
    let contracts: Vec<_> =
        built.map(|(file, _)| json!({ "source": file, "output": format!("build/{file}.tz") })).collect();
    write(root, "ligo.json", &json!({ "contracts": contracts }).to_string());
}

/// A check that makes a contract's script differ from every other's.
fn guard(level: usize) -> String {
    format!("\nlet () = if Tezos.get_level () = {level}n then failwith \"CLOSED\"\n")
}

fn many_contracts() -> Files {
    (0..100).map(|n| (format!("contract{n}.mligo"), CONTRACTS[n % CONTRACTS.len()].to_owned() + &guard(n))).collect()
}

/// Each contract calls a tenth of the functions of twelve modules.
fn many_lines() -> Files {
    let function = |n: usize| {
        format!(
            "let f{n} (ledger : (nat, int) map) (amount : int) : (nat, int) map =\n  \
             match Map.find_opt {n}n ledger with\n  \
             | None -> if amount < {n} then failwith \"TOO_SMALL\" else Map.add {n}n amount ledger\n  \
             | Some held -> Map.add {n}n (held + amount * {n}) ledger\n"
        )
    };
    let contract = |first: usize| {
        let entrypoint = |n: usize| {
            format!(
                "#import \"module{}.mligo\" \"M{n}\"\n\
                 [@entry] let e{n} (amount : int) (ledger : (nat, int) map) : operation list * (nat, int) map =\n\
                 {}[], ledger",
                first + n,
                lines(10, |called| format!("let ledger = M{n}.f{} ledger amount in", 10 * called))
            )
        };
        lines(12, entrypoint)
    };
    let modules = (1..=120).map(|n| (format!("module{n}.mligo"), lines(100, function)));
    modules.chain((0..10).map(|n| (format!("contract{n}.mligo"), contract(12 * n)))).collect()
}
