//! A value as the tree of an expression, which is what LIGO's `run` commands give as JSON.

use crate::notation::{Notation, case_of, show_value};
use ir::{Row, Ty, TypeKind, Types};
use michelson::{Mode, Value};
use serde_json::{Value as Json, json};

pub fn tree(types: &Types, ty: Ty, value: &Value) -> Json {
    let entries = |empty: &str, [key, item]: [Ty; 2], entries: &michelson::Map| {
        let pairs = entries.iter().map(|entry| vec![tree(types, key, entry.0), tree(types, item, entry.1)]);
        collection("C_MAP_ADD", empty, pairs.collect())
    };
    source::recurse(|| match (&types[ty], value) {
        (TypeKind::Record(row), _) => fields(types, row, value),
        (TypeKind::Variant(row), _) => match case_of(row, value) {
            Some((case, payload)) => {
                constructor(case.name.as_deref().unwrap_or_default(), tree(types, case.ty, payload))
            }
            None => unit(),
        },
        (TypeKind::Option(item), Value::Option(Some(inner))) => constructor("Some", tree(types, *item, inner)),
        (TypeKind::Option(_), _) => constructor("None", unit()),
        (TypeKind::List(item), Value::List(items)) => list(items.iter().map(|one| tree(types, *item, one)).collect()),
        (TypeKind::Set(item), Value::Set(items)) => collection(
            "C_SET_ADD",
            "C_SET_EMPTY",
            items.iter().rev().map(|one| vec![tree(types, *item, one)]).collect(),
        ),
        (TypeKind::Map(key, item), Value::Map(map)) => entries("C_MAP_EMPTY", [*key, *item], map),
        (TypeKind::BigMap(key, item), Value::BigMap(map)) => entries("C_BIG_MAP_EMPTY", [*key, *item], &map.contents()),
        _ => leaf(types, ty, value),
    })
}

/// What a contract returns. Each operation is given as its description.
pub fn outcome(operations: Vec<String>, storage: Json) -> Json {
    let operations = list(operations.into_iter().map(|text| literal("operation", text.into())).collect());
    record(vec![("0".into(), operations), ("1".into(), storage)])
}

fn leaf(types: &Types, ty: Ty, value: &Value) -> Json {
    let node = value.to_node(Mode::Readable);
    let name = || types.michelson(ty).map(|ty| ty.prim().name()).unwrap_or_default();
    let string = |text: &str| literal("string", json!(["Standard", text]));
    match value {
        Value::Unit => unit(),
        Value::Bool(truth) => constructor(if *truth { "True" } else { "False" }, unit()),
        Value::Timestamp(seconds) => literal("timestamp", seconds.to_string().into()),
        Value::String(_) => string(node.as_str().unwrap_or_default()),
        Value::Lambda(_) | Value::Ticket(_) => string(show_value(types, ty, value, Notation::Ligo).trim_matches('"')),
        Value::Contract(address) => literal("address", address.to_string().into()),
        _ => match (node.as_bytes(), node.as_str()) {
            // LIGO writes the bytes as they are, which is not valid JSON. Here each is the character of that number.
            (Some(bytes), _) => literal(name(), bytes.iter().map(|&byte| char::from(byte)).collect::<String>().into()),
            (_, Some(text)) => literal(name(), text.into()),
            _ => literal(name(), node.to_string().into()),
        },
    }
}

fn fields(types: &Types, row: &Row, value: &Value) -> Json {
    let values = row.layout.leaves(row.fields.len(), value, |value| value.as_pair()).unwrap_or_default();
    let mut fields: Vec<_> = row.fields.iter().zip(values).enumerate().collect();
    fields.sort_by_key(|(_, (field, _))| field.name);
    let labelled = fields.into_iter().map(|(index, (field, value))| {
        (field.name.map_or_else(|| index.to_string(), |name| name.to_string()), tree(types, field.ty, value))
    });
    record(labelled.collect())
}

fn record(fields: Vec<(String, Json)>) -> Json {
    let fields = fields.into_iter().map(|(label, value)| Json::Array(vec![json!(["Label", label]), value]));
    expression("E_record", fields.collect())
}

fn list(items: Vec<Json>) -> Json {
    collection("C_CONS", "C_LIST_EMPTY", items.into_iter().map(|item| vec![item]).collect())
}

/// `add(first…, add(second…, empty()))`.
fn collection(add: &str, empty: &str, items: Vec<Vec<Json>>) -> Json {
    let constant = |name: &str, arguments: Vec<Json>| {
        expression("E_constant", object([("cons_name", json!([name])), ("arguments", arguments.into())]))
    };
    items.into_iter().rfold(constant(empty, vec![]), |rest, mut arguments| {
        arguments.push(rest);
        constant(add, arguments)
    })
}

fn constructor(name: &str, element: Json) -> Json {
    expression("E_constructor", object([("constructor", json!(["Label", name])), ("element", element)]))
}

fn unit() -> Json {
    expression("E_literal", json!(["Literal_unit"]))
}

fn literal(type_name: &str, value: Json) -> Json {
    expression("E_literal", json!([format!("Literal_{type_name}"), value]))
}

fn expression(kind: &str, content: Json) -> Json {
    object([("expression_content", vec![kind.into(), content].into()), ("location", json!(["Virtual", "dummy"]))])
}

/// Unlike `json!`, it moves the values, so that a long list is not copied at each level.
fn object(members: [(&str, Json); 2]) -> Json {
    Json::Object(members.into_iter().map(|(key, value)| (key.to_owned(), value)).collect())
}
