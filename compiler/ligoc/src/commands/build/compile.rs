//! Checks a group of contracts in one session, and then compiles them on all cores.

use super::manifest::Contract;
use crate::parallel::in_parallel;
use driver::{Argument, Errors, Input, Session, Target};
use micheline::Node;
use source::{Code, Diagnostic, Span};
use std::path::{Path, PathBuf};

pub struct Artefact {
    pub path: PathBuf,
    pub text: String,
    /// In binary Micheline.
    pub size: usize,
}

enum Job<'a> {
    Script(&'a Contract, Target),
    Storage(&'a Path, Target, Argument),
    Parameter(&'a Path, Argument),
}

/// Errors go to `errors`, and warnings stay in the session.
pub fn compile(session: &mut Session, contracts: &[&Contract], errors: &mut Errors) -> Vec<Artefact> {
    let mut jobs = Vec::new();
    for contract in contracts {
        if let Err(found) = plan(session, contract, &mut jobs) {
            errors.extend(found);
        }
    }
    let shared = &*session;
    let results = in_parallel(&jobs, |job| match job {
        Job::Script(contract, target) => {
            let compiled = shared.compile(target)?;
            Ok((artefact(&contract.output, &compiled.script)?, compiled.lowered.span, None))
        }
        Job::Storage(path, _, argument) | Job::Parameter(path, argument) => {
            let (node, value) = shared.compile_value(argument, &vm::Context::default())?;
            Ok((artefact(path, &node)?, Span::NONE, Some(value)))
        }
    });
    let mut artefacts = Vec::new();
    for (job, result) in jobs.iter().zip(results) {
        let Ok((artefact, span, value)) = result.map_err(|found: Errors| errors.extend(found)) else { continue };
        match (job, value) {
            (Job::Script(contract, _), _) => {
                errors.extend(over_budget(contract, artefact.size, span));
                session.check_size(artefact.size, span);
            }
            (Job::Storage(_, target, _), Some(value)) => session.check_metadata_value(target, &value),
            _ => {}
        }
        artefacts.push(artefact);
    }
    artefacts
}

fn plan<'a>(session: &mut Session, contract: &'a Contract, jobs: &mut Vec<Job<'a>>) -> Result<(), Errors> {
    let unit = session.check(&contract.source, None)?;
    let target = session.select(&unit, &contract.selection)?;
    session.check_metadata_type(&target);
    jobs.push(Job::Script(contract, target.clone()));
    let label = |path: &Path| format!("<expression for {}>", path.display());
    for (path, text) in &contract.storage {
        let argument = session.storage(&target, Input { label: &label(path), text })?;
        jobs.push(Job::Storage(path, target.clone(), argument));
    }
    for (path, text) in &contract.parameters {
        jobs.push(Job::Parameter(path, session.parameter(&target, Input { label: &label(path), text }, None)?));
    }
    Ok(())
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
