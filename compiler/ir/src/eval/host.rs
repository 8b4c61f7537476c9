//! What the evaluator needs from outside, and the ways in which it can stop.

use super::Evaluator;
use crate::{Contract, ExprId, Program};
use micheline::Node;
use michelson::{Constants, Value};
use source::{Code, Diagnostic, Name, Span};
use std::sync::Arc;
use vm::{Cause, Context, Failure, Machine, Sandbox};

pub trait Host: Sized {
    /// An interpreter on the chain and in the context that the evaluated code runs in.
    fn machine(&mut self) -> Machine<'_>;

    fn constants(&self) -> &Constants;

    /// The Michelson lambda for a closure. `span` is what needs it.
    fn compile_function(&mut self, _program: &Program, _closure: &Value, span: Span) -> Result<Value, Stopped> {
        Err(Stop::unavailable("compiling a function", span))
    }

    /// The script for a contract, given the values of its code and then of its views.
    fn compile_contract(&mut self, _: &Program, _: &Contract, _: &[Value], span: Span) -> Result<Arc<Node>, Stopped> {
        Err(Stop::unavailable("compiling a contract", span))
    }

    /// Runs the [`ExprKind::Host`](crate::ExprKind::Host) at `id`.
    fn primitive(evaluator: &mut Evaluator<'_, Self>, name: Name, id: ExprId, _: Vec<Value>) -> Result<Value, Stopped> {
        Err(Stop::unavailable(&format!("`{name}`"), evaluator.program[id].span))
    }
}

/// A host with a context, and no test chain or compiler.
#[derive(Clone, Debug, Default)]
pub struct Bare {
    pub context: Context,
    pub sandbox: Sandbox,
    pub constants: Constants,
}

impl Host for Bare {
    fn machine(&mut self) -> Machine<'_> {
        Machine::new(&mut self.sandbox, self.context.clone())
    }

    fn constants(&self) -> &Constants {
        &self.constants
    }
}

#[derive(Clone, Debug)]
pub enum Stop {
    /// As Michelson fails, with the type of the value if LIGO code gave it.
    Failed(Cause, Option<crate::Ty>),
    OutOfSteps,
    TooDeep,
    /// Anything that is already put into words.
    Error(Diagnostic),
}

/// A stop, its place, and the calls that led there, the innermost first.
#[derive(Clone, Debug)]
pub struct Stopped(Box<(Stop, Span, Vec<Span>)>);

impl Stop {
    pub fn at(self, span: Span) -> Stopped {
        Stopped(Box::new((self, span, vec![])))
    }

    pub(super) fn malformed(span: Span) -> Stopped {
        Diagnostic::internal(span, "the evaluator met ill-typed code").into()
    }

    fn unavailable(what: &str, span: Span) -> Stopped {
        Diagnostic::error(Code::TestOnly, span, format!("{what} needs the test runner")).into()
    }
}

impl Stopped {
    pub fn stop(&self) -> &Stop {
        &self.0.0
    }

    pub fn span(&self) -> Span {
        self.0.1
    }

    pub fn calls(&self) -> &[Span] {
        &self.0.2
    }

    /// A failure of Michelson that was started at `span`.
    pub fn of_michelson(failure: Failure, span: Span) -> Stopped {
        let stopped = Stop::Failed(failure.cause, None).at(failure.span.or(span));
        failure.calls.into_iter().chain([span]).fold(stopped, Stopped::called_from)
    }

    pub fn called_from(mut self, call: Span) -> Stopped {
        let (_, span, calls) = &mut *self.0;
        if span.is_none() {
            *span = call;
        } else if !call.is_none() && call != *span && !calls.contains(&call) && calls.len() < 32 {
            calls.push(call);
        }
        self
    }
}

impl From<Diagnostic> for Stopped {
    fn from(diagnostic: Diagnostic) -> Stopped {
        let span = diagnostic.span;
        Stop::Error(diagnostic).at(span)
    }
}
