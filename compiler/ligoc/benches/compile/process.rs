//! Runs a compiler as a whole process.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

pub struct Compiler {
    pub program: PathBuf,
    /// Given after the arguments of every command.
    pub flags: Vec<&'static str>,
    /// How often a command runs to be timed.
    pub runs: usize,
    pub folder: PathBuf,
}

#[derive(Clone, Copy)]
pub struct Usage {
    pub milliseconds: f64,
    pub megabytes: f64,
}

impl Compiler {
    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.program);
        command.args(arguments).args(&self.flags).current_dir(&self.folder).stdin(Stdio::null());
        command
    }

    pub fn output(&self, arguments: &[&str]) -> String {
        let done =
            self.command(arguments).output().unwrap_or_else(|cause| panic!("{}: {cause}", self.program.display()));
        assert!(done.status.success(), "{arguments:?} failed:\n{}", String::from_utf8_lossy(&done.stderr));
        String::from_utf8_lossy(&done.stdout).into_owned()
    }

    /// The least time and peak memory of several runs: noise only ever adds to them. The files take turns, so that a
    /// slow spell of the machine falls on them all.
    pub fn measure<const N: usize>(&self, files: [&Path; N]) -> [Usage; N] {
        let once = |file: &Path| {
            let mut command = self.command(&["compile", "contract", &file.to_string_lossy()]);
            let start = Instant::now();
            let done = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().and_then(|mut child| child.wait4());
            let (milliseconds, done) = (1e3 * start.elapsed().as_secs_f64(), done.expect("the compiler runs"));
            assert!(done.status.success(), "{} does not compile", file.display());
            Usage { milliseconds, megabytes: done.rusage.maxrss as f64 / 1e6 }
        };
        let least = |a: Usage, b: Usage| Usage {
            milliseconds: a.milliseconds.min(b.milliseconds),
            megabytes: a.megabytes.min(b.megabytes),
        };
        let rounds = (0..self.runs).map(|_| files.map(once));
        rounds.reduce(|a, b| std::array::from_fn(|file| least(a[file], b[file]))).expect("at least one run")
    }
}
