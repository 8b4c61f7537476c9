//! Diagnostics as text: with source excerpts, on one line each, or as JSON.

use ariadne::{CharSet, Color, Config, IndexType, Label, Report, ReportKind};
use codespan_reporting::{diagnostic as brief, term};
use serde_json::{Value, json};
use source::{Diagnostic, FileId, Files, Position, Span};
use std::collections::HashSet;
use std::collections::hash_map::{Entry, HashMap};
use std::fmt;
use std::sync::Arc;

/// Past this many, later errors are mostly echoes of earlier ones.
const MAX_SHOWN: usize = 50;
/// A longer line, such as one of generated code, is named but not shown.
const MAX_EXCERPT_LINE: usize = 1_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Style {
    /// With excerpts of the source
    #[default]
    Full,
    /// One line each: `file:line:column: error[code]: message`
    Short,
    /// One JSON array
    Json,
    #[value(skip)]
    LigoJson,
}

pub fn render(diagnostics: &[Diagnostic], files: &Files, style: Style, colour: bool) -> String {
    let mut seen = HashSet::new();
    let distinct: Vec<&Diagnostic> = diagnostics.iter().filter(|diagnostic| seen.insert(*diagnostic)).collect();
    match style {
        _ if distinct.is_empty() => String::new(),
        Style::Json => {
            format!("{:#}\n", distinct.iter().map(|diagnostic| as_json(diagnostic, files)).collect::<Value>())
        }
        Style::LigoJson => crate::ligo_json::render(&distinct, files),
        Style::Short => distinct.iter().map(|diagnostic| one_line(diagnostic, files)).collect(),
        Style::Full => {
            let mut excerpts = Excerpts { files, read: HashMap::new() };
            let mut text = String::new();
            for is_error in [false, true] {
                let kind: Vec<&&Diagnostic> =
                    distinct.iter().filter(|diagnostic| diagnostic.is_error() == is_error).collect();
                text.extend(kind.iter().take(MAX_SHOWN).map(|diagnostic| in_full(diagnostic, &mut excerpts, colour)));
                if kind.len() > MAX_SHOWN {
                    text += &format!(
                        "{} more {}s are not shown; `--diagnostics short` lists all\n",
                        kind.len() - MAX_SHOWN,
                        severity(kind[0])
                    );
                }
            }
            text
        }
    }
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error() { "error" } else { "warning" }
}

fn one_line(diagnostic: &Diagnostic, files: &Files) -> String {
    let severity = if diagnostic.is_error() { brief::Severity::Error } else { brief::Severity::Warning };
    let mut line =
        brief::Diagnostic::new(severity).with_code(diagnostic.code).with_message(diagnostic.message.replace('\n', " "));
    if files.get(diagnostic.span.file).is_some() {
        line.labels.push(brief::Label::primary(diagnostic.span.file, diagnostic.span.range()));
    }
    let config = term::Config { display_style: term::DisplayStyle::Short, ..term::Config::default() };
    term::emit_into_string(&config, files, &line).unwrap_or_else(|_| format!("{}\n", line.message))
}

fn in_full(diagnostic: &Diagnostic, excerpts: &mut Excerpts<'_>, colour: bool) -> String {
    let files = excerpts.files;
    let plain = || {
        one_line(diagnostic, files)
            + &diagnostic.hints.iter().map(|hint| format!("  hint: {hint}\n")).collect::<String>()
    };
    let Some(main) = excerpt(files, diagnostic.span) else { return plain() };
    let (title, tint) = (
        format!("{}[{}]", severity(diagnostic), diagnostic.code),
        if diagnostic.is_error() { Color::Red } else { Color::Yellow },
    );
    let config = Config::new()
        .with_color(colour)
        .with_index_type(IndexType::Byte)
        .with_char_set(CharSet::Unicode)
        .with_multiline_arrows(false);
    let mut report = Report::build(ReportKind::Custom(&title, tint), main.clone())
        .with_config(config)
        .with_message(&diagnostic.message)
        .with_label(Label::new(main).with_color(tint).with_message("here"));
    for (span, note) in &diagnostic.related {
        report
            .add_labels(excerpt(files, *span).map(|span| Label::new(span).with_color(Color::Blue).with_message(note)));
    }
    diagnostic.hints.iter().for_each(|hint| report.add_help(hint));
    let mut bytes = Vec::new();
    if report.finish().write(excerpts, &mut bytes).is_err() {
        return plain();
    }
    let text = String::from_utf8_lossy(&bytes);
    // The library colours a custom title even when told to use no colour.
    let (first, rest) = text.split_once('\n').unwrap_or_default();
    let heading = if colour {
        first.to_string()
    } else {
        format!("{title}: {}", diagnostic.message.lines().next().unwrap_or_default())
    };
    [heading.as_str()].into_iter().chain(rest.lines()).map(|line| line.trim_end().to_string() + "\n").collect()
}

/// The part of a span that is underlined: its first line.
fn excerpt(files: &Files, span: Span) -> Option<(FileId, std::ops::Range<usize>)> {
    let text = &files.get(span.file)?.text;
    let (before, after) = text.split_at_checked(span.start as usize)?;
    let rest_of_line = after.find(['\r', '\n']).unwrap_or(after.len());
    let line_length = before.len() - before.rfind('\n').unwrap_or(0) + rest_of_line;
    let end = (span.end as usize).clamp(before.len(), before.len() + rest_of_line);
    (line_length <= MAX_EXCERPT_LINE && !text.is_empty()).then_some((span.file, before.len()..end))
}

struct Excerpts<'a> {
    files: &'a Files,
    read: HashMap<FileId, ariadne::Source<Arc<str>>>,
}

impl ariadne::Cache<FileId> for Excerpts<'_> {
    type Storage = Arc<str>;

    fn fetch(&mut self, id: &FileId) -> Result<&ariadne::Source<Arc<str>>, impl fmt::Debug> {
        match self.read.entry(*id) {
            Entry::Occupied(known) => Ok(&*known.into_mut()),
            Entry::Vacant(slot) => self.files.get(*id).map(|file| &*slot.insert(file.text.clone().into())).ok_or(*id),
        }
    }

    fn display<'a>(&self, id: &'a FileId) -> Option<impl fmt::Display + 'a> {
        self.files.get(*id).map(|file| file.path.display().to_string())
    }
}

/// `status` and `content.message` are where LIGO's JSON has them.
pub fn as_json(diagnostic: &Diagnostic, files: &Files) -> Value {
    let position = |Position { line, column }: Position| json!({ "line": line, "column": column });
    let location = |span: Span| {
        files.get(span.file).map(|file| json!({ "file": file.path.to_string_lossy(), "start": position(file.position(span.start)), "end": position(file.position(span.end)) }))
    };
    let related: Vec<Value> =
        diagnostic.related.iter().map(|(span, note)| json!({ "message": note, "location": location(*span) })).collect();
    json!({
        "status": severity(diagnostic),
        "code": diagnostic.code.name(),
        "content": { "message": diagnostic.message, "location": location(diagnostic.span), "hints": diagnostic.hints, "related": related },
    })
}
