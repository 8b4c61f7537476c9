//! The type of a record, a tuple or a constructor that nothing annotates. Its layout may end up on chain, so the choice is the
//! one that LIGO makes, and a choice among rivals is remembered for [`super::exposure`] to warn of.

use super::Checker;
use super::scope::Position;
use crate::tree::{Expr, ExprKind, VarId};
use crate::types::{Builtin, Label, LayoutId, Row, Type, TypeId};
use crate::{Item, Member, Module, Namespace, TypeDefinition};
use ast::ExprKind as Written;
use rustc_hash::FxHashSet;
use source::{Name, Rule, Span};
use std::sync::Arc;

/// A record whose type was not known where it was written.
#[derive(Clone)]
pub(super) struct RecordLiteral {
    ty: TypeId,
    span: Span,
    /// The types in scope there.
    position: Position,
    /// LIGO knows the types of all its fields there. Only then does it look for a declared type.
    has_known_fields: bool,
    is_written_sorted: bool,
}

/// How the type of a literal was chosen.
#[derive(Clone)]
pub(super) struct Guess {
    pub span: Span,
    /// The declared type that it got; none for the default layout.
    pub chosen: Option<String>,
    /// Another type that fits, with another layout.
    pub rival: Option<String>,
    /// The default layout has the fields in the order written.
    pub is_written_sorted: bool,
    /// A tuple's layout. It gets that only once it is seen on chain, so that a later use can still ask for another.
    pub deferred: Option<LayoutId>,
}

/// A declared type, under the path that names it.
#[derive(Clone)]
pub(super) struct Candidate {
    pub path: String,
    pub definition: Arc<TypeDefinition>,
}

impl Candidate {
    fn is_generic(&self) -> bool {
        !self.definition.parameters.is_empty()
    }
}

/// The order in which LIGO goes through the types in scope.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    /// For a record: types by name, then modules by name, and the same inside each.
    Records,
    /// For a constructor: types from the latest, then modules from the last name. Inside a module, its modules come
    /// before its types, which are in the order declared.
    Constructors,
    /// Every type, shadowed or not.
    All,
}

struct Search<'a> {
    order: Order,
    keeps_first_declaration: bool,
    fits: &'a dyn Fn(&TypeDefinition) -> bool,
    searched: FxHashSet<*const Module>,
    path: Vec<Name>,
    found: Vec<Candidate>,
}

type Named<'a> = (Name, &'a Member);

impl Search<'_> {
    /// `members` are types and modules. Of two with one name, the first hides the second.
    fn scope<'m>(&mut self, members: impl Iterator<Item = Named<'m>>) {
        let mut seen = FxHashSet::default();
        let visible =
            members.filter(|(name, member)| seen.insert((member.namespace(), *name)) || self.order == Order::All);
        let (mut types, mut modules): (Vec<Named<'m>>, Vec<Named<'m>>) =
            visible.partition(|(_, member)| member.namespace() == Namespace::Type);
        let is_inner = !self.path.is_empty();
        modules.sort_by_key(|(name, _)| *name);
        let members = match self.order {
            Order::Records | Order::All => {
                types.sort_by_key(|(name, _)| *name);
                [types, modules]
            }
            Order::Constructors => {
                modules.reverse();
                if is_inner && !self.keeps_first_declaration {
                    types.reverse();
                }
                if is_inner { [modules, types] } else { [types, modules] }
            }
        };
        members.into_iter().flatten().for_each(|(name, member)| self.member(name, member));
    }

    fn member(&mut self, name: Name, member: &Member) {
        self.path.push(name);
        match member {
            Member::Type(definition) if (self.fits)(definition) => {
                let path: Vec<&str> = self.path.iter().map(|name| name.as_str()).collect();
                self.found.push(Candidate { path: path.join("."), definition: definition.clone() });
            }
            Member::Module(module) if self.searched.insert(Arc::as_ptr(module)) => {
                source::recurse(|| self.module(module))
            }
            _ => {}
        }
        self.path.pop();
    }

    fn module(&mut self, module: &Module) {
        let is_searched = |item: &&Item| item.exported && matches!(item.member, Member::Type(_) | Member::Module(_));
        let members = module.items().iter().filter(is_searched).map(|item| (item.name, &item.member));
        if self.keeps_first_declaration { self.scope(members) } else { self.scope(members.rev()) }
    }
}

impl Checker {
    fn search(&self, position: Position, order: Order, fits: &dyn Fn(&TypeDefinition) -> bool) -> Vec<Candidate> {
        let keeps_first_declaration = self.has(Rule::FirstDeclarationIsSearched);
        let (searched, path, found) = Default::default();
        let mut search = Search { order, keeps_first_declaration, fits, searched, path, found };
        search.scope(self.file.scope.declared(position));
        search.found
    }

    pub(super) fn note_record_literal(&mut self, ty: TypeId, names: &[Name], are_fields_plain: bool, span: Span) {
        let has_known_fields = are_fields_plain && self.program.types.is_solved(ty);
        let (position, is_written_sorted) = (self.file.scope.position(), names.is_sorted());
        self.file.record_literals.push(RecordLiteral { ty, span, position, has_known_fields, is_written_sorted });
    }

    /// Most programs declare no tuple with a layout of its own, and then no tuple needs a choice.
    pub(super) fn note_declared_layout(&mut self, ty: TypeId) {
        let types = &self.program.types;
        self.has_tuple_layouts |=
            types.tuple(ty).is_some_and(|row| *types.layout(row) != types.default_layout(row.fields.len()));
    }

    /// Gives each record that no use has decided the layout of the first declared type that it fits.
    pub(super) fn settle_record_layouts(&mut self) {
        for literal in std::mem::take(&mut self.file.record_literals) {
            let Some(row) = self.types().record(literal.ty).cloned() else { continue };
            if !self.types().is_layout_known(row.layout) {
                self.settle_record(&literal, &row);
            }
        }
    }

    fn settle_record(&mut self, literal: &RecordLiteral, row: &Row) {
        let has_labels = |definition: &TypeDefinition| {
            let declared = self.program.types.record(definition.body);
            declared.is_some_and(|declared| declared.has_labels(row.fields.iter().map(|field| field.0)))
        };
        let mut fitting = self.search(literal.position, Order::All, &has_labels);
        let mut searched =
            if fitting.is_empty() { vec![] } else { self.search(literal.position, Order::Records, &has_labels) };
        fitting.retain(|candidate| self.could_be(literal.ty, candidate));
        searched.retain(|candidate| !candidate.is_generic() && self.could_be(literal.ty, candidate));
        let chosen = if literal.has_known_fields && self.has_known_layouts(row) { searched.first() } else { None };
        let layout_of = |candidate: &Candidate| Some(self.types().record(candidate.definition.body)?.layout);
        let chosen_layout = chosen.and_then(layout_of).unwrap_or(row.layout);
        let layout = self.types().layout(&Row { layout: chosen_layout, ..row.clone() });
        let differs = |candidate: &&Candidate| {
            layout_of(candidate)
                .is_some_and(|other| self.types().layout(&Row { layout: other, ..row.clone() }) != layout)
        };
        let mut guess = Guess {
            span: literal.span,
            chosen: chosen.map(|candidate| candidate.path.clone()),
            rival: fitting.iter().find(differs).map(|candidate| candidate.path.clone()),
            is_written_sorted: literal.is_written_sorted,
            deferred: row.is_numbered().then_some(chosen_layout),
        };
        if !row.is_numbered() {
            self.program.types.unify_layouts(row.layout, chosen_layout);
        } else if layout != self.types().layout(row) {
            // The plain tuple needs no declaration to be a rival.
            guess.rival = Some(self.show(literal.ty));
        }
        if guess.rival.is_some() || (fitting.is_empty() && !row.is_numbered()) {
            self.guesses.insert(self.program.types.resolve(literal.ty), guess);
        }
    }

    fn could_be(&mut self, ty: TypeId, candidate: &Candidate) -> bool {
        let declared = self.apply_definition(&candidate.definition, vec![]);
        self.program.types.could_unify(ty, declared)
    }

    /// To LIGO, a field whose own layout is still open equals no declared type.
    fn has_known_layouts(&self, row: &Row) -> bool {
        let (types, mut seen) = (self.types(), FxHashSet::default());
        let mut parts = row.types().flat_map(|field| types.parts(field, &mut seen));
        parts.all(|part| types.record(part).is_none_or(|row| types.is_layout_known(row.layout)))
    }

    /// Whether LIGO has the whole type of a field's value as soon as it has read it. It has not for an option, a list, a
    /// tuple or a branch, whose parts it fills in later.
    pub(super) fn is_plainly_typed(&self, written: &ast::Expr, typed: &Expr) -> bool {
        source::recurse(|| match (&written.kind, &typed.kind) {
            (Written::Annotated(..), _) => true,
            (Written::Tuple(_) | Written::Array(_) | Written::List(_) | Written::If(..) | Written::Match(..), _) => {
                false
            }
            (Written::Constructor(..), _) => !self.types().is(typed.ty, Builtin::Option),
            (Written::Block(_, written), ExprKind::Block(_, typed)) => self.is_plainly_typed(written, typed),
            _ => !self.is_vague(typed),
        })
    }

    /// Whether a value's type comes from that of a variable which LIGO does not know yet.
    pub(super) fn is_vague(&self, value: &Expr) -> bool {
        let is_generic = |function: &Expr| matches!(&function.kind, ExprKind::Variable(_, types) if !types.is_empty());
        source::recurse(|| match &value.kind {
            ExprKind::Variable(variable, _) => self.program[*variable].usage.is_vague,
            ExprKind::Call(function, arguments) if is_generic(function) && self.may_give_argument_type(function) => {
                arguments.iter().any(|argument| self.is_vague(argument))
            }
            ExprKind::Construct(_, argument) => self.types().is(value.ty, Builtin::Option) && self.is_vague(argument),
            ExprKind::Record(fields) => fields.iter().any(|field| self.is_vague(field)),
            ExprKind::Select(record, _) => self.is_vague(record),
            _ => false,
        })
    }

    /// False for a generic function such as `Bytes.pack`, whose result has one type whatever it is given.
    fn may_give_argument_type(&self, function: &Expr) -> bool {
        let ExprKind::Variable(variable, _) = function.kind else { return false };
        let mut result = self.program[variable].ty;
        while let Some((_, rest)) = self.types().function(result) {
            result = rest;
        }
        let parts = self.types().parts(result, &mut FxHashSet::default());
        !self.program[variable].has("overloaded")
            && parts.iter().any(|&part| matches!(self.types().get(part), Type::Parameter { .. }))
    }

    /// For each parameter of a call, whether it is a function whose own parameter no earlier argument says the type of.
    pub(super) fn vague_callbacks(&mut self, parameters: &[TypeId]) -> Vec<bool> {
        let mut known = Vec::new();
        let mut is_vague = Vec::with_capacity(parameters.len());
        for &parameter in parameters {
            let mut wanted = Vec::new();
            let mut rest = parameter;
            while let Some((from, to)) = self.types().function(rest) {
                wanted.extend(self.program.types.variables(from));
                rest = to;
            }
            is_vague.push(wanted.iter().any(|unknown| self.types().is_unknown(*unknown) && !known.contains(unknown)));
            known.extend(self.program.types.variables(parameter));
        }
        is_vague
    }

    pub(super) fn mark_vague(&mut self, variables: &[VarId]) {
        variables.iter().for_each(|&variable| self.variable_mut(variable).usage.is_vague = true);
    }

    /// The declared type of a constructor that nothing around it says the type of, as LIGO chooses it: the first generic
    /// type that has it, or else the first of any kind.
    pub(super) fn type_for_constructor(&mut self, name: Name, latest: Arc<TypeDefinition>, span: Span) -> TypeId {
        let has_it = |definition: &TypeDefinition| {
            self.program.types.variant(definition.body).is_some_and(|row| row.find(Label::Name(name)).is_some())
        };
        let position = self.file.scope.position();
        let all = self.search(position, Order::All, &has_it);
        if all.iter().all(|candidate| candidate.definition.body == latest.body) {
            return self.apply_definition(&latest, vec![]);
        }
        let searched = self.search(position, Order::Constructors, &has_it);
        let first = searched.iter().find(|candidate| candidate.is_generic()).or(searched.first());
        let first = first.map_or(&latest, |candidate| &candidate.definition);
        self.file.doubts.latest_constructors |= first.body != latest.body;
        let chosen = if self.file.reading.latest_constructors { &latest } else { first };
        let ty = self.apply_definition(chosen, vec![]);
        let Some(rival) = all.iter().find(|candidate| !self.could_be(ty, candidate)) else { return ty };
        // A copy, which stays apart from the declared type until something says that the two are one.
        let copy = self.types().get(ty).clone();
        let copy = self.program.types.add(copy);
        let chosen = all
            .iter()
            .find(|candidate| candidate.definition.body == chosen.body)
            .map(|candidate| candidate.path.clone());
        let rival = Some(rival.path.clone());
        self.guesses.insert(copy, Guess { span, chosen, rival, is_written_sorted: true, deferred: None });
        copy
    }
}
