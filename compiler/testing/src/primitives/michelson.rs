//! Between LIGO values and Michelson.

use super::site::{Site, from_node};
use crate::data;
use crate::fault::Fallible;
use crate::runner::Test;
use ir::eval::{Host, Stopped};
use micheline::Node;
use michelson::Value;
use source::FileId;

pub(super) fn eval(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let node = match site.arguments {
        // It may be a `typed_address`, which has no Michelson type.
        [Value::Address(address)] => Node::string(address.to_string()),
        _ => site.node(test, 0)?,
    };
    Ok(Value::string(&node.to_string()))
}

pub(super) fn run(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [function, argument] = site.arguments else { return Err(site.ill_typed()) };
    test.michelson_type(site.types[0], site.span)?;
    let Value::Lambda(lambda) = test.to_michelson(function, site.span)? else { return Err(site.ill_typed()) };
    let argument = test.to_michelson(argument, site.span)?;
    let result = test.host.machine().call(&lambda, argument);
    data::program_of(&result.map_err(|failure| Stopped::of_michelson(*failure, site.span))?, site.span)
}

pub(super) fn decompile(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [program] = site.arguments else { return Err(site.ill_typed()) };
    let ty = test.michelson_type(site.result, site.span)?;
    from_node(test, data::node_of(program), &ty)
        .map_err(|error| site.misuse(format!("this cannot be decompiled: {error}")))
}

pub(super) fn parse(_: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::String(text)] = site.arguments else { return Err(site.ill_typed()) };
    let node = micheline::parse(text, FileId::NONE, 0).map_err(|fault| invalid(site, &fault.message))?;
    let node = michelson::expand_macros(node).map_err(|error| invalid(site, &error.message))?;
    Ok(Value::string(&node.to_string()))
}

pub(super) fn register_constant(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [program] = site.arguments else { return Err(site.ill_typed()) };
    let hash = test.host.session.constants.register(data::node_of(program));
    Ok(Value::string(&hash.map_err(|error| invalid(site, &error.message))?.to_string()))
}

pub(super) fn global_constant(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::String(hash)] = site.arguments else { return Err(site.ill_typed()) };
    test.global_constant(hash, site.result, site.span)
}

fn invalid(site: &Site<'_>, cause: &str) -> Stopped {
    site.misuse(format!("this Michelson is not valid: {cause}"))
}
