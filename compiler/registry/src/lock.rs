//! The lock file: the graph of exact versions, in the format that LIGO took from esy.

use crate::Error;
use crate::manifest::{Manifest, check_name};
use semver::Version;
use serde_json::{Map, Value, json};
use sha1::{Digest, Sha1};
use std::collections::BTreeMap;
use std::path::Path;

/// Where esy put a digest of its build settings, LIGO puts this.
const NO_DIGEST: &str = "ffffffff";

#[derive(Debug, Default)]
pub struct Lock {
    /// By id.
    pub packages: BTreeMap<String, Package>,
    pub dependencies: Vec<String>,
    pub dev_dependencies: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Package {
    pub name: String,
    pub version: Version,
    pub url: String,
    /// In hexadecimal.
    pub sha1: Option<String>,
    /// The registry's `integrity` field, which the lock file has no place for.
    pub integrity: Option<String>,
    /// The ids of the packages that it depends on.
    pub dependencies: Vec<String>,
}

impl Package {
    pub fn label(&self) -> String {
        format!("{}@{}", self.name, self.version)
    }

    pub fn id(&self) -> String {
        format!("{}@{NO_DIGEST}", self.label())
    }

    /// The folder as `installation.json` gives it. `a-b` and `a_b` would share one, so a name whose folder is `taken`
    /// gets a digest of its own.
    pub fn folder(&self, cache: &Path, taken: &Map<String, Value>) -> String {
        let name = self.name.trim_start_matches('@').replace('/', "__s__").replace(['-', '.'], "_").to_lowercase();
        let start = if cache.is_relative() && !cache.starts_with(".") { "./" } else { "" };
        let folder = |digest: &str| format!("{start}{}/source/i/{name}__{}__{digest}", cache.display(), self.version);
        match taken.values().any(|other| *other == folder(NO_DIGEST)) {
            true => folder(&hex::encode(&Sha1::digest(&self.name)[..4])),
            false => folder(NO_DIGEST),
        }
    }

    fn from_json(node: &Value) -> Option<Package> {
        let name = node["name"].as_str().filter(|name| check_name(name).is_ok())?.to_owned();
        let (url, sha1) = node["source"]["source"][0].as_str()?.strip_prefix("archive:")?.rsplit_once('#')?;
        let sha1 = Some(sha1.strip_prefix("sha1:").unwrap_or(sha1).to_owned());
        let version = node["version"].as_str()?.parse().ok()?;
        Some(Package { name, version, url: url.to_owned(), sha1, integrity: None, dependencies: vec![] })
    }
}

impl Lock {
    pub fn from_json(json: &Value) -> Result<Lock, Error> {
        let damaged = |what: &str| {
            Error::new(format!("the lock file has no usable entry for {what}"))
                .hint("remove the lock file to resolve afresh")
        };
        let (Some(root), Some(nodes)) = (json["root"].as_str(), json["node"].as_object()) else {
            return Err(damaged("the project"));
        };
        let package = |id: &str| nodes.get(id).and_then(Package::from_json).ok_or_else(|| damaged(&format!("`{id}`")));
        // An id that esy wrote ends in a digest where ours has `NO_DIGEST`, so each is rebuilt from its package.
        let ids = |list: &Value| -> Result<Vec<String>, Error> {
            list.as_array().into_iter().flatten().map(|id| Ok(package(id.as_str().unwrap_or_default())?.id())).collect()
        };
        let mut packages = BTreeMap::new();
        for (id, node) in nodes.iter().filter(|(id, _)| *id != root) {
            let package = Package { dependencies: ids(&node["dependencies"])?, ..package(id)? };
            packages.insert(package.id(), package);
        }
        let root = &json["node"][root];
        Ok(Lock {
            packages,
            dependencies: ids(&root["dependencies"])?,
            dev_dependencies: ids(&root["devDependencies"])?,
        })
    }

    pub fn to_json(&self, manifest: &Manifest) -> Value {
        let root = json!({
            "id": manifest.id(),
            "name": manifest.name,
            "version": manifest.version(),
            "source": { "type": "link-dev", "path": ".", "manifest": manifest.file },
            "overrides": [],
            "dependencies": self.dependencies,
            "devDependencies": self.dev_dependencies,
        });
        let mut nodes = Map::from_iter([(manifest.id(), root)]);
        for (id, package) in &self.packages {
            let archive = format!("archive:{}#sha1:{}", package.url, package.sha1.as_deref().unwrap_or_default());
            let node = json!({
                "id": id,
                "name": package.name,
                "version": package.version.to_string(),
                "source": { "type": "library", "source": [archive] },
                "overrides": [],
                "dependencies": package.dependencies,
                "devDependencies": [],
            });
            nodes.insert(id.clone(), node);
        }
        // LIGO resolves afresh unless this is the digest of the direct dependencies.
        let mut direct = [&self.dependencies[..], &self.dev_dependencies].concat();
        direct.sort();
        json!({ "checksum": hex::encode(Sha1::digest(direct.concat())), "root": manifest.id(), "node": nodes })
    }
}
