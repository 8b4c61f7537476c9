//! What an expression may be made from: the built-in operations, and the variables and functions in scope.

use super::Text;
use super::types::{Class, Type};
use crate::inputs::NEIGHBOUR;
use crate::profile::Profile;
use std::rc::Rc;

/// A way to make a value of one type from values of others.
#[derive(Clone, Debug)]
pub struct Production {
    pub weight: usize,
    pub result: Type,
    pub operands: Vec<Type>,
    /// `$0` to `$6` are the operands, `$7` and `$8` the first two type variables, and `$9` the result's type.
    pub template: Text,
    pub reach: Reach,
    /// Whether function operands are only ever called, so that they may close over anything immutable.
    pub calls_operands: bool,
}

/// The closures that may name something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Assignable,
    NoClosure,
    /// Those that do not escape: `APPLY` cannot capture a big map, or a function that has.
    KnownClosures,
    AllClosures,
    /// Also the code of a created contract.
    OtherContracts,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub productions: Vec<Rc<Production>>,
    /// The names that a new declaration may hide.
    pub names: Vec<Text>,
}

impl Scope {
    /// Adds a variable, and the fields that can be read from it.
    pub fn bind(&mut self, name: &Text, ty: &Type, reach: Reach) {
        self.bind_within(name, ty, if ty.class() == Class::Any { reach.min(Reach::KnownClosures) } else { reach }, 2);
    }

    fn bind_within(&mut self, text: &Text, ty: &Type, reach: Reach, depth: usize) {
        let fields: Vec<(Text, &Type)> = match ty {
            _ if depth == 0 => vec![],
            Type::Record(row) => row
                .members
                .iter()
                .map(|(name, ty)| (Text::fill("$0.$1", "$0.$1", &[text, &Text::same(name)]), ty))
                .collect(),
            Type::Applied("tuple", items) => {
                let item = |index: usize| Text::fill("($0.$1)", "$0[$1]", &[text, &Text::same(index.to_string())]);
                (0..).map(item).zip(items.iter()).collect()
            }
            _ => vec![],
        };
        fields.iter().for_each(|(text, ty)| self.bind_within(text, ty, reach.max(Reach::NoClosure), depth - 1));
        self.value(text, ty, reach);
    }

    pub fn value(&mut self, text: &Text, ty: &Type, reach: Reach) {
        let (result, template) = (ty.clone(), text.clone());
        self.productions.push(Rc::new(Production {
            weight: 0,
            result,
            operands: vec![],
            template,
            reach,
            calls_operands: false,
        }));
    }

    pub fn has(&self, production: &Rc<Production>) -> bool {
        self.productions.iter().any(|known| Rc::ptr_eq(known, production))
    }

    pub fn values(&self, test: impl Fn(&Production) -> bool) -> Vec<Rc<Production>> {
        self.productions.iter().filter(|known| known.operands.is_empty() && test(known)).cloned().collect()
    }

    /// The types of the values in scope, and of the results of monomorphic functions.
    pub fn types(&self, test: impl Fn(&Type) -> bool) -> Vec<Type> {
        let is_fixed = |ty: &Type| !ty.any_part(&|part| matches!(part, Type::Variable(..)));
        self.productions.iter().map(|known| &known.result).filter(|ty| test(ty) && is_fixed(ty)).cloned().collect()
    }

    /// What a closure sees, if it may capture whatever has at least this reach.
    pub fn seen_from(&self, reach: Reach) -> Scope {
        let productions = self.productions.iter().filter(|known| known.reach >= reach).cloned().collect();
        Scope { productions, names: self.names.clone() }
    }
}

/// The rows of `operations.txt` that a profile has.
pub fn built_in(profile: &Profile) -> Vec<Rc<Production>> {
    let rows = include_str!("operations.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    rows.filter_map(|row| read_row(row, profile)).map(Rc::new).collect()
}

fn read_row(row: &'static str, profile: &Profile) -> Option<Production> {
    let columns: Vec<&str> = row.split(" ¦ ").map(str::trim).collect();
    let [weight, signature, cameligo, jsligo, ref old_jsligo @ ..] = columns[..] else {
        panic!("a row has four or five columns: {row}")
    };
    let jsligo = old_jsligo.first().filter(|_| profile.has_old_jsligo()).unwrap_or(&jsligo);
    if *jsligo == "-" || (profile.is_portable() && weight.ends_with('*')) {
        return None;
    }
    // LIGO 0.69 refuses a big map inside a map, and its folds over lists are closures, which cannot hold an operation.
    let is_limited = signature.split_whitespace().any(|word| word == "map")
        || cameligo.contains("List.fold")
        || cameligo.contains("List.filter_map");
    let any = if profile.is_portable() && is_limited { Class::Capturable } else { Class::Any };
    let mut words = signature.split_whitespace().filter(|word| !matches!(*word, "," | "->")).peekable();
    let mut operands = vec![];
    while words.peek().is_some() {
        operands.push(read_type(&mut words, any));
    }
    let template = |text: &str| format!("({})", text.replace("NEIGHBOUR", NEIGHBOUR));
    Some(Production {
        weight: weight.trim_end_matches('*').parse().expect("a weight is a number"),
        result: operands.pop().expect("a signature ends with its result"),
        operands,
        template: Text::new(template(cameligo), template(jsligo)),
        reach: Reach::AllClosures,
        calls_operands: true,
    })
}

/// `any` is the class of the variables `a` and `b`.
fn read_type(words: &mut impl Iterator<Item = &'static str>, any: Class) -> Type {
    let (name, arity) = match words.next().expect("a type is complete") {
        "a" => return Type::Variable(0, any),
        "b" => return Type::Variable(1, any),
        "d" => return Type::Variable(1, Class::Data),
        "k" => return Type::Variable(2, Class::Comparable),
        "pair" => ("tuple", 2),
        name @ ("map" | "big_map" | "function") => (name, 2),
        name @ ("option" | "list" | "set") => (name, 1),
        name => (name, 0),
    };
    Type::of(name, (0..arity).map(|_| read_type(words, any)).collect::<Vec<Type>>())
}
