//! Expressions given on the command line, checked against the type that is wanted of them.

use crate::load::Expression;
use crate::{Errors, Session, Target, Unit};
use source::{Code, Diagnostic, Dialect, Rule, Span};
use std::sync::Arc;
use typer::types::{Label, TypeId};
use typer::{Contract, Entrypoint, Links, Module, tree};

/// An expression as text, with the name that diagnostics give it.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub label: &'a str,
    pub text: &'a str,
}

/// A checked expression, and what it is still to be wrapped in.
pub struct Argument {
    pub(crate) expr: tree::Expr,
    pub(crate) wrapping: Wrapping,
    /// The file whose top-level statements run before it. They run in the contract for a parameter or a storage.
    pub(crate) file: Option<tree::FileIndex>,
}

impl Argument {
    /// The expression as it was written, without its wrapping.
    pub fn tree(&self) -> &tree::Expr {
        &self.expr
    }
}

pub(crate) enum Wrapping {
    None,
    Call(Arc<Contract>, Entrypoint),
    DynamicStorage(Arc<Contract>),
}

impl Session {
    /// An expression that sees the declarations of `unit`.
    pub fn expression(&mut self, input: Input<'_>, dialect: Dialect, unit: Option<&Unit>) -> Result<Argument, Errors> {
        let parsed = self.parse(input, dialect)?;
        self.argument(&parsed, None, unit.map(|unit| &*unit.module).as_slice(), dialect, Wrapping::None)
    }

    /// A function of `unit` applied to an argument.
    pub fn call(&mut self, unit: &Unit, function: Input<'_>, argument: Input<'_>) -> Result<Argument, Errors> {
        let (function, argument) = (self.parse(function, unit.dialect)?, self.parse(argument, unit.dialect)?);
        let span = function.tree.span;
        let call = ast::Call { function: function.tree, arguments: vec![argument.tree], listed: false };
        let parsed = Expression {
            tree: ast::Expr { kind: ast::ExprKind::Call(Box::new(call)), span },
            insertions: argument.insertions,
        };
        self.argument(&parsed, None, &[&unit.module], unit.dialect, Wrapping::None)
    }

    /// A type, as written after the declarations of `unit`.
    pub fn type_expression(
        &mut self,
        input: Input<'_>,
        dialect: Dialect,
        unit: Option<&Unit>,
    ) -> Result<TypeId, Errors> {
        let parsed = self.loader.type_expression(input.label, input.text, dialect);
        let parsed = self.loaded(parsed)?;
        let ty = self.checker.check_type(&parsed, unit.map(|unit| &*unit.module).as_slice(), dialect);
        self.checker_errors().map(|()| ty)
    }

    /// A contract's parameter: a whole one, or the argument of `entrypoint` or of the only entrypoint.
    pub fn parameter(
        &mut self,
        target: &Target,
        input: Input<'_>,
        entrypoint: Option<&str>,
    ) -> Result<Argument, Errors> {
        let contract = &target.contract;
        let chosen = match (entrypoint, &contract.entrypoints[..]) {
            (None, [only]) => Some(only),
            (None, _) => None,
            (Some(name), all) => match all.iter().find(|entry| entry.name == name) {
                None if !self.edition().has(Rule::EntrypointsByName) => {
                    let fault = Diagnostic::error(
                        Code::UnknownEntrypoint,
                        Span::NONE,
                        format!("the contract has no entrypoint `{name}`"),
                    );
                    return Err(vec![fault.suggest(name, all.iter().map(|entry| entry.name.as_str()))]);
                }
                found => found,
            },
        };
        let part = chosen.map(|entry| (entry.parameter, Wrapping::Call(contract.clone(), entry.clone())));
        self.part_or_whole(target, input, part, contract.parameter)
    }

    /// The argument of one of a contract's views.
    pub fn view_argument(&mut self, target: &Target, input: Input<'_>, name: &str) -> Result<Argument, Errors> {
        let views = &target.contract.views;
        let view = views.iter().find(|view| view.name == name).ok_or_else(|| {
            let fault =
                Diagnostic::error(Code::UnknownEntrypoint, Span::NONE, format!("the contract has no view `{name}`"));
            vec![fault.suggest(name, views.iter().map(|view| view.name.as_str()))]
        })?;
        self.part_or_whole(target, input, None, view.parameter)
    }

    /// A contract's storage. With dynamic entrypoints, their table may be left for the compiler to fill.
    pub fn storage(&mut self, target: &Target, input: Input<'_>) -> Result<Argument, Errors> {
        let contract = &target.contract;
        let own = self.program().types.record(contract.storage).and_then(|row| row.find(Label::Name("storage".into())));
        let part = match own {
            Some((_, ty)) if !contract.dynamic.is_empty() => Some((ty, Wrapping::DynamicStorage(contract.clone()))),
            _ => None,
        };
        self.part_or_whole(target, input, part, contract.storage)
    }

    /// If the expression is neither, the errors are those against the part.
    fn part_or_whole(
        &mut self,
        target: &Target,
        input: Input<'_>,
        part: Option<(TypeId, Wrapping)>,
        whole: TypeId,
    ) -> Result<Argument, Errors> {
        let (dialect, scopes) = (target.unit.dialect, [&*target.module, &*target.unit.module]);
        let parsed = self.parse(input, dialect)?;
        match part.map(|(ty, wrapping)| self.argument(&parsed, Some(ty), &scopes, dialect, wrapping)) {
            Some(Ok(argument)) => Ok(argument),
            Some(Err(errors)) => {
                self.argument(&parsed, Some(whole), &scopes, dialect, Wrapping::None).map_err(|_| errors)
            }
            None => self.argument(&parsed, Some(whole), &scopes, dialect, Wrapping::None),
        }
    }

    fn parse(&mut self, input: Input<'_>, dialect: Dialect) -> Result<Expression, Errors> {
        let parsed = self.loader.expression(input.label, input.text, dialect);
        self.loaded(parsed)
    }

    fn argument(
        &mut self,
        parsed: &Expression,
        expected: Option<TypeId>,
        scopes: &[&Module],
        dialect: Dialect,
        wrapping: Wrapping,
    ) -> Result<Argument, Errors> {
        let links = Links { imports: vec![], insertions: parsed.insertions.clone() };
        let expr = self.checker.check_expression(&parsed.tree, expected, scopes, dialect, links);
        let file = if expected.is_none() { scopes.last().and_then(|scope| scope.file) } else { None };
        self.checker_errors().map(|()| Argument { expr, wrapping, file })
    }
}
