use crate::{contract, contract_after, file};

#[test]
fn operands_fail_from_right_to_left() {
    let body = "(if p > 0 then failwith \"left\" else 1) + (if s > 0 then failwith \"right\" else 2)";
    contract("int", "int", body).gives("1", "1", "fails with \"right\"").gives("1", "0", "fails with \"left\"");
}

#[test]
fn tail_recursion_is_a_loop() {
    let sum = "let rec sum (n : int) (total : int) : int = if n <= 0 then total else sum (n - 1) (total + n)";
    contract_after(sum, "int", "int", "sum p s").has(1, "LOOP").has(0, "EXEC").gives("100", "1", "5051");
}

#[test]
fn other_recursion_is_a_recursive_lambda() {
    let factorial = "let rec factorial (n : int) : int = if n <= 1 then 1 else n * factorial (n - 1)";
    contract_after(factorial, "int", "int", "factorial p").has(1, "LAMBDA_REC").gives("6", "0", "720");
}

#[test]
fn a_return_leaves_a_loop_with_the_state_that_it_had() {
    let source = "// @entry
        const main = (items: list<int>, s: int): [list<operation>, int] => {
          let total = s;
          for (const item of items) { if (item < 0) { return [list([]), total * 10]; }; total = total + item; };
          return [list([]), total];
        }";
    file(source).gives("{ 1; 2; -1; 4 }", "0", "30").gives("{ 1; 2; 4 }", "0", "7");
}

#[test]
fn a_default_arm_stands_once() {
    let choice = "type t = A of int | B | C of int | D | E of int | F";
    let body = "match p with A x -> x | C x -> x + s | E x -> x - s | _ -> (s * s * s + 1234) * (s - 77) * (s + 99)";
    contract_after(choice, "t", "int", body).has(4, "MUL").gives("Right (Left Unit)", "0", "-9406782");
}

#[test]
fn a_long_big_map_literal_is_a_loop_over_a_map() {
    let table = "Big_map.literal [(s, 50); (3, 30); (1, 11); (2, 20); (4, 40); (1, 10)]";
    let built = contract("int", "int", &format!("Option.value 0 (Big_map.find_opt p ({table}))")).has(1, "ITER");
    built.gives("1", "9", "11").gives("4", "9", "40").gives("2", "2", "50").gives("7", "9", "0");
}
