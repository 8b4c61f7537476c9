//! Z3 for the tests, which run with it and without.

use ligoc_verify::Solver;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

pub struct Z3;

impl Z3 {
    pub fn find() -> Option<&'static dyn Solver> {
        let is_there = Command::new("z3").arg("--version").output().is_ok();
        assert!(is_there || std::env::var_os("VERIFY_NEEDS_Z3").is_none(), "z3 is not on the PATH");
        is_there.then_some(&Z3)
    }
}

impl Solver for Z3 {
    fn run(&self, script: &str, limit: Duration) -> Option<String> {
        let mut command = Command::new("z3");
        command.args(["-in", &format!("-T:{}", limit.as_secs() + 1)]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().ok()?;
        child.stdin.take()?.write_all(script.as_bytes()).ok()?;
        String::from_utf8(child.wait_with_output().ok()?.stdout).ok()
    }
}
