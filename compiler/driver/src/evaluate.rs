//! Runs compiled Michelson: to turn an expression into a value, and for `dry-run`.

use crate::arguments::Wrapping;
use crate::{Argument, Compiled, Errors, Notation, Session, show_value};
use michelson::{Checker, Mode, Offline, Operation, Value};
use source::{Code, Diagnostic, Span};
use std::sync::Arc;
use vm::{Cause, Context, Failure, Machine, Sandbox};

/// Far more than a storage takes to compute, and little enough that an endless loop is stopped in about a second.
const MAX_EXPRESSION_GAS: u64 = 400_000;

/// How some code ended, if it could be run at all.
pub type Run<T> = Result<T, Box<Failure>>;

/// A value, with its type as the source has it.
pub struct Evaluated {
    pub value: Value,
    pub types: ir::Types,
    pub ty: ir::Ty,
}

impl Evaluated {
    pub fn show(&self, notation: Notation) -> String {
        show_value(&self.types, self.ty, &self.value, notation)
    }

    pub fn ligo_tree(&self) -> serde_json::Value {
        crate::ligo_tree::tree(&self.types, self.ty, &self.value)
    }
}

pub struct DryRun {
    pub result: Run<(Vec<Arc<Operation>>, Evaluated)>,
    /// Of running the code, without that of loading the script and its storage.
    pub milligas: u64,
}

impl Session {
    /// Runs an expression, which may fail.
    pub fn run(&self, argument: &Argument, context: &Context) -> Result<Run<Evaluated>, Errors> {
        let (program, root) = self.lower_argument(argument)?;
        let (_, code) = self.generate_value(&program, root).map_err(|fault| vec![fault])?;
        let (ty, mut chain) = (program[root].ty, Sandbox::default());
        let mut machine = Machine::new(&mut chain, context.clone());
        machine.gas = MAX_EXPRESSION_GAS * 1000;
        let stack = machine.run_code(&code, vec![]);
        Ok(stack.map(|mut stack| Evaluated { value: stack.pop().unwrap_or(Value::Unit), types: program.types, ty }))
    }

    /// The value of an expression; its failure is an error.
    pub fn evaluate(&self, argument: &Argument, context: &Context) -> Result<Evaluated, Errors> {
        self.run(argument, context)?
            .map_err(|failure| vec![self.explain(&failure, "this expression", argument.expr.span)])
    }

    /// An expression's value as Michelson data.
    pub fn compile_value(
        &self,
        argument: &Argument,
        context: &Context,
    ) -> Result<(micheline::Node, Evaluated), Errors> {
        let (evaluated, span) = (self.evaluate(argument, context)?, argument.expr.span);
        let mut node = evaluated.value.to_node(Mode::Readable);
        if let (Wrapping::DynamicStorage(_), Some(row)) = (&argument.wrapping, evaluated.types.row(evaluated.ty)) {
            let table =
                row.fields.iter().position(|field| field.name.is_some_and(|name| name == "dynamic_entrypoints"));
            let parts = node.children_mut();
            let table = if table == Some(0) { parts.first_mut() } else { parts.last_mut() };
            table.into_iter().for_each(crate::packed::respell_table);
        }
        let ty = evaluated.types.michelson(evaluated.ty).filter(|ty| ty.is_passable());
        match ty.map(|ty| michelson::check_data(&node, &ty)) {
            Some(Err(fault)) if fault.kind.is_user_fault() => Err(vec![fault.within(span).into()]),
            Some(Err(fault)) => {
                Err(vec![Diagnostic::internal(span, format!("the generated value is ill-typed: {fault}"))])
            }
            _ => Ok((node, evaluated)),
        }
    }

    /// Calls a contract on a chain where it is the only one.
    pub fn dry_run(
        &self,
        compiled: &Compiled,
        parameter: Value,
        storage: Value,
        context: &Context,
    ) -> Result<DryRun, Errors> {
        let (script, mut chain) = self.alone_on_chain(compiled, &storage, context)?;
        let (types, contract) = (&compiled.lowered.program.types, &compiled.lowered.contract);
        let mut machine = Machine::new(&mut chain, context.clone());
        let result = machine.run_contract(&script, parameter, storage);
        let result = result.map(|returned| {
            (returned.operations, Evaluated { value: returned.storage, types: types.clone(), ty: contract.storage })
        });
        Ok(DryRun { result, milligas: machine.gas_used() })
    }

    /// Runs a view as [`Session::dry_run`] runs an entrypoint. Gives its result, and the milligas of running its code.
    pub fn dry_run_view(
        &self,
        compiled: &Compiled,
        name: &str,
        argument: Value,
        storage: Value,
        context: &Context,
    ) -> Result<(Run<Evaluated>, u64), Errors> {
        let (script, mut chain) = self.alone_on_chain(compiled, &storage, context)?;
        let declared = compiled.lowered.contract.views.iter().find(|view| view.name == name);
        let (view, declared) = script.views.iter().find(|view| view.name == name).zip(declared).ok_or_else(|| {
            vec![Diagnostic::error(Code::UnknownEntrypoint, Span::NONE, format!("the contract has no view `{name}`"))]
        })?;
        // A view is never sent tez.
        let mut machine = Machine::new(&mut chain, Context { amount: 0, ..context.clone() });
        let result = machine.run_code(&view.code, vec![Value::pair(argument, storage)]).map(|mut stack| {
            let types = compiled.lowered.program.types.clone();
            Evaluated { value: stack.pop().unwrap_or(Value::Unit), types, ty: declared.output }
        });
        Ok((result, machine.gas_used()))
    }

    fn alone_on_chain(
        &self,
        compiled: &Compiled,
        storage: &Value,
        context: &Context,
    ) -> Result<(Arc<michelson::typed::Contract>, Sandbox), Errors> {
        let script = self
            .with_constants(&compiled.script, |script| Checker::new(&Offline).script(script))
            .map_err(|fault| vec![fault.into()])?;
        let (types, contract) = (&compiled.lowered.program.types, &compiled.lowered.contract);
        let (script, mut chain) = (Arc::new(script), Sandbox::default());
        chain.parameters.extend(types.annotated(contract.parameter).map(|ty| (context.self_address, ty)));
        chain.views.insert(
            context.self_address,
            vm::ViewTarget { contract: script.clone(), storage: storage.clone(), balance: context.balance, gas: 0 },
        );
        Ok((script, chain))
    }

    /// A failure at its line in the source. `subject` says what was running.
    pub fn explain(&self, failure: &Failure, subject: &str, fallback: Span) -> Diagnostic {
        let message = match &failure.cause {
            Cause::Failed(value) => format!("{subject} fails with {}", value.to_node(Mode::Readable)),
            cause => format!("{subject} stops: {cause}"),
        };
        let fault = Diagnostic::error(Code::RunFailed, failure.span.or(fallback), message);
        let fault = match failure.cause {
            Cause::OutOfGas | Cause::TooDeep => fault.hint("look for a loop or a recursion that never ends"),
            _ => fault,
        };
        failure.calls.iter().take(5).fold(fault, |fault, &call| fault.related(call, "called from here"))
    }
}
