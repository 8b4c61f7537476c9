use crate::disk::Disk;
use crate::flags::{CurrentSyntax, Reporting};
use crate::output;
use driver::Errors;
use driver::load::{Encoding, FileSystem, MAX_FILE_BYTES, decode, dialect_of};
use serde_json::json;
use source::{Code, Diagnostic, Dialect, Files, Span};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

#[derive(clap::Args)]
pub struct Fmt {
    /// Files, and folders to search for them; `-` formats standard input to standard output
    #[arg(default_value = ".")]
    paths: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
    /// The dialect of standard input
    #[arg(short, long, default_value = "cameligo")]
    syntax: CurrentSyntax,
    #[command(flatten)]
    reporting: Reporting,
}

pub struct Formatted {
    /// In the encoding that the file had.
    pub bytes: Vec<u8>,
    pub is_changed: bool,
}

impl Fmt {
    pub fn run(self) -> ExitCode {
        if self.paths == [Path::new("-")] {
            return self.standard_input();
        }
        let (mut files, mut errors, mut changed) = (Files::default(), Errors::new(), Vec::new());
        let mut sources = Vec::new();
        for path in &self.paths {
            errors.extend(find_sources(path, &mut sources).err().map(|cause| unreadable(path, &cause)));
        }
        // A folder may hold files in the dialects that have no formatter.
        sources.retain(|path| self.paths.contains(path) || !Dialect::from_path(path).is_some_and(Dialect::is_retired));
        for path in &sources {
            match formatted(path, None, &mut files) {
                Ok(Formatted { is_changed: false, .. }) => {}
                Ok(_) if self.check => changed.push(path.to_string_lossy()),
                Ok(Formatted { bytes, .. }) => match output::write_bytes(Some(path), &bytes) {
                    Ok(()) => changed.push(path.to_string_lossy()),
                    Err(fault) => errors.push(fault),
                },
                Err(found) => errors.extend(found),
            }
        }
        let stale: String =
            if self.check { changed.iter().map(|path| format!("{path}\n")).collect() } else { String::new() };
        let listing = self.reporting.result(stale.clone(), |_| json!({ "changed": changed }));
        errors.extend(output::write(None, &listing).err());
        if self.reporting.report(errors, &files) && stale.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }

    fn standard_input(&self) -> ExitCode {
        let (path, mut before, mut files) = (Path::new("<standard input>"), Vec::new(), Files::default());
        let read = io::Read::read_to_end(&mut io::Read::take(io::stdin(), MAX_FILE_BYTES as u64 + 1), &mut before);
        let result = read
            .map_err(|cause| vec![unreadable(path, &cause)])
            .and_then(|_| formatted_bytes(path, before, self.syntax.dialect(), &mut files));
        match result {
            Ok(Formatted { is_changed, .. }) if self.check => {
                if is_changed {
                    ExitCode::FAILURE
                } else {
                    ExitCode::SUCCESS
                }
            }
            Ok(Formatted { bytes, .. }) => output::write_bytes(None, &bytes)
                .map_or_else(|fault| self.reporting.fail(fault), |()| ExitCode::SUCCESS),
            Err(errors) => {
                self.reporting.report(errors, &files);
                ExitCode::FAILURE
            }
        }
    }
}

pub fn formatted(path: &Path, dialect: Option<Dialect>, files: &mut Files) -> Result<Formatted, Errors> {
    let dialect = dialect.map_or_else(|| dialect_of(path, Span::NONE), Ok).map_err(|fault| vec![fault])?;
    let before = Disk.read(path).map_err(|cause| vec![unreadable(path, &cause)])?;
    formatted_bytes(path, before, dialect, files)
}

fn formatted_bytes(path: &Path, before: Vec<u8>, dialect: Dialect, files: &mut Files) -> Result<Formatted, Errors> {
    if before.len() > MAX_FILE_BYTES {
        let message = format!("`{}` is larger than {} MiB", path.display(), MAX_FILE_BYTES >> 20);
        return Err(vec![Diagnostic::error(Code::FileLimit, Span::NONE, message)]);
    }
    let ((text, encoding), readable) = (Encoding::read(&before), decode(before.clone()));
    let file = files.add(path, readable.as_str());
    // Errors are shown in the text as a person would read it.
    let explained = |errors: Errors| driver::load::format(dialect, file, &readable).err().unwrap_or(errors);
    let bytes = encoding.encode(&driver::load::format(dialect, file, &text).map_err(explained)?);
    Ok(Formatted { is_changed: bytes != before, bytes })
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
    Diagnostic::error(Code::UnreadableFile, Span::NONE, format!("cannot read `{}`: {}", path.display(), cause.kind()))
}
