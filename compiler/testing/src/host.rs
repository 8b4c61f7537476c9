//! What the evaluator asks of the test runner.

use crate::code::Functions;
use crate::fault::Fallible;
use crate::network::Network;
use crate::primitives;
use crate::runner::Runner;
use ir::eval::{Evaluator, Host};
use ir::{ExprId, Program};
use micheline::Node;
use micheline::identity::Account;
use michelson::{Constants, Value};
use source::{Name, Span};
use std::sync::Arc;
use vm::{Context, Machine};

/// What `Tezos.get_amount ()` gives in test code.
const AMOUNT: i64 = 100_000_000;

impl Host for Runner<'_> {
    fn machine(&mut self) -> Machine<'_> {
        let Network { chain, source, .. } = &mut self.network;
        let context = Context { amount: AMOUNT, ..chain.context(*source, Account::Contract([0; 20])) };
        Machine::new(chain, context)
    }

    fn constants(&self) -> &Constants {
        &self.session.constants
    }

    fn compile_function(&mut self, program: &Program, closure: &Value, span: Span) -> Fallible {
        self.compiler.function(self.session, program, closure, span)
    }

    fn compile_contract(
        &mut self,
        program: &Program,
        contract: &ir::Contract,
        functions: &[Value],
        span: Span,
    ) -> Fallible<Arc<Node>> {
        let views = contract.views.iter().map(|view| view.name).zip(functions[1..].iter().cloned()).collect();
        let source = Functions { main: functions[0].clone(), ty: program[contract.code].ty, views, is_module: false };
        Ok(self.compiler.contract(self.session, program, &source, span)?.node.clone())
    }

    fn primitive(evaluator: &mut Evaluator<'_, Self>, name: Name, id: ExprId, arguments: Vec<Value>) -> Fallible {
        primitives::run(evaluator, &name, id, &arguments)
    }
}
