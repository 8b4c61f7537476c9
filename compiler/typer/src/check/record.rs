//! Records and tuples: building, selecting and updating.

use super::coercion::coerced;
use super::{Checker, error};
use crate::tree::{Coercion, Expr, ExprKind};
use crate::types::{Label, Row, Type, TypeId};
use ast::{Ident, Selector};
use source::{Code, Diagnostic, Name, Span};

pub(super) fn label_of(selector: Selector) -> (Label, Span) {
    match selector {
        Selector::Field(name) => (Label::Name(name.name), name.span),
        Selector::Index(index, span) => (Label::Index(index.try_into().unwrap_or(u32::MAX)), span),
    }
}

impl Checker {
    pub(super) fn tuple(&mut self, components: &[ast::Expr], hint: TypeId, span: Span) -> Expr {
        let (ty, row) = self.tuple_type(components.len(), hint);
        let values: Vec<Expr> =
            components.iter().zip(row.types()).map(|(component, ty)| self.check(component, ty)).collect();
        if self.has_tuple_layouts && !self.types().is_layout_known(row.layout) {
            let are_plain =
                components.iter().zip(&values).all(|(written, typed)| self.is_plainly_typed(written, typed));
            self.note_record_literal(ty, &[], are_plain, span);
        }
        Expr { kind: ExprKind::Record(values), ty, span }
    }

    /// `hint` if it is a tuple of that length, or else a new one.
    pub(super) fn tuple_type(&mut self, length: usize, hint: TypeId) -> (TypeId, Row) {
        if let Some(row) = self.types().tuple(hint).filter(|row| row.fields.len() == length) {
            return (hint, row.clone());
        }
        let components: Vec<TypeId> = (0..length).map(|_| self.part_of(hint)).collect();
        let row = self.program.types.numbered(&components, false);
        (self.program.types.add(Type::Record(row.clone().into())), row)
    }

    /// An unknown, unless the whole is already in error.
    fn part_of(&mut self, whole: TypeId) -> TypeId {
        if self.types().is_error(whole) { whole } else { self.fresh() }
    }

    pub(super) fn record(&mut self, fields: &[(Ident, ast::Expr)], hint: TypeId, span: Span) -> Expr {
        if fields.is_empty() {
            return super::unit(span);
        }
        let Some((ty, row)) = self.record_type(fields.iter().map(|field| field.0), hint, span) else {
            fields.iter().for_each(|(_, value)| drop(self.check(value, TypeId::ERROR)));
            return error(span);
        };
        let mut values: Vec<Expr> = fields.iter().map(|_| error(span)).collect();
        let (is_new, mut are_fields_plain) = (ty != hint, true);
        for (name, value) in fields {
            if let Some((index, ty)) = row.find(Label::Name(name.name)) {
                values[index] = self.check(value, ty);
                are_fields_plain &= is_new && self.is_plainly_typed(value, &values[index]);
            }
        }
        if is_new {
            let names: Vec<Name> = fields.iter().map(|(name, _)| name.name).collect();
            self.note_record_literal(ty, &names, are_fields_plain, span);
        }
        Expr { kind: ExprKind::Record(values), ty, span }
    }

    /// The type of a record or a record pattern with these fields. Reports fields that do not suit `hint`.
    pub(super) fn record_type(
        &mut self,
        names: impl Iterator<Item = Ident> + Clone,
        hint: TypeId,
        span: Span,
    ) -> Option<(TypeId, Row)> {
        self.note_fields(names.clone(), hint);
        let mut labels: Vec<Label> = names.clone().map(|name| Label::Name(name.name)).collect();
        labels.sort();
        if labels.windows(2).any(|pair| pair[0] == pair[1]) {
            self.check_distinct(names, Code::RepeatedField, "field");
            return None;
        }
        let Some(row) = self.types().record(hint).filter(|row| !row.is_numbered()).cloned() else {
            let fields = labels.into_iter().map(|label| (label, self.part_of(hint))).collect();
            let row = Row { fields, layout: self.program.types.add_layout(None) };
            let ty = self.program.types.add(Type::Record(row.clone().into()));
            self.note_fields(names, ty);
            return Some((ty, row));
        };
        if row.has_labels(labels.iter().copied()) {
            return Some((hint, row));
        }
        let fault = match names.into_iter().find(|name| row.find(Label::Name(name.name)).is_none()) {
            Some(name) => self.no_such_field(hint, Label::Name(name.name), name.span),
            None => {
                let missing: Vec<String> = row
                    .fields
                    .iter()
                    .filter(|field| labels.binary_search(&field.0).is_err())
                    .map(|field| format!("`{}`", field.0))
                    .collect();
                Diagnostic::error(
                    Code::MissingField,
                    span,
                    format!("this leaves out {} of `{}`", missing.join(", "), self.show(hint)),
                )
            }
        };
        self.report(fault);
        None
    }

    pub(super) fn select(&mut self, record: Expr, selector: Selector, span: Span) -> Expr {
        let (label, at) = label_of(selector);
        self.note_selector(selector, record.ty);
        self.resolve_pending_for(record.ty);
        if self.types().union(record.ty).is_some() {
            return self.select_in_union(record, label, at);
        }
        let ty = self.field_type(record.ty, label, at);
        Expr { kind: ExprKind::Select(Box::new(record), label), ty, span }
    }

    pub(super) fn field_type(&mut self, record: TypeId, label: Label, span: Span) -> TypeId {
        if self.types().is_unknown(record) {
            return self.defer_field(record, label, span);
        }
        if let Some((_, ty)) = self.types().record(record).and_then(|row| row.find(label)) {
            return ty;
        }
        if !self.types().is_error(record) {
            self.report(self.no_such_field(record, label, span));
        }
        TypeId::ERROR
    }

    fn no_such_field(&self, ty: TypeId, label: Label, span: Span) -> Diagnostic {
        let noun = if matches!(label, Label::Index(_)) { "component" } else { "field" };
        let mut diagnostic =
            Diagnostic::error(Code::UnknownField, span, format!("`{}` has no {noun} `{label}`", self.show(ty)));
        diagnostic.hints.extend(self.hint_for_selection(ty, label));
        let labels = self.types().record(ty).into_iter().flat_map(|row| row.fields.iter());
        diagnostic.suggest(
            &label.to_string(),
            labels.filter_map(|field| if let Label::Name(name) = field.0 { Some(name.as_str()) } else { None }),
        )
    }

    /// A field that every member has. Its type is the members' common one, or else their union.
    fn select_in_union(&mut self, union: Expr, label: Label, span: Span) -> Expr {
        let members: Vec<TypeId> = self.types().union(union.ty).into_iter().flat_map(Row::types).collect();
        let fields: Option<Vec<TypeId>> =
            members.iter().map(|&member| Some(self.types().record(member)?.find(label)?.1)).collect();
        let Some(fields) = fields else {
            let message = format!("not every member of `{}` has a field `{label}`", self.show(union.ty));
            return self.fail(
                Diagnostic::error(Code::UnknownField, span, message)
                    .hint("first tell the members apart, with `switch` or `if` on a field that they share"),
            );
        };
        let row = self.program.types.numbered(&fields, true);
        let all = self.program.types.add(Type::Variant(row.into()));
        let ty = if fields.iter().all(|&field| self.program.types.could_unify(field, fields[0])) {
            fields[0]
        } else {
            self.widened(all)
        };
        let select =
            |field: &TypeId| Coercion::Select(label, Box::new(self.coercion(*field, ty, 0).unwrap_or(Coercion::Same)));
        let members = fields.iter().map(select).collect();
        coerced(union, Coercion::Members(members), ty)
    }

    pub(super) fn update(
        &mut self,
        record: &ast::Expr,
        changes: &[(Vec<Selector>, ast::Expr)],
        hint: TypeId,
        span: Span,
    ) -> Expr {
        let record = if self.types().record(hint).is_some() { self.check(record, hint) } else { self.infer(record) };
        let ty = record.ty;
        let change = |(selectors, value): &(Vec<Selector>, ast::Expr)| {
            let reported = self.diagnostics.len();
            let (labels, field) = self.path_type(ty, selectors);
            let hint = self.in_dialect(
                "`with` changes fields and cannot add one; write out a record of the larger type",
                "a spread changes fields and cannot add one; write out a record of the larger type",
            );
            self.hint_at_each(reported, Code::UnknownField, hint);
            (labels, self.check(value, field))
        };
        let changes = changes.iter().map(change).collect();
        Expr { kind: ExprKind::Update(Box::new(record), changes), ty, span }
    }

    pub(super) fn path_type(&mut self, mut ty: TypeId, selectors: &[Selector]) -> (Vec<Label>, TypeId) {
        let mut labels = Vec::with_capacity(selectors.len());
        for &selector in selectors {
            let (label, span) = label_of(selector);
            self.note_selector(selector, ty);
            ty = self.field_type(ty, label, span);
            labels.push(label);
        }
        (labels, ty)
    }
}
