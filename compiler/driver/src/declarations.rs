//! The values that a file declares, as build tools ask for them.

use crate::{Session, Unit};
use ast::{DeclarationKind, ModuleKind};
use rustc_hash::FxHashSet;
use typer::types::{Builtin, TypeId};
use typer::{Member, Module};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declared {
    /// With the modules that it is in, as in `Counter.increment`.
    pub path: String,
    pub role: Role,
    /// One of the names, starting with `$`, that LIGO gives the parts of a contract.
    pub is_generated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It has the type of an entrypoint, marked as one or not.
    Entrypoint,
    Other,
}

impl Session {
    /// The values of a file and of the modules written in it, the last first, as LIGO lists them.
    pub fn declarations(&self, unit: &Unit) -> Vec<Declared> {
        let mut found = Vec::new();
        self.collect(&unit.module, &self.loader.modules[unit.id].tree.declarations, "", &mut found);
        let mut seen = FxHashSet::default();
        found.retain(|declared| seen.insert(declared.path.clone()));
        found
    }

    fn collect(&self, module: &Module, written: &[ast::Declaration], prefix: &str, found: &mut Vec<Declared>) {
        if module.contract.is_some() {
            for (name, role) in [("$contract", Role::Other), ("$views", Role::Other), ("$main", Role::Entrypoint)] {
                found.push(Declared { path: format!("{prefix}{name}"), role, is_generated: true });
            }
        }
        for item in module.items().iter().rev() {
            let path = format!("{prefix}{}", item.name);
            match &item.member {
                &Member::Value(variable) => {
                    let role =
                        if self.is_entrypoint(self.program()[variable].ty) { Role::Entrypoint } else { Role::Other };
                    found.push(Declared { path, role, is_generated: false });
                }
                Member::Module(inner) => {
                    let body = written.iter().find_map(|declaration| match &declaration.kind {
                        DeclarationKind::Module { name, body, .. } if name.span == item.span => Some(&body.kind),
                        _ => None,
                    });
                    if let Some(ModuleKind::Structure(body)) = body {
                        source::recurse(|| self.collect(inner, body, &(path + "."), found));
                    }
                }
                _ => {}
            }
        }
    }

    fn is_entrypoint(&self, ty: TypeId) -> bool {
        let types = &self.program().types;
        let pair = |ty: TypeId| types.tuple(ty).filter(|row| row.fields.len() == 2);
        let Some((first, rest)) = types.function(ty) else { return false };
        let result = types.function(rest).map(|(_, result)| result).or(pair(first).map(|_| rest));
        let operations = result.and_then(pair).and_then(|row| types.argument_of(row.fields[0].1, Builtin::List));
        operations.is_some_and(|item| types.is(item, Builtin::Operation))
    }
}
