//! Running both scripts in the interpreter on the input that a model gives.

use super::model::{Evaluator, Model};
use super::sample;
use crate::prover::Prover;
use crate::term::{Op, Question, Term, plain};
use micheline::identity::Account;
use micheline::{Node, Prim};
use michelson::typed::Code;
use michelson::{Checker, Lambda, Mode, Offline, Operation, OperationKind, Type, Value};
use source::{Name, Span, recurse};
use std::collections::BTreeMap;
use std::sync::Arc;
use vm::{Cause, Context, Machine, Sandbox, ViewTarget};

/// Enough for a million instructions. A whole operation's gas can buy a minute of multiplying huge numbers.
const MILLIGAS: u64 = 20_000_000;
/// How deeply functions that return functions are followed.
const MAX_NESTED_CALLS: usize = 3;

/// What both scripts are run on, as terms.
pub struct Subject<'s> {
    pub code: [&'s Code; 2],
    /// Makes a script's whole parameter from the entrypoint's argument: `true` for each `Right`, from the root.
    pub paths: [&'s [bool]; 2],
    pub argument: (Term, &'s Type),
    pub storage: (Term, &'s Type),
    pub chain: Term,
    /// The parameter type of the contract, unless this is a view.
    pub parameter: Option<&'s Type>,
}

/// The call and the rest of the chain.
#[derive(Clone, Debug)]
pub struct Setting {
    pub context: Context,
    /// The instructions that read the context in either script, such as `SENDER`.
    pub read: Vec<Prim>,
    /// The other contracts and bakers that there have to be, in words.
    pub others: Vec<String>,
    sandbox: Sandbox,
}

#[derive(Clone, Debug)]
pub enum Behaviour {
    /// A view's result, or the pair of a contract's operations and storage.
    Returns(Value),
    Fails(Value, Span),
    Traps(String, Span),
}

/// An input on which the interpreter has seen the two scripts differ.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub argument: Value,
    /// The argument in each script's whole parameter.
    pub parameters: [Value; 2],
    pub storage: Value,
    pub setting: Setting,
    pub behaviours: [Behaviour; 2],
    /// What tells the two apart, where that is not plain to see.
    pub detail: Option<String>,
    /// The instructions of the second script that compute what the first does not, from the earliest.
    pub places: Vec<Span>,
    /// Whether a script packs a function of its own, whose bytes change with its code and may be all the cause.
    pub packs_function: bool,
}

struct Replay<'r, 'a> {
    prover: &'r Prover<'a>,
    values: Evaluator<'r>,
    /// Whether every unknown function and view is to fail with its argument, which shows what it was given.
    echoes: bool,
    detail: Option<String>,
}

impl Subject<'_> {
    pub fn replay(&self, prover: &Prover<'_>, model: &Model, echoes: bool) -> Option<Counterexample> {
        let mut replay = Replay { prover, values: Evaluator::new(&prover.terms, model), echoes, detail: None };
        let (argument, storage) = (replay.real(self.argument)?, replay.real(self.storage)?);
        let mut setting = replay.setting(self.chain)?;
        // The script may name, as another contract, the very address that it has by default.
        let own = &setting.context.self_address;
        if !setting.read.contains(&Prim::SelfAddress)
            && (setting.sandbox.parameters.contains_key(own) || setting.sandbox.views.contains_key(own))
        {
            setting.context.self_address = Account::originated(&[1; 32], 0);
        }
        setting.sandbox.parameters.extend(self.parameter.map(|ty| (setting.context.self_address, ty.clone())));
        let [(first, first_registry), (second, second_registry)] = [0, 1].map(|side| {
            let input = Value::pair(wrapped(argument.clone(), self.paths[side]), storage.clone());
            setting.run(|machine| Ok(machine.run_code(self.code[side], vec![input])?.remove(0)))
        });
        let behaviours = [first?, second?];
        if matches!(behaviours, [Behaviour::Returns(_), Behaviour::Returns(_)]) && first_registry != second_registry {
            replay.detail = Some("they add different addresses to the registry".into());
        } else if !replay.behave_differently(&behaviours, 0) {
            return None;
        }
        let parameters = self.paths.map(|path| wrapped(argument.clone(), path));
        Some(Counterexample {
            argument,
            parameters,
            storage,
            setting,
            behaviours,
            detail: replay.detail,
            places: vec![],
            packs_function: prover.notes.packed_function.is_some(),
        })
    }
}

fn wrapped(argument: Value, path: &[bool]) -> Value {
    path.iter().rev().fold(argument, |inner, &is_right| if is_right { plain::right(inner) } else { plain::left(inner) })
}

impl Setting {
    /// The milligas of running code on an input in this setting, if it returns.
    pub fn milligas(&self, code: &michelson::typed::Code, input: Value) -> Option<u64> {
        let mut used = None;
        self.run(|machine| {
            let result = machine.run_code(code, vec![input])?.remove(0);
            used = Some(MILLIGAS - machine.gas);
            Ok(result)
        });
        used
    }

    /// How some code ends, unless the interpreter cannot tell, and the address registry after it.
    fn run(
        &self,
        code: impl FnOnce(&mut Machine<'_>) -> Result<Value, Box<vm::Failure>>,
    ) -> (Option<Behaviour>, Vec<Account>) {
        let mut chain = self.sandbox.clone();
        let mut machine = Machine::new(&mut chain, self.context.clone());
        machine.gas = MILLIGAS;
        let behaviour = match code(&mut machine).map_err(|failure| *failure) {
            Ok(value) => Some(Behaviour::Returns(value)),
            Err(vm::Failure { cause: Cause::Failed(value), span, .. }) => Some(Behaviour::Fails(value, span)),
            Err(vm::Failure { cause, span, .. }) => {
                let is_trap = matches!(cause, Cause::MutezOverflow | Cause::MutezUnderflow(..) | Cause::ShiftOverflow);
                is_trap.then(|| Behaviour::Traps(cause.to_string(), span))
            }
        };
        (behaviour, vm::Chain::address_registry(&mut chain).clone())
    }
}

impl Replay<'_, '_> {
    fn real(&mut self, (term, ty): (Term, &Type)) -> Option<Value> {
        let echo = |_: &Value, ty: &Type| sample::function(&plain::left(Value::Unit), ty);
        plain::raise(&self.values.value(term), ty, if self.echoes { &echo } else { &sample::function })
    }

    /// The context and the other contracts that give the model's answers on this chain.
    fn setting(&mut self, chain: Term) -> Option<Setting> {
        let terms = self.values.terms;
        let mut setting =
            Setting { context: Context::default(), read: vec![], others: vec![], sandbox: Sandbox::default() };
        let mut entrypoints: BTreeMap<Account, BTreeMap<&str, Type>> = BTreeMap::new();
        let mut views: BTreeMap<Account, BTreeMap<&str, Node>> = BTreeMap::new();
        for term in (0..terms.mark().0).map(Term) {
            let node = terms.node(term);
            let (Op::Ask(question), Some(ty)) = (&node.op, &node.ty) else { continue };
            if node.args[0] != chain {
                continue;
            }
            let about = node.args.get(1).map(|&arg| self.values.value(arg));
            match (question, self.values.value(term), about) {
                (Question::Context(prim), value, about) => setting.set(*prim, value, about)?,

                (Question::Contract(_), Value::Right(found), _) => {
                    let Value::Address(address) = *found else { continue };
                    let known = entrypoints.entry(address.account).or_default();
                    known
                        .entry(address.entrypoint.map_or("default", Name::as_str))
                        .or_insert(ty.args()[0].args()[0].clone());
                }
                (Question::View(name, argument), Value::Right(ended), Some(Value::Address(address))) => {
                    let result = &ty.args()[0].args()[1];
                    let ended = if self.echoes { plain::left(Value::Unit) } else { Value::clone(&ended) };
                    let code = Node::seq([Node::leaf(Prim::Car), sample::function_body(&ended, argument, result)]);
                    let parts = [Node::string(name.as_str()), argument.to_node(), result.to_node(), code];
                    views
                        .entry(address.account)
                        .or_default()
                        .entry(name.as_str())
                        .or_insert(Node::prim(Prim::KView, parts));
                }
                _ => {}
            }
        }
        for (account, entrypoints) in
            entrypoints.into_iter().filter(|(account, _)| !matches!(account, Account::Implicit(_)))
        {
            let named = entrypoints.into_iter().map(|(name, ty)| ty.with_field(name));
            let parameter = named.reduce(Type::or)?;
            setting.others.push(format!("{account} has the parameter {}", parameter.to_annotated_node()));
            setting.sandbox.parameters.insert(account, parameter);
        }
        for (account, views) in views {
            setting.others.extend(views.values().map(|view| format!("{account} has the {view}")));
            let unit = || [Node::leaf(Prim::TUnit)];
            let code = Node::prim(Prim::KCode, [Node::seq([Node::leaf(Prim::Failwith)])]);
            let sections = [Node::prim(Prim::KParameter, unit()), Node::prim(Prim::KStorage, unit()), code];
            let script = Node::seq(sections.into_iter().chain(views.into_values()).collect::<Vec<_>>());
            let contract = Arc::new(Checker::new(&Offline).script(&script).ok()?);
            setting.sandbox.views.insert(account, ViewTarget { contract, storage: Value::Unit, balance: 0, gas: 0 });
        }
        if !setting.read.contains(&Prim::Balance) {
            setting.context.balance = setting.context.amount;
        }
        Some(setting)
    }

    fn behave_differently(&mut self, behaviours: &[Behaviour; 2], depth: usize) -> bool {
        match behaviours {
            [Behaviour::Returns(a), Behaviour::Returns(b)] if copies(a) != copies(b) => {
                self.detail = Some("only one of them emits a copy of an operation, which the chain refuses".into());
                true
            }
            [Behaviour::Returns(a), Behaviour::Returns(b)] | [Behaviour::Fails(a, _), Behaviour::Fails(b, _)] => {
                self.differ(a, b, depth)
            }
            [Behaviour::Traps(..), Behaviour::Traps(..)] => false,
            _ => true,
        }
    }

    fn differ(&mut self, a: &Value, b: &Value, depth: usize) -> bool {
        let mut in_turn = |a: &[&Value], b: &[&Value]| {
            a.len() != b.len() || a.iter().zip(b).any(|(a, b)| recurse(|| self.differ(a, b, depth)))
        };
        let flat =
            |map: &michelson::Map| -> Vec<Value> { map.iter().flat_map(|(k, v)| [k.clone(), v.clone()]).collect() };
        let lists = |a: Vec<Value>, b: Vec<Value>| [a, b];
        let [a, b] = match (a, b) {
            (Value::Pair(a), Value::Pair(b)) => return in_turn(&[&a.0, &a.1], &[&b.0, &b.1]),
            (Value::Option(Some(a)), Value::Option(Some(b)))
            | (Value::Left(a), Value::Left(b))
            | (Value::Right(a), Value::Right(b)) => return in_turn(&[a], &[b]),
            (Value::List(a), Value::List(b)) => lists(a.iter().cloned().collect(), b.iter().cloned().collect()),
            (Value::Map(a), Value::Map(b)) => lists(flat(a), flat(b)),
            (Value::BigMap(a), Value::BigMap(b)) => lists(flat(&a.contents()), flat(&b.contents())),
            (Value::Lambda(a), Value::Lambda(b)) => return self.functions_differ(a, b, depth),
            (Value::Operation(a), Value::Operation(b)) => return self.operations_differ(a, b, depth),
            _ => return a.to_node(Mode::Packed) != b.to_node(Mode::Packed),
        };
        in_turn(&Vec::from_iter(&a), &Vec::from_iter(&b))
    }

    fn operations_differ(&mut self, a: &Operation, b: &Operation, depth: usize) -> bool {
        if let [OperationKind::Origination { script: a, .. }, OperationKind::Origination { script: b, .. }] =
            [&a.kind, &b.kind]
            && a != b
            && let Some(difference) = self.prover.shared.children(a, b).difference()
        {
            self.detail = Some(format!("the contracts that they create differ {difference}"));
            return true;
        }
        self.differ(&contents(a), &contents(b), depth)
    }

    fn functions_differ(&mut self, a: &Arc<Lambda>, b: &Arc<Lambda>, depth: usize) -> bool {
        if depth == MAX_NESTED_CALLS || a.source == b.source || (&a.argument, &a.result) != (&b.argument, &b.result) {
            return false;
        }
        for probe in self.prover.notes.probes.iter().filter(|probe| probe.ty == a.argument) {
            let Some((argument, setting)) = self.real((probe.argument, &probe.ty)).zip(self.setting(probe.chain))
            else {
                continue;
            };
            let [(Some(first), _), (Some(second), _)] = [a, b].map(|f| setting.run(|vm| vm.call(f, argument.clone())))
            else {
                continue;
            };
            let behaviours = [first, second];
            if self.behave_differently(&behaviours, depth + 1) {
                let [first, second] = behaviours;
                let deeper = self.detail.take().map(|detail| format!(", and {detail}")).unwrap_or_default();
                let setting: String = setting.facts().iter().map(|fact| format!(", where {fact}")).collect();
                self.detail = Some(format!(
                    "on {argument}{setting}, a function of the first {first}; that of the second {second}{deeper}"
                ));
                return true;
            }
        }
        false
    }
}

impl Setting {
    fn set(&mut self, prim: Prim, value: Value, about: Option<Value>) -> Option<()> {
        let context = &mut self.context;
        match (prim, value) {
            (Prim::Amount, Value::Int(amount)) => context.amount = amount.try_into().ok()?,
            (Prim::Balance, Value::Int(amount)) => context.balance = amount.try_into().ok()?,
            (Prim::Now, Value::Int(time)) => context.now = time,
            (Prim::Level, Value::Int(level)) => context.level = level.try_into().ok()?,
            (Prim::MinBlockTime, Value::Int(time)) => context.min_block_time = time.try_into().ok()?,
            (Prim::Sender, Value::Address(address)) => context.sender = address.account,
            (Prim::Source, Value::Address(address)) => context.source = address.account,
            (Prim::SelfAddress, Value::Address(address)) => context.self_address = address.account,
            (Prim::ChainId, Value::ChainId(id)) => context.chain_id = id,
            (Prim::TotalVotingPower, Value::Int(power)) => {
                self.others.push(format!("the total voting power is {power}"));
                self.sandbox.total_voting_power = Some(power);
            }
            (Prim::VotingPower, Value::Int(power)) => {
                let Value::KeyHash(baker) = about? else { return None };
                self.others.push(format!("{baker} has the voting power {power}"));
                self.sandbox.voting_powers.insert(baker, power);
            }
            _ => {}
        }
        if !self.read.contains(&prim) {
            self.read.push(prim);
        }
        Some(())
    }

    /// What the scripts read of the chain, in words.
    pub fn facts(&self) -> Vec<String> {
        let mut chain = self.sandbox.clone();
        let mut machine = Machine::new(&mut chain, self.context.clone());
        let read = self.read.iter().filter(|&&prim| prim != Prim::TotalVotingPower).filter_map(|&prim| {
            let mut stack = vec![];
            machine.perform(&michelson::typed::Action::Plain(prim), &mut stack).ok()?;
            Some(format!("{prim} is {}", stack.pop()?))
        });
        read.chain(self.others.iter().cloned()).collect()
    }
}

impl std::fmt::Display for Behaviour {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Behaviour::Returns(value) => write!(out, "gives {value}"),
            Behaviour::Fails(value, _) => write!(out, "fails with {value}"),
            Behaviour::Traps(cause, _) => write!(out, "traps: {cause}"),
        }
    }
}

/// All that an operation does, but for the code of a contract that it creates.
fn contents(operation: &Operation) -> Value {
    let delegate = |delegate: &Option<_>| Value::option(delegate.map(Value::KeyHash));
    Value::list(match &operation.kind {
        OperationKind::Transfer { destination, amount, argument } => {
            vec![Value::Address(*destination), Value::Mutez(*amount), argument.clone()]
        }
        OperationKind::Origination { address, delegate: baker, balance, storage, .. } => {
            vec![Value::Address((*address).into()), delegate(baker), Value::Mutez(*balance), storage.clone()]
        }
        OperationKind::Delegation(baker) => vec![delegate(baker)],
        OperationKind::Event { tag, ty, payload } => {
            let ty = Type::from_node(ty).map(|ty| ty.to_annotated_node().to_string()).unwrap_or_default();
            vec![Value::string(&format!("{} {ty}", tag.as_deref().unwrap_or(""))), payload.clone()]
        }
    })
}

/// Whether a value holds one operation twice.
fn copies(value: &Value) -> bool {
    let mut nonces = vec![];
    let _ = value.rewrite::<()>(&mut |part| {
        nonces.extend(if let Value::Operation(operation) = part { Some(operation.nonce) } else { None });
        Ok(None)
    });
    nonces.sort_unstable();
    nonces.windows(2).any(|pair| pair[0] == pair[1])
}
