//! Types as the checker sees them: nodes in an arena, some of them variables still to be solved.

mod builtin;
mod show;
mod show_retired;
mod substitute;
mod unify;

pub use builtin::Builtin;

use ast::Literal;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use source::{Edition, Name, Rule};
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(u32);

impl TypeId {
    /// The type of an expression whose fault has been reported. It agrees with every type.
    pub const ERROR: TypeId = TypeId(Builtin::ALL.len() as u32);
    /// `tez` under the name `mutez`. The two are one type, but a plain number is read in the unit that was written.
    pub(crate) const MUTEZ: TypeId = TypeId(TypeId::ERROR.0 + 1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub enum Type {
    /// Not solved yet. It may be generalised by a `let` outside `level`.
    Unknown {
        level: u32,
    },
    /// Solved; [`Types::get`] never returns one.
    Link(TypeId),
    /// A parameter of a polymorphic value or type.
    Parameter {
        name: Option<Name>,
        level: u32,
    },
    /// Only the first [`Builtin::arity`] arguments count.
    Builtin(Builtin, [TypeId; 2]),
    Function(TypeId, TypeId),
    /// Tuples too, with numbers for labels.
    Record(Arc<Row>),
    /// Unions too, with numbers for labels.
    Variant(Arc<Row>),
    Singleton(Arc<Literal>),
    Error,
}

#[derive(Clone, Debug)]
pub struct Row {
    /// Sorted by label; the layout says where each goes.
    pub fields: Arc<[(Label, TypeId)]>,
    pub layout: LayoutId,
}

impl Row {
    pub fn find(&self, label: Label) -> Option<(usize, TypeId)> {
        let index = self.fields.binary_search_by_key(&label, |field| field.0).ok()?;
        Some((index, self.fields[index].1))
    }

    /// Whether this is a tuple or a union.
    pub fn is_numbered(&self) -> bool {
        matches!(self.fields.first(), Some((Label::Index(_), _)))
    }

    pub fn types(&self) -> impl DoubleEndedIterator<Item = TypeId> + ExactSizeIterator + '_ {
        self.fields.iter().map(|field| field.1)
    }

    pub fn has_labels(&self, labels: impl Iterator<Item = Label>) -> bool {
        self.fields.iter().map(|field| field.0).eq(labels)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label {
    Index(u32),
    Name(Name),
}

impl fmt::Display for Label {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Label::Index(index) => index.fmt(out),
            Label::Name(name) => name.fmt(out),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LayoutId(u32);

/// Where a row's fields go in Michelson.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    /// A balanced tree rather than a right comb. Never set for two fields or fewer, where they are the same.
    pub is_tree: bool,
    /// From left to right: the field's index in its row, and its `[@annot]`, which may be empty.
    pub leaves: Vec<(usize, Option<Name>)>,
}

impl Layout {
    pub fn new(is_tree: bool, leaves: Vec<(usize, Option<Name>)>) -> Layout {
        Layout { is_tree: is_tree && leaves.len() > 2, leaves }
    }
}

#[derive(Clone, Debug)]
enum LayoutSlot {
    Unknown,
    Link(LayoutId),
    Known(Arc<Layout>),
}

#[derive(Clone, Debug)]
struct Node {
    ty: Type,
    /// Whether an unknown or a parameter may lie below. Traversals skip the rest.
    open: bool,
    /// The last traversal that came by, so that shared parts are visited once.
    visited: u32,
}

#[derive(Clone, Debug)]
pub struct Types {
    edition: Edition,
    nodes: Vec<Node>,
    layouts: Vec<LayoutSlot>,
    /// The indices of a row's fields as they were written, which a tree layout forgets.
    declared_orders: FxHashMap<LayoutId, Vec<usize>>,
    /// The names that types were declared under, for messages.
    names: FxHashMap<TypeId, Name>,
    traversal: u32,
    trail: Vec<unify::Undo>,
    attempts: u32,
    /// How deep inside a type the copy being made is.
    depth: usize,
    is_too_deep: bool,
}

/// More type nodes than any real program needs; only types that double again and again get there.
const MAX_NODES: usize = 4_000_000;
const MAX_DEPTH: usize = 10_000;

impl Types {
    pub(crate) fn new(edition: Edition) -> Types {
        let closed = |ty: Type| Node { ty, open: false, visited: 0 };
        let mut nodes = Vec::with_capacity(4096);
        nodes.extend(Builtin::ALL.iter().map(|&builtin| closed(Type::Builtin(builtin, [TypeId::ERROR; 2]))));
        nodes.push(closed(Type::Error));
        nodes.push(closed(Type::Builtin(Builtin::Tez, [TypeId::ERROR; 2])));
        Types {
            edition,
            nodes,
            layouts: vec![],
            declared_orders: FxHashMap::default(),
            names: FxHashMap::default(),
            traversal: 0,
            trail: vec![],
            attempts: 0,
            depth: 0,
            is_too_deep: false,
        }
    }

    /// The limit that types have grown past, if any. From then on, copies of them are errors.
    pub(crate) fn exceeded_limit(&self) -> Option<String> {
        match (self.nodes.len() > MAX_NODES, self.is_too_deep) {
            (true, _) => Some(format!("{MAX_NODES} nodes")),
            (_, true) => Some(format!("{MAX_DEPTH} levels")),
            _ => None,
        }
    }

    pub fn edition(&self) -> Edition {
        self.edition
    }

    /// One more than the highest index of a type.
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The representative of all types known to equal this one.
    pub fn resolve(&self, mut id: TypeId) -> TypeId {
        while let Type::Link(next) = self.nodes[id.index()].ty {
            id = next;
        }
        id
    }

    pub fn get(&self, id: TypeId) -> &Type {
        &self.nodes[self.resolve(id).index()].ty
    }

    pub fn builtin(&self, id: TypeId) -> Option<(Builtin, [TypeId; 2])> {
        match self.get(id) {
            Type::Builtin(builtin, arguments) => Some((*builtin, *arguments)),
            _ => None,
        }
    }

    pub fn is(&self, id: TypeId, builtin: Builtin) -> bool {
        self.argument_of(id, builtin).is_some()
    }

    /// The `a` of `a list` and the like.
    pub fn argument_of(&self, id: TypeId, wanted: Builtin) -> Option<TypeId> {
        self.builtin(id).filter(|(builtin, _)| *builtin == wanted).map(|(_, arguments)| arguments[0])
    }

    pub fn record(&self, id: TypeId) -> Option<&Row> {
        if let Type::Record(row) = self.get(id) { Some(row) } else { None }
    }

    pub fn variant(&self, id: TypeId) -> Option<&Row> {
        if let Type::Variant(row) = self.get(id) { Some(row) } else { None }
    }

    pub fn tuple(&self, id: TypeId) -> Option<&Row> {
        self.record(id).filter(|row| row.is_numbered())
    }

    pub fn union(&self, id: TypeId) -> Option<&Row> {
        self.variant(id).filter(|row| row.is_numbered())
    }

    pub fn function(&self, id: TypeId) -> Option<(TypeId, TypeId)> {
        if let Type::Function(from, to) = self.get(id) { Some((*from, *to)) } else { None }
    }

    pub(crate) fn is_unknown(&self, id: TypeId) -> bool {
        matches!(self.get(id), Type::Unknown { .. })
    }

    pub(crate) fn is_error(&self, id: TypeId) -> bool {
        matches!(self.get(id), Type::Error)
    }

    /// A row's layout. One that no use has decided is the edition's default, in the order of the labels.
    pub fn layout(&self, row: &Row) -> Arc<Layout> {
        match &self.layouts[self.resolve_layout(row.layout).0 as usize] {
            LayoutSlot::Known(layout) => layout.clone(),
            _ => Arc::new(self.default_layout(row.fields.len())),
        }
    }

    /// Known only under [`Rule::CombsOfRows`], and only for a row that was declared.
    pub fn declared_order(&self, row: &Row) -> Option<&[usize]> {
        self.declared_orders.get(&self.resolve_layout(row.layout)).map(Vec::as_slice)
    }

    pub(crate) fn note_declared_order(&mut self, row: &Row, order: Vec<usize>) {
        self.declared_orders.insert(row.layout, order);
    }

    pub(crate) fn default_layout(&self, fields: usize) -> Layout {
        Layout::new(self.edition.has(Rule::TreeLayoutByDefault), (0..fields).map(|index| (index, None)).collect())
    }

    pub(crate) fn resolve_layout(&self, mut id: LayoutId) -> LayoutId {
        while let LayoutSlot::Link(next) = self.layouts[id.0 as usize] {
            id = next;
        }
        id
    }

    pub(crate) fn is_layout_known(&self, id: LayoutId) -> bool {
        matches!(self.layouts[self.resolve_layout(id).0 as usize], LayoutSlot::Known(_))
    }

    pub(crate) fn add_layout(&mut self, layout: Option<Layout>) -> LayoutId {
        self.layouts.push(layout.map_or(LayoutSlot::Unknown, |layout| LayoutSlot::Known(Arc::new(layout))));
        LayoutId(self.layouts.len() as u32 - 1)
    }

    pub(crate) fn add(&mut self, ty: Type) -> TypeId {
        let is_open = |id: TypeId| self.nodes[self.resolve(id).index()].open;
        let open = match &ty {
            Type::Unknown { .. } | Type::Parameter { .. } | Type::Link(_) => true,
            Type::Builtin(_, [first, second]) | Type::Function(first, second) => is_open(*first) || is_open(*second),
            Type::Record(row) | Type::Variant(row) => row.types().any(is_open),
            Type::Singleton(_) | Type::Error => false,
        };
        self.nodes.push(Node { ty, open, visited: 0 });
        TypeId(self.nodes.len() as u32 - 1)
    }

    pub(crate) fn apply(&mut self, builtin: Builtin, argument: TypeId) -> TypeId {
        self.add(Type::Builtin(builtin, [argument, TypeId::ERROR]))
    }

    pub(crate) fn arrow(&mut self, from: TypeId, to: TypeId) -> TypeId {
        self.add(Type::Function(from, to))
    }

    /// A row of numbered fields. `written` ones have the default layout; the others leave it to their uses.
    pub(crate) fn numbered(&mut self, types: &[TypeId], written: bool) -> Row {
        let fields = types.iter().enumerate().map(|(index, &ty)| (Label::Index(index as u32), ty)).collect();
        let layout = written.then(|| self.default_layout(types.len()));
        Row { fields, layout: self.add_layout(layout) }
    }

    pub(crate) fn add_tuple(&mut self, types: &[TypeId]) -> TypeId {
        let row = self.numbered(types, false);
        self.add(Type::Record(row.into()))
    }

    pub(crate) fn name(&mut self, id: TypeId, name: Name) {
        if matches!(self.get(id), Type::Record(_) | Type::Variant(_)) {
            self.names.entry(self.resolve(id)).or_insert(name);
        }
    }

    /// The name that a record or variant type was declared under.
    pub fn name_of(&self, id: TypeId) -> Option<Name> {
        self.names.get(&self.resolve(id)).copied()
    }

    /// Whether no part of a type is still unknown.
    pub(crate) fn is_solved(&mut self, root: TypeId) -> bool {
        self.all_variables(root, |types, variable| !types.is_unknown(variable))
    }

    /// The unknowns and the parameters inside a type.
    pub(crate) fn variables(&mut self, root: TypeId) -> SmallVec<[TypeId; 4]> {
        let mut found = SmallVec::new();
        self.all_variables(root, |_, variable| {
            found.push(variable);
            true
        });
        found
    }

    /// A type and all the types inside it, but for those in `seen`, which it adds to.
    pub(crate) fn parts(&self, root: TypeId, seen: &mut FxHashSet<TypeId>) -> Vec<TypeId> {
        let (mut parts, mut pending) = (Vec::new(), vec![root]);
        while let Some(id) = pending.pop() {
            let id = self.resolve(id);
            if !seen.insert(id) {
                continue;
            }
            parts.push(id);
            match self.get(id) {
                Type::Builtin(builtin, arguments) => pending.extend(&arguments[..builtin.arity()]),
                Type::Function(from, to) => pending.extend([to, from]),
                Type::Record(row) | Type::Variant(row) => pending.extend(row.types().rev()),
                _ => {}
            }
        }
        parts
    }

    /// Calls `visit` on each unknown and parameter inside a type, once, until it returns false.
    fn all_variables(&mut self, root: TypeId, mut visit: impl FnMut(&mut Types, TypeId) -> bool) -> bool {
        if !self.nodes[self.resolve(root).index()].open {
            return true;
        }
        self.traversal += 1;
        let mut pending = SmallVec::<[TypeId; 16]>::from_slice(&[root]);
        while let Some(id) = pending.pop() {
            let id = self.resolve(id);
            let node = &mut self.nodes[id.index()];
            if !node.open || std::mem::replace(&mut node.visited, self.traversal) == self.traversal {
                continue;
            }
            match &node.ty {
                Type::Builtin(_, [first, second]) | Type::Function(first, second) => pending.extend([*second, *first]),
                Type::Record(row) | Type::Variant(row) => pending.extend(row.types().rev()),
                _ => {
                    if !visit(self, id) {
                        return false;
                    }
                }
            }
        }
        true
    }
}
