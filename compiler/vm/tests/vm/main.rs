mod cryptography;
mod hostile;
mod instructions;
mod round_trips;
mod unpacking;

use ligoc_vm::{Cause, Context, Machine, Sandbox};
use micheline::Node;
use michelson::{Checker, Offline, Type, Value, expand_macros};
use source::FileId;

fn parse(text: &str) -> Node {
    expand_macros(micheline::parse(text, FileId(0), 0).unwrap()).unwrap()
}

fn ty(text: &str) -> Type {
    Type::from_node(&parse(text)).unwrap()
}

/// Runs code on an empty stack with `gas` to spend. Gives the stack from its top, and the milligas used.
fn metered(code: &str, gas: u64) -> (Result<Vec<Value>, Cause>, u64) {
    let (code, _) = Checker::new(&Offline).code(&parse(&format!("{{ {code} }}")), &[], None).unwrap();
    let mut chain = Sandbox::default();
    let mut machine = Machine::new(&mut chain, Context::default());
    machine.gas = gas * 1000;
    (machine.run_code(&code, vec![]).map_err(|failure| failure.cause), gas * 1000 - machine.gas)
}

fn run(code: &str) -> String {
    match metered(code, michelson::limits::MAX_GAS).0 {
        Ok(stack) => stack.iter().map(Value::to_string).collect::<Vec<_>>().join(" : "),
        Err(cause) => cause.to_string(),
    }
}
