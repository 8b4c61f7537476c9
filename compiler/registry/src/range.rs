//! npm's version ranges, as sets of Cargo's requirements.

use semver::{Version, VersionReq};

pub struct Range {
    alternatives: Vec<VersionReq>,
    /// The version in `^1.2.3` or `~1.2.3`, which is the one that LIGO installs.
    pub named: Option<Version>,
}

impl Range {
    /// `None` for a tag, a URL or anything else that is not a range.
    pub fn parse(text: &str) -> Option<Range> {
        let alternatives = text.split("||").map(alternative).collect::<Option<_>>()?;
        Some(Range { alternatives, named: text.trim().strip_prefix(['^', '~']).and_then(|rest| rest.parse().ok()) })
    }

    pub fn allows(&self, version: &Version) -> bool {
        self.alternatives.iter().any(|requirement| requirement.matches(version))
    }
}

fn alternative(text: &str) -> Option<VersionReq> {
    let text = match text.split_once(" - ") {
        Some((low, high)) => format!(">={low} <={high}"),
        None => text.to_owned(),
    };
    let (mut comparators, mut operator) = (Vec::new(), "");
    for word in text.split_whitespace() {
        let (sign, version) = word.split_at(word.find(|c: char| !"<>=^~".contains(c)).unwrap_or(word.len()));
        if !sign.is_empty() {
            operator = if sign == "~>" { "~" } else { sign };
        }
        if version.is_empty() {
            continue;
        }
        let parts = version.trim_start_matches('v').splitn(3, '.').take_while(|part| !matches!(*part, "x" | "X" | "*"));
        let version = parts.collect::<Vec<_>>().join(".");
        // A bare version is exact for npm, but compatible for Cargo.
        let sign = Some(std::mem::take(&mut operator)).filter(|sign| !sign.is_empty()).unwrap_or("=");
        if !version.is_empty() {
            comparators.push(format!("{sign}{version}").parse().ok()?);
        } else if matches!(sign, "<" | ">") {
            // No version lies below or above all versions.
            comparators.push("<0.0.0".parse().ok()?);
        }
    }
    operator.is_empty().then_some(VersionReq { comparators })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_mean_what_they_do_for_npm() {
        let versions = ["0.9.0", "1.0.0", "1.2.0", "1.2.5", "1.3.0-beta.1", "2.0.0"];
        for (range, allowed) in [
            ("1.2.0", "1.2.0"),
            ("^1.0.0", "1.0.0 1.2.0 1.2.5"),
            ("~1.2.0", "1.2.0 1.2.5"),
            ("~> 1.2.1", "1.2.5"),
            ("<*", ""),
            (">* || 2", "2.0.0"),
            (">=*", "0.9.0 1.0.0 1.2.0 1.2.5 2.0.0"),
            ("1.x", "1.0.0 1.2.0 1.2.5"),
            ("", "0.9.0 1.0.0 1.2.0 1.2.5 2.0.0"),
            (">= 1.2.1 <3 || ^0.9", "0.9.0 1.2.5 2.0.0"),
            ("1.0 - 1.2", "1.0.0 1.2.0 1.2.5"),
            ("^1.3.0-beta.0", "1.3.0-beta.1"),
        ] {
            let parsed = Range::parse(range).unwrap();
            let found: Vec<_> =
                versions.into_iter().filter(|version| parsed.allows(&version.parse().unwrap())).collect();
            assert_eq!(found.join(" "), allowed, "{range}");
        }
        assert!(["latest", "github:a/b", ">="].iter().all(|text| Range::parse(text).is_none()));
    }
}
