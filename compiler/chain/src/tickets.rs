//! The tickets that implicit accounts own. Those of contracts lie in their storage, and typing keeps them from being
//! copied, so only what enters from outside needs checking.

use crate::Reason;
use micheline::identity::Account;
use michelson::{Ticket, Value};
use num_bigint::BigInt;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger {
    /// By owner, ticketer and contents.
    amounts: BTreeMap<(Account, Account, Value), BigInt>,
}

impl Ledger {
    pub fn credit(&mut self, owner: Account, ticket: &Ticket) {
        *self.amounts.entry((owner, ticket.ticketer, ticket.contents.clone())).or_default() += &ticket.amount;
    }

    /// Takes every ticket in `value` from `owner`.
    pub fn debit(&mut self, owner: Account, value: &Value) -> Result<(), Reason> {
        let take = &mut |part: &Value| {
            let Value::Ticket(ticket) = part else { return Ok(None) };
            let held = self.amounts.entry((owner, ticket.ticketer, ticket.contents.clone())).or_default();
            if *held < ticket.amount {
                return Err(Reason::TicketNotOwned { owner, ticket: Value::Ticket(Arc::clone(ticket)) });
            }
            *held -= &ticket.amount;
            Ok(None)
        };
        value.rewrite(take).map(drop)
    }
}
