//! One mutation, and how a test sees it.

use ir::eval::Patch;
use michelson::Value;
use source::{Files, Span};
use std::sync::Arc;

pub(crate) struct Mutation {
    /// The whole expression.
    pub span: Span,
    /// The text that `replacement` stands for; none if a value is changed, and no code.
    pub changed: Span,
    pub replacement: String,
    pub change: Change,
}

pub(crate) enum Change {
    Code(Arc<Patch>),
    /// The original is itself a number, a string or a boolean.
    Value(Value),
}

impl Mutation {
    /// The `mutation` value: the description that LIGO prints, and the name and the text of the mutated file.
    pub fn to_value(&self, files: &Files) -> Value {
        let Some(file) = files.get(self.span.file) else { return Value::comb([""; 3].map(Value::string)) };
        let splice = |within: Span| match self.changed.is_none() {
            true => self.replacement.clone(),
            false => {
                let (before, after) =
                    (Span { end: self.changed.start, ..within }, Span { start: self.changed.end, ..within });
                [files.text(before), &self.replacement, files.text(after)].concat()
            }
        };
        let (start, end) = (file.position(self.span.start), file.position(self.span.end));
        let lines =
            (1u32..).zip(file.text.lines()).filter(|(number, _)| number + 1 >= start.line && *number <= end.line + 1);
        let excerpt: String = lines.map(|(number, line)| format!("{number:3} | {line}\n")).collect();
        let last = if end.line == start.line { String::new() } else { format!(" to line {}, character ", end.line) };
        let range =
            format!("characters {}{}{}", start.column - 1, if last.is_empty() { "-" } else { &last }, end.column - 1);
        let place = format!("File \"{}\", line {}, {range}", file.path.display(), start.line);
        let description = format!("Mutation at: {place}:\n{excerpt}\nReplacing by: {}.\n", splice(self.span));
        let source =
            if self.changed.is_none() { String::new() } else { splice(Span::new(self.span.file, 0..file.text.len())) };
        let tag: String =
            micheline::identity::blake2b_160(source.as_bytes())[..4].iter().map(|byte| format!("{byte:02x}")).collect();
        let [stem, extension] =
            [file.path.file_stem(), file.path.extension()].map(|part| part.unwrap_or_default().to_string_lossy());
        Value::comb([description, format!("{stem}.{tag}.{extension}"), source].map(|text| Value::string(&text)))
    }
}
