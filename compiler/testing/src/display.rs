//! Values as the author of a test would write them, and the parts in which two values differ.

use crate::show::show;
use driver::Notation;
use ir::eval::{case_of, fields_of};
use ir::{Ty, TypeKind, Types};
use micheline::identity::Account;
use michelson::{Map, Mode, Value};
use source::{Dialect, FileId, recurse};
use std::collections::{BTreeMap, BTreeSet};

const LINE: usize = 80;
const MOST_CHARACTERS: usize = 4_000;

#[derive(Clone)]
pub(crate) struct Display {
    /// Without one, values are written as LIGO's test runner does.
    pub dialect: Option<Dialect>,
    /// The accounts that the test has named.
    pub names: BTreeMap<Account, String>,
}

impl Display {
    /// An expression that gives the value again, where there is one.
    pub fn source(&self, types: &Types, ty: Ty, value: &Value) -> String {
        match self.dialect {
            Some(dialect) if is_plain_data(types, ty) => {
                driver::show_value(types, ty, value, Notation::Source(dialect))
            }
            _ => show(types, ty, value),
        }
    }

    /// On one line, with accounts by their names.
    pub fn value(&self, types: &Types, ty: Ty, value: &Value) -> String {
        shortened(self.named(&self.source(types, ty, value)))
    }

    /// As [`Display::value`], on several lines if it is long.
    pub fn laid_out(&self, types: &Types, ty: Ty, value: &Value) -> String {
        let text = self.value(types, ty, value);
        let dialect = match self.dialect {
            Some(dialect) if text.len() > LINE => dialect,
            _ => return text,
        };
        let keyword = if dialect == Dialect::JsLigo { "const" } else { "let" };
        let formatted = driver::load::format(dialect, FileId::NONE, &format!("{keyword} v = {text}")).ok();
        let value = formatted
            .as_deref()
            .and_then(|whole| whole.split_once('='))
            .map(|(_, value)| value.trim_start_matches(' '));
        value.map_or(text.clone(), |value| value.trim_end().trim_end_matches(';').to_owned())
    }

    pub fn michelson(&self, value: &Value) -> String {
        shortened(self.named(&value.to_node(Mode::Readable).to_string()))
    }

    pub fn named(&self, text: &str) -> String {
        self.with_names(text, |name| name.to_owned())
    }

    /// Puts what `spell` makes of its name in the place of each named account's address.
    pub fn with_names(&self, text: &str, spell: impl Fn(&str) -> String) -> String {
        let mut text = text.to_owned();
        for (account, name) in &self.names {
            for (open, close) in [("(\"", "\" : address)"), ("(\"", "\" as address)"), ("\"", "\""), ("", "")] {
                text = text.replace(&format!("{open}{account}{close}"), &spell(name));
            }
        }
        text
    }

    /// Each part that differs: its path, and the part in `first` and in `second`.
    pub fn differences(&self, types: &Types, ty: Ty, first: &Value, second: &Value) -> Vec<[String; 3]> {
        let mut found = Differences { display: self, types, found: vec![] };
        found.compare(String::new(), ty, first, second);
        found.found
    }
}

/// Whether values of the type hold no function and nothing of the test runner's.
fn is_plain_data(types: &Types, ty: Ty) -> bool {
    recurse(|| match &types[ty] {
        TypeKind::Lambda(..) | TypeKind::Opaque(..) => false,
        TypeKind::Option(item) | TypeKind::List(item) | TypeKind::Set(item) => is_plain_data(types, *item),
        TypeKind::Map(_, item) | TypeKind::BigMap(_, item) => is_plain_data(types, *item),
        TypeKind::Record(row) | TypeKind::Variant(row) => row.fields.iter().all(|field| is_plain_data(types, field.ty)),
        _ => true,
    })
}

fn shortened(text: String) -> String {
    let line = text.split('\n').map(str::trim_start).collect::<Vec<_>>().join(" ");
    line.char_indices().nth(MOST_CHARACTERS).map_or_else(|| line.clone(), |(end, _)| format!("{}…", &line[..end]))
}

struct Differences<'a> {
    display: &'a Display,
    types: &'a Types,
    found: Vec<[String; 3]>,
}

impl Differences<'_> {
    fn compare(&mut self, path: String, ty: Ty, first: &Value, second: &Value) {
        let types = self.types;
        recurse(|| match (&types[ty], first, second) {
            (TypeKind::Record(row), ..) => {
                let parts =
                    fields_of(row, first).into_iter().flatten().zip(fields_of(row, second).into_iter().flatten());
                for (index, (field, (first, second))) in row.fields.iter().zip(parts).enumerate() {
                    let name = field.name.map_or_else(|| index.to_string(), |name| name.to_string());
                    self.compare(format!("{path}.{name}"), field.ty, first, second);
                }
            }
            (TypeKind::Variant(row), ..) => match (case_of(row, first), case_of(row, second)) {
                (Some((index, first)), Some((other, second))) if index == other => {
                    self.compare(path, row.fields[index].ty, first, second)
                }
                _ => self.whole(path, ty, [Some(first), Some(second)]),
            },
            (TypeKind::Option(item), Value::Option(Some(first)), Value::Option(Some(second))) => {
                self.compare(path, *item, first, second)
            }
            (TypeKind::List(item), Value::List(first), Value::List(second)) if first.len() == second.len() => {
                for (index, (first, second)) in first.iter().zip(second).enumerate() {
                    self.compare(format!("{path}[{index}]"), *item, first, second);
                }
            }
            (&TypeKind::Map(key, item), Value::Map(first), Value::Map(second)) => {
                self.entries(&path, [key, item], first, second)
            }
            (&TypeKind::BigMap(key, item), Value::BigMap(first), Value::BigMap(second)) => {
                self.entries(&path, [key, item], &first.contents(), &second.contents());
            }
            _ if first == second => {}
            _ => self.whole(path, ty, [Some(first), Some(second)]),
        });
    }

    fn entries(&mut self, path: &str, [key_type, item]: [Ty; 2], first: &Map, second: &Map) {
        for key in first.keys().chain(second.keys()).collect::<BTreeSet<_>>() {
            let (one, other) = (first.get(key), second.get(key));
            if one == other {
                continue;
            }
            let path = format!("{path}[{}]", self.display.value(self.types, key_type, key));
            match one.zip(other) {
                Some((one, other)) => self.compare(path, item, one, other),
                None => self.whole(path, item, [one, other]),
            }
        }
    }

    fn whole(&mut self, path: String, ty: Ty, values: [Option<&Value>; 2]) {
        let [first, second] =
            values.map(|value| value.map_or("nothing".into(), |value| self.display.value(self.types, ty, value)));
        self.found.push([path.trim_start_matches('.').to_owned(), first, second]);
    }
}
