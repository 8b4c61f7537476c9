//! One forward pass over a graph that inlines, folds constants, reuses results and drops the arms that cannot run.

mod answers;
mod branch;
mod calls;
mod fold;
mod loops;

pub use fold::mirrored;
pub(crate) use fold::opposite;

use crate::census::Census;
use crate::copy::Copier;
use crate::graph::{BlockId, Graph, Op, Stmt, Vals};
use crate::same::Matcher;
use crate::types::TypeRef;
use crate::value::{Val, ValMap};
use answers::{Answers, Question};
use ir::{Effect, Prim};
use source::{Span, recurse};

/// How much a run of `simplify` does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Only the inlining that code cannot be generated without.
    Required,
    Full,
    /// Also decides on each function that has several calls: it is inlined, or shared with a narrower type.
    Deciding,
}

#[derive(Default)]
pub(crate) struct Scratch {
    pub copier: Copier,
    pub matcher: Matcher,
    /// For the body of one function.
    pub local: Census,
    /// How many statements inlining may copy.
    pub copy_budget: usize,
    /// A call of an `[@inline]` function that the budget has stopped.
    pub disobeyed: Option<Span>,
    pub splices_constants: bool,
    /// See [`crate::Optimiser::expose_failures`].
    pub exposes_failures: bool,
    /// The last run has left a function that is not inlined.
    pub has_functions: bool,
    answers: Answers,
    origins: ValMap<Option<Origin>>,
    /// The functions with one call, whose bodies are moved there without a copy.
    deferred: ValMap<bool>,
}

/// The primitive that gave a value, with its first two operands.
#[derive(Clone, Copy)]
struct Origin(Prim, [Val; 2]);

struct Simplifier<'a> {
    graph: &'a mut Graph,
    census: &'a Census,
    scratch: &'a mut Scratch,
    mode: Mode,
    changed: bool,
    out: Vec<Stmt>,
    /// The call that is being inlined, for statements that have no place of their own.
    span: Span,
    /// What that call adds to the [`Stmt::site`] of each statement.
    site: u32,
    /// The site of the current statement, for those that replace it.
    own_site: u32,
    /// Answers hold only within one function, or they would add to what it captures.
    function: BlockId,
    /// Whether that function holds a `SELF`, which no lambda may.
    names_self: bool,
}

/// The current block always fails here, so the statements after this point are dropped.
struct Ended;

/// Gives whether another pass may find more to do.
pub(crate) fn simplify(graph: &mut Graph, root: BlockId, census: &Census, scratch: &mut Scratch, mode: Mode) -> bool {
    scratch.has_functions = false;
    scratch.origins.clear();
    scratch.deferred.clear();
    let mut simplifier = Simplifier {
        graph,
        census,
        scratch,
        mode,
        changed: false,
        out: Vec::new(),
        span: Span::NONE,
        site: 0,
        own_site: 0,
        function: root,
        names_self: false,
    };
    simplifier.block(root, None);
    simplifier.changed
}

impl Simplifier<'_> {
    /// Simplifies a block in place. `known` is the value that its branch tests, with the constructor that it is here.
    fn block(&mut self, block: BlockId, known: Option<(Val, Val)>) {
        let capacity = self.graph[block].stmts.len();
        let (outer, asked) =
            (std::mem::replace(&mut self.out, Vec::with_capacity(capacity)), self.scratch.answers.count());
        if let Some((val, pattern)) = known {
            self.remember(Question::Pattern(val), pattern);
        }
        let yields = self.splice(block).ok();
        self.scratch.answers.keep_first(asked);
        let stmts = std::mem::replace(&mut self.out, outer);
        let effect = self.graph.effect_of_all(&stmts);
        let block = &mut self.graph[block];
        (block.stmts, block.yields, block.effect) = (stmts, yields, effect);
    }

    /// Simplifies the statements of `block` onto the end of the current block, and gives its yields.
    fn splice(&mut self, block: BlockId) -> Result<Vals, Ended> {
        let (stmts, yields) = (std::mem::take(&mut self.graph[block].stmts), self.graph[block].yields.take());
        recurse(|| stmts.into_iter().try_for_each(|stmt| self.stmt(stmt)))?;
        let mut yields = yields.ok_or(Ended)?;
        self.graph.resolve_all(&mut yields);
        Ok(yields)
    }

    /// Inlines a block: its parameters become `args`, and `results` become its yields.
    fn enter(&mut self, block: BlockId, args: &[Val], results: &[Val]) -> Result<(), Ended> {
        for (param, &arg) in std::mem::take(&mut self.graph[block].params).into_iter().zip(args) {
            self.graph.replace(param, arg);
        }
        let yields = self.splice(block)?;
        results.iter().zip(yields).for_each(|(&result, val)| self.graph.replace(result, val));
        self.changed = true;
        Ok(())
    }

    fn stmt(&mut self, mut stmt: Stmt) -> Result<(), Ended> {
        self.graph.resolve_all(&mut stmt.args);
        (stmt.span, stmt.site) = (stmt.span.or(self.span), stmt.site.wrapping_add(self.site));
        self.own_site = stmt.site;
        self.names_self |= match stmt.op {
            Op::Snippet(index) => self.graph.snippet(index).names_self,
            op => matches!(op, Op::Prim(Prim::SelfContract, _)),
        };
        if let Some(branch) = stmt.as_branch() {
            return self.branch(stmt, branch);
        } else if let Some(looped) = self.graph.as_loop(&stmt) {
            return self.looped(stmt, looped);
        } else if let Some(call) = stmt.as_call() {
            return self.call(stmt, call);
        }
        match stmt.op {
            Op::Lambda(body) => {
                self.lambda(stmt, body);
                Ok(())
            }

            _ if self.graph.fails(&stmt) => {
                self.out.push(stmt);
                Err(Ended)
            }
            _ => {
                self.plain(stmt);
                Ok(())
            }
        }
    }

    /// Emits a statement that has no blocks, unless it folds or an earlier one has the same result: `a = ADD x, y; b =
    /// ADD x, y` becomes `a = ADD x, y`, with `a` for `b`.
    fn plain(&mut self, stmt: Stmt) {
        let (&[result], true) = (&stmt.results[..], self.mode != Mode::Required) else { return self.out.push(stmt) };
        let ty = self.graph.type_ref(result);
        if let Op::Prim(prim, _) = stmt.op
            && let Some(simpler) = self.fold(prim, &stmt.args, ty, stmt.span)
        {
            self.changed = true;
            return self.graph.replace(result, simpler);
        }
        let is_repeatable = !matches!(self.graph.effect(&stmt), Effect::Fresh | Effect::Ordered)
            && self.graph.types.is_mergeable(ty)
            && stmt.args.iter().all(|&arg| self.graph.is_dupable(arg));
        if is_repeatable && stmt.args.len() <= 3 {
            let question = Question::Result(stmt.op, [0, 1, 2].map(|place| stmt.args.get(place).copied()), ty);
            if let Some(earlier) = self.recall(question) {
                return self.graph.replace(result, earlier);
            }
            self.remember(question, result);
        }
        if let (Op::Prim(prim, _), Some(&first), Some(&second)) = (stmt.op, stmt.args.first(), stmt.args.last()) {
            *self.scratch.origins.at(result) = Some(Origin(prim, [first, second]));
        }
        self.out.push(stmt);
    }

    fn emit(&mut self, prim: Prim, args: &[Val], ty: TypeRef, span: Span) -> Val {
        let result = self.graph.bound(ty);
        self.plain(Stmt { site: self.own_site, ..Stmt::new(Op::prim(prim), args, &[result], span) });
        self.graph.resolve(result)
    }

    fn origin(&mut self, val: Val) -> Option<Origin> {
        let Origin(prim, args) = self.scratch.origins.get(val)?;
        Some(Origin(prim, args.map(|arg| self.graph.resolve(arg))))
    }

    fn recall(&mut self, question: Question) -> Option<Val> {
        let answer = self.scratch.answers.get(self.function, question)?;
        Some(self.graph.resolve(answer))
    }

    fn remember(&mut self, question: Question, answer: Val) {
        if self.mode != Mode::Required {
            self.scratch.answers.add(self.function, question, answer);
        }
    }
}
