//! Declarations and functions.

use super::{Lower, after};
use crate::tree::{self, Decl, DeclKind, Expr, ExprKind, PatternKind, TypeKind};
use ast::{Attribute, Declaration, DeclarationKind, ExprKind as Core, Recursion, Statement};
use source::{Code, Dialect, Rule, Span};
use syntax::At;

impl Lower<'_> {
    /// The declarations of a file or of a module.
    pub(super) fn declarations(&mut self, declarations: &[Decl<'_>]) -> Vec<Declaration> {
        let mut lowered: Vec<Declaration> = Vec::with_capacity(declarations.len());
        for &decl in declarations {
            match decl.kind {
                DeclKind::LateAttributes(names) => self.attach_late(names, lowered.last_mut()),
                DeclKind::Value(binding) if binding.variable.is_var => {
                    let (span, message) = (self.tokens.span(decl.range), "`var` is only allowed inside a block");
                    self.cx.error(Code::TopLevelMutable, span, message, "write `const`, and `=` for `:=`");
                }
                DeclKind::Value(binding) if !self.scope.is_in_function() => {
                    lowered.extend(self.knowing_assignments(|this| this.declaration(decl, &mut Vec::new())));
                    self.declare_top_level(binding.variable.pattern);
                }
                _ => lowered.extend(self.declaration(decl, &mut Vec::new())),
            }
        }
        lowered
    }

    /// A function may assign a top-level constant, and then has a copy of its own.
    fn declare_top_level(&mut self, pattern: tree::Pattern<'_>) {
        if matches!(pattern.kind, PatternKind::Variable) {
            self.declare_constant(pattern.range.start);
        }
    }

    pub(super) fn attach_late(&mut self, names: &[At], declaration: Option<&mut Declaration>) {
        let read = |&at: &At| syntax::attribute(self.tokens[at].text.trim_matches('"'), self.tokens[at].span);
        let attributes: Vec<Attribute> = names.iter().map(read).collect();
        match (declaration, attributes.first()) {
            (Some(declaration), _) => declaration.attributes.extend(attributes),
            (None, Some(first)) => {
                let hint = "`attributes` goes right after the declaration that it applies to";
                self.cx.error(Code::SyntaxError, first.span, "this attribute follows no declaration", hint);
            }
            (None, None) => {}
        }
    }

    /// Adds to `before` the statements that must come before the declaration.
    pub(super) fn declaration(&mut self, decl: Decl<'_>, before: &mut Vec<Statement>) -> Option<Declaration> {
        let span = self.tokens.span(decl.range);
        let module = |name: ast::Ident, kind: ast::ModuleKind| DeclarationKind::Module {
            name,
            constraint: None,
            body: ast::Module { kind, span },
        };
        let kind = match decl.kind {
            DeclKind::Value(binding) => DeclarationKind::Value(Box::new(self.binding(binding, before))),
            DeclKind::Type { name, parameters, definition } => {
                let (name, parameters, body) = (self.ident(name), self.idents(parameters), self.ty(definition));
                DeclarationKind::Type(Box::new(ast::TypeDefinition { name, parameters, body }))
            }
            DeclKind::Module { name, body } => {
                let mark = self.scope.mark();
                let body = self.nested(span, |this| this.declarations(body))?;
                self.scope.restore(mark);
                module(self.ident(name), ast::ModuleKind::Structure(body))
            }
            DeclKind::Alias { name, path } => module(self.ident(name), ast::ModuleKind::Path(self.path(path))),
            DeclKind::Directive(at) => match self.tokens[at].text.split('"').collect::<Vec<_>>()[..] {
                [_, path, ""] => DeclarationKind::Include(self.cx.import(path, span)),
                _ => {
                    let (name, body) = self.cx.import_directive(&self.tokens[at]);
                    DeclarationKind::Module { name, constraint: None, body }
                }
            },
            DeclKind::LateAttributes(_) => return None,
        };
        let attributes = self.attributes(decl.range);
        let exported = ast::attribute(&attributes, "private").is_none();
        Some(Declaration { kind, attributes, exported, doc: self.tokens.doc(decl.range.start), span })
    }

    fn binding(&mut self, binding: &tree::Binding<'_>, before: &mut Vec<Statement>) -> ast::Binding {
        let pattern = self.pattern(binding.variable.pattern);
        let annotation = binding.variable.annotation.map(|ty| self.ty(ty));
        let mut type_parameters = self.idents(binding.type_parameters);
        let whole = without_parens(binding.value);
        let value = match whole.kind {
            ExprKind::Function(function) => {
                let (mark, span) = (self.scope.mark(), self.tokens.span(whole.range));
                if binding.recursive {
                    self.declare(binding.variable.pattern.range.start, false);
                }
                type_parameters.extend(self.idents(function.type_parameters));
                let (copies, value) = self.function(function, vec![], span);
                self.scope.restore(mark);
                before.extend(copies);
                value
            }
            _ => self.expr(binding.value),
        };
        if binding.recursive && !matches!(binding.variable.pattern.kind, PatternKind::Variable) {
            self.cx.error(Code::SyntaxError, pattern.span, "`let rec` must bind a name", "remove `rec`");
        }
        let recursion = if binding.recursive { Recursion::Declared } else { Recursion::None };
        ast::Binding { pattern, type_parameters, annotation, value, recursion, mutable: false }
    }

    /// A function, and the statements that go before it.
    pub(super) fn function(
        &mut self,
        function: &tree::Function<'_>,
        type_parameters: Vec<ast::Ident>,
        span: Span,
    ) -> (Vec<Statement>, ast::Expr) {
        let parameters = self.parameters(function.parameters);
        let mark = self.scope.mark();
        let mut first = self.enter_function(function.body.range.start);
        first.extend(function.parameters.iter().flat_map(|one| self.declare_pattern(one.pattern, one.is_var)));
        let body = self.nested(span, |this| this.tail(function.body));
        let body = after(first, body.unwrap_or(ast::Expr { kind: Core::Error, span }));
        let copies = self.leave_function(mark);
        let result = function.result.map(|ty| self.ty(ty));
        let parameters = match &parameters[..] {
            [] => vec![ast::Pattern { kind: ast::PatternKind::Literal(ast::Literal::Unit), span }],
            [first, .., last] if self.cx.edition.has(Rule::ParametersAreOneTuple) => {
                vec![ast::Pattern { span: first.span.to(last.span), kind: ast::PatternKind::Tuple(parameters) }]
            }
            _ => parameters,
        };
        let function = ast::Function { type_parameters, listed: parameters.len() > 1, parameters, result, body };
        (copies, ast::Expr { kind: Core::Function(Box::new(function)), span })
    }

    fn parameters(&mut self, parameters: &[tree::Variable<'_>]) -> Vec<ast::Pattern> {
        // ReasonLIGO read `(a, b : (s, t))` as an annotated tuple.
        if let [others @ .., tree::Variable { annotation: Some(ty), .. }] = parameters
            && matches!(ty.kind, TypeKind::Tuple(components) if components.len() == parameters.len())
            && self.dialect == Dialect::ReasonLigo
            && !others.is_empty()
            && others.iter().all(|other| other.annotation.is_none())
        {
            let span = self.tokens.span_between(others[0].pattern.range.start, ty.range.end - 1);
            let kind = ast::PatternKind::Tuple(parameters.iter().map(|one| self.pattern(one.pattern)).collect());
            let kind = ast::PatternKind::Annotated(Box::new(ast::Pattern { kind, span }), Box::new(self.ty(ty)));
            return vec![ast::Pattern { kind, span }];
        }
        parameters.iter().map(|one| self.parameter(one)).collect()
    }

    fn parameter(&mut self, parameter: &tree::Variable<'_>) -> ast::Pattern {
        let pattern = self.pattern(parameter.pattern);
        let Some(ty) = parameter.annotation.map(|ty| self.ty(ty)) else { return pattern };
        ast::Pattern {
            span: pattern.span.to(ty.span),
            kind: ast::PatternKind::Annotated(Box::new(pattern), Box::new(ty)),
        }
    }
}

pub(super) fn without_parens<'a>(mut expr: Expr<'a>) -> Expr<'a> {
    while let ExprKind::Parens(inner) = expr.kind {
        expr = inner;
    }
    expr
}
