//! Writes out the layouts that the old default gave, since they are the contract's interface.

use super::Modernise;
use crate::build::{attribute, ident};
use ast::{Attribute, Expr, ExprKind, Pattern, PatternKind, TypeKind};
use source::{Rule, Span};
use typer::types::{Builtin, Label, Row, Type, TypeId};

impl Modernise<'_> {
    pub(super) fn keep_layout(&self, ty: &mut ast::Type) {
        let (attributes, matters) = match &mut ty.kind {
            TypeKind::Record(row) | TypeKind::Variant(row) => {
                row.fields.iter_mut().for_each(|field| field.attributes.retain(|attribute| attribute.name != "layout"));
                (&mut row.attributes, row.fields.len() > 1)
            }
            TypeKind::Tuple(parts, attributes) | TypeKind::Union(parts, attributes) => (attributes, parts.len() > 2),
            TypeKind::Named(path, arguments) => {
                // A type such as `_a` that nothing declares was a type variable.
                let name = path.last.name;
                let is_undeclared = path.modules.is_empty() && arguments.is_empty() && !self.type_names.contains(&name);
                if is_undeclared && name.len() > 1 && name.starts_with('_') && self.has(Rule::UnderscoreTypeVariables) {
                    ty.kind = TypeKind::Variable(ident(&format!("'{}", &name[1..]), ty.span));
                }
                return;
            }
            _ => return,
        };
        let is_tree =
            match ast::attribute(attributes, "layout").and_then(|layout| layout.value.as_deref()).map(str::trim) {
                Some("tree") => true,
                Some("comb") => false,
                _ => self.has(Rule::TreeLayoutByDefault),
            };
        attributes.retain(|attribute| attribute.name != "layout");
        attributes.extend((is_tree && matters).then(tree));
    }

    /// The type to annotate a value with, if no declaration says what layout it has.
    pub(super) fn annotation_for_layout(&self, value: &Expr) -> Option<ast::Type> {
        if matches!(value.kind, ExprKind::Annotated(..)) {
            return None;
        }
        let ty = self.facts.type_of(value)?;
        self.has_unsaid_tree(ty).then(|| self.written(ty))?
    }

    fn is_declared(&self, ty: TypeId) -> bool {
        self.facts.types().name_of(ty).is_some_and(|name| self.type_names.contains(&name))
    }

    fn is_tree(&self, row: &Row) -> bool {
        self.facts.types().layout(row).is_tree && row.fields.len() > 1 + usize::from(row.is_numbered())
    }

    fn has_unsaid_tree(&self, ty: TypeId) -> bool {
        let inside = |ty: TypeId| source::recurse(|| self.has_unsaid_tree(ty));
        match self.facts.types().get(ty) {
            _ if self.facts.types().name_of(ty).is_some() => false,
            Type::Record(row) => self.is_tree(row) || row.types().any(inside),
            Type::Function(from, to) => inside(*from) || inside(*to),
            // A contract's type comes with it.
            Type::Builtin(builtin, arguments) => {
                *builtin != Builtin::Contract && arguments[..builtin.arity()].iter().copied().any(inside)
            }
            _ => false,
        }
    }

    fn written(&self, ty: TypeId) -> Option<ast::Type> {
        let (types, span) = (self.facts.types(), Span::NONE);
        let named = |name: &str, arguments: Vec<ast::Type>| TypeKind::Named(ident(name, span).into(), arguments);
        let all = |parts: &mut dyn Iterator<Item = TypeId>| -> Option<Vec<ast::Type>> {
            parts.map(|part| source::recurse(|| self.written(part))).collect()
        };
        let kind = match types.get(ty) {
            _ if self.is_declared(ty) => named(&types.name_of(ty)?, vec![]),
            Type::Builtin(builtin, arguments) => {
                named(builtin.name(), all(&mut arguments[..builtin.arity()].iter().copied())?)
            }
            Type::Function(from, to) => TypeKind::Function(vec![self.written(*from)?], Box::new(self.written(*to)?)),
            Type::Record(row) if row.is_numbered() => {
                TypeKind::Tuple(all(&mut row.types())?, Vec::from_iter(self.is_tree(row).then(tree)))
            }
            Type::Record(row) => TypeKind::Record(self.written_row(row)?),
            Type::Variant(row) => TypeKind::Variant(self.written_row(row)?),
            _ => named("_", vec![]),
        };
        Some(ast::Type { kind, span })
    }

    fn written_row(&self, row: &Row) -> Option<ast::Row> {
        let field = |&(index, annotation): &(usize, Option<source::Name>)| {
            let (Label::Name(name), ty) = row.fields[index] else { return None };
            let attributes = Vec::from_iter(annotation.map(|text| attribute("annot", Some(&text))));
            Some(ast::Field { name: ident(&name, Span::NONE), ty: Some(self.written(ty)?), attributes })
        };
        let fields = self.facts.types().layout(row).leaves.iter().map(field).collect::<Option<_>>()?;
        Some(ast::Row { fields, attributes: Vec::from_iter(self.is_tree(row).then(tree)) })
    }
}

fn tree() -> Attribute {
    attribute("layout", Some("tree"))
}

/// Turns `(a : s, b : t)` into `((a, b) : s * t)`, which has room for a layout and which JsLIGO can write.
pub fn gather_annotations(pattern: &mut Pattern) {
    let (span, PatternKind::Tuple(items)) = (pattern.span, &mut pattern.kind) else { return };
    items.iter_mut().for_each(|item| source::recurse(|| gather_annotations(item)));
    if !items.iter().any(|item| matches!(item.kind, PatternKind::Annotated(..))) {
        return;
    }
    let split = |item: Pattern| match item.kind {
        PatternKind::Annotated(inner, ty) => (*inner, *ty),
        _ => (item, ast::Type { kind: TypeKind::Named(ident("_", Span::NONE).into(), vec![]), span: Span::NONE }),
    };
    let (items, types) = std::mem::take(items).into_iter().map(split).unzip();
    let ty = ast::Type { kind: TypeKind::Tuple(types, vec![]), span: Span::NONE };
    pattern.kind = PatternKind::Annotated(Box::new(Pattern { kind: PatternKind::Tuple(items), span }), Box::new(ty));
}
