//! What an expression does to its surroundings: the variables that it assigns and the exits that it takes.

use super::Converter;
use super::outcome::Target;
use ir::{ExprId, ExprKind, Pattern, Var};
use source::recurse;
use std::rc::Rc;

#[derive(Clone, Default)]
pub(super) struct Summary {
    /// Sorted, each once.
    pub assigned: Vec<Var>,
    pub exits: Vec<Target>,
}

impl Summary {
    fn exit(&mut self, target: Target) {
        if !self.exits.contains(&target) {
            self.exits.push(target);
        }
    }
}

impl Converter<'_> {
    /// The summary of all of `parts`, with only the variables that are in scope here.
    pub(super) fn summary(&mut self, parts: &[ExprId]) -> Summary {
        let mut summary = Summary::default();
        for &part in parts {
            self.add_summary(part, &mut summary);
        }
        summary.assigned.retain(|var| self.scope[var.index()].is_some());
        summary.assigned.sort_unstable();
        summary.assigned.dedup();
        summary
    }

    fn add_summary(&mut self, id: ExprId, into: &mut Summary) {
        let kind = &self.program[id].kind;
        match kind {
            ExprKind::Var(_) | ExprKind::Literal(_) | ExprKind::Lambda { .. } => return,
            ExprKind::If { .. }
            | ExprKind::Match { .. }
            | ExprKind::MatchOption { .. }
            | ExprKind::MatchList { .. }
            | ExprKind::While { .. }
            | ExprKind::ForEach { .. }
            | ExprKind::Map { .. }
            | ExprKind::Block(..) => {
                let inner = self.remembered_summary(id);
                into.assigned.extend(&inner.assigned);
                return inner.exits.iter().for_each(|&exit| into.exit(exit));
            }
            ExprKind::Assign(var, _) => into.assigned.push(*var),
            ExprKind::Exit(label, _) => into.exit(Target::Label(*label)),
            ExprKind::Apply { function, .. } => {
                if let ExprKind::Var(var) = self.program[*function].kind
                    && self.looping.contains(&var)
                {
                    into.exit(Target::Again);
                }
            }
            _ => {}
        }
        let mark = into.assigned.len();
        kind.for_each_child(|child| recurse(|| self.add_summary(child, into)));
        if let ExprKind::Let(bindings, _) = kind
            && into.assigned.len() > mark
        {
            let vars = bindings.iter().filter_map(|binding| match binding.pattern {
                Pattern::Var(var) => Some(var),
                _ => None,
            });
            let mut own: Vec<Var> = vars.collect();
            own.sort_unstable();
            let added = into.assigned.split_off(mark);
            into.assigned.extend(added.into_iter().filter(|var| own.binary_search(var).is_err()));
        }
    }

    /// Nested constructs each ask for their summary, which would take quadratic time without this.
    fn remembered_summary(&mut self, id: ExprId) -> Rc<Summary> {
        if let Some(summary) = self.summaries.get(&id) {
            return summary.clone();
        }
        let (kind, mut summary) = (&self.program[id].kind, Summary::default());
        kind.for_each_child(|child| recurse(|| self.add_summary(child, &mut summary)));
        if let ExprKind::Block(label, _) = kind {
            summary.exits.retain(|&exit| exit != Target::Label(*label));
        }
        summary.assigned.sort_unstable();
        summary.assigned.dedup();
        self.summaries.entry(id).or_insert(Rc::new(summary)).clone()
    }

    /// Whether an expression has at most `limit` nodes.
    pub(super) fn is_small(&self, id: ExprId, limit: usize) -> bool {
        let (mut pending, mut count) = (vec![id], 0);
        while let Some(id) = pending.pop() {
            let kind = &self.program[id].kind;
            count += match kind {
                ExprKind::Michelson { .. } | ExprKind::MichelsonLambda(_) | ExprKind::CreateContract { .. } => limit,
                ExprKind::Coerce(_) => 0,
                _ => 1,
            };
            if count > limit {
                return false;
            }
            kind.for_each_child(|child| pending.push(child));
        }
        true
    }
}
