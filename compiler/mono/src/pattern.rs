//! Patterns that cannot fail: those of `let`, of parameters and of loops.

use crate::Lowering;
use ir::{Arm, Binding, ExprId, ExprKind, Pattern as Target, Ty, Var};
use typer::tree::{Pattern, PatternKind};

impl Lowering<'_> {
    /// A variable to hold a value of type `ty`. The bindings that take it apart are added to `bindings`.
    pub(crate) fn receive(&mut self, pattern: &Pattern, ty: Ty, bindings: &mut Vec<Binding>) -> Var {
        let span = self.place(pattern.span);
        if let Some(id) = pattern.variable().filter(|&id| !self.typed[id].may_change()) {
            return self.declare(id, ty);
        }
        let var = self.program.var(None, ty, span);
        if !matches!(pattern.kind, PatternKind::Wildcard) {
            let value = self.program.read(var, span);
            source::recurse(|| self.destructure(pattern, value, bindings));
        }
        var
    }

    pub(crate) fn destructure(&mut self, pattern: &Pattern, value: ExprId, bindings: &mut Vec<Binding>) {
        let (ty, span) = (self.type_of(value), self.place(pattern.span));
        match &pattern.kind {
            PatternKind::Wildcard => bindings.push(Binding { pattern: Target::Ignore, value }),
            PatternKind::Variable(id) => bindings.push(Binding { pattern: Target::Var(self.declare(*id, ty)), value }),
            PatternKind::Record(fields) => {
                let mut inner = Vec::new();
                let receive = |(index, field): (usize, &Pattern)| {
                    let position = self.types.position(ty, index);
                    (position, self.receive(field, self.field_type(ty, position), &mut inner))
                };
                let mut vars: Vec<(u32, Var)> = fields.iter().enumerate().map(receive).collect();
                vars.sort_unstable();
                bindings
                    .push(Binding { pattern: Target::Fields(vars.into_iter().map(|field| field.1).collect()), value });
                bindings.append(&mut inner);
            }
            // Only a variant of one case can be matched without fail.
            PatternKind::Case(_, parts) => {
                let payload_type = self.field_type(ty, 0);
                let payload = self.program.var(None, payload_type, span);
                let arms = vec![Arm { index: 0, payload, body: self.program.read(payload, span) }];
                let value =
                    self.program.add(ExprKind::Match { variant: value, arms, default: None }, payload_type, span);
                parts.iter().for_each(|part| source::recurse(|| self.destructure(part, value, bindings)));
            }
        }
    }
}
