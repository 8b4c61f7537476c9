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
    project.write("ligo.json", r#"{ "contracts": [{ "source": "src/old.mligo" }] }"#);
    project.refuses(&["build"], &["Makefile pins LIGO 0.34"]);
    for command in ["test src/old.mligo", "run test src/old.mligo"] {
        let (status, output, errors) = project.run(&words(command));
        assert!(status == 1 && (output + &errors).contains("Makefile pins LIGO 0.34"), "{command}");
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

#[test]
#[cfg(unix)]
fn under_the_name_ligo_values_and_diagnostics_have_ligos_json() {
    use std::os::unix::process::CommandExt;
    let project = Project::new(&[("a.mligo", COUNTER), ("b.mligo", "\nlet f (x : int) : int = \"a\"")]);
    let json = |name: &str, line: &str| {
        let output = project.command(&words(&format!("{line} --display-format json"))).arg0(name).output().unwrap();
        let text = [output.stdout, output.stderr].concat();
        serde_json::Deserializer::from_slice(&text).into_iter::<Value>().last().unwrap().unwrap()
    };
    let storage = &json("/bin/ligo", "run dry-run a.mligo 1 2")["value"]["expression_content"][1][1];
    assert_eq!(storage[0].to_string(), r#"["Label","1"]"#);
    assert_eq!(storage[1]["expression_content"].to_string(), r#"["E_literal",["Literal_int","3"]]"#);
    let list = &json("ligo", "run interpret [Some(1n)] -s cameligo")["value"]["expression_content"][1];
    assert_eq!(list["cons_name"][0], "C_CONS");
    assert_eq!(list["arguments"][0]["expression_content"][1]["constructor"][1], "Some");
    let start = &json("ligo", "compile contract b.mligo")[0]["content"]["location"][1]["start"]["byte"];
    assert_eq!((&start["pos_lnum"], &start["pos_cnum"]), (&2.into(), &24.into()));

    assert_eq!(json("ligoc", "run interpret 3 -s cameligo")["value"], "3");
    assert_eq!(json("ligoc", "compile contract b.mligo")[0]["content"]["location"]["start"]["line"], 2);
}

#[test]
fn an_edition_that_a_dialect_lacks_draws_a_warning() {
    let project = Project::new(&[("a.ligo", "const x : int = 1")]);
    project.refuses(&words("check a.ligo --edition 1.x --werror"), &["built as edition 0.x"]);
    project.ok(&words("check a.ligo --edition 0.41 --werror"));
}
