use crate::{Run, example, folder, ligoc, programs, read};

const TYPES: &str = "type old = { kept : nat; gone : nat; total : nat }
type next = { total : int; kept : nat; fresh : nat }
let add : (old, next) Store.step = Store.add (fun n -> n.fresh) (fun o -> o.gone + o.total)
let convert : (old, next) Store.step = Store.convert (fun n -> n.total) (fun o -> int o.total)
let remove : (old, next) Store.step = Store.remove (fun o -> o.gone)
";

fn migrate(declarations: &str, steps: &str) -> Run {
    ligoc(
        folder(&[("a.mligo", &format!("{TYPES}{declarations}"))]),
        &["migrate", "a.mligo", "old", "next", steps, "--no-warn"],
    )
}

fn without_sizes(plan: &str) -> String {
    plan.lines()
        .map(|line| match line.split_once(": ") {
            Some((stage, size)) if size.ends_with("bytes") => format!("{stage}\n"),
            _ => format!("{line}\n"),
        })
        .collect()
}

#[test]
fn the_manuals_migration_runs_on_chain_in_both_dialects() {
    let texts =
        ["shop.mligo", "upgrade.mligo", "upgrade.jsligo"].map(|name| (name, read(example("migration").join(name))));
    let test = read(programs().join("../migration/upgrade.test.mligo"));
    for (file, symbol) in [("upgrade.mligo", "CAMELIGO"), ("upgrade.jsligo", "JSLIGO")] {
        let files: Vec<(&str, &str)> =
            texts.iter().map(|(name, text)| (*name, &**text)).chain([("upgrade.test.mligo", &*test)]).collect();
        let home = folder(&files);
        let run = |more: &[&str]| {
            ligoc(&home, &[&["migrate", file, "V1.fields", "V2.fields", "-o", "stages"], more].concat())
        };
        let expected = "stage 1 of 3\n  add takings, from sold, price\nstage 2 of 3\n  convert price, from price
stage 3 of 3\n  add owners, from owner\n  remove owner\nkept: name, sold\n";
        assert_eq!(without_sizes(&run(&["--max-bytes", "430", "--werror"]).passed()), expected);
        run(&[]).failed(&["stage-2.tz is left from a longer plan"]);
        assert!(ligoc(&home, &["test", "-D", symbol]).passed().contains("3 passed, 0 failed"));
    }
}

#[test]
fn large_steps_fill_as_few_operations_as_they_can() {
    let step = |(name, kilobytes): (&str, usize)| {
        format!("Store.add (fun n -> n.{name}) (fun _ -> \"{}\")", name.repeat(kilobytes * 1000))
    };
    let steps = [("a", 12), ("b", 12), ("c", 19), ("d", 19)].map(step).join("; ");
    let types = "type old = { kept : nat }\ntype next = { kept : nat; a : string; b : string; c : string; d : string }";
    let home = folder(&[("a.mligo", &format!("{types}\nlet steps : (old, next) Store.step list = [{steps}]"))]);
    let run = |more: &[&str]| ligoc(&home, &[&["migrate", "a.mligo", "old", "next"], more].concat());
    assert_eq!(
        without_sizes(&run(&[]).passed()),
        "stage 1 of 2\n  add a\n  add c\nstage 2 of 2\n  add b\n  add d\nkept: kept\n"
    );
    let plan: serde_json::Value = serde_json::from_str(&run(&["--format", "json"]).passed()).unwrap();
    assert!(
        plan["stages"]
            .as_array()
            .unwrap()
            .iter()
            .all(|stage| (31_000..32_256).contains(&stage["bytes"].as_u64().unwrap()))
    );
    run(&["--max-bytes", "19000"]).failed(&["this step needs a stage of 19"]);
}

#[test]
fn steps_must_cover_each_change_exactly_once() {
    migrate("", "[add; convert; remove]").passed();
    migrate("", "[]").failed(&[
        "`fresh` is only in the new type",
        "`gone` is only in the old type",
        "`total` is of another type now",
    ]);
    migrate("", "[add; convert; remove; remove]").failed(&["`gone` has two steps"]);
    migrate("", "[add; convert; remove; Store.convert (fun n -> n.kept) (fun _ -> 0n)]")
        .failed(&["`kept` is the same in both types"]);
    migrate("", "[add; Store.add (fun n -> n.total) (fun _ -> 0); remove]")
        .failed(&["its step must be `Store.convert`"]);
    migrate("", "[add; Store.convert (fun n -> n.total) (fun _ -> \"\"); remove]").failed(&["error[type-mismatch]"]);
}

#[test]
fn no_step_reads_a_field_that_has_changed() {
    migrate("", "[convert; add; remove]").failed(&["a.mligo:3:", "this step reads `total`, which has already changed"]);
    migrate("", "[remove; add; convert]").failed(&["this step reads `gone`"]);
    let last = |value: &str| {
        migrate(
            "let whole (o : old) : nat = o.kept",
            &format!("[convert; remove; Store.add (fun n -> n.fresh) ({value})]"),
        )
    };
    for reads_one in
        ["whole", "fun ({ kept; gone = _; total = _ } : old) -> kept", "fun (o : old) -> let same = o in same.kept"]
    {
        assert!(last(reads_one).passed().contains("add fresh, from kept\n"), "{reads_one}");
    }
    last("fun o -> whole o").failed(&["this step reads `gone`"]);
    last("fun (o : old) -> List.fold_left (fun (sum, x) -> sum + x + o.total) 0n [1n]")
        .failed(&["this step reads `total`"]);
}

#[test]
fn a_constant_that_reads_the_chain_is_refused() {
    let steps = |value: &str| format!("[Store.add (fun n -> n.fresh) (fun _ -> {value}); convert; remove]");
    migrate("let level = Tezos.get_level ()", &steps("level")).failed(&["depends on the state of the chain"]);
    migrate("", &steps("Tezos.get_level ()")).passed();
}

#[test]
fn swapping_the_parts_of_a_field_changes_its_type() {
    let types = "type old = { range : { low : nat; high : nat }; n : nat }
type same = { n : nat; range : { low : nat; high : nat } }
type swapped = { range : { high : nat; low : nat }; n : nat }";
    let run = |next: &str| ligoc(folder(&[("a.mligo", types)]), &["migrate", "a.mligo", "old", next, "[]"]);
    assert_eq!(run("same").passed(), "the two types have the same layout\nkept: n, range\n");
    run("swapped").failed(&["`range` is of another type now"]);
    run("nat").failed(&["a store is described by a record type"]);
}

#[test]
fn a_store_is_type_checked() {
    let run = |expression: &str| {
        let home =
            folder(&[("a.mligo", "type fields = { n : nat }\nlet store : fields Store.t = Store.create { n = 1n }")]);
        ligoc(&home, &["compile-expression", "cameligo", expression, "--init-file", "a.mligo"])
    };
    assert_eq!(run("Store.get (fun f -> f.n) (Store.set (fun f -> f.n) 2n store)").passed(), "2\n");
    run("Store.set (fun f -> f.n) \"a\" store").failed(&["error[type-mismatch]"]);
    run("Store.get (fun f -> f.m) store").failed(&["`m`"]);
    run("Store.get (fun (f : fields) -> f.n + 1n) store").failed(&["does not name one field"]);
    run("Store.create { table = (Big_map.empty : (nat, nat) big_map) }")
        .failed(&["the field `table` cannot be packed"]);
    run("(Store.of_raw (Store.to_raw store) : { n : int } Store.t)").failed(&["STORE_LAYOUT"]);
}

/// Deployed stores hold this hash: BLAKE2b-160 of "a (option (nat))\nb (pair (int %x) (string %y))\n".
#[test]
fn the_layout_of_a_store_never_changes() {
    let expression =
        "Store.create ({ b = { x = 1; y = \"\" }; a = None } : { b : { x : int; y : string }; a : nat option })";
    let out = ligoc(folder(&[]), &["compile-expression", "cameligo", expression]).passed();
    assert_eq!(
        out.split_whitespace().collect::<Vec<_>>().join(" "),
        "{ Elt \"\" 0xa35079837a4b65ddebe60e87b44ee80e6b8fddf4 ; Elt \"a\" 0x050306 ; Elt \"b\" 0x05070700010100000000 }"
    );
}
