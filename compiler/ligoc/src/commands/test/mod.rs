//! `ligoc test`, and LIGO's `run test`.

mod console;
mod discover;
mod expression;
mod junit;
mod like_ligo;
mod listing;
mod running;
mod suite;

pub use expression::TestExpr;

use crate::disk::Disk;
use crate::flags::Common;
use crate::output;
use crate::parallel::in_parallel;
use console::{Captured, Terminal};
use discover::Found;
use driver::{Errors, Session};
use running::Running;
use source::{Diagnostic, Files, Span};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};
use suite::{Counts, Suite};
use testing::{Console, Report, Settings, Values};

#[derive(clap::Args)]
pub struct Test {
    /// Test files, or folders to search for them [default: the project's folder]
    #[arg(required_if_eq("as_ligo", "true"))]
    paths: Vec<PathBuf>,
    /// Run only the tests whose names hold this text; may be repeated
    #[arg(short = 'k', long, value_name = "TEXT")]
    filter: Vec<String>,
    /// Write a JUnit report
    #[arg(long, value_name = "FILE", conflicts_with = "as_ligo")]
    junit: Option<PathBuf>,
    /// End with a table of gas by entrypoint
    #[arg(long, conflicts_with = "as_ligo")]
    gas: bool,
    /// Show what passing tests print too
    #[arg(long)]
    show_output: bool,
    #[command(flatten)]
    running: Running,
    /// Print what LIGO prints, and stop at the first failure
    #[arg(long, hide = true)]
    as_ligo: bool,
    #[command(flatten)]
    common: Common,
}

impl Test {
    pub fn run(self) -> ExitCode {
        let settings =
            Settings { filters: self.filter.clone(), ..self.running.settings(self.common.reporting.is_json()) };
        if self.as_ligo {
            let failure =
                self.paths.iter().map(|path| self.like_ligo(path, &settings)).find(|&code| code != ExitCode::SUCCESS);
            return failure.unwrap_or(ExitCode::SUCCESS);
        }
        match self.all(&Settings { keep_going: true, values: Values::Omitted, ..settings }) {
            Ok(true) => ExitCode::SUCCESS,
            Ok(false) => ExitCode::FAILURE,
            Err(fault) => self.common.reporting.fail(fault),
        }
    }

    fn run_file(
        &self,
        session: &mut Session,
        path: &Path,
        settings: &Settings,
        console: &mut dyn Console,
    ) -> Result<Report, Errors> {
        let dialect = self.common.syntax.dialect();
        if let Some(text) = &self.running.arg {
            let dialect = dialect.map_or_else(|| driver::load::dialect_of(path, Span::NONE), Ok);
            session.predefine("cli_arg", text, dialect.map_err(|fault| vec![fault])?)?;
        }
        let unit = session.check(path, dialect)?;
        testing::run(session, &unit, settings, console)
    }

    fn like_ligo(&self, path: &Path, settings: &Settings) -> ExitCode {
        self.common.run(Some(path), |session| {
            let report = self.run_file(session, path, settings, &mut Terminal)?;
            like_ligo::output(report, settings)
        })
    }

    /// Whether every test passed.
    fn all(&self, settings: &Settings) -> Result<bool, Diagnostic> {
        self.common.refuse_depfile()?;
        let found = discover::discover(&self.paths, self.common.project_root.as_deref())?;
        let is_json = self.common.reporting.is_json();
        // A file is listed as soon as those before it are.
        let queue = Mutex::new((0, BTreeMap::<usize, Suite>::new()));
        in_parallel(&found.iter().enumerate().collect::<Vec<_>>(), |&(index, file)| {
            let suite = self.suite(file, settings);
            let (next, done) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
            done.insert(index, suite);
            while let Some(suite) = done.get(next).filter(|suite| !is_json && !suite.may_be_fragment()) {
                self.list(suite);
                *next += 1;
            }
        });
        let (listed, done) = queue.into_inner().unwrap_or_else(PoisonError::into_inner);
        let suites = suite::without_fragments(done.into_values().collect());
        if is_json {
            self.common
                .reporting
                .report_all(suites.iter().map(|suite| (suite.warnings.clone(), suite.files.clone())).collect());
        } else {
            suites[listed..].iter().for_each(|suite| self.list(suite));
        }
        for case in suites.iter().flat_map(|suite| &suite.cases) {
            crate::status::note(case.faults());
        }

        if let Some(path) = &self.junit {
            output::write(Some(path), &junit::report(&suites))?;
        }
        let counts = Counts::of(suites.iter().flat_map(|suite| &suite.cases));
        let seed = suites.iter().any(|suite| suite.used_seed).then_some(settings.seed);
        let ending = if is_json { listing::json(&suites, seed) } else { listing::ending(&suites, seed, self.gas) };
        output::write(None, &ending)?;
        if counts.passed + counts.failed + counts.skipped == 0 {
            return Err(discover::nothing_found(&self.filter));
        }
        Ok(counts.failed == 0)
    }

    fn suite(&self, file: &Found, settings: &Settings) -> Suite {
        let (mut console, started) = (Captured::default(), std::time::Instant::now());
        let (result, mut diagnostics, files, read) = match self.common.options(Some(&file.path)) {
            Ok(options) => {
                let mut session = Session::new(Arc::new(Disk), options);
                let registered = self.common.prepare(&mut session);
                let result = registered.and_then(|()| self.run_file(&mut session, &file.path, settings, &mut console));
                (result, session.take_warnings(), session.files().clone(), session.loader.files_read().to_vec())
            }
            Err(fault) => (Err(vec![fault]), vec![], Files::default(), vec![]),
        };
        diagnostics = self.common.reporting.graded(diagnostics);
        let result = match result {
            Ok(_) if diagnostics.iter().any(Diagnostic::is_error) => Err(std::mem::take(&mut diagnostics)),
            result => result,
        };
        let mut suite = Suite::new(file, result, console.text, files, settings.filters.is_empty());
        (suite.warnings, suite.read, suite.time) = (diagnostics, read, started.elapsed());
        suite
    }

    /// A closed pipe is reported once, with the counts.
    fn list(&self, suite: &Suite) {
        let _ = output::write(None, &listing::suite(suite, self.show_output));
        let faults = suite.warnings.iter().chain(suite.cases.iter().flat_map(|case| case.faults()));
        output::complain(&self.common.reporting.render(&faults.cloned().collect::<Vec<_>>(), &suite.files));
    }
}
