//! One way of running a contract: its IR, or some Michelson for it.

use crate::inputs::chain;
use crate::observe::{Child, Engine, observe};
use driver::Lowered;
use ir::TypeKind;
use ir::eval::{Bare, Closure, Evaluator, Host, Stop, Stopped};
use micheline::Node;
use michelson::typed::{Contract, Step};
use michelson::{Checker, Constants, Offline, Type, Value};
use source::{Code, Name, Span};
use std::fmt;
use std::sync::Arc;
use vm::{Cause, Context, Machine};

/// Few random programs need more, and those that do are squaring numbers in a loop.
const MILLIGAS: u64 = 3_000_000;
const STEPS: u64 = 1_000_000;

pub struct Subject {
    pub name: String,
    pub form: Form,
}

pub enum Form {
    Ir(Lowered),
    Michelson { contract: Contract, script: Node, size: usize },
}

/// A call of the contract, or of one of its views.
pub struct Call {
    pub view: Option<Name>,
    pub argument: Value,
    pub storage: Value,
    pub context: Context,
    /// Decides the later calls of the functions that this one stores, and of the contracts that it creates.
    pub seed: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Returned(Value),
    Failed(Cause),
    TooCostly,
    /// The evaluator cannot pack a function, since that takes the compiler.
    Unknown,
}

impl From<Result<Value, Cause>> for Outcome {
    fn from(result: Result<Value, Cause>) -> Outcome {
        match result {
            Ok(value) => Outcome::Returned(value),
            Err(Cause::OutOfGas | Cause::TooDeep) => Outcome::TooCostly,
            Err(cause) => Outcome::Failed(cause),
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Outcome::Returned(value) => write!(out, "{value}"),
            Outcome::Failed(cause) => write!(out, "{cause}"),
            Outcome::TooCostly => write!(out, "it costs too much to finish"),
            Outcome::Unknown => write!(out, "it cannot be run"),
        }
    }
}

impl Subject {
    pub fn script(name: String, script: &Node) -> Result<Subject, String> {
        let contract =
            Checker::new(&Offline).script(script).map_err(|fault| format!("{name} is ill-typed: {fault}"))?;
        Ok(Subject { name, form: Form::Michelson { contract, script: script.clone(), size: script.size() } })
    }

    pub fn contract(&self) -> Option<&Contract> {
        if let Form::Michelson { contract, .. } = &self.form { Some(contract) } else { None }
    }

    pub fn run(&self, call: &Call) -> Outcome {
        self.run_within(call, MILLIGAS)
    }

    pub fn is_costly(&self, call: &Call) -> bool {
        self.run_within(call, MILLIGAS / 10) == Outcome::TooCostly
    }

    fn run_within(&self, call: &Call, milligas: u64) -> Outcome {
        let input = Value::pair(call.argument.clone(), call.storage.clone());
        match &self.form {
            Form::Michelson { contract, .. } => {
                let view = contract.views.iter().find(|view| Some(view.name) == call.view);
                let mut engine = Interpreter { milligas };
                let outcome = engine.run(view.map_or(&contract.code, |view| &view.code), input, &call.context);
                observe(&mut engine, outcome, call.seed)
            }
            Form::Ir(Lowered { program, contract, .. }) => {
                let view = contract.views.iter().find(|view| Some(view.name) == call.view);
                let bare = Bare { context: call.context.clone(), sandbox: chain(), ..Bare::default() };
                let mut engine = Evaluator::new(program, Parent { bare, children: vec![] }, STEPS);
                let outcome = match engine.evaluate(view.map_or(contract.code, |view| view.code)) {
                    Ok(function) => engine.call(&function, input, &call.context),
                    Err(stopped) => stopped.into(),
                };
                observe(&mut engine, outcome, call.seed)
            }
        }
    }
}

struct Interpreter {
    milligas: u64,
}

impl Interpreter {
    fn run(&self, code: &[Step], input: Value, context: &Context) -> Outcome {
        let mut chain = chain();
        let mut machine = Machine::new(&mut chain, context.clone());
        machine.gas = self.milligas;
        machine.run_code(code, vec![input]).map(Value::comb).map_err(|failure| failure.cause).into()
    }
}

impl Engine for Interpreter {
    fn argument_of(&self, function: &Value) -> Option<Type> {
        if let Value::Lambda(lambda) = function { Some(lambda.argument.clone()) } else { None }
    }

    fn call(&mut self, function: &Value, argument: Value, context: &Context) -> Outcome {
        let Value::Lambda(lambda) = function else { return Outcome::Failed(Cause::IllTyped) };
        let mut chain = chain();
        let mut machine = Machine::new(&mut chain, context.clone());
        machine.gas = self.milligas;
        machine.call(lambda, argument).map_err(|failure| failure.cause).into()
    }

    fn child(&self, script: &Node) -> Option<Child> {
        Child::of_script(script)
    }
}

/// The evaluator's host. It keeps a created contract as the closure that it is, so no compiler has a part in it.
struct Parent {
    bare: Bare,
    /// The script of each is its index here.
    children: Vec<Child>,
}

impl Host for Parent {
    fn machine(&mut self) -> Machine<'_> {
        self.bare.machine()
    }

    fn constants(&self) -> &Constants {
        self.bare.constants()
    }

    fn compile_contract(
        &mut self,
        program: &ir::Program,
        contract: &ir::Contract,
        functions: &[Value],
        span: Span,
    ) -> Result<Arc<Node>, Stopped> {
        let annotated = |ty| program.types.annotated(ty).ok_or_else(|| Stop::Failed(Cause::IllTyped, None).at(span));
        let (parameter, storage) = (annotated(contract.parameter)?, annotated(contract.storage)?);
        self.children.push(Child { parameter, storage, main: functions[0].clone() });
        Ok(Arc::new(Node::string((self.children.len() - 1).to_string())))
    }
}

impl Engine for Evaluator<'_, Parent> {
    fn argument_of(&self, function: &Value) -> Option<Type> {
        if let Value::Lambda(lambda) = function {
            return Some(lambda.argument.clone());
        }
        let types = &self.program.types;
        let TypeKind::Lambda(from, _) = types[self.program[Closure::of(function)?.lambda].ty] else { return None };
        types.michelson(from)
    }

    fn call(&mut self, function: &Value, argument: Value, context: &Context) -> Outcome {
        self.host.bare.context = context.clone();
        self.apply(function.clone(), argument, Span::NONE).map_or_else(Outcome::from, Outcome::Returned)
    }

    fn child(&self, script: &Node) -> Option<Child> {
        match script.as_str() {
            Some(index) => self.host.children.get(index.parse::<usize>().ok()?).cloned(),
            None => Child::of_script(script),
        }
    }
}

impl From<Stopped> for Outcome {
    fn from(stopped: Stopped) -> Outcome {
        match stopped.stop() {
            Stop::Failed(cause, _) => Err(cause.clone()).into(),
            Stop::Error(fault) if fault.code == Code::InternalError => Outcome::Failed(Cause::IllTyped),
            Stop::Error(fault) if fault.code == Code::TestOnly => Outcome::Unknown,
            _ => Outcome::TooCostly,
        }
    }
}
