//! From the surface tree to the core tree.

mod block;
mod declaration;
mod expression;
mod mavryk;
mod pattern;
mod places;
mod scope;
mod types;

use crate::tree::Root;
use ast::{Attribute, ExprKind as Core, Ident};
use scope::Scope;
use source::{Dialect, Name, Span};
use syntax::{At, CoreTree, Lowering, Range, Token, Tokens};

/// Gives `cx` back, with the files that the tree names.
pub fn lower<'t, K: Copy>(
    dialect: Dialect,
    root: Root<'_>,
    tokens: &Tokens<'t, K>,
    cx: Lowering<'t>,
) -> (CoreTree, Lowering<'t>) {
    // The tree says what each token is, so only their texts and places are needed.
    let plain = |token: &Token<'t, K>| Token { kind: (), indent: token.indent, span: token.span, text: token.text };
    let mut list: Vec<Token<'t, ()>> = tokens.list.iter().map(plain).collect();
    for (at, text) in mavryk::respellings(&tokens.list, cx.diagnostics) {
        list[at].text = Name::new(&text).as_str();
    }
    let tokens = Tokens { list, comments: tokens.comments.clone(), end: tokens.end };
    let mut lower = Lower { dialect, tokens, cx, scope: Scope::default(), library: Name::new(ast::PASCALIGO_MODULE) };
    let tree = match root {
        Root::File(declarations) => CoreTree::File(lower.declarations(declarations)),
        Root::Expr(expr) => CoreTree::Expression(lower.knowing_assignments(|lower| lower.tail(expr))),
        Root::Type(ty) => CoreTree::Type(lower.ty(ty)),
    };
    (tree, lower.cx)
}

struct Lower<'t> {
    dialect: Dialect,
    tokens: Tokens<'t, ()>,
    cx: Lowering<'t>,
    scope: Scope,
    library: Name,
}

impl Lower<'_> {
    /// Lowers one level of nesting, unless that is past the limit.
    fn nested<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if !self.cx.enter(span) {
            return None;
        }
        let lowered = source::recurse(|| lower(self));
        self.cx.leave();
        Some(lowered)
    }

    fn ident(&self, at: At) -> Ident {
        syntax::ident(&self.tokens[at])
    }

    fn idents(&self, tokens: &[At]) -> Vec<Ident> {
        tokens.iter().map(|&at| self.ident(at)).collect()
    }

    fn path(&self, range: Range) -> ast::Path {
        syntax::split_path(&self.tokens, range)
    }

    /// The attributes that a range of tokens starts with.
    fn attributes(&self, range: Range) -> Vec<Attribute> {
        let read = |at: At| {
            let token = &self.tokens[at];
            Some(syntax::attribute(token.text.strip_prefix("[@")?.strip_suffix(']')?, token.span))
        };
        (range.start..range.end).map_while(read).collect()
    }

    /// A member of the library module, which no declaration of the program hides.
    fn library_value(&self, name: &str, span: Span) -> ast::Expr {
        let [module, last] = [self.library, Name::new(name)].map(|name| Ident { name, span });
        ast::Expr { kind: Core::Variable(ast::Path { modules: vec![module], last }), span }
    }

    fn library_call(&self, name: &str, arguments: Vec<ast::Expr>, span: Span) -> ast::Expr {
        let call = ast::Call { function: self.library_value(name, span), arguments, listed: false };
        ast::Expr { kind: Core::Call(Box::new(call)), span }
    }
}

fn variable(name: Ident) -> ast::Expr {
    ast::Expr { kind: Core::Variable(name.into()), span: name.span }
}

fn unit(span: Span) -> ast::Expr {
    ast::Expr { kind: Core::Literal(ast::Literal::Unit), span }
}

/// `let name = value`, as a statement.
fn local(name: Ident, value: ast::Expr, mutable: bool) -> ast::Statement {
    let mut declaration = ast::Declaration::value(name, value);
    if let ast::DeclarationKind::Value(binding) = &mut declaration.kind {
        binding.mutable = mutable;
    }
    ast::Statement { span: declaration.span, kind: ast::StatementKind::Declaration(Box::new(declaration)) }
}

/// `value`, after these statements.
fn after(mut statements: Vec<ast::Statement>, value: ast::Expr) -> ast::Expr {
    if statements.is_empty() {
        return value;
    }
    let span = value.span;
    let value = match value.into_kind() {
        Core::Block(own, value) => {
            statements.extend(own);
            value
        }
        kind => Box::new(ast::Expr { kind, span }),
    };
    ast::Expr { kind: Core::Block(statements, value), span }
}
