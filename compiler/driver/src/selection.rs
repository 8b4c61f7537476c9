//! Which contract of a file is meant.

use crate::{Errors, Session, Unit};
use source::{Code, Diagnostic, Dialect, Name, Rule, Span};
use std::sync::Arc;
use typer::tree::VarId;
use typer::{Contract, Member, Module, Namespace};

/// The command line's `-m`, `-e` and `--views`.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// A path such as `Tokens.Nft`.
    pub module: Option<String>,
    /// Under edition 0.x, the functions to compile. Later it only says which entrypoint an argument is for.
    pub entrypoints: Vec<String>,
    pub views: Vec<String>,
}

/// A contract, and where it was found.
#[derive(Clone)]
pub struct Target {
    pub unit: Unit,
    pub module: Arc<Module>,
    pub contract: Arc<Contract>,
}

impl Unit {
    /// The contracts in a file and in the modules inside it, each once, with its path. The file's own has an empty one.
    pub fn contracts(&self) -> Vec<(String, Arc<Module>)> {
        self.modules().into_iter().filter(|(_, module)| module.contract.is_some()).collect()
    }

    /// The target for the contract of a module in this file, or in one that it imports.
    pub fn target_of(&self, contract: &Arc<Contract>) -> Target {
        let has_it = |module: &Arc<Module>| module.contract.as_ref().is_some_and(|own| Arc::ptr_eq(own, contract));
        let module = self.modules().into_iter().map(|(_, module)| module).find(has_it);
        Target { unit: self.clone(), module: module.unwrap_or_else(|| self.module.clone()), contract: contract.clone() }
    }

    /// The file's module and all that can be named through it, each once, with its shortest path.
    fn modules(&self) -> Vec<(String, Arc<Module>)> {
        let mut seen: Vec<Arc<Module>> = vec![self.module.clone()];
        let mut paths = vec![String::new()];
        let mut next = 0;
        while let Some(module) = seen.get(next).cloned() {
            for item in module.items() {
                if let Member::Module(inner) = &item.member
                    && !seen.iter().any(|known| Arc::ptr_eq(known, inner))
                {
                    seen.push(inner.clone());
                    paths.push(if next == 0 {
                        item.name.to_string()
                    } else {
                        format!("{}.{}", paths[next], item.name)
                    });
                }
            }
            next += 1;
        }
        paths.into_iter().zip(seen).collect()
    }
}

impl Session {
    pub fn select(&mut self, unit: &Unit, selection: &Selection) -> Result<Target, Errors> {
        let module = match &selection.module {
            Some(path) => self.module_at(unit, path)?,
            None => self.only_contract(unit, selection)?,
        };
        let is_by_name = self.edition().has(Rule::EntrypointsByName);
        let contract = if is_by_name { self.old_contract(&module, selection)? } else { module.contract.clone() };
        let contract = contract.ok_or_else(|| vec![self.no_contract(unit, &module, selection)])?;
        let contract = if is_by_name { contract } else { self.with_selection(&module, contract, selection)? };
        let contract = self.checker.for_compiling(&contract, unit.module.file);
        self.checker_errors()?;
        Ok(Target { unit: unit.clone(), module, contract })
    }

    /// The contract that has a top-level function as its only entrypoint, as `-e` makes it under edition 0.x, but with
    /// no views. `None` if the function cannot be named or cannot be an entrypoint.
    pub fn function_target(&mut self, unit: &Unit, function: VarId) -> Option<Target> {
        let name = self.program()[function].name;
        let declares = |module: &Arc<Module>| {
            let member = module.item(Namespace::Value, name).map(|item| &item.member);
            matches!(member, Some(&Member::Value(own)) if own == function)
        };
        let module = unit.modules().into_iter().map(|(_, module)| module).find(declares)?;
        let contract = self.checker.contract_from(&module, &[name], &[]);
        if self.checker.take_diagnostics().iter().any(Diagnostic::is_error) {
            return None;
        }
        let contract = Contract { views: vec![], ..Arc::unwrap_or_clone(contract?) };
        Some(Target { unit: unit.clone(), module, contract: Arc::new(contract) })
    }

    /// For a command that gives a whole script: warns if `-e` names only some of its entrypoints.
    pub fn check_whole_contract(&mut self, target: &Target, selection: &Selection) {
        let all = &target.contract.entrypoints;
        let is_named =
            |entry: &&typer::Entrypoint| selection.entrypoints.iter().any(|name| entry.name == name.as_str());
        let (named, others): (Vec<_>, Vec<_>) = all.iter().partition(is_named);
        if let (false, Some(other)) = (named.is_empty(), others.first()) {
            let message = format!("`-e` does not leave `{}` out: the contract has every marked entrypoint", other.name);
            let hint = "before LIGO 1.0 `-e` chose the functions to compile, and it does with `--edition 0.x`";
            self.warn(Diagnostic::warning(Code::FlagDiffers, other.span, message).hint(hint));
        }
    }

    /// Since LIGO 1.0 attributes make the contract. `-e` must still name its entrypoints, and `--views` adds views.
    fn with_selection(
        &mut self,
        module: &Module,
        contract: Arc<Contract>,
        selection: &Selection,
    ) -> Result<Arc<Contract>, Errors> {
        for name in &selection.entrypoints {
            let is_entrypoint = contract.entrypoints.iter().any(|entry| entry.name == name.as_str());
            // Build tools call the generated function that dispatches to the entrypoints `main` or `$main`.
            let is_dispatch =
                matches!(name.as_str(), "main" | "$main") && module.item(Namespace::Value, Name::new(name)).is_none();
            if !is_entrypoint && !is_dispatch {
                let message = format!("the contract has no entrypoint `{name}`");
                let known = contract.entrypoints.iter().map(|entry| entry.name.as_str());
                return Err(vec![Diagnostic::error(Code::UnknownEntrypoint, Span::NONE, message).suggest(name, known)]);
            }
        }
        if selection.views.is_empty() {
            return Ok(contract);
        }
        let names: Vec<Name> = selection.views.iter().map(|name| Name::new(name)).collect();
        let named = self.checker.contract_from(module, &[], &names);
        self.checker_errors()?;
        let mut contract = Arc::unwrap_or_clone(contract);
        if let Some(other) = contract.views.iter().find(|view| !names.contains(&view.name)) {
            let message = format!("`--views` does not leave `{}` out: the contract has every marked view", other.name);
            self.warn(Diagnostic::warning(Code::FlagDiffers, other.span, message));
        }
        for view in named.iter().flat_map(|named| &named.views) {
            if contract.views.iter().all(|known| known.name != view.name) {
                let message =
                    format!("`--views` makes `{}` a view, which LIGO 1.x does only for a marked function", view.name);
                self.warn(Diagnostic::warning(Code::FlagDiffers, view.span, message).hint("mark it as a view"));
                contract.views.push(view.clone());
            }
        }
        Ok(Arc::new(contract))
    }

    fn module_at(&self, unit: &Unit, path: &str) -> Result<Arc<Module>, Errors> {
        path.split('.').try_fold(unit.module.clone(), |module, name| {
            match module.item(Namespace::Module, name.into()).map(|item| &item.member) {
                Some(Member::Module(inner)) => Ok(inner.clone()),
                _ => {
                    let fault = Diagnostic::error(
                        Code::UnknownModule,
                        Span::NONE,
                        format!("{} has no module `{path}`", self.path_of(unit)),
                    );
                    Err(vec![with_choices(fault, unit)])
                }
            }
        })
    }

    /// The file itself, unless it is no contract and declares exactly one.
    fn only_contract(&self, unit: &Unit, selection: &Selection) -> Result<Arc<Module>, Errors> {
        let has_main = !selection.entrypoints.is_empty() || unit.module.item(Namespace::Value, "main".into()).is_some();
        if unit.module.contract.is_some() || has_main && self.edition().has(Rule::EntrypointsByName) {
            return Ok(unit.module.clone());
        }
        let file = self.loader.modules[unit.id].file;
        let imported: Vec<_> = self
            .loader
            .closure(unit.id)
            .into_iter()
            .map(|id| self.loader.modules[id].file)
            .filter(|&other| other != file)
            .collect();
        let mut contracts = unit.contracts();
        let is_own = |module: &Module| {
            module
                .contract
                .iter()
                .flat_map(|contract| &contract.entrypoints)
                .any(|entry| !imported.contains(&entry.span.file))
        };
        if has_main || contracts.iter().any(|(_, module)| is_own(module)) {
            contracts.retain(|(_, module)| is_own(module));
        }
        match &contracts[..] {
            [] => Ok(unit.module.clone()),
            [(_, only)] => Ok(only.clone()),
            _ => Err(vec![with_choices(
                Diagnostic::error(
                    Code::SeveralContracts,
                    Span::NONE,
                    format!("{} has several contracts", self.path_of(unit)),
                ),
                unit,
            )]),
        }
    }

    /// Before LIGO 1.0 the command line named the functions, and the default was `main`.
    fn old_contract(&mut self, module: &Module, selection: &Selection) -> Result<Option<Arc<Contract>>, Errors> {
        let names = |names: &[String]| -> Vec<Name> { names.iter().map(|name| Name::new(name)).collect() };
        let mut entrypoints = names(&selection.entrypoints);
        if entrypoints.is_empty() && module.contract.is_none() {
            entrypoints.extend(module.item(Namespace::Value, "main".into()).map(|main| main.name));
        }
        let contract = self.checker.contract_from(module, &entrypoints, &names(&selection.views));
        self.checker_errors()?;
        Ok(contract)
    }

    fn no_contract(&self, unit: &Unit, module: &Module, selection: &Selection) -> Diagnostic {
        let subject = selection.module.as_ref().map_or_else(|| self.path_of(unit), |path| format!("`{path}`"));
        let mark = if unit.dialect == Dialect::JsLigo { "@entry" } else { "[@entry]" };
        let fault = Diagnostic::error(
            Code::NoContract,
            Span::NONE,
            format!("{subject} is not a contract: nothing in it is marked `{mark}`"),
        );
        match module.item(Namespace::Value, selection.entrypoints.first().map_or("main", String::as_str).into()) {
            Some(main) if !self.edition().has(Rule::EntrypointsByName) => Diagnostic { span: main.span, ..fault }
                .hint(format!("mark `{}` with `{mark}`", main.name))
                .hint("or, if this was written before LIGO 1.0, pass `--edition 0.x` to keep the layouts that it had"),
            _ => with_choices(fault, unit),
        }
    }

    fn path_of(&self, unit: &Unit) -> String {
        self.files()
            .get(self.loader.modules[unit.id].file)
            .map_or_else(String::new, |file| file.path.display().to_string())
    }
}

fn with_choices(fault: Diagnostic, unit: &Unit) -> Diagnostic {
    let choices: Vec<String> = unit
        .contracts()
        .into_iter()
        .filter(|(path, _)| !path.is_empty())
        .map(|(path, _)| format!("`-m {path}`"))
        .collect();
    if choices.is_empty() { fault } else { fault.hint(format!("choose a contract with {}", choices.join(" or "))) }
}
