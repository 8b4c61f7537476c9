//! What came of a file's tests, in the form that every report shares.

use super::discover::Found;
use crate::disk::Disk;
use driver::Errors;
use driver::load::FileSystem;
use source::{Diagnostic, Files, Span};
use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::time::Duration;
use testing::{GasUse, Report, Role, Verdict};

/// The name of the case that stands for a file's declarations other than its tests.
const TOP_LEVEL: &str = "(top level)";

#[derive(Default)]
pub struct Suite {
    pub path: PathBuf,
    pub cases: Vec<Case>,
    /// What was printed outside any case.
    pub printed: String,
    pub warnings: Vec<Diagnostic>,
    pub files: Files,
    /// The paths of all that it imports or includes.
    pub read: Vec<PathBuf>,
    pub gas: BTreeMap<(String, &'static str), GasUse>,
    pub coverage: testing::Coverage,
    pub mutants: Vec<testing::Mutant>,
    pub used_seed: bool,
    pub time: Duration,
    is_named: bool,
}

pub struct Case {
    pub name: String,
    pub span: Span,
    pub status: Status,
    pub printed: String,
    pub time: Duration,
}

pub enum Status {
    Passed,
    Failed(Diagnostic),
    /// The file does not compile.
    Broken(Errors),
    Skipped(&'static str),
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub passed: usize,
    pub failed: usize,
    pub skipped: usize,
}

impl Suite {
    /// With `may_pass_whole`, a file with no named test counts as one test, since its declarations may assert things.
    pub fn new(
        file: &Found,
        result: Result<Report, Errors>,
        printed: String,
        files: Files,
        may_pass_whole: bool,
    ) -> Suite {
        let mut suite = Suite { path: file.path.clone(), is_named: file.is_named, files, ..Suite::default() };
        let whole = |status: Status, printed: String| Case {
            name: TOP_LEVEL.into(),
            span: Span::NONE,
            status,
            printed,
            time: Duration::ZERO,
        };
        let report = match result {
            Ok(report) => report,
            Err(errors) => return Suite { cases: vec![whole(Status::Broken(errors), printed)], ..suite },
        };
        let mut taken = 0;
        for test in report.tests.into_iter().filter(|test| test.role != Role::Helper) {
            let status = match (test.verdict, test.role) {
                (Verdict::Failed(fault), _) => Status::Failed(fault),
                (_, Role::Uncalled) => Status::Skipped("it is a function that nothing calls"),
                (Verdict::Skipped, _) => Status::Skipped("it needs something that failed"),
                (Verdict::Passed(_), _) => Status::Passed,
            };
            suite.printed += printed.get(taken..test.printed.start).unwrap_or_default();
            taken = test.printed.end;
            let printed = printed[test.printed].to_owned();
            suite.cases.push(Case { name: test.name.to_string(), span: test.span, status, printed, time: test.time });
        }
        suite.printed += &printed[taken..];
        let status =
            report.error.map(Status::Failed).or((may_pass_whole && suite.cases.is_empty()).then_some(Status::Passed));
        suite.cases.extend(status.map(|status| whole(status, std::mem::take(&mut suite.printed))));
        Suite {
            gas: report.gas,
            coverage: report.coverage,
            mutants: report.mutants,
            used_seed: report.used_seed,
            ..suite
        }
    }

    /// Whether it looks like a helper of other tests: the command line does not name it, and it either runs no test or
    /// does not compile alone.
    pub fn may_be_fragment(&self) -> bool {
        let is_idle = |case: &Case| match case.status {
            Status::Broken(_) | Status::Skipped(_) => true,
            Status::Passed => case.name == TOP_LEVEL,
            Status::Failed(_) => false,
        };
        !self.is_named && !self.cases.is_empty() && self.cases.iter().all(is_idle)
    }
}

/// Leaves out files such as `test_helpers.mligo`, which only exist for other tests to import or include.
pub fn without_fragments(mut suites: Vec<Suite>) -> Vec<Suite> {
    let used = suites.iter().flat_map(|suite| suite.read.iter().filter(|path| **path != suite.path));
    let used: HashSet<PathBuf> = used.filter_map(|path| Disk.canonical(path)).collect();
    suites.retain(|suite| {
        !suite.may_be_fragment() || Disk.canonical(&suite.path).is_none_or(|path| !used.contains(&path))
    });
    suites
}

impl Case {
    pub fn faults(&self) -> &[Diagnostic] {
        match &self.status {
            Status::Failed(fault) => std::slice::from_ref(fault),
            Status::Broken(errors) => errors,
            Status::Passed | Status::Skipped(_) => &[],
        }
    }
}

impl Counts {
    pub fn of<'a>(cases: impl IntoIterator<Item = &'a Case>) -> Counts {
        let mut counts = Counts::default();
        for case in cases {
            match case.status {
                Status::Passed => counts.passed += 1,
                Status::Failed(_) | Status::Broken(_) => counts.failed += 1,
                Status::Skipped(_) => counts.skipped += 1,
            }
        }
        counts
    }
}
