use crate::flags::{Common, Output};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Check {
    /// .mligo or .jsligo files
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    common: Common,
}

impl Check {
    pub fn run(self) -> ExitCode {
        self.common.run(self.files.first().map(PathBuf::as_path), |session| {
            let check = |file: &PathBuf| session.check(file, self.common.syntax.dialect()).err();
            let errors: Vec<_> = self.files.iter().filter_map(check).flatten().collect();
            if errors.is_empty() { Ok(Output::default()) } else { Err(errors) }
        })
    }
}
