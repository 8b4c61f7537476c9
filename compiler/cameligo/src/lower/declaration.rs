use super::Lower;
use crate::tree::{self, Decl, DeclKind, ExprKind, ModuleKind, PatternKind};
use ast::{Attribute, Declaration, DeclarationKind, Recursion, SignatureItem, SignatureKind};
use source::{Code, Diagnostic};

impl Lower<'_> {
    pub fn declarations(&mut self, declarations: &[Decl<'_>]) -> Vec<Declaration> {
        let mut lowered = Vec::with_capacity(declarations.len());
        for &decl in declarations {
            if matches!(decl.kind, DeclKind::Let(binding) if binding.mutable) {
                let (span, message) = (self.tokens.span(decl.range), "`let mut` is only allowed inside an expression");
                self.cx.error(Code::TopLevelMutable, span, message, "remove `mut`");
            }
            lowered.extend(self.declaration(decl, self.attributes(decl.range)));
        }
        lowered
    }

    pub(super) fn declaration(&mut self, decl: Decl<'_>, mut attributes: Vec<Attribute>) -> Option<Declaration> {
        let kind = match decl.kind {
            DeclKind::Let(binding) => {
                attributes.extend(self.attributes_after_let(binding.attributes));
                DeclarationKind::Value(Box::new(self.binding(binding)))
            }
            DeclKind::Type { parameters, name, definition } => {
                let parameters = parameters.iter().map(|&at| self.ident(at)).collect();
                let body = self.ty(definition?);
                DeclarationKind::Type(Box::new(ast::TypeDefinition { name: self.ident(name), parameters, body }))
            }
            DeclKind::Module { name, signature, body } => {
                let constraint =
                    signature.map(|s| ast::Constraint { signatures: vec![self.signature(s)], hides: true });
                DeclarationKind::Module { name: self.ident(name), constraint, body: self.module(body) }
            }
            DeclKind::Signature { name, body } => {
                DeclarationKind::Signature { name: self.ident(name), body: self.signature(body) }
            }
            DeclKind::Include(module) => DeclarationKind::Include(self.module(module)),
            DeclKind::Import(at) => {
                let (name, body) = self.cx.import_directive(&self.tokens[at]);
                DeclarationKind::Module { name, constraint: None, body }
            }
            DeclKind::Val { .. } => return None,
        };
        let exported = ast::attribute(&attributes, "private").is_none();
        let (doc, span) = (self.tokens.doc(decl.range.start), self.tokens.span(decl.range));
        Some(Declaration { kind, attributes, exported, doc, span })
    }

    fn attributes_after_let(&mut self, range: syntax::Range) -> Vec<Attribute> {
        let attributes = self.attributes(range);
        for attribute in attributes.iter().filter(|attribute| attribute.changes_meaning()) {
            let message = format!("LIGO ignores `{}` after `let`, and ligoc does not", attribute.name);
            let warning = Diagnostic::warning(Code::DoubtfulAttribute, attribute.span, message);
            self.cx.report(warning.hint("put it before `let`"));
        }
        attributes
    }

    fn binding(&mut self, binding: &tree::Binding<'_>) -> ast::Binding {
        let pattern = self.pattern(binding.pattern);
        let function = &binding.function;
        let (mut type_parameters, parameters) = self.parameters(function.parameters);
        let result = function.result.map(|ty| self.ty(ty));
        let (annotation, value) = if parameters.is_empty() {
            let mut whole = function.body;
            while let ExprKind::Parens(inner) = whole.kind {
                whole = inner;
            }
            match whole.kind {
                ExprKind::Fun(inner) => {
                    let (more, parameters) = self.parameters(inner.parameters);
                    type_parameters.extend(more);
                    let span = self.tokens.span(whole.range);
                    let inner_result = inner.result.map(|ty| self.ty(ty));
                    let body = self.expr(inner.body);
                    (result, function_or_body(parameters, inner_result, body, span))
                }
                _ => (result, self.expr(function.body)),
            }
        } else {
            let span = self.tokens.span_between(binding.pattern.range.end, function.body.range.end - 1);
            (None, function_or_body(parameters, result, self.expr(function.body), span))
        };
        if binding.recursive && !is_name(binding.pattern) {
            self.cx.error(Code::SyntaxError, pattern.span, "`let rec` must bind a name", "remove `rec`");
        }
        let recursion = if binding.recursive { Recursion::Declared } else { Recursion::None };
        ast::Binding { pattern, type_parameters, annotation, value, recursion, mutable: binding.mutable }
    }

    pub(super) fn parameters(&mut self, parameters: &[tree::Parameter<'_>]) -> (Vec<ast::Ident>, Vec<ast::Pattern>) {
        let (mut types, mut values) = (Vec::new(), Vec::with_capacity(parameters.len()));
        for parameter in parameters {
            match *parameter {
                tree::Parameter::Types(names) => types.extend(self.idents(names)),
                tree::Parameter::Value(pattern) => values.push(self.pattern(pattern)),
            }
        }
        (types, values)
    }

    fn module(&mut self, module: tree::Module<'_>) -> ast::Module {
        let span = self.tokens.span(module.range);
        let kind = match module.kind {
            ModuleKind::Path(path) => ast::ModuleKind::Path(self.path(path)),
            ModuleKind::Body(body) => {
                ast::ModuleKind::Structure(self.nested(span, |this| this.declarations(body)).unwrap_or_default())
            }
        };
        ast::Module { kind, span }
    }

    fn signature(&mut self, signature: tree::Module<'_>) -> ast::Signature {
        let span = self.tokens.span(signature.range);
        let kind = match signature.kind {
            ModuleKind::Path(path) => SignatureKind::Path(self.path(path)),
            ModuleKind::Body(items) => {
                let items = self.nested(span, |this| items.iter().filter_map(|item| this.item(item)).collect());
                SignatureKind::Items(items.unwrap_or_default())
            }
        };
        ast::Signature { kind, span }
    }

    fn item(&mut self, item: Decl<'_>) -> Option<SignatureItem> {
        Some(match item.kind {
            DeclKind::Val { name, annotation } => {
                let attributes = self.attributes(item.range);
                let optional = ast::attribute(&attributes, "optional").is_some();
                SignatureItem::Value { name: self.ident(name), ty: self.ty(annotation), attributes, optional }
            }
            DeclKind::Type { parameters, name, definition } => SignatureItem::Type {
                name: self.ident(name),
                parameters: parameters.iter().map(|&at| self.ident(at)).collect(),
                body: definition.map(|ty| self.ty(ty)),
            },
            DeclKind::Include(signature) => SignatureItem::Include(self.signature(signature)),
            _ => return None,
        })
    }
}

fn is_name(mut pattern: tree::Pattern<'_>) -> bool {
    while let PatternKind::Parens(inner) | PatternKind::Annotated(inner, _) = pattern.kind {
        pattern = inner;
    }
    matches!(pattern.kind, PatternKind::Variable)
}

/// A function; or, for one that takes only types, its body.
pub(super) fn function_or_body(
    parameters: Vec<ast::Pattern>,
    result: Option<ast::Type>,
    body: ast::Expr,
    span: source::Span,
) -> ast::Expr {
    let kind = match result {
        None if parameters.is_empty() => return body,
        Some(ty) if parameters.is_empty() => ast::ExprKind::Annotated(Box::new(body), Box::new(ty)),
        _ => {
            let function = ast::Function { type_parameters: vec![], parameters, result, body, listed: false };
            ast::ExprKind::Function(Box::new(function))
        }
    };
    ast::Expr { kind, span }
}
