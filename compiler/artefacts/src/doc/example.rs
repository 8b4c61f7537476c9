//! A value of any type, in source and in Michelson.

use super::types::literal_text;
use ast::Literal;
use driver::spelled;
use ir::Side;
use micheline::{Node, Prim};
use source::{Dialect, Name};
use typer::types::{Builtin, Label, Row, Type, TypeId, Types};

const ACCOUNT: &str = "tz1KqTpEZ7Yob7QbPE4Hy4Wo8fHG8LhKxZSx";
const CONTRACT: &str = "KT1BEqzn5Wx8uJrZNvuS9DVHmLvG9td3fDLi";
const KEY: &str = "edpkuBknW28nW72KG6RoHtYW7p12T6GKc7nAbwYX5m8Wd9sDVC9yav";
const SIGNATURE: &str =
    "edsigtXomBKi5CTRf5cjATJWSyaRvhfYNHqSUGrn4SdbYRcGwQrUGjzEfQDTuqHhuA8b2d8NarZjz8TRf65WkpQmo423BtomS8Q";

pub struct Example {
    pub source: String,
    /// `None` if only a contract can make the value, as with a ticket.
    pub data: Option<Node>,
    /// In CameLIGO it needs parentheses as an argument.
    is_application: bool,
}

pub struct Examples<'a> {
    pub types: &'a Types,
    pub dialect: Dialect,
}

impl Examples<'_> {
    /// `None` if the type has no value that can be written.
    pub fn of(&self, ty: TypeId) -> Option<Example> {
        source::recurse(|| match self.types.get(ty) {
            &Type::Builtin(builtin, arguments) => self.builtin(builtin, arguments),
            Type::Function(..) => {
                let source = self.pick("(fun _ -> failwith \"example\")", "(_argument => failwith(\"example\"))");
                let push = Node::prim(Prim::Push, [Node::leaf(Prim::TString), Node::string("example")]);
                Some(atom(source, Node::seq([push, Node::leaf(Prim::Failwith)])))
            }
            Type::Record(row) => self.record(row),
            Type::Variant(row) => self.variant(row),
            Type::Singleton(literal) => Some(atom(literal_text(literal), literal_data(literal))),
            Type::Unknown { .. } | Type::Link(_) | Type::Parameter { .. } | Type::Error => self.of(Builtin::Unit.id()),
        })
    }

    fn pick<T>(&self, cameligo: T, jsligo: T) -> T {
        if self.dialect == Dialect::JsLigo { jsligo } else { cameligo }
    }

    /// Only CameLIGO writes arguments without parentheses.
    fn pick_call<T>(&self, cameligo: T, others: T) -> T {
        if self.dialect == Dialect::CameLigo { cameligo } else { others }
    }

    fn builtin(&self, builtin: Builtin, [first, second]: [TypeId; 2]) -> Option<Example> {
        let annotated =
            |literal: Node| atom(format!("({literal} {} {})", self.pick(":", "as"), builtin.name()), literal);
        let text = |text: &str| annotated(Node::string(text));
        Some(match builtin {
            Builtin::Unit => atom(self.pick_call("()", "unit"), Node::leaf(Prim::DUnit)),
            Builtin::Bool => atom("true", Node::bool(true)),
            Builtin::Int => atom("1", Node::int(1)),
            Builtin::Nat => atom("1n", Node::int(1)),
            Builtin::Tez => atom("1tez", Node::int(1_000_000)),
            Builtin::String => atom("\"text\"", Node::string("text")),
            Builtin::Bytes => atom("0x01", Node::bytes([1])),
            Builtin::Timestamp => text("2030-01-01T00:00:00Z"),
            Builtin::Address | Builtin::KeyHash => text(ACCOUNT),
            Builtin::Key => text(KEY),
            Builtin::Signature => text(SIGNATURE),
            Builtin::ChainId => text("NetXdQprcVkpaWU"),
            Builtin::Fr => annotated(Node::bytes([vec![1], vec![0; 31]].concat())),
            // The points at infinity.
            Builtin::G1 => annotated(Node::bytes([vec![0x40], vec![0; 95]].concat())),
            Builtin::G2 => annotated(Node::bytes([vec![0x40], vec![0; 191]].concat())),
            Builtin::Option => match self.of(first) {
                Some(inner) => self.constructor("Some", inner, |data| Node::prim(Prim::DSome, [data])),
                None => atom(self.pick("None", "None()"), Node::leaf(Prim::DNone)),
            },
            Builtin::List => self.list(self.of(first)),
            Builtin::Set => self.call("Set.literal", self.list(self.of(first))),
            Builtin::Map | Builtin::BigMap => {
                let entry = self.of(first).zip(self.of(second)).map(|(key, value)| {
                    let list = format!("{}, {}", key.source, value.source);
                    let data = key.data.zip(value.data).map(|(key, value)| Node::prim(Prim::DElt, [key, value]));
                    Example { source: self.pick(format!("({list})"), format!("[{list}]")), data, is_application: false }
                });
                self.call(if builtin == Builtin::Map { "Map.literal" } else { "Big_map.literal" }, self.list(entry))
            }
            Builtin::Contract => Example {
                data: Some(Node::string(CONTRACT)),
                ..self.call(
                    "Tezos.get_contract",
                    atom(format!("(\"{CONTRACT}\" {} address)", self.pick(":", "as")), Node::seq([])),
                )
            },
            Builtin::Ticket => {
                let contents = self.of(first)?;
                let source = self.pick_call(
                    format!("Option.value_with_error \"empty\" (Tezos.create_ticket {} 1n)", contents.as_argument()),
                    format!("Option.value_with_error(\"empty\", Tezos.create_ticket({}, 1n))", contents.source),
                );
                Example { source, data: None, is_application: true }
            }
            _ => return None,
        })
    }

    /// Of one item or none.
    fn list(&self, item: Option<Example>) -> Example {
        let inside = item.as_ref().map_or("", |item| &item.source);
        let is_old_jsligo = self.dialect == Dialect::JsLigo && self.types.edition().has(source::Rule::TupledOrCurried);
        let source = match self.dialect {
            Dialect::PascaLigo => format!("list [{inside}]"),
            _ if is_old_jsligo => format!("list([{inside}])"),
            _ => format!("[{inside}]"),
        };
        let data = item.map_or(Some(vec![]), |item| Some(vec![item.data?]));
        Example { source, data: data.map(Node::seq), is_application: false }
    }

    fn call(&self, function: &str, argument: Example) -> Example {
        let source = self
            .pick_call(format!("{function} {}", argument.as_argument()), format!("{function}({})", argument.source));
        Example { source, data: argument.data, is_application: true }
    }

    pub fn constructor(&self, name: &str, argument: Example, wrap: impl FnOnce(Node) -> Node) -> Example {
        let applied = match argument.source.as_str() {
            "()" | "unit" if name != "Some" => {
                Example { source: self.pick(name.to_owned(), format!("{name}()")), ..argument }
            }
            _ => self.call(name, argument),
        };
        Example { data: applied.data.map(wrap), ..applied }
    }

    fn layout(&self, row: &Row) -> (ir::Layout, Vec<(Label, TypeId)>) {
        let layout = self.types.layout(row);
        let fields = layout.leaves.iter().map(|leaf| row.fields[leaf.0]).collect();
        (if layout.is_tree { ir::Layout::Tree } else { ir::Layout::Comb }, fields)
    }

    fn record(&self, row: &Row) -> Option<Example> {
        let (layout, fields) = self.layout(row);
        let values: Vec<Example> = fields.iter().map(|field| self.of(field.1)).collect::<Option<_>>()?;
        let [open, sign, separator, close] = match self.dialect {
            Dialect::CameLigo => ["{", " =", "; ", "}"],
            Dialect::PascaLigo => ["record [", " =", "; ", "]"],
            Dialect::JsLigo | Dialect::ReasonLigo => ["{", ":", ", ", "}"],
        };
        let field = |((label, _), value): (&(Label, TypeId), &Example)| match label {
            Label::Name(name) => format!("{}{sign} {}", spelled(name, self.dialect), value.source),
            Label::Index(_) => value.source.clone(),
        };
        let parts: Vec<String> = fields.iter().zip(&values).map(field).collect();
        let source = match row.is_numbered() {
            true => self.pick(format!("({})", parts.join(", ")), format!("[{}]", parts.join(", "))),
            false => format!("{open} {} {close}", parts.join(separator)),
        };
        let leaves: Option<Vec<Node>> = values.into_iter().map(|value| value.data).collect();
        Some(Example { source, data: leaves.and_then(|leaves| layout.join(leaves, pair)), is_application: false })
    }

    /// The first case that has a value.
    fn variant(&self, row: &Row) -> Option<Example> {
        let (layout, cases) = self.layout(row);
        let (index, argument) = cases.iter().enumerate().find_map(|(index, case)| Some((index, self.of(case.1)?)))?;
        let wrap = |data: Node| injected(layout.path(cases.len(), index).into_iter(), data);
        Some(match cases[index].0 {
            Label::Name(name) => self.constructor(Name::as_str(name), argument, wrap),
            Label::Index(_) => Example { data: argument.data.map(wrap), ..argument },
        })
    }
}

impl Example {
    fn as_argument(&self) -> String {
        if self.is_application || self.source.starts_with('-') {
            format!("({})", self.source)
        } else {
            self.source.clone()
        }
    }
}

fn atom(source: impl Into<String>, data: Node) -> Example {
    Example { source: source.into(), data: Some(data), is_application: false }
}

fn literal_data(literal: &Literal) -> Node {
    match literal {
        Literal::Unit => Node::leaf(Prim::DUnit),
        Literal::Bool(value) => Node::bool(*value),
        Literal::Int(value) | Literal::Nat(value) => Node::int(value.clone()),
        Literal::Mutez(value) => Node::int(*value),
        Literal::String(text) => Node::string(text),
        Literal::Bytes(bytes) => Node::bytes(bytes.clone()),
    }
}

/// With a pair on the right written flat.
fn pair(left: Node, right: Node) -> Node {
    match right.as_prim() {
        Some((Prim::DPair, rest)) => Node::prim(Prim::DPair, [&[left], rest].concat()),
        _ => Node::prim(Prim::DPair, [left, right]),
    }
}

pub fn injected(sides: impl DoubleEndedIterator<Item = Side>, data: Node) -> Node {
    sides.rfold(data, |data, side| Node::prim(if side == Side::Left { Prim::DLeft } else { Prim::DRight }, [data]))
}
