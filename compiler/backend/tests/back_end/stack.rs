use crate::{compile, contract, file, source_of};
use source::Code;

#[test]
fn a_last_use_moves_and_another_copies() {
    contract("int", "int", "p - s").is("UNPAIR; SUB; NIL operation; PAIR");
    contract("int", "int", "(p - s) * p").has(1, "DUP").has(0, "DROP").gives("5", "2", "15");
}

#[test]
fn operands_that_commute_are_taken_as_they_lie() {
    contract("int", "int", "s * p").has(0, "SWAP");
    contract("int * int", "bool", "p.1 < p.0")
        .has(0, "SWAP")
        .gives("Pair 2 1", "False", "True")
        .gives("Pair 1 1", "True", "False");
}

#[test]
fn a_path_that_fails_leaves_its_junk() {
    contract("int * int * int", "int", "if p.0 > 0 then failwith \"no\" else p.1 * p.2 + s").has(0, "DROP");
}

#[test]
fn arms_agree_on_where_their_results_are() {
    let body = "let a, b, c = s in if p = 0 then c, a, b else if p = 1 then a, a, c + b else b, 7, a";
    let built = contract("int", "int * int * int", body).gives("0", "Pair 1 2 3", "Pair 3 1 2");
    built.gives("1", "Pair 1 2 3", "Pair 1 1 5").gives("2", "Pair 1 2 3", "Pair 2 7 1");
}

#[test]
fn a_loop_may_swap_its_state() {
    let body = "List.fold_left (fun ((a, b), x : (int * int) * int) -> b, a + x) s p";
    contract("int list", "int * int", body).gives("{ 10; 200; 3000 }", "Pair 1 2", "Pair 202 3011");
}

#[test]
fn an_ending_is_shared_only_if_it_starts_on_the_same_types() {
    let body = "match p with Some text -> String.length text | None -> List.length s.1";
    contract("string option", "nat * int list", &format!("({body}), s.1")).gives(
        "Some \"abc\"",
        "Pair 0 { 1 }",
        "Pair 3 { 1 }",
    );
}

#[test]
fn hand_written_code_in_a_stored_lambda_stays_as_written() {
    let body = "[%Michelson ({| { DUP; DROP; DIG 0 } |} : int -> int)]";
    contract("unit", "int -> int", body).gives("Unit", "{}", "{ DUP ; DROP ; DIG 0 }");
    contract("int", "int", &format!("{body} p")).is("CAR; NIL operation; PAIR");
}

#[test]
fn instructions_keep_the_places_of_their_source() {
    let source = source_of("let square (x : int) : int = x * x", "int", "int", "square p - s");
    let (_, compiled) = compile(&source, true).unwrap();
    let text = |name: &str| {
        let is_named = |node: &&micheline::Node| node.as_prim().is_some_and(|(prim, _)| prim.name() == name);
        &source[compiled.script.descendants().find(is_named).unwrap().span.range()]
    };
    assert_eq!([text("MUL"), text("SUB")], ["x * x", "square p - s"]);
}

#[test]
fn a_ticket_used_twice_is_blamed_where_it_is() {
    let source = source_of("", "unit ticket", "unit ticket list", "let held = p in [held; held]");
    for optimise in [true, false] {
        let fault = compile(&source, optimise).err().unwrap().remove(0);
        assert_eq!((fault.code, &source[fault.span.range()]), (Code::DuplicatedTicket, "held"));
    }
}

#[test]
fn a_large_contract_keeps_its_views_in_order_and_blames_the_first_that_is_wrong() {
    let steps: String = (0..300).map(|n| format!("let s = if s > {n} then s - p else s + {n} in ")).collect();
    let view = |name: &str, body: &str| format!("[@view] let {name} (p : int) (s : int) : int = {steps}{body}\n");
    let source = |views: &[(&str, &str)]| {
        source_of(&views.iter().map(|(name, body)| view(name, body)).collect::<String>(), "int", "int", "p + s")
    };
    let built = file(&source(&[("first", "s * 1001"), ("second", "s * 1002")])).gives("1", "2", "3");
    for script in [&built.optimised, &built.plain] {
        for (name, factor) in [("first", "1001"), ("second", "1002")] {
            let view = script.children().iter().find(|part| part.children()[0].as_str() == Some(name)).unwrap();
            assert!(view.to_string().contains(factor), "{name}");
        }
    }
    let own = "if Tezos.address (Tezos.self \"%default\" : int contract) = Tezos.get_sender () then s else p";
    let wrong = source(&[("first", own), ("second", own)]);
    let fault = compile(&wrong, true).err().unwrap().remove(0);
    assert!(fault.message.contains("in a view"), "{}", fault.message);
    assert_eq!(wrong[..fault.span.range().start].lines().count(), 1);
}
