//! The `TEST_` primitives of the library, in groups. Each group gives `None` for a primitive that is not its own.

use crate::compile::{Code, Functions, Origin};
use crate::data::{self, Test, item_type, text, tuple};
use crate::network::{bootstrap_contract, derived_key};
use crate::runner::{Fallible, misuse};
use crate::{json, mutation, operations};
use chain::{CYCLE_BLOCKS, Call};
use driver::Selection;
use ir::eval::{Closure, Host, Stopped, fields_of};
use ir::{ExprId, ExprKind, Program, Ty, TypeKind};
use micheline::identity::{Account, Address, KeyHash};
use micheline::{Node, Prim};
use michelson::limits::MAX_ENTRYPOINT;
use michelson::{List, Map, Shape, Value as V, Value};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use source::{Diagnostic, FileId, Files, Name, Span};
use std::path::Path;
use std::sync::Arc;
use vm::crypto::{SecretKey, timelock};

/// The most squarings that making or forcing a chest may take: some seconds' work.
const MAX_CHEST_TIME: u64 = 1_000_000;

/// A call of a primitive.
struct Site<'a> {
    name: &'a str,
    arguments: &'a [Value],
    types: Vec<Ty>,
    result: Ty,
    span: Span,
}

type Answer = Fallible<Option<Value>>;

pub(crate) fn run(test: &mut Test<'_, '_>, name: &str, id: ExprId, arguments: &[Value]) -> Fallible {
    let (program, span) = (test.program, test.program[id].span);
    let types = if let ExprKind::Host { args, .. } = &program[id].kind {
        args.iter().map(|&arg| program[arg].ty).collect()
    } else {
        vec![]
    };
    let site =
        Site { name: name.strip_prefix("TEST_").unwrap_or(name), arguments, types, result: program[id].ty, span };
    for group in [output, michelson, sending, reading, contracts, accounts, state, variation] {
        if let Some(value) = group(test, &site)? {
            // What the chain does counts too, or an endless loop of transfers would take hours to stop.
            test.steps = test.steps.saturating_sub(std::mem::take(&mut test.host.unpaid_steps));
            return Ok(value);
        }
    }
    Err(Diagnostic::internal(span, format!("the test runner has no primitive `{name}` for these arguments")).into())
}

fn output(test: &mut Test<'_, '_>, site: &Site<'_>) -> Answer {
    match (site.name, site.arguments) {
        ("NEWLINE", []) => return Ok(Some(V::string("\n"))),
        ("CHARACTER", [V::Nat(code)]) => {
            return Ok(Some(V::option(code.to_u8().map(|code| V::string(&char::from(code).to_string())))));
        }
        ("SHOW", [value]) => return Ok(Some(V::string(&data::show(test, site.types[0], value)))),
        ("JSON", [value]) => return Ok(Some(V::string(&json::to_json(test, site.types[0], value).to_string()))),
        ("PRINT" | "EPRINT", [V::String(text)]) => {
            test.host.printed += text.len();
            if site.name == "PRINT" { test.host.console.print(text) } else { test.host.console.print_error(text) }
        }
        ("PRINT_VALUES", [V::Bool(on)]) => test.host.lists_values = *on,
        _ => return Ok(None),
    }
    Ok(Some(V::Unit))
}

fn michelson(test: &mut Test<'_, '_>, site: &Site<'_>) -> Answer {
    let span = site.span;
    let invalid = |cause: String| misuse(span, format!("this Michelson is not valid: {cause}"));
    Ok(Some(match (site.name, site.arguments) {
        ("EVAL", [V::Address(address)]) => V::string(&Node::string(address.to_string()).to_string()),
        ("EVAL", [value]) => V::string(&data::to_node(test, value, site.types[0], span)?.to_string()),
        ("RUN", [function, argument]) => {
            test.michelson_type(site.types[0], span)?;
            let (V::Lambda(lambda), argument) =
                (test.to_michelson(function, span)?, test.to_michelson(argument, span)?)
            else {
                return Ok(None);
            };
            let result =
                test.host.machine().call(&lambda, argument).map_err(|failure| Stopped::of_michelson(*failure, span))?;
            data::program_of(&result, span)?
        }
        ("DECOMPILE", [program]) => {
            let ty = test.michelson_type(site.result, span)?;
            data::from_node(test, data::node_of(program), &ty)
                .map_err(|error| misuse(span, format!("this cannot be decompiled: {error}")))?
        }
        ("PARSE", [V::String(text)]) => {
            let node = micheline::parse(text, FileId::NONE, 0).map_err(|fault| invalid(fault.message))?;
            V::string(&michelson::expand_macros(node).map_err(|error| invalid(error.message))?.to_string())
        }
        ("REGISTER_CONSTANT", [program]) => {
            let hash =
                test.host.session.constants.register(data::node_of(program)).map_err(|error| invalid(error.message))?;
            V::string(&hash.to_string())
        }
        ("GLOBAL_CONSTANT", [V::String(hash)]) => test.global_constant(hash, site.result, span)?,
        _ => return Ok(None),
    }))
}

fn sending(test: &mut Test<'_, '_>, site: &Site<'_>) -> Answer {
    let (types, span) = (&test.program.types, site.span);
    let gas = |applied: &chain::Applied| V::nat(applied.own_gas());
    Ok(Some(match (site.name, site.arguments) {
        (
            "TRANSFER" | "TRANSFER_EXN",
            [V::Address(destination) | V::Contract(destination), argument, V::Mutez(amount)],
        ) => {
            let argument = match (argument, types[site.types[1]].clone()) {
                // An implicit account has no parameter type, so a ticket for one must say what it holds.
                (V::Ticket(ticket), TypeKind::Ticket(contents)) => {
                    let (ty, contents) =
                        (test.michelson_type(contents, span)?.to_node(), data::spell(&ticket.contents, span)?);
                    Node::prim(
                        Prim::DTicket,
                        [Node::string(ticket.ticketer.to_string()), ty, contents, Node::int(ticket.amount.clone())],
                    )
                }
                _ => data::to_node(test, argument, site.types[1], span)?,
            };
            let call = [Call::Transfer { destination: *destination, amount: *amount, argument }];
            match site.name {
                "TRANSFER" => operations::result(
                    types,
                    site.result,
                    ["Success", "Fail"],
                    &test.host.submit(&call, span)?[0],
                    span,
                )?,
                _ => gas(&test.host.submit_or_fail(&call, span)?[0]),
            }
        }
        ("BATCH" | "BATCH_EXN", [V::List(calls)]) => {
            let call = |call: &Value| match fields_of(types.row(item_type(types, site.types[0]))?, call)?[..] {
                [&V::Address(destination), argument, &V::Mutez(amount)] => {
                    Some(Call::Transfer { destination, amount, argument: data::node_of(argument) })
                }
                _ => None,
            };
            let calls: Vec<Call> = calls.iter().filter_map(call).collect();
            if calls.is_empty() {
                return Err(misuse(span, "a batch needs at least one call"));
            }
            let result = |outcome| {
                operations::result(types, item_type(types, site.result), ["Applied", "Failed"], &outcome, span)
            };
            match site.name {
                "BATCH" => {
                    V::list(test.host.submit(&calls, span)?.into_iter().map(result).collect::<Fallible<Vec<_>>>()?)
                }
                _ => V::list(test.host.submit_or_fail(&calls, span)?.iter().map(gas)),
            }
        }
        ("ORIGINATE", [code, storage, V::Mutez(balance)]) => {
            let Some(code) = Code::of(code) else { return Ok(None) };
            let storage = data::to_node(test, storage, site.types[1], span)?;
            let call = [Call::Originate { script: code.script.clone(), storage, balance: *balance }];
            let (_, address) = test.host.submit_or_fail(&call, span)?[0].originations[0];
            test.host.network.labels.insert(address, code.label.clone());
            V::Address(address.into())
        }
        _ => return Ok(None),
    }))
}

fn reading(test: &mut Test<'_, '_>, site: &Site<'_>) -> Answer {
    let (types, network, span) = (&test.program.types, &test.host.network, site.span);
    let missing = |account: &Account| misuse(span, format!("there is no contract at {account}"));
    Ok(Some(match (site.name, site.arguments) {
        ("BALANCE", [V::Address(Address { account, .. })]) => {
            let unfunded = matches!(account, Account::Implicit(_)).then_some(0);
            V::Mutez(network.chain.balance(account).or(unfunded).ok_or_else(|| missing(account))?)
        }
        ("STORAGE", [V::Address(Address { account, .. })]) => {
            let (storage, script) =
                network.chain.storage(account).zip(network.chain.script(account)).ok_or_else(|| missing(account))?;
            let ty = &script.contract.storage;
            let storage = if ty.is_big_map_value() { storage.clone() } else { chain::detached(storage) };
            if data::is_program(types, site.result) {
                return data::program_of(&storage, span).map(Some);
            }
            match test.michelson_type(site.result, span)? {
                wanted if wanted == *ty => storage,
                wanted => data::from_node(test, data::spell(&storage, span)?, &wanted)
                    .map_err(|error| misuse(span, format!("the storage of {account} has another type: {error}")))?,
            }
        }
        ("LAST_ORIGINATIONS", []) => {
            let mut made = Map::default();
            for (creator, contract) in network.last.iter().flat_map(|applied| &applied.originations).rev() {
                let creator = V::Address((*creator).into());
                let later = if let Some(V::List(later)) = made.get(&creator) { later.clone() } else { List::default() };
                made.insert_mut(creator, V::List(later.push_front(V::Address((*contract).into()))));
            }
            V::Map(Arc::new(made))
        }
        ("LAST_EVENTS", [V::Address(address), V::String(tag)]) => {
            let (ty, tag) = (test.michelson_type(item_type(types, site.result), span)?, tag.trim_start_matches('%'));
            let is_wanted = |event: &&chain::Event| {
                event.contract == address.account
                    && event.tag.map_or(tag.is_empty() || tag == "default", |name| name == tag)
                    && michelson::Type::from_node(&event.ty).is_ok_and(|emitted| emitted == ty)
            };
            V::list(
                network
                    .last
                    .iter()
                    .flat_map(|applied| &applied.events)
                    .filter(is_wanted)
                    .map(|event| event.payload.clone()),
            )
        }
        _ => return Ok(None),
    }))
}

fn contracts(test: &mut Test<'_, '_>, site: &Site<'_>) -> Answer {
    let (program, span, host) = (test.program, site.span, &mut test.host);
    Ok(Some(match (site.name, site.arguments) {
        ("CAST", [V::Address(address) | V::Contract(address)]) => V::Address(address.account.into()),
        ("CAST", [value]) => value.clone(),
        ("ENTRYPOINT", [V::String(name), V::Address(address)]) => {
            let name = name.trim_start_matches('%');
            if name.len() > MAX_ENTRYPOINT {
                return Err(misuse(span, format!("an entrypoint's name has at most {MAX_ENTRYPOINT} characters")));
            }
            V::Contract(Address { entrypoint: (!matches!(name, "" | "default")).then(|| Name::new(name)), ..*address })
        }
        ("VIEWS", views) => {
            let module = host.session.files().text(span).trim_start_matches('(').strip_prefix("contract_of");
            V::pair(
                V::string(module.unwrap_or_default().trim_matches([' ', '\n', '(', ')'])),
                V::list(views.iter().cloned()),
            )
        }
        ("COMPILE", [main, V::Pair(views)]) => {
            let (V::String(module), V::List(views)) = &**views else { return Ok(None) };
            let views: Vec<&Value> = views.iter().collect();
            let views = views.chunks(2).map(|view| (Name::new(text(view[0])), view[1].clone())).collect();
            let source = Functions { main: main.clone(), ty: site.types[0], views, is_module: !module.is_empty() };
            let label = label(host.session.files(), program, main, module, span).into();
            let script = host.compiler.contract(host.session, program, &source, span)?;
            Code { script, label, origin: Origin::Functions(source) }.into_value()
        }
        ("COMPILE_FILE", [V::String(path)]) => host.compiler.file(host.session, path, &Selection::default(), span)?,
        ("COMPILE_FILE", [V::String(path), V::String(entry), V::List(views)]) => {
            let entrypoints = Vec::from_iter((!entry.is_empty()).then(|| entry.to_string()));
            let selection = Selection {
                module: None,
                entrypoints,
                views: views.iter().map(|view| text(view).to_owned()).collect(),
            };
            host.compiler.file(host.session, path, &selection, span)?
        }
        ("SIZE", [code]) => return Ok(Code::of(code).map(|code| V::int(code.script.size))),
        ("BOOTSTRAP_CONTRACT", [code, storage, V::Mutez(balance)]) => {
            let storage = test.to_michelson(storage, span)?;
            test.host.genesis.contracts.extend(Code::of(code).map(|code| (code.script.clone(), storage, *balance)));
            V::Unit
        }
        ("NTH_CONTRACT", [V::Nat(index)]) => {
            let index =
                index.to_u32().ok_or_else(|| misuse(span, format!("there is no bootstrap contract {index}")))?;
            V::Address(bootstrap_contract(index).into())
        }
        _ => return Ok(None),
    }))
}

/// A module by its name and its file, since two files may use one name; a function by where it is compiled.
fn label(files: &Files, program: &Program, main: &Value, module: &str, call: Span) -> String {
    let defined = Closure::of(main).filter(|_| !module.is_empty()).map_or(call, |main| program[main.lambda].span);
    let Some(file) = files.get(defined.file) else { return module.into() };
    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
    match module {
        "" => format!("{name}:{}", file.position(call.start).line),
        _ => format!("{module} ({name})"),
    }
}

fn accounts(test: &mut Test<'_, '_>, site: &Site<'_>) -> Answer {
    let (types, span, host) = (&test.program.types, site.span, &mut test.host);
    let secret = |text: &str| {
        text.parse::<SecretKey>().map_err(|cause| misuse(span, format!("this is not a secret key: {cause}")))
    };
    let time = |time: &BigInt| {
        let message = || format!("the time of a chest lies between 1 and {MAX_CHEST_TIME} in a test");
        time.to_u64().filter(|time| (1..=MAX_CHEST_TIME).contains(time)).ok_or_else(|| misuse(span, message()))
    };
    let mut serial = || {
        host.serial += 1;
        host.serial
    };
    Ok(Some(match (site.name, site.arguments) {
        ("NEW_ACCOUNT", []) => {
            let key = derived_key("account", serial());
            V::pair(V::string(&key.to_string()), V::Key(key.public_key().clone()))
        }
        ("ACCOUNT", [V::Int(index) | V::Nat(index)]) => {
            let accounts = &host.network.accounts;
            let missing =
                || misuse(span, format!("there is no account {index}: the chain started with {}", accounts.len()));
            let key = index.to_usize().and_then(|index| accounts.get(index)).ok_or_else(missing)?;
            let address = V::Address(Account::Implicit(key.public_key().hash()).into());
            tuple(types, site.result, vec![address, V::Key(key.public_key().clone()), V::string(&key.to_string())])
        }
        // The chain checks no signature, so it need not remember the key.
        ("ADD_ACCOUNT", [V::String(key), V::Key(_)]) => secret(key).map(|_| V::Unit)?,
        ("SIGN", [V::String(key), V::Bytes(message)]) => return Ok(secret(key)?.sign(message).map(V::Signature)),
        ("CREATE_CHEST", [V::Bytes(payload), _]) if payload.is_empty() => {
            return Err(misuse(span, "a chest cannot be empty"));
        }
        ("CREATE_CHEST", [V::Bytes(payload), V::Nat(squarings)]) => {
            let made = timelock::create(payload, time(squarings)?, &serial().to_be_bytes());
            return Ok(made.map(|(chest, key)| V::pair(V::Chest(chest.into()), V::ChestKey(key.into()))));
        }
        ("CREATE_CHEST_KEY", [V::Chest(chest), V::Nat(squarings)]) => {
            return Ok(timelock::force(chest, time(squarings)?).map(|key| V::ChestKey(key.into())));
        }
        _ => return Ok(None),
    }))
}

fn state(test: &mut Test<'_, '_>, site: &Site<'_>) -> Answer {
    let (span, host) = (site.span, &mut test.host);
    let network = &mut host.network;
    let mutez = |value: &Value| if let V::Mutez(amount) = value { Some(*amount) } else { None };
    match (site.name, site.arguments) {
        ("RESET", [V::Timestamp(now), V::Nat(count), V::List(balances)]) => {
            let (count, balances) =
                (count.to_usize().unwrap_or(usize::MAX), balances.iter().filter_map(mutez).collect::<Vec<_>>());
            *network = host.genesis.network(now.clone(), count, &balances).map_err(|cause| misuse(span, cause))?;
        }
        ("SAVE", []) => host.snapshots.push(network.clone()),
        ("RESTORE", []) => host.snapshots.pop().into_iter().for_each(|snapshot| *network = snapshot),
        ("DROP", []) => drop(host.snapshots.pop()),
        ("SET_NOW", [V::Timestamp(now)]) => network.chain.now = now.clone(),
        ("SET_SOURCE", [V::Address(source)]) => network.source = source.account,
        ("BAKE", [V::Nat(cycles)]) => {
            let cycles = cycles.to_u32().ok_or_else(|| misuse(span, "that is more cycles than a chain has levels"))?;
            let blocks = (u64::from(cycles) * CYCLE_BLOCKS).saturating_sub(network.chain.level % CYCLE_BLOCKS);
            network.chain.bake(blocks, Some(network.baker));
        }
        ("SET_BAKER", [V::List(chosen), V::List(excluded)]) => {
            let is_free =
                |hash: &KeyHash| network.can_bake(hash) && excluded.iter().all(|other| implicit(other) != Some(*hash));
            let baker = match chosen.first() {
                Some(chosen) => implicit(chosen),
                None => network.accounts.iter().map(|key| key.public_key().hash()).find(is_free),
            };
            network.baker = baker.ok_or_else(|| misuse(span, "this leaves no implicit account to bake"))?;
        }
        ("BAKER_ACCOUNT", [V::Key(key), V::Option(balance)]) => {
            host.genesis.bakers.push((key.hash(), balance.as_deref().and_then(mutez)))
        }
        ("REGISTER_DELEGATE", [V::KeyHash(baker)]) if network.chain.balance(&Account::Implicit(*baker)).is_none() => {
            return Err(misuse(span, format!("{baker} needs some tez before it can register")));
        }
        ("REGISTER_DELEGATE", [V::KeyHash(baker)]) => network.chain.register_baker(*baker),
        ("STAKE", [V::KeyHash(baker), V::Mutez(amount)]) => {
            network.chain.stake(*baker, *amount).map_err(|reason| misuse(span, reason.to_string()))?
        }
        ("SET_BIG_MAP", [V::Int(id), contents]) => {
            let (ty, contents) = (test.michelson_type(site.types[1], span)?, test.to_michelson(contents, span)?);
            // As in LIGO, an identifier that is not in use changes nothing.
            if let (Some(id), Shape::BigMap(key, value), V::BigMap(map)) = (id.to_i64(), ty.shape(), contents) {
                test.host.network.chain.set_big_map(id, key, value, map.contents());
            }
        }
        _ => return Ok(None),
    }
    Ok(Some(V::Unit))
}

fn implicit(address: &Value) -> Option<KeyHash> {
    if let V::Address(Address { account: Account::Implicit(hash), .. }) = address { Some(*hash) } else { None }
}

/// Random values and mutants.
fn variation(test: &mut Test<'_, '_>, site: &Site<'_>) -> Answer {
    let span = site.span;
    Ok(Some(match (site.name, site.arguments) {
        ("RANDOM", [V::Bool(small)]) => {
            let value = test.host.random.value(&test.program.types, site.result, *small);
            value.ok_or_else(|| {
                misuse(
                    span,
                    "values of this type cannot be drawn: it holds a function, a contract, a ticket or the like",
                )
            })?
        }
        ("MUTATE", [V::Nat(index), value]) => {
            V::option(index.to_usize().and_then(|index| mutation::nth(test, value, site.types[1], index, span)))
        }
        ("SURVIVORS", [value, check, V::Bool(all)]) => {
            V::list(mutation::survivors(test, value, site.types[0], check, *all, span)?)
        }
        ("SAVE_MUTATION", [V::String(folder), V::Pair(mutation)]) => {
            let saved =
                mutation.1.as_pair().map(|(name, source)| (Path::new(&**folder).join(text(name)), text(source)));
            let saved = saved.filter(|(path, source)| !source.is_empty() && test.host.console.save(path, source));
            V::option(saved.map(|(path, _)| V::string(&path.to_string_lossy())))
        }
        _ => return Ok(None),
    }))
}
