//! What can be seen of a result. Compilers may spell functions and scripts as they like, so each stands for what it
//! does when it is called later, by someone else and in another block.

use crate::inputs::Inputs;
use crate::subject::Outcome;
use micheline::Node;
use michelson::{Checker, Lambda, Offline, OperationKind, Type, Value};
use std::sync::Arc;
use vm::{Cause, Context};

const LATER_CALLS: usize = 2;

/// Whatever made a result, and so can run the code in it.
pub trait Engine {
    /// `None` unless the value is a function.
    fn argument_of(&self, function: &Value) -> Option<Type>;

    fn call(&mut self, function: &Value, argument: Value, context: &Context) -> Outcome;

    fn child(&self, script: &Node) -> Option<Child>;
}

/// A contract that a call has created.
#[derive(Clone)]
pub struct Child {
    pub parameter: Type,
    pub storage: Type,
    /// From the pair of parameter and storage.
    pub main: Value,
}

impl Child {
    pub fn of_script(script: &Node) -> Option<Child> {
        let contract = Checker::new(&Offline).script(script).ok()?;
        let main = Lambda {
            argument: Type::pair(contract.parameter.clone(), contract.storage.clone()),
            result: Type::pair(Type::list(Type::OPERATION), contract.storage.clone()),
            recursive: false,
            body: contract.code,
            source: script.clone(),
        };
        Some(Child { parameter: contract.parameter, storage: contract.storage, main: Value::Lambda(Arc::new(main)) })
    }
}

/// The outcome, with descriptions in place of its functions and operations.
pub fn observe(engine: &mut impl Engine, outcome: Outcome, seed: u64) -> Outcome {
    let Outcome::Returned(value) = outcome else { return outcome };
    Observer { engine, seed }.value(&value).map_or_else(|unfinished| unfinished, Outcome::Returned)
}

struct Observer<'a, E> {
    engine: &'a mut E,
    seed: u64,
}

/// The error is the outcome of a later call that could not be finished.
type Seen<T> = Result<T, Outcome>;

impl<E: Engine> Observer<'_, E> {
    fn value(&mut self, value: &Value) -> Seen<Value> {
        value.rewrite(&mut |part| {
            let description = match (part, self.engine.argument_of(part)) {
                (Value::Operation(operation), _) => self.operation(&operation.kind)?,
                (_, Some(argument)) => self.behaviour(part, &argument)?,
                _ => return Ok(None),
            };
            Ok(Some(Value::string(&description)))
        })
    }

    fn operation(&mut self, kind: &OperationKind) -> Seen<String> {
        Ok(match kind {
            OperationKind::Transfer { destination, amount, argument } => {
                format!("transfer {amount} to {destination} with {}", self.value(argument)?)
            }
            OperationKind::Origination { script, delegate, balance, storage: initial, .. } => {
                let Child { parameter, storage, main } =
                    self.engine.child(script).ok_or(Outcome::Failed(Cause::IllTyped))?;
                let interface = format!("parameter {} and storage {}", parameter.to_node(), storage.to_node());
                let behaviour = self.behaviour(&main, &Type::pair(parameter, storage))?;
                format!("originate {interface} with {delegate:?}, {balance}, {} and {behaviour}", self.value(initial)?)
            }
            OperationKind::Delegation(delegate) => format!("delegate to {delegate:?}"),
            OperationKind::Event { tag, ty, payload } => {
                format!("emit {tag:?} of {} with {}", event_type(ty), self.value(payload)?)
            }
        })
    }

    fn behaviour(&mut self, function: &Value, argument: &Type) -> Seen<String> {
        let mut inputs = Inputs::new(self.seed);
        let mut description = "a function".to_owned();
        for _ in 0..LATER_CALLS {
            let Some(argument) = inputs.value(argument) else { continue };
            let outcome = match self.engine.call(function, argument.clone(), &inputs.context()) {
                Outcome::Returned(value) => Outcome::Returned(self.value(&value)?),
                failed @ Outcome::Failed(_) => failed,
                unfinished => return Err(unfinished),
            };
            description += &format!(" | {argument} -> {outcome}");
        }
        Ok(description)
    }
}

/// In one spelling, with its annotations, which indexers read.
fn event_type(ty: &Node) -> Node {
    Type::from_node(ty).map_or_else(|_| ty.clone(), |ty| ty.to_node())
}
