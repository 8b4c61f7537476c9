//! Checks a whole file. A few things have two readings that only the rest of the file can tell apart, so a file that is
//! ill-typed in the usual reading is checked again in the others.

use super::declaration::Sink;
use super::{Checker, FileState, Links, effect, unit};
use crate::Module;
use crate::tree::{FileContents, FileIndex};
use source::{Diagnostic, Rule, Span};
use std::sync::Arc;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Reading {
    /// `Tezos.create_ticket` gives no option.
    pub plain_tickets: bool,
    /// `tez - tez` gives no option.
    pub plain_subtraction: bool,
    /// A constructor of several types belongs to the one declared last, as in ligoc 0.1.0, and not to LIGO's choice.
    pub latest_constructors: bool,
}

/// What checking a file in one reading gave.
struct Attempt {
    module: Arc<Module>,
    diagnostics: Vec<Diagnostic>,
    doubts: Reading,
}

impl Attempt {
    fn errors(&self) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
    }
}

impl Checker {
    pub fn check_file(&mut self, file: &ast::File, links: Links) -> Arc<Module> {
        let usual = Reading {
            plain_tickets: self.has(Rule::PlainTickets),
            plain_subtraction: self.has(Rule::PlainTezSubtraction),
            latest_constructors: false,
        };
        let notes = self.notes.clone();
        let mut best = self.attempt(file, &links, usual);
        for reading in self.other_readings(usual, best.doubts) {
            if best.errors() == 0 {
                break;
            }
            let best_notes = std::mem::replace(&mut self.notes, notes.clone());
            let mut other = self.attempt(file, &links, reading);
            if other.errors() < best.errors() {
                std::mem::swap(&mut best, &mut other);
            } else {
                self.notes = best_notes;
            }
            self.withdraw(&other.module);
        }
        self.diagnostics.append(&mut best.diagnostics);
        best.module
    }

    fn other_readings(&self, usual: Reading, doubts: Reading) -> Vec<Reading> {
        let mut readings = vec![usual];
        let mut vary = |flip: fn(Reading) -> Reading| readings.extend(readings.clone().into_iter().map(flip));
        if doubts.plain_tickets && self.has(Rule::OptionalOrPlainResults) {
            vary(|reading| Reading { plain_tickets: !reading.plain_tickets, ..reading });
        }
        if doubts.plain_subtraction && self.has(Rule::OptionalOrPlainResults) {
            vary(|reading| Reading { plain_subtraction: !reading.plain_subtraction, ..reading });
        }
        if doubts.latest_constructors {
            vary(|reading| Reading { latest_constructors: true, ..reading });
        }
        readings.split_off(1)
    }

    fn attempt(&mut self, file: &ast::File, links: &Links, reading: Reading) -> Attempt {
        let earlier = std::mem::take(&mut self.diagnostics);
        let index = FileIndex(self.program.files.len());
        let imports = links.imports.iter().filter_map(|import| import.file).collect();
        self.program.files.push(FileContents { imports, ..FileContents::default() });
        let state = FileState { index: Some(index), reading, ..FileState::new(file.dialect, links.clone(), false) };
        let (module, doubts, discarded) = self.in_file(state, |checker| {
            let module = checker.structure(&file.declarations, true, &mut Sink::Program);
            (module, checker.file.doubts, std::mem::take(&mut checker.file.discarded))
        });
        if !self.diagnostics.iter().any(Diagnostic::is_error) {
            self.lints.check_file(&self.program, index, &discarded, file.dialect, &mut self.diagnostics);
        }
        // Tests print and assert at the top level, which is no part of a contract.
        let mut statements = std::mem::take(&mut self.program.files[index.0].statements);
        statements.retain(|&definition| !self.lints.uses_test(&self.program, definition));
        self.program.files[index.0].statements = statements;
        Attempt { module, diagnostics: std::mem::replace(&mut self.diagnostics, earlier), doubts }
    }

    /// Empties the definitions of an attempt that was given up, since a test runs every definition.
    fn withdraw(&mut self, module: &Module) {
        let Some(file) = module.file else { return };
        for definition in std::mem::take(&mut self.program.files[file.0]).definitions {
            self.program.definitions[definition] = effect(unit(Span::NONE));
        }
    }
}
