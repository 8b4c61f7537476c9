use crate::flags::Reporting;
use crate::{disk, output};
use registry::{Progress, Request};
use source::{Code, Diagnostic, Span};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Install {
    /// A package to add to ligo.json, as `name` or `name@range`
    package: Option<String>,
    /// A registry that speaks npm's protocol
    #[arg(long, value_name = "URL", default_value = registry::DEFAULT_REGISTRY)]
    registry: String,
    /// The folder with ligo.json [default: the nearest one, or else the current folder]
    #[arg(long, value_name = "FOLDER")]
    project_root: Option<PathBuf>,
    /// Where packages go, relative to the project
    #[arg(long, value_name = "FOLDER", default_value = ".ligo")]
    cache_path: PathBuf,
    /// How long each request may take
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// LIGO's flags that change nothing here
    #[arg(long, hide = true, action = clap::ArgAction::Count, aliases = ["legacy-package-management", "package-management-alpha"])]
    skip_analytics: u8,
    #[command(flatten)]
    reporting: Reporting,
}

impl Install {
    pub fn run(self) -> ExitCode {
        let nearest = || disk::nearest(Path::new(""), &["ligo.json", "esy.json", "esy.lock/index.json"]);
        let request = Request {
            root: Path::new(".").join(self.project_root.or_else(nearest).unwrap_or_default()),
            registry: self.registry,
            add: self.package,
            cache: self.cache_path,
            timeout: Duration::from_secs(self.timeout.into()),
        };
        let mut show = |step: Progress<'_>| match step {
            Progress::Resolving(name) => output::complain(&format!("resolving {name}\n")),
            Progress::Downloading(package) => output::complain(&format!("downloading {package}\n")),
        };
        let outcome = registry::install(&request, &mut show).map_err(|error| {
            let fault = Diagnostic::error(Code::InstallFailed, Span::NONE, error.message);
            error.hint.into_iter().chain(["the project is as it was"]).fold(fault, Diagnostic::hint)
        });
        let list =
            |packages: Vec<String>| packages.iter().map(|package| format!("installed {package}\n")).collect::<String>();
        let written = outcome.and_then(|packages| output::write(None, &list(packages)));
        written.map_or_else(|fault| self.reporting.fail(fault), |()| ExitCode::SUCCESS)
    }
}
