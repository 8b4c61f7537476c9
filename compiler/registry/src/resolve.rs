//! Chooses a version for each requirement. Packages may get different versions of one name, so there is no search.

use crate::client::{Client, without_credentials};
use crate::lock::{Lock, Package};
use crate::manifest::{Manifest, check_name, requirements};
use crate::range::Range;
use crate::{Error, Progress};
use semver::Version;
use serde_json::Value;

const MAX_PACKAGES: usize = 2_000;

/// Records the argument of `ligoc install` in the manifest. A version that a tag names replaces the locked one.
pub fn add(
    argument: &str,
    manifest: &mut Manifest,
    locked: &mut Lock,
    client: &mut Client,
    progress: &mut dyn FnMut(Progress<'_>),
) -> Result<(), Error> {
    let at = argument.match_indices('@').map(|(at, _)| at).find(|&at| at > 0);
    let (name, wanted) = at.map_or((argument, "latest"), |at| (&argument[..at], &argument[at + 1..]));
    check_name(name)?;
    if Range::parse(wanted).is_some() {
        manifest.add(name, wanted);
        return Ok(());
    }
    let is_pinned =
        manifest.range_of(name).is_some_and(|range| range.trim_start_matches('=').parse::<Version>().is_ok());
    if is_pinned && at.is_none() {
        return Ok(());
    }
    let version = choose(name, wanted, client.metadata(name, progress)?)?;
    manifest.add(name, &format!("{}{version}", if is_pinned { "" } else { "^" }));
    let Lock { packages, dependencies, dev_dependencies } = locked;
    for ids in [dependencies, dev_dependencies] {
        ids.retain(|id| packages[id].name != name);
    }
    Ok(())
}

pub fn resolve(
    manifest: &Manifest,
    locked: &Lock,
    client: &mut Client,
    progress: &mut dyn FnMut(Progress<'_>),
) -> Result<Lock, Error> {
    let mut resolver = Resolver { locked, client, progress, lock: Lock::default(), pending: vec![] };
    let before: Vec<&String> = locked.dependencies.iter().chain(&locked.dev_dependencies).collect();
    resolver.lock.dependencies = resolver.all(&manifest.json["dependencies"], &before)?;
    resolver.lock.dev_dependencies = resolver.all(&manifest.json["devDependencies"], &before)?;
    while let Some((id, table)) = resolver.pending.pop() {
        let dependencies = resolver.all(&table, &[])?;
        resolver.lock.packages.entry(id).and_modify(|package| package.dependencies = dependencies);
        if resolver.lock.packages.len() > MAX_PACKAGES {
            return Err(Error::new(format!("the dependencies add up to more than {MAX_PACKAGES} packages")));
        }
    }
    Ok(resolver.lock)
}

struct Resolver<'a> {
    locked: &'a Lock,
    client: &'a mut Client,
    progress: &'a mut dyn FnMut(Progress<'_>),
    lock: Lock,
    /// New packages, each with its table of dependencies.
    pending: Vec<(String, Value)>,
}

impl Resolver<'_> {
    /// `before` has the ids that the old lock file lists as these dependencies; a version among them is preferred.
    fn all(&mut self, table: &Value, before: &[&String]) -> Result<Vec<String>, Error> {
        requirements(table)?.iter().map(|(name, wanted)| self.one(name, wanted, before)).collect()
    }

    fn one(&mut self, name: &str, wanted: &str, before: &[&String]) -> Result<String, Error> {
        check_name(name)?;
        let range = Range::parse(wanted);
        let fits = |package: &&Package| {
            let is_tag = || before.contains(&&package.id()) && !wanted.contains([':', '/']);
            // Another package's choice does not decide a range that names its own version.
            let is_allowed = |range: &Range| {
                range.allows(&package.version) && (range.named.is_none() || before.contains(&&package.id()))
            };
            package.name == name && range.as_ref().map_or_else(is_tag, is_allowed)
        };
        let rank = |package: &&Package| (before.contains(&&package.id()), package.version.clone());
        if let Some(package) = self.locked.packages.values().filter(fits).max_by_key(rank) {
            self.keep(package.id());
            return Ok(package.id());
        }
        let metadata = self.client.metadata(name, self.progress)?;
        let version = choose(name, wanted, metadata)?;
        let release = &metadata["versions"][version.to_string()];
        let text = |key: &str| release["dist"][key].as_str().map(str::to_owned);
        let url =
            text("tarball").ok_or_else(|| Error::new(format!("the registry has no archive of {name}@{version}")))?;
        let (sha1, integrity) = (text("shasum"), text("integrity"));
        let package = Package {
            name: name.to_owned(),
            version,
            url: without_credentials(&url),
            sha1,
            integrity,
            dependencies: vec![],
        };
        let id = package.id();
        if self.locked.packages.contains_key(&id) {
            self.keep(id.clone());
        } else if !self.lock.packages.contains_key(&id) {
            self.pending.push((id.clone(), release["dependencies"].clone()));
            self.lock.packages.insert(id.clone(), package);
        }
        Ok(id)
    }

    /// Copies a package, and all that it depends on, from the old lock file to the new one.
    fn keep(&mut self, id: String) {
        let mut queue = vec![id];
        while let Some(id) = queue.pop() {
            if let Some(package) = self.locked.packages.get(&id)
                && !self.lock.packages.contains_key(&id)
            {
                queue.extend(package.dependencies.iter().cloned());
                self.lock.packages.insert(id, package.clone());
            }
        }
    }
}

/// The version that a tag or a range names, or else the highest in the range.
fn choose(name: &str, wanted: &str, metadata: &Value) -> Result<Version, Error> {
    let listed = metadata["versions"].as_object().into_iter().flatten();
    let mut versions: Vec<Version> = listed.filter_map(|(version, _)| version.parse().ok()).collect();
    versions.sort();
    let found = match (Range::parse(wanted), metadata["dist-tags"][wanted].as_str()) {
        (Some(range), _) => {
            let named = versions.iter().find(|&version| Some(version) == range.named.as_ref());
            named.or(versions.iter().rfind(|version| range.allows(version)))
        }
        (None, Some(tagged)) => versions.iter().find(|version| version.to_string() == tagged),
        (None, None) if wanted == "latest" => versions.iter().rfind(|version| version.pre.is_empty()),
        (None, None) => {
            return Err(Error::new(format!("{wanted:?} is neither a range of versions nor a tag of `{name}`"))
                .hint("only packages of the registry can be installed; `--library` takes a local folder"));
        }
    };
    found.cloned().ok_or_else(|| {
        let latest: Vec<String> = versions.iter().rev().take(8).map(Version::to_string).collect();
        Error::new(format!("no version of `{name}` matches {wanted:?}; the registry has {}", latest.join(", ")))
    })
}
