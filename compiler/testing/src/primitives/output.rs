//! Text, and printing it.

use super::site::Site;
use crate::fault::Fallible;
use crate::json::to_json;
use crate::runner::Test;
use crate::show::show;
use michelson::Value;
use num_traits::ToPrimitive;

pub(super) fn newline(_: &mut Test<'_, '_>, _: &Site<'_>) -> Fallible {
    Ok(Value::string("\n"))
}

pub(super) fn character(_: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Nat(code)] = site.arguments else { return Err(site.ill_typed()) };
    Ok(Value::option(code.to_u8().map(|code| Value::string(&char::from(code).to_string()))))
}

pub(super) fn to_string(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [value] = site.arguments else { return Err(site.ill_typed()) };
    Ok(Value::string(&show(&test.program.types, site.types[0], value)))
}

pub(super) fn json(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [value] = site.arguments else { return Err(site.ill_typed()) };
    Ok(Value::string(&to_json(&test.program.types, site.types[0], value).to_string()))
}

pub(super) fn print(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::String(text)] = site.arguments else { return Err(site.ill_typed()) };
    test.host.print(text);
    Ok(Value::Unit)
}

pub(super) fn print_error(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::String(text)] = site.arguments else { return Err(site.ill_typed()) };
    if !test.host.is_muted {
        test.host.printed += text.len();
        test.host.console.print_error(text);
    }
    Ok(Value::Unit)
}

pub(super) fn print_values(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Bool(is_on)] = site.arguments else { return Err(site.ill_typed()) };
    test.host.lists_values = *is_on;
    Ok(Value::Unit)
}
