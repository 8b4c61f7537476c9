//! Each pass of the back end, from source: what it leaves in the code, and that the code does the same at `-O0`.

mod close;
mod convert;
mod fuse;
mod idioms;
mod limits;
mod outline;
mod select;
mod share;
mod simplify;
mod size;
mod stack;
mod tables;

use driver::load::MemoryFileSystem;
use driver::{Compiled, Options, Selection, Session};
use micheline::Node;
use michelson::{Checker, Mode, Offline};
use source::{Diagnostic, FileId};
use std::sync::Arc;
use vm::{Cause, Context, Machine, Sandbox};

struct Built {
    optimised: Node,
    plain: Node,
}

/// A contract from the parameter `p` and the storage `s` to a new storage.
fn contract(parameter: &str, storage: &str, body: &str) -> Built {
    contract_after("", parameter, storage, body)
}

fn contract_after(declarations: &str, parameter: &str, storage: &str, body: &str) -> Built {
    file(&source_of(declarations, parameter, storage, body))
}

fn source_of(declarations: &str, parameter: &str, storage: &str, body: &str) -> String {
    format!(
        "{declarations}\n[@entry] let main (p : {parameter}) (s : {storage}) : operation list * ({storage}) =\n[], ({body})"
    )
}

fn file(source: &str) -> Built {
    let [optimised, plain] = [true, false].map(|optimise| compile(source, optimise).unwrap().1.script);
    Built { optimised, plain }
}

/// A source that starts with `//` is JsLIGO.
fn compile(source: &str, optimise: bool) -> Result<(Session, Compiled), Vec<Diagnostic>> {
    let name = if source.starts_with("//") { "test.jsligo" } else { "test.mligo" };
    let files = MemoryFileSystem::from_iter([(name, source)]);
    let mut session = Session::new(Arc::new(files), Options { optimise, ..Options::default() });
    let unit = session.check(name.as_ref(), None)?;
    let target = session.select(&unit, &Selection::default())?;
    let compiled = session.compile(&target)?;
    Ok((session, compiled))
}

fn parse(text: &str) -> Node {
    micheline::parse(text, FileId::NONE, 0).unwrap()
}

fn run(script: &Node, parameter: &str, storage: &str) -> String {
    let contract = Checker::new(&Offline).script(script).unwrap();
    let value = |text: &str, ty| michelson::check_data(&parse(text), ty).unwrap();
    let (parameter, storage) = (value(parameter, &contract.parameter), value(storage, &contract.storage));
    match Machine::new(&mut Sandbox::default(), Context::default()).run_contract(&contract, parameter, storage) {
        Ok(returned) => returned.storage.to_node(Mode::Readable).to_string(),
        Err(failure) => match failure.cause {
            Cause::Failed(value) => format!("fails with {}", value.to_node(Mode::Readable)),
            _ => "traps".into(),
        },
    }
}

impl Built {
    fn code(&self) -> &Node {
        &self.optimised.children()[2].children()[0]
    }

    #[track_caller]
    fn is(self, code: &str) -> Self {
        assert_eq!(self.code().to_string(), parse(&format!("{{ {code} }}")).to_string());
        self
    }

    /// How often an instruction, a type or a string stands in the code.
    #[track_caller]
    fn has(self, count: usize, word: &str) -> Self {
        let is_word = |node: &&Node| node.as_prim().map(|(prim, _)| prim.name()).or(node.as_str()) == Some(word);
        assert_eq!(self.code().descendants().filter(is_word).count(), count, "{word} in {}", self.code());
        self
    }

    /// `outcome` is the new storage, `fails with` a value, or `traps`.
    #[track_caller]
    fn gives(self, parameter: &str, storage: &str, outcome: &str) -> Self {
        for script in [&self.optimised, &self.plain] {
            let got = run(script, parameter, storage);
            assert_eq!(got.trim_start_matches('(').trim_end_matches(')'), outcome.trim_end_matches(')'), "{script}");
        }
        self
    }
}
