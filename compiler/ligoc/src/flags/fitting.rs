//! The flags for a contract that is too large to originate. Each writes a file beside the script.

use super::{Common, FormatFlags};
use crate::{error_table, output};
use driver::{ErrorTable, Errors, Session};
use micheline::Node;
use michelson::limits::MAX_OPERATION_BYTES;
use source::{Code, Diagnostic, Span};
use std::path::PathBuf;

/// It leaves 4,096 bytes of an operation for the first storage and the header.
const DEFAULT_LIMIT: usize = MAX_OPERATION_BYTES - 4_096;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Size")]
pub struct FittingFlags {
    /// Move code into global constants, and write those to this file in the order to register them
    #[arg(long, value_name = "FILE")]
    split: Option<PathBuf>,
    /// The most bytes that --split leaves in the script
    #[arg(long, value_name = "BYTES", requires = "split", default_value_t = DEFAULT_LIMIT)]
    split_limit: usize,
    /// Fail with numbers in place of strings, and keep their table in this file
    #[arg(long, value_name = "FILE")]
    short_errors: Option<PathBuf>,
}

/// The files that go with a script.
pub struct Companions(Vec<(PathBuf, String)>);

impl FittingFlags {
    /// Readies a session, before it compiles.
    pub fn prepare(&self, session: &mut Session, format: &FormatFlags) -> Result<(), Errors> {
        let paths: Vec<&PathBuf> =
            [&self.split, &self.short_errors, &format.output_file].into_iter().flatten().collect();
        if let Some(index) = (1..paths.len()).find(|&index| paths[..index].contains(&paths[index])) {
            let message = format!("{} is named for two different outputs", paths[index].display());
            return Err(vec![Diagnostic::error(Code::CannotWrite, Span::NONE, message)]);
        }
        if let Some(path) = &self.short_errors {
            if !session.optimise {
                let message =
                    "`--short-errors` needs the optimiser, which finds the strings that a contract fails with";
                return Err(vec![
                    Diagnostic::error(Code::InvalidErrorTable, Span::NONE, message).hint("leave out `-O0`"),
                ]);
            }
            let old = if path.exists() { error_table::read(path).map_err(|fault| vec![fault])? } else { Vec::new() };
            session.shrinking.errors = Some(ErrorTable::new(old));
        }
        Ok(())
    }

    /// Splits the script, if that is asked for. `span` is for faults that belong to the whole contract.
    pub fn apply(&self, session: &Session, script: &mut Node, span: Span) -> Result<Companions, Errors> {
        let mut files = Vec::new();
        if let (Some(path), Some(table)) = (&self.short_errors, &session.shrinking.errors) {
            files.push((path.clone(), error_table::text(&table.entries())));
        }
        if let Some(path) = &self.split {
            let split = driver::split(script, self.split_limit, &session.constants)
                .map_err(|fault| vec![Diagnostic { span: fault.span.or(span), ..fault }])?;
            let constants: Vec<String> = split.constants.iter().map(Node::to_string).collect();
            files.push((path.clone(), format!("{:#}\n", serde_json::Value::from(constants))));
            *script = split.script;
        }
        Ok(Companions(files))
    }
}

impl Companions {
    /// Writes them, unless a warning that counts as an error will keep the script from being written.
    pub fn write(self, session: &mut Session, common: &Common) -> Result<(), Errors> {
        if self.0.is_empty() {
            return Ok(());
        }
        let warnings = session.take_warnings();
        let is_refused = common.reporting.graded(warnings.clone()).iter().any(Diagnostic::is_error);
        warnings.into_iter().for_each(|warning| session.warn(warning));
        if is_refused {
            return Ok(());
        }
        self.0.iter().try_for_each(|(path, text)| output::write(Some(path), text)).map_err(|fault| vec![fault])
    }
}
