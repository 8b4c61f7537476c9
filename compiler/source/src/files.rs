use crate::Span;
use codespan_reporting::files::{self as lines, Files as _, SimpleFile};
use std::ops::Range;
use std::path::{Display, PathBuf};
use std::sync::{Arc, OnceLock};

/// A file's index in [`Files`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

impl FileId {
    pub const NONE: FileId = FileId(u32::MAX);
}

/// Every text that a run has read: source files, library modules and expressions from the command line.
#[derive(Clone, Debug, Default)]
pub struct Files {
    files: Vec<Entry>,
}

#[derive(Clone, Debug)]
enum Entry {
    Read(Arc<File>),
    Embedded(&'static Embedded),
}

/// A text that is part of the binary. It is copied into a [`File`] only if something asks for it.
#[derive(Debug)]
pub struct Embedded {
    path: &'static str,
    text: &'static str,
    file: OnceLock<Arc<File>>,
}

impl Embedded {
    pub const fn new(path: &'static str, text: &'static str) -> Embedded {
        Embedded { path, text, file: OnceLock::new() }
    }

    pub fn file(&self) -> &Arc<File> {
        self.file.get_or_init(|| File::new(self.path.into(), self.text.into()))
    }
}

impl Entry {
    fn file(&self) -> &Arc<File> {
        match self {
            Entry::Read(file) => file,
            Entry::Embedded(embedded) => embedded.file(),
        }
    }
}

impl Files {
    pub fn add(&mut self, path: impl Into<PathBuf>, text: impl Into<Arc<str>>) -> FileId {
        self.push(Entry::Read(File::new(path.into(), text.into())))
    }

    pub fn add_embedded(&mut self, embedded: &'static Embedded) -> FileId {
        self.push(Entry::Embedded(embedded))
    }

    fn push(&mut self, entry: Entry) -> FileId {
        self.files.push(entry);
        FileId(self.files.len() as u32 - 1)
    }

    /// `None` for [`FileId::NONE`].
    pub fn get(&self, id: FileId) -> Option<&Arc<File>> {
        self.files.get(id.0 as usize).map(Entry::file)
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &Arc<File>)> {
        self.files.iter().enumerate().map(|(index, entry)| (FileId(index as u32), entry.file()))
    }

    /// The text under a span; empty for generated code.
    pub fn text(&self, span: Span) -> &str {
        self.get(span.file).and_then(|file| file.text.get(span.range())).unwrap_or_default()
    }

    /// `file:line:column` of a span's start.
    pub fn place(&self, span: Span) -> Option<String> {
        let file = self.get(span.file)?;
        let Position { line, column } = file.position(span.start);
        Some(format!("{}:{line}:{column}", file.path.display()))
    }
}

#[derive(Debug)]
pub struct File {
    /// As shown in diagnostics.
    pub path: PathBuf,
    pub text: Arc<str>,
    /// Made when a line is first looked up, which a compile without diagnostics never does.
    lines: OnceLock<SimpleFile<&'static str, Arc<str>>>,
}

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl File {
    fn new(path: PathBuf, text: Arc<str>) -> Arc<File> {
        Arc::new(File { path, text, lines: OnceLock::new() })
    }

    pub fn position(&self, offset: u32) -> Position {
        let (index, range) = self.line_at(offset);
        let column = lines::column_index(&self.text, range, offset as usize);
        Position { line: index as u32 + 1, column: column as u32 + 1 }
    }

    /// The line that an offset is in: its index from 0, and its bytes.
    pub fn line_at(&self, offset: u32) -> (usize, Range<usize>) {
        // Every offset is in some line, since the last one takes those past the end.
        let index = self.lines().line_index((), offset as usize).unwrap_or_default();
        (index, self.lines().line_range((), index).unwrap_or_default())
    }

    fn lines(&self) -> &SimpleFile<&'static str, Arc<str>> {
        self.lines.get_or_init(|| SimpleFile::new("", self.text.clone()))
    }
}

/// Lets `codespan-reporting` render diagnostics about these files.
impl<'a> lines::Files<'a> for Files {
    type FileId = FileId;
    type Name = Display<'a>;
    type Source = &'a str;

    fn name(&'a self, id: FileId) -> Result<Display<'a>, lines::Error> {
        Ok(self.get(id).ok_or(lines::Error::FileMissing)?.path.display())
    }

    fn source(&'a self, id: FileId) -> Result<&'a str, lines::Error> {
        Ok(&self.get(id).ok_or(lines::Error::FileMissing)?.text)
    }

    fn line_index(&'a self, id: FileId, offset: usize) -> Result<usize, lines::Error> {
        self.get(id).ok_or(lines::Error::FileMissing)?.lines().line_index((), offset)
    }

    fn line_range(&'a self, id: FileId, index: usize) -> Result<Range<usize>, lines::Error> {
        self.get(id).ok_or(lines::Error::FileMissing)?.lines().line_range((), index)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters() {
        let mut files = Files::default();
        let id = files.add("a.mligo", "one\n(* é *) two");
        assert_eq!(files.place(Span::new(id, 13..16)).as_deref(), Some("a.mligo:2:9"));
        assert_eq!(files.text(Span::new(id, 13..16)), "two");
        assert_eq!(files.place(Span::NONE), None);
    }
}
