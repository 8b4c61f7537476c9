//! Checking for editors, which need answers about a file that has errors too.

use crate::{Errors, Session, Unit};
use source::{Dialect, Name};
use std::path::Path;
use typer::index::Index;

/// All that could be made of a file.
pub struct Examined {
    /// `None` if the file cannot be read.
    pub unit: Option<Unit>,
    /// Those that [`Session::check`] would give.
    pub errors: Errors,
}

impl Session {
    /// Indexes all that is checked from now on. Where the source has the name `cursor`, candidates are collected.
    pub fn start_index(&mut self, cursor: Option<Name>) {
        self.checker.start_index(cursor);
    }

    pub fn take_index(&mut self) -> Index {
        self.checker.take_index()
    }

    /// Checks the declarations that parse.
    pub fn examine(&mut self, path: &Path, dialect: Option<Dialect>) -> Examined {
        let id = self.loader.load(path, dialect);
        let load_errors = self.loaded(Some(())).err();
        let warnings = self.take_warnings();
        let (unit, errors) = id.map(|id| self.check_graph(id)).unzip();
        // What the checker says of a file with declarations missing is mostly about their absence.
        if load_errors.is_some() {
            self.take_warnings();
        }
        warnings.into_iter().for_each(|warning| self.warn(warning));
        Examined { unit, errors: load_errors.or(errors).unwrap_or_default() }
    }
}
