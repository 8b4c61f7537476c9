//! Drops what lies under the top by pairing it up: `DUG 3; DROP 3` becomes `PAIR 4; CAR`, 2 bytes shorter.
//!
//! It is no rule of the table, since it makes a type, which must stay within the protocol's limit. It comes last, since
//! it hides the moves from the shuffler.

use michelson::{Instr, Op};
use source::recurse;

/// `widest` is the most values that may be paired.
pub fn clear_by_pairing(code: &mut [Instr], widest: usize) {
    for instr in code.iter_mut() {
        instr.op.blocks_mut().for_each(|inner| recurse(|| clear_by_pairing(inner, widest)));
    }
    for index in 1..code.len() {
        if let (&Op::Dug(depth @ 2..), &Op::Drop(count)) = (&code[index - 1].op, &code[index].op)
            && depth == count
            && (depth as usize) < widest
        {
            (code[index - 1].op, code[index].op) = (Op::Pair(depth + 1), Op::Car);
        }
    }
}
