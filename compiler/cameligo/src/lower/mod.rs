//! From the surface tree to the core tree.

mod declaration;
mod expression;
mod insertion;
mod pattern;
mod sequence;
mod types;

use crate::lexer::Kind;
use crate::tree::Root;
use ast::{Attribute, Ident};
use source::Span;
use syntax::{At, CoreTree, Lowering, Range, Tokens};

pub struct Lower<'t> {
    pub tokens: &'t Tokens<'t, Kind>,
    pub cx: Lowering<'t>,
}

impl Lower<'_> {
    pub fn root(&mut self, root: Root<'_>) -> CoreTree {
        match root {
            Root::File(declarations) => CoreTree::File(self.declarations(declarations)),
            Root::Expr(expr) => CoreTree::Expression(self.expr(expr)),
            Root::Type(ty) => CoreTree::Type(self.ty(ty)),
        }
    }

    /// Lowers one level of nesting, unless that is past the limit.
    #[inline]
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

    fn idents(&self, range: Range) -> impl Iterator<Item = Ident> {
        (range.start..range.end).map(|at| self.ident(at))
    }

    fn path(&self, range: Range) -> ast::Path {
        syntax::split_path(self.tokens, range)
    }

    /// The attributes that a range of tokens starts with.
    fn attributes(&self, range: Range) -> Vec<Attribute> {
        let tokens = &self.tokens.list[range.start as usize..range.end as usize];
        let count = tokens.iter().take_while(|token| token.kind == Kind::Attribute).count();
        tokens[..count]
            .iter()
            .map(|token| syntax::attribute(&token.text[2..token.text.len() - 1], token.span))
            .collect()
    }
}
