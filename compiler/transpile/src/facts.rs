//! What the typer found out, by the places of the source. Variables are known by the places of their declarations.

use crate::build::{bare, bound_name};
use crate::walk::{self, Visit};
use driver::load::ModuleId;
use driver::{Session, Target};
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Dialect, Name, Span};
use typer::tree::{Expr, ExprKind, Pattern, PatternKind, Program, VarId};
use typer::types::{Builtin, Type, TypeId, Types};

pub struct Facts<'s> {
    pub to: Dialect,
    pub program: &'s Program,
    types: FxHashMap<Span, TypeId>,
    pub pattern_types: FxHashMap<Span, TypeId>,
    /// What each name stands for, with its type arguments. Lowering may put several names at one place.
    names: FxHashMap<Span, Vec<(VarId, &'s [TypeId])>>,
    /// How many arguments each call has.
    pub arities: FxHashMap<Span, usize>,
    /// The functions of unit that stand for their results.
    pub implicit_calls: FxHashSet<Span>,
    /// How many parameters each function takes one by one.
    pub parameter_counts: FxHashMap<Span, usize>,
    /// The constructor patterns whose constructors hold something.
    pub holding_cases: FxHashSet<Span>,
    /// The functions that the typer regrouped the parameters of, each with whether it was curried.
    pub adapted: FxHashMap<Span, bool>,
    pub assigned: FxHashSet<Span>,
    /// The attribute that each function of the contract must have.
    pub roles: FxHashMap<Span, &'static str>,
    /// The functions that took a tuple, and are to take its components one by one.
    pub curried: FxHashSet<Span>,
    /// For each variable, how often it is named, and how often that is a call with a tuple written out.
    uses: FxHashMap<Span, (usize, usize)>,
}

impl<'s> Facts<'s> {
    pub fn new(session: &'s Session, target: &Target, modules: &[ModuleId], to: Dialect) -> Facts<'s> {
        let (program, contract) = (session.program(), &target.contract);
        let entrypoints = contract.entrypoints.iter().map(|entry| (entry.span, "entry"));
        let mut facts = Facts {
            to,
            program,
            types: FxHashMap::default(),
            pattern_types: FxHashMap::default(),
            names: FxHashMap::default(),
            arities: FxHashMap::default(),
            implicit_calls: FxHashSet::default(),
            parameter_counts: FxHashMap::default(),
            holding_cases: FxHashSet::default(),
            adapted: FxHashMap::default(),
            assigned: FxHashSet::default(),
            roles: entrypoints.chain(contract.views.iter().map(|view| (view.span, "view"))).collect(),
            curried: FxHashSet::default(),
            uses: FxHashMap::default(),
        };
        for binding in program.user_definitions() {
            facts.note_pattern(&binding.pattern);
            facts.note(&binding.value);
        }
        let lambda_types = lambda_types(program, &facts.types);
        for tree in modules.iter().map(|&id| &session.loader.modules[id].tree) {
            // The authors of CameLIGO chose between the two ways, but in JsLIGO a tuple of parameters reads badly.
            let has_no_choice = tree.dialect.is_retired() || (to == Dialect::JsLigo && tree.dialect != to);
            let mut choice = Currying { facts: &mut facts, lambda_types: &lambda_types, has_no_choice };
            tree.declarations.clone().iter_mut().for_each(|declaration| choice.declaration(declaration));
        }
        facts
    }

    pub fn types(&self) -> &'s Types {
        &self.program.types
    }

    pub fn type_of(&self, expr: &ast::Expr) -> Option<TypeId> {
        match &expr.kind {
            ast::ExprKind::Annotated(inner, _) if !self.types.contains_key(&expr.span) => self.type_of(inner),
            _ => self.types.get(&expr.span).copied(),
        }
    }

    pub fn has_type(&self, expr: &ast::Expr, builtin: Builtin) -> bool {
        self.type_of(expr).is_some_and(|ty| self.types().is(ty, builtin))
    }

    /// What a name stands for. Where several share its place, the library's name for it ends as `written` does.
    pub fn variable(&self, span: Span, written: Name) -> Option<(VarId, &'s [TypeId])> {
        let found = self.names.get(&span)?;
        let is_it = |(id, _): &&(VarId, &[TypeId])| {
            let name = self.program[*id].name;
            written.ends_with(name.as_str()) || (written == "map_get" && name == "find_opt")
        };
        if let [only] = found[..] { Some(only) } else { found.iter().find(is_it).copied() }
    }

    fn note(&mut self, expr: &'s Expr) {
        // The typer's wrapper around a function whose parameters it regrouped has that function's place throughout.
        if let ExprKind::Block(bindings, wrapper) = &expr.kind
            && let ([function], ExprKind::Function(parameter, _)) = (&bindings[..], &wrapper.kind)
            && [function.pattern.span, function.value.span, parameter.span] == [expr.span; 3]
        {
            self.adapted.insert(expr.span, matches!(parameter.kind, PatternKind::Record(_)));
            return self.note(&function.value);
        }
        self.types.entry(expr.span).or_insert(expr.ty);
        match &expr.kind {
            ExprKind::Variable(id, arguments) => {
                let names = self.names.entry(expr.span).or_default();
                if names.iter().all(|(known, _)| self.program[*known].span != self.program[*id].span) {
                    names.push((*id, arguments));
                }
                self.uses.entry(self.program[*id].span).or_default().0 += 1;
            }
            ExprKind::Call(function, arguments) => {
                self.arities.entry(expr.span).or_insert(arguments.len());
                if function.span == expr.span && matches!(&arguments[..], [only] if only.span == expr.span) {
                    self.implicit_calls.insert(expr.span);
                }
                if let (ExprKind::Variable(id, _), ExprKind::Record(_)) = (&function.kind, &arguments[0].kind) {
                    self.uses.entry(self.program[*id].span).or_default().1 += 1;
                }
            }
            ExprKind::Function(parameter, _) => {
                *self.parameter_counts.entry(expr.span).or_default() += 1;
                self.note_pattern(parameter);
            }
            ExprKind::Assign(variable, _) => _ = self.assigned.insert(self.program[*variable].span),
            ExprKind::Match(_, arms) => arms.iter().for_each(|(pattern, _)| self.note_pattern(pattern)),
            ExprKind::Block(bindings, _) => bindings.iter().for_each(|binding| self.note_pattern(&binding.pattern)),
            ExprKind::Each(pattern, ..) => self.note_pattern(pattern),
            _ => {}
        }
        source::recurse(|| expr.for_each_child(|child| self.note(child)));
    }

    fn note_pattern(&mut self, pattern: &Pattern) {
        self.pattern_types.entry(pattern.span).or_insert(pattern.ty);
        if let PatternKind::Case(_, parts) = &pattern.kind
            && (parts.iter().any(|part| !self.types().is(part.ty, Builtin::Unit))
                || self.types().is(pattern.ty, Builtin::Option) && !parts.is_empty())
        {
            self.holding_cases.insert(pattern.span);
        }
        if let PatternKind::Case(_, parts) | PatternKind::Record(parts) = &pattern.kind {
            source::recurse(|| parts.iter().for_each(|part| self.note_pattern(part)));
        }
    }
}

/// The types of the functions that the program unpacks or keeps in its data. A build script may pack any top-level
/// function of such a type, so that function's type must stay as it is.
fn lambda_types(program: &Program, expressions: &FxHashMap<Span, TypeId>) -> Vec<TypeId> {
    let types = &program.types;
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    let mut pending: Vec<(TypeId, bool)> = expressions.values().map(|&ty| (ty, false)).collect();
    while let Some((ty, is_inside)) = pending.pop() {
        match types.get(ty) {
            _ if !seen.insert((types.resolve(ty), is_inside)) => {}
            Type::Function(..) if is_inside => found.push(ty),
            Type::Builtin(builtin, arguments) => {
                pending.extend(arguments[..builtin.arity()].iter().map(|&ty| (ty, true)))
            }
            Type::Record(row) | Type::Variant(row) => pending.extend(row.types().map(|ty| (ty, true))),
            _ => {}
        }
    }
    found
}

fn are_alike(types: &Types, first: TypeId, second: TypeId) -> bool {
    let alike = |(first, second): (TypeId, TypeId)| source::recurse(|| are_alike(types, first, second));
    match (types.get(first), types.get(second)) {
        _ if types.resolve(first) == types.resolve(second) => true,
        (Type::Function(a, b), Type::Function(c, d)) => alike((*a, *c)) && alike((*b, *d)),
        (Type::Builtin(one, left), Type::Builtin(other, right)) => {
            one == other && left.iter().copied().zip(*right).take(one.arity()).all(alike)
        }
        (Type::Record(left), Type::Record(right)) | (Type::Variant(left), Type::Variant(right)) => {
            left.fields.len() == right.fields.len() && left.types().zip(right.types()).all(alike)
        }
        _ => false,
    }
}

/// Chooses the functions to curry: those whose types nothing can see.
struct Currying<'f, 's> {
    facts: &'f mut Facts<'s>,
    lambda_types: &'f [TypeId],
    has_no_choice: bool,
}

impl Visit for Currying<'_, '_> {
    fn declaration(&mut self, declaration: &mut ast::Declaration) {
        walk::declaration_parts(self, declaration);
        let ast::DeclarationKind::Value(binding) = &declaration.kind else { return };
        let (ast::PatternKind::Variable(_), Some(name), ast::ExprKind::Function(function), None) =
            (&binding.pattern.kind, bound_name(&binding.pattern), &binding.value.kind, &binding.annotation)
        else {
            return;
        };
        let [parameter] = &function.parameters[..] else { return };
        let (pattern, annotation) = bare(parameter);
        let is_tuple = matches!(pattern.kind, ast::PatternKind::Tuple(_) | ast::PatternKind::Array(_))
            && annotation.is_none_or(|ty| matches!(ty.kind, ast::TypeKind::Tuple(..)));
        let (named, called) = self.facts.uses.get(&name.span).copied().unwrap_or_default();
        let may_be_packed = self
            .facts
            .type_of(&binding.value)
            .is_none_or(|own| self.lambda_types.iter().any(|&other| are_alike(self.facts.types(), own, other)));
        let is_wanted =
            self.facts.roles.contains_key(&name.span) || (self.has_no_choice && called > 0 && !may_be_packed);
        if is_tuple && named == called && is_wanted {
            self.facts.curried.insert(name.span);
        }
    }
}
