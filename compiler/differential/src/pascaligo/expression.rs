//! Expressions, none of which fails. PascaLIGO gets few brackets, and its twin gets them all.

use super::{Generator, Kind, Twin, Type};
use Type::{BigMap, Bool, Int, List, Map, Pair, Rows, Set};

/// A result, its operands, and its PascaLIGO and CameLIGO. Each operand is an atom or stands in brackets.
type Form = (Type, &'static [Type], &'static str, &'static str);

const FORMS: &[Form] = &[
    (Int, &[Int, Int], "$0 + $1", "$0 + $1"),
    (Int, &[Int, Int, Int], "$0 - $1 - $2", "($0 - $1) - $2"),
    (Int, &[Int, Int], "$0 - $1 * 2", "$0 - ($1 * 2)"),
    (Int, &[Int, Int], "$0 / 2 * 3 + $1", "(($0 / 2) * 3) + $1"),
    (Int, &[Int, Int], "$0 + $1 mod 3", "$0 + ($1 mod 3)"),
    (Int, &[Int, Int], "- $0 + $1", "(0 - $0) + $1"),
    (Int, &[Bool, Int, Int], "if $0 then $1 else $2 + 1", "if $0 then $1 else ($2 + 1)"),
    (Int, &[List], "int (List.size ($0))", "int (List.length $0)"),
    (Int, &[Type::Option, Int], "case $0 of [ Some (n) -> n | None -> $1 ]", "match $0 with Some n -> n | None -> $1"),
    (Int, &[Int, Int], "block { var t : int := $0; t := t * 2 - $1 } with t", "let t = $0 in (t * 2) - $1"),
    (Int, &[Int, Int], "(function (const a : int; const b : int) : int is a - b) ($0, $1)", "$0 - $1"),
    (Bool, &[Int, Int], "$0 < $1", "$0 < $1"),
    (Bool, &[Int, Int], "$0 + 1 >= $1", "($0 + 1) >= $1"),
    (Bool, &[Int, Int], "$0 = $1", "$0 = $1"),
    (Bool, &[Int, Int], "$0 =/= $1", "$0 <> $1"),
    (Bool, &[Bool, Bool, Bool], "$0 or $1 and $2", "$0 || ($1 && $2)"),
    (Bool, &[Bool, Int, Int], "not $0 and $1 <= $2", "(not $0) && ($1 <= $2)"),
    (Bool, &[Set, Int], "$0 contains $1", "Set.mem $1 $0"),
    (Type::Option, &[Int], "Some ($0)", "Some $0"),
    (List, &[Int, Int, List], "$0 + 1 # ($1) # $2", "($0 + 1) :: ($1 :: $2)"),
    (List, &[Int, Int], "list [ $0; $1 ]", "$0 :: $1 :: []"),
    (Set, &[Int], "set [ 1; $0 ]", "Set.add $0 (Set.add 1 Set.empty)"),
    (Map, &[Int, Int], "map [ 2 -> $0; 1 -> $1 ]", "Map.add 1 $1 (Map.add 2 $0 Map.empty)"),
    (Rows, &[Map], "map [ 1 -> $0 ]", "Map.add 1 $0 Map.empty"),
    (Pair, &[Int, Bool], "$0, $1", "$0, $1"),
];

/// Those that LIGO had dropped by 0.69.
const OLD_FORMS: &[Form] = &[
    (Int, &[Set], "int (size ($0))", "int (Set.cardinal $0)"),
    (Int, &[], "int (amount / 1mutez)", "int (Tezos.get_amount () / 1mutez)"),
    (
        Int,
        &[Type::Option, Int],
        "case $0 of | None -> $1 | Some (n) -> n end",
        "match $0 with Some n -> n | None -> $1",
    ),
    (Bool, &[], "sender = source", "Tezos.get_sender () = Tezos.get_source ()"),
    (Bool, &[Int, Set], "set_mem ($0, $1)", "Set.mem $0 $1"),
    (List, &[Int, List], "cons ($0, $1)", "$0 :: $1"),
    (Set, &[Int], "set $0; 2 end", "Set.add 2 (Set.add $0 Set.empty)"),
    (Map, &[Int, Int, Map], "map_add ($0, $1, $2)", "Map.add $0 $1 $2"),
];

impl Generator {
    /// An atom, or in brackets.
    pub(super) fn expression(&mut self, ty: Type, size: usize) -> Twin {
        self.nested(|this| {
            let compound = match if size < 2 { 0 } else { this.choices.weighted(&[1, 6, 2]) } {
                0 => None,
                1 => this.operation(ty, size - 1),
                _ => this.call(ty, size - 1),
            };
            match compound {
                Some(text) => Twin::fill("($0)", "($0)", &[&text]),
                None => this.leaf(ty),
            }
        })
    }

    /// A number from a small range, so that keys are found and loops are short.
    pub(super) fn small(&mut self) -> Twin {
        match self.choices.below(2) {
            0 => Twin::same(self.choices.below(4).to_string()),
            _ => Twin::fill("int ($0 mod 4)", "(int ($0 mod 4))", &[&self.expression(Int, 2)]),
        }
    }

    fn operation(&mut self, ty: Type, size: usize) -> Option<Twin> {
        if matches!(ty, Type::Inner | Type::State) {
            return self.updated(ty, size);
        }
        if ty == Type::Option
            && self.choices.below(4) > 0
            && let Some(map) = self.place_of(&[Map, BigMap], false)
        {
            let cameligo = if map.ty == Map { "Map.find_opt $1 $0" } else { "Big_map.find_opt $1 $0" };
            return Some(Twin::fill("$0[$1]", cameligo, &[&map.read(), &self.small()]));
        }
        let all = if self.is_old_form() { OLD_FORMS } else { FORMS };
        let forms: Vec<&Form> = all.iter().filter(|form| form.0 == ty).collect();
        if forms.is_empty() {
            return None;
        }
        let &(_, operands, pascaligo, cameligo) = self.choices.pick(&forms);
        let parts: Vec<Twin> = operands.iter().map(|&ty| self.expression(ty, size / operands.len())).collect();
        Some(Twin::fill(pascaligo, cameligo, &parts.iter().collect::<Vec<&Twin>>()))
    }

    /// A record in scope, with another value in one field.
    fn updated(&mut self, ty: Type, size: usize) -> Option<Twin> {
        let record = self.place_of(&[ty], false)?.read();
        let (name, field) = self.choices.pick(ty.fields());
        let parts = [&record, &Twin::same(name), &self.expression(field, size)];
        let pascaligo = format!("$0 with record {}", self.brackets("$1 = $2"));
        Some(Twin::fill(&pascaligo, "let old = $0 in { old with $1 = $2 }", &parts))
    }

    fn call(&mut self, ty: Type, size: usize) -> Option<Twin> {
        let functions = self.scope.iter().filter(|known| known.kind == Kind::Function && known.ty == ty);
        let names: Vec<Twin> = functions.map(|known| known.name.clone()).collect();
        if names.is_empty() {
            return self.operation(ty, size);
        }
        let parts = [self.choices.pick(&names), self.expression(Int, size / 2), self.expression(ty, size / 2)];
        Some(Twin::fill("$0 ($1, $2)", "$0 ($1, $2)", &parts.each_ref()))
    }

    fn leaf(&mut self, ty: Type) -> Twin {
        if self.choices.below(6) > 0
            && let Some(place) = self.place_of(&[ty], false)
        {
            return place.read();
        }
        let typed = |pascaligo: &str, cameligo: &str| {
            Twin::fill("($0 : $1)", "($0 : $1)", &[&Twin::new(pascaligo, cameligo), &ty.text()])
        };
        match ty {
            Int => Twin::same(self.choices.below(5).to_string()),
            Bool if self.choices.one_in(2) => Twin::new("(True)", "true"),
            Bool => Twin::new("(False)", "false"),
            Type::Option => typed("None", "None"),
            List => typed("nil", "[]"),
            Set => typed("set []", "Set.empty"),
            Map | Rows => typed("map []", "Map.empty"),
            BigMap => typed("big_map []", "Big_map.empty"),
            Pair => Twin::new("(1, False)", "(1, false)"),
            Type::Action => Twin::fill("(Add ($0))", "(Add $0)", &[&self.leaf(Int)]),
            Type::Inner | Type::State => {
                let mut field = |&(name, ty): &(&str, Type)| {
                    Twin::fill("$0 = $1", "$0 = $1", &[&Twin::same(name), &self.expression(ty, 1)])
                };
                let fields: Vec<Twin> = ty.fields().iter().map(&mut field).collect();
                let pascaligo = format!("(record {} : $1)", self.brackets("$0"));
                Twin::fill(&pascaligo, "({ $0 } : $1)", &[&Twin::join("; ", "; ", &fields), &ty.text()])
            }
        }
    }
}
