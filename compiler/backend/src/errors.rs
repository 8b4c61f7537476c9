//! The numbers that `--short-errors` gives to the strings that a contract fails with.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Wallets and other contracts know these, since TZIP-7 and TZIP-12 prescribe them.
const PRESCRIBED: [&str; 13] = [
    "NotEnoughBalance",
    "NotEnoughAllowance",
    "UnsafeAllowanceChange",
    "FA2_TOKEN_UNDEFINED",
    "FA2_INSUFFICIENT_BALANCE",
    "FA2_TX_DENIED",
    "FA2_NOT_OWNER",
    "FA2_NOT_OPERATOR",
    "FA2_OPERATORS_UNSUPPORTED",
    "FA2_RECEIVER_HOOK_FAILED",
    "FA2_SENDER_HOOK_FAILED",
    "FA2_RECEIVER_HOOK_UNDEFINED",
    "FA2_SENDER_HOOK_UNDEFINED",
];

/// It grows while a contract is compiled. A string keeps its number, so that a table serves for earlier builds too.
#[derive(Debug, Default)]
pub struct ErrorTable(Mutex<Numbers>);

#[derive(Debug, Default)]
struct Numbers {
    by_text: BTreeMap<String, u64>,
    /// Those that a string has, and those that the contract may fail with by itself.
    taken: BTreeSet<u64>,
    /// No number below this one is free.
    next: u64,
}

impl ErrorTable {
    /// A table that starts from that of an earlier build.
    pub fn new(entries: impl IntoIterator<Item = (u64, String)>) -> ErrorTable {
        let by_text: BTreeMap<String, u64> = entries.into_iter().map(|(number, text)| (text, number)).collect();
        ErrorTable(Mutex::new(Numbers { taken: by_text.values().copied().collect(), by_text, next: 0 }))
    }

    /// Keeps new strings from getting these numbers.
    pub fn reserve(&self, numbers: impl IntoIterator<Item = u64>) {
        self.numbers().taken.extend(numbers);
    }

    /// By number.
    pub fn entries(&self) -> Vec<(u64, String)> {
        let mut entries: Vec<(u64, String)> =
            self.numbers().by_text.iter().map(|(text, &number)| (number, text.clone())).collect();
        entries.sort();
        entries
    }

    /// `None` for a string that must stay.
    pub(crate) fn number(&self, text: &str) -> Option<u64> {
        if PRESCRIBED.contains(&text) {
            return None;
        }
        let mut numbers = self.numbers();
        if let Some(&number) = numbers.by_text.get(text) {
            return Some(number);
        }
        let number = (numbers.next..).find(|number| !numbers.taken.contains(number))?;
        numbers.next = number + 1;
        numbers.by_text.insert(text.into(), number);
        Some(number)
    }

    fn numbers(&self) -> MutexGuard<'_, Numbers> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
