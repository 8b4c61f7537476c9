//! The few types of these programs, and the places inside a variable of each.

use super::{Generator, Kind, Twin};

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Int,
    Bool,
    Option,
    List,
    Set,
    Map,
    BigMap,
    /// A map of maps.
    Rows,
    Pair,
    Inner,
    State,
    Action,
}

impl Type {
    pub fn text(self) -> Twin {
        match self {
            Type::Int => Twin::same("int"),
            Type::Bool => Twin::same("bool"),
            Type::Option => Twin::new("option (int)", "int option"),
            Type::List => Twin::new("list (int)", "int list"),
            Type::Set => Twin::new("set (int)", "int set"),
            Type::Map => Twin::new("map (int, int)", "(int, int) map"),
            Type::BigMap => Twin::new("big_map (int, int)", "(int, int) big_map"),
            Type::Rows => Twin::new("map (int, map (int, int))", "(int, (int, int) map) map"),
            Type::Pair => Twin::same("(int * bool)"),
            Type::Inner => Twin::same("inner"),
            Type::State => Twin::same("state"),
            Type::Action => Twin::same("action"),
        }
    }

    pub fn fields(self) -> &'static [(&'static str, Type)] {
        match self {
            Type::Pair => &[("0", Type::Int), ("1", Type::Bool)],
            Type::Inner => &[("tags", Type::Set), ("count", Type::Int), ("rows", Type::Rows), ("mark", Type::Pair)],
            Type::State => &[
                ("total", Type::Int),
                ("inner", Type::Inner),
                ("ledger", Type::Map),
                ("archive", Type::BigMap),
                ("queue", Type::List),
                ("last", Type::Option),
                ("paused", Type::Bool),
            ],
            _ => &[],
        }
    }
}

/// A variable or a constant, or a part of one.
#[derive(Clone)]
pub struct Place {
    pub ty: Type,
    root: Twin,
    /// Each selector, with the type that it selects from.
    path: Vec<(Type, &'static str)>,
}

impl Place {
    pub fn read(&self) -> Twin {
        self.path.iter().fold(self.root.clone(), |whole, &(_, selector)| {
            Twin::fill("$0.$1", "($0.$1)", &[&whole, &Twin::same(selector)])
        })
    }

    pub fn field(&self, (selector, ty): (&'static str, Type)) -> Place {
        Place { ty, root: self.root.clone(), path: [&self.path[..], &[(self.ty, selector)]].concat() }
    }

    /// CameLIGO that declares the variable anew, with `value` in this place.
    pub fn written(&self, value: &str) -> String {
        let Some((&(ty, selector), path)) = self.path.split_last() else {
            return format!("let {} = {value} in", self.root.cameligo);
        };
        let holder = Place { ty, root: self.root.clone(), path: path.to_vec() };
        let whole = holder.read().cameligo;
        let part = |&(name, _): &(&str, Type)| {
            let value = if name == selector { value.to_owned() } else { format!("({whole}.{name})") };
            if ty == Type::Pair { value } else { format!("{name} = {value}") }
        };
        let parts: Vec<String> = ty.fields().iter().map(part).collect();
        holder.written(&match ty {
            Type::Pair => format!("({})", parts.join(", ")),
            _ => format!("{{ {} }}", parts.join("; ")),
        })
    }
}

impl Generator {
    pub(super) fn declare_types(&mut self) -> Twin {
        let mut declarations = vec![];
        for ty in [Type::Inner, Type::State] {
            let field = |&(name, ty): &(&str, Type)| Twin::fill("$0 : $1", "$0 : $1", &[&Twin::same(name), &ty.text()]);
            let mut fields: Vec<Twin> = ty.fields().iter().map(field).collect();
            self.choices.shuffle(&mut fields);
            let layout = match self.choices.below(2) {
                0 => Twin::new("", "[@layout tree] "),
                _ => Twin::new("[@layout:comb] ", "[@layout comb] "),
            };
            let parts = [&ty.text(), &layout, &Twin::join("; ", "; ", &fields)];
            let pascaligo = format!("type $0 is $1record {}", self.brackets("$2"));
            declarations.push(Twin::fill(&pascaligo, "type $0 = $1{ $2 }", &parts));
        }
        let cases = "| Stop | Move of int * int | Add of int";
        declarations.push(Twin::new(format!("type action is {cases}"), format!("type action = {cases}")));
        Twin::join("\n", "\n", &declarations)
    }

    /// The places that can be read, or only those that can be assigned.
    pub(super) fn places(&self, is_assigned: bool) -> Vec<Place> {
        let fits = |kind: Kind| kind == Kind::Variable || (kind == Kind::Constant && !is_assigned);
        let roots = self.scope.iter().filter(|known| !known.is_hidden && fits(known.kind));
        let mut places: Vec<Place> =
            roots.map(|known| Place { ty: known.ty, root: known.name.clone(), path: vec![] }).collect();
        let mut next = 0;
        while let Some(place) = places.get(next).cloned() {
            places.extend(place.ty.fields().iter().map(|&field| place.field(field)));
            next += 1;
        }
        places
    }

    /// A place of one of these types, if there is any.
    pub(super) fn place_of(&mut self, types: &[Type], is_assigned: bool) -> Option<Place> {
        let mut places = self.places(is_assigned);
        places.retain(|place| types.contains(&place.ty));
        if places.is_empty() { None } else { Some(self.choices.pick(&places)) }
    }
}
