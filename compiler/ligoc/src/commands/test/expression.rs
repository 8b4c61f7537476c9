//! `ligoc test-expr`.

use super::console::Terminal;
use super::like_ligo;
use super::running::Running;
use crate::flags::{Common, Syntax};
use driver::Input;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct TestExpr {
    #[arg(id = "dialect", value_name = "SYNTAX")]
    syntax: Syntax,
    #[arg(allow_negative_numbers = true)]
    expression: String,
    /// A file whose declarations run first, and which the expression may name
    #[arg(long, value_name = "FILE")]
    init_file: Option<PathBuf>,
    #[command(flatten)]
    running: Running,
    #[command(flatten)]
    common: Common,
}

impl TestExpr {
    pub fn run(self) -> ExitCode {
        let (init_file, settings) = (self.init_file.as_deref(), self.running.settings(self.common.reporting.is_json()));
        let (dialect, of_file) = match self.common.dialects(self.syntax, init_file) {
            Ok(dialects) => dialects,
            Err(status) => return status,
        };
        self.common.run(init_file, |session| {
            if let Some(text) = &self.running.arg {
                session.predefine("cli_arg", text, dialect)?;
            }
            let unit = init_file.map(|file| session.check(file, Some(of_file))).transpose()?;
            let input = Input { label: "<expression>", text: &self.expression };
            let expression = session.expression(input, dialect, unit.as_ref())?;
            let report = testing::run_expression(session, unit.as_ref(), &expression, &settings, &mut Terminal)?;
            like_ligo::output(report, &settings)
        })
    }
}
