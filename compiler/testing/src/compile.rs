//! Compiling what test code has computed: closures to lambdas and to contracts, and files to contracts.

use crate::runner::{Fallible, misuse};
use chain::Script;
use driver::{Errors, Lowered, Selection, Session};
use ir::eval::{Closure, Patch, Residual, Stopped};
use ir::{ExprId, ExprKind, Literal, Pattern, Program, Ty, TypeKind, Var};
use micheline::Node;
use michelson::Value;
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Diagnostic, FileId, Name, Span, recurse};
use std::sync::Arc;
use vm::{Context, Machine, Sandbox};

/// A `michelson_contract`.
pub(crate) struct Code {
    pub script: Arc<Script>,
    /// What reports call it.
    pub label: Arc<str>,
    pub origin: Origin,
}

/// What a contract's mutants are made from.
#[derive(Clone)]
pub(crate) enum Origin {
    Functions(Functions),
    File(Arc<Lowered>),
    Michelson,
}

#[derive(Clone)]
pub(crate) struct Functions {
    pub main: Value,
    /// The type of `main`, which holds the contract's interface.
    pub ty: Ty,
    pub views: Vec<(Name, Value)>,
    /// They come from `contract_of`.
    pub is_module: bool,
}

impl Code {
    pub fn of(value: &Value) -> Option<&Code> {
        match value {
            Value::Foreign(foreign) => foreign.downcast_ref(),
            _ => None,
        }
    }

    pub fn into_value(self) -> Value {
        Value::Foreign(Arc::new(self))
    }
}

/// Tests originate the same contract again and again, so each is compiled once.
#[derive(Default)]
pub(crate) struct Compiler {
    /// The contract of each `contract_of`, by its main function.
    pub modules: FxHashMap<ExprId, Arc<typer::Contract>>,
    /// The scripts of those that compile without the test, by the contract's address in memory.
    deployed: FxHashMap<*const typer::Contract, Option<Arc<Script>>>,
    /// A copy of the test program, to which closures are added back as expressions.
    scratch: Option<Program>,
    contracts: Vec<(Functions, Arc<Script>)>,
    lambdas: FxHashMap<ExprId, (Value, Value)>,
    files: FxHashMap<(FileId, Vec<String>), Value>,
}

impl Compiler {
    pub fn function(&mut self, session: &Session, program: &Program, closure: &Value, span: Span) -> Fallible {
        let Some(lambda) = Closure::of(closure).map(|closure| closure.lambda) else { return Ok(closure.clone()) };
        if let Some((_, compiled)) = self.lambdas.get(&lambda).filter(|(last, _)| same(last, closure)) {
            return Ok(compiled.clone());
        }
        let generate =
            |program: &Program, roots: &[ExprId]| session.generate_value(program, roots[0]).map_err(Stopped::from);
        let (_, code) = self.as_expressions(program, &[(closure, program[lambda].ty)], span, generate)?;
        let stack = Machine::new(&mut Sandbox::default(), Context::default()).run_code(&code, vec![]);
        let compiled = Value::comb(stack.map_err(|failure| Stopped::of_michelson(*failure, span))?);
        self.lambdas.insert(lambda, (closure.clone(), compiled.clone()));
        Ok(compiled)
    }

    pub fn contract(
        &mut self,
        session: &Session,
        program: &Program,
        source: &Functions,
        span: Span,
    ) -> Fallible<Arc<Script>> {
        if let Some(script) = self.deployed(session, source, span) {
            return Ok(script);
        }
        if let Some((_, script)) = self.contracts.iter().rev().take(64).find(|(known, _)| known.is(source, program)) {
            return Ok(script.clone());
        }
        let view_types =
            source.views.iter().filter_map(|(_, view)| Some((view, program[Closure::of(view)?.lambda].ty)));
        let functions: Vec<(&Value, Ty)> = [(&source.main, source.ty)].into_iter().chain(view_types).collect();
        let script = self.as_expressions(program, &functions, span, |program, roots| {
            let ill_typed = || Stopped::from(Diagnostic::internal(span, "a contract's function has the wrong type"));
            let view = |((name, _), &code): (&(Name, Value), &ExprId)| {
                signature(program, code).map(|(input, _, output)| ir::View { name: *name, input, output, code })
            };
            let views = source.views.iter().zip(&roots[1..]).map(view).collect::<Option<_>>().ok_or_else(ill_typed)?;
            let (parameter, storage, _) = signature(program, roots[0]).ok_or_else(ill_typed)?;
            generate(session, program, &ir::Contract { parameter, storage, code: roots[0], views }, span)
        })?;
        self.contracts.push((source.clone(), script.clone()));
        Ok(script)
    }

    /// The very script that `compile-contract` gives for a module, unless the module uses what a test has computed.
    fn deployed(&mut self, session: &Session, source: &Functions, span: Span) -> Option<Arc<Script>> {
        let main = Closure::of(&source.main).filter(|main| source.is_module && main.patch.is_none())?;
        let contract = self.modules.get(&main.lambda)?;
        if !contract.views.iter().map(|view| view.name).eq(source.views.iter().map(|view| view.0)) {
            return None;
        }
        let compile = || {
            let (program, lowered) =
                mono::lower(session.program(), session.files(), |lowering| lowering.contract(contract)).ok()?;
            let mut roots = lowered.views.iter().map(|view| view.code).chain([lowered.code]);
            let is_bound_to_test = roots.any(|root| depends_on_test(&program, root, span.file));
            (!is_bound_to_test).then(|| generate(session, &program, &lowered, span).ok())?
        };
        self.deployed.entry(Arc::as_ptr(contract)).or_insert_with(compile).clone()
    }

    /// A `.tz` file's script, or a source file's contract.
    pub fn file(&mut self, session: &mut Session, path: &str, selection: &Selection, span: Span) -> Fallible {
        let not_found = |session: &mut Session| first_of(std::mem::take(&mut session.loader.diagnostics), span);
        let Some(file) = session.loader.read(path, span) else { return Err(not_found(session)) };
        let key = (file, [selection.entrypoints.clone(), selection.views.clone()].join(&String::new()));
        if let Some(code) = self.files.get(&key) {
            return Ok(code.clone());
        }
        let label = path.rsplit('/').next().unwrap_or(path);
        let (script, origin) =
            if label.rsplit_once('.').and_then(|(_, end)| source::Dialect::from_extension(end)).is_some() {
                let lower = |session: &mut Session| {
                    let unit = session.check_import(path, span)?;
                    let target = session.select(&unit, selection)?;
                    session.lower(&target)
                };
                let lowered = lower(session).map_err(|errors| first_of(errors, span))?;
                (generate(session, &lowered.program, &lowered.contract, lowered.span)?, Origin::File(Arc::new(lowered)))
            } else {
                let text = session.files().get(file).map_or("", |file| &file.text);
                let node = micheline::parse_toplevel(text, file, 0)
                    .map_err(|fault| Stopped::from(*fault).called_from(span))?;
                (load(session, michelson::expand_macros(node).map_err(Diagnostic::from)?, span)?, Origin::Michelson)
            };
        Ok(self.files.entry(key).or_insert(Code { script, label: label.into(), origin }.into_value()).clone())
    }

    /// Hands `generate` a program in which each value is a closed expression.
    fn as_expressions<T>(
        &mut self,
        program: &Program,
        values: &[(&Value, Ty)],
        span: Span,
        generate: impl FnOnce(&Program, &[ExprId]) -> Fallible<T>,
    ) -> Fallible<T> {
        let scratch = self.scratch.get_or_insert_with(|| program.clone());
        let mut residual = Residual::new(scratch, span);
        let roots = values.iter().map(|&(value, ty)| residual.closed(value, ty)).collect::<Result<Vec<_>, _>>();
        let mut replaced = residual.replaced;
        let generated = roots.map_err(|fault| Stopped::from(*fault)).and_then(|roots| {
            roots.iter().for_each(|&root| name_constants(scratch, root, &mut replaced));
            generate(scratch, &roots)
        });
        for patch in replaced.into_iter().rev() {
            scratch[patch.target].kind = patch.kind;
        }
        generated.map_err(|stopped| stopped.called_from(span))
    }
}

pub(crate) fn generate(
    session: &Session,
    program: &Program,
    contract: &ir::Contract,
    span: Span,
) -> Fallible<Arc<Script>> {
    load(session, session.generate(program, contract, span)?, span)
}

fn load(session: &Session, node: Node, span: Span) -> Fallible<Arc<Script>> {
    let script = Script::load(Arc::new(node), &session.constants);
    script.map(Arc::new).map_err(|error| Stopped::from(Diagnostic::from(error)).called_from(span))
}

fn first_of(errors: Errors, span: Span) -> Stopped {
    let first = errors.into_iter().next().map(|error| Stopped::from(Diagnostic { span: error.span.or(span), ..error }));
    first.unwrap_or_else(|| misuse(span, "the file cannot be read")).called_from(span)
}

/// Whether code calls on the test runner, or names a constant that `test_file` may have read from the chain.
fn depends_on_test(program: &Program, root: ExprId, test_file: FileId) -> bool {
    let (mut pending, mut seen) = (vec![(root, false)], FxHashSet::default());
    while let Some((id, is_in_function)) = pending.pop() {
        let is_test_constant = !is_in_function && program[id].span.file == test_file;
        match &program[id].kind {
            ExprKind::Host { .. } => return true,
            ExprKind::Apply { .. } if is_test_constant => return true,
            ExprKind::Prim { prim, .. } if is_test_constant && prim.effect() == ir::Effect::Context => return true,
            kind if seen.insert(id) => {
                let is_in_function = is_in_function || matches!(kind, ExprKind::Lambda { .. });
                kind.for_each_child(|child| pending.push((child, is_in_function)));
            }
            _ => {}
        }
    }
    false
}

/// The two parts of a function's argument, and its result.
fn signature(program: &Program, function: ExprId) -> Option<(Ty, Ty, Ty)> {
    let TypeKind::Lambda(from, to) = program.types[program[function].ty] else { return None };
    match &*program.types.row(from)?.fields {
        [first, second] => Some((first.ty, second.ty, to)),
        _ => None,
    }
}

/// A test registers its global constants as it runs, so their hashes are only known now, as captured strings.
fn name_constants(program: &mut Program, root: ExprId, replaced: &mut Vec<Patch>) {
    let (mut pending, mut seen) = (vec![root], FxHashSet::default());
    let mut bound = FxHashMap::<Var, ExprId>::default();
    while let Some(id) = pending.pop() {
        if !seen.insert(id) {
            continue;
        }
        program[id].kind.for_each_child(|child| pending.push(child));
        match &program[id].kind {
            ExprKind::Let(bindings, _) => bound.extend(bindings.iter().filter_map(|binding| match binding.pattern {
                Pattern::Var(var) => Some((var, binding.value)),
                _ => None,
            })),
            ExprKind::Host { name, args, .. } if *name == "GLOBAL_CONSTANT" => {
                let follow = |&id: &ExprId| {
                    if let ExprKind::Var(var) = program[id].kind { bound.get(&var).copied() } else { None }
                };
                let value = std::iter::successors(args.first().copied(), follow).take(64).last();
                if let Some(ExprKind::Literal(Literal::String(hash))) = value.map(|value| &program[value].kind) {
                    let named = ExprKind::GlobalConstant(Name::new(hash));
                    replaced.push(Patch { target: id, kind: std::mem::replace(&mut program[id].kind, named) });
                }
            }
            _ => {}
        }
    }
}

impl Functions {
    /// Whether both are sure to compile to the same script.
    fn is(&self, other: &Functions, program: &Program) -> bool {
        // Each `contract_of M` has its own copy of the dispatch, at the same place and over the same functions.
        let same_function = |a: &Value, b: &Value| match (Closure::of(a), Closure::of(b)) {
            _ if a == b => true,
            (Some(a), Some(b)) if self.is_module && other.is_module => {
                let (ours, theirs) = (&program[a.lambda], &program[b.lambda]);
                (ours.span, ours.ty) == (theirs.span, theirs.ty) && same_environment(a, b)
            }
            _ => same(a, b),
        };
        self.ty == other.ty
            && same_function(&self.main, &other.main)
            && self.views.len() == other.views.len()
            && self.views.iter().zip(&other.views).all(|(a, b)| a.0 == b.0 && same_function(&a.1, &b.1))
    }
}

fn same(a: &Value, b: &Value) -> bool {
    a == b || Closure::of(a).zip(Closure::of(b)).is_some_and(|(a, b)| a.lambda == b.lambda && same_environment(a, b))
}

/// Closures under a patch are never taken for each other, which also keeps this from walking every mutant whole.
fn same_environment(a: &Closure, b: &Closure) -> bool {
    let same_capture = |(a, b): (&(Var, Value), &(Var, Value))| a.0 == b.0 && same(&a.1, &b.1);
    a.patch.is_none()
        && b.patch.is_none()
        && a.captured.len() == b.captured.len()
        && recurse(|| a.captured.iter().zip(&b.captured).all(same_capture))
}
