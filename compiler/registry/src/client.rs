//! Requests to the registry, and the checks on what it sends.

use crate::lock::Package;
use crate::{Error, Progress};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;
use sha1::{Digest, Sha1};
use sha2::{Sha256, Sha512};
use std::collections::BTreeMap;
use std::time::Duration;
use ureq::http::Uri;

const MAX_DOWNLOAD_BYTES: u64 = 64 << 20;

pub struct Client {
    agent: ureq::Agent,
    registry: String,
    known: BTreeMap<String, Value>,
}

impl Client {
    pub fn new(registry: &str, timeout: Duration) -> Result<Client, Error> {
        let uri = registry.parse::<Uri>().ok().filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
        let uri = uri.ok_or_else(|| Error::new(format!("the registry {registry:?} is not an http or https URL")))?;
        let mut config = ureq::Agent::config_builder().timeout_global(Some(timeout));
        if matches!(uri.host(), Some("localhost" | "127.0.0.1" | "[::1]")) {
            config = config.proxy(None);
        }
        let config = config.user_agent(concat!("ligoc/", env!("CARGO_PKG_VERSION"))).build();
        let agent = ureq::Agent::new_with_config(config);
        Ok(Client { agent, registry: format!("{}/", registry.trim_end_matches('/')), known: BTreeMap::new() })
    }

    /// The registry's record of all the versions of a package.
    pub fn metadata(&mut self, name: &str, progress: &mut dyn FnMut(Progress<'_>)) -> Result<&Value, Error> {
        if !self.known.contains_key(name) {
            progress(Progress::Resolving(name));
            let url = format!("{}{}", self.registry, name.replace('/', "%2f"));
            let json = serde_json::from_slice::<Value>(&self.get(&url, &format!("package `{name}`"))?);
            let json = json.ok().filter(|json| json["versions"].is_object()).ok_or_else(|| {
                Error::new(format!("{url} did not answer with a package's versions")).hint("check `--registry`")
            })?;
            self.known.insert(name.to_owned(), json);
        }
        Ok(&self.known[name])
    }

    /// Downloads and verifies an archive, and notes its hash in the package.
    pub fn archive(&mut self, package: &mut Package) -> Result<Vec<u8>, Error> {
        let label = package.label();
        let mut url = package.url.clone();
        // The lock file may name another registry. Only its hash is binding, so the archive is fetched from this one.
        if !url.starts_with(&self.registry) {
            let release = &self.metadata(&package.name, &mut |_| {})?["versions"][package.version.to_string()];
            let tarball = release["dist"]["tarball"].as_str();
            url = tarball.ok_or_else(|| Error::new(format!("the registry has no archive of {label}")))?.to_owned();
        }
        let archive = self.get(&url, &format!("archive of {label}"))?;
        let sha1 = hex::encode(Sha1::digest(&archive));
        let listed = package.integrity.iter().flat_map(|hashes| hashes.split_whitespace());
        let mut verdicts: Vec<bool> = listed.filter_map(|hash| matches_integrity(hash, &archive)).collect();
        verdicts.extend(package.sha1.as_ref().map(|expected| expected.eq_ignore_ascii_case(&sha1)));
        if verdicts.is_empty() {
            return Err(Error::new(format!("the registry gives no hash to verify {label} with")));
        }
        if verdicts.contains(&false) {
            return Err(Error::new(format!("the archive of {label} does not match its recorded hash"))
                .hint("it was damaged on the way, or changed since it was published or locked"));
        }
        package.sha1 = Some(sha1);
        Ok(archive)
    }

    fn get(&self, url: &str, what: &str) -> Result<Vec<u8>, Error> {
        let response = self.agent.get(url).header("Accept", "application/json, */*").call();
        let body =
            response.and_then(|mut response| response.body_mut().with_config().limit(MAX_DOWNLOAD_BYTES).read_to_vec());
        body.map_err(|error| match error {
            ureq::Error::StatusCode(404) => Error::new(format!("the registry at {} has no {what}", self.registry)),
            ureq::Error::Timeout(_) => {
                Error::new(format!("timed out waiting for {url}")).hint("`--timeout` allows longer")
            }
            ureq::Error::BodyExceedsLimit(_) => {
                Error::new(format!("the {what} is larger than {} MiB", MAX_DOWNLOAD_BYTES >> 20))
            }
            error => Error::new(format!("cannot fetch {url}: {error}")),
        })
    }
}

/// Checks a Subresource Integrity hash such as `sha512-…`; `None` if its algorithm is unknown.
fn matches_integrity(hash: &str, bytes: &[u8]) -> Option<bool> {
    let (algorithm, expected) = hash.split_once('-')?;
    let digest = match algorithm {
        "sha512" => Sha512::digest(bytes).to_vec(),
        "sha256" => Sha256::digest(bytes).to_vec(),
        "sha1" => Sha1::digest(bytes).to_vec(),
        _ => return None,
    };
    Some(BASE64_STANDARD.encode(digest) == expected)
}
