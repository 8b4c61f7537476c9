use crate::flags::Reporting;
use crate::output;
use clap::CommandFactory;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Completions {
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self) -> ExitCode {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "ligoc", &mut script);
        let written = output::write(None, &String::from_utf8_lossy(&script));
        written.map_or_else(|fault| Reporting::default().fail(fault), |()| ExitCode::SUCCESS)
    }
}
