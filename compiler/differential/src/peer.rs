//! The real LIGO, as one more compiler to agree with.

use differential::{PEER, Program, Subject};
use source::{Dialect, Edition, Span};
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Peer {
    binary: PathBuf,
    pub edition: Edition,
    /// LIGO leaves files where it runs.
    folder: tempfile::TempDir,
}

impl Peer {
    pub fn new(binary: &Path) -> Result<Peer, String> {
        let folder = tempfile::tempdir().map_err(|cause| cause.to_string())?;
        let binary = binary.canonicalize().unwrap_or_else(|_| binary.into());
        let peer = Peer { binary, edition: Edition::V1, folder };
        let is_old = peer.run(&["version"])?.lines().any(|line| line.starts_with("0."));
        Ok(Peer { edition: if is_old { Edition::V0 } else { Edition::V1 }, ..peer })
    }

    /// Its script for one of a program's sources, or why it gave none.
    pub fn compile(&self, program: &Program, dialect: Dialect) -> Result<Subject, String> {
        let is_wanted = |(name, _): &(&str, &str)| Dialect::from_path(Path::new(name)) == Some(dialect);
        let (file, text) = program.sources().find(is_wanted).ok_or("the program has no source in that dialect")?;
        std::fs::write(self.folder.path().join(file), text).map_err(|cause| cause.to_string())?;
        let mut arguments = vec!["compile", "contract", file, "--no-warn", "--no-color"];
        if dialect.is_retired() {
            arguments.push("--deprecated");
        }
        if let Some(module) = &program.module {
            arguments.extend(["-m", module]);
        }
        let script = micheline::parse(&self.run(&arguments)?, Span::NONE.file, 0).map_err(|fault| fault.message)?;
        Subject::script(PEER.into(), &michelson::expand_macros(script).map_err(|fault| fault.to_string())?)
    }

    fn run(&self, arguments: &[&str]) -> Result<String, String> {
        let output = Command::new(&self.binary).args(arguments).current_dir(&self.folder).output();
        let output = output.map_err(|cause| format!("cannot run {}: {cause}", self.binary.display()))?;
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
    }
}
