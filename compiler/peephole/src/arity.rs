//! How many values an instruction takes and gives.

use michelson::{Instr, Op};

/// `None` if that depends on types, or the instruction may reach deeper into the stack.
pub(crate) fn arity(op: &Op) -> Option<(usize, usize)> {
    use Op::*;
    let is_guard = |failing: &[Instr], other: &[Instr]| {
        other.is_empty() && matches!(failing, [Instr { op: Push(..) | Unit, .. }, Instr { op: Failwith, .. }])
    };
    Option::Some(match op {
        Car | Cdr | GetN(_) | Some | Left(_) | Right(_) | Abs | Neg | Isnat | Int | Nat | Bytes | Not => (1, 1),
        Eq | Neq | Lt | Gt | Le | Ge | Size | Pack | Unpack(_) | Blake2b | Sha256 | Sha512 | Sha3 | Keccak => (1, 1),
        HashKey | Address | ImplicitAccount | Contract(..) | SetDelegate | Emit(..) | JoinTickets => (1, 1),
        Cons | Exec | Apply | UpdateN(_) | Add | Sub | SubMutez | Mul | Ediv | Lsl | Lsr | And | Or | Xor => (2, 1),
        Compare | Mem | Get | View(..) | Ticket | SplitTicket => (2, 1),
        Slice | Update | CheckSignature | TransferTokens => (3, 1),
        ReadTicket => (1, 2),
        GetAndUpdate | CreateContract(_) => (3, 2),
        Pair(count) => (*count as usize, 1),
        Unpair(count) => (1, *count as usize),
        If(first, second) if is_guard(first, second) || is_guard(second, first) => (1, 0),
        IfLeft(first, second) if is_guard(first, second) || is_guard(second, first) => (1, 1),
        IfNone(none, some) if is_guard(none, some) => (1, 1),
        IfNone(none, some) if is_guard(some, none) => (1, 0),
        _ => return Option::None,
    })
}
