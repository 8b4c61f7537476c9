use crate::project::{Project, in_repository};

const AUCTION: [&str; 2] = ["docs/examples/auction/auction.mligo", "docs/examples/auction/auction.jsligo"];
const SHAPES: &str = "compiler/ligoc/tests/tools/programs/shapes";
const ALICE: &str = "tz1KqTpEZ7Yob7QbPE4Hy4Wo8fHG8LhKxZSx";

/// Each with the flags to compile it, and its dialect.
fn contracts() -> Vec<(Vec<String>, &'static str)> {
    let with = |path: &str, flags: &[&str]| {
        [in_repository(path)].into_iter().chain(flags.iter().map(|flag| flag.to_string())).collect()
    };
    vec![
        (with(AUCTION[0], &[]), "cameligo"),
        (with(AUCTION[1], &[]), "jsligo"),
        (with(&format!("{SHAPES}.mligo"), &[]), "cameligo"),
        (with(&format!("{SHAPES}.mligo"), &["-D", "TREE"]), "cameligo"),
        (with(&format!("{SHAPES}.mligo"), &["--edition", "0.x"]), "cameligo"),
        (with(&format!("{SHAPES}.jsligo"), &[]), "jsligo"),
    ]
}

fn on<'a>(command: &'a str, contract: &'a [String], rest: &[&'a str]) -> Vec<&'a str> {
    [&[command, &contract[0]], rest].concat().into_iter().chain(contract[1..].iter().map(String::as_str)).collect()
}

/// The fenced block at the start of a text, and what follows.
fn block(text: &str) -> (&str, &str) {
    text.split_once("```").unwrap().1.split_once('\n').unwrap().1.split_once("\n```").unwrap()
}

fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The lines of an entrypoint's section that list its failures and events.
fn effects<'a>(page: &'a str, name: &str) -> Vec<&'a str> {
    let section = page.split("\n#").find(|section| section.starts_with(&format!("## `{name}`"))).unwrap();
    section.lines().filter_map(|line| line.strip_prefix("- ")).collect()
}

#[test]
fn both_dialects_give_the_page_in_the_manual() {
    let expected = std::fs::read_to_string(in_repository("docs/examples/auction/auction.md")).unwrap();
    for path in AUCTION {
        assert_eq!(Project::new(&[]).ok(&["doc", &in_repository(path), "--to", "cameligo"]), expected.trim_end());
    }
}

#[test]
fn each_example_compiles_to_the_michelson_beside_it_and_decodes_to_itself() {
    let project = Project::new(&[]);
    for (contract, _) in contracts() {
        let page = project.ok(&on("doc", &contract, &[]));
        for example in page.split("**Example,** as the whole parameter:").skip(1) {
            let (source, rest) = block(example);
            if source.contains("Tezos.") {
                project.write(
                    "call.jsligo",
                    format!("#import \"{}\" \"C\"\nconst call = (): parameter_of C => {source};", contract[0]),
                );
                project.ok(&["check", "call.jsligo"]);
                continue;
            }
            let (compiled, shown) = (project.ok(&on("compile-parameter", &contract, &[source])), block(rest).0);
            let decoded = project.ok(&on("decode", &contract, &["--parameter", shown]));
            assert_eq!(
                project.ok(&on("compile-parameter", &contract, &[&decoded])),
                compiled,
                "{source} and {decoded}"
            );
        }
    }
}

#[test]
fn the_types_of_a_page_compile_to_the_contracts_in_either_dialect() {
    let project = Project::new(&[]);
    for (contract, own) in contracts() {
        for (dialect, file) in [("cameligo", "types.mligo"), ("jsligo", "types.jsligo")] {
            // CameLIGO has no unions.
            if (own, dialect) == ("jsligo", "cameligo") && contract[0].contains("shapes") {
                continue;
            }
            let page = project.ok(&on("doc", &contract, &["--to", dialect]));
            project.write(file, block(page.split_once("## Types").unwrap().1).0);
            let mut arguments = vec!["compile-type", "storage", "--init-file", file];
            arguments.extend(contract[1..].iter().map(String::as_str));
            assert_eq!(words(&project.ok(&arguments)), words(block(&page).0), "{contract:?} in {dialect}");
        }
    }
}

#[test]
fn failures_are_traced_through_helpers_to_the_calls_that_reach_them() {
    let page = Project::new(&[]).ok(&["doc", &in_repository(&format!("{SHAPES}.mligo"))]);
    assert_eq!(effects(&page, "draw"), ["`\"NEGATIVE\"`"]);
    assert_eq!(effects(&page, "bright"), ["`1`", "`2`"]);
    assert!(matches!(effects(&page, "solid")[..], [event] if event.starts_with("`%filled`")));
    assert_eq!(effects(&page, "replace"), ["``Pair \"`STEP`\" <mutez>``"]);
    assert_eq!(effects(&page, "reset"), [""; 0]);
    assert_eq!(page.matches("It also runs a function").count(), 1);
    assert!(page.contains("and \\<script\\>alert(`x`)\\</script\\>\n\\# is no heading."));
}

#[test]
fn failures_are_found_in_recursion_michelson_and_stored_functions() {
    let source = r#"
let stop = [%Michelson ({| { FAILWITH } |} : int -> unit)]
let rec down (n : int) : int = if n = 0 then failwith "BOTTOM" else 1 + down (n - 1)
[@entry] let a (n : int) (_ : int) : operation list * int = [], down n / n
[@entry] let b () (s : int) : operation list * int = let () = if s = 0 then stop 7 in [], s
[@entry] let c (n : int) (s : int) : operation list * int =
  let steps = Map.literal [1, (fun (x : int) -> if x = 0 then failwith "ZERO" else x)] in
  [], (match Map.find_opt n steps with Some f -> f s | None -> s)"#;
    let page = Project::new(&[("a.mligo", source)]).ok(&["doc", "a.mligo"]);
    assert_eq!(effects(&page, "a"), ["`\"BOTTOM\"`", "`\"DIV by 0\"`"]);
    assert_eq!(effects(&page, "b"), ["`7`"]);
    assert_eq!(effects(&page, "c"), ["`\"ZERO\"`"]);
}

#[test]
fn a_constant_divisor_is_no_failure_unless_it_is_zero() {
    let source = "let hundred = 100
[@entry] let a (n : int) (_ : int) : operation list * int = [], n / hundred + n mod 7
[@entry] let b (n : int) (_ : int) : operation list * int = [], n / 0";
    let page = Project::new(&[("a.mligo", source)]).ok(&["doc", "a.mligo"]);
    assert_eq!((effects(&page, "a"), effects(&page, "b")), (vec![], vec!["`\"DIV by 0\"`"]));
}

#[test]
fn a_decoded_storage_compiles_to_the_same_value_in_either_dialect() {
    let storage = format!(
        r#"{{ scalars = {{ when_ = (-5 : timestamp); amount = 1.5tez; to_ = ("{ALICE}" : address); hidden = ("" : bytes);
              @type = "a \"b\" \\ \n"; signer = ("edpkuBknW28nW72KG6RoHtYW7p12T6GKc7nAbwYX5m8Wd9sDVC9yav" : key);
              baker = ("{ALICE}" : key_hash); chain = ("NetXdQprcVkpaWU" : chain_id) }};
            line = {{ x = -1; y = 2 }}, {{ x = 3; y = 4 }}; wide = (1, 2n, "3", true, 0x05, ());
            paints = [Solid Red; Solid (Mixed (1n, 2n, 3n)); Bright false]; marks = []; twice = Some (Some (-1));
            tags = Set.literal ["b"; "a"]; prices = Map.empty; only = {{ alone = 1n }}; pair = (1, 2n);
            ledger = Big_map.literal [(("{ALICE}" : address), 1n), {{ x = 0; y = 0 }}]; step = fun n -> n * 2 }}"#
    );
    let project = Project::new(&[]);
    for (contract, _) in &contracts()[2..4] {
        let compile = |source: &str, format: &str| {
            project.ok(&on("compile-storage", contract, &[source, "--michelson-format", format]))
        };
        let (text, hex) = (compile(&storage, "text"), compile(&storage, "hex"));
        let decoded = project.ok(&on("decode", contract, &["--storage", &text]));
        assert_eq!(compile(&decoded, "hex"), hex);
        project.write("script.json", format!("{{ \"code\": [], \"storage\": {} }}", compile(&storage, "json")));
        for other in [&compile(&storage, "json"), "@script.json", &format!("0x05{hex}"), &format!("05{hex}"), &hex] {
            assert_eq!(project.ok(&on("decode", contract, &["--storage", other])), decoded);
        }
        let jsligo = project.ok(&on("decode", contract, &["--storage", &text, "--to", "jsligo"]));
        project.write("value.jsligo", format!("#import \"{}\" \"C\"\nconst value: C.storage = {jsligo};", contract[0]));
        let wrapper = [&["value.jsligo".to_owned()], &contract[1..]].concat();
        assert_eq!(project.ok(&on("compile-storage", &wrapper, &["value", "--michelson-format", "hex"])), hex);
    }
}

#[test]
fn decoding_takes_a_nodes_call_and_explains_a_wrong_value() {
    let (project, auction) = (Project::new(&[]), in_repository(AUCTION[0]));
    let call = r#"{ "entrypoint": "bid", "value": { "prim": "None" } }"#;
    assert_eq!(project.ok(&["decode", &auction, "--parameter", call]), "Bid None");
    assert_eq!(project.ok(&["decode", &auction, "--parameter", "None", "-e", "bid", "--to", "jsligo"]), "Bid(None())");
    assert!(
        project
            .ok(&["decode", &auction, "--storage", &format!("Pair \"{ALICE}\" 0 None 17")])
            .ends_with("refunds = <big map 17> }")
    );
    project.refuses(&["decode", &auction, "--parameter", "Right 1"], &["<parameter>:1:7"]);
    project.refuses(&["decode", &auction, "--parameter", "1", "-e", "sell"], &["no entrypoint `sell`"]);
    project.refuses(&["decode", &auction, "--storage", "0507", "--from", "packed"], &["not binary Micheline"]);
    project.refuses(&["decode", &auction, "--storage", "@missing.json"], &["cannot read"]);
}

#[test]
fn a_comparison_fails_only_for_what_breaks_callers() {
    let source = std::fs::read_to_string(in_repository(AUCTION[0])).unwrap();
    let project = Project::new(&[("old.mligo", &source)]);
    project.ok(&["compile-contract", &in_repository(AUCTION[1]), "-o", "old.tz"]);
    assert_eq!(project.ok(&["diff", "old.tz", "old.mligo", "--strict"]), "the interfaces are the same");

    project.write(
        "more.mligo",
        source.replace("  [@view]", "  [@entry] let close () (s : storage) : result = [], s\n  [@view]"),
    );
    assert!(project.ok(&["diff", "old.tz", "more.mligo"]).ends_with("compatible  entrypoint `close`: added"));
    assert_eq!(project.run(&["diff", "old.tz", "more.mligo", "--strict"]).0, 1);
    let (status, output, _) = project.run(&["diff", "more.mligo", "old.tz", "--display-format", "json"]);
    let first = serde_json::from_str::<serde_json::Value>(&output).unwrap()[0].to_string();
    assert_eq!(
        (status, first.as_str()),
        (1, r#"{"impact":"breaking","subject":"entrypoint `close`","description":"removed"}"#)
    );

    project.write("view.mligo", source.replace(": tez = owed account sale", ": nat = owed account sale / 1mutez"));
    let (status, output, _) = project.run(&["diff", "old.mligo", "view.mligo"]);
    assert_eq!((status, output.as_str()), (1, "breaking    result of view `refund`: was `mutez` and is now `nat`\n"));
    assert!(
        project
            .ok(&["diff", "old.mligo", "old.mligo", "--old-edition", "0.x"])
            .contains("layout      storage: `best.(item).amount`")
    );
    project.refuses(&["diff", "old.mligo", "gone.tz"], &["gone.tz"]);
}
