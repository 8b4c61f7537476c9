use driver::load::{FileSystem, MAX_FILE_BYTES, normalise};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The real file system.
pub struct Disk;

impl FileSystem for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let (file, limit) = (File::open(path)?, MAX_FILE_BYTES as u64 + 1);
        let mut bytes =
            Vec::with_capacity(file.metadata().map_or(0, |metadata| metadata.len().min(limit)) as usize + 1);
        file.take(limit).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    fn is_named_plainly(&self, path: &Path) -> bool {
        // Elsewhere a canonical name may differ in case.
        cfg!(target_os = "linux") && path.symlink_metadata().is_ok_and(|metadata| metadata.is_file())
    }
}

/// The nearest folder, from `start` upwards, that holds one of `names`. It is given relative to `start`.
pub fn nearest(start: &Path, names: &[&str]) -> Option<PathBuf> {
    let absolute = Path::new(".").join(start).canonicalize().ok()?;
    let (steps, found) =
        absolute.ancestors().enumerate().find(|(_, folder)| names.iter().any(|name| folder.join(name).is_file()))?;
    let relative = normalise(&start.join("../".repeat(steps)));
    Some(if Path::new(".").join(&relative).canonicalize().is_ok_and(|folder| folder == found) {
        relative
    } else {
        found.into()
    })
}
