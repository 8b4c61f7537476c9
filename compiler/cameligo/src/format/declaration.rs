use super::Layout;
use super::expression::hugs;
use super::types::type_hugs;
use crate::lexer::Kind;
use crate::tree::{Binding, Decl, DeclKind, ExprKind, Function, Module, ModuleKind, Parameter, Type};
use syntax::At;
use syntax::layout::Doc;

impl<'d> Layout<'_, 'd> {
    pub(super) fn declarations(&self, declarations: &[Decl<'_>]) -> Doc<'d> {
        let top = |decl: &Decl<'_>| {
            let is_inline = matches!(decl.kind, DeclKind::Import(_) | DeclKind::Val { .. });
            if !is_inline && self.is_at(Kind::Attribute) && self.is_one_line_to(decl.range.end) {
                return (self.attributes(|| self.line()) + self.declaration(decl).0.group()).group();
            }
            self.attributes(|| if is_inline { self.space() } else { self.hard() }) + self.declaration(decl).0.group()
        };
        self.join(declarations, || self.paragraph(), top)
    }

    /// Not yet grouped; and whether it ends in a bracket, which an `in` may follow on the same line.
    pub(super) fn declaration(&self, decl: Decl<'_>) -> (Doc<'d>, bool) {
        match decl.kind {
            DeclKind::Let(binding) => (self.binding(binding), body_hugs(&binding.function)),
            DeclKind::Type { parameters, definition, .. } => {
                let head = self.keyword() + self.type_parameters(parameters) + self.token();
                let definition = definition.map(|ty| (self.space() + self.token() + self.hung_type(ty), type_hugs(ty)));
                let (rest, is_closed) = definition.unwrap_or((self.nil(), false));
                (head + rest, is_closed)
            }
            DeclKind::Module { signature, body, .. } => {
                let head = self.keyword() + self.token();
                let signature = signature.map_or(self.nil(), |signature| self.infix() + self.module(signature));
                (head + signature + self.infix() + self.module(body), true)
            }
            DeclKind::Signature { body, .. } => {
                (self.keyword() + self.keyword() + self.token() + self.infix() + self.module(body), true)
            }
            DeclKind::Include(module) => (self.keyword() + self.module(module), true),
            DeclKind::Import(_) => (self.token(), true),
            DeclKind::Val { annotation, .. } => {
                (self.keyword() + self.keyword() + self.token() + self.hung_type(annotation), false)
            }
        }
    }

    fn type_parameters(&self, parameters: &[At]) -> Doc<'d> {
        match parameters {
            [] => self.nil(),
            _ if !self.is_at(Kind::OpenParen) => self.keyword(),
            _ => self.parenthesised(|| self.join(parameters, || self.comma(), |_| self.token())) + self.space(),
        }
    }

    fn module(&self, module: Module<'_>) -> Doc<'d> {
        match module.kind {
            ModuleKind::Path(path) => self.tokens_to(path.end),
            ModuleKind::Body([]) => (self.token() + self.enclose(true, self.nil())).group(),
            ModuleKind::Body(body) => {
                source::recurse(|| (self.token() + self.enclose(true, self.hard() + self.declarations(body))).group())
            }
        }
    }

    fn binding(&self, binding: &Binding<'_>) -> Doc<'d> {
        let mut head = self.keyword() + self.attributes(|| self.space());
        if binding.recursive || binding.mutable {
            head += self.keyword();
        }
        let head = head + self.pattern(binding.pattern) + self.signature(&binding.function);
        let body = || self.expr(binding.function.body);
        (head + self.space() + self.token()).group() + self.hang(body_hugs(&binding.function), body)
    }

    /// The parameters and the result type, a line each if they do not fit.
    pub(super) fn signature(&self, function: &Function<'_>) -> Doc<'d> {
        let parameters = self.each(function.parameters, |parameter| self.line() + self.parameter(parameter)).nest(4);
        let result = |ty: Type<'_>| match function.parameters.is_empty() && type_hugs(ty) {
            true => self.infix() + self.ty(ty),
            false => (self.line() + self.keyword() + self.ty(ty).nest(2)).nest(4),
        };
        parameters + function.result.map_or(self.nil(), result)
    }

    fn parameter(&self, parameter: &Parameter<'_>) -> Doc<'d> {
        match *parameter {
            Parameter::Value(pattern) => self.pattern(pattern),
            Parameter::Types(names) => {
                self.parenthesised(|| self.token() + self.each(names.start..names.end, |_| self.space() + self.token()))
            }
        }
    }
}

/// After a function's parameters, `{ record with` is too much for the line.
fn body_hugs(function: &Function<'_>) -> bool {
    hugs(function.body) && (function.parameters.is_empty() || !matches!(function.body.kind, ExprKind::Update(..)))
}
