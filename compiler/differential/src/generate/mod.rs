//! Random well-typed contracts, each written in both dialects with the same meaning.
//!
//! Generation is directed by types. `size` is roughly how many nodes an expression may have.
//!
//! The dialects share ligoc's type checker, so two sources that say the same thing in the same way would share its
//! faults. Where the language lets something go unsaid, one source does, and its twin spells out what is meant.

mod chain;
mod contract;
mod expression;
mod flaw;
mod function;
mod habit;
mod insertion;
mod literal;
mod module;
mod pattern;
mod rival;
mod scope;
mod statement;
mod text;
mod types;
mod update;

pub use text::{Text, fill_template};

use crate::choices::{Choices, Tree};
use crate::profile::{Feature, Profile, Program, Reference};
use scope::{Production, Scope};
use source::Dialect;
use std::rc::Rc;
use types::Type;

struct Generator {
    choices: Choices,
    profile: Profile,
    built_in: Vec<Rc<Production>>,
    declared: Vec<Type>,
    rivals: Vec<rival::Family>,
    /// JsLIGO's other names for `mutez` and `tez`, each with the one that it stands for.
    aliases: Vec<(String, &'static str)>,
    scope: Scope,
    names: usize,
    /// Whether no top-level declaration so far reads the chain or can fail.
    is_pure: bool,
    is_in_child: bool,
}

/// A contract, and the decisions that made it.
pub fn generate(choices: Choices, profile: &Profile) -> (Program, Tree) {
    let mut generator = Generator {
        choices,
        profile: profile.clone(),
        built_in: scope::built_in(profile),
        declared: vec![],
        rivals: vec![],
        aliases: vec![],
        scope: Scope::default(),
        names: 0,
        is_pure: true,
        is_in_child: false,
    };
    (generator.program(), generator.choices.into_tree())
}

impl Generator {
    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// A name to declare. Now and then, in one of these dialects, it hides an earlier one, while the other source
    /// keeps the two apart.
    fn shadowing(&mut self, prefix: &str, dialects: &[Dialect]) -> Text {
        let mut name = Text::same(self.fresh(prefix));
        if !self.scope.names.is_empty() && self.choices.one_in(6) {
            let dialect = self.choices.pick(dialects);
            let hidden = self.scope.names.remove(self.choices.below(self.scope.names.len()));
            self.scope.productions.retain(|known| !known.template.mentions(dialect, hidden.of(dialect)));
            *name.of_mut(dialect) = hidden.of(dialect).to_owned();
        }
        name
    }

    /// One source is `implicit`, and the other its `explicit` twin. LIGO gets the first.
    fn twins(&mut self, implicit: Text, mut explicit: Text) -> Text {
        let dialect = match self.profile.reference {
            Reference::Ligo(dialect) => dialect,
            _ => self.choices.pick(&[Dialect::CameLigo, Dialect::JsLigo]),
        };
        *explicit.of_mut(dialect) = implicit.of(dialect).to_owned();
        explicit
    }

    /// Of two JsLIGO templates, the one for this program's syntax.
    fn jsligo<'t>(&self, current: &'t str, old: &'t str) -> &'t str {
        if self.profile.has_old_jsligo() { old } else { current }
    }

    /// An attribute of a declaration, such as `entry`.
    fn attribute(&self, name: &str) -> Text {
        Text::fill("[@$0] ", self.jsligo("@$0 ", "/* @$0 */ "), &[&Text::same(name)])
    }

    /// The weight of something that needs a feature.
    fn weight(&self, feature: Feature, weight: usize) -> usize {
        if self.profile.has(feature) { weight } else { 0 }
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

    /// Undoes, afterwards, whatever `make` did to the scope.
    fn scoped<T>(&mut self, make: impl FnOnce(&mut Generator) -> T) -> T {
        let outer = self.scope.clone();
        let made = make(self);
        self.scope = outer;
        made
    }

    /// One of the options, favouring the last.
    fn recent<T: Clone>(&mut self, options: &[T]) -> T {
        let reach = if self.choices.below(2) == 0 { options.len() } else { options.len().min(3) };
        options[options.len() - 1 - self.choices.below(reach)].clone()
    }
}
