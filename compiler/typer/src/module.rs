//! What a checked module offers: its members, and the contract that its entrypoints make.

use crate::tree::{FileIndex, VarId};
use crate::types::TypeId;
use rustc_hash::FxHashMap;
use source::{Diagnostic, Name, Span};
use std::sync::Arc;

#[derive(Debug, Default)]
pub struct Module {
    /// In order of declaration, the private and the shadowed too.
    items: Vec<Item>,
    exports: FxHashMap<(Namespace, Name), usize>,
    pub contract: Option<Arc<Contract>>,
    /// The file that declares it; none for the library's.
    pub file: Option<FileIndex>,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub name: Name,
    pub span: Span,
    pub member: Member,
    pub exported: bool,
    /// It came from an `include`, so a later declaration may replace it even as an entrypoint.
    pub(crate) included: bool,
    /// For a dynamic entrypoint, whose name stands for its key: the function, unless it is opted out.
    pub(crate) dynamic: Option<Option<VarId>>,
}

impl Item {
    pub(crate) fn new(name: ast::Ident, member: Member, exported: bool) -> Item {
        Item { name: name.name, span: name.span, member, exported, included: false, dynamic: None }
    }
}

#[derive(Clone, Debug)]
pub enum Member {
    Value(VarId),
    Type(Arc<TypeDefinition>),
    Module(Arc<Module>),
    Signature(Arc<Signature>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Value,
    Type,
    Module,
    Signature,
    /// Leads to the type that declares the constructor.
    Constructor,
}

impl Member {
    pub fn namespace(&self) -> Namespace {
        match self {
            Member::Value(_) => Namespace::Value,
            Member::Type(_) => Namespace::Type,
            Member::Module(_) => Namespace::Module,
            Member::Signature(_) => Namespace::Signature,
        }
    }
}

impl Module {
    pub(crate) fn new(items: Vec<Item>, contract: Option<Arc<Contract>>, file: Option<FileIndex>) -> Module {
        let exported = items.iter().enumerate().filter(|(_, item)| item.exported);
        let mut exports = FxHashMap::with_capacity_and_hasher(items.len(), Default::default());
        exports.extend(exported.map(|(index, item)| ((item.member.namespace(), item.name), index)));
        Module { items, exports, contract, file }
    }

    /// Every declaration in order, the private and the shadowed too.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// What can be named from outside, in order.
    pub fn exports(&self) -> impl DoubleEndedIterator<Item = &Item> {
        let is_current =
            |(index, item): &(usize, &Item)| self.exports.get(&(item.member.namespace(), item.name)) == Some(index);
        self.items.iter().enumerate().filter(is_current).map(|(_, item)| item)
    }

    pub fn export(&self, namespace: Namespace, name: Name) -> Option<&Item> {
        self.exports.get(&(namespace, name)).map(|&index| &self.items[index])
    }

    /// The last declaration of that name, private or not.
    pub fn item(&self, namespace: Namespace, name: Name) -> Option<&Item> {
        self.items.iter().rev().find(|item| item.name == name && item.member.namespace() == namespace)
    }
}

#[derive(Debug)]
pub struct TypeDefinition {
    pub parameters: Vec<TypeId>,
    /// Parameters that a generic function type binds for itself; each use infers them.
    pub(crate) implicit: Vec<TypeId>,
    pub body: TypeId,
}

#[derive(Debug, Default)]
pub struct Signature {
    pub(crate) items: Vec<Requirement>,
}

#[derive(Clone, Debug)]
pub(crate) struct Requirement {
    pub name: ast::Ident,
    pub kind: RequirementKind,
}

#[derive(Clone, Debug)]
pub(crate) enum RequirementKind {
    /// The definition's body is the parameter that stands for the type in later items.
    Abstract(Arc<TypeDefinition>),
    Type(Arc<TypeDefinition>),
    Value {
        ty: TypeId,
        optional: bool,
        role: Option<Name>,
    },
}

#[derive(Clone, Debug)]
pub struct Contract {
    /// A variant with a constructor for each entrypoint, even if there is only one.
    pub parameter: TypeId,
    pub storage: TypeId,
    /// In order of declaration.
    pub entrypoints: Vec<Entrypoint>,
    pub views: Vec<View>,
    pub dynamic: Vec<DynamicEntrypoint>,
    /// The file whose top-level statements run at the start of each call.
    pub file: Option<FileIndex>,
    /// A source file whose statements are left out, since they belong to a test of the contract.
    pub test_source: Option<source::FileId>,
    /// Why it cannot be compiled or originated. A module may still be used as a library.
    pub faults: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct Entrypoint {
    pub name: Name,
    pub span: Span,
    /// Its constructor in [`Contract::parameter`].
    pub constructor: Name,
    pub function: VarId,
    pub parameter: TypeId,
    /// It takes its parameter and the storage one after the other, not as a pair.
    pub curried: bool,
}

#[derive(Clone, Debug)]
pub struct View {
    pub name: Name,
    pub span: Span,
    pub function: VarId,
    pub parameter: TypeId,
    pub result: TypeId,
    pub curried: bool,
}

#[derive(Clone, Debug)]
pub struct DynamicEntrypoint {
    /// The constant that holds its key in the storage's big map.
    pub key: VarId,
    /// `None` if it is left out of the initial storage.
    pub function: Option<VarId>,
}
