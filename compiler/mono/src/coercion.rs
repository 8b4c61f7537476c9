//! Carries out the coercions that the checker chose.

use crate::Lowering;
use ir::{Arm, ExprId, ExprKind, Literal, Prim, Ty};
use source::Span;
use typer::tree::Coercion;

impl Lowering<'_> {
    pub(crate) fn coerce(&mut self, value: ExprId, coercion: &Coercion, ty: Ty, span: Span) -> ExprId {
        let from = self.type_of(value);
        match coercion {
            Coercion::Same => self.retype(value, ty),
            Coercion::Truthy => {
                let amount = match from {
                    Ty::INT | Ty::NAT | Ty::MUTEZ => value,
                    _ => self.prim(Prim::Size, vec![value], Ty::NAT, span),
                };
                let zero = self.constant(Literal::Int(0.into()), self.type_of(amount), span);
                self.compare(Prim::Neq, amount, zero, span)
            }
            Coercion::Inject(index, inner) => {
                let index = *index as u32;
                let payload = self.coerce(value, inner, self.field_type(ty, index), span);
                self.program.add(ExprKind::Construct { index, payload }, ty, span)
            }
            Coercion::Members(members) => {
                let arm = |(index, member): (usize, &Coercion)| {
                    let index = self.types.position(from, index);
                    let payload = self.program.var(None, self.field_type(from, index), span);
                    let read = self.program.read(payload, span);
                    Arm { index, payload, body: self.coerce(read, member, ty, span) }
                };
                let arms = members.iter().enumerate().map(arm).collect();
                self.program.add(ExprKind::Match { variant: value, arms, default: None }, ty, span)
            }
            Coercion::Fields(fields) => {
                let mut bindings = Vec::new();
                let mut parts: Vec<ExprId> =
                    self.unpack(value, &mut bindings).into_iter().map(|var| self.program.read(var, span)).collect();
                for (index, field) in fields.iter().enumerate() {
                    let position = self.types.position(ty, index);
                    parts[position as usize] =
                        self.coerce(parts[position as usize], field, self.field_type(ty, position), span);
                }
                let record = self.program.add(ExprKind::Record(parts), ty, span);
                self.let_in(bindings, record)
            }
            Coercion::Items(items) => {
                let (mut bindings, item_type) = (Vec::new(), self.item_type(ty));
                let parts = self.unpack(value, &mut bindings);
                let item = |(part, item): (ir::Var, &Coercion)| {
                    let part = self.program.read(part, span);
                    self.coerce(part, item, item_type, span)
                };
                let items = parts.into_iter().zip(items).map(item).collect();
                let list = self.program.add(ExprKind::Elements(items), ty, span);
                self.let_in(bindings, list)
            }
            Coercion::Select(label, inner) => {
                let field = self.field(value, self.types.position_of(from, *label), span);
                self.coerce(field, inner, ty, span)
            }
        }
    }
}
