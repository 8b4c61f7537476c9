//! Which local variables are assigned, and which of those a function reads from around it.
//!
//! In PascaLIGO any local variable could once be assigned, whether `var` or `const`, and a function saw the values that
//! the variables around it had where it was defined. The core tree has neither rule. So a variable is mutable there only
//! if something assigns it, and a function reads a constant copy.

use super::{Lower, local, variable};
use ast::{Ident, Statement};
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Code, Diagnostic, Name, Rule};
use syntax::At;

#[derive(Default)]
pub struct Scope {
    /// The variables in scope, in the order of their declarations.
    variables: Vec<Local>,
    /// For each name, its positions in `variables`.
    positions: FxHashMap<Name, Vec<usize>>,
    /// For each function around this point, the variables that it reads from outside, each with its copy's name.
    captures: Vec<Vec<(Ident, Name)>>,
    /// For each function's first token, the variables from outside that it assigns.
    assigned_inside: FxHashMap<At, Vec<Name>>,
    /// The first tokens of the functions around this point.
    functions: Vec<At>,
    /// The variable that the instruction around this point replaces whole.
    pub overwritten: Option<Name>,
    /// The tokens that declare a variable which is assigned.
    assigned: FxHashSet<At>,
    /// The tokens that declare a top-level value.
    constants: FxHashSet<At>,
    /// How many variables were in scope at the start of the innermost block that is only part of an expression.
    pub outside_expression: usize,
    /// Every word of the source. Filled when a new name is first needed.
    words: FxHashSet<String>,
}

#[derive(Clone, Copy)]
struct Local {
    name: Name,
    at: At,
    is_var: bool,
    /// It stands, inside a function, for a variable from outside that the function assigns.
    is_copy: bool,
    /// How many functions are around it.
    depth: usize,
}

impl Scope {
    pub fn mark(&self) -> usize {
        self.variables.len()
    }

    /// Ends the scopes of the variables declared since `mark`.
    pub fn restore(&mut self, mark: usize) {
        for local in self.variables.drain(mark..) {
            self.positions.get_mut(&local.name).and_then(Vec::pop);
        }
    }

    pub fn is_assigned(&self, at: At) -> bool {
        self.assigned.contains(&at)
    }

    pub fn has(&self, name: Name) -> bool {
        self.find(name).is_some()
    }

    pub fn is_in_function(&self) -> bool {
        !self.captures.is_empty()
    }

    fn find(&self, name: Name) -> Option<(usize, Local)> {
        let position = *self.positions.get(&name)?.last()?;
        Some((position, self.variables[position]))
    }
}

impl Lower<'_> {
    /// Runs `lower` a second time if the first run finds assignments, since those come after the declarations.
    pub(super) fn knowing_assignments<T>(&mut self, lower: impl Fn(&mut Self) -> T) -> T {
        let counts = (self.cx.diagnostics.len(), self.cx.imports.len(), self.cx.insertions.len());
        self.scope.assigned.clear();
        let first = lower(self);
        if self.scope.assigned.is_empty() || self.cx.is_too_deep() {
            return first;
        }
        self.cx.diagnostics.truncate(counts.0);
        self.cx.imports.truncate(counts.1);
        self.cx.insertions.truncate(counts.2);
        lower(self)
    }

    pub(super) fn declare(&mut self, at: At, is_var: bool) {
        let (name, scope) = (self.ident(at).name, &mut self.scope);
        scope.positions.entry(name).or_default().push(scope.variables.len());
        scope.variables.push(Local { name, at, is_var, is_copy: false, depth: scope.captures.len() });
    }

    /// Declares a variable that stays constant whatever assigns it.
    pub(super) fn declare_constant(&mut self, at: At) {
        self.declare(at, false);
        self.scope.constants.insert(at);
    }

    /// Brings a pattern's variables into scope, and gives a mutable copy of each that is assigned.
    pub(super) fn declare_all(&mut self, names: &[At], is_var: bool) -> Vec<Statement> {
        let mut copies = Vec::new();
        for &at in names {
            self.declare(at, is_var);
            if self.scope.is_assigned(at) {
                copies.push(local(self.ident(at), variable(self.ident(at)), true));
            }
        }
        copies
    }

    /// The name under which a variable is read here.
    pub(super) fn read(&mut self, name: Ident) -> Ident {
        let is_captured = |local: &Local| {
            let is_mutable =
                local.is_copy || (self.scope.is_assigned(local.at) && !self.scope.constants.contains(&local.at));
            is_mutable && local.depth < self.scope.captures.len()
        };
        let Some((_, local)) = self.scope.find(name.name).filter(|(_, local)| is_captured(local)) else { return name };
        let known = self.scope.captures[local.depth].iter().find(|(original, _)| original.name == name.name);
        let copy = known.map(|&(_, copy)| copy).unwrap_or_else(|| {
            let copy = self.new_name(&format!("{}_copy", name.name));
            self.scope.captures[local.depth].push((name, copy));
            copy
        });
        Ident { name: copy, ..name }
    }

    pub(super) fn note_assignment(&mut self, name: Ident) {
        let Some((position, local)) = self.scope.find(name.name) else { return };
        self.scope.assigned.insert(local.at);
        let declared = self.tokens[local.at].span;
        if !local.is_var && !self.cx.edition.has(Rule::ConstantsAreAssignable) {
            let error = Diagnostic::error(Code::ImmutableVariable, name.span, format!("`{}` is a constant", name.name));
            self.cx.report(error.related(declared, "declared here").hint("declare it with `var`"));
        } else if local.depth < self.scope.captures.len() {
            let own =
                self.scope.assigned_inside.entry(self.scope.functions[self.scope.captures.len() - 1]).or_default();
            if !own.contains(&name.name) {
                own.push(name.name);
            }
        } else if local.is_copy {
            let message = format!("this changes only the function's own copy of `{}`, made at each call", name.name);
            let warning = Diagnostic::warning(Code::UnclearAssignment, name.span, message);
            self.cx.report(
                warning.related(declared, "this variable keeps its value").hint("return the new value instead"),
            );
        } else if position < self.scope.outside_expression && self.scope.overwritten != Some(name.name) {
            let message = format!("this block is part of an expression, and assigns `{}` from outside it", name.name);
            let warning = Diagnostic::warning(Code::UnclearAssignment, name.span, message);
            self.cx.report(warning.hint("the assignment lasts, as in LIGO 0.69; make it an instruction of its own"));
        }
    }

    /// Starts the function at token `start`, before its parameters are declared. Gives its body's first statements.
    pub(super) fn enter_function(&mut self, start: At) -> Vec<Statement> {
        self.scope.captures.push(Vec::new());
        self.scope.functions.push(start);
        let mut copies = Vec::new();
        for name in self.scope.assigned_inside.get(&start).cloned().unwrap_or_default() {
            let Some((_, outer)) = self.scope.find(name) else { continue };
            let name = Ident { name, span: self.tokens[start].span };
            copies.push(local(name, variable(self.read(name)), true));
            self.declare(outer.at, outer.is_var);
            self.scope.variables.last_mut().into_iter().for_each(|copy| copy.is_copy = true);
        }
        copies
    }

    /// Gives the statements that copy what the function reads from around it. They go before it.
    pub(super) fn leave_function(&mut self, mark: usize) -> Vec<Statement> {
        self.scope.restore(mark);
        self.scope.functions.pop();
        let copy = |(original, name): (Ident, Name)| local(Ident { name, ..original }, variable(original), false);
        self.scope.captures.pop().into_iter().flatten().map(copy).collect()
    }

    /// A name that the source does not have.
    pub(super) fn new_name(&mut self, wanted: &str) -> Name {
        if self.scope.words.is_empty() {
            self.scope.words = self.tokens.list.iter().map(|token| token.text.trim_start_matches('@').into()).collect();
        }
        let mut name = wanted.to_owned();
        while self.scope.words.contains(&name) {
            name.push('_');
        }
        Name::new(&name)
    }
}
