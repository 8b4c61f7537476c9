//! Random PascaLIGO, full of assignments to paths and map entries, `patch`, `remove`, loops and `case`.
//!
//! Its CameLIGO twin has no variable that changes and no loop: each instruction declares the variables anew, and a loop
//! is a fold or a recursion. So the twin owes nothing to how the compiler lowers any of them.

mod expression;
mod instruction;
mod twin;
mod types;

use crate::choices::{Choices, Tree};
use crate::generate::Text;
use crate::profile::{Profile, Program};
use twin::Twin;
use types::Type;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Constant,
    Variable,
    /// It takes an `int` and a value of its type, and gives a value of its type.
    Function,
}

#[derive(Clone)]
struct Binding {
    /// A PascaLIGO name may hide another, and a CameLIGO name never does.
    name: Twin,
    ty: Type,
    kind: Kind,
    is_hidden: bool,
}

struct Generator {
    choices: Choices,
    /// Whether to keep to what LIGO 0.69 compiles.
    is_portable: bool,
    scope: Vec<Binding>,
    names: usize,
}

/// A program, and the decisions that made it.
pub fn generate(choices: Choices, profile: &Profile) -> (Program, Tree) {
    let mut generator = Generator { choices, is_portable: profile.is_portable(), scope: vec![], names: 0 };
    let mut parts = vec![generator.nested(Generator::declare_types)];
    parts.extend(generator.several(0, 3, Generator::function));
    parts.push(generator.nested(Generator::main));
    let Twin { pascaligo, cameligo } = Twin::join("\n\n", "\n\n", &parts);
    let program = Program { text: Text::new(cameligo, ""), pascaligo, edition: profile.edition, ..Program::default() };
    (program, generator.choices.into_tree())
}

impl Generator {
    fn main(&mut self) -> Twin {
        let (action, state) = (self.declare(Type::Action, Kind::Constant), self.declare(Type::State, Kind::Variable));
        let depth = 2 + self.choices.below(2);
        let body = self.instructions(depth, 6);
        let none = self.choices.pick(&["(nil : list (operation))", "(list [] : list (operation))"]);
        Twin::fill(
            &format!(
                "function main (const $0 : action; var $1 : state) : list (operation) * state is {} with ({none}, $1)",
                self.braces("$2")
            ),
            "let main ($0, $1 : action * state) : operation list * state =\n$2 ([], $1)",
            &[&action, &state, &body],
        )
    }

    /// A top-level function, which then comes into scope.
    fn function(&mut self) -> Twin {
        let ty = self.choices.pick(&[Type::Int, Type::State, Type::Inner, Type::Map]);
        let mut name = self.fresh("f");
        let mut text = self.scoped(|this| {
            let (subject, number) = (this.declare(ty, Kind::Variable), this.declare(Type::Int, Kind::Constant));
            let body = this.instructions(1, 3);
            let is_computed = this.choices.one_in(2) || this.is_hidden(&subject);
            let mut result = if is_computed { this.expression(ty, 4) } else { subject.clone() };
            let is_recursive = this.choices.one_in(4) && !this.is_hidden(&number);
            if is_recursive {
                result = Twin::fill(
                    "if $1 mod 4 = 0n then $2 else $0 ($1 - 1, $2)",
                    "if $1 mod 4 = 0n then $2 else $0 ($1 - 1, $2)",
                    &[&name, &number, &result],
                );
            }
            let keyword = match is_recursive {
                true => Twin::new("recursive function", "let rec"),
                false if this.choices.one_in(4) => Twin::new("[@inline] function", "let"),
                false => Twin::new("function", "let"),
            };
            // LIGO 0.69 curries functions, so only the last parameter can be a `var`.
            Twin::fill(
                &format!("$0 $1 (const $4 : int; var $2 : $3) : $3 is {} with $6", this.braces("$5")),
                "$0 $1 ($4, $2 : int * $3) : $3 =\n$5 $6",
                &[&keyword, &name, &subject, &ty.text(), &number, &body, &result],
            )
        });
        if self.choices.one_in(4) {
            let module = self.fresh("M");
            text = Twin::fill("module $0 is {\n$1\n}", "$1", &[&module, &text]);
            name = Twin::fill("$0.$1", "$1", &[&module, &name]);
        }
        self.scope.push(Binding { name, ty, kind: Kind::Function, is_hidden: false });
        text
    }

    /// A template for a block around `inside`.
    fn braces(&mut self, inside: &str) -> String {
        let (open, close) = self.choices.pick(&[("{", "}"), ("block {", "}"), ("begin", "end")]);
        format!("{open}\n{inside}\n{close}")
    }

    /// A template for the items of a record, a list, a set or a map, or for the arms of a `case`.
    fn brackets(&mut self, inside: &str) -> String {
        if self.is_old_form() { format!("{inside} end") } else { format!("[ {inside} ]") }
    }

    /// Whether to use a form that LIGO had dropped by 0.69.
    fn is_old_form(&mut self) -> bool {
        !self.is_portable && self.choices.one_in(3)
    }

    fn fresh(&mut self, prefix: &str) -> Twin {
        self.names += 1;
        Twin::same(format!("{prefix}{}", self.names))
    }

    fn declare(&mut self, ty: Type, kind: Kind) -> Twin {
        let name = self.fresh("v");
        self.scope.push(Binding { name: name.clone(), ty, kind, is_hidden: false });
        name
    }

    /// As [`Generator::declare`], but in PascaLIGO the name may hide a number from further out.
    fn declare_hiding(&mut self, ty: Type, kind: Kind) -> Twin {
        let can_be_hidden = |known: &Binding| known.ty == Type::Int && known.kind == kind && !known.is_hidden;
        let hidden = self.scope.iter().position(can_be_hidden);
        let mut name = self.fresh("v");
        if let Some(index) = hidden
            && self.choices.one_in(3)
        {
            self.scope[index].is_hidden = true;
            name.pascaligo.clone_from(&self.scope[index].name.pascaligo);
        }
        self.scope.push(Binding { name: name.clone(), ty, kind, is_hidden: false });
        name
    }

    fn is_hidden(&self, name: &Twin) -> bool {
        self.scope.iter().any(|known| known.is_hidden && known.name.cameligo == name.cameligo)
    }

    fn nested<T>(&mut self, make: impl FnOnce(&mut Generator) -> T) -> T {
        self.choices.enter();
        let made = make(self);
        self.choices.leave();
        made
    }

    fn several<T>(&mut self, least: usize, most: usize, mut make: impl FnMut(&mut Generator) -> T) -> Vec<T> {
        self.nested(|this| (0..this.choices.count(least, most)).map(|_| this.nested(&mut make)).collect())
    }

    fn scoped<T>(&mut self, make: impl FnOnce(&mut Generator) -> T) -> T {
        let outer = self.scope.clone();
        let made = make(self);
        self.scope = outer;
        made
    }
}
