//! Outlining: statements that stand several times in one function become a lambda, where that saves bytes.
//!
//! ```text
//! a = GET k, m; x = IF_NONE a …                  f = fun (key, map) -> { o = GET key, map; IF_NONE o … }
//! b = GET j, n; y = IF_NONE b …      becomes     x = f (k, m); y = f (j, n)
//! ```
//!
//! [`normalise`] spells tests alike, [`index`] gives each statement a key, [`repeats`] finds the runs of statements
//! with equal keys, and [`fragment`] checks that their values flow alike and works out what a lambda for them would
//! take and give. Under `-Oz`, runs may also differ in constants, which then become arguments. The repeat that saves most goes first, and no statement is in two.

mod fragment;
mod index;
mod normalise;
mod repeats;

pub(crate) use normalise::normalise;

use crate::census::Census;
use crate::choices::Choice;
use crate::copy::Copier;
use crate::graph::{BlockId, Graph, Op, Stmt, Vals};
use crate::value::Val;
use fragment::{Fragment, Part, Reader};
use index::Index;
use ir::Inlining;
use repeats::{Likeness, Run};
use std::collections::BinaryHeap;

/// How often, on average, a statement may be read to weigh a repeat. It keeps the pass linear.
const READINGS: usize = 40;

/// Replaces the `removed` statements from index `place` of `block` by `stmts`.
struct Edit {
    block: BlockId,
    place: usize,
    removed: usize,
    stmts: Vec<Stmt>,
}

/// Gives whether anything changed.
pub(crate) fn outline(graph: &mut Graph, root: BlockId, census: &Census, copier: &mut Copier) -> bool {
    let index = Index::of(graph, census, root);
    let fragments = choose(graph, census, &index);
    // Every body is copied before any result is replaced.
    let mut edits: Vec<Edit> = fragments.iter().map(|fragment| define(graph, copier, &index, fragment)).collect();
    for (number, fragment) in fragments.iter().enumerate() {
        let function = edits[number].stmts[0].result();
        edits.extend((0..fragment.runs.len()).map(|run| call(graph, &index, fragment, run, function)));
    }
    apply(graph, edits);
    !fragments.is_empty()
}

fn choose(graph: &mut Graph, census: &Census, index: &Index) -> Vec<Fragment> {
    let mut repeats = repeats::find(index, Likeness::Exact);
    if graph.choices.decide(Choice::Loose, false) {
        repeats.extend(repeats::find(index, Likeness::Loose));
    }
    let mut queue: BinaryHeap<(usize, usize)> =
        repeats.iter().enumerate().map(|(number, repeat)| (repeat.most_saved(), number)).collect();
    let (mut is_taken, mut chosen) = (vec![false; index.items.len()], Vec::new());
    let (mut reader, mut budget) = (Reader::default(), READINGS * index.items.len());
    while let Some((_, number)) = queue.pop() {
        let repeat = &mut repeats[number];
        // The ends are looked at first, which takes nothing from the budget.
        repeat.runs.retain(|&run| !is_taken[run.first as usize] && !is_taken[run.last as usize]);
        if repeat.most_saved() == 0 {
            continue;
        }
        let reading: usize = repeat.runs.iter().map(|&run| index.covered(run).len()).sum();
        let Some(left) = budget.checked_sub(reading) else { continue };
        budget = left;
        repeat.runs.retain(|&run| !is_taken[index.covered(run)].contains(&true));
        if repeat.most_saved() == 0 {
            continue;
        }
        let Some(fragment) = reader.fragment(graph, census, index, repeat) else { continue };
        if queue.peek().is_some_and(|&(rival, _)| rival > fragment.saved) {
            queue.push((fragment.saved, number));
        } else if graph.choices.decide(Choice::Outline(fragment.runs[0].run.first, repeat.size), true) {
            fragment.runs.iter().for_each(|reading| is_taken[index.covered(reading.run)].fill(true));
            chosen.push(fragment);
        }
    }
    chosen
}

/// Makes a lambda of the first run, in the innermost block around them all.
fn define(graph: &mut Graph, copier: &mut Copier, index: &Index, fragment: &Fragment) -> Edit {
    let model = &fragment.runs[0];
    let (block, places) = index.places(model.run);
    let span = graph[block].stmts[places.start].span;
    let argument = graph.comb(&model.inputs);
    let param = graph.bound_like(argument);
    let mut changes: Vec<(Val, Val)> =
        model.inputs.iter().copied().zip(graph.uncomb(param, model.inputs.len())).collect();

    let mut stmts = Vec::new();
    for &(val, op) in &model.context {
        let fresh = graph.bound_like(val);
        stmts.push(Stmt::new(op, &[], &[fresh], span));
        changes.push((val, fresh));
    }
    copier.start(changes);
    for place in places {
        let mut stmt = graph[block].stmts[place].clone();
        copier.rename(graph, &mut stmt);
        stmts.push(stmt);
    }
    let outputs: Vec<Val> = fragment.outputs(graph, 0).into_iter().map(|val| copier.val(graph, val)).collect();
    let result = graph.comb(&outputs);
    let body = graph.block(&[param], stmts, Some(Vals::from_slice(&[result])));
    graph[body].inlining = Inlining::Never;
    let home = index.around(model.run.first, fragment.runs[fragment.runs.len() - 1].run.first);
    let (block, places) = index.places(Run { first: home, last: home });
    Edit { block, place: places.start, removed: 0, stmts: vec![graph.lambda(body, graph.type_ref(result), span)] }
}

fn call(graph: &mut Graph, index: &Index, fragment: &Fragment, run: usize, function: Val) -> Edit {
    let reading = &fragment.runs[run];
    let (block, places) = index.places(reading.run);
    let (span, mut stmts) = (graph[block].stmts[places.start].span, Vec::new());
    // A read of the context that is passed may stand within the run, so it is made again before the call.
    let mut inputs = reading.inputs.clone();
    for input in &mut inputs {
        if let Some(op) = index.context(*input, index.items[reading.run.first as usize].function) {
            *input = graph.bound_like(*input);
            stmts.push(Stmt::new(op, &[], &[*input], span));
        }
    }
    let (argument, count) = (graph.comb(&inputs), fragment.outputs(graph, run).len());
    let result = graph.bound(graph.types.args(graph.type_ref(function))[1]);
    let mut outputs = graph.uncomb(result, count).into_iter();
    for (&old, part) in reading.results.iter().zip(&fragment.parts) {
        let new = reassemble(graph, old, part, &mut outputs);
        graph.replace(old, new);
    }
    stmts.push(Stmt::new(Op::Exec, &[argument, function], &[result], span));
    Edit { block, place: places.start, removed: places.len(), stmts }
}

/// Rebuilds the old result `old` from the lambda's outputs. A part that nothing reads gets a value that nothing binds.
fn reassemble(graph: &mut Graph, old: Val, part: &Part, outputs: &mut impl Iterator<Item = Val>) -> Val {
    match part {
        Part::Nothing => graph.bound_like(old),
        Part::Whole => outputs.next().expect("there is an output for each part that is used"),
        Part::Halves(halves) => {
            let (first, second) = graph.halves(old);
            let first = reassemble(graph, first, &halves[0], outputs);
            let second = reassemble(graph, second, &halves[1], outputs);
            graph.pair(first, second)
        }
    }
}

fn apply(graph: &mut Graph, mut edits: Vec<Edit>) {
    edits.sort_by_key(|edit| (edit.block.index(), edit.place, edit.removed));
    let mut edits = edits.into_iter().peekable();
    while let Some(block) = edits.peek().map(|edit| edit.block) {
        let (mut out, mut kept_from) = (Vec::new(), 0);
        for (place, stmt) in std::mem::take(&mut graph[block].stmts).into_iter().enumerate() {
            while let Some(edit) = edits.next_if(|edit| edit.block == block && edit.place == place) {
                kept_from = place + edit.removed;
                out.extend(edit.stmts);
            }
            // What reads the context is no part of a run, and later statements may need it.
            if place >= kept_from || stmt.reads_context() {
                out.push(stmt);
            }
        }
        graph[block].stmts = out;
    }
}
