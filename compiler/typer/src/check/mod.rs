//! The checker's state, and its entry points.

mod annotation;
mod attributes;
mod binding;
mod call;
mod coercion;
mod combs;
mod constructor;
mod contract;
mod coverage;
mod declaration;
mod exposure;
mod expression;
mod file;
mod habits;
mod indexing;
mod insertion;
mod layout_choice;
mod leaks;
mod literal;
mod lookup;
mod loops;
mod misread_patterns;
mod misread_types;
mod narrowing;
mod old_edition;
mod operator;
mod pattern;
mod pending;
mod privacy;
mod record;
mod retests;
mod scope;
mod signature;
mod statement;
mod union_switch;

use crate::desugar::{BOOL, Desugar, Exits, INT, UNIT, binary, block, boolean, conditional, effect, error, read, unit};
use crate::tree::{Exposure, Expr, FileIndex, Program, VarId, Variable};
use crate::types::{Builtin, LayoutId, Type, TypeId, Types};
use crate::{Item, Member, Module, TypeDefinition};
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Code, Diagnostic, Dialect, Edition, FileId, Name, Rule, Span};
use std::sync::Arc;

/// The standard library, parsed on demand: a program pays only for the modules that it names.
pub trait Library: Send + Sync {
    /// The files whose declarations are in scope everywhere, in order.
    fn prelude(&self, edition: Edition) -> Vec<ast::File>;

    /// The files that make up a module, in order; none if there is no such module.
    fn module(&self, name: &str, edition: Edition) -> Vec<ast::File>;

    fn module_names(&self, edition: Edition) -> Vec<&'static str>;
}

/// What a file's references to other files lead to.
#[derive(Clone, Default)]
pub struct Links {
    pub imports: Vec<Arc<Module>>,
    pub insertions: Vec<FileId>,
}

/// Checks files one after another into one [`Program`].
#[derive(Clone)]
pub struct Checker {
    program: Program,
    diagnostics: Vec<Diagnostic>,
    library: Arc<dyn Library>,
    library_modules: FxHashMap<Name, Option<Arc<Module>>>,
    prelude: Arc<Module>,
    exits: Exits,
    is_exhausted: bool,
    /// LIGO's `--feature-infer-array-as-list`: an array is a list, not a tuple, where nothing says which.
    pub infers_arrays_as_lists: bool,
    file: FileState,
    notes: Option<Box<indexing::Notes>>,
    /// The types that were chosen for a literal without an annotation, until one is seen on chain.
    guesses: FxHashMap<TypeId, layout_choice::Guess>,
    /// Whether a tuple type has been declared with another layout than the default.
    has_tuple_layouts: bool,
    lints: crate::lint::Lints,
}

/// Room for a typical contract, with the part of the library that it uses.
const USUAL_VARIABLES: usize = 512;

/// All that belongs to the file being checked, and is set aside while a library module is.
#[derive(Clone)]
struct FileState {
    dialect: Dialect,
    links: Links,
    in_library: bool,
    /// None for the library, and for an expression.
    index: Option<FileIndex>,
    reading: file::Reading,
    /// The parts of `reading` that have made a difference so far.
    doubts: file::Reading,
    scope: scope::Scope,
    /// How many `let`s enclose the expression at hand; 0 between top-level declarations.
    level: u32,
    /// How many functions enclose it.
    depth: u32,
    jumps: statement::Jumps,
    leaks: leaks::Leaks,
    pending: Vec<pending::Pending>,
    /// The types written as `'a` in the current top-level declaration.
    type_variables: Vec<(Name, TypeId)>,
    /// The parameters of the type declaration at hand.
    declared_parameters: Vec<TypeId>,
    record_literals: Vec<layout_choice::RecordLiteral>,
    exposed: Vec<exposure::Exposed>,
    /// The variables of the pattern at hand are vague: LIGO does not know their types yet.
    binds_vaguely: bool,
    /// The `true` and `false` in the patterns at hand, if LIGO may take them for variables.
    boolean_words: Vec<Span>,
    /// The values that JsLIGO statements drop.
    discarded: FxHashSet<Span>,
    /// The layouts of the tuples that were written as arrays, and so may still become lists.
    arrays: FxHashSet<LayoutId>,
    /// The local variables of the current top-level declaration.
    locals: Vec<VarId>,
}

impl FileState {
    fn new(dialect: Dialect, links: Links, in_library: bool) -> FileState {
        FileState {
            dialect,
            links,
            in_library,
            index: None,
            reading: file::Reading::default(),
            doubts: file::Reading::default(),
            scope: scope::Scope::default(),
            level: 0,
            depth: 0,
            jumps: statement::Jumps::default(),
            leaks: leaks::Leaks::default(),
            pending: vec![],
            type_variables: vec![],
            declared_parameters: vec![],
            record_literals: vec![],
            exposed: vec![],
            binds_vaguely: false,
            boolean_words: vec![],
            discarded: FxHashSet::default(),
            arrays: FxHashSet::default(),
            locals: vec![],
        }
    }
}

impl Checker {
    pub fn new(library: Arc<dyn Library>, edition: Edition) -> Checker {
        let mut checker = Checker {
            program: Program {
                types: Types::new(edition),
                variables: Vec::with_capacity(USUAL_VARIABLES),
                definitions: Vec::with_capacity(USUAL_VARIABLES / 4),
                no_mutation: vec![],
                files: vec![],
            },
            diagnostics: vec![],
            library,
            library_modules: FxHashMap::default(),
            prelude: Arc::default(),
            exits: Exits::default(),
            is_exhausted: false,
            infers_arrays_as_lists: false,
            file: FileState::new(Dialect::CameLigo, Links::default(), true),
            notes: None,
            guesses: FxHashMap::default(),
            has_tuple_layouts: false,
            lints: crate::lint::Lints::default(),
        };
        let builtins = checker.builtin_types();
        let files = checker.library.prelude(edition);
        checker.prelude = checker.library_module(builtins, &files);
        checker
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The errors and warnings since the last call.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.diagnostics)
    }

    /// Adds a value to the names that every later file sees.
    pub fn predefine(&mut self, name: Name, value: ast::Expr, dialect: Dialect, links: Links) {
        let declarations = vec![ast::Declaration::value(ast::Ident { name, span: value.span }, value)];
        let file = ast::File { declarations, ..ast::File::empty(dialect) };
        let module = self.check_file(&file, links);
        self.prelude = Arc::new(Module::new([self.prelude.items(), module.items()].concat(), None, None));
    }

    /// Checks an expression that sees all that `scopes` declare, the later hiding the earlier.
    pub fn check_expression(
        &mut self,
        expr: &ast::Expr,
        expected: Option<TypeId>,
        scopes: &[&Module],
        dialect: Dialect,
        links: Links,
    ) -> Expr {
        self.inside(scopes, dialect, links, |checker| {
            checker.file.level += 1;
            let expected = expected.unwrap_or_else(|| checker.fresh());
            let typed = checker.check(expr, expected);
            checker.file.level -= 1;
            checker.settle_pending();
            checker.check_size(expr.span);
            checker.expose(typed.ty, Exposure::Shown, "this expression".into(), expr.span);
            typed
        })
    }

    /// The type that an annotation stands for, after all that `scopes` declare.
    pub fn check_type(&mut self, ty: &ast::Type, scopes: &[&Module], dialect: Dialect) -> TypeId {
        self.inside(scopes, dialect, Links::default(), |checker| checker.annotation(ty))
    }

    fn inside<R>(
        &mut self,
        scopes: &[&Module],
        dialect: Dialect,
        links: Links,
        work: impl FnOnce(&mut Checker) -> R,
    ) -> R {
        self.in_file(FileState::new(dialect, links, false), |checker| {
            scopes
                .iter()
                .flat_map(|module| module.items())
                .for_each(|item| checker.bind(item.name, item.member.clone()));
            work(checker)
        })
    }

    fn in_file<R>(&mut self, state: FileState, work: impl FnOnce(&mut Checker) -> R) -> R {
        let outer = std::mem::replace(&mut self.file, state);
        let result = work(self);
        self.settle_record_layouts();
        self.warn_of_exposed_types();
        self.file = outer;
        result
    }

    fn library_module(&mut self, mut items: Vec<Item>, files: &[ast::File]) -> Arc<Module> {
        self.in_file(FileState::new(Dialect::CameLigo, Links::default(), true), |checker| {
            items.iter().for_each(|item| checker.bind(item.name, item.member.clone()));
            for declaration in files.iter().flat_map(|file| &file.declarations) {
                checker.declaration(declaration, &mut items, &mut declaration::Sink::Program);
            }
            Arc::new(Module::new(items, None, None))
        })
    }

    fn builtin_types(&mut self) -> Vec<Item> {
        let named = Builtin::ALL.iter().map(|&builtin| (builtin.name(), builtin)).chain([("mutez", Builtin::Tez)]);
        let mut items = Vec::new();
        for (name, builtin) in named {
            let parameters: Vec<TypeId> = (0..builtin.arity()).map(|_| self.parameter(None)).collect();
            let body = match parameters[..] {
                [] if name == "mutez" => TypeId::MUTEZ,
                [] => builtin.id(),
                [argument] => self.program.types.apply(builtin, argument),
                [first, second, ..] => self.program.types.add(Type::Builtin(builtin, [first, second])),
            };
            let definition = Arc::new(TypeDefinition { parameters, implicit: vec![], body });
            items.push(Item::new(ast::Ident { name: name.into(), span: Span::NONE }, Member::Type(definition), true));
        }
        items
    }

    fn types(&self) -> &Types {
        &self.program.types
    }

    fn edition(&self) -> Edition {
        self.program.types.edition()
    }

    fn has(&self, rule: Rule) -> bool {
        self.edition().has(rule)
    }

    fn fresh(&mut self) -> TypeId {
        self.program.types.add(Type::Unknown { level: self.file.level })
    }

    fn parameter(&mut self, name: Option<Name>) -> TypeId {
        self.program.types.add(Type::Parameter { name, level: self.file.level })
    }

    fn unify(&mut self, left: TypeId, right: TypeId) -> bool {
        self.program.types.unify(left, right)
    }

    fn show(&self, ty: TypeId) -> String {
        self.types().show(ty, self.file.dialect)
    }

    /// The text for the dialect at hand.
    fn in_dialect<'a>(&self, cameligo: &'a str, jsligo: &'a str) -> &'a str {
        if self.file.dialect == Dialect::JsLigo { jsligo } else { cameligo }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Reports a fault and gives the expression that stands in for the faulty one.
    fn fail(&mut self, diagnostic: Diagnostic) -> Expr {
        let span = diagnostic.span;
        self.report(diagnostic);
        error(span)
    }

    /// Tells of a line that ligoc 0.1.0 built with another meaning.
    fn warn_of_change(&mut self, span: Span, now: impl Into<String>, before: &str) {
        // That release did not build the retired dialects.
        if !self.file.dialect.is_retired() {
            self.report(Diagnostic::warning(Code::ChangedResult, span, now).hint(format!("ligoc 0.1.0 {before}")));
        }
    }

    fn check_size(&mut self, span: Span) {
        if let Some(limit) = self.types().exceeded_limit()
            && !std::mem::replace(&mut self.is_exhausted, true)
        {
            let message = format!("the types of this program grow past {limit} here");
            self.report(
                Diagnostic::error(Code::TypesTooLarge, span, message).hint("look for a type that doubles at each step"),
            );
        }
    }

    /// The maker of the typed tree for the place at hand.
    fn desugar(&mut self) -> Desugar<'_> {
        Desugar { program: &mut self.program, depth: self.file.depth, in_library: self.file.in_library }
    }

    fn add_variable(&mut self, name: Name, span: Span, ty: TypeId) -> VarId {
        self.desugar().variable(name, span, ty)
    }

    fn variable_mut(&mut self, id: VarId) -> &mut Variable {
        &mut self.program.variables[id.index()]
    }

    fn read(&self, variable: VarId, span: Span) -> Expr {
        read(&self.program, variable, span)
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
