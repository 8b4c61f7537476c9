//! Functions and `match`, whose 0.x form is written with functions.

use super::{Exits, Lower};
use crate::tree::{Arm, Expr, ExprKind, Function, Parameter, Property};
use ast::{ExprKind as Core, Literal, PatternKind};
use source::{Code, Rule, Span};

impl Lower<'_> {
    pub(super) fn function(&mut self, function: &Function<'_>) -> Core {
        let (mut parameters, result, body) = self.parts(function);
        if parameters.is_empty() {
            parameters.push(ast::Pattern { kind: PatternKind::Literal(Literal::Unit), span: body.span });
        }
        let type_parameters = self.idents(function.generics);
        Core::Function(Box::new(ast::Function { type_parameters, parameters, result, body, listed: true }))
    }

    /// The parameters share a scope with the body's own declarations.
    fn parts(&mut self, function: &Function<'_>) -> (Vec<ast::Pattern>, Option<ast::Type>, ast::Expr) {
        self.scoped(Exits::default(), |this| {
            let parameters = function.parameters.iter().map(|parameter| this.parameter(parameter)).collect();
            let result = function.result.map(|ty| this.ty(ty));
            let body = match function.body.kind {
                ExprKind::Body(statements) if this.tokens[function.body.range.start].text == "{" => {
                    ast::Expr { kind: this.body(statements), span: this.tokens.span(function.body.range) }
                }
                _ => this.expr(function.body),
            };
            (parameters, result, body)
        })
    }

    pub(super) fn parameter(&mut self, parameter: &Parameter<'_>) -> ast::Pattern {
        let pattern = self.pattern(parameter.pattern);
        let Some(annotation) = parameter.annotation.map(|ty| self.ty(ty)) else { return pattern };
        let span = pattern.span.to(annotation.span);
        ast::Pattern { kind: PatternKind::Annotated(Box::new(pattern), Box::new(annotation)), span }
    }

    pub(super) fn arm(&mut self, arm: &Arm<'_>) -> ast::Arm {
        let pattern = match arm.pattern {
            Some(pattern) => self.scoped(self.exits, |this| this.parameter(&pattern)),
            None => ast::Pattern { kind: PatternKind::Wildcard, span: self.tokens[arm.keyword].span },
        };
        ast::Arm { pattern, body: self.expr(arm.body) }
    }

    /// `match(x, { Some: v => …, None: () => … })` or `match(x, list([([]) => …, ([h, ...t]) => …]))`.
    pub(super) fn old_match(&mut self, keyword: Span, subject: Expr<'_>, cases: Expr<'_>) -> Option<Core> {
        let instead = "write `match(value) { when(Some(x)): …; when(None()): … }`";
        self.cx.old_syntax(Rule::MatchAsCall, keyword, "LIGO 1.0 dropped this form of `match`", instead);
        let subject = Box::new(self.expr(subject));
        let arms: Option<_> = match (cases.kind, self.list_literal(cases)) {
            (_, Some(items)) | (ExprKind::Array(items), _) => {
                items.iter().map(|item| self.old_arm(None, item)).collect()
            }
            (ExprKind::Object(properties), _) => {
                let lower = |property: &Property<Expr<'_>>| match *property {
                    Property::Named(key, Some(value)) => self.old_arm(Some(key), value),
                    _ => self.malformed_cases(cases),
                };
                properties.iter().map(lower).collect()
            }
            _ => self.malformed_cases(cases),
        };
        Some(Core::Match(subject, arms?))
    }

    fn old_arm(&mut self, constructor: Option<syntax::At>, case: Expr<'_>) -> Option<ast::Arm> {
        let ExprKind::Function(function) = super::expression::without_parens(case).kind else {
            return self.malformed_cases(case);
        };
        let (parameters, result, body) = self.parts(function);
        let span = self.tokens.span_between(constructor.unwrap_or(case.range.start), function.body.range.start - 2);
        let mut pattern = super::pattern::arguments(parameters, span);
        if let Some(key) = constructor {
            pattern =
                ast::Pattern { kind: PatternKind::Constructor(self.key(key).into(), Some(Box::new(pattern))), span };
        }
        let body = match result {
            Some(ty) => ast::Expr { span: body.span, kind: Core::Annotated(Box::new(body), Box::new(ty)) },
            None => body,
        };
        Some(ast::Arm { pattern, body })
    }

    fn malformed_cases<T>(&mut self, cases: Expr<'_>) -> Option<T> {
        let (message, hint) =
            ("each case of this `match` must be a function", "write `{ Some: (x) => …, None: () => … }`");
        self.cx.error(Code::SyntaxError, self.tokens.span(cases.range), message, hint);
        None
    }
}
