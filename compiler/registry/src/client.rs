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
use ureq::tls::{Certificate, RootCerts, TlsConfig};

const MAX_DOWNLOAD_BYTES: u64 = 64 << 20;
const RETRY_PAUSES: [Duration; 3] = [Duration::from_millis(250), Duration::from_secs(1), Duration::from_secs(3)];
/// However long the server asks for.
const MAX_PAUSE: Duration = Duration::from_secs(20);
const LIGO_PREFIX: &str = "-/api/";

pub struct Client {
    agent: ureq::Agent,
    registry: String,
    known: BTreeMap<String, Value>,
}

impl Client {
    pub fn new(registry: &str, timeout: Duration) -> Result<Client, Error> {
        let uri = registry.parse::<Uri>().ok().filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
        let uri = uri.ok_or_else(|| {
            Error::new(format!("the registry {:?} is not an http or https URL", without_credentials(registry)))
        })?;
        let mut config = ureq::Agent::config_builder()
            .timeout_global(Some(timeout))
            .http_status_as_error(false)
            .tls_config(TlsConfig::builder().root_certs(trusted_roots()).build());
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
            let json = self.find(name)?;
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
        let what = format!("archive of {label}");
        let archive = self.get(&url, &what)?.ok_or_else(|| self.lacks(&what))?;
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

    /// `None` if nothing is there. A busy or failing server is asked again, after ever longer pauses.
    fn get(&self, url: &str, what: &str) -> Result<Option<Vec<u8>>, Error> {
        let shown = without_credentials(url);
        let failed = |error: ureq::Error| match error {
            ureq::Error::Timeout(_) => {
                Error::new(format!("timed out waiting for {shown}")).hint("`--timeout` allows longer")
            }
            ureq::Error::BodyExceedsLimit(_) => {
                Error::new(format!("the {what} is larger than {} MiB", MAX_DOWNLOAD_BYTES >> 20))
            }
            // Its own message would repeat the URL.
            ureq::Error::BadUri(_) => Error::new(format!("cannot fetch {shown}: it is not a valid URL")),
            error => Error::new(format!("cannot fetch {shown}: {error}")),
        };
        let mut pauses = RETRY_PAUSES.into_iter();
        loop {
            let mut response = self.agent.get(url).header("Accept", "application/json, */*").call().map_err(failed)?;
            match (response.status().as_u16(), pauses.next()) {
                (200..=299, _) => {
                    return response
                        .body_mut()
                        .with_config()
                        .limit(MAX_DOWNLOAD_BYTES)
                        .read_to_vec()
                        .map(Some)
                        .map_err(failed);
                }
                (404, _) => return Ok(None),
                (429 | 500..=599, Some(pause)) => {
                    let asked =
                        response.headers().get("Retry-After").and_then(|value| value.to_str().ok()?.parse().ok());
                    std::thread::sleep(asked.map_or(pause, Duration::from_secs).min(MAX_PAUSE));
                }
                (status, _) => return Err(Error::new(format!("cannot fetch {shown}: the server answers {status}"))),
            }
        }
    }

    fn lacks(&self, what: &str) -> Error {
        Error::new(format!("the registry at {} has no {what}", without_credentials(&self.registry)))
    }

    /// npm's registries have a package at `URL/NAME`. LIGO names a host, and asks for `URL/-/api/NAME`.
    fn find(&self, name: &str) -> Result<Value, Error> {
        let what = format!("package `{name}`");
        let prefixes: &[&str] = if self.registry.ends_with(LIGO_PREFIX) { &[""] } else { &["", LIGO_PREFIX] };
        let mut fault = None;
        for prefix in prefixes {
            let url = format!("{}{prefix}{}", self.registry, name.replace('/', "%2f"));
            let Some(body) = self.get(&url, &what)? else { continue };
            match serde_json::from_slice::<Value>(&body) {
                Ok(json) if json["versions"].is_object() => return Ok(json),
                // At the top, LIGO's registry serves its web pages.
                _ if prefix.is_empty() && prefixes.len() > 1 => {}
                _ => fault = Some(format!("{} did not answer with a package's versions", without_credentials(&url))),
            }
        }
        Err(fault.map_or_else(|| self.lacks(&what), Error::new).hint("check the name, and `--registry`"))
    }
}

/// The certificates of `SSL_CERT_FILE` and `SSL_CERT_DIR`, or else the system's, or else the built-in ones.
fn trusted_roots() -> RootCerts {
    let found = rustls_native_certs::load_native_certs().certs;
    if found.is_empty() {
        return RootCerts::WebPki;
    }
    RootCerts::from(found.iter().map(|certificate| Certificate::from_der(certificate).to_owned()))
}

/// A URL as it may be shown or stored: with no user name or password, even if it is malformed.
pub fn without_credentials(url: &str) -> String {
    let (scheme, rest) = url.split_at(url.find("://").map_or(0, |at| at + 3));
    let authority = rest.split('/').next().unwrap_or_default();
    // A slash in a password ends the authority early, at something that is no port.
    let is_port = |text: &str| text.ends_with(']') || text.parse::<u16>().is_ok();
    let is_cut_short = authority.rsplit_once(':').is_some_and(|(_, last)| !last.contains('@') && !is_port(last));
    let searched = if is_cut_short { rest } else { authority };
    format!("{scheme}{}", &rest[searched.rfind('@').map_or(0, |at| at + 1)..])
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
    // `ligo publish` encodes the digest's hexadecimal text, and not its bytes.
    Some(BASE64_STANDARD.encode(&digest) == expected || BASE64_STANDARD.encode(hex::encode(&digest)) == expected)
}
