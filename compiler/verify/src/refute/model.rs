//! Values for the variables and for what the chain is asked, and the plain value of any term under them.

use super::sample::{self, Dice, sample};
use crate::term::{Op, Part, Question, Term, Terms, interpret, plain};
use micheline::Prim;
use micheline::identity::{Account, Address, blake2b_160};
use michelson::{Shape, Type, Value};
use num_bigint::BigInt;
use num_traits::{Euclid, Signed, Zero};
use rustc_hash::FxHashMap;
use source::recurse;
use std::hash::{BuildHasher, Hash};
use std::sync::LazyLock;

/// Larger numbers and texts are of no use to a search, and are replaced by nothing.
const MAX_BITS: u64 = 1 << 14;

static USUAL: LazyLock<vm::Context> = LazyLock::new(vm::Context::default);

/// An answer of the chain, for every term that applies the same function to the same values.
#[derive(Clone)]
pub struct Answer {
    pub asked: Term,
    pub about: Vec<Value>,
    pub value: Value,
}

/// What is not set is drawn from the seed.
#[derive(Clone, Default)]
pub struct Model {
    pub seed: u64,
    /// The size of the numbers that are drawn.
    pub bits: usize,
    pub variables: FxHashMap<Term, Value>,
    pub answers: Vec<Answer>,
}

pub struct Evaluator<'e> {
    pub terms: &'e Terms,
    pub model: &'e Model,
    values: FxHashMap<Term, Value>,
}

impl<'e> Evaluator<'e> {
    pub fn new(terms: &'e Terms, model: &'e Model) -> Evaluator<'e> {
        Evaluator { terms, model, values: FxHashMap::default() }
    }

    pub fn holds(&mut self, formula: Term) -> bool {
        matches!(self.value(formula), Value::Bool(true))
    }

    pub fn number(&mut self, term: Term) -> BigInt {
        if let Value::Int(number) = self.value(term) { number } else { BigInt::ZERO }
    }

    pub fn value(&mut self, term: Term) -> Value {
        if let Some(known) = self.values.get(&term) {
            return known.clone();
        }
        let value = recurse(|| self.compute(term)).unwrap_or_else(|| self.drawn(term));
        self.values.insert(term, value.clone());
        value
    }

    /// The value of a term that nothing decides.
    fn drawn(&self, term: Term) -> Value {
        self.terms.node(term).ty.as_ref().map_or(Value::int(0), |ty| self.drawn_for(ty, term))
    }

    fn drawn_for(&self, ty: &Type, salt: impl Hash) -> Value {
        sample(ty, self.model.bits, &mut Dice(rustc_hash::FxBuildHasher.hash_one((self.model.seed, salt))))
    }

    /// The value of the sum in an [`Op::Linear`] or an [`Op::AtMostZero`].
    pub fn total(&mut self, coefficients: &[BigInt], args: &[Term]) -> BigInt {
        let multiples = args.iter().zip(coefficients).map(|(&arg, factor)| self.number(arg) * factor);
        multiples.sum::<BigInt>() + &coefficients[args.len()]
    }

    /// What an answer depends on. A view gives the same for every argument.
    pub fn about(&mut self, asked: Term) -> Vec<Value> {
        let node = self.terms.node(asked);
        let count = if let Op::Ask(Question::View(..)) = node.op { 2 } else { node.args.len() };
        node.args[..count].iter().map(|&arg| self.value(arg)).collect()
    }

    pub fn answer(&mut self, asked: Term) -> Option<Value> {
        let about = self.about(asked);
        let is_it = |answer: &&Answer| self.terms.are_alike(answer.asked, asked) && answer.about == about;
        self.model.answers.iter().rfind(is_it).map(|answer| answer.value.clone())
    }

    fn compute(&mut self, term: Term) -> Option<Value> {
        let node = self.terms.node(term);
        match (&node.op, &node.args[..]) {
            (Op::Var(_), _) => return self.model.variables.get(&term).cloned(),
            (Op::And, &[a, b]) => return Some(Value::Bool(self.holds(a) && self.holds(b))),
            (Op::Ite, &[condition, a, b]) => {
                let branch = if self.holds(condition) { a } else { b };
                return Some(self.value(branch));
            }
            (Op::Linear(coefficients), args) => return Some(Value::Int(self.total(coefficients, args))),
            (Op::AtMostZero(factors), args) => return Some(Value::Bool(!self.total(factors, args).is_positive())),
            (Op::Ask(question), _) => return self.ask(term, question),
            (Op::Pure(Prim::Unpack, _), _) => {
                if let Some(answer) = self.answer(term) {
                    return Some(answer);
                }
            }
            _ => {}
        }
        let args: Vec<Value> = node.args.iter().map(|&arg| self.value(arg)).collect();
        Some(match (&node.op, &args[..]) {
            (Op::Not, [Value::Bool(truth)]) => Value::Bool(!truth),
            (Op::Eq, [a, b]) => Value::Bool(a == b),
            (Op::Less, [a, b]) => Value::Bool(a < b),
            (Op::Compare, [a, b]) => Value::int(a.cmp(b) as i8),
            (Op::Mul, factors) => {
                let product: BigInt = factors.iter().filter_map(Value::as_integer).product();
                (product.bits() < MAX_BITS).then_some(Value::Int(product))?
            }
            (Op::Div | Op::Mod, [_, Value::Int(divisor)]) if divisor.is_zero() => Value::int(0),
            (Op::Div, [Value::Int(a), Value::Int(b)]) => Value::Int(a.div_euclid(b)),
            (Op::Mod, [Value::Int(a), Value::Int(b)]) => Value::Int(a.rem_euclid(b)),
            (Op::Select(Part::Car), [Value::Pair(pair)]) => pair.0.clone(),
            (Op::Select(Part::Cdr), [Value::Pair(pair)]) => pair.1.clone(),
            (Op::Select(Part::IsLeft), [sum]) => Value::Bool(matches!(sum, Value::Left(_))),
            (Op::Select(Part::Left), [Value::Left(inner)]) | (Op::Select(Part::Right), [Value::Right(inner)]) => {
                Value::clone(inner)
            }
            (Op::Uncons, [Value::List(list)]) => plain::optional(
                list.first().zip(list.drop_first()).map(|(head, tail)| Value::pair(head.clone(), Value::List(tail))),
            ),
            (Op::Pour, [Value::List(list), Value::List(onto)]) => {
                Value::List(list.iter().fold(onto.clone(), |onto, item| onto.push_front(item.clone())))
            }
            (Op::Get, [Value::Map(map), key]) => plain::optional(map.get(key).cloned()),
            (Op::Entries, [Value::Map(map)]) => {
                Value::list(map.iter().map(|(key, value)| Value::pair(key.clone(), value.clone())))
            }
            (Op::Size, [whole]) => plain::lower(&vm::ops::eval(Prim::Size, vec![whole.clone()])?.ok()?),
            (Op::Concat, parts) => {
                let joined = vm::ops::eval(Prim::Concat, vec![Value::list(parts.to_vec())])?.ok()?;
                let size = vm::ops::eval(Prim::Size, vec![joined.clone()])?.ok()?;
                (size < Value::nat(MAX_BITS)).then_some(joined)?
            }
            (Op::Pure(prim, operands), _) => {
                let computed = interpret(*prim, &args, operands, node.ty.as_ref()?, &sample::function);
                // A function of the script's own has no bytes here, but different ones must still pack differently.
                computed.or_else(|| (*prim == Prim::Pack).then(|| fingerprint(&args[0])))?
            }
            (Op::Call, [Value::Right(result), _, _, world]) => {
                plain::right(Value::pair(Value::clone(result), world.clone()))
            }
            (Op::Call, [_, argument, ..]) => plain::left(fingerprint(argument)),
            (Op::Operation(_) | Op::Closure(_) | Op::Applied | Op::Script(_), _) => {
                Value::pair(Value::string(&format!("{:?}", node.op)), Value::list(args))
            }
            (op, args) => self.terms.construct(op, args)?,
        })
    }

    fn ask(&mut self, term: Term, question: &Question) -> Option<Value> {
        let (ty, about) = (self.terms.node(term).ty.as_ref()?, self.about(term));
        let address =
            about.get(1).and_then(|about| if let Value::Address(address) = about { Some(*address) } else { None });
        let usual = &*USUAL;
        let salt = about.iter().map(Value::to_string).collect::<String>();
        Some(match question {
            Question::SelfAt(name) => Value::Address(Address { account: usual.self_address, entrypoint: Some(*name) }),
            Question::NewAddress => Value::Address(Account::Contract(blake2b_160(salt.as_bytes())).into()),
            Question::Contract(asked) => {
                let Address { account, entrypoint } = address?;
                let exists = match (account, ty.args()[0].shape()) {
                    _ if entrypoint.is_some() && asked.is_some() => false,
                    (Account::Implicit(_), Shape::Contract(argument)) => {
                        entrypoint.or(*asked).is_none() && argument.suits_implicit_account()
                    }
                    _ => !matches!(self.answer(term), Some(Value::Left(_))),
                };
                plain::optional(exists.then(|| Value::Address(Address { account, entrypoint: entrypoint.or(*asked) })))
            }
            Question::View(..) if matches!(address?.account, Account::Implicit(_)) => plain::optional(None),
            Question::View(..) => match self.answer(term) {
                Some(Value::Right(ended)) if matches!(*ended, Value::Left(_)) => {
                    plain::right(plain::left(fingerprint(&self.value(self.terms.arg(term, 2)))))
                }
                answer => answer?,
            },
            // What `dry-run` has no flag for stays as it is there, unless the case needs otherwise.
            Question::Context(prim) => self.answer(term).unwrap_or_else(|| match prim {
                Prim::SelfAddress => Value::Address(usual.self_address.into()),
                Prim::Level => Value::int(usual.level),
                Prim::MinBlockTime => Value::int(usual.min_block_time),
                Prim::ChainId => Value::ChainId(usual.chain_id),
                _ => self.drawn_for(ty, (prim.name(), salt)),
            }),
        })
    }
}

fn fingerprint(value: &Value) -> Value {
    let written = michelson::Unparser::within(michelson::Mode::Packed, 1 << 24).value(value);
    Value::bytes(&blake2b_160(written.to_string().as_bytes()))
}
