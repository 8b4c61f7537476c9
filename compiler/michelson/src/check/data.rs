//! Reading values.

use super::{Checked, Checker, Place, annotations, arguments, unexpected};
use crate::{BigMap, Error, ErrorKind, Lambda, Map, Set, Shape, Ticket, Type, Value, error::brief, gas, literal};
use micheline::identity::{Account, Address};
use micheline::{Kind, Node, Prim};
use num_traits::{ToPrimitive, Zero};
use source::recurse;
use std::sync::Arc;

/// A lambda that is to run keeps a copy of its source for `PACK`, so nesting multiplies the work.
const MAX_OPEN_LAMBDAS: usize = 128;
const MAX_KEPT_NODES: usize = 2_000_000;

impl Checker<'_> {
    pub fn data(&mut self, node: &Node, ty: &Type) -> Checked<Value> {
        self.gas += gas::CHECK_DATA;
        if !self.legacy {
            annotations::check(node, annotations::NONE)?;
        }
        recurse(|| self.value(node, ty)).map_err(|error| error.within(node.span))
    }

    fn value(&mut self, node: &Node, ty: &Type) -> Checked<Value> {
        Ok(match (ty.shape(), node.as_prim(), node.as_seq()) {
            (_, Some((Prim::HConstant, _)), _) => return Err(unexpected(node, "a value")),
            (Shape::Unit, Some((Prim::DUnit, [])), _) => Value::Unit,
            (Shape::Bool, Some((prim @ (Prim::DTrue | Prim::DFalse), [])), _) => Value::Bool(prim == Prim::DTrue),
            (Shape::Pair(..), Some((Prim::DPair, items)), _) | (Shape::Pair(..), _, Some(items)) if items.len() > 1 => {
                self.comb(node, items, ty)?
            }
            (Shape::Option(_), Some((Prim::DNone, [])), _) => Value::Option(None),
            (Shape::Option(ty), Some((Prim::DSome, [inner])), _) => Value::option(Some(self.data(inner, ty)?)),
            (Shape::Or(ty, _), Some((Prim::DLeft, [inner])), _) => Value::Left(Arc::new(self.data(inner, ty)?)),
            (Shape::Or(_, ty), Some((Prim::DRight, [inner])), _) => Value::Right(Arc::new(self.data(inner, ty)?)),
            (Shape::List(ty), _, Some(items)) => {
                Value::list(items.iter().map(|item| self.data(item, ty)).collect::<Checked<Vec<_>>>()?)
            }
            (Shape::Set(ty), _, Some(items)) => self.set(items, ty)?,
            (Shape::Map(key, value), _, Some(items)) => Value::Map(Arc::new(self.entries(items, key, value)?)),
            (Shape::BigMap(key, value), ..) => Value::BigMap(Arc::new(self.big_map(node, ty, key, value)?)),
            (Shape::Lambda(from, to), _, Some(_)) => self.lambda(node, from, to, false)?,
            (Shape::Lambda(from, to), Some((Prim::DLambdaRec, [body])), _) if body.as_seq().is_some() => {
                self.lambda(body, from, to, true)?
            }
            (Shape::Contract(argument), ..) => self.contract(node, ty, argument)?,
            (Shape::Ticket(contents), ..) => self.ticket(node, ty, contents)?,
            (Shape::SaplingState(_), _, Some([])) => Value::SaplingState(None),
            (Shape::SaplingState(_), ..) => Value::SaplingState(Some(self.identifier(node, ty)?)),
            _ => self.literal(node, ty)?,
        })
    }

    fn literal(&mut self, node: &Node, ty: &Type) -> Checked<Value> {
        let (value, length, text) = match &node.kind {
            Kind::Int(value) => (literal::from_int(value, ty), 0, false),
            Kind::String(text) if text.is_empty() && *ty == Type::TIMESTAMP => {
                (Ok(Value::Timestamp(0.into())), 0, true)
            }
            Kind::String(text) => (literal::from_string(text, ty), text.len() as u64, true),
            Kind::Bytes(bytes) => (literal::from_bytes(bytes, ty), bytes.len() as u64, false),
            _ => return Err(mismatch(node, ty)),
        };
        let either = |readable, optimised| if text { readable } else { optimised };
        self.gas += match ty.shape() {
            Shape::String => 15 + 10 * length,
            Shape::Timestamp => either(105 + length.isqrt() * length * 3 / 64, 0),
            Shape::Address | Shape::KeyHash => either(3600, 60),
            Shape::Key => either(79_000, 74_000),
            Shape::Signature => either(6400, 40),
            Shape::ChainId => either(1600, 50),
            Shape::BlsG1 => 54_600,
            Shape::BlsG2 => 69_000,
            Shape::BlsFr => 120,
            Shape::Chest => 3750 + (length >> 5),
            Shape::ChestKey => 9550,
            _ => 0,
        };
        value.map_err(|cause| invalid(node, ty, &cause))
    }

    fn comb(&mut self, node: &Node, items: &[Node], whole: &Type) -> Checked<Value> {
        let (mut ty, mut values) = (whole, Vec::with_capacity(items.len()));
        for item in &items[..items.len() - 1] {
            let Shape::Pair(left, right) = ty.shape() else { return Err(mismatch(node, whole)) };
            values.push(self.data(item, left)?);
            ty = right;
        }
        values.push(self.data(&items[items.len() - 1], ty)?);
        self.gas += gas::CHECK_DATA * (items.len() as u64 - 2);
        Ok(Value::comb(values))
    }

    fn set(&mut self, items: &[Node], ty: &Type) -> Checked<Value> {
        let mut set = Set::default();
        for item in items {
            let element = self.data(item, ty)?;
            self.ascending(set.last(), &element, item)?;
            self.gas += gas::set_update(gas::search(&element, set.size()));
            set.insert_mut(element);
        }
        Ok(Value::Set(Arc::new(set)))
    }

    fn entries(&mut self, items: &[Node], key_type: &Type, value_type: &Type) -> Checked<Map> {
        let mut map = Map::default();
        for item in items {
            let Some((Prim::DElt, _)) = item.as_prim() else {
                return Err(unexpected(item, "a map's entry, `Elt key value`"));
            };
            let [key_node, value] = arguments(item)?;
            annotations::check(item, annotations::NONE)?;
            let key = self.data(key_node, key_type)?;
            self.ascending(map.last().map(|(last, _)| last), &key, key_node)?;
            self.gas += gas::map_update(gas::search(&key, map.size()));
            map.insert_mut(key, self.data(value, value_type)?);
        }
        Ok(map)
    }

    fn ascending(&mut self, previous: Option<&Value>, key: &Value, node: &Node) -> Checked<()> {
        let Some(previous) = previous else { return Ok(()) };
        self.gas += gas::compare(previous, key);
        let cause = match previous.cmp(key) {
            std::cmp::Ordering::Less => return Ok(()),
            std::cmp::Ordering::Equal => "is there twice",
            std::cmp::Ordering::Greater => "is out of order; keys must ascend",
        };
        Err(ErrorKind::BadLiteral.at(node.span, format!("the key `{}` {cause}", brief(node))))
    }

    fn big_map(&mut self, node: &Node, ty: &Type, key: &Type, value: &Type) -> Checked<BigMap> {
        let mut map = BigMap::default();
        if let Some(items) = node.as_seq() {
            map.changes = self.entries(items, key, value)?.iter().map(|(k, v)| (k.clone(), Some(v.clone()))).collect();
            return Ok(map);
        }
        let (id, changes) = match node.as_prim() {
            Some((Prim::DPair, [id, changes])) => (id, changes.as_seq().ok_or_else(|| mismatch(node, ty))?),
            _ => (node, &[][..]),
        };
        let id = self.identifier(id, ty)?;
        self.gas += gas::FIND_BIG_MAP;
        let missing = || invalid(node, ty, "there is no big map of that type with this identifier");
        (map.id, map.stored) = (Some(id), self.world.big_map(id, key, value).ok_or_else(missing)?);
        for (key, change) in &self.entries(changes, key, &Type::option(value.clone()))? {
            if let Value::Option(change) = change {
                map.changes.insert_mut(key.clone(), change.as_deref().cloned());
            }
        }
        Ok(map)
    }

    fn identifier(&self, node: &Node, ty: &Type) -> Checked<i64> {
        let id = node.as_int().and_then(ToPrimitive::to_i64).ok_or_else(|| mismatch(node, ty))?;
        if self.forging { Ok(id) } else { Err(invalid(node, ty, "only the chain hands out identifiers")) }
    }

    fn contract(&mut self, node: &Node, ty: &Type, argument: &Type) -> Checked<Value> {
        let Value::Address(Address { account, entrypoint }) = self.literal(node, &Type::ADDRESS)? else {
            return Err(mismatch(node, ty));
        };
        let entrypoint = match account {
            Account::Implicit(_) => (entrypoint.is_none() && argument.suits_implicit_account()).then_some(None),
            _ => self.world.accepts(&account, entrypoint, argument),
        };
        let entrypoint = entrypoint.ok_or_else(|| invalid(node, ty, "no contract there takes that argument"))?;
        Ok(Value::Contract(Address { account, entrypoint }))
    }

    fn ticket(&mut self, node: &Node, ty: &Type, contents: &Type) -> Checked<Value> {
        if !self.forging {
            return Err(invalid(node, ty, "only `TICKET` makes tickets"));
        }
        let opened = Type::comb([Type::ADDRESS, contents.clone(), Type::NAT]);
        let parts = match node.as_prim() {
            Some((Prim::DTicket, [ticketer, written_type, value, amount])) => {
                let written = self.ty(written_type)?;
                self.same(contents, &written, written_type.span)?;
                self.comb(node, &[ticketer.clone(), value.clone(), amount.clone()], &opened)?
            }
            _ => self.data(node, &opened)?,
        };
        match parts.as_pair().and_then(|(ticketer, rest)| Some((ticketer, rest.as_pair()?))) {
            Some((Value::Address(ticketer), (contents, Value::Nat(amount)))) if !amount.is_zero() => {
                let ticket = Ticket { ticketer: ticketer.account, contents: contents.clone(), amount: amount.clone() };
                Ok(Value::Ticket(Arc::new(ticket)))
            }
            _ => Err(invalid(node, ty, "its amount is zero")),
        }
    }

    pub(super) fn lambda(&mut self, source: &Node, argument: &Type, result: &Type, recursive: bool) -> Checked<Value> {
        let itself = recursive.then(|| Type::lambda(argument.clone(), result.clone()));
        let stack = itself.into_iter().chain([argument.clone()]).collect();
        if self.keep {
            self.kept_nodes += source.descendants().count();
            if self.open_lambdas >= MAX_OPEN_LAMBDAS || self.kept_nodes > MAX_KEPT_NODES {
                return Err(
                    ErrorKind::TooLarge.at(source.span, "these lambdas are too deeply nested or too large to run")
                );
            }
        }
        self.open_lambdas += 1;
        let body = self.function(source, stack, result, Place::Lambda);
        self.open_lambdas -= 1;
        let body = body?;
        let source = if self.keep { source.clone() } else { Node::seq([]) };
        Ok(Value::Lambda(Arc::new(Lambda {
            argument: argument.clone(),
            result: result.clone(),
            recursive,
            body,
            source,
        })))
    }
}

impl Type {
    /// Whether an implicit account takes an argument of this type.
    pub fn suits_implicit_account(&self) -> bool {
        matches!(self.shape(), Shape::Unit | Shape::Ticket(_))
    }
}

fn mismatch(node: &Node, ty: &Type) -> Error {
    ErrorKind::Mismatch.at(node.span, format!("`{}` is not a value of type `{}`", brief(node), brief(ty)))
}

fn invalid(node: &Node, ty: &Type, cause: &str) -> Error {
    ErrorKind::BadLiteral.at(node.span, format!("{} is not a valid `{}`: {cause}", brief(node), brief(ty)))
}
