//! Installs packages from a registry that speaks npm's protocol, in the layout that LIGO reads and writes.
//!
//! All is resolved, downloaded, verified and unpacked aside. Only then does the project change, by renames that
//! are undone if one fails.

#![allow(clippy::disallowed_methods)]

mod archive;
mod client;
mod lock;
mod manifest;
mod range;
mod resolve;
mod transaction;

use client::Client;
use lock::Lock;
use manifest::Manifest;
use serde_json::{Map, Value};
use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;
use transaction::Transaction;

/// LIGO's own registry.
pub const DEFAULT_REGISTRY: &str = "https://packages.ligolang.org/-/api";

const LOCK_FILE: &str = "ligo.esy.lock/index.json";
const OLD_LOCK_FILE: &str = "esy.lock/index.json";
const INSTALLATION_FILE: &str = "_ligo/ligo/installation.json";
/// The files of each package, by which a damaged one is known. LIGO neither writes nor reads it.
const CONTENTS_FILE: &str = "_ligo/ligo/contents.json";

#[derive(Clone, Debug)]
pub struct Request {
    /// The project's folder.
    pub root: PathBuf,
    pub registry: String,
    /// A package to add to the manifest, as `name` or `name@range`.
    pub add: Option<String>,
    /// The folder under whose `source/i` packages go, relative to the project's.
    pub cache: PathBuf,
    /// For each request to the registry.
    pub timeout: Duration,
}

/// A step of an installation, with the package that it is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress<'a> {
    Resolving(&'a str),
    Downloading(&'a str),
}

#[derive(Debug)]
pub struct Error {
    pub message: String,
    pub hint: Option<&'static str>,
}

impl Error {
    fn new(message: impl Into<String>) -> Error {
        Error { message: message.into(), hint: None }
    }

    fn hint(self, hint: &'static str) -> Error {
        Error { hint: Some(hint), ..self }
    }

    fn io(action: &str, path: &Path, error: std::io::Error) -> Error {
        Error::new(format!("cannot {action} `{}`: {error}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Installs what the project's manifest asks for, and gives each package as `name@version`.
pub fn install(request: &Request, progress: &mut dyn FnMut(Progress<'_>)) -> Result<Vec<String>, Error> {
    let root = &request.root;
    let mut manifest = Manifest::read(root, request.add.is_some())?;
    let old_lock = match read_json(&root.join(LOCK_FILE))? {
        Some(lock) => Some(lock),
        None => read_json(&root.join(OLD_LOCK_FILE))?,
    };
    let mut locked = old_lock.as_ref().map(Lock::from_json).transpose()?.unwrap_or_default();
    let mut client = Client::new(&request.registry, request.timeout)?;
    if let Some(added) = &request.add {
        resolve::add(added, &mut manifest, &mut locked, &mut client, progress)?;
    }
    let mut lock = resolve::resolve(&manifest, &locked, &mut client, progress)?;

    let installed = read_json(&root.join(INSTALLATION_FILE)).ok().flatten().unwrap_or_default();
    let known_contents = read_json(&root.join(CONTENTS_FILE)).ok().flatten().unwrap_or_default();
    let mut contents = Map::new();
    let mut transaction = Transaction::begin(root)?;
    let mut folders = Map::from_iter([(manifest.id(), Value::from("."))]);
    for (id, package) in &mut lock.packages {
        let folder = package.folder(&request.cache, &folders);
        let is_there = locked.packages.contains_key(id)
            && installed[id] == folder
            && is_whole(&root.join(&folder), &known_contents[id]);
        if is_there {
            contents.extend(known_contents.get(id).map(|files| (id.clone(), files.clone())));
        } else {
            let label = package.label();
            progress(Progress::Downloading(&label));
            let archive = client.archive(package)?;
            let unpacked = transaction.replace(root.join(&folder));
            let files = archive::unpack(&archive, &unpacked)
                .map_err(|error| Error::new(format!("the archive of {label} {error}")))?;
            contents.insert(id.clone(), files.iter().map(|file| file.to_string_lossy()).collect());
        }
        folders.insert(id.clone(), folder.into());
    }
    transaction.write(root.join(INSTALLATION_FILE), &pretty(&Value::Object(folders)))?;
    if !contents.is_empty() {
        transaction.write(root.join(CONTENTS_FILE), &pretty(&Value::Object(contents)))?;
    }
    // A committed lock file is not touched for the sake of its checksum alone.
    let new_lock = lock.to_json(&manifest);
    let is_same = |old: &Value| ["root", "node"].iter().all(|key| old[key] == new_lock[key]);
    if !(root.join(LOCK_FILE).is_file() && old_lock.as_ref().is_some_and(is_same)) {
        transaction.write(root.join(LOCK_FILE), &pretty(&new_lock))?;
    }
    if request.add.is_some() {
        transaction.write(root.join(manifest.file), &pretty(&manifest.json))?;
    }
    transaction.commit()?;
    Ok(lock.packages.values().map(lock::Package::label).collect())
}

/// Whether a package has all its `files`. Of one that LIGO installed, only the main file of its manifest is known.
fn is_whole(folder: &Path, files: &Value) -> bool {
    let has = |file: &Value| file.as_str().is_none_or(|file| folder.join(file).is_file());
    if let Some(files) = files.as_array() {
        return folder.is_dir() && files.iter().all(has);
    }
    let manifest = ["ligo.json", "package.json"].iter().find_map(|name| read_json(&folder.join(name)).ok().flatten());
    std::fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some())
        && has(&manifest.unwrap_or_default()["main"])
}

/// `None` if the file does not exist.
fn read_json(path: &Path) -> Result<Option<Value>, Error> {
    let bytes = match std::fs::read(path) {
        Ok(bytes) => bytes,
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
        Err(error) => return Err(Error::io("read", path, error)),
    };
    let json = serde_json::from_slice(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes));
    json.map(Some).map_err(|error| Error::new(format!("`{}` is not JSON: {error}", path.display())))
}

fn pretty(json: &Value) -> String {
    format!("{json:#}\n")
}
