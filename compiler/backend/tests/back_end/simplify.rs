use crate::{contract, contract_after};

#[test]
fn constants_fold_through_calls_and_branches() {
    let double = "let double (x : int) : int = x + x";
    contract_after(double, "unit", "int", "if double 3 > 5 then double 20 + 2 else s")
        .is("DROP; PUSH int 42; NIL operation; PAIR");
}

#[test]
fn dead_code_goes_unless_it_can_fail() {
    contract("int", "int", "let _ = p * s in s").is("CDR; NIL operation; PAIR");
    contract("int", "int", "let _ = s / p in s").gives("0", "1", "fails with \"DIV by 0\"");
    contract("tez", "tez", "let _ = p + s in s").gives("9223372036854775807", "1", "traps");
    contract("nat", "nat", "let _ = Bitwise.shift_left s p + s in s").gives("257", "1", "traps");
}

#[test]
fn a_constant_that_overflows_still_does_so() {
    contract("bool", "tez", "if p then 9223372036854775807mutez + 1mutez else s")
        .gives("True", "0", "traps")
        .gives("False", "3", "3");
}

#[test]
fn a_common_subexpression_runs_once() {
    contract("int", "int", "(p * s + 3) * (p * s - 3)").has(2, "MUL").gives("2", "5", "91");
}

#[test]
fn operations_are_never_merged() {
    let source = "[@entry] let main (p : int) (s : unit) : operation list * unit = [Tezos.emit \"%a\" p; Tezos.emit \"%a\" p], s";
    crate::file(source).has(2, "EMIT");
}

#[test]
fn a_branch_knows_what_an_earlier_one_found() {
    let body = "match p with None -> 0 | Some x -> x + (match p with None -> failwith \"never\" | Some y -> y * s)";
    contract("int option", "int", body).has(1, "IF_NONE").has(0, "FAILWITH").gives("Some 3", "2", "9");
}

#[test]
fn what_an_arm_found_is_forgotten_after_it() {
    let body = "let a = if p then s * s else 1 in if p then a else a + s * s";
    contract("bool", "int", body).gives("True", "3", "9").gives("False", "3", "10");
}

#[test]
fn a_comparison_with_zero_or_one_needs_no_compare() {
    for (test, outcomes) in [("p > 0", "FFTT"), ("0 >= p", "TTFF"), ("p < 1", "TTFF"), ("1 <= p", "FFTT")] {
        let mut built = contract("int", "bool", test).has(0, "COMPARE");
        for (parameter, outcome) in ["-1", "0", "1", "2"].into_iter().zip(outcomes.chars()) {
            built = built.gives(parameter, "False", if outcome == 'T' { "True" } else { "False" });
        }
    }
}

#[test]
fn a_nat_is_divided_by_a_power_of_two_with_a_shift() {
    contract("nat", "nat * nat", "p / 8n, p mod 8n").has(0, "EDIV").gives("29", "Pair 0 0", "Pair 3 5");
    contract("int", "int * nat", "p / 8, p mod 8").has(1, "EDIV").gives("-29", "Pair 0 0", "Pair -4 3");
    contract("nat", "nat", "p / 12n").has(1, "EDIV").has(0, "DIV by 0").gives("29", "0", "2");
}

#[test]
fn small_constants_take_shorter_instructions() {
    contract("nat", "nat * int * int * nat", "p + 1n, p - 1n, p + 1, p * 2n")
        .has(0, "PUSH")
        .gives("0", "Pair 0 0 0 0", "Pair 1 -1 1 0")
        .gives("7", "Pair 0 0 0 0", "Pair 8 6 8 14");
}

#[test]
fn a_loop_carries_only_what_changes() {
    let body = "List.fold_left (fun ((sum, step), x : (int * int) * int) -> sum + x * step, step) s p";
    contract("int list", "int * int", body).has(1, "PAIR").gives("{ 1; 2 }", "Pair 0 10", "Pair 30 10");
}

#[test]
fn a_join_builds_no_pair_that_is_only_taken_apart() {
    let body = "let a, b = match p with Some both -> both | None -> s, s + 5 in a * b";
    contract("(int * int) option", "int", body).has(1, "PAIR").gives("None", "2", "14").gives(
        "Some (Pair 3 4)",
        "2",
        "12",
    );
}
