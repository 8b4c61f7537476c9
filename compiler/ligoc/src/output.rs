//! Writing results. A file is replaced whole or not at all.

use source::{Code, Diagnostic, Span};
use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// Writes to the file if there is one, or else to standard output.
pub fn write(path: Option<&Path>, text: &str) -> Result<(), Diagnostic> {
    write_bytes(path, text.as_bytes())
}

pub fn write_bytes(path: Option<&Path>, bytes: &[u8]) -> Result<(), Diagnostic> {
    let written = match path {
        Some(path) => replace(path, bytes),
        None => io::stdout().lock().write_all(bytes).and_then(|()| io::stdout().flush()),
    };
    let target = || path.map_or("standard output".into(), |path| path.display().to_string());
    written.map_err(|cause| {
        Diagnostic::error(Code::CannotWrite, Span::NONE, format!("cannot write {}: {cause}", target()))
    })
}

/// Replaces a file atomically, through any link to it, keeping its permissions.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe, such as /dev/stdout, cannot be replaced and has nothing to lose.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, bytes);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new()
        .prefix(".ligoc-")
        .make_in(folder, |path| fs::File::create_new(path))
        .map_err(without_path)?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}

/// The name of a temporary file would only confuse the message.
fn without_path(error: io::Error) -> io::Error {
    if error.kind() == io::ErrorKind::NotFound {
        io::Error::other("its folder does not exist")
    } else {
        error.kind().into()
    }
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn complain(text: &str) {
    let _ = io::stderr().lock().write_all(text.as_bytes());
}
