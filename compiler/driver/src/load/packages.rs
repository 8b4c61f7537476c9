//! Installed packages, in the layout that LIGO's package manager writes.
//!
//! `installation.json` gives each package's folder, and the lock file's graph tells which version of a name each
//! package sees.

use super::{FileSystem, decode, normalise};
use rustc_hash::FxHashMap;
use serde_json::Value;
use source::{Code, Diagnostic, Span};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Where each generation of LIGO records an installation, with its lock file; the newest first.
const RECORDS: [(&str, &str); 3] = [
    ("_ligo/ligo/installation.json", "ligo.esy.lock/index.json"),
    ("_esy/ligo/installation.json", "ligo.esy.lock/index.json"),
    ("_esy/default/installation.json", "esy.lock/index.json"),
];

pub struct Projects {
    file_system: Arc<dyn FileSystem>,
    root: Option<PathBuf>,
    /// What is installed in each folder that was looked at.
    seen: FxHashMap<PathBuf, Option<Arc<Installation>>>,
}

struct Installation {
    packages: Vec<Package>,
    /// What the project itself depends on.
    direct: Vec<usize>,
}

struct Package {
    name: String,
    folder: PathBuf,
    canonical: Option<PathBuf>,
    dependencies: Vec<usize>,
}

impl Projects {
    pub fn new(file_system: Arc<dyn FileSystem>, root: Option<PathBuf>) -> Projects {
        Projects { file_system, root, seen: FxHashMap::default() }
    }

    /// Where `package/file`, or the main file of `package`, is for this importer. Records go into `read`.
    pub fn resolve(
        &mut self,
        written: &str,
        importer: &Path,
        read: &mut Vec<PathBuf>,
    ) -> Result<Option<PathBuf>, Diagnostic> {
        if written.starts_with(['.', '/']) {
            return Ok(None);
        }
        let slash = written.match_indices('/').nth(usize::from(written.starts_with('@')));
        let (name, inside) =
            slash.map_or((written, ""), |(at, _)| (&written[..at], written[at..].trim_start_matches('/')));
        let importer = self.file_system.canonical(importer).unwrap_or_default();
        for root in self.roots(&importer) {
            let Some(installation) = self.installation(&root, read)? else { continue };
            if let Some(package) = installation.find(name, &importer) {
                let inside = if inside.is_empty() { self.main_file(&package.folder, read)? } else { inside.to_owned() };
                return Ok(Some(package.folder.join(inside)));
            }
        }
        Ok(None)
    }

    /// The folders that may be the project's, nearest first, relative to the current one where they are in it.
    fn roots(&self, importer: &Path) -> Vec<PathBuf> {
        if let Some(root) = &self.root {
            return vec![root.clone()];
        }
        let current = self.file_system.canonical(Path::new(".")).unwrap_or_default();
        let folders = importer.ancestors().skip(1).chain(current.ancestors());
        folders.map(|folder| folder.strip_prefix(&current).unwrap_or(folder).to_owned()).collect()
    }

    fn installation(&mut self, root: &Path, read: &mut Vec<PathBuf>) -> Result<Option<Arc<Installation>>, Diagnostic> {
        if let Some(known) = self.seen.get(root) {
            return Ok(known.clone());
        }
        let mut found = None;
        for (folders, lock) in RECORDS {
            if let Some(folders) = self.json(&root.join(folders), read)? {
                let lock = self.json(&root.join(lock), read)?.unwrap_or_default();
                found = Some(Arc::new(self.join_records(root, &folders, &lock)));
                break;
            }
        }
        self.seen.insert(root.to_owned(), found.clone());
        Ok(found)
    }

    fn join_records(&self, root: &Path, folders: &Value, lock: &Value) -> Installation {
        let is_project = |id: &str| lock["root"].as_str().map_or(id.contains("@link-dev:"), |root| root == id);
        let entries = folders.as_object().into_iter().flatten().filter(|(id, _)| !is_project(id));
        let entries: Vec<(&str, &str)> =
            entries.filter_map(|(id, folder)| Some((id.as_str(), folder.as_str()?))).collect();
        let index: FxHashMap<&str, usize> = entries.iter().enumerate().map(|(index, &(id, _))| (id, index)).collect();
        let dependencies = |id: &str| -> Vec<usize> {
            let lists = ["dependencies", "devDependencies"].map(|key| lock["node"][id][key].as_array());
            lists.into_iter().flatten().flatten().filter_map(|id| index.get(id.as_str()?).copied()).collect()
        };
        let package = |&(id, folder): &(&str, &str)| {
            let name = id.match_indices('@').find(|&(at, _)| at > 0).map_or(id, |(at, _)| &id[..at]);
            let folder = self.relocate(root, folder);
            Package {
                name: name.to_owned(),
                canonical: self.file_system.canonical(&folder),
                folder,
                dependencies: dependencies(id),
            }
        };
        let direct = lock["root"].as_str().map_or_else(|| (0..entries.len()).collect(), dependencies);
        Installation { packages: entries.iter().map(package).collect(), direct }
    }

    /// A recorded folder may be an absolute path on the machine that installed it.
    fn relocate(&self, root: &Path, recorded: &str) -> PathBuf {
        let recorded = recorded.replace('\\', "/");
        let moved = recorded.rfind("/.ligo/").map(|at| root.join(&recorded[at + 1..]));
        normalise(
            &moved.filter(|moved| self.file_system.canonical(moved).is_some()).unwrap_or_else(|| root.join(recorded)),
        )
    }

    fn main_file(&self, folder: &Path, read: &mut Vec<PathBuf>) -> Result<String, Diagnostic> {
        for manifest in ["ligo.json", "package.json"] {
            if let Some(main) = self.json(&folder.join(manifest), read)?.as_ref().and_then(|json| json["main"].as_str())
            {
                return Ok(main.to_owned());
            }
        }
        let message = format!("the package in `{}` names no `main` file", folder.display());
        Err(Diagnostic::error(Code::FileNotFound, Span::NONE, message)
            .hint("name one of its files, as in `package/file.mligo`"))
    }

    fn json(&self, path: &Path, read: &mut Vec<PathBuf>) -> Result<Option<Value>, Diagnostic> {
        let Ok(bytes) = self.file_system.read(path) else { return Ok(None) };
        let path = normalise(path);
        let json = serde_json::from_str(&decode(bytes)).map_err(|error| {
            Diagnostic::error(
                Code::InvalidPackageRecord,
                Span::NONE,
                format!("`{}` is not JSON: {error}", path.display()),
            )
            .hint("repair it, or remove it and run `ligoc install`")
        });
        if !read.contains(&path) {
            read.push(path);
        }
        json.map(Some)
    }
}

impl Installation {
    /// The package of that name that is nearest in the graph to the one that holds the importer.
    fn find(&self, name: &str, importer: &Path) -> Option<&Package> {
        let holds = |package: &&Package| package.canonical.as_ref().is_some_and(|folder| importer.starts_with(folder));
        let owner = self.packages.iter().enumerate().filter(|(_, package)| holds(package));
        let owner = owner.max_by_key(|(_, package)| package.canonical.as_ref().map(|folder| folder.as_os_str().len()));
        let mut queue: Vec<usize> = owner.map_or_else(|| self.direct.clone(), |(index, _)| vec![index]);
        let mut visited = vec![false; self.packages.len()];
        // LIGO compares folder names, in which these differences are lost.
        let folded = |name: &str| name.replace('-', "_").to_lowercase();
        let (mut next, wanted) = (0, folded(name));
        let mut itself = None;
        while let Some(&index) = queue.get(next) {
            next += 1;
            if std::mem::replace(&mut visited[index], true) {
                continue;
            }
            let package = &self.packages[index];
            if folded(&package.name) == wanted {
                if owner.is_none_or(|(owner, _)| owner != index) {
                    return Some(package);
                }
                itself = Some(package);
            }
            queue.extend(&package.dependencies);
        }
        itself.or_else(|| self.direct.iter().map(|&index| &self.packages[index]).find(|p| folded(&p.name) == wanted))
    }
}
