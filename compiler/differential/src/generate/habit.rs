//! What people write far more often than chance would, and the optimiser looks for: code that is copied and slightly
//! changed, rows of checks, and options that are opened on the spot.

use super::scope::Reach;
use super::types::{Class, Type};
use super::{Generator, Text};
use crate::profile::Feature;

impl Generator {
    /// One of several copies of an expression. They differ in what its three variables stand for, and in which of
    /// those are the same.
    pub(super) fn copies(&mut self, ty: &Type, size: usize) -> Text {
        let kind = if self.choices.below(3) == 0 { self.some_type(Class::Data) } else { Type::base("int") };
        let names = [(); 3].map(|()| Text::same(self.fresh("x")));
        let body = self.scoped(|this| {
            names.iter().for_each(|name| this.scope.bind(name, &kind, Reach::AllClosures));
            let [check, value] = [this.check_of(&names, &kind), this.expression(ty, size / 2)];
            this.in_scope_of(&check, &value)
        });
        let copies = self.several(3, 4, |this| {
            let [first, second] = [(); 2].map(|()| this.unknown(&kind));
            let third = match this.choices.weighted(&[2, 2, 1]) {
                2 => this.leaf(&kind),
                same => names[same].clone(),
            };
            let condition = this.condition(3);
            let bind = |rest: Text, (name, value)| this.in_scope_of(&constant(name, &kind, &value), &rest);
            (condition, names.iter().zip([first, second, third]).rfold(body.clone(), bind))
        });
        let choose = |rest: Text, (condition, copy): (Text, Text)| {
            Text::fill("(if $0 then $1 else $2)", "($0 ? $1 : $2)", &[&condition, &copy, &rest])
        };
        let mut copies = copies.into_iter();
        let last = copies.next_back().map(|(_, copy)| copy).unwrap_or_default();
        copies.rfold(last, choose)
    }

    /// If it is an int, one that cannot be folded to a constant.
    fn unknown(&mut self, ty: &Type) -> Text {
        let value = self.expression(ty, 2);
        match ty.shape().0 {
            "int" => Text::fill("($0 - Tezos.get_level ())", "($0 - Tezos.get_level())", &[&value]),
            _ => value,
        }
    }

    /// A check that names all of some variables, and fails with them.
    fn check_of(&mut self, names: &[Text; 3], kind: &Type) -> Text {
        let mut order = names.to_vec();
        self.choices.shuffle(&mut order);
        let condition = match kind.shape().0 {
            "int" => Text::fill("$0 - $1 = $2 + 1", "$0 - $1 == $2 + 1", &[&order[0], &order[1], &order[2]]),
            _ => self.unlikely(),
        };
        guard(&condition, &Text::tuple(&order))
    }

    /// An expression after guards, many of which fail alike, and values that may fail in other ways.
    pub(super) fn after_checks(&mut self, ty: &Type, size: usize) -> Text {
        self.scoped(|this| {
            let steps = this.several(2, 4, |this| match this.choices.below(7) {
                0 | 1 => this.fallible_constant(),
                6 if this.profile.has(Feature::UnusedSlices) => this.unused_slice(),
                5 => this.racing_constant(),
                2 => guard(&this.unlikely(), &Text::same(format!("\"{}\"", this.fresh("check ")))),
                _ => guard(&this.unlikely(), &Text::same("\"refused\"")),
            });
            let value = this.expression(ty, size / 2);
            steps.iter().rfold(value, |rest, step| this.in_scope_of(step, &rest))
        })
    }

    /// A value taken out of an option, with a failure of its own, so that the order of failures shows.
    pub(super) fn opened(&mut self, ty: &Type, size: usize) -> Text {
        let option = match ty.shape().0 {
            kind @ ("int" | "nat") => {
                let number = self.expression(&Type::base("int"), size);
                match kind {
                    "nat" => Text::fill("is_nat ($0 - 2)", "is_nat($0 - 2)", &[&number]),
                    _ => Text::fill(
                        "Map.find_opt $0 (Map.literal [(1, 5); (2, 0)])",
                        "Map.find_opt($0, Map.literal(list([[1, 5], [2, 0]])))",
                        &[&number],
                    ),
                }
            }
            _ => self.expression(&Type::of("option", [ty.clone()]), size),
        };
        self.taken_from(&option, ty)
    }

    pub(super) fn taken_from(&mut self, option: &Text, ty: &Type) -> Text {
        Text::fill(
            "(match $0 with Some it -> it | None -> (failwith \"$1\" : $2))",
            self.jsligo(
                "(match($0) { when(Some(it)): it; when(None()): failwith(\"$1\") as $2 })",
                "(match($0, { Some: (it) => it, None: () => (failwith(\"$1\") as $2) }))",
            ),
            &[option, &Text::same(self.fresh("none ")), &ty.text()],
        )
    }

    /// A condition that mostly does not hold, so that the code after a guard still runs.
    fn unlikely(&mut self) -> Text {
        let (kind, test) =
            self.choices.pick(&[("int", "$0 < 0"), ("int", "$0 > 2"), ("nat", "3n <= $0"), ("nat", "$0 < 1n")]);
        let rare = Text::fill(test, test, &[&self.expression(&Type::base(kind), 2)]);
        if self.choices.below(2) == 0 { rare } else { Text::fill("$0 && $1", "$0 && $1", &[&rare, &self.condition(3)]) }
    }

    /// The result of an operator whose operands can both fail, and were not made in the order of their use.
    fn racing_constant(&mut self) -> Text {
        let (int, mut names) = (Type::base("int"), [(); 2].map(|()| Text::same(self.fresh("x"))));
        let declarations = names.each_ref().map(|name| constant(name, &int, &self.unknown(&int)));
        self.choices.shuffle(&mut names);
        let operands =
            names.map(|name| self.taken_from(&Text::fill("is_nat $0", "is_nat($0)", &[&name]), &Type::base("nat")));
        let (kind, operator) =
            self.choices.pick(&[("nat", "$0 + $1"), ("nat", "$0 * $1"), ("int", "$0 - $1"), ("bool", "$0 <= $1")]);
        let value =
            declarations.iter().rfold(Text::fill(operator, operator, &operands.each_ref()), |rest, declaration| {
                self.in_scope_of(declaration, &rest)
            });
        self.declared_constant(&Type::base(kind), &value)
    }

    fn declared_constant(&mut self, ty: &Type, value: &Text) -> Text {
        let name = Text::same(self.fresh("x"));
        self.scope.bind(&name, ty, Reach::AllClosures);
        constant(&name, ty, value)
    }

    /// A slice or a shift that often fails, and whose result nothing uses. LIGO drops it, unless it is a slice with a
    /// computed operand and its variable is mutable.
    pub(super) fn unused_slice(&mut self) -> Text {
        let operations = [
            ("(Bytes.sub 0n $0 0x0102)", "Bytes.sub(0n, $0, 0x0102)"),
            ("(String.sub $0 1n \"ab\")", "String.sub($0, 1n, \"ab\")"),
            ("(255n lsl $0)", "Bitwise.shift_left(255n, $0)"),
        ];
        let declarations = [
            ("let $0 = $1", "const $0 = $1;"),
            ("let _ = $1", "const $0 = $1;"),
            ("let mut $0 = $1", "let $0 = $1;"),
            ("let () = assert ($1 = $1)", "let $0 = $1;"),
        ];
        let (operation, declaration) = (self.choices.below(3), self.choices.below(4));
        let is_shift = operation == 2;
        // The last pair of declarations are twins only if the slice is kept.
        let may_be_plain = declaration < 3;
        let mut operand = self.harmless(&Type::base("nat"));
        if !(may_be_plain && self.choices.one_in(2)) {
            let template = if is_shift { "($0 + 255n)" } else { "(abs($0 - 1))" };
            operand = Text::fill(template, template, &[&operand]);
        }
        let value = Text::fill(operations[operation].0, operations[operation].1, &[&operand]);
        let (cameligo, jsligo) = declarations[if is_shift { declaration.min(2) } else { declaration }];
        Text::fill(cameligo, jsligo, &[&Text::same(self.fresh("_u")), &value])
    }

    fn fallible_constant(&mut self) -> Text {
        let forms = [("int", "$0 / $1", "$0 / $1"), ("tez", "$0 + $1", "$0 + $1"), ("nat", "$0 mod $1", "$0 % $1")];
        let (kind, cameligo, jsligo) = self.choices.pick(&forms);
        let kind = Type::base(kind);
        let operands = [(); 2].map(|()| self.leaf(&kind));
        self.declared_constant(&kind, &Text::fill(cameligo, jsligo, &operands.each_ref()))
    }
}

pub(super) fn constant(name: &Text, ty: &Type, value: &Text) -> Text {
    Text::fill("let $0 : $1 = $2", "const $0: $1 = $2;", &[name, &ty.text(), value])
}

pub(super) fn guard(condition: &Text, failure: &Text) -> Text {
    Text::fill(
        "let () = if $0 then (failwith $1 : unit) else ()",
        "if ($0) { failwith($1) as unit; };",
        &[condition, failure],
    )
}
