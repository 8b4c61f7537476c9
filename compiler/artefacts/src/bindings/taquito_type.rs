//! A type as Taquito is to see it.
//!
//! Taquito names a field by its annotation, and merges a pair that has none into the one around it, so that two
//! records in a tuple overwrite each other's fields. The bindings therefore give it the same Michelson type with an
//! annotation on every member, and their TypeScript types follow those.

use ir::{Base, Layout, Row, Ty, TypeKind, Types};
use serde_json::{Value, json};

pub enum TaquitoType {
    Base(Base),
    /// A primitive such as `list` or `big_map`, and its arguments.
    Applied(&'static str, Vec<TaquitoType>),
    Sapling(&'static str, u16),
    Record(Layout, Vec<(String, TaquitoType)>),
    Variant(Layout, Vec<(String, TaquitoType)>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// Given to Taquito to encode.
    Sent,
    /// Decoded by Taquito.
    Read,
    /// Decoded as the key of a map, where Taquito leaves a number as text.
    ReadKey,
}

impl TaquitoType {
    pub fn of(types: &Types, ty: Ty) -> TaquitoType {
        let applied = |prim, parts: &[Ty]| {
            TaquitoType::Applied(prim, parts.iter().map(|&part| TaquitoType::of(types, part)).collect())
        };
        source::recurse(|| match &types[ty] {
            &TypeKind::Base(base) => TaquitoType::Base(base),
            &TypeKind::Option(item) => applied("option", &[item]),
            &TypeKind::List(item) => applied("list", &[item]),
            &TypeKind::Set(item) => applied("set", &[item]),
            &TypeKind::Contract(item) => applied("contract", &[item]),
            &TypeKind::Ticket(item) => applied("ticket", &[item]),
            &TypeKind::Map(key, value) => applied("map", &[key, value]),
            &TypeKind::BigMap(key, value) => applied("big_map", &[key, value]),
            &TypeKind::Lambda(from, to) => applied("lambda", &[from, to]),
            &TypeKind::SaplingState(memo) => TaquitoType::Sapling("sapling_state", memo),
            &TypeKind::SaplingTransaction(memo) => TaquitoType::Sapling("sapling_transaction", memo),
            TypeKind::Record(row) | TypeKind::Variant(row) if row.fields.len() == 1 => {
                TaquitoType::of(types, row.fields[0].ty)
            }
            TypeKind::Record(row) if row.fields.is_empty() => TaquitoType::Base(Base::Unit),
            TypeKind::Record(row) => TaquitoType::Record(row.layout, members(types, row)),
            TypeKind::Variant(row) if !row.fields.is_empty() => {
                let mut variant = TaquitoType::Variant(row.layout, members(types, row));
                variant.distinguish_cases("", &mut Vec::new());
                variant
            }
            TypeKind::Variant(_) | TypeKind::Opaque(..) => TaquitoType::Base(Base::Never),
        })
    }

    /// Taquito always merges a variant into one around it, so a repeated name takes that of the outer case in front.
    fn distinguish_cases(&mut self, outer: &str, taken: &mut Vec<String>) {
        let TaquitoType::Variant(_, cases) = self else { return };
        for (name, _) in cases.iter_mut().filter(|(_, shape)| !matches!(shape, TaquitoType::Variant(..))) {
            while taken.contains(name) {
                *name = format!("{outer}_{name}");
            }
            taken.push(name.clone());
        }
        cases.iter_mut().for_each(|(name, shape)| source::recurse(|| shape.distinguish_cases(name, taken)));
    }

    pub fn micheline(&self) -> Value {
        let tree = |prim: &str, layout: Layout, members: &[(String, TaquitoType)]| {
            let named = |(name, shape): &(String, TaquitoType)| {
                let mut json = shape.micheline();
                json["annots"] = json!([format!("%{name}")]);
                json
            };
            let node = |left: Value, right: Value| {
                Value::from_iter([("prim", prim.into()), ("args", Value::from(vec![left, right]))])
            };
            layout.join(members.iter().map(named).collect(), node).unwrap_or_default()
        };
        source::recurse(|| match self {
            TaquitoType::Base(base) => json!({ "prim": base.name() }),
            TaquitoType::Applied(prim, parts) => {
                json!({ "prim": prim, "args": Vec::from_iter(parts.iter().map(TaquitoType::micheline)) })
            }
            TaquitoType::Sapling(prim, memo) => json!({ "prim": prim, "args": [{ "int": memo.to_string() }] }),
            TaquitoType::Record(layout, members) => tree("pair", *layout, members),
            TaquitoType::Variant(layout, members) => tree("or", *layout, members),
        })
    }

    /// Later lines start with `margin`.
    pub fn typescript(&self, direction: Direction, margin: &str) -> String {
        let deeper = format!("{margin}  ");
        let inner = if direction == Direction::Sent { direction } else { Direction::Read };
        source::recurse(|| match self {
            TaquitoType::Base(base) => base_type(*base, direction).to_owned(),
            TaquitoType::Applied(prim, parts) => applied_type(prim, parts, inner, margin),
            TaquitoType::Sapling("sapling_state", _) if direction == Direction::Sent => "Record<string, never>".into(),
            TaquitoType::Sapling("sapling_state", _) => "SaplingState".into(),
            TaquitoType::Sapling(..) => base_type(Base::Bytes, inner).into(),
            TaquitoType::Record(_, members) => {
                let line = |(name, shape): &(String, TaquitoType)| {
                    format!("{deeper}{}: {};\n", property(name), shape.typescript(inner, &deeper))
                };
                format!("{{\n{}{margin}}}", members.iter().map(line).collect::<String>())
            }
            TaquitoType::Variant(_, members) => {
                let case = |(name, shape): &(String, TaquitoType)| match shape {
                    TaquitoType::Variant(..) => shape.typescript(inner, margin),
                    _ => format!(
                        "\n{deeper}| {{ {}: {} }}",
                        property(name),
                        shape.typescript(inner, &format!("{deeper}  "))
                    ),
                };
                members.iter().map(case).collect()
            }
        })
    }
}

/// Each under its annotation, or else its name in the source, or else its number.
fn members(types: &Types, row: &Row) -> Vec<(String, TaquitoType)> {
    let mut members: Vec<(String, TaquitoType)> = Vec::new();
    for (index, field) in row.fields.iter().enumerate() {
        let is_usable = |name: &source::Name| {
            !name.starts_with("union.")
                && !name.starts_with("Union.")
                && members.iter().all(|(taken, _)| taken != name.as_str())
        };
        let name = [field.annotation, field.name].into_iter().flatten().find(is_usable);
        members
            .push((name.map_or_else(|| index.to_string(), |name| name.to_string()), TaquitoType::of(types, field.ty)));
    }
    members
}

fn base_type(base: Base, direction: Direction) -> &'static str {
    let is_sent = direction == Direction::Sent;
    match base {
        Base::Unit => "Unit",
        Base::Never | Base::Operation => "never",
        Base::Bool => "boolean",
        Base::Int | Base::Nat | Base::Mutez => match direction {
            Direction::Sent => "Integer",
            Direction::Read => "BigNumber",
            Direction::ReadKey => "string",
        },
        Base::Timestamp if is_sent => "string | number",
        Base::Bytes | Base::Bls12381G1 | Base::Bls12381G2 | Base::Bls12381Fr | Base::Chest | Base::ChestKey
            if is_sent =>
        {
            "Bytes"
        }
        _ => "string",
    }
}

fn applied_type(prim: &str, parts: &[TaquitoType], direction: Direction, margin: &str) -> String {
    let part = |index: usize, direction: Direction| parts[index].typescript(direction, margin);
    match (prim, direction) {
        // `null` would be the outer option's.
        ("option", Direction::Sent) if matches!(parts[0], TaquitoType::Applied("option", _)) => {
            format!("Option<{}>", part(0, direction))
        }
        ("option", Direction::Sent) => format!("Optional<{}>", part(0, direction)),
        ("option", _) => format!("Option<{}>", part(0, direction)),
        ("list" | "set", _) => format!("Array<{}>", part(0, direction)),
        ("map" | "big_map", Direction::Sent) => format!("Entries<{}, {}>", part(0, direction), part(1, direction)),
        ("map", _) => format!("Entries<{}, {}>", part(0, Direction::ReadKey), part(1, direction)),
        ("big_map", _) => format!("BigMap<{}, {}>", part(0, Direction::Sent), part(1, direction)),
        ("ticket", Direction::Sent) => "never".into(),
        ("ticket", _) => format!("Ticket<{}>", part(0, direction)),
        ("lambda", _) => "Lambda".into(),
        _ => "string".into(),
    }
}

/// A name as the key of an object.
pub fn property(name: &str) -> String {
    let is_word = name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    let is_plain = !name.starts_with(|first: char| first.is_ascii_digit())
        || name.parse::<u8>().is_ok_and(|number| number.to_string() == name);
    if is_word && is_plain { name.to_owned() } else { Value::from(name).to_string() }
}
