//! The chain's big maps: their identifiers, and the bytes that they hold.

use crate::{Chain, cost};
use michelson::{BigMap, Map, Mode, Shape, Type, Unparser, Value};
use source::recurse;
use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::sync::Arc;

/// The first four belong to the contracts of liquidity baking.
const FIRST_ID: i64 = 4;
/// A big map in transit between contracts.
const TEMPORARY_ID: i64 = -1;
const EMPTY_BYTES: usize = 33;
const KEY_BYTES: usize = 65;

#[derive(Clone, Debug, Default)]
pub(crate) struct BigMaps {
    stored: BTreeMap<i64, Stored>,
    made: i64,
}

#[derive(Clone, Debug)]
struct Stored {
    key: Type,
    value: Type,
    contents: Map,
    bytes: usize,
}

/// A storage whose big maps are all written to the chain.
pub(crate) struct Committed {
    pub storage: Value,
    pub bytes: usize,
    pub milligas: u64,
    pub count: u64,
}

impl BigMaps {
    pub fn contents(&self, id: i64, key: &Type, value: &Type) -> Option<Map> {
        self.stored.get(&id).filter(|map| (&map.key, &map.value) == (key, value)).map(|map| map.contents.clone())
    }

    /// Writes the big maps of `new`. One that `old` had is updated in place, once; any other is copied.
    pub fn commit(&mut self, old: Option<&Value>, new: &Value, ty: &Type) -> Committed {
        let mut owned = BTreeSet::new();
        old.map(|old| {
            each_big_map(old, ty, &mut |map, _, _| {
                owned.extend(map.id);
                map.clone()
            })
        });
        let (mut bytes, mut milligas, mut count) = (0, 0, 0);
        let storage = each_big_map(new, ty, &mut |map, key, value| {
            let kept = map.id.filter(|id| owned.remove(id)).and_then(|id| Some((id, self.stored.get(&id)?.bytes)));
            let (id, mut size) = kept.unwrap_or_else(|| {
                let size = weight(&map.stored);
                milligas += 2 * cost::write(0) + if map.id.is_some() { cost::write(size) } else { 0 };
                self.made += 1;
                (FIRST_ID + self.made - 1, size)
            });
            for (key, change) in &map.changes {
                let mut unparser = Unparser::new(Mode::Optimised);
                let hashed = unparser.stored(key).size();
                let written = change.as_ref().map(|value| unparser.stored(value).size());
                size = size + written.map_or(0, |bytes| KEY_BYTES + bytes) - map.stored.get(key).map_or(0, entry_bytes);
                milligas += 2 * unparser.gas + michelson::gas::blake2b(hashed) + cost::write(written.unwrap_or(0));
                milligas += written.map_or(0, cost::allocate);
            }
            let contents = map.contents();
            (bytes, count) = (bytes + size, count + 1);
            self.stored
                .insert(id, Stored { key: key.clone(), value: value.clone(), contents: contents.clone(), bytes: size });
            BigMap { id: Some(id), stored: contents, changes: Map::default() }
        });
        self.stored.retain(|id, _| !owned.contains(id));
        Committed { storage, bytes, milligas, count }
    }
}

impl Chain {
    /// Replaces the contents of a big map in whichever storage holds it. `false` if there is none of these types.
    pub fn set_big_map(&mut self, id: i64, key: &Type, value: &Type, contents: Map) -> bool {
        let Some(stored) = self.big_maps.stored.get_mut(&id).filter(|map| (&map.key, &map.value) == (key, value))
        else {
            return false;
        };
        (stored.bytes, stored.contents) = (weight(&contents), contents.clone());
        for contract in self.contracts.values_mut() {
            contract.storage = each_big_map(&contract.storage, &contract.script.contract.storage, &mut |map, _, _| {
                if map.id == Some(id) { BigMap { stored: contents.clone(), ..map.clone() } } else { map.clone() }
            });
        }
        true
    }
}

/// An argument as its receiver gets it: each big map in it is a temporary copy, which no contract owns.
pub(crate) fn in_transit(argument: &Value, ty: &Type) -> Value {
    each_big_map(argument, ty, &mut |map, _, _| BigMap {
        id: Some(TEMPORARY_ID),
        stored: map.contents(),
        changes: Map::default(),
    })
}

/// A value with each big map as a literal of its contents, which no longer depends on the chain.
pub fn detached(value: &Value) -> Value {
    let Ok(value) = value.rewrite::<Infallible>(&mut |part| {
        let Value::BigMap(map) = part else { return Ok(None) };
        Ok(Some(Value::BigMap(Arc::new(BigMap { id: None, ..BigMap::clone(map) }))))
    });
    value
}

fn entry_bytes(value: &Value) -> usize {
    KEY_BYTES + value.to_node(Mode::Optimised).size()
}

fn weight(contents: &Map) -> usize {
    EMPTY_BYTES + contents.values().map(entry_bytes).sum::<usize>()
}

/// Rebuilds a value with `change` applied to each big map, given the types of its keys and values.
fn each_big_map(value: &Value, ty: &Type, change: &mut dyn FnMut(&BigMap, &Type, &Type) -> BigMap) -> Value {
    if ty.is_big_map_value() {
        return value.clone();
    }
    let mut part = |value: &Value, ty: &Type| recurse(|| each_big_map(value, ty, change));
    match (value, ty.shape()) {
        (Value::BigMap(map), Shape::BigMap(key, value)) => Value::BigMap(Arc::new(change(map, key, value))),
        (Value::Pair(pair), Shape::Pair(left, right)) => Value::pair(part(&pair.0, left), part(&pair.1, right)),
        (Value::Left(inner), Shape::Or(ty, _)) => Value::Left(Arc::new(part(inner, ty))),
        (Value::Right(inner), Shape::Or(_, ty)) => Value::Right(Arc::new(part(inner, ty))),
        (Value::Option(Some(inner)), Shape::Option(ty)) => Value::option(Some(part(inner, ty))),
        (Value::List(items), Shape::List(ty)) => {
            Value::list(items.iter().map(|item| part(item, ty)).collect::<Vec<_>>())
        }
        (Value::Map(map), Shape::Map(_, ty)) => {
            Value::Map(Arc::new(map.iter().map(|(k, v)| (k.clone(), part(v, ty))).collect()))
        }
        _ => value.clone(),
    }
}
