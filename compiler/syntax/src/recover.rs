//! Runs a generated parser, and resumes after a syntax error.
//!
//! Recovery goes by layout: it leaves out the broken declaration, from the line that starts it to the next line
//! that is indented no deeper, and parses the file again. Grammars need no error rules, and valid input pays nothing.

use crate::{Arena, At, Bracket, Goal, Language, Token, Tokens};
use lalrpop_util::ParseError;
use source::{Code, Diagnostic, Span};
use std::convert::Infallible;

pub(crate) const MAX_ERRORS: usize = 20;
/// How many tokens recovery may parse again, over all its attempts.
const REPARSE_BUDGET: usize = 2_000_000;

/// Where a parser stopped, and the terminals that would have let it go on.
#[derive(Debug)]
pub struct Failure {
    /// The number of tokens, at the end of the input.
    pub at: At,
    pub expected: Vec<String>,
}

impl Failure {
    pub fn new<K>(error: ParseError<At, K, Infallible>, tokens: &Tokens<'_, K>) -> Failure {
        let end = tokens.list.len() as At;
        let (at, expected) = match error {
            ParseError::UnrecognizedToken { token: (at, ..), expected } => (at, expected),
            ParseError::UnrecognizedEof { expected, .. } => (end, expected),
            ParseError::ExtraToken { token: (at, ..) } | ParseError::InvalidToken { location: at } => (at, vec![]),
        };
        Failure { at, expected: expected.iter().map(|name| name.trim_matches('"').to_owned()).collect() }
    }

    pub fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|expected| expected == terminal)
    }

    /// The innermost open bracket, if the parser would have taken its closing.
    fn unclosed<'t, K: Copy + PartialEq>(
        &self,
        tokens: &'t Tokens<'t, K>,
        pairs: &[Bracket<K>],
    ) -> Option<&'t Token<'t, K>> {
        let (openings, closing, _) = pairs.iter().find(|(.., terminal)| self.expects(terminal))?;
        let mut depth = 1;
        tokens.list[..self.at as usize].iter().rev().find(|token| {
            depth += i32::from(token.kind == *closing) - i32::from(openings.contains(&token.kind));
            depth == 0
        })
    }

    /// "expected …, found …", at the token that was found.
    fn diagnostic<K: Copy>(&self, tokens: &Tokens<'_, K>, expected: &str) -> Diagnostic {
        let (span, found) = match tokens.list.get(self.at as usize) {
            Some(token) if token.text.len() > 40 || token.text.contains('\n') => (token.span, "a long literal".into()),
            Some(token) => (token.span, format!("`{}`", token.text)),
            None => {
                let after = |span: Span| Span { start: span.end, ..span };
                (tokens.list.last().map_or(tokens.end, |last| after(last.span)), "the end of the input".to_owned())
            }
        };
        Diagnostic::error(Code::SyntaxError, span, format!("expected {expected}, found {found}"))
    }
}

pub(crate) struct Parser<'a, 't, L: Language> {
    pub arena: &'a Arena,
    pub tokens: &'t Tokens<'t, L::Kind>,
    pub goal: Goal,
}

impl<'a, L: Language> Parser<'a, '_, L> {
    /// Parses all the tokens, stopping at the first error.
    pub fn parse_all(&self, diagnostics: &mut Vec<Diagnostic>) -> Option<L::Root<'a>> {
        let all = 0..self.tokens.list.len() as At;
        self.parse(all).map_err(|failure| diagnostics.extend(self.explain(&failure))).ok()
    }

    /// Parses a list of declarations, leaving out those that have syntax errors.
    pub fn parse_recovering(&self, diagnostics: &mut Vec<Diagnostic>) -> Option<L::Root<'a>> {
        recover(self, |failure| diagnostics.extend(self.explain(failure)))
    }

    fn parse(&self, indices: impl Iterator<Item = At>) -> Result<L::Root<'a>, Failure> {
        L::parse(self.arena, self.tokens, self.goal, indices)
    }

    /// `None` if the lexer has already reported the token.
    fn explain(&self, failure: &Failure) -> Option<Diagnostic> {
        if self.tokens.kind(failure.at) == Some(L::INVALID) {
            return None;
        }
        let mut error = failure.diagnostic(self.tokens, &L::VOCABULARY.describe(&failure.expected));
        if let Some(opening) = failure.unclosed(self.tokens, L::BRACKETS) {
            error = error.related(opening.span, format!("this `{}` is still open", opening.text));
        }
        error.hints = L::hints(self.tokens, failure);
        Some(error)
    }
}

pub(crate) fn recover<'a, L: Language>(
    parser: &Parser<'a, '_, L>,
    mut report: impl FnMut(&Failure),
) -> Option<L::Root<'a>> {
    let count = parser.tokens.list.len() as At;
    let mut failure = match parser.parse(0..count) {
        Ok(tree) => return Some(tree),
        Err(failure) => failure,
    };
    let mut kept: Vec<At> = (0..count).collect();
    let mut budget = REPARSE_BUDGET;
    'errors: for _ in 0..MAX_ERRORS {
        report(&failure);
        for (start, end) in cuts::<L>(parser.tokens, &kept, failure.at) {
            budget = budget.checked_sub(kept.len())?;
            let resumed = kept.get(end).copied().unwrap_or(count);
            match parser.parse(kept[..start].iter().chain(&kept[end..]).copied()) {
                Ok(tree) => return Some(tree),
                Err(next) if next.at > resumed => {
                    kept.drain(start..end);
                    failure = next;
                    continue 'errors;
                }
                Err(_) => {}
            }
        }
        break;
    }
    None
}

/// The stretches of `kept` that may be the broken declaration, innermost first.
fn cuts<L: Language>(tokens: &Tokens<'_, L::Kind>, kept: &[At], failed: At) -> Vec<(usize, usize)> {
    let indent = |position: usize| tokens[kept[position]].indent;
    let failed = kept.partition_point(|&at| at < failed);
    let mut cuts = Vec::new();
    // An unclosed bracket may swallow the next declaration, so two are tried at each depth.
    let (mut outer, mut tried) = (u16::MAX, 0);
    for start in (0..failed).rev() {
        let Some(column) = indent(start)
            .filter(|&c| (c < outer || c == outer && tried < 2) && L::starts_declaration(tokens, kept[start]))
        else {
            continue;
        };
        (outer, tried) = (column, if column == outer { tried + 1 } else { 1 });
        let ends_here = |&position: &usize| match indent(position) {
            Some(other) => other < column || (other == column && L::starts_declaration(tokens, kept[position])),
            None => false,
        };
        match (failed..kept.len()).find(ends_here) {
            Some(end) if indent(end) == Some(column) || tokens[kept[end]].kind == L::BLOCK_END => {
                cuts.push((start, end))
            }
            Some(_) => {}
            None => cuts.push((start, kept.len())),
        }
        if cuts.len() == 8 {
            break;
        }
    }
    // Stray tokens between declarations.
    let next = (failed + 1..kept.len()).find(|&p| indent(p) == Some(0) && L::starts_declaration(tokens, kept[p]));
    cuts.push((failed, next.unwrap_or(kept.len())));
    cuts
}
