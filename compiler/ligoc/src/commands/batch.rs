//! `dry-run --batch`: several calls of one contract, as one atomic operation on a simulated chain.

use crate::disk::Disk;
use crate::flags::{ContractFlags, Output, parse_tez};
use crate::output;
use chain::{Applied, Call, Chain, Outcome, Script};
use driver::load::{FileSystem, decode};
use driver::{Errors, Evaluated, Input, Notation, Session, Target};
use micheline::identity::Account;
use serde_json::{Value as Json, json};
use source::{Code, Diagnostic, Span};
use std::path::Path;
use std::sync::Arc;
use vm::Context;

/// What the source holds, in mutez: more than all the tez that there is.
const SOURCE_BALANCE: i64 = i64::MAX / 2;

/// A call as the file has it.
struct Listed {
    parameter: String,
    entrypoint: Option<String>,
    amount: i64,
}

pub fn run(
    session: &mut Session,
    target: &Target,
    path: &Path,
    storage: &str,
    flags: &ContractFlags,
    context: &Context,
    is_json: bool,
) -> Result<Output, Errors> {
    let invalid = |cause: String| vec![Diagnostic::error(Code::InvalidBatch, Span::NONE, cause)];
    let listed = read(path).map_err(|cause| invalid(format!("{}: {cause}", path.display())))?;
    let (address, mut calls) = (context.self_address, vec![]);
    for (index, call) in listed.iter().enumerate() {
        let input = Input { label: &format!("<call {}>", index + 1), text: &call.parameter };
        let parameter = session.parameter(target, input, call.entrypoint.as_deref().or(flags.entrypoint()))?;
        let (argument, _) = session.compile_value(&parameter, context)?;
        calls.push(Call::Transfer { destination: address.into(), amount: call.amount, argument });
    }
    let storage = session.storage(target, Input { label: "<storage>", text: storage })?;
    let (storage, compiled) = (session.evaluate(&storage, context)?, session.compile(target)?);
    let script = Script::load(Arc::new(compiled.script), &session.constants).map_err(|fault| vec![fault.into()])?;

    let mut chain = Chain::new(context.now.clone(), context.chain_id);
    chain.constants = session.constants.clone();
    chain.mint(context.source, SOURCE_BALANCE);
    let installed = chain.install(address, Arc::new(script), &storage.value, context.balance);
    installed.map_err(|reason| invalid(format!("the storage cannot be put on a chain: {reason}")))?;
    let outcomes = chain.submit(context.source, &calls);

    let value = chain.storage(&address).map_or_else(|| storage.value.clone(), chain::detached);
    let storage = Evaluated { value, ..storage }.show(Notation::Source(target.unit.dialect));
    let balance = chain.balance(&address).unwrap_or(0);
    let text = if is_json {
        let calls: Json = outcomes.iter().map(as_json).collect();
        format!("{:#}", json!({ "calls": calls, "storage": storage, "balance": balance }))
    } else {
        let calls: String = (1..).zip(&outcomes).map(|(number, outcome)| as_text(number, outcome)).collect();
        format!("{calls}storage: {storage}\nbalance: {balance}mutez")
    };
    let Some(Outcome::Failed(rejection)) = outcomes.iter().find(|outcome| matches!(outcome, Outcome::Failed(_))) else {
        return Ok(text.into());
    };
    let name = flags.module.clone().unwrap_or_else(|| flags.file.display().to_string());
    let label = |account: &Account| (*account == address).then(|| name.clone());
    let written = output::write(None, &(text + "\n"));
    Err([testing::explain_rejection(rejection, Span::NONE, &label)].into_iter().chain(written.err()).collect())
}

fn read(path: &Path) -> Result<Vec<Listed>, String> {
    let text = decode(Disk.read(path).map_err(|cause| format!("cannot read it: {}", cause.kind()))?);
    let items: Vec<Json> =
        serde_json::from_str(&text).map_err(|cause| format!("a batch is a JSON list of calls: {cause}"))?;
    if items.is_empty() {
        return Err("a batch needs at least one call".into());
    }
    (1..).zip(&items).map(|(number, item)| listed(item).map_err(|cause| format!("call {number}: {cause}"))).collect()
}

fn listed(item: &Json) -> Result<Listed, String> {
    let fields = match item {
        Json::String(parameter) => return Ok(Listed { parameter: parameter.clone(), entrypoint: None, amount: 0 }),
        Json::Object(fields) => fields,
        _ => return Err("a call is an expression in a string, or an object with a `parameter`".into()),
    };
    if let Some(key) = fields.keys().find(|key| !["parameter", "entrypoint", "amount"].contains(&key.as_str())) {
        return Err(format!("unknown key `{key}`; the keys are `parameter`, `entrypoint` and `amount`"));
    }
    let text = |key: &str| {
        fields.get(key).map(|value| value.as_str().ok_or_else(|| format!("`{key}` must be a string"))).transpose()
    };
    Ok(Listed {
        parameter: text("parameter")?.ok_or("it has no `parameter`")?.into(),
        entrypoint: text("entrypoint")?.map(String::from),
        amount: text("amount")?.map_or(Ok(0), parse_tez)?,
    })
}

fn status(outcome: &Outcome) -> &'static str {
    match outcome {
        Outcome::Applied(_) => "applied",
        Outcome::Failed(_) => "failed",
        Outcome::Backtracked(_) => "backtracked",
        Outcome::Skipped => "skipped",
    }
}

/// What a call led to, beyond itself.
fn effects(applied: &Applied) -> Vec<String> {
    let transfers = applied.transfers.iter().filter(|transfer| transfer.depth > 0).map(|transfer| {
        format!("transfer of {}mutez to {}%{}", transfer.amount, transfer.destination, transfer.entrypoint)
    });
    let originations = applied.originations.iter().map(|(_, contract)| format!("origination of {contract}"));
    let events =
        applied.events.iter().map(|event| format!("event %{} {}", event.tag.as_deref().unwrap_or(""), event.payload));
    transfers.chain(originations).chain(events).collect()
}

fn as_text(number: usize, outcome: &Outcome) -> String {
    let details = match outcome {
        Outcome::Applied(applied) => {
            let effects: String = effects(applied).iter().map(|effect| format!("\n  {effect}")).collect();
            format!(", {} gas, {}mutez burnt{effects}", applied.gas(), applied.burnt)
        }
        _ => String::new(),
    };
    format!("call {number}: {}{details}\n", status(outcome))
}

fn as_json(outcome: &Outcome) -> Json {
    let status = status(outcome);
    match outcome {
        Outcome::Applied(applied) => {
            json!({ "status": status, "milligas": applied.milligas, "burnt": applied.burnt, "effects": effects(applied) })
        }
        Outcome::Failed(rejection) => json!({ "status": status, "reason": rejection.reason.to_string() }),
        _ => json!({ "status": status }),
    }
}
