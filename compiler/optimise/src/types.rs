//! Michelson types without annotations, interned so that values can carry them as indices.

use micheline::Prim;
use michelson::Type;
use rustc_hash::FxHashMap;
use source::recurse;
use std::ops::Index;

/// An index into a [`TypeTable`]. Two types are equal just when their references are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeRef(u32);

impl TypeRef {
    pub const UNIT: TypeRef = TypeRef(0);
    pub const BOOL: TypeRef = TypeRef(1);
    pub const INT: TypeRef = TypeRef(2);
    pub const NAT: TypeRef = TypeRef(3);
    pub const MUTEZ: TypeRef = TypeRef(4);
}

#[derive(Clone)]
pub struct TypeTable {
    infos: Vec<Info>,
    known: FxHashMap<Type, TypeRef>,
    pairs: FxHashMap<(TypeRef, TypeRef), TypeRef>,
}

#[derive(Clone)]
struct Info {
    ty: Type,
    args: [TypeRef; 2],
    has_lambda: bool,
    has_operation: bool,
}

impl Default for TypeTable {
    fn default() -> TypeTable {
        let mut types = TypeTable { infos: Vec::new(), known: FxHashMap::default(), pairs: FxHashMap::default() };
        for ty in [Type::UNIT, Type::BOOL, Type::INT, Type::NAT, Type::MUTEZ] {
            types.intern(&ty);
        }
        types
    }
}

impl TypeTable {
    pub(crate) fn intern(&mut self, ty: &Type) -> TypeRef {
        if let Some(&known) = self.known.get(ty) {
            return known;
        }
        let mut info = Info {
            ty: ty.clone(),
            args: [TypeRef::UNIT; 2],
            has_lambda: ty.prim() == Prim::TLambda,
            has_operation: ty.prim() == Prim::TOperation,
        };
        for (index, arg) in ty.args().iter().enumerate() {
            let arg = recurse(|| self.intern(arg));
            info.args[index] = arg;
            info.has_lambda |= self.has_lambda(arg);
            info.has_operation |= self.has_operation(arg);
        }
        let new = TypeRef(self.infos.len() as u32);
        self.infos.push(info);
        self.known.insert(ty.clone(), new);
        new
    }

    pub(crate) fn pair(&mut self, left: TypeRef, right: TypeRef) -> TypeRef {
        if let Some(&ty) = self.pairs.get(&(left, right)) {
            return ty;
        }
        let ty = self.intern(&Type::pair(self[left].clone(), self[right].clone()));
        self.pairs.insert((left, right), ty);
        ty
    }

    pub(crate) fn comb(&mut self, items: &[TypeRef]) -> TypeRef {
        items.iter().copied().rev().reduce(|right, left| self.pair(left, right)).unwrap_or(TypeRef::UNIT)
    }

    pub(crate) fn or(&mut self, left: TypeRef, right: TypeRef) -> TypeRef {
        self.intern(&Type::or(self[left].clone(), self[right].clone()))
    }

    pub(crate) fn option(&mut self, item: TypeRef) -> TypeRef {
        self.intern(&Type::option(self[item].clone()))
    }

    pub(crate) fn lambda(&mut self, from: TypeRef, to: TypeRef) -> TypeRef {
        self.intern(&Type::lambda(self[from].clone(), self[to].clone()))
    }

    /// The nodes of the largest type.
    pub(crate) fn most_nodes(&self) -> usize {
        self.infos.iter().map(|info| info.ty.nodes()).fold(1, usize::max)
    }

    /// The type's arguments, filled up with `unit`.
    pub fn args(&self, ty: TypeRef) -> [TypeRef; 2] {
        self.infos[ty.0 as usize].args
    }

    pub fn is(&self, ty: TypeRef, prim: Prim) -> bool {
        self[ty].prim() == prim
    }

    pub(crate) fn has_lambda(&self, ty: TypeRef) -> bool {
        self.infos[ty.0 as usize].has_lambda
    }

    /// Whether two values made in the same way can stand for each other: tickets and operations cannot.
    pub(crate) fn is_mergeable(&self, ty: TypeRef) -> bool {
        self[ty].is_dupable() && !self.has_operation(ty)
    }

    fn has_operation(&self, ty: TypeRef) -> bool {
        self.infos[ty.0 as usize].has_operation
    }
}

impl Index<TypeRef> for TypeTable {
    type Output = Type;

    fn index(&self, ty: TypeRef) -> &Type {
        &self.infos[ty.0 as usize].ty
    }
}
