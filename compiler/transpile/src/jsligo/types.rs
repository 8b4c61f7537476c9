use super::decorators;
use crate::walk::{self, Visit};
use crate::writer::Writer;
use ast::{ExprKind, Ident, Row, Type, TypeKind};

pub fn parameters(out: &mut Writer<'_>, names: &[Ident]) {
    if !names.is_empty() {
        out.put("<");
        out.separated(names, ", ", |out, name| out.put(name.name.trim_start_matches('\'')));
        out.put(">");
    }
}

/// A binding's type parameters, with the type variables in its annotations, which JsLIGO must declare.
pub fn generics(binding: &ast::Binding) -> Vec<Ident> {
    struct Variables(Vec<Ident>);
    impl Visit for Variables {
        fn ty(&mut self, ty: &mut Type) {
            let is =
                |known: &Ident, name: &Ident| known.name.trim_start_matches('\'') == name.name.trim_start_matches('\'');
            match &ty.kind {
                TypeKind::Variable(name) if !self.0.iter().any(|known| is(known, name)) => self.0.push(*name),
                _ => walk::type_parts(self, ty),
            }
        }
    }
    let mut found = Variables(binding.type_parameters.clone());
    binding.annotation.clone().iter_mut().for_each(|annotation| found.ty(annotation));
    if let ExprKind::Function(function) = &binding.value.kind {
        function.parameters.clone().iter_mut().for_each(|parameter| found.pattern(parameter));
        function.result.clone().iter_mut().for_each(|result| found.ty(result));
    }
    found.0
}

pub fn ty(out: &mut Writer<'_>, whole: &Type) {
    source::recurse(|| match &whole.kind {
        TypeKind::Named(path, arguments) => {
            out.path(path);
            match arguments.len() {
                0 => {}
                4 if path.last.name.starts_with("michelson_") => enclosed(out, "<[", arguments, "]>"),
                _ => enclosed(out, "<", arguments, ">"),
            }
        }
        TypeKind::Variable(name) => out.put(name.name.trim_start_matches('\'')),
        TypeKind::Function(parameters, result) => {
            out.put("(");
            out.separated(parameters, ", ", |out, parameter| {
                out.put("_: ");
                ty(out, parameter);
            });
            out.put(") => ");
            ty(out, result);
        }
        TypeKind::Tuple(parts, attributes) => {
            decorators(out, attributes);
            enclosed(out, "[", parts, "]");
        }
        TypeKind::Record(row) => record(out, row, whole),
        TypeKind::Variant(row) => variant(out, row),
        TypeKind::Union(members, attributes) => {
            decorators(out, attributes);
            out.put("| ");
            out.separated(members, " | ", ty);
        }
        TypeKind::Literal(literal) => out.literal(literal),
        TypeKind::Forall(_, body) => ty(out, body),
        TypeKind::ParameterOf(path) => {
            out.put("parameter_of ");
            out.path(path);
        }
    });
}

fn enclosed(out: &mut Writer<'_>, open: &str, parts: &[Type], close: &str) {
    out.put(open);
    out.separated(parts, ", ", ty);
    out.put(close);
}

fn record(out: &mut Writer<'_>, row: &Row, whole: &Type) {
    decorators(out, &row.attributes);
    out.put("{");
    for field in &row.fields {
        out.line(field.attributes.first().map_or(field.name.span, |first| first.span));
        decorators(out, &field.attributes);
        out.name(field.name);
        out.put(": ");
        field.ty.iter().for_each(|own| ty(out, own));
        out.put(",");
    }
    out.within(whole.span, false);
    out.new_line();
    out.put("}");
}

fn variant(out: &mut Writer<'_>, row: &Row) {
    decorators(out, &row.attributes);
    for case in &row.fields {
        out.line(case.name.span);
        out.put("| ");
        decorators(out, &case.attributes);
        out.put(&format!("[\"{}\"", case.name.name));
        if let Some(argument) = &case.ty {
            out.put(", ");
            ty(out, argument);
        }
        out.put("]");
    }
}
