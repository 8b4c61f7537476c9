//! Michelson to Michelson: a table of [`rules`] on neighbouring instructions, and the shortest form of each run of
//! stack moves. Nothing here knows types, so each rewrite holds for any well-typed code. One more, [`clear_by_pairing`],
//! has a condition that the caller must see to.

mod arity;
mod clearing;

mod rules;
mod runs;
pub mod shuffle;
#[cfg(test)]
mod tests;

pub use clearing::clear_by_pairing;

use michelson::Instr;
use source::recurse;

/// Rewrites `code` and the blocks in it until no rule applies. A created contract is left as it is.
pub fn optimise(code: Vec<Instr>) -> Vec<Instr> {
    let mut out = Vec::with_capacity(code.len());
    for mut instr in code {
        for inner in instr.op.blocks_mut().filter(|inner| !inner.is_empty()) {
            *inner = recurse(|| optimise(std::mem::take(inner).into_vec())).into();
        }
        if !runs::is_move(&instr.op) {
            end_run(&mut out);
        }
        append(&mut out, instr);
    }
    end_run(&mut out);
    out
}

fn end_run(out: &mut Vec<Instr>) {
    for improve in [runs::shorten, runs::defer] {
        improve(out).into_iter().flatten().for_each(|instr| append(out, instr));
    }
}

/// Adds an instruction to code in which no rule applies, and keeps that so: what a rule gives is appended in turn.
fn append(out: &mut Vec<Instr>, mut instr: Instr) {
    match rules::rewrite(out, &mut instr.op) {
        Some((_, ops)) => ops.into_iter().for_each(|op| recurse(|| append(out, op.at(instr.span)))),
        None => out.push(instr),
    }
}
