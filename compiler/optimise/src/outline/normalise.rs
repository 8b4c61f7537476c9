//! One spelling for each test, so that code which does the same also looks the same.

use crate::census::Census;
use crate::graph::{BlockId, Graph, Op, Stmt, Test};
use crate::simplify::{mirrored, opposite};
use crate::value::{Val, ValMap};
use crate::view::Branch;
use ir::Prim;
use source::recurse;

/// How many statements back the maker of an operand is looked for.
const REACH: usize = 4;

struct Normaliser<'a> {
    graph: &'a mut Graph,
    census: &'a Census,
    is_context: ValMap<bool>,
}

pub(crate) fn normalise(graph: &mut Graph, root: BlockId, census: &Census) {
    Normaliser { graph, census, is_context: ValMap::default() }.block(root);
}

impl Normaliser<'_> {
    fn block(&mut self, block: BlockId) {
        let mut stmts = std::mem::take(&mut self.graph[block].stmts);
        for place in 0..stmts.len() {
            let (earlier, [stmt, ..]) = stmts.split_at_mut(place) else { break };
            if stmt.reads_context() {
                *self.is_context.at(stmt.result()) = true;
            }
            stmt.op.blocks().iter().for_each(|&inner| recurse(|| self.block(inner)));
            self.order_arms(stmt, earlier);
            self.order_operands(stmt, earlier);
        }
        self.graph[block].stmts = stmts;
    }

    /// The place of the statement that makes `val` for this one use.
    fn sole_maker(&self, val: Val, earlier: &[Stmt]) -> Option<usize> {
        if self.census.uses(val) != 1 {
            return None;
        }
        let mut recent = (0..earlier.len()).rev().take(REACH);
        recent.find(|&index| earlier[index].results[..] == [val])
    }

    /// Puts the arm that fails first: `if a = b then () else fail` becomes `if a <> b then fail`. If neither fails, the
    /// test becomes `EQ`, `LT` or `GT`.
    fn order_arms(&self, stmt: &mut Stmt, earlier: &mut [Stmt]) -> Option<()> {
        let branch @ Branch { test: Test::Bool, .. } = stmt.as_branch()? else { return None };
        let maker = &mut earlier[self.sole_maker(branch.tested, earlier)?];
        let Op::Prim(test, _) = maker.op else { return None };
        let is_reversed = match branch.arms.map(|arm| self.graph[arm].yields.is_some()) {
            [true, false] => true,
            [false, true] => false,
            _ => matches!(test, Prim::Neq | Prim::Ge | Prim::Le),
        };
        if is_reversed {
            maker.op = Op::prim(opposite(test)?);
            stmt.set_branch(branch.flipped(branch.tested));
        }
        Some(())
    }

    /// Puts a constant or the context first in a comparison: `x < 5` becomes `5 > x`.
    fn order_operands(&self, test: &mut Stmt, earlier: &mut [Stmt]) -> Option<()> {
        let Op::Prim(prim, _) = test.op else { return None };
        let mirror = mirrored(prim)?;
        let compare = &mut earlier[self.sole_maker(test.operand(), earlier)?];
        let (Op::Prim(Prim::Compare, _), &[a, b]) = (compare.op, &compare.args[..]) else { return None };
        let rank = |val: Val| (self.is_context.get(val), self.graph.is_constant(val));
        if rank(a) < rank(b) {
            compare.args.swap(0, 1);
            test.op = Op::prim(mirror);
        }
        Some(())
    }
}
