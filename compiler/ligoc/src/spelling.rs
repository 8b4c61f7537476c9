//! LIGO's spellings of the commands, so that a link named `ligo` serves an existing Makefile.

use std::ffi::OsString;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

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

/// LIGO's commands that ligoc lacks, each with what to do instead.
const MISSING: &[(&[&str], &str)] = &[
    (&["publish"], "publish packages with LIGO"),
    (&["unpublish"], "publish packages with LIGO"),
    (&["registry"], "publish packages with LIGO"),
    (&["login"], "`ligoc install` needs no account"),
    (&["add-user"], "`ligoc install` needs no account"),
    (&["repl"], "`ligoc interpret` runs one expression"),
    (&["changelog"], "see CHANGELOG.md"),
    (&["analytics"], "ligoc collects none"),
    (&["daemon"], "`ligoc lsp` serves editors"),
    (&["mutate", "cst"], "`ligoc mutate` runs the tests on each mutant"),
    (&["mutate", "ast"], "`ligoc mutate` runs the tests on each mutant"),
    (&["transpile-with-ast"], "use `ligoc transpile`"),
    (&["compile", "view"], "`ligoc compile-expression --function-body` gives an off-chain view"),
    (&["info", "get-scope"], "`ligoc lsp` serves editors"),
    (&["info", "resolve-config"], "settings are in ligo.json"),
    (&["info", "dump-cst"], "`ligoc print core` shows ligoc's own tree"),
    (&["init", "library"], "`ligoc new` starts a project"),
    (&["print", "cst"], "`ligoc print core` shows ligoc's own tree"),
    (&["print", "ast-unified"], "`ligoc print core` shows ligoc's own tree"),
    (&["print", "ast-core"], "`ligoc print core` shows ligoc's own tree"),
    (&["print", "ast-typed"], "`ligoc print typed` shows ligoc's own tree"),
    (&["print", "ast-aggregated"], "`ligoc print ir` shows ligoc's own code"),
    (&["print", "ast-expanded"], "`ligoc print ir` shows ligoc's own code"),
    (&["print", "mini-c"], "`ligoc print ir` shows ligoc's own code"),
];

static IS_LIGOS: AtomicBool = AtomicBool::new(false);

/// Whether the command was given in LIGO's spelling.
pub fn is_ligos() -> bool {
    IS_LIGOS.load(Ordering::Relaxed)
}

/// Whether the program was started as `ligo`, and so by a tool that was written for LIGO.
pub fn stands_in_for_ligo() -> bool {
    std::env::args_os().next().is_some_and(|program| Path::new(&program).file_stem().is_some_and(|name| name == "ligo"))
}

/// What to say if the arguments start with a command that only LIGO has.
pub fn missing_command(arguments: &[OsString]) -> Option<String> {
    let (words, instead) = MISSING.iter().find(|(words, _)| starts_with(arguments, words))?;
    Some(format!("`{}` is a command of LIGO that ligoc does not have\n\n  tip: {instead}\n", words.join(" ")))
}

fn starts_with(arguments: &[OsString], words: &[&str]) -> bool {
    arguments.get(1..=words.len()).is_some_and(|given| given == words)
}

pub fn respelled(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if let Some((theirs, ours)) = SPELLINGS.iter().find(|(theirs, _)| starts_with(&arguments, theirs)) {
        IS_LIGOS.store(true, Ordering::Relaxed);
        arguments.splice(1..=theirs.len(), ours.iter().map(OsString::from));
    }
    // After a source file, `--library` names folders, as it does for every command.
    let is_source = |argument: &OsString| source::Dialect::from_path(argument.as_ref()).is_some();
    if arguments.get(1..3).is_some_and(|given| given == ["doc", "--library"]) && !arguments.iter().any(is_source) {
        arguments.splice(1..3, ["doc-library".into()]);
    }
    arguments
        .iter_mut()
        .filter(|argument| *argument == "-help" || *argument == "-?")
        .for_each(|argument| *argument = "--help".into());
    arguments
}
