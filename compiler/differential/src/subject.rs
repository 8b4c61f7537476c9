//! One way of running a contract: its IR, or some Michelson for it.

use driver::load::FileSystem;
use driver::{Lowered, Selection, Session};
use ir::eval::{Bare, Evaluator, Stop};
use micheline::Node;
use michelson::typed::Contract;
use michelson::{Checker, Offline, OperationKind, Value};
use source::{Code, Diagnostic, Edition, Name, Span};
use std::path::Path;
use std::sync::Arc;
use vm::{Cause, Context, Machine, Sandbox};

/// Few random programs need more, and those that do are squaring numbers in a loop.
const MILLIGAS: u64 = 3_000_000;
const STEPS: u64 = 1_000_000;

/// The error for a program that the protocol has no room for even before optimisation. A few random ones are.
pub const TOO_LARGE: &str = "a type is too large for the protocol";

pub struct Subject {
    pub name: String,
    pub form: Form,
}

pub enum Form {
    Ir(Lowered),
    Michelson { contract: Contract, size: usize },
}

/// A call of the contract, or of one of its views.
pub struct Call {
    pub view: Option<Name>,
    pub argument: Value,
    pub storage: Value,
    pub context: Context,
}

impl Subject {
    /// A contract's `-O0` Michelson, its default Michelson, and its IR before optimisation.
    pub fn all(files: &Arc<dyn FileSystem>, path: &Path, edition: Edition) -> Result<[Subject; 3], String> {
        let load = driver::load::Options { edition, ..Default::default() };
        let mut session = Session::new(files.clone(), driver::Options { load, optimise: false });
        let target = session.check(path, None).and_then(|unit| session.select(&unit, &Selection::default()));
        let plain = target.and_then(|target| Ok((session.compile(&target)?, target)));
        let (plain, target) = plain.map_err(|errors| match errors[0].code {
            Code::TypeTooLarge => TOO_LARGE.to_owned(),
            _ => refusal(&errors[0], &session),
        })?;
        session.optimise = true;
        let optimised = session.compile(&target).map_err(|errors| refusal(&errors[0], &session))?.script;
        let name = |form: &str| format!("{} {form}", path.display());
        Ok([
            Subject::script(name("with -O0"), &plain.script)?,
            Subject::script(name("optimised"), &optimised)?,
            Subject { name: name("in the evaluator"), form: Form::Ir(plain.lowered) },
        ])
    }

    pub fn script(name: String, script: &Node) -> Result<Subject, String> {
        let contract =
            Checker::new(&Offline).script(script).map_err(|fault| format!("{name} is ill-typed: {fault}"))?;
        Ok(Subject { name, form: Form::Michelson { contract, size: script.size() } })
    }

    pub fn contract(&self) -> Option<&Contract> {
        if let Form::Michelson { contract, .. } = &self.form { Some(contract) } else { None }
    }

    /// `None` if the call costs too much to finish.
    pub fn run(&self, call: &Call) -> Option<Result<Value, Cause>> {
        self.run_within(call, MILLIGAS)
    }

    pub fn is_costly(&self, call: &Call) -> bool {
        self.run_within(call, MILLIGAS / 10).is_none()
    }

    fn run_within(&self, call: &Call, milligas: u64) -> Option<Result<Value, Cause>> {
        let input = Value::pair(call.argument.clone(), call.storage.clone());
        let result = match &self.form {
            Form::Michelson { contract, .. } => {
                let view = contract.views.iter().find(|view| Some(view.name) == call.view);
                let mut chain = Sandbox::default();
                let mut machine = Machine::new(&mut chain, call.context.clone());
                machine.gas = milligas;
                let stack = machine.run_code(view.map_or(&contract.code, |view| &view.code), vec![input]);
                stack.map(Value::comb).map_err(|failure| failure.cause)
            }
            Form::Ir(Lowered { program, contract, .. }) => {
                let view = contract.views.iter().find(|view| Some(view.name) == call.view);
                let host = Bare { context: call.context.clone(), ..Bare::default() };
                let mut evaluator = Evaluator::new(program, host, STEPS);
                let function = evaluator.evaluate(view.map_or(contract.code, |view| view.code));
                function.and_then(|function| evaluator.apply(function, input, Span::NONE)).map_err(|stopped| {
                    match stopped.stop() {
                        Stop::Failed(cause, _) => cause.clone(),
                        Stop::Error(fault) if fault.code == Code::InternalError => Cause::IllTyped,
                        _ => Cause::OutOfGas,
                    }
                })
            }
        };
        match result {
            Ok(value) => Some(Ok(observable(&value))),
            Err(Cause::OutOfGas | Cause::TooDeep) => None,
            Err(cause) => Some(Err(cause)),
        }
    }
}

fn refusal(fault: &Diagnostic, session: &Session) -> String {
    let place = session.files().place(fault.span).unwrap_or_default();
    format!("refused as {} at {place}: {}", fault.code, fault.message)
}

/// A value without what compilers may spell as they like: the code of functions and scripts, and operations' nonces.
fn observable(value: &Value) -> Value {
    let described = value.rewrite::<()>(&mut |part| {
        Ok(match part {
            Value::Lambda(_) | Value::Foreign(_) => Some(Value::string("<function>")),
            Value::Operation(operation) => Some(Value::string(&match &operation.kind {
                OperationKind::Transfer { destination, amount, argument } => {
                    format!("transfer {amount} to {destination} with {}", observable(argument))
                }
                OperationKind::Origination { delegate, balance, storage, .. } => {
                    format!("originate with {delegate:?}, {balance} and {}", observable(storage))
                }
                OperationKind::Delegation(delegate) => format!("delegate to {delegate:?}"),
                OperationKind::Event { tag, ty, payload } => {
                    format!("emit {tag:?} of {} with {payload}", event_type(ty))
                }
            })),
            _ => None,
        })
    });
    described.unwrap_or(Value::Unit)
}

/// In one spelling, with its annotations, which indexers read.
fn event_type(ty: &Node) -> Node {
    michelson::Type::from_node(ty).map_or_else(|_| ty.clone(), |ty| ty.to_node())
}
