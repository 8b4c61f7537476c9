//! `ligoc build`: all that `ligo.json` lists. Nothing is written unless everything compiles.

mod builder;
mod compile;
pub(super) mod manifest;
mod order;
mod overlay;

use super::verify::VerifyFlag;
use crate::disk::{self, Disk};
use crate::flags::Common;
use crate::watch::Watched;
use crate::{depfile, output};
use builder::Builder;
use compile::Artefact;
use driver::load::FileSystem;
use manifest::{Contract, Job, Manifest};
use serde_json::json;
use source::{Code, Diagnostic, Files, Span};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

#[derive(clap::Args)]
pub struct Build {
    /// Write nothing, and fail if an output is missing or out of date
    #[arg(long)]
    check: bool,
    /// Build again whenever a file changes
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    verify: VerifyFlag,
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
        let jobs: Vec<Job<'_>> = manifest.contracts.iter().flat_map(Contract::jobs).collect();
        let manifest_path = root.join("ligo.json");
        let options = self.common.options(Some(&manifest_path))?;
        let proofs = self.verify.or_setting(&manifest_path, &self.common);
        let mut built = Builder::new(&jobs, &self.common, proofs, options, file_system).build();
        let artefacts: Vec<Artefact> = built.artefacts.into_iter().map(|(_, artefact)| artefact).collect();
        let is_sound = !built.diagnostics.iter().flat_map(|(found, _)| found).any(Diagnostic::is_error);
        if self.check && is_sound {
            built.diagnostics.push((artefacts.iter().filter_map(stale).collect(), Files::default()));
        }
        if !self.common.reporting.report_all(built.diagnostics) {
            return Ok(false);
        }
        let were_current: Vec<bool> = artefacts.iter().map(|artefact| stale(artefact).is_none()).collect();
        if !self.check {
            built.inputs.push(manifest_path);
            self.write(&artefacts, &were_current, built.inputs)?;
        }
        output::write(None, &self.listing(&artefacts, &were_current))?;
        Ok(true)
    }

    fn write(&self, artefacts: &[Artefact], were_current: &[bool], mut inputs: Vec<PathBuf>) -> Result<(), Diagnostic> {
        if let Some(path) = &self.common.depfile {
            inputs.sort();
            inputs.dedup();
            let targets: Vec<&Path> = artefacts.iter().map(|artefact| artefact.path.as_path()).collect();
            output::write(Some(path), &depfile::rule(&targets, inputs.iter().map(PathBuf::as_path))?)?;
        }
        for (artefact, is_current) in artefacts.iter().zip(were_current) {
            // Make and Ninja go by dates, so for them even an output that is the same is written.
            if !is_current || self.common.depfile.is_some() {
                // If the folder cannot be made, writing says so.
                let _ = artefact.path.parent().map(fs::create_dir_all);
                output::write(Some(&artefact.path), &artefact.text)?;
            }
        }
        Ok(())
    }

    fn listing(&self, artefacts: &[Artefact], were_current: &[bool]) -> String {
        let (mut lines, mut outputs) = (String::new(), Vec::new());
        for (Artefact { path, size, .. }, &is_current) in artefacts.iter().zip(were_current) {
            let note = if is_current { "  (unchanged)" } else { "" };
            lines += &format!("{size:>7} bytes  {}{note}\n", path.display());
            outputs.push(json!({ "path": path.to_string_lossy(), "bytes": size, "changed": !is_current }));
        }
        let text = if self.check { String::new() } else { lines };
        self.common.reporting.result(text, |_| json!({ "outputs": outputs }))
    }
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
