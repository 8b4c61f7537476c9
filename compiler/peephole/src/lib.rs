//! Michelson to Michelson: rules on neighbouring instructions, and the shortest form of each run of stack moves.

mod rules;
mod runs;
pub mod shuffle;

use michelson::{Instr, Op};
use runs::Runs;
use source::recurse;

/// Rewrites `code` and the blocks in it until no rule applies. A created contract is left as it is.
pub fn optimise(code: Vec<Instr>) -> Vec<Instr> {
    block(code, &mut Runs::default())
}

fn block(code: Vec<Instr>, runs: &mut Runs) -> Vec<Instr> {
    let mut out = Vec::with_capacity(code.len());
    for mut instr in code {
        for inner in instr.op.blocks_mut().filter(|inner| !inner.is_empty()) {
            *inner = recurse(|| block(std::mem::take(inner).into_vec(), runs)).into();
        }
        append(&mut out, instr, runs);
    }
    runs.shorten(&mut out);
    out
}

fn append(out: &mut Vec<Instr>, mut instr: Instr, runs: &mut Runs) {
    let is_move = matches!(instr.op, Op::Swap | Op::Dig(_) | Op::Dug(_) | Op::Dup(_) | Op::Drop(_));
    if !is_move && !runs::is_push(&instr.op) {
        runs.shorten(out);
    }
    match rules::rewrite(out, &mut instr) {
        Some(ops) => ops.into_iter().for_each(|op| append(out, op.at(instr.span), runs)),
        None => out.push(instr),
    }
}
