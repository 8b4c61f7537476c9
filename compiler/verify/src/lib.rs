//! Proves that two Michelson scripts behave the same, or finds an input on which they do not.
//!
//! It shares no code with the compiler, only the type checker and the interpreter of Michelson. A proof rests on
//! `term` (normal forms), `run` (the meaning of instructions, and induction) and `solve` (lemmas for a SAT solver).
//! A difference rests only on the interpreter, so `refute` need not be trusted.

mod plan;
mod prover;
mod refute;
mod run;
mod solve;
mod strategy;
mod term;
#[cfg(test)]
mod tests;

use micheline::Node;

use plan::{Script, Task};
use source::Span;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};
use strategy::Strategy;

pub use plan::Kind;
pub use refute::{Behaviour, Counterexample, Setting};
pub use solve::smt::Solver;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// For the whole pair of scripts.
    pub timeout: Duration,
    pub threads: usize,
    pub solver: Option<&'a dyn Solver>,
    /// Is told how many verdicts there are so far, and how many there will be.
    pub progress: &'a (dyn Fn(usize, usize) + Sync),
}

impl Default for Options<'_> {
    fn default() -> Self {
        Options { timeout: Duration::from_secs(60), threads: 1, solver: None, progress: &|_, _| {} }
    }
}

#[derive(Clone, Debug)]
pub enum Verdict {
    /// On every input, in every state of the chain.
    Proved,
    Differs(Difference),
    /// Proved for the runs in which no loop or recursion goes on more than `turns` times.
    Bounded {
        turns: usize,
        span: Span,
    },
    Unknown {
        reason: String,
        span: Span,
    },
}

#[derive(Clone, Debug)]
pub enum Difference {
    Interface(String),
    Input(Box<Counterexample>),
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub name: String,
    pub kind: Kind,
    pub verdict: Verdict,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// One for each entrypoint and view.
    pub findings: Vec<Finding>,
}

/// What the attempts on one pair of scripts have in common.
struct Shared<'a> {
    options: Options<'a>,
    deadline: Instant,
    children: Mutex<Vec<Children>>,
}

/// Two created contracts, and the report on them once a thread has made it.
type Children = ([Node; 2], Arc<OnceLock<Arc<Report>>>);

impl Verdict {
    pub fn name(&self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Differs(_) => "differs",
            Verdict::Bounded { .. } => "bounded",
            Verdict::Unknown { .. } => "unknown",
        }
    }

    /// Whether all is proved but the bytes of a packed function, which differ with its code.
    pub fn is_same_but_for_packed_bytes(&self) -> bool {
        matches!(self, Verdict::Unknown { reason, .. } if reason == strategy::PACKED)
    }
}

impl Report {
    pub fn is_proved(&self) -> bool {
        !self.findings.is_empty() && self.findings.iter().all(|finding| matches!(finding.verdict, Verdict::Proved))
    }

    /// The first difference, in words that follow "they differ".
    pub fn difference(&self) -> Option<String> {
        self.findings.iter().find_map(|Finding { name, verdict, .. }| match verdict {
            Verdict::Differs(Difference::Interface(how)) => Some(format!("in `{name}`: {how}")),
            Verdict::Differs(Difference::Input(example)) => {
                let Counterexample { argument, storage, setting, behaviours: [first, second], detail, .. } = &**example;
                let facts: String = setting.facts().iter().map(|fact| format!(", where {fact}")).collect();
                let how = detail.clone().unwrap_or_else(|| format!("the first {first}; the second {second}"));
                Some(format!("in `{name}` on {argument} with the storage {storage}{facts}: {how}"))
            }
            _ => None,
        })
    }
}

/// Compares two scripts, whose macros and constants are expanded. An error is that of a script that is ill typed.
pub fn verify(first: &Node, second: &Node, options: Options<'_>) -> Result<Report, michelson::Error> {
    let (first, second) = (Script::new(first)?, Script::new(second)?);
    let tasks = plan::tasks(&first, &second);
    let shared = Shared { options, deadline: Instant::now() + options.timeout, children: Mutex::default() };
    let verdicts: Vec<OnceLock<Verdict>> = tasks.iter().map(|_| OnceLock::new()).collect();
    // What is easy comes first, so that what is hard can have the rest of the time.
    for is_thorough in [false, true] {
        let open: Vec<_> = tasks.iter().zip(&verdicts).filter(|(_, verdict)| verdict.get().is_none()).collect();
        let (next, threads) = (AtomicUsize::new(0), options.threads.clamp(1, open.len().max(1)));
        let work = || {
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some((task, verdict)) = open.get(index) else { return };
                let rounds = if is_thorough { (open.len() - index).div_ceil(threads) } else { 4 };
                if let Some(found) = shared.decide(task, is_thorough, rounds as u32) {
                    verdict.get_or_init(|| found);
                    (options.progress)(verdicts.iter().filter_map(OnceLock::get).count(), tasks.len());
                }
            }
        };
        std::thread::scope(|scope| {
            for _ in 1..threads {
                scope.spawn(work);
            }
            work();
        });
    }
    let findings = tasks.into_iter().zip(verdicts).map(|(Task { name, kind, .. }, verdict)| Finding {
        name,
        kind,
        verdict: verdict.into_inner().expect("the thorough pass gives every verdict"),
    });
    Ok(Report { findings: findings.collect() })
}

impl Shared<'_> {
    /// Works on a task for one of `rounds` equal parts of the time that is left.
    fn decide(&self, task: &Task<'_>, is_thorough: bool, rounds: u32) -> Option<Verdict> {
        let pair = match &task.pair {
            Ok(pair) => pair,
            Err(how) => return Some(Verdict::Differs(Difference::Interface(how.clone()))),
        };
        let now = Instant::now();
        let strategy =
            Strategy { shared: self, pair, deadline: now + self.deadline.saturating_duration_since(now) / rounds };
        if is_thorough { Some(strategy.thoroughly()) } else { strategy.quickly() }
    }

    fn children(&self, first: &Node, second: &Node) -> Arc<Report> {
        let mut known = self.children.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let index = known.iter().position(|([a, b], _)| (a, b) == (first, second)).unwrap_or_else(|| {
            known.push(([first.clone(), second.clone()], Arc::default()));
            known.len() - 1
        });
        let report = known[index].1.clone();
        drop(known);
        let timeout = self.deadline.saturating_duration_since(Instant::now()) * 2 / 3;
        let options = Options { timeout, threads: 1, progress: &|_, _| {}, ..self.options };
        report.get_or_init(|| Arc::new(verify(first, second, options).unwrap_or_default())).clone()
    }
}
