//! Document symbols.

use super::hover::signature;
use crate::protocol::Reply;
use crate::workspace::{Subject, Workspace};
use ast::{Declaration, DeclarationKind, ExprKind, Ident, ModuleKind, Pattern, PatternKind, TypeKind};
use serde_json::{Value, json};
use source::Span;
use typer::index::Kind;

/// The protocol's SymbolKind.
#[derive(Clone, Copy)]
enum Icon {
    Module = 2,
    Field = 8,
    Enum = 10,
    Interface = 11,
    Function = 12,
    Constant = 14,
    EnumMember = 22,
    Struct = 23,
    Alias = 26,
}

pub fn outline(_: &Workspace, subject: &Subject, _: &Value) -> Reply {
    let modules = subject.analysis.session.loader.modules.iter().rev();
    let mut outlines = modules.map(|module| declarations(subject, &module.tree.declarations));
    Ok(outlines.find(|symbols| !symbols.is_empty()).unwrap_or_default().into())
}

/// Those in the document, which may have been included in a module of another file.
fn declarations(subject: &Subject, list: &[Declaration]) -> Vec<Value> {
    let mut found = Vec::new();
    for declaration in list {
        let mut add = |name: Ident, icon: Icon, children: Vec<Value>| match name.span.file == subject.file {
            true => found.push(symbol(subject, name, declaration.span, icon, children)),
            false => found.extend(children),
        };
        match &declaration.kind {
            DeclarationKind::Value(binding) => {
                let icon =
                    if matches!(binding.value.kind, ExprKind::Function(_)) { Icon::Function } else { Icon::Constant };
                variables(&binding.pattern).into_iter().for_each(|name| add(name, icon, vec![]));
            }
            DeclarationKind::Type(definition) => {
                let (icon, fields, inner) = match &definition.body.kind {
                    TypeKind::Record(row) => (Icon::Struct, &row.fields[..], Icon::Field),
                    TypeKind::Variant(row) => (Icon::Enum, &row.fields[..], Icon::EnumMember),
                    _ => (Icon::Alias, &[][..], Icon::Field),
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
                add(*name, Icon::Module, source::recurse(|| declarations(subject, inside)));
            }
            DeclarationKind::Signature { name, .. } => add(*name, Icon::Interface, vec![]),
            DeclarationKind::Include(_) | DeclarationKind::ImportNames { .. } => {}
        }
    }
    found
}

fn symbol(subject: &Subject, name: Ident, whole: Span, icon: Icon, children: Vec<Value>) -> Value {
    let analysis = &*subject.analysis;
    let value =
        analysis.written_at(name.span).iter().find(|found| matches!(found.symbol.kind, Kind::Value | Kind::Field));
    let shown =
        value.map(|found| signature(analysis, found.symbol, found.meaning, subject.dialect)).unwrap_or_default();
    json!({
        "name": name.name.as_str(),
        "detail": shown.split_once(": ").map_or("", |(_, ty)| ty),
        "kind": icon as u8,
        "range": analysis.range(name.span.to(whole)),
        "selectionRange": analysis.range(name.span),
        "children": children,
    })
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
