//! Whether two pieces of code are the same but for the names of the values that they bind.

use crate::graph::{BlockId, Graph, Stmt};
use crate::value::{Val, ValMap};
use source::recurse;
use std::mem::discriminant;

#[derive(Default)]
pub(crate) struct Matcher {
    partners: ValMap<Option<Val>>,
}

impl Matcher {
    pub fn same_stmts(&mut self, graph: &mut Graph, a: &Stmt, b: &Stmt) -> bool {
        self.partners.clear();
        self.stmts(graph, a, b)
    }

    pub fn same_blocks(&mut self, graph: &mut Graph, a: BlockId, b: BlockId) -> bool {
        self.partners.clear();
        self.blocks(graph, a, b)
    }

    fn stmts(&mut self, graph: &mut Graph, a: &Stmt, b: &Stmt) -> bool {
        a.op.without_blocks() == b.op.without_blocks()
            && self.vals(graph, &a.args, &b.args)
            && a.op.blocks().iter().zip(b.op.blocks()).all(|(&a, &b)| recurse(|| self.blocks(graph, a, b)))
            && self.bind(graph, &a.results, &b.results)
    }

    fn blocks(&mut self, graph: &mut Graph, a: BlockId, b: BlockId) -> bool {
        let count = graph[a].stmts.len();
        if count != graph[b].stmts.len() || !self.bind(graph, &graph[a].params, &graph[b].params) {
            return false;
        }
        let are_same = (0..count).all(|place| {
            let [a, b] = [a, b].map(|block| graph[block].stmts[place].clone());
            self.stmts(graph, &a, &b)
        });
        are_same
            && match (graph[a].yields.clone(), graph[b].yields.clone()) {
                (Some(a), Some(b)) => self.vals(graph, &a, &b),
                (a, b) => a == b,
            }
    }

    fn bind(&mut self, graph: &Graph, a: &[Val], b: &[Val]) -> bool {
        a.iter().zip(b).for_each(|(&a, &b)| *self.partners.at(a) = Some(b));
        a.iter().map(|&val| graph.type_ref(val)).eq(b.iter().map(|&val| graph.type_ref(val)))
    }

    fn vals(&mut self, graph: &mut Graph, a: &[Val], b: &[Val]) -> bool {
        a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| self.val(graph, a, b))
    }

    fn val(&mut self, graph: &mut Graph, a: Val, b: Val) -> bool {
        let (a, b) = (graph.resolve(a), graph.resolve(b));
        if a == b || self.partners.get(a) == Some(b) {
            return true;
        }
        let (ours, theirs) = (graph.def(a), graph.def(b));
        let are_same = graph.type_ref(a) == graph.type_ref(b)
            && discriminant(&ours) == discriminant(&theirs)
            && ours.parts().next().is_some()
            && !graph.is_constant(a)
            && ours.parts().zip(theirs.parts()).all(|(a, b)| recurse(|| self.val(graph, a, b)));
        if are_same {
            *self.partners.at(a) = Some(b);
        }
        are_same
    }
}
