//! TZT files: unit tests of Michelson, each an input stack, some code and the output expected.

use crate::{Cause, Context, Machine, Sandbox, ViewTarget};
use micheline::identity::Account;
use micheline::{Kind, Node, Prim};
use michelson::typed::{Code, Contract};
use michelson::{Checker, Error, ErrorKind, Mode, Type, Unparser, Value, check_data, expand_macros};
use num_traits::ToPrimitive;
use source::{Diagnostic, Name, recurse};
use std::collections::BTreeMap;
use std::sync::Arc;

const SECTIONS: [&str; 19] = [
    "input",
    "code",
    "output",
    "now",
    "sender",
    "source",
    "chain_id",
    "self",
    "parameter",
    "amount",
    "balance",
    "other_contracts",
    "big_maps",
    "storages",
    "views",
    "level",
    "min_block_time",
    "voting_power",
    "total_voting_power",
];

/// Runs the test in a parsed file. The error says why it is malformed, or how the output differs.
pub fn run_tzt(file: &Node) -> Result<(), Box<Diagnostic>> {
    let test = Test::read(file).map_err(Diagnostic::from)?;
    let expected = expand_macros(test.sections["output"].clone()).map_err(Diagnostic::from)?;
    let mut outcome = test.run(false);
    // What the protocol has retired still runs in old contracts, and can be tested.
    if matches!(&outcome, Outcome::Refused(error) if error.kind == ErrorKind::Deprecated) && !outcome.fits(&expected) {
        outcome = test.run(true);
    }
    if outcome.fits(&expected) {
        return Ok(());
    }
    let message = format!("the output is not the one expected: it is {}", outcome.to_node(Mode::Readable));
    let failure = Diagnostic::error(source::Code::TestFailed, expected.span, message);
    Err(Box::new(match outcome {
        Outcome::Refused(error) => failure.related(error.span, error.message),
        _ => failure,
    }))
}

struct Test<'a> {
    sections: BTreeMap<&'static str, &'a Node>,
}

enum Outcome {
    Stack(Vec<(Type, Value)>, Box<Sandbox>),
    Failed(Cause),
    Refused(Error),
}

fn malformed(node: &Node, message: String) -> Error {
    Error { kind: ErrorKind::Malformed, span: node.span, message }
}

/// The arguments of a node that must be the word `name` with `N` of them.
fn form<'a, const N: usize>(node: &'a Node, name: &str) -> Result<&'a [Node; N], Error> {
    let args = node.as_prim().filter(|(prim, _)| prim.name() == name).and_then(|(_, args)| args.try_into().ok());
    args.ok_or_else(|| malformed(node, format!("expected `{name}` with {N} arguments")))
}

fn items(node: &Node) -> Result<&[Node], Error> {
    node.as_seq().ok_or_else(|| malformed(node, "expected a sequence in braces".into()))
}

fn account(node: &Node) -> Result<Account, Error> {
    match check_data(node, &Type::ADDRESS)? {
        Value::Address(address) => Ok(address.account),
        _ => Err(malformed(node, "expected an address".into())),
    }
}

fn small<T: TryFrom<i64>>(node: &Node) -> Result<T, Error> {
    let number = node.as_int().and_then(ToPrimitive::to_i64).and_then(|number| number.try_into().ok());
    number.ok_or_else(|| malformed(node, "expected a number in range".into()))
}

fn insert_once<K: Ord, V>(map: &mut BTreeMap<K, V>, key: K, value: V, node: &Node) -> Result<(), Error> {
    map.insert(key, value).map_or(Ok(()), |_| Err(malformed(node, "this is given twice".into())))
}

impl<'a> Test<'a> {
    fn read(file: &'a Node) -> Result<Test<'a>, Error> {
        let mut sections = BTreeMap::new();
        for section in items(file)? {
            match section.as_prim() {
                Some((prim, [body])) if SECTIONS.contains(&prim.name()) => {
                    insert_once(&mut sections, prim.name(), body, section)?
                }
                _ => {
                    return Err(malformed(
                        section,
                        "this is not a section of a TZT file, with its one argument".into(),
                    ));
                }
            }
        }
        match SECTIONS[..3].iter().find(|name| !sections.contains_key(*name)) {
            Some(name) => Err(malformed(file, format!("the test has no `{name}`"))),
            None => Ok(Test { sections }),
        }
    }

    fn run(&self, legacy: bool) -> Outcome {
        let prepare = || {
            let context = self.context()?;
            let parameter = self.sections.get("parameter").map(|ty| Checker::new(&Sandbox::default()).parameter(ty));
            let parameter = parameter.transpose()?.unwrap_or(Type::UNIT);
            let sandbox = self.sandbox(context.self_address, &parameter)?;
            let input = expand_macros(self.sections["input"].clone())?;
            let input = items(&input)?.iter().map(|element| stack_element(element, &sandbox));
            let (types, values): (Vec<_>, Vec<_>) = input.collect::<Result<_, _>>()?;
            let mut checker = if legacy { Checker::new(&sandbox).legacy() } else { Checker::new(&sandbox) };
            let (code, types) =
                checker.code(&expand_macros(self.sections["code"].clone())?, &types, Some(&parameter))?;
            Ok((context, sandbox, values, code, types.unwrap_or_default()))
        };
        match prepare() {
            Err(error) => Outcome::Refused(error),
            Ok((context, mut sandbox, values, code, types)) => {
                match Machine::new(&mut sandbox, context).run_code(&code, values) {
                    Ok(values) => Outcome::Stack(types.into_iter().zip(values).collect(), Box::new(sandbox)),
                    Err(failure) => Outcome::Failed(failure.cause),
                }
            }
        }
    }

    fn context(&self) -> Result<Context, Error> {
        let mut context = Context::default();
        for (&name, &node) in &self.sections {
            match name {
                "self" => context.self_address = account(node)?,
                "sender" => context.sender = account(node)?,
                "source" => context.source = account(node)?,
                "amount" => context.amount = check_data(node, &Type::MUTEZ).and(small(node))?,
                "balance" => context.balance = check_data(node, &Type::MUTEZ).and(small(node))?,
                "level" => context.level = small(node)?,
                "min_block_time" => context.min_block_time = small(node)?,
                "now" => context.now = check_data(node, &Type::TIMESTAMP)?.as_integer().cloned().unwrap_or_default(),
                "chain_id" => {
                    if let Value::ChainId(id) = check_data(node, &Type::CHAIN_ID)? {
                        context.chain_id = id;
                    }
                }
                _ => {}
            }
        }
        Ok(context)
    }

    fn list(&self, section: &str) -> Result<Vec<Node>, Error> {
        self.sections.get(section).map_or(Ok(vec![]), |node| items(node)?.iter().cloned().map(expand_macros).collect())
    }

    fn sandbox(&self, own: Account, parameter: &Type) -> Result<Sandbox, Error> {
        let mut sandbox = Sandbox::default();
        for entry in &self.list("other_contracts")? {
            let [address, ty] = form(entry, "Contract")?;
            let ty = Checker::new(&sandbox).parameter(ty)?;
            insert_once(&mut sandbox.parameters, account(address)?, ty, entry)?;
        }
        sandbox.parameters.entry(own).or_insert_with(|| parameter.clone());
        for entry in &self.list("big_maps")? {
            let [id, key, value, contents] = form(entry, "Big_map")?;
            let ty = Type::from_node(&Node::prim(Prim::TBigMap, [key.clone(), value.clone()]))?;
            if let (Value::BigMap(map), [key, value]) = (check_data(contents, &ty)?, ty.args()) {
                insert_once(&mut sandbox.big_maps, small(id)?, (key.clone(), value.clone(), map.contents()), entry)?;
            }
        }
        for entry in &self.list("voting_power")? {
            let [baker, power] = form(entry, "Elt")?;
            if let (Value::KeyHash(baker), Value::Nat(power)) =
                (check_data(baker, &Type::KEY_HASH)?, check_data(power, &Type::NAT)?)
            {
                insert_once(&mut sandbox.voting_powers, baker, power, entry)?;
            }
        }
        if let Some(total) = self.sections.get("total_voting_power") {
            sandbox.total_voting_power = check_data(total, &Type::NAT)?.as_integer().cloned();
        }
        self.add_views(&mut sandbox)?;
        Ok(sandbox)
    }

    fn add_views(&self, sandbox: &mut Sandbox) -> Result<(), Error> {
        let mut storages = BTreeMap::new();
        for entry in &self.list("storages")? {
            let [address, ty, value] = form(entry, "Storage")?;
            let ty = Type::from_node(ty)?;
            let value = Checker::new(sandbox).forging().data(value, &ty)?;
            insert_once(&mut storages, account(address)?, (ty, value), entry)?;
        }
        for entry in &self.list("views")? {
            let [address, views] = form(entry, "Views")?;
            let missing = || malformed(address, "a contract with views needs an entry in `storages`".into());
            let (ty, storage) = storages.get(&account(address)?).cloned().ok_or_else(missing)?;
            let mut checked = BTreeMap::new();
            for node in items(views)? {
                let view = form::<4>(node, "View").and_then(|_| Checker::new(sandbox).view(node, &ty))?;
                insert_once(&mut checked, view.name, view, node)?;
            }
            let views = checked.into_values().collect();
            let contract =
                Contract { parameter: Type::UNIT, storage: ty, code: Code::default(), views, parameter_gas: 0, gas: 0 };
            let target = ViewTarget { contract: Arc::new(contract), storage, balance: 0, gas: 0 };
            insert_once(&mut sandbox.views, account(address)?, target, entry)?;
        }
        Ok(())
    }
}

fn stack_element(node: &Node, sandbox: &Sandbox) -> Result<(Type, Value), Error> {
    let [ty, value] = form(node, "Stack_elt")?;
    let mut checker = Checker::new(sandbox).forging();
    let ty = checker.ty(ty)?;
    checker.data(value, &ty).map(|value| (ty, value))
}

fn word<const N: usize>(name: &str, args: [Node; N]) -> Node {
    Node::prim(Prim::Other(Name::new(name)), args)
}

fn element_node((ty, value): &(Type, Value), mode: Mode) -> Node {
    word("Stack_elt", [Unparser::new(mode).ty(ty), value.to_node(mode)])
}

impl Outcome {
    fn to_node(&self, mode: Mode) -> Node {
        match self {
            Outcome::Stack(stack, _) => {
                Node::seq(stack.iter().map(|element| element_node(element, mode)).collect::<Vec<_>>())
            }
            Outcome::Refused(error) => word("StaticError", [Node::string(&error.message)]),
            Outcome::Failed(Cause::Failed(value)) => word("Failed", [value.to_node(mode)]),
            Outcome::Failed(Cause::MutezOverflow | Cause::ShiftOverflow) => word("Overflow", []),
            Outcome::Failed(Cause::MutezUnderflow(from, taken)) => {
                word("MutezUnderflow", [Node::int(*from), Node::int(*taken)])
            }
            // Endless recursion meets our limit on depth first, where it would meet the limit on gas on chain.
            Outcome::Failed(Cause::OutOfGas | Cause::TooDeep) => word("Gas_exhaustion", []),
            Outcome::Failed(cause) => word("RuntimeError", [Node::string(cause.to_string())]),
        }
    }

    fn fits(&self, expected: &Node) -> bool {
        let in_some_mode = |pattern: &Node, spell: &dyn Fn(Mode) -> Node| {
            [Mode::Readable, Mode::Optimised].into_iter().any(|mode| is_instance(pattern, &spell(mode)))
        };
        match (self, expected.as_seq()) {
            (Outcome::Stack(stack, sandbox), Some(patterns)) => {
                let fits = |(pattern, element): (&Node, &(Type, Value))| match stack_element(pattern, sandbox) {
                    Ok(read) => element_node(&read, Mode::Optimised) == element_node(element, Mode::Optimised),
                    Err(_) => in_some_mode(pattern, &|mode| element_node(element, mode)),
                };
                stack.len() == patterns.len() && patterns.iter().zip(stack).all(fits)
            }
            (Outcome::Failed(Cause::MutezUnderflow(..)), _) if *expected == word("MutezUnderflow", []) => true,
            _ => in_some_mode(expected, &|mode| self.to_node(mode)),
        }
    }
}

/// Whether `node` is `pattern` with something for each `_`, however either spells its combs.
fn is_instance(pattern: &Node, node: &Node) -> bool {
    let all = |patterns: &[Node], nodes: &[Node]| {
        patterns.len() == nodes.len()
            && recurse(|| patterns.iter().zip(nodes).all(|(pattern, node)| is_instance(pattern, node)))
    };
    let folded = |prim: Prim, items: &[Node], length: usize| {
        let (kept, rest) = items.split_at(length - 1);
        [kept, &[if let [last] = rest { last.clone() } else { Node::prim(prim, rest.to_vec()) }]].concat()
    };
    match (&pattern.kind, &node.kind) {
        (Kind::Prim(wild, args, _), _) if wild.name() == "_" && args.is_empty() => true,
        (Kind::Prim(wanted @ (Prim::DPair | Prim::TPair), patterns, _), Kind::Prim(prim, args, _))
            if wanted == prim =>
        {
            let length = patterns.len().min(args.len());
            length > 1 && all(&folded(*prim, patterns, length), &folded(*prim, args, length))
        }
        (Kind::Prim(wanted, patterns, wanted_annots), Kind::Prim(prim, args, annots)) => {
            (wanted == prim || wanted.name() == "_") && wanted_annots == annots && all(patterns, args)
        }
        (Kind::Seq(patterns), Kind::Seq(items)) => all(patterns, items),
        _ => pattern == node,
    }
}
