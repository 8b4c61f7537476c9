//! Where each file goes in the output, which keeps the sources' places relative to one another.

use crate::cannot;
use crate::trivia::{Trivia, is_spliced};
use driver::Session;
use driver::load::ModuleId;
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Diagnostic, Dialect, FileId, Span};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub struct Paths {
    paths: FxHashMap<FileId, PathBuf>,
    /// The files that are no LIGO, such as inserted Michelson.
    others: Vec<FileId>,
}

impl Paths {
    pub fn new(
        session: &Session,
        modules: &[ModuleId],
        trivia: &[Trivia],
        to: Dialect,
        canonical: &dyn Fn(&Path) -> Option<PathBuf>,
    ) -> Result<Paths, Diagnostic> {
        let own = modules.iter().map(|&id| session.loader.modules[id].file);
        let sources: FxHashSet<FileId> = own.chain(trivia.iter().flat_map(Trivia::files)).collect();
        let is_read = |id: FileId| !session.is_in_library(Span::new(id, 0..0)) && !is_spliced(session.files(), id);
        let mut paths = FxHashMap::default();
        for (id, file) in session.files().iter().filter(|(id, _)| is_read(*id)) {
            match canonical(&file.path) {
                Some(path) if sources.contains(&id) => drop(paths.insert(id, path.with_extension(to.extension()))),
                Some(path) => drop(paths.insert(id, path)),
                None if sources.contains(&id) => {
                    return Err(cannot(
                        Span::NONE,
                        &format!("`{}` is gone", file.path.display()),
                        "run the command again",
                    ));
                }
                None => {}
            }
        }
        let any = paths.values().next().cloned().unwrap_or_default();
        let top = any.ancestors().skip(1).find(|folder| paths.values().all(|path| path.starts_with(folder)));
        for path in paths.values_mut() {
            *path = path.strip_prefix(top.unwrap_or(Path::new(""))).unwrap_or(path).to_owned();
        }
        Ok(Paths { others: paths.keys().copied().filter(|id| !sources.contains(id)).collect(), paths })
    }

    pub fn of(&self, file: FileId) -> PathBuf {
        self.paths.get(&file).cloned().unwrap_or_default()
    }

    /// The files that go into the output as they are.
    pub fn copies(&self, session: &Session) -> BTreeMap<PathBuf, String> {
        let copy = |&id: &FileId| Some((self.of(id), session.files().get(id)?.text.to_string()));
        self.others.iter().filter_map(copy).collect()
    }

    /// How the output of `from` names that of `file`.
    pub fn relative(&self, from: FileId, file: FileId) -> String {
        let [from, file] = [from, file].map(|id| -> Vec<String> {
            self.of(id).components().map(|part| part.as_os_str().to_string_lossy().into_owned()).collect()
        });
        let folder = &from[..from.len().saturating_sub(1)];
        let shared = folder.iter().zip(&file).take_while(|(own, other)| own == other).count();
        let up = if shared == folder.len() { "./".to_owned() } else { "../".repeat(folder.len() - shared) };
        up + &file[shared..].join("/")
    }
}
