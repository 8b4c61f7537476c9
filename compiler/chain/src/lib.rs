//! A simulated Tezos chain. It applies operations as protocol 025 does, and leaves signatures and consensus out.
//!
//! A [`Chain`] is a value: a clone is a snapshot, and that is also how a failed batch is undone.

mod apply;
mod baking;
mod big_maps;
mod clock;
mod cost;
mod receipt;
mod script;
mod tickets;

pub use baking::{MAX_DRAWN_BLOCKS, MINIMAL_STAKE};
pub use big_maps::detached;
pub use clock::{CYCLE_BLOCKS, Pace, Policy};
pub use receipt::{Applied, Call, Event, Frame, Outcome, Reason, Rejection};
pub use script::Script;

use micheline::identity::{Account, ChainId, KeyHash, blake2b_256};
use michelson::{Constants, Map, Type, Value, World};
use num_bigint::BigInt;
use source::Name;
use std::collections::BTreeMap;
use std::sync::Arc;
use vm::{Context, ViewTarget};

#[derive(Clone, Debug)]
pub struct Chain {
    pub now: BigInt,
    pub level: u64,
    pub id: ChainId,
    pub constants: Constants,
    /// Whether `OPEN_CHEST` takes the keys that [`vm::crypto::timelock::Solved::pretended`] leads to.
    pub takes_pretended_keys: bool,
    balances: BTreeMap<Account, i64>,
    contracts: BTreeMap<Account, Originated>,
    delegates: BTreeMap<Account, KeyHash>,
    bakers: BTreeMap<KeyHash, baking::Baker>,
    clock: clock::Clock,
    big_maps: big_maps::BigMaps,
    tickets: tickets::Ledger,
    registry: Vec<Account>,
    nonces: u64,
    originations: u32,
}

#[derive(Clone, Debug)]
struct Originated {
    script: Arc<Script>,
    storage: Value,
    /// The bytes of the storage without its big maps' contents, and the milligas of checking them.
    storage_bytes: usize,
    storage_gas: u64,
    /// The most bytes that the contract has ever held, which are paid for.
    paid_bytes: usize,
    /// A node keeps a script that it has run checked and in memory.
    is_cached: bool,
}

impl Chain {
    pub fn new(now: BigInt, id: ChainId) -> Chain {
        Chain {
            now,
            level: 0,
            id,
            constants: Constants::default(),
            takes_pretended_keys: false,
            balances: BTreeMap::new(),
            contracts: BTreeMap::new(),
            delegates: BTreeMap::new(),
            bakers: BTreeMap::new(),
            clock: clock::Clock::new(Pace::FIXED),
            big_maps: big_maps::BigMaps::default(),
            tickets: tickets::Ledger::default(),
            registry: vec![],
            nonces: 0,
            originations: 0,
        }
    }

    /// What an account can spend; `None` if the chain has never heard of it.
    pub fn balance(&self, account: &Account) -> Option<i64> {
        self.balances.get(account).copied()
    }

    /// Makes tez out of nothing, up to the most that an account can hold.
    pub fn mint(&mut self, account: Account, amount: i64) {
        let balance = self.balances.entry(account).or_default();
        *balance = balance.saturating_add(amount);
    }

    pub fn debit(&mut self, account: Account, amount: i64) -> Result<(), Reason> {
        let balance = self.balance(&account).unwrap_or(0);
        if balance < amount {
            return Err(Reason::BalanceTooLow { account, balance, spent: amount });
        }
        self.balances.insert(account, balance - amount);
        Ok(())
    }

    pub fn script(&self, contract: &Account) -> Option<&Arc<Script>> {
        self.contracts.get(contract).map(|contract| &contract.script)
    }

    pub fn storage(&self, contract: &Account) -> Option<&Value> {
        self.contracts.get(contract).map(|contract| &contract.storage)
    }

    pub fn delegate(&self, account: &Account) -> Option<KeyHash> {
        self.delegates.get(account).copied()
    }

    /// What code sees when `source` calls it in the current block.
    pub fn context(&self, source: Account, contract: Account) -> Context {
        Context {
            self_address: contract,
            sender: source,
            source,
            amount: 0,
            balance: self.balance(&contract).unwrap_or(0),
            now: self.now.clone(),
            level: self.level,
            chain_id: self.id,
            min_block_time: self.min_block_time(),
        }
    }
}

impl vm::Chain for Chain {
    fn parameter(&self, account: &Account) -> Option<(Type, u64)> {
        let script = self.script(account)?;
        Some((script.contract.parameter.clone(), cost::read(script.stored_size) + script.contract.parameter_gas))
    }

    fn view_target(&self, account: &Account) -> Option<ViewTarget> {
        let target = self.contracts.get(account)?;
        let (contract, storage) = (target.script.contract.clone(), target.storage.clone());
        Some(ViewTarget { contract, storage, balance: self.balance(account)?, gas: cost::load(target) })
    }

    fn voting_power(&self, baker: &KeyHash) -> BigInt {
        self.bakers.get(baker).map(|baker| baker.voting_power.clone()).unwrap_or_default()
    }

    fn total_voting_power(&self) -> BigInt {
        self.bakers.values().map(|baker| &baker.voting_power).sum()
    }

    fn takes_pretended_keys(&self) -> bool {
        self.takes_pretended_keys
    }

    fn address_registry(&mut self) -> &mut Vec<Account> {
        &mut self.registry
    }

    fn fresh_nonce(&mut self) -> u64 {
        self.nonces += 1;
        self.nonces
    }

    fn fresh_address(&mut self) -> Account {
        self.originations += 1;
        Account::originated(&blake2b_256(&self.level.to_be_bytes()), self.originations)
    }
}

impl World for Chain {
    fn accepts(&self, account: &Account, entrypoint: Option<Name>, argument: &Type) -> Option<Option<Name>> {
        self.script(account)?.contract.parameter.entrypoint_for(entrypoint, argument)
    }

    fn big_map(&self, id: i64, key: &Type, value: &Type) -> Option<Map> {
        self.big_maps.contents(id, key, value)
    }
}
