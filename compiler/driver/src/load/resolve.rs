//! Finds the file that a path in a source names, and reads each file once.

use super::packages::Projects;
use super::{FileSystem, MAX_FILE_BYTES, Options, decode, normalise};
use rustc_hash::FxHashMap;
use source::{Code, Diagnostic, FileId, Files, Span};
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

pub struct Sources {
    file_system: Arc<dyn FileSystem>,
    pub options: Options,
    pub read: Vec<PathBuf>,
    pub missed: Vec<PathBuf>,
    /// By every path that has led to it, and by its canonical one.
    known: FxHashMap<PathBuf, FileId>,
    /// The canonical name of each folder that a file has been found in.
    folders: FxHashMap<PathBuf, Option<PathBuf>>,
    projects: Projects,
}

impl Sources {
    pub fn new(file_system: Arc<dyn FileSystem>, options: Options) -> Sources {
        let projects = Projects::new(file_system.clone(), options.project_root.clone());
        let (known, folders) = Default::default();
        Sources { file_system, options, read: vec![], missed: vec![], known, folders, projects }
    }

    /// Reads a file that the user named.
    pub fn open(&mut self, path: &Path, files: &mut Files) -> Result<FileId, Diagnostic> {
        self.read_once(path, path, files).map_err(|error| {
            self.missed.push(path.to_owned());
            unreadable(path, &error, Span::NONE)
        })
    }

    /// Looks beside the file that `at` is in, in the libraries, in the installed packages, and in the current folder.
    pub fn find(&mut self, written: &str, at: Span, files: &mut Files) -> Result<FileId, Diagnostic> {
        let path = Path::new(written);
        let importer = files.get(at.file).map(|file| file.path.clone()).unwrap_or_default();
        // To LIGO, even a path that starts with `/` is first of all relative to the file that names it.
        let beside = importer.parent().unwrap_or(Path::new("")).join(written.trim_start_matches('/'));
        if let Some(file) = self.candidate(&beside, at, files)? {
            return Ok(file);
        }
        let in_libraries: Vec<PathBuf> = self.options.libraries.iter().map(|library| library.join(path)).collect();
        for candidate in &in_libraries {
            if let Some(file) = self.candidate(candidate, at, files)? {
                return Ok(file);
            }
        }
        let in_package =
            self.projects.resolve(written, &importer, &mut self.read).map_err(|e| Diagnostic { span: at, ..e })?;
        for candidate in in_package.as_deref().into_iter().chain([path]) {
            if let Some(file) = self.candidate(candidate, at, files)? {
                return Ok(file);
            }
        }
        let tried: Vec<PathBuf> = [beside].into_iter().chain(in_libraries).chain(in_package.clone()).collect();
        let places: Vec<String> = tried.iter().map(|path| format!("`{}`", normalise(path).display())).collect();
        self.missed.extend(tried);
        let error = Diagnostic::error(Code::FileNotFound, at, format!("cannot find `{written}`"))
            .hint(format!("looked for {}", places.join(", ")));
        let may_be_package = in_package.is_none()
            && matches!(path.components().next(), Some(Component::Normal(_)))
            && (written.contains('/') || !written.contains('.'));
        Err(match may_be_package {
            true => error.hint("if it is in a package, run `ligoc install`; `--library` names other folders to search"),
            false => error,
        })
    }

    fn candidate(&mut self, path: &Path, at: Span, files: &mut Files) -> Result<Option<FileId>, Diagnostic> {
        match self.read_once(path, &normalise(path), files) {
            Ok(file) => Ok(Some(file)),
            Err(e) if matches!(e.kind(), ErrorKind::NotFound | ErrorKind::IsADirectory | ErrorKind::NotADirectory) => {
                Ok(None)
            }
            Err(error) => Err(unreadable(path, &error, at)),
        }
    }

    /// `tidy` is the name to show, unless a link makes it that of another file.
    fn read_once(&mut self, path: &Path, tidy: &Path, files: &mut Files) -> io::Result<FileId> {
        if let Some(&file) = self.known.get(path) {
            return Ok(file);
        }
        let canonical = self.canonical(path);
        let file = match canonical.as_ref().and_then(|canonical| self.known.get(canonical)) {
            Some(&file) => file,
            None => {
                let bytes = self.file_system.read(path)?;
                if bytes.len() > MAX_FILE_BYTES {
                    return Err(ErrorKind::FileTooLarge.into());
                }
                let climbs = path.components().any(|component| component == Component::ParentDir);
                let shown = if climbs && self.canonical(tidy) != canonical { path } else { tidy };
                self.read.push(shown.to_owned());
                files.add(shown, decode(bytes))
            }
        };
        self.known.extend(canonical.into_iter().chain([path.to_owned()]).map(|name| (name, file)));
        Ok(file)
    }

    /// Each part of a path costs a call of the system, so a folder's are looked at only once.
    fn canonical(&mut self, path: &Path) -> Option<PathBuf> {
        let parts = if self.file_system.is_named_plainly(path) { path.parent().zip(path.file_name()) } else { None };
        let Some((folder, name)) = parts else { return self.file_system.canonical(path) };
        let find = || self.file_system.canonical(&Path::new(".").join(folder));
        Some(self.folders.entry(folder.to_owned()).or_insert_with(find).as_ref()?.join(name))
    }
}

fn unreadable(path: &Path, error: &io::Error, at: Span) -> Diagnostic {
    let path = path.display();
    match error.kind() {
        ErrorKind::NotFound => Diagnostic::error(Code::FileNotFound, at, format!("cannot find `{path}`")),
        ErrorKind::FileTooLarge => {
            Diagnostic::error(Code::FileLimit, at, format!("`{path}` is larger than {} MiB", MAX_FILE_BYTES >> 20))
        }
        ErrorKind::IsADirectory => folder_for_file(&path, at),
        kind => Diagnostic::error(Code::UnreadableFile, at, format!("cannot read `{path}`: {kind}")),
    }
}

pub fn folder_for_file(path: &dyn std::fmt::Display, at: Span) -> Diagnostic {
    Diagnostic::error(Code::UnreadableFile, at, format!("`{path}` is a folder"))
        .hint("name a source file in it; `ligoc build` compiles all that `ligo.json` lists")
}
