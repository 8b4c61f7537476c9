//! `ligoc michelson optimise`: a smaller script that is proved the same, whoever wrote the first.

use super::michelson::{Format, read_expression};
use crate::flags::{FormatFlags, Level, LevelFlags, Output, Reporting};
use driver::{Errors, Smaller};
use source::{Code, Diagnostic, Files, Span};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Optimise {
    /// A script
    file: PathBuf,
    /// The file's format [default: by its extension, .json or .hex, or else text]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
    #[command(flatten)]
    effort: LevelFlags,
    #[command(flatten)]
    format: FormatFlags,
    #[command(flatten)]
    pub reporting: Reporting,
}

impl Optimise {
    pub fn run(&self, files: &mut Files) -> Result<Output, Errors> {
        let old = read_expression(&self.file, self.from, files).map_err(|fault| vec![*fault])?;
        michelson::check_script(&old).map_err(|fault| vec![fault.into()])?;
        let Smaller { script, mut warnings } = match self.effort.level {
            Level::Plain => Smaller { script: old.clone(), warnings: Vec::new() },
            level => driver::optimise_script(&old, level == Level::Smallest, self.effort.search())
                .map_err(|fault| vec![fault])?,
        };
        if script.size() >= old.size() {
            let message =
                format!("nothing smaller than its {} bytes is proved the same as {}", old.size(), self.file.display());
            warnings.push(Diagnostic::error(Code::NotSmaller, Span::NONE, message));
        }
        let warnings = self.reporting.graded(warnings);
        if warnings.iter().any(Diagnostic::is_error) {
            return Err(warnings);
        }
        self.reporting.report(warnings, files);
        self.format.output(&script, files, &self.reporting)
    }
}
