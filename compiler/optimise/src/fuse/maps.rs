//! Rewrites that remove a `MAP`, or make one.

use super::Fuser;
use crate::graph::{BlockId, Graph, LoopKind, Op, Stmt, Test, Vals};
use crate::value::Def;
use crate::view::{Branch, Loop};
use micheline::Prim;

/// How many statements back the `MAP` is looked for.
const REACH: usize = 12;

impl Fuser<'_> {
    /// Loop fusion: `List.iter g (List.map f items)` becomes `List.iter (fun x -> g (f x)) items`, and so for a `MAP`.
    pub(super) fn absorb_map(&mut self, stmt: &mut Stmt, out: &mut Vec<Stmt>) {
        let Some(second @ Loop { kind: LoopKind::Iter | LoopKind::Map, driver: list, item: Some(old_item), .. }) =
            self.graph.as_loop(stmt)
        else {
            return;
        };
        let start = out.len().saturating_sub(REACH);
        let Some(offset) = out[start..].iter().rposition(|earlier| earlier.results[..] == [list]) else { return };
        let index = start + offset;
        let Some(first @ Loop { kind: LoopKind::Map, own_yield: Some(mapped), .. }) = self.graph.as_loop(&out[index])
        else {
            return;
        };
        // A `MAP` that can fail must do so before the loop does anything.
        let is_free = self.uses(list) == 1 && self.graph.is_movable(&out[index]) && self.graph.is_dupable(list);
        if !is_free || !self.graph.types.is(self.graph.type_ref(list), Prim::TList) {
            return;
        }
        let mapped = self.graph.resolve(mapped);
        out.remove(index);
        let (stmts, effect) = (std::mem::take(&mut self.graph[first.body].stmts), self.graph[first.body].effect);
        let body = &mut self.graph[second.body];
        body.stmts.splice(0..0, stmts);
        body.effect = body.effect.max(effect);
        self.graph.set_loop(stmt, &Loop { driver: first.driver, item: first.item, ..second });
        self.replace(old_item, mapped);
        self.changed = true;
    }
}

/// `match o with None -> None | Some x -> Some (f x)` becomes `MAP o { f x }`, which spells no type.
pub(super) fn map_option(graph: &mut Graph, stmt: &mut Stmt) {
    let Some(Branch { test: Test::Option, arms: [none, some], .. }) = stmt.as_branch() else { return };
    if let (Some(&[nothing]), Some(&[something])) = (graph[none].yields.as_deref(), graph[some].yields.as_deref())
        && let (Def::None, Def::Some(payload)) = (graph.def(nothing), graph.def(something))
        && graph[none].stmts.is_empty()
        && graph.is_dupable(payload)
        && !uses_tickets(graph, some)
    {
        graph[some].yields = Some(Vals::from_slice(&[payload]));
        stmt.op = Op::Loop(LoopKind::Map, some);
    }
}

/// A ticket from outside cannot be used up in the body of a loop.
fn uses_tickets(graph: &Graph, block: BlockId) -> bool {
    let mut found = false;
    graph.walk(block, &mut |stmt| found |= stmt.args.iter().chain(&stmt.results).any(|&val| !graph.is_dupable(val)));
    found
}
