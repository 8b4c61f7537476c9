//! Functions and calls. A function of the library is expanded where it is named, so that primitives see their static
//! arguments and failures point at the user's line.

use crate::{Lowering, Slot};
use ir::{ExprId, Var};
use source::Span;
use typer::tree::{Binding, Expr, ExprKind, Pattern, VarId};
use typer::types::TypeId;

impl<'p> Lowering<'p> {
    pub(crate) fn function(
        &mut self,
        itself: Option<Var>,
        parameter: &'p Pattern,
        body: &'p Expr,
        span: Span,
    ) -> ExprId {
        let mut bindings = Vec::new();
        let ty = self.ty(parameter.ty);
        let param = self.receive(parameter, ty, &mut bindings);
        // The patterns of curried parameters are taken apart inside the last, so that the lambdas stay adjacent.
        let (mut params, mut body) = (vec![(itself, param)], body);
        while let ExprKind::Function(parameter, inner) = &body.kind {
            let ty = self.ty(parameter.ty);
            params.push((None, self.receive(parameter, ty, &mut bindings)));
            body = inner;
        }
        let body = self.expr(body);
        let body = self.let_in(bindings, body);
        params.into_iter().rfold(body, |body, (itself, param)| self.lambda(itself, param, body, span))
    }

    pub(crate) fn call(&mut self, function: &'p Expr, arguments: &'p [Expr], span: Span) -> ExprId {
        let arguments: Vec<ExprId> = arguments.iter().map(|argument| self.expr(argument)).collect();
        if let ExprKind::Variable(id, types) = &function.kind
            && let Some(definition) = self.expansion(*id)
        {
            return self.expand(*id, definition, types, arguments, span);
        }
        let function = self.expr(function);
        arguments.into_iter().fold(function, |function, argument| self.apply(function, argument, span))
    }

    /// The value to put in a variable's place, if it is one that is expanded.
    pub(crate) fn expansion(&self, id: VarId) -> Option<&'p Expr> {
        let variable = &self.typed[id];
        let index = variable.definition?;
        let definition = &self.typed.definitions[index];
        let is_expanded = variable.in_library || self.expanded.contains(&index) || self.thunk(definition).is_some();
        (is_expanded && definition.itself.is_none() && !variable.has("no_inline")).then_some(&definition.value)
    }

    /// The variable of a binding marked `[@thunk]`, whose value is computed at each of its uses and nowhere else.
    pub(crate) fn thunk(&self, binding: &Binding) -> Option<VarId> {
        let id = binding.pattern.variable().filter(|&id| self.typed[id].has("thunk") && !self.typed[id].mutable)?;
        (!matches!(binding.value.kind, ExprKind::Function(..))).then_some(id)
    }

    pub(crate) fn expand(
        &mut self,
        id: VarId,
        mut body: &'p Expr,
        types: &[TypeId],
        arguments: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        let variable = &self.typed[id];
        let types = self.type_arguments(types);
        self.types.assign(&variable.generics, &types);
        let call_site = std::mem::replace(&mut self.call_site, variable.in_library.then_some(span));
        let mut bindings = Vec::new();
        let mut arguments = arguments;
        // `[@substitute]` promises that the body uses its one argument once, so the argument keeps its shape.
        if !variable.has("substitute") {
            arguments.iter_mut().rev().for_each(|argument| *argument = self.atom(*argument, &mut bindings));
            if let Some(&ir::Binding { pattern: ir::Pattern::Var(last), .. }) = bindings.first() {
                self.program[last].arguments = bindings.len().try_into().unwrap_or(0);
            }
        }
        let mut arguments = arguments.into_iter();
        while let ExprKind::Function(parameter, inner) = &body.kind
            && let Some(argument) = arguments.next()
        {
            match parameter.variable() {
                Some(parameter) => self.slots[parameter.index()] = Slot::Value(argument),
                None => self.destructure(parameter, argument, &mut bindings),
            }
            body = inner;
        }
        let body = self.expr(body);
        self.call_site = call_site;
        let result = arguments.fold(body, |function, argument| self.apply(function, argument, span));
        self.let_in(bindings, result)
    }
}
