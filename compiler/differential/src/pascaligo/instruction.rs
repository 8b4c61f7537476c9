//! Instructions. The twin of each is CameLIGO that ends in `in`.

use super::types::Place;
use super::{Generator, Kind, Twin, Type};

impl Generator {
    /// `depth` is how many more may stand inside each other.
    pub(super) fn instructions(&mut self, depth: usize, most: usize) -> Twin {
        Twin::join(";\n", "\n", &self.several(1, most, |this| this.instruction(depth)))
    }

    fn instruction(&mut self, depth: usize) -> Twin {
        let compound = |weight: usize| if depth > 0 { weight } else { 0 };
        let captures = usize::from(!self.is_portable);
        let made = match self.choices.weighted(&[8, 3, 4, 3, 2, 1, captures, compound(4), compound(4), compound(4)]) {
            0 => self.assignment(),
            1 => Some(self.declaration()),
            2 => self.entry_assignment(),
            3 => self.patch(),
            4 => self.removal(),
            5 => Some(self.check()),
            6 => Some(self.inner_function()),
            7 => Some(self.conditional(depth - 1)),
            8 => Some(self.scoped(|this| this.repetition(depth - 1))),
            _ => Some(self.case(depth - 1)),
        };
        made.unwrap_or_else(|| Twin::new("skip", ""))
    }

    fn declaration(&mut self) -> Twin {
        let ty = self.choices.pick(&[Type::Int, Type::Int, Type::Bool, Type::Inner, Type::Map, Type::List, Type::Pair]);
        let value = self.expression(ty, 5);
        let (kind, template) = self.choices.pick(&[
            (Kind::Variable, "var $0 : $1 := $2"),
            (Kind::Variable, "var $0 := $2"),
            (Kind::Constant, "const $0 : $1 = $2"),
        ]);
        Twin::fill(template, "let $0 : $1 = $2 in", &[&self.declare_hiding(ty, kind), &ty.text(), &value])
    }

    /// It sees the values that the variables have here, and not those that they have when it is called.
    fn inner_function(&mut self) -> Twin {
        let name = self.fresh("f");
        let text = self.scoped(|this| {
            let [first, second] = [(); 2].map(|()| this.declare(Type::Int, Kind::Constant));
            Twin::fill(
                "function $0 (const $1 : int; const $2 : int) : int is $3",
                "let $0 ($1, $2 : int * int) : int = $3 in",
                &[&name, &first, &second, &this.expression(Type::Int, 5)],
            )
        });
        self.scope.push(super::Binding { name, ty: Type::Int, kind: Kind::Function, is_hidden: false });
        text
    }

    fn check(&mut self) -> Twin {
        let parts = [self.expression(Type::Int, 3), self.fresh("refused ")];
        Twin::fill(
            self.choices.pick(&["if $0 = 3 then failwith (\"$1\") else skip", "if $0 = 3 then failwith (\"$1\")"]),
            "let () = if $0 = 3 then failwith \"$1\" else () in",
            &parts.each_ref(),
        )
    }

    fn assignment(&mut self) -> Option<Twin> {
        let places = self.places(true);
        if places.is_empty() {
            return None;
        }
        let place = self.choices.pick(&places);
        let value = self.expression(place.ty, 6);
        Some(changed(&place, "$0 := $1", "$1", &[&value]))
    }

    fn entry_assignment(&mut self) -> Option<Twin> {
        let place = self.place_of(&[Type::Map, Type::BigMap, Type::Rows], true)?;
        let (key, value) = (self.small(), self.expression(Type::Int, 4));
        Some(match place.ty {
            Type::Map => changed(&place, "$0[$1] := $2", "Map.add $1 $2 $0", &[&key, &value]),
            Type::BigMap => changed(&place, "$0[$1] := $2", "Big_map.add $1 $2 $0", &[&key, &value]),
            _ => changed(
                &place,
                "$0[$1][$3] := $2",
                "(match Map.find_opt $1 $0 with None -> $0 | Some row -> Map.add $1 (Map.add $3 $2 row) $0)",
                &[&key, &value, &self.small()],
            ),
        })
    }

    fn patch(&mut self) -> Option<Twin> {
        let place = self.place_of(&[Type::Map, Type::Set, Type::Inner, Type::State], true)?;
        if place.ty == Type::Set {
            let pascaligo = format!("patch $0 with set {}", self.brackets("$1; 3"));
            return Some(changed(&place, &pascaligo, "Set.add 3 (Set.add $1 $0)", &[&self.small()]));
        }
        if place.ty == Type::Map {
            let pascaligo = format!("patch $0 with map {}", self.brackets("0 -> $1; 3 -> $2"));
            let values = [(); 2].map(|()| self.expression(Type::Int, 3));
            return Some(changed(&place, &pascaligo, "Map.add 3 $2 (Map.add 0 $1 $0)", &values.each_ref()));
        }
        // Both values are computed before either field changes.
        let mut fields = place.ty.fields().to_vec();
        self.choices.shuffle(&mut fields);
        let [first, second] = [fields[0], fields[1]];
        let (one, other) = (self.expression(first.1, 3), self.expression(second.1, 3));
        let items = self.brackets(&format!("{} = $1; {} = $2", first.0, second.0));
        let writes = [place.field(first).written("one"), place.field(second).written("other")].join(" ");
        Some(Twin::fill(
            &format!("patch $0 with record {items}"),
            &format!("let one = $1 in let other = $2 in {writes}"),
            &[&place.read(), &one, &other],
        ))
    }

    fn removal(&mut self) -> Option<Twin> {
        let place = self.place_of(&[Type::Map, Type::BigMap, Type::Rows, Type::Set], true)?;
        let (pascaligo, cameligo) = match place.ty {
            Type::Set => ("remove $1 from set $0", "Set.remove $1 $0"),
            Type::BigMap => ("remove $1 from map $0", "Big_map.remove $1 $0"),
            _ => ("remove $1 from map $0", "Map.remove $1 $0"),
        };
        Some(changed(&place, pascaligo, cameligo, &[&self.small()]))
    }

    /// The twin's tuple of all that an instruction may change, and its type.
    fn variables(&self) -> (Twin, Twin) {
        let variables = self.scope.iter().filter(|known| known.kind == Kind::Variable);
        let (mut names, mut types): (Vec<Twin>, Vec<Twin>) =
            variables.map(|known| (known.name.clone(), known.ty.text())).unzip();
        // A tuple has at least two parts.
        names.push(Twin::same("()"));
        types.push(Twin::same("unit"));
        let bracketed = |parts: Twin| Twin::fill("", "($0)", &[&parts]);
        (bracketed(Twin::join("", ", ", &names)), bracketed(Twin::join("", " * ", &types)))
    }

    /// Its twin is an expression that gives the variables from outside it.
    fn block(&mut self, depth: usize) -> Twin {
        let (variables, _) = self.variables();
        let body = self.scoped(|this| this.instructions(depth, 3));
        Twin::fill(&self.braces("$0"), "($0 $1)", &[&body, &variables])
    }

    fn conditional(&mut self, depth: usize) -> Twin {
        let ((variables, _), condition, then) = (self.variables(), self.expression(Type::Bool, 4), self.block(depth));
        let otherwise = match self.choices.below(3) {
            0 => Twin::fill("", "$0", &[&variables]),
            1 => Twin::fill(" else skip", "$0", &[&variables]),
            _ => Twin::fill(" else $0", "$0", &[&self.block(depth)]),
        };
        Twin::fill("if $1 then $2$3", "let $0 = if $1 then $2 else $3 in", &[&variables, &condition, &then, &otherwise])
    }

    fn case(&mut self, depth: usize) -> Twin {
        // Each pattern has up to two numbers.
        let (ty, patterns): (Type, &[(&str, &str, usize)]) = match self.choices.below(3) {
            0 => (Type::Option, &[("Some ($0)", "Some $0", 1), ("None", "None", 0)]),
            1 => (Type::List, &[("nil", "[]", 0), ("$0 # _", "$0 :: _", 1)]),
            _ => {
                (Type::Action, &[("Add ($0)", "Add $0", 1), ("Move ($0, $1)", "Move ($0, $1)", 2), ("Stop", "Stop", 0)])
            }
        };
        let ((variables, _), subject) = (self.variables(), self.expression(ty, 3));
        let arm = |&(pascaligo, cameligo, count): &(&str, &str, usize)| {
            self.scoped(|this| {
                let names: Vec<Twin> = (0..count).map(|_| this.declare(Type::Int, Kind::Constant)).collect();
                let pattern = Twin::fill(pascaligo, cameligo, &names.iter().collect::<Vec<&Twin>>());
                Twin::fill("| $0 -> $1", "| $0 -> $1", &[&pattern, &this.block(depth)])
            })
        };
        let arms = Twin::join("\n", "\n", &patterns.iter().map(arm).collect::<Vec<Twin>>());
        let pascaligo = format!("case $1 of {}", self.brackets("$2"));
        Twin::fill(&pascaligo, "let $0 = (match $1 with\n$2) in", &[&variables, &subject, &arms])
    }

    /// In the templates, `$0` is the variables, `$1` their type, `$2` what is run over, `$3` and `$4` the names that the
    /// loop declares, and `$5` the body.
    fn repetition(&mut self, depth: usize) -> Twin {
        const COUNT: &str = "let last = $2 in let rec again ($3, $0 : int * $1) : $1 =\n\
            if $3 <= last then again ($3 + STEP, $5) else $0 in let $0 = again (1, $0) in";
        let (variables, ty) = self.variables();
        let kind = self.choices.below(6);
        let subject = match kind {
            0 | 1 => self.small(),
            _ => self.expression([Type::Bool, Type::List, Type::Set, Type::Map][kind - 2], 3),
        };
        let first = self.declare(Type::Int, Kind::Constant);
        let second = if kind == 5 { self.declare(Type::Int, Kind::Constant) } else { Twin::default() };
        let fold = |module: &str, item: &str, item_type: &str| {
            format!("let $0 = {module}.fold (fun ($0, {item} : $1 * {item_type}) : $1 -> $5) $2 $0 in")
        };
        let (pascaligo, cameligo) = match kind {
            0 => ("for $3 := 1 to $2 $5", COUNT.replace("STEP", "1")),
            1 => ("for $3 := 1 to $2 step 2 $5", COUNT.replace("STEP", "2")),
            2 => (
                "var $3 : int := 0; while $3 < 3 and $2 { $3 := $3 + 1; if True then $5 }",
                "let rec again ($3, $0 : int * $1) : $1 =\n\
                 if $3 < 3 && $2 then (let $3 = $3 + 1 in again ($3, $5)) else $0 in let $0 = again (0, $0) in"
                    .to_owned(),
            ),
            3 => ("for $3 in list $2 $5", fold("List", "$3", "int")),
            4 => ("for $3 in set $2 $5", fold("Set", "$3", "int")),
            _ => ("for $3 -> $4 in map $2 $5", fold("Map", "($3, $4)", "(int * int)")),
        };
        Twin::fill(pascaligo, &cameligo, &[&variables, &ty, &subject, &first, &second, &self.block(depth)])
    }
}

/// An instruction that changes a place, which is `$0` in both templates. That of CameLIGO is the new value.
fn changed(place: &Place, pascaligo: &str, value: &str, operands: &[&Twin]) -> Twin {
    let read = place.read();
    let both = Twin::fill(pascaligo, value, &[&[&read], operands].concat());
    Twin { cameligo: place.written(&format!("({})", both.cameligo)), ..both }
}
