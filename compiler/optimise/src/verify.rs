//! Checks a graph, as debug builds do after every pass: each value is bound once and used only in its scope, and
//! blocks take and yield the types that their statements say.

use crate::graph::{BlockId, Graph, Loop, Op, Stmt};
use crate::value::{Val, ValMap};
use source::{Diagnostic, Span, recurse};

struct Verifier<'a> {
    graph: &'a Graph,
    /// The bound values in scope, the oldest first.
    scope: Vec<Val>,
    /// For a bound value, its place in `scope` and itself; for a floating one, those of the newest in it.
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
        let shapes = |vals: &[Val]| vals.iter().map(|&val| self.graph.shape(val)).collect::<Vec<_>>();
        let yields = |block: BlockId, skipped: usize, expected: &[Val]| {
            self.graph[block].yields.as_ref().is_none_or(|yields| shapes(&yields[skipped..]) == shapes(expected))
        };
        match stmt.op {
            Op::Branch(_, arms) => arms.iter().all(|&arm| yields(arm, 0, &stmt.results)),
            Op::Loop(kind, body) => {
                let state = &stmt.args[1..];
                shapes(&self.graph[body].params[kind.params_before_state()..]) == shapes(state)
                    && shapes(&stmt.results[kind.results_before_state()..]) == shapes(state)
                    && yields(body, kind.yields_before_state(), state)
                    && (kind != Loop::Map || self.graph[body].yields.is_some())
            }
            Op::Exec => {
                shapes(&[stmt.args[0], stmt.results[0]]) == self.graph.shapes.args(self.graph.shape(stmt.args[1]))
            }
            _ => true,
        }
    }
}
