//! What a command is about when it is given a folder, or no path at all.

use super::build::manifest::Manifest;
use super::fmt::find_sources;
use crate::disk::{self, Disk};
use crate::flags::{Common, ContractFlags, Output};
use crate::output;
use driver::load::{FileSystem, decode, normalise};
use driver::{Errors, Session};
use serde_json::{Map, Value};
use source::{Code, Diagnostic, Span};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// A contract that `ligo.json` lists, with the settings that it is built with.
struct Listed {
    /// That of its output, without the extension.
    name: String,
    contract: ContractFlags,
    common: Common,
}

/// Lets a command's file be a folder, or be left out.
pub fn file_or_folder(file: clap::Arg) -> clap::Arg {
    file.required(false).default_value(".").help("A source file, or a folder with contracts that ligo.json lists")
}

/// The project's root for `.`, so that a command does the same anywhere in a project.
fn meant_folder(folder: &Path, common: &Common) -> PathBuf {
    let root = || common.project_root.clone().or_else(|| disk::nearest(Path::new(""), &["ligo.json"]));
    (folder == Path::new(".")).then(root).flatten().map_or_else(|| folder.into(), |root| Path::new(".").join(root))
}

fn listed_in(folder: &Path, common: &Common) -> Result<Vec<Listed>, Diagnostic> {
    let root = common.project_root.clone().or_else(|| disk::nearest(folder, &["ligo.json"])).ok_or_else(|| {
        let message = format!("there is no `ligo.json` in `{}` or in a folder above", folder.display());
        Diagnostic::error(Code::InvalidManifest, Span::NONE, message).hint("name a source file")
    })?;
    let is_inside = |source: &Path| {
        let source = source.canonicalize().or_else(|_| std::path::absolute(source));
        source.is_ok_and(|source| folder.canonicalize().is_ok_and(|folder| normalise(&source).starts_with(folder)))
    };
    let is_root = Path::new(".").join(&root).canonicalize().ok() == folder.canonicalize().ok();
    let contracts = Manifest::read(&Disk, &root)?.contracts.into_iter();
    let listed = contracts.filter(|contract| is_root || is_inside(&contract.source)).map(|contract| {
        let mut common = common.clone();
        common.defines.extend(contract.defines);
        common.edition = contract.edition.or(common.edition);
        let driver::Selection { module, entrypoints, views } = contract.selection;
        Listed {
            name: contract.output.file_stem().unwrap_or_default().to_string_lossy().into(),
            contract: ContractFlags { file: contract.source, module, entry_point: entrypoints, views },
            common,
        }
    });
    Ok(listed.collect())
}

/// Each source in a folder, with the flags to check it by. A file that another includes is checked as part of that one.
pub fn sources_in(folder: &Path, common: &Common) -> Result<Vec<(PathBuf, Common)>, Diagnostic> {
    let (folder, mut sources) = (meant_folder(folder, common), Vec::new());
    let fault = |cause: &str| format!("cannot check `{}`: {cause}", folder.display());
    find_sources(&folder, &mut sources)
        .map_err(|cause| Diagnostic::error(Code::UnreadableFile, Span::NONE, fault(&cause.kind().to_string())))?;
    if sources.is_empty() {
        return Err(Diagnostic::error(Code::FileNotFound, Span::NONE, fault("it holds no source file")));
    }
    let included: Vec<PathBuf> = sources.iter().flat_map(|source| included_by(source)).collect();
    // A folder need not be a project with contracts. Reading the settings reports a damaged `ligo.json`.
    let listed = listed_in(&folder, common).unwrap_or_default();
    let has_own_settings = |source: &PathBuf| listed.iter().any(|listed| listed.contract.file == *source);
    let others: Vec<PathBuf> =
        sources.iter().filter(|source| !has_own_settings(source) && !included.contains(source)).cloned().collect();
    let listed = listed.into_iter().map(|listed| (listed.contract.file, listed.common));
    let all: Vec<_> = listed.chain(others.into_iter().map(|source| (source, common.clone()))).collect();
    // Files that all include one another must not pass by being left out.
    Ok(if all.is_empty() { sources.into_iter().map(|source| (source, common.clone())).collect() } else { all })
}

fn included_by(source: &Path) -> Vec<PathBuf> {
    let text = Disk.read(source).map(decode).unwrap_or_default();
    let paths = text.lines().filter_map(|line| line.trim_start().strip_prefix("#include")?.split('"').nth(1));
    paths.map(|path| normalise(&source.with_file_name(path))).collect()
}

/// Where a command's results go if there are several.
#[derive(Clone, Copy)]
pub struct Several<'a> {
    pub folder: Option<&'a Path>,
    pub extension: &'a str,
    /// They make sense one after another on standard output.
    pub can_be_printed: bool,
}

/// Runs `work` on the contract of a file, or on each that a folder has. Nothing is written unless all succeed.
pub fn describe(
    given: &ContractFlags,
    common: &Common,
    several: Several<'_>,
    work: impl Fn(&mut Session, &ContractFlags) -> Result<Output, Errors>,
) -> ExitCode {
    if !given.file.is_dir() {
        return common.run(Some(&given.file), |session| work(session, given));
    }
    let listed = match chosen(given, common, several) {
        Ok(listed) => listed,
        Err(fault) => return common.reporting.fail(fault),
    };
    if let ([Listed { contract, common, .. }], false) = (&listed[..], several.folder.is_some_and(Path::is_dir)) {
        return common.run(Some(&contract.file), |session| work(session, contract));
    }
    let (mut results, mut is_sound) = (Vec::new(), true);
    for Listed { name, contract, common } in &listed {
        let status = common.run(Some(&contract.file), |session| {
            results.push((name.as_str(), work(session, contract)?.text));
            Ok(Output::default())
        });
        is_sound &= status == ExitCode::SUCCESS;
    }
    if !is_sound {
        return ExitCode::FAILURE;
    }
    write(&results, several, common).map_or_else(|fault| common.reporting.fail(fault), |()| ExitCode::SUCCESS)
}

fn chosen(given: &ContractFlags, common: &Common, several: Several<'_>) -> Result<Vec<Listed>, Diagnostic> {
    let fault = |code, message: String| Diagnostic::error(code, Span::NONE, message);
    if !given.entry_point.is_empty() || !given.views.is_empty() {
        return Err(fault(Code::NoContract, "`-e` and `--views` need a source file".into()));
    }
    let mut listed = listed_in(&meant_folder(&given.file, common), common)?;
    listed.retain(|listed| given.module.is_none() || listed.contract.module == given.module);
    let is_repeated = |name: &&String| listed.iter().filter(|other| other.name == **name).count() > 1;
    match (listed.len(), listed.iter().map(|listed| &listed.name).find(is_repeated)) {
        (0, _) => {
            let message = format!("`ligo.json` lists no such contract in `{}`", given.file.display());
            Err(fault(Code::NoContract, message).hint("name a source file"))
        }
        (_, Some(name)) => {
            let message = format!("the outputs of several contracts are named `{name}`");
            Err(fault(Code::SeveralContracts, message).hint("name a source file"))
        }
        (count @ 2.., _) if !several.can_be_printed && several.folder.is_none() => {
            let message = format!("`ligo.json` lists {count} contracts");
            Err(fault(Code::SeveralContracts, message)
                .hint("name a folder for the results with `-o`, or one source file"))
        }
        _ => Ok(listed),
    }
}

fn write(results: &[(&str, String)], several: Several<'_>, common: &Common) -> Result<(), Diagnostic> {
    if let Some(folder) = several.folder {
        // If the folder cannot be made, writing says so.
        let _ = std::fs::create_dir_all(folder);
        let path = |name: &str| folder.join(format!("{name}.{}", several.extension));
        return results.iter().try_for_each(|(name, text)| output::write(Some(&path(name)), text));
    }
    if common.reporting.is_json() {
        let entry =
            |(name, text): &(&str, String)| ((*name).to_owned(), serde_json::from_str(text).unwrap_or_default());
        return output::write(
            None,
            &format!("{:#}\n", Value::Object(results.iter().map(entry).collect::<Map<_, _>>())),
        );
    }
    let sections: Vec<String> = results.iter().map(|(name, text)| format!("==> {name}\n{text}")).collect();
    output::write(None, &sections.join("\n"))
}
