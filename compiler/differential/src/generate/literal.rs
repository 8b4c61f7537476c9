//! Expressions that build a value of a type directly.

use super::types::{Declared, Type};
use super::{Code, Generator, Reach};
use crate::inputs::{ADDRESSES, STRINGS};

const HUGE: [&str; 5] = [
    "256",
    "257",
    "9223372036854775807",
    "18446744073709551616",
    "3618502788666131213697322783095070105623107215331596699973092056135872020481",
];

impl Generator {
    pub(super) fn construction(&mut self, ty: &Type, size: usize) -> Code {
        let typed = |code: Code| Code::fill("($0 : $1)", "($0 as $1)", &[&code, &ty.code()]);
        let (name, arguments) = match ty {
            Type::Record(row) => return typed(self.record(row, size)),
            Type::Variant(row) => {
                let (name, payload) = self.choices.pick(&row.members);
                return Code::fill("($0 $1)", "$0($1)", &[&Code::same(name), &self.expression(&payload, size)]);
            }
            Type::Applied(name, arguments) => (*name, &arguments[..]),
            // Only the first parameter of a polymorphic function is sure to have this type.
            Type::Rigid | Type::Variable(..) => return Code::same("given"),
        };
        match (name, arguments) {
            ("unit", _) => Code::new("()", "unit"),
            ("bool", _) => Code::same(self.choices.pick(&["false", "true"])),
            ("int", _) if self.choices.one_in(4) => Code::same(format!("(-{})", self.number())),
            ("int", _) => Code::same(self.number()),
            ("nat", _) => Code::same(self.number() + "n"),
            ("tez", _) if self.choices.one_in(20) => Code::same("9223372036854775807mutez"),
            ("tez", _) => Code::same(self.choices.pick(&["0mutez", "1mutez", "2mutez", "3mutez", "1tez"])),
            ("string", _) => Code::same(format!("\"{}\"", self.choices.pick(&STRINGS))),
            ("bytes", _) => {
                Code::same(self.choices.pick(&["0x00", "0x01", "0xff02", "0x050001", "0x0123456789abcdef"]))
            }
            ("timestamp", _) => typed(Code::same(self.choices.pick(&["0", "2", "\"2030-01-01T00:00:00Z\""]))),
            ("address", _) => typed(Code::same(format!("\"{}\"", self.choices.pick(&ADDRESSES)))),
            ("operation", _) => {
                Code::new("(Tezos.set_delegate (None : key_hash option))", "Tezos.set_delegate(None())")
            }
            ("option", [item]) if self.choices.below(3) > 0 => {
                Code::fill("(Some $0)", "Some($0)", &[&self.expression(item, size)])
            }
            ("option", _) => typed(Code::new("None", "None()")),
            ("tuple", items) => {
                let items: Vec<Code> = items.iter().map(|item| self.expression(item, size / items.len())).collect();
                typed(Code::tuple(&items))
            }
            ("list", [item]) => typed(Code::fill("[$0]", "[$0]", &[&self.items(item, size)])),
            ("set", [item]) if !self.portable && self.choices.below(2) == 1 => {
                typed(Code::fill("Set.literal [$0]", "Set.literal([$0])", &[&self.items(item, size)]))
            }
            ("set", _) => typed(Code::same("Set.empty")),
            ("map", _) => typed(Code::same("Map.empty")),
            ("function", [from, to]) => self.lambda(from, to, size, Reach::AllClosures),
            _ => typed(Code::same("Big_map.empty")),
        }
    }

    fn number(&mut self) -> String {
        match self.choices.weighted(&[16, 2, 1]) {
            0 => self.choices.below(4).to_string(),
            1 => self.choices.below(100).to_string(),
            _ => self.choices.pick(&HUGE).to_owned(),
        }
    }

    fn items(&mut self, item: &Type, size: usize) -> Code {
        Code::join("; ", ", ", &self.several(0, 3, |this| this.expression(item, size / 3)))
    }

    fn record(&mut self, row: &Declared, size: usize) -> Code {
        let mut members = row.members.clone();
        if self.choices.one_in(3) {
            self.choices.shuffle(&mut members);
        }
        Code::fill("{ $0 }", "{ $0 }", &[&self.fields(&members, size)])
    }

    pub(super) fn fields(&mut self, members: &[(String, Type)], size: usize) -> Code {
        let field = |(name, ty): &(String, Type)| {
            Code::fill("$0 = $1", "$0: $1", &[&Code::same(name), &self.expression(ty, size / members.len())])
        };
        Code::join("; ", ", ", &members.iter().map(field).collect::<Vec<Code>>())
    }
}
