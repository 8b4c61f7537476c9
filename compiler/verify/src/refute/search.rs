//! A local search for a model in which the tests of a case have their truth values. Each move takes a test that is
//! wrong, and works a value that would put it right down through its term to a variable.

use super::model::{Answer, Evaluator, Model};
use super::sample::{self, Dice, KEYS, sample};
use crate::term::plain::{self, Layer};
use crate::term::{Op, Part, Question, Term, Terms};
use micheline::Prim;
use micheline::identity::Account;
use michelson::{Shape, Type, Value};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};
use source::recurse;
use std::time::Instant;

/// The moves that are tried for each that is made.
const TRIALS: usize = 6;
/// The moves with no progress after which a search gives up.
const PATIENCE: usize = 40;
const MAX_ITEMS: usize = 300;
/// The sizes of the numbers that successive searches start with. Small ones read best.
const BITS: [usize; 6] = [3, 10, 3, 24, 6, 90];

pub struct Found {
    pub model: Model,
    /// The tests that are still wrong.
    pub wrong: Vec<(Term, bool)>,
}

pub struct Search<'s> {
    pub terms: &'s Terms,
    pub literals: &'s [(Term, bool)],
    /// What a solver proposes for the unknown numbers.
    pub numbers: &'s [(Term, BigInt)],
    pub deadline: Instant,
}

/// One step towards a value: new contents for a variable or an answer.
struct Mover<'m, 'e> {
    values: &'m mut Evaluator<'e>,
    dice: &'m mut Dice,
    changes: Vec<Answer>,
}

impl Search<'_> {
    /// The best model that one search finds.
    pub fn run(&self, seed: u64) -> Found {
        let mut dice = Dice(seed);
        let mut model = Model { seed, bits: BITS[seed as usize % BITS.len()], ..Model::default() };
        if !self.numbers.is_empty() {
            // Keys and tags must be right before a number under them stays where it is put, and keys may be numbers.
            let is_shape = |(test, _): &(Term, bool)| !matches!(self.terms.op(*test), Op::AtMostZero(_));
            let shapes: Vec<_> = self.literals.iter().copied().filter(is_shape).collect();
            for _ in 0..2 {
                model = self.with_numbers(model, &mut dice);
                model = self.improve(model, &shapes, &mut dice).model;
            }
            model = self.with_numbers(model, &mut dice);
        }
        self.improve(model, self.literals, &mut dice)
    }

    fn with_numbers(&self, mut model: Model, dice: &mut Dice) -> Model {
        for (term, number) in self.numbers {
            let mut values = Evaluator::new(self.terms, &model);
            if values.number(*term) != *number {
                model = moved(&mut values, dice, *term, Value::Int(number.clone())).unwrap_or(model.clone());
            }
        }
        model
    }

    fn assess(&self, model: Model, literals: &[(Term, bool)]) -> Found {
        let mut values = Evaluator::new(self.terms, &model);
        let wrong = literals.iter().copied().filter(|&(test, truth)| values.holds(test) != truth).collect();
        Found { model, wrong }
    }

    fn improve(&self, model: Model, literals: &[(Term, bool)], dice: &mut Dice) -> Found {
        let mut current = self.assess(model, literals);
        let mut best = Found { model: current.model.clone(), wrong: current.wrong.clone() };
        // A test that is often wrong weighs more, so that the search does not go round in a circle.
        let mut weights: rustc_hash::FxHashMap<Term, usize> = rustc_hash::FxHashMap::default();
        let mut idle = 0;
        while !current.wrong.is_empty() && idle < PATIENCE && Instant::now() < self.deadline {
            let (test, truth) = current.wrong[if dice.below(3) > 0 { 0 } else { dice.below(current.wrong.len()) }];
            *weights.entry(test).or_insert(1) += 1;
            let cost =
                |found: &Found| found.wrong.iter().map(|(test, _)| weights.get(test).unwrap_or(&1)).sum::<usize>();
            let mut values = Evaluator::new(self.terms, &current.model);
            let mut chosen: Option<Found> = None;
            for _ in 0..TRIALS {
                let Some(model) = moved(&mut values, dice, test, Value::Bool(truth)) else { continue };
                let trial = self.assess(model, literals);
                let is_better = trial.wrong.len() < current.wrong.len();
                chosen = chosen.filter(|chosen| !is_better && cost(chosen) < cost(&trial)).or(Some(trial));
                if is_better {
                    break;
                }
            }
            idle += 1;
            if let Some(chosen) = chosen {
                current = chosen;
            }
            if current.wrong.len() < best.wrong.len() {
                (best, idle) = (Found { model: current.model.clone(), wrong: current.wrong.clone() }, 0);
            }
        }
        best
    }
}

fn moved(values: &mut Evaluator<'_>, dice: &mut Dice, term: Term, wanted: Value) -> Option<Model> {
    let mut mover = Mover { values, dice, changes: vec![] };
    mover.force(term, wanted)?;
    let mut model = mover.values.model.clone();
    for change in mover.changes {
        if let Op::Var(_) = values.terms.op(change.asked) {
            model.variables.insert(change.asked, change.value);
        } else {
            model.answers.retain(|old| (old.asked, &old.about) != (change.asked, &change.about));
            model.answers.push(change);
        }
    }
    Some(model)
}

impl Mover<'_, '_> {
    fn set(&mut self, asked: Term, value: Value) -> Option<()> {
        let about = self.values.about(asked);
        self.changes.push(Answer { asked, about, value });
        Some(())
    }

    fn any(&mut self, ty: &Type) -> Value {
        sample(ty, self.values.model.bits, self.dice)
    }

    /// One of the arguments that is not a constant.
    fn pick(&mut self, args: &[Term]) -> Option<usize> {
        let free: Vec<usize> = (0..args.len()).filter(|&index| !self.values.terms.is_constant(args[index])).collect();
        free.get(self.dice.below(free.len())).copied()
    }

    fn force(&mut self, term: Term, wanted: Value) -> Option<()> {
        recurse(|| match wanted {
            Value::Int(number) => self.force_number(term, number, 0),
            _ => self.force_value(term, wanted),
        })
    }

    /// Gives a term any other value.
    fn vary(&mut self, term: Term) -> Option<()> {
        let node = self.values.terms.node(term);
        let other = match (self.values.value(term), &node.ty, &node.op) {
            (Value::Bool(truth), ..) => Value::Bool(!truth),
            (Value::Int(_), ..) => Value::Int(self.dice.natural(2 + self.values.model.bits)),
            (_, _, Op::Ite) => {
                let branch = if self.values.holds(node.args[0]) { 1 } else { 2 };
                return recurse(|| self.vary(node.args[branch]));
            }
            (old, Some(ty), Op::Var(_) | Op::Select(_) | Op::Ask(_)) => match plain::layer(ty) {
                Layer::List(_) | Layer::Map(..) => self.resized(old, ty, None)?,
                _ => self.any(ty),
            },
            _ => {
                let arg = node.args[self.pick(&node.args)?];
                return recurse(|| self.vary(arg));
            }
        };
        self.force(term, other)
    }

    /// A collection or a text of the given size, or else of one more.
    fn resized(&mut self, whole: Value, ty: &Type, size: Option<usize>) -> Option<Value> {
        Some(match (whole, plain::layer(ty)) {
            (Value::List(list), Layer::List(item)) => {
                let size = size.unwrap_or(list.len() + 1).min(MAX_ITEMS);
                let more = std::iter::repeat_with(|| self.any(&item));
                Value::list(list.iter().cloned().chain(more).take(size).collect::<Vec<_>>())
            }
            (Value::Map(map), Layer::Map(key, value)) => {
                let size = size.unwrap_or(map.size() + 1).min(MAX_ITEMS);
                let mut entries: michelson::Map = map.iter().take(size).map(|(k, v)| (k.clone(), v.clone())).collect();
                for tries in 0..4 * size {
                    if entries.size() < size {
                        entries.insert_mut(sample(&key, 3 + tries, self.dice), self.any(&value));
                    }
                }
                Value::Map(entries.into())
            }
            (Value::String(_), _) => Value::string(&"a".repeat(size?.min(MAX_ITEMS * 10))),
            (Value::Bytes(_), _) => Value::bytes(&vec![1; size?.min(MAX_ITEMS * 10)]),
            _ => return None,
        })
    }

    fn force_value(&mut self, term: Term, wanted: Value) -> Option<()> {
        let terms = self.values.terms;
        let node = terms.node(term);
        match (&node.op, &node.args[..], wanted) {
            (Op::Var(_), _, wanted) => self.set(term, wanted),
            (Op::Ite, &[condition, a, b], wanted) => {
                let branch = if self.values.holds(condition) { a } else { b };
                self.force(branch, wanted)
            }
            (Op::Not, &[inner], Value::Bool(truth)) => self.force(inner, Value::Bool(!truth)),
            (Op::And, args, wanted) => {
                let first = self.dice.below(2);
                let wrong = [args[first], args[1 - first]].into_iter().find(|&arg| self.values.value(arg) != wanted)?;
                self.force(wrong, wanted)
            }
            (Op::AtMostZero(coefficients), args, Value::Bool(truth)) => {
                // On the boundary, or anywhere beyond it.
                let slack =
                    if self.dice.below(2) == 0 { BigInt::ZERO } else { self.dice.natural(self.values.model.bits) };
                let (total, side) = if truth { (-slack, -1) } else { (slack + 1, 1) };
                self.force_total(coefficients, args, total, side)
            }
            (Op::Eq, args, Value::Bool(true)) => {
                let index = self.pick(args)?;
                let other = self.values.value(args[1 - index]);
                self.force(args[index], other)
            }
            (Op::Select(part), &[whole], wanted) => {
                let new = match (part, self.values.value(whole), plain::layer(terms.type_of(whole)?)) {
                    (Part::Car, Value::Pair(pair), _) => Value::pair(wanted, pair.1.clone()),
                    (Part::Cdr, Value::Pair(pair), _) => Value::pair(pair.0.clone(), wanted),
                    (Part::Left, ..) => plain::left(wanted),
                    (Part::Right, ..) => plain::right(wanted),
                    (_, _, Layer::Sum(left, _)) if wanted == Value::Bool(true) => plain::left(self.any(&left)),
                    (_, _, Layer::Sum(_, right)) => plain::right(self.any(&right)),
                    _ => return None,
                };
                self.force(whole, new)
            }
            (Op::Uncons, &[list], Value::Left(_)) => self.force(list, Value::list([])),
            (Op::Uncons, &[list], Value::Right(both)) => {
                let (head, Value::List(tail)) = both.as_pair()? else { return None };
                self.force(list, Value::List(tail.push_front(head.clone())))
            }
            (Op::Pour, &[list, _], Value::List(items)) => self.force(list, Value::List(items.reverse())),
            (Op::Get, &[map, key], wanted) => {
                let args = [self.values.value(map), self.values.value(key), wanted];
                self.force(map, terms.construct(&Op::Update, &args)?)
            }
            (Op::Entries, &[map], Value::List(items)) => {
                let entries = items.iter().filter_map(Value::as_pair).map(|(key, value)| (key.clone(), value.clone()));
                self.force(map, plain::map(entries))
            }
            (Op::Update, &[map, ..], wanted) => self.force(map, wanted),
            (Op::Left, &[inner], Value::Left(wanted)) | (Op::Right, &[inner], Value::Right(wanted)) => {
                self.force(inner, Value::clone(&wanted))
            }
            (Op::Pair, args, Value::Pair(pair)) => self.force_parts(args, [pair.0.clone(), pair.1.clone()]),
            (Op::Cons, args, Value::List(list)) => {
                self.force_parts(args, [list.first()?.clone(), Value::List(list.drop_first()?)])
            }
            (Op::Call, args, Value::Left(_)) => self.force(args[0], plain::left(Value::Unit)),
            (Op::Call, args, Value::Right(both)) => self.force(args[0], plain::right(both.as_pair()?.0.clone())),
            (Op::Ask(question), args, wanted) => self.force_answer(term, question, args, wanted),
            (Op::Concat, args, wanted) => self.force_text(args, &wanted),
            (Op::Pure(prim, operands), args, wanted) => self.force_pure(term, *prim, operands, args, wanted),
            _ => self.vary_any(&node.args),
        }
    }

    fn vary_any(&mut self, args: &[Term]) -> Option<()> {
        let index = self.pick(args)?;
        self.vary(args[index])
    }

    fn force_parts(&mut self, args: &[Term], wanted: [Value; 2]) -> Option<()> {
        let (&arg, wanted) = args.iter().zip(wanted).find(|(arg, wanted)| self.values.value(**arg) != *wanted)?;
        self.force(arg, wanted)
    }

    fn force_text(&mut self, parts: &[Term], wanted: &Value) -> Option<()> {
        let bytes = |text: &Value| match text {
            Value::String(text) => text.as_bytes().to_vec(),
            Value::Bytes(bytes) => bytes.to_vec(),
            _ => vec![],
        };
        let index = self.pick(parts)?;
        let [before, after] = [&parts[..index], &parts[index + 1..]]
            .map(|parts| parts.iter().flat_map(|&part| bytes(&self.values.value(part))).collect::<Vec<u8>>());
        let whole = bytes(wanted);
        let middle = whole.strip_prefix(&before[..]).and_then(|rest| rest.strip_suffix(&after[..])).unwrap_or(&[]);
        let is_string = matches!(wanted, Value::String(_));
        self.force(
            parts[index],
            if is_string { Value::string(&String::from_utf8_lossy(middle)) } else { Value::bytes(middle) },
        )
    }

    fn force_answer(&mut self, term: Term, question: &Question, args: &[Term], wanted: Value) -> Option<()> {
        match (question, &wanted) {
            (Question::SelfAt(_) | Question::NewAddress, _) => None,
            (Question::Context(Prim::SelfAddress), Value::Address(address))
                if !matches!(address.account, Account::Contract(_)) =>
            {
                None
            }
            (Question::Context(_), Value::Address(address)) if address.entrypoint.is_some() => None,
            (Question::Context(Prim::Source), Value::Address(address))
                if !matches!(address.account, Account::Implicit(_)) =>
            {
                None
            }
            (Question::Context(_), _) => self.set(term, wanted),
            _ => match self.values.value(args[1]) {
                Value::Address(address) if matches!(address.account, Account::Contract(_)) => self.set(term, wanted),
                _ => {
                    let originated = Account::Contract(self.dice.hash());
                    self.force(args[1], Value::Address(originated.into()))
                }
            },
        }
    }

    fn force_pure(&mut self, term: Term, prim: Prim, operands: &[Type], args: &[Term], wanted: Value) -> Option<()> {
        let result = self.values.terms.type_of(term)?;
        let operand = match (prim, &wanted) {
            (Prim::Unpack, Value::Right(inner)) => {
                let bytes =
                    Value::bytes(&vm::ops::pack(&plain::raise(inner, &result.args()[0], &sample::function)?).ok()?);
                // The functions in it would come back as code, and no longer as what stands for them.
                self.changes.push(Answer { asked: term, about: vec![bytes.clone()], value: wanted });
                bytes
            }
            (Prim::Pack, Value::Bytes(bytes)) => plain::lower(&vm::ops::unpack(bytes, &operands[0])?),
            (Prim::CheckSignature, Value::Bool(true)) => {
                let (key, Value::Bytes(message)) = (self.values.value(args[0]), self.values.value(args[2])) else {
                    return None;
                };
                match KEYS.iter().find(|secret| Value::Key(secret.public_key().clone()) == key) {
                    Some(secret) => return self.force(args[1], Value::Signature(secret.sign(&message)?)),
                    None => self.any(&Type::KEY),
                }
            }
            (Prim::HashKey, Value::KeyHash(hash)) => {
                Value::Key(KEYS.iter().map(|secret| secret.public_key()).find(|key| key.hash() == *hash)?.clone())
            }
            (Prim::ImplicitAccount, Value::Address(address)) => {
                let Account::Implicit(hash) = address.account else { return None };
                Value::KeyHash(hash)
            }
            (Prim::IsImplicitAccount, Value::Left(_)) => Value::Address(Account::Contract(self.dice.hash()).into()),
            (Prim::Slice, Value::Right(part)) => {
                let index = self.dice.below(3);
                let size = plain::lower(&vm::ops::eval(Prim::Size, vec![Value::clone(part)])?.ok()?);
                let end = (self.values.number(args[0]) + self.values.number(args[1])).to_usize()?;
                let long = self.resized(Value::clone(part), &operands[2], Some(end.max(1)))?;
                let text = if self.dice.below(2) == 0 { long } else { Value::clone(part) };
                return self.force(args[index], [Value::int(0), size, text].into_iter().nth(index)?);
            }
            (Prim::Int | Prim::Nat, Value::Int(number)) if operands[0] == Type::BYTES => {
                Value::bytes(&number.to_signed_bytes_be())
            }
            (Prim::And | Prim::Or | Prim::Xor | Prim::Lsl | Prim::Lsr, _) if self.dice.below(2) == 0 => wanted,
            _ => return self.vary_any(args),
        };
        self.force(args[0], operand)
    }

    /// Brings a sum to `wanted`, or past it on `side` if it cannot be met exactly.
    fn force_total(&mut self, coefficients: &[BigInt], args: &[Term], wanted: BigInt, side: i8) -> Option<()> {
        let index = self.pick(args)?;
        let others = self.values.total(coefficients, args) - self.values.number(args[index]) * &coefficients[index];
        self.force_multiple(args[index], &coefficients[index], wanted - others, side)
    }

    fn force_multiple(&mut self, term: Term, factor: &BigInt, wanted: BigInt, side: i8) -> Option<()> {
        let side = if factor.is_negative() { -side } else { side };
        let share = if side > 0 { Integer::div_ceil(&wanted, factor) } else { wanted.div_floor(factor) };
        recurse(|| self.force_number(term, share, side))
    }

    fn force_number(&mut self, term: Term, wanted: BigInt, side: i8) -> Option<()> {
        let node = self.values.terms.node(term);
        let (least, most) = self.values.terms.range(term);
        let wanted = least.map_or(wanted.clone(), |least| wanted.max(least.into()));
        let wanted = most.map_or(wanted.clone(), |most| wanted.min(most.into()));
        match (&node.op, &node.args[..]) {
            (Op::Linear(coefficients), args) => self.force_total(coefficients, args, wanted, side),
            (Op::Ite, &[condition, a, b]) => {
                let branch = if self.values.holds(condition) { a } else { b };
                recurse(|| self.force_number(branch, wanted, side))
            }
            (Op::Mul, factors) => {
                let chosen = factors[self.pick(factors)?];
                let power = factors.iter().filter(|&&factor| factor == chosen).count() as u32;
                let others: BigInt = factors.iter().filter(|&&f| f != chosen).map(|&f| self.values.number(f)).product();
                if others.is_zero() {
                    return self.vary_any(factors);
                } else if power == 1 {
                    return self.force_multiple(chosen, &others, wanted, side);
                }
                let root = (wanted / &others).abs().nth_root(power) + self.dice.below(2);
                recurse(|| self.force_number(chosen, root, 0))
            }
            (Op::Div | Op::Mod, &[a, b]) => {
                let (dividend, divisor) = (self.values.number(a), self.values.number(b));
                let (operand, value, side) = match (&node.op, self.pick(&[a, b])?) {
                    _ if divisor.is_zero() => return self.vary(b),
                    (Op::Div, 0) => (a, wanted * &divisor, if divisor.is_negative() { -side } else { side }),
                    (Op::Div, _) if wanted.is_zero() => (b, dividend.abs() + 1, 1),
                    (Op::Div, _) => (b, dividend / wanted, -side),
                    (_, 0) => (a, dividend - self.values.number(term) + wanted, 0),
                    _ => (b, (dividend - wanted).abs() + self.dice.below(2), 0),
                };
                recurse(|| self.force_number(operand, value, side))
            }
            (Op::Size, &[whole]) => {
                let (old, ty) = (self.values.value(whole), self.values.terms.type_of(whole)?);
                let new = self.resized(old, ty, Some(wanted.to_usize()?))?;
                self.force(whole, new)
            }
            // A ticket's amount is never zero.
            (Op::Select(_), _) if wanted.is_zero() && self.is_ticket_amount(term) => None,
            _ => self.force_value(term, Value::Int(wanted)),
        }
    }

    fn is_ticket_amount(&self, term: Term) -> bool {
        let terms = self.values.terms;
        let whole_of = |part: Term| (*terms.op(part) == Op::Select(Part::Cdr)).then(|| terms.arg(part, 0));
        let whole = whole_of(term).and_then(whole_of).and_then(|whole| terms.type_of(whole));
        whole.is_some_and(|ty| matches!(ty.shape(), Shape::Ticket(_)))
    }
}
