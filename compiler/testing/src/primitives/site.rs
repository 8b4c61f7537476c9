//! A call of a primitive, and its arguments as Michelson.

use crate::code::Code;
use crate::data;
use crate::fault::{Fallible, misuse};
use crate::runner::Test;
use ir::eval::Stopped;
use ir::{ExprId, ExprKind, Program, Ty};
use micheline::Node;
use michelson::{Checker, Type, Value};
use source::{Diagnostic, Span};

pub(super) struct Site<'a> {
    pub arguments: &'a [Value],
    /// Parallel to the arguments.
    pub types: Vec<Ty>,
    pub result: Ty,
    pub span: Span,
}

impl<'a> Site<'a> {
    pub fn new(program: &Program, id: ExprId, arguments: &'a [Value]) -> Site<'a> {
        let types = match &program[id].kind {
            ExprKind::Host { args, .. } => args.iter().map(|&arg| program[arg].ty).collect(),
            _ => vec![],
        };
        Site { arguments, types, result: program[id].ty, span: program[id].span }
    }

    /// The library's types rule such a call out, so it is a fault of ours.
    pub fn ill_typed(&self) -> Stopped {
        Diagnostic::internal(self.span, "a primitive of the test runner was given the wrong arguments").into()
    }

    pub fn misuse(&self, message: impl Into<String>) -> Stopped {
        misuse(self.span, message)
    }

    /// An argument that is a compiled contract.
    pub fn code(&self, index: usize) -> Fallible<&'a Code> {
        self.arguments.get(index).and_then(Code::of).ok_or_else(|| self.ill_typed())
    }

    /// An argument as Michelson data, whether it is a plain value or a `michelson_program` already.
    pub fn node(&self, test: &mut Test<'_, '_>, index: usize) -> Fallible<Node> {
        let (value, &ty) = self.arguments.get(index).zip(self.types.get(index)).ok_or_else(|| self.ill_typed())?;
        if data::is_program(&test.program.types, ty) {
            return Ok(data::node_of(value));
        }
        test.michelson_type(ty, self.span)?;
        data::spell(&test.to_michelson(value, self.span)?, self.span)
    }
}

/// Reads Michelson data at a type. Big maps come with their contents, and no longer depend on the chain.
pub(super) fn from_node(test: &Test<'_, '_>, node: Node, ty: &Type) -> Result<Value, michelson::Error> {
    let node = test.host.session.constants.expand(node)?;
    Checker::new(&test.host.network.chain).forging().data(&node, ty).map(|value| chain::detached(&value))
}
