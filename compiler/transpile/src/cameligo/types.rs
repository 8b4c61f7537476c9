use super::attributes;
use crate::walk::{self, Visit};
use crate::writer::Writer;
use ast::{Ident, Row, Type, TypeDefinition, TypeKind};

pub fn definition(out: &mut Writer<'_>, definition: &TypeDefinition) {
    let mut body = definition.body.clone();
    Quote(&definition.parameters).ty(&mut body);
    let parameters: Vec<String> = definition.parameters.iter().map(|&name| type_variable(name)).collect();
    out.put(&match &parameters[..] {
        [] => "type ".to_owned(),
        [only] => format!("type {only} "),
        _ => format!("type ({}) ", parameters.join(", ")),
    });
    name(out, definition.name);
    out.put(" = ");
    ty(out, &body);
}

pub fn parameters(out: &mut Writer<'_>, names: &[Ident]) {
    if !names.is_empty() {
        out.put(" (type ");
        out.separated(names, " ", |out, &one| name(out, one));
        out.put(")");
    }
}

/// Makes type variables of a definition's parameters, which the other dialects write as plain names.
struct Quote<'p>(&'p [Ident]);

impl Visit for Quote<'_> {
    fn ty(&mut self, ty: &mut Type) {
        match &ty.kind {
            TypeKind::Named(path, _)
                if path.modules.is_empty() && self.0.iter().any(|own| own.name == path.last.name) =>
            {
                ty.kind = TypeKind::Variable(path.last);
            }
            _ => walk::type_parts(self, ty),
        }
    }
}

fn type_variable(name: Ident) -> String {
    format!("'{}", name.name.trim_start_matches('\'').to_lowercase())
}

/// JsLIGO's types may start with a capital.
fn name(out: &mut Writer<'_>, name: Ident) {
    let (first, rest) = name.name.split_at(1);
    out.name(Ident { name: (first.to_lowercase() + rest).as_str().into(), ..name });
}

pub fn ty(out: &mut Writer<'_>, ty: &Type) {
    source::recurse(|| match &ty.kind {
        TypeKind::Named(path, arguments) => {
            match &arguments[..] {
                [] => {}
                // JsLIGO's `michelson_pair<[a, "x", b, "y"]>`.
                [Type { kind: TypeKind::Tuple(parts, _), .. }]
                    if path.last.name.starts_with("michelson_") && parts.len() == 4 =>
                {
                    several(out, parts);
                }
                [only] => {
                    operand(out, only);
                    out.put(" ");
                }
                _ => several(out, arguments),
            }
            out.modules(path);
            name(out, path.last);
        }
        TypeKind::Variable(name) => out.put(&type_variable(*name)),
        TypeKind::Function(parameters, result) => {
            for parameter in parameters {
                product(out, parameter);
                out.put(" -> ");
            }
            if matches!(result.kind, TypeKind::Function(..)) { self::ty(out, result) } else { product(out, result) }
        }
        TypeKind::Tuple(parts, own) => {
            attributes(out, own);
            out.put(if own.is_empty() { "" } else { "(" });
            out.separated(parts, " * ", operand);
            out.put(if own.is_empty() { "" } else { ")" });
        }
        TypeKind::Record(row) => record(out, row, ty),
        TypeKind::Variant(row) => variant(out, row),
        TypeKind::Literal(literal) => out.literal(literal),
        TypeKind::Forall(_, body) => self::ty(out, body),
        TypeKind::ParameterOf(path) => {
            out.path(path);
            out.put(" parameter_of");
        }
        TypeKind::Union(..) => out.refuse(ty.span, "a union", "make it a variant, or transpile to JsLIGO"),
    });
}

fn several(out: &mut Writer<'_>, arguments: &[Type]) {
    out.put("(");
    out.separated(arguments, ", ", ty);
    out.put(") ");
}

/// A type that an arrow may follow.
pub fn product(out: &mut Writer<'_>, part: &Type) {
    if matches!(part.kind, TypeKind::Tuple(..)) { ty(out, part) } else { operand(out, part) }
}

fn operand(out: &mut Writer<'_>, part: &Type) {
    let is_closed = match &part.kind {
        TypeKind::Record(row) => row.attributes.is_empty(),
        TypeKind::Named(..) | TypeKind::Variable(_) | TypeKind::Literal(_) => true,
        _ => false,
    };
    out.put(if is_closed { "" } else { "(" });
    ty(out, part);
    out.put(if is_closed { "" } else { ")" });
}

fn record(out: &mut Writer<'_>, row: &Row, whole: &Type) {
    attributes(out, &row.attributes);
    out.put("{");
    for field in &row.fields {
        out.line(field.attributes.first().map_or(field.name.span, |first| first.span));
        attributes(out, &field.attributes);
        out.name(field.name);
        out.put(" : ");
        field.ty.iter().for_each(|own| ty(out, own));
        out.put(";");
    }
    out.within(whole.span, false);
    out.new_line();
    out.put("}");
}

fn variant(out: &mut Writer<'_>, row: &Row) {
    attributes(out, &row.attributes);
    for case in &row.fields {
        out.line(case.name.span);
        out.put("| ");
        attributes(out, &case.attributes);
        out.name(case.name);
        if let Some(argument) = &case.ty {
            out.put(" of ");
            product(out, argument);
        }
    }
}
