//! From a module's entrypoints and views to the contract's interface.

use super::annotation::Declared;
use super::declaration::Sink;
use super::{Checker, error};
use crate::tree::{Exposure, Expr, ExprKind, FileIndex, VarId};
use crate::types::{Builtin, Label, Type, TypeId};
use crate::{Contract, DynamicEntrypoint, Entrypoint, Item, Member, Module, Namespace, View};
use ast::{Attribute, Ident, Literal, Path};
use rustc_hash::FxHashMap;
use source::{Code, Diagnostic, Name, Rule, Span};
use std::sync::Arc;

/// The part that a declaration's attributes give it in a contract.
pub(super) fn role(attributes: &[Attribute]) -> Option<&'static str> {
    ["entry", "dyn_entry", "view"].into_iter().find(|role| ast::attribute(attributes, role).is_some())
}

/// A function of a parameter and a storage.
struct Handler {
    parameter: TypeId,
    storage: TypeId,
    result: TypeId,
    curried: bool,
}

/// A declaration and its value.
type Chosen<'a> = (&'a Item, VarId);

impl Checker {
    /// The contract that the named functions of a module make, as `-e` and `--views` chose them before LIGO 1.0.
    /// Where a list is empty, the module's attributes choose.
    pub fn contract_from(&mut self, module: &Module, entrypoints: &[Name], views: &[Name]) -> Option<Arc<Contract>> {
        let mut choose = |names: &[Name], role: &str| -> Option<Vec<Chosen<'_>>> {
            if names.is_empty() {
                return Some(self.marked(module.items(), role));
            }
            let find = |&name: &Name| match module.item(Namespace::Value, name) {
                Some(item @ Item { member: Member::Value(function), .. }) => Some((item, *function)),
                _ => {
                    let known = module.items().iter().map(|item| item.name.as_str());
                    let message = format!("there is no function named `{name}` to compile");
                    self.report(Diagnostic::error(Code::UnknownEntrypoint, Span::NONE, message).suggest(&name, known));
                    None
                }
            };
            names.iter().map(find).collect()
        };
        let (entrypoints, views) = (choose(entrypoints, "entry")?, choose(views, "view")?);
        let contract = self.assemble(&entrypoints, &views, module.items(), module.file);
        self.warn_of_exposed_types();
        contract
    }

    /// The contract as it is compiled from `file`, whose top-level statements run in each call. Reports what only matters
    /// to a contract that is compiled.
    pub fn for_compiling(&mut self, contract: &Contract, file: Option<FileIndex>) -> Arc<Contract> {
        self.diagnostics.extend(contract.faults.iter().cloned());
        if let Some(file) = file {
            self.lints.check_top_level(&self.program, file, &mut self.diagnostics);
        }
        Arc::new(Contract { file, ..contract.clone() })
    }

    pub(super) fn contract_in(&mut self, items: &[Item]) -> Option<Arc<Contract>> {
        let entrypoints = self.marked(items, "entry");
        if entrypoints.is_empty() {
            return None;
        }
        let views = self.marked(items, "view");
        self.assemble(&entrypoints, &views, items, self.file.index)
    }

    fn marked<'a>(&mut self, items: &'a [Item], role: &str) -> Vec<Chosen<'a>> {
        let mut chosen: Vec<Option<Chosen<'a>>> = Vec::new();
        let mut positions: FxHashMap<Name, usize> = FxHashMap::default();
        for item in items {
            let Member::Value(function) = item.member else { continue };
            if !self.program[function].has(role) {
                continue;
            }
            let earlier = positions.insert(item.name, chosen.len()).and_then(|position| chosen[position].take());
            if let Some((earlier, _)) = earlier.filter(|(earlier, _)| !earlier.included) {
                let noun = if role == "view" { "view" } else { "entrypoint" };
                let message = format!("the {noun} `{}` is declared twice", item.name);
                self.report(
                    Diagnostic::error(Code::RepeatedEntrypoint, earlier.span, message)
                        .related(item.span, "declared again here"),
                );
            }
            chosen.push(Some((item, function)));
        }
        chosen.into_iter().flatten().collect()
    }

    fn assemble(
        &mut self,
        entries: &[Chosen<'_>],
        views: &[Chosen<'_>],
        items: &[Item],
        file: Option<FileIndex>,
    ) -> Option<Arc<Contract>> {
        let faults = self.shadowed(entries.iter().chain(views), items);
        let storage = self.fresh();
        let first = entries.first()?.0.span;
        let entrypoints: Vec<Entrypoint> =
            entries.iter().map(|&chosen| self.entrypoint(chosen, storage, first)).collect();
        let views = views.iter().filter_map(|&chosen| self.view(chosen, storage)).collect();
        let dynamic: Vec<DynamicEntrypoint> = items
            .iter()
            .filter_map(|item| match (&item.member, item.dynamic) {
                (Member::Value(key), Some(function)) => Some(DynamicEntrypoint { key: *key, function }),
                _ => None,
            })
            .collect();
        self.check_dynamic_storage(storage, !dynamic.is_empty(), first);
        let constructors: Vec<Declared> = entrypoints
            .iter()
            .rev()
            .map(|entry| Declared {
                name: Ident { name: entry.constructor, span: entry.span },
                ty: entry.parameter,
                annotation: None,
            })
            .collect();
        self.check_distinct(constructors.iter().map(|field| field.name), Code::RepeatedEntrypoint, "entrypoint");
        self.warn_of_lookalike(&constructors);
        let row = self.declared_row(&constructors, self.has(Rule::TreeLayoutByDefault));
        let parameter = self.program.types.add(Type::Variant(row.into()));
        let contract = Contract { parameter, storage, entrypoints, views, dynamic, file, test_source: None, faults };
        self.expose_interface(&contract, first);
        Some(Arc::new(contract))
    }

    fn expose_interface(&mut self, contract: &Contract, first: Span) {
        self.expose(contract.storage, Exposure::Published, "storage".into(), first);
        for entry in &contract.entrypoints {
            self.expose(entry.parameter, Exposure::Published, entry.name, entry.span);
        }
        for view in &contract.views {
            [view.parameter, view.result]
                .into_iter()
                .for_each(|ty| self.expose(ty, Exposure::Published, view.name, view.span));
        }
    }

    /// An error for each entrypoint or view whose name a later value takes.
    fn shadowed<'c>(&self, handlers: impl Iterator<Item = &'c Chosen<'c>>, items: &[Item]) -> Vec<Diagnostic> {
        let values = items.iter().filter(|item| item.member.namespace() == Namespace::Value);
        let latest: FxHashMap<Name, &Item> = values.map(|item| (item.name, item)).collect();
        let fault = |&(item, function): &Chosen<'_>| {
            let later = latest.get(&item.name)?;
            let Member::Value(other) = later.member else { return None };
            // Entrypoints and views have names of their own on chain, so one of each may share a name.
            let is_handler = role(&self.program[other].attributes).is_some();
            if other == function || is_handler {
                return None;
            }
            let noun = if self.program[function].has("view") { "view" } else { "entrypoint" };
            let message = format!("this hides the {noun} `{}`, so it is unclear which of the two is to run", item.name);
            let fault = Diagnostic::error(Code::ShadowedEntrypoint, later.span, message)
                .related(item.span, format!("the {noun}"));
            Some(fault.hint("rename one of them, or move the attribute here"))
        };
        handlers.filter_map(fault).collect()
    }

    fn entrypoint(&mut self, (item, function): Chosen<'_>, storage: TypeId, first: Span) -> Entrypoint {
        let mut letters = item.name.chars();
        let constructor: String =
            letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect();
        let handler = self.entry_handler(function, item.span);
        if let Some(handler) = handler.as_ref().filter(|handler| !self.unify(handler.storage, storage)) {
            let (own, other) = (self.show(handler.storage), self.show(storage));
            let message = format!("`{}` takes the storage `{own}`, but the contract's is `{other}`", item.name);
            self.report(
                Diagnostic::error(Code::StorageMismatch, item.span, message)
                    .related(first, "the first entrypoint sets the storage type"),
            );
        }
        let (parameter, curried) =
            handler.map_or((TypeId::ERROR, true), |handler| (handler.parameter, handler.curried));
        Entrypoint {
            name: item.name,
            span: item.span,
            constructor: Name::new(&constructor),
            function,
            parameter,
            curried,
        }
    }

    fn entry_handler(&mut self, function: VarId, span: Span) -> Option<Handler> {
        let ty = self.program[function].ty;
        let is_generic = !self.program[function].generics.is_empty();
        let handler = self.handlers(ty).into_iter().find(|handler| {
            let wanted = self.entry_result(handler.storage);
            !is_generic && self.unify(handler.result, wanted)
        });
        if handler.is_none() && !self.types().is_error(ty) {
            let message =
                format!("`{}` cannot be an entrypoint: its type is `{}`", self.program[function].name, self.show(ty));
            let hint = match is_generic {
                true => "an entrypoint cannot be generic: annotate its parameters and its result",
                false => self.in_dialect(
                    "an entrypoint has the type `parameter -> storage -> operation list * storage`",
                    "an entrypoint has the type `(p: parameter, s: storage) => [list<operation>, storage]`",
                ),
            };
            self.report(Diagnostic::error(Code::NotAnEntrypoint, span, message).hint(hint));
        }
        handler
    }

    fn view(&mut self, (item, function): Chosen<'_>, storage: TypeId) -> Option<View> {
        let ty = self.program[function].ty;
        let is_generic = !self.program[function].generics.is_empty();
        let handler = self.handlers(ty).into_iter().find(|handler| !is_generic && self.unify(handler.storage, storage));
        if handler.is_none() && !self.types().is_error(ty) {
            let message = format!("`{}` cannot be a view: its type is `{}`", item.name, self.show(ty));
            let hint =
                format!("a view takes its argument and then the storage, `{}`, and is not generic", self.show(storage));
            self.report(Diagnostic::error(Code::NotAView, item.span, message).hint(hint));
        }
        let Handler { parameter, result, curried, .. } = handler?;
        Some(View { name: item.name, span: item.span, function, parameter, result, curried })
    }

    /// The ways to read a type as a function of two things: curried, and on a pair.
    fn handlers(&self, ty: TypeId) -> Vec<Handler> {
        let Some((first, rest)) = self.types().function(ty) else { return vec![] };
        let curried = self.types().function(rest).map(|(storage, result)| Handler {
            parameter: first,
            storage,
            result,
            curried: true,
        });
        let paired = self.types().tuple(first).and_then(|row| match row.fields[..] {
            [(_, parameter), (_, storage)] => Some(Handler { parameter, storage, result: rest, curried: false }),
            _ => None,
        });
        curried.into_iter().chain(paired).collect()
    }

    pub(super) fn entry_result(&mut self, storage: TypeId) -> TypeId {
        let operations = self.program.types.apply(Builtin::List, Builtin::Operation.id());
        self.program.types.add_tuple(&[operations, storage])
    }

    /// Lets an entrypoint's result say what its body leaves open, such as the type of `[]`.
    pub(super) fn shape_for_role(&mut self, role: &str, ty: TypeId) {
        if role != "view"
            && let Some(handler) =
                self.handlers(ty).into_iter().find(|handler| self.types().tuple(handler.result).is_some())
        {
            let wanted = self.entry_result(handler.storage);
            self.unify(handler.result, wanted);
        }
    }

    /// Declares a dynamic entrypoint's name as its key: its place among those of its module.
    pub(super) fn dynamic_entrypoint(
        &mut self,
        name: Ident,
        function: VarId,
        is_opted_out: bool,
        items: &[Item],
        sink: &mut Sink<'_>,
    ) -> Item {
        let arguments = self
            .entry_handler(function, name.span)
            .map_or([TypeId::ERROR; 2], |handler| [handler.parameter, handler.storage]);
        let ty = self.program.types.add(Type::Builtin(Builtin::DynamicEntrypoint, arguments));
        let index = items.iter().filter(|item| item.dynamic.is_some()).count();
        let value = Expr { kind: ExprKind::Literal(Literal::Nat(index.into())), ty, span: name.span };
        let (key, binding) = self.desugar().temporary(&name.name, value);
        self.emit(binding, sink);
        self.variable_mut(function).usage.read = true;
        Item { dynamic: Some((!is_opted_out).then_some(function)), ..Item::new(name, Member::Value(key), true) }
    }

    fn dynamic_table(&mut self) -> TypeId {
        self.program.types.add(Type::Builtin(Builtin::BigMap, [Builtin::Nat.id(), Builtin::Bytes.id()]))
    }

    fn check_dynamic_storage(&mut self, storage: TypeId, is_needed: bool, span: Span) {
        let labels = ["dynamic_entrypoints", "storage"].map(|name| Label::Name(name.into()));
        let row = self.types().record(storage).cloned();
        let table = row.as_ref().and_then(|row| row.find(labels[0]));
        if table.is_none() && !is_needed || self.has(Rule::NoDynamicEntrypoints) {
            return;
        }
        let wanted = self.dynamic_table();
        if !(row.is_some_and(|row| row.has_labels(labels.into_iter()))
            && table.is_some_and(|(_, ty)| self.unify(ty, wanted)))
        {
            let message =
                "with dynamic entrypoints, the storage must be a record of exactly `storage` and `dynamic_entrypoints`";
            let hint = format!("this one is `{}`", self.types().show_expanded(storage, self.file.dialect));
            self.report(Diagnostic::error(Code::DynamicStorage, span, message).hint(hint));
        }
    }

    pub(super) fn contract_named(&mut self, path: &Path) -> Option<Arc<Contract>> {
        let contract = self.lookup_module(path)?.contract.clone();
        if contract.is_none() {
            let message = format!("`{}` is not a contract: it has no entrypoint", path.last.name);
            let hint = self.in_dialect("mark its entrypoints with `[@entry]`", "mark its entrypoints with `@entry`");
            self.report(Diagnostic::error(Code::NoContract, path.span(), message).hint(hint));
        }
        contract
    }

    /// `function` applied to `argument`, if that is `Tezos.create_contract (contract_of M)`.
    pub(super) fn originator_of(&mut self, function: &Expr, argument: Option<&ast::Expr>) -> Option<Expr> {
        let (ExprKind::Variable(id, _), ast::ExprKind::ContractOf(path)) = (&function.kind, &argument?.kind) else {
            return None;
        };
        if !self.program[*id].in_library || self.program[*id].name != "create_contract" {
            return None;
        }
        let span = function.span.to(argument?.span);
        let Some(contract) = self.contract_named(path) else { return Some(error(span)) };
        self.diagnostics.extend(contract.faults.iter().cloned());
        let (ty, result) = (self.originator_type(contract.storage), self.entry_result(contract.storage));
        // The function's own type parameters must not be left open.
        let types = &mut self.program.types;
        let code = [contract.parameter, contract.storage].into_iter().rfold(result, |to, from| types.arrow(from, to));
        let whole = types.arrow(code, ty);
        self.unify(function.ty, whole);
        Some(Expr { kind: ExprKind::OriginatorOf(contract), ty, span })
    }

    /// A contract as tests handle it: its main function, its views and its dynamic entrypoints.
    pub(super) fn contract_of(&mut self, path: &Path, span: Span) -> Expr {
        let Some(contract) = self.contract_named(path) else { return error(span) };
        self.diagnostics.extend(contract.faults.iter().cloned());
        let (result, table) = (self.entry_result(contract.storage), self.dynamic_table());
        let types = &mut self.program.types;
        let argument = types.add_tuple(&[contract.parameter, contract.storage]);
        let parts = [
            types.arrow(argument, result),
            types.apply(Builtin::Views, contract.storage),
            types.apply(Builtin::Option, table),
        ];
        Expr { kind: ExprKind::ContractOf(contract), ty: types.add_tuple(&parts), span }
    }
}
