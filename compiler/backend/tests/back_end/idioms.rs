use crate::{contract, contract_after, file};

#[test]
fn an_amount_is_tested_for_zero_by_dividing_it_by_itself() {
    for (test, if_zero, if_not) in [("p = 0tez", "10", "15"), ("0tez < p", "15", "10"), ("p <= 0tez", "10", "15")] {
        contract("tez", "int", &format!("if {test} then s + s else s * 3"))
            .has(0, "COMPARE")
            .gives("0", "5", if_zero)
            .gives("7", "5", if_not);
    }
    contract("tez", "int", "if p >= 0tez then s + 4 else s").gives("0", "1", "5");
}

#[test]
fn a_nat_that_is_kept_unless_it_is_zero_needs_no_branch() {
    contract("nat", "nat option", "if p = 0n then None else Some p")
        .has(0, "IF")
        .gives("0", "None", "None")
        .gives("1", "None", "Some 1")
        .gives("9", "None", "Some 9");
}

#[test]
fn emptiness_needs_no_branch() {
    contract("int option", "bool", "Option.is_some p")
        .has(0, "IF_NONE")
        .gives("None", "True", "False")
        .gives("Some 0", "False", "True");
    contract("int list", "bool", "match p with [] -> true | _ -> false")
        .has(0, "IF_CONS")
        .gives("{}", "False", "True")
        .gives("{ 0 }", "True", "False");
    contract("int list option", "bool", "Option.is_none p").gives("Some {}", "True", "False");
}

#[test]
fn a_comparison_with_one_needs_no_push() {
    contract("nat", "bool", "1n < p").has(0, "PUSH").gives("1", "True", "False").gives("2", "False", "True");
    contract("int", "bool", "p = 1").has(0, "PUSH").gives("1", "False", "True").gives("-1", "True", "False");
}

#[test]
fn the_amount_stands_for_zero_only_after_its_guard_and_in_its_own_call() {
    let sending = |before: &str, inside: &str| {
        file(&format!(
            "[@entry] let main (target : unit contract) (_ : unit contract -> operation) =
               let () = {before} in
               let later (other : unit contract) = let () = {inside} in Tezos.transaction () 0tez other in
               [Tezos.transaction () 0tez target], later"
        ))
    };
    let guard = "if Tezos.get_amount () <> 0tez then failwith \"no tez\"";
    sending("()", "()").has(2, "mutez");
    sending(guard, "()").has(1, "mutez");
    sending("()", guard).has(1, "mutez");
    sending("if Tezos.get_balance () <> 0tez then failwith \"no tez\"", "()").has(2, "mutez");
}

#[test]
fn a_test_that_is_inlined_many_times_is_not_cut_in_two_by_outlining() {
    let nonzero = "[@inline] let nonzero (n : nat) : nat option = if n = 0n then None else Some n";
    let updates = (1..=6).map(|key| format!("let s = Map.update {key}n (nonzero (p / {}n)) s in ", 2 * key + 1));
    let built = contract_after(nonzero, "nat", "(nat, nat) map", &(updates.collect::<String>() + "s"));
    built.has(0, "IF").gives("6", "{ Elt 6 9 }", "{ Elt 1 2 ; Elt 2 1 }");
}
