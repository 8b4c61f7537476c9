//! `Test.Invariant`: starts the search, and writes what it finds as a test.

use super::site::Site;
use crate::fault::Fallible;
use crate::invariant::{self, Step, Subject, Violation};
use crate::runner::Test;
use crate::{explain, trace};
use ir::{Ty, TypeKind};
use micheline::Prim;
use michelson::Value;
use num_traits::ToPrimitive;
use source::{Code, Diagnostic, Dialect};

/// A contract to call, as its address and the expression that the test wrote for it.
pub(super) fn target(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [address @ Value::Address(contract)] = site.arguments else { return Err(site.ill_typed()) };
    if let TypeKind::Opaque(_, arguments) = &test.program.types[site.types[0]] {
        test.host.note_interface(&test.program.types, contract.account, [arguments[0], arguments[1]]);
    }
    let call = test.host.session.files().text(site.span);
    let written = call.split_once("target").map_or("", |(_, argument)| argument.trim());
    let is_name = |text: &&str| !text.is_empty() && !text.contains([' ', '(']);
    let name = written.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).filter(is_name).unwrap_or(written);
    Ok(Value::pair(address.clone(), Value::string(if name.is_empty() { "contract" } else { name })))
}

pub(super) fn check(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Nat(calls), Value::List(targets), Value::List(accounts), holds] = site.arguments else {
        return Err(site.ill_typed());
    };
    let account = |value: &Value| if let Value::Address(address) = value { Some(address.account) } else { None };
    let (contracts, names): (Vec<_>, Vec<_>) = targets
        .iter()
        .filter_map(Value::as_pair)
        .filter_map(|(address, name)| Some((account(address)?, crate::data::text(name))))
        .unzip();
    let mut chain = test.host.network.chain.clone();
    chain.constants = test.host.session.constants.clone();
    let subject = Subject {
        program: test.program,
        chain,
        contracts,
        accounts: accounts.iter().filter_map(account).collect(),
        names: test.host.display.names.clone(),
        holds: holds.clone(),
        span: site.span,
    };
    test.host.renew_interest();
    let seed = test.host.random.seed_for_search();
    let Some(Violation { steps, failure }) =
        invariant::search(&subject, calls.to_u64().unwrap_or(u64::MAX), seed, &mut test.host.watch)?
    else {
        return Ok(Value::Unit);
    };
    let when = match steps.len() {
        0 => "before any call".to_owned(),
        1 => "after 1 call".to_owned(),
        count => format!("after {count} calls"),
    };
    let mut fault = Diagnostic::error(Code::TestFailed, site.span, format!("the invariant does not hold {when}"));
    if let Some(stopped) = failure {
        let cause =
            explain::stopped(test, test.host.session.files(), &test.host.display, &stopped, invariant::PREDICATE_STEPS);
        fault = fault.related(cause.span, cause.message);
    }
    if !steps.is_empty() {
        let replay = replay(test, &subject, &names, &steps);
        test.host.print(&format!("To repeat the failure, put this before a check of the invariant:\n{replay}"));
    }
    Err(fault.into())
}

/// The calls, as statements of a test.
fn replay(test: &Test<'_, '_>, subject: &Subject<'_>, names: &[&str], steps: &[Step]) -> String {
    let (host, types) = (&test.host, &test.program.types);
    let dialect = host.dialect;
    let display = crate::display::Display { dialect: Some(dialect), ..host.display.clone() };
    let call = |function: &str, arguments: &[String]| match dialect {
        Dialect::CameLigo => {
            let atom = |text: &String| {
                if text.contains([' ', '-']) && !text.starts_with(['(', '"', '[', '{']) {
                    format!(" ({text})")
                } else {
                    format!(" {text}")
                }
            };
            format!("Test.{function}{}", arguments.iter().map(atom).collect::<String>())
        }
        _ => format!("Test.{function}({})", arguments.join(", ")),
    };
    let statement = |call: String, is_unit: bool| match (dialect, is_unit) {
        (Dialect::CameLigo, true) => format!("  let () = {call} in\n"),
        (Dialect::CameLigo, false) => format!("  let _ = {call} in\n"),
        (_, false) => format!("  ignore({call});\n"),
        (_, true) => format!("  {call};\n"),
    };
    let named = |name: &str| {
        let call = call("Account.named", &[format!("{name:?}")]);
        if dialect == Dialect::CameLigo { format!("({call})") } else { call }
    };
    let source = |ty: Ty, value: &Value| display.with_names(&display.source(types, ty, value), named);
    let reads = |prim: Prim| {
        let mut scripts = subject.contracts.iter().filter_map(|contract| subject.chain.script(contract));
        scripts.any(|script| script.node.descendants().any(|node| node.as_prim().is_some_and(|(own, _)| own == prim)))
    };
    let (reads_time, mut signer, mut text) = (reads(Prim::Now), None, String::new());
    for step in steps {
        if signer.replace(step.sender) != Some(step.sender) {
            text +=
                &statement(call("State.set_source", &[source(Ty::ADDRESS, &Value::Address(step.sender.into()))]), true);
        }
        if reads_time {
            text += &statement(call("State.advance_time", &[format!("{}n", step.seconds)]), true);
        }
        if step.blocks > 1 {
            text += &statement(call("State.advance_level", &[format!("{}n", step.blocks)]), true);
        }
        let ty = host.interfaces.get(&subject.contracts[step.contract]).and_then(|interface| interface[0]);
        let argument = ty.map_or_else(|| display.michelson(&step.parameter), |ty| source(ty, &step.parameter));
        text += &statement(
            call(
                "Typed_address.transfer_exn",
                &[names[step.contract].to_owned(), argument, trace::amount(step.amount)],
            ),
            false,
        );
    }
    text
}
