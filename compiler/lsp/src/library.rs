//! The standard library as files, which an editor needs in order to go to a definition there. They are copies in the
//! user's cache folder, and the compiler never reads them.

use source::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn folder() -> Option<PathBuf> {
    let named = |variable: &str| env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let cache =
        named("XDG_CACHE_HOME").or_else(|| named("LOCALAPPDATA")).or_else(|| Some(named("HOME")?.join(".cache")))?;
    Some(cache.join("ligoc").join(concat!("library-", env!("CARGO_PKG_VERSION"))))
}

/// `None` if the file is not the library's, or if the copy cannot be written.
pub fn copy_of(file: &File) -> Option<PathBuf> {
    let path = folder()?.join(file.path.strip_prefix("<stdlib>").ok()?);
    if fs::read(&path).is_ok_and(|bytes| bytes == file.text.as_bytes()) {
        return Some(path);
    }
    fs::create_dir_all(path.parent()?).ok()?;
    let mut copy = tempfile::NamedTempFile::new_in(path.parent()?).ok()?;
    copy.write_all(file.text.as_bytes()).ok()?;
    copy.persist(&path).ok()?;
    Some(path)
}

pub fn is_copy(key: &Path) -> bool {
    folder().and_then(|folder| folder.canonicalize().ok()).is_some_and(|folder| key.starts_with(folder))
}
