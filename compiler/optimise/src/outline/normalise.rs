//! One spelling for each test, so that code which does the same also looks the same.

use crate::census::Census;
use crate::graph::{BlockId, Graph, Op, Stmt, Test};
use crate::simplify::{mirrored, opposite};
use crate::value::{Val, ValMap};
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
                *self.is_context.at(stmt.results[0]) = true;
            }
            stmt.op.blocks().iter().for_each(|&inner| recurse(|| self.block(inner)));
            self.order_arms(stmt, earlier);
            self.order_operands(stmt, earlier);
        }
        self.graph[block].stmts = stmts;
    }

    /// The place of the statement that makes `val` for this one use.
    fn sole_maker(&self, val: Val, earlier: &[Stmt]) -> Option<usize> {
        let mut recent = earlier.iter().enumerate().rev().take(REACH);
        recent
            .find(|(_, stmt)| stmt.results[..] == [val])
            .filter(|_| self.census.uses(val) == 1)
            .map(|(place, _)| place)
    }

    /// The arm that fails comes first. If neither does, the test is `EQ`, `LT` or `GT`.
    fn order_arms(&self, branch: &mut Stmt, earlier: &mut [Stmt]) -> Option<()> {
        let Op::Branch(Test::Bool, [then, otherwise]) = branch.op else { return None };
        let place = self.sole_maker(branch.args[0], earlier)?;
        let Op::Prim(test, _) = earlier[place].op else { return None };
        let is_reversed = match [then, otherwise].map(|arm| self.graph[arm].yields.is_some()) {
            [true, false] => true,
            [false, true] => false,
            _ => matches!(test, Prim::Neq | Prim::Ge | Prim::Le),
        };
        earlier[place].op = Op::prim(opposite(test).filter(|_| is_reversed)?);
        branch.op = Op::Branch(Test::Bool, [otherwise, then]);
        Some(())
    }

    /// A comparison has a constant or the context first.
    fn order_operands(&self, test: &mut Stmt, earlier: &mut [Stmt]) -> Option<()> {
        let Op::Prim(prim, _) = test.op else { return None };
        let mirror = mirrored(prim)?;
        let compare = &mut earlier[self.sole_maker(test.args[0], earlier)?];
        let (Op::Prim(Prim::Compare, _), &[a, b]) = (compare.op, &compare.args[..]) else { return None };
        let rank = |val: Val| (self.is_context.get(val), self.graph.is_constant(val));
        if rank(a) < rank(b) {
            compare.args.swap(0, 1);
            test.op = Op::prim(mirror);
        }
        Some(())
    }
}
