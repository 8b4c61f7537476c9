use preprocess::Chunk;
use source::Span;
use std::ops::Index;

/// A token's index. Surface trees hold these instead of text and spans, which keeps their nodes small.
pub type At = u32;

/// The tokens from `start` up to, but without, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub start: At,
    pub end: At,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'s, K> {
    pub kind: K,
    /// The token's column, if only blanks come before it on its line.
    pub indent: Option<u16>,
    pub span: Span,
    pub text: &'s str,
}

impl<'s, K> Token<'s, K> {
    /// The token at `range` of a chunk's own text.
    #[inline]
    pub fn new(kind: K, chunk: &'s Chunk, range: std::ops::Range<usize>) -> Token<'s, K> {
        let base = chunk.span.start as usize;
        let (start, end) = (base + range.start, base + range.end);
        let before = &chunk.text.as_bytes()[..start];
        let blanks = before.iter().rev().take_while(|&&byte| byte == b' ' || byte == b'\t').count();
        let first_on_line = blanks == start || before[start - blanks - 1] == b'\n';
        let indent = first_on_line.then_some(blanks.min(u16::MAX as usize) as u16);
        Token { kind, indent, span: Span::new(chunk.span.file, start..end), text: &chunk.text[start..end] }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Comment<'s> {
    /// The token that it comes before.
    pub before: At,
    pub token: Token<'s, ()>,
    /// How many line breaks lie between it and whatever is next.
    pub breaks_after: usize,
}

/// A lexer's output.
#[derive(Debug)]
pub struct Tokens<'s, K> {
    pub list: Vec<Token<'s, K>>,
    pub comments: Vec<Comment<'s>>,
    /// Where the input ends, for errors in one that has no tokens.
    pub end: Span,
}

impl<'s, K: Copy> Tokens<'s, K> {
    pub fn for_chunks(chunks: &[Chunk]) -> Tokens<'s, K> {
        let bytes: usize = chunks.iter().map(|chunk| chunk.span.range().len()).sum();
        let end = chunks.last().map_or(Span::NONE, |chunk| Span { start: chunk.span.end, ..chunk.span });
        Tokens { list: Vec::with_capacity(bytes / 5), comments: Vec::new(), end }
    }

    pub fn push_comment(&mut self, chunk: &'s Chunk, range: std::ops::Range<usize>) {
        let token = Token::new((), chunk, range);
        let blanks = chunk.text[token.span.end as usize..].bytes().take_while(u8::is_ascii_whitespace);
        let breaks_after = blanks.filter(|&byte| byte == b'\n').count();
        self.comments.push(Comment { before: self.list.len() as At, token, breaks_after });
    }

    pub fn comments_before(&self, at: At) -> &[Comment<'s>] {
        let rest = &self.comments[self.comments.partition_point(|comment| comment.before < at)..];
        &rest[..rest.iter().take_while(|comment| comment.before == at).count()]
    }

    /// The comments that stand on their own lines just above a token.
    pub fn doc(&self, at: At) -> Option<Span> {
        let file = self[at].span.file;
        let adjoins = |comment: &&Comment<'s>| {
            comment.breaks_after <= 1 && comment.token.indent.is_some() && comment.token.span.file == file
        };
        self.comments_before(at).iter().rev().take_while(adjoins).map(|comment| comment.token.span).reduce(Span::to)
    }

    /// Whether a line break, in a comment or not, lies between a token and the one before it.
    pub fn starts_line(&self, at: At) -> bool {
        let breaks = |comment: &Comment<'_>| comment.token.indent.is_some() || comment.token.text.contains('\n');
        self[at].indent.is_some() || self.comments_before(at).iter().any(breaks)
    }

    pub fn kind(&self, at: At) -> Option<K> {
        self.list.get(at as usize).map(|token| token.kind)
    }

    pub fn span(&self, range: Range) -> Span {
        match (self.list.get(range.start as usize), self.list.get(range.end.saturating_sub(1) as usize)) {
            (Some(first), Some(last)) => first.span.to(last.span),
            _ => self.end,
        }
    }

    /// The span from one token to another, both included.
    pub fn span_between(&self, first: At, last: At) -> Span {
        self.span(Range { start: first, end: last + 1 })
    }
}

impl<'s, K> Index<At> for Tokens<'s, K> {
    type Output = Token<'s, K>;

    fn index(&self, at: At) -> &Token<'s, K> {
        &self.list[at as usize]
    }
}
