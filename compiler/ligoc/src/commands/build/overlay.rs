//! The disk as a build sees it: each output holds what this build has made of it, and never what an earlier one left.

use driver::load::{FileSystem, normalise};
use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// What an output holds until it is built: Michelson that parses, but is no script.
const NOT_BUILT: &str = "{}";

/// An output is named by its index among the jobs.
pub struct Overlay {
    disk: Arc<dyn FileSystem>,
    /// The absolute path of each output.
    paths: Arc<[PathBuf]>,
    texts: Vec<Option<Arc<str>>>,
    read: Mutex<BTreeSet<usize>>,
}

impl Overlay {
    pub fn new<'a>(disk: Arc<dyn FileSystem>, outputs: impl Iterator<Item = &'a Path>) -> Overlay {
        let paths: Arc<[PathBuf]> = outputs.map(|path| absolute(&*disk, path)).collect();
        Overlay { texts: vec![None; paths.len()], disk, paths, read: Mutex::default() }
    }

    /// A copy for one session, through which nothing has been read yet.
    pub fn view(&self) -> Arc<Overlay> {
        let (disk, paths, texts) = (self.disk.clone(), self.paths.clone(), self.texts.clone());
        Arc::new(Overlay { disk, paths, texts, read: Mutex::default() })
    }

    pub fn set(&mut self, output: usize, text: &str) {
        self.texts[output] = Some(text.into());
    }

    pub fn text(&self, output: usize) -> Option<&str> {
        self.texts[output].as_deref()
    }

    pub fn outputs_read(&self) -> BTreeSet<usize> {
        self.read.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn output_at(&self, path: &Path) -> Option<usize> {
        let path = absolute(&*self.disk, path);
        self.paths.iter().position(|output| *output == path)
    }
}

impl FileSystem for Overlay {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let Some(output) = self.output_at(path) else { return self.disk.read(path) };
        self.read.lock().unwrap_or_else(PoisonError::into_inner).insert(output);
        Ok(self.text(output).unwrap_or(NOT_BUILT).into())
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.disk.canonical(path).or_else(|| Some(self.paths[self.output_at(path)?].clone()))
    }
}

/// The canonical name that a file has, or will have once it and its folders exist.
fn absolute(disk: &dyn FileSystem, path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    let through = |existing: &Path| Some(disk.canonical(existing)?.join(path.strip_prefix(existing).ok()?));
    normalise(&path.ancestors().find_map(through).unwrap_or_else(|| path.clone()))
}
