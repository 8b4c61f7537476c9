//! Checks a graph, as debug builds do after every pass: each value is bound once and used only in its scope, and
//! blocks take and yield the types that their statements say.

use crate::graph::{BlockId, Graph, LoopKind, Op, Stmt};
use crate::value::{Val, ValMap};
use source::{Diagnostic, Span, recurse};

struct Verifier<'a> {
    graph: &'a Graph,
    /// The bound values in scope, the oldest first.
    scope: Vec<Val>,
    /// For a bound value, its index in `scope` and itself. For a floating one, the same for the last bound of the
    /// values that it is made of, since it is in scope as long as that one is.
    newest: ValMap<Option<(usize, Val)>>,
}

type Verdict<T = ()> = Result<T, (Span, String)>;

pub(crate) fn verify(graph: &Graph, root: BlockId, pass: &str) -> Result<(), Diagnostic> {
    let verdict = Verifier { graph, scope: Vec::new(), newest: ValMap::default() }.block(root, Span::NONE);
    verdict.map_err(|(span, fault)| Diagnostic::internal(span, format!("after the pass `{pass}`, {fault}")))
}

impl Verifier<'_> {
    fn block(&mut self, id: BlockId, span: Span) -> Verdict {
        let (block, height) = (&self.graph[id], self.scope.len());
        self.bind(&block.params, span)?;
        for stmt in &block.stmts {
            stmt.args.iter().try_for_each(|&arg| self.used(arg, stmt.span).map(drop))?;
            stmt.op.blocks().iter().try_for_each(|&inner| recurse(|| self.block(inner, stmt.span)))?;
            if !self.fits(stmt) {
                return Err((stmt.span, format!("the types of {:?} do not fit", stmt.op)));
            }
            self.bind(&stmt.results, stmt.span)?;
        }
        block.yields.iter().flatten().try_for_each(|&val| self.used(val, span).map(drop))?;
        self.scope.truncate(height);
        Ok(())
    }

    fn bind(&mut self, vals: &[Val], span: Span) -> Verdict {
        for &val in vals {
            if !self.graph.def(val).is_bound() || self.newest.at(val).replace((self.scope.len(), val)).is_some() {
                return Err((span, format!("{val:?} is bound twice")));
            }
            self.scope.push(val);
        }
        Ok(())
    }

    fn used(&mut self, val: Val, span: Span) -> Verdict<Option<(usize, Val)>> {
        let def = self.graph.def(val);
        match self.newest.get(val) {
            _ if self.graph.is_constant(val) => return Ok(None),
            Some((place, newest)) if self.scope.get(place) == Some(&newest) => return Ok(Some((place, newest))),
            None if !def.is_bound() => {}
            _ => return Err((span, format!("{val:?} is used outside its scope"))),
        }
        let mut newest = None;
        for part in def.parts() {
            newest = newest.max(recurse(|| self.used(part, span))?);
        }
        *self.newest.at(val) = newest;
        Ok(newest)
    }

    fn fits(&self, stmt: &Stmt) -> bool {
        let types = |vals: &[Val]| vals.iter().map(|&val| self.graph.type_ref(val)).collect::<Vec<_>>();
        let yields = |block: BlockId, skipped: usize, expected: &[Val]| {
            self.graph[block].yields.as_ref().is_none_or(|yields| types(&yields[skipped..]) == types(expected))
        };
        match stmt.op {
            Op::Branch(_, arms) => arms.iter().all(|&arm| yields(arm, 0, &stmt.results)),
            Op::Loop(kind, body) => {
                let state = &stmt.args[1..];
                types(&self.graph[body].params[usize::from(kind.takes_item())..]) == types(state)
                    && types(&stmt.results[usize::from(kind.has_own_result())..]) == types(state)
                    && yields(body, usize::from(kind.has_own_yield()), state)
                    && (kind != LoopKind::Map || self.graph[body].yields.is_some())
            }
            Op::Exec => stmt.as_call().is_some_and(|call| {
                types(&[call.argument, stmt.result()]) == self.graph.types.args(self.graph.type_ref(call.function))
            }),
            _ => true,
        }
    }
}
