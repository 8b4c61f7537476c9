//! `--short-errors`: `FAILWITH "NOT_AN_ADMIN"` becomes `FAILWITH 3`. Unlike every other pass, this one changes what a
//! contract does.

use crate::graph::{BlockId, Graph, Op, Stmt};
use crate::types::TypeRef;
use crate::value::Val;
use ir::Prim;
use micheline::Node;
use source::recurse;

pub(crate) fn number(graph: &mut Graph, block: BlockId, number_of: &dyn Fn(&str) -> Option<u64>) {
    let mut stmts = std::mem::take(&mut graph[block].stmts);
    for stmt in &mut stmts {
        stmt.op.blocks().iter().for_each(|&inner| recurse(|| number(graph, inner, number_of)));
        if let Some(string) = failure_string(graph, stmt)
            && let Some(text) = graph.as_atom(string).and_then(|data| data.as_str())
            && let Some(number) = number_of(text)
        {
            let code = graph.atom(TypeRef::NAT, Node::int(number));
            *stmt = Stmt::new(stmt.op, &[code], &[], stmt.span);
        }
    }
    graph[block].stmts = stmts;
}

/// Whether a function may fail with a string that it is given.
pub(crate) fn fails_with_argument(graph: &Graph, body: BlockId) -> bool {
    let (argument, mut found) = (graph[body].argument(), false);
    graph.walk(body, &mut |stmt| found |= failure_string(graph, stmt).is_some_and(|text| graph.root(text) == argument));
    found
}

fn failure_string(graph: &Graph, stmt: &Stmt) -> Option<Val> {
    let is_string = |val: Val| graph.types.is(graph.type_ref(val), micheline::Prim::TString);
    (stmt.op == Op::prim(Prim::Failwith) && is_string(stmt.operand())).then(|| stmt.operand())
}
