use crate::typed::Code;
use crate::{Mode, Type};
use micheline::Node;
use micheline::identity::{Account, Address, ChainId, KeyHash, PublicKey, Scheme, Signature};
use num_bigint::BigInt;
use source::{Name, recurse};
use std::any::Any;
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

/// Collections are persistent, so that a copy of a value, or of a whole chain, is cheap.
pub type List = rpds::ListSync<Value>;
pub type Set = rpds::RedBlackTreeSetSync<Value>;
pub type Map<V = Value> = rpds::RedBlackTreeMapSync<Value, V>;

/// A Michelson value. Its order is that of `COMPARE`, extended by structure to the types that have none.
#[derive(Clone)]
pub enum Value {
    Unit,
    Bool(bool),
    Int(BigInt),
    Nat(BigInt),
    Mutez(i64),
    Timestamp(BigInt),
    String(Arc<str>),
    Bytes(Arc<[u8]>),
    Address(Address),
    Contract(Address),
    Key(PublicKey),
    KeyHash(KeyHash),
    Signature(Signature),
    ChainId(ChainId),
    Pair(Arc<(Value, Value)>),
    Option(Option<Arc<Value>>),
    Left(Arc<Value>),
    Right(Arc<Value>),
    List(List),
    Set(Arc<Set>),
    Map(Arc<Map>),
    BigMap(Arc<BigMap>),
    Lambda(Arc<Lambda>),
    Ticket(Arc<Ticket>),
    Operation(Arc<Operation>),
    BlsG1(Arc<blstrs::G1Affine>),
    BlsG2(Arc<blstrs::G2Affine>),
    /// Reduced by the field's order.
    BlsFr(BigInt),
    Chest(Arc<[u8]>),
    ChestKey(Arc<[u8]>),
    /// With its identifier, unless it is empty.
    SaplingState(Option<i64>),
    SaplingTransaction(Arc<[u8]>),
    /// Something of an evaluator's own, such as a closure. Michelson code never sees one.
    Foreign(Arc<dyn Any + Send + Sync>),
}

/// A big map carries what the chain held when it was read, and the changes made since.
#[derive(Clone, Debug, Default)]
pub struct BigMap {
    pub id: Option<i64>,
    pub stored: Map,
    pub changes: Map<Option<Value>>,
}

#[derive(Debug)]
pub struct Lambda {
    pub argument: Type,
    pub result: Type,
    pub recursive: bool,
    pub body: Code,
    /// The body as written.
    pub source: Node,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticket {
    pub ticketer: Account,
    pub contents: Value,
    pub amount: BigInt,
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub kind: OperationKind,
    /// Tells a copy, which the chain refuses to apply again, from an equal operation.
    pub nonce: u64,
}

#[derive(Clone, Debug)]
pub enum OperationKind {
    Transfer { destination: Address, amount: i64, argument: Value },
    Origination { address: Account, script: Arc<Node>, delegate: Option<KeyHash>, balance: i64, storage: Value },
    Delegation(Option<KeyHash>),
    Event { tag: Option<Name>, ty: Arc<Node>, payload: Value },
}

impl BigMap {
    pub fn get(&self, key: &Value) -> Option<&Value> {
        self.changes.get(key).map_or_else(|| self.stored.get(key), Option::as_ref)
    }

    /// The stored entries with the changes applied.
    pub fn contents(&self) -> Map {
        let mut contents = self.stored.clone();
        for (key, change) in &self.changes {
            match change {
                Some(value) => contents.insert_mut(key.clone(), value.clone()),
                None => drop(contents.remove_mut(key)),
            }
        }
        contents
    }
}

impl Value {
    pub fn int(value: impl Into<BigInt>) -> Value {
        Value::Int(value.into())
    }

    pub fn nat(value: impl Into<BigInt>) -> Value {
        Value::Nat(value.into())
    }

    pub fn string(text: &str) -> Value {
        Value::String(text.into())
    }

    pub fn bytes(bytes: &[u8]) -> Value {
        Value::Bytes(bytes.into())
    }

    pub fn pair(left: Value, right: Value) -> Value {
        Value::Pair(Arc::new((left, right)))
    }

    pub fn option(value: Option<Value>) -> Value {
        Value::Option(value.map(Arc::new))
    }

    pub fn list(items: impl IntoIterator<Item = Value, IntoIter: DoubleEndedIterator>) -> Value {
        let mut list = List::new_sync();
        items.into_iter().rev().for_each(|item| list.push_front_mut(item));
        Value::List(list)
    }

    /// The right comb of `items`: the item itself if there is one, `Unit` if there is none.
    pub fn comb(items: impl IntoIterator<Item = Value, IntoIter: DoubleEndedIterator>) -> Value {
        items.into_iter().rev().reduce(|right, left| Value::pair(left, right)).unwrap_or(Value::Unit)
    }

    pub fn as_pair(&self) -> Option<(&Value, &Value)> {
        match self {
            Value::Pair(pair) => Some((&pair.0, &pair.1)),
            _ => None,
        }
    }

    /// The number in an `int`, a `nat` or a `timestamp`.
    pub fn as_integer(&self) -> Option<&BigInt> {
        match self {
            Value::Int(value) | Value::Nat(value) | Value::Timestamp(value) => Some(value),
            _ => None,
        }
    }

    /// A copy in which `replace` may stand something in for any part; it is not asked about the parts of that.
    ///
    /// Keys and the contents of tickets and operations are not visited.
    pub fn rewrite<E>(&self, replace: &mut impl FnMut(&Value) -> Result<Option<Value>, E>) -> Result<Value, E> {
        if let Some(new) = replace(self)? {
            return Ok(new);
        }
        let mut part = |value: &Value| recurse(|| value.rewrite(replace));
        Ok(match self {
            Value::Pair(pair) => Value::pair(part(&pair.0)?, part(&pair.1)?),
            Value::Option(Some(inner)) => Value::option(Some(part(inner)?)),
            Value::Left(inner) => Value::Left(Arc::new(part(inner)?)),
            Value::Right(inner) => Value::Right(Arc::new(part(inner)?)),
            Value::List(items) => Value::list(items.iter().map(part).collect::<Result<Vec<_>, E>>()?),
            Value::Map(map) => Value::Map(Arc::new(
                map.iter().map(|(key, value)| Ok((key.clone(), part(value)?))).collect::<Result<_, E>>()?,
            )),
            // What the chain stores is never rewritten.
            Value::BigMap(map) => {
                let changes = map
                    .changes
                    .iter()
                    .map(|(key, value)| Ok((key.clone(), value.as_ref().map(&mut part).transpose()?)));
                Value::BigMap(Arc::new(BigMap {
                    id: map.id,
                    stored: map.stored.clone(),
                    changes: changes.collect::<Result<_, E>>()?,
                }))
            }
            _ => self.clone(),
        })
    }

    /// Tells apart values of different constructors, in the order that `COMPARE` needs.
    fn rank(&self) -> u8 {
        match self {
            Value::Left(_) => 0,
            Value::Right(_) => 1,
            Value::Lambda(_) => 2,
            _ => 3,
        }
    }
}

impl Ord for Value {
    fn cmp(&self, other: &Value) -> Ordering {
        use Value as V;
        match (self, other) {
            (V::Bool(a), V::Bool(b)) => a.cmp(b),
            (V::Int(a) | V::Nat(a) | V::Timestamp(a), V::Int(b) | V::Nat(b) | V::Timestamp(b)) => a.cmp(b),
            (V::Mutez(a), V::Mutez(b)) => a.cmp(b),
            (V::String(a), V::String(b)) => a.cmp(b),
            (V::Bytes(a), V::Bytes(b))
            | (V::Chest(a), V::Chest(b))
            | (V::ChestKey(a), V::ChestKey(b))
            | (V::SaplingTransaction(a), V::SaplingTransaction(b)) => a.cmp(b),
            (V::Address(a) | V::Contract(a), V::Address(b) | V::Contract(b)) => a.cmp(b),
            // Octez holds a P-256 key uncompressed, so its x coordinate comes before its parity.
            (V::Key(a), V::Key(b)) if (a.scheme, b.scheme) == (Scheme::P256, Scheme::P256) => {
                a.point[1..].cmp(&b.point[1..]).then(a.cmp(b))
            }
            (V::Key(a), V::Key(b)) => a.cmp(b),
            (V::KeyHash(a), V::KeyHash(b)) => a.cmp(b),
            (V::Signature(a), V::Signature(b)) => a.bytes.cmp(&b.bytes),
            (V::ChainId(a), V::ChainId(b)) => a.cmp(b),
            (V::Pair(a), V::Pair(b)) => recurse(|| a.cmp(b)),
            (V::Option(a), V::Option(b)) => recurse(|| a.cmp(b)),
            (V::Left(a), V::Left(b)) | (V::Right(a), V::Right(b)) => recurse(|| a.cmp(b)),
            (V::List(a), V::List(b)) => recurse(|| a.iter().cmp(b)),
            (V::Set(a), V::Set(b)) => recurse(|| a.iter().cmp(b.iter())),
            (V::Map(a), V::Map(b)) => recurse(|| a.iter().cmp(b.iter())),
            (V::BigMap(a), V::BigMap(b)) => recurse(|| a.contents().iter().cmp(&b.contents())),
            (V::Lambda(a), V::Lambda(b)) if a.source == b.source => a.recursive.cmp(&b.recursive),
            (V::Lambda(_), V::Lambda(_)) => {
                self.to_node(Mode::Optimised).to_string().cmp(&other.to_node(Mode::Optimised).to_string())
            }
            (V::Ticket(a), V::Ticket(b)) => a.cmp(b),
            (V::Operation(a), V::Operation(b)) => a.nonce.cmp(&b.nonce),
            (V::BlsG1(a), V::BlsG1(b)) => a.to_uncompressed().cmp(&b.to_uncompressed()),
            (V::BlsG2(a), V::BlsG2(b)) => a.to_uncompressed().cmp(&b.to_uncompressed()),
            (V::BlsFr(a), V::BlsFr(b)) => a.cmp(b),
            (V::SaplingState(a), V::SaplingState(b)) => a.cmp(b),
            (V::Foreign(a), V::Foreign(b)) => Arc::as_ptr(a).cast::<()>().cmp(&Arc::as_ptr(b).cast()),
            _ => self.rank().cmp(&other.rank()),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Value) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other) && self.cmp(other).is_eq()
    }
}

impl Eq for Value {}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_node(Mode::Readable), out)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
