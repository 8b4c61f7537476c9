//! Values back to Micheline.

use crate::{BigMap, Offline, Operation, OperationKind, Type, Value, gas, timestamp};
use crate::{Checker, limits::MAX_GAS};
use micheline::identity::Address;
use micheline::{Kind, Node, Prim};
use source::{Name, recurse};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Addresses, keys and timestamps as strings; combs as `Pair a b c`.
    Readable,
    /// As the chain stores values: bytes and numbers; combs of four and more as sequences.
    Optimised,
    /// As `PACK` encodes values: bytes and numbers; combs as nested pairs.
    Packed,
}

impl Value {
    /// Operations, which Michelson cannot write, take the notation of TZT files.
    pub fn to_node(&self, mode: Mode) -> Node {
        Unparser::within(mode, u64::MAX).value(self)
    }
}

/// Writes values and counts the gas of it.
///
/// Sharing can make a small value spell a huge one, so what comes after an operation's worth of gas is cut short.
pub struct Unparser {
    mode: Mode,
    limit: u64,
    pub gas: u64,
    /// The least that encoding what has been written will cost. It counts against the limit before it is charged.
    owed: u64,
}

impl Unparser {
    pub fn new(mode: Mode) -> Unparser {
        Unparser::within(mode, MAX_GAS * 1000)
    }

    /// One that stops short once writing and then encoding its output would take more than this milligas.
    pub fn within(mode: Mode, limit: u64) -> Unparser {
        Unparser { mode, limit, gas: 0, owed: 0 }
    }

    /// Whether some of the output was cut short.
    pub fn is_exhausted(&self) -> bool {
        self.gas + self.owed > self.limit
    }

    /// As [`Unparser::value`], with the gas of encoding the result.
    pub fn stored(&mut self, value: &Value) -> Node {
        let node = self.value(value);
        self.gas += if self.is_exhausted() { self.owed } else { gas::serialise(&node) };
        self.owed = 0;
        node
    }

    pub fn value(&mut self, value: &Value) -> Node {
        (self.gas, self.owed) = (self.gas + 65, self.owed + 151);
        if self.is_exhausted() {
            return Node::leaf(Prim::DUnit);
        }
        recurse(|| self.spell(value))
    }

    /// A type as the protocol writes it: with no annotations, and with flat combs.
    pub fn ty(&mut self, ty: &Type) -> Node {
        fn spell(ty: &Type) -> Node {
            let mut args: Vec<Node> = recurse(|| ty.args().iter().map(spell).collect());
            match ty.args() {
                [] => return ty.to_node(),
                [_, right] if ty.prim() == Prim::TPair && right.prim() == Prim::TPair => splice_last(&mut args),
                _ => {}
            }
            Node::prim(ty.prim(), args)
        }
        self.gas += 20 * ty.nodes() as u64;
        spell(ty)
    }

    fn spell(&mut self, value: &Value) -> Node {
        match value {
            Value::Unit => Node::leaf(Prim::DUnit),
            Value::Bool(value) => Node::bool(*value),
            Value::Timestamp(seconds) if self.mode == Mode::Readable => {
                self.gas += 820;
                timestamp::format(seconds).map_or_else(|| Node::int(seconds.clone()), Node::string)
            }
            Value::Int(value) | Value::Nat(value) | Value::Timestamp(value) => {
                self.leaf(Node::int(value.clone()), gas::integer_bytes(value) as usize)
            }
            Value::Mutez(amount) => Node::int(*amount),
            Value::String(text) => self.leaf(Node::string(&**text), text.len()),
            Value::Bytes(bytes) | Value::SaplingTransaction(bytes) => self.leaf(Node::bytes(&**bytes), bytes.len()),
            Value::Address(address) | Value::Contract(address) => self.address(address),
            Value::Key(key) => self.identity(key, 5900, key.to_bytes(), 455),
            Value::KeyHash(hash) => self.identity(hash, 3200, hash.to_bytes(), 80),
            Value::Signature(signature) => self.identity(signature, 8300, signature.bytes.to_vec(), 55),
            Value::ChainId(id) => self.identity(id, 1800, id.0.to_vec(), 50),
            Value::Pair(_) => self.comb(value),
            Value::Option(None) => Node::leaf(Prim::DNone),
            Value::Option(Some(inner)) => Node::prim(Prim::DSome, [self.value(inner)]),
            Value::Left(inner) => Node::prim(Prim::DLeft, [self.value(inner)]),
            Value::Right(inner) => Node::prim(Prim::DRight, [self.value(inner)]),
            Value::List(items) => self.sequence(items.iter(), Unparser::value),
            Value::Set(items) => self.sequence(items.iter(), Unparser::value),
            Value::Map(entries) => self.sequence(entries.iter(), Unparser::entry),
            Value::BigMap(map) => self.big_map(map),
            Value::Lambda(lambda) if lambda.recursive => Node::prim(Prim::DLambdaRec, [self.code(&lambda.source)]),
            Value::Lambda(lambda) => self.code(&lambda.source),
            Value::Ticket(ticket) => {
                let ticketer = Value::Address(ticket.ticketer.into());
                self.value(&Value::comb([ticketer, ticket.contents.clone(), Value::Nat(ticket.amount.clone())]))
            }
            Value::Operation(operation) => self.operation(operation),
            Value::BlsG1(point) => self.encoded(&point.to_uncompressed(), 3200),
            Value::BlsG2(point) => self.encoded(&point.to_uncompressed(), 3900),
            Value::BlsFr(scalar) => {
                let mut bytes = scalar.magnitude().to_bytes_le();
                bytes.resize(32, 0);
                self.encoded(&bytes, 80)
            }
            Value::Chest(bytes) => self.encoded(bytes, 3215 + bytes.len() as u64 / 15),
            Value::ChestKey(bytes) => self.encoded(bytes, 7840),
            Value::SaplingState(id) => id.map_or_else(|| Node::seq([]), Node::int),
            Value::Foreign(_) => word("Foreign", vec![]),
        }
    }

    fn leaf(&mut self, node: Node, bytes: usize) -> Node {
        self.owed += 10 * bytes as u64;
        node
    }

    fn encoded(&mut self, bytes: &[u8], gas: u64) -> Node {
        self.gas += gas;
        Node::bytes(bytes)
    }

    fn identity(&mut self, text: &impl ToString, text_gas: u64, bytes: Vec<u8>, bytes_gas: u64) -> Node {
        let readable = self.mode == Mode::Readable;
        self.gas += if readable { text_gas } else { bytes_gas };
        if readable { Node::string(text.to_string()) } else { Node::bytes(bytes) }
    }

    fn address(&mut self, address: &Address) -> Node {
        self.identity(address, 3200, address.to_bytes(), 80)
    }

    fn comb(&mut self, mut rest: &Value) -> Node {
        let mut items = vec![];
        while let Value::Pair(pair) = rest {
            self.gas += if items.is_empty() { 0 } else { 65 };
            items.push(self.value(&pair.0));
            rest = &pair.1;
        }
        let last = self.value(rest);
        if self.mode == Mode::Packed || (self.mode == Mode::Optimised && items.len() < 3) {
            return items.into_iter().rev().fold(last, |right, left| Node::prim(Prim::DPair, [left, right]));
        }
        items.push(last);
        if self.mode == Mode::Readable { Node::prim(Prim::DPair, items) } else { Node::seq(items) }
    }

    fn sequence<T>(&mut self, items: impl Iterator<Item = T>, spell: impl Fn(&mut Self, T) -> Node) -> Node {
        Node::seq(items.map_while(|item| (!self.is_exhausted()).then(|| spell(self, item))).collect::<Vec<_>>())
    }

    fn entry(&mut self, (key, value): (&Value, &Value)) -> Node {
        Node::prim(Prim::DElt, [self.value(key), self.value(value)])
    }

    fn big_map(&mut self, map: &BigMap) -> Node {
        let Some(id) = map.id else { return self.sequence(map.contents().iter(), Unparser::entry) };
        if map.changes.is_empty() {
            return Node::int(id);
        }
        let changes =
            self.sequence(map.changes.iter(), |this, (key, change)| this.entry((key, &Value::option(change.clone()))));
        Node::prim(Prim::DPair, [Node::int(id), changes])
    }

    /// Code as written, but for the data that it pushes, which takes this mode's spelling.
    pub fn code(&mut self, code: &Node) -> Node {
        self.gas += 115;
        let mut checker = Checker::new(&Offline).legacy();
        let args = match code.as_prim() {
            _ if self.is_exhausted() => vec![],
            Some((Prim::Push, [ty, data])) => {
                let value = checker.ty(ty).and_then(|ty| checker.data(data, &ty));
                self.gas += checker.gas;
                vec![ty.clone(), value.map_or_else(|_| data.clone(), |value| self.value(&value))]
            }
            _ => recurse(|| code.children().iter().map(|child| self.code(child)).collect()),
        };
        let kind = match &code.kind {
            Kind::Prim(prim, _, annots) => Kind::Prim(*prim, args.into(), annots.clone()),
            Kind::Seq(_) => Kind::Seq(args.into()),
            leaf => leaf.clone(),
        };
        Node { kind, span: code.span }
    }

    fn operation(&mut self, operation: &Operation) -> Node {
        let nonce = Node::bytes(operation.nonce.to_be_bytes());
        match &operation.kind {
            OperationKind::Transfer { destination, amount, argument } => word(
                "Transfer_tokens",
                vec![self.value(argument), Node::int(*amount), self.address(destination), nonce],
            ),
            OperationKind::Origination { script, delegate, balance, storage, .. } => {
                let delegate = self.value(&Value::option(delegate.map(Value::KeyHash)));
                word(
                    "Create_contract",
                    vec![Node::clone(script), delegate, Node::int(*balance), self.value(storage), nonce],
                )
            }
            OperationKind::Delegation(delegate) => {
                word("Set_delegate", vec![self.value(&Value::option(delegate.map(Value::KeyHash))), nonce])
            }
            OperationKind::Event { tag, ty, payload } => word("Emit", vec![Node::clone(ty), self.value(payload)])
                .annotated(tag.map(|tag| Name::new(&format!("%{tag}")))),
        }
    }
}

fn word(name: &str, args: Vec<Node>) -> Node {
    Node::prim(Prim::Other(Name::new(name)), args)
}

fn splice_last(items: &mut Vec<Node>) {
    if let Some(Node { kind: Kind::Prim(_, inner, _), .. }) = items.pop() {
        items.extend(inner);
    }
}
