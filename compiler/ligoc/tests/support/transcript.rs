//! Running the binary as a terminal would show it.

use std::path::{Path, PathBuf};
use std::process::Command;

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().into()
}

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<PathBuf> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    entries.retain(|path| !path.ends_with("target") && !path.ends_with("node_modules"));
    entries.into_iter().flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

pub fn words(line: &str) -> Vec<String> {
    shell_words::split(line).unwrap()
}

/// Standard error, standard output, and the exit status unless it is zero.
pub fn run(folder: &Path, arguments: &[String]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_ligoc")).args(arguments).current_dir(folder).output().unwrap();
    let status = match output.status.code() {
        Some(0) => String::new(),
        Some(code) => format!("[exit {code}]\n"),
        None => panic!("ligoc {arguments:?} was killed: {}", output.status),
    };
    String::from_utf8([output.stderr, output.stdout].concat()).unwrap() + &status
}

/// With `N` for the figures that change whenever the optimiser does.
pub fn masked(text: &str) -> String {
    let figures =
        regex::Regex::new(r"(gas: |used |is |by |, )[\d.,]+( gas| bytes| over|\n)|(?m)^ *\d+( bytes)").unwrap();
    figures
        .replace_all(text, |found: &regex::Captures<'_>| {
            let part = |index: usize| found.get(index).map_or("", |part| part.as_str());
            if part(2) == "\n" && part(1) != "gas: " {
                part(0).to_owned()
            } else {
                format!("{}N{}{}", part(1), part(2), part(3))
            }
        })
        .into_owned()
}
