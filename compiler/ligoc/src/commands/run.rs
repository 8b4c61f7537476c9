//! The commands that run compiled Michelson.

use crate::flags::{ChainFlags, Common, ContractFlags, Output, Syntax};
use driver::{Argument, Errors, Input, Notation, Session, Target};
use michelson::{Mode, Operation, OperationKind, Value};
use serde_json::json;
use source::{Dialect, Span};
use std::path::PathBuf;
use std::process::ExitCode;
use vm::{Cause, Failure};

/// What every such command takes.
#[derive(clap::Args)]
struct Running {
    /// Print what LIGO prints; a failure is then a result, not an error
    #[arg(long, hide = true)]
    as_ligo: bool,
    #[command(flatten)]
    chain: ChainFlags,
    #[command(flatten)]
    common: Common,
}

impl Running {
    fn value(&self, session: &Session, expression: &Argument, dialect: Dialect) -> Result<Output, Errors> {
        match session.run(expression, &self.chain.context())? {
            Ok(value) if self.common.reporting.has_ligos_shapes() => Ok(json_result(value.ligo_tree())),
            Ok(value) => {
                Ok(self.result(value.show(if self.as_ligo { Notation::Ligo } else { Notation::Source(dialect) })))
            }
            Err(failure) => self.failure(session, &failure, "this expression", Span::NONE),
        }
    }

    fn result(&self, text: String) -> Output {
        if self.common.reporting.is_json() { json_result(text.into()) } else { text.into() }
    }

    fn failure(&self, session: &Session, failure: &Failure, subject: &str, fallback: Span) -> Result<Output, Errors> {
        let (Cause::Failed(value), true) = (&failure.cause, self.as_ligo) else {
            return Err(vec![session.explain(failure, subject, fallback)]);
        };
        let value = value.to_node(Mode::Readable).pretty();
        Ok(if self.common.reporting.is_json() {
            format!("{:#}", json!({ "value": null, "failure": value }))
        } else {
            format!("failed with: {value}")
        }
        .into())
    }
}

#[derive(clap::Args)]
pub struct DryRun {
    #[command(flatten)]
    contract: ContractFlags,
    /// A call such as `Increment 1`, or with -e the entrypoint's argument; left out with --batch
    #[arg(allow_negative_numbers = true)]
    parameter: String,
    /// The storage before the call
    #[arg(allow_negative_numbers = true, required_unless_present = "batch", conflicts_with = "batch")]
    storage: Option<String>,
    /// Run the calls that a JSON file lists, as one atomic operation
    #[arg(long, value_name = "FILE", conflicts_with_all = ["amount", "sender"])]
    batch: Option<PathBuf>,
    /// Run this view, with PARAMETER as its argument
    #[arg(long, value_name = "NAME", conflicts_with_all = ["amount", "batch"])]
    view: Option<String>,

    #[command(flatten)]
    running: Running,
}

impl DryRun {
    pub fn run(self) -> ExitCode {
        self.running.common.run_on(&self.contract.file, |session, unit| {
            let (target, context) = (session.select(&unit, &self.contract.selection())?, self.running.chain.context());
            if let Some(batch) = &self.batch {
                // With no parameter given, the storage is the first expression.
                let (selection, is_json) = (&self.contract, self.running.common.reporting.is_json());
                return super::batch::run(session, &target, batch, &self.parameter, selection, &context, is_json);
            }
            let storage = self.storage.as_deref().unwrap_or_default();
            if let Some(view) = &self.view {
                return self.run_view(session, &target, view, storage);
            }
            let parameter = session.parameter(
                &target,
                Input { label: "<parameter>", text: &self.parameter },
                self.contract.entrypoint(),
            )?;
            let storage = session.storage(&target, Input { label: "<storage>", text: storage })?;
            let compiled = session.compile(&target)?;
            let (parameter, storage) = (session.evaluate(&parameter, &context)?, session.evaluate(&storage, &context)?);
            let run = session.dry_run(&compiled, parameter.value, storage.value, &context)?;
            let gas = gas(run.milligas);
            let (operations, storage) = match run.result {
                Ok(returned) => returned,
                Err(failure) => {
                    let failed = self.running.failure(session, &failure, "the contract", compiled.lowered.span);
                    return failed.map_err(|errors| {
                        errors.into_iter().map(|error| error.hint(format!("it used {gas} gas up to here"))).collect()
                    });
                }
            };
            if self.running.common.reporting.has_ligos_shapes() {
                let operations = operations.iter().map(|operation| describe(operation, unit.dialect)).collect();
                return Ok(json_result(driver::ligo_tree::outcome(operations, storage.ligo_tree())));
            }
            if self.running.as_ligo {
                let opened: String = operations
                    .iter()
                    .map(|operation| format!("CONS(Operation({}) , ", describe(operation, unit.dialect)))
                    .collect();
                return Ok(self.running.result(format!(
                    "( {opened}LIST_EMPTY(){} , {} )",
                    ")".repeat(operations.len()),
                    storage.show(Notation::Ligo)
                )));
            }
            let storage = storage.show(Notation::Source(unit.dialect));
            let operations: Vec<String> =
                operations.iter().map(|operation| describe(operation, unit.dialect)).collect();
            if self.running.common.reporting.is_json() {
                return Ok(format!(
                    "{:#}",
                    json!({ "storage": storage, "operations": operations, "milligas": run.milligas })
                )
                .into());
            }
            let operations: String = if operations.is_empty() {
                " none".into()
            } else {
                operations.iter().map(|operation| format!("\n  {operation}")).collect()
            };
            Ok(format!("storage: {storage}\noperations:{operations}\ngas: {gas}").into())
        })
    }

    fn run_view(&self, session: &mut Session, target: &Target, name: &str, storage: &str) -> Result<Output, Errors> {
        let argument = session.view_argument(target, Input { label: "<parameter>", text: &self.parameter }, name)?;
        let storage = session.storage(target, Input { label: "<storage>", text: storage })?;
        let (compiled, context) = (session.compile(target)?, self.running.chain.context());
        let (argument, storage) = (session.evaluate(&argument, &context)?, session.evaluate(&storage, &context)?);
        let (result, milligas) = session.dry_run_view(&compiled, name, argument.value, storage.value, &context)?;
        let result = match result {
            Ok(result) => result.show(Notation::Source(target.unit.dialect)),
            Err(failure) => return self.running.failure(session, &failure, "the view", compiled.lowered.span),
        };
        if self.running.common.reporting.is_json() {
            return Ok(format!("{:#}", json!({ "result": result, "milligas": milligas })).into());
        }
        Ok(format!("result: {result}\ngas: {}", gas(milligas)).into())
    }
}

fn json_result(value: serde_json::Value) -> Output {
    format!("{:#}", json!({ "value": value, "failure": null })).into()
}

fn gas(milligas: u64) -> String {
    format!("{}.{:03}", milligas / 1000, milligas % 1000)
}

/// An operation as the call that makes it. Its payload is Michelson, since only its recipient knows its source type.
fn describe(operation: &Operation, dialect: Dialect) -> String {
    let data = |value: &Value| value.to_node(Mode::Readable).pretty().split_whitespace().collect::<Vec<_>>().join(" ");
    let delegate = |delegate: &Option<_>| match (delegate, dialect) {
        (Some(delegate), Dialect::CameLigo) => format!("(Some \"{delegate}\")"),
        (Some(delegate), _) => format!("Some(\"{delegate}\")"),
        (None, Dialect::JsLigo) => "None()".into(),
        (None, _) => "None".into(),
    };
    let (function, arguments) = match &operation.kind {
        OperationKind::Transfer { destination, amount, argument } => {
            ("transaction", vec![data(argument), format!("{amount}mutez"), format!("\"{destination}\"")])
        }
        OperationKind::Origination { script, delegate: baker, balance, storage, .. } => (
            "create_contract",
            vec![format!("<{} bytes>", script.size()), delegate(baker), format!("{balance}mutez"), data(storage)],
        ),
        OperationKind::Delegation(baker) => ("set_delegate", vec![delegate(baker)]),
        OperationKind::Event { tag, payload, .. } => {
            ("emit", vec![format!("\"%{}\"", tag.as_deref().unwrap_or_default()), data(payload)])
        }
    };
    match dialect {
        Dialect::CameLigo => format!("Tezos.{function} {}", arguments.join(" ")),
        _ => format!("Tezos.{function}({})", arguments.join(", ")),
    }
}

#[derive(clap::Args)]
pub struct Interpret {
    #[arg(allow_negative_numbers = true)]
    expression: String,
    /// A file whose declarations the expression may name
    #[arg(long, value_name = "FILE")]
    init_file: Option<PathBuf>,
    #[command(flatten)]
    running: Running,
}

impl Interpret {
    pub fn run(self) -> ExitCode {
        self.running.common.run_after(Syntax::Auto, self.init_file.as_deref(), |session, dialect, unit| {
            let expression =
                session.expression(Input { label: "<expression>", text: &self.expression }, dialect, unit)?;
            self.running.value(session, &expression, dialect)
        })
    }
}

#[derive(clap::Args)]
pub struct EvaluateCall {
    /// A .mligo or .jsligo file
    file: PathBuf,
    function: String,
    #[arg(allow_negative_numbers = true)]
    argument: String,
    #[command(flatten)]
    running: Running,
}

impl EvaluateCall {
    pub fn run(self) -> ExitCode {
        self.running.common.run_on(&self.file, |session, unit| {
            let call = session.call(
                &unit,
                Input { label: "<function>", text: &self.function },
                Input { label: "<argument>", text: &self.argument },
            )?;
            self.running.value(session, &call, unit.dialect)
        })
    }
}

#[derive(clap::Args)]
pub struct EvaluateExpr {
    /// A .mligo or .jsligo file
    file: PathBuf,
    #[arg(allow_negative_numbers = true)]
    expression: Option<String>,
    /// The declaration to evaluate, if no expression is given
    #[arg(short, long, value_name = "NAME", default_value = "main", conflicts_with = "expression")]
    entry_point: String,
    #[command(flatten)]
    running: Running,
}

impl EvaluateExpr {
    pub fn run(self) -> ExitCode {
        self.running.common.run_on(&self.file, |session, unit| {
            let input = Input { label: "<expression>", text: self.expression.as_ref().unwrap_or(&self.entry_point) };
            let expression = session.expression(input, unit.dialect, Some(&unit))?;
            self.running.value(session, &expression, unit.dialect)
        })
    }
}
