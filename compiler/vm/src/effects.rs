//! The instructions that need the chain, the context or more gas than their operands tell.

use crate::machine::{Run, Stack, pop};
use crate::{Cause, Context, Machine, crypto, ops};
use micheline::identity::{Account, Address, KeyHash};
use micheline::{Node, Prim};
use michelson::typed::{Action, Step};
use michelson::{Checker, Lambda, Mode, Offline, Operation, OperationKind, Shape, Ticket, Type, Unparser, Value, gas};
use num_traits::{ToPrimitive, Zero};
use source::{Name, Span};
use std::sync::Arc;

impl Machine<'_> {
    #[inline(never)]
    pub(crate) fn operator(&mut self, prim: Prim, stack: &mut Stack) -> Run {
        let context = &self.context;
        let result = match prim {
            Prim::Amount => Value::Mutez(context.amount),
            Prim::Balance => Value::Mutez(context.balance),
            Prim::Now => Value::Timestamp(context.now.clone()),
            Prim::Level => Value::nat(context.level),
            Prim::MinBlockTime => Value::nat(context.min_block_time),
            Prim::ChainId => Value::ChainId(context.chain_id),
            Prim::Sender => Value::Address(context.sender.into()),
            Prim::Source => Value::Address(context.source.into()),
            Prim::SelfAddress => Value::Address(context.self_address.into()),
            Prim::TotalVotingPower => Value::Nat(self.chain.total_voting_power()),
            Prim::Failwith
            | Prim::Pack
            | Prim::Apply
            | Prim::Ticket
            | Prim::VotingPower
            | Prim::IndexAddress
            | Prim::GetAddressIndex
            | Prim::TransferTokens
            | Prim::SetDelegate => self.on_operands(prim, stack)?,
            Prim::OpenChest if self.chain.takes_pretended_keys() => match open_pretended_chest(stack) {
                Some(payload) => Value::option(Some(Value::bytes(&payload))),
                None => return Ok(ops::apply(prim, stack)?),
            },
            _ => return Ok(ops::apply(prim, stack)?),
        };
        stack.push(result);
        Ok(())
    }

    fn on_operands(&mut self, prim: Prim, stack: &mut Stack) -> Run<Value> {
        Ok(match (prim, pop(stack)?) {
            (Prim::Failwith, value) => {
                self.unparse(&value)?;
                return Err(Cause::Failed(value).into());
            }
            (Prim::Pack, value) => {
                let mut unparser = Unparser::within(Mode::Packed, self.gas);
                let packed = ops::pack_with(&value, &mut unparser);
                self.spend(unparser.gas)?;
                Value::bytes(&packed?)
            }
            (Prim::Apply, captured) => self.apply(captured, pop(stack)?)?,
            (Prim::Ticket, contents) => {
                let Value::Nat(amount) = pop(stack)? else { return ill_typed() };
                let ticket = Ticket { ticketer: self.context.self_address, contents, amount };
                Value::option((!ticket.amount.is_zero()).then(|| Value::Ticket(Arc::new(ticket))))
            }
            (Prim::VotingPower, Value::KeyHash(baker)) => Value::Nat(self.chain.voting_power(&baker)),
            (Prim::GetAddressIndex, Value::Address(address)) => {
                Value::option(self.address_index(address.account)?.map(Value::nat))
            }
            (Prim::IndexAddress, Value::Address(address)) => match self.address_index(address.account)? {
                Some(index) => Value::nat(index),
                None => {
                    self.spend(gas::storage_write(1))?;
                    self.chain.address_registry().push(address.account);
                    Value::nat(self.chain.address_registry().len())
                }
            },
            (Prim::TransferTokens, argument) => {
                let (Value::Mutez(amount), Value::Contract(destination)) = (pop(stack)?, pop(stack)?) else {
                    return ill_typed();
                };
                if !matches!((destination.account, &argument), (Account::Implicit(_), Value::Unit)) {
                    self.unparse(&argument)?;
                }
                self.operation(OperationKind::Transfer { destination, amount, argument })
            }
            (Prim::SetDelegate, delegate) => self.operation(OperationKind::Delegation(key_hash(&delegate))),
            _ => return ill_typed(),
        })
    }

    #[inline(never)]
    pub(crate) fn effect(&mut self, action: &Action, stack: &mut Stack) -> Run {
        if let Action::SelfContract(entrypoint) = *action {
            stack.push(Value::Contract(Address { account: self.context.self_address, entrypoint }));
            return Ok(());
        }
        let result = match (action, pop(stack)?) {
            (Action::Unpack(ty), Value::Bytes(bytes)) => Value::option(self.unpack(&bytes, ty)?),
            (Action::Concat(empty), Value::List(parts)) => {
                if !parts.is_empty() {
                    stack.push(Value::List(parts));
                    return self.perform(&Action::Plain(Prim::Concat), stack);
                }
                self.spend(100)?;
                empty.clone()
            }
            (Action::Contract(entrypoint, ty), Value::Address(address)) => {
                Value::option(self.contract(address, *entrypoint, ty)?.map(Value::Contract))
            }
            (Action::Emit(tag, ty), payload) => {
                self.unparse(&payload)?;
                self.operation(OperationKind::Event { tag: *tag, ty: ty.clone(), payload })
            }
            (Action::View { name, argument: from, result: to }, argument) => {
                let Value::Address(address) = pop(stack)? else { return ill_typed() };
                Value::option(self.view(address.account, *name, (from, to), argument)?)
            }
            (Action::CreateContract(script), delegate) => {
                let (Value::Mutez(balance), storage) = (pop(stack)?, pop(stack)?) else { return ill_typed() };
                self.unparse(&storage)?;
                let (address, delegate) = (self.chain.fresh_address(), key_hash(&delegate));
                stack.push(Value::Address(address.into()));
                self.operation(OperationKind::Origination {
                    address,
                    script: script.clone(),
                    delegate,
                    balance,
                    storage,
                })
            }
            _ => return ill_typed(),
        };
        stack.push(result);
        Ok(())
    }

    fn operation(&mut self, kind: OperationKind) -> Value {
        Value::Operation(Arc::new(Operation { kind, nonce: self.chain.fresh_nonce() }))
    }

    fn unparse(&mut self, value: &Value) -> Run<Node> {
        let mut unparser = Unparser::within(Mode::Optimised, self.gas);
        let node = unparser.stored(value);
        self.spend(unparser.gas).map(|()| node)
    }

    fn unpack(&mut self, bytes: &[u8], ty: &Type) -> Run<Option<Value>> {
        let length = bytes.len() as u64;
        self.spend(length / 2 + gas::DECODE_BYTE * length)?;
        let mut checker = Checker::new(&Offline);
        let value = ops::unpack_with(bytes, ty, &mut checker);
        // The protocol cannot tell how far a failed reading went, so it charges for the worst.
        let failed = |length: u64| length * (4_000 + 9_000 * (gas::log2(length) - 1));
        let penalty = if bytes.first() == Some(&0x05) { failed(length - 1) } else { 0 };
        self.spend(if value.is_some() { checker.gas } else { penalty })?;
        Ok(value)
    }

    fn address_index(&mut self, account: Account) -> Run<Option<usize>> {
        let registered = self.chain.address_registry().iter().copied();
        let index = std::iter::once(Context::ZERO_ADDRESS).chain(registered).position(|known| known == account);
        self.spend(gas::storage_read(2, 0) + index.map_or(0, |_| gas::storage_read(2, 1)))?;
        Ok(index)
    }

    fn contract(&mut self, address: Address, asked: Option<Name>, ty: &Type) -> Run<Option<Address>> {
        if address.entrypoint.is_some() && asked.is_some() {
            return Ok(None);
        }
        let (account, entrypoint) = (address.account, address.entrypoint.or(asked));
        self.spend(gas::CHECK_INSTRUCTION + gas::type_equality(ty))?;
        let entrypoint = match (account, self.chain.parameter(&account)) {
            (Account::Implicit(_), _) => (entrypoint.is_none() && ty.suits_implicit_account()).then_some(None),
            (_, Some((parameter, milligas))) => {
                self.spend(milligas).map(|()| parameter.entrypoint_for(entrypoint, ty))?
            }
            (_, None) => self.spend(gas::storage_read(2, 0)).map(|()| None)?,
        };
        Ok(entrypoint.map(|entrypoint| Address { account, entrypoint }))
    }

    fn view(&mut self, account: Account, name: Name, types: (&Type, &Type), argument: Value) -> Run<Option<Value>> {
        let Some(target) = self.chain.view_target(&account) else { return Ok(None) };
        self.spend(target.gas)?;
        let Some(view) = target.contract.views.iter().find(|view| view.name == name) else { return Ok(None) };
        self.spend(view.gas + gas::type_equality(types.0) + gas::type_equality(types.1))?;
        if (&view.argument, &view.result) != types {
            return Ok(None);
        }
        self.spend(gas::storage_read(3, 8))?;
        let sender = self.context.self_address;
        let inner =
            Context { self_address: account, sender, amount: 0, balance: target.balance, ..self.context.clone() };
        let outer = std::mem::replace(&mut self.context, inner);
        let result = self.frame(&view.code, vec![Value::pair(argument, target.storage)]);
        self.context = outer;
        result.map(Some)
    }

    /// Builds the very code that the protocol does, because `PACK` shows it.
    fn apply(&mut self, captured: Value, function: Value) -> Run<Value> {
        let Value::Lambda(function) = function else { return ill_typed() };
        let Shape::Pair(captured_type, argument) = function.argument.shape() else { return ill_typed() };
        let mut unparser = Unparser::new(Mode::Optimised);
        let step = |action, gas| Step { action, gas, span: Span::NONE };
        let push = Node::prim(Prim::Push, [unparser.ty(captured_type), self.unparse(&captured)?]);
        let mut source = vec![push, Node::leaf(Prim::Pair)];
        let mut body = vec![step(Action::Push(captured), 10), step(Action::Pair(2), 10)];
        if function.recursive {
            let parts = [unparser.ty(&function.argument), unparser.ty(&function.result), function.source.clone()];
            source.extend([Node::prim(Prim::LambdaRec, parts), Node::leaf(Prim::Swap), Node::leaf(Prim::Exec)]);
            body.extend([
                step(Action::Push(Value::Lambda(function.clone())), 10),
                step(Action::Dig(1), 10),
                step(Action::Exec, 0),
            ]);
        } else {
            source.push(function.source.clone());
            body.push(step(Action::Block(function.body.clone()), 0));
        }
        self.spend(unparser.gas)?;
        let (argument, result, body) = (argument.clone(), function.result.clone(), Arc::new(body.into()));
        Ok(Value::Lambda(Arc::new(Lambda { argument, result, recursive: false, body, source: Node::seq(source) })))
    }
}

fn ill_typed<T>() -> Run<T> {
    Err(Cause::IllTyped.into())
}

fn key_hash(option: &Value) -> Option<KeyHash> {
    let Value::Option(Some(inner)) = option else { return None };
    if let Value::KeyHash(hash) = **inner { Some(hash) } else { None }
}

/// Takes the operands of `OPEN_CHEST` off the stack only if the key is a pretended one that fits.
fn open_pretended_chest(stack: &mut Stack) -> Option<Vec<u8>> {
    let [.., Value::Nat(time), Value::Chest(chest), Value::ChestKey(key)] = &stack[..] else { return None };
    let payload = crypto::timelock::open_pretended(chest, key, time.to_u64()?)?;
    stack.truncate(stack.len() - 3);
    Some(payload)
}
