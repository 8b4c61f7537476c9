//! A guard with one block in place of two: `IF { …; FAILWITH } {}` becomes `LOOP { …; FAILWITH }`, 5 bytes shorter.
//!
//! It is no rule of the table, since only `-Oz` uses it. Taquito's type checker takes such a loop to fail always, and
//! checks nothing after it.

use michelson::{Instr, Op};
use source::recurse;

pub fn guards_as_loops(code: Vec<Instr>) -> Vec<Instr> {
    let mut out = Vec::with_capacity(code.len());
    for mut instr in code {
        for inner in instr.op.blocks_mut() {
            *inner = recurse(|| guards_as_loops(std::mem::take(inner).into_vec())).into();
        }
        match &mut instr.op {
            Op::If(failure, other) if is_guard(failure, other) => instr.op = Op::Loop(std::mem::take(failure)),
            Op::IfLeft(failure, other) if is_guard(failure, other) => instr.op = Op::LoopLeft(std::mem::take(failure)),
            Op::If(other, failure) if is_guard(failure, other) => {
                instr.op = Op::Loop(std::mem::take(failure));
                crate::append(&mut out, Op::Not.at(instr.span));
            }
            _ => {}
        }
        out.push(instr);
    }
    out
}

fn is_guard(failure: &[Instr], other: &[Instr]) -> bool {
    other.is_empty() && failure.last().is_some_and(|last| last.op == Op::Failwith)
}
