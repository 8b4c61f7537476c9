//! Making a script smaller, and fitting one that is too large: `-Oz`, `michelson optimise`, `--split`, `--short-errors`
//! and the advice of `size`.

use crate::project::{Project, in_repository};
use micheline::Node;
use serde_json::Value;

const OPERATION: usize = 32_768;

fn parse(text: &str) -> Node {
    micheline::parse(text, source::FileId::NONE, 0).unwrap()
}

fn size(text: &str) -> usize {
    parse(text).size()
}

/// Contracts with loops, tickets, closures, views and a child.
fn samples() -> impl Iterator<Item = String> {
    let names = ["allowance_token", "ticket_vault", "stored_closure", "factory", "signed_actions", "upgradable"];
    names.into_iter().map(|name| in_repository(&format!("syntax-tests/scripts/{name}.mligo")))
}

#[test]
fn the_search_never_gives_more_bytes_and_sometimes_fewer() {
    let project = Project::new(&[]);
    let mut smaller = 0;
    for file in samples() {
        let [default, searched] =
            ["-O1", "-Oz"].map(|level| size(&project.ok(&["compile-contract", &file, level, "--werror"])));
        assert!(searched <= default, "{file}");
        smaller += usize::from(searched < default);
    }
    assert!(smaller >= 1);
}

#[test]
fn the_search_shares_runs_that_differ_in_constants_and_context() {
    let step = |(who, salt): (&str, &str)| {
        format!(
            "let s = Crypto.sha256 (Crypto.keccak (Crypto.sha3 (Bytes.concat (Bytes.pack ({who})) (Bytes.concat s {salt})))) in
             let () = if Crypto.blake2b (Crypto.sha3 (Crypto.sha512 s)) < p then failwith (Bytes.length s) in "
        )
    };
    let (sender, own) = ("Tezos.get_sender ()", "Tezos.get_self_address ()");
    let steps = [(sender, "0x01"), (own, "0x02"), (sender, "0x03"), (own, "0x04"), (own, "0x05")].map(step).concat();
    let source = format!("[@entry] let main (p : bytes) (s : bytes) : operation list * bytes = {steps} [], s");
    let project = Project::new(&[("work.mligo", &source)]);
    assert_eq!(project.ok(&["compile-contract", "work.mligo", "-Oz", "--werror"]).matches("KECCAK").count(), 1);
}

#[test]
fn an_unoptimised_script_is_lifted_and_comes_out_smaller() {
    let project = Project::new(&[]);
    for file in samples() {
        project.ok(&["compile-contract", &file, "-O0", "-o", "plain.tz"]);
        project.ok(&["michelson", "optimise", "plain.tz", "-o", "small.tz"]);
        assert!(size(&project.read("small.tz")) < size(&project.read("plain.tz")), "{file}");
        project.ok(&["verify", "plain.tz", "small.tz"]);
    }
}

#[test]
fn a_lambda_that_is_stored_stays_as_written_while_its_call_is_inlined() {
    let script = "parameter int ; storage (pair int (lambda int int)) ;
        code { CAR ; LAMBDA int int { DUP ; DROP ; NEG } ; DUP ; DIG 2 ; EXEC ; DUP ; SWAP ; DROP ; PAIR ; NIL operation ; PAIR }";
    let project = Project::new(&[("keep.tz", script)]);
    let small = parse(&project.ok(&["michelson", "optimise", "keep.tz"])).to_string();
    assert!(small.contains("{ DUP ; DROP ; NEG }") && !small.contains("EXEC"), "{small}");
}

#[test]
fn a_child_script_changes_only_when_that_is_asked_for() {
    let child =
        "{ parameter int ; storage int ; code { UNPAIR ; DUP ; DROP ; SWAP ; SWAP ; ADD ; NIL operation ; PAIR } }";
    let parent = "[@entry] let make (n : int) () : operation list * unit =
        let operation, _ = [%create_contract_of_file \"child.tz\"] None 0tez n in [operation], ()";
    let project = Project::new(&[("child.tz", child), ("parent.mligo", parent)]);
    let keeps_child = |flags: &[&str]| {
        let script = project.ok(&[&["compile-contract", "parent.mligo"], flags].concat());
        parse(&script).to_string().contains("DUP ; DROP ; SWAP ; SWAP")
    };
    assert!(keeps_child(&[]) && keeps_child(&["-Oz"]));
    assert!(!keeps_child(&["-Oz", "--optimise-children"]));
}

#[test]
fn a_script_that_cannot_be_bettered_or_is_ill_typed_leaves_the_output_alone() {
    let script = |code: &str| format!("parameter unit ; storage unit ; code {{ {code} ; NIL operation ; PAIR }}");
    let project = Project::new(&[("least.tz", &script("CDR")), ("wrong.tz", &script("ADD")), ("out.tz", "old")]);
    project.refuses(&["michelson", "optimise", "least.tz", "-o", "out.tz"], &["not-smaller"]);
    project.refuses(&["michelson", "optimise", "wrong.tz", "-o", "out.tz"], &["ill-typed"]);
    assert_eq!(project.read("out.tz"), "old");
}

/// Three entrypoints, of which `long` is alone too large for an operation.
fn large_contract() -> String {
    let checks = |name: &str, count: usize| -> String {
        let check =
            |n: usize| format!("let () = if p = {n} then failwith \"{name} refuses the number {n}, as it should\" in ");
        (1..=count).map(check).collect()
    };
    let entry = |name: &str, count: usize| {
        format!("[@entry] let {name} (p : int) (s : int) : operation list * int = {} [], s + p\n", checks(name, count))
    };
    entry("long", 520) + &entry("short", 130) + &entry("tiny", 1)
}

#[test]
fn a_split_script_is_originated_and_called_on_the_chain() {
    let project = Project::new(&[("large.mligo", &large_contract())]);
    let whole = project.ok(&["compile-contract", "large.mligo", "--no-warn"]);
    assert!(size(&whole) > OPERATION + 10_000);
    project.ok(&["compile-contract", "large.mligo", "--split", "constants.json", "-o", "large.tz", "--werror"]);
    let constants: Vec<String> = serde_json::from_str(&project.read("constants.json")).unwrap();
    assert!(
        constants.len() >= 2
            && constants.iter().chain([&project.read("large.tz")]).all(|text| size(text) < OPERATION - 500)
    );

    // Each constant names only those before it.
    let mut table = michelson::Constants::default();
    for constant in &constants {
        table.expand(parse(constant)).unwrap();
        table.register(parse(constant)).unwrap();
    }
    let register = |text: &String| format!("let _ = Test.register_constant (Test.parse_michelson {{|{text}|}}) in\n");
    let test = format!(
        "#import \"large.mligo\" \"Large\"
         let test = {}
           let code : (Large parameter_of, int) michelson_contract = Test.read_contract_from_file \"large.tz\" in
           let large = Test.originate_contract code 1 0tez in
           let _ = Test.transfer_exn large (Long 1000) 0tez in
           let _ = Test.transfer_exn large (Short 261) 0tez in
           let () = assert (Test.get_storage large = 1262) in
           match Test.transfer large (Long 519) 0tez with
           | Fail (Rejected (why, _)) -> assert (why = Test.eval \"long refuses the number 519, as it should\")
           | _ -> failwith \"accepted\"",
        constants.iter().map(register).collect::<String>()
    );
    project.write("chain.mligo", test);
    project.ok(&["test", "chain.mligo"]);
}

#[test]
fn a_script_that_fits_is_not_split_and_one_past_the_limit_is_refused() {
    let text = |bytes: usize, count: usize| {
        let parts: String =
            (0..count).map(|n| format!("if p = {n} then s ^ \"{n}{}\" else ", "x".repeat(bytes))).collect();
        format!("[@entry] let main (p : int) (s : string) : operation list * string = [], ({parts} s)")
    };
    let project = Project::new(&[
        ("fits.mligo", &text(9, 1)),
        ("literal.mligo", &text(33_000, 1)),
        ("past.mligo", &text(17_000, 3)),
    ]);
    let script = project.ok(&["compile-contract", "fits.mligo", "--split", "constants.json"]);
    assert_eq!(
        (script, project.read("constants.json").trim()),
        (project.ok(&["compile-contract", "fits.mligo"]), "[]")
    );
    project
        .refuses(&["compile-contract", "literal.mligo", "--split", "other.json"], &["cannot-split", "no large part"]);
    project.refuses(&["compile-contract", "past.mligo", "--split", "other.json"], &["cannot-split", "50000 bytes"]);
    assert!(!project.path("other.json").exists());
}

#[test]
fn size_names_the_fewest_entrypoints_to_make_dynamic() {
    let project = Project::new(&[("large.mligo", &large_contract())]);
    let report: Value = serde_json::from_str(&project.ok(&["size", "large.mligo", "--format", "json"])).unwrap();
    let [advice] = &report["dynamic"].as_array().unwrap()[..] else { panic!("{}", report["dynamic"]) };
    assert_eq!(advice["entrypoint"], "long");
    assert!(report["bytes"].as_u64().unwrap() - advice["saves"].as_u64().unwrap() < OPERATION as u64);
    assert!(project.ok(&["size", "large.mligo"]).contains("Saved by making dynamic"));
}

const GUARDED: &str = r#"
let need (holds : bool) (why : string) : unit = if not holds then failwith why
[@entry] let main (p : int) (s : int) : operation list * int =
  let () = need (p > 0) "NOT_POSITIVE" in
  let () = need (p < 100) "TOO_LARGE" in
  let () = need (p <> 50) "FA2_NOT_OWNER" in
  if p = 7 then failwith 1n else [], s + p
[@view] let half () (s : int) : int = if s < 0 then failwith "NOT_POSITIVE" else s
"#;

#[test]
fn short_errors_keep_prescribed_strings_and_avoid_the_contracts_own_numbers() {
    let project = Project::new(&[("guarded.mligo", GUARDED)]);
    let script = project.ok(&["compile-contract", "guarded.mligo", "--short-errors", "errors.json"]);
    assert!(script.contains("FA2_NOT_OWNER") && !script.contains("NOT_POSITIVE") && !script.contains("TOO_LARGE"));
    assert!(
        ["PUSH nat 1 ; FAILWITH", "PUSH nat 2 ; FAILWITH", "PUSH nat 3 ; FAILWITH"]
            .iter()
            .all(|code| parse(&script).to_string().contains(code))
    );
    let decode = |number| ["decode", "guarded.mligo", "--short-errors", "errors.json", "--failure", number];
    assert_eq!([project.ok(&decode("2")), project.ok(&decode("3"))], ["\"NOT_POSITIVE\"", "\"TOO_LARGE\""]);
    project.refuses(&decode("1"), &["has no error 1"]);
    let bindings = project.ok(&["bindings", "guarded.mligo", "--short-errors", "errors.json"]);
    assert!(bindings.contains("\"3\": \"TOO_LARGE\",") && bindings.contains("export function failureMessage"));
}

#[test]
fn a_string_keeps_its_number_from_one_build_to_the_next() {
    let project = Project::new(&[("guarded.mligo", GUARDED)]);
    let build = ["compile-contract", "guarded.mligo", "--short-errors", "errors.json", "--verify"];
    project.ok(&build);
    project.write("guarded.mligo", GUARDED.replace("NOT_POSITIVE", "NEGATIVE"));
    project.ok(&build);
    let table: Vec<Value> = serde_json::from_str(&project.read("errors.json")).unwrap();
    let entries: Vec<String> =
        table.iter().map(|entry| format!("{} {}", entry["error"]["int"], entry["expansion"]["string"])).collect();
    assert_eq!(entries, ["\"2\" \"NOT_POSITIVE\"", "\"3\" \"TOO_LARGE\"", "\"4\" \"NEGATIVE\""]);
}
