//! `ligoc verify`: proves that two scripts behave the same.

mod hook;
mod render;
mod solver;

use crate::disk::Disk;
use crate::flags::{Common, ContractFlags, parse_edition};
use crate::output;
use driver::{Compiled, Errors, Selection, Session};
use micheline::Node;
use render::{Shown, Source};
use solver::Choice;
use source::{Code, Diagnostic, Edition, Span};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;
use verify::Report;

pub use hook::{VerifyFlag, Wanted, Written, check_optimiser};

const BAR_WIDTH: usize = 30;

#[derive(clap::Args)]
pub struct Verify {
    /// A source file, or a script as .tz, .json or .hex
    first: PathBuf,
    /// The contract to compare it with [default: the first, a source, is compared with its own -O0]
    second: Option<PathBuf>,
    /// The module with the entrypoints, in both sources
    #[arg(short, long)]
    module: Option<String>,
    /// Under edition 0.x, the functions to compile
    #[arg(short, long, value_name = "NAME", value_delimiter = ',')]
    entry_point: Vec<String>,
    /// Functions to compile as views
    #[arg(short, long, value_name = "NAMES", value_delimiter = ',')]
    views: Vec<String>,
    /// The module in the first source, if it is another
    #[arg(long, value_name = "MODULE", requires = "second")]
    old_module: Option<String>,
    /// The edition of the first source, if it is another
    #[arg(long, value_name = "EDITION", value_parser = parse_edition, requires = "second")]
    old_edition: Option<Edition>,
    /// The time for the whole comparison; what is open by then is `bounded` or `unknown`
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// The SMT solver that gets the arithmetic that is left
    #[arg(long, value_name = "NAME", default_value = "auto")]
    solver: Choice,
    #[command(flatten)]
    common: Common,
}

/// One of the two scripts, with its constants expanded.
struct Side {
    script: Node,
    source: Option<Source>,
}

fn is_script(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["tz", "json", "hex"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

impl Verify {
    pub fn run(self) -> ExitCode {
        match self.compare() {
            Ok(true) => ExitCode::SUCCESS,
            Ok(false) => ExitCode::FAILURE,
            Err(fault) => self.common.reporting.fail(*fault),
        }
    }

    /// Whether all is proved.
    fn compare(&self) -> Result<bool, Box<Diagnostic>> {
        self.common.refuse_depfile()?;
        let solver = self.solver.find()?;
        // Places are shown in the files of one session: that of the second source, or else of the first.
        let (first, second) = (self.first.as_path(), self.second.as_deref());
        let main = second.filter(|second| !is_script(second)).unwrap_or(first);
        let has_two_sources = !is_script(first) && second.is_some_and(|second| !is_script(second));
        let mut session = self.session(main, second.is_some_and(is_script))?;
        let mut apart = None;
        if has_two_sources {
            let mut own = self.session(first, true)?;
            let side = self.common.prepare(&mut own).and_then(|()| self.read(&mut own, first, true));
            let Some(side) = self.reported(&mut own, side) else { return Ok(false) };
            apart = Some(Side { script: without_places(side.script), source: None });
        }
        let sides = self.common.prepare(&mut session).and_then(|()| self.sides(&mut session, apart));
        let report = sides.and_then(|sides| {
            let timeout = Duration::from_secs(self.timeout.into());
            let report = prove(&sides[0].script, &sides[1].script, timeout, solver.as_ref());
            // An old script may hold what today's protocol refuses. That is an error, and a verdict as well.
            let report = report.map_err(|fault| {
                let fault = Diagnostic::from(fault);
                if self.common.reporting.is_json() {
                    let _ = output::write(None, &format!("{:#}\n", render::ill_typed(&fault)));
                }
                vec![fault]
            });
            Ok((report?, sides))
        });
        let Some((report, [first_side, second_side])) = self.reported(&mut session, report) else { return Ok(false) };

        let labels = match second {
            Some(second) => [first, second].map(|path| path.display().to_string()),
            None => ["-O0", "optimised"].map(String::from),
        };
        let shown = Shown { session: &session, labels, source: second_side.source.or(first_side.source) };
        output::write(None, &self.common.reporting.result(shown.text(&report), |_| shown.json(&report)))?;
        Ok(report.is_proved())
    }

    fn session(&self, path: &Path, is_old: bool) -> Result<Session, Box<Diagnostic>> {
        let mut options = self.common.options(Some(path))?;
        if is_old && let Some(edition) = self.old_edition {
            options.load.edition = edition;
        }
        Ok(Session::new(Arc::new(Disk), options))
    }

    /// `None` if errors have been reported.
    fn reported<T>(&self, session: &mut Session, result: Result<T, Errors>) -> Option<T> {
        let mut diagnostics = if self.common.reporting.is_strict() { session.take_warnings() } else { vec![] };
        let value = result.map_err(|errors| diagnostics.extend(errors)).ok();
        if self.common.reporting.report(diagnostics, session.files()) { value } else { None }
    }

    fn sides(&self, session: &mut Session, first: Option<Side>) -> Result<[Side; 2], Errors> {
        let Some(second) = &self.second else {
            if is_script(&self.first) {
                let fault =
                    Diagnostic::error(Code::NothingToCompare, Span::NONE, "a script needs another to compare with");
                return Err(vec![fault.hint("name a second script, or the source that it was built from")]);
            }
            let mut at_level = |optimise: bool| {
                session.optimise = optimise;
                self.read(session, &self.first, false)
            };
            return Ok([at_level(false)?, at_level(true)?]);
        };
        let first = match first {
            Some(first) => first,
            None => self.read(session, &self.first, true)?,
        };
        Ok([first, self.read(session, second, false)?])
    }

    fn read(&self, session: &mut Session, path: &Path, is_old: bool) -> Result<Side, Errors> {
        if is_script(path) {
            let script = super::michelson::read_expression(path, None, &mut session.loader.files);
            let script = session.constants.expand(script.map_err(|fault| vec![*fault])?);
            return Ok(Side { script: script.map_err(|fault| vec![fault.into()])?, source: None });
        }
        let module = if is_old && self.old_module.is_some() { self.old_module.clone() } else { self.module.clone() };
        let (entry_point, views) = (self.entry_point.clone(), self.views.clone());
        let flags = ContractFlags { file: path.into(), module, entry_point, views };
        let unit = session.check(path, self.common.syntax.dialect())?;
        let target = flags.whole(session, &unit)?;
        let Compiled { lowered, script } = session.compile(&target)?;
        let script = session.constants.expand(script).map_err(|fault| vec![fault.into()])?;
        let arguments = source_arguments(path, &flags.selection(), session, &self.common);
        Ok(Side {
            script,
            source: Some(Source { lowered, dialect: unit.dialect, side: usize::from(!is_old), arguments }),
        })
    }
}

/// The file and the flags that make another command read the same contract.
fn source_arguments(path: &Path, selection: &Selection, session: &Session, common: &Common) -> Vec<String> {
    let mut arguments = vec![path.display().to_string()];
    let folders: Vec<String> = common.library.iter().map(|folder| folder.display().to_string()).collect();
    let is_own_edition = driver::project_edition(&Disk, path.parent().unwrap_or(path)).ok() == Some(session.edition());
    let is_by_name = session.edition().has(source::Rule::EntrypointsByName);
    let flags = [
        ("-m", selection.module.clone().unwrap_or_default()),
        ("-e", if is_by_name { selection.entrypoints.join(",") } else { String::new() }),
        ("--edition", if is_own_edition { String::new() } else { session.edition().to_string() }),
        ("-D", common.defines.join(",")),
        ("--library", folders.join(",")),
        ("--project-root", common.project_root.iter().map(|root| root.display().to_string()).collect()),
    ];
    for (flag, value) in flags.into_iter().filter(|(_, value)| !value.is_empty()) {
        arguments.extend([flag.into(), value]);
    }
    arguments
}

fn without_places(mut script: Node) -> Node {
    let mut pending = vec![&mut script];
    while let Some(node) = pending.pop() {
        node.span = Span::NONE;
        pending.extend(node.children_mut());
    }
    script
}

/// Runs the prover on all cores, with a progress bar if standard error is a terminal.
fn prove(
    first: &Node,
    second: &Node,
    timeout: Duration,
    solver: Option<&solver::Program>,
) -> Result<Report, michelson::Error> {
    let has_bar = std::io::stderr().is_terminal();
    let progress = |done: usize, all: usize| {
        if has_bar {
            let filled = "=".repeat(BAR_WIDTH * done / all.max(1));
            output::complain(&format!("\rverifying [{filled:BAR_WIDTH$}] {done}/{all}"));
        }
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let solver = solver.map(|program| program as &dyn verify::Solver);
    let report = verify::verify(first, second, verify::Options { timeout, threads, solver, progress: &progress });
    if has_bar {
        output::complain(&format!("\r{:1$}\r", "", BAR_WIDTH + 24));
    }
    report
}
