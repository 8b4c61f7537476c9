//! Imperative code. CameLIGO has no `return`, `break` or `continue`, so there they are spelled with a variable that
//! skips what follows: an account of JsLIGO's jumps that owes nothing to how the compiler lowers them.

use super::scope::Reach;
use super::types::{Class, Type};
use super::{Generator, Text};
use crate::profile::Feature;

/// The values of CameLIGO's `flow` variable, which is zero while statements run. Also bits in [`Statement::jumps`].
const CONTINUE: u8 = 1;
const BREAK: u8 = 2;
const RETURN: u8 = 4;

struct Statement {
    /// In CameLIGO it is a `let` without its `in`.
    text: Text,
    /// The jumps that may leave it.
    jumps: u8,
    /// Whether it may be that every path through it jumps, so that what follows is never reached.
    ends: bool,
}

impl Statement {
    fn plain(text: Text) -> Statement {
        Statement { text, jumps: 0, ends: false }
    }
}

#[derive(Clone, Copy)]
struct Place<'a> {
    result: &'a Type,
    /// The jumps that may be made here.
    jumps: u8,
    /// LIGO gives a `break` in a nested `switch` a meaning of its own, which this account leaves out.
    is_in_switch: bool,
}

fn action(cameligo: &str, jsligo: &str, parts: &[&Text], jumps: u8) -> Statement {
    Statement { text: Text::fill(&format!("let () = ({cameligo})"), jsligo, parts), jumps, ends: false }
}

/// In CameLIGO, an expression that ends with `last`.
fn sequence(statements: &[Statement], last: Text) -> Statement {
    let text = statements.iter().rfold(last, |rest, statement| {
        let template = if statement.jumps == 0 { "$0 in\n$1" } else { "$0 in\nif flow = 0 then ($1) else ()" };
        Text::fill(template, "$0\n$1", &[&statement.text, &rest])
    });
    let jumps = statements.iter().fold(0, |jumps, statement| jumps | statement.jumps);
    Statement { text, jumps, ends: statements.iter().any(|statement| statement.ends) }
}

impl Generator {
    /// Statements that end by giving a value: in JsLIGO, a block.
    pub(super) fn body(&mut self, result: &Type, size: usize) -> Text {
        self.scoped(|this| {
            let ty = if this.choices.below(3) > 0 { result.clone() } else { this.some_type(Class::Any) };
            let ty = ty.shape().1.last().filter(|_| ty.shape().0 == "tuple").unwrap_or(&ty).clone();
            let mut statements = vec![this.variable(&ty, size / 6)];
            statements.extend(
                this.several(1, 4, |this| {
                    this.statement(Place { result, jumps: RETURN, is_in_switch: false }, size / 2)
                }),
            );
            let value = this.expression(result, size / 4);
            if statements.iter().all(|statement| statement.jumps == 0) {
                let text = sequence(&statements, Text::fill("$0", "return $0;", &[&value])).text;
                return Text::fill("$0", "{ $0 }", &[&text]);
            }
            let text = sequence(&statements, Text::fill("result := Some $0", "return $0;", &[&value])).text;
            let cameligo = "let mut flow = 0 in let mut result : $1 option = None in\nlet () = ($0) in\n\
                match result with Some it -> it | None -> (failwith \"no result\" : $1)";
            Text::fill(cameligo, "{ $0 }", &[&text, &result.text()])
        })
    }

    fn block(&mut self, place: Place<'_>, size: usize, may_jump: bool) -> Statement {
        self.scoped(|this| {
            // Before 1.0, a `break` stands only at the end of a case.
            let inner =
                if this.profile.has_old_jsligo() { Place { jumps: place.jumps & RETURN, ..place } } else { place };
            let mut statements = this.several(1, 3, |this| this.statement(inner, size / 2));
            let weights = [CONTINUE, BREAK, RETURN].map(|jump| usize::from(may_jump && place.jumps & jump != 0));
            let jump = match this.choices.weighted(&[2, weights[0], weights[1], weights[2]]) {
                0 => None,
                1 => Some(action("flow := 1", "continue;", &[], CONTINUE)),
                2 => Some(action("flow := 2", "break;", &[], BREAK)),
                _ => {
                    let value = this.expression(place.result, size / 3);
                    Some(action("let () = (result := Some $0) in flow := 4", "return $0;", &[&value], RETURN))
                }
            };
            statements.extend(jump.map(|jump| Statement { ends: true, ..jump }));
            sequence(&statements, Text::new("()", ""))
        })
    }

    fn statement(&mut self, place: Place<'_>, size: usize) -> Statement {
        let statement = self.some_statement(place, size);
        if statement.ends {
            // JsLIGO leaves out code that is never reached, and so does not compute the top-level values that only it
            // names. The twin cannot say that, so such code names none.
            self.scope.productions.retain(|known| known.reach == Reach::Assignable);
        }
        statement
    }

    fn some_statement(&mut self, place: Place<'_>, size: usize) -> Statement {
        let from = |least: usize, weight: usize| if size >= least { weight } else { 0 };
        let (switch, slice) = (2 * usize::from(!place.is_in_switch), self.weight(Feature::UnusedSlices, 1));
        match self.choices.weighted(&[16, 4, 4, 2, from(3, 10), from(4, 10), from(5, switch), slice]) {
            0 => self.assignment(size),
            1 => Statement::plain(self.declaration(size)),
            2 => {
                let ty = self.some_type(Class::Any);
                self.variable(&ty, size)
            }
            3 => {
                // Before 1.0, few expressions are statements.
                let jsligo = self.jsligo("$0;", "ignore($0);");
                action("$0", jsligo, &[&self.expression(&Type::base("unit"), size)], 0)
            }
            4 => {
                let (condition, then) = (self.condition(size / 3), self.block(place, size, true));
                if self.choices.below(2) == 0 {
                    return action("if $0 then ($1) else ()", "if ($0) { $1 };", &[&condition, &then.text], then.jumps);
                }
                let other = self.block(place, size, true);
                let parts = [&condition, &then.text, &other.text];
                let (cameligo, jsligo) = ("if $0 then ($1) else ($2)", "if ($0) { $1 } else { $2 };");
                Statement {
                    ends: then.ends && other.ends,
                    ..action(cameligo, jsligo, &parts, then.jumps | other.jumps)
                }
            }
            5 => self.scoped(|this| this.repetition(place, size)),
            6 => self.switch(place, size),
            _ => Statement::plain(self.unused_slice()),
        }
    }

    fn variable(&mut self, ty: &Type, size: usize) -> Statement {
        let (name, value) = (Text::same(self.fresh("m")), self.expression(ty, size));
        self.scope.bind(&name, ty, Reach::Assignable);
        Statement::plain(Text::fill("let mut $0 : $1 = $2", "let $0: $1 = $2;", &[&name, &ty.text(), &value]))
    }

    /// Every body starts with a variable, so there is one to assign.
    fn assignment(&mut self, size: usize) -> Statement {
        let target = self.recent(&self.scope.values(|known| known.reach == Reach::Assignable));
        let parts = [&target.template, &self.expression(&target.result, size.max(3))];
        match (target.result.shape().0, self.choices.below(4)) {
            ("int" | "nat" | "tez", 1) => action("$0 := $0 + $1", "$0 += $1;", &parts, 0),
            ("int", 2) => action("$0 := $0 - $1", "$0 -= $1;", &parts, 0),
            ("int", 3) => action("$0 := $0 + 1", "$0++;", &parts, 0),
            _ => action("$0 := $1", "$0 = $1;", &parts, 0),
        }
    }

    fn repetition(&mut self, place: Place<'_>, size: usize) -> Statement {
        let (name, int) = (Text::same(self.fresh("i")), Type::base("int"));
        let kind = self.choices.weighted(&[2, 1, 1]);
        let subject = match kind {
            0 => {
                let known = self.scope.types(|ty| matches!(ty.shape().0, "list" | "set" | "map"));
                let ty =
                    if known.is_empty() { Type::of("list", [self.some_type(Class::Any)]) } else { self.recent(&known) };
                let mut collection = self.expression(&ty, size / 4);
                if self.profile.is_portable() {
                    // LIGO 0.69 must know its type at once.
                    collection = Text::fill("($0 : $1)", "($0 as $1)", &[&collection, &ty.text()]);
                }
                let (item, mut names) = (ty.shape().1, vec![name.clone()]);
                names.extend((item.len() == 2).then(|| Text::same(self.fresh("i"))));
                names.iter().zip(item).for_each(|(name, ty)| self.scope.bind(name, ty, Reach::AllClosures));
                let head = match item.len() {
                    2 => self.jsligo("for (const [$0] of $1) {", "for (const entry_$2 of $1) { const [$0] = entry_$2;"),
                    _ => "for (const $0 of $1) {",
                };
                Text::fill("$0 in $1", head, &[&Text::join(", ", ", ", &names), &collection, &name])
            }
            1 => self.expression(&int, size / 4),
            _ => self.condition(size / 4),
        };
        if kind > 0 {
            self.scope.bind(&name, &int, Reach::NoClosure);
        }
        // Before 1.0, nothing jumps out of a loop.
        let jumps = if self.profile.has_old_jsligo() { 0 } else { CONTINUE | BREAK | RETURN };
        let body = self.block(Place { jumps, ..place }, size, false);
        let (guard, turn, after) = match body.jumps {
            0 => ("$1", "($2)", "()"),
            _ => (
                "(if flow <= 1 then $1 else false)",
                "if flow <= 1 then (let () = (flow := 0) in $2) else ()",
                "if flow < 4 then flow := 0 else ()",
            ),
        };
        let (cameligo, jsligo) = match kind {
            0 => (format!("let () = for $1 do {turn} done in {after}"), "$1 $2 };"),
            1 => (
                format!("let last = int ($1 mod 4) in let () = for $0 = 1 upto last do {turn} done in {after}"),
                "const last_$0 = int($1 % 4); for (let $0 = 1; $0 <= last_$0; $0++) { $2 };",
            ),
            _ => (
                format!(
                    "let mut $0 = 0 in let () = while {guard} && $0 < 3 do let () = ($0 := $0 + 1) in {turn} done in {after}"
                ),
                "let $0 = 0; while ($1 && $0 < 3) { $0 = $0 + 1; $2 };",
            ),
        };
        action(&cameligo, jsligo, &[&name, &subject, &body.text], if body.jumps == 0 { 0 } else { RETURN })
    }

    /// Two cases and a default, each falling through to the next unless it jumps.
    fn switch(&mut self, place: Place<'_>, size: usize) -> Statement {
        let subject = self.expression(&Type::base("int"), size / 4);
        let inner = Place { jumps: place.jumps | BREAK, is_in_switch: true, ..place };
        let cases = [(); 3].map(|()| self.block(inner, size / 2, true));
        let cameligo = "let chosen = $0 in\n\
            let () = if chosen = 0 then ($1) else () in\n\
            let () = if flow = 0 && (chosen = 0 || chosen = 1) then ($2) else () in\n\
            let () = if flow = 0 then ($3) else () in\n\
            if flow = 2 then flow := 0 else ()";
        let jsligo = "switch ($0) {\ncase 0: $1\ncase 1: $2\ndefault: $3 };";
        // Counted as a jump even if it has none, so that `flow` is declared.
        let jumps = cases.iter().fold(RETURN, |jumps, case| jumps | case.jumps) & !BREAK;
        let parts = [&subject, &cases[0].text, &cases[1].text, &cases[2].text];
        Statement { ends: cases[2].ends, ..action(cameligo, jsligo, &parts, jumps) }
    }
}
