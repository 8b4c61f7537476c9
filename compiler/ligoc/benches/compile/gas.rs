//! The gas of a scenario in our interpreter: each call loads the script afresh, and then runs it.

use crate::process::Compiler;
use crate::scenarios::{ALICE, BOB, Scenario};
use micheline::Node;
use michelson::{Checker, Mode, Offline, Type, Value, gas};
use vm::{Context, Machine, Sandbox};

pub struct Played {
    /// Milligas over all calls.
    pub loading: u64,
    pub running: u64,
    /// The storage after each call, with the number of operations.
    pub states: Vec<(Node, usize)>,
}

pub fn parse(text: &str) -> Node {
    let node = micheline::parse(text, source::FileId::NONE, 0).expect("the output is Micheline");
    michelson::expand_macros(node).expect("its macros are known")
}

pub fn play(script: &Node, scenario: &Scenario, file: &str, ligoc: &Compiler) -> Played {
    let value = |kind: &str, expression: &str, ty: &Type| -> Value {
        let cast = if file.ends_with(".jsligo") { "as" } else { ":" };
        let named = |text: String, (name, address): (&str, &str)| {
            text.replace(name, &format!("(\"{address}\" {cast} address)"))
        };
        let expression = [("ALICE", ALICE), ("BOB", BOB)].into_iter().fold(expression.to_owned(), named);
        michelson::check_data(&parse(&ligoc.output(&["compile", kind, file, &expression])), ty).expect("the value fits")
    };
    let contract = Checker::new(&Offline).script(script).expect("the script is well typed");
    let mut storage = value("storage", scenario.storage, &contract.storage);
    let mut played = Played { loading: 0, running: 0, states: Vec::new() };
    for (hour, &(sender, amount, parameter)) in scenario.calls.iter().enumerate() {
        let sender = sender.parse().expect("an address");
        let context = Context { sender, amount, now: (3600 * hour).into(), ..Context::default() };
        let mut chain = Sandbox::default();
        let mut machine = Machine::new(&mut chain, context);
        let returned = machine.run_contract(&contract, value("parameter", parameter, &contract.parameter), storage);
        let returned = returned.unwrap_or_else(|failure| panic!("{file}: {parameter}: {}", failure.cause));
        played.loading += gas::DECODE_BYTE * script.size() as u64 + contract.gas;
        played.running += machine.gas_used();
        played.states.push((returned.storage.to_node(Mode::Optimised), returned.operations.len()));
        storage = returned.storage;
    }
    played
}
