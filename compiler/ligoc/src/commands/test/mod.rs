//! `ligoc test`, and LIGO's `run test`.

mod console;
mod coverage;
mod discover;
mod expression;
mod junit;
mod like_ligo;
mod listing;
mod mutate;
mod running;
mod snapshot;
mod suite;

pub use expression::TestExpr;
pub use mutate::Mutate;

use crate::disk::Disk;
use crate::flags::Common;
use crate::output;
use crate::watch::Watched;
use console::Terminal;
use driver::load::FileSystem;
use running::Running;
use source::Diagnostic;
use source::in_parallel;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};
use suite::{Counts, Suite};
use testing::{Settings, Values};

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
    /// Fail a test that may pass by accident, such as one whose value is `false`
    #[arg(long)]
    strict: bool,
    /// Print the calls of each operation, with their arguments, events, changes of storage and gas
    #[arg(long)]
    trace: bool,
    /// End with a table of the lines and branches that the contracts ran
    #[arg(long, conflicts_with_all = ["as_ligo", "gas", "gas_snapshot"])]
    coverage: bool,
    /// Write the coverage as an LCOV file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["as_ligo", "gas", "gas_snapshot"])]
    lcov: Option<PathBuf>,
    /// Write the coverage as pages, with the source coloured
    #[arg(long, value_name = "FOLDER", conflicts_with_all = ["as_ligo", "gas", "gas_snapshot"])]
    html: Option<PathBuf>,
    /// Write the gas of each entrypoint to a file
    #[arg(long, value_name = "FILE", conflicts_with = "as_ligo")]
    gas_snapshot: Option<PathBuf>,
    /// Fail if the gas differs from that file, and leave the file as it is
    #[arg(long, requires = "gas_snapshot")]
    check: bool,
    /// Run again whenever a file that the tests read changes
    #[arg(long, conflicts_with = "as_ligo")]
    watch: bool,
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
        let settings = Settings {
            filters: self.filter.clone(),
            is_strict: self.strict,
            traces: self.trace,
            measures_coverage: self.coverage || self.lcov.is_some() || self.html.is_some(),
            ..self.running.settings(self.common.reporting.is_json())
        };
        if self.as_ligo {
            let failure =
                self.paths.iter().map(|path| self.like_ligo(path, &settings)).find(|&code| code != ExitCode::SUCCESS);
            return failure.unwrap_or(ExitCode::SUCCESS);
        }
        let settings = Settings { keep_going: true, values: Values::Omitted, ..settings };
        if !self.watch {
            return self.once(&settings, Arc::new(Disk));
        }
        loop {
            let watched = Arc::new(Watched::default());
            self.once(&settings, watched.clone());
            output::complain("waiting for changes\n");
            watched.wait_for_change();
        }
    }

    fn once(&self, settings: &Settings, disk: Arc<dyn FileSystem>) -> ExitCode {
        match self.all(settings, disk) {
            Ok(true) => ExitCode::SUCCESS,
            Ok(false) => ExitCode::FAILURE,
            Err(fault) => self.common.reporting.fail(fault),
        }
    }

    fn like_ligo(&self, path: &Path, settings: &Settings) -> ExitCode {
        self.common.run(Some(path), |session| {
            let report = self.running.run_file(&self.common, session, path, settings, &mut Terminal)?;
            like_ligo::output(report, settings)
        })
    }

    /// Whether every test passed.
    fn all(&self, settings: &Settings, disk: Arc<dyn FileSystem>) -> Result<bool, Diagnostic> {
        self.common.refuse_depfile()?;
        let found = discover::discover(&self.paths, self.common.project_root.as_deref())?;
        let is_json = self.common.reporting.is_json();
        // A file is listed as soon as those before it are.
        let queue = Mutex::new((0, BTreeMap::<usize, Suite>::new()));
        in_parallel(&found.iter().enumerate().collect::<Vec<_>>(), |&(index, file)| {
            let suite = self.running.suite(&self.common, file, settings, disk.clone());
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
        let covered = coverage::merged(&suites);
        if let Some(path) = &self.lcov {
            output::write(Some(path), &coverage::lcov(&covered))?;
        }
        if let Some(folder) = &self.html {
            coverage::write_pages(&covered, folder)?;
        }
        let tables = match (self.gas, self.coverage) {
            (true, _) => listing::gas_table(&suites),
            (_, true) => coverage::table(&covered),
            _ => String::new(),
        };
        let ending = if is_json { listing::json(&suites, seed) } else { listing::ending(&suites, seed, &tables) };
        output::write(None, &ending)?;
        if counts.passed + counts.failed + counts.skipped == 0 {
            return Err(discover::nothing_found(&self.filter));
        }
        match &self.gas_snapshot {
            Some(path) if counts.failed == 0 && self.check => snapshot::check(&suites, path)?,
            Some(path) if counts.failed == 0 => snapshot::write(&suites, path)?,
            _ => {}
        }
        Ok(counts.failed == 0)
    }

    /// Each fault stands under the name of its test. A closed pipe is reported once, with the counts.
    fn list(&self, suite: &Suite) {
        let reporting = &self.common.reporting;
        let style =
            listing::Style { shows_output: self.show_output || self.trace, is_coloured: reporting.colours_output() };
        let _ = output::write(None, &listing::heading(suite, style));
        for case in &suite.cases {
            let _ = output::write(None, &listing::case(case, style));
            output::complain(&reporting.render(case.faults(), &suite.files));
        }
        output::complain(&reporting.render(&suite.warnings, &suite.files));
    }
}
