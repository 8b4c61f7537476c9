//! Applying a batch: each call with the operations that it emits, depth first, and all of it or nothing.

use crate::big_maps::in_transit;
use crate::{Applied, Call, Chain, Event, Frame, Originated, Outcome, Reason, Rejection, Script, cost, tickets};
use micheline::Node;
use micheline::identity::{Account, Address};
use michelson::limits::MAX_GAS;
use michelson::{Checker, Map, Mode, Operation, OperationKind, Shape, Type, Unparser, Value, World, gas};
use source::Name;
use std::collections::BTreeSet;
use std::sync::Arc;
use vm::{Chain as _, Context, Machine};

impl Chain {
    /// Applies the calls in the current block, and gives an outcome for each. If one fails, the chain is as it was.
    ///
    /// The whole batch shares the gas limit of one operation, which is also that of a block.
    pub fn submit(&mut self, source: Account, calls: &[Call]) -> Vec<Outcome> {
        let mut next = self.clone();
        let mut run = Run::new(&mut next, source);
        let mut done = Vec::with_capacity(calls.len());
        for (index, call) in calls.iter().enumerate() {
            let signed = if index == 0 { cost::signature(calls.iter().map(payload_bytes).sum()) } else { 0 };
            match run.external(call, signed) {
                Ok(applied) => done.push(applied),
                Err(reason) => {
                    let failed = Outcome::Failed(Box::new(Rejection { reason, calls: run.open }));
                    let skipped = calls[index + 1..].iter().map(|_| Outcome::Skipped);
                    return done.into_iter().map(Outcome::Backtracked).chain([failed]).chain(skipped).collect();
                }
            }
        }
        *self = next;
        done.into_iter().map(Outcome::Applied).collect()
    }

    /// Puts a contract at an address, as a chain's first block does: nobody pays, and the storage is trusted.
    pub fn install(
        &mut self,
        address: Account,
        script: Arc<Script>,
        storage: &Value,
        balance: i64,
    ) -> Result<(), Reason> {
        self.mint(address, balance);
        self.tickets.credit(address, &tickets::within(storage, &script.contract.storage));
        self.tickets.settle();
        Run::new(self, address).store(address, script, storage, false)
    }
}

fn payload_bytes(call: &Call) -> usize {
    match call {
        Call::Transfer { argument, .. } => argument.size(),
        Call::Originate { script, storage, .. } => script.size + storage.size(),
    }
}

struct Run<'a> {
    chain: &'a mut Chain,
    source: Account,
    /// The milligas that is left.
    gas: u64,
    applied: Applied,
    new_bytes: usize,
    /// The transfers whose operations are being applied.
    open: Vec<Frame>,
    /// The operations still to apply, the next one last, each with its sender and depth.
    pending: Vec<(Arc<Operation>, Account, usize)>,
    nonces: BTreeSet<u64>,
}

/// The chain as data from outside may refer to it: an account cannot name a big map.
struct FromOutside<'a>(&'a Chain);

impl World for FromOutside<'_> {
    fn accepts(&self, account: &Account, entrypoint: Option<Name>, argument: &Type) -> Option<Option<Name>> {
        self.0.accepts(account, entrypoint, argument)
    }

    fn big_map(&self, _: i64, _: &Type, _: &Type) -> Option<Map> {
        None
    }
}

impl<'a> Run<'a> {
    fn new(chain: &'a mut Chain, source: Account) -> Run<'a> {
        let (open, pending, nonces) = (vec![], vec![], BTreeSet::new());
        Run { chain, source, gas: MAX_GAS * 1000, applied: Applied::default(), new_bytes: 0, open, pending, nonces }
    }

    fn spend(&mut self, milligas: u64) -> Result<(), Reason> {
        self.gas = self.gas.checked_sub(milligas).ok_or(Reason::OutOfGas)?;
        Ok(())
    }

    fn external(&mut self, call: &Call, signature_gas: u64) -> Result<Applied, Reason> {
        let (source, start) = (self.source, self.gas);
        if !matches!(source, Account::Implicit(_)) {
            return Err(Reason::SourceNotImplicit(source));
        }
        self.open.clear();
        self.spend(cost::OPERATION + signature_gas + gas::DECODE_BYTE * payload_bytes(call) as u64)?;
        match call {
            Call::Transfer { destination, amount, argument } => {
                let ty = self.argument_type(destination, argument)?;
                let argument = self.read("parameter", argument, &ty, true)?;
                let tickets = tickets::within(&argument, &ty);
                self.chain.tickets.debit(source, &tickets)?;
                self.chain.tickets.credit(destination.account, &tickets);
                self.new_bytes += self.chain.tickets.settle();
                self.transfer(source, *destination, *amount, argument, start)?;
            }
            Call::Originate { script, storage, balance } => {
                let storage = self.read("storage", storage, &script.contract.storage, false)?;
                self.spend(script.contract.gas + script.contract.views.iter().map(|view| view.gas).sum::<u64>())?;
                let address = self.chain.fresh_address();
                self.originate(source, address, script.clone(), &storage, *balance)?;
            }
        }
        while let Some((operation, sender, depth)) = self.pending.pop() {
            self.open.truncate(depth);
            self.internal(&operation, sender)?;
        }
        self.open.clear();
        let bytes = std::mem::take(&mut self.new_bytes);
        if bytes > cost::MAX_BURNT_BYTES {
            return Err(Reason::TooMuchStorage(bytes));
        }
        let burnt = bytes as i64 * cost::MUTEZ_PER_BYTE;
        self.chain.debit(source, burnt)?;
        Ok(Applied { milligas: start - self.gas, burnt, ..std::mem::take(&mut self.applied) })
    }

    fn argument_type(&self, destination: &Address, argument: &Node) -> Result<Type, Reason> {
        match (destination.account, argument.as_prim()) {
            (Account::Implicit(_), _) if destination.entrypoint.is_some() => {
                Err(Reason::NoSuchEntrypoint(*destination))
            }
            (Account::Implicit(_), Some((micheline::Prim::DTicket, [_, contents, _, _]))) => {
                Type::from_node(contents).map(Type::ticket).map_err(|error| Reason::IllTyped("parameter", error))
            }
            (Account::Implicit(_), _) => Ok(Type::UNIT),
            (account, _) => {
                let parameter = &self.chain.script(&account).ok_or(Reason::NoSuchContract(account))?.contract.parameter;
                Ok(parameter
                    .entrypoint(destination.entrypoint)
                    .ok_or(Reason::NoSuchEntrypoint(*destination))?
                    .ty
                    .clone())
            }
        }
    }

    fn read(&mut self, what: &'static str, data: &Node, ty: &Type, with_tickets: bool) -> Result<Value, Reason> {
        let world = FromOutside(self.chain);
        let mut checker = if with_tickets { Checker::new(&world).forging() } else { Checker::new(&world) };
        let value = checker.data(data, ty).map_err(|error| Reason::IllTyped(what, error))?;
        self.spend(checker.gas).map(|()| value)
    }

    fn internal(&mut self, operation: &Operation, sender: Account) -> Result<(), Reason> {
        if !self.nonces.insert(operation.nonce) {
            return Err(Reason::Replayed);
        }
        let start = self.gas;
        self.spend(cost::OPERATION)?;
        match &operation.kind {
            OperationKind::Transfer { destination, amount, argument } => {
                self.transfer(sender, *destination, *amount, argument.clone(), start)
            }
            OperationKind::Origination { address, script, delegate, balance, storage } => {
                let script = Script::load(script.clone(), &self.chain.constants)
                    .map_err(|error| Reason::IllTyped("script", error))?;
                let storage = in_transit(storage, &script.contract.storage);
                self.originate(sender, *address, Arc::new(script), &storage, *balance)?;
                self.chain.set_delegate(*address, *delegate)
            }
            OperationKind::Delegation(delegate) => self.chain.set_delegate(sender, *delegate),
            OperationKind::Event { tag, ty, payload } => {
                self.applied.events.push(Event {
                    contract: sender,
                    tag: *tag,
                    ty: ty.clone(),
                    payload: payload.clone(),
                });
                Ok(())
            }
        }
    }

    /// `start` is the gas that was left when this transfer began.
    fn transfer(
        &mut self,
        sender: Account,
        destination: Address,
        amount: i64,
        argument: Value,
        start: u64,
    ) -> Result<(), Reason> {
        let (account, depth) = (destination.account, self.open.len());
        self.open.push(Frame {
            sender,
            destination: account,
            entrypoint: destination.entrypoint_name(),
            amount,
            depth,
            milligas: 0,
        });
        let is_new = self.chain.balance(&account).is_none();
        self.chain.debit(sender, amount)?;
        self.chain.mint(account, amount);
        match (account, &argument) {
            (Account::Implicit(_), Value::Ticket(_)) => {}
            (Account::Implicit(_), _) if amount == 0 => return Err(Reason::EmptyTransfer(account)),
            (Account::Implicit(_), _) => {}
            _ => self.call(sender, destination, amount, argument)?,
        }
        if matches!(account, Account::Implicit(_)) {
            self.spend(cost::IMPLICIT_TRANSFER)?;
            self.new_bytes += if is_new { cost::ACCOUNT_BYTES } else { 0 };
        }
        self.open[depth].milligas = start - self.gas;
        self.applied.transfers.push(self.open[depth].clone());
        Ok(())
    }

    fn call(&mut self, sender: Account, destination: Address, amount: i64, mut argument: Value) -> Result<(), Reason> {
        let account = destination.account;
        let target = self.chain.contracts.get(&account).ok_or(Reason::NoSuchContract(account))?;
        let (script, storage) = (target.script.clone(), target.storage.clone());
        self.spend(2 * cost::CACHE + if target.is_cached { 0 } else { cost::load(target) })?;
        let contract = &script.contract;
        let entrypoint =
            contract.parameter.entrypoint(destination.entrypoint).ok_or(Reason::NoSuchEntrypoint(destination))?;
        if sender != self.source {
            argument = in_transit(&argument, entrypoint.ty);
        }
        let parameter = entrypoint.wrap(argument);
        if let (Some(frame), Shape::Or(..)) = (self.open.last_mut(), contract.parameter.shape()) {
            frame.entrypoint = contract.parameter.entrypoint_of(&parameter).unwrap_or(frame.entrypoint);
        }
        let context = Context { sender, amount, ..self.chain.context(self.source, account) };
        let handed = [tickets::within(&parameter, &contract.parameter), tickets::within(&storage, &contract.storage)];
        let mut machine = Machine::new(self.chain, context);
        machine.gas = self.gas;
        let returned = machine.run_contract(contract, parameter, storage);
        self.gas = machine.gas;
        let returned = returned.map_err(|failure| Reason::Script { contract: account, failure: *failure })?;
        self.store(account, script.clone(), &returned.storage, true)?;
        self.chain.tickets.release(account, &handed.concat());
        self.chain.tickets.credit(account, &tickets::within(&returned.storage, &contract.storage));
        returned.operations.iter().for_each(|operation| self.hand_over_tickets(operation));
        self.new_bytes += self.chain.tickets.settle();
        let depth = self.open.len();
        self.pending.extend(returned.operations.into_iter().rev().map(|operation| (operation, account, depth)));
        Ok(())
    }

    /// The tickets in an operation are its receiver's from the moment that it is emitted.
    fn hand_over_tickets(&mut self, operation: &Operation) {
        let (receiver, payload) = match &operation.kind {
            OperationKind::Transfer { destination, argument, .. } => (destination.account, argument),
            OperationKind::Origination { address, storage, .. } => (*address, storage),
            OperationKind::Delegation(_) | OperationKind::Event { .. } => return,
        };
        self.chain.tickets.credit(receiver, &tickets::all(payload));
    }

    fn originate(
        &mut self,
        sender: Account,
        address: Account,
        script: Arc<Script>,
        storage: &Value,
        balance: i64,
    ) -> Result<(), Reason> {
        self.chain.debit(sender, balance)?;
        self.chain.mint(address, balance);
        self.spend(cost::write(script.stored_size))?;
        self.new_bytes += cost::ACCOUNT_BYTES;
        self.applied.originations.push((sender, address));
        self.store(address, script, storage, false)
    }

    fn store(&mut self, address: Account, script: Arc<Script>, storage: &Value, is_cached: bool) -> Result<(), Reason> {
        // A storage that shares its parts can be far too large to walk, so first see that the gas covers that.
        let mut probe = Unparser::within(Mode::Optimised, self.gas);
        probe.value(storage);
        if probe.is_exhausted() {
            return Err(Reason::OutOfGas);
        }
        let old = self.chain.contracts.get(&address);
        let paid = old.map_or(0, |old| old.paid_bytes);
        let committed = self.chain.big_maps.commit(old.map(|old| &old.storage), storage, &script.contract.storage);
        let mut unparser = Unparser::new(Mode::Optimised);
        let node = unparser.stored(&committed.storage);
        let (storage_bytes, nodes) = (node.size(), node.descendants().count());
        self.spend(committed.milligas + unparser.gas + cost::write(storage_bytes) + cost::weigh(nodes) / 2)?;
        // Code and storage are each kept behind a length of four bytes.
        let bytes = 8 + script.stored_size + storage_bytes + committed.bytes;
        self.new_bytes += bytes.saturating_sub(paid);
        let storage_gas = gas::CHECK_DATA * nodes as u64 + gas::FIND_BIG_MAP * committed.count;
        let contract = Originated {
            script,
            storage: committed.storage,
            storage_bytes,
            storage_gas,
            paid_bytes: paid.max(bytes),
            is_cached,
        };
        self.chain.contracts.insert(address, contract);
        Ok(())
    }
}
