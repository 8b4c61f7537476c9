//! Reads the runs of a repeat exactly, and works out the type of a lambda for them and the bytes that it saves.

use super::index::Index;
use super::repeats::{Likeness, Repeat, Run};
use crate::census::Census;
use crate::choices::Choice;
use crate::cost::{self, Meter};
use crate::graph::{Graph, Op, Stmt};
use crate::types::TypeRef;
use crate::value::{Def, Val, ValMap};
use source::recurse;
use std::mem::{Discriminant, discriminant};

/// Larger types might pass the protocol's limit.
const MAX_TYPE_BYTES: usize = 2_000;
/// How deep into a result its used parts are looked for.
const MAX_PART_DEPTH: usize = 16;

/// Estimates, in bytes: a lambda besides its types, to capture a function besides its type, and a call.
const LAMBDA: usize = 4;
const CAPTURE: usize = 14;
const CALL: usize = 7;

/// Runs that one lambda can stand for.
pub(super) struct Fragment {
    pub runs: Vec<Reading>,
    /// For each result, what later statements use of it after any run.
    pub parts: Vec<Part>,
    pub saved: usize,
}

pub(super) struct Reading {
    pub run: Run,
    /// Runs with equal tokens do the same to their inputs.
    tokens: Vec<Token>,
    pub inputs: Vec<Val>,
    /// The results of `SENDER` and the like that it reads. The lambda runs those instructions itself.
    pub context: Vec<(Val, Op)>,
    /// The results of its own statements, not of those within them.
    pub results: Vec<Val>,
}

pub(super) enum Part {
    Nothing,
    Whole,
    Halves(Box<[Part; 2]>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    Stmt(Op),
    Bind(TypeRef),
    Block,
    Yield,
    Fail,
    /// A value that the run has met before, by the order of first appearance.
    Again(u32),
    Input(TypeRef),
    /// A constant or a known function.
    Fixed(Val),
    Context(Op),
    Float(Discriminant<Def>, TypeRef),
}

#[derive(Default)]
pub(super) struct Reader {
    /// Each value met in the current run, with whether the run binds it.
    numbers: ValMap<Option<(u32, bool)>>,
    count: u32,
    /// Constants and reads of the context count as inputs.
    is_loose: bool,
}

impl Fragment {
    /// What the lambda gives, as values of one run.
    pub fn outputs(&self, graph: &mut Graph, run: usize) -> Vec<Val> {
        let mut pending: Vec<(Val, &Part)> = self.runs[run].results.iter().copied().zip(&self.parts).rev().collect();
        let mut outputs = Vec::new();
        while let Some((val, part)) = pending.pop() {
            match part {
                Part::Nothing => {}
                Part::Whole => outputs.push(val),
                Part::Halves(halves) => pending.extend([(graph.cdr(val), &halves[1]), (graph.car(val), &halves[0])]),
            }
        }
        outputs
    }

    /// The bytes that a lambda saves if each run has `size` bytes; `None` if it saves none.
    fn weigh(&self, graph: &mut Graph, census: &Census, size: usize) -> Option<usize> {
        let (model, outputs, count) = (&self.runs[0], self.outputs(graph, 0), self.runs.len());
        let comb = |vals: &[Val]| (vals.iter().map(|&val| graph.ty(val).size() + 2).sum::<usize>()).max(4) - 2;
        let pairing = |vals: &[Val]| [2, 0, 2, 4][vals.len().min(3)];
        let types = comb(&model.inputs) + comb(&outputs);
        let mut fixed: Vec<Val> = model
            .tokens
            .iter()
            .filter_map(|token| if let Token::Fixed(val) = token { Some(*val) } else { None })
            .collect();
        fixed.sort_unstable();
        fixed.dedup();
        // The lambda needs a copy of its own of a literal that is also used elsewhere, and must capture a function.
        let fixed = fixed.iter().map(|&val| match graph.def(val) {
            Def::Function(_) => graph.ty(val).size() + CAPTURE,
            _ if census.uses(val) as usize > count => cost::constant(graph, val).saturating_sub(5),
            _ => 0,
        });
        let (passing, slots) = (pairing(&model.inputs) + pairing(&outputs), model.inputs.len() + outputs.len());
        let lambda = LAMBDA + types + passing + slots + fixed.sum::<usize>();
        let call = [CALL, CALL - 3, CALL + 3][usize::from(graph.choices.pick(Choice::CallBytes, 3))];

        let mut meter = Meter::new(graph, census, usize::MAX);
        self.runs.iter().flat_map(|run| &run.inputs).for_each(|&input| meter.operand(input));
        let calls = meter.bytes + count * (call + passing + model.inputs.len().saturating_sub(1));
        ((count - 1) * size).checked_sub(lambda + calls).filter(|&saved| saved > 0 && types <= MAX_TYPE_BYTES)
    }
}

impl Reader {
    /// `None` if no two runs are the same, or a lambda would not pay.
    pub fn fragment(&mut self, graph: &mut Graph, census: &Census, index: &Index, repeat: &Repeat) -> Option<Fragment> {
        self.is_loose = repeat.likeness == Likeness::Loose;
        let mut runs: Vec<Reading> = repeat.runs.iter().map(|&run| self.read(graph, index, run)).collect();
        let alike = |model: &Reading| runs.iter().filter(|run| run.tokens == model.tokens).count();
        let tokens = runs.iter().take(3).rev().max_by_key(|model| alike(model))?.tokens.clone();
        runs.retain(|run| run.tokens == tokens);
        if self.is_loose {
            fix_common_inputs(graph, index, &mut runs);
        }
        let ends: Vec<u32> = runs.iter().map(|reading| index.items[reading.run.last as usize].until).collect();
        let column = |place: usize| runs.iter().map(|run| run.results[place]).collect::<Vec<Val>>();
        let parts = (0..runs[0].results.len()).map(|place| used_part(graph, index, &column(place), &ends, 0)).collect();
        let fragment = Fragment { runs, parts, saved: 0 };
        Some(Fragment { saved: fragment.weigh(graph, census, repeat.size)?, ..fragment })
    }

    fn read(&mut self, graph: &Graph, index: &Index, run: Run) -> Reading {
        self.numbers.clear();
        self.count = 0;
        let mut reading =
            Reading { run, tokens: Vec::new(), inputs: Vec::new(), context: Vec::new(), results: Vec::new() };
        let (block, places) = index.places(run);
        for stmt in graph[block].stmts[places].iter().filter(|stmt| !stmt.reads_context()) {
            self.stmt(graph, index, stmt, &mut reading);
            reading.results.extend(&stmt.results);
        }
        reading
    }

    fn stmt(&mut self, graph: &Graph, index: &Index, stmt: &Stmt, reading: &mut Reading) {
        reading.tokens.push(Token::Stmt(stmt.op.without_blocks()));
        stmt.args.iter().for_each(|&arg| self.operand(graph, index, arg, reading));
        for inner in stmt.op.blocks().iter().map(|&inner| &graph[inner]) {
            reading.tokens.push(Token::Block);
            self.bind(graph, &inner.params, reading);
            for stmt in inner.stmts.iter().filter(|stmt| !stmt.reads_context()) {
                recurse(|| self.stmt(graph, index, stmt, reading));
            }
            reading.tokens.push(if inner.yields.is_some() { Token::Yield } else { Token::Fail });
            inner.yields.iter().flatten().for_each(|&val| self.operand(graph, index, val, reading));
        }
        self.bind(graph, &stmt.results, reading);
    }

    fn bind(&mut self, graph: &Graph, vals: &[Val], reading: &mut Reading) {
        for &val in vals {
            self.number(val, true);
            reading.tokens.push(Token::Bind(graph.type_ref(val)));
        }
    }

    fn number(&mut self, val: Val, is_own: bool) {
        *self.numbers.at(val) = Some((self.count, is_own));
        self.count += 1;
    }

    fn operand(&mut self, graph: &Graph, index: &Index, val: Val, reading: &mut Reading) {
        let def = graph.def(val);
        if let Some((number, _)) = self.numbers.get(val) {
            return reading.tokens.push(Token::Again(number));
        } else if (graph.is_constant(val) && !self.is_loose) || matches!(def, Def::Function(_)) {
            return reading.tokens.push(Token::Fixed(val));
        }
        let is_own = self.numbers.get(graph.root(val)).is_some_and(|(_, is_own)| is_own);
        let context = index.context(val, index.items[reading.run.first as usize].function);
        if let Some(op) = context
            && !self.is_loose
        {
            reading.tokens.push(Token::Context(op));
            reading.context.push((val, op));
        } else if graph.is_constant(val) || (matches!(def, Def::Bound | Def::Car(_) | Def::Cdr(_)) && !is_own) {
            reading.tokens.push(Token::Input(graph.type_ref(val)));
            reading.inputs.push(val);
        } else {
            reading.tokens.push(Token::Float(discriminant(&def), graph.type_ref(val)));
            def.parts().for_each(|part| recurse(|| self.operand(graph, index, part, reading)));
        }
        self.number(val, false);
    }
}

/// Takes out of the inputs those that are the same constant, or the same read of the context, in every run.
fn fix_common_inputs(graph: &Graph, index: &Index, runs: &mut [Reading]) {
    let function = index.items[runs[0].run.first as usize].function;
    for column in (0..runs[0].inputs.len()).rev() {
        let model = runs[0].inputs[column];
        let context = index.context(model, function);
        let is_common = |val: Val| match context {
            Some(_) => index.context(val, function) == context,
            None => graph.is_constant(val) && val == model,
        };
        if !runs.iter().all(|run| is_common(run.inputs[column])) {
            continue;
        }
        for run in runs.iter_mut() {
            let val = run.inputs.remove(column);
            match context {
                Some(op) => run.context.push((val, op)),
                None => run.tokens.push(Token::Fixed(val)),
            }
        }
    }
}

/// What is used of `vals`, one from each run, after the times at which those runs end.
fn used_part(graph: &mut Graph, index: &Index, vals: &[Val], ends: &[u32], depth: usize) -> Part {
    let is_used = |how: usize| vals.iter().zip(ends).any(|(&val, &end)| index.is_used_after(val, end)[how]);
    if !is_used(1) {
        return Part::Nothing;
    } else if is_used(0) || depth == MAX_PART_DEPTH {
        return Part::Whole;
    }
    let (firsts, seconds): (Vec<Val>, Vec<Val>) = vals.iter().map(|&val| graph.halves(val)).unzip();
    match [firsts, seconds].map(|halves| used_part(graph, index, &halves, ends, depth + 1)) {
        [Part::Whole, Part::Whole] => Part::Whole,
        halves => Part::Halves(Box::new(halves)),
    }
}
