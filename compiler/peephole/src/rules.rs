//! The table of rules on neighbouring instructions. Each leaves fewer bytes, or as many in fewer instructions, so
//! rewriting ends. Each has a case in `tests.rs`, which runs both sides in the interpreter.

use michelson::limits::MAX_STACK_INDEX;
use michelson::{Block, Instr, Op};
use std::mem::take;

macro_rules! rules {
    (@window $next:pat) => { (_, _, $next) };
    (@window $last:pat, $next:pat) => { (_, Option::Some($last), $next) };
    (@window $before:pat, $last:pat, $next:pat) => { (Option::Some($before), Option::Some($last), $next) };
    ($($name:ident: [$($pattern:pat),+] $(if $guard:expr)? => $replacement:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Rule { $($name,)* }

        #[cfg(test)]
        pub(crate) const ALL: &[Rule] = &[$(Rule::$name,)*];

        /// If a rule fits the end of `code` with `next`, takes that end off and gives what is to come instead.
        pub(crate) fn rewrite(code: &mut Vec<Instr>, next: &mut Op) -> Option<(Rule, Vec<Op>)> {
            use Op::*;
            let mut earlier = code.iter().rev().map(|instr| &instr.op);
            let (last, before) = (earlier.next(), earlier.next());
            let (rule, length, replacement) = match (before, last, next) {
                $(rules!(@window $($pattern),+) $(if $guard)? => {
                    (Rule::$name, [$(stringify!($pattern)),+].len(), Vec::from($replacement))
                })*
                _ => return Option::None,
            };
            code.truncate(code.len() + 1 - length);
            Option::Some((rule, replacement))
        }
    };
}

rules! {
    PairThenUnpair: [Pair(built), Unpair(opened)] if built == opened => [];
    UnpairThenPair: [Unpair(opened), Pair(built)] if built == opened => [];
    PairThenCdr: [Pair(2), Cdr] => [Drop(1)];
    UnpairForLast: [Unpair(count), Drop(dropped)] if *dropped + 1 == *count => [get(2 * *dropped)];
    UnpairForLastTwo: [Unpair(count), Drop(dropped @ 1..)] if *dropped + 2 == *count => [get(2 * *dropped), Unpair(2)];
    UnpairForFirst: [Unpair(2), Swap, Drop(1)] => [Car];
    UnpairForNothing: [Unpair(count), Drop(dropped)] if *dropped >= *count => [Drop(*dropped + 1 - count)];
    BothHalves: [Dup(1), Car, Dip(1, body)] if is_only(body, &Cdr) => [Unpair(2)];
    GetThenGet: [first @ (Cdr | GetN(_)), second @ (Car | Cdr | GetN(_))]
        if index(first).is_multiple_of(2) && index(first) + index(second) <= 2 * MAX_STACK_INDEX
        => [get(index(first) + index(second))];
    UnusedResult: [Car | Cdr | GetN(_) | Some | Left(_) | Right(_) | Size | Int | Not, Drop(count @ 1..)] => [Drop(*count)];

    UnusedPush: [Push(..) | Unit | None(_) | Nil(_), Drop(1)] => [];
    PushedTwice: [first @ (Push(ty, _) | None(ty) | Nil(ty)), second] if first == &*second && ty.is_dupable()
        => [first.clone(), Dup(1)];

    Commuted: [Swap, op @ (Add | Or | Xor)] => [op.clone()];
    MirroredTest: [Swap, Compare, test @ (Eq | Neq | Lt | Gt | Le | Ge)] => [Compare, mirrored(test)];
    OppositeTest: [test @ (Eq | Neq | Lt | Gt | Le | Ge), Not] => [opposite(test)];
    NegatedCondition: [Not, If(then, otherwise)] => [If(take(otherwise), take(then))];

    IdleBranch: [If(then, otherwise)] if then.is_empty() && otherwise.is_empty() => [Drop(1)];
    IdleMatch: [IfNone(none, some)] if none.is_empty() && is_only(some, &Drop(1)) => [Drop(1)];
    IdleDip: [Dip(_, body)] if body.is_empty() => [];
    DipToDrop: [Dip(1, body)] if is_only(body, &Drop(1)) => [Swap, Drop(1)];

    CopyToFail: [Dup(1), Failwith] => [Failwith];
    DropToFail: [Drop(_), value @ (Push(..) | Unit), Failwith] => [value.clone(), Failwith];
}

fn is_only(block: &Block, op: &Op) -> bool {
    matches!(&block[..], [only] if only.op == *op)
}

/// The `n` of the `GET n` that does the same.
fn index(projection: &Op) -> u32 {
    match projection {
        Op::Car => 1,
        Op::GetN(index) => *index,
        _ => 2,
    }
}

fn get(index: u32) -> Op {
    match index {
        1 => Op::Car,
        2 => Op::Cdr,
        _ => Op::GetN(index),
    }
}

/// The test on `b` and `a` that says what `test` says on `a` and `b`.
fn mirrored(test: &Op) -> Op {
    match test {
        Op::Lt => Op::Gt,
        Op::Gt => Op::Lt,
        Op::Le => Op::Ge,
        Op::Ge => Op::Le,
        symmetric => symmetric.clone(),
    }
}

fn opposite(test: &Op) -> Op {
    match test {
        Op::Eq => Op::Neq,
        Op::Neq => Op::Eq,
        Op::Lt => Op::Ge,
        Op::Ge => Op::Lt,
        Op::Gt => Op::Le,
        _ => Op::Gt,
    }
}
