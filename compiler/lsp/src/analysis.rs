//! What is known of some files and of all that they read.

use crate::buffers::Buffers;
use crate::text;
use driver::{Session, Target, Unit};
use lsp_types::{Position, Range};
use source::{Diagnostic, Dialect, File, FileId, Name, Span};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use typer::index::{Index, Occurrence, Symbol};

pub struct Analysis {
    pub session: Session,
    pub index: Index,
    /// The first root.
    pub unit: Option<Unit>,
    /// A contract of edition 0.x whose entrypoint is simply named `main`.
    pub old_contract: Option<Target>,
    pub diagnostics: Vec<Diagnostic>,
    /// For each file of the session, its key; `None` for the standard library's.
    keys: Vec<Option<PathBuf>>,
    /// The buffers that start with a byte-order mark. The editor counts it as a column, and the compiler never sees it.
    marked: Vec<PathBuf>,
}

/// A file to check, and its dialect if its name does not tell.
pub type Root = (PathBuf, Option<Dialect>);

impl Analysis {
    pub fn new(buffers: Buffers, options: driver::Options, roots: &[Root], cursor: Option<Name>) -> Analysis {
        let buffers = Arc::new(buffers);
        let mut session = Session::new(buffers.clone(), options);
        session.start_index(cursor);
        let (mut diagnostics, mut unit) = (Vec::new(), None);
        for (path, dialect) in roots {
            let examined = session.examine(path, *dialect);
            diagnostics.extend(examined.errors.into_iter().chain(session.take_warnings()));
            unit = unit.or(examined.unit);
        }
        let mut index = session.take_index();
        // Lowering generates names, and gives each the span of the code that it came from. Those are no occurrences.
        let is_written = |found: &Occurrence| {
            session.files().text(found.span).trim_matches(['@', '"']) == found.symbol.name.as_str()
        };
        index.occurrences.retain(is_written);
        let old_unit = unit
            .as_ref()
            .filter(|unit| session.edition().has(source::Rule::EntrypointsByName) && unit.module.contract.is_none());
        let old_contract = old_unit.and_then(|unit| session.select(unit, &Default::default()).ok());
        let old_contract = old_contract.filter(|target| target.module.contract.is_none());
        let key = |(_, file): (FileId, &Arc<File>)| {
            session.loader.files_read().contains(&file.path).then(|| buffers.key(&file.path))
        };
        let keys = session.files().iter().map(key).collect();
        let marked = buffers.texts.iter().filter(|(_, text)| text.starts_with('\u{feff}'));
        let marked = marked.map(|(key, _)| key.clone()).collect();
        Analysis { session, index, unit, old_contract, diagnostics, keys, marked }
    }

    pub fn file_of(&self, key: &Path) -> Option<FileId> {
        self.keys.iter().position(|known| known.as_deref() == Some(key)).map(|at| FileId(at as u32))
    }

    pub fn key_of(&self, file: FileId) -> Option<&Path> {
        self.keys.get(file.0 as usize)?.as_deref()
    }

    pub fn text_of(&self, file: FileId) -> &str {
        self.session.files().get(file).map_or("", |file| &file.text)
    }

    /// The start of the file, for a span that is in none.
    pub fn range(&self, span: Span) -> Range {
        let mut range = self.session.files().get(span.file).map_or_else(Range::default, |file| text::range(file, span));
        for position in [&mut range.start, &mut range.end] {
            position.character += self.unseen_columns(span.file, position.line);
        }
        range
    }

    pub fn offset(&self, file: FileId, Position { line, character }: Position) -> usize {
        let character = character.saturating_sub(self.unseen_columns(file, line));
        text::offset(self.text_of(file), Position { line, character })
    }

    fn unseen_columns(&self, file: FileId, line: u32) -> u32 {
        u32::from(line == 0 && self.marked.iter().any(|key| self.key_of(file) == Some(key)))
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }

    /// The meanings of the name that an offset is in or just after.
    pub fn at(&self, file: FileId, offset: usize) -> &[Occurrence] {
        let all = &self.index.occurrences;
        let end = all.partition_point(|found| (found.span.file, found.span.start as usize) <= (file, offset));
        let last = all[..end].last().filter(|last| last.span.file == file && offset <= last.span.end as usize);
        last.map_or(&[], |last| self.written_at(last.span))
    }

    pub fn written_at(&self, span: Span) -> &[Occurrence] {
        let all = &self.index.occurrences;
        &all[all.partition_point(|found| found.span < span)..all.partition_point(|found| found.span <= span)]
    }

    /// The occurrences of some symbols, and of all that must keep the same name as they.
    pub fn family(&self, symbols: impl IntoIterator<Item = Symbol>) -> Vec<Occurrence> {
        let mut symbols: BTreeSet<Symbol> = symbols.into_iter().collect();
        loop {
            let members = self.index.occurrences.iter().filter(|found| symbols.contains(&found.symbol));
            let members: Vec<Occurrence> = members.copied().collect();
            let known = symbols.len();
            for member in &members {
                let twins = self.written_at(member.span).iter().map(|twin| twin.symbol);
                symbols.extend(twins.filter(|twin| twin.kind == member.symbol.kind));
            }
            if symbols.len() == known {
                return members;
            }
        }
    }
}
