use crate::protocol::{Reply, reply};
use crate::workspace::{Subject, Workspace};
use lsp_types::TextEdit;
use serde_json::{Value, json};
use source::Span;

/// One edit over the lines that change, so that marks elsewhere stay. A file that does not parse gets none.
pub fn format(_: &Workspace, subject: &Subject, _: &Value) -> Reply {
    let before = subject.analysis.text_of(subject.file);
    let Ok(after) = driver::load::format(subject.dialect, subject.file, before) else { return Ok(Value::Null) };
    if after == before {
        return Ok(json!([]));
    }
    let start = shared_length(before.split_inclusive('\n'), after.split_inclusive('\n'));
    let kept = shared_length(before[start..].split_inclusive('\n').rev(), after[start..].split_inclusive('\n').rev());
    let range = subject.analysis.range(Span::new(subject.file, start..before.len() - kept));
    reply([TextEdit { range, new_text: after[start..after.len() - kept].into() }])
}

fn shared_length<'a>(left: impl Iterator<Item = &'a str>, right: impl Iterator<Item = &'a str>) -> usize {
    left.zip(right).take_while(|(left, right)| left == right).map(|(line, _)| line.len()).sum()
}
