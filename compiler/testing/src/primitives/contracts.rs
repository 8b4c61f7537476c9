//! Compiling contracts, and naming them.

use super::site::Site;
use crate::code::{Code, Functions, Origin};
use crate::data::text;
use crate::fault::Fallible;
use crate::network::bootstrap_contract;
use crate::runner::Test;
use driver::Selection;
use ir::Program;
use ir::eval::Closure;
use micheline::identity::Address;
use michelson::Value;
use michelson::limits::MAX_ENTRYPOINT;
use num_traits::ToPrimitive;
use source::{Files, Name, Span};

pub(super) fn cast(_: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [value] = site.arguments else { return Err(site.ill_typed()) };
    Ok(match value {
        Value::Address(address) | Value::Contract(address) => Value::Address(address.account.into()),
        _ => value.clone(),
    })
}

pub(super) fn entrypoint(_: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::String(name), Value::Address(address)] = site.arguments else { return Err(site.ill_typed()) };
    let name = name.trim_start_matches('%');
    if name.len() > MAX_ENTRYPOINT {
        return Err(site.misuse(format!("an entrypoint's name has at most {MAX_ENTRYPOINT} characters")));
    }
    let entrypoint = (!matches!(name, "" | "default")).then(|| Name::new(name));
    Ok(Value::Contract(Address { entrypoint, ..*address }))
}

/// The label is the `M` of `contract_of M`, and is empty for any other call.
pub(super) fn views(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let written = test.host.session.files().text(site.span).trim_start_matches('(');
    let label = written.strip_prefix("contract_of").unwrap_or_default().trim_matches([' ', '\n', '(', ')']);
    Ok(Value::pair(Value::string(label), Value::list(site.arguments.iter().cloned())))
}

pub(super) fn compile(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [main, Value::Pair(views)] = site.arguments else { return Err(site.ill_typed()) };
    let (Value::String(module), Value::List(views)) = &**views else { return Err(site.ill_typed()) };
    let views: Vec<&Value> = views.iter().collect();
    let views = views.chunks(2).map(|view| (Name::new(text(view[0])), view[1].clone())).collect();
    let source = Functions { main: main.clone(), ty: site.types[0], views, is_module: !module.is_empty() };
    let host = &mut test.host;
    let label = label(host.session.files(), test.program, main, module, site.span).into();
    let script = host.compiler.contract(host.session, test.program, &source, site.span)?;
    Ok(Code { script, label, origin: Origin::Functions(source) }.into_value())
}

pub(super) fn compile_file(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let (path, selection) = match site.arguments {
        [Value::String(path)] => (path, Selection::default()),
        [Value::String(path), Value::String(entry), Value::List(views)] => {
            let entrypoints = if entry.is_empty() { vec![] } else { vec![entry.to_string()] };
            let views = views.iter().map(|view| text(view).to_owned()).collect();
            (path, Selection { module: None, entrypoints, views })
        }
        _ => return Err(site.ill_typed()),
    };
    test.host.compiler.file(test.host.session, path, &selection, site.span)
}

pub(super) fn size(_: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    Ok(Value::int(site.code(0)?.script.size))
}

pub(super) fn bootstrap(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [_, storage, Value::Mutez(balance)] = site.arguments else { return Err(site.ill_typed()) };
    let storage = test.to_michelson(storage, site.span)?;
    test.host.genesis.contracts.push((site.code(0)?.script.clone(), storage, *balance));
    Ok(Value::Unit)
}

pub(super) fn nth_bootstrap(_: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Nat(index)] = site.arguments else { return Err(site.ill_typed()) };
    let index = index.to_u32().ok_or_else(|| site.misuse(format!("there is no bootstrap contract {index}")))?;
    Ok(Value::Address(bootstrap_contract(index).into()))
}

/// What reports call a contract: `Token (token.mligo)` for a module, since two files may use one name, and for a
/// function the line that compiles it, as `token.test.mligo:12`.
fn label(files: &Files, program: &Program, main: &Value, module: &str, call: Span) -> String {
    let defined = match Closure::of(main) {
        Some(main) if !module.is_empty() => program[main.lambda].span,
        _ => call,
    };
    let Some(file) = files.get(defined.file) else { return module.into() };
    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
    match module {
        "" => format!("{name}:{}", file.position(call.start).line),
        _ => format!("{module} ({name})"),
    }
}
