//! The protocol counts each instruction as nested in the one before it, and checks code only to a certain depth.
//! Braces around parts of a long sequence bring it under that limit.

use michelson::{Instr, Op, limits};
use source::recurse;

/// Instructions between one pair of braces.
const GROUP: usize = 100;

pub(crate) fn is_too_deep(code: &[Instr]) -> bool {
    // The rest is for literals and hand-written code.
    depth(code) > limits::MAX_DEPTH * 9 / 10
}

fn depth(code: &[Instr]) -> usize {
    let within = |instr: &Instr| instr.op.blocks().map(|block| 1 + recurse(|| depth(block))).max().unwrap_or(0);
    code.iter().enumerate().map(|(place, instr)| place + 1 + within(instr)).max().unwrap_or(0)
}

/// Whether a block with `nesting` levels of blocks in it adds too little depth to be worth any braces.
pub(crate) fn is_slight(code: &[Instr], nesting: usize) -> bool {
    nesting < 3 && code.len() <= GROUP / 4
}

/// Puts braces around what stands before the instruction at `deepest`, and around what follows it. That one stays
/// outside, so that a long chain of branches gets no deeper.
pub(crate) fn regroup(code: &mut Vec<Instr>, deepest: usize) {
    if code.len() > 2 {
        let mut rest = code.split_off(deepest);
        let after = grouped(rest.split_off(1));
        *code = grouped(std::mem::take(code)).into_iter().chain(rest).chain(after).collect();
    }
}

fn grouped(mut code: Vec<Instr>) -> Vec<Instr> {
    while code.len() > 1 {
        let mut rest = code.into_iter();
        let next_group = || {
            let part: Vec<Instr> = rest.by_ref().take(GROUP).collect();
            let span = part.first()?.span;
            Some(Op::Group(part.into()).at(span))
        };
        code = std::iter::from_fn(next_group).collect();
    }
    code
}
