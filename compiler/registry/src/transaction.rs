//! Changes several files and folders of a project, all or none.

use crate::Error;
use std::path::{Path, PathBuf};
use std::{fs, io};
use tempfile::TempDir;

pub struct Transaction {
    /// Inside the project, so that renames stay on one file system.
    staging: TempDir,
    /// Each target's new contents are in `staging`, named by its index.
    targets: Vec<PathBuf>,
}

enum Done {
    MadeFolder(PathBuf),
    Moved { from: PathBuf, to: PathBuf },
}

impl Transaction {
    pub fn begin(root: &Path) -> Result<Transaction, Error> {
        let staging = tempfile::Builder::new().prefix(".ligoc-install-").tempdir_in(root);
        Ok(Transaction { staging: staging.map_err(|error| Error::io("write in", root, error))?, targets: vec![] })
    }

    /// Where to build what is to become `target`.
    pub fn replace(&mut self, target: PathBuf) -> PathBuf {
        self.targets.push(target);
        self.staged(self.targets.len() - 1)
    }

    pub fn write(&mut self, target: PathBuf, text: &str) -> Result<(), Error> {
        if fs::read(&target).is_ok_and(|old| old == text.as_bytes()) {
            return Ok(());
        }
        if target.is_dir() {
            return Err(Error::io("write", &target, io::ErrorKind::IsADirectory.into()));
        }
        fs::write(self.replace(target.clone()), text).map_err(|error| Error::io("write", &target, error))
    }

    pub fn commit(self) -> Result<(), Error> {
        let mut done = Vec::new();
        for (index, target) in self.targets.iter().enumerate() {
            if let Err(error) = put(&self.staged(index), target, &mut done) {
                for step in done.into_iter().rev() {
                    // The first error is the one to tell.
                    let _ = match step {
                        Done::MadeFolder(folder) => fs::remove_dir(folder),
                        Done::Moved { from, to } => fs::rename(to, from),
                    };
                }
                return Err(Error::io("write", target, error));
            }
        }
        Ok(())
    }

    fn staged(&self, index: usize) -> PathBuf {
        self.staging.path().join(index.to_string())
    }
}

fn put(staged: &Path, target: &Path, done: &mut Vec<Done>) -> io::Result<()> {
    let is_missing = |folder: &&Path| !folder.exists() && !folder.as_os_str().is_empty();
    let missing: Vec<&Path> = target.ancestors().skip(1).take_while(is_missing).collect();
    for folder in missing.into_iter().rev() {
        fs::create_dir(folder)?;
        done.push(Done::MadeFolder(folder.to_owned()));
    }
    let mut rename = |from: &Path, to: &Path| {
        fs::rename(from, to).map(|()| done.push(Done::Moved { from: from.to_owned(), to: to.to_owned() }))
    };
    if target.exists() {
        rename(target, &staged.with_extension("old"))?;
    }
    rename(staged, target)
}
