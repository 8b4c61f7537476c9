use crate::project::{COUNTER, Project};
use std::process::Command;

fn counter_with_old_output() -> Project {
    Project::new(&[("counter.mligo", COUNTER), ("broken.mligo", "let x : int = true"), ("out/counter.tz", "old")])
}

fn assert_only_the_old_output_is_there(project: &Project) {
    assert_eq!(project.read("out/counter.tz"), "old");
    assert_eq!(project.path("out").read_dir().unwrap().count(), 1);
}

fn assert_cannot_write(command: &mut Command, cause: &str) {
    let output = command.output().unwrap();
    let errors = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{errors}");
    assert!(errors.starts_with("error[cannot-write]") && errors.contains(cause), "{errors}");
}

#[test]
fn a_failed_compile_keeps_the_old_file_and_a_good_one_replaces_it() {
    let project = counter_with_old_output();
    project.refuses(&["compile-contract", "broken.mligo", "-o", "out/counter.tz"], &["type-mismatch"]);
    assert_only_the_old_output_is_there(&project);
    project.ok(&["compile-contract", "counter.mligo", "-o", "out/counter.tz"]);
    assert_eq!(project.read("out/counter.tz").trim_end(), project.ok(&["compile-contract", "counter.mligo"]));
}

#[test]
fn a_path_that_cannot_be_written_is_named_with_the_cause() {
    let project = counter_with_old_output();
    for (path, cause) in
        [("missing/a.tz", "its folder does not exist"), ("out", "directory"), ("out/counter.tz/a", "directory")]
    {
        project.refuses(&["compile-contract", "counter.mligo", "-o", path], &["cannot-write", path, cause]);
    }
    assert_only_the_old_output_is_there(&project);
}

#[test]
fn a_closed_pipe_is_an_error_and_no_panic() {
    let project = counter_with_old_output();
    let commands: [&[&str]; 5] = [
        &["compile-contract", "counter.mligo"],
        &["print", "pretty", "counter.mligo"],
        &["completions", "bash"],
        &["explain", "cannot-write"],
        &["version"],
    ];
    for arguments in commands {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_cannot_write(project.command(arguments).stdout(writer), "standard output");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_device_is_an_error() {
    let full = std::fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
    let project = counter_with_old_output();
    assert_cannot_write(project.command(&["compile-contract", "counter.mligo"]).stdout(full), "No space left");
}

#[test]
#[cfg(unix)]
fn a_write_that_stops_part_of_the_way_keeps_the_old_file() {
    let project = counter_with_old_output();
    let text = "x".repeat(5000);
    project.write("long.mligo", format!("[@entry] let f () (_ : string) : operation list * string = [], \"{text}\""));
    // A limit on the size of files stands in for a disk that fills up.
    let script = r#"trap "" XFSZ; ulimit -f 1; exec "$0" compile-contract long.mligo -o out/counter.tz"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_ligoc")]).current_dir(project.path(""));
    assert_cannot_write(&mut shell, "out/counter.tz");
    assert_only_the_old_output_is_there(&project);
}
