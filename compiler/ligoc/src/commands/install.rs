use crate::flags::Reporting;
use crate::{disk, output};
use registry::{Progress, Request};
use serde_json::json;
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
        let root = Path::new(".").join(self.project_root.or_else(nearest).unwrap_or_default());
        if let Err(fault) = check_keys(&root.join("ligo.json")) {
            return self.reporting.fail(fault);
        }
        let request = Request {
            root,
            registry: self.registry,
            add: self.package,
            cache: self.cache_path,
            timeout: Duration::from_secs(self.timeout.into()),
        };
        let mut show = |step: Progress<'_>| match step {
            _ if self.reporting.is_json() => {}
            Progress::Resolving(name) => output::complain(&format!("resolving {name}\n")),
            Progress::Downloading(package) => output::complain(&format!("downloading {package}\n")),
        };
        let outcome = registry::install(&request, &mut show).map_err(|error| {
            let fault = Diagnostic::error(Code::InstallFailed, Span::NONE, error.message);
            error.hint.into_iter().chain(["the project is as it was"]).fold(fault, Diagnostic::hint)
        });
        let list = |packages: Vec<String>| {
            let lines = packages.iter().map(|package| format!("installed {package}\n")).collect();
            self.reporting.result(lines, |_| json!({ "installed": packages }))
        };
        let written = outcome.and_then(|packages| output::write(None, &list(packages)));
        written.map_or_else(|fault| self.reporting.fail(fault), |()| ExitCode::SUCCESS)
    }
}

/// A manifest that is missing or is not JSON is left for the installer to explain.
fn check_keys(manifest: &Path) -> Result<(), Diagnostic> {
    let text = std::fs::read(manifest).map(driver::load::decode).unwrap_or_default();
    driver::check_manifest_keys(&serde_json::from_str(&text).unwrap_or_default())
        .map_err(|fault| Diagnostic { message: format!("ligo.json: {}", fault.message), ..fault })
}
