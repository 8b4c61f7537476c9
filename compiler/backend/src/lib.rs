//! The back end: from the IR to Michelson. [`pipeline`] has the order of all its passes, which are in the crates
//! `optimise`, `stack` and `peephole`. This module puts scripts together from what the pipeline gives.

mod errors;
mod finish;
mod nest;
mod pipeline;
mod reoptimise;
mod search;
mod split;
mod trace;

pub use errors::ErrorTable;
pub use reoptimise::{Method, reoptimise};
pub use split::{Split, split};
pub use trace::Pass;

use finish::Place;
use ir::{Binding, Contract, ExprId, Program, Ty};
use michelson::{Instr, Script, Type, View};
use pipeline::{Input, Job};
use source::{Diagnostic, Span};
use trace::Trace;

/// In a smaller program, views are compiled sooner than a thread is started.
const PARALLEL_EXPRESSIONS: usize = 3000;

/// How hard the back end tries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// `-O0`: only what it needs to do in order to generate code.
    Plain,
    /// The default.
    Small,
    /// `-Oz`: it searches, which may take seconds.
    Smallest,
}

#[derive(Clone, Copy, Debug)]
pub struct Options<'a> {
    pub level: Level,
    /// With a table, a contract fails with numbers in place of strings.
    pub errors: Option<&'a ErrorTable>,
    /// See [`optimise::Unit::splices_constants`].
    pub splices_constants: bool,
}

pub fn compile_contract(program: &Program, contract: &Contract, options: Options) -> Result<Script, Diagnostic> {
    script(program, contract, &[], options)
}

/// Code that leaves the value of a closed expression on the stack.
pub fn compile_value(program: &Program, value: ExprId, options: Options) -> Result<Vec<Instr>, Diagnostic> {
    let input = Input::Ir { program, prelude: &[], root: value, applied: false };
    Job::new(input, Place::Contract, options).run(&mut Trace::off())
}

/// The body of a lambda, from a closed expression that gives a function.
pub fn compile_function(program: &Program, function: ExprId, options: Options) -> Result<Vec<Instr>, Diagnostic> {
    let input = Input::Ir { program, prelude: &[], root: function, applied: true };
    Job::new(input, Place::Lambda, options).run(&mut Trace::off())
}

/// The code of a contract and of each of its views, as text, as it is after a pass.
pub fn listing(program: &Program, contract: &Contract, options: Options, after: Pass) -> Result<String, Diagnostic> {
    let views = contract.views.iter().map(|view| (format!("view {}", view.name), view.code, Place::View));
    let mut sections = Vec::new();
    for (title, root, place) in [("code".into(), contract.code, Place::Contract)].into_iter().chain(views) {
        let mut trace = Trace::after(after);
        let outcome =
            Job::new(Input::Ir { program, prelude: &[], root, applied: true }, place, options).run(&mut trace);
        // A later pass may fail, and the listing is then what shows why.
        match trace.into_text() {
            Some(text) => sections.push(format!("{title}{text}")),
            None => _ = outcome?,
        }
    }
    Ok(sections.join("\n"))
}

/// `prelude` has the bindings that a created contract takes from around its creator.
fn script(program: &Program, contract: &Contract, prelude: &[Binding], options: Options) -> Result<Script, Diagnostic> {
    let views = contract.views.iter().map(|view| (view.code, Place::View));
    let pieces: Vec<(ExprId, Place)> = [(contract.code, Place::Contract)].into_iter().chain(views).collect();
    let is_large = program.expr_count() >= PARALLEL_EXPRESSIONS || options.level == Level::Smallest;
    // Failures get their numbers in the order in which they are met.
    let codes = source::in_parallel_if(is_large && options.errors.is_none(), &pieces, |&(root, place)| {
        Job::new(Input::Ir { program, prelude, root, applied: true }, place, options).run(&mut Trace::off())
    });
    let mut codes = codes.into_iter();

    let code = codes.next().expect("the contract's own code comes first")?.into();
    let span = program[contract.code].span;
    let parameter = interface(program, contract.parameter, span)?;
    let storage = interface(program, contract.storage, span)?;
    let mut views = Vec::new();
    for (view, code) in contract.views.iter().zip(codes) {
        let (code, span) = (code?.into(), program[view.code].span);
        let (argument, result) = (interface(program, view.input, span)?, interface(program, view.output, span)?);
        views.push(View { name: view.name, argument, result, code, span });
    }
    Ok(Script { parameter, storage, code, views, span })
}

/// A type of a script's interface, which keeps its annotations.
fn interface(program: &Program, ty: Ty, span: Span) -> Result<Type, Diagnostic> {
    let ty =
        program.types.annotated(ty).ok_or_else(|| Diagnostic::internal(span, "an interface has a type of tests"))?;
    if ty.nodes() > michelson::limits::MAX_TYPE_NODES { Err(optimise::type_too_large(&ty, span)) } else { Ok(ty) }
}
