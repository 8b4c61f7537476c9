use crate::project::{COUNTER, Project};
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

const MANIFEST: &str = r#"{ "contracts": [
  { "source": "src/a.mligo", "storage": { "build/a.storage.json": "Shared.step" }, "parameters": { "build/a.call.hex": "2" } },
  { "source": "src/b.jsligo", "module": "B", "output": "out/b.tz" }
] }"#;
const A: &str = "#import \"shared.mligo\" \"Shared\"\n[@entry]\nlet add (n : int) (s : int) : operation list * int = [], s + n * Shared.step\n";
const B: &str = "#import \"shared.mligo\" \"Shared\"\nnamespace B {\n  @entry\n  const set = (_: unit, _s: int): [list<operation>, int] => [[], Shared.step];\n}\n";

fn two_contracts() -> Project {
    Project::new(&[
        ("ligo.json", MANIFEST),
        ("src/a.mligo", A),
        ("src/b.jsligo", B),
        ("src/shared.mligo", "let step = 7\n"),
    ])
}

#[test]
fn it_writes_what_the_single_commands_do() {
    let project = two_contracts();
    assert_eq!(project.ok(&["build"]).lines().count(), 4);
    assert_eq!(project.read("build/a.tz").trim_end(), project.ok(&["compile", "contract", "src/a.mligo"]));
    assert_eq!(project.read("out/b.tz").trim_end(), project.ok(&["compile", "contract", "src/b.jsligo", "-m", "B"]));
    assert_eq!(project.read("build/a.storage.json").split_whitespace().collect::<String>(), r#"{"int":"7"}"#);
    assert_eq!(project.read("build/a.call.hex"), "0002\n");
    let below = project.command(&["build"]).current_dir(project.path("src")).output().unwrap();
    assert_eq!(String::from_utf8(below.stdout).unwrap().matches("(unchanged)").count(), 4);
}

#[test]
fn check_finds_missing_and_stale_outputs_and_writes_nothing() {
    let project = two_contracts();
    project.refuses(&["build", "--check"], &["build/a.tz is missing"]);
    project.ok(&["build"]);
    project.write("out/b.tz", project.read("out/b.tz").replace('\n', "\r\n"));
    project.ok(&["build", "--check"]);
    project.write("src/shared.mligo", "let step = 8\n");
    project.refuses(&["build", "--check"], &["build/a.tz is out of date", "out/b.tz is out of date"]);
    assert!(project.read("build/a.tz").contains('7'));
}

#[test]
fn a_shared_file_is_checked_once_and_its_error_stops_all_writing() {
    let project = two_contracts();
    project.write("src/shared.mligo", "let step = let idle = 1 in 7\n");
    assert_eq!(project.run(&["build", "--diagnostics", "short"]).2.matches("unused-variable").count(), 1);
    project.write("src/a.mligo", A.replace("s + n", "s - n"));
    project.write("src/b.jsligo", B.replace("Shared.step", "true"));
    project.refuses(&["build"], &["src/b.jsligo:4:"]);
    assert!(!project.read("build/a.tz").contains("SUB"));
}

#[test]
fn the_operation_and_the_listed_storage_count_towards_the_largest_size() {
    let source = |bytes: usize| {
        format!("[@entry] let main () (_ : string) : operation list * string = [], \"{}\"", "x".repeat(bytes))
    };
    let manifest = r#"{ "contracts": [{ "source": "a.mligo" }] }"#;
    let project = Project::new(&[("ligo.json", manifest), ("a.mligo", &source(32_650))]);
    let warns = || project.run(&["build"]).2.contains("script-too-large");
    assert!(warns());
    project.write("a.mligo", source(32_000));
    assert!(!warns());
    let storage = format!(r#", "storage": {{ "a.storage.tz": "\"{}\"" }} }}]"#, "y".repeat(700));
    project.write("ligo.json", manifest.replace(" }]", &storage));
    assert!(warns());
}

#[test]
fn a_budget_is_enforced_and_a_script_too_large_to_originate_draws_a_warning() {
    let large = COUNTER.replace("[], total + n", &format!("failwith (\"{}\", n + total)", "x".repeat(33_000)));
    let project = Project::new(&[
        ("ligo.json", r#"{ "contracts": [{ "source": "a.mligo", "budget": 40000 }] }"#),
        ("a.mligo", &large),
    ]);
    let (status, _, warnings) = project.run(&["build"]);
    assert!(status == 0 && warnings.contains("script-too-large"), "{warnings}");
    project.write("ligo.json", project.read("ligo.json").replace("40000", "100"));
    project.refuses(&["build"], &["over its budget of 100"]);
}

#[test]
fn each_contract_may_have_its_own_symbols_and_edition() {
    let manifest = r#"{ "libraries": ["lib"], "contracts": [
      { "source": "a.mligo", "output": "live.tz", "defines": ["LIVE"] },
      { "source": "a.mligo", "output": "test.tz" },
      { "source": "old.mligo", "edition": "0.x", "entrypoints": ["run"] } ] }"#;
    let project = Project::new(&[
        ("ligo.json", manifest),
        ("lib/fee.mligo", "#if LIVE\nlet fee = 111\n#else\nlet fee = 222\n#endif\n"),
        ("a.mligo", &format!("#include \"fee.mligo\"\n{}", COUNTER.replace("+ n", "+ n * fee"))),
        ("old.mligo", "let run (p, _ : {b : int; a : nat} * int) : operation list * int = [], p.b"),
    ]);
    project.ok(&["build"]);
    assert!(project.read("live.tz").contains("111") && project.read("test.tz").contains("222"));
    assert!(project.read("build/old.tz").contains("(pair (nat %a) (int %b))"));
}

#[test]
fn a_wrong_manifest_is_explained() {
    for (contract, wanted) in [
        (r#"{ "source": "a.mligo", "ouptut": "a.tz" }"#, "did you mean `output`?"),
        (r#"{ "source": "a.mligo", "output": "a.mligo" }"#, "`a.mligo` cannot be an output"),
        (r#"{ "source": "a.mligo", "budget": "2k" }"#, "`budget` must be a number of bytes"),
        (r#"{ "source": "a.mligo" }, { "source": "a.mligo" }"#, "the output of two things"),
        (r#"{ "source": "b.mligo" }"#, "cannot find `b.mligo`"),
        (r#"{ "source": "a.mligo", }"#, "line 1 column"),
    ] {
        let project =
            Project::new(&[("ligo.json", &format!("{{ \"contracts\": [{contract}] }}")), ("a.mligo", COUNTER)]);
        project.refuses(&["build"], &[wanted]);
    }
}

#[test]
fn watching_follows_an_error_and_a_file_that_appears() {
    let project = two_contracts();
    std::fs::remove_file(project.path("src/shared.mligo")).unwrap();
    let mut watcher =
        project.command(&["build", "--watch"]).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let (sender, builds) = std::sync::mpsc::channel();
    let lines = BufReader::new(watcher.stderr.take().unwrap()).lines().map_while(Result::ok);
    std::thread::spawn(move || lines.filter(|line| line == "waiting for changes").try_for_each(|_| sender.send(())));
    let built_with = |step: &str| {
        project.write("src/shared.mligo", format!("let step = {step}\n"));
        let is_built = || std::fs::read_to_string(project.path("out/b.tz")).is_ok_and(|script| script.contains(step));
        std::iter::from_fn(|| builds.recv_timeout(std::time::Duration::from_secs(60)).ok()).any(|()| is_built())
    };
    let followed = builds.recv().is_ok() && built_with("41") && built_with("4242");
    watcher.kill().unwrap();
    watcher.wait().unwrap();
    assert!(followed);
}

#[test]
fn make_rebuilds_through_a_depfile() {
    let rule = format!(
        "a.tz: a.mligo\n\t'{}' compile contract a.mligo -o a.tz --depfile a.d\n-include a.d\n",
        env!("CARGO_BIN_EXE_ligoc")
    );
    let included = "my $lib #1/é:.mligo";
    let project =
        Project::new(&[("Makefile", &rule), ("a.mligo", &format!("#include \"{included}\"")), (included, COUNTER)]);
    let make = |flag: &str| {
        Command::new("make")
            .args([flag, "a.tz"])
            .env_remove("MAKEFLAGS")
            .current_dir(project.path(""))
            .output()
            .unwrap()
            .status
    };
    assert!(make("-s").success() && make("-q").success());
    let later = std::time::SystemTime::now() + std::time::Duration::from_secs(60);
    std::fs::File::options().append(true).open(project.path(included)).unwrap().set_modified(later).unwrap();
    assert_eq!(make("-q").code(), Some(1));
    project.write("a.mligo", COUNTER);
    std::fs::remove_file(project.path(included)).unwrap();
    assert!(make("-s").success());
    project.refuses(&["compile", "contract", "a.mligo", "--depfile", "a.d"], &["needs a target"]);
}

#[test]
fn a_new_project_builds_passes_its_test_and_is_formatted() {
    for (syntax, extension) in [("cameligo", "mligo"), ("jsligo", "jsligo")] {
        let project = Project::new(&[]);
        project.ok(&["new", ".", "--syntax", syntax]);
        project.ok(&["build", "--werror"]);
        project.ok(&["test", &format!("tests/counter.test.{extension}"), "--werror"]);
        project.ok(&["fmt", "--check"]);
        project.refuses(&["new", "."], &["not empty"]);
    }
}

#[test]
fn shells_get_completions() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Project::new(&[]).ok(&["completions", shell]).contains("compile-contract"));
    }
}

#[test]
fn it_answers_what_taqueria_asks() {
    let contract = format!("let helper (unused : int) = 1\nmodule M = struct\n{COUNTER}end\n");
    let values = "#import \"c.mligo\" \"Contract\"\nlet start : int = 5\nlet call : Contract.M parameter_of = Add 2\n";
    let project = Project::new(&[("c.mligo", &contract), ("top.mligo", COUNTER), ("c.list.mligo", values)]);
    let list = |file: &str, flags: &[&str]| {
        let (status, output, errors) =
            project.run(&[&["info", "list-declarations", file, "--display-format", "json"], flags].concat());
        assert_eq!((status, errors.as_str()), (0, ""));
        serde_json::from_str::<serde_json::Value>(&output).unwrap()["declarations"].to_string()
    };
    assert_eq!(list("c.mligo", &[]), r#"["M.$contract","M.$views","M.$main","M.add","helper"]"#);
    assert_eq!(list("c.mligo", &["--only-ep"]), r#"["M.$main","M.add"]"#);
    assert_eq!(list("top.mligo", &["--only-ep"]), r#"["$main","add"]"#);
    assert_eq!(list("c.list.mligo", &["--skip-generated"]), r#"["call","start"]"#);
    assert_eq!(project.ok(&["compile", "storage", "c.list.mligo", "start", "-m", "Contract.M"]), "5");
    assert_eq!(project.ok(&["compile", "parameter", "c.list.mligo", "call", "-m", "Contract.M"]), "2");
    assert_eq!(project.ok(&["compile", "type", "cameligo", "{ a : int; b : nat }"]), "(pair (int %a) (nat %b))");
    assert!(project.ok(&["compile", "constant", "cameligo", "helper", "--init-file", "c.mligo"]).contains("\nexpr"));
    assert_eq!(
        project.ok(&["print", "dependency-graph", "c.list.mligo"]),
        "`-- 2 -- c.list.mligo\n    `-- 1 -- c.mligo"
    );
    assert!(project.ok(&["print", "preprocessed", "top.mligo"]).starts_with("# 1 \"top.mligo\"\n[@entry]"));
}

#[test]
fn commands_find_the_contracts_of_a_project() {
    let manifest = r#"{ "contracts": [
        { "source": "src/a.mligo", "defines": ["READY"] }, { "source": "other/b.mligo", "output": "out/second.tz" }
    ] }"#;
    let project = Project::new(&[
        ("ligo.json", manifest),
        (
            "src/a.mligo",
            &format!("#if !READY\n#error not ready\n#endif\nlet one = 1\n#include \"part.mligo\"\n{COUNTER}"),
        ),
        ("src/part.mligo", "let two = one + 1"),
        ("other/b.mligo", COUNTER),
    ]);
    project.ok(&["check"]);
    let sizes = project.ok(&["size"]);
    assert!(sizes.starts_with("==> a\n") && sizes.contains("\n==> second\n"), "{sizes}");
    assert_eq!(project.ok(&["doc", "other"]), project.ok(&["doc", "other/b.mligo"]));
    project.refuses(&["bindings"], &["lists 2 contracts"]);
    project.ok(&["bindings", "-o", "types"]);
    assert_eq!(project.read("types/second.ts").trim_end(), project.ok(&["bindings", "other/b.mligo"]));
    project.write("tests/broken.mligo", "let x = y");
    project.refuses(&["check"], &["unknown-value"]);
    project.ok(&["check", "src"]);
}
