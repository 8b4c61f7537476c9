use crate::disk::Disk;
use crate::flags::{Common, parse_edition};
use crate::output;
use artefacts::{Change, Impact};
use driver::{Errors, Selection, Session};
use michelson::Interface;
use serde_json::{Value, json};
use source::Edition;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

#[derive(clap::Args)]
#[command(after_help = "This compares interfaces. `ligoc verify` proves that two contracts also behave the same.")]
pub struct Diff {
    /// The contract that callers know: a source file, or a script as .tz, .json or .hex
    old: PathBuf,
    /// The contract that is to replace it
    new: PathBuf,
    /// The module with the entrypoints, in both sources
    #[arg(short, long)]
    module: Option<String>,
    /// The module in the old source, if it is another
    #[arg(long, value_name = "MODULE")]
    old_module: Option<String>,
    /// The edition of the old source, if it is another
    #[arg(long, value_name = "EDITION", value_parser = parse_edition)]
    old_edition: Option<Edition>,
    /// Fail also if the storage or the tree of entrypoints has changed
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    common: Common,
}

impl Diff {
    pub fn run(self) -> ExitCode {
        if let Err(fault) = self.common.refuse_depfile() {
            return self.common.reporting.fail(fault);
        }
        let old = self.interface(&self.old, self.old_module.as_ref().or(self.module.as_ref()), self.old_edition);
        let (Some(old), Some(new)) = (old, self.interface(&self.new, self.module.as_ref(), None)) else {
            return ExitCode::FAILURE;
        };
        let changes = artefacts::diff(&old, &new);
        let as_json = |change: &Change| json!({ "impact": label(change.impact), "subject": change.subject, "description": change.description });
        let as_line =
            |change: &Change| format!("{:<10}  {}: {}\n", label(change.impact), change.subject, change.description);
        let text = match self.common.reporting.is_json() {
            true => format!("{:#}\n", changes.iter().map(as_json).collect::<Value>()),
            false if changes.is_empty() => "the interfaces are the same\n".into(),
            false => changes.iter().map(as_line).collect(),
        };
        if changes.is_empty() && !self.common.reporting.is_json() && std::io::stderr().is_terminal() {
            output::complain("`ligoc verify` on the same two files proves that they also behave the same\n");
        }
        let worst_allowed = if self.strict { Impact::Compatible } else { Impact::Layout };
        match output::write(None, &text) {
            Ok(()) if changes.iter().all(|change| change.impact >= worst_allowed) => ExitCode::SUCCESS,
            Ok(()) => ExitCode::FAILURE,
            Err(fault) => self.common.reporting.fail(fault),
        }
    }

    /// `None` if errors have been reported.
    fn interface(&self, path: &Path, module: Option<&String>, edition: Option<Edition>) -> Option<Interface> {
        let mut options = self.common.options(Some(path)).map_err(|fault| self.common.reporting.fail(fault)).ok()?;
        options.load.edition = edition.unwrap_or(options.load.edition);
        // Optimising changes no interface.
        let mut session = Session::new(Arc::new(Disk), driver::Options { optimise: false, ..options });
        let read = self.read(&mut session, path, Selection { module: module.cloned(), ..Selection::default() });
        let mut diagnostics = if self.common.reporting.is_strict() { session.take_warnings() } else { vec![] };
        let interface = read.map_err(|errors| diagnostics.extend(errors)).ok();
        if self.common.reporting.report(diagnostics, session.files()) { interface } else { None }
    }

    fn read(&self, session: &mut Session, path: &Path, selection: Selection) -> Result<Interface, Errors> {
        self.common.prepare(session)?;
        let is_script = path
            .extension()
            .is_some_and(|given| ["tz", "json", "hex"].iter().any(|known| given.eq_ignore_ascii_case(known)));
        let script = if is_script {
            super::michelson::read_expression(path, None, &mut session.loader.files).map_err(|fault| vec![*fault])?
        } else {
            let unit = session.check(path, self.common.syntax.dialect())?;
            let target = session.select(&unit, &selection)?;
            session.compile(&target)?.script
        };
        artefacts::interface_of(&script, &session.constants).map_err(|fault| vec![fault.into()])
    }
}

fn label(impact: Impact) -> &'static str {
    match impact {
        Impact::Breaking => "breaking",
        Impact::Layout => "layout",
        Impact::Compatible => "compatible",
    }
}
