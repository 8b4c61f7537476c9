//! How the types of the test runner are held as values.
//!
//! | Type | Value |
//! | --- | --- |
//! | `typed_address` | An address |
//! | `michelson_program` | Its text on one line, so that `=` compares it |
//! | `michelson_contract` | A foreign [`Code`](crate::code::Code) |
//! | `views` | A label for the contract, and a list that alternates names and functions |
//! | `mutation` | Its description, and the name and the text of the changed file |
//! | `pbt_gen` | Whether its values are small |

use crate::fault::{Fallible, misuse};
use ir::{Ty, TypeKind, Types};
use micheline::Node;
use michelson::{Mode, Unparser, Value};
use source::{FileId, Span};

pub(crate) fn text(value: &Value) -> &str {
    if let Value::String(text) = value { text } else { "" }
}

pub(crate) fn is_program(types: &Types, ty: Ty) -> bool {
    matches!(&types[ty], TypeKind::Opaque(name, _) if *name == "michelson_program")
}

/// The `michelson_program` for a value that holds no closure.
pub(crate) fn program_of(value: &Value, span: Span) -> Fallible {
    Ok(Value::string(&spell(value, span)?.to_string()))
}

pub(crate) fn spell(value: &Value, span: Span) -> Fallible<Node> {
    let mut unparser = Unparser::new(Mode::Readable);
    let node = unparser.value(value);
    if unparser.is_exhausted() { Err(misuse(span, "this value is too large to write as Michelson")) } else { Ok(node) }
}

pub(crate) fn node_of(program: &Value) -> Node {
    micheline::parse(text(program), FileId::NONE, 0).unwrap_or_else(|_| Node::string(text(program)))
}

/// The value of a variant type with the given constructor.
pub(crate) fn case(types: &Types, ty: Ty, name: &str, payload: impl FnOnce(Ty) -> Value) -> Value {
    let found = types
        .row(ty)
        .and_then(|row| Some((row, row.fields.iter().position(|field| field.name.as_deref() == Some(name))?)));
    found.map_or(Value::Unit, |(row, index)| ir::eval::construct(row, index, payload(row.fields[index].ty)))
}

/// The value of a record type, whatever the order of its fields.
pub(crate) fn record(types: &Types, ty: Ty, fields: &[(&str, Value)]) -> Value {
    let value = |field: &ir::Field| {
        fields.iter().find(|(name, _)| field.name.as_deref() == Some(name)).map(|(_, value)| value.clone())
    };
    types.row(ty).map_or(Value::Unit, |row| ir::eval::record(row, row.fields.iter().filter_map(value).collect()))
}

/// The value of a tuple type, whatever its layout.
pub(crate) fn tuple(types: &Types, ty: Ty, parts: Vec<Value>) -> Value {
    types.row(ty).map_or(Value::Unit, |row| ir::eval::record(row, parts))
}

/// The type of a list's items or of an option's payload.
pub(crate) fn item_type(types: &Types, ty: Ty) -> Ty {
    if let TypeKind::List(item) | TypeKind::Option(item) = types[ty] { item } else { ty }
}
