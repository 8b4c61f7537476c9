//! The time-lock chests that tests make. Each unit of a chest's time is one squaring, so the work is done only once.

use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use vm::crypto::timelock::{self, Solved};

/// The most squarings that forcing a chest may take: a few minutes' work.
pub(crate) const MAX_FORCED_TIME: u64 = 100_000_000;
/// The most squarings that making a chest takes: about two seconds' work. Beyond it, the work is only pretended.
const MAX_REAL_TIME: u64 = 1_000_000;

#[derive(Default)]
pub(crate) struct Chests {
    /// For each time, a solved puzzle from which any number of chests can be derived quickly.
    solved: FxHashMap<u64, Solved>,
    /// By chest and time.
    keys: FxHashMap<(Vec<u8>, u64), Vec<u8>>,
}

impl Chests {
    /// A chest and its key. Chests with different serial numbers differ.
    pub fn create(&mut self, payload: &[u8], time: u64, serial: u64) -> Option<(Vec<u8>, Vec<u8>)> {
        let solved = match self.solved.entry(time) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) if time > MAX_REAL_TIME => slot.insert(Solved::pretended(time)),
            Entry::Vacant(slot) => slot.insert(Solved::new(time)?),
        };
        let (chest, key) = solved.lock(payload, &serial.to_be_bytes())?;
        self.keys.insert((chest.clone(), time), key.clone());
        Some((chest, key))
    }

    /// `None` if the chest is not one of these, and would take too long to force.
    pub fn key(&mut self, chest: &[u8], time: u64) -> Option<Vec<u8>> {
        let key = match self.keys.entry((chest.to_vec(), time)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(_) if time > MAX_FORCED_TIME => return None,
            Entry::Vacant(slot) => slot.insert(timelock::force(chest, time)?),
        };
        Some(key.clone())
    }
}
