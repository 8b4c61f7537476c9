//! Copies of records with some fields changed.

use super::scope::Reach;
use super::types::{Declared, Type};
use super::{Generator, Text};
use crate::profile::Feature;

impl Generator {
    pub(super) fn update(&mut self, ty: &Type, row: &Declared, size: usize) -> Text {
        let mut members = row.members.clone();
        self.choices.shuffle(&mut members);
        members.truncate(1 + self.choices.below(3));
        let named = self.scope.values(|known| known.result == *ty && known.reach > Reach::NoClosure);
        if !named.is_empty() {
            let (record, (field, field_type)) = (self.recent(&named).template.clone(), &members[0]);
            let field = Text::same(field);
            if self.profile.has(Feature::RepeatedUpdates) && self.choices.one_in(4) {
                return self.repeated_update(&record, &field, field_type);
            }
            if let Type::Record(inner) = field_type {
                let (name, part) = self.choices.pick(&inner.members);
                let parts = [record, field, Text::same(name), self.expression(&part, size)];
                let jsligo = "({ ...$0, $1: { ...$0.$1, $2: $3 } })";
                return Text::fill("{ $0 with $1.$2 = $3 }", jsligo, &parts.each_ref());
            }
        }
        let parts = [self.expression(ty, size / 4), self.fields(&members, size)];
        Text::fill("{ $0 with $1 }", "({ ...$0, $1 })", &parts.each_ref())
    }

    /// CameLIGO changes one field several times, and JsLIGO gives it its last value at once.
    fn repeated_update(&mut self, record: &Text, field: &Text, ty: &Type) -> Text {
        let mut value = Text::fill("", "$0.$1", &[record, field]);
        let steps = self.several(2, 3, |this| {
            let (cameligo, jsligo, part, operand) = match ty {
                Type::Record(inner) if !this.choices.one_in(4) => {
                    let (name, part) = this.choices.pick(&inner.members);
                    ("$0.$2 = $3", "({ ...$1, $2: $3 })", name, this.omissible(&part))
                }
                _ if matches!(ty.shape().0, "int" | "nat") && !this.profile.is_portable() => {
                    let forms = [
                        ("$0 += $3", "($1 + $3)"),
                        ("$0 *= $3", "($1 * $3)"),
                        ("$0 = $3", "$3"),
                        ("$0 -= $3", "($1 - $3)"),
                    ];
                    let (cameligo, jsligo) = this.choices.pick(&forms[..if ty.shape().0 == "int" { 4 } else { 3 }]);
                    (cameligo, jsligo, String::new(), this.omissible(ty))
                }
                _ => ("$0 = $3", "$3", String::new(), this.omissible(ty)),
            };
            value = Text::fill(cameligo, jsligo, &[field, &value, &Text::same(part), &operand]);
            value.cameligo.clone()
        });
        let change = Text::new(steps.join("; "), value.jsligo);
        Text::fill("{ $0 with $2 }", "({ ...$0, $1: $2 })", &[record, field, &change])
    }

    /// An operand that the twin may leave out. Under 0.x, merely naming a top-level value that fails makes the call fail.
    fn omissible(&mut self, ty: &Type) -> Text {
        if self.is_pure { self.harmless(ty) } else { self.inside(Reach::OtherContracts, |this| this.harmless(ty)) }
    }
}
