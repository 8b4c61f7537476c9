use crate::flags::{Common, Output};
use driver::load::{Loader, ModuleId, decode};
use driver::{Errors, Session};
use serde_json::json;
use std::fmt::Write;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Subcommand)]
pub enum Print {
    /// Print a file after #include, #if and #define
    Preprocessed(Source),
    /// Print the tree of the files that a file imports
    DependencyGraph(Source),
    /// Print a file as `ligoc fmt` would leave it
    Pretty(Source),
    /// Print the types, values and modules that a file exports
    Signature(Source),
}

#[derive(clap::Args)]
pub struct Source {
    /// A .mligo or .jsligo file
    file: PathBuf,
    #[command(flatten)]
    common: Common,
}

impl Print {
    pub fn run(self) -> ExitCode {
        let (Print::Preprocessed(source)
        | Print::DependencyGraph(source)
        | Print::Pretty(source)
        | Print::Signature(source)) = &self;
        let (file, dialect) = (&source.file, source.common.syntax.dialect());
        source.common.run(Some(file), |session| {
            let loader = &mut session.loader;
            let text = match self {
                Print::Preprocessed(_) => loader.preprocessed(file, dialect),
                Print::DependencyGraph(_) => loader.load(file, dialect).map(|root| graph(loader, root)),
                Print::Signature(_) => {
                    let unit = session.check(file, dialect)?;
                    Some(session.signature(&unit))
                }
                Print::Pretty(_) => Some(decode(super::fmt::formatted(file, dialect, &mut loader.files)?.bytes)),
            };
            errors_of(session)?;
            let text = source.common.reporting.result(text.unwrap_or_default(), |text| json!({ "text": text }));
            Ok(Output { text, path: None })
        })
    }
}

fn errors_of(session: &mut Session) -> Result<(), Errors> {
    let errors: Errors = session.loader.diagnostics.drain(..).filter(|found| found.is_error()).collect();
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

/// Files are numbered in the order in which they are checked. The imports of each are shown once.
fn graph(loader: &Loader, root: ModuleId) -> String {
    let (mut text, mut shown) = (String::new(), vec![false; root + 1]);
    let mut pending = vec![(root, String::new(), true)];
    while let Some((id, margin, is_last)) = pending.pop() {
        let module = &loader.modules[id];
        let path = loader.files.get(module.file).map(|file| file.path.clone()).unwrap_or_default();
        let _ = writeln!(text, "{margin}{} {} -- {}", if is_last { "`--" } else { "|--" }, id + 1, path.display());
        if !std::mem::replace(&mut shown[id], true) {
            let margin = margin + if is_last { "    " } else { "|   " };
            pending.extend(
                module.imports.iter().rev().enumerate().map(|(index, &import)| (import, margin.clone(), index == 0)),
            );
        }
    }
    text
}
