//! Reading the chain.

use super::site::{Site, from_node};
use crate::data::{self, item_type};
use crate::fault::Fallible;
use crate::runner::Test;
use ir::Ty;
use ir::eval::Stopped;
use micheline::identity::{Account, Address};
use michelson::{List, Map, Type, Value};
use source::Span;
use std::sync::Arc;

pub(super) fn balance(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Address(Address { account, .. })] = site.arguments else { return Err(site.ill_typed()) };
    match (test.host.network.chain.balance(account), account) {
        (Some(balance), _) => Ok(Value::Mutez(balance)),
        (None, Account::Implicit(_)) => Ok(Value::Mutez(0)),
        (None, _) => Err(no_contract(site, account)),
    }
}

pub(super) fn storage(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Address(Address { account, .. })] = site.arguments else { return Err(site.ill_typed()) };
    let chain = &test.host.network.chain;
    let (Some(storage), Some(script)) = (chain.storage(account), chain.script(account)) else {
        return Err(no_contract(site, account));
    };
    let ty = &script.contract.storage;
    let storage = if ty.is_big_map_value() { storage.clone() } else { chain::detached(storage) };
    if data::is_program(&test.program.types, site.result) {
        return data::program_of(&storage, site.span);
    }
    let wanted = test.michelson_type(site.result, site.span)?;
    if wanted == *ty {
        return Ok(storage);
    }
    from_node(test, data::spell(&storage, site.span)?, &wanted)
        .map_err(|error| site.misuse(format!("the storage of {account} has another type: {error}")))
}

pub(super) fn last_originations(test: &mut Test<'_, '_>, _: &Site<'_>) -> Fallible {
    let mut made = Map::default();
    for (creator, contract) in test.host.network.last.iter().flat_map(|applied| &applied.originations).rev() {
        let creator = Value::Address((*creator).into());
        let later = if let Some(Value::List(later)) = made.get(&creator) { later.clone() } else { List::default() };
        made.insert_mut(creator, Value::List(later.push_front(Value::Address((*contract).into()))));
    }
    Ok(Value::Map(Arc::new(made)))
}

pub(super) fn last_events(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Address(address), Value::String(tag)] = site.arguments else { return Err(site.ill_typed()) };
    let events = events_of(test, tag, item_type(&test.program.types, site.result), site.span)?;
    let own = events.into_iter().filter(|(contract, _)| *contract == address.account);
    Ok(Value::list(own.map(|(_, payload)| payload)))
}

/// Those of every contract, each paired with its address. As in LIGO, the latest comes first.
pub(super) fn tagged_events(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::String(tag)] = site.arguments else { return Err(site.ill_typed()) };
    let pair = test.program.types.row(item_type(&test.program.types, site.result)).ok_or_else(|| site.ill_typed())?;
    let events = events_of(test, tag, pair.fields[1].ty, site.span)?;
    Ok(Value::list(
        events.into_iter().rev().map(|(contract, payload)| Value::pair(Value::Address(contract.into()), payload)),
    ))
}

/// The last operation's events of this tag and type.
fn events_of(test: &mut Test<'_, '_>, tag: &str, ty: Ty, span: Span) -> Result<Vec<(Account, Value)>, Stopped> {
    let (ty, tag) = (test.michelson_type(ty, span)?, tag.trim_start_matches('%'));
    let is_wanted = |event: &&chain::Event| {
        event.tag.map_or(tag.is_empty() || tag == "default", |name| name == tag)
            && Type::from_node(&event.ty).is_ok_and(|emitted| emitted == ty)
    };
    let events = test.host.network.last.iter().flat_map(|applied| &applied.events);
    Ok(events.filter(is_wanted).map(|event| (event.contract, event.payload.clone())).collect())
}

fn no_contract(site: &Site<'_>, account: &Account) -> Stopped {
    site.misuse(format!("there is no contract at {account}"))
}
