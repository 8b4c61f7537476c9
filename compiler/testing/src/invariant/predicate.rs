//! Evaluates an invariant on any thread. It may read the chain, and do nothing else.

use super::Subject;
use crate::fault::{Fallible, misuse};
use chain::Chain;
use ir::ExprId;
use ir::eval::{Evaluator, Host, Order, Stop, Stopped};
use micheline::identity::Account;
use michelson::{Constants, Value};
use source::Name;
use vm::Machine;

/// The limit for one evaluation.
pub(crate) const STEPS: u64 = 1_000_000;

pub(super) struct Predicate<'s>(Evaluator<'s, Reader<'s>>);

struct Reader<'s> {
    subject: &'s Subject<'s>,
    chain: Chain,
}

impl<'s> Predicate<'s> {
    pub fn new(subject: &'s Subject<'s>) -> Predicate<'s> {
        let mut evaluator = Evaluator::new(subject.program, Reader { subject, chain: subject.chain.clone() }, STEPS);
        evaluator.order = Order::Interpreted;
        Predicate(evaluator)
    }

    /// `Some` if the invariant does not hold on this chain, with its failure if it failed.
    pub fn refutes(&mut self, chain: &Chain) -> Fallible<Option<Option<Stopped>>> {
        let subject = self.0.host.subject;
        (self.0.host.chain, self.0.steps) = (chain.clone(), STEPS);
        match self.0.apply(subject.holds.clone(), Value::Unit, subject.span) {
            Ok(Value::Bool(false)) => Ok(Some(None)),
            Ok(_) => Ok(None),
            Err(stopped) if matches!(stopped.stop(), Stop::Failed(..)) => Ok(Some(Some(stopped))),
            Err(stopped) => Err(stopped),
        }
    }
}

impl Host for Reader<'_> {
    fn machine(&mut self) -> Machine<'_> {
        let nobody = Account::Contract([0; 20]);
        let context = self.chain.context(self.subject.accounts.first().copied().unwrap_or(nobody), nobody);
        Machine::new(&mut self.chain, context)
    }

    fn constants(&self) -> &Constants {
        &self.chain.constants
    }

    fn primitive(evaluator: &mut Evaluator<'_, Self>, name: Name, id: ExprId, arguments: Vec<Value>) -> Fallible {
        let (Reader { subject, chain }, result) = (&evaluator.host, &evaluator.program[id]);
        let value =
            match (name.as_str(), &arguments[..]) {
                ("TEST_CAST", [Value::Address(address) | Value::Contract(address)]) => {
                    Some(Value::Address(address.account.into()))
                }
                ("TEST_BALANCE", [Value::Address(address)]) => {
                    Some(Value::Mutez(chain.balance(&address.account).unwrap_or(0)))
                }
                ("TEST_STORAGE", [Value::Address(address)]) => {
                    let wanted = evaluator.program.types.michelson(result.ty);
                    let has_type = chain
                        .script(&address.account)
                        .is_some_and(|script| Some(&script.contract.storage) == wanted.as_ref());
                    let storage = if has_type { chain.storage(&address.account) } else { None };
                    Some(storage.cloned().ok_or_else(|| {
                        misuse(result.span, format!("{} has no storage of this type", address.account))
                    })?)
                }
                ("TEST_NAMED_ACCOUNT", [Value::String(wanted)]) => subject
                    .names
                    .iter()
                    .find(|(_, name)| ***name == **wanted)
                    .map(|(&account, _)| Value::Address(account.into())),
                _ => None,
            };
        value.ok_or_else(|| {
            misuse(result.span, "an invariant may only read storages, balances and views; do this before the check")
        })
    }
}
