//! Blocks, bakers and voting power, with the short cycles and the rewards of LIGO's test chain.

use crate::clock::{CYCLE_BLOCKS, Lottery, Pace, Policy};
use crate::{Chain, Reason};
use micheline::identity::{Account, KeyHash};
use num_bigint::BigInt;

/// In one go. Any further blocks take the mean time of the later half of these.
pub const MAX_DRAWN_BLOCKS: u64 = 100 * CYCLE_BLOCKS;
/// The cycles whose lottery is drawn from the stakes that the chain starts with.
const FIRST_CYCLES: u64 = 4;
/// A baker who does not bake counts as inactive, and drops out of the lottery after this many cycles.
const CYCLES_AFTER_REGISTERING: u64 = 11;
const CYCLES_AFTER_BAKING: u64 = 8;
/// The mutez that a baker needs in order to bake.
pub const MINIMAL_STAKE: i64 = 6_000_000_000;
const BLOCK_REWARD: i64 = 10_000_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Baker {
    frozen: i64,
    /// The last cycle whose lottery it takes part in, unless it bakes again.
    last_cycle: u64,
    /// As of the last end of a cycle.
    pub voting_power: BigInt,
}

impl Chain {
    /// Moves on by some blocks. Their bakers get the rewards, and the first gets `fees`.
    pub fn bake(&mut self, blocks: u64, policy: &Policy, mut fees: i64) {
        let drawn = blocks.min(MAX_DRAWN_BLOCKS);
        let (mut steps, mut last_baker) = (Vec::new(), None);
        for _ in 0..drawn {
            self.level = self.level.saturating_add(1);
            if self.level.is_multiple_of(CYCLE_BLOCKS) && self.level >= FIRST_CYCLES * CYCLE_BLOCKS {
                self.renew_lottery();
            }
            let (step, baker) = self.clock.tick(self.level, policy);
            steps.push(step);
            self.reward(baker, BLOCK_REWARD + std::mem::take(&mut fees));
            last_baker = baker;
            if self.level.is_multiple_of(CYCLE_BLOCKS) {
                self.count_votes();
            }
        }
        self.now += steps.iter().sum::<u64>();
        let skipped = blocks - drawn;
        if skipped > 0 {
            let settled = &steps[steps.len() / 2..];
            self.now += BigInt::from(skipped) * settled.iter().sum::<u64>() / settled.len();
            self.level = self.level.saturating_add(skipped);
            self.reward(last_baker, BLOCK_REWARD.saturating_mul(skipped.try_into().unwrap_or(i64::MAX)));
            self.count_votes();
        }
    }

    fn reward(&mut self, baker: Option<KeyHash>, amount: i64) {
        let Some(baker) = baker else { return };
        self.mint(Account::Implicit(baker), amount);
        let last_cycle = self.level / CYCLE_BLOCKS + CYCLES_AFTER_BAKING;
        self.bakers.entry(baker).and_modify(|baker| baker.last_cycle = baker.last_cycle.max(last_cycle));
    }

    /// Shares the rounds out among the bakers who are active, by their voting power.
    pub fn renew_lottery(&mut self) {
        let active = self.bakers.iter().filter(|(_, baker)| baker.last_cycle >= self.level / CYCLE_BLOCKS);
        let stakes = active.map(|(hash, baker)| (*hash, u64::try_from(&baker.voting_power).unwrap_or(u64::MAX)));
        self.clock.lottery = Lottery::new(stakes.filter(|&(_, stake)| stake >= MINIMAL_STAKE as u64).collect());
    }

    pub fn set_pace(&mut self, pace: Pace) {
        self.clock.pace = pace;
    }

    /// The seconds of a block's first round. Code in a block sees the time of the block before, plus this.
    pub fn min_block_time(&self) -> u64 {
        self.clock.pace.first_round
    }

    pub fn register_baker(&mut self, baker: KeyHash) {
        self.bakers.entry(baker).or_default().last_cycle = self.level / CYCLE_BLOCKS + CYCLES_AFTER_REGISTERING;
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
