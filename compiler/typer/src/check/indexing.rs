//! Builds the [`Index`]. Unless one was asked for, each `note_` call returns at once.

use super::Checker;
use super::annotation::Declared;
use crate::index::{Candidate, Extent, Index, Kind, Meaning, Occurrence, Symbol};
use crate::types::{Builtin, Label, LayoutId, Row, TypeId};
use crate::{Item, Member, Module, Namespace};
use ast::{Declaration, Ident};
use rustc_hash::FxHashMap;
use source::{Name, Span};

#[derive(Clone, Default)]
pub(super) struct Notes {
    /// The name that stands where completion was asked for.
    cursor: Option<Name>,
    occurrences: Vec<Occurrence>,
    declarations: FxHashMap<Span, Extent>,
    candidates: Vec<Candidate>,
    /// All that was ever bound outside the library.
    bindings: Vec<Candidate>,
    /// The bindings in scope, each with the one that it hides.
    open: Vec<(usize, Option<usize>)>,
    visible: FxHashMap<(Kind, Name), usize>,
    /// Fields and constructors with their record or variant, which may be inferred only later.
    labels: Vec<(Ident, Kind, TypeId)>,
    rows: Vec<(LayoutId, Vec<(Ident, TypeId)>)>,
}

impl Checker {
    /// Indexes all that is checked from now on. Where the source has the name `cursor`, candidates are collected.
    pub fn start_index(&mut self, cursor: Option<Name>) {
        self.notes = Some(Box::new(Notes { cursor, ..Notes::default() }));
    }

    pub fn take_index(&mut self) -> Index {
        let Some(notes) = self.notes.take() else { return Index::default() };
        let mut index = Index { occurrences: notes.occurrences, candidates: notes.candidates, ..Index::default() };
        index.declarations = notes.declarations;
        let declared = notes.bindings.iter().filter(|bound| !bound.symbol.name.starts_with('\''));
        index.occurrences.extend(declared.map(|bound| occurrence(bound.symbol.span, *bound)));
        let mut by_layout = FxHashMap::default();
        for (layout, fields) in &notes.rows {
            by_layout.insert(*layout, index.rows.len());
            index.rows.push(fields.iter().map(|field| label(field.0)).collect());
            let meant = |&(name, ty): &(Ident, TypeId)| Candidate { symbol: label(name), meaning: Meaning::Type(ty) };
            index.occurrences.extend(fields.iter().map(|field| occurrence(field.0.span, meant(field))));
        }
        for &(name, kind, ty) in &notes.labels {
            for row in self.rows_of(ty, kind) {
                let declared = by_layout.get(&self.types().resolve_layout(row.layout)).map(|&at| &index.rows[at]);
                let declared = declared.or_else(|| index.rows.iter().rfind(|symbols| has_names(row, symbols)));
                let meant = |name: Name, ty: TypeId| {
                    let found = declared.and_then(|symbols| symbols.iter().find(|symbol| symbol.name == name));
                    let symbol = found.copied().unwrap_or(Symbol { span: Span::NONE, kind, name });
                    Candidate { symbol, meaning: Meaning::Type(ty) }
                };
                if notes.cursor == Some(name.name) {
                    index.candidates.extend(named_fields(row).map(|(name, ty)| meant(name, ty)));
                } else if let Some((_, ty)) = row.find(Label::Name(name.name)) {
                    index.occurrences.push(occurrence(name.span, meant(name.name, ty)));
                }
            }
        }
        index.occurrences.retain(|found| !found.span.is_none());
        index.occurrences.sort_by_key(|found| (found.span, found.symbol));
        index.occurrences.dedup_by_key(|found| (found.span, found.symbol));
        index.candidates.retain(|found| Some(found.symbol.name) != notes.cursor && found.symbol.name != "_");
        index.candidates.sort_by_key(|found| (found.symbol.name, found.symbol.kind));
        index.candidates.dedup_by_key(|found| (found.symbol.name, found.symbol.kind));
        index
    }

    /// A field may be selected from every member of a union at once.
    fn rows_of(&self, ty: TypeId, kind: Kind) -> Vec<&Row> {
        let types = self.types();
        match (kind, types.union(ty)) {
            (Kind::Constructor, _) => Vec::from_iter(types.variant(ty)),
            (_, Some(members)) => members.types().filter_map(|member| types.record(member)).collect(),
            (_, None) => Vec::from_iter(types.record(ty)),
        }
    }

    #[inline]
    fn user_notes(&mut self) -> Option<&mut Notes> {
        if self.file.in_library { None } else { self.notes.as_deref_mut() }
    }

    #[inline]
    pub(super) fn note_binding(&mut self, name: Name, member: &Member) {
        if self.user_notes().is_none() {
            return;
        }
        let mut span = Span::NONE;
        if let &Member::Value(mut variable) = member {
            while let Some(wider) = self.program[variable].usage.narrows {
                variable = wider;
            }
            span = self.program[variable].span;
        }
        let bound = candidate(name, span, member);
        if let Some(notes) = self.user_notes() {
            let hidden = notes.visible.insert((bound.symbol.kind, name), notes.bindings.len());
            notes.open.push((notes.bindings.len(), hidden));
            notes.bindings.push(bound);
        }
    }

    /// Says where the name that was last bound is written.
    #[inline]
    pub(super) fn note_place(&mut self, span: Span) {
        if let Some(last) = self.user_notes().and_then(|notes| notes.bindings.last_mut()) {
            last.symbol.span = span;
        }
    }

    #[inline]
    pub(super) fn note_declaration(&mut self, item: &Item, declaration: &Declaration) {
        self.note_place(item.span);
        if let Some(notes) = &mut self.notes {
            let extent = Extent { declaration: declaration.span, doc: declaration.doc };
            notes.declarations.entry(item.span).or_insert(extent);
        }
    }

    #[inline]
    pub(super) fn noted_scope(&self) -> usize {
        self.notes.as_ref().map_or(0, |notes| notes.open.len())
    }

    /// Forgets what was bound since [`Self::noted_scope`] gave `length`.
    #[inline]
    pub(super) fn note_scope_end(&mut self, length: usize) {
        let Some(notes) = &mut self.notes else { return };
        for (bound, hidden) in notes.open.drain(length..).rev() {
            let Symbol { kind, name, .. } = notes.bindings[bound].symbol;
            match hidden {
                Some(hidden) => notes.visible.insert((kind, name), hidden),
                None => notes.visible.remove(&(kind, name)),
            };
        }
    }

    /// A name that has been looked up, in `module` or else in scope.
    #[inline]
    pub(super) fn note_lookup(&mut self, module: Option<&Module>, namespace: Namespace, name: Ident) {
        let (kind, Some(notes)) = (kind_of(namespace), self.user_notes()) else { return };
        if notes.cursor == Some(name.name) {
            return self.offer_members(module, kind);
        }
        let in_scope = if module.is_none() { notes.visible.get(&(kind, name.name)) } else { None };
        let found = in_scope.map(|&bound| notes.bindings[bound]).or_else(|| {
            let library_module = || (kind == Kind::Module && module.is_none()).then(|| built_in(kind, name.name));
            module.unwrap_or(&self.prelude).export(namespace, name.name).map(of_item).or_else(library_module)
        });
        if let Some(notes) = self.user_notes() {
            notes.occurrences.extend(found.map(|found| occurrence(name.span, found)));
        }
    }

    /// A name that repeats that of `item`, in a signature or an import.
    #[inline]
    pub(super) fn note_mention(&mut self, name: Ident, item: &Item) {
        if let Some(notes) = self.user_notes() {
            notes.occurrences.push(occurrence(name.span, of_item(item)));
        }
    }

    #[inline]
    pub(super) fn note_row(&mut self, row: &Row, fields: &[Declared]) {
        if let Some(notes) = &mut self.notes {
            notes.rows.push((row.layout, fields.iter().map(|field| (field.name, field.ty)).collect()));
        }
    }

    #[inline]
    pub(super) fn note_fields(&mut self, names: impl IntoIterator<Item = Ident>, record: TypeId) {
        if let Some(notes) = self.user_notes() {
            notes.labels.extend(names.into_iter().map(|name| (name, Kind::Field, record)));
        }
    }

    #[inline]
    pub(super) fn note_selector(&mut self, selector: ast::Selector, record: TypeId) {
        if let ast::Selector::Field(name) = selector {
            self.note_fields([name], record);
        }
    }

    #[inline]
    pub(super) fn note_constructor(&mut self, module: Option<&Module>, name: Ident, variant: TypeId) {
        let Some(notes) = self.user_notes() else { return };
        notes.labels.push((name, Kind::Constructor, variant));
        if notes.cursor == Some(name.name) {
            self.offer_members(module, Kind::Constructor);
        }
    }

    /// Modules are always offered, since any name may be qualified.
    #[cold]
    fn offer_members(&mut self, module: Option<&Module>, wanted: Kind) {
        let Some(notes) = self.notes.as_deref() else { return };
        let mut found: Vec<Candidate> = Vec::new();
        if module.is_none() {
            found.extend(notes.visible.values().map(|&bound| notes.bindings[bound]));
            let library = self.library.module_names(self.edition());
            found.extend(library.into_iter().map(|name| built_in(Kind::Module, name.into())));
            found.extend(["Some", "None"].map(|name| built_in(Kind::Constructor, name.into())));
        }
        found.extend(module.unwrap_or(&self.prelude).exports().map(of_item));
        let variants = found.iter().filter_map(|found| match found.meaning {
            Meaning::Type(body) if !self.types().is(body, Builtin::Option) => self.types().variant(body),
            _ => None,
        });
        let constructors: Vec<Candidate> = (variants.flat_map(named_fields))
            .map(|(name, ty)| Candidate { meaning: Meaning::Type(ty), ..built_in(Kind::Constructor, name) })
            .collect();
        let is_expression = |kind: Kind| matches!(kind, Kind::Value | Kind::Constructor);
        let suits = |kind: Kind| kind == wanted || kind == Kind::Module || is_expression(kind) && is_expression(wanted);
        let found = found.into_iter().chain(constructors).filter(|found| suits(found.symbol.kind));
        if let Some(notes) = &mut self.notes {
            notes.candidates.extend(found);
        }
    }
}

fn kind_of(namespace: Namespace) -> Kind {
    match namespace {
        Namespace::Value => Kind::Value,
        Namespace::Type => Kind::Type,
        Namespace::Module => Kind::Module,
        Namespace::Signature => Kind::Signature,
        Namespace::Constructor => Kind::Constructor,
    }
}

fn candidate(name: Name, span: Span, member: &Member) -> Candidate {
    let meaning = match member {
        Member::Value(variable) => Meaning::Variable(*variable),
        Member::Type(definition) => Meaning::Type(definition.body),
        Member::Module(_) | Member::Signature(_) => Meaning::None,
    };
    Candidate { symbol: Symbol { span, kind: kind_of(member.namespace()), name }, meaning }
}

fn of_item(item: &Item) -> Candidate {
    candidate(item.name, item.span, &item.member)
}

fn built_in(kind: Kind, name: Name) -> Candidate {
    Candidate { symbol: Symbol { span: Span::NONE, kind, name }, meaning: Meaning::None }
}

fn occurrence(span: Span, Candidate { symbol, meaning }: Candidate) -> Occurrence {
    Occurrence { span, symbol, meaning }
}

fn label(Ident { name, span }: Ident) -> Symbol {
    let is_constructor = name.starts_with(|first: char| first.is_ascii_uppercase());
    Symbol { span, kind: if is_constructor { Kind::Constructor } else { Kind::Field }, name }
}

fn named_fields(row: &Row) -> impl Iterator<Item = (Name, TypeId)> + '_ {
    row.fields.iter().filter_map(|&(label, ty)| if let Label::Name(name) = label { Some((name, ty)) } else { None })
}

fn has_names(row: &Row, symbols: &[Symbol]) -> bool {
    row.fields.len() == symbols.len() && symbols.iter().all(|symbol| row.find(Label::Name(symbol.name)).is_some())
}
