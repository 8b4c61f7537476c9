//! The chain as a test sees it: who signs, who bakes, and the accounts that it starts with.

use chain::{Applied, Chain, MINIMAL_STAKE, Pace, Policy, Script};
use micheline::identity::{Account, ChainId, KeyHash, blake2b_256};
use michelson::Value;
use num_bigint::BigInt;
use source::{Edition, Rule};
use std::collections::BTreeMap;
use std::sync::Arc;
use vm::Chain as _;
use vm::crypto::SecretKey;

const DEFAULT_BALANCE: i64 = 4_000_000_000_000;
const MAX_ACCOUNTS: usize = 10_000;

/// LIGO's own first test accounts, since tests and their expected output name them. They guard nothing.
const KNOWN_KEYS: [&str; 10] = [
    "edsk41aRaPPBpidY7w5xu54edk76uJJtJ6myTwYDEWhAwNHce9gKNo",
    "edsk41oQ9zfvq7HPqUd52fVsU3p8jd9EhTeJUQMb8Ge7LmA87H4epk",
    "edsk3PdRLWDxFb64GuMDHJbETsi46U1GxxVPTWVtMGpAPsYK3jiP6p",
    "edsk4EF7gHuLj4iFWwik7Yh42kCKPH3Th2EAJ8fAJ7hnkDYsdSv3cQ",
    "edsk4EQMSzaAM19p7dXjFDyMbU5mvnbBukB65K1jJP5fQAXeq4TXWG",
    "spsk2YDZrXrC3E3xjFYVjMaxHJHSk9KMEcB4Ff5imB6o2fnd61B94B",
    "p2sk2RcLM7HkT6CdBuTniQ8cUHL6DXaux992rFtqQ6RJh131WtcgWD",
    "p2sk44UdD6idUMhdBcPcG58HGAUDj3EW7r7SNdV7PHBzdLoR7LACEX",
    "edsk4ZDEnMR2AExyvDPWz3Vpgvu87U3CTLK3tKTUCq67a1gB6XdXSD",
    "p2sk3MowVwxLxNqybGhDRvzFAYY66QDXmPesFj73gpzWvBDe8kz3As",
];

/// All that a snapshot keeps.
#[derive(Clone)]
pub(crate) struct Network {
    pub chain: Chain,
    pub source: Account,
    pub baker: Policy,
    /// The accounts that it started with.
    pub accounts: Vec<SecretKey>,
    /// What each call of the last operation did.
    pub last: Vec<Applied>,
    /// How reports name each contract.
    pub labels: BTreeMap<Account, Arc<str>>,
    /// Whether the test has set the time, or the level, at which the next operation is to happen.
    pub holds_time: bool,
    pub holds_level: bool,
}

/// What a new chain starts with.
#[derive(Default)]
pub(crate) struct Genesis {
    edition: Edition,
    pub has_fixed_clock: bool,
    /// Each with its balance, if that is not the default.
    pub bakers: Vec<(KeyHash, Option<i64>)>,
    pub contracts: Vec<(Arc<Script>, Value, i64)>,
    /// The keys derived so far.
    keys: Vec<SecretKey>,
}

impl Genesis {
    pub fn new(edition: Edition, has_fixed_clock: bool) -> Genesis {
        Genesis { edition, has_fixed_clock, ..Genesis::default() }
    }

    /// Whether this is an account that some chain has started with.
    pub fn has_account(&self, hash: &KeyHash) -> bool {
        self.keys.iter().any(|key| key.public_key().hash() == *hash) || self.bakers.iter().any(|baker| baker.0 == *hash)
    }

    pub fn default_network(&mut self) -> Network {
        self.start(BigInt::ZERO, 2, &[])
    }

    /// The error is a cause in plain words.
    pub fn network(&mut self, now: BigInt, count: usize, balances: &[i64]) -> Result<Network, String> {
        if !(2..=MAX_ACCOUNTS).contains(&count) {
            return Err(format!(
                "a chain starts with 2 to {MAX_ACCOUNTS} accounts: account 0 bakes, and account 1 signs"
            ));
        }
        if balances.first().is_some_and(|&balance| balance < MINIMAL_STAKE) {
            return Err(format!("account 0 bakes, so it needs at least {} tez", MINIMAL_STAKE / 1_000_000));
        }
        let mut network = self.start(now, count, balances);
        for (index, (script, storage, balance)) in self.contracts.iter().enumerate() {
            let address = bootstrap_contract(index as u32);
            network.chain.install(address, script.clone(), storage, *balance).map_err(|reason| reason.to_string())?;
        }
        Ok(network)
    }

    fn pace(&self) -> Pace {
        if self.has_fixed_clock {
            return Pace::FIXED;
        }
        // Most tests of 1.x were written for its releases with the longer rounds, so the shorter must be asked for.
        let is_quebec = matches!(self.edition, Edition::Release(release) if (release.major, release.minor) >= (1, 9));
        if is_quebec { Pace::EIGHT_SECONDS } else { Pace::FIFTEEN_SECONDS }
    }

    fn start(&mut self, now: BigInt, count: usize, balances: &[i64]) -> Network {
        for index in self.keys.len()..count {
            let known = KNOWN_KEYS.get(index).and_then(|key| key.parse().ok());
            self.keys.push(known.unwrap_or_else(|| derived_key("bootstrap", index as u64)));
        }
        let accounts = self.keys[..count].to_vec();
        let hashes: Vec<KeyHash> = accounts.iter().map(|key| key.public_key().hash()).collect();
        let mut chain = Chain::new(now, ChainId([0; 4]));
        chain.set_pace(self.pace());
        chain.takes_pretended_keys = true;
        let funded = hashes.iter().enumerate().map(|(index, &hash)| (hash, balances.get(index).copied()));
        for (hash, balance) in funded.chain(self.bakers.iter().copied()) {
            let balance = balance.unwrap_or(DEFAULT_BALANCE);
            chain.mint(Account::Implicit(hash), balance);
            // A baker freezes a twentieth of its tez. Under 0.x only the accounts that hold the minimal stake are bakers;
            // under 1.x all are, and each freezes at least the minimal stake, or else all that it has.
            let frozen = match self.edition {
                edition if edition.has(Rule::BakersFreezeATwentieth) => {
                    (balance >= MINIMAL_STAKE).then_some(balance / 20)
                }
                _ => Some((balance / 20).max(MINIMAL_STAKE).min(balance)),
            };
            if let Some(frozen) = frozen {
                chain.register_baker(hash);
                chain.stake(hash, frozen).unwrap_or_default();
            }
        }
        chain.count_votes();
        chain.renew_lottery();
        Network {
            chain,
            source: Account::Implicit(hashes[1]),
            baker: Policy::Account(hashes[0]),
            accounts,
            last: vec![],
            labels: BTreeMap::new(),
            holds_time: false,
            holds_level: false,
        }
    }
}

impl Network {
    pub fn can_bake(&self, baker: &KeyHash) -> bool {
        self.chain.voting_power(baker) >= MINIMAL_STAKE.into()
    }
}

/// The address that the protocol gives a contract of the first block.
pub(crate) fn bootstrap_contract(index: u32) -> Account {
    Account::originated(&blake2b_256(b"Un festival de GADT."), index)
}

pub(crate) fn derived_key(purpose: &str, index: u64) -> SecretKey {
    SecretKey::ed25519(blake2b_256(format!("ligoc {purpose} {index}").as_bytes()))
}
