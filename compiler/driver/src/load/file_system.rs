use std::collections::BTreeMap;
use std::io;
use std::path::{Component, Path, PathBuf};

/// The size of the largest file that is read.
pub const MAX_FILE_BYTES: usize = 4 << 20;

/// All that the driver knows of the disk.
pub trait FileSystem: Send + Sync {
    /// A file's bytes. It need give no more than one byte past [`MAX_FILE_BYTES`].
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The one absolute name of a file or folder, whatever links lead to it; `None` if it does not exist.
    fn canonical(&self, path: &Path) -> Option<PathBuf>;

    /// Whether this is known to be a file whose canonical name is that of its folder, and then its own as written.
    fn is_named_plainly(&self, _path: &Path) -> bool {
        false
    }
}

/// Files in memory. Relative paths start at `/`.
#[derive(Clone, Debug, Default)]
pub struct MemoryFileSystem {
    files: BTreeMap<PathBuf, Vec<u8>>,
}

impl MemoryFileSystem {
    pub fn insert(&mut self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) {
        self.files.insert(absolute(path.as_ref()), bytes.into());
    }
}

impl<P: AsRef<Path>, B: Into<Vec<u8>>> FromIterator<(P, B)> for MemoryFileSystem {
    fn from_iter<I: IntoIterator<Item = (P, B)>>(files: I) -> MemoryFileSystem {
        MemoryFileSystem {
            files: files.into_iter().map(|(path, bytes)| (absolute(path.as_ref()), bytes.into())).collect(),
        }
    }
}

impl FileSystem for MemoryFileSystem {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.files.get(&absolute(path)) {
            Some(bytes) => Ok(bytes.clone()),
            None if self.canonical(path).is_some() => Err(io::ErrorKind::IsADirectory.into()),
            None => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        let path = absolute(path);
        let (next, _) = self.files.range(path.clone()..).next()?;
        next.starts_with(&path).then_some(path)
    }
}

fn absolute(path: &Path) -> PathBuf {
    normalise(&Path::new("/").join(path))
}

/// The path without `.`, and without `..` where a name comes before it.
pub fn normalise(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match (component, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(normal.pop()),
            _ => normal.push(component),
        }
    }
    normal
}
