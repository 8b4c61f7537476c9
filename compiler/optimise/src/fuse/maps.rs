//! A loop over a list that a `MAP` has just made does that work on each item itself, so the list is never built.

use super::Fuser;
use crate::graph::{Loop, Op, Stmt};
use micheline::Prim;

/// How many statements back the `MAP` is looked for.
const REACH: usize = 12;

impl Fuser<'_> {
    pub(super) fn absorb_map(&mut self, stmt: &mut Stmt, out: &mut Vec<Stmt>) -> Option<()> {
        let (Op::Loop(Loop::Iter | Loop::Map, body), list) = (stmt.op, stmt.args[0]) else { return None };
        let start = out.len().saturating_sub(REACH);
        let place = start + out[start..].iter().rposition(|earlier| earlier.results[..] == [list])?;
        let Op::Loop(Loop::Map, mapping) = out[place].op else { return None };
        // One that can fail must do so before the loop does anything.
        let is_free = self.uses(list) == 1 && self.graph.is_movable(&out[place]) && self.graph.is_dupable(list);
        if !is_free || !self.graph.shapes.is(self.graph.shape(list), Prim::TList) {
            return None;
        }
        let item = self.yields(mapping)?[0];
        stmt.args[0] = out.remove(place).args[0];
        let (param, effect) = (self.graph[mapping].params[0], self.graph[mapping].effect);
        let first = std::mem::take(&mut self.graph[mapping].stmts);
        let block = &mut self.graph[body];
        block.stmts.splice(0..0, first);
        block.effect = block.effect.max(effect);
        let old = std::mem::replace(&mut block.params[0], param);
        self.replace(old, item);
        self.changed = true;
        Some(())
    }
}
