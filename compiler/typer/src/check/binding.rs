//! `let` and `const`: recursion, generalisation, and the warning for what is never used.

use super::declaration::Sink;
use super::{Checker, contract};
use crate::tree::{Binding, Expr, ExprKind, Pattern, PatternKind, VarId};
use crate::types::{Builtin, TypeId};
use crate::{Item, Member, Namespace};
use ast::{Declaration, Ident, Recursion, TypeKind};
use smallvec::SmallVec;
use source::{Code, Diagnostic, Rule};

impl Checker {
    pub(super) fn value_declaration(
        &mut self,
        written: &ast::Binding,
        declaration: &Declaration,
        exported: bool,
        items: &mut Vec<Item>,
        sink: &mut Sink<'_>,
    ) {
        if let Some((name, variable)) = self.library_alias(written, declaration) {
            items.push(Item::new(name, Member::Value(variable), exported));
            return;
        }
        let role = contract::role(&declaration.attributes);
        let is_opted_out = role == Some("dyn_entry") && super::insertion::is_opt_out(&written.value);
        let binding = self.binding(written, role, is_opted_out);
        let variables = binding.pattern.variables();
        let is_function = matches!(binding.value.kind, ExprKind::Function(..));
        let may_be_constant = is_function || self.has(Rule::UnassignedLetIsConstant);
        let copies_chain_value = self.is_chain_value(&binding.value) && written.annotation.is_none();
        for &id in &variables {
            let variable = self.variable_mut(id);
            variable.mutable = written.mutable;
            variable.usage.copies_chain_value = copies_chain_value;
            variable.usage.may_be_constant = may_be_constant;
            variable.attributes = declaration.attributes.as_slice().into();
            variable.doc = declaration.doc;
        }
        if self.is_vague(&binding.value) && written.annotation.is_none() {
            self.mark_vague(&variables);
        }
        let is_statement = matches!(bare(&written.pattern).kind, ast::PatternKind::Literal(ast::Literal::Unit));
        if let (true, Sink::Program, Some(file)) = (is_statement, &sink, self.file.index) {
            self.program.files[file.0].statements.push(self.program.definitions.len());
        }
        if !is_opted_out {
            self.emit(binding, sink);
        }
        for id in variables {
            let name = Ident { name: self.program[id].name, span: self.program[id].span };
            items.push(match role {
                Some("dyn_entry") => self.dynamic_entrypoint(name, id, is_opted_out, items, sink),
                _ => Item::new(name, Member::Value(id), exported || role.is_some()),
            });
        }
        if self.file.level == 0 {
            self.file.type_variables.clear();
            self.warn_of_unused();
        }
    }

    pub(super) fn emit(&mut self, binding: Binding, sink: &mut Sink<'_>) {
        match sink {
            Sink::Block(bindings) => bindings.push(binding),
            Sink::Program => {
                for variable in binding.pattern.variables() {
                    self.variable_mut(variable).definition = Some(self.program.definitions.len());
                }
                if let Some(file) = self.file.index {
                    self.program.files[file.0].definitions.push(self.program.definitions.len());
                }
                self.program.definitions.push(binding);
            }
        }
    }

    /// `let f = Library.g` is only another name, so `f` keeps the overloading and the static arguments of `g`.
    fn library_alias(&mut self, written: &ast::Binding, declaration: &Declaration) -> Option<(Ident, VarId)> {
        let (ast::PatternKind::Variable(name), ast::ExprKind::Variable(path)) =
            (&written.pattern.kind, &written.value.kind)
        else {
            return None;
        };
        if written.annotation.is_some()
            || written.mutable
            || declaration.attributes.iter().any(|attribute| attribute.name != "inline")
        {
            return None;
        }
        let reported = self.diagnostics.len();
        let found = self.lookup(Namespace::Value, path);
        self.diagnostics.truncate(reported);
        let Member::Value(variable) = found? else { return None };
        let original = &self.program[variable];
        if !original.in_library || original.definition.is_none() {
            return None;
        }
        // The library's values are computed wherever they are named, which must not happen to a copy of `Tezos.sender`.
        let takes_argument =
            self.types().function(original.ty).is_some_and(|(from, _)| !self.types().is(from, Builtin::Unit));
        let is_alias = self.file.in_library || takes_argument || !original.generics.is_empty();
        is_alias.then_some((*name, variable))
    }

    /// Whether this names `Tezos.sender` or another of the old library's values.
    fn is_chain_value(&self, value: &Expr) -> bool {
        let is_library_name = matches!(value.kind, ExprKind::Variable(id, _) if self.program[id].in_library);
        is_library_name && self.types().builtin(value.ty).is_some_and(|(ty, _)| ty.arity() == 0 && ty != Builtin::Unit)
    }

    /// A new top-level name for a variable's value, without its attributes.
    pub(super) fn plain_copy(&mut self, original: VarId, name: Ident) -> VarId {
        if contract::role(&self.program[original].attributes).is_none() {
            return original;
        }
        let value = self.read(original, name.span);
        let (copy, binding) = self.desugar().temporary(&name.name, value);
        self.emit(binding, &mut Sink::Program);
        copy
    }

    fn binding(&mut self, written: &ast::Binding, role: Option<&str>, is_opted_out: bool) -> Binding {
        let name = match &bare(&written.pattern).kind {
            ast::PatternKind::Variable(name) => Some(*name),
            _ => None,
        };
        let (reported, exposed) = (self.diagnostics.len(), self.file.exposed.len());
        let hides_function = name.is_some_and(|name| self.hides_earlier_function(written, name));
        self.file.level += 1;
        let (mut generics, value, itself, pattern) = self.scoped(|checker| {
            let (generics, ty) = checker.declared_type(written);
            let own_name = if written.recursion == Recursion::None { None } else { name };
            let itself = own_name.map(|name| {
                let itself = checker.add_variable(name.name, name.span, ty);
                checker.bind(name.name, Member::Value(itself));
                itself
            });
            let value =
                if is_opted_out { checker.opted_out(&written.value, ty) } else { checker.check(&written.value, ty) };
            let pattern = checker.irrefutable(bare(&written.pattern), ty);
            (generics, value, itself, pattern)
        });
        if let Some(name) = name
            && itself.is_none()
            && matches!(value.kind, ExprKind::Function(..))
        {
            self.hint_at_recursion(reported, name.name);
        }
        if let Some(role) = role {
            self.shape_for_role(role, value.ty);
        }
        self.file.level -= 1;
        if self.file.level == 0 {
            self.settle_pending();
        } else {
            self.hold_pending();
        }
        let itself = itself.filter(|&itself| self.program[itself].usage.read);
        if let (Some(name), Some(_), true) = (name, itself, hides_function) {
            let now = format!("inside this function, `{}` is the function itself, as in JavaScript", name.name);
            self.warn_of_change(name.span, now, "called the outer function of that name; rename one of the two");
        }
        if itself.is_some() && !matches!(value.kind, ExprKind::Function(..) | ExprKind::Error) {
            self.report(Diagnostic::error(
                Code::RecursiveValue,
                written.pattern.span,
                "only a function can be defined in terms of itself",
            ));
        }
        match pattern.variable() {
            Some(variable) if !written.mutable && (is_value(&value) || !generics.is_empty()) => {
                self.program.types.generalise(pattern.ty, self.file.level, &mut generics);
                let is_generic = !generics.is_empty();
                self.variable_mut(variable).generics = generics.into();
                if is_generic {
                    self.note_exposed_parameters(variable, exposed);
                }
            }
            _ => self.program.types.hold(pattern.ty, self.file.level),
        }
        Binding { pattern, value, itself }
    }

    /// Binds a binding's type parameters, and gives them with what its annotations say of its type.
    fn declared_type(&mut self, written: &ast::Binding) -> (Vec<TypeId>, TypeId) {
        let mut generics = self.bind_type_parameters(&written.type_parameters);
        let mut annotations: SmallVec<[&ast::Type; 2]> = written.annotation.iter().collect();
        let mut pattern = &written.pattern;
        while let ast::PatternKind::Annotated(inner, annotation) = &pattern.kind {
            annotations.push(annotation);
            pattern = inner;
        }
        let ty = self.fresh();
        for mut annotation in annotations {
            if let TypeKind::Forall(names, body) = &annotation.kind {
                let shared = names.len().min(generics.len());
                names.iter().zip(generics.clone()).for_each(|(name, parameter)| self.bind_type(name.name, parameter));
                generics.extend(self.bind_type_parameters(&names[shared..]));
                annotation = body;
            }
            let annotated = self.annotation(annotation);
            self.expect(annotated, ty, annotation.span);
        }
        (generics, ty)
    }

    /// Whether this is a JsLIGO function with no result type, whose name something else in scope has too.
    fn hides_earlier_function(&mut self, written: &ast::Binding, name: Ident) -> bool {
        let ast::ExprKind::Function(function) = &written.value.kind else { return false };
        written.recursion == Recursion::Allowed
            && function.result.is_none()
            && written.annotation.is_none()
            && self.find(Namespace::Value, name.name).is_some()
    }

    fn warn_of_unused(&mut self) {
        let locals = std::mem::take(&mut self.file.locals);
        // A faulty expression may well have been a variable's use.
        if self.diagnostics.last().is_some_and(Diagnostic::is_error) {
            return;
        }
        for id in locals {
            let variable = &self.program[id];
            if !(variable.usage.read
                || variable.definition.is_some()
                || variable.in_library
                || variable.name.starts_with('_'))
            {
                let name = variable.name;
                let warning = Diagnostic::warning(
                    Code::UnusedVariable,
                    variable.span,
                    format!("the variable `{name}` is never used"),
                );
                self.report(warning.hint(format!("name it `_{name}` if that is intended")));
            }
        }
    }

    /// Brings a pattern's variables into scope.
    pub(super) fn bind_pattern(&mut self, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Variable(variable) => self.bind(self.program[*variable].name, Member::Value(*variable)),
            PatternKind::Record(parts) | PatternKind::Case(_, parts) => {
                source::recurse(|| parts.iter().for_each(|part| self.bind_pattern(part)));
            }
        }
    }
}

fn bare(mut pattern: &ast::Pattern) -> &ast::Pattern {
    while let ast::PatternKind::Annotated(inner, _) = &pattern.kind {
        pattern = inner;
    }
    pattern
}

/// Whether running the expression does nothing, so that it may be run once for each type that it is used at.
fn is_value(expr: &Expr) -> bool {
    source::recurse(|| match &expr.kind {
        ExprKind::Function(..) | ExprKind::Variable(..) | ExprKind::Literal(_) | ExprKind::Empty => true,
        ExprKind::Michelson { is_function, .. } => *is_function,
        ExprKind::Construct(_, argument) => is_value(argument),
        ExprKind::Record(fields) => fields.iter().all(is_value),
        ExprKind::List(elements) => elements.iter().all(|element| is_value(&element.value)),
        _ => false,
    })
}
