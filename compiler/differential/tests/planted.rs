//! `make planted` is too slow for every run of the tests, so this checks that its patches still fit the sources.
#![allow(clippy::disallowed_methods)]

use std::fs;
use std::path::Path;

#[test]
fn every_planted_bug_fits_the_sources() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = fs::read_dir(here.join("planted")).unwrap().map(|entry| entry.unwrap().path());
    let patches: Vec<_> = files.filter(|path| path.extension().is_some_and(|extension| extension == "patch")).collect();
    assert!(patches.len() >= 10);
    for path in patches {
        let patch = fs::read_to_string(&path).unwrap();
        for diff in patch.split("\n--- a/").skip(1) {
            let (file, hunk) = diff.split_once("\n+++ b/").unwrap().1.split_once('\n').unwrap();
            let before: Vec<&str> = hunk.lines().filter_map(|line| line.strip_prefix([' ', '-'])).collect();
            let source = fs::read_to_string(here.join("../..").join(file)).unwrap();
            assert!(source.contains(&before.join("\n")), "{} no longer fits {file}", path.display());
        }
    }
}
