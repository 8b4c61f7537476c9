//! `Test.Expect`, and the names, times and levels that tests set.

use super::site::Site;
use crate::fault::Fallible;
use crate::network::derived_key;
use crate::runner::Test;
use micheline::identity::Account;
use michelson::Value;
use num_traits::ToPrimitive;
use source::{Code, Diagnostic};

/// What a named account starts with.
const NAMED_BALANCE: i64 = 1_000_000_000_000;
const SHOWN_DIFFERENCES: usize = 20;

pub(super) fn equal(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [found, expected] = site.arguments else { return Err(site.ill_typed()) };
    let differences = test.host.display.differences(&test.program.types, site.types[0], found, expected);
    let fault = |message: String| Diagnostic::error(Code::TestFailed, site.span, message);
    let fault = match &differences[..] {
        [] => return Ok(Value::Unit),
        [[path, found, expected]] if path.is_empty() => fault(format!("expected {expected}, but found {found}")),
        [[path, found, expected]] => fault(format!("expected `{path}` to be {expected}, but found {found}")),
        _ => {
            let line =
                |[path, found, expected]: &[String; 3]| format!("`{path}`: expected {expected}, but found {found}");
            let hints = differences.iter().take(SHOWN_DIFFERENCES).map(line).collect();
            Diagnostic { hints, ..fault(format!("the values differ in {} places", differences.len())) }
        }
    };
    Err(fault.into())
}

/// Fails the test with two phrases, each followed by a value: "expected …, but …".
pub(super) fn unmet(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::String(wanted), expected, Value::String(but), found] = site.arguments else {
        return Err(site.ill_typed());
    };
    let phrase = |words: &str, index: usize, value: &Value| match site.types[index] {
        ir::Ty::UNIT => words.to_owned(),
        ty => format!("{words} {}", test.host.display.value(&test.program.types, ty, value)),
    };
    let message = format!("expected {}, but {}", phrase(wanted, 1, expected), phrase(but, 3, found));
    Err(Diagnostic::error(Code::TestFailed, site.span, message).into())
}

pub(super) fn debug(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [value] = site.arguments else { return Err(site.ill_typed()) };
    let text = test.host.display.laid_out(&test.program.types, site.types[0], value);
    test.host.print(&format!("{text}\n"));
    Ok(Value::Unit)
}

/// One name is one account on every chain and in every run.
pub(super) fn named_account(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::String(name)] = site.arguments else { return Err(site.ill_typed()) };
    let host = &mut test.host;
    let known = host.display.names.iter().find(|(_, known)| ***known == **name).map(|(account, _)| *account);
    let account =
        known.unwrap_or_else(|| Account::Implicit(derived_key(&format!("named {name}"), 0).public_key().hash()));
    host.display.names.insert(account, name.to_string());
    if let (Account::Implicit(hash), None) = (account, host.network.chain.balance(&account)) {
        host.added_accounts.insert(hash);
        host.network.chain.mint(account, NAMED_BALANCE);
    }
    Ok(Value::Address(account.into()))
}

pub(super) fn set_time(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Timestamp(now)] = site.arguments else { return Err(site.ill_typed()) };
    (test.host.network.chain.now, test.host.network.holds_time) = (now.clone(), true);
    Ok(Value::Unit)
}

pub(super) fn set_level(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Nat(level)] = site.arguments else { return Err(site.ill_typed()) };
    let level = level.to_i32().ok_or_else(|| site.misuse("that is more levels than a chain has"))?;
    (test.host.network.chain.level, test.host.network.holds_level) = (level as u64, true);
    Ok(Value::Unit)
}
