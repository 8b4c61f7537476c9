//! Values as `Test.to_string` writes them.

use crate::code::Code;
use crate::data::{node_of, text};
use ir::{Ty, Types};
use michelson::Value;
use source::Name;

pub(crate) fn show(types: &Types, ty: Ty, value: &Value) -> String {
    ir::eval::show(types, ty, value, &show_opaque)
}

fn show_opaque(name: Name, value: &Value) -> String {
    match (name.as_str(), value) {
        ("typed_address", Value::Address(address)) => address.to_string(),
        ("michelson_program", _) => node_of(value).pretty(),
        ("mutation", Value::Pair(parts)) => text(&parts.0).to_owned(),
        _ => Code::of(value).map_or_else(|| format!("<{name}>"), |code| code.script.node.pretty()),
    }
}
