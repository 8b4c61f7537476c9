//! `if a < b then failwith … else abs (a - b)`: `ISNAT` makes both the test and the difference.

use super::Fuser;
use crate::graph::{Op, Stmt, Test, Vals};
use crate::shape::Shape;
use crate::value::Val;
use ir::Prim;

/// How many statements back the guard is looked for.
const REACH: usize = 32;

impl Fuser<'_> {
    /// Gives the `ABS` back, unless a guard in `out` has taken over its work.
    pub(super) fn checked_difference(&mut self, abs: Stmt, out: &mut [Stmt]) -> Option<Stmt> {
        let start = out.len().saturating_sub(REACH);
        let recent = &mut out[start..];
        let difference = self.graph.resolve(abs.args[0]);
        let Some(subtraction) = maker(recent, difference).filter(|&place| recent[place].op == Op::prim(Prim::Sub))
        else {
            return Some(abs);
        };
        let operands = [0, 1].map(|side| self.graph.resolve(recent[subtraction].args[side]));
        let Some([compare, test, guard]) = (0..recent.len()).find_map(|guard| self.ordering(recent, guard, operands))
        else {
            return Some(abs);
        };
        let Some((_, arm)) = self.guard(&recent[guard]) else { return Some(abs) };
        let option = self.graph.shapes.option(Shape::NAT);
        let [signed, checked, param, result] =
            [Shape::INT, option, Shape::NAT, Shape::NAT].map(|shape| self.graph.bound(shape));
        let other = self.graph.block(&[param], Vec::new(), Some(Vals::from_slice(&[param])));
        for (place, op, args, result) in [
            (compare, Op::prim(Prim::Sub), &operands[..], signed),
            (test, Op::prim(Prim::IsNat), &[signed], checked),
            (guard, Op::Branch(Test::Option, [arm, other]), &[checked], result),
        ] {
            recent[place] = Stmt { site: recent[place].site, ..Stmt::new(op, args, &[result], recent[place].span) };
        }
        self.replace(abs.results[0], result);
        self.changed = true;
        None
    }

    /// If the statement at `guard` fails just when `a < b`, the places of its `COMPARE`, its test and itself.
    fn ordering(&mut self, stmts: &[Stmt], guard: usize, [a, b]: [Val; 2]) -> Option<[usize; 3]> {
        let (failing, _) = self.guard(&stmts[guard])?;
        let sole_maker = |place: usize| maker(stmts, *stmts[place].args.first().filter(|&&arg| self.uses(arg) == 1)?);
        let test = sole_maker(guard)?;
        let compare = sole_maker(test).filter(|&place| stmts[place].op == Op::prim(Prim::Compare))?;
        let expected = match (stmts[test].op, failing) {
            (Op::Prim(Prim::Lt, _), 0) | (Op::Prim(Prim::Ge, _), 1) => [a, b],
            (Op::Prim(Prim::Gt, _), 0) | (Op::Prim(Prim::Le, _), 1) => [b, a],
            _ => return None,
        };
        ([0, 1].map(|side| self.graph.resolve(stmts[compare].args[side])) == expected).then_some([compare, test, guard])
    }
}

fn maker(stmts: &[Stmt], val: Val) -> Option<usize> {
    stmts.iter().rposition(|stmt| stmt.results[..] == [val])
}
