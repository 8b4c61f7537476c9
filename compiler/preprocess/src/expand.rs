//! Carries out directives.

use crate::{Chunk, Includer, MAX_INCLUDE_DEPTH, MAX_INCLUDED_BYTES, condition};
use source::{Code, Diagnostic, Dialect, FileId, Span};
use std::collections::BTreeSet;
use std::sync::Arc;
use syntax::directive::{Directive, Directives, Kind, includes_in};
use syntax::scan;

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
    let mut expander = Expander { dialect, includer, defined, changes: 0, open: vec![], included: 0, chunks: vec![] };
    expander.file(file, &text)?;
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
        for directive in Directives::new(text, self.dialect) {
            let span = Span::new(file, directive.range.clone());
            let keeping = conditionals.last().is_none_or(|conditional| conditional.keeping);
            if keeping {
                self.chunks.push(Chunk { text: text.clone(), span: Span::new(file, from..directive.range.start) });
            }
            from = directive.range.end;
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
                Kind::Include => self.include(&directive, span)?,
                Kind::Error => {
                    let message =
                        if directive.argument.is_empty() { "`#error` was reached" } else { directive.argument };
                    return Err(Diagnostic::error(Code::ErrorDirective, span, message));
                }
                Kind::Verbatim => self.splice(&directive, span)?,
                Kind::LineMarker => {}
            }
        }
        if let Some(conditional) = conditionals.pop() {
            return Err(Diagnostic::error(Code::UnbalancedDirective, conditional.span, "this `#if` is never closed")
                .hint("add `#endif` in the same file"));
        }
        self.chunks.push(Chunk { text: text.clone(), span: Span::new(file, from..text.len()) });
        self.open.pop();
        Ok(())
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

    fn include(&mut self, directive: &Directive<'_>, span: Span) -> Result<(), Diagnostic> {
        let Some((path, _)) = scan::quoted(directive.argument) else {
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
        self.file(file, &text)
    }

    /// A token cannot lie in two files, so the string becomes a text of its own.
    fn splice(&mut self, directive: &Directive<'_>, span: Span) -> Result<(), Diagnostic> {
        let (mut spliced, mut from) = (String::new(), 0);
        for (range, path) in includes_in(directive.argument) {
            let at = Span::new(span.file, directive.range.start + range.start..directive.range.start + range.end);
            let (_, text) = self.includer.include(path, at)?;
            self.count(&text, at)?;
            spliced.extend([&directive.argument[from..range.start], &text, "\n"]);
            from = range.end;
        }
        let text: Arc<str> = (spliced + &directive.argument[from..]).into();
        self.chunks.push(Chunk::whole(self.includer.spliced(span, text.clone()), text));
        Ok(())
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
