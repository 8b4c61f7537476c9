//! The result of an operation, as a LIGO value.

use crate::data::{self, case, record};
use crate::fault::Fallible;
use chain::{Outcome, Reason};
use ir::{Ty, Types};
use michelson::Value;
use source::Span;
use vm::Cause;

/// An outcome as a value of `ty`, whose constructors for success and failure are `names`.
pub(crate) fn result(types: &Types, ty: Ty, names: [&str; 2], outcome: &Outcome, span: Span) -> Fallible {
    Ok(match outcome {
        Outcome::Applied(applied) => case(types, ty, names[0], |_| Value::nat(applied.own_gas())),
        Outcome::Backtracked(_) => case(types, ty, "Backtracked", |_| Value::Unit),
        Outcome::Skipped => case(types, ty, "Skipped", |_| Value::Unit),
        Outcome::Failed(rejection) => {
            let rejected = match &rejection.reason {
                Reason::Script { contract, failure: vm::Failure { cause: Cause::Failed(value), .. } } => {
                    Some(Value::pair(data::program_of(value, span)?, Value::Address((*contract).into())))
                }
                _ => None,
            };
            case(types, ty, names[1], |ty| error(types, ty, &rejection.reason, rejected))
        }
    })
}

fn error(types: &Types, ty: Ty, reason: &Reason, rejected: Option<Value>) -> Value {
    match (rejected, reason) {
        (Some(rejected), _) => case(types, ty, "Rejected", |_| rejected),
        (_, &Reason::BalanceTooLow { account, balance, spent }) => case(types, ty, "Balance_too_low", |ty| {
            let (balance, spent) = (Value::Mutez(balance), Value::Mutez(spent));
            record(
                types,
                ty,
                &[
                    ("contract_too_low", Value::Address(account.into())),
                    ("contract_balance", balance),
                    ("spend_request", spent),
                ],
            )
        }),
        _ => case(types, ty, "Other", |_| Value::string(&reason.to_string())),
    }
}
