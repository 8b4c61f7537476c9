//! From the checker's types to the IR's, with the type arguments of the copy being made.

use crate::Lowering;
use ast::Literal;
use ir::{Base, Field, Layout, Ty, TypeKind};
use rustc_hash::FxHashMap;
use source::Name;
use std::sync::Arc;
use typer::types::{Builtin, Label, Row, Type, TypeId};

/// A type argument. A memo size is a type to the checker, and to the IR only a number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Argument {
    ty: Ty,
    memo_size: u16,
}

impl From<Ty> for Argument {
    fn from(ty: Ty) -> Argument {
        Argument { ty, memo_size: 0 }
    }
}

/// The stamp of a translation that depends on no type parameter.
const ALWAYS: u32 = u32::MAX;

pub(crate) struct TypeTable {
    /// Each type's translation, and the stamp under which it holds.
    known: FxHashMap<TypeId, (u32, Argument)>,
    arguments: FxHashMap<TypeId, Argument>,
    /// Changes whenever an argument does.
    stamp: u32,
    /// For a record or variant with names: its labels in order, each with its position in the layout.
    positions: FxHashMap<Ty, Arc<[(Label, u32)]>>,
}

impl TypeTable {
    pub fn new() -> TypeTable {
        TypeTable {
            known: FxHashMap::default(),
            arguments: FxHashMap::default(),
            stamp: 1,
            positions: FxHashMap::default(),
        }
    }

    pub fn assign(&mut self, parameters: &[TypeId], arguments: &[Argument]) {
        if !parameters.is_empty() {
            self.arguments.extend(parameters.iter().copied().zip(arguments.iter().copied()));
            self.stamp += 1;
        }
    }

    /// The position in its layout of the field with this index in the checker's row.
    pub fn position(&self, ty: Ty, index: usize) -> u32 {
        self.positions.get(&ty).and_then(|positions| positions.get(index)).map_or(index as u32, |field| field.1)
    }

    pub fn position_of(&self, ty: Ty, label: Label) -> u32 {
        match (label, self.positions.get(&ty)) {
            (Label::Index(index), _) => index,
            (_, Some(positions)) => {
                positions.binary_search_by_key(&label, |field| field.0).map_or(0, |index| positions[index].1)
            }
            _ => 0,
        }
    }
}

impl Lowering<'_> {
    /// The IR's form of a type. What inference left open is `unit`.
    pub fn ty(&mut self, id: TypeId) -> Ty {
        self.argument(id, &mut false).ty
    }

    pub(crate) fn type_arguments(&mut self, ids: &[TypeId]) -> Vec<Argument> {
        ids.iter().map(|&id| self.argument(id, &mut false)).collect()
    }

    /// Sets `is_generic` if the result depends on a type parameter.
    fn argument(&mut self, id: TypeId, is_generic: &mut bool) -> Argument {
        let id = self.typed.types.resolve(id);
        if let Some(&(stamp, known)) = self.types.known.get(&id)
            && (stamp == ALWAYS || stamp == self.types.stamp)
        {
            *is_generic |= stamp != ALWAYS;
            return known;
        }
        let mut depends = false;
        let argument = source::recurse(|| self.translate(id, &mut depends));
        self.types.known.insert(id, (if depends { self.types.stamp } else { ALWAYS }, argument));
        *is_generic |= depends;
        argument
    }

    fn translate(&mut self, id: TypeId, is_generic: &mut bool) -> Argument {
        let typed = self.typed;
        let kind = match typed.types.get(id) {
            Type::Unknown { .. } | Type::Link(_) | Type::Error => return Ty::UNIT.into(),
            Type::Parameter { .. } => {
                *is_generic = true;
                return self.types.arguments.get(&id).copied().unwrap_or(Ty::UNIT.into());
            }
            Type::Singleton(literal) => return singleton(literal),
            Type::Builtin(builtin, arguments) => {
                let arguments = arguments.map(|argument| self.argument(argument, is_generic));
                builtin_kind(*builtin, arguments)
            }
            Type::Function(from, to) => {
                TypeKind::Lambda(self.argument(*from, is_generic).ty, self.argument(*to, is_generic).ty)
            }
            Type::Record(row) => return self.row(row, false, is_generic).into(),
            Type::Variant(row) => return self.row(row, true, is_generic).into(),
        };
        self.program.types.intern(kind).into()
    }

    fn row(&mut self, row: &Row, is_variant: bool, is_generic: &mut bool) -> Ty {
        let layout = self.typed.types.layout(row);
        let field = |&(index, written): &(usize, Option<Name>)| {
            let (label, ty) = row.fields[index];
            let name = match label {
                Label::Name(name) => Some(name),
                Label::Index(index) => is_variant.then(|| Name::new(&format!("Union.Injection_{index}"))),
            };
            let annotation = written.or_else(|| if is_variant { name.map(Name::uncapitalised) } else { name });
            Field { name, annotation: annotation.filter(|text| !text.is_empty()), ty: self.argument(ty, is_generic).ty }
        };
        let lowered = ir::Row {
            fields: layout.leaves.iter().map(field).collect(),
            layout: if layout.is_tree { Layout::Tree } else { Layout::Comb },
        };
        let ty =
            self.program.types.intern(if is_variant { TypeKind::Variant(lowered) } else { TypeKind::Record(lowered) });
        if !row.is_numbered() {
            self.types.positions.entry(ty).or_insert_with(|| {
                let mut positions: Vec<(Label, u32)> = row.fields.iter().map(|field| (field.0, 0)).collect();
                layout.leaves.iter().enumerate().for_each(|(position, leaf)| positions[leaf.0].1 = position as u32);
                positions.into()
            });
        }
        ty
    }
}

fn singleton(literal: &Literal) -> Argument {
    match literal {
        Literal::Int(number) => Argument { ty: Ty::INT, memo_size: number.try_into().unwrap_or(u16::MAX) },
        Literal::Unit => Ty::UNIT.into(),
        Literal::Bool(_) => Ty::BOOL.into(),
        Literal::Nat(_) => Ty::NAT.into(),
        Literal::Mutez(_) => Ty::MUTEZ.into(),
        Literal::String(_) => Ty::STRING.into(),
        Literal::Bytes(_) => Ty::BYTES.into(),
    }
}

fn builtin_kind(builtin: Builtin, [first, second]: [Argument; 2]) -> TypeKind {
    match builtin {
        Builtin::Tez => TypeKind::Base(Base::Mutez),
        Builtin::DynamicEntrypoint => TypeKind::Base(Base::Nat),
        Builtin::Store => TypeKind::BigMap(Ty::STRING, Ty::BYTES),
        Builtin::Option => TypeKind::Option(first.ty),
        Builtin::List => TypeKind::List(first.ty),
        Builtin::Set => TypeKind::Set(first.ty),
        Builtin::Map => TypeKind::Map(first.ty, second.ty),
        Builtin::BigMap => TypeKind::BigMap(first.ty, second.ty),
        Builtin::Contract => TypeKind::Contract(first.ty),
        Builtin::Ticket => TypeKind::Ticket(first.ty),
        Builtin::SaplingState => TypeKind::SaplingState(first.memo_size),
        Builtin::SaplingTransaction => TypeKind::SaplingTransaction(first.memo_size),
        _ => match Base::from_name(builtin.name()) {
            Some(base) => TypeKind::Base(base),
            None => TypeKind::Opaque(builtin.name().into(), [first.ty, second.ty][..builtin.arity()].into()),
        },
    }
}
