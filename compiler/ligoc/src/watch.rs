//! Notices changes to the files that a build or a test looked at. It polls: they are few, and that works on every file system.

use crate::disk::Disk;
use driver::load::FileSystem;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime};
use std::{fs, io};

const INTERVAL: Duration = Duration::from_millis(150);

/// `None` for a file that is not there, whose appearing is a change too.
type Stamp = Option<(SystemTime, u64)>;

/// The disk, with a note of how each file was just before it was read.
#[derive(Default)]
pub struct Watched(Mutex<BTreeMap<PathBuf, Stamp>>);

impl Watched {
    pub fn wait_for_change(&self) {
        let stamps = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        while stamps.iter().all(|(path, before)| stamp(path) == *before) {
            std::thread::sleep(INTERVAL);
        }
    }
}

impl FileSystem for Watched {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(path.into()).or_insert_with(|| stamp(path));
        Disk.read(path)
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        Disk.canonical(path)
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    Some((metadata.modified().ok()?, metadata.len()))
}
