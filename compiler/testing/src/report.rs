use source::{Diagnostic, Name, Span};
use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Duration;

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// In the order in which they ran.
    pub tests: Vec<Test>,
    /// What ended the file early.
    pub error: Option<Diagnostic>,
    /// Whether the file left the listing of its tests' values on.
    pub lists_values: bool,
    /// Whether the seed mattered.
    pub used_seed: bool,
    /// By contract and entrypoint.
    pub gas: BTreeMap<(String, &'static str), GasUse>,
    /// These two are empty unless the settings ask for them.
    pub coverage: crate::Coverage,
    pub mutants: Vec<crate::Mutant>,
}

#[derive(Clone, Debug)]
pub struct Test {
    pub name: Name,
    pub span: Span,
    pub role: Role,
    pub verdict: Verdict,
    pub time: Duration,
    /// Which bytes of all that went to the console are this test's.
    pub printed: Range<usize>,
}

/// A function may be named like a test, but defining it checks nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Check,
    /// A function that other code names.
    Helper,
    /// A function that nothing names, which its author may well take for a test that runs.
    Uncalled,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    /// With its value, written as the settings ask.
    Passed(String),
    Failed(Diagnostic),
    /// It needs something that failed, or the file ended before it.
    Skipped,
}

/// The milligas of the successful calls of one entrypoint, each without the operations that it emitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GasUse {
    pub calls: u64,
    pub least: u64,
    pub most: u64,
    pub total: u64,
}

impl GasUse {
    pub(crate) fn of(milligas: u64) -> GasUse {
        GasUse { calls: 1, least: milligas, most: milligas, total: milligas }
    }

    pub fn merge(&mut self, other: GasUse) {
        self.calls += other.calls;
        self.total += other.total;
        (self.least, self.most) = (self.least.min(other.least), self.most.max(other.most));
    }
}
