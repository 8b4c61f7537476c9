//! How a file of tests is to be run.

use std::path::Path;

#[derive(Clone, Debug)]
pub struct Settings {
    /// The calls and turns of loops that each top-level declaration may make.
    pub steps: u64,
    /// Decides every random value.
    pub seed: u64,
    /// Whether a failing test is undone and the next one run. Without it the first failure ends the file.
    pub keep_going: bool,
    /// If there are any, only the tests whose names hold one of these run.
    pub filters: Vec<String>,
    pub values: Values,
    /// Whether a test that may pass by accident fails, where it would draw a warning.
    pub is_strict: bool,
    /// Whether each operation prints its tree of calls.
    pub traces: bool,
    /// The session should not optimise, since that blurs the places of instructions.
    pub measures_coverage: bool,
    pub lists_mutants: bool,
    /// Whether every block lasts 15 seconds, where LIGO's last as long as their baker's round.
    pub has_fixed_clock: bool,
}

/// How the value of a test that passes is written in the report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Values {
    Omitted,
    /// As `Test.to_string` does.
    Text,
    /// As `Test.to_json` does.
    Json,
}

impl Settings {
    pub const DEFAULT_STEPS: u64 = 10_000_000;
}

/// Where test code's output goes.
pub trait Console {
    fn print(&mut self, text: &str);

    fn print_error(&mut self, text: &str);

    /// Writes a new file, and says whether that worked.
    fn save(&mut self, path: &Path, text: &str) -> bool;
}
