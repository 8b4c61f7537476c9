//! Whether arguments come one by one or as a tuple. Edition 0.x let the types decide, and 1.x goes by what is written.

use super::Modernise;
use crate::build::{self, bare, take};
use crate::walk::Visit;
use ast::{Expr, ExprKind, Pattern, PatternKind, TypeKind};
use source::Span;
use typer::tree::Variable;
use typer::types::Builtin;

impl Modernise<'_> {
    pub(super) fn call(&mut self, expr: &mut Expr) {
        let (span, is_ticket) = (expr.span, self.facts.has_type(expr, Builtin::Ticket));
        let ExprKind::Call(call) = &mut expr.kind else { return };
        let callee = match &call.function.kind {
            ExprKind::Variable(path) => self.facts.variable(call.function.span, path.last.name),
            _ => None,
        };
        let callee = callee.map(|(id, _)| &self.facts.program[id]);
        let arity = if call.listed { self.facts.arities.get(&span) } else { None };
        match arity {
            Some(1) if call.arguments.len() > 1 => {
                let kind = ExprKind::Tuple(std::mem::take(&mut call.arguments));
                call.arguments.push(Expr { kind, span: Span::NONE });
            }
            Some(2..) if call.arguments.len() == 1 => spread(&mut call.arguments),
            _ => {}
        }
        if callee.is_some_and(|callee| self.facts.curried.contains(&callee.span)) {
            spread(&mut call.arguments);
        }
        let library_name = callee.filter(|callee| callee.in_library).map(|callee: &Variable| callee.name.as_str());
        if library_name == Some("create_contract") {
            self.curry_code(&mut call.arguments[0]);
        }
        let is_seen_on_chain = matches!(
            library_name,
            Some("pack" | "failwith" | "call" | "emit" | "transaction" | "create" | "create_contract")
        );
        self.expr(&mut call.function);
        for argument in &mut call.arguments {
            let annotation = is_seen_on_chain.then(|| self.annotation_for_layout(argument)).flatten();
            self.expr(argument);
            if let Some(ty) = annotation {
                argument.kind = ExprKind::Annotated(Box::new(take(argument)), Box::new(ty));
            }
        }
        self.spell_conversion(expr);
        if is_ticket && library_name == Some("create") {
            expr.kind = build::call("Option.value_with_error", vec![build::unit(span), take(expr)], span);
        }
    }

    /// `(a, b) => e`, where the typer took it for a function of one pair.
    pub(super) fn regroup_parameters(&self, expr: &mut Expr) {
        let ExprKind::Function(function) = &mut expr.kind else { return };
        if function.parameters.len() > 1 && self.facts.parameter_counts.get(&expr.span) == Some(&1) {
            let kind = PatternKind::Tuple(std::mem::take(&mut function.parameters));
            function.parameters.push(Pattern { kind, span: Span::NONE });
        }
    }

    /// A function of two parameters, where the typer wanted one of a pair, or the reverse.
    pub(super) fn adapt(&self, function: &mut Expr) {
        let Some(&was_curried) = self.facts.adapted.get(&function.span) else { return };
        function.kind = build::call(if was_curried { "uncurry" } else { "curry" }, vec![take(function)], Span::NONE);
    }

    /// `Tezos.create_contract` now takes only a curried function.
    fn curry_code(&self, code: &mut Expr) {
        let ExprKind::Function(function) = &code.kind else { return };
        if function.parameters.len() == 1 && !matches!(function.body.kind, ExprKind::Function(_)) {
            code.kind = build::call("curry", vec![take(code)], Span::NONE);
            code.span = Span::NONE;
        }
    }
}

/// Makes the components of a first argument that is a tuple into arguments.
fn spread(arguments: &mut Vec<Expr>) {
    if let ExprKind::Tuple(items) | ExprKind::Array(items) = &mut arguments[0].kind {
        let items = std::mem::take(items);
        arguments.splice(..1, items);
    }
}

/// Makes the components of a function's one parameter into parameters.
pub fn curry(function: &mut ast::Function) {
    let (tuple, annotation) = bare(&function.parameters[0]);
    let (PatternKind::Tuple(items) | PatternKind::Array(items)) = &tuple.kind else { return };
    let annotate = |(item, ty): (&Pattern, &ast::Type)| Pattern {
        kind: PatternKind::Annotated(Box::new(item.clone()), Box::new(ty.clone())),
        span: item.span,
    };
    function.parameters = match annotation.map(|ty| &ty.kind) {
        Some(TypeKind::Tuple(types, _)) => items.iter().zip(types).map(annotate).collect(),
        _ => items.clone(),
    };
}
