//! Statements. Each function has a variable `trace`, to which every block adds its mark, so that its result shows the
//! path that was taken.

use super::expression::Level;
use super::{Generator, Kind, Type};
use crate::profile::Feature;

#[derive(Clone, Copy)]
struct Place {
    /// How many more statements may stand inside each other.
    depth: usize,
    is_in_loop: bool,
    is_in_switch: bool,
}

impl Place {
    fn inner(self) -> Place {
        Place { depth: self.depth.saturating_sub(1), ..self }
    }
}

impl Generator {
    /// `recursion` has the function's name and its first parameter, if it calls itself.
    pub(super) fn function_body(&mut self, depth: usize, recursion: Option<(&str, &str)>) -> String {
        let place = Place { depth, is_in_loop: false, is_in_switch: false };
        let mut lines = vec!["let trace = 1;".to_owned()];
        for ty in [Type::Int, Type::Int, Type::Nat].into_iter().take(depth + 1) {
            let name = self.fresh("x");
            lines.push(self.nested(|this| this.declaration(&name, ty, Kind::Variable)));
        }
        lines.extend(self.statements(place, depth + 2));
        let mut result = "trace".to_owned();
        for known in self.scope.iter().filter(|known| known.kind == Kind::Variable) {
            result = match known.ty {
                Type::Bool => format!("({result}) * 2 + ({} ? 1 : 0)", known.name),
                _ => format!("({result}) * 7 + {}", known.name),
            };
        }
        if let Some((name, fuel)) = recursion {
            let again = format!("{name}({fuel} - 1, {result})");
            let again = if self.choices.one_in(2) { format!("1 + {again}") } else { again };
            result = format!("{fuel} <= 0 ? {result} : {again}");
        }
        format!("{{\n{}\nreturn {result};\n}}", lines.join("\n"))
    }

    fn statements(&mut self, place: Place, most: usize) -> Vec<String> {
        self.nested(|this| {
            (0..this.choices.count(1, most)).map(|_| this.nested(|this| this.statement(place))).collect()
        })
    }

    /// `opening` is what a loop does first. A name can be hidden only before any other use of it in the block, since in
    /// JavaScript a declaration counts from the block's start.
    fn block(&mut self, place: Place, opening: &str) -> String {
        self.scoped(|this| {
            let mut lines = vec![opening.to_owned()];
            if this.choices.one_in(3) {
                let name = this.shadowing();
                lines.push(this.nested(|this| this.some_declaration(&name, place)));
            }
            lines.extend(this.sequence(place));
            lines.retain(|line| !line.is_empty());
            format!("{{\n{}\n}}", lines.join("\n"))
        })
    }

    fn sequence(&mut self, place: Place) -> Vec<String> {
        let mut lines = vec![self.mark()];
        lines.extend(self.statements(place, 2));
        if self.choices.one_in(5) {
            lines.push(self.jump(place));
        }
        lines
    }

    fn mark(&mut self) -> String {
        self.names += 1;
        format!("trace = trace * 3 + {};", self.names)
    }

    fn jump(&mut self, place: Place) -> String {
        let may_break = place.is_in_loop || place.is_in_switch;
        match self.choices.weighted(&[1, 2 * usize::from(may_break), 2 * usize::from(place.is_in_loop)]) {
            0 => format!("return trace * 5 + ({});", self.value(Type::Int)),
            1 => "break;".to_owned(),
            _ => "continue;".to_owned(),
        }
    }

    fn statement(&mut self, place: Place) -> String {
        let compound = |weight: usize| if place.depth > 0 { weight } else { 0 };
        let weights = [6, 3, 2, compound(4), compound(6), compound(2 * usize::from(!place.is_in_switch)), compound(1)];
        match self.choices.weighted(&weights) {
            0 => self.assignment(),
            1 => {
                let name = self.fresh("x");
                self.some_declaration(&name, place)
            }
            2 => format!("if ({}) {}", self.value(Type::Bool), self.jump(place)),
            3 => self.conditional(place.inner()),
            4 => self.scoped(|this| this.repetition(Place { is_in_loop: true, ..place.inner() })),
            5 => self.switch(Place { is_in_switch: true, ..place.inner() }),
            _ => self.block(place.inner(), ""),
        }
    }

    fn some_declaration(&mut self, name: &str, place: Place) -> String {
        let ty = self.choices.pick(&[Type::Int, Type::Int, Type::Nat, Type::Bool]);
        match self.choices.weighted(&[3, 3, 1, 3]) {
            0 => self.declaration(name, ty, Kind::Constant),
            1 => self.declaration(name, ty, Kind::Variable),
            2 => {
                let (other, values) = (self.fresh("x"), [ty, Type::Int].map(|ty| self.expression(ty, 3).text));
                let (keyword, kind) = self.choices.pick(&[("const", Kind::Constant), ("let", Kind::Variable)]);
                self.declare(name, ty, kind);
                self.declare(&other, Type::Int, kind);
                format!("{keyword} [{name}, {other}] = [{}];", values.join(", "))
            }
            _ => self.function(name, place.depth.min(1)),
        }
    }

    fn declaration(&mut self, name: &str, ty: Type, kind: Kind) -> String {
        let keyword = if kind == Kind::Variable { "let" } else { "const" };
        let annotation = if self.choices.one_in(2) { format!(": {}", ty.name()) } else { String::new() };
        let value = self.value(ty);
        self.declare(name, ty, kind);
        format!("{keyword} {name}{annotation} = {value};")
    }

    /// A function, and a call of it.
    fn function(&mut self, name: &str, depth: usize) -> String {
        let is_recursive = self.profile.has(Feature::InnerRecursion) && self.choices.one_in(2);
        let (fuel, parameter, body) = self.scoped(|this| {
            // LIGO lets no function name a variable from outside.
            this.scope.retain(|known| matches!(known.kind, Kind::Constant | Kind::Function));
            let fuel = this.fresh("n");
            let parameter = if this.choices.one_in(3) { this.shadowing() } else { this.fresh("x") };
            this.declare(&parameter, Type::Int, Kind::Constant);
            let body = this.function_body(depth.saturating_sub(1), is_recursive.then_some((name, &fuel)));
            (fuel, parameter, body)
        });
        let head = format!("({fuel}: int, {parameter}: int){}", self.choices.pick(&[": int", ""]));
        let declaration = match self.choices.below(2) {
            0 => format!("const {name} = {head} => {body};"),
            _ => format!("function {name}{head} {body};"),
        };
        let call = format!("trace += {name}({}, {});", self.bound(), self.expression(Type::Int, 2).text);
        self.declare(name, Type::Int, Kind::Function);
        format!("{declaration}\n{call}")
    }

    fn assignment(&mut self) -> String {
        let outer = self.scope.clone();
        let Some(target) = self.take(|known| known.kind == Kind::Variable) else { return self.mark() };
        let (name, ty) = (&target.name, target.ty);
        // The value may step a variable, but not this one.
        self.declare(name, ty, Kind::Counter);
        let text = match (ty, self.choices.below(4)) {
            (Type::Int, 1) => self.stepped(name),
            (Type::Int, 2) => format!("{name} {} {}", self.choices.pick(&["+=", "-="]), self.value(ty)),
            (Type::Int, 3) => format!("{name} *= {} + 1", self.small(ty)),
            (Type::Nat, 1 | 2) => format!("{name} {} {}", self.choices.pick(&["+=", "&=", "|=", "^="]), self.value(ty)),
            (Type::Nat, 3) => {
                format!("{name} {} {} + 1n", self.choices.pick(&["*=", "/=", "%=", "<<=", ">>="]), self.small(ty))
            }
            _ => format!("{name} = {}", self.value(ty)),
        };
        self.scope = outer;
        text + ";"
    }

    fn conditional(&mut self, place: Place) -> String {
        let head = format!("if ({}) {}", self.value(Type::Bool), self.branch(place));
        match self.choices.weighted(&[3, 3, 1]) {
            0 => head,
            1 => format!("{head} else {}", self.branch(place)),
            _ => format!("{head} else {}", self.nested(|this| this.conditional(place.inner()))),
        }
    }

    /// An `else` that follows an `if` with no braces belongs to the inner one.
    fn branch(&mut self, place: Place) -> String {
        self.nested(|this| match this.choices.weighted(&[2, 1, 1, 6]) {
            0 => this.assignment(),
            1 => this.jump(place),
            2 => format!("if ({}) {}", this.value(Type::Bool), this.mark()),
            _ => this.block(place, ""),
        })
    }

    /// In the templates, `$i` is the counter, `$n` its bound, `$c` a condition and `$b` the body.
    fn repetition(&mut self, place: Place) -> String {
        const LOOPS: [(&str, &str); 13] = [
            ("for (let $i = 0; $i < $n; $i++) $b", ""),
            ("for (let $i = 3; $i > $n && $c; --$i) $b", ""),
            ("for (let $i = 0; $i <= $n; $i += 2) $b", ""),
            ("let $i = 0;\nfor (; $i++ < $n;) $b", ""),
            ("let $i = 0;\nfor (;;) $b", "if (++$i > 2) break;"),
            ("const $is: list<int> = [2, 0, 5];\nfor (const $i of $is) $b", ""),
            ("let $i = 0;\nwhile ($i++ < $n) $b\ntrace += $i;", ""),
            ("let $i = 0;\nwhile ($c && $i < $n) $b", "$i += 1;"),
            ("let $i = 0;\nwhile (true) $b", "if ($i++ >= 2) break;"),
            ("let $i = 0;\ndo $b while (++$i < $n);\ntrace += $i;", ""),
            ("let $i = 3;\ndo $b while ($i-- > $n && $c);", ""),
            ("let $i = 0;\ndo $b while ($i < $n);", "$i++;"),
            ("let $i = 0;\ndo $b while (false);", ""),
        ];
        let is_wanted =
            |(template, _): &(&str, &str)| self.profile.has(Feature::DoWhile) || !template.contains("do $b");
        let loops: Vec<(&str, &str)> = LOOPS.into_iter().filter(is_wanted).collect();
        let (template, opening) = self.choices.pick(&loops);
        let may_shadow = template.starts_with("for") && self.choices.one_in(3);
        let counter = if may_shadow { self.shadowing() } else { self.fresh("i") };
        let (bound, condition) = (self.bound(), self.expression(Type::Bool, 3).above(Level::And));
        self.declare(&counter, Type::Int, Kind::Counter);
        let body = self.block(place, opening);
        template.replace("$b", &body).replace("$i", &counter).replace("$n", &bound).replace("$c", &condition)
    }

    /// A case may be empty, and falls through unless it jumps.
    fn switch(&mut self, place: Place) -> String {
        let subject = if self.choices.one_in(2) { self.value(Type::Int) } else { self.bound() };
        let mut labels = ["case 0", "case 1", "case 2", "case 3"].to_vec();
        self.choices.shuffle(&mut labels);
        labels.truncate(1 + self.choices.below(3));
        if self.choices.below(3) > 0 {
            labels.push("default");
        }
        let mut case = |label: &str| {
            self.nested(|this| match this.choices.weighted(&[1, 3, 3, 2]) {
                0 => format!("{label}:"),
                1 => format!("{label}:\n{}", this.scoped(|this| this.sequence(place)).join("\n")),
                2 => format!("{label}:\n{}\nbreak;", this.mark()),
                _ => format!("{label}:\n{}", this.block(place, "")),
            })
        };
        let cases: Vec<String> = labels.into_iter().map(&mut case).collect();
        format!("switch ({subject}) {{\n{}\n}}", cases.join("\n"))
    }
}
