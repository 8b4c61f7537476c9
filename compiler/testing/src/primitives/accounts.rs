//! Keys, signatures and time locks.

use super::site::Site;
use crate::chests::MAX_FORCED_TIME;
use crate::data::tuple;
use crate::fault::Fallible;
use crate::network::derived_key;
use crate::runner::Test;
use micheline::identity::Account;
use michelson::Value;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use vm::crypto::SecretKey;

pub(super) fn new_account(test: &mut Test<'_, '_>, _: &Site<'_>) -> Fallible {
    let key = derived_key("account", test.host.next_serial());
    test.host.added_accounts.insert(key.public_key().hash());
    Ok(Value::pair(Value::string(&key.to_string()), Value::Key(key.public_key().clone())))
}

pub(super) fn bootstrap_account(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Int(index) | Value::Nat(index)] = site.arguments else { return Err(site.ill_typed()) };
    let accounts = &test.host.network.accounts;
    let Some(key) = index.to_usize().and_then(|index| accounts.get(index)) else {
        return Err(site.misuse(format!("there is no account {index}: the chain started with {}", accounts.len())));
    };
    let address = Value::Address(Account::Implicit(key.public_key().hash()).into());
    let parts = vec![address, Value::Key(key.public_key().clone()), Value::string(&key.to_string())];
    Ok(tuple(&test.program.types, site.result, parts))
}

/// The chain checks no signature, so only the account is remembered, and not its secret key.
pub(super) fn add_account(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::String(secret), Value::Key(public)] = site.arguments else { return Err(site.ill_typed()) };
    secret_key(site, secret)?;
    test.host.added_accounts.insert(public.hash());
    Ok(Value::Unit)
}

pub(super) fn sign(_: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::String(secret), Value::Bytes(message)] = site.arguments else { return Err(site.ill_typed()) };
    let signature = secret_key(site, secret)?.sign(message);
    signature.map(Value::Signature).ok_or_else(|| site.misuse("this secret key cannot sign"))
}

pub(super) fn create_chest(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Bytes(payload), Value::Nat(time)] = site.arguments else { return Err(site.ill_typed()) };
    if payload.is_empty() {
        return Err(site.misuse("a chest cannot be empty"));
    }
    let (time, serial) = (chest_time(site, time)?, test.host.next_serial());
    let (chest, key) = test.host.chests.create(payload, time, serial).ok_or_else(|| site.ill_typed())?;
    Ok(Value::pair(Value::Chest(chest.into()), Value::ChestKey(key.into())))
}

pub(super) fn create_chest_key(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Chest(chest), Value::Nat(time)] = site.arguments else { return Err(site.ill_typed()) };
    let key = test.host.chests.key(chest, chest_time(site, time)?);
    let too_long =
        || site.misuse(format!("a test forces no chest for a time of over {MAX_FORCED_TIME}, unless it made it"));
    Ok(Value::ChestKey(key.ok_or_else(too_long)?.into()))
}

fn secret_key(site: &Site<'_>, text: &str) -> Fallible<SecretKey> {
    text.parse().map_err(|cause| site.misuse(format!("this is not a secret key: {cause}")))
}

fn chest_time(site: &Site<'_>, time: &BigInt) -> Fallible<u64> {
    match time.to_u64() {
        Some(time @ 1..) => Ok(time),
        _ => Err(site.misuse("the time of a chest lies between 1 and 2^64 - 1")),
    }
}
