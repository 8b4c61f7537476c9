//! Copies of definitions, made when they are first used.

use crate::types::Argument;
use crate::{Lowering, MAX_EXPRESSIONS, MAX_INSTANCES, Slot};
use ir::{Binding, ExprId, ExprKind, Pattern, Ty, Var};
use rustc_hash::FxHashMap;
use source::{Code, Diagnostic, Span};
use typer::tree::{self, FileIndex, VarId};
use typer::types::TypeId;

#[derive(Default)]
pub(crate) struct Instances<'p> {
    globals: Vec<Global>,
    by_definition: FxHashMap<(usize, Vec<Argument>), usize>,
    /// The globals that the code being lowered has named so far.
    needed: Vec<usize>,
    templates: Vec<Template<'p>>,
    /// The variables that hold a string known at compile time.
    pub strings: FxHashMap<Var, ExprId>,
    /// The definition that each parameter of a top-level function belongs to.
    pub parameters: FxHashMap<Var, usize>,
    /// The variables that a primitive needed to know at compile time, and did not.
    pub wanted_strings: Vec<Var>,
    /// The contracts of `create_contract (contract_of M)` that are being lowered.
    pub originated: Vec<&'p typer::Contract>,
    generic_copies: usize,
    is_exhausted: bool,
}

/// A top-level definition at some type arguments.
struct Global {
    definition: usize,
    bindings: Vec<Binding>,
    /// Set if the definition binds one variable.
    var: Option<Var>,
    needs: Vec<usize>,
}

/// A local polymorphic binding, and the copies made of it so far.
struct Template<'p> {
    binding: &'p tree::Binding,
    call_site: Option<Span>,
    copies: Vec<Binding>,
    by_arguments: FxHashMap<Vec<Argument>, Var>,
}

/// A top-level declaration, for running a file one declaration at a time.
pub struct TopLevel {
    /// Its place in the typed program's definitions.
    pub definition: usize,
    pub bindings: Vec<Binding>,
    /// What it declares. Empty for a copy of a polymorphic value.
    pub variables: Vec<(VarId, Var)>,
}

impl<'p> Lowering<'p> {
    /// Every declaration outside the library, used or not, in the order in which they run.
    pub fn top_level(&mut self) -> Vec<TopLevel> {
        self.is_test = true;
        let typed = self.typed;
        let declared = |definition: usize| -> Option<Vec<VarId>> {
            let variables = typed.definitions[definition].pattern.variables();
            variables
                .iter()
                .all(|&id| !typed[id].in_library && typed[id].generics.is_empty())
                .then(|| variables.into_vec())
        };
        for definition in 0..typed.definitions.len() {
            let is_thunk = self.thunk(&typed.definitions[definition]).is_some();
            if !is_thunk && !self.expanded.contains(&definition) && declared(definition).is_some() {
                self.global(definition, vec![]);
            }
        }
        let needed = std::mem::take(&mut self.instances.needed);
        let lowered = |id: VarId| if let Slot::Var(var) = self.slots[id.index()] { Some((id, var)) } else { None };
        let top_level = |global: &Global| TopLevel {
            definition: global.definition,
            bindings: global.bindings.clone(),
            variables: declared(global.definition).into_iter().flatten().filter_map(lowered).collect(),
        };
        self.reachable(needed).into_iter().map(top_level).collect()
    }

    /// Binds the globals that `build` names, and those that they name, around its result.
    pub(crate) fn closing(&mut self, build: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        let outer = std::mem::take(&mut self.instances.needed);
        let body = build(self);
        let needed = std::mem::replace(&mut self.instances.needed, outer);
        let bindings = self.reachable(needed).into_iter().flat_map(|global| global.bindings.iter().cloned()).collect();
        self.let_in(bindings, body)
    }

    /// As [`Self::closing`], with the top-level `let () = …` of a file and of its imports among the globals, but for
    /// those written in `omitted`.
    pub(crate) fn after_statements(
        &mut self,
        file: Option<FileIndex>,
        omitted: Option<source::FileId>,
        build: impl FnOnce(&mut Self) -> ExprId,
    ) -> ExprId {
        let mut statements = file.map(|file| self.typed.statements(file)).unwrap_or_default();
        statements.retain(|&definition| Some(self.typed.definitions[definition].pattern.span.file) != omitted);
        self.closing(|lowering| {
            statements.into_iter().for_each(|definition| _ = lowering.global(definition, vec![]));
            build(lowering)
        })
    }

    /// In the order of their definitions, which is the order in which they run.
    fn reachable(&self, mut pending: Vec<usize>) -> Vec<&Global> {
        let globals = &self.instances.globals;
        let mut is_reached = vec![false; globals.len()];
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_reached[index], true) {
                pending.extend(&globals[index].needs);
            }
        }
        let mut reached: Vec<&Global> =
            globals.iter().zip(is_reached).filter_map(|(global, is_reached)| is_reached.then_some(global)).collect();
        reached.sort_by_key(|global| global.definition);
        reached
    }

    pub(crate) fn variable(&mut self, id: VarId, arguments: &[TypeId], ty: Ty, span: Span) -> ExprId {
        if self.program.expr_count() > MAX_EXPRESSIONS || self.instances.generic_copies > MAX_INSTANCES {
            return self.exhausted(ty, span);
        }
        if let Some(definition) = self.typed[id].definition {
            let arguments = self.type_arguments(arguments);
            let global = self.global(definition, arguments);
            if let Some(var) = self.instances.globals[global].var {
                return self.program.read(var, span);
            }
        }
        match self.slots[id.index()] {
            Slot::Var(var) => self.program.read(var, span),
            Slot::Value(value) => value,
            Slot::Template(template) => {
                let var = self.copy_template(template, id, arguments);
                self.program.read(var, span)
            }
            Slot::Thunk(template) => {
                let (binding, arguments) = (self.instances.templates[template].binding, self.type_arguments(arguments));
                self.types.assign(&self.typed[id].generics, &arguments);
                self.expr(&binding.value)
            }
            Slot::Unset => {
                self.fail(Diagnostic::internal(span, format!("`{}` has no value here", self.typed[id].name)), ty)
            }
        }
    }

    fn exhausted(&mut self, ty: Ty, span: Span) -> ExprId {
        if std::mem::replace(&mut self.instances.is_exhausted, true) {
            return self.unreachable(ty, span);
        }
        let message =
            format!("generic functions need more than {MAX_INSTANCES} copies, or {MAX_EXPRESSIONS} expressions");
        self.fail(
            Diagnostic::error(Code::TooManyInstances, span, message)
                .hint("look for generic functions that call each other at ever larger types"),
            ty,
        )
    }

    fn global(&mut self, definition: usize, arguments: Vec<Argument>) -> usize {
        let key = (definition, arguments);
        let index = self.instances.by_definition.get(&key).copied().unwrap_or_else(|| {
            let global = source::recurse(|| self.copy_global(definition, &key.1));
            self.instances.globals.push(global);
            self.instances.by_definition.insert(key, self.instances.globals.len() - 1);
            self.instances.globals.len() - 1
        });
        self.instances.needed.push(index);
        index
    }

    fn copy_global(&mut self, definition: usize, arguments: &[Argument]) -> Global {
        let binding = &self.typed.definitions[definition];
        let variable = binding.pattern.variable();
        self.instances.generic_copies += usize::from(!arguments.is_empty());
        let (outer, call_site) = (std::mem::take(&mut self.instances.needed), self.call_site.take());
        if let Some(id) = variable {
            self.types.assign(&self.typed[id].generics, arguments);
        }
        let mut bindings = Vec::new();
        self.binding(binding, &mut bindings);
        self.call_site = call_site;
        let var = match bindings[..] {
            [Binding { pattern: Pattern::Var(var), value }] if variable.is_some() => {
                self.note_static_parts(definition, var, value);
                Some(var)
            }
            _ => None,
        };
        Global { definition, bindings, var, needs: std::mem::replace(&mut self.instances.needed, outer) }
    }

    fn note_static_parts(&mut self, definition: usize, var: Var, mut value: ExprId) {
        if let Some(string) = self.known_string(value) {
            self.instances.strings.insert(var, string);
        }
        while let ExprKind::Lambda { itself: None, param, body } = self.program[value].kind {
            if self.program[param].ty == Ty::STRING {
                self.instances.parameters.insert(param, definition);
            }
            value = body;
        }
    }

    /// The literal behind an expression, if it is a string known at compile time.
    pub(crate) fn known_string(&self, expr: ExprId) -> Option<ExprId> {
        match &self.program[expr].kind {
            ExprKind::Literal(ir::Literal::String(_)) => Some(expr),
            ExprKind::Var(var) => self.instances.strings.get(var).copied(),
            _ => None,
        }
    }

    pub(crate) fn block(&mut self, written: &'p [tree::Binding], tail: &'p tree::Expr) -> ExprId {
        let mut bindings = Vec::with_capacity(written.len());
        let mut templates = Vec::new();
        for binding in written {
            if self.is_dropped_use(binding) {
                continue;
            }
            let thunk = self.thunk(binding);
            match thunk.or(binding.pattern.variable().filter(|&id| !self.typed[id].generics.is_empty())) {
                Some(id) => {
                    let index = self.instances.templates.len();
                    templates.push((bindings.len(), index));
                    self.slots[id.index()] = if thunk.is_some() { Slot::Thunk(index) } else { Slot::Template(index) };
                    self.instances.templates.push(Template {
                        binding,
                        call_site: self.call_site,
                        copies: vec![],
                        by_arguments: FxHashMap::default(),
                    });
                }
                None => self.binding(binding, &mut bindings),
            }
        }
        let tail = self.expr(tail);
        for (position, template) in templates.into_iter().rev() {
            let copies = std::mem::take(&mut self.instances.templates[template].copies);
            bindings.splice(position..position, copies);
        }
        let bindings = self.delay_slices(bindings, tail);
        self.let_in(bindings, tail)
    }

    /// Whether this is a `let () = name` that the edition leaves out, where `name` is declared at the top level.
    fn is_dropped_use(&self, binding: &tree::Binding) -> bool {
        let tree::ExprKind::Variable(id, _) = binding.value.kind else { return false };
        self.typed.types.edition().has(source::Rule::UnitPatternIsNoUse)
            && self.typed[id].definition.is_some()
            && self.files.text(binding.pattern.span) == "()"
    }

    /// Makes the code being built compute each plain top-level value that is declared before `function`.
    pub(crate) fn need_values_before(&mut self, function: VarId) {
        let typed = self.typed;
        for (index, definition) in typed.definitions.iter().enumerate().take(typed[function].definition.unwrap_or(0)) {
            let Some(id) = definition.pattern.variable() else { continue };
            let is_function = matches!(definition.value.kind, tree::ExprKind::Function(..));
            if !is_function && !typed[id].in_library && typed[id].generics.is_empty() && self.expansion(id).is_none() {
                self.global(index, vec![]);
            }
        }
    }

    fn copy_template(&mut self, index: usize, id: VarId, arguments: &[TypeId]) -> Var {
        let arguments = self.type_arguments(arguments);
        let template = &self.instances.templates[index];
        if let Some(&copy) = template.by_arguments.get(&arguments) {
            return copy;
        }
        let (binding, call_site) = (template.binding, std::mem::replace(&mut self.call_site, template.call_site));
        self.types.assign(&self.typed[id].generics, &arguments);
        self.instances.generic_copies += 1;
        let value = source::recurse(|| self.bound_value(binding));
        let var = self.declare(id, self.type_of(value));
        (self.slots[id.index()], self.call_site) = (Slot::Template(index), call_site);
        let template = &mut self.instances.templates[index];
        template.copies.push(Binding { pattern: Pattern::Var(var), value });
        template.by_arguments.insert(arguments, var);
        var
    }

    fn binding(&mut self, binding: &'p tree::Binding, bindings: &mut Vec<Binding>) {
        let value = self.bound_value(binding);
        self.destructure(&binding.pattern, value, bindings);
        if let Some(Binding { pattern: Pattern::Var(var), .. }) = bindings.last()
            && binding.pattern.variable().is_some()
            && self.program[*var].inlining == ir::Inlining::Always
            && let Some(string) = self.known_string(value)
        {
            self.instances.strings.insert(*var, string);
        }
    }

    fn bound_value(&mut self, binding: &'p tree::Binding) -> ExprId {
        match (binding.itself, &binding.value.kind) {
            (Some(itself), tree::ExprKind::Function(parameter, body)) => {
                let ty = self.ty(binding.value.ty);
                let itself = self.declare(itself, ty);
                self.function(Some(itself), parameter, body, self.place(binding.value.span))
            }
            _ => self.expr(&binding.value),
        }
    }
}
