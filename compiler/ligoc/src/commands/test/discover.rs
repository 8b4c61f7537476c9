//! Which files hold tests.

use crate::commands::fmt::find_sources;
use crate::disk::{self, Disk};
use driver::load::{FileSystem, decode, normalise};
use source::{Code, Diagnostic, Span};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub struct Found {
    pub path: PathBuf,
    /// The command line names the file itself.
    pub is_named: bool,
}

/// Each file once, in the order of `paths`. With none, the project's folder is searched, or else the current one.
pub fn discover(paths: &[PathBuf], project_root: Option<&Path>) -> Result<Vec<Found>, Diagnostic> {
    let root = project_root.map(PathBuf::from).or_else(|| disk::nearest(Path::new(""), &["ligo.json"]));
    let default = [Path::new(".").join(root.unwrap_or_default())];
    let mut found = vec![];
    for path in if paths.is_empty() { &default } else { paths } {
        if !path.is_dir() {
            found.push(Found { path: path.clone(), is_named: true });
            continue;
        }
        let mut sources = vec![];
        find_sources(path, &mut sources).map_err(|cause| {
            Diagnostic::error(
                Code::UnreadableFile,
                Span::NONE,
                format!("cannot read `{}`: {}", path.display(), cause.kind()),
            )
        })?;
        sources.sort();
        let tests = sources.iter().filter(|source| is_named_as_test(source) || declares_test(source));
        found.extend(tests.map(|path| Found { path: normalise(path), is_named: false }));
    }
    let mut seen = HashSet::new();
    found.retain(|file| seen.insert(Disk.canonical(&file.path).unwrap_or_else(|| file.path.clone())));
    Ok(found)
}

pub fn nothing_found(filters: &[String]) -> Diagnostic {
    let fault = |message: String| Diagnostic::error(Code::NoTests, Span::NONE, message);
    match filters {
        [] => fault("there are no tests here".into()).hint("a test is a top-level value whose name starts with `test`"),
        _ => fault(format!("no test has `{}` in its name", filters.join("` or `"))),
    }
}

/// As `token.test.mligo`, `test_token.jsligo` and `tests.mligo` are.
fn is_named_as_test(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    stem.split(['.', '_', '-']).any(|word| matches!(word, "test" | "tests" | "spec"))
}

fn declares_test(path: &Path) -> bool {
    let declares = |line: &str| {
        let line = line.strip_prefix("export ").unwrap_or(line);
        ["let ", "const "]
            .iter()
            .filter_map(|word| line.strip_prefix(word))
            .any(|rest| rest.trim_start().starts_with("test"))
    };
    Disk.read(path).is_ok_and(|bytes| decode(bytes).lines().any(declares))
}
