use super::{Exits, Lower};
use crate::lexer::Kind;
use crate::tree::{self, InterfaceKind, PatternKind, Stmt, StmtKind};
use ast::{Declaration, DeclarationKind as Core, ModuleKind, Recursion, SignatureItem, SignatureKind};
use source::{Code, Diagnostic, Rule, Span};
use syntax::At;

impl Lower<'_> {
    /// The contents of a file or a namespace.
    pub fn declarations(&mut self, statements: &[Stmt<'_>]) -> Vec<Declaration> {
        let mut declarations = Vec::with_capacity(statements.len());
        for &statement in statements {
            if !self.declaration(statement, false, &mut |declaration| declarations.push(declaration)) {
                let (span, message) =
                    (self.tokens.span(statement.range), "only declarations can stand outside a function");
                self.cx.error(Code::TopLevelStatement, span, message, "to run it, bind it: `const _ = do { … };`");
            }
        }
        declarations
    }

    /// Gives what the statement declares to `emit`, or `false` if it is no declaration.
    pub(super) fn declaration(
        &mut self,
        statement: Stmt<'_>,
        is_local: bool,
        emit: &mut dyn FnMut(Declaration),
    ) -> bool {
        let span = self.tokens.span(statement.range);
        let kinds = match statement.kind {
            StmtKind::Values { keyword, bindings } => {
                let is_let = self.tokens[keyword].kind == Kind::Let;
                if is_let && !is_local && !self.cx.edition.has(Rule::TopLevelLet) {
                    let warning = Diagnostic::warning(Code::TopLevelMutable, self.tokens[keyword].span, TOP_LEVEL_LET);
                    self.cx.report(warning.hint("write `const`"));
                }
                bindings
                    .iter()
                    .map(|binding| Core::Value(Box::new(self.binding(binding, is_let && is_local))))
                    .collect()
            }
            _ => match self.single_declaration(statement, span) {
                Some(kind) => vec![kind],
                None => return false,
            },
        };
        let attributes = self.decorators(statement.range.start);
        let modifiers = (statement.range.start..).map(|at| self.tokens[at].kind);
        let mut modifiers = modifiers.take_while(|kind| matches!(kind, Kind::Decorator | Kind::Export));
        let has_export = modifiers.any(|kind| kind == Kind::Export);
        let is_alias = matches!(
            statement.kind,
            StmtKind::ImportDirective(_) | StmtKind::ImportAlias { .. } | StmtKind::ImportAll { .. }
        );
        let has = |name: &str| ast::attribute(&attributes, name).is_some();
        let exported = (has_export || is_alias || has("public")) && !has("private");
        let doc = self.tokens.doc(statement.range.start);
        for kind in kinds {
            emit(Declaration { kind, attributes: attributes.clone(), exported, doc, span });
        }
        true
    }

    fn single_declaration(&mut self, statement: Stmt<'_>, span: Span) -> Option<Core> {
        Some(match statement.kind {
            StmtKind::Function { name, function } => {
                let name = self.ident(name);
                let is_redeclared = self.declared.contains_key(&name.name);
                self.declare(name);
                let pattern = ast::Pattern { kind: ast::PatternKind::Variable(name), span: name.span };
                let kind = self.nested(span, |this| this.function(function)).unwrap_or(ast::ExprKind::Error);
                Core::Value(Box::new(bind(pattern, None, ast::Expr { kind, span }, false, is_redeclared)))
            }
            StmtKind::Type { name, parameters, definition } => {
                let (name, parameters) = (self.ident(name), self.idents(parameters));
                Core::Type(Box::new(ast::TypeDefinition { name, parameters, body: self.ty(definition?) }))
            }
            StmtKind::Namespace(namespace) => {
                let signatures: Vec<_> =
                    namespace.implements.iter().map(|interface| self.interface(interface)).collect();
                let constraint = (!signatures.is_empty()).then_some(ast::Constraint { signatures, hides: false });
                let body =
                    self.nested(span, |this| this.scoped(Exits::default(), |this| this.declarations(namespace.body)));
                let body = ast::Module { kind: ModuleKind::Structure(body.unwrap_or_default()), span };
                Core::Module { name: self.ident(namespace.name), constraint, body }
            }
            StmtKind::Interface { name, extends, body } => {
                let included: Vec<_> =
                    extends.iter().map(|base| SignatureItem::Include(self.interface(base))).collect();
                let mut body = self.interface(body);
                if let SignatureKind::Items(items) = &mut body.kind {
                    items.splice(0..0, included);
                }
                Core::Signature { name: self.ident(name), body }
            }
            StmtKind::ImportDirective(at) => {
                let (name, body) = self.cx.import_directive(&self.tokens[at]);
                Core::Module { name, constraint: None, body }
            }
            StmtKind::ImportAlias { name, path } => {
                let body = ast::Module { kind: ModuleKind::Path(self.path(path)), span: self.tokens.span(path) };
                Core::Module { name: self.ident(name), constraint: None, body }
            }
            StmtKind::ImportAll { name, file } => {
                Core::Module { name: self.ident(name), constraint: None, body: self.imported(file) }
            }
            StmtKind::ImportNames { names, file } => {
                Core::ImportNames { names: self.idents(names), from: self.imported(file) }
            }
            _ => return None,
        })
    }

    fn imported(&mut self, file: At) -> ast::Module {
        let token = &self.tokens[file];
        let path = self.cx.text(token).unwrap_or_default();
        self.cx.import(&path, token.span)
    }

    fn binding(&mut self, binding: &tree::Binding<'_>, mutable: bool) -> ast::Binding {
        let target = binding.target;
        if matches!(target.pattern.kind, PatternKind::Constructor(_, None)) {
            let name = self.ident(target.pattern.range.start);
            let hint =
                format!("capitalised names are constructors and namespaces; write `{}`", name.name.to_lowercase());
            self.cx.error(Code::SyntaxError, name.span, "the name of a value starts in lower case", &hint);
        }
        let is_redeclared = self.declared.contains_key(&self.ident(target.pattern.range.start).name);
        let pattern = self.pattern(target.pattern);
        let annotation = target.annotation.map(|ty| self.ty(ty));
        bind(pattern, annotation, self.expr(binding.value), mutable, is_redeclared)
    }

    fn interface(&mut self, interface: tree::Interface<'_>) -> ast::Signature {
        let kind = match interface.kind {
            InterfaceKind::Path(path) => SignatureKind::Path(self.path(path)),
            InterfaceKind::Body(members) => {
                SignatureKind::Items(members.iter().filter_map(|m| self.member(m)).collect())
            }
        };
        ast::Signature { kind, span: self.tokens.span(interface.range) }
    }

    fn member(&mut self, member: Stmt<'_>) -> Option<SignatureItem> {
        match member.kind {
            StmtKind::Member { name, optional, annotation } => {
                let attributes = self.decorators(member.range.start);
                Some(SignatureItem::Value { name: self.ident(name), ty: self.ty(annotation), attributes, optional })
            }
            StmtKind::Type { name, parameters, definition } => {
                let body = definition.map(|ty| self.ty(ty));
                Some(SignatureItem::Type { name: self.ident(name), parameters: self.idents(parameters), body })
            }
            _ => None,
        }
    }
}

const TOP_LEVEL_LET: &str = "outside a function, `let` declares a constant";

/// Moves type parameters from the function, or from the annotation, onto the binding: the `T` of
/// `const f: <T>(x: T) => T = …` is in scope in the value.
fn bind(
    pattern: ast::Pattern,
    annotation: Option<ast::Type>,
    mut value: ast::Expr,
    mutable: bool,
    is_redeclared: bool,
) -> ast::Binding {
    let mut none = Vec::new();
    let (own, is_function) = match &mut value.kind {
        ast::ExprKind::Function(function) => (&mut function.type_parameters, true),
        _ => (&mut none, false),
    };
    let agree = |names: &[ast::Ident]| own.is_empty() || own.iter().map(|i| i.name).eq(names.iter().map(|i| i.name));
    let (type_parameters, annotation) = match annotation {
        Some(ast::Type { kind: ast::TypeKind::Forall(names, body), .. }) if agree(&names) => {
            own.clear();
            (names, Some(*body))
        }
        annotation @ Some(ast::Type { kind: ast::TypeKind::Forall(..), .. }) => (vec![], annotation),
        annotation => (std::mem::take(own), annotation),
    };
    let is_named = matches!(pattern.kind, ast::PatternKind::Variable(_));
    // JavaScript cannot declare a name twice in a block. Where LIGO could, only a function with a stated result type
    // called itself, and any other called the earlier one.
    let has_result_type =
        annotation.is_some() || matches!(&value.kind, ast::ExprKind::Function(function) if function.result.is_some());
    let recursion = if is_function && is_named && (has_result_type || !is_redeclared) {
        Recursion::Allowed
    } else {
        Recursion::None
    };
    ast::Binding { pattern, type_parameters, annotation, value, recursion, mutable }
}
