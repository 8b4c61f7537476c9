use crate::flags::Common;
use driver::Role;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct ListDeclarations {
    /// A .mligo or .jsligo file
    file: PathBuf,
    /// List only what has the type of an entrypoint
    #[arg(long)]
    only_ep: bool,
    /// Leave out `$main`, `$views` and `$contract`
    #[arg(long)]
    skip_generated: bool,
    #[command(flatten)]
    common: Common,
}

impl ListDeclarations {
    pub fn run(self) -> ExitCode {
        self.common.run_on(&self.file, |session, unit| {
            // Taqueria takes anything on standard error for a failure.
            if !self.common.reporting.is_strict() {
                session.take_warnings();
            }
            let mut declared = session.declarations(&unit);
            declared.retain(|one| {
                (one.role == Role::Entrypoint || !self.only_ep) && !(one.is_generated && self.skip_generated)
            });
            let (file, paths) = (self.file.display().to_string(), declared.into_iter().map(|one| one.path));
            Ok(match self.common.reporting.is_json() {
                true => {
                    format!("{:#}", serde_json::json!({ "source_file": file, "declarations": Vec::from_iter(paths) }))
                }
                false => paths.fold(format!("{file} declarations:\n"), |text, path| text + &path + "\n"),
            }
            .into())
        })
    }
}
