//! The edition that a project's `ligo.json` asks for.

use crate::load::{FileSystem, decode};
use source::{Code, Diagnostic, Edition, Span};
use std::path::Path;

pub fn edition_named(name: &str) -> Option<Edition> {
    match name {
        "0.x" => Some(Edition::V0),
        "1.x" => Some(Edition::V1),
        _ => None,
    }
}

/// Reads the `ligo.json` in `folder` or in the nearest folder above it. Without one, or without the key, it is 1.x.
pub fn project_edition(file_system: &dyn FileSystem, folder: &Path) -> Result<Edition, Diagnostic> {
    let absolute = |folder: &Path| file_system.canonical(&Path::new(".").join(folder)).unwrap_or_default();
    let read = |folder: &Path| {
        let path = folder.join("ligo.json");
        Some((file_system.read(&path).ok()?, path))
    };
    let Some((bytes, path)) = absolute(folder).ancestors().find_map(read) else { return Ok(Edition::V1) };
    let path = path.strip_prefix(absolute(Path::new(""))).unwrap_or(&path);
    let fault =
        |cause: String| Diagnostic::error(Code::InvalidManifest, Span::NONE, format!("{}: {cause}", path.display()));
    let text = decode(bytes);
    // A manifest that says nothing of editions is no business of a plain compile, even if it is broken.
    if !text.contains("\"edition\"") {
        return Ok(Edition::V1);
    }
    let manifest: serde_json::Value = serde_json::from_str(&text).map_err(|cause| fault(cause.to_string()))?;
    match manifest.get("edition") {
        None => Ok(Edition::V1),
        Some(value) => value
            .as_str()
            .and_then(edition_named)
            .ok_or_else(|| fault(format!("there is no edition {value}")).hint("the editions are \"0.x\" and \"1.x\"")),
    }
}
