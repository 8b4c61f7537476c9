//! From the typed tree to the IR: one copy of each polymorphic value for each type that it is used at, layouts in
//! place, matches as decision trees, and a contract's entrypoints behind one dispatch.
//!
//! Lowering follows uses, so a declaration that the contract never reaches costs nothing and cannot fail it.

mod build;
mod call;
mod coercion;
mod combs;
mod contract;
mod expression;
mod external;
mod inserted;
mod instance;
mod literal;
mod matching;
mod operator;
mod pattern;
mod slices;
mod store;
mod types;

use rustc_hash::{FxHashMap, FxHashSet};
use source::{Diagnostic, Files, Span};
use typer::tree::{self, ExitId, VarId};

pub use instance::TopLevel;
pub use store::StoreLayout;

/// Runs `build`, which asks for the contracts and expressions that it needs, and gives the IR that they are in.
///
/// `build` runs again whenever a function turns out to need its string arguments at compile time.
pub fn lower<'p, T>(
    typed: &'p tree::Program,
    files: &'p Files,
    mut build: impl FnMut(&mut Lowering<'p>) -> T,
) -> Result<(ir::Program, T), Vec<Diagnostic>> {
    let mut expanded = FxHashSet::default();
    loop {
        let known = expanded.len();
        let mut lowering = Lowering::new(typed, files, expanded);
        let built = build(&mut lowering);
        let instances = &lowering.instances;
        lowering.expanded.extend(instances.wanted_strings.iter().filter_map(|var| instances.parameters.get(var)));
        if lowering.expanded.len() == known {
            return if lowering.errors.is_empty() { Ok((lowering.program, built)) } else { Err(lowering.errors) };
        }
        expanded = lowering.expanded;
    }
}

/// More IR than any contract or test needs. Only generic functions that multiply their instances get there.
const MAX_EXPRESSIONS: usize = 3_000_000;
const MAX_INSTANCES: usize = 100_000;

pub struct Lowering<'p> {
    typed: &'p tree::Program,
    files: &'p Files,
    program: ir::Program,
    errors: Vec<Diagnostic>,
    types: types::TypeTable,
    /// What each variable stands for in the copy being made. No definition is copied within its own copy,
    /// so one slot a variable is enough.
    slots: Vec<Slot>,
    labels: FxHashMap<ExitId, ir::Label>,
    instances: instance::Instances<'p>,
    /// Inside the library, the user's call: library code has no place of its own.
    call_site: Option<Span>,
    /// The definitions that are expanded at each call, as the library's are.
    expanded: FxHashSet<usize>,
    /// The code is for the evaluator, which can look a global constant up as it runs.
    is_test: bool,
    /// The contract that each `contract_of` names, by the function that dispatches to its entrypoints.
    pub modules: FxHashMap<ir::ExprId, std::sync::Arc<typer::Contract>>,
}

#[derive(Clone, Copy)]
enum Slot {
    Unset,
    Var(ir::Var),
    /// An argument that is put in the place of its parameter.
    Value(ir::ExprId),
    /// A local polymorphic value: an index into the templates.
    Template(usize),
    /// A local `[@thunk]`: an index into the templates.
    Thunk(usize),
}

impl<'p> Lowering<'p> {
    fn new(typed: &'p tree::Program, files: &'p Files, expanded: FxHashSet<usize>) -> Lowering<'p> {
        Lowering {
            typed,
            files,
            program: ir::Program::default(),
            errors: Vec::new(),
            types: types::TypeTable::new(),
            slots: vec![Slot::Unset; typed.variables.len()],
            labels: FxHashMap::default(),
            instances: instance::Instances::default(),
            call_site: None,
            expanded,
            is_test: false,
            modules: FxHashMap::default(),
        }
    }

    /// As [`Lowering::top_level`], with an expression that is to run after the declarations.
    pub fn top_level_and(&mut self, expr: &'p tree::Expr) -> (Vec<TopLevel>, ir::ExprId) {
        self.is_test = true;
        let expr = self.expr(expr);
        (self.top_level(), expr)
    }

    fn place(&self, span: Span) -> Span {
        self.call_site.unwrap_or(span)
    }

    /// Reports a fault, and gives something of the right type to go on with.
    fn fail(&mut self, diagnostic: Diagnostic, ty: ir::Ty) -> ir::ExprId {
        let span = diagnostic.span;
        if !self.errors.contains(&diagnostic) {
            self.errors.push(diagnostic);
        }
        self.unreachable(ty, span)
    }

    /// A new IR variable for a source variable, which from now on stands for it.
    fn declare(&mut self, id: VarId, ty: ir::Ty) -> ir::Var {
        let variable = &self.typed[id];
        let var = self.program.var((!variable.in_library).then_some(variable.name), ty, self.place(variable.span));
        self.program[var].mutable = variable.may_change();
        if !variable.attributes.is_empty() && !variable.may_change() {
            self.program[var].inlining = match (variable.has("no_inline"), variable.has("inline")) {
                (true, _) => ir::Inlining::Never,
                (_, true) => ir::Inlining::Always,
                _ => ir::Inlining::ByCost,
            };
        }
        self.slots[id.index()] = Slot::Var(var);
        var
    }
}
