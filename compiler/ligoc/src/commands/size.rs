//! `ligoc size`: where a contract's bytes go, and what they cost.

use super::subjects::{self, Several};
use crate::flags::{Common, ContractFlags};
use driver::{Advice, Function, Part, Sizes};
use michelson::limits::MAX_OPERATION_BYTES;
use serde_json::json;
use source::Files;
use std::path::PathBuf;
use std::process::ExitCode;

/// What the protocol burns for each stored byte.
const MUTEZ_A_BYTE: usize = 250;

#[derive(clap::Args)]
#[command(mut_arg("file", subjects::file_or_folder))]
pub struct Size {
    #[command(flatten)]
    contract: ContractFlags,
    #[command(flatten)]
    common: Common,
}

impl Size {
    pub fn run(self) -> ExitCode {
        let several = Several { folder: None, extension: "txt", can_be_printed: true };
        subjects::describe(&self.contract, &self.common, several, |session, contract| {
            let unit = session.check(&contract.file, self.common.syntax.dialect())?;
            let target = contract.whole(session, &unit)?;
            let compiled = session.compile(&target)?;
            let sizes = session.sizes(&compiled);
            let show = if self.common.reporting.is_json() { as_json } else { as_text };
            Ok(show(&sizes, &session.advice(&compiled, &sizes), session.files()).into())
        })
    }
}

fn as_text(sizes: &Sizes, advice: &[Advice], files: &Files) -> String {
    let room = match MAX_OPERATION_BYTES.checked_sub(sizes.bytes) {
        Some(left) => {
            format!("{left} of an operation's {MAX_OPERATION_BYTES} bytes are left for the storage and the header")
        }
        None => {
            format!("That is {} more than the {MAX_OPERATION_BYTES} of an operation", sizes.bytes - MAX_OPERATION_BYTES)
        }
    };
    let parts = sizes.parts.iter().map(|(part, bytes)| match describe(part) {
        (kind, []) => (kind.to_owned(), *bytes),
        (kind, names) => (format!("{kind} {}", names.join(", ")), *bytes),
    });
    let functions = sizes.functions.iter().map(|(function, bytes)| match function {
        Some(function) => {
            let place = place(function, files).map(|(file, line)| format!("  {}:{line}", file.display()));
            (format!("{}{}", function.path, place.unwrap_or_default()), *bytes)
        }
        None => ("(generated)".into(), *bytes),
    });
    format!(
        "{} bytes, which cost {} tez to store.\n{room}.\n\n{}\n\n{}{}",
        sizes.bytes,
        tez(sizes.bytes),
        table("Part", parts, sizes.bytes),
        table("Function", functions, sizes.bytes),
        what_to_do(sizes, advice),
    )
}

/// Nothing for a script that fits.
fn what_to_do(sizes: &Sizes, advice: &[Advice]) -> String {
    if sizes.bytes <= MAX_OPERATION_BYTES {
        return String::new();
    }
    let flags = "\n\nTry `-Oz` and `--short-errors` first. `--split` moves code into global constants, and keeps the interface.";
    if advice.is_empty() {
        return format!("{flags}\nNo entrypoint has enough code of its own to gain by being dynamic.");
    }
    let left = sizes.bytes - advice.iter().map(|advice| advice.saves).sum::<usize>();
    let verdict = if left <= MAX_OPERATION_BYTES { "" } else { ", which is still too many" };
    let rows = advice.iter().map(|advice| (advice.entrypoint.clone(), advice.saves));
    let table = table("Saved by making dynamic", rows, sizes.bytes);
    format!("{flags}\nPast that, these dynamic entrypoints would leave about {left} bytes{verdict}.\n\n{table}")
}

fn table(heading: &str, rows: impl Iterator<Item = (String, usize)>, whole: usize) -> String {
    rows.fold(format!("{:>6} {:>6} {:>8}  {heading}", "Bytes", "Share", "Tez"), |text, (label, bytes)| {
        text + &format!("\n{bytes:>6} {:>5.1}% {:>8}  {label}", 100.0 * bytes as f64 / whole as f64, tez(bytes))
    })
}

fn tez(bytes: usize) -> String {
    let mutez = bytes * MUTEZ_A_BYTE;
    format!("{}.{:05}", mutez / 1_000_000, mutez % 1_000_000 / 10)
}

fn as_json(sizes: &Sizes, advice: &[Advice], files: &Files) -> String {
    let parts = sizes.parts.iter().map(|(part, bytes)| {
        let (kind, names) = describe(part);
        json!({ "kind": kind, "names": names, "bytes": bytes, "mutez": bytes * MUTEZ_A_BYTE })
    });
    let functions = sizes.functions.iter().map(|(function, bytes)| {
        let (file, line) = function.as_ref().and_then(|function| place(function, files)).unzip();
        json!({
            "name": function.as_ref().map(|function| &function.path),
            "file": file.map(|file| file.display().to_string()),
            "line": line,
            "bytes": bytes,
            "mutez": bytes * MUTEZ_A_BYTE,
        })
    });
    let dynamic = advice.iter().map(|advice| json!({ "entrypoint": advice.entrypoint, "saves": advice.saves }));
    let report = json!({
        "bytes": sizes.bytes,
        "mutez": sizes.bytes * MUTEZ_A_BYTE,
        "room": MAX_OPERATION_BYTES as i64 - sizes.bytes as i64,
        "parts": Vec::from_iter(parts),
        "functions": Vec::from_iter(functions),
        "dynamic": Vec::from_iter(dynamic),
    });
    format!("{report:#}")
}

fn describe(part: &Part) -> (&'static str, &[String]) {
    match part {
        Part::ParameterType => ("parameter type", &[]),
        Part::StorageType => ("storage type", &[]),
        Part::Entrypoints(names) => ("entrypoint", names),
        Part::Shared => ("shared code", &[]),
        Part::View(name) => ("view", std::slice::from_ref(name)),
        Part::Framing => ("framing", &[]),
    }
}

fn place(function: &Function, files: &Files) -> Option<(PathBuf, usize)> {
    let file = files.get(function.span.file)?;
    Some((file.path.to_path_buf(), file.position(function.span.start).line as usize))
}
