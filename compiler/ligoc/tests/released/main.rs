//! What worked with an earlier release still works, and what it wrote still opens. README.md describes the files.
#![allow(clippy::disallowed_methods)]

mod session;

use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// A scratch copy of one release's folder.
struct Release(tempfile::TempDir);

fn releases() -> Vec<Release> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released")).unwrap();
    let folders = entries.map(|entry| entry.unwrap().path()).filter(|path| path.join("runs.json").exists());
    let copy = |folder: PathBuf| {
        let scratch = tempfile::tempdir().unwrap();
        for (name, bytes) in contents(&folder) {
            let path = scratch.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, bytes).unwrap();
        }
        Release(scratch)
    };
    let releases: Vec<Release> = folders.map(copy).collect();
    assert!(!releases.is_empty());
    releases
}

/// Every file under a folder, by its path from there.
fn contents(root: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let (mut found, mut pending) = (BTreeMap::new(), vec![root.to_owned()]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else {
            found.insert(path.strip_prefix(root).unwrap().to_owned(), fs::read(&path).unwrap());
        }
    }
    found
}

impl Release {
    fn project(&self) -> PathBuf {
        self.0.path().join("project")
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &[&str]) -> Output {
        Command::new(env!("CARGO_BIN_EXE_ligoc")).args(arguments).current_dir(self.project()).output().unwrap()
    }

    #[track_caller]
    fn ok(&self, arguments: &[&str]) -> String {
        let output = self.run(arguments);
        assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}

#[test]
fn every_command_and_flag_is_still_taken() {
    for release in releases() {
        for line in release.read("commands.txt").lines() {
            // The flags are read in order, so `--help` is reached only if all before it are known.
            release.ok(&line.split(' ').chain(["--help"]).collect::<Vec<_>>());
        }
        assert_eq!(release.run(&["build", "--absent", "--help"]).status.code(), Some(2));
    }
}

fn add_keys(value: &Value, path: String, keys: &mut BTreeSet<String>) {
    match value {
        Value::Object(fields) => fields.iter().for_each(|(key, inner)| add_keys(inner, format!("{path}.{key}"), keys)),
        Value::Array(items) => items.iter().for_each(|inner| add_keys(inner, format!("{path}[]"), keys)),
        _ => {}
    }
    keys.insert(path);
}

#[test]
fn exit_statuses_and_json_keys_stay() {
    for release in releases() {
        for run in serde_json::from_str::<Vec<Value>>(&release.read("runs.json")).unwrap() {
            let strings = |key: &str| run[key].as_array().unwrap().iter().map(|item| item.as_str().unwrap());
            let arguments: Vec<&str> = strings("arguments").chain(["--display-format", "json"]).collect();
            let output = release.run(&arguments);
            assert_eq!(Value::from(output.status.code()), run["status"], "{arguments:?}");
            let printed = if output.stdout.is_empty() { output.stderr } else { output.stdout };
            let mut keys = BTreeSet::new();
            add_keys(&serde_json::from_slice(&printed).unwrap_or_default(), String::new(), &mut keys);
            // In LIGO's spelling `json_code` is a string, as in LIGO. Release 0.1.0 wrongly gave an object.
            let is_corrected = |key: &str| arguments[0] == "compile" && key.starts_with(".json_code.");
            let lost: Vec<&str> = strings("keys").filter(|key| !keys.contains(*key) && !is_corrected(key)).collect();
            assert!(lost.is_empty(), "{arguments:?} no longer gives {lost:?}");
        }
    }
}

#[test]
fn every_value_of_the_library_is_still_there() {
    for release in releases() {
        release.ok(&["check", "../library.mligo"]);
        release.ok(&["check", "../library.mligo", "../library-0.x.mligo", "--edition", "0.x"]);
    }
}

#[test]
fn a_project_builds_to_the_same_interfaces_and_values() {
    for release in releases() {
        let (build, old) = (release.project().join("build"), release.project().join("old"));
        fs::rename(&build, &old).unwrap();
        release.ok(&["build"]);
        let manifest: Value = serde_json::from_str(&release.read("project/ligo.json")).unwrap();
        let mut scripts = 0;
        for (name, bytes) in contents(&build) {
            let (was, is) = (format!("old/{}", name.display()), format!("build/{}", name.display()));
            let lists =
                |contract: &Value| !contract["storage"][&is].is_null() || !contract["parameters"][&is].is_null();
            if manifest["contracts"].as_array().unwrap().iter().any(lists) {
                assert_eq!(String::from_utf8(bytes).unwrap(), release.read(&format!("project/{was}")), "{is}");
            } else {
                assert_eq!(release.ok(&["diff", "--strict", &was, &is]), "the interfaces are the same\n", "{is}");
                scripts += 1;
            }
        }
        assert_eq!(scripts, manifest["contracts"].as_array().unwrap().len());
    }
}

#[test]
fn installing_leaves_a_lock_file_and_its_packages_as_they_are() {
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let registry = format!("http://{}", silent.local_addr().unwrap());
    for release in releases() {
        let before = contents(&release.project());
        let listed = release.ok(&["install", "--registry", &registry, "--timeout", "1"]);
        assert_eq!(listed, "installed @shop/fees@1.0.0\ninstalled rates@1.0.0\n");
        assert!(contents(&release.project()) == before);
    }
}

#[test]
fn a_store_and_its_migration_open() {
    for release in releases() {
        let quoted = |name: &str| format!("{{|{}|}}", release.read(&format!("project/build/{name}")));
        let both = format!("({}, {})", quoted("shop.storage.tz"), quoted("stage-1.tz"));
        assert!(release.ok(&["test", "tests/store.test.mligo", "--arg", &both]).contains("2 passed"));
    }
}

#[test]
fn bindings_keep_their_exports() {
    for release in releases() {
        let bindings = release.ok(&["bindings", "src/shop.mligo"]);
        for line in release.read("project/build/shop.ts").lines().filter(|line| line.starts_with("export ")) {
            assert!(bindings.lines().any(|own| own == line), "the bindings no longer have `{line}`");
        }
    }
}
