//! `ligoc build` on contracts that take in one another's outputs.

use crate::project::Project;

fn child(step: u32) -> String {
    format!("[@entry] let add () (s : int) : operation list * int = [], s + {step}\n")
}

/// An entrypoint that originates the script at `path`, which has an `int` for its storage.
fn factory(path: &str) -> String {
    format!(
        "[@entry] let make () (s : int) : operation list * int =
  let made, _ = [%create_contract_of_file \"{path}\"] None 0tez s in [made], s\n"
    )
}

fn manifest(sources: &[&str]) -> String {
    let contracts: Vec<_> = sources.iter().map(|source| serde_json::json!({ "source": source })).collect();
    serde_json::json!({ "contracts": contracts }).to_string()
}

#[test]
fn each_way_of_taking_an_output_in_gets_this_builds() {
    let included = r#"let create = [%Michelson ({| { UNPAIR 3 ; CREATE_CONTRACT
#include "../build/child.tz"
  ; PAIR } |} : key_hash option * tez * int -> operation * address)]
[@entry] let make () (s : int) : operation list * int = [(create (None, 0tez, s)).0], s"#;
    let in_jsligo = r#"@entry
const make = (_: unit, s: int): [list<operation>, int] => {
  const [made, _address] = (create_contract_of_file `../build/child.tz`)(None(), 0tez, s);
  return [[made], s];
};"#;
    let project = Project::new(&[
        ("ligo.json", &manifest(&["src/top.mligo", "src/a.mligo", "src/b.mligo", "src/c.jsligo", "src/child.mligo"])),
        ("src/top.mligo", &factory("build/a.tz")),
        ("src/a.mligo", &factory("../build/child.tz")),
        ("src/b.mligo", included),
        ("src/c.jsligo", in_jsligo),
        ("src/child.mligo", &child(1111)),
    ]);
    let all_have =
        |step: &str| ["top", "a", "b", "c"].iter().all(|name| project.read(&format!("build/{name}.tz")).contains(step));
    project.refuses(&["build", "--check"], &["build/top.tz is missing"]);
    project.ok(&["build", "--depfile", "all.d"]);
    assert!(all_have("1111"));
    assert!(!project.read("all.d").split_once(':').unwrap().1.contains(".tz"), "an output is no input");

    project.write("src/child.mligo", child(2222));
    project.refuses(&["build", "--check"], &["build/top.tz is out of date", "build/child.tz is out of date"]);
    assert!(!project.ok(&["build"]).contains("unchanged") && all_have("2222"));
    assert_eq!(project.read("build/top.tz").trim_end(), project.ok(&["compile-contract", "src/top.mligo"]));

    project.write("src/child.mligo", "[@entry] let add = nope");
    let (_, _, errors) = project.run(&["build", "--diagnostics", "short"]);
    assert!(errors.lines().all(|line| line.starts_with("src/child.mligo")) && all_have("2222"), "{errors}");
}

#[test]
fn a_cycle_is_an_error_even_if_old_outputs_are_there() {
    let project = Project::new(&[
        ("ligo.json", &manifest(&["a.mligo", "b.mligo"])),
        ("a.mligo", &factory("build/b.tz")),
        ("b.mligo", &child(1)),
    ]);
    project.ok(&["build"]);
    project.write("b.mligo", factory("build/a.tz"));
    project.refuses(&["build"], &["build-cycle", "build/a.tz, build/b.tz"]);
    project.write("b.mligo", factory("build/b.tz"));
    project.refuses(&["build"], &["build-cycle", "its source takes it in"]);
}

#[test]
fn a_child_may_share_a_file_with_its_factory() {
    let both =
        format!("module Child = struct {} end\nmodule Factory = struct {} end", child(77), factory("build/Child.tz"));
    let manifest = r#"{ "contracts": [{ "source": "a.mligo", "module": "Factory" }, { "source": "a.mligo", "module": "Child" }] }"#;
    let project = Project::new(&[("ligo.json", manifest), ("a.mligo", &both)]);
    project.ok(&["build"]);
    assert!(project.read("build/Factory.tz").contains("77"));
    project.write("a.mligo", both + "\nlet wrong : int = true");
    project.refuses(&["build"], &["type-mismatch"]);
}
