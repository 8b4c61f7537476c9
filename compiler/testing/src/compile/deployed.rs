//! Finds the declarations that a test's contract stands for, and compiles them as `compile-contract` does.
//!
//! A contract stands for declarations if it is `contract_of M`, or a function declared outside any other, and if none
//! of the values that it uses was computed by the test: by a function of `Test`, or by reading the test's chain.

use crate::code::Functions;
use crate::fault::Fallible;
use chain::Script;
use driver::{Session, Target, Unit};
use ir::eval::Closure;
use ir::{Binding, ExprId, ExprKind, Pattern, Program, Var};
use michelson::Value;
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Code, Diagnostic, FileId, Span};
use std::sync::Arc;
use typer::tree::VarId;

pub(crate) struct Deployed {
    /// The test file; a lone expression has none.
    unit: Option<Unit>,
    test_file: FileId,
    /// The contract of each `contract_of`, by its dispatch function.
    modules: FxHashMap<ExprId, Arc<typer::Contract>>,
    /// The first declaration of each top-level closure. The value is held so that its address is not reused.
    functions: FxHashMap<*const Closure, (Value, VarId, Var)>,
    /// For each top-level variable that depends on the chain, the files of the declarations that read the chain. A use
    /// of `Test` counts as a read by the test file.
    chain_readers: FxHashMap<Var, FxHashSet<FileId>>,
    /// `None` for what `compile-contract` refuses.
    scripts: FxHashMap<Subject, Option<Arc<Script>>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Module(*const typer::Contract),
    Function(VarId),
}

impl Deployed {
    pub fn new(session: &Session, unit: Option<&Unit>, modules: FxHashMap<ExprId, Arc<typer::Contract>>) -> Deployed {
        let (functions, chain_readers, scripts) = Default::default();
        let test_file = unit.map_or(FileId::NONE, |unit| session.loader.modules[unit.id].file);
        Deployed { unit: unit.cloned(), test_file, modules, functions, chain_readers, scripts }
    }

    pub fn test_file(&self) -> FileId {
        self.test_file
    }

    /// Records what a top-level variable depends on. `reader` is its file, if computing it read the chain, and `used`
    /// the variables that its declaration names.
    pub fn note_dependencies(&mut self, var: Var, reader: Option<FileId>, used: &[Var]) {
        let inherited = used.iter().filter_map(|var| self.chain_readers.get(var)).flatten().copied();
        let readers: FxHashSet<FileId> = inherited.chain(reader).collect();
        if !readers.is_empty() {
            self.chain_readers.insert(var, readers);
        }
    }

    /// Records the value of a top-level variable, so that a closure can be traced to its declaration.
    pub fn note_value(&mut self, id: VarId, var: Var, value: Value) {
        if let Some(address) = Closure::of(&value).map(std::ptr::from_ref) {
            self.functions.entry(address).or_insert((value, id, var));
        }
    }

    /// The script that `compile-contract` gives for `source`; `None` if there is no such script.
    pub fn script(
        &mut self,
        session: &mut Session,
        program: &Program,
        source: &Functions,
        span: Span,
    ) -> Fallible<Option<Arc<Script>>> {
        let (Some(main), Some(unit)) = (Closure::of(&source.main), &self.unit) else { return Ok(None) };
        let module = self.module(main, source, span);
        let subject = match (&module, self.function(program, main, span)) {
            (Some(contract), _) => Subject::Module(Arc::as_ptr(contract)),
            (None, Some(id)) if source.views.is_empty() => Subject::Function(id),
            (None, _) => return Ok(None),
        };
        if let Some(known) = self.scripts.get(&subject) {
            return Ok(known.clone());
        }
        let target = match subject {
            Subject::Module(_) => module.map(|contract| unit.target_of(&contract)),
            Subject::Function(id) => session.function_target(unit, id),
        };
        let script = match target {
            Some(target) => self.compile_apart_from_test(session, target, span)?,
            None => None,
        };
        self.scripts.insert(subject, script.clone());
        Ok(script)
    }

    /// A file's top-level `let () = …` runs in each call of its contract, but those of the test file are test code. They
    /// count only if the contract is written there too, and can be deployed with them.
    fn compile_apart_from_test(&self, session: &Session, target: Target, span: Span) -> Fallible<Option<Arc<Script>>> {
        let is_in_test_file = target.contract.entrypoints.iter().any(|entry| entry.span.file == self.test_file);
        if is_in_test_file && let Some(script) = compile(session, &target, span)? {
            return Ok(Some(script));
        }
        let contract = typer::Contract { test_source: Some(self.test_file), ..Arc::unwrap_or_clone(target.contract) };
        compile(session, &Target { contract: Arc::new(contract), ..target }, span)
    }

    /// The contract of the `contract_of` that `source` came from, unless the test has changed or computed a part of it.
    fn module(&self, main: &Closure, source: &Functions, span: Span) -> Option<Arc<typer::Contract>> {
        let contract = self.modules.get(&main.lambda)?;
        let has_own_views = contract.views.iter().map(|view| view.name).eq(source.views.iter().map(|view| view.0));
        let is_deployable = |closure: &Closure| {
            closure.patch.is_none() && !closure.captured.iter().any(|&(var, _)| self.is_computed_by_test(var, span))
        };
        let mut views = source.views.iter().map(|(_, view)| Closure::of(view));
        let is_intact = is_deployable(main) && views.all(|view| view.is_some_and(is_deployable));
        (has_own_views && is_intact).then(|| contract.clone())
    }

    /// The top-level function that `main` is, or that it only passes its arguments on to.
    fn function(&self, program: &Program, mut main: &Closure, span: Span) -> Option<VarId> {
        loop {
            if let Some(&(_, id, var)) = self.functions.get(&std::ptr::from_ref(main)) {
                return (!self.is_computed_by_test(var, span)).then_some(id);
            }
            main = adapted(program, main)?;
        }
    }

    /// A contract's own file may read the chain at its top level too, but then the deployed script does so on each call.
    fn is_computed_by_test(&self, var: Var, origination: Span) -> bool {
        let is_test_code = |file: &FileId| *file == self.test_file || *file == origination.file;
        self.chain_readers.get(&var).is_some_and(|readers| readers.iter().any(is_test_code))
    }
}

/// A refusal is no error yet: with the test's values as constants, the contract may still compile.
fn compile(session: &Session, target: &Target, span: Span) -> Fallible<Option<Arc<Script>>> {
    match session.compile(target) {
        Ok(compiled) => {
            let script = Script::load(Arc::new(compiled.script), &session.constants);
            Ok(Some(Arc::new(script.map_err(|fault| Diagnostic::from(fault.within(span)))?)))
        }
        Err(errors) => match errors.into_iter().find(|error| error.code == Code::InternalError) {
            Some(fault) => Err(fault.into()),
            None => Ok(None),
        },
    }
}

/// The `f` of `fun (a, b) -> f a b` or of `fun a b -> f (a, b)`. The library and the typer wrap a contract's function in
/// these, since it may be curried or take a pair.
fn adapted<'a>(program: &Program, closure: &'a Closure) -> Option<&'a Closure> {
    let ([(callee, function)], None) = (&closure.captured[..], &closure.patch) else { return None };
    let ExprKind::Lambda { itself: None, param, body } = program[closure.lambda].kind else { return None };
    let is = |id: ExprId, wanted: Var| matches!(program[id].kind, ExprKind::Var(var) if var == wanted);
    let (parameters, call) = match &program[body].kind {
        &ExprKind::Lambda { itself: None, param: second, body } => (vec![param, second], body),
        ExprKind::Let(bindings, call) => match &bindings[..] {
            [Binding { pattern: Pattern::Fields(parts), value }] if is(*value, param) => (parts.clone(), *call),
            _ => return None,
        },
        _ => return None,
    };
    let ExprKind::Apply { function: head, argument: last } = program[call].kind else { return None };
    let (head, arguments) = match (&program[head].kind, &program[last].kind) {
        (&ExprKind::Apply { function, argument }, _) => (function, vec![argument, last]),
        (_, ExprKind::Record(pair)) => (head, pair.clone()),
        _ => return None,
    };
    let passes_on = arguments.len() == parameters.len() && arguments.iter().zip(parameters).all(|(&a, p)| is(a, p));
    if is(head, *callee) && passes_on { Closure::of(function) } else { None }
}
