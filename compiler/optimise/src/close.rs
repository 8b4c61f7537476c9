//! Closure conversion. A Michelson lambda sees only its argument, so what a function captures becomes part of that.
//! With `f = fun x -> x + k`, a call `f a` becomes one of:
//!
//! ```text
//! f = APPLY k, (fun (k, x) -> x + k);   f a           fixed once
//! f = fun (k, x) -> x + k;              f (k, a)      passed at each call (lambda lifting)
//! ```
//!
//! The second way also serves for big maps, tickets and operations, which `APPLY` refuses, but only for a function
//! that is never used as a value.

use crate::census::Census;
use crate::copy::Copier;
use crate::graph::{BlockId, Graph, Op, Stmt};
use crate::value::{Def, Val};
use crate::view::Call;
use micheline::Prim;
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Diagnostic, Span, recurse};

struct Closer<'a> {
    graph: &'a mut Graph,
    census: &'a Census,
    copier: &'a mut Copier,
    /// For a function whose calls pass what it captures: what to call, and what goes before the argument.
    passing: FxHashMap<Val, (Val, Vec<Val>)>,
}

pub(crate) fn close(graph: &mut Graph, root: BlockId, census: &Census, copier: &mut Copier) -> Result<(), Diagnostic> {
    Closer { graph, census, copier, passing: FxHashMap::default() }.block(root)
}

impl Closer<'_> {
    fn block(&mut self, block: BlockId) -> Result<(), Diagnostic> {
        let stmts = std::mem::take(&mut self.graph[block].stmts);
        let mut out = Vec::with_capacity(stmts.len());
        for mut stmt in stmts {
            for &inner in stmt.op.blocks() {
                recurse(|| self.block(inner))?;
            }
            match stmt.op {
                Op::Lambda(body) => self.lambda(stmt, body, &mut out)?,
                _ => {
                    self.pass_captures(&mut stmt);
                    out.push(stmt);
                }
            }
        }
        self.graph[block].stmts = out;
        Ok(())
    }

    fn pass_captures(&mut self, stmt: &mut Stmt) {
        let Some(call) = stmt.as_call() else { return };
        let Some((function, before)) = self.passing.get(&call.function) else { return };
        let argument = before.iter().rev().fold(call.argument, |rest, &first| self.graph.pair(first, rest));
        stmt.set_call(Call { function: *function, argument });
    }

    fn lambda(&mut self, stmt: Stmt, body: BlockId, out: &mut Vec<Stmt>) -> Result<(), Diagnostic> {
        let captured = captures(self.graph, body);
        if captured.is_empty() {
            out.push(stmt);
            return Ok(());
        }
        let (function, span) = (stmt.result(), stmt.span);
        let (old_argument, itself) = (self.graph[body].argument(), self.graph[body].itself());
        let calls = self.census.only_calls(function);
        let calls_itself_only = itself.is_none_or(|own| is_only_called(self.graph, body, own));
        let (passed, applied): (Vec<Val>, Vec<Val>) = captured
            .iter()
            .partition(|&&val| calls_itself_only && calls.is_some_and(|calls| self.is_passed(val, calls)));
        if let Some(&val) = applied.iter().find(|&&val| !self.graph.ty(val).is_pushable()) {
            return Err(crate::not_capturable(self.graph.ty(val), span));
        }

        // The new argument is the comb of the applied values (as one), the passed values and the old argument.
        let fixed = (!applied.is_empty()).then(|| self.graph.comb(&applied));
        let outer: Vec<Val> = fixed.into_iter().chain(passed.iter().copied()).chain([old_argument]).collect();
        let argument = self.graph.comb(&outer);
        let param = self.graph.bound_like(argument);
        let inner = self.graph.uncomb(param, outer.len());
        let mut changes: Vec<(Val, Val)> = outer.iter().copied().zip(inner.iter().copied()).collect();
        changes.extend(applied.iter().copied().zip(self.graph.uncomb(inner[0], applied.len())));

        let result = self.graph.types.args(self.graph.type_ref(function))[1];
        let (mut new_params, mut prelude) = (vec![param], Vec::new());
        if let Some(old_itself) = itself {
            let ty = self.graph.types.lambda(self.graph.type_ref(param), result);
            new_params.push(self.graph.bound(ty));
            if calls_itself_only {
                self.passing.insert(old_itself, (new_params[1], inner[..inner.len() - 1].to_vec()));
            } else {
                changes.push((old_itself, self.apply(inner[0], new_params[1], span, &mut prelude)));
            }
        }
        self.copier.start(changes);
        let closed = self.copier.body(self.graph, body, &new_params);
        self.graph[closed].stmts.splice(0..0, prelude);
        if itself.is_some() && calls_itself_only {
            self.rewrite_own_calls(closed);
        }
        let lambda = self.graph.lambda(closed, result, span);
        let mut callee = lambda.result();
        out.push(lambda);
        if let Some(fixed) = fixed {
            callee = self.apply(fixed, callee, span, out);
        }
        match calls {
            Some(_) => _ = self.passing.insert(function, (callee, passed)),
            None => self.graph.replace(function, callee),
        }
        Ok(())
    }

    /// `APPLY` costs gas by the size of the value, and only pays in bytes over several calls.
    fn is_passed(&self, val: Val, calls: u32) -> bool {
        let ty = self.graph.ty(val);
        let is_small = ty.args().is_empty() || ty.prim() == Prim::TLambda;
        !ty.is_pushable() || !is_small || (calls < 3 && ty.prim() != Prim::TLambda)
    }

    fn apply(&mut self, fixed: Val, function: Val, span: Span, out: &mut Vec<Stmt>) -> Val {
        let [from, to] = self.graph.types.args(self.graph.type_ref(function));
        let ty = self.graph.types.lambda(self.graph.types.args(from)[1], to);
        let closure = self.graph.bound(ty);
        out.push(Stmt::new(Op::Apply, &[fixed, function], &[closure], span));
        closure
    }

    fn rewrite_own_calls(&mut self, block: BlockId) {
        let mut stmts = std::mem::take(&mut self.graph[block].stmts);
        for stmt in &mut stmts {
            self.pass_captures(stmt);
            stmt.op.blocks().iter().for_each(|&inner| recurse(|| self.rewrite_own_calls(inner)));
        }
        self.graph[block].stmts = stmts;
    }
}

/// The values from outside a function that it uses, in the order of their first uses. None is a part of another.
fn captures(graph: &mut Graph, body: BlockId) -> Vec<Val> {
    let mut own: FxHashSet<Val> = graph[body].params.iter().copied().collect();
    let mut pending = Vec::new();
    graph.walk(body, &mut |stmt| {
        own.extend(&stmt.results);
        pending.extend(&stmt.args);
        for &inner in stmt.op.blocks() {
            own.extend(&graph[inner].params);
            pending.extend(graph[inner].yields.iter().flatten());
        }
    });
    pending.extend(graph[body].yields.iter().flatten());
    pending.reverse();
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    while let Some(val) = pending.pop() {
        let val = graph.resolve(val);
        if graph.is_constant(val) || !seen.insert(val) {
            continue;
        }
        let root = graph.root(val);
        if !graph.def(root).is_bound() {
            pending.extend(graph.def(val).parts());
        } else if !own.contains(&root) {
            found.push(val);
        }
    }
    let is_within_another = |mut val: Val| {
        while let Def::Car(whole) | Def::Cdr(whole) = graph.def(val) {
            if seen.contains(&whole) {
                return true;
            }
            val = whole;
        }
        false
    };
    found.retain(|&val| !is_within_another(val));
    found
}

/// Whether a body, whose own lambdas are closed, does nothing with `function` but call it.
fn is_only_called(graph: &mut Graph, body: BlockId, function: Val) -> bool {
    let mut census = Census::default();
    census.take(graph, body);
    census.uses(function) == 0 || census.only_calls(function).is_some()
}
