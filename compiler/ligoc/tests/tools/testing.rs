//! The test runner's searches and reports.

use crate::project::{COUNTER, Project, in_repository};
use std::fs::read_to_string;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

fn examples() -> Project {
    let project = Project::new(&[]);
    for name in ["exchange.mligo", "exchange.test.mligo", "token.jsligo", "token.test.jsligo"] {
        project.write(name, read_to_string(in_repository(&format!("docs/examples/invariants/{name}"))).unwrap());
    }
    project
}

/// The calls that break the invariant, as the statements that are printed.
#[track_caller]
fn found(project: &Project, arguments: &[&str]) -> String {
    let (status, output, errors) = project.run(&[&["test", "--seed", "1"], arguments].concat());
    assert!(status == 1 && output.contains("the invariant does not hold after"), "{output}{errors}");
    let statements = output.lines().filter_map(|line| line.trim_start().strip_prefix("|   "));
    let statements: String = statements.map(|line| format!("{line}\n")).collect();
    assert!((3..=5).contains(&statements.matches("transfer_exn").count()), "{statements}");
    statements
}

#[test]
fn bugs_planted_in_an_exchange_are_found_and_their_replays_fail() {
    for bug in ["SECOND_SALE_REPLACES_FIRST", "DEBT_STAYS_AFTER_PAYMENT"] {
        let project = examples();
        let replay = found(&project, &["exchange.test.mligo", "-D", bug]);
        let test = project.read("exchange.test.mligo");
        let (setup, _) = test.split_once("Test.Invariant.check").unwrap();
        project.write("replay.mligo", format!("{setup}{replay}Assert.Error.assert (books_balance ()) \"BROKEN\""));
        project.refuses(&["test", "replay.mligo", "-D", bug], &["BROKEN"]);
    }
}

#[test]
fn bugs_planted_in_the_token_library_are_found_and_their_replays_fail() {
    let library = ["interface", "operators", "assets"]
        .map(|name| read_to_string(in_repository(&format!("stdlib/fa2/{name}.mligo"))).unwrap());
    for (sound, planted) in [
        // A transfer to oneself counts twice.
        (
            "adjust (tx.to_, tx.token_id) (int tx.amount) (adjust (transfer.from_, tx.token_id) (-tx.amount) ledger)",
            "Big_map.add (tx.to_, tx.token_id) (held (tx.to_, tx.token_id) ledger + tx.amount) (adjust (transfer.from_, tx.token_id) (-tx.amount) ledger)",
        ),
        // A burn adds to the supply.
        ("adjust holding.token_id (sign * holding.amount)", "adjust holding.token_id (int holding.amount)"),
        // A token can be created again, with no supply.
        (
            "{ assets with token_metadata = catalogued token assets.token_metadata }",
            "{ assets with token_metadata = Big_map.add token.token_id token assets.token_metadata; total_supply = Big_map.remove token.token_id assets.total_supply }",
        ),
    ] {
        assert!(library.concat().contains(sound), "{sound}");
        let project = examples();
        project.write("fa2.mligo", library.join("\n").replace(sound, planted));
        for name in ["token.jsligo", "token.test.jsligo"] {
            project.write(name, format!("import * as Fa2 from \"./fa2.mligo\";\n{}", project.read(name)));
        }
        let replay = found(&project, &["token.test.jsligo"]);
        let test = project.read("token.test.jsligo");
        let (setup, _) = test.split_once("Test.Invariant.check").unwrap();
        project.write("replay.jsligo", format!("{setup}{replay}Assert.Error.assert(adds_up(), \"BROKEN\"); }};"));
        project.refuses(&["test", "replay.jsligo"], &["BROKEN"]);
    }
}

#[test]
fn the_examples_hold_without_their_bugs() {
    let project = examples();
    for (name, call) in [("exchange.test.mligo", "check_for 3000n "), ("token.test.jsligo", "check_for(3000n, ")] {
        project.write(
            name,
            project
                .read(name)
                .replace("Invariant.check(", "Invariant.check ")
                .replace("Invariant.check ", &format!("Invariant.{call}")),
        );
    }
    assert!(project.ok(&["test", "--seed", "1"]).contains("2 passed"));
}

const COUNTER_TEST: &str = "#import \"counter.mligo\" \"C\"\nlet counter = Test.Originate.contract (contract_of C) 1 0tez\n\
    let test_add = Test.Typed_address.transfer_exn counter.taddr (Add 2) 0tez\n";

#[test]
fn pages_of_coverage_keep_source_as_text() {
    let source = format!("// </td><script>alert(1)</script> &amp;\n{COUNTER}");
    let project = Project::new(&[("counter.mligo", &source), ("counter.test.mligo", COUNTER_TEST)]);
    project.ok(&["test", "--html", "pages"]);
    let page = project.read("pages/file-1.html");
    assert!(
        page.contains("&lt;/td&gt;&lt;script&gt;alert(1)&lt;/script&gt; &amp;amp;") && !page.contains("<script"),
        "{page}"
    );
    assert!(
        page.contains("\"source run\">let add") && project.read("pages/index.html").contains("file-1.html"),
        "{page}"
    );
}

#[test]
fn a_new_project_is_strict() {
    let project = Project::new(&[]);
    project.ok(&["new", "shop"]);
    project.write("shop/tests/accident.test.mligo", "let test_sum = 1 + 1 = 3");
    project.refuses(&["test", "shop"], &["error[doubtful-test]"]);
}

#[test]
fn watch_runs_the_tests_again_when_their_contract_changes() {
    let project = Project::new(&[("counter.mligo", COUNTER), ("counter.test.mligo", COUNTER_TEST)]);
    let mut child = project.command(&["test", "--watch"]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut counts = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap)
        .filter(|line| line.contains(" passed, "));
    let first = counts.next();
    project.write("counter.mligo", COUNTER.replace("[], total + n", "failwith (total + n)"));
    let second = counts.next();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(first.unwrap().starts_with("1 passed") && second.unwrap().starts_with("0 passed, 1 failed"));
}

#[test]
fn fmt_reads_standard_input() {
    let mut child = Project::new(&[])
        .command(&["fmt", "-", "--syntax", "jsligo"])
        .current_dir("/")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(b"const  a=1;").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"const a = 1;\n");
}
