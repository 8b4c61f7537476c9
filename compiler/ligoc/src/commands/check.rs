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
    /// Source files, and folders to search for them [default: the project]
    #[arg(default_value = ".", hide_default_value = true)]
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
        let mut sources = Vec::new();
        for path in &self.files {
            if path.is_dir() {
                sources.extend(super::subjects::sources_in(path, &self.common)?);
            } else {
                sources.push((path.clone(), self.common.clone()));
            }
        }
        for (file, common) in &sources {
            let options = common.options(Some(file))?;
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
        let names: Vec<_> = sources.iter().map(|(file, _)| file.to_string_lossy()).collect();
        output::write(None, &self.common.reporting.result(String::new(), |_| json!({ "checked": names })))?;
        Ok(ExitCode::SUCCESS)
    }
}

fn are_same(a: &driver::load::Options, b: &driver::load::Options) -> bool {
    (a.edition, &a.defines, &a.libraries) == (b.edition, &b.defines, &b.libraries)
}
