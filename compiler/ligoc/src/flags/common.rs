use super::inherited::Inherited;
use super::{Reporting, protocol};
use crate::disk::Disk;
use crate::output;
use driver::{Errors, Session, Unit};
use micheline::Node;
use source::{Code, Diagnostic, Dialect, Edition, Rule, Span};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Syntax {
    /// By the file's extension
    #[default]
    Auto,
    #[value(alias = "CameLIGO")]
    Cameligo,
    #[value(alias = "JsLIGO")]
    Jsligo,
    #[value(alias = "PascaLIGO")]
    Pascaligo,
    #[value(alias = "ReasonLIGO")]
    Reasonligo,
}

/// A dialect that new source is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum CurrentSyntax {
    #[default]
    #[value(alias = "CameLIGO", alias = "auto")]
    Cameligo,
    #[value(alias = "JsLIGO")]
    Jsligo,
}

impl CurrentSyntax {
    pub fn dialect(self) -> Dialect {
        match self {
            CurrentSyntax::Cameligo => Dialect::CameLigo,
            CurrentSyntax::Jsligo => Dialect::JsLigo,
        }
    }
}

impl Syntax {
    pub fn dialect(self) -> Option<Dialect> {
        match self {
            Syntax::Auto => None,
            Syntax::Cameligo => Some(Dialect::CameLigo),
            Syntax::Jsligo => Some(Dialect::JsLigo),
            Syntax::Pascaligo => Some(Dialect::PascaLigo),
            Syntax::Reasonligo => Some(Dialect::ReasonLigo),
        }
    }
}

/// The flags of every command that reads LIGO.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Sources")]
pub struct Common {
    /// The dialect of the file or expression
    #[arg(short, long, default_value = "auto")]
    pub syntax: Syntax,
    /// `0.x`, or a release such as `0.41`, builds older sources with the interface that they had [default: ligo.json's, or 1.x]
    #[arg(long, value_parser = parse_edition)]
    pub edition: Option<Edition>,
    /// Folders to search for #include and #import
    #[arg(short, long, value_name = "FOLDERS", value_delimiter = ',')]
    pub library: Vec<PathBuf>,
    /// The folder with ligo.json and the installed packages
    #[arg(long, value_name = "FOLDER")]
    pub project_root: Option<PathBuf>,
    /// Define symbols for the preprocessor
    #[arg(short = 'D', value_name = "SYMBOLS", value_delimiter = ',')]
    pub defines: Vec<String>,
    /// Global constants, as Michelson
    #[arg(short, long, value_name = "MICHELSON", value_delimiter = ',')]
    constants: Vec<String>,
    /// A JSON list of global constants, each a string of Michelson
    #[arg(long, value_name = "FILE")]
    file_constants: Option<PathBuf>,
    /// With -o, also write the files that were read, as a rule for Make or Ninja
    #[arg(long, value_name = "FILE")]
    pub depfile: Option<PathBuf>,
    #[command(flatten)]
    effort: super::LevelFlags,
    #[command(flatten)]
    inherited: Inherited,
    #[command(flatten)]
    pub reporting: Reporting,
}

pub fn parse_edition(name: &str) -> Result<Edition, &'static str> {
    driver::edition_named(name).ok_or("an edition is 0.x, 1.x, or a release of LIGO such as 0.41")
}

/// A command's result. It is written only if nothing counted as an error.
#[derive(Default)]
pub struct Output {
    pub text: String,
    /// Standard output if `None`.
    pub path: Option<PathBuf>,
}

impl From<String> for Output {
    fn from(line: String) -> Output {
        Output { text: line + "\n", path: None }
    }
}

impl Common {
    /// The options for sources at or below the folder of `file`.
    pub fn options(&self, file: Option<&Path>) -> Result<driver::Options, Diagnostic> {
        if let Some(folder) = file.filter(|file| file.extension().is_none() && file.is_dir()) {
            return Err(driver::load::folder_for_file(&folder.display(), Span::NONE));
        }
        let folder = self.project_root.as_deref().or(file.and_then(Path::parent)).unwrap_or(Path::new("."));
        let project = driver::project_settings(&Disk, folder)?;
        let dialect = self.syntax.dialect().or(file.and_then(Dialect::from_path));
        let load = driver::load::Options {
            edition: self.edition.unwrap_or(project.edition).for_dialect(dialect),
            defines: [&self.defines[..], &project.defines].concat(),
            libraries: [&self.library[..], &project.libraries].concat(),
            project_root: self.project_root.clone(),
        };
        Ok(driver::Options { load, optimise: self.effort.level != super::Level::Plain && !self.inherited.unoptimised })
    }

    /// Makes a new session do as the flags ask. Every command calls it before its own work.
    pub fn prepare(&self, session: &mut Session) -> Result<(), Errors> {
        self.inherited.apply(session);
        if let Some(asked) = self.edition
            && session.edition() == Edition::V0
            && !asked.has(Rule::RetiredDialects)
        {
            let message = format!("`--edition {asked}` is not followed: this source is built as edition 0.x");
            let hint = "PascaLIGO and ReasonLIGO have only that edition, and `ligoc transpile` moves a contract to 1.x";
            session.warn(Diagnostic::warning(Code::FlagDiffers, Span::NONE, message).hint(hint));
        }
        session.shrinking.search = self.effort.asks_for_search().then(|| self.effort.search());
        self.register_constants(session)
    }

    /// Warns if `--protocol` names one that cannot run this code.
    pub fn check_protocol(&self, session: &mut Session, code: &Node) {
        if let Some(warning) = self.inherited.protocol.as_ref().and_then(|name| protocol::check(name, code)) {
            session.warn(warning);
        }
    }

    /// For a command that writes no compiled file.
    pub fn refuse_depfile(&self) -> Result<(), Diagnostic> {
        match self.depfile {
            Some(_) => Err(Diagnostic::error(Code::InvalidDepfile, Span::NONE, "`--depfile` needs a target")
                .hint("this command writes no compiled file")),
            None => Ok(()),
        }
    }

    /// Runs a command in a new session, shows its diagnostics, and writes its output.
    pub fn run(&self, file: Option<&Path>, work: impl FnOnce(&mut Session) -> Result<Output, Errors>) -> ExitCode {
        match self.options(file) {
            Ok(options) => self.run_in(Session::new(Arc::new(Disk), options), file, work),
            Err(fault) => self.reporting.fail(fault),
        }
    }

    /// As [`Common::run_on`], for a command that takes no expression.
    pub fn run_on_only(
        &self,
        file: &Path,
        work: impl FnOnce(&mut Session, Unit) -> Result<Output, Errors>,
    ) -> ExitCode {
        if self.inherited.changes_reading() {
            return self.run_on(file, work);
        }
        match self.options(Some(file)) {
            Ok(options) => {
                let (session, unit) = Session::for_one_file(Arc::new(Disk), options, file, self.syntax.dialect());
                self.run_in(session, Some(file), |session| work(session, unit?))
            }
            Err(fault) => self.reporting.fail(fault),
        }
    }

    fn run_in(
        &self,
        session: Session,
        file: Option<&Path>,
        work: impl FnOnce(&mut Session) -> Result<Output, Errors>,
    ) -> ExitCode {
        // The process is about to end, and freeing every tree would only take time.
        let mut session = std::mem::ManuallyDrop::new(session);
        let result = self.prepare(&mut session).and_then(|()| work(&mut session));
        let mut diagnostics = session.take_warnings();
        let output = result.map_err(|errors| diagnostics.extend(errors));
        if let (Some(file), Err(())) = (file, &output) {
            self.hint_at_pinned_release(&mut diagnostics, file);
        }
        match (self.reporting.report(diagnostics, session.files()), output) {
            (true, Ok(Output { text, path })) => self
                .write_depfile(file, path.as_deref(), &session)
                .and_then(|()| output::write(path.as_deref(), &text))
                .map_or_else(|fault| self.reporting.fail(fault), |()| ExitCode::SUCCESS),
            _ => ExitCode::FAILURE,
        }
    }

    pub fn hint_at_pinned_release(&self, diagnostics: &mut [Diagnostic], file: &Path) {
        if let Ok(options) = self.options(Some(file)) {
            crate::pinned::add_hint(diagnostics, file, self.syntax.dialect(), options);
        }
    }

    fn write_depfile(&self, file: Option<&Path>, target: Option<&Path>, session: &Session) -> Result<(), Diagnostic> {
        let Some(path) = &self.depfile else { return Ok(()) };
        let target = target.ok_or_else(|| {
            Diagnostic::error(Code::InvalidDepfile, Span::NONE, "`--depfile` needs a target").hint("name one with `-o`")
        })?;
        // The manifest may give settings.
        let folder = self.project_root.as_deref().or(file.and_then(Path::parent)).unwrap_or(Path::new(""));
        let manifest = crate::disk::nearest(folder, &["ligo.json"]).map(|root| root.join("ligo.json"));
        let inputs = session.loader.files_read().iter().chain(&self.file_constants).chain(&manifest);
        output::write(Some(path), &crate::depfile::rule(&[target], inputs.map(PathBuf::as_path))?)
    }

    /// As [`Common::run`], with a file checked first.
    pub fn run_on(&self, file: &Path, work: impl FnOnce(&mut Session, Unit) -> Result<Output, Errors>) -> ExitCode {
        self.run(Some(file), |session| {
            let unit = session.check(file, self.syntax.dialect())?;
            work(session, unit)
        })
    }

    /// As [`Common::run`], for an expression or a type: with its dialect, and the file that it may draw on.
    pub fn run_after(
        &self,
        syntax: Syntax,
        init_file: Option<&Path>,
        work: impl FnOnce(&mut Session, Dialect, Option<&Unit>) -> Result<Output, Errors>,
    ) -> ExitCode {
        let (dialect, of_file) = match self.dialects(syntax, init_file) {
            Ok(dialects) => dialects,
            Err(status) => return status,
        };
        // A PascaLIGO or ReasonLIGO expression implies its edition, as a file does.
        let edition = self.edition.or((init_file.is_none() && dialect.is_retired()).then_some(Edition::V0));
        Common { edition, ..self.clone() }.run(init_file, |session| {
            let unit = init_file.map(|file| session.check(file, Some(of_file))).transpose()?;
            work(session, dialect, unit.as_ref())
        })
    }

    /// The dialect of an expression, and that of the file that it may draw on. An error has been reported.
    pub fn dialects(&self, syntax: Syntax, init_file: Option<&Path>) -> Result<(Dialect, Dialect), ExitCode> {
        let of_file = init_file.and_then(|file| Dialect::from_extension(file.extension()?.to_str()?));
        let fault = |message: &str| Diagnostic::error(Code::UnknownDialect, Span::NONE, message);
        let fault = match (syntax.dialect(), self.syntax.dialect(), of_file) {
            (Some(first), Some(second), _) if first != second => {
                fault("`--syntax` and the command's first argument name different dialects")
            }
            (Some(dialect), ..) | (_, Some(dialect), _) | (.., Some(dialect)) => {
                return Ok((dialect, of_file.unwrap_or(dialect)));
            }
            (None, None, None) => {
                fault("cannot tell the dialect of the expression").hint("pass `--syntax cameligo` or `--syntax jsligo`")
            }
        };
        self.reporting.fail(fault);
        Err(ExitCode::from(2))
    }

    fn register_constants(&self, session: &mut Session) -> Result<(), Errors> {
        let mut constants = self.constants.clone();
        if let Some(path) = &self.file_constants {
            let read = || -> Result<Vec<String>, String> {
                let text = driver::load::decode(std::fs::read(path).map_err(|cause| cause.to_string())?);
                serde_json::from_str(&text).map_err(|cause| format!("it must be a JSON list of strings: {cause}"))
            };
            constants.extend(read().map_err(|cause| {
                vec![Diagnostic::error(
                    Code::InvalidConstants,
                    Span::NONE,
                    format!("cannot read {}: {cause}", path.display()),
                )]
            })?);
        }
        constants.iter().try_for_each(|constant| session.register_constant(constant))
    }
}
