use crate::flags::{Common, ContractFlags, Output};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use driver::load::{Loader, ModuleId, decode};
use driver::{Errors, Pass, Session, Target};
use serde_json::json;
use source::Dialect;
use std::fmt::Write;
use std::path::{Path, PathBuf};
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
    /// Print the core tree that a file's front end makes of it
    Core(Source),
    /// Print a file's definitions, and those of its imports, with their types
    Typed(Source),
    /// Print a contract's monomorphic code, as the optimiser gets it
    Ir(Contract),
    /// Print a contract's code after a pass of the back end: the optimiser's graph, and at the end Michelson
    Graph {
        #[command(flatten)]
        contract: Contract,
        /// The last pass to run
        #[arg(long, value_name = "PASS", default_value = "close", value_parser = passes())]
        after: Pass,
    },
}

fn passes() -> impl TypedValueParser<Value = Pass> {
    let named = |name: String| Pass::ALL.into_iter().find(|pass| pass.name() == name).ok_or("no pass has this name");
    PossibleValuesParser::new(Pass::ALL.map(Pass::name)).try_map(named)
}

#[derive(clap::Args)]
pub struct Source {
    /// A .mligo or .jsligo file
    file: PathBuf,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub struct Contract {
    #[command(flatten)]
    contract: ContractFlags,
    #[command(flatten)]
    common: Common,
}

impl Print {
    pub fn run(self) -> ExitCode {
        match self {
            Print::Preprocessed(source) => {
                source.print(|session, file, dialect| Ok(session.loader.preprocessed(file, dialect)))
            }
            Print::DependencyGraph(source) => source.print(|Session { loader, .. }, file, dialect| {
                Ok(loader.load(file, dialect).map(|root| graph(loader, root)))
            }),
            Print::Pretty(source) => source.print(|session, file, dialect| {
                Ok(Some(decode(super::fmt::formatted(file, dialect, &mut session.loader.files)?.bytes)))
            }),
            Print::Signature(source) => source.print(|session, file, dialect| {
                let unit = session.check(file, dialect)?;
                Ok(Some(session.signature(&unit)))
            }),
            Print::Core(source) => source.print(|Session { loader, .. }, file, dialect| {
                Ok(loader.load(file, dialect).map(|root| listing::core_tree(&loader.modules[root].tree)))
            }),
            Print::Typed(source) => source.print(|session, file, dialect| {
                session.check(file, dialect)?;
                Ok(Some(listing::typed_tree(session.program(), session.files())))
            }),
            Print::Ir(contract) => contract.print(|session, target| {
                let lowered = session.lower(target)?;
                Ok(listing::contract_ir(&lowered.program, &lowered.contract))
            }),
            Print::Graph { contract, after } => contract.print(|session, target| session.listing(target, after)),
        }
    }
}

impl Source {
    /// `text` gives `None` if the loader has reported why.
    fn print(
        &self,
        text: impl FnOnce(&mut Session, &Path, Option<Dialect>) -> Result<Option<String>, Errors>,
    ) -> ExitCode {
        self.common.run(Some(&self.file), |session| {
            let text = text(session, &self.file, self.common.syntax.dialect())?;
            errors_of(session)?;
            Ok(output(&self.common, text.unwrap_or_default()))
        })
    }
}

impl Contract {
    fn print(&self, text: impl FnOnce(&Session, &Target) -> Result<String, Errors>) -> ExitCode {
        self.common.run_on(&self.contract.file, |session, unit| {
            let target = session.select(&unit, &self.contract.selection())?;
            Ok(output(&self.common, text(session, &target)?))
        })
    }
}

fn output(common: &Common, text: String) -> Output {
    Output { text: common.reporting.result(text, |text| json!({ "text": text })), path: None }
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
