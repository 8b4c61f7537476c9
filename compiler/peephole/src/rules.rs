//! The table of rules on neighbouring instructions.

use michelson::{Instr, Op};

/// Rewrites the end of `code` together with the instruction that comes next, and gives what is to come instead.
pub(crate) fn rewrite(code: &mut Vec<Instr>, next: &mut Instr) -> Option<Vec<Op>> {
    use Op::*;
    let last = &code.last()?.op;
    let before = code.len().checked_sub(2).map(|place| &code[place].op);
    let (taken, replacement) = match (before, last, &mut next.op) {
        (_, Pair(built), Unpair(opened)) | (_, Unpair(built), Pair(opened)) if built == opened => (1, vec![]),
        (_, Unpair(2), Drop(1)) => (1, vec![Cdr]),
        (_, Unpair(count), Drop(dropped)) if *dropped + 1 == *count => (1, vec![GetN(2 * *dropped)]),
        (Option::Some(Unpair(2)), Swap, Drop(1)) => (2, vec![Car]),
        (_, Cdr | GetN(2), Car | GetN(1)) => (1, vec![GetN(3)]),
        (_, Cdr | GetN(2), Cdr) => (1, vec![GetN(4)]),
        (_, Cdr, GetN(index)) => (1, vec![GetN(*index + 2)]),
        (_, GetN(first), GetN(second)) if first % 2 == 0 => (1, vec![GetN(first + *second)]),
        (_, Swap, op @ (Add | Or | Xor)) => (1, vec![op.clone()]),
        (Option::Some(Swap), Compare, op @ (Eq | Neq)) => (2, vec![Compare, op.clone()]),
        (Option::Some(Swap), Compare, Lt) => (2, vec![Compare, Gt]),
        (Option::Some(Swap), Compare, Gt) => (2, vec![Compare, Lt]),
        (Option::Some(Swap), Compare, Le) => (2, vec![Compare, Ge]),
        (Option::Some(Swap), Compare, Ge) => (2, vec![Compare, Le]),
        (_, Not, If(then, otherwise)) => (1, vec![If(std::mem::take(otherwise), std::mem::take(then))]),
        (_, Car | Cdr | GetN(_) | Some | Left(_) | Right(_) | Size | Int | Not, Drop(count)) if *count > 0 => {
            (1, vec![Drop(*count)])
        }
        _ => return Option::None,
    };
    code.truncate(code.len() - taken);
    Option::Some(replacement)
}
