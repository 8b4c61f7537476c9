//! Runs the data-driven tests under `syntax-tests/`, whose README gives their format.
#![allow(clippy::disallowed_methods)]

#[path = "support/transcript.rs"]
mod transcript;

use libtest_mimic::{Arguments, Failed, Trial};
use std::fs;
use std::path::{Path, PathBuf};
use transcript::{files_under, masked, repository, run, words};

fn main() -> std::process::ExitCode {
    let (root, copy) = (repository().join("syntax-tests"), tempfile::tempdir().unwrap());
    let mut trials = vec![];
    for path in files_under(&root) {
        let name = path.strip_prefix(&root).unwrap().to_owned();
        let (scratch, bytes) = (copy.path().join(&name), fs::read(&path).unwrap());
        fs::create_dir_all(scratch.parent().unwrap()).unwrap();
        let is_source = source::Dialect::from_path(&path).is_some();
        let is_support = name.iter().any(|part| part.to_string_lossy().starts_with('_'));
        let text = String::from_utf8(bytes.clone()).ok().filter(|text| text.contains('«'));
        fs::write(&scratch, text.map_or(bytes, |text| expanded(&text).into_bytes())).unwrap();
        if is_source && !is_support && !name.starts_with("pairs") && !name.starts_with("agreement") {
            trials.push(Trial::test(name.display().to_string(), move || check(&path, &scratch)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// Writes out each `«count:text»`, with `§` in the text as the count so far and `¶` as one more.
fn expanded(text: &str) -> String {
    let mut pieces = text.split('«');
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |mut whole, piece| {
        let (repeated, rest) = piece.split_once('»').unwrap();
        let (count, part) = repeated.split_once(':').unwrap();
        let count: usize = count.parse().unwrap();
        if part.contains(['§', '¶']) {
            whole.extend((0..count).map(|at| part.replace('§', &at.to_string()).replace('¶', &(at + 1).to_string())));
        } else {
            whole += &part.repeat(count);
        }
        whole + rest
    })
}

fn check(original: &Path, scratch: &Path) -> Result<(), Failed> {
    let (folder, file) = (scratch.parent().unwrap(), scratch.file_name().unwrap().to_str().unwrap());
    let source = String::from_utf8_lossy(&fs::read(original)?).into_owned();
    let mut steps: Vec<(&str, &str)> = source
        .lines()
        .filter_map(|line| line.strip_prefix("// ")?.split_once(':'))
        .filter(|(kind, _)| matches!(*kind, "run" | "eval" | "call" | "interface" | "script"))
        .collect();
    if steps.is_empty() {
        steps.push(("run", "check $file"));
    }
    let mut found = String::new();
    for (kind, text) in steps {
        let text = text.trim().replace("$file", file);
        let command = |start: &[&str]| [start.iter().map(|word| word.to_string()).collect(), words(&text)].concat();
        found += &match kind {
            "run" => format!("$ ligoc {text}\n{}", masked(&run(folder, &command(&[])))),
            "eval" => {
                let arguments = ["interpret", "--no-warn", "--diagnostics", "short", "--init-file", file, &text];
                format!("> {text}\n{}", at_both_levels(folder, &arguments.map(String::from))?)
            }
            "call" => {
                let arguments = command(&["dry-run", "--no-warn", "--diagnostics", "short", file]);
                format!("> {text}\n{}", at_both_levels(folder, &arguments)?)
            }
            "script" => {
                let [size, script] = ["measure-contract", "compile-contract"]
                    .map(|name| run(folder, &command(&[name, "--no-warn", file])));
                size + &script
            }
            _ => interface(&run(folder, &command(&["compile-contract", "--no-warn", file])))?,
        };
    }
    compare(&PathBuf::from(format!("{}.expected", original.display())), &found)
}

/// A failure's place is left out: the optimiser may share one `FAILWITH` among several.
fn at_both_levels(folder: &Path, arguments: &[String]) -> Result<String, Failed> {
    let [plain, optimised] = ["-O0", "-O1"].map(|level| {
        let output = run(folder, &[arguments, &[level.to_owned()]].concat());
        let lines = output.lines().filter(|line| !line.starts_with("gas: ") && *line != "operations: none");
        lines.map(|line| line.split("error[run-failed]: ").last().unwrap().to_owned() + "\n").collect::<String>()
    });
    if plain == optimised { Ok(plain) } else { Err(format!("-O0 gives\n{plain}and the default\n{optimised}").into()) }
}

fn interface(script: &str) -> Result<String, Failed> {
    let node = micheline::parse(script, source::Span::NONE.file, 0).map_err(|_| script)?;
    let michelson::Interface { parameter, storage, views } = michelson::check_script(&node)?;
    let views = views.iter().map(|(name, from, to)| format!("view {name}: {} -> {}\n", from.to_node(), to.to_node()));
    Ok(format!("parameter: {}\nstorage: {}\n{}", parameter.to_node(), storage.to_node(), views.collect::<String>()))
}

fn compare(path: &Path, found: &str) -> Result<(), Failed> {
    let expected = fs::read_to_string(path).unwrap_or_default();
    if found == expected {
        Ok(())
    } else if std::env::var_os("BLESS").is_some() {
        Ok(fs::write(path, found)?)
    } else {
        Err(format!("expected\n{expected}\nfound\n{found}\nIf that is right, run again with BLESS=1.").into())
    }
}
