//! Values as terms see them. Every number is an `int`, an option is an `or` with `unit` on its left, a set is a map to
//! `unit`, a big map is a map, a contract is its address, and a ticket is its ticketer, contents and amount.

use michelson::{BigMap, Shape, Ticket, Type, Value};
use num_traits::{Signed, ToPrimitive};
use source::recurse;
use std::sync::Arc;

/// The outermost layer of a type, in those terms.
pub enum Layer {
    Pair(Type, Type),
    Sum(Type, Type),
    List(Type),
    Map(Type, Type),
    Leaf,
}

pub fn layer(ty: &Type) -> Layer {
    match ty.shape() {
        Shape::Pair(left, right) => Layer::Pair(left.clone(), right.clone()),
        Shape::Ticket(contents) => Layer::Pair(Type::ADDRESS, Type::pair(contents.clone(), Type::NAT)),
        Shape::Or(left, right) => Layer::Sum(left.clone(), right.clone()),
        Shape::Option(inner) => Layer::Sum(Type::UNIT, inner.clone()),
        Shape::List(item) => Layer::List(item.clone()),
        Shape::Set(key) => Layer::Map(key.clone(), Type::UNIT),
        Shape::Map(key, value) | Shape::BigMap(key, value) => Layer::Map(key.clone(), value.clone()),
        _ => Layer::Leaf,
    }
}

/// The type without the differences that its Micheline does not show, which are those between kinds of number.
pub fn as_written(ty: &Type) -> Type {
    let inner = |ty: &Type| recurse(|| as_written(ty));
    match ty.shape() {
        Shape::Nat | Shape::Mutez | Shape::Timestamp => Type::INT,
        Shape::Contract(_) => Type::ADDRESS,
        Shape::Pair(left, right) => Type::pair(inner(left), inner(right)),
        Shape::Or(left, right) => Type::or(inner(left), inner(right)),
        Shape::Map(key, value) => Type::map(inner(key), inner(value)),
        Shape::BigMap(key, value) => Type::big_map(inner(key), inner(value)),
        Shape::Option(item) => Type::option(inner(item)),
        Shape::List(item) => Type::list(inner(item)),
        Shape::Set(item) => Type::set(inner(item)),
        _ => ty.stripped(),
    }
}

pub fn is_inhabited(ty: &Type) -> bool {
    recurse(|| match layer(ty) {
        Layer::Pair(left, right) => is_inhabited(&left) && is_inhabited(&right),
        Layer::Sum(left, right) => is_inhabited(&left) || is_inhabited(&right),
        _ => *ty != Type::NEVER,
    })
}

/// Whether a value of the type can hold one of a type that is `wanted`, other than inside a function.
pub fn holds(ty: &Type, wanted: fn(Shape<'_>) -> bool) -> bool {
    match ty.shape() {
        shape if wanted(shape) => true,
        Shape::Lambda(..) | Shape::Contract(_) => false,
        _ => recurse(|| ty.args().iter().any(|part| holds(part, wanted))),
    }
}

pub fn left(value: Value) -> Value {
    Value::Left(Arc::new(value))
}

pub fn right(value: Value) -> Value {
    Value::Right(Arc::new(value))
}

pub fn optional(value: Option<Value>) -> Value {
    value.map_or_else(|| left(Value::Unit), right)
}

pub fn map(entries: impl IntoIterator<Item = (Value, Value)>) -> Value {
    Value::Map(Arc::new(entries.into_iter().collect()))
}

/// The plain form of a Michelson value.
pub fn lower(value: &Value) -> Value {
    let entry = |(key, value): (&Value, &Value)| (lower(key), lower(value));
    recurse(|| match value {
        Value::Nat(number) | Value::Timestamp(number) => Value::Int(number.clone()),
        Value::Mutez(amount) => Value::int(*amount),
        Value::Contract(address) => Value::Address(*address),
        Value::Pair(pair) => Value::pair(lower(&pair.0), lower(&pair.1)),
        Value::Option(inner) => optional(inner.as_deref().map(lower)),
        Value::Left(inner) => left(lower(inner)),
        Value::Right(inner) => right(lower(inner)),
        Value::List(items) => Value::list(items.iter().map(lower).collect::<Vec<_>>()),
        Value::Set(keys) => map(keys.iter().map(|key| (lower(key), Value::Unit))),
        Value::Map(entries) => map(entries.iter().map(entry)),
        Value::BigMap(entries) => map(entries.contents().iter().map(entry)),
        Value::Ticket(ticket) => Value::comb([
            Value::Address(ticket.ticketer.into()),
            lower(&ticket.contents),
            Value::Int(ticket.amount.clone()),
        ]),
        _ => value.clone(),
    })
}

/// Makes a function of the given type from what stands for it in a plain value.
pub type MakeFunction<'a> = &'a dyn Fn(&Value, &Type) -> Option<Value>;

/// The Michelson value of a type that has this plain form, if there is one.
pub fn raise(value: &Value, ty: &Type, function: MakeFunction<'_>) -> Option<Value> {
    let part = |value: &Value, ty: &Type| recurse(|| raise(value, ty, function));
    Some(match (ty.shape(), value) {
        (Shape::Nat | Shape::Mutez, Value::Int(number)) if number.is_negative() => return None,
        (Shape::Nat, Value::Int(number)) => Value::Nat(number.clone()),
        (Shape::Mutez, Value::Int(number)) => Value::Mutez(number.to_i64()?),
        (Shape::Timestamp, Value::Int(number)) => Value::Timestamp(number.clone()),
        (Shape::Contract(_), Value::Address(address)) => Value::Contract(*address),
        (Shape::Pair(a, b), Value::Pair(pair)) => Value::pair(part(&pair.0, a)?, part(&pair.1, b)?),
        (Shape::Option(_), Value::Left(_)) => Value::Option(None),
        (Shape::Option(ty), Value::Right(inner)) => Value::option(Some(part(inner, ty)?)),
        (Shape::Or(ty, _), Value::Left(inner)) => left(part(inner, ty)?),
        (Shape::Or(_, ty), Value::Right(inner)) => right(part(inner, ty)?),
        (Shape::List(ty), Value::List(items)) => {
            Value::list(items.iter().map(|item| part(item, ty)).collect::<Option<Vec<_>>>()?)
        }
        (Shape::Set(ty), Value::Map(entries)) => {
            Value::Set(Arc::new(entries.keys().map(|key| part(key, ty)).collect::<Option<_>>()?))
        }
        (Shape::Map(k, v), Value::Map(entries)) => {
            let raised = entries.iter().map(|(key, value)| Some((part(key, k)?, part(value, v)?)));
            Value::Map(Arc::new(raised.collect::<Option<_>>()?))
        }
        (Shape::BigMap(k, v), Value::Map(entries)) => {
            let raised = entries.iter().map(|(key, value)| Some((part(key, k)?, Some(part(value, v)?))));
            Value::BigMap(Arc::new(BigMap { changes: raised.collect::<Option<_>>()?, ..BigMap::default() }))
        }
        (Shape::Ticket(ty), _) => {
            let (Value::Address(ticketer), rest) = value.as_pair()? else { return None };
            let (contents, amount) = rest.as_pair()?;
            let amount = amount.as_integer().filter(|amount| amount.is_positive())?.clone();
            Value::Ticket(Arc::new(Ticket { ticketer: ticketer.account, contents: part(contents, ty)?, amount }))
        }
        (Shape::Lambda(..), _) => function(value, ty)?,
        (Shape::Never | Shape::Operation, _) => return None,
        _ => value.clone(),
    })
}
