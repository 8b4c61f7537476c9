use crate::{Error, read_json};
use serde_json::{Value, json};
use std::path::Path;

/// LIGO 0.x used the last two.
const FILES: [&str; 3] = ["ligo.json", "esy.json", "package.json"];

pub struct Manifest {
    pub file: &'static str,
    pub json: Value,
    pub name: String,
}

impl Manifest {
    /// With `may_create`, a project with no manifest gets an empty one.
    pub fn read(root: &Path, may_create: bool) -> Result<Manifest, Error> {
        let mut found = None;
        // A `package.json` is LIGO's only if LIGO 0.x has installed packages beside it. Otherwise it belongs to JavaScript.
        let is_old = root.join("esy.lock").is_dir() || root.join("_esy").is_dir();
        for file in FILES.into_iter().filter(|&file| is_old || file != "package.json") {
            if let Some(json) = read_json(&root.join(file))? {
                found = Some((file, json));
                break;
            }
        }
        let (file, json) = found.or(may_create.then(|| (FILES[0], json!({})))).ok_or_else(|| {
            Error::new(format!("there is no `ligo.json` in `{}`", root.display()))
                .hint("run `ligoc install NAME` to start one with a first package")
        })?;
        let is_table = |key: &str| json[key].is_null() || json[key].is_object();
        if !(json.is_object() && is_table("dependencies") && is_table("devDependencies")) {
            return Err(Error::new(format!("`{file}` must be an object, as must its `dependencies`")));
        }
        let folder = || Some(root.canonicalize().ok()?.file_name()?.to_string_lossy().into_owned());
        let name = json["name"].as_str().map(str::to_owned).or_else(folder).unwrap_or_else(|| "project".to_owned());
        Ok(Manifest { file, json, name })
    }

    pub fn version(&self) -> String {
        format!("link-dev:./{}", self.file)
    }

    pub fn id(&self) -> String {
        format!("{}@{}", self.name, self.version())
    }

    /// What it asks of a package that it already lists.
    pub fn range_of(&self, name: &str) -> Option<&str> {
        self.json["devDependencies"][name].as_str().or(self.json["dependencies"][name].as_str())
    }

    pub fn add(&mut self, name: &str, range: &str) {
        let key = if self.json["devDependencies"][name].is_null() { "dependencies" } else { "devDependencies" };
        self.json[key][name] = range.into();
    }
}

/// The names and ranges of a `dependencies` table.
pub fn requirements(table: &Value) -> Result<Vec<(String, String)>, Error> {
    let read = |(name, range): (&String, &Value)| match range.as_str() {
        Some(range) => Ok((name.clone(), range.to_owned())),
        None => Err(Error::new(format!("the version of `{name}` must be a string, such as \"^1.0.0\""))),
    };
    table.as_object().into_iter().flatten().map(read).collect()
}

/// A name becomes part of a URL and of a folder's name, so it must be one that npm allows.
pub fn check_name(name: &str) -> Result<(), Error> {
    let is_part = |part: &str| {
        part.starts_with(|first: char| first.is_ascii_alphanumeric())
            && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
    };
    let is_valid = match name.strip_prefix('@') {
        Some(scoped) => scoped.split_once('/').is_some_and(|(scope, name)| is_part(scope) && is_part(name)),
        None => is_part(name),
    };
    if is_valid && name.len() <= 214 {
        Ok(())
    } else {
        Err(Error::new(format!("{name:?} is not the name of a package")))
    }
}
