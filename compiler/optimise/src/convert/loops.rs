//! Loops. The variables that a body assigns are the loop's state.

use super::outcome::{Context, Sum, Target};
use super::{Converter, Flow};
use crate::graph::{BlockId, LoopKind, Op, Stmt, Test, Vals};
use crate::types::TypeRef;
use crate::value::Val;
use ir::{ExprId, Var};
use micheline::Prim;
use source::Span;
use std::rc::Rc;

/// A condition of this many nodes costs less to write twice than to branch on inside the loop.
const REPEATED_CONDITION: usize = 10;

impl Converter<'_> {
    pub(super) fn while_loop(&mut self, condition: ExprId, body: ExprId, id: ExprId, tail: bool) -> Flow {
        let span = self.program[id].span;
        let summary = self.summary(&[condition, body]);
        if summary.exits.is_empty() && self.is_small(condition, REPEATED_CONDITION) {
            let context = Rc::new(self.context_for(vec![TypeRef::BOOL], vec![(Target::Normal, 0)], summary, span)?);
            let first = self.value(condition)?;
            self.repeat(LoopKind::While, first, None, &context, span, |this, _| {
                this.value(body)?;
                this.value(condition)
            })?;
            return Ok(self.graph.unit());
        }

        // An exit that skips nothing but the rest of the loop is the same as its end.
        let breaks = summary.exits.iter().filter(|&&exit| tail && self.context.is_normal(exit));
        let targets = [(Target::Normal, 0), (Target::Done, 1)].into_iter().chain(breaks.map(|&exit| (exit, 1)));
        let mut context = self.context_for(vec![TypeRef::UNIT; 2], targets.collect(), summary, span)?;
        let kind = if context.sum.cases.len() == 2 { LoopKind::While } else { LoopKind::Left };
        context.sum = Sum::new(self.graph, context.sum.cases, kind == LoopKind::Left);
        let (context, unit) = (Rc::new(context), self.graph.unit());
        let start = context.sum.inject(self.graph, 0, unit);
        let item = (kind == LoopKind::Left).then_some(TypeRef::UNIT);
        let ending = self.repeat(kind, start, item, &context, span, |this, _| {
            let go_on = this.value(condition)?;
            this.branch(Test::Bool, go_on, span, |this, side, _| match side {
                0 => this.statement(body),
                _ => this.leave(Target::Done, unit),
            })
        })?;
        self.resume(&context, 1, ending, span)
    }

    pub(super) fn for_each(&mut self, item: Var, collection: ExprId, body: ExprId, span: Span) -> Flow {
        let collection = self.value(collection)?;
        let summary = self.summary(&[body]);
        let context = Rc::new(self.context_for(vec![TypeRef::UNIT], vec![(Target::Normal, 0)], summary, span)?);
        let (sum, unit) = (&context.sum, self.graph.unit());

        // `ITER` cannot stop early, so the outcome so far is part of the state, and only the normal one runs the body.
        let mut first = self.state(&context.assigned)?;
        first.insert(0, sum.inject(self.graph, 0, unit));
        let ty = self.item_type(collection);
        let state = self.fresh_like(&first);
        let element = self.graph.bound(ty);
        let params: Vals = [element].into_iter().chain(state.iter().copied()).collect();
        let (&so_far, variables) = state.split_first().expect("the outcome is in the state");
        let block = self.region(&context, &params, |this| {
            this.set_state(&context.assigned, variables);
            this.bind(item, element);
            this.cases(sum, 0, so_far, span, &mut |this, case, payload| match case {
                0 => this.statement(body),
                _ => {
                    let same = sum.inject(this.graph, case, payload);
                    this.end_with(same)
                }
            })
        })?;
        let results = self.push_loop(LoopKind::Iter, collection, first, block, None, span);
        self.set_state(&context.assigned, &results[1..]);
        self.resume(&context, 0, results[0], span)?;
        Ok(unit)
    }

    pub(super) fn map(&mut self, item: Var, collection: ExprId, body: ExprId, id: ExprId) -> Flow {
        let (collection, span) = (self.value(collection)?, self.program[id].span);
        let (summary, new_item) = (self.summary(&[body]), self.type_of(body)?);
        let context = Rc::new(self.context_for(vec![new_item], vec![(Target::Normal, 0)], summary, span)?);
        let (ty, result) = (self.item_type(collection), self.type_of(id)?);
        let first = self.state(&context.assigned)?;
        let block = self.loop_body(Some(ty), &first, &context, |this, param| {
            this.bind(item, param);
            this.expr(body, true)
        })?;
        let results = self.push_loop(LoopKind::Map, collection, first, block, Some(result), span);
        self.set_state(&context.assigned, &results[1..]);
        Ok(results[0])
    }

    /// A `LOOP` or a `LOOP_LEFT`, which gives what was under `Right`.
    pub(super) fn repeat(
        &mut self,
        kind: LoopKind,
        start: Val,
        item: Option<TypeRef>,
        context: &Rc<Context>,
        span: Span,
        body: impl FnOnce(&mut Self, Val) -> Flow,
    ) -> Flow {
        let first = self.state(&context.assigned)?;
        let block = self.loop_body(item, &first, context, body)?;
        let ending = (kind == LoopKind::Left).then(|| self.graph.types.args(self.graph.type_ref(start))[1]);
        let results = self.push_loop(kind, start, first, block, ending, span);
        self.set_state(&context.assigned, &results[usize::from(kind.has_own_result())..]);
        Ok(if kind == LoopKind::Left { results[0] } else { self.graph.unit() })
    }

    fn loop_body(
        &mut self,
        item: Option<TypeRef>,
        first: &[Val],
        context: &Rc<Context>,
        body: impl FnOnce(&mut Self, Val) -> Flow,
    ) -> Flow<BlockId> {
        let state = self.fresh_like(first);
        let item = item.map(|ty| self.graph.bound(ty));
        let params: Vals = item.into_iter().chain(state.iter().copied()).collect();
        self.region(context, &params, |this| {
            this.set_state(&context.assigned, &state);
            let item = item.unwrap_or_else(|| this.graph.unit());
            body(this, item)
        })
    }

    fn push_loop(
        &mut self,
        kind: LoopKind,
        driver: Val,
        mut args: Vals,
        body: BlockId,
        own: Option<TypeRef>,
        span: Span,
    ) -> Vals {
        let mut results = self.fresh_like(&args);
        results.insert_many(0, own.map(|ty| self.graph.bound(ty)));
        args.insert(0, driver);
        self.stmts.push(Stmt::new(Op::Loop(kind, body), &args, &results, span));
        results
    }

    /// The last thing in a loop's body, whose value is dropped.
    fn statement(&mut self, body: ExprId) -> Flow {
        let is_unit = self.type_of(body)? == TypeRef::UNIT;
        self.expr(body, is_unit)?;
        Ok(self.graph.unit())
    }

    fn fresh_like(&mut self, models: &[Val]) -> Vals {
        models.iter().map(|&model| self.graph.bound_like(model)).collect()
    }

    fn item_type(&mut self, collection: Val) -> TypeRef {
        let ty = self.graph.type_ref(collection);
        let [first, second] = self.graph.types.args(ty);
        if self.graph.types.is(ty, Prim::TMap) { self.graph.types.pair(first, second) } else { first }
    }
}
