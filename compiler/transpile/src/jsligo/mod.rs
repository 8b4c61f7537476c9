//! Writes the core tree as JsLIGO.

mod expression;
mod rename;
mod statement;
mod types;

use crate::build::bare;
use crate::writer::{Writer, quoted};
use ast::{Attribute, Declaration, DeclarationKind, ExprKind, ModuleKind};
use expression::{Level, expr, pattern};
use types::ty;

/// `is_imported` tells whether other files name what this one declares.
pub fn file(out: &mut Writer<'_>, declarations: &mut [Declaration], is_imported: bool) {
    rename::avoid_redeclaration(declarations);
    self::declarations(out, declarations, is_imported);
}

fn declarations(out: &mut Writer<'_>, declarations: &[Declaration], exports: bool) {
    for one in declarations {
        out.declaration_line(one.span);
        if one.span.is_none() {
            out.put(crate::modernise::TEZ_SUBTRACTION_COMMENT);
        }
        declaration(out, one, exports && one.exported);
        if one.span.is_none() {
            out.empty_line();
        }
    }
}

fn decorators(out: &mut Writer<'_>, attributes: &[Attribute]) {
    for Attribute { name, value, .. } in
        attributes.iter().filter(|attribute| driver::load::is_decorator(&attribute.name))
    {
        out.put(&value.as_deref().map_or_else(|| format!("@{name} "), |value| format!("@{name}({}) ", quoted(value))));
    }
}

fn declaration(out: &mut Writer<'_>, declaration: &Declaration, is_exported: bool) {
    decorators(out, &declaration.attributes);
    let export = if is_exported { "export " } else { "" };
    match &declaration.kind {
        DeclarationKind::Value(value) => {
            out.put(export);
            binding(out, value);
            out.put(";");
        }
        DeclarationKind::Type(definition) => {
            out.put(&format!("{export}type "));
            out.name(definition.name);
            types::parameters(out, &definition.parameters);
            out.put(" = ");
            ty(out, &definition.body);
            out.put(";");
        }
        DeclarationKind::Module { name, constraint: None, body } => match &body.kind {
            ModuleKind::Import(index) => {
                out.put("#import ");
                out.import(*index);
                out.put(&format!(" \"{}\"\n", name.name));
            }
            ModuleKind::Path(path) => {
                out.put(&format!("import {} = ", name.name));
                out.path(path);
                out.put(";");
            }
            ModuleKind::Structure(inside) => {
                out.put(&format!("{export}namespace {} {{", name.name));
                source::recurse(|| declarations(out, inside, true));
                out.within(body.span, true);
                out.new_line();
                out.put("}");
            }
        },
        DeclarationKind::Include(ast::Module { kind: ModuleKind::Import(index), .. }) => {
            out.put("#include ");
            out.import(*index);
            out.new_line();
        }
        DeclarationKind::ImportNames { names, from: ast::Module { kind: ModuleKind::Import(index), .. } } => {
            out.put("import { ");
            out.separated(names, ", ", |out, &name| out.name(name));
            out.put(" } from ");
            out.import(*index);
            out.put(";");
        }
        DeclarationKind::Include(_) | DeclarationKind::ImportNames { .. } => {
            out.refuse(
                declaration.span,
                "an `include`",
                "name the module's members through it, or transpile to CameLIGO",
            );
        }
        DeclarationKind::Module { .. } | DeclarationKind::Signature { .. } => {
            out.refuse(declaration.span, "a signature", "take it out, and add it to the result");
        }
    }
}

fn binding(out: &mut Writer<'_>, binding: &ast::Binding) {
    out.put(if binding.mutable { "let " } else { "const " });
    let (name, own_annotation) = bare(&binding.pattern);
    pattern(out, name);
    let generics = types::generics(binding);
    if let Some(annotation) = binding.annotation.as_ref().or(own_annotation) {
        out.put(": ");
        types::parameters(out, &generics);
        ty(out, annotation);
    }
    out.put(" = ");
    match &binding.value.kind {
        ExprKind::Function(function) => expression::function(out, function, &generics),
        _ => expr(out, &binding.value, Level::ANY),
    }
}
