//! Who owns which tickets. The chain keeps a row for each owner and kind of ticket, and new rows are paid for.

use crate::Reason;
use micheline::Node;
use micheline::identity::Account;
use michelson::{Ticket, Type, Value};
use num_bigint::BigInt;
use source::recurse;
use std::collections::BTreeMap;
use std::sync::Arc;

const ROW_BYTES: usize = 65;

#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger {
    /// By owner, ticketer and contents. None is zero.
    amounts: BTreeMap<(Account, Account, Value), BigInt>,
    bytes: usize,
    /// The most bytes that the rows have ever taken.
    paid_bytes: usize,
}

impl Ledger {
    pub fn credit(&mut self, owner: Account, tickets: &[Arc<Ticket>]) {
        for ticket in tickets {
            self.set(owner, ticket, self.held(owner, ticket) + &ticket.amount);
        }
    }

    /// Takes tickets that come from outside, which their owner may not have.
    pub fn debit(&mut self, owner: Account, tickets: &[Arc<Ticket>]) -> Result<(), Reason> {
        for ticket in tickets {
            let held = self.held(owner, ticket);
            if held < ticket.amount {
                return Err(Reason::TicketNotOwned { owner, ticket: Value::Ticket(ticket.clone()) });
            }
            self.set(owner, ticket, held - &ticket.amount);
        }
        Ok(())
    }

    /// Takes the tickets that a contract's code was handed. Typing keeps it from copying them.
    pub fn release(&mut self, owner: Account, tickets: &[Arc<Ticket>]) {
        for ticket in tickets {
            self.set(owner, ticket, (self.held(owner, ticket) - &ticket.amount).max(BigInt::ZERO));
        }
    }

    /// The bytes that nobody has paid for yet, which count as paid from now on.
    pub fn settle(&mut self) -> usize {
        let unpaid = self.bytes.saturating_sub(self.paid_bytes);
        self.paid_bytes += unpaid;
        unpaid
    }

    fn held(&self, owner: Account, ticket: &Ticket) -> BigInt {
        self.amounts.get(&(owner, ticket.ticketer, ticket.contents.clone())).cloned().unwrap_or_default()
    }

    fn set(&mut self, owner: Account, ticket: &Ticket, amount: BigInt) {
        let key = (owner, ticket.ticketer, ticket.contents.clone());
        // A row has the amount as Micheline does, without its tag.
        let row_bytes = |amount: &BigInt| ROW_BYTES + Node::int(amount.clone()).size() - 1;
        self.bytes -= self.amounts.remove(&key).as_ref().map_or(0, row_bytes);
        if amount != BigInt::ZERO {
            self.bytes += row_bytes(&amount);
            self.amounts.insert(key, amount);
        }
    }
}

/// Every ticket in a value of type `ty`, those in its big maps too.
pub(crate) fn within(value: &Value, ty: &Type) -> Vec<Arc<Ticket>> {
    if ty.is_dupable() { vec![] } else { all(value) }
}

/// As [`within`], for a value whose type is not at hand.
pub(crate) fn all(value: &Value) -> Vec<Arc<Ticket>> {
    let mut found = Vec::new();
    collect(value, &mut found);
    found
}

fn collect(value: &Value, found: &mut Vec<Arc<Ticket>>) {
    let mut part = |value: &Value| recurse(|| collect(value, found));
    match value {
        Value::Ticket(ticket) => found.push(ticket.clone()),
        Value::Pair(pair) => [&pair.0, &pair.1].into_iter().for_each(part),
        Value::Option(Some(inner)) | Value::Left(inner) | Value::Right(inner) => part(inner),
        Value::List(items) => items.iter().for_each(part),
        Value::Map(map) => map.values().for_each(part),
        Value::BigMap(map) => map.contents().values().for_each(part),
        _ => {}
    }
}
