//! The ways to a smaller script that are kept only if they are proved to change nothing: `-Oz`, and optimising a
//! script that is Michelson already.

use backend::{ErrorTable, Level, Method};
use micheline::{Node, Prim};
use source::{Code, Diagnostic, Span, recurse};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use verify::{Difference, Finding, Kind, Verdict};

/// What is asked for beyond the default optimisation of a contract.
#[derive(Debug, Default)]
pub struct Shrinking {
    pub search: Option<Search>,
    /// With a table, contracts fail with numbers in place of strings.
    pub errors: Option<ErrorTable>,
    /// Compiling cannot change the session, so its warnings wait here.
    warnings: Mutex<Vec<Diagnostic>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Search {
    /// Also optimises the scripts of created contracts that are given as Michelson, which changes their hashes.
    pub children: bool,
    /// For each proof.
    pub timeout: Duration,
}

/// A script, with a warning for each part that could have been smaller but for its proof.
pub struct Smaller {
    pub script: Node,
    pub warnings: Vec<Diagnostic>,
}

impl Shrinking {
    pub(crate) fn warn(&self, warnings: Vec<Diagnostic>) {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).extend(warnings);
    }

    pub(crate) fn take_warnings(&self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.warnings.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// The smallest script that is found and proved the same as `script`, which is well typed and has no macro or global
/// constant. It is `script` itself if there is none. `thorough` adds the search of `-Oz`.
pub fn optimise_script(script: &Node, thorough: bool, search: Search) -> Result<Smaller, Diagnostic> {
    let methods = [Method::Lifted(Level::Smallest), Method::Lifted(Level::Small), Method::Peephole];
    let candidates = methods[usize::from(!thorough)..].iter().map(|&method| backend::reoptimise(script, method));
    let mut smaller = first_proved(script, candidates, search.timeout, &|script| Ok(script.clone()))?;
    if search.children {
        optimise_children(&mut smaller.script, thorough, search, &mut smaller.warnings)?;
    }
    Ok(smaller)
}

/// Optimises the script of each `CREATE_CONTRACT` in `node`, but for those in a lambda, which may be packed, and those
/// that name a global constant.
pub(crate) fn optimise_children(
    node: &mut Node,
    thorough: bool,
    search: Search,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    match node.as_prim() {
        Some((Prim::CreateContract, [child])) if michelson::check_script(child).is_ok() => {
            let smaller = optimise_script(child, thorough, search)?;
            node.children_mut()[0] = smaller.script;
            warnings.extend(smaller.warnings);
            Ok(())
        }
        Some((Prim::CreateContract | Prim::Push | Prim::Lambda | Prim::LambdaRec, _)) => Ok(()),
        _ => recurse(|| {
            node.children_mut().iter_mut().try_for_each(|inner| optimise_children(inner, thorough, search, warnings))
        }),
    }
}

/// Replaces the code and each view of `old` by that of the first candidate in which it is smaller and proved the same.
/// Candidates have their sections in the same order as `old`. `expand` puts global constants back.
pub(crate) fn first_proved(
    old: &Node,
    candidates: impl Iterator<Item = Node>,
    timeout: Duration,
    expand: &dyn Fn(&Node) -> Result<Node, michelson::Error>,
) -> Result<Smaller, Diagnostic> {
    let (mut best, mut warnings) = (old.clone(), Vec::new());
    let mut open: Vec<usize> = (0..old.children().len()).collect();
    let mut is_first = true;
    for candidate in candidates {
        open.retain(|&index| candidate.children()[index].size() < old.children()[index].size());
        if open.is_empty() {
            break;
        }
        let mut trial = old.clone();
        open.iter().for_each(|&index| trial.children_mut()[index] = candidate.children()[index].clone());
        let findings = match expand(old).and_then(|old| Ok([old, expand(&trial)?])) {
            Ok([old, trial]) => findings(&old, &trial, timeout)?,
            Err(fault) => {
                let message = format!("the smaller code is not used, since it cannot be proved: {fault}");
                warnings.push(Diagnostic::warning(Code::Unproved, old.span, message));
                break;
            }
        };
        open.retain(|&index| {
            let section = &trial.children()[index];
            let doubt = findings
                .iter()
                .find(|finding| is_about(finding, section) && !matches!(finding.verdict, Verdict::Proved));
            match doubt {
                Some(finding) if is_first => warnings.push(not_proved(finding, old.span)),
                Some(_) => {}
                None => best.children_mut()[index] = section.clone(),
            }
            doubt.is_some()
        });
        is_first = false;
        if open.is_empty() {
            break;
        }
    }
    Ok(Smaller { script: best, warnings })
}

/// A difference is an internal error, unless it may lie only in the bytes of a packed function.
fn findings(old: &Node, new: &Node, timeout: Duration) -> Result<Vec<Finding>, Diagnostic> {
    let internal = |what: String| Diagnostic::internal(old.span, format!("the smaller script {what}"));
    let options = verify::Options { timeout, ..verify::Options::default() };
    let report = verify::verify(old, new, options).map_err(|fault| internal(format!("is ill-typed: {fault}")))?;
    let is_wrong = |finding: &Finding| match &finding.verdict {
        Verdict::Differs(Difference::Input(example)) => !example.packs_function,
        verdict => matches!(verdict, Verdict::Differs(_)),
    };
    match report.difference() {
        Some(how) if report.findings.iter().any(is_wrong) => Err(internal(format!("differs {how}"))),
        _ => Ok(report.findings),
    }
}

fn is_about(finding: &Finding, section: &Node) -> bool {
    match (finding.kind, section.as_prim()) {
        (Kind::View, Some((Prim::KView, [name, ..]))) => name.as_str() == Some(&finding.name),
        (Kind::Entrypoint, Some((prim, _))) => prim == Prim::KCode,
        (kind, _) => kind == Kind::Interface,
    }
}

fn not_proved(finding: &Finding, span: Span) -> Diagnostic {
    let why = match &finding.verdict {
        Verdict::Bounded { turns, .. } => format!("the proof holds only for up to {turns} turns of a loop"),
        Verdict::Unknown { reason, .. } => reason.clone(),
        _ => "it changes the bytes of a function that is packed".into(),
    };
    let message =
        format!("the smallest code found is not used, since `{}` is not proved the same: {why}", finding.name);
    Diagnostic::warning(Code::Unproved, span, message)
}
