//! Unpacks a package's `.tgz`, which is not trusted.

use flate2::read::MultiGzDecoder;
use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use tar::EntryType;

const MAX_UNPACKED_BYTES: u64 = 256 << 20;
const MAX_ENTRIES: usize = 20_000;

/// Writes the archive's files, and nothing but plain files, under `folder`, and gives their paths there.
/// The error continues "the archive …".
pub fn unpack(archive: &[u8], folder: &Path) -> Result<Vec<PathBuf>, String> {
    let mut paths = Vec::new();
    each_file(archive, |path, _| {
        paths.push(path);
        Ok(())
    })?;
    // npm wraps a package in one folder.
    let top = paths.first().and_then(|path| path.iter().next()).map(Path::new).unwrap_or(Path::new(""));
    let is_wrapped = paths.iter().all(|path| path.starts_with(top) && path != top);
    fs::create_dir_all(folder).map_err(|error| format!("cannot be unpacked: {error}"))?;
    let unwrapped = |path: &PathBuf| path.iter().skip(usize::from(is_wrapped)).collect::<PathBuf>();
    each_file(archive, |path, contents| {
        let target = folder.join(unwrapped(&path));
        fs::create_dir_all(target.parent().unwrap_or(folder))?;
        io::copy(contents, &mut fs::File::create(target)?).map(drop)
    })?;
    Ok(paths.iter().map(unwrapped).collect())
}

fn each_file(archive: &[u8], mut visit: impl FnMut(PathBuf, &mut dyn Read) -> io::Result<()>) -> Result<(), String> {
    let damaged = |error: io::Error| format!("cannot be unpacked: {error}");
    let too_large = || format!("unpacks to more than {} MiB or {MAX_ENTRIES} files", MAX_UNPACKED_BYTES >> 20);
    // Headers count too, since a long name is read into memory.
    let mut tar = tar::Archive::new(MultiGzDecoder::new(archive).take(MAX_UNPACKED_BYTES));
    let mut total: u64 = 0;
    for (count, entry) in tar.entries().map_err(damaged)?.enumerate() {
        let mut entry = entry.map_err(damaged)?;
        total = total.saturating_add(entry.size());
        if total > MAX_UNPACKED_BYTES || count >= MAX_ENTRIES {
            return Err(too_large());
        }
        let path = entry.path().map_err(damaged)?.into_owned();
        let stays_inside = path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
        if !stays_inside || path.to_string_lossy().contains('\\') {
            return Err(format!("has a file outside its folder: {path:?}"));
        }
        match entry.header().entry_type() {
            EntryType::Regular | EntryType::Continuous => {
                let path = path.components().filter(|part| *part != Component::CurDir).collect();
                visit(path, &mut entry).map_err(damaged)?;
            }
            EntryType::Directory | EntryType::XGlobalHeader => {}
            _ => return Err(format!("has a link or a special file: {path:?}")),
        }
    }
    if tar.into_inner().limit() == 0 { Err(too_large()) } else { Ok(()) }
}
