use crate::{metered, run};
use source::FileId;

#[test]
fn arithmetic_follows_the_protocol() {
    for (code, result) in [
        ("PUSH int -2 ; PUSH int -7 ; EDIV", "Some (Pair 4 1)"),
        ("PUSH int 0 ; PUSH int 1 ; EDIV", "None"),
        ("PUSH mutez 2 ; PUSH mutez 1 ; SUB_MUTEZ", "None"),
        ("PUSH nat 5 ; PUSH int -2 ; AND", "4"),
        ("PUSH nat 5 ; NOT", "-6"),
        ("PUSH int -129 ; BYTES ; PUSH int 128 ; BYTES ; PUSH nat 0 ; BYTES", "0x : 0x0080 : 0xff7f"),
        ("PUSH bytes 0x0f0f ; PUSH bytes 0xff ; AND", "0x0f"),
        ("PUSH nat 1 ; PUSH bytes 0x80 ; LSL", "0x0100"),
        ("PUSH string \"abc\" ; PUSH nat 0 ; PUSH nat 3 ; SLICE", "None"),
    ] {
        assert_eq!(run(code), result, "{code}");
    }
    assert!(run("PUSH mutez 9223372036854775807 ; PUSH mutez 1 ; ADD").contains("overflowed"));
    assert!(run("PUSH nat 257 ; PUSH nat 1 ; LSL").contains("shift is too long"));
}

#[test]
fn collections_run_in_order() {
    assert_eq!(run("NIL int ; PUSH (set int) { -1 ; 2 } ; ITER { CONS }"), "{ 2 ; -1 }");
    assert_eq!(run("PUSH (map nat int) { Elt 1 2 ; Elt 3 4 } ; MAP { UNPAIR ; ADD }"), "{ Elt 1 3 ; Elt 3 7 }");
    let code = "EMPTY_BIG_MAP nat nat ; PUSH (option nat) (Some 2) ; PUSH nat 1 ; UPDATE ; NONE nat ; PUSH nat 1 ; GET_AND_UPDATE";
    assert_eq!(run(code), "Some 2 : {}");
}

#[test]
fn functions_recurse_and_capture() {
    let factorial = "LAMBDA_REC int int { DUP ; EQ ; IF { DROP 2 ; PUSH int 1 }
        { DUP ; DUG 2 ; PUSH int -1 ; ADD ; EXEC ; MUL } }";
    assert_eq!(run(&format!("{factorial} ; PUSH int 5 ; EXEC")), "120");
    let applied = "LAMBDA (pair int int) int { UNPAIR ; SUB } ; PUSH int 9 ; APPLY";
    assert_eq!(run(&format!("{applied} ; DUP ; PUSH int 2 ; EXEC")), "7 : { PUSH int 9 ; PAIR ; { UNPAIR ; SUB } }");
}

#[test]
fn tickets_split_and_join_without_changing_their_total() {
    let ticket = |amount: u8, contents: u8| format!("PUSH nat {amount} ; PUSH nat {contents} ; TICKET ; ASSERT_SOME");
    let split = |parts: &str| format!("PUSH (pair nat nat) (Pair {parts}) ; {} ; SPLIT_TICKET", ticket(5, 0));
    assert_eq!(
        run(&format!(
            "{} ; ASSERT_SOME ; JOIN_TICKETS ; ASSERT_SOME ; READ_TICKET ; GET 4 ; DIP {{ DROP }}",
            split("2 3")
        )),
        "5"
    );
    assert_eq!([run(&split("2 2")), run(&split("0 5")), run("PUSH nat 0 ; UNIT ; TICKET")], ["None"; 3]);
    assert_eq!(run(&format!("{} ; {} ; PAIR ; JOIN_TICKETS", ticket(1, 0), ticket(1, 1))), "None");
}

/// The bytes are those that PyTezos 3.20 packs.
#[test]
fn pack_agrees_with_another_implementation() {
    for (value, bytes) in [
        ("(pair nat string bool) (Pair 1 \"a\" True)", "0x05070700010707010000000161030a"),
        ("(pair int int int int) { 1 ; 2 ; 3 ; 4 }", "0x050707000107070002070700030004"),
        ("timestamp \"2000-01-01T00:00:00Z\"", "0x0500808eea8607"),
        ("(map int (option unit)) { Elt -1 None ; Elt 2 (Some Unit) }", "0x05020000000e070400410306070400020509030b"),
    ] {
        assert_eq!(run(&format!("PUSH {value} ; PACK")), bytes);
    }
    assert_eq!(run("PUSH int -1 ; PACK ; UNPACK nat ; PUSH bytes 0x0001 ; UNPACK nat"), "None : None");
}

#[test]
fn gas_is_the_protocols_and_runs_out() {
    let cost = |code: &str| metered(&format!("UNIT ; UNIT ; {code}"), 10).1 - metered("UNIT ; UNIT", 10).1;
    assert_eq!([cost("SWAP"), cost("DROP"), cost("PUSH nat 1")], [10, 10, 10]);
    assert_eq!(metered("PUSH bool True ; LOOP { PUSH bool True }", 100), (Err(ligoc_vm::Cause::OutOfGas), 100_000));
}

#[test]
fn a_sapling_proof_says_that_it_is_unsupported() {
    let test = "input { Stack_elt (sapling_transaction 8) 0x00 ; Stack_elt (sapling_state 8) {} } ;
        code { SAPLING_VERIFY_UPDATE } ; output {}";
    assert!(tzt(test).unwrap_err().contains("Sapling proofs is not supported"));
}

fn tzt(text: &str) -> Result<(), String> {
    ligoc_vm::run_tzt(&micheline::parse_toplevel(text, FileId(0), 0).unwrap()).map_err(|fault| fault.message)
}

#[test]
fn tzt_files_pass_only_on_their_output() {
    let test = |output: &str| {
        tzt(&format!("amount 3 ; input {{ Stack_elt nat 1 }} ; code {{ AMOUNT ; PAIR }} ; output {output}"))
    };
    assert_eq!(test("{ Stack_elt (pair mutez nat) (Pair 3 1) }"), Ok(()));
    assert_eq!(test("{ Stack_elt _ (Pair _ 1) }"), Ok(()));
    for wrong in
        ["{ Stack_elt (pair mutez nat) (Pair 3 2) }", "{ Stack_elt (pair mutez int) (Pair 3 1) }", "{}", "(Failed _)"]
    {
        assert!(test(wrong).is_err(), "{wrong}");
    }
    assert_eq!(tzt("input {} ; code { DROP } ; output (StaticError _)"), Ok(()));
    assert_eq!(tzt("input {} ; code {}"), Err("the test has no `output`".into()));
}
