//! Stack allocation, and the way into the back end: from the IR, through `optimise`, to Michelson.

mod control;
mod finish;
mod generate;
mod instruction;
mod join;
mod model;
mod operands;
mod trees;
mod usage;

use finish::Place;
use generate::Generator;
use ir::{Binding, Contract, ExprId, Program, Ty};
use michelson::{Instr, Script, Type, View};
use optimise::Unit;
use source::{Diagnostic, Span};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Off, the back end does only what it needs to in order to generate code.
    pub optimise: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { optimise: true }
    }
}

pub fn compile_contract(program: &Program, contract: &Contract, options: Options) -> Result<Script, Diagnostic> {
    script(program, contract, &[], options)
}

/// Code that leaves the value of a closed expression on the stack.
pub fn compile_value(program: &Program, value: ExprId, options: Options) -> Result<Vec<Instr>, Diagnostic> {
    compile(program, &Unit { prelude: &[], root: value, applied: false }, Place::Contract, options)
}

/// The body of a lambda, from a closed expression that gives a function.
pub fn compile_function(program: &Program, function: ExprId, options: Options) -> Result<Vec<Instr>, Diagnostic> {
    compile(program, &Unit { prelude: &[], root: function, applied: true }, Place::Lambda, options)
}

fn script(program: &Program, contract: &Contract, prelude: &[Binding], options: Options) -> Result<Script, Diagnostic> {
    let code = |root: ExprId, place: Place| compile(program, &Unit { prelude, root, applied: true }, place, options);
    let interface = |ty: Ty, span: Span| -> Result<Type, Diagnostic> {
        let ty = program
            .types
            .annotated(ty)
            .ok_or_else(|| Diagnostic::internal(span, "an interface has a type of tests"))?;
        if ty.nodes() > michelson::limits::MAX_TYPE_NODES { Err(optimise::type_too_large(&ty, span)) } else { Ok(ty) }
    };
    let views = contract.views.iter().map(|view| {
        let (code, span) = (code(view.code, Place::View)?.into(), program[view.code].span);
        Ok(View {
            name: view.name,
            argument: interface(view.input, span)?,
            result: interface(view.output, span)?,
            code,
            span,
        })
    });
    let (code, span) = (code(contract.code, Place::Contract)?.into(), program[contract.code].span);
    let (parameter, storage) = (interface(contract.parameter, span)?, interface(contract.storage, span)?);
    Ok(Script { parameter, storage, code, views: views.collect::<Result<_, Diagnostic>>()?, span })
}

fn compile(program: &Program, unit: &Unit, place: Place, options: Options) -> Result<Vec<Instr>, Diagnostic> {
    let created =
        |contract: &Contract, prelude: &[Binding]| source::recurse(|| script(program, contract, prelude, options));
    let (graph, root) = optimise::lower(program, unit, options.optimise, &created)?;
    let mut generator = Generator {
        graph: &graph,
        usage: usage::Usage::of(&graph, root),
        optimise: options.optimise,
        in_lambda: place == Place::Lambda,
        model: model::Model::default(),
        block: root,
        roles: Vec::new(),
        span: program[unit.root].span,
        is_mirrored: false,
        ids: 0,
    };
    let mut code = generator.function(root)?;
    if optimise::tune::knob("dump", 0) == 2 {
        eprintln!("{}\n{}", graph.show(root), michelson::code_to_node(&code));
    }
    if options.optimise {
        code = peephole::optimise(code);
    }
    finish::finish(&mut code, place, options)?;
    Ok(code)
}
