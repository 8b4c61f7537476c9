//! The order of the back end's passes.
//!
//! ```text
//! ir ─ convert ──┬ simplify ⇄ fuse ─ share ─ tabulate ─ sink ─ idioms ─ outline ─ reduce ─ close    on the graph
//! script ─ lift ─┘ ─ select ─ stack ─ peephole ─ finish                                             to Michelson
//! ```
//!
//! [`crate::search`] runs parts of it several times, to measure what no estimate gets right.

use crate::finish::{self, Place};
use crate::search::{self, Style};
use crate::trace::{Pass, Trace};
use crate::{Level, Options};
use ir::{Binding, Contract, ExprId, Program};
use michelson::{Instr, Script};
use optimise::{BlockId, Choice, Choices, Graph, Michelson, Mode, Optimiser, Selection, Unit};
use source::{Code, Diagnostic, Span, recurse};
use std::cell::RefCell;

/// Turns of `simplify` and `fuse` after which they stop, even if each still finds something.
const MAX_ROUNDS: usize = 8;

pub(crate) type Done<T = ()> = Result<T, Diagnostic>;

#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    /// See [`Unit`].
    Ir {
        program: &'a Program,
        prelude: &'a [Binding],
        root: ExprId,
        applied: bool,
    },
    Michelson(Michelson<'a>),
}

/// One piece of code to compile: a contract's, a view's, a lambda's body or a value.
pub(crate) struct Job<'a> {
    input: Input<'a>,
    place: Place,
    options: Options<'a>,
    /// The scripts of the contracts that it creates, by their code and prelude. A search converts it many times.
    created: RefCell<Vec<(Vec<ExprId>, Script)>>,
}

impl<'a> Job<'a> {
    pub fn new(input: Input<'a>, place: Place, options: Options<'a>) -> Job<'a> {
        Job { input, place, options, created: RefCell::default() }
    }

    pub fn run(&self, trace: &mut Trace) -> Done<Vec<Instr>> {
        self.passes(trace).or_else(|fault| match (fault.code, self.input) {
            // Sharing a result keeps it on the stack for longer.
            (Code::StackTooDeep, _) if self.optimises() => {
                Job::new(self.input, self.place, Options { level: Level::Plain, ..self.options }).passes(trace)
            }
            (Code::DuplicatedTicket, Input::Ir { program, root, .. }) => Err(match ir::second_use(program, root) {
                Some([first, second]) => Diagnostic { span: second, ..fault }.related(first, "it is also used here"),
                None => fault,
            }),
            _ => Err(fault),
        })
    }

    fn passes(&self, trace: &mut Trace) -> Done<Vec<Instr>> {
        let mut code = match self.options.level {
            Level::Plain => self.all_passes(Choices::default(), Style::default(), trace)?,
            Level::Small => search::quick(self, trace)?,
            Level::Smallest => search::thorough(self, trace)?,
        };
        finish::finish(&mut code, self.place, self.options.level)?;
        Ok(code)
    }

    pub fn all_passes(&self, choices: Choices, style: Style, trace: &mut Trace) -> Done<Vec<Instr>> {
        let Optimiser { mut graph, root, .. } = self.graph_passes(choices, trace)?;
        self.select(&mut graph, root, style, trace);
        self.code_passes(&graph, root, style, trace)
    }

    pub fn graph_passes(&self, choices: Choices, trace: &mut Trace) -> Done<Optimiser> {
        let mut done = |pass: Pass, optimiser: &Optimiser| trace.graph(pass, &optimiser.graph, optimiser.root);
        let optimises = self.optimises();
        let mode = if optimises { Mode::Full } else { Mode::Required };

        let mut optimiser = self.start(choices)?;
        done(Pass::Convert, &optimiser);

        let is_simpler = optimiser.simplify(mode)?;
        done(Pass::Simplify, &optimiser);

        let is_settled = settle(&mut optimiser, mode, is_simpler)?;
        done(Pass::Fuse, &optimiser);

        if optimises && (optimiser.has_functions() || !is_settled) && optimiser.simplify(Mode::Deciding)? {
            let is_simpler = optimiser.simplify(mode)?;
            settle(&mut optimiser, mode, is_simpler)?;
        }
        if let Some(errors) = self.options.errors {
            optimiser.number_failures(&|text| errors.number(text))?;
        }
        done(Pass::Share, &optimiser);

        if optimises {
            optimiser.tabulate()?;
        }
        done(Pass::Tabulate, &optimiser);

        if optimises {
            optimiser.sink()?;
        }
        done(Pass::Sink, &optimiser);

        if optimises {
            optimiser.use_idioms()?;
        }
        done(Pass::Idioms, &optimiser);

        let rounds = if optimises { 1 + optimiser.graph.choices.pick(Choice::Rounds, 3) } else { 0 };
        for _ in 0..rounds {
            if !optimiser.outline()? {
                break;
            }
            optimiser.sink()?;
        }
        done(Pass::Outline, &optimiser);

        if optimises {
            optimiser.reduce()?;
        }
        done(Pass::Reduce, &optimiser);

        optimiser.close()?;
        done(Pass::Close, &optimiser);
        Ok(optimiser)
    }

    pub fn select(&self, graph: &mut Graph, root: BlockId, style: Style, trace: &mut Trace) {
        optimise::select(graph, root, Selection { shares: self.optimises(), opening: style.opening });
        trace.graph(Pass::Select, graph, root);
    }

    pub fn code_passes(&self, graph: &Graph, root: BlockId, style: Style, trace: &mut Trace) -> Done<Vec<Instr>> {
        let (optimise, in_lambda, span) = (self.optimises(), self.place == Place::Lambda, self.span());

        let mut code = stack::allocate(graph, root, stack::Options { optimise, style: style.stack, in_lambda, span })?;
        trace.code(Pass::Stack, &code);

        if optimise {
            code = peephole::optimise(code);
            peephole::clear_by_pairing(&mut code, graph.widest_pair());
        }
        trace.code(Pass::Peephole, &code);
        Ok(code)
    }

    fn start(&self, choices: Choices) -> Done<Optimiser> {
        let mut optimiser = match self.input {
            Input::Michelson(michelson) => Optimiser::lift(&michelson, choices)?,
            Input::Ir { program, prelude, root, applied } => {
                let unit = Unit { prelude, root, applied, splices_constants: self.options.splices_constants };
                Optimiser::convert(
                    program,
                    &unit,
                    &|contract, prelude| self.child(program, contract, prelude),
                    choices,
                )?
            }
        };
        if self.numbers_failures() {
            optimiser.expose_failures();
        }
        Ok(optimiser)
    }

    fn child(&self, program: &Program, contract: &Contract, prelude: &[Binding]) -> Done<Script> {
        let codes = contract.views.iter().map(|view| view.code).chain([contract.code]);
        let key: Vec<ExprId> = codes.chain(prelude.iter().map(|binding| binding.value)).collect();
        if let Some((_, script)) = self.created.borrow().iter().find(|(known, _)| *known == key) {
            return Ok(script.clone());
        }
        let script = recurse(|| crate::script(program, contract, prelude, self.options))?;
        if self.options.level == Level::Smallest {
            self.created.borrow_mut().push((key, script.clone()));
        }
        Ok(script)
    }

    pub fn numbers_failures(&self) -> bool {
        self.options.errors.is_some()
    }

    fn optimises(&self) -> bool {
        self.options.level != Level::Plain
    }

    fn span(&self) -> Span {
        match self.input {
            Input::Ir { program, root, .. } => program[root].span,
            Input::Michelson(michelson) => michelson.code.span,
        }
    }
}

/// Goes on from a run of `simplify`, which gave `is_simpler`, with `fuse` and `simplify` in turns. Gives whether they
/// came to a point where neither finds anything.
fn settle(optimiser: &mut Optimiser, mode: Mode, mut is_simpler: bool) -> Done<bool> {
    for round in 1..=MAX_ROUNDS {
        let is_fused = mode != Mode::Required && optimiser.fuse()?;
        if !is_fused && !is_simpler {
            return Ok(true);
        } else if round < MAX_ROUNDS {
            is_simpler = optimiser.simplify(mode)?;
        }
    }
    Ok(false)
}
