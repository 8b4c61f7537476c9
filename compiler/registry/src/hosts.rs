//! Finds a host's addresses as the system does.
//!
//! A release for Linux has its C library built in, and that cannot safely load the system's plug-ins for names, such as
//! mDNS. So it asks `getent`, which comes with them.

use std::net::{IpAddr, SocketAddr};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use ureq::config::Config;
use ureq::http::Uri;
use ureq::unversioned::resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver};
use ureq::unversioned::transport::NextTimeout;

/// How `getent` ends for a name that it does not know.
const NOT_FOUND: i32 = 2;

#[derive(Debug)]
pub(crate) struct Hosts;

impl Resolver for Hosts {
    fn resolve(&self, uri: &Uri, config: &Config, timeout: NextTimeout) -> Result<ResolvedSocketAddrs, ureq::Error> {
        let built_in = || DefaultResolver::default().resolve(uri, config, timeout);
        let is_name = |host: &&str| host.trim_matches(['[', ']']).parse::<IpAddr>().is_err();
        let Some(host) = uri.host().filter(is_name).filter(|_| cfg!(all(target_os = "linux", target_env = "gnu")))
        else {
            return built_in();
        };
        let (answer, answered) = mpsc::channel();
        let mut getent = Command::new("getent");
        getent.args(["--", "ahosts", host]).stdin(Stdio::null());
        std::thread::Builder::new().spawn(move || drop(answer.send(getent.output())))?;
        let listing = match answered.recv_timeout(*timeout.after).map_err(|_| ureq::Error::Timeout(timeout.reason))? {
            Ok(output) if matches!(output.status.code(), Some(0 | NOT_FOUND)) => output.stdout,
            _ => return built_in(),
        };
        let port = uri.port_u16().unwrap_or(if uri.scheme_str() == Some("https") { 443 } else { 80 });
        let mut found = self.empty();
        for address in addresses(&String::from_utf8_lossy(&listing)).take(MAX_ADDRESSES) {
            found.push(SocketAddr::new(address, port));
        }
        if found.is_empty() { Err(ureq::Error::HostNotFound) } else { Ok(found) }
    }
}

/// As many as `ureq` keeps.
const MAX_ADDRESSES: usize = 16;

/// Each address is listed once for each kind of socket.
fn addresses(listing: &str) -> impl Iterator<Item = IpAddr> {
    listing.lines().filter_map(|line| match line.split_whitespace().collect::<Vec<&str>>()[..] {
        [address, "STREAM", ..] => address.parse().ok(),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_address_is_read_once() {
        let listing =
            "::1             STREAM localhost\n::1             DGRAM  \n127.0.0.1       STREAM \n127.0.0.1 RAW\n";
        let found: Vec<String> = super::addresses(listing).map(|address| address.to_string()).collect();
        assert_eq!(found, ["::1", "127.0.0.1"]);
    }
}
