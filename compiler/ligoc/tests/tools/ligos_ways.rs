//! What scripts that were written for LIGO, old or new, expect of the command line.

use crate::project::{COUNTER, Project};
use serde_json::Value;

const OLD: &str = "type storage = { z : tez; a : address }
let main (cut, store : tez * storage) : operation list * storage =
  let unused = 1 in
  ([] : operation list), { z = store.z - cut; a = Tezos.sender }";

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn the_command_line_of_2021_builds_with_the_layouts_of_that_time() {
    let project = Project::new(&[("old.mligo", OLD)]);
    let script = project.ok(&words("compile-contract old.mligo -e main --edition 0.25"));
    assert!(script.contains("(pair (address %a) (mutez %z))"), "{script}");
    let (status, _, warnings) = project.run(&words("compile-contract --warn true old.mligo main --output=old.tz"));
    assert!(status == 0 && warnings.contains("unused"), "{warnings}");
    assert_eq!(project.read("old.tz").trim_end(), script);
    assert_eq!(project.run(&words("measure-contract old.mligo -s cameligo main --warn=false --werror false")).2, "");
    assert_eq!(project.ok(&words("compile-parameter old.mligo main 2mutez")), "2");
    project.refuses(&words("compile contract old.mligo --edition 0.x --werror true"), &["unused"]);
    assert_eq!(project.run(&words("compile-contract old.mligo other.mligo")).0, 2);
}

#[test]
fn an_error_that_a_pinned_release_mends_names_it() {
    let project = Project::new(&[("src/old.mligo", OLD), ("src/bad.mligo", "let x : int = ()")]);
    for pin in ["LIGO = docker run ligolang/ligo:0.34.0", "# ligolang/ligo:0.9.0\nLIGO_VERSION ?= 0.34.1"] {
        project.write("Makefile", pin);
        project.refuses(&words("compile-contract src/old.mligo"), &["Makefile pins LIGO 0.34", "--edition 0.34"]);
        project.refuses(&words("check src/old.mligo"), &["--edition 0.34"]);
    }
    assert!(!project.run(&words("check src/bad.mligo")).2.contains("pins"));
}

#[test]
fn a_command_that_only_ligo_has_is_named_as_such() {
    for command in ["publish", "print ast-typed a.mligo", "info get-scope a.mligo"] {
        let (status, _, errors) = Project::new(&[]).run(&words(command));
        assert!(status == 2 && errors.contains("is a command of LIGO that ligoc does not have"), "{errors}");
    }
}

#[test]
fn json_code_is_a_string_in_ligos_spelling_only() {
    let project = Project::new(&[("a.mligo", COUNTER)]);
    let json = |line: &str| {
        let (_, output, errors) = project.run(&words(line));
        serde_json::from_str::<Value>(&(output + &errors)).unwrap()
    };
    let flags = "a.mligo 1 --michelson-format json --display-format json";
    assert_eq!(json(&format!("compile storage {flags}"))["json_code"], r#"{"int":"1"}"#);
    assert_eq!(json(&format!("compile-storage {flags}"))["json_code"]["int"], "1");
}

#[test]
fn michelson_is_read_in_any_form_under_any_name() {
    let project = Project::new(&[("a.mligo", COUNTER)]);
    for (format, name) in
        ["text", "json", "hex"].into_iter().flat_map(|format| ["a.tz", "a.json", "a.hex"].map(|name| (format, name)))
    {
        project.ok(&["compile-contract", "a.mligo", "--michelson-format", format, "-o", name]);
        project.ok(&["michelson", "typecheck", name]);
        project.ok(&["diff", name, "a.mligo"]);
    }
}

#[test]
fn a_view_of_0_41_computes_the_values_before_it() {
    let source = r#"let unpaid = if Tezos.amount > 0tez then (failwith "PAID" : unit) else ()
        [@view] let total ((), total : unit * int) : int = total
        let main (n, _ : int * int) : operation list * int = [], n"#;
    let project = Project::new(&[("a.mligo", source)]);
    let checks =
        |edition: &str| project.ok(&["compile-contract", "a.mligo", "--edition", edition]).matches("PAID").count();
    assert_eq!([checks("0.41"), checks("0.x")], [1, 0]);
}
