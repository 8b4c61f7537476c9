use crate::{Chain, ViewTarget};
use micheline::identity::{Account, KeyHash};
use michelson::{Map, Type, World};
use num_bigint::BigInt;
use source::Name;
use std::collections::BTreeMap;

/// A chain that holds only what it is told, and applies no operation.
#[derive(Clone, Debug, Default)]
pub struct Sandbox {
    pub parameters: BTreeMap<Account, Type>,
    pub views: BTreeMap<Account, ViewTarget>,
    /// Each with the types of its keys and values.
    pub big_maps: BTreeMap<i64, (Type, Type, Map)>,
    pub voting_powers: BTreeMap<KeyHash, BigInt>,
    /// The sum of the voting powers if it is not given.
    pub total_voting_power: Option<BigInt>,
    registry: Vec<Account>,
    nonces: u64,
    originations: u32,
}

impl Chain for Sandbox {
    fn parameter(&self, account: &Account) -> Option<(Type, u64)> {
        self.parameters.get(account).map(|parameter| (parameter.clone(), 0))
    }

    fn view_target(&self, account: &Account) -> Option<ViewTarget> {
        self.views.get(account).cloned()
    }

    fn voting_power(&self, baker: &KeyHash) -> BigInt {
        self.voting_powers.get(baker).cloned().unwrap_or_default()
    }

    fn total_voting_power(&self) -> BigInt {
        self.total_voting_power.clone().unwrap_or_else(|| self.voting_powers.values().sum())
    }

    fn address_registry(&mut self) -> &mut Vec<Account> {
        &mut self.registry
    }

    fn fresh_nonce(&mut self) -> u64 {
        self.nonces += 1;
        self.nonces - 1
    }

    fn fresh_address(&mut self) -> Account {
        self.originations += 1;
        Account::originated(&[0; 32], self.originations)
    }
}

impl World for Sandbox {
    fn accepts(&self, account: &Account, entrypoint: Option<Name>, argument: &Type) -> Option<Option<Name>> {
        self.parameters.get(account)?.entrypoint_for(entrypoint, argument)
    }

    fn big_map(&self, id: i64, key: &Type, value: &Type) -> Option<Map> {
        self.big_maps.get(&id).filter(|known| (&known.0, &known.1) == (key, value)).map(|known| known.2.clone())
    }
}
