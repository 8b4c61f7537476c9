//! Rewrites the forms that the typed tree lacks into those that it has. It is given parts that are already typed, and
//! neither infers nor reports anything.

mod adapters;
mod build;
mod exits;
mod loops;
mod switch;

pub(crate) use build::*;
pub(crate) use exits::{Exits, Flow};

use crate::tree::{Binding, Expr, ExprKind, Pattern, PatternKind, Program, Usage, VarId, Variable};
use crate::types::TypeId;
use source::{Name, Span};

pub(crate) struct Desugar<'a> {
    pub program: &'a mut Program,
    /// How many functions enclose the code being made.
    pub depth: u32,
    pub in_library: bool,
}

impl Desugar<'_> {
    pub fn variable(&mut self, name: Name, span: Span, ty: TypeId) -> VarId {
        self.program.variables.push(Variable {
            name,
            span,
            ty,
            generics: Box::default(),
            mutable: false,
            definition: None,
            in_library: self.in_library,
            attributes: Box::default(),
            doc: None,
            usage: Usage { depth: self.depth, ..Usage::default() },
        });
        VarId(self.program.variables.len() as u32 - 1)
    }

    /// A variable that the source cannot name, and the binding that gives it its value.
    pub fn temporary(&mut self, name: &str, value: Expr) -> (VarId, Binding) {
        let variable = self.variable(name.into(), value.span, value.ty);
        let pattern = Pattern { kind: PatternKind::Variable(variable), ty: value.ty, span: value.span };
        (variable, Binding { pattern, value, itself: None })
    }

    /// As [`Self::temporary`], for one that is assigned later.
    pub fn mutable(&mut self, name: &str, value: Expr) -> (VarId, Binding) {
        let (variable, binding) = self.temporary(name, value);
        self.program.variables[variable.index()].mutable = true;
        (variable, binding)
    }

    fn read(&self, variable: VarId, span: Span) -> Expr {
        read(self.program, variable, span)
    }
}

pub(crate) fn read(program: &Program, variable: VarId, span: Span) -> Expr {
    Expr { kind: ExprKind::Variable(variable, Box::default()), ty: program[variable].ty, span }
}
