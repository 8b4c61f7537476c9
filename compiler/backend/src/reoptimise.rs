//! Runs a script that is already Michelson through the pipeline.

use crate::finish::Place;
use crate::pipeline::{Input, Job};
use crate::trace::Trace;
use crate::{Level, Options};
use micheline::{Node, Prim};
use michelson::{Type, code_from_node, code_to_node};
use optimise::Michelson;

/// How a script is made shorter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Lifted into the graph, and generated anew.
    Lifted(Level),
    /// Only the peephole rules, which keep the shape of the code.
    Peephole,
}

/// A well-typed script with the same interface, in which each piece of code is replaced if `method` makes it shorter.
/// `script` is well typed and has no macro or global constant. The scripts of the contracts that it creates stay.
pub fn reoptimise(script: &Node, method: Method) -> Node {
    let section = |wanted: Prim| {
        let mut sections = script.children().iter().filter_map(Node::as_prim);
        sections.find_map(|(prim, args)| if prim == wanted { Type::from_node(args.first()?).ok() } else { None })
    };
    let mut new = script.clone();
    let (Some(parameter), Some(storage)) = (section(Prim::KParameter), section(Prim::KStorage)) else { return new };
    for section in new.children_mut() {
        let (argument, place) = match section.as_prim() {
            Some((Prim::KCode, _)) => (Ok(parameter.clone()), Place::Contract),
            Some((Prim::KView, [_, argument, ..])) => (Type::from_node(argument), Place::View),
            _ => continue,
        };
        let (Ok(argument), Some(code)) = (argument, section.children_mut().last_mut()) else { continue };
        let input = Type::pair(argument, storage.clone());
        let michelson = Michelson { code, input: &input, parameter: (place == Place::Contract).then_some(&parameter) };
        if let Some(shorter) = shorter(michelson, place, method) {
            *code = shorter;
        }
    }
    new
}

fn shorter(michelson: Michelson, place: Place, method: Method) -> Option<Node> {
    let mut candidates = vec![code_to_node(&peephole::optimise(code_from_node(michelson.code)))];
    if let Method::Lifted(level) = method {
        let options = Options { level, splices_constants: false, errors: None };
        // The graph cannot hold every use of tickets that Michelson allows. Such code gets the peephole rules alone.
        let lifted = Job::new(Input::Michelson(michelson), place, options).run(&mut Trace::off());

        candidates.extend(lifted.ok().map(|code| code_to_node(&code)));
    }
    let check = |code: &Node| michelson::check_code(code, std::slice::from_ref(michelson.input), michelson.parameter);
    candidates.retain(|code| code.size() < michelson.code.size() && check(code).is_ok());
    candidates.into_iter().min_by_key(Node::size)
}
