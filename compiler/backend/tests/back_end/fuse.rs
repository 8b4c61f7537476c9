use crate::{contract, contract_after};

#[test]
fn a_match_on_a_match_moves_to_where_the_case_is_chosen() {
    let body = "match (if p > 0 then Some (p * s) else None) with Some x -> x + s | None -> s";
    contract("int", "int", body).has(0, "IF_NONE").gives("2", "3", "9").gives("0", "3", "3");
}

#[test]
fn cheap_conditions_need_no_branch() {
    contract("int", "bool", "p > 3 && p < 9 || s")
        .has(0, "IF")
        .gives("5", "False", "True")
        .gives("9", "False", "False");
}

#[test]
fn a_condition_that_can_fail_keeps_its_branch() {
    contract("int", "bool", "if p <> 0 then 10 / p > 1 else false")
        .gives("0", "True", "False")
        .gives("2", "False", "True");
}

#[test]
fn guards_that_fail_alike_become_one() {
    let body = "let () = if p < 0 then failwith \"range\" in let () = if p > s then failwith \"range\" in p";
    let built = contract("int", "int", body).has(1, "FAILWITH");
    built.gives("-1", "5", "fails with \"range\"").gives("6", "5", "fails with \"range\"").gives("5", "5", "5");
}

#[test]
fn guards_stay_apart_when_something_between_can_fail() {
    let body =
        "let () = if p < 0 then failwith \"range\" in let q = 9 / s in let () = if p > 5 then failwith \"range\" in q";
    contract("int", "int", body).gives("-1", "0", "fails with \"range\"").gives("6", "0", "fails with \"DIV by 0\"");
}

#[test]
fn common_beginnings_and_endings_stand_once() {
    let body = "if p then Crypto.sha256 (Bytes.concat (Crypto.blake2b s) 0x00) else Crypto.sha256 (Bytes.sub 0n 1n (Crypto.blake2b s))";
    contract("bool", "bytes", body).has(1, "BLAKE2B").has(1, "SHA256");
}

#[test]
fn a_lookup_whose_value_is_not_read_is_a_membership_test() {
    let body = "match Map.find_opt s p with Some _ -> s + 5 | None -> s";
    contract("(int, string) map", "int", body).has(1, "MEM").gives("{ Elt 1 \"a\" }", "1", "6").gives("{}", "1", "1");
}

#[test]
fn recursion_over_a_list_is_an_iter() {
    let sum = "let rec sum (items : int list) (total : int) : int = match items with [] -> total | x :: rest -> sum rest (total + x)";
    contract_after(sum, "int list", "int", "sum p s").has(1, "ITER").gives("{ 1; 2; 3 }", "4", "10");
}

#[test]
fn mapping_an_option_is_a_map() {
    let body = "match s with None -> None | Some x -> Some (x * p)";
    contract("int", "int option", body).has(1, "MAP").gives("3", "Some 4", "Some 12").gives("3", "None", "None");
}

#[test]
fn a_difference_that_was_checked_is_found_by_the_check() {
    let built = contract("nat", "nat", "if s < p then failwith \"short\" else abs (s - p)").has(0, "COMPARE");
    built.gives("3", "2", "fails with \"short\"").gives("3", "3", "0").gives("3", "10", "7");
}

#[test]
fn a_loop_over_a_mapped_list_does_the_mapping() {
    let body = "List.fold (fun (total, x : int * int) -> total * 10 + x) (List.map (fun (x : int) -> x + 1) p) s";
    contract("int list", "int", body).has(0, "MAP").gives("{ 1; 2; 3 }", "9", "9234").gives("{}", "9", "9");
}

#[test]
fn a_mapping_that_can_fail_ends_before_the_loop_starts() {
    let body = "let checked = List.map (fun (x : int) -> if x < 0 then failwith \"negative\" else x) p in \
                List.fold (fun (total, x : int * int) -> if x > 5 then failwith \"large\" else total + x) checked s";
    let built = contract("int list", "int", body).has(1, "MAP");
    built.gives("{ 9; -1 }", "0", "fails with \"negative\"").gives("{ 9; 1 }", "0", "fails with \"large\"");
}

#[test]
fn a_loop_over_one_item_is_its_body() {
    let body = "List.fold (fun (total, x : int * int) -> total * 10 + x) [p] s";
    contract("int", "int", body).has(0, "ITER").gives("2", "7", "72");
}

#[test]
fn a_map_that_changes_nothing_goes() {
    let body = "List.map (fun ((a, b) : int * int list) -> (a, List.map (fun (x : int) -> x) b)) s";
    contract("unit", "(int * int list) list", body).has(0, "MAP").gives("Unit", "{ Pair 1 { 2 } }", "{ Pair 1 { 2 } }");
    contract("unit", "(int, int) map", "Map.map (fun ((_, v) : int * int) -> v) s").has(0, "MAP");
    let keys = contract("unit", "(int, int) map", "Map.map (fun ((k, _) : int * int) -> k) s");
    keys.gives("Unit", "{ Elt 1 2 }", "{ Elt 1 1 }");
}

#[test]
fn two_functions_with_one_body_are_one() {
    let function = |name: &str, factor: u32| format!("[@no_inline] let {name} (x : int) : int = x * x - {factor} ");
    let declarations = function("f", 3) + &function("g", 3) + &function("h", 4);
    contract_after(&declarations, "int", "int", "f p + g s + h p").has(2, "lambda").gives("2", "3", "7");
}

#[test]
fn a_second_match_on_one_value_joins_the_first() {
    let body = "let n = match p with Add n -> n | Take n -> n in
        let () = if n < 0 then failwith \"negative\" in
        s + (match p with Add _ -> 10 | Take _ -> 20) * n";
    contract_after("type step = Add of int | Take of int", "step * unit", "int", &format!("let p = p.0 in {body}"))
        .has(1, "IF_LEFT")
        .gives("Pair (Left 2) Unit", "1", "21")
        .gives("Pair (Right 2) Unit", "1", "41")
        .gives("Pair (Right -2) Unit", "1", "fails with \"negative\"");
}

const HALVING: &str = "let rec halve (n : nat) (turns : nat) : nat = \
    let next = n / 2n in if turns = 0n || next < 10n then RESULT else halve next (abs (turns - 1n))";

#[test]
fn a_loop_steps_a_counter_that_is_not_read_after_it_without_a_branch() {
    let built = contract_after(&HALVING.replace("RESULT", "next"), "nat", "nat", "halve p s").has(0, "IF");
    built.gives("1000", "0", "500").gives("1000", "2", "125").gives("1000", "64", "7");
}

#[test]
fn a_counter_that_is_read_after_the_loop_is_not_stepped_on_the_way_out() {
    let built = contract_after(&HALVING.replace("RESULT", "turns"), "nat", "nat", "halve p s");
    built.gives("1000", "0", "0").gives("1000", "2", "0").gives("1000", "64", "58");
}

#[test]
fn a_step_that_can_fail_is_not_taken_on_the_way_out() {
    let count = "let rec count (n : nat) (fee : tez) : nat = \
        let next = n + 1n in if next > 1n || fee = 0tez then next else count next (fee + fee)";
    contract_after(count, "tez", "nat", "count s p").gives("9223372036854775807", "1", "2").gives(
        "9223372036854775807",
        "0",
        "traps",
    );
}
