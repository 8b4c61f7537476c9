//! Random well-typed contracts, each written in both dialects with the same meaning.
//!
//! Generation is directed by types. `size` is roughly how many nodes an expression may have.

mod code;
mod expression;
mod function;
mod habit;
mod literal;
mod pattern;
mod scope;
mod statement;
mod types;

pub use code::Code;

use crate::choices::{Choices, Tree};
use scope::{Production, Reach, Scope};
use std::rc::Rc;
use types::{Class, Type};

struct Generator {
    choices: Choices,
    portable: bool,
    built_in: Vec<Rc<Production>>,
    declared: Vec<Type>,
    scope: Scope,
    names: usize,
}

/// A contract, and the decisions that made it. A `portable` one keeps to what LIGO 0.69 compiles.
pub fn generate(choices: Choices, portable: bool) -> (Code, Tree) {
    let built_in = scope::built_in(portable);
    let mut generator = Generator { choices, portable, built_in, declared: vec![], scope: Scope::default(), names: 0 };
    (generator.contract(), generator.choices.into_tree())
}

impl Generator {
    fn contract(&mut self) -> Code {
        // LIGO's own Michelson is ill-typed for most of the larger programs.
        let sizes: &[usize] = if self.portable { &[4, 3, 1] } else { &[3, 4, 4, 2, 1] };
        let size = [10, 16, 24, 40, 70][self.choices.weighted(sizes)];
        let mut parts = self.several(0, 3, |this| this.declare_type(false).1);
        let storage = self.nested(|this| {
            if this.choices.below(5) == 0 {
                return this.new_type(Class::Data, 2);
            }
            let (ty, declaration) = this.declare_type(true);
            parts.push(declaration);
            ty
        });
        let outcome = Type::of("tuple", [Type::of("list", [Type::base("operation")]), storage.clone()]);
        parts.extend(self.several(0, 4, |this| this.top_level(size)));
        parts.extend(self.several(0, 1, |this| {
            let result = this.some_type(Class::Data);
            this.exposed("view", &storage, &result, size / 2)
        }));
        // After the views, which may make no operation.
        parts.extend(self.several(0, 1, |this| this.handler(&storage, &outcome, size)));
        parts.extend(self.several(1, 4, |this| this.exposed("entry", &storage, &outcome, size)));
        Code::fill("$0\n", "$0\n", &[&Code::join("\n\n", "\n\n", &parts)])
    }

    fn top_level(&mut self, size: usize) -> Code {
        if !self.choices.one_in(5) {
            return self.function(size, true);
        }
        let (name, ty) = (Code::same(self.fresh("c")), self.new_type(Class::Data, 2));
        let value = self.construction(&ty, 0);
        self.scope.bind(&name, &ty, Reach::AllClosures);
        Code::fill("let $0 : $1 = $2", "const $0: $1 = $2;", &[&name, &ty.code(), &value])
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// Makes something from decisions of its own, which the shrinker can drop together.
    fn nested<T>(&mut self, make: impl FnOnce(&mut Generator) -> T) -> T {
        self.choices.enter();
        let made = make(self);
        self.choices.leave();
        made
    }

    fn several<T>(&mut self, least: usize, most: usize, mut make: impl FnMut(&mut Generator) -> T) -> Vec<T> {
        self.nested(|this| (0..this.choices.count(least, most)).map(|_| this.nested(&mut make)).collect())
    }

    /// Forgets, afterwards, whatever `make` brought into scope.
    fn scoped<T>(&mut self, make: impl FnOnce(&mut Generator) -> T) -> T {
        let outer = self.scope.productions.len();
        let made = make(self);
        self.scope.productions.truncate(outer);
        made
    }

    /// One of the options, favouring the last.
    fn recent<T: Clone>(&mut self, options: &[T]) -> T {
        let reach = if self.choices.below(2) == 0 { options.len() } else { options.len().min(3) };
        options[options.len() - 1 - self.choices.below(reach)].clone()
    }
}
