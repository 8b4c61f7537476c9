//! Compiles every output in memory, each after those that it takes in.

use super::compile::{Artefact, compile};
use super::manifest::{Contract, Job, Part};
use super::order::stages;
use super::overlay::Overlay;
use crate::commands::verify::Wanted;
use crate::flags::Common;
use driver::Session;
use driver::load::{FileSystem, Loader};
use source::in_parallel;
use source::{Code, Diagnostic, Files, Span};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Default)]
pub struct Built {
    /// Each with the index of its job.
    pub artefacts: Vec<(usize, Artefact)>,
    /// Those of each session, with the files that their spans are in.
    pub diagnostics: Vec<(Vec<Diagnostic>, Files)>,
    /// The files that were read, other than outputs.
    pub inputs: Vec<PathBuf>,
}

pub struct Builder<'a> {
    jobs: &'a [Job<'a>],
    flags: &'a Common,
    proofs: Wanted,
    /// Before a contract's own settings.
    options: driver::Options,
    overlay: Overlay,
}

impl<'a> Builder<'a> {
    pub fn new(
        jobs: &'a [Job<'a>],
        flags: &'a Common,
        proofs: Wanted,
        options: driver::Options,
        disk: Arc<dyn FileSystem>,
    ) -> Self {
        Builder { jobs, flags, proofs, options, overlay: Overlay::new(disk, jobs.iter().map(|job| job.output)) }
    }

    /// Stops after the first stage with an error, since later ones would only fail for want of its outputs.
    pub fn build(mut self) -> Built {
        let mut built = Built::default();
        for stage in stages(&in_parallel(self.jobs, |job| self.outputs_named_by(job))) {
            let cycles: Vec<Diagnostic> = stage.cycles.iter().filter_map(|cycle| self.untangle(cycle).err()).collect();
            if !cycles.is_empty() {
                built.diagnostics.push((cycles, Files::default()));
                break;
            }
            let (first, expected) = (built.artefacts.len(), stage.jobs.len());
            self.compile(&stage.jobs, self.proofs, &mut built);
            for (job, artefact) in &built.artefacts[first..] {
                self.overlay.set(*job, &artefact.text);
            }
            if built.artefacts.len() - first < expected {
                break;
            }
        }
        built.artefacts.sort_by_key(|&(job, _)| job);
        built
    }

    /// The outputs that a job's sources include or insert. Loading them reads each, without using it yet.
    fn outputs_named_by(&self, job: &Job<'_>) -> BTreeSet<usize> {
        let view = self.overlay.view();
        let mut loader = Loader::new(view.clone(), self.options_of(job.contract).load);
        let root = loader.load(&job.contract.source, self.flags.syntax.dialect());
        if let (Some(root), Part::Storage(text) | Part::Parameter(text)) = (root, job.part) {
            loader.expression("<expression>", text, loader.modules[root].tree.dialect);
        }
        view.outputs_read()
    }

    /// Sources may name each other's outputs and yet have an order, as when a child and its factory share a file and only
    /// the factory's code uses the child's script. So this builds whichever compiles, until all have, and then checks
    /// that building them again from those outputs changes none.
    fn untangle(&mut self, cycle: &[usize]) -> Result<(), Diagnostic> {
        let mut waiting = cycle.to_vec();
        while !waiting.is_empty() {
            let mut trial = Built::default();
            self.compile(&waiting, Wanted::No, &mut trial);
            if trial.artefacts.is_empty() {
                // A fault in a source file is no cycle; the stage's own compile reports it.
                return if self.sources_are_sound(&waiting) { Err(self.cycle_error(cycle)) } else { Ok(()) };
            }
            for (job, artefact) in &trial.artefacts {
                self.overlay.set(*job, &artefact.text);
                waiting.retain(|other| other != job);
            }
        }
        let mut again = Built::default();
        self.compile(cycle, Wanted::No, &mut again);
        let is_settled = again.artefacts.iter().all(|(job, artefact)| self.overlay.text(*job) == Some(&artefact.text));
        if is_settled { Ok(()) } else { Err(self.cycle_error(cycle)) }
    }

    fn sources_are_sound(&self, jobs: &[usize]) -> bool {
        jobs.iter().all(|&job| {
            let contract = self.jobs[job].contract;
            let mut session = Session::new(self.overlay.view(), self.options_of(contract));
            let unit = self
                .flags
                .prepare(&mut session)
                .and_then(|()| session.check(&contract.source, self.flags.syntax.dialect()));
            unit.and_then(|unit| session.select(&unit, &contract.selection)).is_ok()
        })
    }

    fn cycle_error(&self, cycle: &[usize]) -> Diagnostic {
        let names: Vec<String> = cycle.iter().map(|&job| self.jobs[job].output.display().to_string()).collect();
        let message = match &names[..] {
            [only] => format!("{only} cannot be built, since its source takes it in"),
            _ => format!("these outputs cannot be built, since they take one another in: {}", names.join(", ")),
        };
        Diagnostic::error(Code::BuildCycle, Span::NONE, message)
            .hint("a script cannot hold itself; keep one of the scripts in a storage or a global constant")
    }

    /// Contracts with the same settings share a session, and so check their common files once.
    fn compile(&self, indices: &[usize], proofs: Wanted, built: &mut Built) {
        let settings = |index: &usize| (&self.jobs[*index].contract.defines, self.jobs[*index].contract.edition);
        let mut rest = indices.to_vec();
        while let Some(&first) = rest.first() {
            let group: Vec<usize>;
            (group, rest) = rest.into_iter().partition(|index| settings(index) == settings(&first));
            let jobs: Vec<Job<'_>> = group.iter().map(|&index| self.jobs[index]).collect();
            let mut session = Session::new(self.overlay.view(), self.options_of(jobs[0].contract));
            let mut errors = self.flags.prepare(&mut session).err().unwrap_or_default();
            for artefact in compile(&mut session, &jobs, self.flags, proofs, &mut errors) {
                let index = group.iter().find(|&&index| self.jobs[index].output == artefact.path);
                built.artefacts.extend(index.map(|&index| (index, artefact)));
            }
            if errors.iter().any(|error| error.code != Code::BrokenImport) {
                errors.retain(|error| error.code != Code::BrokenImport);
            }
            let read = session.loader.files_read().iter();
            built.inputs.extend(read.filter(|path| self.overlay.output_at(path).is_none()).cloned());
            built.diagnostics.push(([session.take_warnings(), errors].concat(), session.files().clone()));
        }
    }

    fn options_of(&self, contract: &Contract) -> driver::Options {
        let mut options = self.options.clone();
        options.load.defines.extend(contract.defines.iter().cloned());
        let dialect = source::Dialect::from_path(contract.source.as_ref());
        options.load.edition = contract.edition.unwrap_or(options.load.edition).for_dialect(dialect);
        options
    }
}
