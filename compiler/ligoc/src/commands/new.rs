use crate::flags::{CurrentSyntax, Reporting};
use crate::output;
use source::{Code, Diagnostic, Dialect, Span};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true, disable_help_subcommand = true)]
pub struct New {
    #[command(subcommand)]
    template: Option<Template>,
    /// A new or empty folder
    #[arg(required = true)]
    folder: Option<PathBuf>,
    /// The dialect of the starter contract
    #[arg(short, long, default_value = "cameligo")]
    syntax: CurrentSyntax,
    #[arg(long, hide = true)]
    skip_analytics: bool,
}

#[derive(clap::Subcommand)]
enum Template {
    /// Start the project of an FA2 token
    Fa2(super::fa2::Fa2),
}

impl New {
    pub fn run(self) -> ExitCode {
        if let Some(Template::Fa2(token)) = self.template {
            return token.run();
        }
        let path = self.folder.unwrap_or_default();
        let dialect = self.syntax.dialect();
        let (folder, extension) = (path.display(), dialect.extension());
        let created = create(&path, &files(&path, dialect)).map_err(|cause| {
            Diagnostic::error(Code::CannotWrite, Span::NONE, format!("cannot start a project in `{folder}`: {cause}"))
        });
        let next =
            format!("Created `{folder}`. In it, run:\n  ligoc build\n  ligoc test tests/counter.test.{extension}\n");
        let written = created.and_then(|()| output::write(None, &next));
        written.map_or_else(|fault| Reporting::default().fail(fault), |()| ExitCode::SUCCESS)
    }
}

fn files(folder: &Path, dialect: Dialect) -> Vec<(String, String)> {
    let (contract, test) = match dialect {
        Dialect::JsLigo => {
            (include_str!("../../templates/counter.jsligo"), include_str!("../../templates/counter.test.jsligo"))
        }
        _ => (include_str!("../../templates/counter.mligo"), include_str!("../../templates/counter.test.mligo")),
    };
    let name = project_name(folder);
    let source = format!("src/counter.{}", dialect.extension());
    let manifest = serde_json::json!({
        "name": name,
        "version": "0.1.0",
        "verify": true,
        "strict": true,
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

pub fn project_name(folder: &Path) -> String {
    let named = folder.canonicalize().unwrap_or_else(|_| folder.into());
    let name = named.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.replace(|character: char| !character.is_ascii_alphanumeric(), "-")
}

fn create(folder: &Path, files: &[(String, String)]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    for entry in fs::read_dir(folder)? {
        if entry?.file_name() != ".git" {
            return Err(io::Error::other("it is not empty"));
        }
    }
    create_files(folder, files)
}

/// Replaces nothing, and takes back what it wrote if it cannot finish.
pub fn create_files(folder: &Path, files: &[(String, String)]) -> io::Result<()> {
    if let Some((name, _)) = files.iter().find(|(name, _)| folder.join(name).symlink_metadata().is_ok()) {
        return Err(io::Error::other(format!("it already has `{name}`")));
    }
    let mut made: Vec<PathBuf> = vec![];
    let written = files.iter().try_for_each(|(name, text)| {
        let path = folder.join(name);
        let parent = path.parent().unwrap_or(folder);
        let missing: Vec<&Path> = parent.ancestors().take_while(|above| above.symlink_metadata().is_err()).collect();
        made.extend(missing.into_iter().rev().map(PathBuf::from));
        fs::create_dir_all(parent)?;
        let mut file = fs::File::create_new(&path)?;
        made.push(path);
        file.write_all(text.as_bytes())
    });
    written.inspect_err(|_| {
        for path in made.iter().rev() {
            let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
        }
    })
}
