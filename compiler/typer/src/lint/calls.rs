//! Traps that one expression shows by itself.

use super::library_call;
use crate::tree::{Coercion, Expr, ExprKind, Program};
use crate::types::Builtin;
use ast::{Literal, UnaryOperator};
use source::{Code, Diagnostic};

pub(super) fn check(program: &Program, expr: &Expr) -> Option<Diagnostic> {
    match &expr.kind {
        ExprKind::Unary(UnaryOperator::LogicalNot, _) if !program.types.is(expr.ty, Builtin::Bool) => {
            Some(bitwise_not(expr, "!"))
        }
        ExprKind::Coerce(inner, coercion) if **coercion == Coercion::Truthy => {
            let is_not = matches!(inner.kind, ExprKind::Unary(UnaryOperator::Not, _));
            is_not.then(|| bitwise_not(inner, "not"))
        }
        ExprKind::Call(..) => match library_call(program, expr)? {
            ("call", [name, ..]) => view_name(program, name),
            ("pack", [value]) => packed_function(program, value),
            ("set_bytes", _) => {
                let message = "if these bytes are no packed entrypoint, `Dynamic_entrypoints.get` fails on them";
                Some(
                    Diagnostic::warning(Code::ChangedResult, expr.span, message)
                        .hint("ligoc 0.1.0 made it give `None`"),
                )
            }
            _ => None,
        },
        _ => None,
    }
}

/// The function that is given to `Option.map`, if this is such a call.
pub(super) fn option_mapper<'e>(program: &Program, expr: &'e Expr) -> Option<&'e Expr> {
    let ("map", [mapper, ..]) = library_call(program, expr)? else { return None };
    let result = program.types.function(expr.ty).map_or(expr.ty, |(_, result)| result);
    program.types.is(result, Builtin::Option).then_some(mapper)
}

fn bitwise_not(negation: &Expr, operator: &str) -> Diagnostic {
    let message = format!("here `{operator}` inverts the bits, and does not test for zero");
    Diagnostic::warning(Code::BitwiseNot, negation.span, message).hint("compare with zero, or with empty bytes")
}

/// What an expression is, or what the top-level constant that it names is.
fn written_value<'p>(program: &'p Program, mut expr: &'p Expr) -> &'p Expr {
    while let ExprKind::Variable(variable, _) = expr.kind
        && let Some(definition) = program[variable].definition
        && program.definitions[definition].pattern.variable().is_some()
    {
        expr = &program.definitions[definition].value;
    }
    expr
}

fn view_name(program: &Program, name: &Expr) -> Option<Diagnostic> {
    let ExprKind::Literal(Literal::String(text)) = &written_value(program, name).kind else { return None };
    let bare = text.strip_prefix('%')?;
    let message = format!("this calls a view named `{text}`, and not `{bare}`");
    Some(
        Diagnostic::warning(Code::ViewName, name.span, message)
            .hint(format!("write \"{bare}\": only entrypoints take a `%`")),
    )
}

fn packed_function(program: &Program, value: &Expr) -> Option<Diagnostic> {
    let message = "the packed bytes of a compiled function differ from those that LIGO gives";
    let warning = || {
        Diagnostic::warning(Code::PackedFunction, value.span, message)
            .hint("they unpack to the same function, but hash differently")
    };
    has_compiled_function(program, value).then(warning)
}

fn has_compiled_function(program: &Program, value: &Expr) -> bool {
    source::recurse(|| match &written_value(program, value).kind {
        ExprKind::Function(..) => true,
        ExprKind::Construct(_, argument) => has_compiled_function(program, argument),
        ExprKind::Record(fields) => fields.iter().any(|field| has_compiled_function(program, field)),
        _ => false,
    })
}
