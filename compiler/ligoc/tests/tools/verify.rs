//! `ligoc verify`, as a user who is changing compilers runs it.

use crate::project::Project;
use serde_json::Value;

const VAULT: &str = r#"type storage = { owner : address; limit : tez; paid : (address, tez) map }

[@entry]
let deposit (payers : address list) (s : storage) : operation list * storage =
  let add (paid, payer : (address, tez) map * address) = Map.add payer (Tezos.get_amount ()) paid in
  [], { s with paid = List.fold add payers s.paid }

[@entry]
let raise (limit : tez) (s : storage) : operation list * storage =
  if Tezos.get_sender () <> s.owner then failwith "owner"
  else if limit > 1000000tez then failwith "too high"
  else [], { s with limit = limit }

[@view]
let paid (who : address) (s : storage) : tez option = Map.find_opt who s.paid
"#;

/// The vault, its script in each format, and a source that differs from it on one number.
fn vault() -> Project {
    let project = Project::new(&[("vault.mligo", VAULT), ("changed.mligo", &VAULT.replace("limit > 1", "limit >= 1"))]);
    for (format, file) in [("text", "vault.tz"), ("json", "vault.json"), ("hex", "vault.hex")] {
        project.ok(&["compile-contract", "vault.mligo", "-O0", "--michelson-format", format, "-o", file]);
    }
    project
}

fn results(project: &Project, arguments: &[&str]) -> Vec<Value> {
    let (_, output, errors) = project.run(&[&["verify", "--format", "json"], arguments].concat());
    let json: Value = serde_json::from_str(&output).unwrap_or_else(|_| panic!("{errors}"));
    json["results"].as_array().unwrap().clone()
}

#[test]
fn a_source_is_proved_beside_its_unoptimised_script_in_any_format() {
    let project = vault();
    let proved = "proved   raise\nproved   deposit\nproved   view paid\n3 of 3 proved";
    assert_eq!(project.ok(&["verify", "vault.mligo"]), proved);
    for script in ["vault.tz", "vault.json", "vault.hex", "vault.mligo"] {
        assert_eq!(project.ok(&["verify", script, "vault.mligo"]), proved);
        assert_eq!(project.ok(&["verify", "vault.mligo", script]), proved);
    }
}

#[test]
fn a_difference_comes_with_its_line_and_a_command_that_shows_it() {
    let project = vault();
    for first in ["vault.tz", "vault.mligo"] {
        let (status, output, _) = project.run(&["verify", first, "changed.mligo"]);
        assert_eq!(status, 1);
        for part in ["differs  raise\n  at changed.mligo:11:", "parameter: Raise 1000000tez\n", "2 of 3 proved"] {
            assert!(output.contains(part), "{output}");
        }
        assert!(output.contains("changed.mligo fails with \"too high\" at changed.mligo:11:"), "{output}");
        assert!(output.contains(&format!("{first} stores {{ owner = ")), "{output}");

        let command = output.lines().find_map(|line| line.strip_prefix("  run: ligoc ")).unwrap();
        let words = shell_words::split(command).unwrap();
        let mut words: Vec<&str> = words.iter().map(String::as_str).collect();
        project.refuses(&words, &["too high"]);
        words[1] = "vault.mligo";
        assert!(project.ok(&words).contains("limit = 1000000tez"));
    }
}

#[test]
fn an_input_is_shown_in_the_dialect_of_the_source() {
    let source = |step: &str| {
        format!(
            "// @entry\nconst add = (n: nat, s: option<nat>): [list<operation>, option<nat>] => [[], Some(n {step})];\n\
             // @view\nconst get = (_: unit, s: option<nat>): bool => s == Some(3n {step});"
        )
    };
    let project = Project::new(&[("a.jsligo", &source("+ 1n")), ("b.jsligo", &source("* 2n"))]);
    let found = results(&project, &["a.jsligo", "b.jsligo"]);
    assert_eq!([&found[0]["verdict"], &found[1]["verdict"], &found[1]["kind"]], ["differs", "differs", "view"]);
    assert_eq!(found[0]["input"]["storage"], "None()");
    assert!(found[0]["second"].as_str().unwrap().starts_with("stores Some("), "{}", found[0]);
    assert!(["Some(4n)", "Some(6n)"].contains(&found[1]["input"]["storage"].as_str().unwrap()), "{}", found[1]);
}

#[test]
fn what_is_not_proved_has_its_reason_and_fails_the_command() {
    let counting = |last: &str| {
        format!(
            "[@entry] let main (items : int list) (s : int) : operation list * int =\n\
             let step ((i, s), x : (int * int) * int) = i + 1, (if i = {last} then s else s + x) in\n\
             [], (List.fold step items (0, s)).1"
        )
    };
    let project = Project::new(&[("a.mligo", &counting("500")), ("b.mligo", &counting("600"))]);
    let found = results(&project, &["a.mligo", "b.mligo"]);
    assert_eq!((&found[0]["verdict"], &found[0]["turns"]), (&"bounded".into(), &16.into()));
    assert!(found[0]["place"].as_str().unwrap().starts_with("b.mligo:"), "{}", found[0]);
    assert_eq!(project.run(&["verify", "a.mligo", "b.mligo"]).0, 1);
}

#[test]
fn a_solver_on_the_path_gets_what_is_left() {
    let script = |code: &str| format!("parameter int; storage int; code {{ UNPAIR; {code}; NIL operation; PAIR }}");
    let project = Project::new(&[("a.tz", &script("DUP; MUL; LT; IF { NEG } {}")), ("b.tz", &script("DROP"))]);
    assert_eq!(results(&project, &["a.tz", "b.tz", "--solver", "none"])[0]["verdict"], "unknown");
    let without = |arguments: &[&str]| project.command(arguments).env("PATH", "").output().unwrap();
    assert!(without(&["verify", "a.tz", "b.tz"]).stdout.starts_with(b"unknown"));
    assert!(String::from_utf8_lossy(&without(&["verify", "a.tz", "b.tz", "--solver", "z3"]).stderr).contains("PATH"));
    for solver in ["z3", "cvc5"] {
        if std::process::Command::new(solver).arg("--version").output().is_ok() {
            project.ok(&["verify", "a.tz", "b.tz", "--solver", solver]);
        }
    }
}

#[test]
fn bad_input_is_named() {
    let project = vault();
    project.write("wrong.tz", "parameter int;\nstorage int;\ncode { CAR }");
    project.write("wrong.mligo", "let x : int = \"\"");
    project.refuses(&["verify", "vault.tz", "wrong.tz"], &["wrong.tz:3:"]);
    assert_eq!(results(&project, &["wrong.tz", "vault.tz"])[0]["verdict"], "unknown");
    project.refuses(&["verify", "wrong.tz", "vault.mligo"], &["wrong.tz:3:"]);
    project.refuses(&["verify", "wrong.mligo", "vault.mligo"], &["wrong.mligo:1:"]);
    project.refuses(&["verify", "absent.tz", "vault.mligo"], &["absent.tz"]);
    project.refuses(&["verify", "vault.tz"], &["nothing-to-compare"]);
}

/// Optimising changes the code of the function, and so the bytes that are stored.
const PACKER: &str = "[@entry] let main (n : int) (_ : bytes) : operation list * bytes =
  [], Bytes.pack (fun (x : int) -> let y = x + 0 in if true then y + n else y)";

#[test]
fn a_build_is_verified_by_the_flag_or_the_setting() {
    let project = Project::new(&[("vault.mligo", VAULT), ("packer.mligo", PACKER)]);
    let plain = project.ok(&["compile-contract", "vault.mligo"]);
    assert_eq!(project.ok(&["compile-contract", "vault.mligo", "--verify", "--werror"]), plain);
    let is_unproved = |arguments: &[&str]| {
        let (status, _, errors) = project.run(arguments);
        assert_eq!(status, 0, "{errors}");
        errors.contains("warning[unproved]")
    };
    assert!(!is_unproved(&["compile-contract", "packer.mligo"]));
    assert!(is_unproved(&["compile-contract", "packer.mligo", "--verify"]));
    assert!(is_unproved(&["compile-contract", "vault.mligo", "--verify", "-O0"]));

    let manifest =
        |setting: &str| format!(r#"{{ {setting} "contracts": [{{ "source": "packer.mligo", "output": "p.tz" }}] }}"#);
    project.write("ligo.json", manifest(""));
    assert!(!is_unproved(&["build"]) && is_unproved(&["build", "--verify"]));
    project.write("ligo.json", manifest(r#""verify": true,"#));
    assert!(is_unproved(&["build"]) && is_unproved(&["compile-contract", "packer.mligo"]));
    assert!(!is_unproved(&["build", "-O0"]));
    project.write("ligo.json", manifest(r#""verify": "yes","#));
    project.refuses(&["build"], &["`verify` must be true or false"]);
}

#[test]
fn a_new_project_verifies_its_builds() {
    let project = Project::new(&[]);
    project.ok(&["new", "fresh"]);
    assert!(project.read("fresh/ligo.json").contains("\"verify\": true"));
    project.ok(&["build", "--project-root", "fresh", "--werror"]);
}
