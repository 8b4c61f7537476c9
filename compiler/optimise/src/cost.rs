//! Estimates of bytes, for choices that are made before there is any code to measure.

use crate::census::Census;
use crate::graph::{BlockId, Graph, Op, Stmt};
use crate::value::{Def, Val};
use ir::Prim;
use source::recurse;

/// `DUP n` or `DIG n`.
pub(crate) const LOAD: usize = 4;
/// A branch, without its arms.
pub(crate) const BRANCH: usize = 14;
/// What a further use of a long literal costs, once it is shared.
const SHARED_LITERAL: usize = 5;

/// The bytes of `PUSH` with a constant; `None` if its type forbids that.
pub(crate) fn literal(graph: &Graph, val: Val) -> Option<usize> {
    let ty = graph.ty(val);
    (graph.is_constant(val) && ty.is_pushable()).then(|| 2 + ty.size() + graph.data_size(val))
}

/// The bytes of the instruction for a constructor, without its operands; `None` if there is none.
pub(crate) fn constructor(graph: &Graph, val: Val) -> Option<usize> {
    let [first, second] = graph.types.args(graph.type_ref(val)).map(|arg| graph.types[arg].size());
    Some(match graph.def(val) {
        Def::Unit | Def::Some(_) | Def::Cons(..) | Def::Pair(..) => 2,
        Def::None | Def::Nil | Def::Right(_) => 2 + first,
        Def::Left(_) => 2 + second,
        Def::Empty => graph.ty(val).size(),
        _ => return None,
    })
}

/// The bytes of building a constant from its parts, looking `depth` levels down for the cheapest way.
pub(crate) fn built(graph: &Graph, val: Val, depth: usize) -> Option<usize> {
    let part = |part: Val| {
        let built = depth.checked_sub(1).and_then(|depth| built(graph, part, depth));
        literal(graph, part)
            .into_iter()
            .chain(built)
            .min()
            .unwrap_or_else(|| graph.data_size(part) + graph.ty(part).size())
    };
    Some(constructor(graph, val)? + graph.def(val).parts().map(part).sum::<usize>())
}

/// The bytes of the cheapest code for a constant.
pub(crate) fn constant(graph: &Graph, val: Val) -> usize {
    literal(graph, val).into_iter().chain(built(graph, val, 6)).min().unwrap_or_else(|| graph.data_size(val))
}

/// Adds up what one more copy of some code would cost, until that passes a limit.
pub(crate) struct Meter<'a> {
    graph: &'a Graph,
    census: &'a Census,
    limit: usize,
    pub bytes: usize,
}

impl<'a> Meter<'a> {
    pub fn new(graph: &'a Graph, census: &'a Census, limit: usize) -> Meter<'a> {
        Meter { graph, census, limit, bytes: 0 }
    }

    pub fn block(&mut self, block: BlockId) -> usize {
        for stmt in &self.graph[block].stmts {
            if self.stmt(stmt) > self.limit {
                return self.bytes;
            }
        }
        self.graph[block].yields.iter().flatten().for_each(|&val| self.operand(val));
        self.bytes
    }

    pub fn stmt(&mut self, stmt: &Stmt) -> usize {
        self.without_blocks(stmt);
        for &inner in stmt.op.blocks() {
            if self.bytes <= self.limit {
                recurse(|| self.block(inner));
            }
        }
        self.bytes
    }

    pub fn without_blocks(&mut self, stmt: &Stmt) -> usize {
        let result_type = || self.graph.ty(stmt.result()).size();
        self.bytes += match stmt.op {
            Op::Prim(Prim::Contract | Prim::Unpack | Prim::View, name) => {
                result_type() + name.map_or(0, |name| 5 + name.len())
            }
            Op::Prim(_, name) => 2 + name.map_or(0, |name| 5 + name.len()),
            Op::Snippet(index) => self.graph.snippet(index).size,
            Op::Branch(_, arms) if arms.iter().any(|&arm| self.graph[arm].yields.is_none()) => 12,
            Op::Branch(..) => 15,
            Op::Loop(..) => 11,
            Op::Lambda(_) => 9 + result_type(),
            _ => 2,
        };
        stmt.args.iter().for_each(|&arg| self.operand(arg));
        self.bytes
    }

    pub fn operand(&mut self, val: Val) {
        if self.bytes > self.limit {
            return;
        }
        self.bytes += match self.graph.def(val) {
            Def::Atom(_) if self.graph.data_size(val) > 4 => SHARED_LITERAL,
            _ if self.graph.is_constant(val) => constant(self.graph, val).min(2 * SHARED_LITERAL),
            // One that is used once is mostly made just where it is needed.
            Def::Bound if self.census.uses(val) == 1 => 1,
            Def::Bound | Def::Function(_) => LOAD - 1,
            Def::Car(_) | Def::Cdr(_) => LOAD + 1,
            def => {
                def.parts().for_each(|part| recurse(|| self.operand(part)));
                constructor(self.graph, val).unwrap_or(0)
            }
        };
    }
}
