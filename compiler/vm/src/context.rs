use micheline::identity::{Account, ChainId, KeyHash, Scheme};
use michelson::typed::Contract;
use michelson::{Type, Value};
use num_bigint::BigInt;
use std::sync::Arc;

/// What a call knows of itself and of its block.
#[derive(Clone, Debug)]
pub struct Context {
    pub self_address: Account,
    pub sender: Account,
    pub source: Account,
    pub amount: i64,
    /// With the amount already in it.
    pub balance: i64,
    pub now: BigInt,
    pub level: u64,
    pub chain_id: ChainId,
    pub min_block_time: u64,
}

/// The defaults of TZT files.
impl Default for Context {
    fn default() -> Context {
        let known = |address: &str| address.parse().unwrap_or(Context::ZERO_ADDRESS);
        let user = known("tz1KqTpEZ7Yob7QbPE4Hy4Wo8fHG8LhKxZSx");
        Context {
            self_address: known("KT1BEqzn5Wx8uJrZNvuS9DVHmLvG9td3fDLi"),
            sender: user,
            source: user,
            amount: 0,
            balance: 0,
            now: BigInt::ZERO,
            level: 0,
            chain_id: ChainId::MAINNET,
            min_block_time: 1,
        }
    }
}

impl Context {
    /// The first entry of the address registry.
    pub const ZERO_ADDRESS: Account = Account::Implicit(KeyHash { scheme: Scheme::Ed25519, hash: [0; 20] });
}

/// The rest of the chain, as running code sees it.
pub trait Chain {
    /// The parameter type of an originated contract, and the milligas of finding it out.
    fn parameter(&self, account: &Account) -> Option<(Type, u64)>;

    fn view_target(&self, account: &Account) -> Option<ViewTarget>;

    fn voting_power(&self, baker: &KeyHash) -> BigInt;

    fn total_voting_power(&self) -> BigInt;

    /// Whether `OPEN_CHEST` also takes the keys of [`crate::crypto::timelock::Solved::pretended`].
    fn takes_pretended_keys(&self) -> bool {
        false
    }

    /// The addresses that `INDEX_ADDRESS` has numbered, from 1.
    fn address_registry(&mut self) -> &mut Vec<Account>;

    /// A number that no other operation has.
    fn fresh_nonce(&mut self) -> u64;

    /// An address that no other contract has.
    fn fresh_address(&mut self) -> Account;
}

/// A contract whose view is called.
#[derive(Clone, Debug)]
pub struct ViewTarget {
    pub contract: Arc<Contract>,
    pub storage: Value,
    pub balance: i64,
    /// The milligas of loading its script and storage.
    pub gas: u64,
}
