use super::{MAX_DEPTH, MAX_NODES, Row, Type, TypeId, Types};
use rustc_hash::FxHashMap;
use std::sync::Arc;

impl Types {
    /// A copy of `body` with each parameter replaced by its argument. Parts without parameters are shared.
    pub(crate) fn substitute(&mut self, body: TypeId, parameters: &[TypeId], arguments: &[TypeId]) -> TypeId {
        if parameters.is_empty() {
            return body;
        }
        let mut copies = FxHashMap::with_capacity_and_hasher(14, Default::default());
        copies.extend(parameters.iter().copied().zip(arguments.iter().copied()));
        self.copy(body, &mut copies)
    }

    fn copy(&mut self, id: TypeId, copies: &mut FxHashMap<TypeId, TypeId>) -> TypeId {
        let id = self.resolve(id);
        if !self.nodes[id.index()].open {
            return id;
        }
        if let Some(&copy) = copies.get(&id) {
            return copy;
        }
        self.is_too_deep |= self.depth > MAX_DEPTH;
        if self.nodes.len() > MAX_NODES || self.is_too_deep {
            return TypeId::ERROR;
        }
        self.depth += 1;
        let changed = source::recurse(|| match self.get(id).clone() {
            Type::Builtin(builtin, parts) => self.copy_pair(parts, copies).map(|parts| Type::Builtin(builtin, parts)),
            Type::Function(from, to) => self.copy_pair([from, to], copies).map(|[from, to]| Type::Function(from, to)),
            Type::Record(row) => self.copy_row(&row, copies).map(Type::Record),
            Type::Variant(row) => self.copy_row(&row, copies).map(Type::Variant),
            _ => None,
        });
        self.depth -= 1;
        let copy = changed.map_or(id, |ty| self.add(ty));
        copies.insert(id, copy);
        copy
    }

    fn copy_pair(&mut self, parts: [TypeId; 2], copies: &mut FxHashMap<TypeId, TypeId>) -> Option<[TypeId; 2]> {
        let copied = parts.map(|part| self.copy(part, copies));
        (copied != parts.map(|part| self.resolve(part))).then_some(copied)
    }

    fn copy_row(&mut self, row: &Row, copies: &mut FxHashMap<TypeId, TypeId>) -> Option<Arc<Row>> {
        let fields = row.fields.iter().map(|&(label, ty)| (label, self.copy(ty, copies))).collect();
        let copy = Row { fields, layout: row.layout };
        (!copy.types().eq(row.types().map(|ty| self.resolve(ty)))).then(|| Arc::new(copy))
    }
}
