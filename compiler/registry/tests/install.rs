//! Installs from a small registry that each test serves on the loopback interface.

#![allow(clippy::disallowed_methods)]

use base64::prelude::{BASE64_STANDARD, Engine};
use ligoc_registry::{Request, install};
use serde_json::{Value, json};
use sha2::{Digest, Sha512};
use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tar::EntryType;

struct Registry {
    url: String,
    pages: Arc<Mutex<BTreeMap<String, Vec<u8>>>>,
}

impl Registry {
    fn start() -> Registry {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let registry = Registry { url: format!("http://{}", listener.local_addr().unwrap()), pages: Arc::default() };
        let pages = registry.pages.clone();
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let head: Vec<String> =
                    BufReader::new(&stream).lines().map_while(Result::ok).take_while(|l| !l.is_empty()).collect();
                let page = pages.lock().unwrap().get(head[0].split(' ').nth(1).unwrap()).cloned();
                let (status, body) = page.map_or((404, vec![]), |body| (200, body));
                let head =
                    format!("HTTP/1.1 {status} -\r\nConnection: close\r\nContent-Length: {}\r\n\r\n", body.len());
                let _ = stream.write_all(&[head.into_bytes(), body].concat());
            }
        });
        registry
    }

    fn publish(&self, name: &str, version: &str, dependencies: Value) {
        self.publish_archive(
            name,
            version,
            dependencies,
            archive("package/lib.mligo", EntryType::Regular, version, None),
        );
    }

    fn publish_archive(&self, name: &str, version: &str, dependencies: Value, archive: Vec<u8>) {
        let mut pages = self.pages.lock().unwrap();
        let (page, tarball) = (format!("/{}", name.replace('/', "%2f")), format!("/{name}/{version}.tgz"));
        let mut metadata: Value = pages.get(&page).map_or(json!({}), |page| serde_json::from_slice(page).unwrap());
        let integrity = format!("sha512-{}", BASE64_STANDARD.encode(Sha512::digest(&archive)));
        let dist = json!({ "tarball": format!("{}{tarball}", self.url), "integrity": integrity });
        metadata["versions"][version] = json!({ "dependencies": dependencies, "dist": dist });
        metadata["dist-tags"]["latest"] = version.into();
        pages.extend([(page, metadata.to_string().into_bytes()), (tarball, archive)]);
    }

    fn install(&self, root: &Path, add: Option<&str>) -> Result<Vec<String>, String> {
        install_from(&self.url, root, add, Duration::from_secs(60))
    }
}

fn install_from(url: &str, root: &Path, add: Option<&str>, timeout: Duration) -> Result<Vec<String>, String> {
    let request =
        Request { root: root.into(), registry: url.into(), add: add.map(Into::into), cache: ".ligo".into(), timeout };
    install(&request, &mut |_| {}).map_err(|error| error.message)
}

/// An archive of one entry, whose header may claim any name and size.
fn archive(path: &str, kind: EntryType, contents: &str, size: Option<u64>) -> Vec<u8> {
    let mut header = tar::Header::new_old();
    header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
    header.set_entry_type(kind);
    header.set_size(size.unwrap_or(contents.len() as u64));
    header.set_cksum();
    let mut tar = tar::Builder::new(flate2::write::GzEncoder::new(vec![], flate2::Compression::fast()));
    tar.append(&header, contents.as_bytes()).unwrap();
    tar.into_inner().unwrap().finish().unwrap()
}

fn snapshot(path: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let inside = fs::read_dir(path).into_iter().flatten().flat_map(|entry| snapshot(&entry.unwrap().path()));
    inside.chain([(path.to_owned(), fs::read(path).unwrap_or_default())]).collect()
}

fn json_at(path: PathBuf) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

#[test]
fn installs_two_versions_in_ligos_layout_and_keeps_to_the_lock() {
    let (registry, project) = (Registry::start(), tempfile::tempdir().unwrap());
    let root = project.path();
    for version in ["1.0.0", "1.1.0", "2.0.0"] {
        registry.publish("math-lib", version, json!({}));
    }
    registry.publish("@org/token", "0.3.0", json!({ "math-lib": "^1.0.0" }));
    registry.install(root, Some("math-lib")).unwrap();
    let all = ["@org/token@0.3.0", "math-lib@1.1.0", "math-lib@2.0.0"];
    assert_eq!(registry.install(root, Some("@org/token@~0.3")).unwrap(), all);
    assert_eq!(
        json_at(root.join("ligo.json")),
        json!({ "dependencies": { "math-lib": "^2.0.0", "@org/token": "~0.3" } })
    );
    let folders = json_at(root.join("_ligo/ligo/installation.json"));
    assert_eq!(folders["@org/token@0.3.0@ffffffff"], "./.ligo/source/i/org__s__token__0.3.0__ffffffff");
    assert_eq!(fs::read_to_string(root.join(".ligo/source/i/math_lib__1.1.0__ffffffff/lib.mligo")).unwrap(), "1.1.0");
    let lock = json_at(root.join("ligo.esy.lock/index.json"));
    assert_eq!(lock["node"]["@org/token@0.3.0@ffffffff"]["dependencies"], json!(["math-lib@1.1.0@ffffffff"]));

    let before = snapshot(root);
    registry.publish("math-lib", "2.1.0", json!({}));
    fs::remove_dir_all(root.join(".ligo")).unwrap();
    assert_eq!(registry.install(root, None).unwrap(), all);
    assert_eq!(snapshot(root), before);

    registry.pages.lock().unwrap().clear();
    assert_eq!(registry.install(root, None).unwrap(), all, "a complete installation needs no registry");
}

#[test]
fn finds_a_registry_by_its_name() {
    let (registry, project) = (Registry::start(), tempfile::tempdir().unwrap());
    registry.publish("math-lib", "1.0.0", json!({}));
    let url = registry.url.replace("127.0.0.1", "localhost");
    let installed = install_from(&url, project.path(), Some("math-lib"), Duration::from_secs(60));
    assert_eq!(installed.map(|packages| packages.len()), Ok(1));
}

#[test]
fn a_failure_leaves_the_project_as_it_was() {
    let (registry, outer) = (Registry::start(), tempfile::tempdir().unwrap());
    let root = &outer.path().join("project");
    fs::create_dir(root).unwrap();
    registry.publish("a-good", "1.0.0", json!({}));
    registry.publish("base", "1.0.0", json!({}));
    registry.install(root, Some("base")).unwrap();
    let before = snapshot(outer.path());
    let with =
        |name: &str, archive: Vec<u8>| registry.publish_archive(name, "1.0.0", json!({ "a-good": "*" }), archive);
    with("climbs", archive("package/../../../escaped", EntryType::Regular, "x", None));
    with("rooted", archive(outer.path().join("escaped").to_str().unwrap(), EntryType::Regular, "x", None));
    with("linked", archive("package/link", EntryType::Symlink, "", None));
    with("huge", archive("package/big", EntryType::Regular, "", Some(1 << 32)));
    with("junk", b"not an archive".to_vec());
    with("tampered", vec![]);
    registry.pages.lock().unwrap().insert("/tampered/1.0.0.tgz".into(), vec![1]);
    for (name, complaint) in [
        ("climbs", "outside its folder"),
        ("rooted", "outside its folder"),
        ("linked", "a link"),
        ("huge", "more than 256 MiB"),
        ("junk", "cannot be unpacked"),
        ("tampered", "does not match"),
        ("absent", "has no package `absent`"),
        ("base@^2", "the registry has 1.0.0"),
        ("../base", "not the name of a package"),
    ] {
        let message = registry.install(root, Some(name)).unwrap_err();
        assert!(message.contains(complaint), "{name}: {message}");
        assert_eq!(snapshot(outer.path()), before, "{name}");
    }
}

#[test]
fn a_failed_write_is_undone() {
    let (registry, project) = (Registry::start(), tempfile::tempdir().unwrap());
    registry.publish("base", "1.0.0", json!({}));
    fs::write(project.path().join("_ligo"), "in the way").unwrap();
    let before = snapshot(project.path());
    assert!(registry.install(project.path(), Some("base")).unwrap_err().contains("cannot write"));
    assert_eq!(snapshot(project.path()), before);
}

#[test]
fn a_republished_archive_is_refused_by_the_lock() {
    let (registry, project) = (Registry::start(), tempfile::tempdir().unwrap());
    registry.publish("base", "1.0.0", json!({}));
    registry.install(project.path(), Some("base")).unwrap();
    fs::remove_dir_all(project.path().join(".ligo")).unwrap();
    registry.publish_archive("base", "1.0.0", json!({}), archive("package/other", EntryType::Regular, "", None));
    assert!(registry.install(project.path(), None).unwrap_err().contains("does not match"));
}

#[test]
fn a_silent_registry_times_out() {
    let (listener, project) = (TcpListener::bind("127.0.0.1:0").unwrap(), tempfile::tempdir().unwrap());
    let url = format!("http://{}", listener.local_addr().unwrap());
    assert!(
        install_from(&url, project.path(), Some("base"), Duration::from_millis(100)).unwrap_err().contains("timed out")
    );
}
