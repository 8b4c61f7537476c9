//! Declarations, and the modules that they make up.

use super::Checker;
use crate::tree::Binding;
use crate::{Item, Member, Module, Namespace};
use ast::{Declaration, DeclarationKind, Ident, ModuleKind};
use source::Rule;
use std::sync::Arc;

/// Where the bindings of declared values go.
pub(super) enum Sink<'a> {
    Program,
    Block(&'a mut Vec<Binding>),
}

impl Checker {
    /// The module that the declarations make, which are those of a whole file if `is_file`.
    pub(super) fn structure(
        &mut self,
        declarations: &[Declaration],
        is_file: bool,
        sink: &mut Sink<'_>,
    ) -> Arc<Module> {
        let mut items = Vec::with_capacity(declarations.len());
        self.scoped(|checker| {
            declarations.iter().for_each(|declaration| checker.declaration(declaration, &mut items, sink))
        });
        self.settle_privacy(&mut items, is_file);
        let contract = self.contract_in(&items);
        Arc::new(Module::new(items, contract, self.file.index))
    }

    /// Checks a declaration, brings what it declares into scope, and adds that to `items`.
    pub(super) fn declaration(&mut self, declaration: &Declaration, items: &mut Vec<Item>, sink: &mut Sink<'_>) {
        let first = items.len();
        if ast::attribute(&declaration.attributes, "no_mutation").is_some() {
            self.program.no_mutation.push(declaration.span);
        }
        let is_public = declaration.exported || self.has(Rule::EverythingIsExported);
        let exported = is_public && ast::attribute(&declaration.attributes, "private").is_none();
        self.check_member_attributes(&declaration.attributes);
        match &declaration.kind {
            DeclarationKind::Value(binding) => self.value_declaration(binding, declaration, exported, items, sink),
            DeclarationKind::Type(written) => {
                let definition = self.type_definition(written.name, &written.parameters, &written.body);
                items.push(Item::new(written.name, Member::Type(definition), exported));
            }
            DeclarationKind::Module { name, constraint, body } => {
                let mut module = self.module(body, sink).unwrap_or_default();
                if let Some(constraint) = constraint {
                    module = self.constrain(module, constraint, *name);
                }
                items.push(Item::new(*name, Member::Module(module), exported));
            }
            DeclarationKind::Signature { name, body } => {
                items.push(Item::new(*name, Member::Signature(self.signature(body)), exported));
            }
            DeclarationKind::Include(body) => {
                let module = self.module(body, sink).unwrap_or_default();
                // What ligoc adds to LIGO's library must not hide a name that the program has declared.
                let hides = |item: &Item| {
                    matches!(item.member, Member::Value(id) if self.program[id].in_library && self.program[id].has("added"))
                        && self.file.scope.get(Namespace::Value, item.name).is_some()
                };
                items.extend(module.exports().filter(|item| !hides(item)).map(|item| Item {
                    exported,
                    included: true,
                    ..item.clone()
                }));
            }
            DeclarationKind::ImportNames { names, from } => {
                if let Some(module) = self.module(from, sink) {
                    names.iter().for_each(|&name| self.import_name(&module, name, exported, items));
                }
            }
        }
        for item in &items[first..] {
            self.bind(item.name, item.member.clone());
            self.note_declaration(item, declaration);
        }
        self.check_size(declaration.span);
    }

    fn module(&mut self, module: &ast::Module, sink: &mut Sink<'_>) -> Option<Arc<Module>> {
        match &module.kind {
            ModuleKind::Structure(declarations) => Some(self.structure(declarations, false, sink)),
            ModuleKind::Path(path) => self.lookup_module(path),
            ModuleKind::Import(index) => self.file.links.imports.get(*index).cloned(),
        }
    }

    fn import_name(&mut self, module: &Module, name: Ident, exported: bool, items: &mut Vec<Item>) {
        let namespaces = [Namespace::Value, Namespace::Type, Namespace::Module, Namespace::Signature];
        let before = items.len();
        for item in namespaces.into_iter().filter_map(|namespace| module.export(namespace, name.name)) {
            self.note_mention(name, item);
            let member = match item.member {
                // A copy without the attributes: importing an entrypoint's function does not declare an entrypoint.
                Member::Value(variable) => Member::Value(self.plain_copy(variable, name)),
                _ => item.member.clone(),
            };
            items.push(Item::new(name, member, exported));
        }
        if items.len() == before {
            self.lookup_in(Some(module), Namespace::Value, name, &[]);
        }
    }
}
