//! Runs a compiler as a whole process.

use std::path::PathBuf;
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

    pub fn succeeds(&self, arguments: &[&str]) -> bool {
        self.command(arguments).output().is_ok_and(|done| done.status.success())
    }

    /// The least time and peak memory of several runs, each after `prepare`: noise only ever adds to them.
    pub fn measure(&self, arguments: &[&str], mut prepare: impl FnMut()) -> Usage {
        let least = |a: Usage, b: Usage| Usage {
            milliseconds: a.milliseconds.min(b.milliseconds),
            megabytes: a.megabytes.min(b.megabytes),
        };
        let run = |_| {
            prepare();
            self.once(arguments)
        };
        (0..self.runs).map(run).reduce(least).expect("at least one run")
    }

    /// A round is ten runs on the small file and one on the large, and this is the round with the median ratio. The
    /// least times would not compare, since only a short run can fall between a busy machine's interruptions.
    pub fn measure_growth(&self, small: &[&str], large: &[&str]) -> [Usage; 2] {
        let round = |_| {
            let runs: [Usage; 10] = std::array::from_fn(|_| self.once(small));
            let milliseconds = runs.iter().map(|run| run.milliseconds).sum::<f64>() / runs.len() as f64;
            [Usage { milliseconds, ..runs[0] }, self.once(large)]
        };
        let ratio = |[small, large]: &[Usage; 2]| large.milliseconds / small.milliseconds;
        let mut rounds: Vec<[Usage; 2]> = (0..self.runs).map(round).collect();
        rounds.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        rounds[rounds.len() / 2]
    }

    fn once(&self, arguments: &[&str]) -> Usage {
        let mut command = self.command(arguments);
        let start = Instant::now();
        let done = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().and_then(|mut child| child.wait4());
        let (milliseconds, done) = (1e3 * start.elapsed().as_secs_f64(), done.expect("the compiler runs"));
        assert!(done.status.success(), "{arguments:?} failed");
        Usage { milliseconds, megabytes: done.rusage.maxrss as f64 / 1e6 }
    }
}
