//! Expressions that build a value of a type directly.

use super::types::{Declared, Type};
use super::{Generator, Text};
use crate::inputs::{ADDRESSES, STRINGS};

const HUGE: [&str; 5] = [
    "256",
    "257",
    "9223372036854775807",
    "18446744073709551616",
    "3618502788666131213697322783095070105623107215331596699973092056135872020481",
];

impl Generator {
    pub(super) fn construction(&mut self, ty: &Type, size: usize) -> Text {
        let typed = |text: Text| Text::fill("($0 : $1)", "($0 as $1)", &[&text, &ty.text()]);
        let (name, arguments) = match ty {
            Type::Record(row) => return typed(self.record(row, size)),
            Type::Variant(row) => {
                let (name, payload) = self.choices.pick(&row.members);
                return Text::fill("($0 $1)", "$0($1)", &[&Text::same(name), &self.expression(&payload, size)]);
            }
            Type::Applied(name, arguments) => (*name, &arguments[..]),
            // Only the first parameter of a polymorphic function is sure to have this type.
            Type::Rigid | Type::Variable(..) => return Text::same("given"),
        };
        match (name, arguments) {
            ("unit", _) => Text::new("()", "unit"),
            ("bool", _) => Text::same(self.choices.pick(&["false", "true"])),
            ("int", _) if self.choices.one_in(4) => Text::same(format!("(-{})", self.number())),
            ("int", _) => Text::same(self.number()),
            ("nat", _) => Text::same(self.number() + "n"),
            ("tez", _) if self.choices.one_in(20) => Text::same("9223372036854775807mutez"),
            ("tez", _) if !self.aliases.is_empty() && self.choices.one_in(2) => self.aliased_amount(),
            ("tez", _) => Text::same(self.choices.pick(&["0mutez", "1mutez", "2mutez", "3mutez", "1tez"])),
            ("string", _) => Text::same(format!("\"{}\"", self.choices.pick(&STRINGS))),
            ("bytes", _) => {
                Text::same(self.choices.pick(&["0x00", "0x01", "0xff02", "0x050001", "0x0123456789abcdef"]))
            }
            ("timestamp", _) => typed(Text::same(self.choices.pick(&["0", "2", "\"2030-01-01T00:00:00Z\""]))),
            ("address", _) => typed(Text::same(format!("\"{}\"", self.choices.pick(&ADDRESSES)))),
            ("operation", _) => self.operation(size),
            ("option", [item]) if self.choices.below(3) > 0 => {
                Text::fill("(Some $0)", "Some($0)", &[&self.expression(item, size)])
            }
            ("option", _) => typed(Text::new("None", "None()")),
            ("tuple", items) => {
                let items: Vec<Text> = items.iter().map(|item| self.expression(item, size / items.len())).collect();
                typed(Text::tuple(&items))
            }
            ("list", [item]) => {
                typed(Text::fill("[$0]", self.jsligo("[$0]", "list([$0])"), &[&self.items(item, size)]))
            }
            ("set", [item]) if !self.profile.is_portable() && self.choices.below(2) == 1 => {
                typed(Text::fill("Set.literal [$0]", "Set.literal([$0])", &[&self.items(item, size)]))
            }
            ("set", _) => typed(Text::same("Set.empty")),
            ("map", _) => typed(Text::same("Map.empty")),
            ("function", [from, to]) => self.escaping_function(from, to, size),
            _ => typed(Text::same("Big_map.empty")),
        }
    }

    pub(super) fn aliased_amount(&mut self) -> Text {
        let ((alias, unit), amount) = (self.choices.pick(&self.aliases), 1 + self.choices.below(3));
        Text::new(format!("{amount}{unit}"), format!("({amount} as {alias})"))
    }

    fn number(&mut self) -> String {
        match self.choices.weighted(&[16, 2, 1]) {
            0 => self.choices.below(4).to_string(),
            1 => self.choices.below(100).to_string(),
            _ => self.choices.pick(&HUGE).to_owned(),
        }
    }

    fn items(&mut self, item: &Type, size: usize) -> Text {
        let most = if item.shape().0 == "operation" { 2 } else { 3 };
        Text::join("; ", ", ", &self.several(0, most, |this| this.expression(item, size / 3)))
    }

    fn record(&mut self, row: &Declared, size: usize) -> Text {
        let mut members = row.members.clone();
        if self.choices.one_in(3) {
            self.choices.shuffle(&mut members);
        }
        Text::fill("{ $0 }", "{ $0 }", &[&self.fields(&members, size)])
    }

    pub(super) fn fields(&mut self, members: &[(String, Type)], size: usize) -> Text {
        let field = |(name, ty): &(String, Type)| {
            Text::fill("$0 = $1", "$0: $1", &[&Text::same(name), &self.expression(ty, size / members.len())])
        };
        Text::join("; ", ", ", &members.iter().map(field).collect::<Vec<Text>>())
    }
}
