//! A subtraction that a guard has checked: `ISNAT` makes both the test and the difference.
//!
//! ```text
//! if a < b then fail e; abs (a - b)    becomes    match is_nat (a - b) with None -> fail e | Some d -> d
//! ```

use super::{Fuser, Guard};
use crate::graph::{Op, Stmt, Test, Vals};
use crate::types::TypeRef;
use crate::value::Val;
use ir::Prim;

/// How many statements back the guard is looked for.
const REACH: usize = 32;

impl Fuser<'_> {
    /// Gives the `ABS` back, unless a guard in `out` has taken over its work.
    pub(super) fn checked_difference(&mut self, abs: Stmt, out: &mut [Stmt]) -> Option<Stmt> {
        let start = out.len().saturating_sub(REACH);
        let recent = &mut out[start..];
        let difference = self.graph.resolve(abs.operand());
        let Some(subtraction) = maker(recent, difference).filter(|&place| recent[place].op == Op::prim(Prim::Sub))
        else {
            return Some(abs);
        };
        let operands = [0, 1].map(|side| self.graph.resolve(recent[subtraction].args[side]));
        let Some([compare, test, guard]) = (0..recent.len()).find_map(|guard| self.ordering(recent, guard, operands))
        else {
            return Some(abs);
        };
        let Some(Guard { failure, .. }) = self.guard(&recent[guard]) else { return Some(abs) };
        let option = self.graph.types.option(TypeRef::NAT);
        let [signed, checked, param, result] =
            [TypeRef::INT, option, TypeRef::NAT, TypeRef::NAT].map(|ty| self.graph.bound(ty));
        let other = self.graph.block(&[param], Vec::new(), Some(Vals::from_slice(&[param])));
        for (place, op, args, result) in [
            (compare, Op::prim(Prim::Sub), &operands[..], signed),
            (test, Op::prim(Prim::IsNat), &[signed], checked),
            (guard, Op::Branch(Test::Option, [failure, other]), &[checked], result),
        ] {
            recent[place] = Stmt { site: recent[place].site, ..Stmt::new(op, args, &[result], recent[place].span) };
        }
        self.replace(abs.result(), result);
        self.changed = true;
        None
    }

    /// If the statement at `guard` fails just when `a < b`, the places of its `COMPARE`, its test and itself.
    fn ordering(&mut self, stmts: &[Stmt], guard: usize, [a, b]: [Val; 2]) -> Option<[usize; 3]> {
        let Guard { fails_if, .. } = self.guard(&stmts[guard])?;
        let sole_maker = |place: usize| maker(stmts, *stmts[place].args.first().filter(|&&arg| self.uses(arg) == 1)?);
        let test = sole_maker(guard)?;
        let compare = sole_maker(test).filter(|&place| stmts[place].op == Op::prim(Prim::Compare))?;
        let expected = match (stmts[test].op, fails_if) {
            (Op::Prim(Prim::Lt, _), true) | (Op::Prim(Prim::Ge, _), false) => [a, b],
            (Op::Prim(Prim::Gt, _), true) | (Op::Prim(Prim::Le, _), false) => [b, a],
            _ => return None,
        };
        ([0, 1].map(|side| self.graph.resolve(stmts[compare].args[side])) == expected).then_some([compare, test, guard])
    }
}

fn maker(stmts: &[Stmt], val: Val) -> Option<usize> {
    stmts.iter().rposition(|stmt| stmt.results[..] == [val])
}
