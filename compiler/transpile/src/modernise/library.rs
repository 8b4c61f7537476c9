//! Today's names for what the old library had.

use super::Modernise;
use crate::build::{self, ident};
use ast::{Declaration, Expr, ExprKind, Literal, Operator, Pattern, PatternKind};
use source::Span;
use typer::types::{Builtin, TypeId};

pub const SUBTRACT_TEZ: &str = "subtract_tez";
pub const TEZ_SUBTRACTION_COMMENT: &str =
    "// Subtracts as LIGO once did: a negative result stops the call with an overflow, which has no error value.\n";

impl Modernise<'_> {
    pub(super) fn name(&self, expr: &mut Expr) {
        let (span, ExprKind::Variable(path)) = (expr.span, &expr.kind) else { return };
        let Some((id, type_arguments)) = self.facts.variable(span, path.last.name) else { return };
        let variable = &self.facts.program[id];
        let Some(source) = stdlib::SOURCES.get(variable.span.file.0 as usize) else { return };
        let written_module = path.modules.first().map_or("", |module| module.name.as_str());
        let is_gone = matches!(written_module, "Current" | "Operation" | "Michelson" | ast::PASCALIGO_MODULE);
        let is_free_name =
            written_module.is_empty() && !source.module.is_empty() && self.from == source::Dialect::PascaLigo;
        let with_unit = |name: &str| build::call(name, vec![build::unit(span)], span);
        let name = variable.name.as_str();
        expr.kind = match (source.is_old, name) {
            (false, "unit") => ExprKind::Literal(Literal::Unit),
            (false, "failwith") => build::variable(name, span).into_kind(),
            (false, _) if is_gone || is_free_name => {
                build::variable(format!("{}.{name}", source.module).trim_start_matches('.'), span).into_kind()
            }
            (false, _) if self.facts.implicit_calls.contains(&span) && path.last.span.end == span.end => {
                let call = ast::Call { function: expr.clone(), arguments: vec![build::unit(span)], listed: false };
                ExprKind::Call(Box::new(call))
            }
            (true, "time") => with_unit("Tezos.get_now"),
            (true, "get_chain_id") => with_unit("Tezos.get_chain_id"),
            (
                true,
                "sender" | "source" | "self_address" | "balance" | "amount" | "now" | "level" | "chain_id"
                | "total_voting_power" | "min_block_time",
            ) => with_unit(&format!("Tezos.get_{name}")),
            (true, "size") => build::variable(self.size_function(type_arguments[0]), span).into_kind(),
            (true, _) if variable.has("map") || variable.has("big_map") => {
                let module = if self.facts.types().is(type_arguments[2], Builtin::BigMap) { "Big_map" } else { "Map" };
                build::variable(&format!("{module}.{name}"), span).into_kind()
            }
            _ => return,
        };
    }

    fn size_function(&self, ty: TypeId) -> &'static str {
        match self.facts.types().builtin(ty).map(|(builtin, _)| builtin) {
            Some(Builtin::Set) => "Set.size",
            Some(Builtin::Map) => "Map.size",
            Some(Builtin::String) => "String.length",
            Some(Builtin::Bytes) => "Bytes.length",
            _ => "List.length",
        }
    }
}

/// `tez - tez` as it once was. A negative result stops the call with an overflow, which has no error value.
pub fn tez_subtraction() -> Declaration {
    let span = Span::NONE;
    let expr = |kind: ExprKind| Expr { kind, span };
    let pattern = |kind: PatternKind| Pattern { kind, span };
    let tez = ast::Type { kind: ast::TypeKind::Named(ident("tez", span).into(), vec![]), span };
    let name = |name: &str| Box::new(pattern(PatternKind::Variable(ident(name, span))));
    let binary =
        |operator: Operator, left: Expr, right: Expr| expr(ExprKind::Binary(operator, Box::new(left), Box::new(right)));
    let arm = |constructor: &str, argument: Option<Box<Pattern>>, body: Expr| ast::Arm {
        pattern: pattern(PatternKind::Constructor(ident(constructor, span).into(), argument)),
        body,
    };
    let most = expr(ExprKind::Literal(Literal::Mutez(i64::MAX as u64)));
    let arms = vec![
        arm("Some", Some(name("difference")), build::variable("difference", span)),
        arm("None", None, binary(Operator::Add, most.clone(), most)),
    ];
    let difference = binary(Operator::Subtract, build::variable("left", span), build::variable("right", span));
    let function = ast::Function {
        type_parameters: vec![],
        parameters: ["left", "right"]
            .map(|side| pattern(PatternKind::Annotated(name(side), Box::new(tez.clone()))))
            .into(),
        result: Some(tez),
        body: expr(ExprKind::Match(Box::new(difference), arms)),
        listed: false,
    };
    Declaration {
        exported: false,
        ..Declaration::value(ident(SUBTRACT_TEZ, span), expr(ExprKind::Function(Box::new(function))))
    }
}
