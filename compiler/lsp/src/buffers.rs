//! The disk, with the editor's unsaved texts laid over it.

use driver::load::{FileSystem, normalise};
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone)]
pub struct Buffers {
    disk: Arc<dyn FileSystem>,
    /// By [`Buffers::key`].
    pub texts: BTreeMap<PathBuf, Arc<str>>,
}

impl Buffers {
    pub fn new(disk: Arc<dyn FileSystem>) -> Buffers {
        Buffers { disk, texts: BTreeMap::new() }
    }

    /// The one name of a file, whatever links lead to it, and whether or not it has been saved yet.
    pub fn key(&self, path: &Path) -> PathBuf {
        let unsaved = || Some(self.disk.canonical(path.parent()?)?.join(path.file_name()?));
        self.disk.canonical(path).or_else(unsaved).unwrap_or_else(|| normalise(path))
    }
}

impl FileSystem for Buffers {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.texts.get(&self.key(path)).map_or_else(|| self.disk.read(path), |text| Ok(text.as_bytes().to_vec()))
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.disk.canonical(path).or_else(|| Some(self.key(path)).filter(|key| self.texts.contains_key(key)))
    }
}
