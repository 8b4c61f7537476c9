//! What an expression may be made from: the built-in operations, and the variables and functions in scope.

use super::Code;
use super::types::{Class, Type};
use std::rc::Rc;

/// A way to make a value of one type from values of others.
#[derive(Clone, Debug)]
pub struct Production {
    pub weight: usize,
    pub result: Type,
    pub operands: Vec<Type>,
    /// `$0` to `$6` are the operands, `$7` and `$8` the first two type variables, and `$9` the result's type.
    pub template: Code,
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
}

#[derive(Clone, Default)]
pub struct Scope {
    pub productions: Vec<Rc<Production>>,
}

impl Scope {
    /// Adds a variable, and the fields that can be read from it.
    pub fn bind(&mut self, name: &Code, ty: &Type, reach: Reach) {
        self.bind_within(name, ty, if ty.class() == Class::Any { reach.min(Reach::KnownClosures) } else { reach }, 2);
    }

    fn bind_within(&mut self, code: &Code, ty: &Type, reach: Reach, depth: usize) {
        let fields: Vec<(Code, &Type)> = match ty {
            _ if depth == 0 => vec![],
            Type::Record(row) => row
                .members
                .iter()
                .map(|(name, ty)| (Code::fill("$0.$1", "$0.$1", &[code, &Code::same(name)]), ty))
                .collect(),
            Type::Applied("tuple", items) => {
                let item = |index: usize| Code::fill("($0.$1)", "$0[$1]", &[code, &Code::same(index.to_string())]);
                (0..).map(item).zip(items.iter()).collect()
            }
            _ => vec![],
        };
        fields.iter().for_each(|(code, ty)| self.bind_within(code, ty, reach.max(Reach::NoClosure), depth - 1));
        self.value(code, ty, reach);
    }

    pub fn value(&mut self, code: &Code, ty: &Type, reach: Reach) {
        let (result, template) = (ty.clone(), code.clone());
        self.productions.push(Rc::new(Production {
            weight: 0,
            result,
            operands: vec![],
            template,
            reach,
            calls_operands: false,
        }));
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
        Scope { productions: self.productions.iter().filter(|known| known.reach >= reach).cloned().collect() }
    }
}

/// The rows of `operations.txt`. `portable` leaves out what LIGO 0.69 lacks.
pub fn built_in(portable: bool) -> Vec<Rc<Production>> {
    let rows = include_str!("operations.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let read = |row: &'static str| {
        let [weight, signature, cameligo, jsligo] = row.split(" ¦ ").map(str::trim).collect::<Vec<&str>>()[..] else {
            panic!("a row has four columns: {row}")
        };
        let mut words = signature.split_whitespace().filter(|word| !matches!(*word, "," | "->")).peekable();
        let mut operands = vec![];
        while words.peek().is_some() {
            operands.push(read_type(&mut words));
        }
        Rc::new(Production {
            weight: weight.trim_end_matches('*').parse().expect("a weight is a number"),
            result: operands.pop().expect("a signature ends with its result"),
            operands,
            template: Code::new(format!("({cameligo})"), format!("({jsligo})")),
            reach: Reach::AllClosures,
            calls_operands: true,
        })
    };
    rows.filter(|row| !(portable && row.split(' ').next().is_some_and(|weight| weight.ends_with('*'))))
        .map(read)
        .collect()
}

fn read_type(words: &mut impl Iterator<Item = &'static str>) -> Type {
    let (name, arity) = match words.next().expect("a type is complete") {
        "a" => return Type::Variable(0, Class::Any),
        "b" => return Type::Variable(1, Class::Any),
        "d" => return Type::Variable(1, Class::Data),
        "k" => return Type::Variable(2, Class::Comparable),
        "pair" => ("tuple", 2),
        name @ ("map" | "big_map" | "function") => (name, 2),
        name @ ("option" | "list" | "set") => (name, 1),
        name => (name, 0),
    };
    Type::of(name, (0..arity).map(|_| read_type(words)).collect::<Vec<Type>>())
}
