//! No flag, and no key of the manifest, is ignored if it could change the result.

use crate::project::{COUNTER, Project};

const TWO: &str = "[@entry] let up (n : int) (s : int) : operation list * int = [], s + n
[@entry] let down (n : int) (s : int) : operation list * int = [], s - n
[@view] let marked () (s : int) : int = s
let plain () (s : int) : int = s + 1
let main (n : int) (_ : int) : operation list * int = [], n";

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn entrypoints_and_views_that_are_named_must_be_there() {
    let project = Project::new(&[("a.mligo", TWO), ("counter.mligo", COUNTER)]);
    for command in ["compile-contract", "measure-contract", "size", "doc", "bindings", "compile-storage"] {
        let storage = if command == "compile-storage" { " 0" } else { "" };
        for edition in ["0.x", "1.x"] {
            for flag in ["-e absent", "--views absent", "-e plain"] {
                project.refuses(&words(&format!("{command} a.mligo{storage} --edition {edition} {flag}")), &["error["]);
            }
        }
    }
    project.refuses(&words("compile-contract a.mligo -e main"), &["no entrypoint `main`"]);
    project.refuses(&words("compile-contract a.mligo -e up --werror"), &["does not leave `down` out"]);
    project.ok(&words("compile-contract a.mligo -e up,down --views marked --werror"));
    project.ok(&words("compile-contract counter.mligo -e main --werror"));
    let script = project.ok(&words("compile-contract a.mligo --views plain"));
    assert!(script.contains("view \"plain\"") && script.contains("view \"marked\""), "{script}");

    project.write("ligo.json", r#"{ "contracts": [{ "source": "a.mligo", "views": ["absent"] }] }"#);
    project.refuses(&["build"], &["`absent`"]);
}

#[test]
fn a_near_miss_in_the_manifest_is_refused_and_another_tools_key_is_not() {
    let project = Project::new(&[("a.mligo", COUNTER)]);
    let with =
        |key: &str| project.write("ligo.json", format!(r#"{{ {key}, "contracts": [{{ "source": "a.mligo" }}] }}"#));
    for (key, meant) in [
        ("editon", "edition"),
        ("Edition", "edition"),
        ("define", "defines"),
        ("library", "libraries"),
        ("dependecies", "dependencies"),
    ] {
        with(&format!(r#""{key}": "0.x""#));
        for command in ["build", "compile-contract a.mligo", "check a.mligo", "test a.mligo", "install"] {
            project.refuses(&words(command), &[&format!("did you mean `{meant}`?")]);
        }
    }
    with(r#""budget": 10"#);
    project.refuses(&["build"], &["`budget` has no effect at the top"]);
    with(r#""engines": {}, "peerDependencies": {}, "description": "", "contributors": [], "directories": {}"#);
    project.ok(&["build"]);
}

#[test]
fn the_projects_settings_hold_for_every_command() {
    let project = Project::new(&[
        ("app/ligo.json", r#"{ "defines": ["LIVE"], "libraries": ["lib"], "edition": "0.x" }"#),
        ("app/lib/fee.mligo", "#if LIVE\nlet fee = 111\n#else\nlet fee = 222\n#endif\n"),
        ("app/src/a.mligo", "#include \"fee.mligo\"\nlet now : timestamp = Tezos.now\nlet test = assert (fee = 111)"),
        ("new.mligo", COUNTER),
    ]);
    project.ok(&words("test app/src/a.mligo"));
    assert_eq!(project.ok(&words("compile-expression cameligo fee --init-file app/src/a.mligo")), "111");
    project.ok(&words("check new.mligo app/src/a.mligo"));
}

#[test]
fn ligos_own_flags_are_honoured_or_draw_a_warning() {
    let project = Project::new(&[
        ("a.mligo", TWO),
        ("event.mligo", "[@entry] let f (n : int) () : operation list * unit = [Tezos.emit \"%n\" n], ()"),
        (
            "array.jsligo",
            "@entry\nconst f = (n: int, _s: bytes): [list<operation>, bytes] => [[], Bytes.pack([n, n])];",
        ),
    ]);
    let constant = project.ok(&words("compile-constant cameligo 5"));
    let hash = constant.lines().last().unwrap();
    project.write("constant.mligo", COUNTER.replace("+ n", &format!("+ n + (Tezos.constant \"{hash}\" : int)")));
    project.refuses(&words("compile-contract constant.mligo"), &["unknown-constant"]);
    assert!(project.ok(&words("compile-contract constant.mligo --disable-michelson-typechecking")).contains(hash));

    assert_eq!(
        project.ok(&words("compile-contract a.mligo --experimental-disable-optimizations-for-debugging")),
        project.ok(&words("compile-contract a.mligo -O0"))
    );
    assert_eq!(project.ok(&words("compile-expression jsligo [1,2] --lltz-ir")), "(Pair 1 2)");
    assert_eq!(project.ok(&words("compile-expression jsligo [1,2] --feature-infer-array-as-list")), "{ 1 ; 2 }");
    assert!(project.ok(&words("compile-contract array.jsligo --feature-infer-array-as-list")).contains("CONS"));

    project.ok(&words("compile-contract event.mligo --protocol parisb --werror"));
    project.refuses(&words("compile-contract event.mligo --protocol jakarta --werror"), &["event.mligo:1:", "`EMIT`"]);
    project.refuses(&words("compile-contract event.mligo --protocol bogus --werror"), &["not a protocol"]);
    project.refuses(&words("compile-contract event.mligo --no-stdlib --werror"), &["flag-differs"]);
}

#[test]
fn flags_that_contradict_each_other_or_have_no_use_are_refused() {
    let project = Project::new(&[("a.mligo", "let main = 1 let test = let idle = 1 in ()")]);
    for line in [
        "compile-expression cameligo 1 -s jsligo",
        "compile-type pascal int -s cameligo",
        "evaluate-expr a.mligo 1 -e main",
    ] {
        assert_eq!(project.run(&words(line)).0, 2, "{line}");
    }
    for command in ["test a.mligo", "check a.mligo", "diff a.mligo a.mligo"] {
        project.refuses(&words(&format!("{command} --depfile a.d")), &["needs a target"]);
    }
    project.refuses(&words("list-declarations a.mligo --werror"), &["unused-variable"]);
}

/// Every command, with those of `print` and `michelson`, as the help lists them.
fn commands(project: &Project, prefix: &str) -> Vec<String> {
    let help = project.ok(&words(&format!("{prefix}--help")));
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help");
    let expand = |name: &str| match name {
        "print" | "michelson" => commands(project, &format!("{name} ")),
        _ => vec![format!("{prefix}{name}")],
    };
    names.flat_map(expand).collect()
}

#[test]
fn every_command_that_lists_json_gives_it() {
    let source = format!(
        "{COUNTER}type t = {{ a : int }}\nlet steps : (t, t) Store.step list = []\nlet twice (n : int) = n + n\nlet test = 1"
    );
    let project = Project::new(&[
        ("a.mligo", &source),
        ("b.mligo", "#import \"a.mligo\" \"A\"\nlet test = Test.Originate.contract (contract_of A) 0 0tez"),
        ("ligo.json", r#"{ "contracts": [{ "source": "a.mligo" }] }"#),
        ("a.tz", "parameter unit; storage unit; code { CDR; NIL operation; PAIR }"),
        ("b.tz", "parameter unit; storage unit; code { DUP; CDR; DIP { DROP }; NIL operation; PAIR }"),
        ("a.tzt", "code { DROP }; input { Stack_elt unit Unit }; output {}"),
    ]);
    for command in commands(&project, "") {
        if !project.ok(&words(&format!("{command} --help"))).contains("--display-format") {
            continue;
        }
        let arguments = match command.as_str() {
            "build" | "install" => "",
            "compile-storage" | "compile-parameter" => " a.mligo 1",
            "compile-expression" | "compile-constant" | "test-expr" => " cameligo 1",
            "compile-type" => " cameligo int",
            "interpret" => " 1 -s cameligo",
            "dry-run" => " a.mligo 1 1",
            "evaluate-call" => " a.mligo twice 1",
            "migrate" => " a.mligo t t",
            "doc-library" => " List.map",
            "mutate" => " b.mligo --min 0",
            "transpile" => " a.mligo --to jsligo",
            "decode" => " a.mligo --storage 1",
            "diff" | "verify" => " a.tz a.tz",
            "michelson optimise" => " b.tz",
            "michelson test" => " a.tzt",
            "michelson typecheck" | "michelson convert" => " a.tz",
            _ => " a.mligo",
        };
        let output = project.ok(&words(&format!("{command}{arguments} --display-format json")));
        assert!(serde_json::from_str::<serde_json::Value>(&output).is_ok(), "{command} prints: {output}");
    }
}
