//! Document symbols.

use super::hover::signature;
use crate::protocol::{Reply, reply};
use crate::workspace::{Subject, Workspace};
use ast::{Declaration, DeclarationKind, ExprKind, Ident, ModuleKind, Pattern, PatternKind, TypeKind};
use lsp_types::{DocumentSymbol, SymbolKind};
use serde_json::Value;
use source::Span;
use typer::index::Kind;

pub fn outline(_: &Workspace, subject: &Subject, _: &Value) -> Reply {
    let modules = subject.analysis.session.loader.modules.iter().rev();
    let mut outlines = modules.map(|module| declarations(subject, &module.tree.declarations));
    reply(outlines.find(|symbols| !symbols.is_empty()).unwrap_or_default())
}

/// The symbols of those declarations that are in the document. It may have been included in a module of another file.
fn declarations(subject: &Subject, list: &[Declaration]) -> Vec<DocumentSymbol> {
    let mut found = Vec::new();
    for declaration in list {
        let mut add =
            |name: Ident, icon: SymbolKind, children: Vec<DocumentSymbol>| match name.span.file == subject.file {
                true => found.push(symbol(subject, name, declaration.span, icon, children)),
                false => found.extend(children),
            };
        match &declaration.kind {
            DeclarationKind::Value(binding) => {
                let icon = if matches!(binding.value.kind, ExprKind::Function(_)) {
                    SymbolKind::Function
                } else {
                    SymbolKind::Constant
                };
                variables(&binding.pattern).into_iter().for_each(|name| add(name, icon, vec![]));
            }
            DeclarationKind::Type(definition) => {
                let (icon, fields, inner) = match &definition.body.kind {
                    TypeKind::Record(row) => (SymbolKind::Struct, &row.fields[..], SymbolKind::Field),
                    TypeKind::Variant(row) => (SymbolKind::Enum, &row.fields[..], SymbolKind::EnumMember),
                    _ => (SymbolKind::TypeParameter, &[][..], SymbolKind::Field),
                };
                let here = fields.iter().filter(|field| field.name.span.file == subject.file);
                add(
                    definition.name,
                    icon,
                    here.map(|field| symbol(subject, field.name, field.name.span, inner, vec![])).collect(),
                );
            }
            DeclarationKind::Module { name, body, .. } => {
                let inside = if let ModuleKind::Structure(inside) = &body.kind { &inside[..] } else { &[] };
                add(*name, SymbolKind::Module, source::recurse(|| declarations(subject, inside)));
            }
            DeclarationKind::Signature { name, .. } => add(*name, SymbolKind::Interface, vec![]),
            DeclarationKind::Include(_) | DeclarationKind::ImportNames { .. } => {}
        }
    }
    found
}

fn symbol(
    subject: &Subject,
    name: Ident,
    whole: Span,
    icon: SymbolKind,
    children: Vec<DocumentSymbol>,
) -> DocumentSymbol {
    let analysis = &*subject.analysis;
    let value =
        analysis.written_at(name.span).iter().find(|found| matches!(found.symbol.kind, Kind::Value | Kind::Field));
    let shown =
        value.map(|found| signature(analysis, found.symbol, found.meaning, subject.dialect)).unwrap_or_default();
    #[allow(deprecated, reason = "the protocol's `deprecated` field has to be given, if only as `None`")]
    DocumentSymbol {
        name: name.name.to_string(),
        detail: Some(shown.split_once(": ").map_or("", |(_, ty)| ty).into()),
        kind: icon,
        tags: None,
        deprecated: None,
        range: analysis.range(name.span.to(whole)),
        selection_range: analysis.range(name.span),
        children: Some(children),
    }
}

fn variables(pattern: &Pattern) -> Vec<Ident> {
    let (mut found, mut pending) = (Vec::new(), vec![pattern]);
    while let Some(pattern) = pending.pop() {
        match &pattern.kind {
            PatternKind::Variable(name) => found.push(*name),
            PatternKind::Annotated(inner, _) | PatternKind::Constructor(_, Some(inner)) => pending.push(inner),
            PatternKind::Tuple(items) | PatternKind::Array(items) => pending.extend(items.iter().rev()),
            PatternKind::Record(fields) => pending.extend(fields.iter().rev().map(|(_, inner)| inner)),
            _ => {}
        }
    }
    found
}
