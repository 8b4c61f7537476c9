//! Conditionals, matches and labelled blocks.

use super::outcome::{Context, Sum, Target};
use super::{Converter, Flow, Stop};
use crate::graph::{Op, Stmt, Test};
use crate::types::TypeRef;
use crate::value::Val;
use ir::{Arm, ExprId, ExprKind, Label, Layout, Prim};
use source::{Diagnostic, Span};
use std::ops::Range;
use std::rc::Rc;

/// The arms of a match on a variant.
struct Arms<'a> {
    layout: Layout,
    /// Sorted by constructor.
    arms: Vec<&'a Arm>,
    span: Span,
}

impl Arms<'_> {
    /// The places in `arms` of those for `constructors`.
    fn within(&self, constructors: &Range<usize>) -> Range<usize> {
        let place = |bound: usize| self.arms.partition_point(|arm| (arm.index as usize) < bound);
        place(constructors.start)..place(constructors.end)
    }

    /// How many subtrees have no arm.
    fn gaps(&self, count: usize) -> usize {
        let (mut pending, mut gaps) = (Vec::from([0..count; 1]), 0);
        while let Some(constructors) = pending.pop() {
            if self.within(&constructors).is_empty() {
                gaps += 1;
            } else if constructors.len() > 1 {
                pending.extend(<[_; 2]>::from(self.layout.split(constructors)));
            }
        }
        gaps
    }
}

impl Converter<'_> {
    pub(super) fn conditional(&mut self, id: ExprId, tested: ExprId, tail: bool) -> Flow {
        let value = self.value(tested)?;
        if tail {
            return self.arms(id, tested, value);
        }
        let (ty, span) = (self.type_of(id)?, self.program[id].span);
        let mut arms = Vec::new();
        self.program[id].kind.for_each_child(|child| arms.push(child));
        let summary = self.summary(&arms[1..]);
        let context = self.context_for(vec![ty], vec![(Target::Normal, 0)], summary, span)?;
        self.nested(context, span, |this| this.arms(id, tested, value))
    }

    fn arms(&mut self, id: ExprId, tested: ExprId, value: Val) -> Flow {
        let span = self.program[id].span;
        let (test, bodies, vars) = match self.program[id].kind {
            ExprKind::If { then, otherwise, .. } => (Test::Bool, [then, otherwise], [None, None]),
            ExprKind::MatchOption { none, payload, some, .. } => (Test::Option, [none, some], [Some(payload), None]),
            ExprKind::MatchList { nil, head, tail, cons, .. } => (Test::List, [cons, nil], [Some(head), Some(tail)]),
            ExprKind::Match { ref arms, default, .. } => return self.variant(tested, value, arms, default, span),
            _ => return Err(Diagnostic::internal(span, "this is no conditional").into()),
        };
        self.branch(test, value, span, |this, side, params| {
            this.scoped(|this| {
                vars.iter().flatten().zip(params).for_each(|(&var, &param)| this.bind(var, param));
                this.expr(bodies[side], true)
            })
        })
    }

    fn variant(&mut self, tested: ExprId, value: Val, arms: &[Arm], default: Option<ExprId>, span: Span) -> Flow {
        let row = self.row(tested)?;
        let count = row.fields.len();
        if count == 0 {
            self.stmts.push(Stmt::new(Op::prim(Prim::Never), &[value], &[], span));
            return Err(Stop::Ended);
        }
        let mut arms = Arms { layout: row.layout, arms: arms.iter().collect(), span };
        arms.arms.sort_by_key(|arm| arm.index);
        let mut run = |this: &mut Self, place: Option<usize>, payload: Val| match place {
            Some(place) => this.scoped(|this| {
                this.bind(arms.arms[place].payload, payload);
                this.expr(arms.arms[place].body, true)
            }),
            None => this.expr(default.ok_or_else(|| Diagnostic::internal(span, "a match misses a case"))?, true),
        };
        let gaps = if default.is_some() { arms.gaps(count) } else { 0 };
        let allowance = 4 + 6 * arms.arms.len().saturating_sub(1) / gaps.max(1);
        if gaps <= 1
            || default.is_some_and(|default| self.is_small(default, allowance))
            || !self.graph.is_dupable(value)
        {
            return self.tree(&arms, 0..count, value, &mut run);
        }

        // The default is needed in several places: first find which arm applies, then run it.
        let mut cases = vec![TypeRef::UNIT];
        for arm in &arms.arms {
            cases.push(self.lower_type(row.fields[arm.index as usize].ty, span)?);
        }
        let sum = Sum::new(self.graph, cases, false);
        let chosen = self.nested(Rc::unwrap_or_clone(Context::plain(sum.ty())), span, |this| {
            this.tree(&arms, 0..count, value, &mut |this, place, payload| {
                Ok(sum.inject(this.graph, place.map_or(0, |place| place + 1), payload))
            })
        })?;
        self.cases(&sum, 0, chosen, span, &mut |this, case, payload| run(this, case.checked_sub(1), payload))
    }

    /// Branches down a variant's layout; `leaf` gets the place of the arm that applies, if any.
    fn tree(
        &mut self,
        arms: &Arms,
        constructors: Range<usize>,
        value: Val,
        leaf: &mut dyn FnMut(&mut Self, Option<usize>, Val) -> Flow,
    ) -> Flow {
        let places = arms.within(&constructors);
        if places.is_empty() || constructors.len() == 1 {
            return leaf(self, places.min(), value);
        }
        let halves = <[_; 2]>::from(arms.layout.split(constructors));
        self.branch(Test::Or, value, arms.span, |this, side, params| {
            source::recurse(|| this.tree(arms, halves[side].clone(), params[0], leaf))
        })
    }

    pub(super) fn labelled(&mut self, label: Label, body: ExprId, id: ExprId, tail: bool) -> Flow {
        let (own, span) = (Target::Label(label), self.program[id].span);
        let summary = self.summary(&[body]);
        if !summary.exits.contains(&own) {
            return self.expr(body, tail);
        }
        if tail && let Some(normal) = self.context.case(Target::Normal) {
            Rc::make_mut(&mut self.context).targets.insert(0, (own, normal));
            return self.expr(body, true);
        }
        let ty = self.type_of(id)?;
        let context = self.context_for(vec![ty], vec![(Target::Normal, 0), (own, 0)], summary, span)?;
        self.nested(context, span, |this| this.expr(body, true))
    }
}
