use super::navigation::links;
use crate::workspace::{Subject, Workspace};
use serde_json::{Value, json};
use source::{Code, Diagnostic, Span};
use std::collections::HashSet;

const MAX_SHOWN: usize = 200;
const UNNECESSARY: u8 = 1;
const DEPRECATED: u8 = 2;

/// The document's own, and one at each import or include that leads to an error.
pub fn diagnostics(workspace: &Workspace, subject: &Subject) -> Value {
    let analysis = &*subject.analysis;
    let mut seen = HashSet::new();
    let mut own: Vec<Diagnostic> = Vec::new();
    let links = links(subject);
    let mut blamed = HashSet::new();
    for found in analysis.diagnostics.iter().filter(|found| seen.insert(*found)) {
        let link = || links.iter().find(|link| link.reaches.contains(&found.span.file)).map(|link| link.span);
        let start = Span::new(subject.file, 0..0);
        if found.span.file == subject.file {
            own.push(found.clone());
        } else if let Some(span) = link().or((subject.root.0 == subject.key).then_some(start))
            && found.is_error()
            && blamed.insert(span)
        {
            let place = analysis.key_of(found.span.file).and_then(|key| key.file_name());
            let place = place.map_or_else(String::new, |name| format!("in {}: ", name.to_string_lossy()));
            own.push(Diagnostic::error(found.code, span, place + &found.message).related(found.span, "the error"));
        }
    }
    own.sort_by_key(|found| !found.is_error());
    own.iter().take(MAX_SHOWN).map(|found| as_json(workspace, subject, found)).collect()
}

fn as_json(workspace: &Workspace, subject: &Subject, found: &Diagnostic) -> Value {
    let related = found.related.iter().filter_map(|(span, note)| {
        Some(json!({ "location": workspace.location(&subject.analysis, *span)?, "message": note }))
    });
    let tags = match found.code {
        Code::UnusedVariable => vec![UNNECESSARY],
        Code::Deprecated => vec![DEPRECATED],
        _ => vec![],
    };
    let start = json!({ "line": 0, "character": 0 });
    let range = Some(subject.analysis.range(found.span)).filter(Value::is_object);
    json!({
        "range": range.unwrap_or_else(|| json!({ "start": start, "end": start })),
        "severity": if found.is_error() { 1 } else { 2 },
        "code": found.code.name(),
        "source": "ligoc",
        "message": found.hints.iter().fold(found.message.clone(), |message, hint| message + "\n" + hint),
        "relatedInformation": Vec::from_iter(related),
        "tags": tags,
    })
}
