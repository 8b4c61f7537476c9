//! When an expression reads the chain: as it is computed, or only when the function that it gives is called.
//!
//! The code of a created contract may copy a definition from around it. That is sound only if computing the definition
//! reads nothing, for the child would read its own sender, amount or time in place of its creator's.

use crate::{Effect, ExprId, ExprKind, Pattern, Program, Var};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Default)]
struct Timing {
    /// How many arguments the value must be given before the chain may be read; 0 if computing it may read.
    reads_after: Option<u32>,
    /// How many arguments it takes before any of its code runs.
    arity: u32,
}

impl Timing {
    const NOW: Timing = Timing { reads_after: Some(0), arity: 0 };

    fn earliest(self, other: Timing) -> Timing {
        Timing { reads_after: self.reads_after.into_iter().chain(other.reads_after).min(), arity: 0 }
    }

    fn is_now(self) -> bool {
        self.reads_after == Some(0)
    }
}

/// Is told of definitions in order, each after those that it names.
pub struct ChainReads<'p> {
    program: &'p Program,
    timings: FxHashMap<Var, Timing>,
}

impl<'p> ChainReads<'p> {
    pub fn new(program: &'p Program) -> ChainReads<'p> {
        ChainReads { program, timings: FxHashMap::default() }
    }

    /// Notes that `var` is bound to `value`, and gives whether computing that may read the chain.
    pub fn define(&mut self, var: Var, value: ExprId) -> bool {
        let timing = self.timing(value);
        self.timings.insert(var, timing);
        timing.is_now()
    }

    fn timing(&mut self, id: ExprId) -> Timing {
        source::recurse(|| match &self.program[id].kind {
            ExprKind::Var(var) => self.timings.get(var).copied().unwrap_or_default(),
            ExprKind::Coerce(value) => self.timing(*value),
            ExprKind::Lambda { itself, body, .. } => {
                let inner = self.timing(*body);
                let is_curried = matches!(self.program[*body].kind, ExprKind::Lambda { .. });
                let arity = 1 + if is_curried { inner.arity } else { 0 };
                // A recursive function may call what it gives.
                let reads_after = inner.reads_after.map(|later| if itself.is_some() { arity } else { later + 1 });
                Timing { reads_after, arity }
            }
            ExprKind::MichelsonLambda(_) | ExprKind::GlobalConstant(_) => Timing { reads_after: Some(1), arity: 1 },
            ExprKind::Apply { function, argument } => {
                let (function, argument) = (self.timing(*function), self.timing(*argument));
                if function.is_now() || argument.is_now() {
                    return Timing::NOW;
                }
                // The function may call its argument as soon as it runs.
                let arity = function.arity.saturating_sub(1);
                let own = function.reads_after.map(|count| count - 1);
                Timing { reads_after: own.into_iter().chain(argument.reads_after.map(|_| arity)).min(), arity }
            }
            ExprKind::Let(bindings, body) => {
                for binding in bindings {
                    let timing = self.timing(binding.value);
                    match &binding.pattern {
                        _ if timing.is_now() => return Timing::NOW,
                        Pattern::Ignore => {}
                        Pattern::Var(var) if !self.program[*var].mutable => _ = self.timings.insert(*var, timing),
                        Pattern::Var(var) => self.share([*var], timing),
                        Pattern::Fields(vars) => self.share(vars.iter().copied(), timing),
                    }
                }
                self.timing(*body)
            }
            ExprKind::Prim { prim, .. } if !matches!(prim.effect(), Effect::Pure | Effect::Fails) => Timing::NOW,
            ExprKind::Michelson { .. } | ExprKind::CreateContract { .. } | ExprKind::Host { .. } => Timing::NOW,
            // Where a function goes through an assignment is not followed.
            ExprKind::Assign(_, value) | ExprKind::Exit(_, value) if self.holds_function(*value) => {
                let timing = self.timing(*value);
                if timing.reads_after.is_some() { Timing::NOW } else { Timing::default() }
            }
            kind => self.of_parts(kind),
        })
    }

    /// For what builds data or takes it apart. The variables of a match or a loop get the timing of its subject.
    fn of_parts(&mut self, kind: &ExprKind) -> Timing {
        let bound = match kind {
            ExprKind::Match { arms, .. } => arms.iter().map(|arm| arm.payload).collect(),
            ExprKind::MatchOption { payload: var, .. }
            | ExprKind::ForEach { item: var, .. }
            | ExprKind::Map { item: var, .. } => vec![*var],
            ExprKind::MatchList { head, tail, .. } => vec![*head, *tail],
            _ => vec![],
        };
        let (mut timing, mut bound) = (Timing::default(), Some(bound));
        kind.for_each_child(|child| {
            timing = timing.earliest(self.timing(child));
            self.share(bound.take().into_iter().flatten(), timing);
        });
        timing
    }

    fn share(&mut self, parts: impl IntoIterator<Item = Var>, whole: Timing) {
        self.timings.extend(parts.into_iter().map(|part| (part, Timing { arity: 0, ..whole })));
    }

    fn holds_function(&self, value: ExprId) -> bool {
        self.program.types.michelson(self.program[value].ty).is_none_or(|ty| !ty.is_comparable())
    }
}
