//! What a project's `ligo.json` sets for every command: the edition, the symbols, the library folders, and whether
//! scripts are verified.

use crate::load::{FileSystem, decode};
use serde_json::Value;
use source::{Code, Diagnostic, Edition, Span, closest};
use std::path::{Path, PathBuf};

const SETTINGS: [&str; 3] = ["edition", "defines", "libraries"];
/// A setting too, but what is spelled nearly like it, such as `version`, is no slip.
const VERIFY: &str = "verify";
/// The same goes for this one and `scripts`.
const STRICT: &str = "strict";
const OTHER_KEYS: [&str; 3] = ["contracts", "dependencies", "devDependencies"];
/// Keys of npm's manifests that are spelled nearly like ours.
const FOREIGN_KEYS: [&str; 2] = ["engines", "peerDependencies"];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ProjectSettings {
    pub edition: Edition,
    pub defines: Vec<String>,
    pub libraries: Vec<PathBuf>,
    /// Whether each script is to be proved the same as its `-O0` before it is written.
    pub verify: bool,
    /// Whether a test that may pass by accident fails.
    pub strict: bool,
}

pub fn edition_named(name: &str) -> Option<Edition> {
    Edition::named(name)
}

/// The edition of [`project_settings`]. Without a manifest, or without the key, it is 1.x.
pub fn project_edition(file_system: &dyn FileSystem, folder: &Path) -> Result<Edition, Diagnostic> {
    project_settings(file_system, folder).map(|settings| settings.edition)
}

/// Reads the `ligo.json` in `folder` or in the nearest folder above it.
pub fn project_settings(file_system: &dyn FileSystem, folder: &Path) -> Result<ProjectSettings, Diagnostic> {
    let absolute = |folder: &Path| file_system.canonical(&Path::new(".").join(folder)).unwrap_or_default();
    let read = |folder: &Path| {
        let path = folder.join("ligo.json");
        Some((file_system.read(&path).ok()?, path))
    };
    let Some((bytes, path)) = absolute(folder).ancestors().find_map(read) else {
        return Ok(ProjectSettings::default());
    };
    let path = path.strip_prefix(absolute(Path::new(""))).unwrap_or(&path);
    parse_settings(&decode(bytes), path.parent().unwrap_or(Path::new("")))
        .map_err(|fault| Diagnostic { message: format!("{}: {}", path.display(), fault.message), ..fault })
}

/// Refuses a top-level key that is likely a slip for one of ours. Any other key may belong to another tool.
pub fn check_manifest_keys(manifest: &Value) -> Result<(), Diagnostic> {
    let is_known = |key: &str| SETTINGS.contains(&key) || OTHER_KEYS.contains(&key) || FOREIGN_KEYS.contains(&key);
    let keys = manifest.as_object().into_iter().flat_map(|object| object.keys());
    for key in keys.filter(|key| !is_known(key)) {
        if let Some(meant) = closest(key, SETTINGS.into_iter().chain(OTHER_KEYS)) {
            return Err(invalid(format!("`{key}` is not a setting")).hint(format!("did you mean `{meant}`?")));
        }
    }
    Ok(())
}

fn parse_settings(text: &str, root: &Path) -> Result<ProjectSettings, Diagnostic> {
    let manifest: Value = match serde_json::from_str(text) {
        Ok(manifest) => manifest,
        Err(cause) if text.split('"').any(is_like_a_setting) => return Err(invalid(cause.to_string())),
        // A broken manifest that sets nothing for a plain compile does not stop one.
        Err(_) => return Ok(ProjectSettings::default()),
    };
    check_manifest_keys(&manifest)?;
    let edition = match manifest.get("edition") {
        None => Edition::V1,
        Some(value) => value.as_str().and_then(edition_named).ok_or_else(|| {
            invalid(format!("there is no edition {value}"))
                .hint("an edition is \"0.x\", \"1.x\", or a release of LIGO such as \"0.41\"")
        })?,
    };
    let libraries = strings(&manifest, "libraries")?.iter().map(|folder| root.join(folder)).collect();
    let flag = |key: &str| {
        let value = manifest.get(key).map_or(Some(false), Value::as_bool);
        value.ok_or_else(|| invalid(format!("`{key}` must be true or false")))
    };
    Ok(ProjectSettings {
        edition,
        defines: strings(&manifest, "defines")?,
        libraries,
        verify: flag(VERIFY)?,
        strict: flag(STRICT)?,
    })
}

fn is_like_a_setting(word: &str) -> bool {
    [VERIFY, STRICT].contains(&word) || SETTINGS.contains(&word) || closest(word, SETTINGS).is_some()
}

fn strings(manifest: &Value, key: &str) -> Result<Vec<String>, Diagnostic> {
    let Some(value) = manifest.get(key) else { return Ok(vec![]) };
    serde_json::from_value(value.clone()).map_err(|_| invalid(format!("`{key}` must be a list of strings")))
}

fn invalid(message: String) -> Diagnostic {
    Diagnostic::error(Code::InvalidManifest, Span::NONE, message)
}
