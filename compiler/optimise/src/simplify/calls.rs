//! Functions and calls: what is inlined whatever it costs. [`crate::share`] weighs the rest.

use super::{Ended, Mode, Simplifier};
use crate::graph::{BlockId, Snippet, Stmt};
use crate::value::{Def, Val};
use crate::view::Call;
use ir::{Effect, Inlining};
use micheline::Node;
use source::{Span, recurse};
use std::sync::Arc;

impl Simplifier<'_> {
    pub(super) fn lambda(&mut self, stmt: Stmt, body: BlockId) {
        let function = stmt.result();
        let is_free = self.graph.plain_function(function).is_some() && self.graph[body].inlining != Inlining::Never;
        let calls = self.census.only_calls(function);
        if is_free && calls == Some(1) {
            // It is simplified once, at its call.
            *self.scratch.deferred.at(function) = true;
            return;
        }
        self.scratch.has_functions = true;
        let outer = (std::mem::replace(&mut self.function, body), std::mem::take(&mut self.names_self));
        self.block(body, None);
        if self.names_self {
            self.graph[body].inlining = Inlining::Always;
        }
        (self.function, self.names_self) = outer;
        if self.graph.plain_function(function).is_none() {
            self.graph[body].effect = Effect::Ordered;
        } else if self.mode == Mode::Deciding && self.graph[body].inlining != Inlining::Always {
            let arguments = self.census.arguments(function);
            self.changed = true;
            let worker = crate::share::decide(self.graph, self.scratch, &stmt, &arguments, calls.is_some());
            self.out.extend(worker);
        }
        self.out.push(stmt);
    }

    /// `f = fun x -> NEG x; r = f a` becomes `r = NEG a`, if that is the only call or `f` must be inlined.
    pub(super) fn call(&mut self, stmt: Stmt, call: Call) -> Result<(), Ended> {
        let Call { function, argument } = call;
        let body = match self.graph.plain_function(function) {
            Some(body) if self.scratch.deferred.get(function) => body,
            Some(body) if self.must_inline(body, argument) && self.scratch.copier.work < self.scratch.copy_budget => {
                self.scratch.copier.start([]);
                self.scratch.copier.block(self.graph, body)
            }
            body => {
                if body.is_some_and(|body| self.graph[body].is_marked) {
                    self.scratch.disobeyed.get_or_insert(stmt.span);
                }
                let stmt = self.spliced_constant(stmt, call);
                self.plain(stmt);
                return Ok(());
            }
        };
        let own = if self.graph[body].is_marked { site_of(stmt.span) } else { 0 };
        let outer = (self.span, self.site);
        (self.span, self.site) = (stmt.span, stmt.site.wrapping_add(own));
        let flow = self.enter(body, &[argument], &stmt.results);
        (self.span, self.site) = outer;
        flow
    }

    /// A function that is a global constant is a sequence of instructions, which can stand in place of the call: `PUSH
    /// (lambda a b) (constant "…"); SWAP; EXEC` becomes `constant "…"`.
    fn spliced_constant(&mut self, stmt: Stmt, call: Call) -> Stmt {
        let is_global = |data: &&Arc<Node>| matches!(data.as_prim(), Some((micheline::Prim::HConstant, _)));
        if self.mode == Mode::Required || !self.scratch.splices_constants {
            return stmt;
        }
        let Some(constant) = self.graph.as_atom(call.function).filter(is_global) else { return stmt };
        let op = michelson::Op::Verbatim(Arc::new([Node::clone(constant)]));
        let snippet = Snippet { size: op.size(), op, effect: Effect::Ordered, fails: false, names_self: false };
        Stmt::new(self.graph.add_snippet(snippet), &[call.argument], &stmt.results, stmt.span)
    }

    /// A function that takes or gives a known function is inlined, so that the latter needs no closure.
    fn must_inline(&self, body: BlockId, argument: Val) -> bool {
        let gives_function = || self.graph[body].yields.iter().flatten().any(|&val| self.holds_function(val));
        match self.graph[body].inlining {
            Inlining::Always => true,
            Inlining::Never => false,
            Inlining::ByCost => self.holds_function(argument) || gives_function(),
        }
    }

    fn holds_function(&self, val: Val) -> bool {
        self.graph.types.has_lambda(self.graph.type_ref(val))
            && match self.graph.def(val) {
                Def::Function(_) => true,
                Def::Car(_) | Def::Cdr(_) => false,
                def => def.parts().any(|part| recurse(|| self.holds_function(part))),
            }
    }
}

fn site_of(call: Span) -> u32 {
    (call.start.wrapping_mul(0x9e37_79b9) ^ call.end).wrapping_mul(0x85eb_ca6b) | 1
}
