//! Blocks, bakers and voting power, with the short cycles and the rewards of LIGO's test chain.

use crate::{Chain, Reason};
use micheline::identity::{Account, KeyHash};
use num_bigint::BigInt;

pub const BLOCK_SECONDS: u64 = 15;
pub const CYCLE_BLOCKS: u64 = 12;
/// The mutez that a baker needs in order to bake.
pub const MINIMAL_STAKE: i64 = 6_000_000_000;
const BLOCK_REWARD: i64 = 10_000_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Baker {
    frozen: i64,
    /// As of the last end of a cycle.
    pub voting_power: BigInt,
}

impl Chain {
    /// Moves on by some blocks, whose rewards go to `baker`.
    pub fn bake(&mut self, blocks: u64, baker: Option<KeyHash>) {
        let cycle = self.level / CYCLE_BLOCKS;
        self.level = self.level.saturating_add(blocks);
        self.now += BigInt::from(blocks) * BLOCK_SECONDS;
        if let Some(baker) = baker {
            self.mint(Account::Implicit(baker), BLOCK_REWARD.saturating_mul(blocks.try_into().unwrap_or(i64::MAX)));
        }
        if self.level / CYCLE_BLOCKS != cycle {
            self.count_votes();
        }
    }

    pub fn register_baker(&mut self, baker: KeyHash) {
        self.bakers.entry(baker).or_default();
        self.delegates.insert(Account::Implicit(baker), baker);
    }

    pub fn is_baker(&self, baker: &KeyHash) -> bool {
        self.bakers.contains_key(baker)
    }

    /// Freezes some of a baker's tez, which still count for its votes.
    pub fn stake(&mut self, baker: KeyHash, amount: i64) -> Result<(), Reason> {
        if !self.is_baker(&baker) {
            return Err(Reason::NotABaker(baker));
        }
        self.debit(Account::Implicit(baker), amount)?;
        self.bakers.entry(baker).and_modify(|baker| baker.frozen = baker.frozen.saturating_add(amount));
        Ok(())
    }

    /// Gives each baker the voting power of all that it holds or is delegated. The end of a cycle does this.
    pub fn count_votes(&mut self) {
        self.bakers.values_mut().for_each(|baker| baker.voting_power = baker.frozen.into());
        for (account, delegate) in &self.delegates {
            let balance = self.balances.get(account).copied().unwrap_or(0);
            self.bakers.entry(*delegate).and_modify(|baker| baker.voting_power += balance);
        }
    }

    pub(crate) fn set_delegate(&mut self, account: Account, delegate: Option<KeyHash>) -> Result<(), Reason> {
        match delegate {
            Some(baker) if !self.is_baker(&baker) => return Err(Reason::NotABaker(baker)),
            Some(baker) if self.delegate(&account) == delegate => return Err(Reason::DelegateUnchanged(baker)),
            Some(baker) => self.delegates.insert(account, baker),
            None => self.delegates.remove(&account),
        };
        Ok(())
    }
}
