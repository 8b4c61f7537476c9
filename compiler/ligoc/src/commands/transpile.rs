//! `ligoc transpile`: rewrites a contract as 1.x source, and checks the result against the original.

use super::new::create_files;
use crate::disk::Disk;
use crate::flags::{Common, ContractFlags, CurrentSyntax};
use crate::output;
use driver::load::{FileSystem, MemoryFileSystem};
use driver::{Errors, Selection, Session};
use micheline::Node;
use serde_json::json;
use source::{Code, Diagnostic, Edition, Span};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;
use transpile::Transpiled;
use verify::Report;

#[derive(clap::Args)]
pub struct Transpile {
    #[command(flatten)]
    contract: ContractFlags,
    /// The dialect to write
    #[arg(long, value_name = "DIALECT", alias = "to-syntax", required_unless_present_any = ["dialect", "output"])]
    to: Option<CurrentSyntax>,
    /// LIGO's place for `--to`
    #[arg(hide = true, conflicts_with = "to")]
    dialect: Option<CurrentSyntax>,
    /// The folder for the new files, or a file if there is only one [default: print the one file]
    #[arg(short, long, value_name = "FOLDER", alias = "output-file")]
    output: Option<PathBuf>,
    /// The time for proving that the two versions behave the same
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    #[command(flatten)]
    common: Common,
}

impl Transpile {
    pub fn run(self) -> ExitCode {
        match self.transpile() {
            Ok(true) => ExitCode::SUCCESS,
            Ok(false) => ExitCode::FAILURE,
            Err(fault) => self.common.reporting.fail(*fault),
        }
    }

    /// `false` if errors have been reported.
    fn transpile(&self) -> Result<bool, Box<Diagnostic>> {
        self.common.refuse_depfile()?;
        let named = self.output.as_deref().and_then(source::Dialect::from_path).filter(|dialect| !dialect.is_retired());
        let Some(to) = self.to.or(self.dialect).map(CurrentSyntax::dialect).or(named) else {
            return Err(refusal("no dialect is named").hint("pass `--to cameligo` or `--to jsligo`").into());
        };
        let options = self.common.options(Some(&self.contract.file))?;
        let mut old = Session::new(Arc::new(Disk), options.clone());
        let rewritten = self.rewrite(&mut old, to);
        let mut diagnostics = old.take_warnings();
        diagnostics.retain(|warning| warning.code != Code::UnusedVariable);
        let rewritten = rewritten.map_err(|errors| diagnostics.extend(errors));
        let (true, Ok((old_script, result))) = (self.common.reporting.report(diagnostics, old.files()), rewritten)
        else {
            return Ok(false);
        };

        let load = driver::load::Options { edition: Edition::V1, defines: options.load.defines, ..Default::default() };
        let mut new = Session::new(
            Arc::new(MemoryFileSystem::from_iter(result.files.clone())),
            driver::Options { load, ..options },
        );
        let new_script = match self.compile_result(&mut new, &result.main) {
            Ok(script) => script,
            Err(mut errors) => {
                let hint = "the errors above are in the rewritten text; change the original at those places";
                errors.push(refusal("the rewritten contract does not build, so nothing is written").hint(hint));
                self.common.reporting.report(errors, new.files());
                return Ok(false);
            }
        };
        let report = self.compare([(&old, old_script), (&new, new_script)])?;
        self.write(result, named.is_some(), &report)?;
        Ok(true)
    }

    fn rewrite(&self, session: &mut Session, to: source::Dialect) -> Result<(Node, Transpiled), Errors> {
        self.common.prepare(session)?;
        let unit = session.check(&self.contract.file, self.common.syntax.dialect())?;
        let target = self.contract.whole(session, &unit)?;
        let script = session.compile(&target)?.script;
        Ok((script, transpile::transpile(session, &target, to, &|path| Disk.canonical(path))?))
    }

    fn compile_result(&self, session: &mut Session, main: &Path) -> Result<Node, Errors> {
        self.common.prepare(session)?;
        let unit = session.check(main, None)?;
        let target =
            session.select(&unit, &Selection { module: self.contract.selection().module, ..Selection::default() })?;
        Ok(session.compile(&target)?.script)
    }

    /// Refuses a result with another interface or other behaviour.
    fn compare(&self, versions: [(&Session, Node); 2]) -> Result<Report, Box<Diagnostic>> {
        let [old, new] = versions.map(|(session, script)| {
            session.constants.expand(script).map_err(|fault| Box::new(Diagnostic::from(fault)))
        });
        let (old, new) = (old?, new?);
        let [before, after] = [&old, &new].map(|script| {
            artefacts::interface_of(script, &Default::default()).map_err(|fault| Box::new(Diagnostic::from(fault)))
        });
        if let Some(change) = artefacts::diff(&before?, &after?).first() {
            let message = format!(
                "the rewritten contract has another interface, so nothing is written ({}: {})",
                change.subject, change.description
            );
            return Err(refusal(&message).into());
        }
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        let options =
            verify::Options { timeout: Duration::from_secs(self.timeout.into()), threads, ..Default::default() };
        let report = verify::verify(&old, &new, options).map_err(Diagnostic::from)?;
        match report.difference() {
            Some(how) => Err(refusal(&format!("the rewritten contract differs {how}; so nothing is written")).into()),
            None => Ok(report),
        }
    }

    fn write(&self, result: Transpiled, is_one_file: bool, report: &Report) -> Result<(), Diagnostic> {
        let count = result.files.len();
        if count > 1 && (is_one_file || self.output.is_none()) {
            return Err(refusal(&format!("the contract has {count} files")).hint("name a folder for them with `-o`"));
        }
        let Some(output) = &self.output else {
            if self.common.reporting.is_json() {
                let source = &result.files[&result.main];
                return output::write(
                    None,
                    &format!("{:#}\n", json!({ "source": source, "proved": report.is_proved() })),
                );
            }
            output::complain(&verdicts(report));
            return output::write(None, &result.files[&result.main]);
        };
        let (folder, main) = match (output.parent(), output.file_name()) {
            (Some(folder), Some(name)) if is_one_file => {
                (if folder == Path::new("") { Path::new(".") } else { folder }, name.into())
            }
            _ => (output.as_path(), result.main.clone()),
        };
        let name = |path: PathBuf| if is_one_file { main.clone() } else { path }.to_string_lossy().into_owned();
        let mut files: Vec<(String, String)> =
            result.files.into_iter().map(|(path, text)| (name(path), text)).collect();
        // Several contracts may share a file, which an earlier run has then written.
        files.retain(|(name, text)| !std::fs::read(folder.join(name)).is_ok_and(|there| there == text.as_bytes()));
        create_files(folder, &files).map_err(|cause| {
            Diagnostic::error(
                Code::CannotWrite,
                Span::NONE,
                format!("cannot write into `{}`: {cause}", folder.display()),
            )
            .hint("no file is ever replaced; name another folder")
        })?;
        let others = match count {
            1 => String::new(),
            2 => " and 1 file that it needs".to_owned(),
            _ => format!(" and {} files that it needs", count - 1),
        };
        let main = folder.join(main).display().to_string();
        let text = format!("Wrote `{main}`{others}.\n{}", verdicts(report));
        let summary = |_: &str| json!({ "path": main, "files": count, "proved": report.is_proved() });
        output::write(None, &self.common.reporting.result(text, summary))
    }
}

fn verdicts(report: &Report) -> String {
    if report.is_proved() {
        return "The interface is the same, and every entrypoint and view is proved to behave the same.\n".into();
    }
    let open = report.findings.iter().filter(|finding| !matches!(finding.verdict, verify::Verdict::Proved));
    let lines: String = open.map(|finding| format!("  {}: {}\n", finding.name, finding.verdict.name())).collect();
    format!(
        "The interface is the same, and no difference was found. These are not proved; `ligoc verify` says why:\n{lines}"
    )
}

fn refusal(message: &str) -> Diagnostic {
    Diagnostic::error(Code::CannotTranspile, Span::NONE, message)
}
