//! Wrappers that give a value the type that an earlier LIGO gave it.

use super::{Desugar, block};
use crate::tree::{Expr, ExprKind, NONE, Pattern, PatternKind, SOME};
use crate::types::TypeId;

impl Desugar<'_> {
    /// `match option with None -> failwith () | Some value -> value`
    pub fn unwrapped(&mut self, option: Expr, ty: TypeId) -> Expr {
        let (span, value) = (option.span, self.variable("value".into(), option.span, ty));
        let case =
            |tag: usize, parts: Vec<Pattern>| Pattern { kind: PatternKind::Case(tag, parts), ty: option.ty, span };
        let some = case(SOME, vec![Pattern { kind: PatternKind::Variable(value), ty, span }]);
        let arms =
            vec![(case(NONE, vec![]), Expr { kind: ExprKind::Unreachable, ty, span }), (some, self.read(value, span))];
        Expr { kind: ExprKind::Match(Box::new(option), arms), ty, span }
    }

    /// `fun (a, b) -> function a b` if the function is curried, and otherwise `fun a b -> function (a, b)`.
    pub fn regrouped(
        &mut self,
        function: Expr,
        was_curried: bool,
        tuple: TypeId,
        components: Vec<TypeId>,
        result: TypeId,
    ) -> Expr {
        let span = function.span;
        let (function, binding) = self.temporary("function", function);
        let variables: Vec<_> = components.iter().map(|&ty| self.variable("argument".into(), span, ty)).collect();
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
        block(vec![binding], wrapper, span)
    }
}
