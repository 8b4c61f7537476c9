use driver::{Errors, Selection, Session, Target, Unit};
use std::path::PathBuf;

/// A file, and which contract in it is meant.
#[derive(Clone, Debug, clap::Args)]
pub struct ContractFlags {
    /// A .mligo or .jsligo file
    pub file: PathBuf,
    /// The module with the entrypoints, if the file has several contracts
    #[arg(short, long)]
    pub module: Option<String>,
    /// The entrypoint that a parameter is for; under edition 0.x, the functions to compile
    #[arg(short, long, value_name = "NAME", value_delimiter = ',')]
    pub entry_point: Vec<String>,
    /// Functions to compile as views
    #[arg(short, long, value_name = "NAMES", value_delimiter = ',')]
    pub views: Vec<String>,
}

impl ContractFlags {
    pub fn selection(&self) -> Selection {
        Selection {
            module: self.module.clone().filter(|path| !path.is_empty()),
            entrypoints: self.entry_point.clone(),
            views: self.views.clone(),
        }
    }

    /// The contract, for a command that is about the whole of it.
    pub fn whole(&self, session: &mut Session, unit: &Unit) -> Result<Target, Errors> {
        let target = session.select(unit, &self.selection())?;
        session.check_whole_contract(&target, &self.selection());
        Ok(target)
    }

    pub fn entrypoint(&self) -> Option<&str> {
        if let [only] = &self.entry_point[..] { Some(only) } else { None }
    }
}
