//! Keeps the manual true: its examples compile, its transcripts are what the binary prints, and it has every code.
#![allow(clippy::disallowed_methods)]

#[path = "support/transcript.rs"]
mod transcript;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{read_to_string, write};
use std::path::{Path, PathBuf};
use transcript::{files_under, masked, repository, run, words};

fn with_extension(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let has_one = |path: &PathBuf| path.extension().is_some_and(|own| extensions.iter().any(|wanted| own == *wanted));
    files_under(&repository().join(folder)).into_iter().filter(has_one).collect()
}

fn pages() -> Vec<PathBuf> {
    [with_extension("docs", &["md"]), vec![repository().join("README.md")]].concat()
}

/// The fenced blocks with this info string, each with its page.
fn blocks(info: &str) -> Vec<(PathBuf, String)> {
    let of_page = |page: PathBuf| {
        let text = read_to_string(&page).unwrap();
        let fenced = text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
        fenced.filter(|block| block.0 == info).map(|block| (page.clone(), block.1.to_owned())).collect::<Vec<_>>()
    };
    // The pages among the examples are `ligoc doc`'s output, which has tests of its own.
    pages().into_iter().filter(|page| !page.starts_with(repository().join("docs/examples"))).flat_map(of_page).collect()
}

/// A file is compiled if it is a contract, and otherwise checked.
fn assert_compiles(path: &Path, origin: &Path) {
    let arguments = ["compile-contract", "--diagnostics", "short", path.to_str().unwrap()];
    let output = run(&repository().join("docs/examples"), &arguments.map(String::from));
    let is_no_single_contract = output.contains("error[no-contract]") || output.contains("error[several-contracts]");
    let text = read_to_string(path).unwrap();
    assert!(!output.contains("[exit") || is_no_single_contract, "in {}:\n{text}\n{output}", origin.display());
}

#[test]
fn every_fenced_example_compiles() {
    let folder = tempfile::tempdir().unwrap();
    for (info, extension) in [("cameligo", "mligo"), ("jsligo", "jsligo"), ("pascaligo", "ligo")] {
        assert!(!blocks(info).is_empty());
        for (page, text) in blocks(info) {
            let path = folder.path().join(format!("example.{extension}"));
            write(&path, text).unwrap();
            assert_compiles(&path, &page);
        }
    }
}

#[test]
fn every_example_file_compiles() {
    with_extension("docs/examples", &["mligo", "jsligo"]).iter().for_each(|path| assert_compiles(path, path));
}

#[test]
fn transcripts_are_what_the_binary_prints() {
    for (page, text) in blocks("console tested") {
        for step in text.split("$ ligoc ").skip(1) {
            let (command, expected) = step.split_once('\n').unwrap();
            let found = run(&repository(), &words(command)).replace("[exit 1]\n", "");
            assert_eq!(masked(&found), masked(expected), "`{command}` in {}", page.display());
        }
    }
}

#[test]
fn links_lead_somewhere() {
    let link = regex::Regex::new(r"\]\(([\w./-]+)[#)]").unwrap();
    for page in pages() {
        for found in link.captures_iter(&read_to_string(&page).unwrap()) {
            assert!(page.with_file_name(&found[1]).exists(), "{} links to {}", page.display(), &found[1]);
        }
    }
}

fn explained() -> BTreeSet<String> {
    run(&repository(), &["explain".into()]).lines().map(String::from).collect()
}

fn captured(pattern: &str, paths: &[PathBuf]) -> BTreeSet<String> {
    let pattern = regex::Regex::new(pattern).unwrap();
    let text: String = paths.iter().map(|path| read_to_string(path).unwrap()).collect();
    pattern.captures_iter(&text).map(|found| found[1].to_owned()).collect()
}

#[test]
fn the_page_of_diagnostics_is_the_list_of_codes() {
    let path = repository().join("docs/diagnostics.md");
    let page = read_to_string(&path).unwrap();
    let mut generated = page.split("\n## ").next().unwrap().to_owned();
    for (topic, codes) in source::Code::TOPICS {
        generated += &format!("\n## {topic}\n");
        generated.extend(codes.iter().map(|code| format!("\n### {code}\n{}\n", code.explanation())));
    }
    if std::env::var_os("BLESS").is_some() {
        write(&path, generated).unwrap();
    } else {
        assert!(page == generated, "docs/diagnostics.md is out of date; run this test with BLESS=1");
    }
}

#[test]
fn every_code_has_a_snapshot() {
    let mut shown = captured(r"(?:error|warning)\[([a-z-]+)\]", &with_extension("syntax-tests", &["expected"]));
    // No input is known to cause this one.
    shown.insert("internal-error".into());
    assert_eq!(explained().difference(&shown).collect::<Vec<_>>(), [""; 0], "add these to syntax-tests/diagnostics");
}

fn with_repeats_written_out(line: &str) -> String {
    let repeat = regex::Regex::new(r"⟨(?:for i from 1 to (\d+)|(\d+) times): (.*?)⟩").unwrap();
    let written = repeat.replace_all(line, |found: &regex::Captures| {
        let count: usize = found.get(1).or(found.get(2)).unwrap().as_str().parse().unwrap();
        let copy = |i: usize| found[3].replace("{i}", &i.to_string()).replace("{i-1}", &(i - 1).to_string());
        (1..=count).map(copy).collect::<Vec<_>>().join(if &found[0] == line { "\n" } else { "" })
    });
    written.into_owned()
}

/// Writes the files of one side of an example of `explain`, and gives its commands.
fn lay_out_example(text: &str, folder: &Path, first_file: &mut String) -> Vec<String> {
    let (mut files, mut name, mut commands) = (BTreeMap::<String, String>::new(), first_file.clone(), Vec::new());
    let heading = regex::Regex::new(r"^\[([\w/]+\.\w+)\]$").unwrap();
    for line in text.lines().filter_map(|line| line.strip_prefix("    ")) {
        if let Some(command) = line.strip_prefix("$ ligoc ") {
            commands.push(command.to_owned());
        } else if let Some(found) = heading.captures(line) {
            name = found[1].to_owned();
            files.insert(name.clone(), String::new());
            if first_file.is_empty() {
                *first_file = name.clone();
            }
        } else {
            *files.entry(name.clone()).or_default() += &(with_repeats_written_out(line) + "\n");
        }
    }
    for (name, text) in files {
        std::fs::create_dir_all(folder.join(&name).parent().unwrap()).unwrap();
        write(folder.join(name), text).unwrap();
    }
    commands
}

#[test]
fn each_code_has_a_wrong_example_that_draws_it_and_a_right_one_that_draws_nothing() {
    let mut faults = Vec::new();
    for code in source::Code::all() {
        let text = run(&repository(), &words(&format!("explain {code}")));
        let examples = text.split_once("\nWrong:\n").and_then(|(_, examples)| examples.split_once("\nRight:\n"));
        let (wrong, right) = examples.unwrap_or_else(|| panic!("`{code}` has no example"));
        if code == source::Code::InternalError {
            continue;
        }
        let (folder, mut first_file) = (tempfile::tempdir().unwrap(), String::new());
        let output =
            |commands: &[String]| commands.iter().map(|one| run(folder.path(), &words(one))).collect::<String>();
        let mut commands = lay_out_example(wrong, folder.path(), &mut first_file);
        commands.extend(commands.is_empty().then(|| format!("check {first_file}")));
        let drawn = output(&commands);
        let own = lay_out_example(right, folder.path(), &mut first_file);
        let left = output(if own.is_empty() { &commands } else { &own });
        if !drawn.contains(&format!("[{code}]")) || left.contains("[exit") || left.contains("warning[") {
            faults.push(format!("== {code}\n{drawn}--\n{left}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.concat());
}

#[test]
fn the_tutorial_works_from_an_empty_folder() {
    let (folder, page) = (tempfile::tempdir().unwrap(), read_to_string(repository().join("docs/tutorial.md")).unwrap());
    for (info, text) in page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        if let Some((_, name)) = info.split_once(" file=") {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            write(path, text).unwrap();
        }
        if info != "console tutorial" {
            continue;
        }
        for step in text.split("$ ligoc ").skip(1) {
            let (command, expected) = step.split_once('\n').unwrap();
            assert_eq!(masked(&run(folder.path(), &words(command))), masked(expected), "`{command}`");
        }
    }
    assert!(read_to_string(folder.path().join("build/storage.tz")).unwrap().contains("5000000"));
    let contract = folder.path().join("src/escrow.mligo");
    let source = read_to_string(&contract).unwrap();
    let (before, after) = source.rsplit_once(r#"let () = require (Tezos.get_amount () = 0tez) "NO_TEZ" in"#).unwrap();
    write(contract, [before, after].concat()).unwrap();
    assert!(run(folder.path(), &words("test --seed 1")).contains("FAIL  test_no_tez_get_stuck"));
}

#[test]
fn the_page_of_the_library_is_its_doc_comments_and_none_is_missing() {
    let (path, generated) = (repository().join("docs/library.md"), run(&repository(), &words("doc --library")));
    let undocumented = generated.split("\n#").skip(2).filter(|entry| {
        let text = entry.rsplit("```").next().unwrap().lines().skip(1).collect::<String>();
        text.is_empty() || text.starts_with(" It is also")
    });
    assert_eq!(undocumented.map(|entry| entry.lines().next().unwrap()).collect::<Vec<_>>(), [""; 0]);
    if std::env::var_os("BLESS").is_some() {
        write(&path, generated).unwrap();
    } else {
        assert!(
            read_to_string(path).unwrap() == generated,
            "docs/library.md is out of date; run this test with BLESS=1"
        );
    }
}

#[test]
fn examples_and_new_projects_are_formatted() {
    assert_eq!(run(&repository(), &words("fmt --check docs/examples")), "");
    let folder = tempfile::tempdir().unwrap();
    for syntax in ["cameligo", "jsligo"] {
        run(folder.path(), &words(&format!("new counter-{syntax} --syntax {syntax}")));
        run(
            folder.path(),
            &words(&format!("new fa2 token-{syntax} --can mint,burn --admin pausable --syntax {syntax}")),
        );
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 4);
    assert_eq!(run(folder.path(), &words("fmt --check")), "");
}
