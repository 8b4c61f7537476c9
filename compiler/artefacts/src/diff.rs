//! What differs between the interfaces of two scripts.

use micheline::Node;
use michelson::{Checker, Constants, Interface, Offline, Shape, Type};
use std::collections::BTreeMap;

/// How many characters of a type are shown.
const ROOM: usize = 120;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub impact: Impact,
    /// Such as "entrypoint `transfer`" or "storage".
    pub subject: String,
    pub description: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Impact {
    /// A call by name that worked may now fail, or mean something else.
    Breaking,
    /// It matters only to those who read the storage, or who write out the whole parameter.
    Layout,
    Compatible,
}

/// The script may be an old one from the chain, with instructions that a new one cannot use.
pub fn interface_of(script: &Node, constants: &Constants) -> Result<Interface, michelson::Error> {
    let contract = Checker::new(&Offline).legacy().script(&constants.expand(script.clone())?)?;
    let views = contract.views.iter().map(|view| (view.name, view.argument.clone(), view.result.clone())).collect();
    Ok(Interface { parameter: contract.parameter, storage: contract.storage, views })
}

/// The worst first.
pub fn diff(old: &Interface, new: &Interface) -> Vec<Change> {
    let mut changes = Vec::new();
    let mut add = |impact: Impact, subject: &str, descriptions: Vec<String>| {
        changes.extend(descriptions.into_iter().map(|description| Change {
            impact,
            subject: subject.into(),
            description,
        }));
    };
    let (before, after) = (entrypoints(&old.parameter), entrypoints(&new.parameter));
    for (name, argument) in &before {
        let subject = format!("entrypoint `{name}`");
        match new.parameter.entrypoint(Some((*name).into())) {
            Some(now) => add(Impact::Breaking, &subject, differences(argument, now.ty)),
            None => add(Impact::Breaking, &subject, vec!["removed".into()]),
        }
    }
    for name in after.keys().filter(|name| !before.contains_key(*name)) {
        add(Impact::Compatible, &format!("entrypoint `{name}`"), vec!["added".into()]);
    }
    let has_moved = |name: &&str| route(&old.parameter, name) != route(&new.parameter, name);
    let is_reshaped =
        old.parameter != new.parameter || before.keys().filter(|name| after.contains_key(*name)).any(has_moved);
    if is_reshaped && !before.contains_key("default") {
        add(Impact::Layout, "parameter", vec!["its tree of entrypoints has changed".into()]);
    }
    for (name, argument, result) in &old.views {
        match new.views.iter().find(|view| view.0 == *name) {
            Some((_, now_argument, now_result)) => {
                add(Impact::Breaking, &format!("argument of view `{name}`"), differences(argument, now_argument));
                add(Impact::Breaking, &format!("result of view `{name}`"), differences(result, now_result));
            }
            None => add(Impact::Breaking, &format!("view `{name}`"), vec!["removed".into()]),
        }
    }
    for (name, ..) in new.views.iter().filter(|view| old.views.iter().all(|known| known.0 != view.0)) {
        add(Impact::Compatible, &format!("view `{name}`"), vec!["added".into()]);
    }
    add(Impact::Layout, "storage", differences(&old.storage, &new.storage));
    changes.sort_by_key(|change| change.impact);
    changes
}

/// With `default` only if some case has no other name.
fn entrypoints(parameter: &Type) -> BTreeMap<&'static str, &Type> {
    let (mut found, mut pending) = (BTreeMap::new(), vec![(parameter, false)]);
    while let Some((ty, is_named)) = pending.pop() {
        found.extend(ty.field().map(|name| (name, ty)));
        let is_named = is_named || ty.field().is_some();
        match ty.shape() {
            Shape::Or(left, right) => pending.extend([(left, is_named), (right, is_named)]),
            _ if !is_named => drop(found.entry("default").or_insert(parameter)),
            _ => {}
        }
    }
    found
}

fn route(ty: &Type, name: &str) -> Option<String> {
    match ty.shape() {
        _ if ty.field() == Some(name) => Some(String::new()),
        Shape::Or(left, right) => {
            source::recurse(|| route(left, name).map(|rest| rest + "L").or_else(|| Some(route(right, name)? + "R")))
        }
        _ => None,
    }
}

fn differences(old: &Type, new: &Type) -> Vec<String> {
    let mut found = Vec::new();
    compare(old, new, "", &mut found);
    found
}

/// A field of a record, or a case of a variant.
struct Member<'a> {
    /// Its annotation, or else its number.
    name: String,
    route: String,
    ty: &'a Type,
}

/// The leaves of the pairs, or of the `or`s, that have no name of their own.
fn members(ty: &Type) -> Vec<Member<'_>> {
    let (mut found, mut pending) = (Vec::<Member<'_>>::new(), vec![(ty, String::new())]);
    while let Some((part, route)) = pending.pop() {
        match part.args() {
            [left, right] if part.prim() == ty.prim() && (route.is_empty() || part.field().is_none()) => {
                pending.extend([(right, route.clone() + "R"), (left, route + "L")]);
            }
            _ => {
                let name = part.field().filter(|name| found.iter().all(|other| other.name != *name));
                found.push(Member {
                    name: name.map_or_else(|| found.len().to_string(), str::to_owned),
                    route,
                    ty: part,
                });
            }
        }
    }
    found
}

fn compare(old: &Type, new: &Type, path: &str, found: &mut Vec<String>) {
    let inside = |name: &str| if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") };
    let parts: &[&str] = match old.shape() {
        _ if old.prim() != new.prim() || old.args().is_empty() && old != new => {
            let subject = if path.is_empty() { String::new() } else { format!("`{path}` ") };
            return found.push(format!("{subject}was `{}` and is now `{}`", brief(old), brief(new)));
        }
        Shape::Pair(..) | Shape::Or(..) => return compare_members(&members(old), &members(new), &inside, found),
        Shape::Map(..) | Shape::BigMap(..) => &["(key)", "(value)"],
        Shape::Lambda(..) => &["(argument)", "(result)"],
        Shape::Contract(_) => &["(parameter)"],
        _ => &["(item)"],
    };
    for ((old, new), part) in old.args().iter().zip(new.args()).zip(parts) {
        source::recurse(|| compare(old, new, &inside(part), found));
    }
}

fn compare_members(old: &[Member<'_>], new: &[Member<'_>], inside: &dyn Fn(&str) -> String, found: &mut Vec<String>) {
    let lacks = |members: &[Member<'_>], member: &Member<'_>| members.iter().all(|other| other.name != member.name);
    let mut added: Vec<&Member<'_>> = new.iter().filter(|member| lacks(old, member)).collect();
    let mut moved = Vec::new();
    for member in old {
        let path = inside(&member.name);
        if let Some(now) = new.iter().find(|now| now.name == member.name) {
            moved.extend((now.route != member.route).then(|| format!("`{path}`")));
            source::recurse(|| compare(member.ty, now.ty, &path, found));
        } else if let Some(at) = added.iter().position(|now| now.route == member.route && now.ty == member.ty) {
            let now = added.remove(at);
            found.push(format!("`{path}` is renamed `{}`", now.name));
            source::recurse(|| compare(member.ty, now.ty, &inside(&now.name), found));
        } else {
            found.push(format!("`{path}` is removed"));
        }
    }
    found.extend(added.iter().map(|member| format!("`{}` is added, as `{}`", inside(&member.name), brief(member.ty))));
    if !moved.is_empty() {
        found.push(format!("{} {} moved", moved.join(", "), if moved.len() == 1 { "has" } else { "have" }));
    }
}

fn brief(ty: &Type) -> String {
    let text = ty.to_node().to_string();
    let text = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(&text);
    text.char_indices().nth(ROOM).map_or_else(|| text.to_owned(), |(at, _)| format!("{}…", &text[..at]))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn changes(old: [&str; 2], new: [&str; 2]) -> Vec<String> {
        let ty = |text: &str| Type::from_node(&micheline::parse(text, source::FileId::NONE, 0).unwrap()).unwrap();
        let interface = |[parameter, storage]: [&str; 2]| Interface {
            parameter: ty(parameter),
            storage: ty(storage),
            views: vec![],
        };
        let found = diff(&interface(old), &interface(new));
        found.iter().map(|change| format!("{:?} {}: {}", change.impact, change.subject, change.description)).collect()
    }

    fn calls(old: &str, new: &str) -> Vec<String> {
        changes([old, "unit"], [new, "unit"])
    }

    #[test]
    fn a_new_or_moved_entrypoint_breaks_no_call_by_name() {
        let layout = "Layout parameter: its tree of entrypoints has changed";
        assert_eq!(calls("or (nat %a) (nat %b)", "or (nat %a) (nat %b)"), [""; 0]);
        assert_eq!(calls("or (nat %a) (nat %b)", "or (nat %b) (nat %a)"), [layout]);
        assert_eq!(
            calls("or (nat %a) (nat %b)", "or (int %c) (or (nat %a) (nat %b))"),
            [layout, "Compatible entrypoint `c`: added"]
        );
    }

    #[test]
    fn a_second_entrypoint_takes_the_default_away_unless_it_is_named() {
        assert_eq!(calls("nat", "or (nat %default) (int %b)"), ["Compatible entrypoint `b`: added"]);
        assert_eq!(
            calls("nat", "or (nat %a) (int %b)")[0],
            "Breaking entrypoint `default`: was `nat` and is now `or (nat %a) (int %b)`"
        );
    }

    #[test]
    fn fields_of_one_type_that_swap_places_are_noticed() {
        assert_eq!(
            calls("pair (nat %a) (nat %b)", "pair (nat %b) (nat %a)"),
            ["Breaking entrypoint `default`: `a`, `b` have moved"]
        );
    }

    #[test]
    fn a_change_is_named_by_its_path() {
        let old = "pair (big_map %ledger address (pair (nat %a) (nat %b))) (address %admin) (bool %paused)";
        let new = "pair (big_map %ledger address (pair (int %a) (nat %b))) (address %owner) (nat %count)";
        assert_eq!(
            changes(["unit", old], ["unit", new]),
            [
                "Layout storage: `ledger.(value).a` was `nat` and is now `int`",
                "Layout storage: `admin` is renamed `owner`",
                "Layout storage: `paused` is removed",
                "Layout storage: `count` is added, as `nat`",
            ]
        );
    }
}
