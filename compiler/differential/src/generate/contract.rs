//! A whole program: its types, its top-level declarations, and its entrypoints and views.

use super::function::Signature;
use super::text::rewrite_words;
use super::types::{Class, Type};
use super::{Generator, Text};
use crate::profile::{Feature, Program};
use source::Edition;

/// An entrypoint or a view.
pub(super) struct Exposed {
    pub attribute: &'static str,
    pub signature: Signature,
    pub text: Text,
}

/// What an entrypoint gives.
pub(super) fn outcome_of(storage: &Type) -> Type {
    Type::of("tuple", [Type::of("list", [Type::base("operation")]), storage.clone()])
}

impl Generator {
    pub(super) fn program(&mut self) -> Program {
        let sizes: &[usize] = if self.profile.is_portable() { &[4, 3, 1] } else { &[12, 10, 6, 2, 1] };
        let size = [8, 12, 20, 36, 60][self.choices.weighted(sizes)];
        let mut parts =
            vec![Text::new("#define ON", self.jsligo("#define ON", "#define ON\ntype block = [\"Block\"];"))];
        parts.push(self.nested(Generator::declare_aliases));
        parts.extend(self.several(0, 2, Generator::declare_rivals));
        parts.extend(self.several(0, 2, |this| this.declare_type(false).1));
        let storage = self.nested(|this| {
            if this.choices.below(5) == 0 {
                return this.new_type(Class::Data, 2);
            }
            let (ty, declaration) = this.declare_type(true);
            parts.push(declaration);
            ty
        });
        let (checks, prelude) = self.nested(Generator::top_level_checks);
        parts.push(checks);
        parts.extend(self.several(0, 4, |this| this.top_level(size)));

        let mut exposed = self.several(0, 1, |this| {
            let result = this.some_type(Class::Data);
            let result = this.writable_result(result);
            this.exposed("view", &storage, &result, &prelude, size / 2)
        });
        // After the views, which may make no operation.
        let outcome = outcome_of(&storage);
        parts.extend(self.several(0, 1, |this| this.handler(&storage, &outcome, size)));
        exposed.extend(self.several(1, 3, |this| this.exposed("entry", &storage, &outcome, &prelude, size)));

        let flaw = self.nested(|this| this.flaw(&storage, &exposed));
        let (contract, module) = match &flaw {
            None => self.nested(|this| this.contract(&exposed)),
            Some(flaw) => (Text::lines(&[declarations(&exposed), flaw.text.clone()]), None),
        };
        parts.push(contract);
        let mut text = Text::lines(&parts);
        if self.profile.has_old_jsligo() {
            text.jsligo = rewrite_words(&text.jsligo, old_number);
        }
        // A test file computes its top-level values when it is run, and not at each call.
        let may_be_tested = self.profile.has(Feature::Tests) && self.profile.edition == Edition::V1 && self.is_pure;
        // Two ways of compiling are likeliest to differ in whether a slice is dropped.
        let odds = if text.cameligo.contains(".sub ") { 2 } else { 24 };
        let is_tested = may_be_tested && self.choices.one_in(odds);
        let (edition, flaw) = (self.profile.edition, flaw.map(|flaw| flaw.reason));
        Program { text, edition, module, flaw, is_tested, ..Program::default() }
    }

    /// The entrypoints and views, and the name of their module if they have one. One source gives that a signature,
    /// whose order must not count.
    fn contract(&mut self, exposed: &[Exposed]) -> (Text, Option<String>) {
        let body = declarations(exposed);
        if !self.profile.has(Feature::SignatureOrder) || !self.choices.one_in(5) {
            return (body, None);
        }
        let item = |exposed: &Exposed| {
            let parts = [&self.attribute(exposed.attribute), &exposed.signature.name, &exposed.signature.ty()];
            Text::fill("$0val $1 : $2", "$0const $1: $2;", &parts)
        };
        let mut items: Vec<Text> = exposed.iter().map(item).collect();
        self.choices.shuffle(&mut items);
        let name = self.fresh("C");
        let (signed, plain) = (self.module(&name, Some(&items), &body), self.module(&name, None, &body));
        (self.twins(signed, plain), Some(name))
    }

    /// Checks that every call must pass: their declarations, and what each entrypoint and view starts with. CameLIGO
    /// has them as statements, and JsLIGO as constants that are named everywhere.
    fn top_level_checks(&mut self) -> (Text, Text) {
        if !self.profile.has(Feature::TopLevelEffects) || !self.choices.one_in(8) {
            return Default::default();
        }
        self.is_pure = false;
        let checks = self.several(1, 2, |this| {
            let (name, check) = (Text::same(this.fresh("check")), this.check_of_level());
            let cameligo = this.choices.pick(&["let () = $1", "module M$0 = struct let () = $1 end"]);
            let declaration = Text::fill(cameligo, "const $0 = $1;", &[&name, &check]);
            (declaration, Text::fill("", "ignore($0);", &[&name]))
        });
        let (declarations, calls): (Vec<Text>, Vec<Text>) = checks.into_iter().unzip();
        (Text::lines(&declarations), Text::join("", " ", &calls))
    }

    /// An assertion that fails in one block of four.
    pub(super) fn check_of_level(&mut self) -> Text {
        let parts = [Text::same(self.choices.below(4).to_string()), Text::same(self.fresh("level "))];
        Text::fill(
            "assert_with_error (Tezos.get_level () <> $0n) \"$1\"",
            "assert_with_error(Tezos.get_level() != $0n, \"$1\")",
            &parts.each_ref(),
        )
    }
}

fn declarations(exposed: &[Exposed]) -> Text {
    Text::lines(&exposed.iter().map(|exposed| exposed.text.clone()).collect::<Vec<Text>>())
}

/// `(2 as nat)` for `2n`, and the like.
fn old_number(word: &str) -> Option<String> {
    let (digits, suffix) = word.split_at(word.find(|letter: char| !letter.is_ascii_digit())?);
    match suffix {
        _ if digits.is_empty() => None,
        "n" => Some(format!("({digits} as nat)")),
        "tez" | "mutez" => Some(format!("({digits} as {suffix})")),
        _ => None,
    }
}
