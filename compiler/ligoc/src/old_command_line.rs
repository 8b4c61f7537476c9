//! The command line that LIGO had until 2021, as in `compile-contract FILE main --output=FILE --warn true`.

use crate::disk::Disk;
use source::Edition;
use std::ffi::OsString;
use std::path::Path;

/// The commands whose second argument was the contract's function.
const WITH_FUNCTION: [&str; 5] =
    ["compile-contract", "compile-storage", "compile-parameter", "dry-run", "measure-contract"];
/// The last release that took the function there, so that a source built like this is no younger.
const LAST_RELEASE: &str = "0.25";

/// Today's arguments for old ones. `None` if nothing in them is old.
pub fn modernised(arguments: &[OsString], commands: &clap::Command) -> Option<Vec<OsString>> {
    let words: Vec<&str> = arguments.iter().map(|argument| argument.to_str()).collect::<Option<_>>()?;
    let command = commands.find_subcommand(words.get(1)?)?;
    let (mut modern, mut positions) = (vec![words[0].to_owned(), words[1].to_owned()], Vec::new());
    let mut rest = words[2..].iter().copied().peekable();
    while let Some(word) = rest.next() {
        let (flag, attached) = word.split_once('=').map_or((word, None), |(flag, value)| (flag, Some(value)));
        match flag {
            "--warn" | "--werror" => {
                let value = attached.or_else(|| rest.next_if(|next| ["true", "false"].contains(next)));
                match (flag, value.unwrap_or("true").parse::<bool>().ok()?) {
                    ("--warn", false) => modern.push("--no-warn".into()),
                    ("--werror", true) => modern.push("--werror".into()),
                    _ => {}
                }
            }
            "--output" => modern.extend(["--output-file".into(), attached.or_else(|| rest.next())?.into()]),
            // These chose LIGO's experimental type inference, and its shorter messages.
            "--infer" | "--brief" => {}
            _ if !word.starts_with('-') || word.parse::<i64>().is_ok() => {
                positions.push(modern.len());
                modern.push(word.into());
            }
            _ => {
                modern.push(word.into());
                if takes_value(command, word) {
                    modern.push(rest.next()?.into());
                }
            }
        }
    }
    if WITH_FUNCTION.contains(&words[1]) && positions.len() == command.get_positionals().count() + 1 {
        name_function(&mut modern, positions[0], positions[1]);
    }
    (modern != words).then(|| modern.into_iter().map(OsString::from).collect())
}

/// Whether `word` is a flag whose value is the next word.
fn takes_value(command: &clap::Command, word: &str) -> bool {
    let is_named = |flag: &&clap::Arg| {
        let mut long = flag.get_long().into_iter().chain(flag.get_all_aliases().into_iter().flatten());
        long.any(|name| word.strip_prefix("--") == Some(name))
            || flag.get_short().is_some_and(|letter| word == format!("-{letter}"))
    };
    command.get_arguments().find(is_named).is_some_and(|flag| flag.get_action().takes_values())
}

/// Makes a flag of the argument at `function`, and gives the edition of that time unless the user has chosen one.
fn name_function(arguments: &mut Vec<String>, file: usize, function: usize) {
    let name = &arguments[function];
    let is_name = name.starts_with(|first: char| first.is_ascii_lowercase() || first == '_')
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if !is_name {
        return;
    }
    arguments[function] = format!("--entry-point={name}");
    let folder = Path::new(&arguments[file]).parent().unwrap_or(Path::new("."));
    let is_in_manifest = driver::project_edition(&Disk, folder).is_ok_and(|edition| edition != Edition::V1);
    if !is_in_manifest && !arguments.iter().any(|argument| argument.starts_with("--edition")) {
        arguments.push(format!("--edition={LAST_RELEASE}"));
    }
}
