//! Values in the notation of LIGO's `run test`.

use super::{case_of, fields_of, layout};
use crate::{Row, Ty, TypeKind, Types};
use michelson::{Mode, Value, literal};
use source::{Name, recurse};

/// Writes a value of a type of the test runner, given the type's name.
type Opaque<'a> = &'a dyn Fn(Name, &Value) -> String;

pub fn show(types: &Types, ty: Ty, value: &Value, opaque: Opaque<'_>) -> String {
    let mut writer = Writer { types, opaque, out: String::new() };
    writer.value(ty, value);
    writer.out
}

struct Writer<'a> {
    types: &'a Types,
    opaque: Opaque<'a>,
    out: String,
}

impl Writer<'_> {
    fn value(&mut self, ty: Ty, value: &Value) {
        recurse(|| match (&self.types[ty], value) {
            (TypeKind::Opaque(name, _), _) => self.out.push_str(&(self.opaque)(*name, value)),
            (TypeKind::Record(row), _) => self.record(row, value),
            (TypeKind::Variant(row), _) => {
                if let Some((index, payload)) = case_of(row, value) {
                    self.case(row.fields[index].name.as_deref().unwrap_or_default(), row.fields[index].ty, payload);
                }
            }
            (&TypeKind::Option(inner), Value::Option(Some(payload))) => self.case("Some", inner, payload),
            (TypeKind::Option(_), _) => self.case("None", Ty::UNIT, &Value::Unit),
            (&TypeKind::List(item), _) => {
                self.list("[ ; ]", layout::items(value), |this, value| this.value(item, &value))
            }
            (&TypeKind::Set(item), _) => {
                self.list("{ ; }", layout::items(value), |this, value| this.value(item, &value))
            }
            (&TypeKind::Map(key, value), Value::Map(map)) => self.map(key, value, map),
            (&TypeKind::BigMap(key, value), Value::BigMap(map)) => self.map(key, value, &map.contents()),
            (&TypeKind::Ticket(contents), Value::Ticket(ticket)) => {
                self.out.push_str(&format!("({} , (", ticket.ticketer));
                self.value(contents, &ticket.contents);
                self.out.push_str(&format!(" , {}n))", ticket.amount));
            }
            _ => self.out.push_str(&leaf(value)),
        })
    }

    fn record(&mut self, row: &Row, value: &Value) {
        let mut fields: Vec<_> = row.fields.iter().zip(fields_of(row, value).unwrap_or_default()).collect();
        fields.sort_by_key(|(field, _)| field.name);
        let is_tuple = row.fields.iter().all(|field| field.name.is_none());
        self.list(if is_tuple { "( , )" } else { "{ ; }" }, fields, |this, (field, value)| {
            this.out.extend(field.name.iter().flat_map(|name| [name.as_str(), " = "]));
            this.value(field.ty, value);
        });
    }

    fn case(&mut self, name: &str, ty: Ty, payload: &Value) {
        self.out.extend([name, " ("]);
        self.value(ty, payload);
        self.out.push(')');
    }

    fn map(&mut self, key_type: Ty, value_type: Ty, map: &michelson::Map) {
        self.list("[ ; ]", map, |this, (key, value)| {
            this.value(key_type, key);
            this.out.push_str(" -> ");
            this.value(value_type, value);
        });
    }

    /// `frame` is the opening bracket, the separator and the closing bracket.
    fn list<T>(&mut self, frame: &str, items: impl IntoIterator<Item = T>, mut write: impl FnMut(&mut Self, T)) {
        self.out.push_str(&frame[..1]);
        for (index, item) in items.into_iter().enumerate() {
            self.out.push_str(if index == 0 { "" } else { &frame[1..4] });
            write(self, item);
        }
        self.out.push_str(&frame[4..]);
    }
}

fn leaf(value: &Value) -> String {
    match value {
        Value::Unit => "()".into(),
        Value::Bool(truth) => truth.to_string(),
        Value::Nat(number) => format!("{number}n"),
        Value::Mutez(amount) => format!("{amount}mutez"),
        Value::Timestamp(seconds) => {
            format!("timestamp({})", literal::format_timestamp(seconds).unwrap_or_else(|| seconds.to_string()))
        }
        Value::String(text) => format!("\"{text}\""),
        Value::Contract(address) => match address.entrypoint {
            Some(entrypoint) => format!("{}(Some({entrypoint}))", address.account),
            None => format!("{}(None)", address.account),
        },
        Value::Lambda(_) | Value::Foreign(_) => "<fun>".into(),
        _ => {
            let node = value.to_node(Mode::Readable);
            node.as_str().map_or_else(|| node.to_string(), str::to_owned)
        }
    }
}
