//! Writes the core tree as CameLIGO.

mod expression;
mod statements;
mod types;

use crate::build::bare;
use crate::walk::Visit;
use crate::writer::{Writer, quoted};
use ast::{Attribute, Declaration, DeclarationKind, ExprKind, ModuleKind, Recursion};
use expression::{Level, expr, parameter, pattern};
use types::ty;

pub fn file(out: &mut Writer<'_>, declarations: &mut [Declaration]) {
    let mut pass = statements::WithoutStatements(out);
    declarations.iter_mut().for_each(|declaration| pass.declaration(declaration));
    self::declarations(out, declarations);
}

fn declarations(out: &mut Writer<'_>, declarations: &[Declaration]) {
    for one in declarations {
        out.declaration_line(one.span);
        if one.span.is_none() {
            out.put(crate::modernise::TEZ_SUBTRACTION_COMMENT);
        }
        declaration(out, one);
        if one.span.is_none() {
            out.empty_line();
        }
    }
}

fn attributes(out: &mut Writer<'_>, attributes: &[Attribute]) {
    for Attribute { name, value, .. } in attributes {
        out.put(&match value.as_deref() {
            None => format!("[@{name}] "),
            Some("") => format!("[@{name}:] "),
            Some(word) if syntax::scan::word(word) == word.len() => format!("[@{name} {word}] "),
            Some(text) => format!("[@{name} {}] ", quoted(text)),
        });
    }
}

fn declaration(out: &mut Writer<'_>, declaration: &Declaration) {
    attributes(out, &declaration.attributes);
    match &declaration.kind {
        DeclarationKind::Value(value) => binding(out, value),
        DeclarationKind::Type(definition) => types::definition(out, definition),
        DeclarationKind::Module {
            name,
            constraint: None,
            body: ast::Module { kind: ModuleKind::Import(index), .. },
        } => {
            out.put("#import ");
            out.import(*index);
            out.put(&format!(" \"{}\"\n", name.name));
        }
        DeclarationKind::Module { name, constraint: None, body } => {
            out.put(&format!("module {} = ", name.name));
            module(out, body);
        }
        DeclarationKind::Include(ast::Module { kind: ModuleKind::Import(index), .. }) => {
            out.put("#include ");
            out.import(*index);
            out.new_line();
        }
        DeclarationKind::Include(body) => {
            out.put("include ");
            module(out, body);
        }
        DeclarationKind::ImportNames { .. } => {
            out.refuse(declaration.span, "an import of single names", "import the file as a module");
        }
        DeclarationKind::Module { .. } | DeclarationKind::Signature { .. } => {
            out.refuse(declaration.span, "a signature", "take it out, and add it to the result");
        }
    }
}

fn module(out: &mut Writer<'_>, module: &ast::Module) {
    match &module.kind {
        ModuleKind::Path(path) => out.path(path),
        ModuleKind::Structure(inside) => {
            out.put("struct");
            source::recurse(|| declarations(out, inside));
            out.within(module.span, true);
            out.new_line();
            out.put("end");
        }
        ModuleKind::Import(_) => out.refuse(module.span, "this import", "import the file as a module"),
    }
}

fn binding(out: &mut Writer<'_>, binding: &ast::Binding) {
    out.put(match binding.recursion {
        Recursion::Declared => "let rec ",
        _ if binding.mutable => "let mut ",
        _ => "let ",
    });
    let (name, own_annotation) = bare(&binding.pattern);
    pattern(out, name, false);
    types::parameters(out, &binding.type_parameters);
    let (mut annotation, mut value) = (binding.annotation.as_ref().or(own_annotation), &binding.value);
    if let (ExprKind::Function(function), None, ast::PatternKind::Variable(_)) = (&value.kind, annotation, &name.kind) {
        function.parameters.iter().for_each(|one| parameter(out, one));
        (annotation, value) = (function.result.as_ref(), &function.body);
    }
    if let Some(annotation) = annotation {
        out.put(" : ");
        ty(out, annotation);
    }
    out.put(" = ");
    if !matches!(value.kind, ExprKind::Block(..)) {
        out.before(value.span);
    }
    expr(out, value, Level::OPEN);
}
