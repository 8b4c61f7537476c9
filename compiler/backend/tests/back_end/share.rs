use crate::contract_after;

const LONG: &str =
    "let f (x : int) : int = if x > 100 then (x * x + 12345) * (x - 777) else failwith \"x is far too small\"";
const SHORT: &str = "let f (x : int) : int = x * x";

#[test]
fn a_long_function_is_shared_and_a_short_one_is_inlined() {
    contract_after(LONG, "int", "int", "f p + f s + f (p + s)").has(3, "EXEC").gives(
        "1",
        "777",
        "fails with \"x is far too small\"",
    );
    contract_after(SHORT, "int", "int", "f p + f s + f (p + s)").has(0, "EXEC").gives("1", "2", "14");
}

#[test]
fn inline_is_obeyed() {
    contract_after(&format!("[@inline] {LONG}"), "int", "int", "f p + f s + f (p + s)").has(0, "EXEC").has(6, "MUL");
}

#[test]
fn no_inline_is_obeyed() {
    let declarations = format!("[@no_inline] {SHORT}");
    contract_after(&declarations, "int", "int", "f p").has(1, "EXEC").gives("3", "0", "9");
    contract_after(&declarations, "int", "int", "f 4 + f s").has(2, "EXEC").gives("0", "1", "17");
}

#[test]
fn a_worker_takes_and_gives_only_the_fields_that_it_touches() {
    let declarations = "type r = { a : int; b : string; c : bytes }
        [@no_inline] let step (r : r) : r = { r with a = r.a * r.a }";
    contract_after(declarations, "unit", "r", "step (step s)").has(0, "string").gives(
        "Unit",
        "Pair 3 \"b\" 0x00",
        "Pair 81 \"b\" 0x00",
    );
}

#[test]
fn an_argument_that_is_always_the_same_is_not_passed() {
    let scale = "[@no_inline] let scale (by : nat) (x : int) : int = x * by";
    contract_after(scale, "int", "int", "scale 7n p + scale 7n s").has(1, "nat").gives("1", "2", "21");
}

#[test]
fn a_function_is_specialised_on_a_function_argument() {
    let twice = "let twice (f : int -> int) (x : int) : int = f (f x)";
    contract_after(twice, "int", "int", "twice (fun (x : int) -> x * p) s + twice (fun (x : int) -> x - p) s")
        .has(0, "EXEC")
        .gives("3", "2", "14");
}
