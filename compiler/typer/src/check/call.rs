//! Functions and calls.

use super::{BOOL, Checker, count, error};
use crate::tree::{Expr, ExprKind, Pattern};
use crate::types::TypeId;
use smallvec::SmallVec;
use source::{Code, Diagnostic, Rule, Span};

impl Checker {
    pub(super) fn function(&mut self, function: &ast::Function, hint: TypeId, span: Span) -> Expr {
        if let Some(tupled) = self.tupled_function(function, hint) {
            return self.function(&tupled, hint, span);
        }
        let jumps = std::mem::take(&mut self.file.jumps);
        let is_vague_callback = std::mem::take(&mut self.file.binds_vaguely);
        self.file.depth += 1;
        let typed = self.scoped(|checker| {
            checker.bind_unknown_types(&function.type_parameters);
            let mut result = hint;
            let mut parameters: Vec<Pattern> = Vec::with_capacity(function.parameters.len());
            for written in &function.parameters {
                let (from, to) = checker.as_function(result).unwrap_or_else(|| (checker.fresh(), checker.fresh()));
                checker.file.binds_vaguely = is_vague_callback || !checker.program.types.is_solved(from);
                let pattern = checker.irrefutable(written, from);
                checker.file.binds_vaguely = false;
                checker.bind_pattern(&pattern);
                parameters.push(pattern);
                result = to;
            }
            if let Some(annotation) = &function.result {
                let annotated = checker.annotation(annotation);
                // A disagreement shows as that of the whole function's type.
                checker.unify(annotated, result);
                result = annotated;
            }
            let mut body = checker.check(&function.body, result);
            body.ty = result;
            parameters.into_iter().rfold(body, |body, pattern| {
                let ty = checker.program.types.arrow(pattern.ty, body.ty);
                Expr { kind: ExprKind::Function(Box::new(pattern), Box::new(body)), ty, span }
            })
        });
        self.file.depth -= 1;
        self.file.jumps = jumps;
        typed
    }

    /// The parameter and the result of a type that is a function, or is unknown and now becomes one.
    pub(super) fn as_function(&mut self, ty: TypeId) -> Option<(TypeId, TypeId)> {
        if self.types().is_error(ty) {
            return Some((ty, ty));
        }
        if self.types().is_unknown(ty) {
            let (from, to) = (self.fresh(), self.fresh());
            let function = self.program.types.arrow(from, to);
            self.unify(ty, function);
        }
        self.types().function(ty)
    }

    pub(super) fn call(&mut self, call: &ast::Call, hint: TypeId, span: Span) -> Expr {
        let function = self.infer(&call.function);
        let regrouped = self.regrouped_arguments(call, &function);
        let written = regrouped.as_deref().unwrap_or(&call.arguments);
        let (function, written) = match self.originator_of(&function, written.first()) {
            Some(originator) if written.len() == 1 => return originator,
            Some(originator) => (originator, &written[1..]),
            None => (function, written),
        };
        let (mut parameters, mut result) = (SmallVec::<[TypeId; 4]>::new(), function.ty);
        for _ in written {
            let Some((from, to)) = self.as_function(result) else {
                return self.too_many_arguments(&function, parameters.len(), written, span);
            };
            parameters.push(from);
            result = to;
        }
        let is_function = |argument: &ast::Expr| matches!(argument.kind, ast::ExprKind::Function(_));
        let vague_callbacks = if written.iter().any(is_function) { self.vague_callbacks(&parameters) } else { vec![] };
        // The expected type helps with the arguments, unless the result may yet be coerced to it.
        if self.types().resolve(hint) != BOOL && self.types().union(hint).is_none() {
            self.unify(result, hint);
        }
        // Functions go last: the other arguments say what their parameters are.
        let takes_any_arity = self.has(Rule::TupledOrCurried)
            && matches!(function.kind, ExprKind::Variable(id, _) if self.program[id].in_library && self.program[id].has("any_arity"));
        let mut arguments: Vec<Expr> = written.iter().map(|argument| error(argument.span)).collect();
        for functions in [false, true] {
            for (index, argument) in written.iter().enumerate() {
                if is_function(argument) == functions {
                    self.file.binds_vaguely = functions && vague_callbacks[index];
                    let hint = if functions && takes_any_arity { self.fresh() } else { parameters[index] };
                    let (reported, typed) = (self.diagnostics.len(), self.check(argument, hint));
                    arguments[index] = self.coerce(typed, parameters[index]);
                    self.hint_at_order(reported, &function, argument.span, written.len());
                }
            }
        }
        if matches!(function.kind, ExprKind::Variable(id, _) if self.program[id].in_library && !self.program[id].attributes.is_empty())
        {
            self.answer_pending();
        }
        Expr { kind: ExprKind::Call(Box::new(function), arguments), ty: result, span }
    }

    fn too_many_arguments(&mut self, function: &Expr, taken: usize, written: &[ast::Expr], span: Span) -> Expr {
        written.iter().for_each(|argument| drop(self.check(argument, TypeId::ERROR)));
        let ty = self.show(function.ty);
        self.fail(match taken {
            0 => Diagnostic::error(
                Code::NotAFunction,
                function.span,
                format!("this is `{ty}`, not a function, so it cannot be called"),
            ),
            _ => Diagnostic::error(
                Code::TooManyArguments,
                span,
                format!("this function takes {}, but is given {}", count(taken, "argument"), written.len()),
            )
            .hint(self.hint_for_assertion(function).map_or_else(|| format!("its type is `{ty}`"), String::from)),
        })
    }
}
