//! Checking instructions. A stack is a `Vec` with its top at the end.

use super::types::{EVENT, FAILURE, IN_BIG_MAP, PASSED, PUSHED, UNPACKED, VIEWED, bounded, memo_size};
use super::{Checked, Checker, Place, annotations, arguments, show_stack, unexpected};
use crate::limits::{MAX_COMB_INDEX, MAX_DEPTH, MAX_STACK_INDEX};
use crate::typed::{Action, Code, Step};
use crate::{Error, ErrorKind, Mode, Op, Shape, Type, Unparser, Value, error::brief, gas};
use micheline::{Node, Prim};
use num_traits::ToPrimitive;
use source::{Span, recurse};
use std::sync::Arc;

type Stack = Vec<Type>;
type Branching = fn(Code, Code) -> Action;

/// What an instruction does and its fixed milligas; `None` if it does not apply to the stack, which is then unchanged.
type Outcome = Checked<Option<(Action, usize)>>;

impl Checker<'_> {
    /// A body that must turn `stack` into one `result`, or fail.
    pub(super) fn function(&mut self, body: &Node, mut stack: Stack, result: &Type, place: Place) -> Checked<Code> {
        let outer = (std::mem::replace(&mut self.place, place), std::mem::take(&mut self.forging));
        let mut steps = vec![];
        let returns = self.instruction(body, &mut stack, &mut steps);
        (self.place, self.forging) = outer;
        if returns? {
            self.same_stack(std::slice::from_ref(result), &stack, "this code", body.span)?;
        }
        Ok(Arc::new(steps.into()))
    }

    /// Applies an instruction or a sequence to `stack`; `false` if it always fails.
    pub(super) fn instruction(&mut self, node: &Node, stack: &mut Stack, steps: &mut Vec<Step>) -> Checked<bool> {
        self.gas += gas::CHECK_INSTRUCTION;
        let returns = match (node.as_seq(), node.as_prim()) {
            (Some(items), _) => {
                let depth = self.depth;
                let returns = recurse(|| self.sequence(items, stack, steps));
                self.depth = depth;
                returns
            }
            (_, Some((prim, args))) => self.primitive(node, prim, args, stack, steps),
            _ => Err(unexpected(node, "an instruction")),
        };
        returns.map_err(|error| error.within(node.span))
    }

    fn sequence(&mut self, items: &[Node], stack: &mut Stack, steps: &mut Vec<Step>) -> Checked<bool> {
        self.gas += gas::CHECK_INSTRUCTION * items.len().saturating_sub(1) as u64;
        for (index, item) in items.iter().enumerate() {
            // The protocol nests each instruction under the one before it.
            self.depth += 1;
            if self.depth > MAX_DEPTH {
                let message =
                    format!("code is longer and deeper than the {MAX_DEPTH} steps that the protocol will check");
                return Err(ErrorKind::TooLarge.at(item.span, message));
            }
            if !self.instruction(item, stack, steps)? {
                let Some(next) = items.get(index + 1) else { return Ok(false) };
                return Err(ErrorKind::Mismatch.at(next.span, "nothing may follow an instruction that always fails"));
            }
        }
        Ok(true)
    }

    fn primitive(
        &mut self,
        node: &Node,
        prim: Prim,
        args: &[Node],
        stack: &mut Stack,
        steps: &mut Vec<Step>,
    ) -> Checked<bool> {
        use Prim as P;
        let (span, mut returns) = (node.span, true);
        self.allowed_here(prim, span)?;
        let outcome = match prim {
            P::Drop | P::Dup | P::Dig | P::Dug | P::Swap => self.stack_move(node, prim, stack)?,
            P::Pair | P::Unpair | P::Car | P::Cdr => self.comb_step(node, prim, stack)?,
            P::Get | P::Update if !args.is_empty() => self.comb_step(node, prim, stack)?,
            P::If | P::IfNone | P::IfLeft | P::IfCons => self.conditional(node, prim, stack, &mut returns)?,
            P::Dip | P::Loop | P::LoopLeft | P::Iter | P::Map => self.nested(node, prim, stack)?,
            P::Unit
            | P::Push
            | P::None
            | P::Nil
            | P::EmptySet
            | P::EmptyMap
            | P::EmptyBigMap
            | P::Lambda
            | P::LambdaRec
            | P::SaplingEmptyState => {
                let (ty, value, gas) = self.constant(node, prim)?;
                stack.push(bounded(ty, span)?);
                Some((Action::Push(value), gas))
            }
            P::Failwith | P::Never => {
                let [] = arguments(node)?;
                returns = false;
                let value = stack.last().filter(|value| prim == P::Failwith || **value == Type::NEVER);
                value.map(|value| FAILURE.admit(value, span).map(|()| (Action::Plain(prim), 0))).transpose()?
            }
            _ if Op::plain(prim).is_some() => {
                let [] = arguments(node)?;
                let action = match (prim, stack.last().map(Type::shape)) {
                    (P::Exec, _) => Action::Exec,
                    (P::Concat, Some(Shape::List(part))) if *part == Type::STRING => Action::Concat(Value::string("")),
                    (P::Concat, Some(Shape::List(_))) => Action::Concat(Value::bytes(&[])),
                    _ => Action::Plain(prim),
                };
                self.operator(prim, stack, span)?.then_some((action, 0))
            }
            _ => self.with_type_argument(node, prim, stack)?,
        };
        annotations::check(node, annotations::for_instruction(prim, !args.is_empty()))?;
        let Some((action, gas)) = outcome else {
            let count = args.first().and_then(Node::as_int).map(|count| format!(" {count}")).unwrap_or_default();
            return Err(ErrorKind::Mismatch
                .at(span, format!("`{prim}{count}` does not apply to the stack {}", show_stack(stack))));
        };
        if self.keep {
            steps.push(Step { action, gas: gas as u32, span });
        }
        Ok(returns)
    }

    fn allowed_here(&self, prim: Prim, span: Span) -> Checked<()> {
        let message = match (prim, &self.place) {
            (Prim::TransferTokens | Prim::SetDelegate | Prim::CreateContract | Prim::IndexAddress, Place::View)
                if !self.legacy =>
            {
                format!("a view cannot change the chain, so it cannot use `{prim}`")
            }
            (Prim::SelfContract, Place::View) => "a view cannot use `SELF`".into(),
            (Prim::SelfContract, Place::Lambda) => "`SELF` cannot be used inside a function value".into(),
            _ => return Ok(()),
        };
        Err(ErrorKind::ForbiddenInstruction.at(span, message))
    }

    /// The number that an instruction takes, if it is written.
    fn count(&mut self, node: &Node, written: &[Node], least: u32, most: u32) -> Checked<Option<usize>> {
        let count = match written {
            [] => return Ok(None),
            [count] => count,
            _ => return arguments::<1>(node).map(|_| None),
        };
        let value = count.as_int().ok_or_else(|| unexpected(count, "a number"))?;
        let Some(value) = value.to_u32().filter(|value| (least..=most).contains(value)) else {
            let kind = if *value > most.into() { ErrorKind::TooLarge } else { ErrorKind::Malformed };
            let name = node.as_prim().map_or("", |(prim, _)| prim.name());
            return Err(
                kind.at(node.span, format!("`{name}` takes a number from {least} to {most}, not {}", brief(value)))
            );
        };
        self.gas += 50 * u64::from(value);
        Ok(Some(value as usize))
    }

    fn stack_move(&mut self, node: &Node, prim: Prim, stack: &mut Stack) -> Outcome {
        match prim {
            Prim::Swap => drop(arguments::<0>(node)?),
            Prim::Dig | Prim::Dug => drop(arguments::<1>(node)?),
            _ => {}
        }
        let written = self.count(node, node.children(), u32::from(prim == Prim::Dup), MAX_STACK_INDEX)?;
        let n = written.unwrap_or(1);
        let reach = if matches!(prim, Prim::Drop | Prim::Dup) { n } else { n + 1 };
        let Some(base) = stack.len().checked_sub(reach) else { return Ok(None) };
        let (action, gas) = match prim {
            Prim::Drop => {
                stack.truncate(base);
                (Action::Drop(n), 30 + 2 * n + n / 2 + n / 8)
            }
            Prim::Dup if !stack[base].is_dupable() => {
                let message = format!("a ticket cannot be duplicated, and this copies a `{}`", brief(&stack[base]));
                return Err(ErrorKind::DuplicatedTicket.at(node.span, message));
            }
            Prim::Dup => {
                self.gas += if self.keep { gas::CHECK_DATA * searched_for_tickets(&stack[base]) } else { 0 };
                stack.push(stack[base].clone());
                (Action::Dup(n), 20 + n + n / 4)
            }
            Prim::Dug => {
                stack[base..].rotate_right(1);
                (Action::Dug(n), 35 + 6 * n + n / 2 + n / 4)
            }
            _ => {
                stack[base..].rotate_left(1);
                (Action::Dig(n), 30 + 6 * n + n / 2 + n / 4)
            }
        };
        Ok(Some((action, written.map_or(10, |_| gas))))
    }

    fn comb_step(&mut self, node: &Node, prim: Prim, stack: &mut Stack) -> Outcome {
        let written = match prim {
            Prim::Car | Prim::Cdr => arguments::<0>(node).map(|_| None)?,
            Prim::Get | Prim::Update => self.count(node, node.children(), 0, MAX_COMB_INDEX)?,
            _ => self.count(node, node.children(), 2, MAX_STACK_INDEX)?,
        };
        let n = written.unwrap_or(if prim == Prim::Car { 1 } else { 2 });
        let Some(top) = stack.len().checked_sub(1) else { return Ok(None) };
        let (action, gas) = match prim {
            Prim::Pair if stack.len() >= n => {
                let comb = Type::comb(stack.drain(top + 1 - n..).rev());
                stack.push(bounded(comb, node.span)?);
                (Action::Pair(n), 40 + 3 * (n - 2) + (n - 2) / 4)
            }
            Prim::Unpair if part(&stack[top], 2 * (n - 1)).is_some() => {
                for _ in 1..n {
                    let pair = stack.pop().unwrap_or(Type::UNIT);
                    stack.extend_from_slice(pair.args());
                }
                stack[top..].reverse();
                (Action::Unpair(n), 30 + 4 * (n - 2))
            }
            Prim::Car | Prim::Cdr | Prim::Get => {
                let Some(part) = part(&stack[top], n) else { return Ok(None) };
                stack[top] = part.clone();
                (Action::Get(n), 20 + n / 2 + n / 16)
            }
            Prim::Update if top > 0 && part(&stack[top - 1], n).is_some() => {
                let new = stack.remove(top);
                if part(&stack[top - 1], n) != Some(&new) {
                    stack[top - 1] = bounded(replaced(&stack[top - 1], n, new), node.span)?;
                }
                (Action::Update(n), 30 + n + n / 4 + n / 32)
            }
            _ => return Ok(None),
        };
        Ok(Some((action, written.map_or(10, |_| gas))))
    }

    fn constant(&mut self, node: &Node, prim: Prim) -> Checked<(Type, Value, usize)> {
        let one = || arguments::<1>(node).map(|[only]| only);
        Ok(match prim {
            Prim::Unit => arguments::<0>(node).map(|_| (Type::UNIT, Value::Unit, 10))?,
            Prim::Push => {
                let [ty, data] = arguments(node)?;
                let ty = self.type_for(ty, PUSHED)?;
                let value = self.data(data, &ty)?;
                (ty, value, 10)
            }
            Prim::None => (Type::option(self.ty(one()?)?), Value::Option(None), 10),
            Prim::Nil => (Type::list(self.ty(one()?)?), Value::list([]), 10),
            Prim::EmptySet => (Type::set(self.key_type(one()?)?), Value::Set(Arc::default()), 300),
            Prim::EmptyMap => {
                let [key, value] = arguments(node)?;
                (Type::map(self.key_type(key)?, self.ty(value)?), Value::Map(Arc::default()), 300)
            }
            Prim::EmptyBigMap => {
                let [key, value] = arguments(node)?;
                (
                    Type::big_map(self.key_type(key)?, self.type_for(value, IN_BIG_MAP)?),
                    Value::BigMap(Arc::default()),
                    300,
                )
            }
            Prim::SaplingEmptyState => (Type::sapling_state(memo_size(one()?)?), Value::SaplingState(None), 300),
            _ => {
                let [from, to, body] = arguments(node)?;
                let (from, to) = (self.ty(from)?, self.ty(to)?);
                let value = self.lambda(braced(body)?, &from, &to, prim == Prim::LambdaRec)?;
                (Type::lambda(from, to), value, 10)
            }
        })
    }

    fn block(&mut self, node: &Node, stack: &mut Stack) -> Checked<(Code, bool)> {
        self.body(braced(node)?, stack)
    }

    fn body(&mut self, node: &Node, stack: &mut Stack) -> Checked<(Code, bool)> {
        let mut steps = vec![];
        let returns = recurse(|| self.instruction(node, stack, &mut steps))?;
        Ok((Arc::new(steps.into()), returns))
    }

    fn conditional(&mut self, node: &Node, prim: Prim, stack: &mut Stack, returns: &mut bool) -> Outcome {
        let [first, second] = arguments(node)?;
        let Some(top) = stack.last().cloned() else { return Ok(None) };
        let (action, on_first, on_second): (Branching, &[&Type], _) = match (prim, top.shape()) {
            (Prim::If, Shape::Bool) => (Action::If, &[], None),
            (Prim::IfNone, Shape::Option(inner)) => (Action::IfNone, &[], Some(inner)),
            (Prim::IfLeft, Shape::Or(left, right)) => (Action::IfLeft, &[left], Some(right)),
            (Prim::IfCons, Shape::List(element)) => (Action::IfCons, &[&top, element], None),
            _ => return Ok(None),
        };
        stack.pop();
        let mut other = Vec::with_capacity(stack.len() + 8);
        other.extend(stack.iter().chain(on_first.iter().copied()).cloned());
        stack.extend(on_second.cloned());
        let (first, first_returns) = self.block(first, &mut other)?;
        let (second, second_returns) = self.block(second, stack)?;
        match (first_returns, second_returns) {
            (true, true) => self.same_stack(&other, stack, "like the first, the second branch", node.span)?,
            (true, false) => *stack = other,
            _ => *returns = second_returns,
        }
        Ok(Some((action(first, second), 10)))
    }

    fn nested(&mut self, node: &Node, prim: Prim, stack: &mut Stack) -> Outcome {
        let fails = || ErrorKind::Mismatch.at(node.span, format!("the body of `{prim}` may not always fail"));
        if let (Prim::Dip, [count @ .., body]) = (prim, node.children()) {
            let written = self.count(node, count, 0, MAX_STACK_INDEX)?;
            let n = written.unwrap_or(1);
            let Some(base) = stack.len().checked_sub(n) else { return Ok(None) };
            let protected = stack.split_off(base);
            // The protocol asks for braces only where there is no count.
            let checked = if written.is_some() { self.body(body, stack) } else { self.block(body, stack) };
            let (body, true) = checked? else { return Err(fails()) };
            stack.extend(protected);
            return Ok(Some((Action::Dip(n, body), written.map_or(20, |n| 15 + 14 * n))));
        }
        let [body] = arguments(node)?;
        let Some(top) = stack.last().cloned() else { return Ok(None) };
        let item = match (prim, top.shape()) {
            (Prim::Loop, Shape::Bool) => None,
            (Prim::LoopLeft, Shape::Or(item, _))
            | (Prim::Iter, Shape::Set(item) | Shape::List(item))
            | (Prim::Map, Shape::Option(item) | Shape::List(item)) => Some(item.clone()),
            (Prim::Iter | Prim::Map, Shape::Map(key, value)) => Some(Type::pair(key.clone(), value.clone())),
            _ => return Ok(None),
        };
        stack.pop();
        let mut inner: Stack = stack.iter().cloned().chain(item).collect();
        let (body, returns) = self.block(body, &mut inner)?;
        if prim == Prim::Map {
            if !returns {
                return Err(fails());
            }
            let result = inner.last().ok_or_else(fails)?.clone();
            stack.push(result.clone());
            self.same_stack(stack, &inner, "the body of `MAP`", node.span)?;
            stack.pop();
            let mapped = match top.shape() {
                Shape::Map(key, _) => Type::map(key.clone(), result),
                Shape::List(_) => Type::list(result),
                _ => Type::option(result),
            };
            stack.push(bounded(mapped, node.span)?);
            return Ok(Some((Action::Map(body), 0)));
        }
        let height = stack.len();
        stack.extend((prim != Prim::Iter).then(|| top.clone()));
        if returns {
            self.same_stack(stack, &inner, "the body of the loop", node.span)?;
        }
        stack.truncate(height);
        Ok(Some(match top.shape() {
            Shape::Bool => (Action::Loop(body), 10),
            Shape::Or(_, exit) => {
                stack.push(exit.clone());
                (Action::LoopLeft(body), 10)
            }
            _ => (Action::Iter(body), 0),
        }))
    }

    fn with_type_argument(&mut self, node: &Node, prim: Prim, stack: &mut Stack) -> Outcome {
        let (span, one) = (node.span, || arguments::<1>(node).map(|[only]| only));
        let is = |ty: &Type, expected: Type| *ty == expected;
        let (operands, result, action, gas) = match (prim, stack.as_slice()) {
            (Prim::Left, [.., top]) => (1, Type::or(top.clone(), self.ty(one()?)?), Action::Plain(prim), 0),
            (Prim::Right, [.., top]) => (1, Type::or(self.ty(one()?)?, top.clone()), Action::Plain(prim), 0),
            (Prim::Rename, [.., top]) => arguments::<0>(node).map(|_| (1, top.clone(), Action::Drop(0), 0))?,
            (Prim::Cast, [.., top]) => {
                let ty = self.ty(one()?)?;
                self.same(&ty, top, span)?;
                (1, ty, Action::Drop(0), 0)
            }
            (Prim::Unpack, [.., top]) if is(top, Type::BYTES) => {
                let ty = self.type_for(one()?, UNPACKED)?;
                (1, Type::option(ty.clone()), Action::Unpack(ty), 260)
            }
            (Prim::Contract, [.., top]) if is(top, Type::ADDRESS) => {
                let ty = self.type_for(one()?, PASSED)?;
                (
                    1,
                    Type::option(Type::contract(ty.clone())),
                    Action::Contract(annotations::entrypoint(node, false)?, ty),
                    30,
                )
            }
            (Prim::SelfContract, _) => {
                let [] = arguments(node)?;
                let name = annotations::entrypoint(node, true)?;
                let Place::Contract(parameter) = &self.place else { return Ok(None) };
                let entrypoint = parameter.entrypoint(name).ok_or_else(|| {
                    let name = name.as_deref().unwrap_or_default();
                    ErrorKind::BadEntrypoint.at(span, format!("this contract has no entrypoint `%{name}`"))
                })?;
                (0, Type::contract(entrypoint.ty.clone()), Action::SelfContract(name), 10)
            }
            (Prim::View, [.., address, argument]) if is(address, Type::ADDRESS) => {
                let [name, result] = arguments(node)?;
                let (name, result) = (self.view_name(name)?, self.type_for(result, VIEWED)?);
                (2, Type::option(result.clone()), Action::View { name, argument: argument.clone(), result }, 1460)
            }
            (Prim::Emit, [.., payload]) => {
                EVENT.admit(payload, span)?;
                let ty = match node.children() {
                    [] => Unparser::new(Mode::Optimised).ty(payload),
                    _ => {
                        let written = self.ty(one()?)?;
                        self.same(&written, payload, span)?;
                        one()?.clone()
                    }
                };
                (1, Type::OPERATION, Action::Emit(annotations::entrypoint(node, false)?, Arc::new(ty)), 30)
            }
            (Prim::CreateContract, [.., storage, amount, delegate])
                if is(amount, Type::MUTEZ) && is(delegate, Type::option(Type::KEY_HASH)) =>
            {
                let contract = self.script(one()?)?;
                self.same(&contract.storage, storage, span)?;
                let script = Arc::new(if self.keep { one()?.clone() } else { Node::seq([]) });
                stack.truncate(stack.len() - 3);
                stack.push(Type::ADDRESS);
                (0, Type::OPERATION, Action::CreateContract(script), 60)
            }
            (Prim::CreateAccount | Prim::StepsToQuota | Prim::TicketDeprecated, _) => {
                return Err(deprecated(prim, span));
            }
            (Prim::Left | Prim::Right | Prim::Rename | Prim::Cast | Prim::Unpack, _)
            | (Prim::Contract | Prim::View | Prim::Emit | Prim::CreateContract, _) => return Ok(None),
            _ => return Err(unexpected(node, "an instruction")),
        };
        stack.truncate(stack.len() - operands);
        stack.push(bounded(result, span)?);
        Ok(Some((action, gas)))
    }

    fn same_stack(&mut self, expected: &[Type], found: &[Type], subject: &str, span: Span) -> Checked<()> {
        self.gas += expected.iter().map(gas::type_equality).sum::<u64>();
        if expected == found {
            return Ok(());
        }
        let (expected, found) = (show_stack(expected), show_stack(found));
        Err(ErrorKind::Mismatch.at(span, format!("{subject} must leave the stack {expected}, but it leaves {found}")))
    }
}

fn deprecated(prim: Prim, span: Span) -> Error {
    ErrorKind::Deprecated.at(span, format!("the protocol no longer accepts `{prim}`"))
}

fn braced(node: &Node) -> Checked<&Node> {
    node.as_seq().map(|_| node).ok_or_else(|| unexpected(node, "a block in braces"))
}

/// The part of a comb that `GET index` selects.
fn part(mut ty: &Type, index: usize) -> Option<&Type> {
    for remaining in (1..=index).rev().step_by(2) {
        let Shape::Pair(left, right) = ty.shape() else { return None };
        ty = if remaining == 1 { left } else { right };
    }
    Some(ty)
}

fn replaced(comb: &Type, index: usize, new: Type) -> Type {
    match (comb.shape(), index) {
        (Shape::Pair(_, right), 1) => Type::pair(new, right.clone()),
        (Shape::Pair(left, right), 2..) => Type::pair(left.clone(), recurse(|| replaced(right, index - 2, new))),
        _ => new,
    }
}

/// The nodes that the protocol visits to allow a `DUP`.
fn searched_for_tickets(ty: &Type) -> u64 {
    1 + recurse(|| match ty.shape() {
        Shape::Pair(left, right) | Shape::Or(left, right) => searched_for_tickets(left) + searched_for_tickets(right),
        Shape::Option(inner) | Shape::List(inner) | Shape::Map(_, inner) | Shape::BigMap(_, inner) => {
            searched_for_tickets(inner)
        }
        _ => 0,
    })
}
