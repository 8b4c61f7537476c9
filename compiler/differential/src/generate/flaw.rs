//! Declarations that no script can honour, so that the program must be refused.

use super::chain::origination_of;
use super::contract::{Exposed, outcome_of};
use super::habit::guard;
use super::types::Type;
use super::{Generator, Text};
use crate::profile::Feature;
use source::Edition;

pub(super) struct Flaw {
    pub reason: &'static str,
    /// It follows the contract's entrypoints.
    pub text: Text,
}

impl Generator {
    pub(super) fn flaw(&mut self, storage: &Type, exposed: &[Exposed]) -> Option<Flaw> {
        let may_shadow = usize::from(self.profile.edition == Edition::V1);
        let weights =
            [100, self.weight(Feature::ChainValues, 2), self.weight(Feature::ShadowedEntrypoints, may_shadow)];
        match self.choices.weighted(&weights) {
            0 => None,
            1 => Some(Flaw {
                reason: "a created contract names a value that its parent has read from the chain",
                text: self.careless_factory(storage),
            }),
            _ => {
                let name = &exposed[self.choices.below(exposed.len())].signature.name;
                let cameligo = self.choices.pick(&[
                    "let $0 = $0",
                    "let $0 = 0",
                    "let ($0, _) = (0, 0)",
                    "module Later = struct let $0 = 0 end\ninclude Later",
                ]);
                let text = Text::fill(cameligo, "const $0 = 0;", &[name]);
                Some(Flaw { reason: "an entrypoint or a view is shadowed", text })
            }
        }
    }

    /// An entrypoint whose child compares what it reads from the chain with what its parent has read.
    fn careless_factory(&mut self, storage: &Type) -> Text {
        let ((ty, read), seen) = (self.chain_value(), Text::same("seen"));
        let check = guard(&Text::fill("$0 <> $1", "$0 != $1", &[&seen, &read]), &seen);
        let check = self.in_scope_of(&check, &Text::new("()", "unit"));
        let closure = Text::fill("(fun (_u : unit) : unit -> $0)", "((_u: unit): unit => $0)", &[&check]);
        let declaration = self.read_into(&seen, &ty, &read);
        let named = |value: &Text| Text::fill("let verify = $0", "const verify = $0;", &[value]);
        let call = Text::new("(verify ())", "verify(unit)");
        let curried =
            Text::fill("let only (seen : $0) = $1", "const only = (seen: $0) => $1;", &[&ty.text(), &closure]);
        // What the file declares, what the entrypoint declares, and what the child runs.
        let (top_level, local, run) = match self.choices.below(6) {
            0 => (vec![], vec![declaration], check),
            1 => (vec![], vec![declaration, named(&closure)], call),
            2 => (vec![], vec![named(&self.in_scope_of(&declaration, &closure))], call),
            3 => (vec![curried], vec![named(&Text::fill("only $0", "only($0)", &[&read]))], call),
            4 => (vec![declaration], vec![], check),
            _ => (vec![declaration, named(&closure)], vec![], call),
        };
        let int = Type::base("int");
        let result = Text::new("(([] : operation list), n)", "[list([]), n]");
        let body = self.in_scope_of(&Text::fill("let () = $0", "$0;", &[&run]), &result);
        let main = Text::fill(
            "(fun (n : int) (_s : int) : $0 -> $1)",
            "((n: int, _s: int): $0 => $1)",
            &[&outcome_of(&int).text(), &body],
        );
        let operation = origination_of(&main, &Text::same("0mutez"), &Text::same("0"));
        let result = Text::fill("([$0], s)", "[list([$0]), s]", &[&operation]);
        let body = local.iter().rfold(result, |rest, declaration| self.in_scope_of(declaration, &rest));
        Text::fill(
            "$0\n$1let make (_p : unit) (s : $2) : $3 =\n$4",
            "$0\n$1const make = (_p: unit, s: $2): $3 =>\n$4;",
            &[&Text::lines(&top_level), &self.attribute("entry"), &storage.text(), &outcome_of(storage).text(), &body],
        )
    }
}
