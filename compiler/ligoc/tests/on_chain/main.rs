//! The commands and libraries that run contracts on the built-in chain.
#![allow(clippy::disallowed_methods)]

mod batch;
mod clock;
mod deployed;
mod fa2;
mod migrate;
mod mutation;
mod runner;

use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

#[derive(Debug)]
struct Run {
    code: i32,
    out: String,
    err: String,
}

impl Run {
    #[track_caller]
    fn passed(self) -> String {
        assert_eq!(self.code, 0, "{}{}", self.out, self.err);
        self.out
    }

    /// Checks that it failed with all of `texts` on standard error.
    #[track_caller]
    fn failed(self, texts: &[&str]) -> String {
        assert_eq!(self.code, 1, "{}{}", self.out, self.err);
        texts.iter().for_each(|text| assert!(self.err.contains(text), "no `{text}` in:\n{}", self.err));
        self.out
    }
}

/// Runs the binary that `LIGOC` names, or else the one that was built with these tests.
fn ligoc(folder: impl AsRef<Path>, arguments: &[&str]) -> Run {
    let binary = std::env::var_os("LIGOC").unwrap_or(env!("CARGO_BIN_EXE_ligoc").into());
    let output = Command::new(binary).current_dir(&folder).args(arguments).output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

fn programs() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/on_chain/programs")
}

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/examples").join(name)
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(path).unwrap()
}
