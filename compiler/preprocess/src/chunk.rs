use source::{FileId, Span};
use std::sync::Arc;

/// A run of a file's text that the preprocessor has kept.
#[derive(Clone, Debug)]
pub struct Chunk {
    /// The text of the whole file.
    pub text: Arc<str>,
    pub span: Span,
}

impl Chunk {
    pub fn whole(file: FileId, text: Arc<str>) -> Chunk {
        Chunk { span: Span::new(file, 0..text.len()), text }
    }

    /// The span of a range of the chunk's own text.
    #[inline]
    pub fn part(&self, range: std::ops::Range<usize>) -> Span {
        let base = self.span.start as usize;
        Span::new(self.span.file, base + range.start..base + range.end)
    }

    pub fn as_str(&self) -> &str {
        &self.text[self.span.range()]
    }
}
