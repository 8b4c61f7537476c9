//! Two functions with the same code, such as those of two modules that were copied from each other, become one:
//! `f = fun x -> NEG x; g = fun y -> NEG y` becomes `f = fun x -> NEG x`, with `f` for `g`.

use super::Fuser;
use crate::graph::{BlockId, Op, Stmt};

/// How many statements back the twin is looked for.
const REACH: usize = 64;

impl Fuser<'_> {
    pub(super) fn function(&mut self, stmt: Stmt, body: BlockId, out: &mut Vec<Stmt>) {
        let function = stmt.result();
        for earlier in out.iter().rev().take(REACH) {
            let Op::Lambda(twin) = earlier.op else { continue };
            let [ours, theirs] = [body, twin].map(|block| (self.graph[block].inlining, self.graph[block].is_marked));
            if self.graph.type_ref(earlier.result()) == self.graph.type_ref(function)
                && ours == theirs
                && self.scratch.matcher.same_blocks(self.graph, twin, body)
            {
                self.replace(function, earlier.result());
                self.changed = true;
                return;
            }
        }
        out.push(stmt);
    }
}
