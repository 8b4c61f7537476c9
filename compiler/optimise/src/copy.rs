//! Copies blocks, with fresh values for all that they bind.

use crate::graph::{BlockId, Graph, Op, Stmt, Vals};
use crate::value::{Def, Val, ValMap};
use source::recurse;

#[derive(Default)]
pub(crate) struct Copier {
    renamed: ValMap<Option<Val>>,
    /// Statements copied so far.
    pub work: usize,
}

impl Copier {
    /// Starts a new copy with a substitution: each `(old, new)` makes `old` become `new`, even if `old` floats.
    pub fn start(&mut self, changes: impl IntoIterator<Item = (Val, Val)>) {
        self.renamed.clear();
        for (old, new) in changes {
            *self.renamed.at(old) = Some(new);
        }
    }

    pub fn block(&mut self, graph: &mut Graph, block: BlockId) -> BlockId {
        let params = self.fresh(graph, &graph[block].params.clone());
        self.body(graph, block, &params)
    }

    /// A copy with other parameters; [`Copier::start`] has said what becomes of the old ones.
    pub fn body(&mut self, graph: &mut Graph, block: BlockId, params: &[Val]) -> BlockId {
        let mut stmts = graph[block].stmts.clone();
        stmts.iter_mut().for_each(|stmt| self.rename(graph, stmt));
        let yields = graph[block].yields.clone().map(|yields| yields.iter().map(|&val| self.val(graph, val)).collect());
        let copy = graph.block(params, stmts, yields);
        (graph[copy].effect, graph[copy].inlining) = (graph[block].effect, graph[block].inlining);
        graph[copy].is_marked = graph[block].is_marked;
        copy
    }

    /// Given a clone of a statement, substitutes its operands, copies its blocks and gives it fresh results.
    pub fn rename(&mut self, graph: &mut Graph, stmt: &mut Stmt) {
        self.work += 1;
        for arg in &mut stmt.args {
            *arg = self.val(graph, *arg);
        }
        for inner in stmt.op.blocks_mut() {
            *inner = recurse(|| self.block(graph, *inner));
        }
        if let Op::Lambda(body) = stmt.op {
            let function = graph.bound_as(graph.type_ref(stmt.result()), Def::Function(body));
            *self.renamed.at(stmt.result()) = Some(function);
            stmt.results = Vals::from_slice(&[function]);
        } else if stmt.reads_context() && self.renamed.get(stmt.result()).is_some() {
            // The substitution has a value for it, which stands. The copy of the statement is left unused.
            stmt.results = Vals::from_slice(&[graph.bound_like(stmt.result())]);
        } else {
            stmt.results = self.fresh(graph, &stmt.results);
        }
    }

    fn fresh(&mut self, graph: &mut Graph, vals: &[Val]) -> Vals {
        vals.iter().map(|&old| *self.renamed.at(old).insert(graph.bound_like(old))).collect()
    }

    pub fn val(&mut self, graph: &mut Graph, val: Val) -> Val {
        let val = graph.resolve(val);
        if let Some(new) = self.renamed.get(val) {
            return new;
        }
        let def = graph.def(val);
        if def.is_bound() || graph.is_constant(val) {
            return val;
        }
        let def = def.map(|part| recurse(|| self.val(graph, part)));
        *self.renamed.at(val).insert(graph.float(graph.type_ref(val), def))
    }
}
