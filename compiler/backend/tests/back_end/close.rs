use crate::{compile, contract, contract_after, source_of};
use source::Code;

#[test]
fn a_function_that_is_only_called_may_read_a_big_map() {
    let body =
        "[@no_inline] let find (k : int) : int = Option.value 0 (Big_map.find_opt k s.0) in s.0, find p + find (p + 1)";
    contract("int", "(int, int) big_map * int", body).has(0, "APPLY").has(2, "EXEC");
}

#[test]
fn a_stored_function_captures_by_apply() {
    contract("int", "int -> int", "fun (x : int) -> x * p").has(1, "APPLY");
}

#[test]
fn a_stored_function_cannot_capture_a_big_map() {
    let source = source_of("", "(int, int) big_map", "int -> bool", "fun (x : int) -> Big_map.mem x p");
    for optimise in [true, false] {
        assert_eq!(compile(&source, optimise).err().unwrap()[0].code, Code::ForbiddenCapture);
    }
}

#[test]
fn a_recursive_function_passes_on_what_it_captures() {
    let body = "let rec power (n : int) : int = if n = 0 then 1 else s * power (n - 1) in power p";
    contract("int", "int", body).gives("5", "2", "32");
}

#[test]
fn the_argument_of_a_lambda_is_written_as_a_pair_of_two() {
    let wide = "type wide = int * int * int * int * int * int * int";
    let built = contract_after(wide, "int", "wide -> int", "fun (w : wide) -> w.6 * p").has(1, "APPLY");
    let lambda =
        built.code().descendants().find(|node| node.as_prim().is_some_and(|(prim, _)| prim.name() == "lambda"));
    assert_eq!(lambda.unwrap().children()[0].children().len(), 2);
}
