//! The time-lock chests that tests make. Each unit of a chest's time is one squaring, so the work is done only once.

use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use vm::crypto::timelock::{self, Solved};

/// The most squarings that making or forcing a chest may take: a few minutes' work.
pub(crate) const MAX_TIME: u64 = 100_000_000;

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
            Entry::Vacant(slot) => slot.insert(Solved::new(time)?),
        };
        let (chest, key) = solved.lock(payload, &serial.to_be_bytes())?;
        self.keys.insert((chest.clone(), time), key.clone());
        Some((chest, key))
    }

    pub fn key(&mut self, chest: &[u8], time: u64) -> Option<Vec<u8>> {
        let key = match self.keys.entry((chest.to_vec(), time)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => slot.insert(timelock::force(chest, time)?),
        };
        Some(key.clone())
    }
}
