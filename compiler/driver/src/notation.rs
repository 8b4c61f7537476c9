//! A Michelson value as its source would spell it, or as LIGO's `run` commands print it.

use ir::{Field, Row, Ty, TypeKind, Types};
use michelson::{Mode, Value};
use source::Dialect;
use std::fmt::Write;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// An expression that compiles to the value again.
    Source(Dialect),
    /// `CONS(+1 , LIST_EMPTY())`, as `ligo run dry-run` and `ligo run interpret` print.
    Ligo,
}

pub fn show_value(types: &Types, ty: Ty, value: &Value, notation: Notation) -> String {
    let mut printer = Printer { types, notation, out: String::new() };
    printer.value(ty, value, false);
    printer.out
}

/// The case that a variant's value is of, and its payload.
pub(crate) fn case_of<'r, 'v>(row: &'r Row, mut value: &'v Value) -> Option<(&'r Field, &'v Value)> {
    let mut cases = 0..row.fields.len();
    while cases.len() > 1 {
        let (left, right) = row.layout.split(cases);
        (cases, value) = match value {
            Value::Left(inner) => (left, &**inner),
            Value::Right(inner) => (right, &**inner),
            _ => return None,
        };
    }
    Some((row.fields[cases].first()?, value))
}

struct Printer<'a> {
    types: &'a Types,
    notation: Notation,
    out: String,
}

impl Printer<'_> {
    /// The text for CameLIGO, JsLIGO or LIGO's notation. The retired dialects mostly agree with the first.
    fn pick<T>(&self, [cameligo, jsligo, ligo]: [T; 3]) -> T {
        match self.notation {
            Notation::Source(Dialect::JsLigo) => jsligo,
            Notation::Source(_) => cameligo,
            Notation::Ligo => ligo,
        }
    }

    /// `texts`, or in a retired dialect the text for PascaLIGO or ReasonLIGO.
    fn or_retired<'t>(&self, texts: [&'t str; 3], [pascaligo, reasonligo]: [&'t str; 2]) -> [&'t str; 3] {
        match self.notation {
            Notation::Source(Dialect::PascaLigo) => [pascaligo; 3],
            Notation::Source(Dialect::ReasonLigo) => [reasonligo; 3],
            _ => texts,
        }
    }

    fn put(&mut self, texts: [&str; 3]) {
        self.out.push_str(self.pick(texts));
    }

    /// `is_argument` is set right after a CameLIGO constructor, where an application needs parentheses.
    fn value(&mut self, ty: Ty, value: &Value, is_argument: bool) {
        let start = self.out.len();
        let types = self.types;
        let is_application = source::recurse(|| match (&types[ty], value) {
            (TypeKind::Record(row), _) => self.record(row, value),
            (TypeKind::Variant(row), _) => self.variant(row, value),
            (TypeKind::Option(item), Value::Option(Some(inner))) => self.constructor("Some", Some((*item, inner))),
            (TypeKind::Option(_), _) => self.constructor("None", None),
            (TypeKind::List(item), Value::List(items)) => self.list(*item, items.iter()),
            (TypeKind::Set(item), Value::Set(items)) => self.set(*item, items.iter().collect()),
            (TypeKind::Map(key, item), Value::Map(entries)) => self.map("Map", [*key, *item], entries),
            (TypeKind::BigMap(..), Value::BigMap(map))
                if map.id.is_some() && map.stored.is_empty() && map.changes.is_empty() =>
            {
                self.out.push_str(&format!("<big map {}>", map.id.unwrap_or_default()));
                false
            }
            (TypeKind::BigMap(key, item), Value::BigMap(map)) => self.map("Big_map", [*key, *item], &map.contents()),
            (TypeKind::Ticket(contents), Value::Ticket(ticket)) => {
                let _ = write!(self.out, "<ticket from {}: {} of ", ticket.ticketer, ticket.amount);
                self.value(*contents, &ticket.contents, false);
                self.out.push('>');
                false
            }
            _ => self.leaf(ty, value),
        });
        if is_argument && is_application && self.notation == Notation::Source(Dialect::CameLigo) {
            self.out.insert(start, '(');
            self.out.push(')');
        }
    }

    fn leaf(&mut self, ty: Ty, value: &Value) -> bool {
        let data = || value.to_node(Mode::Readable).to_string();
        let annotated =
            |name: &str, ligo: String| [format!("({} : {name})", data()), format!("({} as {name})", data()), ligo];
        let unquoted = |prefix: &str| format!("{prefix} {}", data().trim_matches('"'));
        let texts = match value {
            Value::Unit => self.or_retired(["()", "unit", "unit"], ["unit"; 2]).map(String::from),
            Value::Bool(truth) => [truth.to_string(), truth.to_string(), format!("{}(unit)", data())],
            Value::Nat(number) => [format!("{number}n"), format!("{number}n"), format!("+{number}")],
            Value::Mutez(amount) => [tez(*amount), tez(*amount), format!("{amount}mutez")],
            Value::Timestamp(seconds) => annotated("timestamp", format!("+{seconds}")),
            Value::Address(_) => annotated("address", format!("@{}", data())),
            Value::Key(_) => annotated("key", unquoted("key")),
            Value::KeyHash(_) => annotated("key_hash", unquoted("key_hash")),
            Value::Signature(_) => annotated("signature", unquoted("Signature")),
            Value::ChainId(_) => annotated("chain_id", unquoted("Chain_id")),
            Value::BlsG1(_) => annotated("bls12_381_g1", unquoted("bls12_381_g1")),
            Value::BlsG2(_) => annotated("bls12_381_g2", unquoted("bls12_381_g2")),
            Value::BlsFr(_) => annotated("bls12_381_fr", unquoted("bls12_381_fr")),
            Value::Bytes(bytes) if bytes.is_empty() => ["(\"\" : bytes)", "(\"\" as bytes)", "0x"].map(String::from),
            Value::Contract(address) => {
                let (account, name) = address
                    .to_string()
                    .split_once('%')
                    .map_or((address.to_string(), "default".into()), |(account, name)| {
                        (account.into(), name.to_string())
                    });
                [
                    match self.notation {
                        Notation::Source(Dialect::CameLigo) => {
                            format!("(Tezos.get_entrypoint \"%{name}\" (\"{account}\" : address))")
                        }
                        _ => format!("Tezos.get_entrypoint(\"%{name}\", (\"{account}\" : address))"),
                    },
                    format!("Tezos.get_entrypoint(\"%{name}\", \"{account}\" as address)"),
                    data(),
                ]
            }
            Value::Lambda(_) => {
                let ty = self.types.michelson(ty).map(|ty| ty.to_node().pretty()).unwrap_or_default();
                [
                    format!("[%Michelson {{| {} |}}]", data()),
                    format!("(Michelson `{}`)", data()),
                    format!("\"[lambda of type: {ty} ]\""),
                ]
            }
            Value::Operation(_) => [(); 3].map(|()| format!("Operation({})", data())),
            _ => [(); 3].map(|()| data()),
        };
        let text = self.pick(texts);
        self.out.push_str(&text);
        text.starts_with('-')
    }

    fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separators: [&str; 3],
        mut print: impl FnMut(&mut Self, T),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.put(separators);
            }
            print(self, item);
        }
    }

    fn record(&mut self, row: &Row, value: &Value) -> bool {
        let values = row.layout.leaves(row.fields.len(), value, |value| value.as_pair()).unwrap_or_default();
        let mut fields: Vec<_> = row.fields.iter().zip(values).collect();
        if fields.iter().all(|(field, _)| field.name.is_none()) {
            self.tuple(fields.into_iter().map(|(field, value)| (field.ty, value)));
            return false;
        }
        if self.notation == Notation::Ligo {
            fields.sort_by_key(|(field, _)| field.name);
        }
        self.put(self.or_retired(["{ ", "{ ", "record["], ["record [ ", "{ "]));
        self.separated(fields, self.or_retired(["; ", ", ", " , "], ["; ", ", "]), |printer, (field, value)| {
            let name = field.name.as_deref().unwrap_or_default();
            match printer.notation {
                Notation::Source(dialect) => printer.out.push_str(&crate::spelled(name, dialect)),
                Notation::Ligo => printer.out.push_str(name),
            }
            printer.put(printer.or_retired([" = ", ": ", " -> "], [" = ", ": "]));
            printer.value(field.ty, value, false);
        });
        self.put(self.or_retired([" }", " }", "]"], [" ]", " }"]));
        false
    }

    fn tuple<'v>(&mut self, components: impl IntoIterator<Item = (Ty, &'v Value)>) {
        self.put(["(", "[", "( "]);
        self.separated(components, [", ", ", ", " , "], |printer, (ty, value)| printer.value(ty, value, false));
        self.put([")", "]", " )"]);
    }

    fn variant(&mut self, row: &Row, value: &Value) -> bool {
        let Some((case, value)) = case_of(row, value) else { return self.leaf(Ty::UNIT, value) };
        let name = case.name.as_deref().unwrap_or_default();
        if name.starts_with("Union.") && self.notation != Notation::Ligo {
            self.value(case.ty, value, true);
            return false;
        }
        self.constructor(name, (case.ty != Ty::UNIT).then_some((case.ty, value)))
    }

    fn constructor(&mut self, name: &str, argument: Option<(Ty, &Value)>) -> bool {
        self.out.push_str(name);
        let Some((ty, value)) = argument else {
            self.put(["", "()", "(unit)"]);
            return false;
        };
        self.put(self.or_retired([" ", "(", "("], ["("; 2]));
        self.value(ty, value, true);
        self.put(self.or_retired(["", ")", ")"], [")"; 2]));
        true
    }

    /// LIGO's `ADD(a , ADD(b , EMPTY()))`.
    fn nested<T>(
        &mut self,
        add: &str,
        empty: &str,
        items: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T),
    ) {
        let mut count = 0;
        for item in items {
            let _ = write!(self.out, "{add}(");
            print(self, item);
            self.out.push_str(" , ");
            count += 1;
        }
        let _ = write!(self.out, "{empty}(){}", ")".repeat(count));
    }

    fn list<'v>(&mut self, item: Ty, items: impl IntoIterator<Item = &'v Value>) -> bool {
        let print = |printer: &mut Self, value: &Value| printer.value(item, value, false);
        if self.notation == Notation::Ligo {
            self.nested("CONS", "LIST_EMPTY", items, print);
        } else {
            self.put(self.or_retired(["["; 3], ["list [", "["]));
            self.separated(items, self.or_retired(["; ", ", ", ""], ["; ", ", "]), print);
            self.out.push(']');
        }
        false
    }

    fn set(&mut self, item: Ty, items: Vec<&Value>) -> bool {
        if self.notation == Notation::Ligo {
            self.nested("SET_ADD", "SET_EMPTY", items.into_iter().rev(), |printer, value| {
                printer.value(item, value, false)
            });
            return false;
        }
        self.literal_call("Set", items, |printer, value| printer.value(item, value, false))
    }

    fn map(&mut self, module: &str, [key, item]: [Ty; 2], entries: &michelson::Map) -> bool {
        if self.notation == Notation::Ligo {
            self.nested("MAP_ADD", &format!("{}_EMPTY", module.to_uppercase()), entries, |printer, entry| {
                printer.value(key, entry.0, false);
                printer.out.push_str(" , ");
                printer.value(item, entry.1, false);
            });
            return false;
        }
        self.literal_call(module, entries.iter().collect(), |printer, entry| {
            if printer.notation != Notation::Source(Dialect::PascaLigo) {
                return printer.tuple([(key, entry.0), (item, entry.1)]);
            }
            printer.value(key, entry.0, false);
            printer.out.push_str(" -> ");
            printer.value(item, entry.1, false);
        })
    }

    fn literal_call<T>(&mut self, module: &str, items: Vec<T>, print: impl FnMut(&mut Self, T)) -> bool {
        if self.notation == Notation::Source(Dialect::PascaLigo) {
            let _ = write!(self.out, "{} [", module.to_lowercase());
            self.separated(items, ["; "; 3], print);
            self.out.push(']');
            return false;
        }
        self.out.push_str(module);
        if items.is_empty() {
            self.out.push_str(".empty");
            return false;
        }
        self.put(self.or_retired([".literal [", ".literal([", ""], [".literal(["; 2]));
        self.separated(items, self.or_retired(["; ", ", ", ""], [", "; 2]), print);
        self.put(self.or_retired(["]", "])", ""], ["])"; 2]));
        true
    }
}

/// An amount in whichever unit needs no fraction.
fn tez(mutez: i64) -> String {
    if mutez % 1_000_000 == 0 { format!("{}tez", mutez / 1_000_000) } else { format!("{mutez}mutez") }
}
