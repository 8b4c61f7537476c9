//! What a module's source has besides its tokens: comments, and the seams between the files that it includes.

use rustc_hash::{FxHashMap, FxHashSet};
use source::{Dialect, FileId, Files, Span};
use std::collections::VecDeque;
use syntax::{Chunk, scan};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Comment,
    /// A `#define`, which the inserted Michelson may still test.
    Define,
    /// The start of an included file.
    Enter,
    Leave,
}

#[derive(Clone, Copy)]
pub struct Item {
    pub kind: Kind,
    pub span: Span,
    /// Its place in the text with every include carried out.
    pub position: usize,
}

pub struct Trivia {
    pub dialect: Dialect,
    pub items: VecDeque<Item>,
    /// For each file, the stretches that were read, in order, each with its position.
    stretches: FxHashMap<FileId, Vec<(Span, usize)>>,
    /// The `#if`s, but for those that only keep a file from being included twice.
    pub conditionals: Vec<Span>,
    /// Whether a verbatim string has an `#if`.
    has_conditional_code: bool,
}

impl Trivia {
    /// `tokens` are those of `chunks`. A file that is included a second time counts for nothing.
    pub fn new(files: &Files, dialect: Dialect, chunks: &[Chunk], tokens: &[Span]) -> Trivia {
        let mut trivia = Trivia {
            dialect,
            items: VecDeque::new(),
            stretches: FxHashMap::default(),
            conditionals: vec![],
            has_conditional_code: false,
        };
        let (mut open, mut seen): (Vec<(FileId, u32, bool)>, _) = (Vec::new(), FxHashSet::default());
        let (mut position, mut tokens) = (0, tokens);
        for chunk in chunks {
            let span = chunk.span;
            let own = take_tokens(&mut tokens, span);
            if is_spliced(files, span.file) {
                continue;
            }
            if span.start == 0 {
                let is_new = seen.insert(span.file);
                if is_new && !open.is_empty() {
                    trivia.items.push_back(Item { kind: Kind::Enter, span, position });
                }
                open.push((span.file, 0, is_new));
            }
            while let Some((file, _, is_new)) = open.pop_if(|(file, ..)| *file != span.file) {
                let span = Span::new(file, 0..0);
                trivia.items.extend(is_new.then_some(Item { kind: Kind::Leave, span, position }));
            }
            let Some((_, read, is_new)) = open.last_mut() else { continue };
            let gap = Span { start: std::mem::replace(read, span.end), end: span.start, ..span };
            position += 1;
            if *is_new {
                trivia.note_directives(files, gap, position);
                trivia.note_comments(chunk, own, position);
                trivia.stretches.entry(span.file).or_default().push((span, position));
            }
            position += span.range().len() + 1;
        }
        let is_needed = trivia.has_conditional_code;
        trivia.items.retain(|item| item.kind != Kind::Define || is_needed);
        trivia
    }

    pub fn position(&self, file: FileId, offset: u32) -> Option<usize> {
        let stretches = self.stretches.get(&file)?;
        let (span, position) =
            stretches.get(stretches.partition_point(|(span, _)| span.start <= offset).checked_sub(1)?)?;
        Some(position + (offset.min(span.end) - span.start) as usize)
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> {
        self.stretches.keys().copied()
    }

    /// `gap` lies between two chunks of a file.
    fn note_directives(&mut self, files: &Files, gap: Span, position: usize) {
        let text = files.text(gap);
        let line = text.trim_start().lines().next().unwrap_or_default();
        let start = gap.start + (text.len() - text.trim_start().len()) as u32;
        let span = Span { start, end: start + line.len() as u32, ..gap };
        let words = line.strip_prefix('#').unwrap_or_default().trim_start();
        if let Some(symbol) = words.strip_prefix("if").map(str::trim) {
            let after = files.get(gap.file).map_or("", |file| &file.text[span.end as usize..]).trim_start();
            let is_guard =
                symbol.strip_prefix('!').is_some_and(|name| after.starts_with(&format!("#define {}", name.trim())));
            self.conditionals.extend((!is_guard).then_some(span));
        } else if let Some(rest) = words.strip_prefix("define") {
            let symbol = rest.trim_start();
            let end = span.end - (symbol.len() - scan::word(symbol)) as u32;
            self.items.push_back(Item { kind: Kind::Define, span: Span { end, ..span }, position });
        } else if !line.starts_with('#') {
            self.has_conditional_code |= text.contains("#if");
        }
    }

    fn note_comments(&mut self, chunk: &Chunk, tokens: &[Span], position: usize) {
        let mut at = chunk.span.start as usize;
        let ends = tokens.iter().map(|token| token.range()).chain(std::iter::once(chunk.span.end as usize..0));
        for token in ends {
            while let Some(skipped) = chunk.text[at..token.start].find(|letter: char| !letter.is_whitespace()) {
                let rest = &chunk.text[at + skipped..token.start];
                let length = match rest.starts_with("//") {
                    true => rest[..scan::line(rest)].trim_end().len(),
                    false => rest
                        .get(2..)
                        .and_then(|rest| scan::block_comment(rest, self.dialect))
                        .map_or(rest.len(), |length| 2 + length),
                };
                let span = Span::new(chunk.span.file, at + skipped..at + skipped + length);
                self.items.push_back(Item {
                    kind: Kind::Comment,
                    span,
                    position: position + (span.start - chunk.span.start) as usize,
                });
                at = span.end as usize;
            }
            at = token.end;
        }
    }
}

/// The tokens at the front that lie in `span`.
fn take_tokens<'t>(tokens: &mut &'t [Span], span: Span) -> &'t [Span] {
    let mut from = span.start;
    let is_next = |token: &&Span| {
        token.file == span.file && token.end <= span.end && token.start >= std::mem::replace(&mut from, token.end)
    };
    let (own, rest) = tokens.split_at(tokens.iter().take_while(is_next).count());
    *tokens = rest;
    own
}

/// Whether this is no file, but a verbatim string with its directives carried out.
pub fn is_spliced(files: &Files, file: FileId) -> bool {
    files.get(file).is_some_and(|file| file.path.to_string_lossy().ends_with(driver::load::SPLICED_SUFFIX))
}
