//! Strength reduction, for bytes: arithmetic with a small constant needs no `PUSH`. It comes late, since it hides the
//! constants that `simplify` looks for.
//!
//! | Before | After |
//! | --- | --- |
//! | `x + 1` | `NEG (NOT x)`, or `ABS (NOT x)` for a nat |
//! | `x - 1` | `NOT (NEG x)` |
//! | `x * 2` | `x + x` |
//! | `x - 5` | `x + -5`, whose operands may come in either order |

use crate::graph::{BlockId, Graph, Op, Stmt, Vals};
use crate::types::TypeRef;
use ir::Prim;
use micheline::Node;
use num_traits::ToPrimitive;
use source::recurse;

pub(crate) fn reduce(graph: &mut Graph, block: BlockId) {
    let (mut stmts, mut firsts) = (std::mem::take(&mut graph[block].stmts), Vec::new());
    for (place, stmt) in stmts.iter_mut().enumerate() {
        stmt.op.blocks().iter().for_each(|&inner| recurse(|| reduce(graph, inner)));
        if let Op::Lambda(body) = stmt.op {
            pass_unit_through(graph, body);
        }
        firsts.extend(rewrite(graph, stmt).map(|first| (place, first)));
    }
    if !firsts.is_empty() {
        let (old, mut firsts) = (std::mem::take(&mut stmts), firsts.into_iter().peekable());
        for (place, stmt) in old.into_iter().enumerate() {
            stmts.extend(firsts.next_if(|(before, _)| *before == place).map(|(_, first)| first));
            stmts.push(stmt);
        }
    }
    graph[block].stmts = stmts;
}

/// `fun (u : unit) -> …; ()` becomes `fun u -> …; u`, which saves a `DROP` and a `UNIT`.
fn pass_unit_through(graph: &mut Graph, body: BlockId) {
    let param = graph[body].argument();
    if let Some(&[result]) = graph[body].yields.as_deref()
        && [result, param].map(|val| graph.type_ref(val)) == [TypeRef::UNIT; 2]
    {
        graph[body].yields = Some(Vals::from_slice(&[param]));
    }
}

/// Gives a statement to put before this one, if it needs one.
fn rewrite(graph: &mut Graph, stmt: &mut Stmt) -> Option<Stmt> {
    let (Op::Prim(prim @ (Prim::Add | Prim::Sub | Prim::Mul), _), &[a, b]) = (stmt.op, &stmt.args[..]) else {
        return None;
    };
    let (operand, constant) = if prim != Prim::Sub && graph.is_constant(a) { (b, a) } else { (a, b) };
    let result = graph.type_ref(stmt.result());
    if ![graph.type_ref(a), graph.type_ref(b), result].iter().all(|ty| [TypeRef::INT, TypeRef::NAT].contains(ty)) {
        return None;
    }
    let number = graph.as_int(constant)?;
    // `NOT x` is `-x - 1`.
    let steps = match (prim, number.to_i8()) {
        (Prim::Add, Some(1)) => [Prim::Not, if result == TypeRef::NAT { Prim::Abs } else { Prim::Neg }],
        (Prim::Add, Some(-1)) | (Prim::Sub, Some(1)) => [Prim::Neg, Prim::Not],
        (Prim::Mul, Some(2)) if result == graph.type_ref(operand) => {
            *stmt = Stmt::new(Op::prim(Prim::Add), &[operand; 2], &stmt.results, stmt.span);
            return None;
        }
        // The operands of `ADD` may come in either order.
        (Prim::Sub, _) if graph.data_size(constant) < 4 => {
            let negated = Node::int(-number);
            (stmt.op, stmt.args[1]) = (Op::prim(Prim::Add), graph.atom(TypeRef::INT, negated));
            return None;
        }
        _ => return None,
    };
    let between = graph.bound(TypeRef::INT);
    *stmt = Stmt::new(Op::prim(steps[1]), &[between], &stmt.results, stmt.span);
    Some(Stmt::new(Op::prim(steps[0]), &[operand], &[between], stmt.span))
}
