//! LIGO knows `bool`, `option` and `michelson_or` by the names of their constructors, so it takes any variant with those
//! names for one of them. ligoc has released the ordinary layout for such a variant, and so can only warn.

use super::Checker;
use super::annotation::Declared;
use source::{Code, Diagnostic};

impl Checker {
    pub(super) fn warn_of_lookalike(&mut self, constructors: &[Declared]) {
        let [first, second] = constructors else { return };
        let mut names = [first.name.name.as_str(), second.name.name.as_str()];
        names.sort_unstable();
        let (layout, replacement) = match names {
            ["False", "True"] => ("`bool`", "bool"),
            ["None", "Some"] => ("an `option`", "option"),
            ["M_left", "M_right"] if first.annotation.is_none() || second.annotation.is_none() => {
                ("an `or` without annotations", "michelson_or")
            }
            _ => return,
        };
        let message = format!("LIGO compiles this variant as {layout}, and ligoc as it does any other variant");
        let hint = format!("use `{replacement}` to keep the interface that LIGO gave, or rename the constructors");
        self.report(Diagnostic::warning(Code::LookalikeVariant, first.name.span, message).hint(hint));
    }
}
