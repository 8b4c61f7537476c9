//! Carries out directives.

use crate::delimited;
use crate::directive::{Directive, Directives, Kind, Within, has_directives};
use crate::{Chunk, Includer, MAX_INCLUDE_DEPTH, MAX_INCLUDED_BYTES, condition};
use source::{Code, Diagnostic, Dialect, FileId, Span};
use std::collections::BTreeSet;
use std::sync::Arc;

/// What an inclusion costs against the limit beyond its text, so that a flood of tiny files is stopped too.
const INCLUDE_OVERHEAD: usize = 1024;

pub fn expand(
    file: FileId,
    text: Arc<str>,
    dialect: Dialect,
    defines: &[String],
    includer: &mut dyn Includer,
) -> Result<Vec<Chunk>, Diagnostic> {
    let defined = defines.iter().cloned().collect();
    let mut expander =
        Expander { dialect, includer, defined, changes: 0, open: vec![], included: 0, chunks: vec![], verbatim: None };
    expander.file(file, &text)?;
    // The lexer reports a string whose end an `#if` has left out.
    expander.end_verbatim("");
    Ok(expander.chunks)
}

struct Expander<'a> {
    dialect: Dialect,
    includer: &'a mut dyn Includer,
    defined: BTreeSet<String>,
    /// How many times `defined` has changed.
    changes: usize,
    /// The files being read, each with `changes` as it was on entry. A file may include itself behind a guard, but
    /// if it does so with nothing changed it never stops.
    open: Vec<(FileId, usize)>,
    included: usize,
    chunks: Vec<Chunk>,
    /// The verbatim string being put together, which takes the kept text in place of `chunks`.
    verbatim: Option<Verbatim>,
}

/// A token cannot lie in several chunks, so a verbatim string with directives becomes a text of its own.
struct Verbatim {
    opening: Span,
    text: String,
    has_conditional: bool,
}

/// An `#if` that is still open.
struct Conditional {
    span: Span,
    keeping: bool,
    /// No later branch may be kept.
    settled: bool,
    had_else: bool,
}

impl Expander<'_> {
    fn file(&mut self, file: FileId, text: &Arc<str>) -> Result<(), Diagnostic> {
        self.open.push((file, self.changes));
        let mut conditionals: Vec<Conditional> = Vec::new();
        let mut from = 0;
        let mut directives = Directives::new(text, self.dialect);
        loop {
            let keeping = conditionals.last().is_none_or(|conditional| conditional.keeping);
            let within = match (&self.verbatim, keeping) {
                (Some(_), _) => Within::Verbatim,
                (None, true) => Within::Code,
                (None, false) => Within::Skipped,
            };
            let Some(directive) = directives.next_in(within) else { break };
            let span = Span::new(file, directive.range.clone());
            self.pass(Chunk { text: text.clone(), span: Span::new(file, from..directive.range.start) }, keeping);
            from = directive.range.end;
            if let (Some(verbatim), Kind::If) = (&mut self.verbatim, directive.kind) {
                verbatim.has_conditional = true;
            }
            self.warn_of_ignored_text(&directive, &text[from..], span);
            match directive.kind {
                Kind::If => {
                    let holds = self.condition(&directive, span)?;
                    conditionals.push(Conditional {
                        span,
                        keeping: keeping && holds,
                        settled: !keeping || holds,
                        had_else: false,
                    });
                }
                Kind::Elif | Kind::Else => {
                    let holds = directive.kind == Kind::Else || self.condition(&directive, span)?;
                    let conditional = conditionals.last_mut().ok_or_else(|| without_if(span))?;
                    if conditional.had_else {
                        return Err(Diagnostic::error(
                            Code::UnbalancedDirective,
                            span,
                            "this branch comes after `#else`",
                        )
                        .related(conditional.span, "in this conditional"));
                    }
                    conditional.had_else = directive.kind == Kind::Else;
                    conditional.keeping = holds && !conditional.settled;
                    conditional.settled |= holds;
                }
                Kind::Endif => _ = conditionals.pop().ok_or_else(|| without_if(span))?,
                _ if !keeping => {}
                Kind::Define | Kind::Undef => self.define(&directive, span)?,
                Kind::Include if self.is_foreign(&directive) => self.pass(Chunk { text: text.clone(), span }, true),
                Kind::Include => self.include(&directive, span)?,
                Kind::Error => {
                    let message =
                        if directive.argument.is_empty() { "`#error` was reached" } else { directive.argument };
                    return Err(Diagnostic::error(Code::ErrorDirective, span, message));
                }
                Kind::VerbatimStart => {
                    let text = text[directive.range].to_owned();
                    self.verbatim = Some(Verbatim { opening: span, text, has_conditional: false });
                }
                Kind::VerbatimEnd => self.end_verbatim(&text[directive.range]),
                Kind::LineMarker => {}
            }
        }
        if let Some(conditional) = conditionals.pop() {
            return Err(Diagnostic::error(Code::UnbalancedDirective, conditional.span, "this `#if` is never closed")
                .hint("add `#endif` in the same file"));
        }
        self.pass(Chunk { text: text.clone(), span: Span::new(file, from..text.len()) }, true);
        self.open.pop();
        Ok(())
    }

    /// Early LIGO passed over the rest of a directive's line, and later releases refuse it. `after` follows the argument.
    fn warn_of_ignored_text(&mut self, directive: &Directive<'_>, after: &str, span: Span) {
        let argument = directive.argument;
        let (ignored, hint) = match directive.kind {
            Kind::Define | Kind::Undef => (
                argument.split_once(char::is_whitespace).map(|(_, rest)| rest),
                "a symbol has no value; it is defined or it is not",
            ),
            Kind::Include => {
                (delimited::quoted(argument).map(|(_, rest)| rest.trim_end_matches(';')), "put it on a line of its own")
            }
            Kind::Else => (Some(argument).filter(|rest| rest.split_whitespace().next() == Some("if")), "write `#elif`"),
            Kind::If | Kind::Elif if self.verbatim.is_none() => {
                let line = after[..delimited::line(after)].trim_start();
                let comment = line.strip_prefix(delimited::comment_delimiters(self.dialect).0);
                let rest =
                    comment.and_then(|comment| Some(&comment[delimited::block_comment(comment, self.dialect)?..]));
                (
                    rest.filter(|rest| rest.trim_start().starts_with(['&', '|', '=', '!'])),
                    "a comment ends the condition; move it to the end of the line",
                )
            }
            _ => return,
        };
        if let Some(ignored) = ignored.map(str::trim).filter(|ignored| !ignored.is_empty()) {
            let message = format!("`{ignored}` is no part of this directive");
            self.includer.warn(Diagnostic::warning(Code::InvalidDirective, span, message).hint(hint));
        }
    }

    /// Takes the text between two directives. In a verbatim string, what is left out leaves its line breaks.
    fn pass(&mut self, chunk: Chunk, is_kept: bool) {
        match (&mut self.verbatim, is_kept) {
            (Some(verbatim), true) => verbatim.text.push_str(chunk.as_str()),
            (Some(verbatim), false) => verbatim.text.extend(chunk.as_str().matches('\n')),
            (None, true) => self.chunks.push(chunk),
            (None, false) => {}
        }
    }

    fn condition(&self, directive: &Directive<'_>, span: Span) -> Result<bool, Diagnostic> {
        condition::evaluate(directive.argument, &self.defined).ok_or_else(|| {
            Diagnostic::error(Code::InvalidDirective, span, "expected a condition after this directive")
                .hint("a condition is made of symbols, `true`, `false`, `!`, `&&`, `||`, `==`, `!=` and parentheses")
        })
    }

    fn define(&mut self, directive: &Directive<'_>, span: Span) -> Result<(), Diagnostic> {
        let symbol = directive.argument.split_whitespace().next().unwrap_or_default();
        if !condition::is_symbol(symbol) {
            return Err(Diagnostic::error(Code::InvalidDirective, span, "expected a symbol after this directive")
                .hint("for example `#define DEBUG`; symbols have no values"));
        }
        let changed = match directive.kind {
            Kind::Define => self.defined.insert(symbol.to_owned()),
            _ => self.defined.remove(symbol),
        };
        self.changes += usize::from(changed);
        Ok(())
    }

    /// Whether a file in a retired dialect includes one in another. The parser then reads the directive, as a module's
    /// `include`.
    fn is_foreign(&self, include: &Directive<'_>) -> bool {
        let dialect = delimited::quoted(include.argument).and_then(|(path, _)| Dialect::from_path(path.as_ref()));
        self.dialect.is_retired() && self.verbatim.is_none() && dialect.is_some_and(|other| other != self.dialect)
    }

    fn include(&mut self, directive: &Directive<'_>, span: Span) -> Result<(), Diagnostic> {
        let Some((path, _)) = delimited::quoted(directive.argument) else {
            return Err(Diagnostic::error(Code::InvalidDirective, span, "expected a path in quotes after `#include`"));
        };
        let (file, text) = self.includer.include(path, span)?;
        if self.open.contains(&(file, self.changes)) {
            return Err(Diagnostic::error(Code::IncludeLoop, span, format!("`{path}` ends up including itself"))
                .hint("wrap the file in `#if !NAME`, `#define NAME` and `#endif`, or use `#import`"));
        }
        if self.open.len() > MAX_INCLUDE_DEPTH {
            let message = format!("`#include` is nested more than {MAX_INCLUDE_DEPTH} levels deep");
            return Err(Diagnostic::error(Code::IncludeLimit, span, message));
        }
        self.count(&text, span)?;
        if self.verbatim.is_none() || has_directives(&text) {
            self.file(file, &text)?;
        } else {
            self.pass(Chunk::whole(file, text), true);
        }
        // The file may end in a Michelson comment.
        if let Some(verbatim) = &mut self.verbatim {
            verbatim.text.push('\n');
        }
        Ok(())
    }

    fn end_verbatim(&mut self, closing: &str) {
        let Some(Verbatim { opening, text, has_conditional }) = self.verbatim.take() else { return };
        if has_conditional && !self.dialect.is_retired() {
            let message = "the `#if` in this verbatim string chooses between its branches";
            let warning = Diagnostic::warning(Code::ChangedResult, opening, message);
            self.includer.warn(warning.hint("ligoc 0.1.0 kept the text of every branch"));
        }
        let text: Arc<str> = (text + closing).into();
        self.chunks.push(Chunk::whole(self.includer.spliced(opening, text.clone()), text));
    }

    fn count(&mut self, text: &str, span: Span) -> Result<(), Diagnostic> {
        self.included += text.len() + INCLUDE_OVERHEAD;
        if self.included > MAX_INCLUDED_BYTES {
            let message = format!("the included files add up to more than {} MiB", MAX_INCLUDED_BYTES >> 20);
            return Err(Diagnostic::error(Code::IncludeLimit, span, message).hint("`#import` reads a file only once"));
        }
        Ok(())
    }
}

fn without_if(span: Span) -> Diagnostic {
    Diagnostic::error(Code::UnbalancedDirective, span, "there is no `#if` for this directive to belong to")
}
