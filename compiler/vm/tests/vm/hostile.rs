//! Code that would overflow the stack, fill the memory or never end. These run on the small stack of a test's thread.

use crate::{metered, run};
use ligoc_vm::Cause;

fn forever(start: &str, turn: &str, gas: u64) -> Result<(), Cause> {
    metered(&format!("{start} ; PUSH bool True ; LOOP {{ {turn} ; PUSH bool True }}"), gas).0.map(drop)
}

#[test]
fn endless_recursion_stops() {
    assert_eq!(run("LAMBDA_REC unit unit { EXEC } ; UNIT ; EXEC"), Cause::TooDeep.to_string());
}

#[test]
fn deep_blocks_run() {
    assert_eq!(run(&format!("{}UNIT{}", "PUSH bool True ; IF {".repeat(4000), "} { UNIT }".repeat(4000))), "Unit");
}

#[test]
fn values_that_double_run_out_of_gas() {
    assert_eq!(forever("PUSH bytes 0x00", "DUP ; CONCAT", 10_000), Err(Cause::OutOfGas));
    assert_eq!(forever("PUSH nat 3", "DUP ; MUL", 1_000), Err(Cause::OutOfGas));
    assert_eq!(forever("PUSH bytes 0x00", "DUP ; PAIR ; PACK", 10_000), Err(Cause::OutOfGas));
}

#[test]
fn a_shared_value_is_not_spelt_out_in_full() {
    let mut code = "UNIT".to_owned();
    for depth in 0..60 {
        let ty = format!("{}unit{}", "(list ".repeat(depth), ")".repeat(depth));
        code += &format!(" ; NIL {ty} ; DUP 2 ; CONS ; SWAP ; CONS");
    }
    assert_eq!(metered(&format!("{code} ; PACK"), 10_000).0.err(), Some(Cause::OutOfGas));
}

#[test]
fn long_lists_and_chains_of_closures_are_dropped() {
    assert_eq!(forever("NIL unit", "UNIT ; CONS", 20_000), Err(Cause::OutOfGas));
    let wrap = "LAMBDA (pair (lambda unit unit) unit) unit { UNPAIR ; SWAP ; EXEC } ; SWAP ; APPLY";
    assert_eq!(forever("LAMBDA unit unit {}", wrap, 20_000), Err(Cause::OutOfGas));
}
