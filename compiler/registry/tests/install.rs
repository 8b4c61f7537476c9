//! Installs from a small registry that each test serves on the loopback interface.

#![allow(clippy::disallowed_methods)]

use base64::prelude::{BASE64_STANDARD, Engine};
use ligoc_registry::{Request, install};
use serde_json::{Value, json};
use sha2::{Digest, Sha512};
use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tar::EntryType;

struct Registry {
    url: String,
    pages: Arc<Mutex<BTreeMap<String, Vec<u8>>>>,
    /// The statuses of the next answers, the first one last.
    troubles: Arc<Mutex<Vec<u16>>>,
}

impl Registry {
    fn start() -> Registry {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let registry = Registry {
            url: format!("http://{}", listener.local_addr().unwrap()),
            pages: Arc::default(),
            troubles: Arc::default(),
        };
        let (pages, troubles) = (registry.pages.clone(), registry.troubles.clone());
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let head: Vec<String> =
                    BufReader::new(&stream).lines().map_while(Result::ok).take_while(|l| !l.is_empty()).collect();
                let page = pages.lock().unwrap().get(head[0].split(' ').nth(1).unwrap()).cloned();
                let (status, body) = page.map_or((404, vec![]), |body| (200, body));
                let status = troubles.lock().unwrap().pop().unwrap_or(status);
                let head = format!(
                    "HTTP/1.1 {status} -\r\nRetry-After: 0\r\nConnection: close\r\nContent-Length: {}\r\n\r\n",
                    body.len()
                );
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
    registry.publish("@org/token", "0.3.0", json!({ "math-lib": "1.x" }));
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

fn three_versions() -> (Registry, tempfile::TempDir) {
    let registry = Registry::start();
    ["1.2.0", "1.0.0", "1.1.0"].iter().for_each(|version| registry.publish("lib", version, json!({})));
    (registry, tempfile::tempdir().unwrap())
}

fn edit_metadata(registry: &Registry, name: &str, edit: impl FnOnce(&mut Value)) {
    let mut pages = registry.pages.lock().unwrap();
    let page = pages.get_mut(&format!("/{name}")).unwrap();
    let mut metadata = serde_json::from_slice(page).unwrap();
    edit(&mut metadata);
    *page = metadata.to_string().into_bytes();
}

#[test]
fn a_registry_that_answers_as_ligos_does_is_found_by_its_host_or_its_api() {
    let registry = Registry::start();
    registry.publish("lib", "1.0.0", json!({}));
    let digest = hex::encode(Sha512::digest(&registry.pages.lock().unwrap()["/lib/1.0.0.tgz"]));
    edit_metadata(&registry, "lib", |metadata| {
        metadata["versions"]["1.0.0"]["dist"]["integrity"] = format!("sha512-{}", BASE64_STANDARD.encode(digest)).into()
    });
    let metadata = registry.pages.lock().unwrap().insert("/lib".into(), b"<html>".into()).unwrap();
    registry.pages.lock().unwrap().insert("/-/api/lib".into(), metadata);
    for url in [registry.url.clone(), format!("{}/-/api", registry.url)] {
        let installed = install_from(&url, tempfile::tempdir().unwrap().path(), Some("lib"), Duration::from_secs(60));
        assert_eq!(installed.unwrap(), ["lib@1.0.0"]);
    }
}

#[test]
fn a_tag_gives_the_version_that_it_names() {
    let (registry, project) = three_versions();
    edit_metadata(&registry, "lib", |metadata| metadata["dist-tags"]["old"] = "1.0.0".into());
    assert_eq!(registry.install(project.path(), Some("lib")).unwrap(), ["lib@1.1.0"]);
    assert_eq!(registry.install(project.path(), Some("lib@old")).unwrap(), ["lib@1.0.0"]);
}

#[test]
fn a_manifest_gives_the_versions_that_ligo_would_install_and_a_pin_stays() {
    let (registry, project) = three_versions();
    let root = project.path();
    assert_eq!(registry.install(root, Some("lib@^1.0.0")).unwrap(), ["lib@1.0.0"]);
    registry.install(root, Some("lib@1.0.0")).unwrap();
    assert_eq!(registry.install(root, Some("lib")).unwrap(), ["lib@1.0.0"]);
    assert_eq!(registry.install(root, Some("lib@latest")).unwrap(), ["lib@1.1.0"]);
    assert_eq!(json_at(root.join("ligo.json"))["dependencies"]["lib"], "1.1.0");
}

/// The checksum is the one that LIGO wrote for a project with these two dependencies.
#[test]
fn the_lock_has_the_checksum_that_ligo_expects() {
    let (registry, project) = (Registry::start(), tempfile::tempdir().unwrap());
    for (name, version) in [("ligo-breathalyzer", "1.6.0"), ("@ligo/fa", "1.1.1")] {
        registry.publish(name, version, json!({}));
        registry.install(project.path(), Some(name)).unwrap();
    }
    let lock = json_at(project.path().join("ligo.esy.lock/index.json"));
    assert_eq!(lock["checksum"], "20504079ba5e7430feb6cac6640e3b19b333f7d7");
}

#[test]
fn a_busy_registry_is_asked_again_but_not_for_ever() {
    let (registry, project) = three_versions();
    *registry.troubles.lock().unwrap() = vec![503; 4];
    assert!(registry.install(project.path(), Some("lib")).unwrap_err().contains("answers 503"));
    *registry.troubles.lock().unwrap() = vec![500, 429, 502];
    assert_eq!(registry.install(project.path(), Some("lib")).unwrap(), ["lib@1.1.0"]);
}

#[test]
fn a_password_is_neither_shown_nor_stored() {
    let (registry, project) = three_versions();
    let url = registry.url.replace("://", "://me:hunter2@");
    let attempt = |url: &str, name: &str| install_from(url, project.path(), Some(name), Duration::from_secs(60));
    *registry.troubles.lock().unwrap() = vec![403];
    for url in [&url, &url, &url.replace("http", "ftp"), &url.replace("http", "ftp").replace("2@", "2/x@")] {
        let message = attempt(url, "absent").unwrap_err();
        assert!(message.contains("127.0.0.1") && !message.contains("hunter2"), "{message}");
    }
    edit_metadata(&registry, "lib", |metadata| {
        metadata["versions"]["1.1.0"]["dist"]["tarball"] = format!("{url}/lib/1.1.0.tgz").into()
    });
    attempt(&url, "lib").unwrap();
    assert!(!json_at(project.path().join("ligo.esy.lock/index.json")).to_string().contains("hunter2"));
}

#[test]
fn a_gzip_of_several_members_is_read_whole_and_a_lost_file_comes_back() {
    let (registry, project) = (Registry::start(), tempfile::tempdir().unwrap());
    let member = |name: &str| {
        let mut tar = Vec::new();
        flate2::read::GzDecoder::new(&archive(name, EntryType::Regular, "x", None)[..]).read_to_end(&mut tar).unwrap();
        // A header and one block of contents, without the blocks that end an archive.
        let mut member = flate2::write::GzEncoder::new(vec![], flate2::Compression::fast());
        member.write_all(&tar[..1024]).unwrap();
        member.finish().unwrap()
    };
    registry.publish_archive("lib", "1.0.0", json!({}), [member("package/a"), member("package/b")].concat());
    registry.install(project.path(), Some("lib")).unwrap();
    let before = snapshot(project.path());
    fs::remove_file(project.path().join(".ligo/source/i/lib__1.0.0__ffffffff/b")).unwrap();
    registry.install(project.path(), None).unwrap();
    assert_eq!(snapshot(project.path()), before);
}
