use crate::flags::{Reporting, Syntax};
use crate::output;
use source::{Diagnostic, Dialect, Span};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

#[derive(clap::Args)]
pub struct New {
    /// A new or empty folder
    folder: PathBuf,
    /// The dialect of the starter contract
    #[arg(short, long, default_value = "cameligo")]
    syntax: Syntax,
    #[arg(long, hide = true)]
    skip_analytics: bool,
}

impl New {
    pub fn run(self) -> ExitCode {
        let dialect = self.syntax.dialect().unwrap_or(Dialect::CameLigo);
        let (folder, extension) = (self.folder.display(), dialect.extension());
        let created = create(&self.folder, &files(&self.folder, dialect)).map_err(|cause| {
            Diagnostic::error("cannot-write", Span::NONE, format!("cannot start a project in `{folder}`: {cause}"))
        });
        let next =
            format!("Created `{folder}`. In it, run:\n  ligoc build\n  ligoc test tests/counter.test.{extension}\n");
        let written = created.and_then(|()| output::write(None, &next));
        written.map_or_else(|fault| Reporting::default().fail(fault), |()| ExitCode::SUCCESS)
    }
}

fn files(folder: &Path, dialect: Dialect) -> Vec<(String, String)> {
    let (contract, test) = match dialect {
        Dialect::CameLigo => {
            (include_str!("../../templates/counter.mligo"), include_str!("../../templates/counter.test.mligo"))
        }
        Dialect::JsLigo => {
            (include_str!("../../templates/counter.jsligo"), include_str!("../../templates/counter.test.jsligo"))
        }
    };
    let named = folder.canonicalize().unwrap_or_else(|_| folder.into());
    let name = named.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = name.replace(|character: char| !character.is_ascii_alphanumeric(), "-");
    let source = format!("src/counter.{}", dialect.extension());
    let manifest = serde_json::json!({
        "name": name,
        "version": "0.1.0",
        "contracts": [{
            "source": source,
            "module": "Counter",
            "output": "build/counter.tz",
            "storage": { "build/counter.storage.tz": "0" },
            "parameters": { "build/counter.increment.tz": "Increment(1n)" },
        }],
    });
    vec![
        ("ligo.json".into(), format!("{manifest:#}\n")),
        (".gitignore".into(), "/.ligo\n/_ligo\n".into()),
        (source, contract.into()),
        (format!("tests/counter.test.{}", dialect.extension()), test.into()),
    ]
}

/// Replaces nothing, and takes back what it wrote if it cannot finish.
fn create(folder: &Path, files: &[(String, String)]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    for entry in fs::read_dir(folder)? {
        if entry?.file_name() != ".git" {
            return Err(io::Error::other("it is not empty"));
        }
    }
    let write = |(name, text): &(String, String)| {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, text)
    };
    files.iter().try_for_each(write).inspect_err(|_| {
        for path in files.iter().flat_map(|(name, _)| Path::new(name).ancestors()).filter(|path| *path != Path::new(""))
        {
            let _ = fs::remove_file(folder.join(path)).or_else(|_| fs::remove_dir(folder.join(path)));
        }
    })
}
