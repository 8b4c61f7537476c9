//! The types of generated programs.

use super::{Generator, Text};
use crate::profile::Feature;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// A built-in type with its arguments. `tuple` and `function` are among them.
    Applied(&'static str, Rc<[Type]>),
    Record(Rc<Declared>),
    Variant(Rc<Declared>),
    /// The parameter of a polymorphic function, seen from inside it.
    Rigid,
    /// A variable of a production, which stands for any type of its class.
    Variable(usize, Class),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Declared {
    pub name: String,
    pub members: Vec<(String, Type)>,
}

/// What may be done with a type's values. Each class holds those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Comparable,
    /// Can be packed, and compared by the harness.
    Data,
    /// Can be captured by a closure that escapes.
    Capturable,
    Any,
}

pub type Bindings = [Option<Type>; 3];

const BASES: [(&str, usize); 9] = [
    ("int", 8),
    ("nat", 7),
    ("bool", 3),
    ("string", 3),
    ("tez", 2),
    ("bytes", 2),
    ("unit", 1),
    ("timestamp", 1),
    ("address", 1),
];

impl Type {
    pub fn base(name: &'static str) -> Type {
        Type::of(name, [])
    }

    pub fn of(name: &'static str, arguments: impl Into<Rc<[Type]>>) -> Type {
        Type::Applied(name, arguments.into())
    }

    /// The name and arguments of a built-in type; any other has an empty name.
    pub fn shape(&self) -> (&'static str, &[Type]) {
        match self {
            Type::Applied(name, arguments) => (name, arguments),
            _ => ("", &[]),
        }
    }

    pub fn any_part(&self, test: &impl Fn(&Type) -> bool) -> bool {
        test(self)
            || match self {
                Type::Applied(_, arguments) => arguments.iter().any(|part| part.any_part(test)),
                Type::Record(row) | Type::Variant(row) => row.members.iter().any(|(_, part)| part.any_part(test)),
                _ => false,
            }
    }

    pub fn class(&self) -> Class {
        match self {
            Type::Applied("big_map" | "operation", _) => Class::Any,
            Type::Applied("function", _) | Type::Rigid => Class::Capturable,
            Type::Applied(name, arguments) => {
                let own = if matches!(*name, "list" | "set" | "map") { Class::Data } else { Class::Comparable };
                arguments.iter().map(Type::class).fold(own, Class::max)
            }
            Type::Record(row) | Type::Variant(row) => {
                row.members.iter().map(|(_, ty)| ty.class()).fold(Class::Comparable, Class::max)
            }
            Type::Variable(_, class) => *class,
        }
    }

    /// Whether `self` becomes `wanted` under the bindings, which it extends.
    pub fn matches(&self, wanted: &Type, bindings: &mut Bindings) -> bool {
        match (self, wanted) {
            (Type::Variable(index, class), _) => {
                wanted.class() <= *class && bindings[*index].get_or_insert_with(|| wanted.clone()) == wanted
            }
            (Type::Applied(name, arguments), Type::Applied(other, others)) => {
                (name, arguments.len()) == (other, others.len())
                    && arguments.iter().zip(others.iter()).all(|(ours, theirs)| ours.matches(theirs, bindings))
            }
            _ => self == wanted,
        }
    }

    pub fn rewrite(&self, replace: &mut impl FnMut(&Type) -> Option<Type>) -> Type {
        replace(self).unwrap_or_else(|| match self {
            Type::Applied(name, arguments) => {
                Type::Applied(name, arguments.iter().map(|part| part.rewrite(replace)).collect())
            }
            _ => self.clone(),
        })
    }

    pub fn text(&self) -> Text {
        let (name, arguments) = match self {
            Type::Record(row) | Type::Variant(row) => return Text::same(&row.name),
            Type::Rigid | Type::Variable(..) => return Text::new("t", "T"),
            Type::Applied(name, arguments) => (*name, arguments.iter().map(Type::text).collect::<Vec<Text>>()),
        };
        match (name, &arguments[..]) {
            (_, []) => Text::same(name),
            ("tuple", _) => Text::fill("($0)", "[$0]", &[&Text::join(" * ", ", ", &arguments)]),
            ("function", [from, to]) => Text::fill("($0 -> $1)", "((x: $0) => $1)", &[from, to]),
            (_, [only]) => Text::fill("$1 $0", "$0<$1>", &[&Text::same(name), only]),
            _ => Text::fill("($1) $0", "$0<$1>", &[&Text::same(name), &Text::join(", ", ", ", &arguments)]),
        }
    }
}

impl Generator {
    /// Mostly one that something in scope has, so that results depend on the inputs.
    pub(super) fn some_type(&mut self, class: Class) -> Type {
        self.nested(|this| {
            let known = this.scope.types(|ty| ty.class() <= class);
            if known.is_empty() || this.choices.below(3) == 0 { this.new_type(class, 2) } else { this.recent(&known) }
        })
    }

    pub(super) fn new_type(&mut self, class: Class, depth: usize) -> Type {
        let declared: Vec<Type> = self.declared.iter().filter(|ty| ty.class() <= class).cloned().collect();
        let from = |least: Class, weight: usize| if class >= least && depth > 0 { weight } else { 0 };
        let weights = [
            20,
            if declared.is_empty() { 0 } else { 7 },
            from(Class::Comparable, 3),
            from(Class::Comparable, 3),
            from(Class::Data, 3),
            from(Class::Data, 1),
            from(Class::Data, 2),
            from(Class::Capturable, 1),
            from(Class::Any, 1),
        ];
        let part = |this: &mut Generator, class: Class| this.nested(|this| this.new_type(class, depth - 1));
        match self.choices.weighted(&weights) {
            0 => Type::base(BASES[self.choices.weighted(&BASES.map(|base| base.1))].0),
            1 => self.choices.pick(&declared),
            2 => Type::of("option", [part(self, class)]),
            3 => Type::of("tuple", self.several(2, 4, |this| part(this, class))),
            4 => Type::of("list", [part(self, class)]),
            5 => Type::of("set", [part(self, Class::Comparable)]),
            6 => {
                let values = if self.profile.is_portable() { class.min(Class::Capturable) } else { class };
                Type::of("map", [part(self, Class::Comparable), part(self, values)])
            }
            7 => Type::of("function", [part(self, Class::Capturable), part(self, Class::Capturable)]),
            _ => self.big_map_type(),
        }
    }

    fn big_map_type(&mut self) -> Type {
        Type::of("big_map", [self.new_type(Class::Comparable, 1), self.new_type(Class::Data, 1)])
    }

    /// Declares a record or a variant, now and then a wide one. Only storage holds big maps and functions.
    pub(super) fn declare_type(&mut self, is_storage: bool) -> (Type, Text) {
        let is_record = is_storage || self.choices.below(2) == 0;
        let (name, most) = (self.fresh("t"), if self.choices.one_in(6) { 18 } else { 5 });
        let members = self.several(2, most, |this| {
            // The first letter is random, so that sorted order is not declared order.
            let prefix = this.choices.pick(if is_record { &["a", "k", "z"] } else { &["A", "K", "Z"] });
            let ty = match this.choices.one_in(4) {
                true if is_storage && this.choices.one_in(2) => {
                    Type::of("function", [this.new_type(Class::Data, 1), this.new_type(Class::Data, 1)])
                }
                true if is_storage => this.big_map_type(),
                true if !is_record => Type::base("unit"),
                _ => this.new_type(Class::Data, if most > 5 { 1 } else { 2 }),
            };
            (this.fresh(prefix), ty)
        });
        let written: Vec<(String, Text)> = members.iter().map(|(name, ty)| (name.clone(), ty.text())).collect();
        let layout = self.choices.pick(&["comb", "tree"]);
        let text =
            Text::fill("type $0 = $1", "type $0 = $1;", &[&Text::same(&name), &self.row(is_record, layout, &written)]);
        let row = Rc::new(Declared { name, members });
        let ty = if is_record { Type::Record(row) } else { Type::Variant(row) };
        self.declared.push(ty.clone());
        (ty, text)
    }

    /// The definition of a record or a variant.
    pub(super) fn row(&self, is_record: bool, layout: &str, members: &[(String, Text)]) -> Text {
        let (cameligo, jsligo) = if is_record { ("$0 : $1", "$0: $1") } else { ("| $0 of $1", "| [\"$0\", $1]") };
        let member = |(name, ty): &(String, Text)| Text::fill(cameligo, jsligo, &[&Text::same(name), ty]);
        let parts: Vec<Text> = members.iter().map(member).collect();
        let body = if is_record {
            Text::fill("{ $0 }", "{ $0 }", &[&Text::join("; ", ", ", &parts)])
        } else {
            Text::join(" ", " ", &parts)
        };
        let jsligo = self.jsligo("@layout(\"$0\") $1", "/* @layout $0 */ $1");
        Text::fill("[@layout $0] $1", jsligo, &[&Text::same(layout), &body])
    }

    /// Other names for the units of money, which only JsLIGO's amounts can have. LIGO 0.69 has no type `mutez`.
    pub(super) fn declare_aliases(&mut self) -> Text {
        if !self.profile.has(Feature::Aliases) || self.profile.is_portable() || !self.choices.one_in(3) {
            return Text::default();
        }
        let declarations = self.several(1, 3, |this| {
            let mut known = vec![("mutez".to_owned(), "mutez"), ("tez".to_owned(), "tez")];
            known.extend(this.aliases.clone());
            let ((earlier, unit), name) = (this.choices.pick(&known), this.fresh("fee"));
            let (jsligo, path) = match this.choices.below(3) {
                0 | 1 => (format!("type {name} = {earlier};"), name),
                _ => (format!("namespace M{name} {{ export type t = {earlier}; }};"), format!("M{name}.t")),
            };
            this.aliases.push((path, unit));
            Text::new("", jsligo)
        });
        Text::lines(&declarations)
    }
}
