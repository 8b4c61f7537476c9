//! The order of the back end's passes.
//!
//! ```text
//! ir ─ convert ─ simplify ⇄ fuse ─ share ─ sink ─ outline ─ reduce ─ close     on the graph, once
//!    ─ select ─ stack ─ peephole                                               to Michelson, once for each style
//!    ─ finish
//! ```

use crate::Options;
use crate::finish::{self, Place};
use crate::trace::{Pass, Trace};
use ir::{Binding, Contract, ExprId, Program};
use michelson::{Instr, code_size};
use optimise::{BlockId, Graph, Mode, Opening, Optimiser, Selection, Unit};
use source::{Code, Diagnostic, recurse};

/// Turns of `simplify` and `fuse` after which they stop, even if each still finds something.
const MAX_ROUNDS: usize = 8;
/// Code with more statements is generated in one style only.
const MAX_RESTYLED: usize = 24;

type Done<T = ()> = Result<T, Diagnostic>;

/// One piece of code to compile: a contract's, a view's, a lambda's body or a value. See [`Unit`].
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub program: &'a Program,
    pub prelude: &'a [Binding],
    pub root: ExprId,
    pub applied: bool,
    pub place: Place,
    pub options: Options,
}

/// The choices in generating code that no estimate gets right every time.
#[derive(Clone, Copy, Default)]
struct Style {
    opening: Opening,
    stack: stack::Style,
}

/// Each is tried on the best style so far.
const VARIATIONS: [fn(&mut Style); 5] = [
    |style| style.stack.projects_early = true,
    |style| style.opening = Opening::Least,
    |style| style.opening = Opening::Most,
    |style| style.stack.is_tidy = true,
    |style| style.stack.computes_first = true,
];

impl Job<'_> {
    pub fn run(self, trace: &mut Trace) -> Done<Vec<Instr>> {
        self.passes(trace).or_else(|fault| match fault.code {
            // Sharing a result keeps it on the stack for longer.
            Code::StackTooDeep if self.options.optimise => {
                Job { options: Options { optimise: false, ..self.options }, ..self }.passes(trace)
            }
            Code::DuplicatedTicket => Err(match ir::second_use(self.program, self.root) {
                Some([first, second]) => Diagnostic { span: second, ..fault }.related(first, "it is also used here"),
                None => fault,
            }),
            _ => Err(fault),
        })
    }

    fn passes(self, trace: &mut Trace) -> Done<Vec<Instr>> {
        let Optimiser { mut graph, root, .. } = self.graph_passes(trace)?;
        let mut code = self.smallest_code(&mut graph, root, trace)?;
        finish::finish(&mut code, self.place, self.options)?;
        Ok(code)
    }

    fn graph_passes(self, trace: &mut Trace) -> Done<Optimiser> {
        let Job { program, prelude, root, applied, options, .. } = self;
        let mut done = |pass: Pass, optimiser: &Optimiser| trace.graph(pass, &optimiser.graph, optimiser.root);
        let unit = Unit { prelude, root, applied, splices_constants: options.splices_constants };
        let created =
            |contract: &Contract, prelude: &[Binding]| recurse(|| crate::script(program, contract, prelude, options));
        let mode = if options.optimise { Mode::Full } else { Mode::Required };

        let mut optimiser = Optimiser::convert(program, &unit, &created)?;
        done(Pass::Convert, &optimiser);

        let is_simpler = optimiser.simplify(mode)?;
        done(Pass::Simplify, &optimiser);

        let is_settled = settle(&mut optimiser, mode, is_simpler)?;
        done(Pass::Fuse, &optimiser);

        if options.optimise && (optimiser.has_functions() || !is_settled) && optimiser.simplify(Mode::Deciding)? {
            let is_simpler = optimiser.simplify(mode)?;
            settle(&mut optimiser, mode, is_simpler)?;
        }
        done(Pass::Share, &optimiser);

        if options.optimise {
            optimiser.sink()?;
        }
        done(Pass::Sink, &optimiser);

        if options.optimise && optimiser.outline()? {
            optimiser.sink()?;
        }
        done(Pass::Outline, &optimiser);

        if options.optimise {
            optimiser.reduce()?;
        }
        done(Pass::Reduce, &optimiser);

        optimiser.close()?;
        done(Pass::Close, &optimiser);
        Ok(optimiser)
    }

    fn code_passes(self, graph: &mut Graph, root: BlockId, style: Style, trace: &mut Trace) -> Done<Vec<Instr>> {
        let (optimise, span) = (self.options.optimise, self.program[self.root].span);

        optimise::select(graph, root, Selection { shares: optimise, opening: style.opening });
        trace.graph(Pass::Select, graph, root);

        let in_lambda = self.place == Place::Lambda;
        let mut code = stack::allocate(graph, root, stack::Options { optimise, style: style.stack, in_lambda, span })?;
        trace.code(Pass::Stack, &code);

        if optimise {
            code = peephole::optimise(code);
        }
        trace.code(Pass::Peephole, &code);
        Ok(code)
    }

    /// Generates small code in several styles, and keeps the shortest.
    fn smallest_code(self, graph: &mut Graph, root: BlockId, trace: &mut Trace) -> Done<Vec<Instr>> {
        let snapshot = if self.options.optimise { graph.snapshot(root, MAX_RESTYLED) } else { None };
        let mut best = Style::default();
        let mut code = self.code_passes(graph, root, best, trace)?;
        let Some(snapshot) = snapshot else { return Ok(code) };
        if code.len() <= 3 {
            return Ok(code);
        }
        for vary in VARIATIONS {
            let mut style = best;
            vary(&mut style);
            graph.restore(&snapshot);
            let other = self.code_passes(graph, root, style, &mut Trace::off())?;
            if code_size(&other) < code_size(&code) {
                (code, best) = (other, style);
            }
        }
        if trace.is_on() {
            graph.restore(&snapshot);
            self.code_passes(graph, root, best, trace)?;
        }
        Ok(code)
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
