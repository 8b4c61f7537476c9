//! Function values, and what they capture.

use super::{Evaluator, Host};
use crate::{ExprId, ExprKind, Pattern, Program, Script, Var};
use michelson::Value;
use rustc_hash::{FxHashMap, FxHashSet};
use source::recurse;
use std::sync::Arc;

pub struct Closure {
    /// An [`ExprKind::Lambda`].
    pub lambda: ExprId,
    pub captured: Vec<(Var, Value)>,
    pub patch: Option<Arc<Patch>>,
}

/// One expression that stands for another, as in a mutant.
#[derive(Debug)]
pub struct Patch {
    pub target: ExprId,
    pub kind: ExprKind,
}

impl Closure {
    pub fn of(value: &Value) -> Option<&Closure> {
        match value {
            Value::Foreign(foreign) => foreign.downcast_ref(),
            _ => None,
        }
    }

    pub fn into_value(self) -> Value {
        Value::Foreign(Arc::new(self))
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        recurse(|| self.captured.clear());
    }
}

impl<H: Host> Evaluator<'_, H> {
    /// The variables that an expression reads from outside, in no order.
    pub fn free_variables(&mut self, id: ExprId) -> Vec<Var> {
        let known = &mut self.captures;
        let mut scan = Scan { program: self.program, known, bound: FxHashMap::default(), free: FxHashSet::default() };
        scan.visit(id);
        scan.free.into_iter().collect()
    }

    pub(super) fn close(&mut self, lambda: ExprId) -> Value {
        let vars = free_variables(self.program, lambda, &mut self.captures);
        let captured = vars.iter().map(|&var| (var, self.slots[var.index()].clone())).collect();
        Closure { lambda, captured, patch: self.patch.clone() }.into_value()
    }
}

fn free_variables(program: &Program, lambda: ExprId, known: &mut FxHashMap<ExprId, Arc<[Var]>>) -> Arc<[Var]> {
    if let Some(vars) = known.get(&lambda) {
        return vars.clone();
    }
    let mut scan = Scan { program, known, bound: FxHashMap::default(), free: FxHashSet::default() };
    if let ExprKind::Lambda { itself, param, body } = program[lambda].kind {
        scan.under(itself.into_iter().chain([param]), body);
    }
    let mut vars: Vec<Var> = scan.free.into_iter().collect();
    vars.sort_unstable();
    known.entry(lambda).or_insert(vars.into()).clone()
}

struct Scan<'a> {
    program: &'a Program,
    known: &'a mut FxHashMap<ExprId, Arc<[Var]>>,
    /// How many of the enclosing scopes bind each variable.
    bound: FxHashMap<Var, u32>,
    free: FxHashSet<Var>,
}

impl Scan<'_> {
    fn visit(&mut self, id: ExprId) {
        let program = self.program;
        recurse(|| match program[id].kind {
            ExprKind::Var(var) => self.mention(var),
            ExprKind::Lambda { .. } => {
                free_variables(program, id, self.known).iter().for_each(|&var| self.mention(var))
            }
            ExprKind::Let(ref bindings, body) => {
                for binding in bindings {
                    self.visit(binding.value);
                    variables(&binding.pattern).iter().for_each(|&var| *self.bound.entry(var).or_default() += 1);
                }
                self.visit(body);
                bindings
                    .iter()
                    .flat_map(|binding| variables(&binding.pattern))
                    .for_each(|&var| *self.bound.entry(var).or_default() -= 1);
            }
            ExprKind::Match { variant, ref arms, default } => {
                [variant].into_iter().chain(default).for_each(|part| self.visit(part));
                arms.iter().for_each(|arm| self.under([arm.payload], arm.body));
            }
            ExprKind::MatchOption { option, none, payload, some } => {
                [option, none].into_iter().for_each(|part| self.visit(part));
                self.under([payload], some);
            }
            ExprKind::MatchList { list, nil, head, tail, cons } => {
                [list, nil].into_iter().for_each(|part| self.visit(part));
                self.under([head, tail], cons);
            }
            ExprKind::ForEach { item, collection, body } | ExprKind::Map { item, collection, body } => {
                self.visit(collection);
                self.under([item], body);
            }
            ExprKind::CreateContract { script: Script::Source(ref contract), args } => {
                let views = contract.views.iter().map(|view| view.code);
                args.into_iter().chain([contract.code]).chain(views).for_each(|part| self.visit(part));
            }
            ref kind => kind.for_each_child(|child| self.visit(child)),
        })
    }

    fn mention(&mut self, var: Var) {
        if self.bound.get(&var).is_none_or(|&scopes| scopes == 0) {
            self.free.insert(var);
        }
    }

    fn under(&mut self, vars: impl IntoIterator<Item = Var> + Clone, body: ExprId) {
        vars.clone().into_iter().for_each(|var| *self.bound.entry(var).or_default() += 1);
        self.visit(body);
        vars.into_iter().for_each(|var| *self.bound.entry(var).or_default() -= 1);
    }
}

fn variables(pattern: &Pattern) -> &[Var] {
    match pattern {
        Pattern::Ignore => &[],
        Pattern::Var(var) => std::slice::from_ref(var),
        Pattern::Fields(vars) => vars,
    }
}
