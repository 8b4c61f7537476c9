//! What is submitted to the chain, and what comes back.

use crate::Script;
use micheline::Node;
use micheline::identity::{Account, Address, KeyHash};
use michelson::Value;
use source::Name;
use std::fmt;
use std::sync::Arc;

/// One part of a batch. Data is Micheline, which the chain checks as it checks any that comes from outside.
#[derive(Clone, Debug)]
pub enum Call {
    Transfer { destination: Address, amount: i64, argument: Node },
    Originate { script: Arc<Script>, storage: Node, balance: i64 },
}

#[derive(Clone, Debug)]
pub enum Outcome {
    Applied(Applied),
    Failed(Box<Rejection>),
    /// It went well, and was undone when a later call failed.
    Backtracked(Applied),
    /// It was not tried, because an earlier call failed.
    Skipped,
}

#[derive(Clone, Debug, Default)]
pub struct Applied {
    pub milligas: u64,
    /// The mutez that the source paid for storage.
    pub burnt: i64,
    /// Every transfer, in the order in which they ran.
    pub transfers: Vec<Frame>,
    /// Who originated what.
    pub originations: Vec<(Account, Account)>,
    pub events: Vec<Event>,
}

impl Applied {
    /// In whole units, rounded up.
    pub fn gas(&self) -> u64 {
        self.milligas.div_ceil(1000)
    }

    /// As [`Applied::gas`], without the operations that the call emitted.
    pub fn own_gas(&self) -> u64 {
        self.transfers.first().map_or(self.milligas, |call| call.milligas).div_ceil(1000)
    }
}

/// A transfer.
#[derive(Clone, Debug)]
pub struct Frame {
    pub sender: Account,
    pub destination: Account,
    /// The entrypoint that runs. A call of the default one with `Left 1` counts as a call of the one that `Left` leads to.
    pub entrypoint: &'static str,
    pub amount: i64,
    /// How many transfers it is inside.
    pub depth: usize,
    /// Its own, without that of the operations that it emitted.
    pub milligas: u64,
}

#[derive(Clone, Debug)]
pub struct Event {
    pub contract: Account,
    pub tag: Option<Name>,
    pub ty: Arc<Node>,
    pub payload: Value,
}

#[derive(Clone, Debug)]
pub struct Rejection {
    pub reason: Reason,
    /// The transfers that led to the failure, from the outermost.
    pub calls: Vec<Frame>,
}

#[derive(Clone, Debug)]
pub enum Reason {
    Script {
        contract: Account,
        failure: vm::Failure,
    },
    BalanceTooLow {
        account: Account,
        balance: i64,
        spent: i64,
    },
    OutOfGas,
    NoSuchContract(Account),
    NoSuchEntrypoint(Address),
    /// A parameter, a storage or a script that does not pass the type checker.
    IllTyped(&'static str, michelson::Error),
    EmptyTransfer(Account),
    SourceNotImplicit(Account),
    /// The account that signs has no tez at all, and so does not exist on the chain.
    EmptySource(Account),
    TicketNotOwned {
        owner: Account,
        ticket: Value,
    },
    Replayed,
    NotABaker(KeyHash),
    DelegateUnchanged(KeyHash),
    TooMuchStorage(usize),
}

impl fmt::Display for Reason {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::Script { contract, failure } => write!(out, "{contract}: {}", failure.cause),
            Reason::BalanceTooLow { account, balance, spent } => {
                write!(out, "{account} has {balance} mutez, and cannot spend {spent}")
            }
            Reason::OutOfGas => out.write_str("the operation ran out of gas"),
            Reason::NoSuchContract(account) => write!(out, "there is no contract at {account}"),
            Reason::NoSuchEntrypoint(address) => {
                write!(out, "{} has no entrypoint `{}`", address.account, address.entrypoint_name())
            }
            Reason::IllTyped(what, error) => write!(out, "the {what} is not valid: {error}"),
            Reason::EmptyTransfer(account) => {
                write!(out, "a transfer to the implicit account {account} cannot be of 0 tez")
            }
            Reason::SourceNotImplicit(account) => {
                write!(out, "the source {account} is a contract; only an implicit account can sign")
            }
            Reason::EmptySource(account) => write!(out, "Empty implicit contract ({account})"),
            Reason::TicketNotOwned { owner, ticket } => write!(out, "{owner} does not own the ticket {ticket}"),
            Reason::Replayed => out.write_str("a contract emitted the same operation twice"),
            Reason::NotABaker(baker) => write!(out, "{baker} is not a registered baker"),
            Reason::DelegateUnchanged(baker) => write!(out, "{baker} is already the delegate"),
            Reason::TooMuchStorage(bytes) => {
                write!(out, "the operation stores {bytes} new bytes; the most is {}", crate::cost::MAX_BURNT_BYTES)
            }
        }
    }
}
