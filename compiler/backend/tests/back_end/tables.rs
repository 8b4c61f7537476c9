use crate::contract;

#[test]
fn a_chain_of_comparisons_is_a_lookup() {
    let body =
        "if p = \"c\" then 3 else if p = \"a\" then 1 else if \"b\" <> p then (if p = \"d\" then 4 else s) else 2";
    let built = contract("string", "int", body).has(1, "GET").has(0, "COMPARE");
    built.gives("\"a\"", "9", "1").gives("\"b\"", "9", "2").gives("\"d\"", "9", "4").gives("\"e\"", "9", "9");
}

#[test]
fn the_first_of_two_equal_keys_counts_and_the_rest_may_fail() {
    let body = "if p = 7 then 1 else if p = -2 then 2 else if p = 5 then 3 else if p = 8 then 4 \
                else if p = 7 then 5 else if p > 9 then 100 / s else failwith \"none\"";
    let built = contract("int", "int", body).has(1, "GET");
    let built = built.gives("7", "0", "1").gives("-2", "0", "2").gives("3", "0", "fails with \"none\"");
    built.gives("10", "5", "20").gives("10", "0", "fails with \"DIV by 0\"");
}

#[test]
fn comparisons_of_different_values_stay() {
    let body = "if p = 1 then 10 else if s = 2 then 20 else if p = 3 then 30 else if s = 4 then 40 else 0";
    contract("int", "int", body).has(0, "GET").gives("3", "2", "20").gives("3", "4", "30");
}
