//! Inserted Michelson whose text matters.

use super::types::Type;
use super::{Generator, Text};
use crate::inputs::michelson_of;
use std::fmt::Write;

/// The conditions of directives, and whether each holds. Every program defines `ON`.
const CONDITIONS: [(&str, bool); 6] =
    [("OFF", false), ("ON", true), ("!OFF", true), ("ON && OFF", false), ("OFF || ON", true), ("ON == OFF", false)];

/// Functions that an optimiser would change, each with the type of its argument and result. LIGO 0.69 changes all but the first
/// three even where they are packed.
const WASTEFUL: [(&str, &str); 9] = [
    ("unit", "DROP ; UNIT"),
    ("int", "DROP ; PUSH int 1"),
    ("int", "PUSH int 0 ; ADD"),
    ("unit", ""),
    ("int", "DUP ; DROP"),
    ("int", "PUSH int 2 ; SWAP ; ADD"),
    ("int", "PUSH int 1 ; SWAP ; SWAP ; SUB"),
    ("int", "UNIT ; PAIR ; CDR"),
    ("unit", "UNIT ; FAILWITH"),
];

/// Instructions with directives among them, and those that the directives leave.
#[derive(Default)]
struct Lines {
    written: String,
    kept: String,
}

fn function(ty: &str, instructions: &str) -> Text {
    Text::fill(
        "[%Michelson ({| { $0 } |} : $1 -> $1)]",
        "(Michelson `{ $0 }` as ((x: $1) => $1))",
        &[&Text::same(instructions), &Text::same(ty)],
    )
}

impl Generator {
    /// A call of Michelson with directives in it. The twin has only the lines that count.
    pub(super) fn michelson_with_directives(&mut self, size: usize) -> Text {
        let mut lines = Lines::default();
        self.conditional_lines(&mut lines, true, 1);
        let function = self.twins(function("int", &(lines.written + "\nNEG")), function("int", &(lines.kept + "NEG")));
        Text::fill("($0 $1)", "$0($1)", &[&function, &self.expression(&Type::base("int"), size)])
    }

    fn conditional_lines(&mut self, lines: &mut Lines, is_live: bool, depth: usize) {
        let (mut condition, mut holds) = self.choices.pick(&CONDITIONS);
        let symbol = self.fresh("SYMBOL");
        if self.choices.one_in(4) {
            lines.written += &format!("\n#define {symbol}");
            (condition, holds) = (&symbol, self.choices.one_in(2));
            if !holds {
                lines.written += &format!("\n#undef {symbol}");
            }
        }
        let mut branches = vec![(format!("#if {condition}"), holds)];
        if self.choices.one_in(3) {
            let (condition, holds) = self.choices.pick(&CONDITIONS);
            branches.push((format!("#elif {condition}"), holds));
        }
        if self.choices.one_in(2) {
            branches.push(("#else".to_owned(), true));
        }
        let taken = branches.iter().position(|(_, holds)| *holds);
        for (index, (directive, _)) in branches.iter().enumerate() {
            let is_live = is_live && taken == Some(index);
            let step = format!("PUSH int {} ; {} ; ", 2 + self.choices.below(9), self.choices.pick(&["ADD", "MUL"]));
            lines.written += &format!("\n{directive}\n{step}");
            if is_live {
                lines.kept += &step;
            }
            // LIGO 0.69 refuses an `#if` under an `#elif`.
            let may_nest = depth > 0 && !(self.profile.is_portable() && directive.starts_with("#elif"));
            if may_nest && self.choices.one_in(4) {
                self.conditional_lines(lines, is_live, depth - 1);
            }
        }
        lines.written += "\n#endif";
    }

    /// Michelson that is packed, which someone may sign. The twin is the bytes of the code as it is written.
    pub(super) fn packed_michelson(&mut self) -> Text {
        let (ty, instructions) = self.choices.pick(if self.profile.is_portable() { &WASTEFUL[..3] } else { &WASTEFUL });
        let encoded = micheline::encode(&michelson_of(&format!("{{ {instructions} }}"))).unwrap_or_default();
        let mut bytes = "0x05".to_owned();
        for byte in encoded {
            let _ = write!(bytes, "{byte:02x}");
        }
        let pack = |value: &Text| Text::fill("(Bytes.pack $0)", "Bytes.pack($0)", &[value]);
        let packed = if self.choices.one_in(2) {
            let name = Text::same(self.fresh("x"));
            let declaration = Text::fill("let $0 = $1", "const $0 = $1;", &[&name, &function(ty, instructions)]);
            self.in_scope_of(&declaration, &pack(&name))
        } else {
            pack(&function(ty, instructions))
        };
        self.twins(packed, Text::same(bytes))
    }
}
