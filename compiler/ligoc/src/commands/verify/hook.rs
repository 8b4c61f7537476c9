//! `--verify`, and `"verify": true` in `ligo.json`: a script is proved the same as its `-O0` before it is written.

use super::render::{self, Shown, Source};
use super::solver::Choice;
use crate::disk::Disk;
use crate::flags::Common;
use driver::{Compiled, Errors, Selection, Session, Target};
use micheline::Node;
use source::{Code, Diagnostic, Dialect, Span};
use std::path::Path;
use std::time::Duration;
use verify::{Difference, Verdict};

const TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, clap::Args)]
pub struct VerifyFlag {
    /// Prove each script the same as its -O0 before writing it [default: ligo.json's `verify`]
    #[arg(long)]
    verify: bool,
}

impl VerifyFlag {
    /// The flag, or else the setting of the project that `file` is in.
    pub fn or_setting(self, file: &Path, common: &Common) -> Wanted {
        let folder = common.project_root.as_deref().or(file.parent()).unwrap_or(Path::new("."));
        if self.verify {
            Wanted::ByFlag
        } else if driver::project_settings(&Disk, folder).is_ok_and(|project| project.verify) {
            Wanted::BySetting
        } else {
            Wanted::No
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    No,
    ByFlag,
    BySetting,
}

/// A script that is about to be written, and where it comes from.
pub struct Written<'a> {
    pub script: &'a Node,
    pub target: &'a Target,
    pub file: &'a Path,
    pub selection: &'a Selection,
}

/// A difference is an internal error. What stays unproved is a warning, which is left in the session.
pub fn check_optimiser(
    session: &mut Session,
    wanted: Wanted,
    written: Written<'_>,
    common: &Common,
) -> Result<(), Errors> {
    // The setting must not close the way round a fault of the optimiser.
    if wanted == Wanted::No || (wanted == Wanted::BySetting && !session.optimise) {
        return Ok(());
    }
    let Written { script, target, file, selection } = written;
    let whole = target.contract.entrypoints.first().map_or(Span::NONE, |entry| entry.span);
    let unproved = |span: Span, message: String| Diagnostic::warning(Code::Unproved, span, message);
    if !session.optimise {
        session.warn(unproved(
            whole,
            "`--verify` compares a script with its `-O0`, so with `-O0` it proves nothing".into(),
        ));
        return Ok(());
    }
    session.optimise = false;
    let plain = session.compile(target);
    session.optimise = true;
    let solver = Choice::Auto.find().unwrap_or_default();
    let compared = plain.and_then(|Compiled { lowered, script: plain }| {
        let [plain, script] = [plain, script.clone()].map(|script| session.constants.expand(script));
        let report = plain.and_then(|plain| super::prove(&plain, &script?, TIMEOUT, solver.as_ref()));
        Ok((report.map_err(|fault| vec![fault.into()])?, lowered))
    });
    let (report, lowered) = match compared {
        Ok(compared) => compared,
        // A limit, or a constant that is not known, can stop the comparison where the script itself is sound.
        Err(errors) if errors.iter().all(|error| error.code != Code::InternalError) => {
            let cause = errors.first().map_or("", |error| &error.message);
            session.warn(unproved(whole, format!("the script cannot be compared with its `-O0`: {cause}")));
            return Ok(());
        }
        Err(errors) => return Err(errors),
    };

    let dialect = common.syntax.dialect().or_else(|| Dialect::from_extension(file.extension()?.to_str()?));
    let arguments = super::source_arguments(file, selection, session, common);
    let source = dialect.map(|dialect| Source { lowered, dialect, side: 1, arguments });
    let shown = Shown { session, labels: ["-O0", "optimised"].map(String::from), source };
    let mut diagnostics = vec![];
    for finding in &report.findings {
        let subject = render::subject(finding);
        let (diagnostic, hints) = match &finding.verdict {
            Verdict::Proved => continue,
            Verdict::Bounded { span, .. } | Verdict::Unknown { span, .. } => {
                let message = format!("`{subject}` is not proved the same as with `-O0`");
                (
                    unproved(shown.own_span(&[*span]).unwrap_or(whole), message),
                    Vec::from_iter(render::reason(&finding.verdict)),
                )
            }
            Verdict::Differs(Difference::Input(example)) if example.packs_function => (
                unproved(whole, format!("`{subject}` packs a function, and so differs from its `-O0`")),
                shown.lines(finding),
            ),
            Verdict::Differs(difference) => {
                let places = if let Difference::Input(example) = difference { &example.places[..] } else { &[] };
                let message = format!("optimising changes what `{subject}` does");
                (Diagnostic::internal(shown.own_span(places).unwrap_or(whole), message), shown.lines(finding))
            }
        };
        diagnostics.push(hints.into_iter().fold(diagnostic, Diagnostic::hint));
    }
    let (errors, warnings): (Errors, Errors) = diagnostics.into_iter().partition(Diagnostic::is_error);
    warnings.into_iter().for_each(|warning| session.warn(warning));
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::Parser;
    use driver::load::MemoryFileSystem;
    use std::sync::Arc;

    #[derive(Parser)]
    struct Flags {
        #[command(flatten)]
        common: Common,
    }

    /// No input is known to be optimised wrongly, so the script of another source stands for that.
    #[test]
    fn a_script_that_differs_from_its_source_is_an_internal_error() {
        let source = |body: &str| format!("[@entry] let f (n : int) (s : int) : operation list * int = [], {body}");
        let (right, wrong) = (source("s + n"), source("(if n = 77 then s else s + n)"));
        let files = MemoryFileSystem::from_iter([("right.mligo", right.as_str()), ("wrong.mligo", wrong.as_str())]);
        let (mut session, selection) =
            (Session::new(Arc::new(files), driver::Options::default()), &Selection::default());
        let [target, other] = ["right.mligo", "wrong.mligo"].map(|name| {
            let unit = session.check(Path::new(name), None).unwrap();
            session.select(&unit, selection).unwrap()
        });
        let script = &session.compile(&other).unwrap().script;
        let written = Written { script, target: &target, file: Path::new("right.mligo"), selection };
        let errors =
            check_optimiser(&mut session, Wanted::ByFlag, written, &Flags::parse_from([""]).common).unwrap_err();
        assert_eq!(errors[0].code, Code::InternalError);
        assert!(errors[0].hints.contains(&"parameter: 77".to_owned()), "{:?}", errors[0].hints);
    }
}
