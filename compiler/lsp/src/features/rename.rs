//! Renaming. The edits are tried before they are offered: a rename that would change what any name stands for, or
//! add an error, is refused.

use super::navigation::{Search, preferred, with_entrypoint};
use crate::analysis::Analysis;
use crate::protocol::{Fault, Reply, reply, string};
use crate::text::is_in_word;
use crate::workspace::{Subject, Workspace};
use driver::load::dialect_of;
use lsp_types::{TextEdit, WorkspaceEdit};
use serde_json::Value;
use source::{Code, Dialect, Span};
use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use typer::index::{Kind, Occurrence, Symbol};

pub fn prepare_rename(_: &Workspace, subject: &Subject, params: &Value) -> Reply {
    let analysis = &*subject.analysis;
    let Some(found) = preferred(analysis.at(subject.file, subject.offset(params)?)) else { return Ok(Value::Null) };
    check_owned(analysis, found.symbol)?;
    reply(analysis.range(without_quotes(analysis, found.span)))
}

pub fn rename(workspace: &Workspace, subject: &Subject, params: &Value) -> Reply {
    let name = string(params, "/newName")?;
    let search = Search::new(workspace, subject, subject.offset(params)?);
    let search = search.ok_or_else(|| Fault::refusal("there is no name here"))?;
    let analysis = &search.analysis;
    check_spelling(name, search.symbol)?;
    check_parsed(analysis, search.symbol)?;
    let attempt = |family: &[Occurrence]| {
        family.iter().try_for_each(|found| check_owned(analysis, found.symbol))?;
        let mut edits: Vec<Edit> = family.iter().map(|found| edit(&search, found, name, subject.dialect)).collect();
        edits.dedup_by_key(|edit| edit.span);
        check_effect(workspace, &search, &edits).map(|()| edits)
    };
    // Types are structural, so a value may pass between two declarations with the same names.
    let with_twins = |fault: Fault| attempt(&analysis.family(twins(analysis, search.symbol))).map_err(|_| fault);
    let edits = attempt(&search.family).or_else(with_twins)?;
    let mut changes = HashMap::new();
    for edits in edits.chunk_by(|one, next| one.span.file == next.span.file) {
        let list = edits.iter().map(|edit| TextEdit { range: analysis.range(edit.span), new_text: edit.text.clone() });
        changes.extend(analysis.key_of(edits[0].span.file).map(|key| (workspace.uri(key), list.collect())));
    }
    reply(WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() })
}

struct Edit {
    span: Span,
    text: String,
    /// Where in the text the new name ends.
    name_end: usize,
    kind: Kind,
}

fn edit(search: &Search, found: &Occurrence, name: &str, fallback: Dialect) -> Edit {
    let (analysis, Symbol { kind, name: old, .. }) = (&search.analysis, found.symbol);
    let name = match kind {
        _ if kind == search.symbol.kind => name.to_owned(),
        Kind::Constructor => name[..1].to_ascii_uppercase() + &name[1..],
        _ => name[..1].to_ascii_lowercase() + &name[1..],
    };
    let kinds: Vec<Kind> = analysis.written_at(found.span).iter().map(|other| other.symbol.kind).collect();
    let dialect = analysis.key_of(found.span.file).and_then(|key| dialect_of(key, Span::NONE).ok());
    let separator = match dialect.unwrap_or(fallback) {
        Dialect::JsLigo | Dialect::ReasonLigo => ": ",
        _ if kinds.contains(&Kind::Type) => " : ",
        _ => " = ",
    };
    // `{ owner }` is short for a field and a variable of the same name, and only one of them changes.
    let is_pun = kinds.contains(&Kind::Field) && kinds.iter().any(|&other| other != Kind::Field);
    let (before, after) = match kind {
        _ if !is_pun => (String::new(), String::new()),
        Kind::Field => (String::new(), format!("{separator}{old}")),
        _ => (format!("{old}{separator}"), String::new()),
    };
    let span = without_quotes(analysis, found.span);
    Edit { span, name_end: before.len() + name.len(), text: before + &name + &after, kind }
}

fn without_quotes(analysis: &Analysis, span: Span) -> Span {
    let quotes = u32::from(analysis.session.files().text(span).starts_with('"'));
    Span { start: span.start + quotes, end: span.end - quotes, ..span }
}

/// For a field or a constructor, its namesakes in the other types that have exactly the same fields or constructors.
fn twins(analysis: &Analysis, symbol: Symbol) -> Vec<Symbol> {
    let names = |row: &[Symbol]| BTreeSet::from_iter(row.iter().map(|member| member.name));
    let own = analysis.index.rows.iter().find(|row| row.contains(&symbol)).map(|row| names(row));
    let alike = analysis.index.rows.iter().filter(|row| Some(names(row)) == own).flatten();
    let twins = alike.filter(|member| member.name == symbol.name).chain([&symbol]);
    twins.flat_map(|&twin| with_entrypoint(analysis, twin)).collect()
}

fn check_owned(analysis: &Analysis, symbol: Symbol) -> Result<(), Fault> {
    let is_installed =
        |key: &std::path::Path| key.iter().any(|part| [".ligo", "_ligo", "_esy"].iter().any(|name| part == *name));
    match analysis.key_of(symbol.span.file) {
        Some(key) if !is_installed(key) => Ok(()),
        Some(_) => Err(Fault::refusal(format!("`{}` is declared in an installed package", symbol.name))),
        None => Err(Fault::refusal(format!("`{}` is not declared in this project", symbol.name))),
    }
}

fn check_spelling(name: &str, symbol: Symbol) -> Result<(), Fault> {
    let starts_well = match symbol.kind {
        Kind::Module | Kind::Signature | Kind::Constructor => {
            name.starts_with(|first: char| first.is_ascii_uppercase())
        }
        _ => name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_'),
    };
    match starts_well && name.chars().all(is_in_word) {
        true => Ok(()),
        false => Err(Fault::refusal(format!("`{name}` cannot stand in place of `{}`", symbol.name))),
    }
}

/// A declaration that does not parse is not indexed, and may hold a use.
fn check_parsed(analysis: &Analysis, symbol: Symbol) -> Result<(), Fault> {
    let hides_use = |span: Span| analysis.text_of(span.file).contains(symbol.name.as_str());
    match analysis.errors().find(|error| error.code == Code::SyntaxError && hides_use(error.span)) {
        Some(error) => {
            let place = analysis.session.files().place(error.span).unwrap_or_default();
            Err(Fault::refusal(format!("first mend the syntax error at {place}")))
        }
        None => Ok(()),
    }
}

fn check_effect(workspace: &Workspace, search: &Search, edits: &[Edit]) -> Result<(), Fault> {
    let mut buffers = workspace.buffers.clone();
    let mut expected: BTreeSet<(PathBuf, usize, Kind)> = BTreeSet::new();
    for edits in edits.chunk_by(|one, next| one.span.file == next.span.file) {
        let Some(key) = search.analysis.key_of(edits[0].span.file) else { continue };
        let (old, mut new, mut from) = (search.analysis.text_of(edits[0].span.file), String::new(), 0);
        for edit in edits {
            new += &old[from..edit.span.start as usize];
            expected.insert((key.to_owned(), new.len() + edit.name_end, edit.kind));
            new += &edit.text;
            from = edit.span.end as usize;
        }
        buffers.texts.insert(key.to_owned(), (new + &old[from..]).into());
    }
    let after = workspace.analyse(buffers, &search.roots, None);
    if after.errors().count() > search.analysis.errors().count() {
        let is_new = |error: &&source::Diagnostic| search.analysis.errors().all(|old| old.message != error.message);
        let cause = after.errors().find(is_new).or(after.errors().next()).map_or("", |error| &error.message);
        return Err(Fault::refusal(format!("this rename would cause an error: {cause}")));
    }
    let meanings = |(key, end, kind): &(PathBuf, usize, Kind)| {
        let (found, kind) = (after.file_of(key).map_or(&[][..], |file| after.at(file, end - 1)), *kind);
        found.iter().map(|found| found.symbol).filter(move |symbol| symbol.kind == kind)
    };
    let place = |found: &Occurrence| {
        let end = without_quotes(&after, found.span).end as usize;
        (after.key_of(found.span.file).map(PathBuf::from).unwrap_or_default(), end, found.symbol.kind)
    };
    let family = after.family(expected.iter().flat_map(meanings));
    match family.iter().map(place).collect::<BTreeSet<_>>() == expected {
        true => Ok(()),
        false => Err(Fault::refusal("this rename would hide another declaration, or be hidden by one")),
    }
}
