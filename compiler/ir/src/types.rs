//! Interned types. They keep field names and layouts, so that a value can be printed as its source would spell it.

use crate::Layout;
use michelson::Type;
use rustc_hash::FxHashMap;
use source::{Name, recurse};
use std::ops::Index;
use std::sync::{Arc, OnceLock};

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
    ($($base:ident $constant:ident $michelson:ident $name:literal,)*) => {
        /// The Michelson types that take no argument.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Base { $($base,)* }

        impl Base {
            pub const ALL: &[Base] = &[$(Base::$base,)*];

            /// The name in Michelson.
            pub fn name(self) -> &'static str {
                match self { $(Base::$base => $name,)* }
            }

            fn michelson(self) -> Type {
                match self { $(Base::$base => Type::$michelson,)* }
            }
        }

        impl Ty {
            $(pub const $constant: Ty = Base::$base.ty();)*
        }
    };
}

base_types! {
    Unit UNIT UNIT "unit",
    Never NEVER NEVER "never",
    Bool BOOL BOOL "bool",
    Int INT INT "int",
    Nat NAT NAT "nat",
    Mutez MUTEZ MUTEZ "mutez",
    Timestamp TIMESTAMP TIMESTAMP "timestamp",
    String STRING STRING "string",
    Bytes BYTES BYTES "bytes",
    Address ADDRESS ADDRESS "address",
    Key KEY KEY "key",
    KeyHash KEY_HASH KEY_HASH "key_hash",
    Signature SIGNATURE SIGNATURE "signature",
    ChainId CHAIN_ID CHAIN_ID "chain_id",
    Operation OPERATION OPERATION "operation",
    Bls12381G1 BLS12_381_G1 BLS_G1 "bls12_381_g1",
    Bls12381G2 BLS12_381_G2 BLS_G2 "bls12_381_g2",
    Bls12381Fr BLS12_381_FR BLS_FR "bls12_381_fr",
    Chest CHEST CHEST "chest",
    ChestKey CHEST_KEY CHEST_KEY "chest_key",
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
    /// Each type in Michelson, without and with annotations, once asked for.
    lowered: Vec<[OnceLock<Option<Type>>; 2]>,
}

impl Default for Types {
    fn default() -> Types {
        let kinds: Vec<TypeKind> = Base::ALL.iter().map(|&base| TypeKind::Base(base)).collect();
        Types { lowered: vec![Default::default(); kinds.len()], kinds, known: FxHashMap::default() }
    }
}

impl Types {
    pub fn intern(&mut self, kind: TypeKind) -> Ty {
        if let TypeKind::Base(base) = kind {
            return base.ty();
        }
        *self.known.entry(kind).or_insert_with_key(|kind| {
            self.kinds.push(kind.clone());
            self.lowered.push(Default::default());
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

    /// The Michelson type, with no annotation; `None` if there is an opaque type within.
    pub fn michelson(&self, ty: Ty) -> Option<Type> {
        self.lower(ty, false)
    }

    /// The Michelson type with its field annotations, as in a contract's interface.
    pub fn annotated(&self, ty: Ty) -> Option<Type> {
        self.lower(ty, true)
    }

    fn lower(&self, ty: Ty, annotated: bool) -> Option<Type> {
        self.lowered[ty.index()][usize::from(annotated)].get_or_init(|| recurse(|| self.build(ty, annotated))).clone()
    }

    fn build(&self, ty: Ty, annotated: bool) -> Option<Type> {
        let part = |ty: Ty| self.lower(ty, annotated);
        let leaves = |row: &Row| -> Option<Vec<Type>> {
            let leaf = |field: &Field| match field.annotation {
                Some(name) if annotated && row.fields.len() > 1 => Some(part(field.ty)?.with_field(&name)),
                _ => part(field.ty),
            };
            row.fields.iter().map(leaf).collect()
        };
        Some(match self[ty] {
            TypeKind::Base(base) => base.michelson(),
            TypeKind::Option(item) => Type::option(part(item)?),
            TypeKind::List(item) => Type::list(part(item)?),
            TypeKind::Set(item) => Type::set(part(item)?),
            TypeKind::Map(key, value) => Type::map(part(key)?, part(value)?),
            TypeKind::BigMap(key, value) => Type::big_map(part(key)?, part(value)?),
            TypeKind::Contract(parameter) => Type::contract(part(parameter)?),
            TypeKind::Ticket(contents) => Type::ticket(part(contents)?),
            TypeKind::Lambda(argument, result) => Type::lambda(part(argument)?, part(result)?),
            TypeKind::SaplingState(memo_size) => Type::sapling_state(memo_size),
            TypeKind::SaplingTransaction(memo_size) => Type::sapling_transaction(memo_size),
            TypeKind::Record(ref row) => row.layout.join(leaves(row)?, Type::pair).unwrap_or(Type::UNIT),
            TypeKind::Variant(ref row) => row.layout.join(leaves(row)?, Type::or).unwrap_or(Type::NEVER),
            TypeKind::Opaque(..) => return None,
        })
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
