//! Warnings of types that LIGO compiles to another Michelson type than the one that is written.

use super::Checker;
use super::annotation::Declared;
use crate::types::{Type, TypeId};
use source::{Code, Diagnostic, Rule, Span};

impl Checker {
    /// LIGO knows `bool`, `option` and `michelson_or` by the names of their constructors, so it takes any variant with
    /// those names for one of them. ligoc has released the ordinary layout for such a variant, and so can only warn.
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
        self.report(Diagnostic::warning(Code::MisreadType, first.name.span, message).hint(hint));
    }

    /// LIGO 0.69 puts a type's arguments in by name, from the last to the first. So where a later argument names a
    /// parameter of the declaration at hand, an earlier parameter of the same name replaces it too.
    pub(super) fn warn_of_captured_parameter(&mut self, parameters: &[TypeId], arguments: &[TypeId], span: Span) {
        if parameters.len() < 2 || !self.has(Rule::TypeParametersAreCaptured) {
            return;
        }
        let types = self.types();
        let name_of = |ty: TypeId| if let Type::Parameter { name, .. } = types.get(ty) { *name } else { None };
        let captured = self.file.declared_parameters.iter().find_map(|&own| {
            let place = parameters.iter().position(|&parameter| name_of(parameter) == name_of(own))?;
            let has_own = |&later: &TypeId| types.parts(later, &mut Default::default()).contains(&own);
            name_of(own)
                .filter(|_| types.resolve(arguments[place]) != own && arguments[place + 1..].iter().any(has_own))
        });
        let Some(name) = captured else { return };
        let message = format!("LIGO 0.69 takes `{name}` in these arguments for the type's own parameter of that name");
        let hint = format!("rename `{name}` in this declaration, and check a deployed script with `ligoc verify`");
        self.report(Diagnostic::warning(Code::MisreadType, span, message).hint(hint));
    }
}
