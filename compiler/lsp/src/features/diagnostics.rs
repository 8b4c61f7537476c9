use super::navigation::links;
use crate::workspace::{Subject, Workspace};
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag};
use source::{Code, Diagnostic, Span};
use std::collections::HashSet;

const MAX_SHOWN: usize = 200;

/// The document's own diagnostics, and one at each import or include that leads to an error.
pub fn diagnostics(workspace: &Workspace, subject: &Subject) -> Vec<lsp_types::Diagnostic> {
    // As a user's file, the library's text would be full of errors.
    if crate::library::is_copy(&subject.key) {
        return vec![];
    }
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
    own.iter().take(MAX_SHOWN).map(|found| converted(workspace, subject, found)).collect()
}

fn converted(workspace: &Workspace, subject: &Subject, found: &Diagnostic) -> lsp_types::Diagnostic {
    let related = found.related.iter().filter_map(|(span, note)| {
        Some(DiagnosticRelatedInformation {
            location: workspace.location(&subject.analysis, *span)?,
            message: note.clone(),
        })
    });
    let tags = match found.code {
        Code::UnusedVariable => vec![DiagnosticTag::Unnecessary],
        Code::Deprecated => vec![DiagnosticTag::Deprecated],
        _ => vec![],
    };
    let message = found.hints.iter().fold(found.message.clone(), |message, hint| message + "\n" + hint);
    lsp_types::Diagnostic {
        range: subject.analysis.range(found.span),
        severity: Some(if found.is_error() { DiagnosticSeverity::Error } else { DiagnosticSeverity::Warning }),
        code: Some(lsp_types::Code::String(found.code.name().into())),
        source: Some("ligoc".into()),
        message: message.into(),
        related_information: Some(related.collect()),
        tags: Some(tags),
        ..Default::default()
    }
}
