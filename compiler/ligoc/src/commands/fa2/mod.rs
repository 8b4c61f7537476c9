//! `ligoc new fa2`: a token's project, composed from the library's `Fa2`.

mod design;
mod project;

use super::new::{create_files, project_name};
use crate::disk::Disk;
use crate::flags::{CurrentSyntax, Reporting};
use crate::output;
use design::{Action, Core, Minter, Permissions};
use driver::load::{FileSystem, decode};
use source::{Code, Diagnostic, Files, Span};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Fa2 {
    /// Where to put the project; no file in it is replaced
    #[arg(default_value = "fa2")]
    folder: PathBuf,
    /// The dialect of the token and its tests
    #[arg(short, long, default_value = "cameligo")]
    syntax: CurrentSyntax,
    /// Read the kind, the admin and the minter from tzGen's JSON file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["kind", "admin", "can", "minter"])]
    config: Option<PathBuf>,
    #[command(flatten)]
    core: Core,
    #[command(flatten)]
    permissions: Permissions,
}

impl Fa2 {
    pub fn run(self) -> ExitCode {
        self.create().map_or_else(|fault| Reporting::default().fail(fault), |()| ExitCode::SUCCESS)
    }

    fn create(&self) -> Result<(), Diagnostic> {
        let invalid = |message: String| Diagnostic::error(Code::InvalidToken, Span::NONE, message);
        let read = |path: &PathBuf| {
            let text = Disk.read(path).map(decode).map_err(|cause| format!("cannot read it: {}", cause.kind()));
            text.and_then(|text| Core::from_tzgen(&text))
                .map_err(|cause| invalid(format!("{}: {cause}", path.display())))
        };
        let core = self.config.as_ref().map_or_else(|| Ok(self.core.clone()), read)?;
        core.check().map_err(|(cause, hint)| invalid(cause.into()).hint(hint))?;
        let (dialect, folder) = (self.syntax.dialect(), self.folder.display());
        let files = project::files(&project_name(&self.folder), &core, &self.permissions, dialect)?;
        create_files(&self.folder, &files).map_err(|cause| {
            Diagnostic::error(Code::CannotWrite, Span::NONE, format!("cannot start a project in `{folder}`: {cause}"))
        })?;
        Reporting::default().report(open_supply(&core).into_iter().collect(), &Files::default());
        output::write(None, &format!("Created `{folder}`. In it, run:\n  ligoc build\n  ligoc test\n"))
    }
}

/// Burning is no danger, since anyone may only burn their own tokens.
fn open_supply(core: &Core) -> Option<Diagnostic> {
    let open = [(Action::Mint, "mint this token"), (Action::Freeze, "freeze its supply for ever")];
    let open: Vec<&str> = open.into_iter().filter(|&(action, _)| core.can(action)).map(|(_, text)| text).collect();
    (core.minter == Minter::Anyone && !open.is_empty()).then(|| {
        Diagnostic::warning(Code::OpenSupply, Span::NONE, format!("anyone can {}", open.join(", and ")))
            .hint("to restrict that, make the minter the admin or a list")
    })
}
