//! Running checked code. A stack is a `Vec` with its top at the end.

use crate::watch::{self, Event, Interest};
use crate::{Cause, Chain, Context, Failure, cost};
use michelson::limits::MAX_GAS;
use michelson::typed::{Action, Contract, Step};
use michelson::{Lambda, Map, Operation, Value, gas};
use source::{Span, recurse};
use std::sync::Arc;

/// Gas alone would allow enough nested calls to fill the memory.
pub(crate) const MAX_CALLS: usize = 100_000;

/// The milligas of reaching the end of a block, and of each return to what follows it.
const HALT: u64 = 15;
const RESUME: u64 = 10;

pub(crate) type Stack = Vec<Value>;
pub(crate) type Run<T = ()> = Result<T, Box<Failure>>;

pub struct Machine<'a> {
    pub chain: &'a mut dyn Chain,
    pub context: Context,
    /// The milligas that is left. It starts at the limit of one operation.
    pub gas: u64,
    calls: usize,
    /// What a watch on this thread wants to see.
    watched: Option<Interest>,
}

/// What a contract gives back.
#[derive(Clone, Debug)]
pub struct Returned {
    pub operations: Vec<Arc<Operation>>,
    pub storage: Value,
}

impl<'a> Machine<'a> {
    pub fn new(chain: &'a mut dyn Chain, context: Context) -> Machine<'a> {
        Machine { chain, context, gas: MAX_GAS * 1000, calls: 0, watched: watch::interest() }
    }

    /// The milligas used, if the machine started with the limit of one operation.
    pub fn gas_used(&self) -> u64 {
        (MAX_GAS * 1000).saturating_sub(self.gas)
    }

    /// Runs a contract's code on its whole parameter.
    pub fn run_contract(&mut self, contract: &Contract, parameter: Value, storage: Value) -> Run<Returned> {
        if !self.watched.is_some_and(|interest| interest.events) {
            return self.contract_result(contract, parameter, storage);
        }
        let (gas, result) = (self.gas, self.contract_result(contract, parameter.clone(), storage.clone()));
        watch::note(Event::Ran {
            parameter,
            storage,
            returned: result.as_ref().ok().cloned(),
            milligas: gas - self.gas,
        });
        result
    }

    fn contract_result(&mut self, contract: &Contract, parameter: Value, storage: Value) -> Run<Returned> {
        let [Value::Pair(result)] = &self.run_code(&contract.code, vec![Value::pair(parameter, storage)])?[..] else {
            return Err(Cause::IllTyped.into());
        };
        let (Value::List(operations), storage) = &**result else { return Err(Cause::IllTyped.into()) };
        let operations = operations.iter().filter_map(|item| match item {
            Value::Operation(operation) => Some(operation.clone()),
            _ => None,
        });
        Ok(Returned { operations: operations.collect(), storage: storage.clone() })
    }

    /// Runs code on a stack. Both stacks are listed from the top.
    pub fn run_code(&mut self, code: &[Step], mut stack: Vec<Value>) -> Run<Vec<Value>> {
        stack.reverse();
        self.block(code, &mut stack, 15)?;
        stack.reverse();
        Ok(stack)
    }

    pub fn call(&mut self, function: &Arc<Lambda>, argument: Value) -> Run<Value> {
        let itself = function.recursive.then(|| Value::Lambda(function.clone()));
        self.frame(&function.body, itself.into_iter().chain([argument]).collect())
    }

    /// Runs a body on a stack of its own.
    pub(crate) fn frame(&mut self, body: &[Step], mut stack: Stack) -> Run<Value> {
        if self.calls >= MAX_CALLS {
            return Err(Cause::TooDeep.into());
        }
        self.calls += 1;
        let run = self.block(body, &mut stack, 2 * RESUME);
        self.calls -= 1;
        run.and_then(|()| pop(&mut stack))
    }

    pub(crate) fn spend(&mut self, milligas: u64) -> Run {
        let left = self.gas.checked_sub(milligas);
        self.gas = left.unwrap_or(0);
        left.map(drop).ok_or_else(|| Cause::OutOfGas.into())
    }

    /// Runs a block, and then charges the gas of leaving it: that of its end, and `resuming` for the return to its caller.
    fn block(&mut self, code: &[Step], stack: &mut Stack, resuming: u64) -> Run {
        recurse(|| self.steps(code, stack))?;
        self.spend(HALT + resuming)
    }

    fn steps(&mut self, code: &[Step], stack: &mut Stack) -> Run {
        for step in code {
            if let Some(interest) = self.watched {
                watch::before(step, stack, interest);
            }
            let run = self.spend(step.gas.into()).and_then(|()| self.perform(&step.action, stack));
            run.map_err(|failure| locate(failure, step))?;
        }
        Ok(())
    }

    /// Does one action on a stack whose top is at its end.
    pub fn perform(&mut self, action: &Action, stack: &mut Vec<Value>) -> Run {
        match action {
            Action::Push(value) => stack.push(value.clone()),
            Action::Plain(prim) => {
                self.spend(cost::operator(*prim, stack))?;
                self.operator(*prim, stack)?;
            }
            Action::Drop(_) | Action::Dup(_) | Action::Dig(_) | Action::Dug(_) => {
                rearrange(action, stack).ok_or(Cause::IllTyped)?
            }
            Action::Pair(_) | Action::Unpair(_) | Action::Get(_) | Action::Update(_) => {
                on_comb(action, stack).ok_or(Cause::IllTyped)?
            }
            Action::Dip(count, body) => {
                let protected = stack.split_off(stack.len().checked_sub(*count).ok_or(Cause::IllTyped)?);
                self.block(body, stack, RESUME)?;
                stack.extend(protected);
            }
            Action::If(first, second)
            | Action::IfNone(first, second)
            | Action::IfLeft(first, second)
            | Action::IfCons(first, second) => {
                let branch = if open(stack)? { first } else { second };
                self.block(branch, stack, RESUME)?;
            }
            Action::Loop(body) | Action::LoopLeft(body) => {
                while open(stack)? {
                    self.block(body, stack, RESUME)?;
                }
                self.spend(2 * RESUME)?;
            }
            Action::Iter(body) => self.iterate(body, stack)?,
            Action::Map(body) => self.map(body, stack)?,
            Action::Block(body) => recurse(|| self.steps(body, stack))?,
            Action::Exec => {
                self.spend(10)?;
                let (argument, Value::Lambda(function)) = (pop(stack)?, pop(stack)?) else {
                    return Err(Cause::IllTyped.into());
                };
                stack.push(self.call(&function, argument)?);
            }
            _ => self.effect(action, stack)?,
        }
        Ok(())
    }

    #[inline(never)]
    fn iterate(&mut self, body: &[Step], stack: &mut Stack) -> Run {
        let collection = pop(stack)?;
        let listing = |count: usize| 50 + (7 * count + count / 2 + count / 8) as u64;
        let (milligas, items): (u64, Box<dyn Iterator<Item = Value>>) = match &collection {
            Value::List(list) => (20, Box::new(list.iter().cloned())),
            Value::Set(set) => (listing(set.size()), Box::new(set.iter().cloned())),
            Value::Map(map) => {
                (listing(map.size()), Box::new(map.iter().map(|(k, v)| Value::pair(k.clone(), v.clone()))))
            }
            _ => return Err(Cause::IllTyped.into()),
        };
        self.spend(milligas + 2 * RESUME)?;
        for item in items {
            stack.push(item);
            self.block(body, stack, RESUME)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn map(&mut self, body: &[Step], stack: &mut Stack) -> Run {
        let collection = pop(stack)?;
        let mut each = |item: Value, resuming: u64| {
            stack.push(item);
            self.block(body, stack, resuming)?;
            pop(stack)
        };
        let (mapped, milligas) = match collection {
            Value::Option(None) => (Value::Option(None), 10),
            Value::Option(Some(item)) => (Value::option(Some(each(Arc::unwrap_or_clone(item), 20)?)), 20),
            Value::List(list) => {
                let items = list.iter().map(|item| each(item.clone(), 40)).collect::<Run<Vec<_>>>()?;
                let count = list.len();
                (Value::list(items), 60 + count + count / 2 + count / 4 + count / 16)
            }
            Value::Map(map) => {
                let mut mapped = Map::default();
                for (key, value) in map.iter() {
                    let inserting = 80 + gas::map_update(gas::search(key, mapped.size()));
                    mapped.insert_mut(key.clone(), each(Value::pair(key.clone(), value.clone()), inserting)?);
                }
                (Value::Map(Arc::new(mapped)), 60 + 8 * map.size() + map.size() / 2)
            }
            _ => return Err(Cause::IllTyped.into()),
        };
        stack.push(mapped);
        self.spend(milligas as u64)
    }
}

pub(crate) fn pop(stack: &mut Stack) -> Run<Value> {
    stack.pop().ok_or_else(|| Cause::IllTyped.into())
}

#[cold]
fn locate(mut failure: Box<Failure>, step: &Step) -> Box<Failure> {
    let is_call = matches!(step.action, Action::Exec | Action::View { .. });
    if failure.span == Span::NONE {
        failure.span = step.span;
    } else if is_call && !step.span.is_none() && failure.calls.len() < 32 {
        failure.calls.push(step.span);
    }
    failure
}

/// Replaces the top of the stack by its contents, as `IF_LEFT` and the like do, and says whether the first block runs.
fn open(stack: &mut Stack) -> Run<bool> {
    let (first, inner) = match pop(stack)? {
        Value::Bool(truth) => (truth, None),
        Value::Option(inner) => (inner.is_none(), inner),
        Value::Left(inner) => (true, Some(inner)),
        Value::Right(inner) => (false, Some(inner)),
        Value::List(mut list) => {
            let Some(head) = list.first().cloned() else { return Ok(false) };
            list.drop_first_mut();
            stack.extend([Value::List(list), head]);
            return Ok(true);
        }
        _ => return Err(Cause::IllTyped.into()),
    };
    stack.extend(inner.map(Arc::unwrap_or_clone));
    Ok(first)
}

fn rearrange(action: &Action, stack: &mut Stack) -> Option<()> {
    let height = stack.len();
    match *action {
        Action::Drop(count) => stack.truncate(height.checked_sub(count)?),
        Action::Dup(index) => stack.push(stack.get(height.checked_sub(index)?)?.clone()),
        Action::Dig(index) => stack[height.checked_sub(index + 1)?..].rotate_left(1),
        Action::Dug(index) => stack[height.checked_sub(index + 1)?..].rotate_right(1),
        _ => return None,
    }
    Some(())
}

#[inline(never)]
fn on_comb(action: &Action, stack: &mut Stack) -> Option<()> {
    match *action {
        Action::Pair(count) => {
            let comb = Value::comb(stack.drain(stack.len().checked_sub(count)?..).rev());
            stack.push(comb);
        }
        Action::Unpair(count) => {
            let base = stack.len().checked_sub(1)?;
            for _ in 1..count {
                let Value::Pair(pair) = stack.pop()? else { return None };
                stack.extend(<[Value; 2]>::from(Arc::unwrap_or_clone(pair)));
            }
            stack[base..].reverse();
        }
        Action::Get(index) => {
            let comb = stack.pop()?;
            let select =
                |value, remaining| Value::as_pair(value).map(|(left, right)| if remaining == 1 { left } else { right });
            stack.push((1..=index).rev().step_by(2).try_fold(&comb, select)?.clone());
        }
        Action::Update(index) => {
            let new = stack.pop()?;
            let mut part = stack.last_mut()?;
            for remaining in (1..=index).rev().step_by(2) {
                let Value::Pair(pair) = part else { return None };
                let (left, right) = Arc::make_mut(pair);
                part = if remaining == 1 { left } else { right };
            }
            *part = new;
        }
        _ => return None,
    }
    Some(())
}
