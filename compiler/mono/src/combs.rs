//! The conversions of the old `Layout` module, between a record or a variant and nested pairs or `or`s.
//!
//! The typer has annotated each leaf of a comb as the part of the row that it stands for. The inner nodes have no annotation.

use crate::Lowering;
use ir::{Arm, Binding, ExprId, ExprKind, Ty, TypeKind, Var};
use rustc_hash::FxHashMap;
use source::{Name, Span, recurse};

impl Lowering<'_> {
    /// The value as one of type `to`, which has the same annotated leaves in another shape.
    pub(crate) fn reshape(&mut self, value: ExprId, to: Ty, span: Span) -> ExprId {
        if matches!(self.program.types[to], TypeKind::Variant(_)) {
            return self.match_leaves(value, to, span);
        }
        let (mut bindings, mut leaves) = (Vec::new(), FxHashMap::default());
        self.unpack_leaves(value, &mut bindings, &mut leaves);
        let record = self.record_of_leaves(to, &leaves, span);
        self.let_in(bindings, record)
    }

    fn annotated_fields(&self, ty: Ty) -> Vec<(Option<Name>, Ty)> {
        self.program
            .types
            .row(ty)
            .iter()
            .flat_map(|row| row.fields.iter())
            .map(|field| (field.annotation, field.ty))
            .collect()
    }

    fn unpack_leaves(&mut self, record: ExprId, bindings: &mut Vec<Binding>, leaves: &mut FxHashMap<Name, Var>) {
        let fields = self.annotated_fields(self.type_of(record));
        for (var, (annotation, _)) in self.unpack(record, bindings).into_iter().zip(fields) {
            if let Some(annotation) = annotation {
                leaves.insert(annotation, var);
            } else {
                let inner = self.program.read(var, self.program[record].span);
                recurse(|| self.unpack_leaves(inner, bindings, leaves));
            }
        }
    }

    fn record_of_leaves(&mut self, ty: Ty, leaves: &FxHashMap<Name, Var>, span: Span) -> ExprId {
        let fields = self.annotated_fields(ty);
        let part = |(annotation, ty): (Option<Name>, Ty)| match annotation.and_then(|name| leaves.get(&name)) {
            Some(&leaf) => self.program.read(leaf, span),
            None => recurse(|| self.record_of_leaves(ty, leaves, span)),
        };
        let parts = fields.into_iter().map(part).collect();
        self.program.add(ExprKind::Record(parts), ty, span)
    }

    fn match_leaves(&mut self, variant: ExprId, to: Ty, span: Span) -> ExprId {
        let cases = self.annotated_fields(self.type_of(variant));
        let arm = |(index, (annotation, ty)): (u32, (Option<Name>, Ty))| {
            let payload = self.program.var(None, ty, span);
            let read = self.program.read(payload, span);
            let leaf = annotation.and_then(|annotation| self.inject_leaf(read, annotation, to, span));
            Arm { index, payload, body: leaf.unwrap_or_else(|| recurse(|| self.match_leaves(read, to, span))) }
        };
        let arms = (0..).zip(cases).map(arm).collect();
        self.program.add(ExprKind::Match { variant, arms, default: None }, to, span)
    }

    /// `None` if `ty` has no such leaf.
    fn inject_leaf(&mut self, value: ExprId, leaf: Name, ty: Ty, span: Span) -> Option<ExprId> {
        (0..).zip(self.annotated_fields(ty)).find_map(|(index, (annotation, inner))| {
            let payload = match annotation {
                Some(annotation) => (annotation == leaf).then_some(value)?,
                None => recurse(|| self.inject_leaf(value, leaf, inner, span))?,
            };
            Some(self.program.add(ExprKind::Construct { index, payload }, ty, span))
        })
    }
}
