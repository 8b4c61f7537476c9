//! Z3 or cvc5, as a process for each question.

use source::{Code, Diagnostic, Span};
use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

/// How long a solver may overrun its own limit before it is ended.
const GRACE: Duration = Duration::from_millis(300);

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Choice {
    /// Z3 or else cvc5, if one is on the PATH
    Auto,
    Z3,
    Cvc5,
    None,
}

pub struct Program {
    path: PathBuf,
    is_z3: bool,
}

impl Choice {
    pub fn find(self) -> Result<Option<Program>, Box<Diagnostic>> {
        let name = match self {
            Choice::Auto => return Ok(on_path("z3").or_else(|| on_path("cvc5"))),
            Choice::None => return Ok(None),
            Choice::Z3 => "z3",
            Choice::Cvc5 => "cvc5",
        };
        let missing = Diagnostic::error(Code::FileNotFound, Span::NONE, format!("`{name}` is not on the PATH"));
        on_path(name).map(Some).ok_or_else(|| missing.hint("install it, or leave `--solver` out").into())
    }
}

fn on_path(name: &str) -> Option<Program> {
    let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    // An empty or relative entry would run whatever the current project has put there.
    let folders: Vec<PathBuf> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
    let mut paths = folders.iter().filter(|folder| folder.is_absolute()).map(|folder| folder.join(&file));
    Some(Program { path: paths.find(|path| path.is_file())?, is_z3: name == "z3" })
}

impl verify::Solver for Program {
    fn run(&self, script: &str, limit: Duration) -> Option<String> {
        let milliseconds = limit.as_millis().max(1);
        let mut command = Command::new(&self.path);
        if self.is_z3 {
            command.args(["-in", "-memory:512", &format!("-t:{milliseconds}")]);
        } else {
            command.args(["--lang=smt2", &format!("--tlimit-per={milliseconds}")]);
        }
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
        let (mut input, mut output, script) = (child.stdin.take()?, child.stdout.take()?, script.to_owned());
        let (sender, receiver) = mpsc::channel();
        // The solver prints nothing before it has read the whole script, so one thread can do both.
        std::thread::spawn(move || {
            let _ = input.write_all(script.as_bytes());
            drop(input);
            let mut text = String::new();
            let _ = sender.send(output.read_to_string(&mut text).map(|_| text));
        });
        let answer = receiver.recv_timeout(limit + GRACE);
        let _ = child.kill();
        let _ = child.wait();
        answer.ok()?.ok()
    }
}
