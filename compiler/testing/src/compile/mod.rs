//! Compiling what test code has computed: closures to lambdas and to contracts, and files to contracts.
//!
//! A contract that `compile-contract` could build is built by the same function: see [`deployed`]. Any other, such as a
//! closure over an address that the test made, is turned back into IR and goes through the same back end.

mod deployed;
mod identity;
mod printing;
mod residual;

pub(crate) use deployed::Deployed;

use crate::code::{Code, Functions, Origin};
use crate::fault::{Fallible, misuse};
use chain::Script;
use driver::{Compiled, Errors, Selection, Session};
use ir::eval::{Closure, Stopped};
use ir::{ExprId, Program, Ty, TypeKind};
use micheline::Node;
use michelson::Value;
use printing::Printing;
use residual::Scratch;
use rustc_hash::FxHashMap;
use source::{Diagnostic, Dialect, FileId, Name, Span};
use std::sync::Arc;
use vm::{Context, Machine, Sandbox};

/// How many of the latest contracts a new one is compared with.
const REMEMBERED_CONTRACTS: usize = 64;

/// Tests originate the same contract again and again, so each is compiled once.
pub(crate) struct Compiler {
    pub deployed: Deployed,
    pub printing: Printing,
    scratch: Scratch,
    contracts: Vec<(Functions, Arc<Script>)>,
    /// For each lambda expression, its latest closure and the Michelson for that.
    lambdas: FxHashMap<ExprId, (Value, Value)>,
    /// By the file, and the names of its entrypoints and views.
    files: FxHashMap<(FileId, Vec<String>, Vec<String>), Value>,
}

impl Compiler {
    pub fn new(deployed: Deployed) -> Compiler {
        let (lambdas, files) = Default::default();
        Compiler {
            deployed,
            printing: Printing::default(),
            scratch: Scratch::default(),
            contracts: vec![],
            lambdas,
            files,
        }
    }

    pub fn function(&mut self, session: &Session, program: &Program, closure: &Value, span: Span) -> Fallible {
        let Some(lambda) = Closure::of(closure).map(|closure| closure.lambda) else { return Ok(closure.clone()) };
        if let Some((latest, compiled)) = self.lambdas.get(&lambda)
            && identity::same_value(latest, closure)
        {
            return Ok(compiled.clone());
        }
        let generate =
            |program: &Program, roots: &[ExprId]| session.generate_value(program, roots[0]).map_err(Stopped::from);
        let (_, code) = self.scratch.with_expressions(program, &[(closure, program[lambda].ty)], span, generate)?;
        let stack = Machine::new(&mut Sandbox::default(), Context::default()).run_code(&code, vec![]);
        let compiled = Value::comb(stack.map_err(|failure| Stopped::of_michelson(*failure, span))?);
        self.lambdas.insert(lambda, (closure.clone(), compiled.clone()));
        Ok(compiled)
    }

    pub fn contract(
        &mut self,
        session: &mut Session,
        program: &Program,
        source: &Functions,
        span: Span,
    ) -> Fallible<Arc<Script>> {
        if let Some(script) = self.deployed.script(session, program, source, span)? {
            return Ok(script);
        }
        let mut latest = self.contracts.iter().rev().take(REMEMBERED_CONTRACTS);
        if let Some((_, script)) = latest.find(|(known, _)| identity::same_contract(known, source, program)) {
            return Ok(script.clone());
        }
        let view_types =
            source.views.iter().filter_map(|(_, view)| Some((view, program[Closure::of(view)?.lambda].ty)));
        let functions: Vec<(&Value, Ty)> = [(&source.main, source.ty)].into_iter().chain(view_types).collect();
        let script = self.scratch.with_expressions(program, &functions, span, |program, roots| {
            let ill_typed = || Stopped::from(Diagnostic::internal(span, "a contract's function has the wrong type"));
            let view = |((name, _), &code): (&(Name, Value), &ExprId)| {
                signature(program, code).map(|(input, _, output)| ir::View { name: *name, input, output, code })
            };
            let views = source.views.iter().zip(&roots[1..]).map(view).collect::<Option<_>>().ok_or_else(ill_typed)?;
            let (parameter, storage, _) = signature(program, roots[0]).ok_or_else(ill_typed)?;
            generate(
                session,
                &mut self.printing,
                program,
                &ir::Contract { parameter, storage, code: roots[0], views },
                span,
            )
        })?;
        self.contracts.push((source.clone(), script.clone()));
        Ok(script)
    }

    /// A `.tz` file's script, or a source file's contract.
    pub fn file(&mut self, session: &mut Session, path: &str, selection: &Selection, span: Span) -> Fallible {
        let Some(file) = session.loader.read(path, span) else {
            return Err(first_of(std::mem::take(&mut session.loader.diagnostics), span));
        };
        let key = (file, selection.entrypoints.clone(), selection.views.clone());
        if let Some(code) = self.files.get(&key) {
            return Ok(code.clone());
        }
        let label = path.rsplit('/').next().unwrap_or(path);
        let is_source = label.rsplit_once('.').is_some_and(|(_, end)| Dialect::from_extension(end).is_some());
        let (node, origin) = if is_source {
            let compiled = compile_file(session, &mut self.printing, path, selection, span)
                .map_err(|errors| first_of(errors, span))?;
            (compiled.script, Origin::File(Arc::new(compiled.lowered)))
        } else {
            let text = session.files().get(file).map_or("", |file| &file.text);
            let node =
                micheline::parse_toplevel(text, file, 0).map_err(|fault| Stopped::from(*fault).called_from(span))?;
            (michelson::expand_macros(node).map_err(Diagnostic::from)?, Origin::Michelson)
        };
        let code = Code { script: load(session, node, span)?, label: label.into(), origin }.into_value();
        self.files.insert(key, code.clone());
        Ok(code)
    }
}

fn compile_file(
    session: &mut Session,
    printing: &mut Printing,
    path: &str,
    selection: &Selection,
    span: Span,
) -> Result<Compiled, Errors> {
    let unit = session.check_import(path, span)?;
    let target = session.select(&unit, selection)?;
    session.compile(&target).or_else(|errors| {
        let lowered = session.lower(&target)?;
        let marked = printing.marked(&lowered.program).ok_or(errors)?;
        let script = session.generate(&marked, &lowered.contract, lowered.span).map_err(|fault| vec![fault])?;
        Ok(Compiled { lowered, script })
    })
}

pub(crate) fn generate(
    session: &Session,
    printing: &mut Printing,
    program: &Program,
    contract: &ir::Contract,
    span: Span,
) -> Fallible<Arc<Script>> {
    let marked = printing.marked(program);
    load(session, session.generate(marked.as_ref().unwrap_or(program), contract, span)?, span)
}

fn load(session: &Session, node: Node, span: Span) -> Fallible<Arc<Script>> {
    let script = Script::load(Arc::new(node), &session.constants);
    script.map(Arc::new).map_err(|error| Stopped::from(Diagnostic::from(error)).called_from(span))
}

fn first_of(errors: Errors, span: Span) -> Stopped {
    let first = errors.into_iter().next().map(|error| Stopped::from(Diagnostic { span: error.span.or(span), ..error }));
    first.unwrap_or_else(|| misuse(span, "the file cannot be read")).called_from(span)
}

/// The two parts of a function's argument, and its result.
fn signature(program: &Program, function: ExprId) -> Option<(Ty, Ty, Ty)> {
    let TypeKind::Lambda(from, to) = program.types[program[function].ty] else { return None };
    match &*program.types.row(from)?.fields {
        [first, second] => Some((first.ty, second.ty, to)),
        _ => None,
    }
}
