use crate::disk::Disk;
use crate::flags::Common;
use crate::output;
use driver::Session;
use serde_json::json;
use source::Diagnostic;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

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
        self.check().unwrap_or_else(|fault| self.common.reporting.fail(fault))
    }

    fn check(&self) -> Result<ExitCode, Diagnostic> {
        self.common.refuse_depfile()?;
        // The files may belong to different projects. Those with the same settings share a session.
        let mut sessions: Vec<(Session, Vec<Diagnostic>)> = Vec::new();
        for file in &self.files {
            let options = self.common.options(Some(file))?;
            let index = sessions.iter().position(|(session, _)| are_same(session.loader.options(), &options.load));
            let index = index.unwrap_or_else(|| {
                let mut session = Session::new(Arc::new(Disk), options);
                let errors = self.common.prepare(&mut session).err().unwrap_or_default();
                sessions.push((session, errors));
                sessions.len() - 1
            });
            let (session, errors) = &mut sessions[index];
            if let Err(mut found) = session.check(file, self.common.syntax.dialect()) {
                self.common.hint_at_pinned_release(&mut found, file);
                errors.extend(found);
            }
        }
        let found = sessions
            .into_iter()
            .map(|(mut session, errors)| ([session.take_warnings(), errors].concat(), session.files().clone()));
        if !self.common.reporting.report_all(found.collect()) {
            return Ok(ExitCode::FAILURE);
        }
        let names: Vec<_> = self.files.iter().map(|file| file.to_string_lossy()).collect();
        output::write(None, &self.common.reporting.result(String::new(), |_| json!({ "checked": names })))?;
        Ok(ExitCode::SUCCESS)
    }
}

fn are_same(a: &driver::load::Options, b: &driver::load::Options) -> bool {
    (a.edition, &a.defines, &a.libraries) == (b.edition, &b.defines, &b.libraries)
}
