//! Records, variants and collections as Michelson values.

use crate::{Row, Side};
use michelson::Value;
use std::sync::Arc;

pub fn record(row: &Row, fields: Vec<Value>) -> Value {
    row.layout.join(fields, Value::pair).unwrap_or(Value::Unit)
}

pub fn fields_of<'v>(row: &Row, record: &'v Value) -> Option<Vec<&'v Value>> {
    if row.fields.is_empty() { Some(vec![]) } else { row.layout.leaves(row.fields.len(), record, Value::as_pair) }
}

pub fn construct(row: &Row, index: usize, payload: Value) -> Value {
    row.layout.path(row.fields.len(), index).into_iter().rfold(payload, |inner, side| match side {
        Side::Left => Value::Left(Arc::new(inner)),
        Side::Right => Value::Right(Arc::new(inner)),
    })
}

/// The index of a variant's constructor, and its payload.
pub fn case_of<'v>(row: &Row, mut variant: &'v Value) -> Option<(usize, &'v Value)> {
    let mut cases = 0..row.fields.len();
    while cases.len() > 1 {
        (cases, variant) = match (row.layout.split(cases), variant) {
            ((cases, _), Value::Left(inner)) | ((_, cases), Value::Right(inner)) => (cases, inner),
            _ => return None,
        };
    }
    Some((cases.next()?, variant))
}

pub(super) fn field<'v>(row: &Row, mut record: &'v Value, index: usize) -> Option<&'v Value> {
    let mut fields = 0..row.fields.len();
    while fields.len() > 1 {
        let ((left_fields, right_fields), (left, right)) = (row.layout.split(fields), record.as_pair()?);
        (fields, record) = if index < left_fields.end { (left_fields, left) } else { (right_fields, right) };
    }
    Some(record)
}

pub(super) fn field_mut<'v>(row: &Row, record: &'v mut Value, index: usize) -> Option<&'v mut Value> {
    row.layout.path(row.fields.len(), index).into_iter().try_fold(record, |record, side| {
        let Value::Pair(pair) = record else { return None };
        let (left, right) = Arc::make_mut(pair);
        Some(if side == Side::Left { left } else { right })
    })
}

/// What `ITER` or `MAP` runs over.
pub(super) fn items(collection: &Value) -> Box<dyn Iterator<Item = Value> + '_> {
    match collection {
        Value::List(list) => Box::new(list.iter().cloned()),
        Value::Set(set) => Box::new(set.iter().cloned()),
        Value::Map(map) => Box::new(map.iter().map(|(key, value)| Value::pair(key.clone(), value.clone()))),
        Value::Option(item) => Box::new(item.as_deref().cloned().into_iter()),
        _ => Box::new(std::iter::empty()),
    }
}

/// What `MAP` makes of a collection, given the result for each item.
pub(super) fn with_items(collection: &Value, mut results: Vec<Value>) -> Value {
    match collection {
        Value::Map(map) => Value::Map(Arc::new(map.keys().cloned().zip(results).collect())),
        Value::Option(_) => Value::option(results.pop()),
        _ => Value::list(results),
    }
}
