//! LIGO's spellings of the commands, so that a link named `ligo` serves an existing Makefile.

use std::ffi::OsString;

/// LIGO's words, and ours for them. `--as-ligo` makes a command print what LIGO prints.
const SPELLINGS: &[(&[&str], &[&str])] = &[
    (&["compile", "contract"], &["compile-contract"]),
    (&["compile", "storage"], &["compile-storage"]),
    (&["compile", "parameter"], &["compile-parameter"]),
    (&["compile", "expression"], &["compile-expression"]),
    (&["compile", "constant"], &["compile-constant"]),
    (&["compile", "type"], &["compile-type"]),
    (&["info", "measure-contract"], &["measure-contract"]),
    (&["transpile", "contract"], &["transpile"]),
    (&["run", "dry-run"], &["dry-run", "--as-ligo"]),
    (&["run", "test"], &["test", "--as-ligo"]),
    (&["run", "test-expr"], &["test-expr"]),
    (&["run", "interpret"], &["interpret", "--as-ligo"]),
    (&["run", "evaluate-call"], &["evaluate-call", "--as-ligo"]),
    (&["run", "evaluate-expr"], &["evaluate-expr", "--as-ligo"]),
    (&["info", "list-declarations"], &["list-declarations"]),
    (&["init", "contract"], &["new"]),
    (&["-version"], &["version"]),
];

pub fn respelled(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let is_given = |words: &[&str]| arguments.get(1..=words.len()).is_some_and(|given| given == words);
    if let Some((theirs, ours)) = SPELLINGS.iter().find(|(theirs, _)| is_given(theirs)) {
        arguments.splice(1..=theirs.len(), ours.iter().map(OsString::from));
    }
    arguments
        .iter_mut()
        .filter(|argument| *argument == "-help" || *argument == "-?")
        .for_each(|argument| *argument = "--help".into());
    arguments
}
