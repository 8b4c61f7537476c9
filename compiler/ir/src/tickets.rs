//! Finds where the source uses a ticket twice. The stack allocator decides *whether* it does, since only that knows
//! what must be copied; by then the places of variables are gone.

use crate::{ExprId, ExprKind, Pattern, Program, Var};
use source::{Span, recurse};

/// A variable, or a field of one.
#[derive(Clone)]
struct Use {
    var: Var,
    fields: Vec<u32>,
    span: Span,
}

struct Finder<'a> {
    program: &'a Program,
    /// The uses on the way to the expression at hand.
    uses: Vec<Use>,
}

/// The places, in the order of the text, of two uses on one path of a value that cannot be copied.
pub fn second_use(program: &Program, root: ExprId) -> Option<[Span; 2]> {
    let [first, second] = Finder { program, uses: Vec::new() }.visit(root).err()?;
    Some([first.min(second), first.max(second)])
}

impl Finder<'_> {
    fn visit(&mut self, id: ExprId) -> Result<(), [Span; 2]> {
        if let Some(used) = self.place(id) {
            let is_linear = self.program.types.michelson(self.program[id].ty).is_some_and(|ty| !ty.is_dupable());
            return if is_linear && !used.span.is_none() { self.note(used) } else { Ok(()) };
        }
        let (kind, mut children) = (&self.program[id].kind, Vec::new());
        kind.for_each_child(|child| children.push(child));
        match kind {
            ExprKind::If { .. }
            | ExprKind::Match { .. }
            | ExprKind::MatchOption { .. }
            | ExprKind::MatchList { .. } => {
                recurse(|| self.visit(children[0]))?;
                let (before, mut after) = (self.uses.clone(), Vec::new());
                for &arm in &children[1..] {
                    recurse(|| self.visit(arm))?;
                    after.append(&mut std::mem::replace(&mut self.uses, before.clone()));
                }
                after.sort_by_key(|used| used.span);
                after.dedup_by_key(|used| used.span);
                self.uses = after;
            }
            ExprKind::Let(bindings, body) => {
                for binding in bindings {
                    recurse(|| self.visit(binding.value))?;
                    if let Pattern::Var(var) = binding.pattern {
                        self.uses.retain(|used| used.var != var);
                    }
                }
                recurse(|| self.visit(*body))?;
            }
            // The record gives only its other fields.
            ExprKind::Update { record, value, .. } if self.place(*record).is_some() => recurse(|| self.visit(*value))?,
            _ => children.into_iter().try_for_each(|child| recurse(|| self.visit(child)))?,
        }
        if let ExprKind::Assign(var, _) = kind {
            self.uses.retain(|used| used.var != *var);
        }
        Ok(())
    }

    fn place(&self, id: ExprId) -> Option<Use> {
        let (mut inner, mut fields) = (id, Vec::new());
        while let ExprKind::Field { record, index } = self.program[inner].kind {
            fields.insert(0, index);
            inner = record;
        }
        let ExprKind::Var(var) = self.program[inner].kind else { return None };
        Some(Use { var, fields, span: self.program[id].span })
    }

    fn note(&mut self, new: Use) -> Result<(), [Span; 2]> {
        let overlaps = |old: &&Use| old.var == new.var && old.fields.iter().zip(&new.fields).all(|(a, b)| a == b);
        match self.uses.iter().find(overlaps) {
            Some(old) if old.span != new.span => return Err([old.span, new.span]),
            Some(_) => {}
            None => self.uses.push(new),
        }
        Ok(())
    }
}
