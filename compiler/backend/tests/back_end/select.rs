use crate::{contract, contract_after};

const WIDE: &str = "type r = { a : int; b : int; c : int; d : int; e : int; f : int; g : int }";
const VALUE: &str = "Pair 1 2 3 4 5 6 7";

#[test]
fn one_field_of_a_wide_record_is_updated_in_place() {
    contract_after(WIDE, "int", "r", "{ s with f = p }").is("UNPAIR; UPDATE 11; NIL operation; PAIR").gives(
        "9",
        VALUE,
        "Pair 1 2 3 4 5 9 7",
    );
}

#[test]
fn a_record_that_is_all_read_is_taken_apart_once() {
    contract_after(WIDE, "r", "int", "p.a + p.b + p.c + p.d + p.e + p.f + p.g").has(0, "GET").gives(VALUE, "0", "28");
}

#[test]
fn fields_that_change_places_are_not_taken_for_unchanged() {
    contract_after(WIDE, "unit", "r", "{ s with b = s.f; f = s.b }").gives("Unit", VALUE, "Pair 1 6 3 4 5 2 7");
}

#[test]
fn a_record_that_is_only_taken_apart_is_never_built() {
    contract("int", "int", "let r = { x = p; y = s } in r.x * r.y").is("UNPAIR; MUL; NIL operation; PAIR");
}

#[test]
fn a_long_literal_is_pushed_once() {
    let body = "if p > 0 then \"a rather long message\" ^ s else s ^ \"!\" ^ \"a rather long message\"";
    contract("int", "string", body).has(1, "a rather long message").gives("1", "\".\"", "\"a rather long message.\"");
}

#[test]
fn a_ticket_is_moved_out_of_its_record() {
    let body = "let (_, (_, amount)), ticket = Tezos.read_ticket p.1 in (Some ticket), amount + p.0";
    contract("nat * unit ticket", "unit ticket option * nat", body).has(1, "READ_TICKET");
}

#[test]
fn a_variant_with_a_long_type_is_kept_and_not_built_again() {
    let choice = "type t = Few of int | Many of int * int * int * int * int * int";
    let body = "match s with Few n -> if n > p then Few n else failwith \"few\" | Many _ -> failwith \"many\"";
    contract_after(choice, "int", "t", body).has(0, "LEFT").gives("1", "Left 2", "Left 2");
}
