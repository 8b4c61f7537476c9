//! The evaluator's host: the chain, the compiler and the console.

use crate::compile::Compiler;
use crate::network::{Genesis, Network};
use crate::random::Random;
use crate::{Console, GasUse, Report};
use driver::Session;
use ir::eval::{Evaluator, Host, Stopped};
use ir::{ExprId, Program};
use micheline::Node;
use micheline::identity::Account;
use michelson::{Constants, Value};
use source::{Code, Diagnostic, Name, Span};
use std::collections::BTreeMap;
use std::sync::Arc;
use vm::{Context, Machine};

/// What `Tezos.get_amount ()` gives in test code.
const AMOUNT: i64 = 100_000_000;

pub(crate) type Fallible<T = Value> = Result<T, Stopped>;

pub(crate) struct Runner<'a> {
    pub session: &'a mut Session,
    pub console: &'a mut dyn Console,
    /// The bytes sent to the console so far.
    pub printed: usize,
    /// Work on the chain that the evaluator has yet to count.
    pub unpaid_steps: u64,
    pub compiler: Compiler,
    pub network: Network,
    pub snapshots: Vec<Network>,
    /// What the next reset starts from.
    pub genesis: Genesis,
    pub random: Random,
    /// Numbers the accounts and chests that tests make, which need to differ but not to be random.
    pub serial: u64,
    pub lists_values: bool,
    /// Mutants are not what gets deployed, so their gas is not recorded.
    pub is_in_mutant: bool,
    pub gas: BTreeMap<(String, &'static str), GasUse>,
}

impl<'a> Runner<'a> {
    pub fn new(session: &'a mut Session, console: &'a mut dyn Console, seed: u64) -> Runner<'a> {
        let mut genesis = Genesis::new(session.edition());
        Runner {
            network: genesis.default_network(),
            session,
            console,
            printed: 0,
            unpaid_steps: 0,
            compiler: Compiler::default(),
            snapshots: vec![],
            genesis,
            random: Random::new(seed),
            serial: 0,
            lists_values: true,
            is_in_mutant: false,
            gas: BTreeMap::new(),
        }
    }

    /// What must be put back to undo a test or a mutant.
    pub fn save(&self) -> (Network, Vec<Network>) {
        (self.network.clone(), self.snapshots.clone())
    }

    pub fn restore(&mut self, saved: (Network, Vec<Network>)) {
        (self.network, self.snapshots) = saved;
    }

    pub fn finish(self, report: Report) -> Report {
        Report { lists_values: self.lists_values, used_seed: self.random.is_used, gas: self.gas, ..report }
    }
}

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
        let source = crate::compile::Functions {
            main: functions[0].clone(),
            ty: program[contract.code].ty,
            views,
            is_module: false,
        };
        Ok(self.compiler.contract(self.session, program, &source, span)?.node.clone())
    }

    fn primitive(evaluator: &mut Evaluator<'_, Self>, name: Name, id: ExprId, arguments: Vec<Value>) -> Fallible {
        crate::primitives::run(evaluator, &name, id, &arguments)
    }
}

/// A test's own mistake in using the library.
pub(crate) fn misuse(span: Span, message: impl Into<String>) -> Stopped {
    Diagnostic::error(Code::TestError, span, message).into()
}
