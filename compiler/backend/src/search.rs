//! Generates code in several ways, and keeps the shortest. Budgets count statements and not time, so the result is the
//! same on any machine.

use crate::pipeline::{Done, Job};
use crate::trace::Trace;
use michelson::{Instr, code_size};
use optimise::{BlockId, Choice, Choices, Graph, Opening, Optimiser, Stage};
use rustc_hash::FxHashSet;

/// By default, code with more statements is generated in one style only.
const MAX_RESTYLED: usize = 24;
/// How many statements `-Oz` may put through the passes from each stage on. An earlier stage costs more to run.
const BUDGETS: [(Stage, usize); 3] = [(Stage::Graph, 300_000), (Stage::Select, 800_000), (Stage::Stack, 3_000_000)];
/// How often all the choices of a stage are tried, as long as some of them gain.
const MAX_SWEEPS: usize = 3;

/// Leanings that hold for a whole piece of code.
#[derive(Clone, Copy, Default)]
pub(crate) struct Style {
    pub opening: Opening,
    pub stack: stack::Style,
}

/// Each is tried on the best style so far.
const VARIATIONS: [fn(&mut Style); 5] = [
    |style| style.stack.projects_early = true,
    |style| style.opening = Opening::Least,
    |style| style.opening = Opening::Most,
    |style| style.stack.is_tidy = true,
    |style| style.stack.computes_first = true,
];

/// The default: the estimates as they are, and for small code the best style.
pub(crate) fn quick(job: &Job, trace: &mut Trace) -> Done<Vec<Instr>> {
    let Optimiser { mut graph, root, .. } = job.graph_passes(Choices::default(), trace)?;
    Ok(best_style(job, &mut graph, root, MAX_RESTYLED, trace)?.1)
}

/// `-Oz`: hill climbing on the single choices of each stage in turn.
pub(crate) fn thorough(job: &Job, trace: &mut Trace) -> Done<Vec<Instr>> {
    let Optimiser { mut graph, root, .. } = job.graph_passes(Choices::default(), &mut Trace::off())?;
    let statements = graph.statement_count(root);
    let (first_style, first) = best_style(job, &mut graph, root, usize::MAX, &mut Trace::off())?;
    let size_of = |code: Done<Vec<Instr>>| code.ok().map(|code| code_size(&code));

    // Which strings of failures are found to be constants depends on what is inlined, so with numbers that must stay.
    let is_free = |choice: Choice| !(job.numbers_failures() && matches!(choice, Choice::Marks | Choice::Inline(..)));
    let mut choices = Choices::default();
    climb(Stage::Graph, statements, &is_free, &mut choices, |choices| {
        let Optimiser { mut graph, root, .. } = job.graph_passes(choices.clone(), &mut Trace::off()).ok()?;
        *choices = std::mem::take(&mut graph.choices);
        job.select(&mut graph, root, first_style, &mut Trace::off());
        size_of(job.code_passes(&graph, root, first_style, &mut Trace::off()))
    });
    let Optimiser { mut graph, root, .. } = job.graph_passes(choices.clone(), trace)?;
    let (style, _) = best_style(job, &mut graph.clone(), root, usize::MAX, &mut Trace::off())?;

    climb(Stage::Select, statements, &is_free, &mut choices, |choices| {
        let mut graph = graph.clone();
        std::mem::swap(&mut graph.choices, choices);
        job.select(&mut graph, root, style, &mut Trace::off());
        std::mem::swap(&mut graph.choices, choices);
        size_of(job.code_passes(&graph, root, style, &mut Trace::off()))
    });
    graph.choices = choices.clone();
    job.select(&mut graph, root, style, trace);

    climb(Stage::Stack, graph.statement_count(root), &is_free, &mut choices, |choices| {
        std::mem::swap(&mut graph.choices, choices);
        let code = job.code_passes(&graph, root, style, &mut Trace::off());
        std::mem::swap(&mut graph.choices, choices);
        size_of(code)
    });
    graph.choices = choices;
    let best = job.code_passes(&graph, root, style, trace)?;
    Ok(if code_size(&first) < code_size(&best) { first } else { best })
}

/// Generates a graph of up to `limit` statements in several styles, and a larger one in the default style.
fn best_style(
    job: &Job,
    graph: &mut Graph,
    root: BlockId,
    limit: usize,
    trace: &mut Trace,
) -> Done<(Style, Vec<Instr>)> {
    let generate = |graph: &mut Graph, style: Style, trace: &mut Trace| {
        job.select(graph, root, style, trace);
        job.code_passes(graph, root, style, trace)
    };
    let snapshot = graph.snapshot(root, limit);
    let mut best = Style::default();

    let mut code = generate(graph, best, trace)?;
    let Some(snapshot) = snapshot else { return Ok((best, code)) };
    if code.len() <= 3 {
        return Ok((best, code));
    }
    for vary in VARIATIONS {
        let (mut style, mut other_trace) = (best, trace.fresh());
        vary(&mut style);
        graph.restore(&snapshot);
        // A style may need a deeper stack than Michelson has.
        if let Ok(other) = generate(graph, style, &mut other_trace)
            && code_size(&other) < code_size(&code)
        {
            (code, best) = (other, style);
            trace.update(other_trace);
        }
    }
    Ok((best, code))
}

/// Tries each alternative of each free choice of `stage`, and keeps in `choices` those that make the code shorter.
/// `measure` gives the bytes of the code, which has about `statements`, or `None` if it cannot be generated.
fn climb(
    stage: Stage,
    statements: usize,
    is_free: &dyn Fn(Choice) -> bool,
    choices: &mut Choices,
    mut measure: impl FnMut(&mut Choices) -> Option<usize>,
) {
    let budget: usize = BUDGETS.iter().filter(|(own, _)| *own == stage).map(|(_, budget)| budget).sum();
    let mut tries = budget / statements.max(1);

    for _ in 0..MAX_SWEEPS {
        choices.record();
        let (size, mut met) = (measure(choices), choices.take_met());
        let Some(before) = size else { return };
        let mut seen = FxHashSet::default();
        met.retain(|&(choice, _)| choice.stage() == stage && is_free(choice) && seen.insert(choice));
        // Those that bear on the whole go first.
        met.sort_by_key(|&(choice, _)| {
            !matches!(choice, Choice::Marks | Choice::Rounds | Choice::Loose | Choice::CallBytes)
        });

        let mut best = before;
        for (choice, count) in met {
            let first = choices.get(choice);
            let mut kept = first;
            for alternative in (0..count).filter(|&alternative| alternative != first).take(tries) {
                tries -= 1;
                choices.set(choice, alternative);
                if let Some(size) = measure(choices)
                    && size < best
                {
                    (best, kept) = (size, alternative);
                }
            }
            choices.set(choice, kept);
        }
        if best == before || tries == 0 {
            return;
        }
    }
}
