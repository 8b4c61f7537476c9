//! Rewrites that look at a branch or a loop together with its neighbours. They go by counts of uses, and leave the
//! tidying to the next census and the next pass of the simplifier.

mod cases;
mod common;
mod conditions;
mod differences;
mod loops;
mod maps;

use crate::census::Census;
use crate::graph::{BlockId, Graph, Op, Stmt, Vals};
use crate::shape::Shape;
use crate::simplify::Scratch;
use crate::value::Val;
use ir::Prim;
use rustc_hash::FxHashSet;
use source::{Span, recurse};

struct Fuser<'a> {
    graph: &'a mut Graph,
    census: &'a Census,
    scratch: &'a mut Scratch,
    /// Values that have taken over the uses of others since the census.
    recounted: FxHashSet<Val>,
    changed: bool,
}

/// Gives whether anything changed.
pub(crate) fn fuse(graph: &mut Graph, root: BlockId, census: &Census, scratch: &mut Scratch) -> bool {
    let mut fuser = Fuser { graph, census, scratch, recounted: FxHashSet::default(), changed: false };
    fuser.block(root);
    fuser.changed
}

/// Turns each branch that only maps an option into a `MAP`. It comes last, since it hides the constructors.
pub(crate) fn map_options(graph: &mut Graph, block: BlockId) {
    let mut stmts = std::mem::take(&mut graph[block].stmts);
    for stmt in &mut stmts {
        stmt.op.blocks().iter().for_each(|&inner| recurse(|| map_options(graph, inner)));
        loops::map_option(graph, stmt);
    }
    graph[block].stmts = stmts;
}

impl Fuser<'_> {
    fn block(&mut self, block: BlockId) {
        let stmts = std::mem::take(&mut self.graph[block].stmts);
        let (mut out, count) = (Vec::with_capacity(stmts.len()), stmts.len());
        for (place, mut stmt) in stmts.into_iter().enumerate() {
            stmt.op.blocks().iter().for_each(|&inner| recurse(|| self.block(inner)));
            match stmt.op {
                Op::Branch(..) => {
                    self.graph.resolve_all(&mut stmt.args);
                    let is_last = place + 1 == count && self.yields_only(block, &stmt.results);
                    self.branch(stmt, is_last, &mut out);
                }
                Op::Loop(..) => self.looped(stmt, &mut out),
                Op::Prim(Prim::Abs, _) => {
                    let kept = self.checked_difference(stmt, &mut out);
                    out.extend(kept);
                }
                _ => out.push(stmt),
            }
        }
        self.graph[block].stmts = out;
    }

    fn yields_only(&self, block: BlockId, results: &[Val]) -> bool {
        let mut yields = self.graph[block].yields.iter().flatten();
        yields.all(|val| results.contains(val) || self.graph.is_constant(*val))
    }

    /// `is_last` says that nothing after it uses any result but its own.
    fn branch(&mut self, mut stmt: Stmt, is_last: bool, out: &mut Vec<Stmt>) {
        self.membership(&mut stmt, out);
        let Some(mut stmt) = self.case_of_case(stmt, is_last, out) else { return };
        self.hoist_beginnings(&stmt, out);
        let Some(stmt) = self.same_arms(&mut stmt, out).then_some(stmt).and_then(|stmt| self.condition(stmt, out))
        else {
            return;
        };
        self.sink_endings(stmt, out);
    }

    /// `u32::MAX` if it is not known.
    fn uses(&self, val: Val) -> u32 {
        let count = self.census.uses(val);
        if count == 0 || self.recounted.contains(&val) { u32::MAX } else { count }
    }

    fn replace(&mut self, old: Val, new: Val) {
        let mut pending = vec![self.graph.resolve(new)];
        while let Some(val) = pending.pop() {
            if !self.graph.is_constant(val) && self.recounted.insert(val) {
                pending.extend(self.graph.def(val).parts());
            }
        }
        self.graph.replace(old, new);
    }

    fn emit(&mut self, prim: Prim, args: &[Val], span: Span, out: &mut Vec<Stmt>) -> Val {
        let result = self.graph.bound(Shape::BOOL);
        out.push(Stmt::new(Op::prim(prim), args, &[result], span));
        result
    }

    fn yields(&mut self, block: BlockId) -> Option<Vals> {
        let mut yields = self.graph[block].yields.clone()?;
        self.graph.resolve_all(&mut yields);
        Some(yields)
    }

    /// Moves a block's statements to the end of `out`.
    fn unwrap(&mut self, block: BlockId, out: &mut Vec<Stmt>) {
        out.append(&mut self.graph[block].stmts);
        self.changed = true;
    }
}
