use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const COUNTER: &str = "[@entry]\nlet add (n : int) (total : int) : operation list * int = [], total + n\n";

pub struct Project(tempfile::TempDir);

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Project {
        let project = Project(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ligoc"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    /// The exit status, standard output and standard error.
    pub fn run(&self, arguments: &[&str]) -> (i32, String, String) {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
        (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    }

    /// The output of a command that succeeds.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> String {
        let (status, output, errors) = self.run(arguments);
        assert_eq!(status, 0, "{arguments:?}: {errors}");
        output.trim_end().to_owned()
    }

    /// Runs a command that must fail with all of `wanted` in its errors.
    #[track_caller]
    pub fn refuses(&self, arguments: &[&str], wanted: &[&str]) {
        let (status, _, errors) = self.run(arguments);
        assert_eq!(status, 1, "{arguments:?}: {errors}");
        assert!(wanted.iter().all(|part| errors.contains(part)), "{arguments:?} should say {wanted:?}: {errors}");
    }
}

pub fn in_repository(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path).to_str().unwrap().to_owned()
}
