//! What the two formatters share.
//!
//! A formatter walks the surface tree and asks a [`Printer`] for each token in turn, so it decides only the white
//! space and the optional separators. Directives are set aside like comments. Before the result is given out, it
//! is parsed again and compared with the input, token by token and comment by comment.

mod printer;

pub use printer::{Doc, ListStyle, Printer};

use crate::recover::Parser;
use crate::{Arena, At, Chunk, Comment, Goal, Language, Lowering, lexer};
use preprocess::directive::Directives;
use source::{Code, Diagnostic, Edition, FileId, Span};
use std::sync::Arc;

const WIDTH: usize = 100;
const MAX_PASSES: usize = 4;

/// One dialect's side of [`format`].
pub trait Formatter: Language {
    fn lay_out<'d>(printer: &Printer<'d, Self::Kind>, root: Self::Root<'_>) -> Doc<'d>;
}

/// The formatted text of a file, with its own kind of line ends.
pub fn format<F: Formatter>(edition: Edition, file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
    let (mut formatted, contents) = format_once::<F>(edition, file, text.into())?;
    // A comment that comes to end its line is laid out differently from then on.
    for _ in 0..MAX_PASSES {
        let (again, contents_after) = format_once::<F>(edition, file, formatted.as_str().into()).unwrap_or_default();
        if contents != contents_after {
            let place = Span::new(file, 0..0);
            return Err(vec![Diagnostic::internal(place, "formatting this file would change it, so it is left alone")]);
        }
        if std::mem::replace(&mut formatted, again) == formatted {
            break;
        }
    }
    let uses_crlf = text.find('\n').is_some_and(|at| text[..at].ends_with('\r'));
    Ok(if uses_crlf { formatted.replace('\n', "\r\n") } else { formatted })
}

/// Tries all the branches of each `#if` as one text, and then only the first, leaving the others as they are.
fn format_once<F: Formatter>(
    edition: Edition,
    file: FileId,
    text: Arc<str>,
) -> Result<(String, Contents), Vec<Diagnostic>> {
    let found = Directives::new(&text, F::DIALECT);
    let directives: Vec<Span> = found.map(|found| Span::new(file, found.range)).collect();
    let merged = merge_later_branches(&text, &directives);
    match format_around::<F>(edition, file, &text, &directives) {
        Err(_) if merged.len() != directives.len() => format_around::<F>(edition, file, &text, &merged),
        result => result,
    }
}

/// What formatting must keep: the tokens but for separators, and the comments but for their white space.
type Contents = (Vec<String>, Vec<String>);

fn format_around<F: Formatter>(
    edition: Edition,
    file: FileId,
    text: &Arc<str>,
    aside: &[Span],
) -> Result<(String, Contents), Vec<Diagnostic>> {
    let starts = std::iter::once(0).chain(aside.iter().map(|span| span.end));
    let ends = aside.iter().map(|span| span.start).chain([text.len() as u32]);
    let chunks: Vec<Chunk> =
        starts.zip(ends).map(|(start, end)| Chunk { text: text.clone(), span: Span { file, start, end } }).collect();
    let whole = Chunk::whole(file, text.clone());
    let mut diagnostics = Vec::new();
    let mut tokens = lexer::lex::<F>(&chunks, edition, &mut diagnostics);
    for span in aside {
        tokens.push_comment(&whole, span.range());
        if let Some(comment) = tokens.comments.last_mut() {
            comment.before = tokens.list.partition_point(|token| token.span.start < span.start) as At;
        }
    }
    tokens.comments.sort_by_key(|comment| comment.token.span.start);

    let trees = Arena::for_tokens(tokens.list.len());
    let parsed = Parser::<F> { arena: &trees, tokens: &tokens, goal: Goal::File }.parse_all(&mut diagnostics);
    let Some(root) = parsed else { return Err(diagnostics) };
    // Only lowering finds a tree too deep to lay out, and a line that parses but belongs in a function.
    let mut lowering_faults = Vec::new();
    F::lower(root, &tokens, Lowering::new(edition, &mut lowering_faults));
    diagnostics.extend(
        lowering_faults.into_iter().filter(|fault| matches!(fault.code, Code::NestingLimit | Code::TopLevelStatement)),
    );
    if !diagnostics.is_empty() {
        return Err(diagnostics);
    }

    let arena = pretty::Arena::new();
    let printer = Printer::new(&arena, &tokens, text);
    let doc = F::lay_out(&printer, root);
    let mut formatted = String::with_capacity(text.len());
    doc.render_fmt(WIDTH, &mut formatted).map_err(|error| vec![Diagnostic::internal(whole.span, error)])?;
    let kept = tokens.list.iter().filter(|token| !matches!(token.text, ";" | "," | "|"));
    let kept = kept.map(|token| token.text.replace("\r\n", "\n")).collect();
    Ok((formatted, (kept, tokens.comments.iter().map(essence).collect())))
}

fn essence(comment: &Comment<'_>) -> String {
    let text: String = comment.token.text.split_whitespace().collect();
    // Whether a decorator in a comment counts depends on its having a line to itself.
    if text.starts_with("//@") && comment.token.indent.is_some() { format!("\n{text}") } else { text }
}

/// Joins all from an `#elif` or `#else` to its `#endif` into one span.
fn merge_later_branches(text: &str, directives: &[Span]) -> Vec<Span> {
    let mut merged: Vec<Span> = Vec::new();
    // How many conditionals are open in the branches being joined.
    let mut depth = 0;
    for &span in directives {
        let name = text[span.range()][1..].trim_start();
        match merged.last_mut() {
            Some(last) if depth > 0 => {
                last.end = span.end;
                depth += i32::from(name.starts_with("if")) - i32::from(name.starts_with("endif"));
            }
            _ => {
                merged.push(span);
                depth = i32::from(name.starts_with("el"));
            }
        }
    }
    merged
}
