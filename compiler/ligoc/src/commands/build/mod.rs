//! `ligoc build`: all that `ligo.json` lists. Nothing is written unless everything compiles.

mod compile;
mod manifest;
mod watch;

use crate::disk::{self, Disk};
use crate::flags::Common;
use crate::{depfile, output};
use compile::Artefact;
use driver::Session;
use driver::load::FileSystem;
use manifest::{Contract, Manifest};
use source::{Code, Diagnostic, Files, Span};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use watch::Watched;

#[derive(clap::Args)]
pub struct Build {
    /// Write nothing, and fail if an output is missing or out of date
    #[arg(long)]
    check: bool,
    /// Build again whenever a file changes
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    common: Common,
}

impl Build {
    pub fn run(self) -> ExitCode {
        let Some(root) = self.common.project_root.clone().or_else(|| disk::nearest(Path::new(""), &["ligo.json"]))
        else {
            let fault = Diagnostic::error(
                Code::InvalidManifest,
                Span::NONE,
                "there is no `ligo.json` here or in a folder above",
            );
            return self.common.reporting.fail(fault.hint("`ligoc new FOLDER` starts a project"));
        };
        if !self.watch {
            return self.once(Arc::new(Disk), &root);
        }
        heap::retire();
        loop {
            let watched = Arc::new(Watched::default());
            self.once(watched.clone(), &root);
            output::complain("waiting for changes\n");
            watched.wait_for_change();
        }
    }

    fn once(&self, file_system: Arc<dyn FileSystem>, root: &Path) -> ExitCode {
        match self.build(file_system, root) {
            Ok(true) => ExitCode::SUCCESS,
            Ok(false) => ExitCode::FAILURE,
            Err(fault) => self.common.reporting.fail(fault),
        }
    }

    /// `false` if errors have been reported.
    fn build(&self, file_system: Arc<dyn FileSystem>, root: &Path) -> Result<bool, Diagnostic> {
        let manifest = Manifest::read(&*file_system, root)?;
        let mut inputs = vec![root.join("ligo.json")];
        let mut base = self.common.options(Some(&inputs[0]))?;
        base.load.libraries.extend(manifest.libraries.iter().cloned());
        let (mut artefacts, mut is_sound) = (Vec::new(), true);
        for group in groups(&manifest.contracts) {
            let mut options = base.clone();
            options.load.defines.extend(group[0].defines.iter().cloned());
            options.load.edition = group[0].edition.unwrap_or(options.load.edition);
            let mut session = Session::new(file_system.clone(), options);
            let mut errors = self.common.register_constants(&mut session).err().unwrap_or_default();
            artefacts.extend(compile::compile(&mut session, &group, &mut errors));
            inputs.extend(session.loader.files_read().iter().cloned());
            if errors.iter().any(|error| error.code != Code::BrokenImport) {
                errors.retain(|error| error.code != Code::BrokenImport);
            }
            is_sound &= self.common.reporting.report([session.take_warnings(), errors].concat(), session.files());
        }
        match (is_sound, self.check) {
            (false, _) => Ok(false),
            (true, true) => {
                Ok(self.common.reporting.report(artefacts.iter().filter_map(stale).collect(), &Files::default()))
            }
            (true, false) => self.write(&artefacts, inputs).map(|()| true),
        }
    }

    fn write(&self, artefacts: &[Artefact], mut inputs: Vec<PathBuf>) -> Result<(), Diagnostic> {
        if let Some(path) = &self.common.depfile {
            inputs.sort();
            inputs.dedup();
            let targets: Vec<&Path> = artefacts.iter().map(|artefact| artefact.path.as_path()).collect();
            output::write(Some(path), &depfile::rule(&targets, inputs.iter().map(PathBuf::as_path))?)?;
        }
        let mut listing = String::new();
        for artefact in artefacts {
            let is_current = stale(artefact).is_none();
            // Make and Ninja go by dates, so for them even an output that is the same is written.
            if !is_current || self.common.depfile.is_some() {
                // If the folder cannot be made, writing says so.
                let _ = artefact.path.parent().map(fs::create_dir_all);
                output::write(Some(&artefact.path), &artefact.text)?;
            }
            let note = if is_current { "  (unchanged)" } else { "" };
            listing += &format!("{:>7} bytes  {}{note}\n", artefact.size, artefact.path.display());
        }
        output::write(None, &listing)
    }
}

/// Contracts with the same settings share a session, and so check their common files once.
fn groups(contracts: &[Contract]) -> Vec<Vec<&Contract>> {
    let mut groups: Vec<Vec<&Contract>> = Vec::new();
    for contract in contracts {
        match groups
            .iter_mut()
            .find(|group| (&group[0].defines, group[0].edition) == (&contract.defines, contract.edition))
        {
            Some(group) => group.push(contract),
            None => groups.push(vec![contract]),
        }
    }
    groups
}

/// A checkout may have changed the line ends of a committed file.
fn stale(artefact: &Artefact) -> Option<Diagnostic> {
    let state = match fs::read_to_string(&artefact.path) {
        Ok(text) if text.replace("\r\n", "\n") == artefact.text => return None,
        Ok(_) => "is out of date",
        Err(_) => "is missing",
    };
    let message = format!("{} {state}", artefact.path.display());
    Some(Diagnostic::error(Code::StaleOutput, Span::NONE, message).hint("run `ligoc build`"))
}
