//! Signatures, and checking modules against them. They are transparent: an abstract type stays what it is.

use super::{Checker, contract};
use crate::module::{Requirement, RequirementKind};
use crate::types::TypeId;
use crate::{Contract, Item, Member, Module, Namespace, Signature, TypeDefinition};
use ast::{Ident, SignatureItem, SignatureKind};
use source::{Code, Diagnostic, Name, Rule};
use std::sync::Arc;

/// The abstract types met so far, and the module's types for them.
#[derive(Default)]
struct Realised {
    placeholders: Vec<TypeId>,
    actual: Vec<TypeId>,
}

impl Checker {
    pub(super) fn signature(&mut self, written: &ast::Signature) -> Arc<Signature> {
        match &written.kind {
            SignatureKind::Path(path) => match self.lookup(Namespace::Signature, path) {
                Some(Member::Signature(signature)) => signature,
                _ => Arc::default(),
            },
            SignatureKind::Items(written) => self.scoped(|checker| {
                let mut items = Vec::new();
                for item in written {
                    let first = items.len();
                    checker.requirements(item, &mut items);
                    for requirement in &items[first..] {
                        if let RequirementKind::Abstract(definition) | RequirementKind::Type(definition) =
                            &requirement.kind
                        {
                            checker.bind(requirement.name.name, Member::Type(definition.clone()));
                            checker.note_place(requirement.name.span);
                        }
                    }
                }
                Arc::new(Signature { items })
            }),
        }
    }

    fn requirements(&mut self, item: &SignatureItem, items: &mut Vec<Requirement>) {
        let (name, kind) = match item {
            SignatureItem::Include(signature) => return items.extend(self.signature(signature).items.iter().cloned()),
            SignatureItem::Type { name, parameters, body: Some(body) } => {
                (name, RequirementKind::Type(self.type_definition(*name, parameters, body)))
            }
            SignatureItem::Type { name, parameters, body: None } => {
                let parameters: Vec<TypeId> = parameters.iter().map(|name| self.parameter(Some(name.name))).collect();
                // An abstract type with parameters is known by its arity alone.
                let body = if parameters.is_empty() { self.parameter(Some(name.name)) } else { TypeId::ERROR };
                (name, RequirementKind::Abstract(Arc::new(TypeDefinition { parameters, implicit: vec![], body })))
            }
            SignatureItem::Value { name, ty, attributes, optional } => {
                let known_variables = self.file.type_variables.len();
                self.file.level += 1;
                let ty = self.annotation(ty);
                self.file.level -= 1;
                self.file.type_variables.truncate(known_variables);
                self.program.types.generalise(ty, self.file.level, &mut Vec::new());
                (
                    name,
                    RequirementKind::Value {
                        ty,
                        optional: *optional,
                        role: contract::role(attributes).map(Into::into),
                    },
                )
            }
        };
        items.push(Requirement { name: *name, kind });
    }

    pub(super) fn constrain(&mut self, module: Arc<Module>, constraint: &ast::Constraint, name: Ident) -> Arc<Module> {
        let mut kept: Vec<(&Item, Requirement)> = Vec::new();
        for written in &constraint.signatures {
            let mut realised = Realised::default();
            for requirement in &self.signature(written).items {
                match self.meet(&module, requirement, &mut realised) {
                    Ok(None) => {}
                    Ok(Some(item)) => kept.push((item, requirement.clone())),
                    Err(fault) => {
                        // Otherwise each later item that names this type would be reported too.
                        if let RequirementKind::Abstract(wanted) = &requirement.kind {
                            realised.placeholders.push(wanted.body);
                            realised.actual.push(TypeId::ERROR);
                        }
                        let noun = self.in_dialect("signature", "interface");
                        let message = format!("`{}` does not match its {noun}: {fault}", name.name);
                        self.report(
                            Diagnostic::error(Code::SignatureMismatch, name.span, message)
                                .related(requirement.name.span, "required here"),
                        );
                    }
                }
            }
        }
        if !constraint.hides {
            return module;
        }
        self.warn_of_hidden_handlers(&module, &kept, name);
        // The order of the entrypoints is on chain, and is the module's own.
        let is_kept = |item: &&Item| kept.iter().any(|(kept, _)| std::ptr::eq(*kept, *item));
        let items: Vec<Item> =
            module.items().iter().filter(is_kept).map(|item| Item { included: true, ..item.clone() }).collect();
        let (listed, declared) =
            (self.entrypoint_names(kept.iter().map(|(item, _)| *item)), self.entrypoint_names(&items));
        if listed != declared && !self.has(Rule::TreeLayoutByDefault) {
            let now =
                format!("the entrypoints of `{}` are laid out in its own order, not in its signature's", name.name);
            self.warn_of_change(name.span, now, "took the signature's order; list them in the same order in both");
        }
        let contract = self.contract_in(&items).map(|contract| {
            let faults = module.contract.iter().flat_map(|whole| whole.faults.iter().cloned()).collect();
            Arc::new(Contract { faults, ..Contract::clone(&contract) })
        });
        Arc::new(Module::new(items, contract, module.file))
    }

    fn entrypoint_names<'i>(&self, items: impl IntoIterator<Item = &'i Item>) -> Vec<Name> {
        let entrypoints = items.into_iter().filter(|item| self.role_of(item) == Some("entry"));
        entrypoints.map(|item| item.name).collect()
    }

    fn role_of(&self, item: &Item) -> Option<&'static str> {
        if let Member::Value(function) = item.member {
            contract::role(&self.program[function].attributes)
        } else {
            None
        }
    }

    fn warn_of_hidden_handlers(&mut self, module: &Module, kept: &[(&Item, Requirement)], name: Ident) {
        for item in module.exports() {
            let Some(role) = self.role_of(item) else { continue };
            let noun = if role == "view" { "view" } else { "entrypoint" };
            let requirement =
                kept.iter().find(|(kept, _)| std::ptr::eq(*kept, item)).map(|(_, requirement)| requirement);
            let (span, message) = match requirement {
                Some(Requirement { kind: RequirementKind::Value { role: Some(_), .. }, .. }) => continue,
                Some(listed) => (
                    listed.name.span,
                    format!(
                        "`{}` is a plain value here, but stays the {noun} that `{}` makes it",
                        item.name, name.name
                    ),
                ),
                None => (
                    name.span,
                    format!("the signature of `{}` leaves the {noun} `{}` out of the contract", name.name, item.name),
                ),
            };
            let warning =
                Diagnostic::warning(Code::HiddenEntrypoint, span, message).related(item.span, "declared here");
            self.report(warning.hint(format!("list it in the signature as `[@{role}] val {} : …`", item.name)));
        }
    }

    /// The item that meets a requirement, or what is wrong.
    fn meet<'m>(
        &mut self,
        module: &'m Module,
        requirement: &Requirement,
        realised: &mut Realised,
    ) -> Result<Option<&'m Item>, String> {
        let name = requirement.name.name;
        let (namespace, noun) = match requirement.kind {
            RequirementKind::Value { .. } => (Namespace::Value, "value"),
            _ => (Namespace::Type, "type"),
        };
        // A type needs no `export` for this, as in LIGO 1.0: no other declaration can be meant.
        let found = match module.export(namespace, name) {
            None if namespace == Namespace::Type => module.item(namespace, name),
            exported => exported,
        };
        let Some(item) = found else {
            return match requirement.kind {
                RequirementKind::Value { optional: true, .. } => Ok(None),
                _ if module.item(namespace, name).is_some() => Err(format!("the {noun} `{name}` is not exported")),
                _ => Err(format!("the {noun} `{name}` is missing")),
            };
        };
        self.note_mention(requirement.name, item);
        self.file.level += 1;
        let compared = self.compared_types(item, &requirement.kind, realised);
        self.file.level -= 1;
        let Some((actual, wanted)) = compared? else { return Ok(Some(item)) };
        let wanted = self.program.types.substitute(wanted, &realised.placeholders, &realised.actual);
        if self.unify(actual, wanted) {
            return Ok(Some(item));
        }
        let [actual, wanted] = [actual, wanted].map(|ty| self.types().show_expanded(ty, self.file.dialect));
        Err(format!("the {noun} `{name}` is `{actual}`, but must be `{wanted}`"))
    }

    /// The item's type and the one required, if they are to be compared.
    fn compared_types(
        &mut self,
        item: &Item,
        required: &RequirementKind,
        realised: &mut Realised,
    ) -> Result<Option<(TypeId, TypeId)>, String> {
        match (&item.member, required) {
            (Member::Type(actual), RequirementKind::Abstract(wanted) | RequirementKind::Type(wanted))
                if actual.parameters.len() != wanted.parameters.len() =>
            {
                Err(format!("the type `{}` must take {}", item.name, super::count(wanted.parameters.len(), "argument")))
            }
            (Member::Type(actual), RequirementKind::Abstract(wanted)) => {
                realised.placeholders.push(wanted.body);
                realised.actual.push(actual.body);
                Ok(None)
            }
            (Member::Type(actual), RequirementKind::Type(wanted)) => {
                Ok(Some((self.apply_definition(actual, wanted.parameters.clone()), wanted.body)))
            }
            (Member::Value(variable), RequirementKind::Value { ty, role, .. }) => {
                let function = item.dynamic.flatten().unwrap_or(*variable);
                match role {
                    Some(role) if item.dynamic.is_none() && !self.program[function].has(role) => {
                        Err(format!("`{}` must be marked `{role}`", item.name))
                    }
                    _ if item.dynamic == Some(None) => Ok(None),
                    _ => Ok(Some((self.instantiate(function, item.span).0, *ty))),
                }
            }
            _ => Ok(None),
        }
    }
}
