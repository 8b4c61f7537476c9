//! The instructions that turn operands into results.

use super::{Runner, Slot, State, World, unsupported};
use crate::prover::Attempt;
use crate::term::{FALSE, NIL, Op, Question, Sort, TRUE, Term, Terms, UNIT, ZERO, plain};
use micheline::{Node, Prim};
use michelson::limits::{MAX_BYTES_SHIFT, MAX_MUTEZ, MAX_NAT_SHIFT};
use michelson::{Shape, Type};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use source::{Name, recurse};

/// No instruction takes more operands.
const MAX_OPERANDS: usize = 3;

/// What an instruction leaves, the top first, and when it traps instead.
struct Computed {
    results: Vec<Term>,
    traps: Term,
}

impl From<Term> for Computed {
    fn from(result: Term) -> Computed {
        Computed { results: vec![result], traps: FALSE }
    }
}

impl Runner<'_, '_> {
    /// Runs an operator on the stack, and gives the condition under which it traps.
    pub(super) fn operator(&mut self, node: &Node, prim: Prim, state: &mut State) -> Attempt<Term> {
        let seen = state.stack.len().min(MAX_OPERANDS);
        let types = self.types_after(node, state, seen)?;
        let made = if matches!(prim, Prim::GetAndUpdate | Prim::ReadTicket | Prim::CreateContract) { 2 } else { 1 };
        let operands: Vec<Slot> = (0..seen + made - types.len()).map(|_| state.pop()).collect();
        let terms = &mut self.prover.terms;
        let computed = match on_numbers(terms, prim, &operands, &types[0]) {
            Some(computed) => computed,
            None => match on_data(terms, prim, &operands, &types[0]) {
                Some(computed) => computed,
                None => self.on_chain(node, prim, &operands, &types[0], state).ok_or_else(|| unsupported(node))?,
            },
        };
        for (&result, ty) in computed.results.iter().zip(types).rev() {
            state.push(result, ty);
        }
        Ok(computed.traps)
    }

    fn ask(&mut self, question: Question, about: &[Term], ty: &Type) -> Term {
        let args = [&[self.chain], about].concat();
        self.terms().unknown(Op::Ask(question), &args, ty.clone())
    }

    fn on_chain(&mut self, node: &Node, prim: Prim, slots: &[Slot], ty: &Type, state: &mut State) -> Option<Computed> {
        use Prim as P;
        let args: Vec<Term> = slots.iter().map(|slot| slot.term).collect();
        let mut world = World::of(self.terms(), state.stack[0].term);
        let field = node.annots().iter().find_map(|annot| annot.strip_prefix('%'));
        let name = field.filter(|name| !["", "default"].contains(name)).map(Name::new);
        let context = Question::Context;
        let results = match prim {
            P::Amount | P::Balance | P::Now | P::Level | P::MinBlockTime | P::TotalVotingPower | P::VotingPower => {
                vec![self.ask(context(prim), &args, ty)]
            }
            P::Sender | P::Source | P::SelfAddress | P::ChainId => vec![self.ask(context(prim), &[], ty)],
            P::SelfContract => {
                vec![self.ask(name.map_or(context(P::SelfAddress), Question::SelfAt), &[], &Type::ADDRESS)]
            }
            P::Contract => vec![self.ask(Question::Contract(name), &args, ty)],
            P::GetAddressIndex => vec![self.ask(context(prim), &[args[0], world.registry], ty)],
            P::IndexAddress => {
                let both = self.ask(context(prim), &[args[0], world.registry], &Type::pair(Type::NAT, Type::INT));
                let (index, registry) = self.terms().halves(both);
                world.registry = registry;
                vec![index]
            }
            P::Ticket => {
                let ticketer = self.ask(context(P::SelfAddress), &[], &Type::ADDRESS);
                let terms = self.terms();
                let (ticket, has_amount) = (terms.comb(&[ticketer, args[0], args[1]]), terms.less(ZERO, args[1]));
                vec![terms.some_if(has_amount, ticket)]
            }
            P::Pack => {
                let mut exact = None;
                if self.holds_own_function(&slots[0]) {
                    self.prover.notes.packed_function.get_or_insert(node.span);
                    if self.prover.method.packs_exactly {
                        exact = self.terms().packed_exactly(args[0], &slots[0].ty);
                    }
                    self.prover.notes.has_unknown_bytes |= exact.is_none();
                }
                vec![exact.unwrap_or_else(|| self.packed(&slots[0]))]
            }
            P::View => {
                let question = Question::View(Name::new(node.children()[0].as_str()?), slots[0].ty.clone());
                let ends = Type::or(Type::BYTES, ty.args()[0].clone());
                let found = self.ask(question, &[args[1], args[0], world.registry], &Type::option(ends));
                let terms = &mut self.prover.terms;
                let found = terms.sides(found);
                let ended = terms.sides(found.right?);
                let fails = terms.and_not(ended.is_left, found.is_left);
                let result = terms.either(found.is_left, Some(UNIT), ended.right);
                let path = state.path;
                state.path = terms.and_not(path, fails);
                self.failures.push(super::Failure { path: terms.and(path, fails), value: ended.left? });
                vec![result]
            }
            P::TransferTokens => {
                let label = format!("transfer {}", plain::as_written(&slots[0].ty));
                vec![self.operation(&label, &args, &mut world)]
            }
            P::SetDelegate => vec![self.operation("delegation", &args, &mut world)],
            P::Emit => {
                // An event publishes its type as it is written.
                let written = match node.children() {
                    [written] => Type::from_node(written).ok()?.to_annotated_node(),
                    _ => slots[0].ty.stripped().to_node(),
                };
                vec![self.operation(&format!("event {} {written}", name.as_deref().unwrap_or("")), &args, &mut world)]
            }
            P::CreateContract => {
                let script = self.terms().created(&node.children()[0]);
                let address = self.ask(Question::NewAddress, &[world.originations], &Type::ADDRESS);
                world.originations = self.terms().plus(world.originations, 1);
                let label = format!("origination {}", plain::as_written(&slots[2].ty));
                vec![self.operation(&label, &[&[script, address], &args[..]].concat(), &mut world), address]
            }
            _ => return None,
        };
        state.stack[0].term = world.term(self.terms());
        Some(Computed { results, traps: FALSE })
    }

    fn operation(&mut self, label: &str, args: &[Term], world: &mut World) -> Term {
        let mut args = args.to_vec();
        if self.prover.method.numbers_operations {
            args.push(world.operations);
            world.operations = self.terms().plus(world.operations, 1);
        }
        self.terms().raw(Op::Operation(Name::new(label)), &args, None)
    }
}

/// An instruction that is known only as a function of its operands.
fn uninterpreted(terms: &mut Terms, prim: Prim, operands: &[Slot], result: &Type) -> Term {
    let (args, types): (Vec<Term>, Vec<Type>) = operands.iter().map(|slot| (slot.term, slot.ty.clone())).unzip();
    let whole = terms.pure(prim, &args, &types, result.clone());
    if matches!(terms.op(whole), Op::Pure(..)) { terms.expand(whole) } else { whole }
}

fn exceeds(terms: &mut Terms, number: Term, most: impl Into<BigInt>) -> Term {
    let most = terms.int(most);
    terms.less(most, number)
}

/// `None` unless the instruction has numbers or truth values for operands.
fn on_numbers(terms: &mut Terms, prim: Prim, operands: &[Slot], result: &Type) -> Option<Computed> {
    use Prim as P;
    let args: Vec<Term> = operands.iter().map(|slot| slot.term).collect();
    let all = |sort: Sort| args.iter().all(|&arg| terms.sort(arg) == sort);
    if all(Sort::Bool) {
        return Some(Computed::from(match (prim, &args[..]) {
            (P::Not, &[a]) => terms.not(a),
            (P::And, &[a, b]) => terms.and(a, b),
            (P::Or, &[a, b]) => terms.or(a, b),
            (P::Xor, &[a, b]) => {
                let same = terms.eq(a, b);
                terms.not(same)
            }
            _ => return None,
        }));
    } else if !all(Sort::Int) {
        return None;
    }
    let mut traps = FALSE;
    let value = match (prim, &args[..]) {
        (P::Eq | P::Neq | P::Lt | P::Gt | P::Le | P::Ge, &[a]) => sign_test(terms, prim, a, 4),
        (P::Int, &[a]) => a,
        (P::Abs, &[a]) => terms.abs(a),
        (P::Neg, &[a]) => terms.sub(ZERO, a),
        (P::Not, &[a]) => {
            let minus_one = terms.int(-1);
            terms.sub(minus_one, a)
        }
        (P::Isnat, &[a]) => {
            let is_natural = terms.at_most(ZERO, a);
            terms.some_if(is_natural, a)
        }
        (P::SubMutez, &[a, b]) => {
            let (is_enough, rest) = (terms.at_most(b, a), terms.sub(a, b));
            terms.some_if(is_enough, rest)
        }
        (P::Sub, &[a, b]) => {
            traps = if *result == Type::MUTEZ { terms.less(a, b) } else { FALSE };
            let difference = terms.sub(a, b);
            terms.bundled(difference)
        }
        (P::Add | P::Mul, &[a, b]) => {
            let value = if prim == P::Add { terms.add(a, b) } else { terms.mul(a, b) };
            if *result == Type::MUTEZ {
                // The protocol first fits a factor into 64 bits.
                let factor = operands.iter().find(|slot| slot.ty == Type::NAT).map_or(ZERO, |slot| slot.term);
                let [too_large, overflows] = [factor, value].map(|number| exceeds(terms, number, MAX_MUTEZ));
                traps = terms.or(too_large, overflows);
            }
            terms.bundled(value)
        }
        (P::Ediv, &[a, b]) => {
            let (is_zero, quotient, remainder) = (terms.eq(b, ZERO), terms.div(a, b), terms.modulo(a, b));
            let both = terms.pair(quotient, remainder);
            terms.either(is_zero, Some(UNIT), Some(both))
        }
        (P::Lsl | P::Lsr, &[a, bits]) => {
            traps = exceeds(terms, bits, MAX_NAT_SHIFT);
            match terms.as_int(bits).and_then(ToPrimitive::to_usize).filter(|&bits| bits <= MAX_NAT_SHIFT) {
                Some(bits) => {
                    let power = terms.int(BigInt::from(1) << bits);
                    if prim == P::Lsl { terms.mul(a, power) } else { terms.div(a, power) }
                }
                None => uninterpreted(terms, prim, operands, result),
            }
        }
        (P::And | P::Or | P::Xor, &[a, b]) => {
            let simple = bitwise(terms, prim, a, b).or_else(|| bitwise(terms, prim, b, a));
            simple.unwrap_or_else(|| uninterpreted(terms, prim, operands, result))
        }
        _ => return None,
    };
    Some(Computed { results: vec![value], traps })
}

/// A bitwise instruction on equal numbers, or with a `mask` that makes it arithmetic.
fn bitwise(terms: &mut Terms, prim: Prim, number: Term, mask: Term) -> Option<Term> {
    if number == mask {
        return Some(if prim == Prim::Xor { ZERO } else { number });
    }
    let modulus: BigInt = terms.as_int(mask)? + 1;
    if prim != Prim::And {
        return (mask == ZERO).then_some(number);
    } else if modulus <= BigInt::ZERO || modulus.magnitude().count_ones() != 1 {
        return None;
    }
    let modulus = terms.int(modulus);
    Some(terms.modulo(number, modulus))
}

/// `EQ` and its kin, which look into a `COMPARE`, and through `depth` choices for one.
fn sign_test(terms: &mut Terms, prim: Prim, number: Term, depth: usize) -> Term {
    let is_comparison = |term: Term| matches!(terms.op(term), Op::Compare);
    let (a, b) = match (terms.op(number), &terms.args(number)[..]) {
        (Op::Compare, &[a, b]) => (a, b),
        (Op::Ite, &[condition, a, b]) if depth > 0 && (is_comparison(a) || is_comparison(b)) => {
            let [a, b] = [a, b].map(|branch| recurse(|| sign_test(terms, prim, branch, depth - 1)));
            return terms.ite(condition, a, b);
        }
        _ => (number, ZERO),
    };
    let test = match prim {
        Prim::Eq | Prim::Neq => terms.eq(a, b),
        Prim::Lt | Prim::Ge => terms.less(a, b),
        _ => terms.less(b, a),
    };
    terms.signed(test, matches!(prim, Prim::Eq | Prim::Lt | Prim::Gt))
}

/// `None` if the instruction needs the chain.
fn on_data(terms: &mut Terms, prim: Prim, operands: &[Slot], result: &Type) -> Option<Computed> {
    use Prim as P;
    let args: Vec<Term> = operands.iter().map(|slot| slot.term).collect();
    let mut traps = FALSE;
    let value = match (prim, &args[..]) {
        (P::Some | P::Right, &[inner]) => terms.right(inner),
        (P::Left, &[inner]) => terms.left(inner),
        (P::Address, &[contract]) => contract,
        (P::Compare, &[a, b]) => terms.compare(a, b),
        (P::Cons, &[head, tail]) => terms.cons(head, tail),
        (P::Size, &[whole]) => terms.size(whole),
        (P::Get, &[key, map]) => terms.get(map, key),
        (P::Mem, &[key, map]) => {
            let entry = terms.get(map, key);
            terms.not(terms.sides(entry).is_left)
        }
        (P::Update, &[key, new, map]) => {
            let new = if matches!(result.shape(), Shape::Set(_)) { terms.some_if(new, UNIT) } else { new };
            terms.update(map, key, new)
        }
        (P::GetAndUpdate, &[key, new, map]) => {
            return Some(Computed { results: vec![terms.get(map, key), terms.update(map, key, new)], traps });
        }
        (P::Concat, &[_, _]) => terms.concat(&args, result),
        (P::Concat, &[list]) => {
            let (mut parts, mut rest) = (vec![], list);
            while *terms.op(rest) == Op::Cons {
                parts.push(terms.arg(rest, 0));
                rest = terms.arg(rest, 1);
            }
            if rest != NIL {
                parts.push(uninterpreted(terms, prim, &[Slot { term: rest, ty: operands[0].ty.clone() }], result));
            }
            terms.concat(&parts, result)
        }
        (P::Apply, _) => terms.raw(Op::Applied, &args, Some(result.clone())),
        (P::ReadTicket, &[ticket]) => return Some(Computed { results: vec![ticket, ticket], traps }),
        (P::SplitTicket, &[ticket, amounts]) => {
            let ([ticketer, contents, amount], (a, b)) = (ticket_parts(terms, ticket), terms.halves(amounts));
            let total = terms.add(a, b);
            let tests = [terms.less(ZERO, a), terms.less(ZERO, b), terms.eq(total, amount)];
            let is_exact = tests.into_iter().fold(TRUE, |all, test| terms.and(all, test));
            let halves = [a, b].map(|amount| terms.comb(&[ticketer, contents, amount]));
            let both = terms.comb(&halves);
            terms.some_if(is_exact, both)
        }
        (P::JoinTickets, &[both]) => {
            let [a, b] = [0, 1].map(|half| ticket_parts(terms, terms.arg(both, half)));
            let (are_alike, total) = (terms.all_eq(&a[..2], &b[..2]), terms.add(a[2], b[2]));
            let joined = terms.comb(&[a[0], a[1], total]);
            terms.some_if(are_alike, joined)
        }
        (P::Lsl, &[_, bits]) => {
            traps = exceeds(terms, bits, MAX_BYTES_SHIFT);
            uninterpreted(terms, prim, operands, result)
        }
        (P::OpenChest, &[_, _, time]) => {
            traps = terms.eq(time, ZERO);
            uninterpreted(terms, prim, operands, result)
        }
        (P::Add | P::Mul | P::Neg | P::Int | P::Nat | P::Bytes | P::And | P::Or | P::Xor | P::Not | P::Lsr, _)
        | (P::Blake2b | P::Sha256 | P::Sha512 | P::Sha3 | P::Keccak | P::HashKey | P::CheckSignature, _)
        | (P::Slice | P::Unpack | P::PairingCheck | P::SaplingVerifyUpdate, _)
        | (P::ImplicitAccount | P::IsImplicitAccount, _) => uninterpreted(terms, prim, operands, result),
        _ => return None,
    };
    Some(Computed { results: vec![value], traps })
}

fn ticket_parts(terms: &Terms, ticket: Term) -> [Term; 3] {
    let (ticketer, rest) = terms.halves(ticket);
    let (contents, amount) = terms.halves(rest);
    [ticketer, contents, amount]
}
