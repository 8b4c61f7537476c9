use crate::contract;

fn long(x: &str) -> String {
    format!("(if {x} > 100 then ({x} * {x} + 12345) * ({x} - 777) else failwith \"far too small\")")
}

#[test]
fn repeated_code_becomes_one_lambda() {
    contract("int * int", "int", &format!("{} - {} - {}", long("p.0"), long("p.1"), long("s")))
        .has(2, "MUL")
        .gives("Pair 778 777", "777", "617629")
        .gives("Pair 778 777", "7", "fails with \"far too small\"");
}

#[test]
fn code_whose_values_flow_differently_is_not_confused() {
    let run = |a: &str, b: &str| {
        format!("(let d = {a} - {b} in if d > 1000 then failwith \"far too large\" else d * d * d * {a} - 1234567)")
    };
    let swapped = "(let d = s - p.1 in if d > 1000 then failwith \"far too large\" else d * d * d * p.1 - 1234567)";
    contract("int * int", "int", &format!("{} + {} + {swapped}", run("p.0", "p.1"), run("p.0", "s")))
        .gives("Pair 5 2", "4", "-3703545");
}

#[test]
fn every_result_that_any_copy_needs_comes_back() {
    let part = |x: &str, kept: &str| {
        format!(
            "(let a = {x} * {x} + 12345 in let b = (if a > 99999 then failwith \"far too large\" else a * {x} - 777) in {kept})"
        )
    };
    let body = format!("{}, {}, {}", part("p.0", "b"), part("p.1", "b + a"), part("s.0", "b"));
    contract("int * int", "int * int * int", &body).has(1, "FAILWITH").gives(
        "Pair 0 1",
        "Pair 2 0 0",
        "Pair -777 23915 23921",
    );
}

#[test]
fn a_closure_keeps_the_context_that_it_captured() {
    let part = |x: &str| {
        format!("(if now + {x} * {x} * 12345 > now + 777777 then failwith \"far too late\" else {x} * 98765)")
    };
    let body = format!(
        "let now = Tezos.get_now () in fun (x, y, z : int * int * int) -> {} + {} + {}",
        part("x"),
        part("y"),
        part("z")
    );
    contract("unit", "int * int * int -> int", &body).has(1, "NOW").has(1, "APPLY");
}

#[test]
fn self_stays_out_of_lambdas() {
    let part =
        |x: &str| format!("(Bytes.pack (Tezos.address (Tezos.self \"%default\" : (int * int) contract), {}))", long(x));
    let built = contract("int * int", "bytes list", &format!("[{}; {}]", part("p.0"), part("p.1")));
    built.has(1, "SELF").gives("Pair 1 1", "{}", "fails with \"far too small\"");
}

#[test]
fn a_test_counts_as_the_same_however_it_is_spelled() {
    let rest = |x: &str| format!("({x} * {x} + 12345) / ({x} - 777)");
    let plain = format!("(if p.0 > 100 then {} else failwith \"far too small\")", rest("p.0"));
    let reversed = format!("(if 100 >= p.1 then failwith \"far too small\" else {})", rest("p.1"));
    let mirrored = format!("(if 100 < s then {} else failwith \"far too small\")", rest("s"));
    let built = contract("int * int", "int", &format!("{plain} - {reversed} - {mirrored}")).has(1, "COMPARE");
    built.gives("Pair 778 778", "778", "-617629").gives("Pair 778 100", "778", "fails with \"far too small\"");
}
