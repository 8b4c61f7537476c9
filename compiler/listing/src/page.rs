//! What the three listings share: indentation, lists, names and literals.

use ast::{Literal, Operator, UnaryOperator};
use rustc_hash::FxHashMap;
use std::fmt::{Display, Write};

/// Deeper blocks are not indented further, which keeps the listing of a long chain short.
const MAX_DEPTH: usize = 60;

#[derive(Default)]
pub(crate) struct Page {
    text: String,
    depth: usize,
    /// By the index of a variable.
    names: FxHashMap<usize, String>,
    counts: FxHashMap<String, usize>,
}

impl Page {
    pub fn finish(self) -> String {
        self.text.lines().skip_while(|line| line.is_empty()).map(|line| line.trim_end().to_owned() + "\n").collect()
    }

    /// The name of the variable with this index: `wanted`, with a number if another variable has it.
    pub fn name(&mut self, variable: usize, wanted: &str) -> String {
        let number = || {
            let count = self.counts.entry(wanted.to_owned()).or_default();
            *count += 1;
            if *count == 1 && wanted != "t" { wanted.to_owned() } else { format!("{wanted}#{count}") }
        };
        self.names.entry(variable).or_insert_with(number).clone()
    }
}

pub(crate) trait Writer: Sized {
    fn page(&mut self) -> &mut Page;

    fn write(&mut self, text: impl Display) {
        let _ = write!(self.page().text, "{text}");
    }

    /// Starts a new line with `text`.
    fn line(&mut self, text: impl Display) {
        let margin = 2 * self.page().depth.min(MAX_DEPTH);
        self.write(format_args!("\n{:margin$}{text}", ""));
    }

    fn indented(&mut self, inner: impl FnOnce(&mut Self)) {
        self.page().depth += 1;
        source::recurse(|| inner(self));
        self.page().depth -= 1;
    }

    /// Writes `inner` on the next line, one level in.
    fn below(&mut self, inner: impl FnOnce(&mut Self)) {
        self.indented(|writer| {
            writer.line("");
            inner(writer);
        });
    }

    /// `marks` are the opening, the separator and the closing.
    fn list<T>(&mut self, marks: [&str; 3], items: impl IntoIterator<Item = T>, mut item: impl FnMut(&mut Self, T)) {
        self.write(marks[0]);
        for (index, one) in items.into_iter().enumerate() {
            self.write(if index > 0 { marks[1] } else { "" });
            source::recurse(|| item(self, one));
        }
        self.write(marks[2]);
    }
}

pub(crate) const TUPLE: [&str; 3] = ["(", ", ", ")"];
pub(crate) const LIST: [&str; 3] = ["[", "; ", "]"];
pub(crate) const RECORD: [&str; 3] = ["{ ", "; ", " }"];

pub(crate) fn literal(literal: &Literal) -> String {
    match literal {
        Literal::Unit => "()".into(),
        Literal::Bool(value) => value.to_string(),
        Literal::Int(value) => value.to_string(),
        Literal::Nat(value) => format!("{value}n"),
        Literal::Mutez(value) => format!("{value}mutez"),
        Literal::String(text) => format!("{text:?}"),
        Literal::Bytes(bytes) => format!("0x{}", hex::encode(bytes)),
    }
}

pub(crate) fn prefix(operator: UnaryOperator) -> &'static str {
    match operator {
        UnaryOperator::Negate => "-",
        UnaryOperator::Not => "not ",
        UnaryOperator::LogicalNot => "!",
    }
}

pub(crate) fn infix(operator: Operator) -> &'static str {
    match operator {
        Operator::Add | Operator::AddOrConcat => " + ",
        Operator::Subtract => " - ",
        Operator::Multiply => " * ",
        Operator::Divide => " / ",
        Operator::Modulo => " mod ",
        Operator::Concat => " ^ ",
        Operator::And => " && ",
        Operator::Or => " || ",
        Operator::BitAnd => " land ",
        Operator::BitOr => " lor ",
        Operator::Xor => " lxor ",
        Operator::ShiftLeft => " lsl ",
        Operator::ShiftRight => " lsr ",
        Operator::Equal => " = ",
        Operator::NotEqual => " <> ",
        Operator::Less => " < ",
        Operator::LessOrEqual => " <= ",
        Operator::Greater => " > ",
        Operator::GreaterOrEqual => " >= ",
    }
}

pub(crate) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
