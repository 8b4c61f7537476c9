//! The release of LIGO that a repository's own scripts ask for, as a hint when its sources do not build.

use crate::disk::Disk;
use driver::{Options, Session};
use source::{Diagnostic, Dialect, Edition};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const SCRIPTS: [&str; 5] = ["makefile", "gnumakefile", "justfile", "dockerfile", "package.json"];
const MAX_SCRIPT_BYTES: u64 = 1 << 20;
/// How far above a source its scripts are looked for, unless the repository ends sooner.
const MAX_FOLDERS: usize = 6;

/// Adds a hint to the first error, if the repository pins a release that mends it.
pub fn add_hint(diagnostics: &mut [Diagnostic], file: &Path, dialect: Option<Dialect>, options: Options) {
    let Some(error) = diagnostics.iter_mut().find(|found| found.is_error()) else { return };
    let Some((script, release)) = find(file).filter(|&(_, release)| release != options.load.edition) else { return };
    let is_sound = |options: Options| Session::new(Arc::new(Disk), options).check(file, dialect).is_ok();
    let mut pinned = options.clone();
    pinned.load.edition = release;
    let suggests_edition = error.hints.iter().any(|hint| hint.contains("--edition"));
    if is_sound(pinned) && (suggests_edition || !is_sound(options)) {
        let name = script.file_name().unwrap_or_default().to_string_lossy();
        error.hints.push(format!(
            "the project's {name} pins LIGO {release}; `--edition {release}` reads the source as that did"
        ));
    }
}

/// The nearest script that pins a release.
fn find(file: &Path) -> Option<(PathBuf, Edition)> {
    for folder in file.canonicalize().ok()?.ancestors().skip(1).take(MAX_FOLDERS) {
        let folders = [folder.to_owned(), folder.join("scripts"), folder.join(".github/workflows")];
        let entries = folders.iter().flat_map(fs::read_dir).flatten().flatten();
        let mut scripts: Vec<PathBuf> = entries.map(|entry| entry.path()).filter(|path| is_script(path)).collect();
        scripts.sort_by_key(|path| (path.components().count(), path.clone()));
        for script in scripts {
            if let Some(release) = fs::read_to_string(&script).ok().and_then(|text| release_in(&text)) {
                return Some((script, release));
            }
        }
        if folder.join(".git").exists() {
            break;
        }
    }
    None
}

fn is_script(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_named =
        SCRIPTS.contains(&name.as_str()) || [".sh", ".mk", ".yml", ".yaml"].iter().any(|end| name.ends_with(end));
    is_named && path.metadata().is_ok_and(|found| found.is_file() && found.len() <= MAX_SCRIPT_BYTES)
}

/// From a Docker tag such as `ligolang/ligo:0.41.0`, or a variable such as `LIGO_VERSION ?= 0.41.0`.
fn release_in(script: &str) -> Option<Edition> {
    let in_line = |line: &str| {
        let (_, after) = ["ligolang/ligo:", "ligo_version"].iter().find_map(|mark| line.split_once(mark))?;
        let value = after.trim_start_matches([' ', '\t', '?', ':', '=', '-', '"', '\'']);
        Edition::named(value.split(|letter: char| !letter.is_ascii_digit() && letter != '.').next()?)
    };
    script.to_lowercase().lines().filter(|line| !line.trim_start().starts_with('#')).find_map(in_line)
}
