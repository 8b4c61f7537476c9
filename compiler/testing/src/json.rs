//! Values in the JSON of LIGO's `Test.to_json`.

use crate::code::Code;
use crate::data;
use crate::show::show;
use ir::eval::{case_of, fields_of};
use ir::{Ty, TypeKind, Types};
use michelson::{Map, Value};
use serde_json::{Value as Json, json};
use source::recurse;

pub(crate) fn to_json(types: &Types, ty: Ty, value: &Value) -> Json {
    let part = |ty: Ty, value: &Value| recurse(|| to_json(types, ty, value));
    let entries = |key: Ty, value: Ty, map: &Map| {
        json!(["map", map.iter().map(|(k, v)| json!([part(key, k), part(value, v)])).collect::<Json>()])
    };
    let constant = |kind: &str, value: Json| json!(["constant", [kind, value]]);
    match (&types[ty], value) {
        (TypeKind::Record(row), _) => {
            let label = |(index, field): (usize, &ir::Field)| {
                (field.name.map_or_else(|| index.to_string(), |name| name.to_string()), field.ty)
            };
            let mut fields: Vec<_> =
                row.fields.iter().enumerate().map(label).zip(fields_of(row, value).unwrap_or_default()).collect();
            fields.sort_by(|a, b| a.0.0.cmp(&b.0.0));
            json!([
                "record",
                fields
                    .into_iter()
                    .map(|((name, ty), value)| json!([["Label", name], part(ty, value)]))
                    .collect::<Json>()
            ])
        }
        (TypeKind::Variant(row), _) => case_of(row, value).map_or(Json::Null, |(index, payload)| {
            json!(["constructor", [row.fields[index].name.as_deref(), part(row.fields[index].ty, payload)]])
        }),
        (&TypeKind::Option(inner), Value::Option(Some(payload))) => {
            json!(["constructor", ["Some", part(inner, payload)]])
        }
        (_, Value::Option(_)) => json!(["constructor", ["None", part(Ty::UNIT, &Value::Unit)]]),
        (&TypeKind::List(item), Value::List(items)) => {
            json!(["list", items.iter().map(|value| part(item, value)).collect::<Json>()])
        }
        (&TypeKind::Set(item), Value::Set(items)) => {
            json!(["set", items.iter().map(|value| part(item, value)).collect::<Json>()])
        }
        (&TypeKind::Map(key, value), Value::Map(map)) => entries(key, value, map),
        (&TypeKind::BigMap(key, value), Value::BigMap(map)) => entries(key, value, &map.contents()),
        (TypeKind::Opaque(name, _), _) => {
            let node = Code::of(value).map(|code| (*code.script.node).clone());
            let node = node.or_else(|| data::is_program(types, ty).then(|| data::node_of(value)));
            let micheline = node.and_then(|node| serde_json::from_str::<Json>(&micheline::to_json(&node)).ok());
            json!([name.as_str(), micheline.unwrap_or_else(|| show(types, ty, value).into())])
        }
        (_, Value::Unit) => json!(["constant", ["unit"]]),
        (_, Value::Bool(truth)) => constant("bool", json!(truth)),
        (_, Value::String(text)) => constant("string", json!(**text)),
        (_, Value::Bytes(bytes)) => {
            constant("bytes", bytes.iter().map(|&byte| char::from(byte)).collect::<String>().into())
        }
        (_, Value::Mutez(amount)) => constant("mutez", amount.to_string().into()),
        (TypeKind::Base(base), _) => {
            constant(base.name(), value.as_integer().map_or_else(|| show(types, ty, value), ToString::to_string).into())
        }
        (TypeKind::Contract(_), _) => constant("contract", show(types, ty, value).into()),
        (TypeKind::Lambda(..), _) => json!(["function"]),
        _ => json!(["michelson", value.to_string()]),
    }
}
