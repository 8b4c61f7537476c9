//! Stack allocation, and the way into the back end: from the IR, through `optimise`, to Michelson.

mod control;
mod finish;
mod generate;
mod instruction;
mod join;
mod model;
mod nest;
mod operands;
mod style;
mod trees;
mod usage;

use finish::Place;
use generate::Generator;
use ir::{Binding, Contract, ExprId, Program, Ty};
use michelson::{Instr, Script, Type, View, code_size};
use optimise::{Graph, Selection, Unit};
use source::{Diagnostic, Span};
use style::Style;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Off, the back end does only what it needs to in order to generate code.
    pub optimise: bool,
    /// See [`Unit::splices_constants`].
    pub splices_constants: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { optimise: true, splices_constants: true }
    }
}

pub fn compile_contract(program: &Program, contract: &Contract, options: Options) -> Result<Script, Diagnostic> {
    script(program, contract, &[], options)
}

/// Code that leaves the value of a closed expression on the stack.
pub fn compile_value(program: &Program, value: ExprId, options: Options) -> Result<Vec<Instr>, Diagnostic> {
    compile(
        program,
        &Unit { prelude: &[], root: value, applied: false, splices_constants: options.splices_constants },
        Place::Contract,
        options,
    )
}

/// The body of a lambda, from a closed expression that gives a function.
pub fn compile_function(program: &Program, function: ExprId, options: Options) -> Result<Vec<Instr>, Diagnostic> {
    compile(
        program,
        &Unit { prelude: &[], root: function, applied: true, splices_constants: options.splices_constants },
        Place::Lambda,
        options,
    )
}

fn script(program: &Program, contract: &Contract, prelude: &[Binding], options: Options) -> Result<Script, Diagnostic> {
    let code = |root: ExprId, place: Place| {
        compile(
            program,
            &Unit { prelude, root, applied: true, splices_constants: options.splices_constants },
            place,
            options,
        )
    };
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
    attempt(program, unit, place, options).or_else(|fault| match fault.code {
        // Sharing a result keeps it on the stack for longer.
        model::TOO_DEEP if options.optimise => attempt(program, unit, place, Options { optimise: false, ..options }),
        model::DUPLICATED_TICKET => Err(match ir::second_use(program, unit.root) {
            Some([first, second]) => Diagnostic { span: second, ..fault }.related(first, "it is also used here"),
            None => fault,
        }),
        _ => Err(fault),
    })
}

fn attempt(program: &Program, unit: &Unit, place: Place, options: Options) -> Result<Vec<Instr>, Diagnostic> {
    let created =
        |contract: &Contract, prelude: &[Binding]| source::recurse(|| script(program, contract, prelude, options));
    let (mut graph, root) = optimise::lower(program, unit, options.optimise, &created)?;
    let generate = |graph: &mut Graph, style: Style| -> Result<Vec<Instr>, Diagnostic> {
        optimise::select(graph, root, Selection { shares: options.optimise, opening: style.opening });
        let code = Generator::new(graph, root, options, style, place, program[unit.root].span).function(root)?;
        Ok(if options.optimise { peephole::optimise(code) } else { code })
    };
    let snapshot = graph.snapshot(root, style::MAX_STATEMENTS).filter(|_| options.optimise);
    let mut style = Style::default();
    let mut code = generate(&mut graph, style)?;
    if let Some(snapshot) = snapshot.filter(|_| code.len() > 3) {
        for variation in style::VARIATIONS {
            graph.restore(&snapshot);
            let other = generate(&mut graph, variation(style))?;
            if code_size(&other) < code_size(&code) {
                (code, style) = (other, variation(style));
            }
        }
    }
    finish::finish(&mut code, place, options)?;
    Ok(code)
}
