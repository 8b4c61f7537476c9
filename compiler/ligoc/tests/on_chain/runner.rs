use crate::{example, folder, ligoc, programs, read};

const MIXED: &str = r#"#import "vault.mligo" "Vault"
let empty : Vault.storage = { owner = Test.Account.alice (); deposits = Big_map.empty; opens = (0 : timestamp) }
let vault = (Test.Originate.contract (contract_of Vault) empty 0tez).taddr
let test_compare =
  let _ = Test.Typed_address.transfer_exn vault Deposit 2tez in
  let () = Test.IO.println ("<b>]]>&" ^ Option.unopt (Test.String.chr 27n)) in
  Assert.assert (Test.Typed_address.get_balance vault = 1tez)
let test_undone = Assert.assert (Test.Typed_address.get_balance vault = 0tez)
let test_call = Test.Typed_address.transfer_exn vault Deposit 0tez
let test_dependent = test_call + 1n
let test_function () = ()
"#;

fn mixed() -> tempfile::TempDir {
    folder(&[("mixed.mligo", MIXED), ("vault.mligo", &read(programs().join("vault.mligo")))])
}

#[test]
fn the_test_library_works_in_both_dialects_and_editions() {
    assert!(ligoc(programs(), &["test"]).passed().ends_with("26 passed, 0 failed, 0 skipped, in 5 files\n"));
}

#[test]
fn the_manuals_example_and_the_starter_projects_pass() {
    assert!(
        ligoc(example("testing"), &["test", ".", "--werror"])
            .passed()
            .ends_with("4 passed, 0 failed, 0 skipped, in 2 files\n")
    );
    for dialect in ["cameligo", "jsligo"] {
        let home = folder(&[]);
        ligoc(&home, &["new", "app", "--syntax", dialect]).passed();
        assert!(ligoc(home.path().join("app/src"), &["test"]).passed().contains("1 passed, 0 failed"));
    }
}

#[test]
fn a_failure_is_shown_and_undone_and_the_rest_still_run() {
    let out = ligoc(mixed(), &["test"]).failed(&[
        "mixed.mligo:7:3",
        "this compared 2tez with 1tez",
        "vault.mligo:10:12",
        "-> Vault (vault.mligo)%deposit (0mutez)",
    ]);
    let expected = "mixed.mligo
  FAIL  test_compare: the test fails with \"failed assertion\"
        | <b>]]>&\x1b
  ok    test_undone
  FAIL  test_call: the contract Vault (vault.mligo) fails with \"NOTHING_SENT\"
  skip  test_dependent: it needs something that failed
  skip  test_function: it is a function that nothing calls

1 passed, 2 failed, 2 skipped, in 1 file
";
    assert_eq!(out, expected);
}

#[test]
fn filters_choose_tests_by_name() {
    assert!(ligoc(mixed(), &["test", "-k", "undone"]).passed().contains("1 passed, 0 failed, 0 skipped"));
    ligoc(mixed(), &["test", "-k", "nothing"]).failed(&["no test has `nothing` in its name"]);
    ligoc(folder(&[("lib.mligo", "let x = 1")]), &["test"]).failed(&["error[no-tests]"]);
}

#[test]
fn junit_keeps_printed_text_as_text() {
    let home = mixed();
    std::fs::write(home.path().join("a&\"b.test.mligo"), "let test = nope").unwrap();
    ligoc(&home, &["test", "--junit", "report.xml"]).failed(&[]);
    let xml = read(home.path().join("report.xml"));
    for part in [
        r#"<testsuites tests="6" failures="2" errors="1" skipped="2">"#,
        r#"<testsuite name="a&amp;&quot;b.test.mligo" tests="1""#,
        r#"<testcase name="test_undone" classname="mixed.mligo" file="mixed.mligo" line="8""#,
        r#"<failure type="test-failed" message="the test fails with &quot;failed assertion&quot;">"#,
        "<system-out>&lt;b&gt;]]&gt;&amp;\\u{1b}\n</system-out>",
    ] {
        assert!(xml.contains(part), "no {part} in {xml}");
    }
    let json: serde_json::Value =
        serde_json::from_str(&ligoc(&home, &["test", "mixed.mligo", "--format", "json"]).out).unwrap();
    assert_eq!(json["tests"][0]["output"], "<b>]]>&\x1b\n");
}

#[test]
fn discovery_skips_packages_and_helpers() {
    let home = folder(&[
        ("tests/test_helpers.mligo", "let check () = Assert.assert (limit = 1)"),
        ("tests/unit.mligo", "let limit = 1\n#include \"test_helpers.mligo\"\nlet test_limit = check ()"),
        ("tests/whole.test.jsligo", "const _ = Assert.assert(true);"),
        (".ligo/package/broken.test.mligo", "let test = nope"),
    ]);
    let expected = "tests/unit.mligo\n  ok    test_limit\ntests/whole.test.jsligo\n  ok    (top level)\n";
    assert_eq!(ligoc(&home, &["test"]).passed(), format!("{expected}\n2 passed, 0 failed, 0 skipped, in 2 files\n"));
}

#[test]
fn gas_is_tabulated_by_entrypoint() {
    let out = ligoc(programs(), &["test", "chain.test.mligo", "-k", "baking", "--gas"]).passed();
    let rows: Vec<Vec<&str>> =
        out.lines().filter(|line| line.starts_with("Vault")).map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows.iter().map(|row| (row[2], row[3])).collect::<Vec<_>>(), [("deposit", "1"), ("withdraw", "1")]);
    assert!(rows.iter().all(|row| (100..5000).contains(&row[5].parse::<u32>().unwrap())));
}

/// The figures are those of the Octez in LIGO 0.69, as docs/testing.md lists them.
#[test]
fn gas_is_close_to_that_of_octez() {
    let out = ligoc(example("gas"), &["run", "test", "compare.mligo", "--edition", "0.x"]).passed();
    let ours: Vec<f64> =
        out.lines().filter_map(|line| line.strip_suffix("n)")?.rsplit(' ').next()?.parse().ok()).collect();
    let theirs = [1515.0, 374.0, 3278.0, 720.0, 2780.0, 5053.0, 9598.0, 857.0, 1739.0, 376.0];
    assert_eq!(ours.len(), theirs.len());
    assert!(ours.iter().zip(theirs).all(|(ours, theirs)| (ours / theirs - 1.0).abs() < 0.07), "{out}");
}

#[test]
fn run_test_prints_what_ligo_prints() {
    let home = folder(&[("a.mligo", "let () = Test.log [Some 1n]\nlet test_sum = cli_arg + 1, \"a\"")]);
    let run = |more: &[&str]| ligoc(&home, &[&["run", "test", "a.mligo", "--arg", "-3"], more].concat()).passed();
    assert_eq!(
        run(&[]),
        "[Some (1n)]\nEverything at the top-level was executed.\n- test_sum exited with value (-2 , \"a\").\n"
    );
    assert!(
        run(&["--format", "json"]).contains(r#"[["test_sum",["record",[[["Label","0"],["constant",["int","-2"]]]"#)
    );
    assert!(!ligoc(mixed(), &["run", "test", "mixed.mligo"]).failed(&["mixed.mligo:7:3"]).contains("executed"));
}

#[test]
fn a_printed_seed_replays_the_run() {
    let home = folder(&[("a.mligo", "let test = Test.log (Test.random () : int * string * bytes)")]);
    let first = ligoc(&home, &["test", "--show-output"]).passed();
    let seed = first.split("--seed ").nth(1).unwrap().split('`').next().unwrap();
    assert_eq!(ligoc(&home, &["test", "--show-output", "--seed", seed]).passed(), first);
    let drawn = |seed: &str| ligoc(&home, &["run", "test", "a.mligo", "--seed", seed]).passed();
    assert_ne!(drawn("1"), drawn("2"));
}

#[test]
fn endless_test_code_stops_and_says_where() {
    for (code, message) in [
        ("let rec f (n : int) : int =\n  f (n + 1)\nlet test = f 0", "after 1000 steps"),
        ("let rec f (s : string) : int =\n  f (s ^ s)\nlet test = f \"a\"", "has grown far beyond"),
        (
            "let test =\n  while true do ignore (Test.transfer (Test.cast_address (Test.Account.alice ())) () 1mutez) done",
            "after 1000 steps",
        ),
    ] {
        ligoc(folder(&[("a.mligo", code)]), &["test", "--steps", "1000"]).failed(&[
            "error[step-limit]",
            "a.mligo:2:",
            message,
        ]);
    }
}

#[test]
fn a_stranger_with_no_key_and_no_tez_stops_the_test() {
    let call = "let test = Test.transfer (Test.cast_address (Test.Account.alice ())) () 1mutez";
    let run = |source: &str| {
        ligoc(
            folder(&[("a.mligo", &format!("let () = Test.set_source {source}\n{call}"))]),
            &["run", "test", "a.mligo"],
        )
    };
    run("(\"tz1VSUr8wwNhLAzempoch5d6hLRiTh8Cjcjb\" : address)").failed(&["a.mligo:2:", "cannot sign"]);
    assert!(run("(Test.Account.new ()).addr").passed().contains("Fail (Other (\"Empty implicit contract"));
}

#[test]
fn numbers_of_a_million_bits_multiply() {
    let test = "let big = Bytes.concats (List.map (fun (_ : int) -> Crypto.sha512 0x) [1; 2])
let rec double (b : bytes) (n : int) : bytes = if n = 0 then b else double (Bytes.concat b b) (n - 1)
let test = Assert.assert (nat (double big 11) * 3n > 1n)";
    ligoc(folder(&[("a.mligo", test)]), &["test"]).passed();
}

#[test]
fn chests_of_one_time_have_keys_of_their_own() {
    let test = "let first, first_key = Test.Timelock.create 0x01 300n
let second, _ = Test.Timelock.create 0x01 300n
let test_own = Assert.assert (Test.Timelock.verify first first_key 300n)
let test_other = Assert.assert (not Test.Timelock.verify second first_key 300n)
let test_forced = Assert.assert (Test.Timelock.verify second (Test.Timelock.create_key second 300n) 300n)
let test_early = Assert.assert (not Test.Timelock.verify first first_key 299n)";
    assert!(ligoc(folder(&[("a.mligo", test)]), &["test"]).passed().contains("4 passed"));
}

#[test]
fn an_expression_runs_as_test_code_after_its_file() {
    let home = folder(&[("a.jsligo", "const base = do { Test.log(\"once\"); return cli_arg; };\nconst test = 1;")]);
    let out =
        ligoc(&home, &["run", "test-expr", "jsligo", "base + 1", "--init-file", "a.jsligo", "--arg", "4"]).passed();
    assert_eq!(out, "\"once\"\nEverything at the top-level was executed.\n- eval exited with value 5.\n");
    ligoc(&home, &["test-expr", "cameligo", "Assert.assert (1 = 2)"]).failed(&["<expression>:1:", "compared 1 with 2"]);
}
