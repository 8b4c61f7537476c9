//! Which lines and branches of the source the tests' contracts ran.
//!
//! The contracts are compiled without optimisation, so that each instruction has the place that it came from.

use chain::Script;
use driver::Session;
use michelson::Value;
use michelson::typed::{Action, Step};
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Span, recurse};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use typer::tree::{Expr, ExprKind};
use vm::{Branch, Watch};

/// By the path of each file that has code in a contract.
pub type Coverage = BTreeMap<PathBuf, FileCoverage>;

#[derive(Clone, Debug, Default)]
pub struct FileCoverage {
    pub text: Arc<str>,
    /// For each line on which some code starts, counted from 1, how often the instruction that ran most did so.
    pub lines: BTreeMap<u32, u64>,
    /// How often each side of each choice was taken, by the choice's line, its offset, and the side's number.
    pub branches: BTreeMap<(u32, u32, u32), u64>,
}

impl FileCoverage {
    pub fn merge(&mut self, other: FileCoverage) {
        self.text = other.text;
        other.lines.into_iter().for_each(|(line, count)| *self.lines.entry(line).or_default() += count);
        other.branches.into_iter().for_each(|(side, count)| *self.branches.entry(side).or_default() += count);
    }
}

pub(crate) fn measure(session: &Session, scripts: &[Arc<Script>], watch: &Watch) -> Coverage {
    let mut walk = Walk { watch, places: Places::default(), steps: FxHashSet::default(), sides: FxHashMap::default() };
    session.program().user_definitions().for_each(|binding| walk.places.note(&binding.value));
    for contract in scripts.iter().map(|script| &script.contract) {
        contract.views.iter().map(|view| &view.code).chain([&contract.code]).for_each(|code| walk.block(code));
    }
    let mut coverage = Coverage::new();
    let mut note = |span: Span, change: &dyn Fn(&mut FileCoverage, u32)| {
        let Some(file) = session.files().get(span.file) else { return };
        let own = coverage.entry(file.path.clone()).or_default();
        own.text = file.text.clone();
        change(own, file.position(span.start).line);
    };
    let ran =
        watch.steps.iter().map(|(&(span, _), &count)| (span, count)).filter(|(span, _)| walk.steps.contains(span));
    for (span, count) in walk.steps.iter().map(|&span| (span, 0)).chain(ran) {
        note(span, &|file, line| {
            _ = file.lines.entry(line).and_modify(|most| *most = count.max(*most)).or_insert(count)
        });
    }
    for ((span, side), count) in walk.sides {
        note(span, &|file, line| *file.branches.entry((line, span.start, side)).or_default() += count);
    }
    coverage
}

/// The places of the user's expressions. Generated code has others, or those of whole functions.
#[derive(Default)]
struct Places {
    expressions: FxHashSet<Span>,
    choices: FxHashSet<Span>,
}

impl Places {
    fn note(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Function(..) | ExprKind::Block(..) | ExprKind::Labelled(..) => {}
            ExprKind::If(..) | ExprKind::Match(..) => {
                self.choices.insert(expr.span);
                self.expressions.insert(expr.span);
            }
            _ => _ = self.expressions.insert(expr.span),
        }
        recurse(|| expr.for_each_child(|child| self.note(child)));
    }
}

struct Walk<'w> {
    watch: &'w Watch,
    places: Places,
    steps: FxHashSet<Span>,
    sides: FxHashMap<(Span, u32), u64>,
}

impl Walk<'_> {
    fn block(&mut self, code: &[Step]) {
        code.iter().for_each(|step| recurse(|| self.step(step, &mut 0)));
    }

    /// `numbered` counts the sides of the choice that the step belongs to. A `match` is several instructions.
    fn step(&mut self, step: &Step, numbered: &mut u32) {
        if self.places.expressions.contains(&step.span) {
            self.steps.insert(step.span);
        }
        match &step.action {
            Action::If(first, second)
            | Action::IfNone(first, second)
            | Action::IfLeft(first, second)
            | Action::IfCons(first, second) => {
                for (is_first, code) in [(true, first), (false, second)] {
                    let goes_on = |inner: &Step| inner.span == step.span && is_conditional(inner);
                    if self.places.choices.contains(&step.span) && !code.iter().any(goes_on) {
                        let count = self.watch.branches.get(&Branch::of(step, is_first)).copied().unwrap_or(0);
                        *self.sides.entry((step.span, *numbered)).or_default() += count;
                        *numbered += 1;
                    }
                    for inner in code.iter() {
                        recurse(|| if goes_on(inner) { self.step(inner, numbered) } else { self.step(inner, &mut 0) });
                    }
                }
            }
            Action::Dip(_, code)
            | Action::Loop(code)
            | Action::LoopLeft(code)
            | Action::Iter(code)
            | Action::Map(code)
            | Action::Block(code) => self.block(code),
            Action::Push(Value::Lambda(function)) => self.block(&function.body),
            _ => {}
        }
    }
}

fn is_conditional(step: &Step) -> bool {
    matches!(step.action, Action::If(..) | Action::IfNone(..) | Action::IfLeft(..) | Action::IfCons(..))
}
