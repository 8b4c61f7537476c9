//! How long each block lasts. A block is made in the first round that the protocol's lottery gives to its baker, and
//! each round is longer than the one before. The lottery's seeds are fixed, so the times repeat from run to run.

use micheline::identity::{KeyHash, Scheme, blake2b_256};

pub const CYCLE_BLOCKS: u64 = 12;
/// The rounds that are drawn for each block. A baker who wins none bakes after the last.
const ROUNDS: u64 = 25;

/// In seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pace {
    pub first_round: u64,
    /// How much longer each round is than the one before.
    pub increment: u64,
    /// Without a lottery, every block is made in its first round.
    pub has_lottery: bool,
}

impl Pace {
    pub const FIXED: Pace = Pace { first_round: 15, increment: 0, has_lottery: false };
    pub const FIFTEEN_SECONDS: Pace = Pace { first_round: 15, increment: 8, has_lottery: true };
    pub const EIGHT_SECONDS: Pace = Pace { first_round: 8, increment: 4, has_lottery: true };

    fn duration(self, round: u64) -> u64 {
        self.first_round + self.increment * round
    }
}

/// Who bakes the next blocks.
#[derive(Clone, Debug)]
pub enum Policy {
    Account(KeyHash),
    /// Whoever wins this round.
    Round(u16),
    /// The winner of the first round that none of these wins.
    Excluding(Vec<KeyHash>),
}

#[derive(Clone, Debug)]
pub(crate) struct Clock {
    pub pace: Pace,
    pub lottery: Lottery,
    /// The seed of the next block's cycle.
    seed: [u8; 32],
    /// The round in which the last block was made. The next block's first round starts when that one ends.
    last_round: u64,
}

impl Clock {
    pub fn new(pace: Pace) -> Clock {
        Clock { pace, lottery: Lottery::default(), seed: blake2b_256(&[]), last_round: 0 }
    }

    /// Makes the block of `level`. Gives the seconds since the block before, and who baked it, if anyone can.
    pub fn tick(&mut self, level: u64, policy: &Policy) -> (u64, Option<KeyHash>) {
        let position = level % CYCLE_BLOCKS;
        if position == 0 {
            self.seed = blake2b_256(&[self.seed, [0; 32]].concat());
        }
        let (round, baker) = self.choose(position, policy);
        let missed_rounds: u64 =
            round * self.pace.first_round + round * round.saturating_sub(1) / 2 * self.pace.increment;
        let seconds = self.pace.duration(self.last_round) + missed_rounds;
        self.last_round = round;
        (seconds, baker)
    }

    fn choose(&self, position: u64, policy: &Policy) -> (u64, Option<KeyHash>) {
        let winner = |round: u64| self.lottery.winner(&self.seed, position, round % ROUNDS);
        match policy {
            Policy::Account(baker) if !self.pace.has_lottery => (0, Some(*baker)),
            Policy::Account(baker) => {
                ((0..ROUNDS).find(|&round| winner(round) == Some(*baker)).unwrap_or(ROUNDS), Some(*baker))
            }
            Policy::Round(round) => (u64::from(*round), winner(u64::from(*round))),
            Policy::Excluding(others) => {
                let is_free = |round: &u64| winner(*round).is_some_and(|baker| !others.contains(&baker));
                (0..ROUNDS).find(is_free).map_or((ROUNDS, None), |round| (round, winner(round)))
            }
        }
    }
}

/// Walker's alias table: a draw picks a column at random, and then either the column's baker or its alias.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lottery {
    columns: Vec<Column>,
    total: u128,
}

#[derive(Clone, Debug)]
struct Column {
    baker: KeyHash,
    /// A second draw below this picks `baker`.
    threshold: u128,
    alias: KeyHash,
}

impl Lottery {
    /// The order of the columns, and the order in which they are filled, decide the winners. Both are the protocol's.
    pub fn new(mut stakes: Vec<(KeyHash, u64)>) -> Lottery {
        // The protocol's store lists bakers by the name of their scheme, and then by hash.
        let scheme_name = |scheme: Scheme| match scheme {
            Scheme::Bls => "bls",
            Scheme::Ed25519 => "ed25519",
            Scheme::MlDsa44 => "mldsa44",
            Scheme::P256 => "p256",
            Scheme::Secp256k1 => "secp256k1",
        };
        stakes.sort_by_key(|(baker, _)| std::cmp::Reverse((scheme_name(baker.scheme), baker.hash)));
        let total: u128 = stakes.iter().map(|&(_, stake)| u128::from(stake)).sum();
        let mut columns: Vec<Column> =
            stakes.iter().map(|&(baker, _)| Column { baker, threshold: total, alias: baker }).collect();
        let weights = stakes.iter().map(|&(_, stake)| u128::from(stake) * stakes.len() as u128);
        let (mut light, mut heavy): (Vec<_>, Vec<_>) = weights.enumerate().partition(|&(_, weight)| weight < total);
        while let (Some((short, weight)), Some((donor, surplus))) = (light.pop(), heavy.pop()) {
            columns[short].threshold = weight;
            columns[short].alias = columns[donor].baker;
            let left = surplus + weight - total;
            if left < total { light.push((donor, left)) } else { heavy.push((donor, left)) }
        }
        Lottery { columns, total }
    }

    fn winner(&self, seed: &[u8; 32], position: u64, round: u64) -> Option<KeyHash> {
        if self.total == 0 {
            return None;
        }
        let state = [&seed[..], &(position as u32).to_be_bytes(), &(round as u32).to_be_bytes()].concat();
        let mut draws = Draws { bytes: blake2b_256(&state), used: 0 };
        let column = &self.columns[draws.below(self.columns.len() as u128) as usize];
        Some(if draws.below(self.total) < column.threshold { column.baker } else { column.alias })
    }
}

/// Numbers read from a hash, eight bytes at a time.
struct Draws {
    bytes: [u8; 32],
    used: usize,
}

impl Draws {
    fn below(&mut self, bound: u128) -> u128 {
        let most = i64::MAX as u128;
        let bound = bound.min(most);
        loop {
            if self.used == self.bytes.len() {
                *self = Draws { bytes: blake2b_256(&self.bytes), used: 0 };
            }
            let word = i64::from_be_bytes(std::array::from_fn(|index| self.bytes[self.used + index]));
            self.used += 8;
            // Numbers past the last multiple of the bound would favour small results.
            let number = word.checked_abs().unwrap_or(0) as u128;
            if number < most - most % bound {
                return number % bound;
            }
        }
    }
}
