//! From names and paths to what they stand for.

use super::{Checker, error};
use crate::tree::{Expr, ExprKind, VarId};
use crate::types::TypeId;
use crate::{Member, Module, Namespace};
use ast::{Ident, Path};
use source::{Code, Diagnostic, Dialect, Edition, Name, Rule, Span};
use std::sync::Arc;

impl Checker {
    /// What an unqualified name stands for: a declaration in scope, or else the library's.
    pub(super) fn find(&mut self, namespace: Namespace, name: Name) -> Option<Member> {
        let declared = self.file.scope.get(namespace, name);
        let found = declared.or_else(|| self.prelude.export(namespace, name).map(|item| &item.member)).cloned();
        found.or_else(|| match namespace {
            Namespace::Module => self.load_library_module(name).map(Member::Module),
            Namespace::Value if self.file.dialect == Dialect::PascaLigo => {
                let free_names = self.load_library_module(ast::PASCALIGO_MODULE.into())?;
                free_names.export(namespace, name).map(|item| item.member.clone())
            }
            _ => None,
        })
    }

    /// A module of the standard library. The prelude's name is empty.
    pub fn library_module_named(&mut self, name: &str) -> Option<Arc<Module>> {
        if name.is_empty() { Some(self.prelude.clone()) } else { self.load_library_module(name.into()) }
    }

    fn load_library_module(&mut self, name: Name) -> Option<Arc<Module>> {
        if let Some(module) = self.library_modules.get(&name) {
            return module.clone();
        }
        // Marked first, so that a module that named itself would be reported and not loop.
        self.library_modules.insert(name, None);
        let files = self.library.module(&name, self.edition());
        let module = (!files.is_empty()).then(|| self.library_module(vec![], &files));
        self.library_modules.insert(name, module.clone());
        module
    }

    /// Reports a name that is not found.
    pub(super) fn lookup(&mut self, namespace: Namespace, path: &Path) -> Option<Member> {
        if path.modules.is_empty() {
            return self.lookup_in(None, namespace, path.last, &[]);
        }
        let module = self.lookup_modules(&path.modules)?;
        self.lookup_in(Some(&module), namespace, path.last, &path.modules)
    }

    pub(super) fn lookup_module(&mut self, path: &Path) -> Option<Arc<Module>> {
        match self.lookup(Namespace::Module, path)? {
            Member::Module(module) => Some(module),
            _ => None,
        }
    }

    pub(super) fn lookup_modules(&mut self, names: &[Ident]) -> Option<Arc<Module>> {
        let mut module = None;
        for (index, &name) in names.iter().enumerate() {
            let Member::Module(inner) = self.lookup_in(module.as_deref(), Namespace::Module, name, &names[..index])?
            else {
                return None;
            };
            module = Some(inner);
        }
        module
    }

    pub(super) fn lookup_in(
        &mut self,
        module: Option<&Module>,
        namespace: Namespace,
        name: Ident,
        outer: &[Ident],
    ) -> Option<Member> {
        let found = match module {
            Some(module) => module.export(namespace, name.name).map(|item| item.member.clone()),
            None => self.find(namespace, name.name),
        };
        self.note_lookup(module, namespace, name);
        if let (None, Some(Member::Value(variable))) = (module, &found) {
            self.warn_of_leak(name, *variable);
        }
        if found.is_none() {
            let diagnostic = self.not_found(module, namespace, name, outer);
            self.report(diagnostic);
        }
        found
    }

    fn not_found(&self, module: Option<&Module>, namespace: Namespace, name: Ident, outer: &[Ident]) -> Diagnostic {
        let (code, noun) = match namespace {
            Namespace::Value => (Code::UnknownValue, "value"),
            Namespace::Type => (Code::UnknownType, "type"),
            Namespace::Module => (Code::UnknownModule, self.in_dialect("module", "namespace")),
            Namespace::Signature => (Code::UnknownSignature, self.in_dialect("module type", "interface")),
            Namespace::Constructor => (Code::UnknownConstructor, "constructor"),
        };
        let qualified: String =
            outer.iter().map(|module| format!("{}.", module.name)).chain([name.name.to_string()]).collect();
        if let Some(item) = module.and_then(|module| module.item(namespace, name.name)) {
            return Diagnostic::error(
                Code::PrivateName,
                name.span,
                format!("the {noun} `{qualified}` is not exported"),
            )
            .related(item.span, "declared here")
            .hint("declare it with `export` in JsLIGO, or without `[@private]` in CameLIGO");
        }
        let exports = module.unwrap_or(&self.prelude).exports();
        let mut known: Vec<&str> =
            exports.filter(|item| item.member.namespace() == namespace).map(|item| item.name.as_str()).collect();
        if module.is_none() {
            known.extend(self.file.scope.names(namespace).map(Name::as_str));
        }
        if module.is_none() && namespace == Namespace::Module {
            known.extend(self.library.module_names(self.edition()));
        }
        let diagnostic = Diagnostic::error(code, name.span, format!("there is no {noun} named `{qualified}`"));
        if self.is_in_old_library(namespace, name.name, outer) {
            let mut diagnostic = diagnostic;
            diagnostic.hints.extend(modern_spelling(&qualified).map(|modern| format!("today it is `{modern}`")));
            return diagnostic.hint(
                "LIGO 1.0 dropped this name; `--edition 0.x` builds older sources unchanged, with the layouts of that time",
            );
        }
        let is_local = module.is_none() && namespace == Namespace::Value;
        let diagnostic = if is_local { self.explain_leak(diagnostic, name.name) } else { diagnostic };
        match self.hint_for_name(namespace, &qualified) {
            Some(hint) => diagnostic.hint(hint),
            None => diagnostic.suggest(&name.name, known),
        }
    }

    fn is_in_old_library(&self, namespace: Namespace, name: Name, outer: &[Ident]) -> bool {
        let files = match outer {
            _ if self.has(Rule::OldLibrary) => return false,
            [] if namespace == Namespace::Module => {
                return self.library.module_names(Edition::V0).contains(&name.as_str());
            }
            [] => self.library.prelude(Edition::V0),
            [module] => self.library.module(&module.name, Edition::V0),
            _ => return false,
        };
        files.iter().flat_map(|file| &file.declarations).any(|declaration| match &declaration.kind {
            ast::DeclarationKind::Value(binding) if namespace == Namespace::Value => {
                matches!(binding.pattern.kind, ast::PatternKind::Variable(declared) if declared.name == name)
            }
            _ => false,
        })
    }

    pub(super) fn variable(&mut self, path: &Path, span: Span) -> Expr {
        let Some(Member::Value(id)) = self.lookup(Namespace::Value, path) else { return error(span) };
        self.note_use(id, path.last.span);
        let (ty, arguments) = self.instantiate(id, span);
        Expr { kind: ExprKind::Variable(id, arguments), ty, span }
    }

    /// A variable's type, with a fresh unknown for each of its type parameters.
    pub(super) fn instantiate(&mut self, id: VarId, span: Span) -> (TypeId, Box<[TypeId]>) {
        let arguments: Box<[TypeId]> = (0..self.program[id].generics.len()).map(|_| self.fresh()).collect();
        let variable = &self.program.variables[id.index()];
        let ty = self.program.types.substitute(variable.ty, &variable.generics, &arguments);
        if variable.in_library {
            self.constrain_library_use(id, &arguments, span);
        }
        self.expose_arguments(id, &arguments, span);
        (ty, arguments)
    }

    pub(super) fn note_use(&mut self, id: VarId, span: Span) {
        let depth = self.file.depth;
        let variable = self.variable_mut(id);
        variable.usage.read = true;
        let name = variable.name;
        if variable.mutable && variable.usage.depth < depth {
            variable.usage.captured = Some(span);
            if variable.usage.assigned || !variable.usage.may_be_constant {
                self.report_capture(name, span);
            }
        }
        let variable = &self.program[id];
        if variable.usage.copies_chain_value && variable.usage.depth < depth {
            let now = format!("inside this function, `{name}` is the value that was read where `{name}` is declared");
            self.warn_of_change(span, now, "read the chain again, which differs if the function is stored or sent");
        }
        if let Some(deprecation) = ast::attribute(&self.program[id].attributes, "deprecated") {
            let mut warning = Diagnostic::warning(Code::Deprecated, span, format!("`{name}` is deprecated"));
            warning.hints.extend(deprecation.value.clone());
            self.report(warning);
        }
    }

    pub(super) fn report_capture(&mut self, name: Name, span: Span) {
        let hint = self.in_dialect(
            "copy it with a plain `let` first, or pass it as an argument",
            "declare it with `const`, or pass it as an argument",
        );
        let message = format!("a function cannot capture the mutable variable `{name}`");
        self.report(Diagnostic::error(Code::MutableCapture, span, message).hint(hint));
    }
}

/// What replaced a name of the old library.
fn modern_spelling(old: &str) -> Option<String> {
    let name = ["Tezos.", "Current."].iter().find_map(|module| old.strip_prefix(module)).unwrap_or(old);
    match name {
        "time" => Some("Tezos.get_now ()".into()),
        "sender" | "source" | "self_address" | "balance" | "amount" | "now" | "level" | "chain_id"
        | "total_voting_power" | "min_block_time" => Some(format!("Tezos.get_{name} ()")),
        "failwith" => Some("failwith".into()),
        "Michelson" => Some("is_nat".into()),
        "Current" | "Operation" => Some("Tezos".into()),
        _ => None,
    }
}
