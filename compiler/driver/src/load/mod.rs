//! From paths to parsed modules: reading, decoding, preprocessing, packages and the graph of imports.

mod decode;
mod file_system;
mod front_end;
mod packages;
mod read_ahead;
mod resolve;

pub use decode::{Encoding, decode};
pub use file_system::{FileSystem, MAX_FILE_BYTES, MemoryFileSystem, normalise};
pub use front_end::{dialect_of, ending, format, token_spans_of};
pub use jsligo::is_decorator;
pub use resolve::folder_for_file;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Walker};
use preprocess::Chunk;
use read_ahead::{Key, Parsed};
use resolve::Sources;
use rustc_hash::FxHashMap;
use source::{Code, Diagnostic, Dialect, Edition, FileId, Files, Span};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Ends the name of the text that a verbatim string becomes when its directives are carried out.
pub const SPLICED_SUFFIX: &str = " (with its #include)";

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub edition: Edition,
    /// The symbols that `-D` defines, in every file.
    pub defines: Vec<String>,
    /// The folders of `--library`, searched after that of the importing file.
    pub libraries: Vec<PathBuf>,
    /// Without it, packages come from the nearest folder that has some installed.
    pub project_root: Option<PathBuf>,
}

/// An index into [`Loader::modules`].
pub type ModuleId = usize;

/// A parsed file, with all that it names found.
#[derive(Debug)]
pub struct Module {
    pub file: FileId,
    pub tree: ast::File,
    /// Parallel to the tree's imports, and all earlier in the graph. One that failed is an empty module.
    pub imports: Vec<ModuleId>,
    /// Parallel to the tree's insertions. One that failed is [`FileId::NONE`].
    pub insertions: Vec<FileId>,
    /// Whether loading it, or anything that it imports, reported an error.
    pub broken: bool,
}

/// An expression from the command line.
#[derive(Debug)]
pub struct Expression {
    pub tree: ast::Expr,
    pub insertions: Vec<FileId>,
}

/// Loads any number of roots into one graph, in which each file is parsed once.
pub struct Loader {
    pub files: Files,
    /// Each comes after all that it imports.
    pub modules: Vec<Arc<Module>>,
    pub diagnostics: Vec<Diagnostic>,
    /// A JsLIGO block may declare a name twice, as one that LIGO has transpiled does.
    pub allows_redeclaration: bool,
    /// A node for each module, with the same index, and an edge to each module that it imports.
    graph: DiGraph<(), ()>,
    sources: Sources,
    loaded: FxHashMap<Key, ModuleId>,
    /// The files that have been read ahead, and are not yet in the graph.
    parsed: FxHashMap<Key, Parsed>,
    /// The files being loaded, outermost first, each with the import that led to it.
    open: Vec<(FileId, Span)>,
}

impl Loader {
    pub fn new(file_system: Arc<dyn FileSystem>, options: Options) -> Loader {
        Loader {
            files: Files::default(),
            modules: Vec::new(),
            diagnostics: Vec::new(),
            allows_redeclaration: false,
            graph: DiGraph::new(),
            sources: Sources::new(file_system, options),
            loaded: FxHashMap::default(),
            parsed: FxHashMap::default(),
            open: Vec::new(),
        }
    }

    pub fn options(&self) -> &Options {
        &self.sources.options
    }

    /// Loads a file that the user named, and all that it imports. `dialect` overrides its extension.
    pub fn load(&mut self, path: &Path, dialect: Option<Dialect>) -> Option<ModuleId> {
        let (file, dialect) = self.open_root(path, dialect)?;
        Some(self.module(file, dialect, Span::NONE))
    }

    /// Loads the file that `path` names in the source at `at`, as `#import` does.
    pub fn import(&mut self, path: &str, at: Span) -> Option<ModuleId> {
        let found = self.find_import(path, at, None);
        self.follow(found, at)
    }

    /// Reads the file that `path` names in the source at `at`, such as a Michelson script.
    pub fn read(&mut self, path: &str, at: Span) -> Option<FileId> {
        let found = self.sources.find(path, at, &mut self.files);
        self.checked(found)
    }

    /// Parses an expression, which diagnostics will call `label`.
    pub fn expression(&mut self, label: &str, text: &str, dialect: Dialect) -> Option<Expression> {
        let chunks = self.argument(label, text);
        let before = self.diagnostics.len();
        let lowered =
            front_end::parse_expression(dialect, &chunks, self.sources.options.edition, &mut self.diagnostics)?;
        let insertions = self.insertions(&lowered.insertions);
        (!self.failed_since(before)).then_some(Expression { tree: lowered.tree, insertions })
    }

    /// Parses a type, which diagnostics will call `label`.
    pub fn type_expression(&mut self, label: &str, text: &str, dialect: Dialect) -> Option<ast::Type> {
        let chunks = self.argument(label, text);
        let before = self.diagnostics.len();
        let tree = front_end::parse_type(dialect, &chunks, self.sources.options.edition, &mut self.diagnostics)?;
        (!self.failed_since(before)).then_some(tree)
    }

    /// A file's text after preprocessing, with line markers.
    pub fn preprocessed(&mut self, path: &Path, dialect: Option<Dialect>) -> Option<String> {
        let (file, dialect) = self.open_root(path, dialect)?;
        let chunks = self.preprocess(file, dialect)?;
        Some(preprocess::render(&chunks, &self.files))
    }

    /// The stretches of text that a loaded module was parsed from, and where their tokens are.
    pub fn tokens(&mut self, file: FileId, dialect: Dialect) -> (Vec<Chunk>, Vec<Span>) {
        let reported = self.diagnostics.len();
        let chunks = self.preprocess(file, dialect).unwrap_or_default();
        self.diagnostics.truncate(reported);
        let tokens = front_end::token_spans(dialect, &chunks, self.sources.options.edition);
        (chunks, tokens)
    }

    /// Every file that was read, package records included, in the order of reading.
    pub fn files_read(&self) -> &[PathBuf] {
        &self.sources.read
    }

    /// The paths at which a file that was not found would have been.
    pub fn files_missed(&self) -> &[PathBuf] {
        &self.sources.missed
    }

    /// A module and all that it imports at any depth, in the order of the graph.
    pub fn closure(&self, root: ModuleId) -> Vec<ModuleId> {
        let reached = Dfs::new(&self.graph, NodeIndex::new(root)).iter(&self.graph);
        let mut ids: Vec<ModuleId> = reached.map(NodeIndex::index).collect();
        ids.sort_unstable();
        ids
    }

    fn open_root(&mut self, path: &Path, dialect: Option<Dialect>) -> Option<(FileId, Dialect)> {
        let dialect = self.checked(dialect.map_or_else(|| dialect_of(path, Span::NONE), Ok))?;
        let opened = self.sources.open(path, &mut self.files);
        Some((self.checked(opened)?, dialect))
    }

    fn argument(&mut self, label: &str, text: &str) -> [Chunk; 1] {
        let text: Arc<str> = text.into();
        [Chunk::whole(self.files.add(label, text.clone()), text)]
    }

    /// The module that an import names, unless it was not found or leads back to a file that is being loaded.
    fn follow(&mut self, import: Result<Key, Diagnostic>, at: Span) -> Option<ModuleId> {
        let (file, dialect) = self.checked(import)?;
        if let Some(start) = self.open.iter().position(|&(open, _)| open == file) {
            let cycle = self.cycle(start, at);
            self.diagnostics.push(cycle);
            return None;
        }
        Some(source::recurse(|| self.module(file, dialect, at)))
    }

    fn module(&mut self, file: FileId, dialect: Dialect, imported_at: Span) -> ModuleId {
        if let Some(&id) = self.loaded.get(&(file, dialect)) {
            return id;
        } else if !self.parsed.contains_key(&(file, dialect)) {
            self.read_ahead((file, dialect));
        }
        let Parsed { tree, mut diagnostics, imports: found } =
            self.parsed.remove(&(file, dialect)).expect("reading ahead parses its first file");
        diagnostics.extend(front_end::check_edition(dialect, self.sources.options.edition, imported_at).err());
        if self.allows_redeclaration {
            diagnostics.retain(|diagnostic| diagnostic.code != Code::DuplicateName);
        }
        diagnostics.sort_by_key(|diagnostic| (diagnostic.span.file, diagnostic.span.start));
        let before = self.diagnostics.len();
        self.diagnostics.append(&mut diagnostics);

        let insertions = self.insertions(&tree.insertions);
        self.open.push((file, imported_at));
        let mut imports = Vec::with_capacity(tree.imports.len());
        for (import, found) in tree.imports.iter().zip(found) {
            imports.push(self.follow(found, import.span).unwrap_or_else(|| self.stand_in(dialect)));
        }
        self.open.pop();
        let broken = self.failed_since(before) || imports.iter().any(|&import| self.modules[import].broken);
        let id = self.add(Module { file, tree, imports, insertions, broken });
        self.loaded.insert((file, dialect), id);
        id
    }

    fn add(&mut self, module: Module) -> ModuleId {
        let node = self.graph.add_node(());
        self.graph.extend_with_edges(module.imports.iter().map(|&import| (node, NodeIndex::new(import))));
        self.modules.push(Arc::new(module));
        node.index()
    }

    fn stand_in(&mut self, dialect: Dialect) -> ModuleId {
        let tree = ast::File { dialect, declarations: vec![], imports: vec![], insertions: vec![], mentions: vec![] };
        self.add(Module { file: FileId::NONE, tree, imports: vec![], insertions: vec![], broken: true })
    }

    fn preprocess(&mut self, file: FileId, dialect: Dialect) -> Option<Vec<Chunk>> {
        let text = self.files.get(file)?.text.clone();
        let defines = self.sources.options.defines.clone();
        let mut includer =
            Includer { sources: &mut self.sources, files: &mut self.files, warnings: &mut self.diagnostics };
        let chunks = preprocess::preprocess(file, text, dialect, &defines, &mut includer);
        self.checked(chunks)
    }

    fn insertions(&mut self, references: &[ast::FileReference]) -> Vec<FileId> {
        references.iter().map(|reference| self.read(&reference.path, reference.span).unwrap_or(FileId::NONE)).collect()
    }

    fn cycle(&self, start: usize, closing: Span) -> Diagnostic {
        let name = |file: FileId| self.files.get(file).map_or_else(String::new, |file| file.path.display().to_string());
        let cycle = &self.open[start..];
        let names: Vec<String> = cycle.iter().chain(&cycle[..1]).map(|&(file, _)| name(file)).collect();
        let error = Diagnostic::error(
            Code::ImportCycle,
            closing,
            format!("these files import one another: {}", names.join(" -> ")),
        )
        .hint("move what they share into a file of its own");
        cycle[1..].iter().fold(error, |error, &(file, at)| error.related(at, format!("this imports {}", name(file))))
    }

    fn failed_since(&self, count: usize) -> bool {
        self.diagnostics[count..].iter().any(Diagnostic::is_error)
    }

    fn checked<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.diagnostics.push(error)).ok()
    }
}

struct Includer<'a> {
    sources: &'a mut Sources,
    files: &'a mut Files,
    warnings: &'a mut Vec<Diagnostic>,
}

impl preprocess::Includer for Includer<'_> {
    fn include(&mut self, path: &str, at: Span) -> Result<(FileId, Arc<str>), Diagnostic> {
        let file = self.sources.find(path, at, self.files)?;
        Ok((file, self.files.get(file).map(|file| file.text.clone()).unwrap_or_default()))
    }

    fn spliced(&mut self, at: Span, text: Arc<str>) -> FileId {
        self.files.add(format!("{}{SPLICED_SUFFIX}", self.files.place(at).unwrap_or_default()), text)
    }

    fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }
}

#[cfg(test)]
mod tests;
