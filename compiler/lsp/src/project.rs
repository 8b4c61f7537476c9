//! What lies around a file: the settings that it is compiled with, and the files that may depend on it.

use crate::buffers::Buffers;
use crate::protocol::strings;
use driver::load::{FileSystem, decode, dialect_of};
use serde_json::Value;
use source::Span;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// An editor may be opened on a whole home folder.
const MAX_FOLDERS: usize = 20_000;

#[derive(Default)]
pub struct Project {
    pub folders: Vec<PathBuf>,
    /// The client's `initializationOptions`.
    pub settings: Value,
}

/// A source file, with the last part of each path that it includes or imports.
pub struct Source {
    path: PathBuf,
    included: Vec<String>,
    imported: Vec<String>,
}

impl Project {
    /// The client's settings come on top of those of the nearest `ligo.json`.
    pub fn options(&self, buffers: &Buffers, file: &Path) -> driver::Options {
        let read = |folder: &Path| serde_json::from_str(&decode(buffers.read(&folder.join("ligo.json")).ok()?)).ok();
        let found = file.ancestors().skip(1).find_map(|folder| Some((folder, read(folder)?)));
        let workspace = self.folders.iter().map(PathBuf::as_path).find(|folder| file.starts_with(folder));
        let (root, manifest): (&Path, Value) = found.unwrap_or((workspace.unwrap_or(Path::new(".")), Value::Null));
        let is_this =
            |entry: &&Value| entry["source"].as_str().is_some_and(|source| buffers.key(&root.join(source)) == file);
        let entry = manifest["contracts"].as_array().into_iter().flatten().find(is_this).unwrap_or(&Value::Null);
        let mut options = driver::Options::default();
        for layer in [&manifest, entry, &self.settings] {
            let load = &mut options.load;
            load.edition = layer["edition"].as_str().and_then(driver::edition_named).unwrap_or(load.edition);
            load.defines.extend(strings(&layer["defines"]).map(str::to_owned));
            load.libraries.extend(strings(&layer["libraries"]).map(|folder| root.join(folder)));
        }
        options.load.edition = options.load.edition.for_dialect(source::Dialect::from_path(file));
        // A command looks for a file in its current folder last, and is usually run in the project's root.
        options.load.libraries.push(root.to_owned());
        options
    }

    /// The sources in the workspace, in the folder of `file` if it is outside, and in the editor.
    pub fn sources(&self, buffers: &Buffers, file: &Path) -> Vec<Source> {
        let mut paths: BTreeSet<PathBuf> = buffers.texts.keys().cloned().collect();
        let mut pending = self.folders.clone();
        if !self.folders.iter().any(|folder| file.starts_with(folder)) {
            let project = file.ancestors().find(|folder| folder.join("ligo.json").is_file());
            // An unsaved buffer has no folder of its own to search.
            let own_folder = if file.is_file() { file.parent() } else { None };
            pending.extend(project.or(own_folder).map(Path::to_owned));
        }
        for _ in 0..MAX_FOLDERS {
            let Some(folder) = pending.pop() else { break };
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                match entry.file_type() {
                    _ if is_foreign(&entry.file_name().to_string_lossy()) => {}
                    Ok(kind) if kind.is_dir() => pending.push(entry.path()),
                    Ok(kind) if kind.is_file() => drop(paths.insert(entry.path())),
                    _ => {}
                }
            }
        }
        let source = |path: PathBuf| {
            dialect_of(&path, Span::NONE).ok()?;
            let text = decode(buffers.read(&path).ok()?);
            let imported = named_after(&text, "import").chain(named_after(&text, "from")).collect();
            Some(Source { included: named_after(&text, "include").collect(), imported, path })
        };
        paths.into_iter().filter_map(source).collect()
    }
}

/// Hidden folders and those of package managers hold other people's sources.
pub fn is_foreign(name: &str) -> bool {
    name.starts_with('.') || ["_ligo", "_esy", "node_modules"].contains(&name)
}

fn named_after<'a>(text: &'a str, word: &'a str) -> impl Iterator<Item = String> + 'a {
    text.match_indices(word).filter_map(|(at, _)| {
        let (path, _) = text[at + word.len()..].trim_start().strip_prefix('"')?.split_once(['"', '\n'])?;
        Some(path.rsplit('/').next()?.to_owned())
    })
}

/// The files that may include or import one of `files`, directly or not, the nearest first. Only the last part of each
/// path is compared, so some may not.
pub fn dependents(sources: &[Source], files: &[PathBuf], with_imports: bool) -> Vec<PathBuf> {
    let mut found = files.to_vec();
    let mut next = 0;
    while let Some(file) = found.get(next).cloned() {
        let names = [file.file_name(), file.file_stem()].map(|name| name.unwrap_or_default().to_string_lossy());
        let mut users: Vec<&PathBuf> = (sources.iter())
            .filter(|source| {
                let imported = if with_imports { &source.imported[..] } else { &[] };
                source.included.iter().chain(imported).any(|named| names.iter().any(|name| name == named))
            })
            .map(|source| &source.path)
            .filter(|path| !found.contains(path))
            .collect();
        users.sort_by_key(|path| std::cmp::Reverse(path.iter().zip(&file).take_while(|(a, b)| a == b).count()));
        found.extend(users.into_iter().cloned());
        next += 1;
    }
    found.split_off(files.len())
}
