//! One run of the compiler: the files that it has read and checked, and its warnings.

use crate::library::Library;
use crate::load::{self, FileSystem, Loader, ModuleId};
use michelson::Constants;
use source::{Code, Diagnostic, Dialect, Edition, Files, Name, Span};
use std::path::Path;
use std::sync::Arc;
use typer::{Checker, Links, Module};

/// Why a step gave no result. Warnings are kept apart, in the [`Session`].
pub type Errors = Vec<Diagnostic>;

#[derive(Clone, Debug)]
pub struct Options {
    pub load: load::Options,
    /// Off for `-O0`.
    pub optimise: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { load: load::Options::default(), optimise: true }
    }
}

/// Checking takes `&mut self`, and each file is checked once; compiling takes `&self`, so it can run in parallel.
pub struct Session {
    pub loader: Loader,
    pub constants: Constants,
    pub(crate) checker: Checker,
    /// Off for `-O0`.
    pub optimise: bool,
    pub shrinking: crate::Shrinking,
    pub(crate) allows_unknown_constants: bool,
    /// Parallel to the loader's modules.
    checked: Vec<Option<(Arc<Module>, Errors)>>,
    warnings: Vec<Diagnostic>,
}

/// A file that has been checked, with all that it imports.
#[derive(Clone)]
pub struct Unit {
    pub id: ModuleId,
    pub module: Arc<Module>,
    pub dialect: Dialect,
}

impl Session {
    pub fn new(file_system: Arc<dyn FileSystem>, options: Options) -> Session {
        let mut loader = Loader::new(file_system, options.load);
        let library = Library::new(&mut loader.files);
        Session::with_library(loader, library, options.optimise)
    }

    /// A session with a file checked, that will check nothing more. It starts sooner, since it reads only the parts of
    /// the standard library that the file and its imports may name.
    pub fn for_one_file(
        file_system: Arc<dyn FileSystem>,
        options: Options,
        path: &Path,
        dialect: Option<Dialect>,
    ) -> (Session, Result<Unit, Errors>) {
        let mut loader = Loader::new(file_system.clone(), options.load.clone());
        let library = Library::new(&mut loader.files);
        let id = loader.load(path, dialect);
        let mentions = loader.modules.iter().flat_map(|module| &module.tree.mentions).copied();
        let library = library.excerpted(crate::excerpt::excerpt(options.load.edition, mentions, Name::exists));
        let mut session = Session::with_library(loader, library, options.optimise);
        let mut unit = session.check_loaded(id);
        // Suggestions for a wrong name come from the whole library.
        if unit.as_ref().is_err_and(|errors| errors.iter().any(|error| error.code.is_unknown_name())) {
            session = Session::new(file_system, options);
            unit = session.check(path, dialect);
        }
        (session, unit)
    }

    fn with_library(loader: Loader, library: Library, optimise: bool) -> Session {
        let checker = Checker::new(Arc::new(library), loader.options().edition);
        Session {
            loader,
            constants: Constants::default(),
            checker,
            optimise,
            shrinking: crate::Shrinking::default(),
            allows_unknown_constants: false,
            checked: vec![],
            warnings: vec![],
        }
    }

    /// Lets a script name global constants whose code is not given. Such a script cannot be type-checked.
    pub fn allow_unknown_constants(&mut self) {
        self.allows_unknown_constants = true;
    }

    /// In the files checked from now on, a JsLIGO array is a list, not a tuple, where nothing says which.
    pub fn infer_arrays_as_lists(&mut self) {
        self.checker.infers_arrays_as_lists = true;
    }

    pub fn files(&self) -> &Files {
        &self.loader.files
    }

    pub fn edition(&self) -> Edition {
        self.loader.options().edition
    }

    /// All that has been checked so far.
    pub fn program(&self) -> &typer::tree::Program {
        self.checker.program()
    }

    /// Whether a span is in the standard library.
    pub fn is_in_library(&self, span: Span) -> bool {
        (span.file.0 as usize) < stdlib::SOURCES.len()
    }

    /// The warnings since the last call, but for those that a comment allows.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        let mut warnings = std::mem::take(&mut self.warnings);
        warnings.extend(self.shrinking.take_warnings());
        warnings.retain(|warning| !crate::allowed::is_allowed(warning, self.files()));
        warnings
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }

    /// Reads and checks a file. `dialect` overrides its extension.
    pub fn check(&mut self, path: &Path, dialect: Option<Dialect>) -> Result<Unit, Errors> {
        let id = self.loader.load(path, dialect);
        self.check_loaded(id)
    }

    /// Reads and checks the file that `path` names in the source at `at`.
    pub fn check_import(&mut self, path: &str, at: Span) -> Result<Unit, Errors> {
        let id = self.loader.import(path, at);
        self.check_loaded(id)
    }

    /// Declares `name` as the value of an expression, for every file that is checked from now on.
    pub fn predefine(&mut self, name: &str, text: &str, dialect: Dialect) -> Result<(), Errors> {
        let parsed = self.loader.expression(&format!("<{name}>"), text, dialect);
        let parsed = self.loaded(parsed)?;
        self.checker.predefine(
            name.into(),
            parsed.tree,
            dialect,
            Links { imports: vec![], insertions: parsed.insertions },
        );
        self.checker_errors()
    }

    /// Registers a global constant, given as Michelson text.
    pub fn register_constant(&mut self, text: &str) -> Result<(), Errors> {
        let file = self.loader.files.add("<constant>", text);
        let node = micheline::parse(text, file, 0).map_err(|fault| vec![*fault])?;
        let hash = michelson::expand_macros(node).and_then(|node| self.constants.register(node));
        hash.map(drop).map_err(|fault| vec![fault.into()])
    }

    fn check_loaded(&mut self, id: Option<ModuleId>) -> Result<Unit, Errors> {
        let root = self.loaded(id)?;
        if self.loader.modules[root].broken {
            return Err(vec![Diagnostic::error(
                Code::BrokenImport,
                Span::NONE,
                "this file, or one that it imports, has errors that were reported before",
            )]);
        }
        let (unit, errors) = self.check_graph(root);
        if errors.is_empty() { Ok(unit) } else { Err(errors) }
    }

    pub(crate) fn check_graph(&mut self, root: ModuleId) -> (Unit, Errors) {
        self.checked.resize(self.loader.modules.len(), None);
        let (mut errors, mut module) = (Vec::new(), Arc::default());
        for id in self.loader.closure(root) {
            let checked = self.checked[id].take().unwrap_or_else(|| self.check_module(id));
            errors.extend(checked.1.iter().cloned());
            module = checked.0.clone();
            self.checked[id] = Some(checked);
        }
        (Unit { id: root, module, dialect: self.loader.modules[root].tree.dialect }, errors)
    }

    fn check_module(&mut self, id: ModuleId) -> (Arc<Module>, Errors) {
        let loaded = self.loader.modules[id].clone();
        let import =
            |&import: &ModuleId| self.checked[import].as_ref().map(|checked| checked.0.clone()).unwrap_or_default();
        let links =
            Links { imports: loaded.imports.iter().map(import).collect(), insertions: loaded.insertions.clone() };
        let module = self.checker.check_file(&loaded.tree, links);
        (module, self.checker_errors().err().unwrap_or_default())
    }

    /// What the loader gave, unless it reported errors.
    pub(crate) fn loaded<T>(&mut self, result: Option<T>) -> Result<T, Errors> {
        let diagnostics = std::mem::take(&mut self.loader.diagnostics);
        self.sort_out(diagnostics)?;
        result.ok_or_else(|| vec![Diagnostic::internal(Span::NONE, "loading failed without a reason")])
    }

    pub(crate) fn checker_errors(&mut self) -> Result<(), Errors> {
        let diagnostics = self.checker.take_diagnostics();
        self.sort_out(diagnostics)
    }

    /// Keeps the warnings, but not those in installed packages, which the user cannot act on.
    pub(crate) fn sort_out(&mut self, diagnostics: Vec<Diagnostic>) -> Result<(), Errors> {
        let (errors, mut warnings): (Errors, Vec<Diagnostic>) = diagnostics.into_iter().partition(Diagnostic::is_error);
        let is_in_package = |span: Span| {
            self.files()
                .get(span.file)
                .is_some_and(|file| file.path.iter().any(|part| part == ".ligo" || part == "_ligo"))
        };
        warnings.retain(|warning| !is_in_package(warning.span));
        self.warnings.append(&mut warnings);
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }
}
