use crate::{Run, example, folder, ligoc};

fn dry_run(calls: &str, more: &[&str]) -> Run {
    let contract = example("testing/tally.mligo");
    let arguments = [&["dry-run", contract.to_str().unwrap(), "1n", "--batch", "calls.json"], more].concat();
    ligoc(folder(&[("calls.json", calls)]), &arguments)
}

#[test]
fn each_call_sees_the_one_before() {
    let out = ligoc(example("testing"), &["dry-run", "tally.mligo", "1n", "--batch", "calls.json"]).passed();
    assert_eq!(out.matches(": applied, ").count(), 2);
    assert!(out.ends_with("storage: 2n\nbalance: 1500000mutez\n"), "{out}");
}

#[test]
fn a_failure_undoes_the_calls_before_it_and_skips_the_rest() {
    let calls = r#"[{ "parameter": "Add 1n", "amount": "1" }, "Take 5n", "Add 1n"]"#;
    let out = dry_run(calls, &[]).failed(&["fails with \"TOO_FEW\"", "tally.mligo:"]);
    assert_eq!(out, "call 1: backtracked\ncall 2: failed\ncall 3: skipped\nstorage: 1n\nbalance: 0mutez\n");
    let json: serde_json::Value = serde_json::from_str(&dry_run(calls, &["--format", "json"]).out).unwrap();
    assert_eq!(json["calls"][1]["status"], "failed");
}

#[test]
fn a_faulty_file_is_refused_by_its_call() {
    for (calls, cause) in [
        ("[]", "at least one call"),
        ("{}", "a JSON list of calls"),
        (r#"["Add 1n", { "parameter": "Add 1n", "amuont": "1" }]"#, "call 2: unknown key `amuont`"),
        (r#"[{ "parameter": "Add 1n", "amount": 1.5 }]"#, "`amount` must be a string"),
        (r#"["Add 1n", "Add true"]"#, "<call 2>:1:5"),
    ] {
        assert_eq!(dry_run(calls, &[]).failed(&[cause]), "");
    }
}
