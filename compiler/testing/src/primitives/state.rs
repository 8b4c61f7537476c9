//! Changing the chain by other means than operations.

use super::site::Site;
use crate::fault::Fallible;
use crate::runner::Test;
use chain::{CYCLE_BLOCKS, MAX_DRAWN_BLOCKS, Policy};
use micheline::identity::{Account, Address, KeyHash};
use michelson::{Shape, Value};
use num_traits::ToPrimitive;

pub(super) fn reset(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Timestamp(now), Value::Nat(count), Value::List(balances)] = site.arguments else {
        return Err(site.ill_typed());
    };
    let balances: Vec<i64> = balances.iter().filter_map(mutez).collect();
    let network = test.host.genesis.network(now.clone(), count.to_usize().unwrap_or(usize::MAX), &balances);
    test.host.network = network.map_err(|cause| site.misuse(cause))?;
    Ok(Value::Unit)
}

pub(super) fn save(test: &mut Test<'_, '_>, _: &Site<'_>) -> Fallible {
    test.host.snapshots.push(test.host.network.clone());
    Ok(Value::Unit)
}

pub(super) fn restore(test: &mut Test<'_, '_>, _: &Site<'_>) -> Fallible {
    if let Some(snapshot) = test.host.snapshots.pop() {
        test.host.network = snapshot;
    }
    Ok(Value::Unit)
}

pub(super) fn drop_snapshot(test: &mut Test<'_, '_>, _: &Site<'_>) -> Fallible {
    test.host.snapshots.pop();
    Ok(Value::Unit)
}

pub(super) fn set_now(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Timestamp(now)] = site.arguments else { return Err(site.ill_typed()) };
    test.host.network.chain.now = now.clone();
    Ok(Value::Unit)
}

pub(super) fn set_source(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Address(source)] = site.arguments else { return Err(site.ill_typed()) };
    test.host.network.source = source.account;
    Ok(Value::Unit)
}

pub(super) fn bake(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Nat(cycles)] = site.arguments else { return Err(site.ill_typed()) };
    let cycles = cycles.to_u32().ok_or_else(|| site.misuse("that is more cycles than a chain has levels"))?;
    let network = &mut test.host.network;
    let blocks = (u64::from(cycles) * CYCLE_BLOCKS).saturating_sub(network.chain.level % CYCLE_BLOCKS);
    network.chain.bake(blocks, &network.baker, 0);
    test.host.unpaid_steps += blocks.min(MAX_DRAWN_BLOCKS);
    Ok(Value::Unit)
}

/// Takes the chosen baker if there is one, or else the round if there is one, or else anyone who is not excluded.
pub(super) fn set_baker(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::List(chosen), Value::Option(round), Value::List(excluded)] = site.arguments else {
        return Err(site.ill_typed());
    };
    let network = &mut test.host.network;
    let no_baker = || site.misuse("this leaves no implicit account to bake");
    if let Some(chosen) = chosen.first() {
        network.baker = Policy::Account(implicit(chosen).ok_or_else(no_baker)?);
        return Ok(Value::Unit);
    }
    let excluded: Vec<KeyHash> = excluded.iter().filter_map(implicit).collect();
    let is_free = |hash: &KeyHash| network.can_bake(hash) && !excluded.contains(hash);
    let first_free = network.accounts.iter().map(|key| key.public_key().hash()).find(is_free).ok_or_else(no_baker)?;
    network.baker = match round.as_deref() {
        // A fixed clock has no lottery.
        _ if test.host.genesis.has_fixed_clock => Policy::Account(first_free),
        Some(Value::Int(round)) => {
            Policy::Round(round.to_u16().ok_or_else(|| site.misuse("a round lies between 0 and 65,535"))?)
        }
        _ => Policy::Excluding(excluded),
    };
    Ok(Value::Unit)
}

pub(super) fn baker_account(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Key(key), Value::Option(balance)] = site.arguments else { return Err(site.ill_typed()) };
    test.host.genesis.bakers.push((key.hash(), balance.as_deref().and_then(mutez)));
    Ok(Value::Unit)
}

pub(super) fn register_delegate(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::KeyHash(baker)] = site.arguments else { return Err(site.ill_typed()) };
    let chain = &mut test.host.network.chain;
    if chain.balance(&Account::Implicit(*baker)).is_none() {
        return Err(site.misuse(format!("{baker} needs some tez before it can register")));
    }
    chain.register_baker(*baker);
    Ok(Value::Unit)
}

pub(super) fn stake(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::KeyHash(baker), Value::Mutez(amount)] = site.arguments else { return Err(site.ill_typed()) };
    test.host.network.chain.stake(*baker, *amount).map_err(|reason| site.misuse(reason.to_string()))?;
    Ok(Value::Unit)
}

pub(super) fn set_big_map(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Int(id), contents] = site.arguments else { return Err(site.ill_typed()) };
    let ty = test.michelson_type(site.types[1], site.span)?;
    let contents = test.to_michelson(contents, site.span)?;
    // As in LIGO, an identifier that is not in use changes nothing.
    if let (Some(id), Shape::BigMap(key, value), Value::BigMap(map)) = (id.to_i64(), ty.shape(), contents) {
        test.host.network.chain.set_big_map(id, key, value, map.contents());
    }
    Ok(Value::Unit)
}

fn mutez(value: &Value) -> Option<i64> {
    if let Value::Mutez(amount) = value { Some(*amount) } else { None }
}

fn implicit(address: &Value) -> Option<KeyHash> {
    if let Value::Address(Address { account: Account::Implicit(hash), .. }) = address { Some(*hash) } else { None }
}
