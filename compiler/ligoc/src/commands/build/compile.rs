//! Checks a group of outputs in one session, and then compiles them on all cores.

use super::manifest::{Contract, Job, Part};
use crate::commands::verify::{Wanted, Written, check_optimiser};
use crate::flags::Common;
use driver::{Argument, Errors, Evaluated, Input, Session, Target};
use micheline::Node;
use source::in_parallel;
use source::{Code, Diagnostic, Span};
use std::path::{Path, PathBuf};

#[derive(PartialEq, Eq)]
pub struct Artefact {
    pub path: PathBuf,
    pub text: String,
    /// In binary Micheline.
    pub size: usize,
}

/// A job whose source, and whose expression if it has one, have passed the type checker.
struct Checked<'a> {
    job: Job<'a>,
    target: Target,
    argument: Option<Argument>,
}

enum Compiled {
    /// With the place for faults of the whole.
    Script(Node, Span),
    Value(Node, Evaluated),
}

/// Errors go to `errors`, and warnings stay in the session.
pub fn compile(
    session: &mut Session,
    jobs: &[Job<'_>],
    flags: &Common,
    proofs: Wanted,
    errors: &mut Errors,
) -> Vec<Artefact> {
    let mut checked = Vec::new();
    for &job in jobs {
        match check(session, job, flags) {
            Ok(job) => checked.push(job),
            Err(mut found) => {
                let options = driver::Options { load: session.loader.options().clone(), optimise: session.optimise };
                crate::pinned::add_hint(&mut found, &job.contract.source, flags.syntax.dialect(), options);
                errors.extend(found);
            }
        }
    }
    let shared = &*session;
    let results = in_parallel(&checked, |Checked { target, argument, .. }| match argument {
        None => shared.compile(target).map(|compiled| Compiled::Script(compiled.script, compiled.lowered.span)),
        Some(argument) => {
            shared.compile_value(argument, &vm::Context::default()).map(|(node, value)| Compiled::Value(node, value))
        }
    });
    let storage_sizes: Vec<_> =
        checked.iter().map(|own| largest_storage(own.job.contract, &checked, &results)).collect();
    let mut artefacts = Vec::new();
    for ((checked, result), storage_size) in checked.iter().zip(results).zip(storage_sizes) {
        match result.and_then(|compiled| finish(session, checked, compiled, storage_size, flags, proofs)) {
            Ok(artefact) => artefacts.push(artefact),
            Err(found) => errors.extend(found),
        }
    }
    artefacts
}

/// In bytes, of the storages that the manifest lists for a contract.
fn largest_storage(
    contract: &Contract,
    checked: &[Checked<'_>],
    results: &[Result<Compiled, Errors>],
) -> Option<usize> {
    let size = |(Checked { job, .. }, result): (&Checked<'_>, &Result<Compiled, Errors>)| match (job.part, result) {
        (Part::Storage(_), Ok(Compiled::Value(node, _))) if std::ptr::eq(job.contract, contract) => Some(node.size()),
        _ => None,
    };
    checked.iter().zip(results).filter_map(size).max()
}

fn check<'a>(session: &mut Session, job: Job<'a>, flags: &Common) -> Result<Checked<'a>, Errors> {
    let unit = session.check(&job.contract.source, flags.syntax.dialect())?;
    let target = session.select(&unit, &job.contract.selection)?;
    let label = &format!("<expression for {}>", job.output.display());
    let argument = match job.part {
        Part::Script => {
            session.check_whole_contract(&target, &job.contract.selection);
            session.check_metadata_type(&target);
            None
        }
        Part::Storage(text) => Some(session.storage(&target, Input { label, text })?),
        Part::Parameter(text) => Some(session.parameter(&target, Input { label, text }, None)?),
    };
    Ok(Checked { job, target, argument })
}

fn finish(
    session: &mut Session,
    checked: &Checked<'_>,
    compiled: Compiled,
    storage_size: Option<usize>,
    flags: &Common,
    proofs: Wanted,
) -> Result<Artefact, Errors> {
    let Checked { job, target, .. } = checked;
    match compiled {
        Compiled::Script(script, span) => {
            let artefact = artefact(job.output, &script)?;
            session.check_origination_size(artefact.size, storage_size, span);
            flags.check_protocol(session, &script);
            let (file, selection) = (&job.contract.source, &job.contract.selection);
            check_optimiser(session, proofs, Written { script: &script, target, file, selection }, flags)?;
            match over_budget(job.contract, artefact.size, span) {
                Some(fault) => Err(vec![fault]),
                None => Ok(artefact),
            }
        }
        Compiled::Value(node, value) => {
            if matches!(job.part, Part::Storage(_)) {
                session.check_metadata_value(target, &value);
            }
            artefact(job.output, &node)
        }
    }
}

fn over_budget(contract: &Contract, size: usize, span: Span) -> Option<Diagnostic> {
    let budget = contract.budget.filter(|&budget| size > budget)?;
    let message =
        format!("{} is {size} bytes, {} over its budget of {budget}", contract.output.display(), size - budget);
    Some(
        Diagnostic::error(Code::OverBudget, span, message)
            .hint("make the contract smaller, or raise `budget` in ligo.json"),
    )
}

fn artefact(path: &Path, node: &Node) -> Result<Artefact, Errors> {
    let text = match path.extension().and_then(|extension| extension.to_str()) {
        Some("json") => micheline::to_json(node),
        Some("hex") => hex::encode(micheline::encode(node).map_err(|fault| vec![*fault])?),
        _ => node.pretty(),
    };
    Ok(Artefact { path: path.into(), text: text + "\n", size: node.size() })
}
