//! The tree of calls that an operation made, with their arguments, events, changes of storage and gas.

use crate::display::Display;
use crate::network::Network;
use chain::Call;
use ir::{Ty, Types};
use micheline::identity::Account;
use michelson::{OperationKind, Value};
use std::collections::BTreeMap;
use std::fmt::Write;
use vm::Event;

/// The source types of a contract's parameter and storage, if the test knows them.
pub(crate) type Interfaces = BTreeMap<Account, [Option<Ty>; 2]>;

pub(crate) struct Tracer<'a> {
    pub display: &'a Display,
    pub types: &'a Types,
    pub interfaces: &'a Interfaces,
    pub network: &'a Network,
    pub text: String,
}

impl Tracer<'_> {
    /// `events` are those of applying `calls`.
    pub fn operation(&mut self, calls: &[Call], events: &[Event]) {
        let mut runs = events.iter().filter(|event| matches!(event, Event::Ran { .. }));
        for call in calls {
            match call {
                Call::Transfer { destination, amount, .. } => {
                    self.transfer(self.network.source, destination.account, *amount, &mut runs, 0)
                }
                Call::Originate { script, balance, .. } => {
                    self.origination(self.network.source, script.size, *balance, 0)
                }
            }
        }
    }

    fn line(&mut self, depth: usize, text: &str) {
        let _ = writeln!(self.text, "{}{text}", "  ".repeat(depth));
    }

    fn name(&self, account: Account) -> String {
        self.network.labels.get(&account).map_or_else(|| self.display.named(&account.to_string()), ToString::to_string)
    }

    fn origination(&mut self, sender: Account, bytes: usize, balance: i64, depth: usize) {
        self.line(depth, &format!("{} originates {bytes} bytes{}", self.name(sender), with_amount(balance)));
    }

    /// A contract's operations ran right after it, in order, so the runs come in the order of this walk.
    fn transfer(
        &mut self,
        sender: Account,
        to: Account,
        amount: i64,
        runs: &mut dyn Iterator<Item = &Event>,
        depth: usize,
    ) {
        let route = format!("{} -> {}", self.name(sender), self.name(to));
        if matches!(to, Account::Implicit(_)) {
            return self.line(depth, &format!("{route}{}", with_amount(amount)));
        }
        let Some(Event::Ran { parameter, storage, returned, milligas, .. }) = runs.next() else { return };
        let [parameter_type, storage_type] = self.interfaces.get(&to).copied().unwrap_or_default();
        let argument = self.value(parameter_type, parameter);
        self.line(depth, &format!("{route}: {argument}{}  [{} gas]", with_amount(amount), milligas.div_ceil(1000)));
        let Some(returned) = returned else { return self.line(depth + 1, "fails") };
        match storage_type {
            Some(ty) => {
                for [path, before, after] in self.display.differences(self.types, ty, storage, &returned.storage) {
                    let dot = if path.is_empty() || path.starts_with('[') { "" } else { "." };
                    self.line(depth + 1, &format!("storage{dot}{path}: {before} -> {after}"));
                }
            }
            None if *storage == returned.storage => {}
            None => self.line(depth + 1, &format!("storage: {}", self.value(None, &returned.storage))),
        }
        for operation in &returned.operations {
            match &operation.kind {
                OperationKind::Transfer { destination, amount, .. } => {
                    source::recurse(|| self.transfer(to, destination.account, *amount, runs, depth + 1));
                }
                OperationKind::Origination { script, balance, .. } => {
                    self.origination(to, script.size(), *balance, depth + 1)
                }
                OperationKind::Delegation(baker) => {
                    self.line(
                        depth + 1,
                        &format!(
                            "delegates to {}",
                            baker.map_or("nobody".into(), |baker| self.name(Account::Implicit(baker)))
                        ),
                    );
                }
                OperationKind::Event { tag, payload, .. } => {
                    self.line(
                        depth + 1,
                        &format!("event %{}: {}", tag.as_deref().unwrap_or_default(), self.value(None, payload)),
                    );
                }
            }
        }
    }

    fn value(&self, ty: Option<Ty>, value: &Value) -> String {
        ty.map_or_else(|| self.display.michelson(value), |ty| self.display.value(self.types, ty, value))
    }
}

fn with_amount(mutez: i64) -> String {
    if mutez == 0 { String::new() } else { format!(" with {}", amount(mutez)) }
}

pub(crate) fn amount(mutez: i64) -> String {
    if mutez % 1_000_000 == 0 { format!("{}tez", mutez / 1_000_000) } else { format!("{mutez}mutez") }
}
