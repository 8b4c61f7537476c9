//! From the surface tree to the core tree, with the checks that only JsLIGO has.

mod declaration;
mod decorator;
mod expression;
mod function;
mod pattern;
mod returns;
mod statement;
mod switch;
mod types;

use crate::lexer::Kind;
use crate::tree::Root;
use ast::Ident;
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Code, Diagnostic, Name, Rule, Span};
use syntax::{At, CoreTree, Lowering, Range, Tokens};

pub struct Lower<'t> {
    pub tokens: &'t Tokens<'t, Kind>,
    pub cx: Lowering<'t>,
    /// The values declared so far in the innermost block.
    declared: FxHashMap<Name, Span>,
    exits: Exits,
    /// The strings that tell apart the objects of the unions declared so far.
    union_tags: FxHashSet<String>,
}

/// Which of `break` and `continue` have somewhere to go.
#[derive(Clone, Copy, Default)]
struct Exits {
    can_break: bool,
    can_continue: bool,
}

impl<'t> Lower<'t> {
    pub fn new(tokens: &'t Tokens<'t, Kind>, cx: Lowering<'t>) -> Lower<'t> {
        Lower { tokens, cx, declared: FxHashMap::default(), exits: Exits::default(), union_tags: FxHashSet::default() }
    }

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

    /// Lowers in a new block scope, with these exits.
    fn scoped<T>(&mut self, exits: Exits, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (std::mem::take(&mut self.declared), std::mem::replace(&mut self.exits, exits));
        let lowered = lower(self);
        (self.declared, self.exits) = outer;
        lowered
    }

    fn declare(&mut self, ident: Ident) {
        if ident.name != "_"
            && let Some(first) = self.declared.insert(ident.name, ident.span)
            && !self.cx.edition.has(Rule::Redeclaration)
        {
            let message = format!("`{}` is already declared in this block", ident.name);
            let error =
                Diagnostic::error(Code::DuplicateName, ident.span, message).related(first, "first declared here");
            self.cx.report(error.hint("choose another name, or declare it once with `let` and assign to it"));
        }
    }

    fn ident(&self, at: At) -> Ident {
        syntax::ident(&self.tokens[at])
    }

    fn idents(&self, names: &[At]) -> Vec<Ident> {
        names.iter().map(|&at| self.ident(at)).collect()
    }

    /// A name, or the text of a string that stands for one.
    fn key(&mut self, at: At) -> Ident {
        let token = &self.tokens[at];
        match token.kind {
            Kind::String => Ident { name: Name::new(&self.cx.text(token).unwrap_or_default()), span: token.span },
            _ => self.ident(at),
        }
    }

    fn path(&self, range: Range) -> ast::Path {
        syntax::split_path(self.tokens, range)
    }
}
