//! Interned types. They keep field names and layouts, so that a value can be printed as its source would spell it.

use crate::Layout;
use rustc_hash::FxHashMap;
use source::Name;
use std::ops::Index;
use std::sync::Arc;

/// A type's index in [`Types`]. Equal types have equal indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ty(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    Base(Base),
    Option(Ty),
    List(Ty),
    Set(Ty),
    Map(Ty, Ty),
    BigMap(Ty, Ty),
    Contract(Ty),
    Ticket(Ty),
    Lambda(Ty, Ty),
    SaplingState(u16),
    SaplingTransaction(u16),
    /// A record or a tuple. In Michelson it is `unit` if it has no field, and its field if it has one.
    Record(Row),
    /// In Michelson it is `never` if it has no constructor, and its payload if it has one.
    Variant(Row),
    /// A type of the test runner, with no Michelson form.
    Opaque(Name, Arc<[Ty]>),
}

/// Fields or constructors, in the order of the leaves of their layout.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    pub fields: Arc<[Field]>,
    pub layout: Layout,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    /// `None` in a tuple.
    pub name: Option<Name>,
    /// The Michelson field annotation, without its `%`.
    pub annotation: Option<Name>,
    pub ty: Ty,
}

macro_rules! base_types {
    ($($base:ident $constant:ident $name:literal,)*) => {
        /// The Michelson types that take no argument.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Base { $($base,)* }

        impl Base {
            pub const ALL: &[Base] = &[$(Base::$base,)*];

            /// The name in Michelson.
            pub fn name(self) -> &'static str {
                match self { $(Base::$base => $name,)* }
            }
        }

        impl Ty {
            $(pub const $constant: Ty = Base::$base.ty();)*
        }
    };
}

base_types! {
    Unit UNIT "unit",
    Never NEVER "never",
    Bool BOOL "bool",
    Int INT "int",
    Nat NAT "nat",
    Mutez MUTEZ "mutez",
    Timestamp TIMESTAMP "timestamp",
    String STRING "string",
    Bytes BYTES "bytes",
    Address ADDRESS "address",
    Key KEY "key",
    KeyHash KEY_HASH "key_hash",
    Signature SIGNATURE "signature",
    ChainId CHAIN_ID "chain_id",
    Operation OPERATION "operation",
    Bls12381G1 BLS12_381_G1 "bls12_381_g1",
    Bls12381G2 BLS12_381_G2 "bls12_381_g2",
    Bls12381Fr BLS12_381_FR "bls12_381_fr",
    Chest CHEST "chest",
    ChestKey CHEST_KEY "chest_key",
}

impl Base {
    pub const fn ty(self) -> Ty {
        Ty(self as u32)
    }

    pub fn from_name(name: &str) -> Option<Base> {
        Base::ALL.iter().copied().find(|base| base.name() == name)
    }
}

impl Ty {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub struct Types {
    kinds: Vec<TypeKind>,
    known: FxHashMap<TypeKind, Ty>,
}

impl Default for Types {
    fn default() -> Types {
        Types { kinds: Base::ALL.iter().map(|&base| TypeKind::Base(base)).collect(), known: FxHashMap::default() }
    }
}

impl Types {
    pub fn intern(&mut self, kind: TypeKind) -> Ty {
        if let TypeKind::Base(base) = kind {
            return base.ty();
        }
        *self.known.entry(kind).or_insert_with_key(|kind| {
            self.kinds.push(kind.clone());
            Ty(self.kinds.len() as u32 - 1)
        })
    }

    pub fn tuple(&mut self, items: &[Ty]) -> Ty {
        let fields = items.iter().map(|&ty| Field { name: None, annotation: None, ty }).collect();
        self.intern(TypeKind::Record(Row { fields, layout: Layout::Comb }))
    }

    /// The fields of a record or the constructors of a variant.
    pub fn row(&self, ty: Ty) -> Option<&Row> {
        match &self[ty] {
            TypeKind::Record(row) | TypeKind::Variant(row) => Some(row),
            _ => None,
        }
    }

    /// How many types there are; each one's [`Ty::index`] is above those of its parts.
    pub fn count(&self) -> usize {
        self.kinds.len()
    }
}

impl Index<Ty> for Types {
    type Output = TypeKind;

    fn index(&self, ty: Ty) -> &TypeKind {
        &self.kinds[ty.index()]
    }
}
