//! The types of the instructions that take no argument and only turn operands into results.

use super::types::{CAPTURED, PACKED, bounded, comparable};
use super::{Checked, Checker};
use crate::{ErrorKind, Shape, Type, gas};
use micheline::Prim;
use source::Span;

/// How many operands an operator takes, and its result.
type Signature = Option<(usize, Type)>;

impl Checker<'_> {
    /// Applies an operator to the stack; `false` if it is not defined on what is there.
    pub(super) fn operator(&mut self, prim: Prim, stack: &mut Vec<Type>, span: Span) -> Checked<bool> {
        let of_two = || stack.last_chunk().and_then(|[second, first]| arithmetic(prim, first.shape(), second.shape()));
        let simple = (nullary(prim).map(|result| (0, result)))
            .or_else(|| Some((2, of_two()?)))
            .or_else(|| Some((1, unary(prim, stack.last()?)?)));
        let signature = if simple.is_some() { simple } else { self.polymorphic(prim, stack, span)? };
        let Some((operands, result)) = signature else { return Ok(false) };
        stack.truncate(stack.len() - operands);
        stack.push(bounded(result, span)?);
        Ok(true)
    }

    fn polymorphic(&mut self, prim: Prim, stack: &[Type], span: Span) -> Checked<Signature> {
        use Shape as S;
        let Some(first) = stack.last() else { return Ok(None) };
        let shape = |depth: usize| stack.len().checked_sub(depth + 1).map(|index| stack[index].shape());
        let operand = |depth: usize| stack[stack.len() - 1 - depth].clone();
        let mut same = |a: &Type, b: &Type| {
            self.gas += gas::type_equality(a);
            a == b
        };
        Ok(Some(match (prim, first.shape(), shape(1), shape(2)) {
            (Prim::Compare, _, Some(_), _) if same(first, &stack[stack.len() - 2]) => {
                comparable(first, span)?;
                (2, Type::INT)
            }
            (Prim::Cons, _, Some(S::List(element)), _) if same(first, element) => (2, operand(1)),
            (Prim::Mem, _, Some(S::Set(key) | S::Map(key, _) | S::BigMap(key, _)), _) if same(first, key) => {
                (2, Type::BOOL)
            }
            (Prim::Get, _, Some(S::Map(key, value) | S::BigMap(key, value)), _) if same(first, key) => {
                (2, Type::option(value.clone()))
            }
            (Prim::Update, _, Some(S::Bool), Some(S::Set(key))) if same(first, key) => (3, operand(2)),
            (
                Prim::Update | Prim::GetAndUpdate,
                _,
                Some(S::Option(new)),
                Some(S::Map(key, value) | S::BigMap(key, value)),
            ) if same(first, key) && same(new, value) => {
                if prim == Prim::Update {
                    (3, operand(2))
                } else {
                    (2, operand(1))
                }
            }
            (Prim::Exec, _, Some(S::Lambda(argument, result)), _) if same(first, argument) => (2, result.clone()),
            (Prim::Apply, _, Some(S::Lambda(argument, result)), _) => match argument.shape() {
                S::Pair(captured, rest) if same(first, captured) => {
                    CAPTURED.admit(captured, span)?;
                    (2, Type::lambda(rest.clone(), result.clone()))
                }
                _ => return Ok(None),
            },
            (Prim::Pack, ..) => {
                PACKED.admit(first, span)?;
                (1, Type::BYTES)
            }
            (Prim::Slice, S::Nat, Some(S::Nat), Some(S::String | S::Bytes)) => (3, Type::option(operand(2))),
            (Prim::CheckSignature, S::Key, Some(S::Signature), Some(S::Bytes)) => (3, Type::BOOL),
            (Prim::OpenChest, S::ChestKey, Some(S::Chest), Some(S::Nat)) => (3, Type::option(Type::BYTES)),
            (Prim::SaplingVerifyUpdate, S::SaplingTransaction(a), Some(S::SaplingState(b)), _) if a == b => {
                (2, Type::option(Type::comb([Type::BYTES, Type::INT, operand(1)])))
            }
            (Prim::TransferTokens, _, Some(S::Mutez), Some(S::Contract(argument))) if same(first, argument) => {
                (3, Type::OPERATION)
            }
            (Prim::Ticket, _, Some(S::Nat), _) => {
                comparable(first, span)?;
                (2, Type::option(Type::ticket(first.clone())))
            }
            (Prim::ReadTicket, S::Ticket(contents), ..) => {
                (0, Type::comb([Type::ADDRESS, contents.clone(), Type::NAT]))
            }
            (Prim::SplitTicket, S::Ticket(_), Some(S::Pair(a, b)), _) if (a, b) == (&Type::NAT, &Type::NAT) => {
                (2, Type::option(Type::pair(first.clone(), first.clone())))
            }
            (Prim::JoinTickets, S::Pair(a, b), ..) if matches!(a.shape(), S::Ticket(_)) && same(a, b) => {
                (1, Type::option(a.clone()))
            }
            (Prim::Sub, S::Mutez, Some(S::Mutez), _) if self.legacy => (2, Type::MUTEZ),
            (Prim::Sub, S::Mutez, Some(S::Mutez), _) => {
                return Err(
                    ErrorKind::Deprecated.at(span, "the protocol no longer accepts `SUB` on mutez; use `SUB_MUTEZ`")
                );
            }
            _ => return Ok(None),
        }))
    }
}

fn nullary(prim: Prim) -> Option<Type> {
    Some(match prim {
        Prim::Amount | Prim::Balance => Type::MUTEZ,
        Prim::Now => Type::TIMESTAMP,
        Prim::Level | Prim::MinBlockTime | Prim::TotalVotingPower => Type::NAT,
        Prim::Sender | Prim::Source | Prim::SelfAddress => Type::ADDRESS,
        Prim::ChainId => Type::CHAIN_ID,
        _ => return None,
    })
}

fn unary(prim: Prim, operand: &Type) -> Option<Type> {
    use Shape as S;
    Some(match (prim, operand.shape()) {
        (Prim::Some, _) => Type::option(operand.clone()),
        (Prim::Eq | Prim::Neq | Prim::Lt | Prim::Gt | Prim::Le | Prim::Ge, S::Int) => Type::BOOL,
        (Prim::Abs, S::Int) | (Prim::Nat, S::Bytes) => Type::NAT,
        (Prim::Isnat, S::Int) => Type::option(Type::NAT),
        (Prim::Int, S::Nat | S::Bytes | S::BlsFr) | (Prim::Neg | Prim::Not, S::Int | S::Nat) => Type::INT,
        (Prim::Neg, S::BlsG1 | S::BlsG2 | S::BlsFr) | (Prim::Not, S::Bool | S::Bytes) => operand.clone(),
        (Prim::Bytes, S::Int | S::Nat) => Type::BYTES,
        (Prim::Size, S::String | S::Bytes | S::List(_) | S::Set(_) | S::Map(..)) => Type::NAT,
        (Prim::Concat, S::List(part)) if matches!(part.shape(), S::String | S::Bytes) => part.clone(),
        (Prim::Blake2b | Prim::Sha256 | Prim::Sha512 | Prim::Sha3 | Prim::Keccak, S::Bytes) => Type::BYTES,
        (Prim::HashKey, S::Key) => Type::KEY_HASH,
        (Prim::PairingCheck, S::List(pair)) if pair.shape() == S::Pair(&Type::BLS_G1, &Type::BLS_G2) => Type::BOOL,
        (Prim::Address, S::Contract(_)) => Type::ADDRESS,
        (Prim::ImplicitAccount, S::KeyHash) => Type::contract(Type::UNIT),
        (Prim::IsImplicitAccount, S::Address) => Type::option(Type::KEY_HASH),
        (Prim::IndexAddress, S::Address) | (Prim::VotingPower, S::KeyHash) => Type::NAT,
        (Prim::GetAddressIndex, S::Address) => Type::option(Type::NAT),
        (Prim::SetDelegate, S::Option(delegate)) if *delegate == Type::KEY_HASH => Type::OPERATION,
        _ => return None,
    })
}

fn arithmetic(prim: Prim, first: Shape<'_>, second: Shape<'_>) -> Option<Type> {
    use Prim::{Add, And, Concat, Ediv, Lsl, Lsr, Mul, Or, Sub, SubMutez, Xor};
    use Shape::{BlsFr, BlsG1, BlsG2, Bool, Bytes, Int, Mutez, Nat, String, Timestamp};
    let division = |quotient, remainder| Type::option(Type::pair(quotient, remainder));
    Some(match (prim, first, second) {
        (Add | Mul | And | Or | Xor | Lsl | Lsr, Nat, Nat) | (And, Int, Nat) => Type::NAT,
        (Add | Sub | Mul, Int | Nat, Int | Nat) | (Sub, Timestamp, Timestamp) => Type::INT,
        (Add | Sub, Timestamp, Int) | (Add, Int, Timestamp) => Type::TIMESTAMP,
        (Add, Mutez, Mutez) | (Mul, Mutez, Nat) | (Mul, Nat, Mutez) => Type::MUTEZ,
        (SubMutez, Mutez, Mutez) => Type::option(Type::MUTEZ),
        (Ediv, Nat, Nat) => division(Type::NAT, Type::NAT),
        (Ediv, Int | Nat, Int | Nat) => division(Type::INT, Type::NAT),
        (Ediv, Mutez, Nat) => division(Type::MUTEZ, Type::MUTEZ),
        (Ediv, Mutez, Mutez) => division(Type::NAT, Type::MUTEZ),
        (And | Or | Xor, Bool, Bool) => Type::BOOL,
        (And | Or | Xor | Concat, Bytes, Bytes) | (Lsl | Lsr, Bytes, Nat) => Type::BYTES,
        (Concat, String, String) => Type::STRING,
        (Add, BlsG1, BlsG1) | (Mul, BlsG1, BlsFr) => Type::BLS_G1,
        (Add, BlsG2, BlsG2) | (Mul, BlsG2, BlsFr) => Type::BLS_G2,
        (Add | Mul, BlsFr, BlsFr) | (Mul, Int | Nat, BlsFr) | (Mul, BlsFr, Int | Nat) => Type::BLS_FR,
        _ => return None,
    })
}
