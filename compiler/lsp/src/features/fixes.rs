//! Quick fixes, from the hints that say what to write. Each is tried on a copy before it is offered.

use crate::analysis::Analysis;
use crate::protocol::{Reply, part, string};
use crate::workspace::{Subject, Workspace};
use serde_json::{Value, json};
use source::{Diagnostic, Span};

/// How the hints start whose quoted code can stand in place of the faulty text.
const OPENINGS: [&str; 3] = ["did you mean `", "name it `", "write `"];

/// Each trial checks the file again.
const MAX_TRIALS: usize = 8;

pub fn quick_fixes(workspace: &Workspace, subject: &Subject, params: &Value) -> Reply {
    let (analysis, uri) = (&*subject.analysis, string(params, "/textDocument/uri")?);
    let offset = |pointer: &str| part(params, pointer).map(|position| analysis.offset(subject.file, position) as u32);
    let (start, end) = (offset("/range/start")?, offset("/range/end")?);
    let is_here =
        |fault: &&Diagnostic| fault.span.file == subject.file && fault.span.start <= end && start <= fault.span.end;
    let mut edits: Vec<_> =
        analysis.diagnostics.iter().filter(is_here).flat_map(|fault| replacements(analysis, fault)).collect();
    edits.dedup();
    let fixes = edits.into_iter().take(MAX_TRIALS).filter(|(span, text)| mends(workspace, subject, *span, text));
    let action = |(span, text): (Span, &str)| {
        let edit = json!({ "range": analysis.range(span), "newText": text });
        json!({ "title": format!("Change to {text}"), "kind": "quickfix", "edit": { "changes": { uri: [edit] } } })
    };
    Ok(fixes.map(action).collect())
}

fn replacements<'a>(analysis: &Analysis, fault: &'a Diagnostic) -> Vec<(Span, &'a str)> {
    // Of a path such as `Map.fnd`, a suggestion is for the last name.
    let qualifier =
        if fault.code.is_unknown_name() { analysis.session.files().text(fault.span).rfind('.') } else { None };
    let span = Span { start: fault.span.start + qualifier.map_or(0, |dot| dot as u32 + 1), ..fault.span };
    let hints = fault.hints.iter().filter(|hint| OPENINGS.iter().any(|opening| hint.starts_with(opening)));
    hints.flat_map(|hint| hint.split('`').skip(1).step_by(2)).map(|text| (span, text)).collect()
}

/// Whether the edit leaves fewer errors, or as many and fewer warnings.
fn mends(workspace: &Workspace, subject: &Subject, span: Span, replacement: &str) -> bool {
    let (mut text, mut buffers) = (subject.analysis.text_of(subject.file).to_owned(), workspace.buffers.clone());
    text.replace_range(span.range(), replacement);
    buffers.texts.insert(subject.key.clone(), text.into());
    let faults = |analysis: &Analysis| (analysis.errors().count(), analysis.diagnostics.len());
    faults(&workspace.analyse(buffers, std::slice::from_ref(&subject.root), None)) < faults(&subject.analysis)
}
