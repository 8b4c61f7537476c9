//! Rewrites that look at a branch or a loop together with its neighbours. They go by counts of uses, and leave the
//! tidying to the next census and the next pass of the simplifier.

mod cases;
mod common;
mod conditions;
mod differences;
mod exits;
mod functions;
mod loops;
mod maps;
mod twice;

use crate::census::Census;
use crate::graph::{BlockId, Graph, Op, Stmt, Test, Vals};
use crate::simplify::Scratch;
use crate::types::TypeRef;
use crate::value::Val;
use crate::view::Branch;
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

/// A branch that runs `failure` if `condition` equals `fails_if`, and otherwise does nothing.
#[derive(Clone, Copy)]
struct Guard {
    condition: Val,
    fails_if: bool,
    failure: BlockId,
}

/// Gives whether anything changed.
pub(crate) fn fuse(graph: &mut Graph, root: BlockId, census: &Census, scratch: &mut Scratch) -> bool {
    let mut fuser = Fuser { graph, census, scratch, recounted: FxHashSet::default(), changed: false };
    fuser.block(root);
    fuser.changed
}

/// Turns each branch that only maps an option into a `MAP`. It comes late, since it hides the constructors.
pub(crate) fn map_options(graph: &mut Graph, block: BlockId) {
    let mut stmts = std::mem::take(&mut graph[block].stmts);
    for stmt in &mut stmts {
        stmt.op.blocks().iter().for_each(|&inner| recurse(|| map_options(graph, inner)));
        maps::map_option(graph, stmt);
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
                Op::Lambda(body) => self.function(stmt, body, &mut out),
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
        let Some(stmt) = self.case_of_case(stmt, is_last, out) else { return };
        let Some(stmt) = self.merge_with_earlier(stmt, out) else { return };
        let Some(branch) = stmt.as_branch() else { return out.push(stmt) };
        self.hoist_beginnings(branch, out);
        if self.has_same_arms(branch) {
            return self.keep_one_arm(branch, &stmt.results, out);
        }
        if let Some(stmt) = self.condition(stmt, out) {
            self.sink_endings(stmt, out);
        }
    }

    /// The branch that ends a block, if `val` is a result of it.
    fn last_branch(&self, block: BlockId, val: Val) -> Option<Stmt> {
        let last = self.graph[block].stmts.last()?;
        (matches!(last.op, Op::Branch(..)) && last.results.contains(&val)).then(|| last.clone())
    }

    /// Sees a statement as `if condition then fail`, whichever way round its arms are.
    fn guard(&self, stmt: &Stmt) -> Option<Guard> {
        let Branch { test: Test::Bool, tested, arms } = stmt.as_branch()? else { return None };
        let failing = (0..2).find(|&side| self.graph[arms[side]].yields.is_none())?;
        let other = &self.graph[arms[1 - failing]];
        let is_guard = other.stmts.is_empty() && other.yields.is_some() && stmt.results.is_empty();
        is_guard.then_some(Guard { condition: tested, fails_if: failing == 0, failure: arms[failing] })
    }

    /// How often a value is used; `u32::MAX` if this pass has made it or given it more uses.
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
        let result = self.graph.bound(TypeRef::BOOL);
        out.push(Stmt::new(Op::prim(prim), args, &[result], span));
        result
    }

    fn yields(&mut self, block: BlockId) -> Option<Vals> {
        let mut yields = self.graph[block].yields.clone()?;
        self.graph.resolve_all(&mut yields);
        Some(yields)
    }

    /// Moves a block's statements to the end of `out`.
    fn move_stmts(&mut self, block: BlockId, out: &mut Vec<Stmt>) {
        out.append(&mut self.graph[block].stmts);
        self.changed = true;
    }
}
