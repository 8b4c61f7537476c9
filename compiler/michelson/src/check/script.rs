//! Whole scripts: their sections, entrypoints and views.

use super::types::{PASSED, STORED, VIEWED, bounded};
use super::{Checked, Checker, Place, annotations, arguments, unexpected};
use crate::typed::{Contract, View};
use crate::{ErrorKind, Type, error::brief, limits::MAX_ENTRYPOINT};
use micheline::{Node, Prim};
use source::Name;

impl Checker<'_> {
    pub fn script(&mut self, script: &Node) -> Checked<Contract> {
        self.sections(script).map_err(|error| error.within(script.span))
    }

    /// A parameter type, with its entrypoints.
    pub fn parameter(&mut self, node: &Node) -> Checked<Type> {
        let parameter = self.field_type(node)?;
        PASSED.admit(&parameter, node.span)?;
        if !self.legacy {
            parameter.check_entrypoints(node.span)?;
        }
        Ok(parameter)
    }

    fn sections(&mut self, script: &Node) -> Checked<Contract> {
        let sections = script.as_seq().ok_or_else(|| unexpected(script, "a script"))?;
        let head = |section: &Node| section.as_prim().map(|(prim, _)| prim);
        let known = |section: &&Node| {
            matches!(head(section), Some(Prim::KParameter | Prim::KStorage | Prim::KCode | Prim::KView))
        };
        if let Some(section) = sections.iter().find(|section| !known(section)) {
            return Err(unexpected(section, "`parameter`, `storage`, `code` or `view`"));
        }
        let only = |prim: Prim| {
            let mut found = sections.iter().filter(|section| head(section) == Some(prim));
            match (found.next(), found.next()) {
                (Some(section), None) => annotations::check(section, annotations::NONE).and(arguments::<1>(section)),
                (_, Some(second)) => {
                    Err(ErrorKind::Malformed.at(second.span, format!("the script has a second `{prim}`")))
                }
                (None, _) => Err(ErrorKind::Malformed.at(script.span, format!("the script has no `{prim}`"))),
            }
        };
        let ([parameter], [storage_node], [code]) =
            (only(Prim::KParameter)?, only(Prim::KStorage)?, only(Prim::KCode)?);
        let start = self.gas;
        let parameter = self.parameter(parameter)?;
        let parameter_gas = self.gas - start;
        let storage = self.type_for(storage_node, STORED)?;
        let input = bounded(Type::pair(parameter.clone(), storage.clone()), storage_node.span)?;
        let output = bounded(Type::pair(Type::list(Type::OPERATION), storage.clone()), storage_node.span)?;
        let code = self.function(code, vec![input], &output, Place::Contract(parameter.clone()))?;
        let gas = self.gas - start;
        let mut views: Vec<View> = vec![];
        for section in sections.iter().filter(|section| head(section) == Some(Prim::KView)) {
            let view = self.view(section, &storage).map_err(|error| error.within(section.span))?;
            if views.iter().any(|earlier| earlier.name == view.name) {
                return Err(ErrorKind::BadView.at(section.span, format!("there are two views named `{}`", view.name)));
            }
            views.push(view);
        }
        Ok(Contract { parameter, storage, code, views, parameter_gas, gas })
    }

    /// A node whose arguments are a view's name, argument type, result type and code.
    pub fn view(&mut self, section: &Node, storage: &Type) -> Checked<View> {
        let [name, argument, result, code] = arguments(section)?;
        let start = self.gas;
        let name = self.view_name(name)?;
        let (argument, result) = (self.type_for(argument, VIEWED)?, self.type_for(result, VIEWED)?);
        let input = bounded(Type::pair(argument.clone(), storage.clone()), section.span)?;
        let code = self.function(code, vec![input], &result, Place::View)?;
        Ok(View { name, argument, result, code, gas: self.gas - start })
    }

    pub(super) fn view_name(&mut self, node: &Node) -> Checked<Name> {
        let name = node.as_str().ok_or_else(|| unexpected(node, "a view's name"))?;
        self.gas += 15 + 10 * name.len() as u64;
        if name.len() <= MAX_ENTRYPOINT && name.bytes().all(annotations::is_name_byte) {
            return Ok(Name::new(name));
        }
        let message =
            format!("{} cannot name a view: use up to {MAX_ENTRYPOINT} letters, digits and `_.%@`", brief(node));
        Err(ErrorKind::BadView.at(node.span, message))
    }
}
