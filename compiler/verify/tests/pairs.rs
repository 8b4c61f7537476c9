//! Pairs of scripts with known verdicts.

#[path = "support/z3.rs"]
mod z3;

use ligoc_verify::{Options, Solver, Verdict, verify};
use micheline::Node;
use std::time::Duration;

fn parse(text: &str) -> Node {
    michelson::expand_macros(micheline::parse(text, source::FileId::NONE, 0).unwrap()).unwrap()
}

fn script(types: &str, code: &str) -> Node {
    let (parameter, storage) = types.split_once(" | ").unwrap();
    let end = if code.ends_with("; PAIR") || code.ends_with("FAILWITH") { "" } else { "; NIL operation ; PAIR" };
    parse(&format!("{{ parameter ({parameter}) ; storage ({storage}) ; code {{ UNPAIR ; {code} {end} }} }}"))
}

fn check_pairs(solver: Option<&dyn Solver>) {
    let mut wrong = vec![];
    for case in include_str!("pairs.txt").split("\n== ").skip(1) {
        let [title, types, first, second] = case.trim().lines().collect::<Vec<_>>()[..] else { panic!("{case}") };
        let expected = match title.split(':').next().unwrap() {
            "proved+" if solver.is_some() => "proved",
            "proved+" => "unknown",
            verdict => verdict,
        };
        for (first, second) in [(first, second), (second, first)] {
            let options = Options { solver, timeout: Duration::from_secs(600), ..Options::default() };
            let report = verify(&script(types, first), &script(types, second), options);
            let verdict = &report.unwrap_or_else(|fault| panic!("{title}: {fault}")).findings[0].verdict;
            if verdict.name() != expected {
                wrong.push(format!("{title}: {verdict:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn pairs_get_their_verdicts_with_nothing_installed() {
    check_pairs(None);
}

#[test]
fn pairs_get_their_verdicts_with_z3() {
    if let Some(solver) = z3::Z3::find() {
        check_pairs(Some(solver));
    }
}

#[test]
fn a_solver_that_fails_or_talks_nonsense_proves_nothing() {
    struct Fixed(Option<&'static str>);
    impl Solver for Fixed {
        fn run(&self, _: &str, _: Duration) -> Option<String> {
            self.0.map(String::from)
        }
    }
    let (first, second) = (script("int | int", "DUP ; MUL ; LT ; IF { NEG } {}"), script("int | int", "DROP"));
    for output in [None, Some(""), Some("(error \"unsat\")"), Some("unknown"), Some("sat ((t99999999 1))")] {
        let report = verify(&first, &second, Options { solver: Some(&Fixed(output)), ..Options::default() }).unwrap();
        assert_eq!(report.findings[0].verdict.name(), "unknown");
    }
}

fn verdicts(first: &str, second: &str) -> Vec<String> {
    let report = verify(&parse(first), &parse(second), Options { threads: 2, ..Options::default() }).unwrap();
    report.findings.iter().map(|finding| format!("{} {}", finding.name, finding.verdict.name())).collect()
}

#[test]
fn each_entrypoint_and_view_has_its_own_verdict() {
    let script = |operator: &str| {
        format!(
            "{{ parameter (or (or %admin (int %a) (int %b)) (or %c int int)) ; storage int ;
                code {{ UNPAIR ; IF_LEFT {{ IF_LEFT {{ ADD }} {{ {operator} }} }} {{ DROP }} ; NIL operation ; PAIR }} ;
                view \"same\" unit int {{ CDR }} ; view \"other\" int int {{ UNPAIR ; {operator} }} }}"
        )
    };
    assert_eq!(
        verdicts(&script("ADD"), &script("SUB")),
        ["a proved", "b differs", "c proved", "same proved", "other differs"]
    );
}

#[test]
fn different_interfaces_differ() {
    let script = |parameter: &str, storage: &str, views: &str| {
        format!("{{ parameter ({parameter}) ; storage ({storage}) ; code {{ CDR ; NIL operation ; PAIR }} ; {views} }}")
    };
    let first = script("or (int %a) (nat %b)", "int", "view \"v\" unit int { CDR }");
    assert_eq!(verdicts(&first, &script("or (int %a) (nat %b)", "nat", "")), ["storage differs"]);
    assert_eq!(verdicts(&first, &script("or (int %a) (nat %b)", "int", "")), ["a proved", "b proved", "v differs"]);
    assert_eq!(
        verdicts(&first, &script("or (nat %b) (int %a)", "int", "view \"v\" int int { CDR }")),
        ["parameter differs", "a proved", "b proved", "v differs"]
    );
    assert_eq!(
        verdicts(&first, &script("or (int %a) (nat %c)", "int", "view \"v\" unit int { CDR }")),
        ["parameter differs", "a proved", "b differs", "c differs", "v proved"]
    );
}

#[test]
fn with_no_time_nothing_is_proved() {
    let code = "DUP ; ADD ; ".repeat(200) + "ADD";
    let (first, second) = (script("int | int", &code), script("int | int", "DROP"));
    let report = verify(&first, &second, Options { timeout: Duration::ZERO, ..Options::default() }).unwrap();
    assert!(matches!(&report.findings[0].verdict, Verdict::Unknown { reason, .. } if reason.contains("time")));
}

#[test]
fn the_work_follows_the_code_and_not_its_paths() {
    let steps = |step: &str| (0..60).map(|bit| format!("DUP ; PUSH int {bit} ; MEM ; {step} ; ")).collect::<String>();
    let first = steps("IF { SWAP ; DUP ; MUL ; PUSH int 1 ; ADD ; SWAP } {}") + "DROP";
    // The second script starts from a term that is equal only by cases.
    let second = format!("SWAP ; DUP ; EQ ; IF {{ DROP ; PUSH int 0 }} {{}} ; SWAP ; {first}");
    let report = verify(&script("set int | int", &first), &script("set int | int", &second), Options::default());
    assert!(report.unwrap().is_proved());
}

#[test]
fn an_operation_that_left_both_branches_does_not_split_the_paths_after_it() {
    let steps = |branches: fn(usize) -> String| {
        let step = |n: usize| format!("DUP ; PUSH int {n} ; COMPARE ; LT ; {} ; ", branches(n));
        script("int | int", &format!("DIP {{ DROP }} ; {} {{}}", (0..200).map(step).collect::<String>()))
    };
    let inside = steps(|n| format!("IF {{ PUSH int -{n} ; ADD }} {{ DUP ; ADD }}"));
    let outside = steps(|n| format!("IF {{ PUSH int -{n} }} {{ DUP }} ; ADD"));
    assert!(verify(&inside, &outside, Options::default()).unwrap().is_proved());
    let wrong = steps(|n| format!("IF {{ PUSH int -{} }} {{ DUP }} ; ADD", if n == 199 { 0 } else { n }));
    let options = Options { timeout: Duration::from_secs(2), ..Options::default() };
    assert!(!verify(&inside, &wrong, options).unwrap().is_proved());
}

#[test]
fn code_that_blows_up_is_given_up_in_bounded_memory() {
    for doubling in ["DUP ; MUL ; ", "DUP ; PACK ; SIZE ; MUL ; DUP ; MUL ; "] {
        let code = format!("DROP ; PUSH int 3 ; {} ADD", doubling.repeat(80));
        let options = Options { timeout: Duration::from_secs(2), ..Options::default() };
        let report = verify(&script("unit | int", &code), &script("unit | int", "DROP"), options).unwrap();
        assert!(!report.is_proved());
    }
}

#[test]
fn a_sum_of_very_many_terms_is_proved_and_a_change_in_it_is_found() {
    let sum = |last: usize| {
        let term = |divisor: usize| {
            format!(
                "PUSH int {divisor} ; DUP 2 ; EDIV ; IF_NONE {{ UNIT ; FAILWITH }} {{ CAR }} ; DIG 2 ; ADD ; SWAP ; "
            )
        };
        (2..200).chain([last]).map(term).collect::<String>() + "DROP"
    };
    let verdict = |other: &str| {
        let report = verify(&script("int | int", &sum(200)), &script("int | int", other), Options::default());
        report.unwrap().findings[0].verdict.name()
    };
    assert_eq!(verdict(&sum(200).replace("DIG 2 ; ADD", "DIG 2 ; SWAP ; ADD")), "proved");
    assert_eq!(verdict(&sum(201)), "differs");
}

/// The sum of three lookups, each by a chain of comparisons or in a literal map.
fn lookups(ty: &str, entries: &[(usize, usize)], default: &str, as_map: bool) -> Node {
    let key = |key: usize| if ty == "nat" { key.to_string() } else { format!("0x{key:02x}") };
    let lookup = if as_map {
        let entries: Vec<String> = entries.iter().map(|&(own, value)| format!("Elt {} {value}", key(own))).collect();
        format!("PUSH (map {ty} nat) {{ {} }} ; SWAP ; GET ; IF_NONE {{ {default} }} {{}}", entries.join(" ; "))
    } else {
        entries.iter().rfold(format!("DROP ; {default}"), |rest, &(own, value)| {
            format!("DUP ; PUSH {ty} {} ; COMPARE ; EQ ; IF {{ DROP ; PUSH nat {value} }} {{ {rest} }}", key(own))
        })
    };
    let code = format!("DIP {{ DROP }} ; UNPAIR 3 ; {lookup} ; SWAP ; {lookup} ; ADD ; SWAP ; {lookup} ; ADD");
    script(&format!("pair {ty} {ty} {ty} | nat"), &code)
}

#[test]
fn a_table_is_the_same_as_a_chain_of_comparisons_only_with_the_same_entries() {
    let entries: Vec<(usize, usize)> = (0..40).map(|key| (key, key * key % 37)).collect();
    let changed = |place: usize, entry: (usize, usize)| [&entries[..place], &[entry], &entries[place + 1..]].concat();
    for (ty, default) in [("bytes", "UNIT ; FAILWITH"), ("nat", "PUSH nat 99")] {
        let chain = lookups(ty, &entries, default, false);
        for (entries, default, expected) in [
            (entries.clone(), default, "proved"),
            (changed(0, (0, 50)), default, "differs"),
            (changed(17, (17, 50)), default, "differs"),
            (changed(39, (39, 50)), default, "differs"),
            (changed(39, (40, entries[39].1)), default, "differs"),
            (entries[1..].to_vec(), default, "differs"),
            (entries.clone(), "PUSH nat 98", "differs"),
        ] {
            let table = lookups(ty, &entries, default, true);
            let options = Options { timeout: Duration::from_secs(600), ..Options::default() };
            let report = verify(&chain, &table, options).unwrap();
            assert_eq!(report.findings[0].verdict.name(), expected, "{ty}: {entries:?}, {default}");
        }
    }
}
