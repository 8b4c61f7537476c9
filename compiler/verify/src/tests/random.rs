//! Random Michelson expressions over one variable of each type, and values that are often equal or on an edge.

use crate::term::plain;
use fastrand::Rng;
use micheline::Node;
use michelson::{Mode, Shape, Type, Value};
use source::FileId;
use std::sync::LazyLock;

pub struct Form {
    pub result: Type,
    operands: Vec<Type>,
    pub code: &'static str,
}

pub static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
    let form = |line: &'static str| {
        let [result, operands, code] = line.split(" | ").collect::<Vec<_>>()[..] else { panic!("{line}") };
        Form { result: ty(result), operands: operands.split(", ").map(ty).collect(), code }
    };
    include_str!("forms.txt").lines().skip(1).map(form).collect()
});

/// The types of the variables. There are two of the commonest.
pub static VARIABLES: LazyLock<Vec<Type>> = LazyLock::new(|| {
    let mut types: Vec<Type> = FORMS.iter().map(|form| form.result.clone()).collect();
    types.dedup();
    [types, vec![Type::INT, Type::NAT, Type::STRING]].concat()
});

pub fn parse(text: &str) -> Node {
    michelson::expand_macros(micheline::parse(text, FileId::NONE, 0).unwrap()).unwrap()
}

fn ty(text: &str) -> Type {
    Type::from_node(&parse(text)).unwrap()
}

/// Code that pushes a value of `form`'s type, with `height` slots above the variables.
pub fn of_form(form: &Form, depth: usize, height: usize, dice: &mut Rng) -> String {
    let operands = form.operands.iter().rev().enumerate();
    let pushed: String = operands.map(|(index, ty)| expression(ty, depth, height + index, dice) + " ; ").collect();
    format!("{pushed}{{ {} }}", form.code)
}

pub fn expression(ty: &Type, depth: usize, height: usize, dice: &mut Rng) -> String {
    match dice.usize(if depth == 0 { 0..4 } else { 0..12 }) {
        0 => format!("PUSH ({ty}) ({})", value(ty, dice).to_node(Mode::Optimised)),
        1..4 => {
            let places: Vec<usize> = (0..VARIABLES.len()).filter(|&place| VARIABLES[place] == *ty).collect();
            format!("DUP {}", height + 1 + dice.choice(places).unwrap())
        }
        4 | 5 => {
            let [test, a, b] = [&Type::BOOL, ty, ty].map(|ty| expression(ty, depth - 1, height, dice));
            format!("{test} ; IF {{ {a} }} {{ {b} }}")
        }
        _ => {
            let forms: Vec<&Form> = FORMS.iter().filter(|form| form.result == *ty).collect();
            of_form(dice.choice(forms).unwrap(), depth - 1, height, dice)
        }
    }
}

/// Code from the comb of the variables to the value of an expression.
pub fn function(expression: &str) -> String {
    format!("UNPAIR {0} ; {expression} ; DIP {{ DROP {0} }}", VARIABLES.len())
}

pub fn input_type() -> Type {
    Type::comb(VARIABLES.iter().cloned())
}

pub fn value(ty: &Type, dice: &mut Rng) -> Value {
    plain::raise(&plain_value(ty, dice), ty, &|_, _| None).unwrap()
}

fn plain_value(ty: &Type, dice: &mut Rng) -> Value {
    let edges = [256, 257, i64::MAX as i128, i64::MAX as i128 / 2 + 1, i64::MAX as i128 + 1];
    match (plain::layer(ty), ty.shape()) {
        (plain::Layer::Pair(a, b), _) => Value::pair(plain_value(&a, dice), plain_value(&b, dice)),
        (plain::Layer::Sum(a, _), _) if dice.bool() => plain::left(plain_value(&a, dice)),
        (plain::Layer::Sum(_, b), _) => plain::right(plain_value(&b, dice)),
        (plain::Layer::List(item), _) => {
            Value::list(Vec::from_iter((0..dice.usize(0..3)).map(|_| plain_value(&item, dice))))
        }
        (plain::Layer::Map(key, value), _) => {
            plain::map((0..dice.usize(0..3)).map(|_| (plain_value(&key, dice), plain_value(&value, dice))))
        }
        (_, Shape::Bool) => Value::Bool(dice.bool()),
        (_, Shape::Int) => Value::int(dice.i32(-2..4)),
        (_, Shape::Nat) if dice.usize(0..6) == 0 => Value::int(dice.choice(edges).unwrap()),
        (_, Shape::Mutez) if dice.usize(0..3) == 0 => Value::int(edges[dice.usize(2..4)]),
        (_, Shape::Nat | Shape::Mutez) => Value::int(dice.i32(0..4)),
        (_, Shape::String) => Value::string(dice.choice(["", "a", "b", "ab"]).unwrap()),
        (_, Shape::Bytes) => Value::bytes(dice.choice([&[][..], &[0], &[255, 1], &[5, 0, 1]]).unwrap()),
        _ => Value::Unit,
    }
}
