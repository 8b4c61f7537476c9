use crate::disk::Disk;
use crate::flags::Reporting;
use crate::output;
use driver::Errors;
use driver::load::{FileSystem, MAX_FILE_BYTES, decode, dialect_of};
use source::{Diagnostic, Dialect, Files, Span};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

#[derive(clap::Args)]
pub struct Fmt {
    /// Files, and folders to search for them
    #[arg(default_value = ".")]
    paths: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    reporting: Reporting,
}

pub struct Formatted {
    pub text: String,
    pub is_changed: bool,
}

impl Fmt {
    pub fn run(self) -> ExitCode {
        let (mut files, mut errors, mut stale) = (Files::default(), Errors::new(), String::new());
        let mut sources = Vec::new();
        for path in &self.paths {
            errors.extend(find_sources(path, &mut sources).err().map(|cause| unreadable(path, &cause)));
        }
        for path in &sources {
            match formatted(path, None, &mut files) {
                Ok(Formatted { is_changed: false, .. }) => {}
                Ok(_) if self.check => stale += &format!("{}\n", path.display()),
                Ok(Formatted { text, .. }) => errors.extend(output::write(Some(path), &text).err()),
                Err(found) => errors.extend(found),
            }
        }
        errors.extend(output::write(None, &stale).err());
        if self.reporting.report(errors, &files) && stale.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}

/// A file is rewritten in UTF-8, but only if its text changes.
pub fn formatted(path: &Path, dialect: Option<Dialect>, files: &mut Files) -> Result<Formatted, Errors> {
    let dialect = dialect.map_or_else(|| dialect_of(path, Span::NONE), Ok).map_err(|fault| vec![fault])?;
    let within_limit =
        |bytes: Vec<u8>| if bytes.len() > MAX_FILE_BYTES { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) };
    let before = decode(Disk.read(path).and_then(within_limit).map_err(|cause| vec![unreadable(path, &cause)])?);
    let text = driver::load::format(dialect, files.add(path, before.as_str()), &before)?;
    Ok(Formatted { is_changed: text != before, text })
}

/// Hidden folders, links and the folders of package managers hold other people's sources.
pub fn find_sources(path: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    if !path.is_dir() {
        found.push(path.to_owned());
        return Ok(());
    }
    let mut entries = fs::read_dir(path)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (name, kind, path) = (entry.file_name(), entry.file_type()?, driver::load::normalise(&entry.path()));
        let name = name.to_string_lossy();
        let is_foreign = name.starts_with('.') || ["_ligo", "_esy", "node_modules"].contains(&&*name);
        if !is_foreign && (kind.is_dir() || kind.is_file() && dialect_of(&path, Span::NONE).is_ok()) {
            find_sources(&path, found)?;
        }
    }
    Ok(())
}

fn unreadable(path: &Path, cause: &io::Error) -> Diagnostic {
    Diagnostic::error("unreadable-file", Span::NONE, format!("cannot read `{}`: {}", path.display(), cause.kind()))
}
