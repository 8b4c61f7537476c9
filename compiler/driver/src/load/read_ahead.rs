//! Parses a file and all that it imports, before any of them joins the graph. The files that are equally far from the
//! first do not depend on each other, so they can be parsed on several cores.

use super::{Loader, dialect_of, front_end};
use preprocess::Chunk;
use source::{Code, Diagnostic, Dialect, FileId, Span};

/// Less text than this is parsed sooner than a thread is started.
const PARALLEL_BYTES: usize = 32 << 10;

/// A file, and the dialect that it is read in.
pub(super) type Key = (FileId, Dialect);

pub(super) struct Parsed {
    pub tree: ast::File,
    /// From preprocessing and parsing.
    pub diagnostics: Vec<Diagnostic>,
    /// What each of the tree's imports names.
    pub imports: Vec<Result<Key, Diagnostic>>,
}

impl Loader {
    /// Fills `self.parsed` with `first` and all that it leads to, but for the modules that are loaded already.
    pub(super) fn read_ahead(&mut self, first: Key) {
        let edition = self.sources.options.edition;
        let mut wave = vec![first];
        while !wave.is_empty() {
            let texts: Vec<_> = wave.iter().map(|&key| (key, self.text_to_parse(key))).collect();
            let bytes: usize = texts.iter().flat_map(|(_, (chunks, _))| chunks).map(|chunk| chunk.as_str().len()).sum();
            let trees = source::in_parallel_if(bytes >= PARALLEL_BYTES, &texts, |((_, dialect), (chunks, found))| {
                let mut diagnostics = found.clone();
                (front_end::parse_file(*dialect, chunks, edition, &mut diagnostics), diagnostics)
            });

            let mut named = Vec::new();
            for (key, (tree, diagnostics)) in wave.drain(..).zip(trees) {
                let find = |import: &ast::FileReference| self.find_import(&import.path, import.span, Some(key.1));
                let imports: Vec<_> = tree.imports.iter().map(find).collect();
                named.extend(imports.iter().flatten());
                self.parsed.insert(key, Parsed { tree, diagnostics, imports });
            }
            let mut seen = rustc_hash::FxHashSet::default();
            named.retain(|key| !self.parsed.contains_key(key) && !self.loaded.contains_key(key) && seen.insert(*key));
            wave = named;
        }
    }

    /// A file with an extension of no dialect is taken to be in that of its importer.
    pub(super) fn find_import(&mut self, path: &str, at: Span, importer: Option<Dialect>) -> Result<Key, Diagnostic> {
        let mut found = self.sources.find(path, at, &mut self.files);
        // `import … from "./token"` leaves the extension out.
        for dialect in [Dialect::JsLigo, Dialect::CameLigo] {
            let completed = |error: Diagnostic| {
                self.sources.find(&format!("{path}.{}", dialect.extension()), at, &mut self.files).map_err(|_| error)
            };
            found = found.or_else(completed);
        }
        let file = found?;
        let source = self.files.get(file).ok_or_else(|| Diagnostic::internal(at, "a file was found but not read"))?;
        match (dialect_of(&source.path, at), importer) {
            (Err(error), Some(importer)) if error.code == Code::UnknownDialect => Ok((file, importer)),
            (dialect, _) => Ok((file, dialect?)),
        }
    }

    /// A file's text after preprocessing, and what that reported. A dialect that the edition lacks has no text.
    fn text_to_parse(&mut self, (file, dialect): Key) -> (Vec<Chunk>, Vec<Diagnostic>) {
        let reported = self.diagnostics.len();
        let is_allowed = front_end::check_edition(dialect, self.sources.options.edition, Span::NONE).is_ok();
        let chunks = if is_allowed { self.preprocess(file, dialect) } else { None };
        (chunks.unwrap_or_default(), self.diagnostics.split_off(reported))
    }
}
