//! The file of `--short-errors`: a JSON list in the form of TZIP-16's `errors`.

use crate::disk::Disk;
use driver::load::{FileSystem, decode};
use serde_json::{Value, json};
use source::{Code, Diagnostic, Span};
use std::collections::BTreeSet;
use std::path::Path;

/// Each number, with the string that it stands for.
pub type Entries = Vec<(u64, String)>;

pub fn read(path: &Path) -> Result<Entries, Diagnostic> {
    let fault = |cause: String| {
        let message = format!("cannot read the table of errors {}: {cause}", path.display());
        Diagnostic::error(Code::InvalidErrorTable, Span::NONE, message)
    };
    let text = decode(Disk.read(path).map_err(|cause| fault(cause.to_string()))?);
    let items: Vec<Value> =
        serde_json::from_str(&text).map_err(|cause| fault(format!("it must be a JSON list: {cause}")))?;
    let (mut entries, mut numbers, mut strings) = (Entries::new(), BTreeSet::new(), BTreeSet::new());
    for (item, count) in items.iter().zip(1..) {
        let number = item["error"]["int"].as_str().and_then(|digits| digits.parse::<u64>().ok());
        let (Some(number), Some(string)) = (number, item["expansion"]["string"].as_str()) else {
            return Err(fault(format!(
                "entry {count} must have a number as its `error`, and a string as its `expansion`"
            )));
        };
        if !numbers.insert(number) || !strings.insert(string) {
            return Err(fault(format!("entry {count} repeats a number or a string")));
        }
        entries.push((number, string.into()));
    }
    Ok(entries)
}

pub fn text(entries: &Entries) -> String {
    let line = |(number, string): &(u64, String)| {
        format!("\n  {}", json!({ "error": { "int": number.to_string() }, "expansion": { "string": string } }))
    };
    format!("[{}\n]\n", entries.iter().map(line).collect::<Vec<String>>().join(","))
}
