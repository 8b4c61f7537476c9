//! Large programs compile, or are refused clearly.

use crate::{compile, contract, contract_after, source_of};
use source::Code;

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|number| line(number) + "\n").collect()
}

#[test]
fn a_long_list_overflows_no_stack() {
    let items = lines(50_000, |n| format!("{n};"));
    contract("int", "nat", &format!("List.length [{items} p]")).gives("0", "0", "50001");
}

#[test]
fn a_long_function_overflows_no_stack() {
    let body = lines(10_000, |n| format!("let s = s + p * {} in", n % 7)) + "s";
    contract("int", "int", &body).gives("1", "0", "29998");
}

#[test]
fn a_stack_too_deep_is_refused() {
    let all = |operator: &str| lines(1100, |n| format!("v{n} {operator}")) + "0";
    let body = format!("{}({}) * ({})", lines(1100, |n| format!("let v{n} = p * {n} + s in")), all("+"), all("-"));
    for optimise in [true, false] {
        assert_eq!(compile(&source_of("", "int", "int", &body), optimise).err().unwrap()[0].code, Code::StackTooDeep);
    }
}

#[test]
fn more_shared_literals_than_a_stack_holds_still_compile() {
    let guards =
        lines(2400, |n| format!("let () = if p = {n} then failwith \"a long message, number {}\" in", n % 1200));
    contract("int", "int", &(guards + "s")).gives("1207", "0", "fails with \"a long message, number 7\"");
}

#[test]
fn inlining_that_doubles_at_each_level_ends() {
    let doubling = lines(40, |n| format!("let f{n} (g : int -> int) (x : int) : int = f{0} g (f{0} g x)", n - 1));
    let declarations = format!("let f0 (g : int -> int) (x : int) : int = g x\n{doubling}");
    contract_after(
        &declarations,
        "bool",
        "int",
        "if p then f40 (fun (x : int) -> x * x) s else f3 (fun (x : int) -> x + 2) s",
    )
    .gives("False", "1", "17");
}

#[test]
fn inline_marks_that_ask_for_too_much_are_refused() {
    let doubling = lines(40, |n| format!("[@inline] let f{n} (x : int) : int = f{0} (f{0} x)", n - 1));
    let source = source_of(&format!("[@inline] let f0 (x : int) : int = x * x\n{doubling}"), "int", "int", "f40 p");
    assert_eq!(compile(&source, true).err().unwrap()[0].code, Code::InliningTooLarge);
}

#[test]
fn only_the_long_parts_of_a_deep_script_get_braces() {
    let body = lines(2_500, |n| format!("let s = if s > p then s * s * {n} - p else p * p * {n} - s in")) + "s";
    let script = compile(&source_of("", "int", "int", &body), true).unwrap().1.script;
    let nested = |node: &micheline::Node| {
        node.as_seq().unwrap_or_default().iter().filter(|item| item.as_seq().is_some()).count()
    };
    let groups: usize = script.descendants().map(nested).sum();
    assert!((1..1_000).contains(&groups), "{groups}");
}
