//! Completion. The word at the cursor is replaced by a name that no source has, and the file is checked again; where
//! the checker meets that name, it notes what could have stood there.

use super::hover::{documentation, signature};
use crate::analysis::Analysis;
use crate::protocol::{Reply, markdown, reply};
use crate::text::word_at;
use crate::workspace::{Subject, Workspace};
use lsp_types::{CompletionItem, CompletionItemKind, CompletionItemTag};
use serde_json::{Value, json};
use source::Dialect;
use typer::index::{Candidate, Kind, Meaning};

pub fn complete(workspace: &Workspace, subject: &Subject, params: &Value) -> Reply {
    let text = subject.analysis.text_of(subject.file);
    let word = word_at(text, subject.offset(params)?);
    let is_capitalised = text[word.clone()].starts_with(|first: char| first.is_ascii_uppercase());
    let cursor = if is_capitalised { "Cursor__" } else { "cursor__" };
    let (before, after) = (format!("{}{cursor}", &text[..word.start]), &text[word.end..]);
    // While it is being typed a declaration seldom parses, and then all that follows the cursor is replaced by an
    // ending. JsLIGO's parameters and result types are known as such only by an arrow after them.
    let bridges: &[&str] =
        if subject.dialect == Dialect::JsLigo { &["", ") =>", " =>", "]) =>", ">) =>"] } else { &[""] };
    let finished = bridges.iter().map(|bridge| {
        let start = format!("{before}{bridge}");
        format!("{start}{}", driver::load::ending(subject.dialect, &start, subject.analysis.session.edition()))
    });
    for text in [format!("{before}{after}")].into_iter().chain(finished) {
        let mut buffers = workspace.buffers.clone();
        buffers.texts.insert(subject.key.clone(), text.into());
        let analysis = workspace.analyse(buffers, std::slice::from_ref(&subject.root), Some(cursor));
        let candidates = &analysis.index.candidates;
        if !candidates.is_empty() {
            return reply(Vec::from_iter(
                candidates.iter().filter_map(|found| item(&analysis, found, subject.dialect)),
            ));
        }
    }
    Ok(json!([]))
}

fn item(analysis: &Analysis, &Candidate { symbol, meaning }: &Candidate, dialect: Dialect) -> Option<CompletionItem> {
    let program = analysis.session.program();
    let variable = if let Meaning::Variable(variable) = meaning { Some(&program[variable]) } else { None };
    if variable.is_some_and(|variable| variable.has("hidden")) {
        return None;
    }
    let is_deprecated = variable.is_some_and(|variable| variable.has("deprecated"));
    let kind = match symbol.kind {
        Kind::Value if variable.is_some_and(|variable| program.types.function(variable.ty).is_some()) => {
            CompletionItemKind::Function
        }
        Kind::Value => CompletionItemKind::Variable,
        Kind::Field => CompletionItemKind::Field,
        Kind::Signature => CompletionItemKind::Interface,
        Kind::Module => CompletionItemKind::Module,
        Kind::Constructor => CompletionItemKind::EnumMember,
        Kind::Type => CompletionItemKind::Struct,
    };
    let rank = match symbol.kind {
        Kind::Field => 0,
        _ if is_deprecated => 3,
        _ if analysis.key_of(symbol.span.file).is_some() => 1,
        _ => 2,
    };
    Some(CompletionItem {
        label: symbol.name.to_string(),
        kind: Some(kind),
        detail: Some(signature(analysis, symbol, meaning, dialect)),
        sort_text: Some(format!("{rank}{}", symbol.name)),
        tags: Some(Vec::from_iter(is_deprecated.then_some(CompletionItemTag::Deprecated))),
        documentation: documentation(analysis, symbol, meaning).map(|text| markdown(text).into()),
        ..CompletionItem::default()
    })
}
