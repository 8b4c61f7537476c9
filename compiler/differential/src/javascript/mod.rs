//! Random JsLIGO that is also JavaScript once its types are left out: a function `run` of two numbers, full of loops,
//! jumps, assignments and inner functions, and an entrypoint that stores its result.
//!
//! It stays clear of what LIGO means otherwise by design: it divides only natural numbers, has no effect whose order
//! among its neighbours counts, and puts no `switch` inside another. Every loop and recursion ends.

mod expression;
mod statement;

use crate::choices::{Choices, Tree};
use crate::generate::Text;
use crate::profile::{Profile, Program};

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    Nat,
    Bool,
}

impl Type {
    fn name(self) -> &'static str {
        match self {
            Type::Int => "int",
            Type::Nat => "nat",
            Type::Bool => "bool",
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Constant,
    Variable,
    /// A variable that only its loop changes, and that nothing hides.
    Counter,
    /// It takes two `int`s. The first bounds its recursion.
    Function,
}

#[derive(Clone)]
struct Binding {
    name: String,
    ty: Type,
    kind: Kind,
}

struct Generator {
    choices: Choices,
    profile: Profile,
    scope: Vec<Binding>,
    names: usize,
    /// Such as `x++`: what the next `int` of the present expression is to be.
    step: Option<String>,
}

/// A program, and the decisions that made it.
pub fn generate(choices: Choices, profile: &Profile) -> (Program, Tree) {
    let mut generator = Generator { choices, profile: profile.clone(), scope: vec![], names: 0, step: None };
    generator.declare("a", Type::Int, Kind::Constant);
    generator.declare("b", Type::Int, Kind::Constant);
    let depth = 2 + generator.choices.below(2);
    let body = generator.function_body(depth, None);
    let jsligo = format!(
        "const run = (a: int, b: int): int => {body};\n\
         @entry\nconst main = (p: [int, int], _s: int): [list<operation>, int] => [list([]), run(p[0], p[1])];\n"
    );
    let program = Program { text: Text::new("", jsligo), edition: profile.edition, ..Program::default() };
    (program, generator.choices.into_tree())
}

impl Generator {
    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn declare(&mut self, name: &str, ty: Type, kind: Kind) {
        self.scope.push(Binding { name: name.to_owned(), ty, kind });
    }

    /// Takes a binding out of scope, if any passes the test.
    fn take(&mut self, test: impl Fn(&Binding) -> bool) -> Option<Binding> {
        let indices: Vec<usize> = (0..self.scope.len()).filter(|&index| test(&self.scope[index])).collect();
        if indices.is_empty() {
            return None;
        }
        let index = self.choices.pick(&indices);
        Some(self.scope.remove(index))
    }

    /// The name of something from outside, which is out of scope from now on, or else a fresh one.
    fn shadowing(&mut self) -> String {
        match self.take(|known| known.kind != Kind::Counter) {
            Some(hidden) => hidden.name,
            None => self.fresh("x"),
        }
    }

    /// Makes something from decisions of its own, which the shrinker can drop together.
    fn nested<T>(&mut self, make: impl FnOnce(&mut Generator) -> T) -> T {
        self.choices.enter();
        let made = make(self);
        self.choices.leave();
        made
    }

    /// Undoes, afterwards, whatever `make` did to the scope.
    fn scoped<T>(&mut self, make: impl FnOnce(&mut Generator) -> T) -> T {
        let outer = self.scope.clone();
        let made = make(self);
        self.scope = outer;
        made
    }
}
