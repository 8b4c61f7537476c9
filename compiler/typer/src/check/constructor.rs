//! Constructors: looked up in the expected type first, then in scope, then inside the modules in scope.

use super::{BOOL, Checker, UNIT, boolean, error, unit};
use crate::tree::{Expr, ExprKind, NONE, SOME};
use crate::types::{Builtin, Label, TypeId};
use crate::{Member, Module, Namespace, TypeDefinition};
use ast::Path;
use rustc_hash::FxHashSet;
use source::{Code, Diagnostic, Name, Span};
use std::sync::Arc;

pub(super) struct Constructor {
    pub ty: TypeId,
    pub tag: usize,
    pub argument: TypeId,
}

impl Checker {
    pub(super) fn construct(&mut self, path: &Path, argument: Option<&ast::Expr>, hint: TypeId, span: Span) -> Expr {
        let Some(Constructor { ty, tag, argument: wanted }) = self.constructor(path, hint) else {
            argument.into_iter().for_each(|argument| drop(self.check(argument, TypeId::ERROR)));
            return error(span);
        };
        let argument = match argument {
            Some(argument) => self.check(argument, wanted),
            None if self.unify(wanted, UNIT) => unit(span),
            None => return self.fail(self.missing_argument(path, wanted, span)),
        };
        match self.types().resolve(ty) {
            UNIT => argument,
            BOOL => boolean(tag == 1, span),
            _ => Expr { kind: ExprKind::Construct(tag, Box::new(argument)), ty, span },
        }
    }

    pub(super) fn missing_argument(&self, path: &Path, wanted: TypeId, span: Span) -> Diagnostic {
        let message = format!("the constructor `{}` takes an argument of type `{}`", path.last.name, self.show(wanted));
        Diagnostic::error(Code::ConstructorArgument, span, message)
    }

    /// Reports a constructor that is not found.
    pub(super) fn constructor(&mut self, path: &Path, hint: TypeId) -> Option<Constructor> {
        let name = path.last.name;
        let module = if path.modules.is_empty() { None } else { Some(self.lookup_modules(&path.modules)?) };
        self.note_constructor(module.as_deref(), path.last, hint);
        if let Some(found) = self.constructor_of(hint, name) {
            return Some(found);
        }
        let ty = match &module {
            Some(module) => self
                .declaring_type_in(module, name, &mut FxHashSet::default())
                .map(|found| self.apply_definition(&found, vec![])),
            None => self.declaring_type(name, path.span()),
        };
        if ty.is_none() && !self.types().is_error(hint) {
            let mut known: Vec<&str> = vec!["Some", "None"];
            known.extend(self.file.scope.names(Namespace::Constructor).map(Name::as_str));
            let labels = self.types().variant(hint).into_iter().flat_map(|row| row.fields.iter());
            known.extend(
                labels.filter_map(|field| if let Label::Name(name) = field.0 { Some(name.as_str()) } else { None }),
            );
            let message = format!("there is no constructor named `{name}`");
            self.report(Diagnostic::error(Code::UnknownConstructor, path.span(), message).suggest(&name, known));
        }
        self.note_constructor(module.as_deref(), path.last, ty?);
        self.constructor_of(ty?, name)
    }

    fn constructor_of(&self, ty: TypeId, name: Name) -> Option<Constructor> {
        let (tag, argument) = match (self.types().builtin(ty), name.as_str()) {
            (Some((Builtin::Option, _)), "None") => (NONE, UNIT),
            (Some((Builtin::Option, [argument, _])), "Some") => (SOME, argument),
            (Some((Builtin::Unit, _)), "Unit") | (Some((Builtin::Bool, _)), "False") => (0, UNIT),
            (Some((Builtin::Bool, _)), "True") => (1, UNIT),
            _ => self.types().variant(ty)?.find(Label::Name(name))?,
        };
        Some(Constructor { ty, tag, argument })
    }

    fn declaring_type(&mut self, name: Name, span: Span) -> Option<TypeId> {
        let declared = self.file.scope.get(Namespace::Constructor, name).cloned();
        if let Some(Member::Type(latest)) = declared {
            // To LIGO, `option` is the first generic type that has these.
            let is_option = matches!(name.as_str(), "None" | "Some") && latest.parameters.is_empty();
            self.file.doubts.latest_constructors |= is_option;
            if !is_option || self.file.reading.latest_constructors {
                return Some(self.type_for_constructor(name, latest, span));
            }
        }
        match name.as_str() {
            "None" | "Some" => return Some(self.container(Builtin::Option, UNIT).0),
            "True" | "False" => return Some(BOOL),
            "Unit" => return Some(UNIT),
            _ => {}
        }
        let scope = &self.file.scope;
        let is_current = |name: Name, module: &Arc<Module>| matches!(scope.get(Namespace::Module, name), Some(Member::Module(current)) if Arc::ptr_eq(current, module));
        let modules: Vec<&Arc<Module>> = scope
            .declared(scope.position())
            .filter_map(|(name, member)| {
                if let Member::Module(module) = member { is_current(name, module).then_some(module) } else { None }
            })
            .collect();
        let mut searched = FxHashSet::default();
        let found = modules
            .iter()
            .copied()
            .chain([&self.prelude])
            .find_map(|module| self.declaring_type_in(module, name, &mut searched));
        let mut parameters = modules.iter().filter_map(|module| Some(module.contract.as_ref()?.parameter));
        let parameter = parameters.find(|&parameter| self.constructor_of(parameter, name).is_some());
        found.map(|latest| self.type_for_constructor(name, latest, span)).or(parameter)
    }

    fn declaring_type_in(
        &self,
        module: &Module,
        name: Name,
        searched: &mut FxHashSet<*const Module>,
    ) -> Option<Arc<TypeDefinition>> {
        self.find_type_in(module, searched, &mut |definition| {
            self.types().variant(definition.body).is_some_and(|row| row.find(Label::Name(name)).is_some())
        })
    }

    /// The last type that a module exports and `accept` takes, or else one from the modules inside it.
    fn find_type_in(
        &self,
        module: &Module,
        searched: &mut FxHashSet<*const Module>,
        accept: &mut dyn FnMut(&Arc<TypeDefinition>) -> bool,
    ) -> Option<Arc<TypeDefinition>> {
        if !searched.insert(module) {
            return None;
        }
        let own = module.exports().rev().find_map(|item| match &item.member {
            Member::Type(definition) if accept(definition) => Some(definition.clone()),
            _ => None,
        });
        own.or_else(|| {
            module.exports().rev().find_map(|item| match &item.member {
                Member::Module(inner) => source::recurse(|| self.find_type_in(inner, searched, accept)),
                _ => None,
            })
        })
    }
}
