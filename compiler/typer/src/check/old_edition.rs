//! Rules that only edition 0.x has. It spans many releases, so where they differ it accepts each one's way.
//!
//! Early JsLIGO passed its arguments as one tuple and later JsLIGO curried them; early libraries had values, such as
//! `Tezos.chain_id`, where later ones have functions of unit.

use super::{Checker, UNIT, error, unit};
use crate::tree::{Expr, ExprKind, Pattern, PatternKind};
use crate::types::{Builtin, TypeId};
use source::Edition;

impl Checker {
    fn arity(&self, mut ty: TypeId) -> usize {
        let mut arity = 0;
        while let Some((_, result)) = self.types().function(ty) {
            (arity, ty) = (arity + 1, result);
        }
        arity
    }

    /// How many components the function wants in its first argument, if that is a tuple.
    fn tupled_arity(&self, function: TypeId) -> Option<usize> {
        Some(self.types().tuple(self.types().function(function)?.0)?.fields.len())
    }

    /// `(a, b) => e` as a function of one pair, where that is expected.
    pub(super) fn tupled_function(&self, function: &ast::Function, expected: TypeId) -> Option<ast::Function> {
        let count = function.parameters.len();
        let applies = self.edition() == Edition::V0 && function.listed && count > 1;
        (applies && self.tupled_arity(expected) == Some(count) && self.arity(expected) < count).then(|| {
            let span = function.parameters[0].span.to(function.parameters[count - 1].span);
            let tuple = ast::Pattern { kind: ast::PatternKind::Tuple(function.parameters.clone()), span };
            ast::Function { parameters: vec![tuple], ..function.clone() }
        })
    }

    /// `f(a, b)` for a function of one pair, and `f([a, b])` for a curried one.
    pub(super) fn regrouped_arguments(&self, call: &ast::Call, function: TypeId) -> Option<Vec<ast::Expr>> {
        let (first, _) = self.types().function(function).filter(|_| call.listed)?;
        match &call.arguments[..] {
            [first, .., last]
                if self.tupled_arity(function) == Some(call.arguments.len())
                    && self.arity(function) < call.arguments.len() =>
            {
                Some(vec![ast::Expr {
                    kind: ast::ExprKind::Tuple(call.arguments.clone()),
                    span: first.span.to(last.span),
                }])
            }
            [ast::Expr { kind: ast::ExprKind::Array(items), .. }]
                if items.len() > 1 && self.arity(function) >= items.len() =>
            {
                let takes_array =
                    self.tupled_arity(function) == Some(items.len()) || self.types().is(first, Builtin::List);
                (!takes_array && !self.types().is_unknown(first)).then(|| items.clone())
            }
            _ => None,
        }
    }

    /// Takes `expr` only if it succeeds.
    pub(super) fn adapt_to_old_rules(&mut self, expr: &mut Expr, expected: TypeId) -> Option<Expr> {
        let span = expr.span;
        let (from, to) = self.types().function(expr.ty)?;
        let is_library_name = matches!(expr.kind, ExprKind::Variable(variable, _) if self.program[variable].in_library);
        if is_library_name && self.types().resolve(from) == UNIT && self.unify(to, expected) {
            let function = std::mem::replace(expr, error(span));
            return Some(Expr { kind: ExprKind::Call(Box::new(function), vec![unit(span)]), ty: expected, span });
        }
        self.regroup_function(expr, expected)
    }

    /// A curried function where one of a tuple is expected, or the reverse.
    fn regroup_function(&mut self, expr: &mut Expr, expected: TypeId) -> Option<Expr> {
        let span = expr.span;
        let is_curried = |checker: &mut Checker, curried: TypeId, tupled: TypeId| {
            let (tuple, result) = checker.types().function(tupled)?;
            let components: Vec<TypeId> = checker.types().tuple(tuple)?.types().collect();
            let wanted = components.iter().rfold(result, |to, &from| checker.program.types.arrow(from, to));
            checker.unify(curried, wanted).then_some((tuple, components, result))
        };
        let found = is_curried(self, expr.ty, expected).map(|parts| (true, parts));
        let (was_curried, (tuple, components, result)) =
            found.or_else(|| Some((false, is_curried(self, expected, expr.ty)?)))?;
        let (function, binding) = self.temporary("function", std::mem::replace(expr, error(span)), false);
        let variables: Vec<_> = components.iter().map(|&ty| self.add_variable("argument".into(), span, ty)).collect();
        let reads: Vec<Expr> = variables.iter().map(|&variable| self.read(variable, span)).collect();
        let patterns = variables.iter().zip(components).map(|(&variable, ty)| Pattern {
            kind: PatternKind::Variable(variable),
            ty,
            span,
        });
        let (parameters, arguments) = match was_curried {
            true => (vec![Pattern { kind: PatternKind::Record(patterns.collect()), ty: tuple, span }], reads),
            false => (patterns.collect(), vec![Expr { kind: ExprKind::Record(reads), ty: tuple, span }]),
        };
        let call = Expr { kind: ExprKind::Call(Box::new(self.read(function, span)), arguments), ty: result, span };
        let wrapper = parameters.into_iter().rfold(call, |body, pattern| {
            let ty = self.program.types.arrow(pattern.ty, body.ty);
            Expr { kind: ExprKind::Function(Box::new(pattern), Box::new(body)), ty, span }
        });
        Some(super::block(vec![binding], wrapper, span))
    }
}
