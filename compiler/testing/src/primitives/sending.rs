//! Sending operations, each in a block of its own.

use super::site::Site;
use crate::data::{self, item_type};
use crate::fault::Fallible;
use crate::outcome;
use crate::runner::Test;
use chain::{Applied, Call};
use ir::TypeKind;
use ir::eval::fields_of;
use micheline::{Node, Prim};
use michelson::Value;

pub(super) fn transfer(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let call = transfer_call(test, site)?;
    let outcomes = test.host.submit(&test.program.types, &[call], site.span)?;
    outcome::result(&test.program.types, site.result, ["Success", "Fail"], &outcomes[0], site.span)
}

pub(super) fn transfer_or_fail(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let call = transfer_call(test, site)?;
    Ok(gas(&test.host.submit_or_fail(&test.program.types, &[call], site.span)?[0]))
}

pub(super) fn batch(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let (calls, types) = (batch_calls(test, site)?, &test.program.types);
    let mut results = Vec::new();
    for outcome in test.host.submit(&test.program.types, &calls, site.span)? {
        results.push(outcome::result(
            types,
            item_type(types, site.result),
            ["Applied", "Failed"],
            &outcome,
            site.span,
        )?);
    }
    Ok(Value::list(results))
}

pub(super) fn batch_or_fail(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let calls = batch_calls(test, site)?;
    Ok(Value::list(test.host.submit_or_fail(&test.program.types, &calls, site.span)?.iter().map(gas)))
}

pub(super) fn originate(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [_, _, Value::Mutez(balance)] = site.arguments else { return Err(site.ill_typed()) };
    let (code, storage) = (site.code(0)?, site.node(test, 1)?);
    let call = Call::Originate { script: code.script.clone(), storage, balance: *balance };
    let (_, address) = test.host.submit_or_fail(&test.program.types, &[call], site.span)?[0].originations[0];
    test.host.network.labels.insert(address, code.label.clone());
    if let TypeKind::Opaque(_, arguments) = &test.program.types[site.result] {
        test.host.note_interface(&test.program.types, address, [arguments[0], arguments[1]]);
    }
    test.host.note_contract(test.program, &site.arguments[0], site.span);
    Ok(Value::Address(address.into()))
}

fn gas(applied: &Applied) -> Value {
    Value::nat(applied.own_gas())
}

fn transfer_call(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible<Call> {
    let [Value::Address(destination) | Value::Contract(destination), argument, Value::Mutez(amount)] = site.arguments
    else {
        return Err(site.ill_typed());
    };
    let argument = match (argument, &test.program.types[site.types[1]]) {
        // An implicit account has no parameter type, so a ticket for one must say what it holds.
        (Value::Ticket(ticket), &TypeKind::Ticket(contents)) => {
            let ticketer = Node::string(ticket.ticketer.to_string());
            let ty = test.michelson_type(contents, site.span)?.to_node();
            let contents = data::spell(&ticket.contents, site.span)?;
            Node::prim(Prim::DTicket, [ticketer, ty, contents, Node::int(ticket.amount.clone())])
        }
        _ => site.node(test, 1)?,
    };
    Ok(Call::Transfer { destination: *destination, amount: *amount, argument })
}

fn batch_calls(test: &Test<'_, '_>, site: &Site<'_>) -> Fallible<Vec<Call>> {
    let [Value::List(listed)] = site.arguments else { return Err(site.ill_typed()) };
    let types = &test.program.types;
    let call = |listed: &Value| match fields_of(types.row(item_type(types, site.types[0]))?, listed)?[..] {
        [&Value::Address(destination), argument, &Value::Mutez(amount)] => {
            Some(Call::Transfer { destination, amount, argument: data::node_of(argument) })
        }
        _ => None,
    };
    let calls: Vec<Call> = listed.iter().map(call).collect::<Option<_>>().ok_or_else(|| site.ill_typed())?;
    if calls.is_empty() {
        return Err(site.misuse("a batch needs at least one call"));
    }
    Ok(calls)
}
