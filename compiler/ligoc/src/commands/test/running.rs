//! Running one file of tests.

use super::console::Captured;
use super::discover::Found;
use super::suite::Suite;
use crate::disk::Disk;
use crate::flags::Common;
use driver::load::FileSystem;
use driver::{Errors, Session};
use source::{Diagnostic, Files, Span};
use std::path::Path;
use std::sync::Arc;
use testing::{Console, Report, Settings, Values};

/// The flags of every command that runs test code.
#[derive(clap::Args)]
pub struct Running {
    /// Replay the random values of an earlier run
    #[arg(long, value_name = "NUMBER")]
    seed: Option<u64>,
    /// The calls and turns of loops that each top-level declaration may make
    #[arg(short = 'n', long, value_name = "COUNT", default_value_t = Settings::DEFAULT_STEPS)]
    steps: u64,
    /// Make every block last 15 seconds, and not as long as its baker's round
    #[arg(long)]
    fixed_clock: bool,
    /// An expression that tests see as `cli_arg`
    #[arg(long, value_name = "EXPRESSION", allow_hyphen_values = true)]
    pub arg: Option<String>,
}

impl Running {
    /// The settings that stop at the first failure, as LIGO does.
    pub fn settings(&self, is_json: bool) -> Settings {
        Settings {
            steps: self.steps,
            seed: self.seed.unwrap_or_else(|| fastrand::u32(..).into()),
            keep_going: false,
            filters: vec![],
            is_strict: false,
            traces: false,
            measures_coverage: false,
            lists_mutants: false,
            has_fixed_clock: self.fixed_clock,
            values: if is_json { Values::Json } else { Values::Text },
        }
    }

    pub fn run_file(
        &self,
        common: &Common,
        session: &mut Session,
        path: &Path,
        settings: &Settings,
        console: &mut dyn Console,
    ) -> Result<Report, Errors> {
        let dialect = common.syntax.dialect();
        if let Some(text) = &self.arg {
            let dialect = dialect.map_or_else(|| driver::load::dialect_of(path, Span::NONE), Ok);
            session.predefine("cli_arg", text, dialect.map_err(|fault| vec![fault])?)?;
        }
        let unit = session.check(path, dialect)?;
        let folder = common.project_root.as_deref().or(path.parent()).unwrap_or(Path::new("."));
        let is_strict =
            settings.is_strict || driver::project_settings(&Disk, folder).is_ok_and(|project| project.strict);
        session.optimise &= !settings.measures_coverage;
        testing::run(session, &unit, &Settings { is_strict, ..settings.clone() }, console)
    }

    pub fn suite(&self, common: &Common, file: &Found, settings: &Settings, disk: Arc<dyn FileSystem>) -> Suite {
        let (mut console, started) = (Captured::default(), std::time::Instant::now());
        let (result, mut diagnostics, files, read) = match common.options(Some(&file.path)) {
            Ok(options) => {
                let mut session = Session::new(disk, options);
                let registered = common.prepare(&mut session);
                let result =
                    registered.and_then(|()| self.run_file(common, &mut session, &file.path, settings, &mut console));
                (result, session.take_warnings(), session.files().clone(), session.loader.files_read().to_vec())
            }
            Err(fault) => (Err(vec![fault]), vec![], Files::default(), vec![]),
        };
        diagnostics = common.reporting.graded(diagnostics);
        let result = match result {
            Ok(_) if diagnostics.iter().any(Diagnostic::is_error) => Err(std::mem::take(&mut diagnostics)),
            Err(mut errors) => {
                common.hint_at_pinned_release(&mut errors, &file.path);
                Err(errors)
            }
            result => result,
        };
        let mut suite = Suite::new(file, result, console.text, files, settings.filters.is_empty());
        (suite.warnings, suite.read, suite.time) = (diagnostics, read, started.elapsed());
        suite
    }
}
