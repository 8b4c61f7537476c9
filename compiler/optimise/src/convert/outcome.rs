//! Early exits (`return`, `break`, `continue` and tail calls) in a language without jumps. A construct that may be
//! left in several ways yields a sum that says which, and the code after it goes, once, into one arm of a branch on
//! that sum:
//!
//! ```text
//! if (c) return a;                  exit = if c then Some a else None
//! rest                   becomes    match exit with Some r -> r | None -> rest
//! ```
//!
//! The mutable variables that the construct assigns are yielded beside the sum. [`crate::fuse`] later removes the sum
//! wherever an arm can move to the place that chooses it.

use super::summary::Summary;
use super::{Converter, Flow, Stop};
use crate::graph::{BlockId, Graph, Stmt, Test, Vals};
use crate::types::TypeRef;
use crate::value::{Def, Val};
use crate::view::Branch;
use ir::{Label, Var};
use source::{Diagnostic, Span, recurse};
use std::mem::{replace, take};
use std::rc::Rc;

/// A way to leave a construct.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Normal,
    Label(Label),
    /// A tail call of the enclosing function.
    Again,
    /// The condition of the current loop is false.
    Done,
}

/// One of several values, in the cheapest type that can tell them apart.
#[derive(Clone, Default)]
pub(super) struct Sum {
    pub cases: Vec<TypeRef>,
    /// By index, the type that holds that case or any later one. The sum is nested to the right.
    tails: Vec<TypeRef>,
}

impl Sum {
    /// With `outer_or`, the first case is always a `Left`.
    pub fn new(graph: &mut Graph, cases: Vec<TypeRef>, outer_or: bool) -> Sum {
        let mut tails = cases.clone();
        for index in (0..cases.len().saturating_sub(1)).rev() {
            tails[index] = match (cases[index], tails[index + 1]) {
                (first, rest) if outer_or && index == 0 => graph.types.or(first, rest),
                (TypeRef::UNIT, TypeRef::UNIT) => TypeRef::BOOL,
                (TypeRef::UNIT, other) | (other, TypeRef::UNIT) => graph.types.option(other),
                (first, rest) => graph.types.or(first, rest),
            };
        }
        Sum { cases, tails }
    }

    pub fn ty(&self) -> TypeRef {
        self.tails[0]
    }

    /// How to tell case `index` from the later ones, and the arm that it takes.
    fn test(&self, graph: &Graph, index: usize) -> (Test, usize) {
        match self.tails[index] {
            TypeRef::BOOL => (Test::Bool, 0),
            ty if graph.types.is(ty, micheline::Prim::TOr) => (Test::Or, 0),
            _ => (Test::Option, usize::from(self.cases[index] != TypeRef::UNIT)),
        }
    }

    pub fn inject(&self, graph: &mut Graph, case: usize, mut value: Val) -> Val {
        for index in (0..=case).rev().filter(|index| index + 1 < self.cases.len()) {
            let (test, side) = self.test(graph, index);
            value = graph.arm_pattern(test, if index == case { side } else { 1 - side }, self.tails[index], &[value]);
        }
        value
    }
}

/// What the blocks of a construct yield: a sum of its outcomes, then its mutable variables.
#[derive(Clone, Default)]
pub(super) struct Context {
    pub sum: Sum,
    /// The case of each target. Several may share one.
    pub targets: Vec<(Target, usize)>,
    pub assigned: Vec<Var>,
}

impl Context {
    pub fn plain(ty: TypeRef) -> Rc<Context> {
        let sum = Sum { cases: vec![ty], tails: vec![ty] };
        Rc::new(Context { sum, targets: vec![(Target::Normal, 0)], assigned: Vec::new() })
    }

    pub fn case(&self, target: Target) -> Option<usize> {
        self.targets.iter().find(|(known, _)| *known == target).map(|&(_, case)| case)
    }

    pub fn is_normal(&self, target: Target) -> bool {
        self.case(target) == self.case(Target::Normal)
    }
}

/// A branch on an outcome, one of whose arms is the rest of the current block. It is emitted when that block ends.
pub(super) struct OpenArm {
    before: Vec<Stmt>,
    tested: Val,
    test: Test,
    side: usize,
    params: Vals,
    other: BlockId,
    span: Span,
}

impl Converter<'_> {
    /// The context of a construct whose own outcomes, of `cases`, come before the exits that it passes on.
    pub(super) fn context_for(
        &mut self,
        mut cases: Vec<TypeRef>,
        mut targets: Vec<(Target, usize)>,
        summary: Summary,
        span: Span,
    ) -> Flow<Context> {
        for exit in summary.exits {
            if targets.iter().any(|&(known, _)| known == exit) {
                continue;
            }
            let outer = self.context.case(exit).ok_or_else(|| Diagnostic::internal(span, "an exit has no block"))?;
            targets.push((exit, cases.len()));
            cases.push(self.context.sum.cases[outer]);
        }
        Ok(Context { sum: Sum::new(self.graph, cases, false), targets, assigned: summary.assigned })
    }

    /// Builds a block in `context`; the value of `body` is its normal outcome.
    pub(super) fn region(
        &mut self,
        context: &Rc<Context>,
        params: &[Val],
        body: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow<BlockId> {
        let (outer_context, outer_stmts) = (replace(&mut self.context, context.clone()), take(&mut self.stmts));
        let (open_arms, consumed, overwritten) = (self.open_arms.len(), self.consumed.len(), self.overwritten.len());
        if let Err(Stop::Error(error)) =
            self.scoped(|this| recurse(|| body(this)).and_then(|value| this.leave(Target::Normal, value)))
        {
            return Err(Stop::Error(error));
        }
        while self.open_arms.len() > open_arms
            && let Some(open) = self.open_arms.pop()
        {
            let stmts = replace(&mut self.stmts, open.before);
            let arm = self.graph.block(&open.params, stmts, self.yields.take());
            let arms = if open.side == 0 { [arm, open.other] } else { [open.other, arm] };
            self.end_with_branch(open.test, open.tested, arms, open.span);
        }
        self.undo_assignments(overwritten);
        self.consumed.truncate(consumed);
        self.context = outer_context;
        let stmts = replace(&mut self.stmts, outer_stmts);
        Ok(self.graph.block(params, stmts, self.yields.take()))
    }

    /// Ends the current block with an outcome.
    pub(super) fn leave(&mut self, target: Target, value: Val) -> Flow {
        let context = self.context.clone();
        let case = context.case(target).ok_or_else(|| Diagnostic::internal(Span::NONE, "an exit has no block"))?;
        let outcome = context.sum.inject(self.graph, case, value);
        self.end_with(outcome)
    }

    pub(super) fn end_with(&mut self, outcome: Val) -> Flow {
        let context = self.context.clone();
        let mut yields = self.state(&context.assigned)?;
        yields.insert(0, outcome);
        self.yields = Some(yields);
        Err(Stop::Ended)
    }

    pub(super) fn state(&mut self, vars: &[Var]) -> Flow<Vals> {
        vars.iter().map(|&var| self.read(var, Span::NONE)).collect()
    }

    pub(super) fn set_state(&mut self, vars: &[Var], values: &[Val]) {
        vars.iter().zip(values).for_each(|(&var, &value)| self.assign(var, value));
    }

    /// Ends the current block with a branch whose arms are in the current context.
    fn end_with_branch(&mut self, test: Test, tested: Val, arms: [BlockId; 2], span: Span) {
        let yields = arms.iter().find_map(|&arm| self.graph[arm].yields.clone());
        self.yields = yields.map(|yields| yields.iter().map(|&model| self.graph.bound_like(model)).collect());
        let results = self.yields.as_deref().unwrap_or(&[]);
        self.stmts.push(Branch { test, tested, arms }.stmt(results, span));
    }

    /// Ends the current block with a branch; `arm` gets each arm's side and parameters.
    pub(super) fn branch(
        &mut self,
        test: Test,
        tested: Val,
        span: Span,
        mut arm: impl FnMut(&mut Self, usize, &[Val]) -> Flow,
    ) -> Flow {
        if let Some((side, parts)) = self.graph.known_arm(tested) {
            return arm(self, side, &parts);
        }
        let (context, ty) = (self.context.clone(), self.graph.type_ref(tested));
        let mut build = |side: usize| {
            let params = self.graph.arm_params(test, side, ty);
            self.region(&context, &params, |this| {
                if !this.graph.is_dupable(tested) {
                    this.consumed.push((tested, this.graph.arm_pattern(test, side, ty, &params)));
                }
                arm(this, side, &params)
            })
        };
        let arms = [build(0)?, build(1)?];
        self.end_with_branch(test, tested, arms, span);
        Err(Stop::Ended)
    }

    /// Runs `body` in a context of its own, and goes on from its normal outcome.
    pub(super) fn nested(&mut self, context: Context, span: Span, body: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let context = Rc::new(context);
        let block = self.region(&context, &[], body)?;
        self.stmts.append(&mut self.graph[block].stmts);
        let yields = self.graph[block].yields.take().ok_or(Stop::Ended)?;
        self.set_state(&context.assigned, &yields[1..]);
        self.resume(&context, 0, yields[0], span)
    }

    /// Branches on `outcome`: conversion goes on in the arm for case `first`, whose payload is given back, and the
    /// other arm leaves the enclosing construct by the exit that the later cases stand for.
    pub(super) fn resume(&mut self, context: &Context, first: usize, outcome: Val, span: Span) -> Flow {
        let sum = &context.sum;
        if first + 1 == sum.cases.len() {
            return Ok(outcome);
        }
        let (test, side) = sum.test(self.graph, first);
        let params = [0, 1].map(|side| self.graph.arm_params(test, side, sum.tails[first]));
        let payloads = [0, 1].map(|side| params[side].first().copied().unwrap_or_else(|| self.graph.unit()));
        let outer = self.context.clone();
        let other =
            self.region(&outer, &params[1 - side], |this| this.pass_on(context, first + 1, payloads[1 - side], span))?;
        let before = take(&mut self.stmts);
        self.open_arms.push(OpenArm { before, tested: outcome, test, side, params: params[side].clone(), other, span });
        Ok(payloads[side])
    }

    fn pass_on(&mut self, context: &Context, first: usize, outcome: Val, span: Span) -> Flow {
        self.cases(&context.sum, first, outcome, span, &mut |this, case, payload| {
            let target = context.targets.iter().find(|&&(_, known)| known == case);
            let &(target, _) = target.ok_or_else(|| Diagnostic::internal(span, "an outcome has no target"))?;
            this.leave(target, payload)
        })
    }

    /// Ends the current block with a branch over the cases of `sum` from `first` on.
    pub(super) fn cases(
        &mut self,
        sum: &Sum,
        first: usize,
        value: Val,
        span: Span,
        arm: &mut dyn FnMut(&mut Self, usize, Val) -> Flow,
    ) -> Flow {
        if first + 1 == sum.cases.len() {
            return arm(self, first, value);
        }
        let (test, own_side) = sum.test(self.graph, first);
        self.branch(test, value, span, |this, side, params| {
            let payload = params.first().copied().unwrap_or_else(|| this.graph.float(TypeRef::UNIT, Def::Unit));
            if side == own_side { arm(this, first, payload) } else { this.cases(sum, first + 1, payload, span, arm) }
        })
    }
}
