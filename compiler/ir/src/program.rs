//! The arena that holds expressions, variables and types.

use crate::{Expr, ExprId, ExprKind, Label, Ty, Types};
use source::{Name, Span};
use std::ops::{Index, IndexMut};

/// Any number of expressions; whoever holds an [`ExprId`] knows what it is the root of.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub types: Types,
    exprs: Vec<Expr>,
    vars: Vec<VarInfo>,
    labels: u32,
}

/// A variable's index in its [`Program`]. Scope is lexical, so a subtree may be used in several places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);

#[derive(Clone, Debug)]
pub struct VarInfo {
    /// `None` for a temporary.
    pub name: Option<Name>,
    pub ty: Ty,
    pub span: Span,
    /// May be assigned. No function captures a mutable variable.
    pub mutable: bool,
    pub inlining: Inlining,
    /// If it is bound to the last argument of an expanded call, how many bindings hold the arguments; otherwise 0.
    pub arguments: u16,
}

/// What the source asks for a bound function or constant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Inlining {
    #[default]
    ByCost,
    Always,
    Never,
}

impl Program {
    pub fn add(&mut self, kind: ExprKind, ty: Ty, span: Span) -> ExprId {
        self.exprs.push(Expr { kind, ty, span });
        ExprId(self.exprs.len() as u32 - 1)
    }

    /// A new immutable variable; change its marks through `program[var]`.
    pub fn var(&mut self, name: Option<Name>, ty: Ty, span: Span) -> Var {
        self.vars.push(VarInfo { name, ty, span, mutable: false, inlining: Inlining::ByCost, arguments: 0 });
        Var(self.vars.len() as u32 - 1)
    }

    /// An expression that reads a variable.
    pub fn read(&mut self, var: Var, span: Span) -> ExprId {
        self.add(ExprKind::Var(var), self[var].ty, span)
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn var_count(&self) -> usize {
        self.vars.len()
    }

    pub fn expr_ids(&self) -> impl Iterator<Item = ExprId> + use<> {
        (0..self.expr_count() as u32).map(ExprId)
    }

    pub fn expr_count(&self) -> usize {
        self.exprs.len()
    }
}

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl ExprId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Index<ExprId> for Program {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.index()]
    }
}

impl IndexMut<ExprId> for Program {
    fn index_mut(&mut self, id: ExprId) -> &mut Expr {
        &mut self.exprs[id.index()]
    }
}

impl Index<Var> for Program {
    type Output = VarInfo;

    fn index(&self, var: Var) -> &VarInfo {
        &self.vars[var.index()]
    }
}

impl IndexMut<Var> for Program {
    fn index_mut(&mut self, var: Var) -> &mut VarInfo {
        &mut self.vars[var.index()]
    }
}
