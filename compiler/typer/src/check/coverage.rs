//! Missing and unused cases.
//!
//! The patterns form a matrix, which is split on its first column again and again, as in Maranget, "Warnings for
//! pattern matching" (2007). A row that comes first in some part is used; a part with no row is a missing case.

use super::Checker;
use crate::tree::{CONS, NIL, NONE, Pattern, PatternKind};
use crate::types::{Builtin, TypeId, Types};
use source::{Code, Diagnostic, Span};

/// Splitting can take exponential time; a match that needs more steps than this is refused.
const MAX_STEPS: usize = 2_000_000;
const MAX_EXAMPLES: usize = 3;

#[derive(Clone)]
struct Row<'a> {
    /// The first column is last; `None` matches anything.
    columns: Vec<Option<&'a Pattern>>,
    arm: usize,
}

/// One step of the way to a part of the matrix. Read in order, the steps spell a value.
#[derive(Clone, Copy)]
enum Step {
    Anything,
    Record(TypeId),
    Case(TypeId, usize),
}

struct Coverage<'a> {
    types: &'a Types,
    used: Vec<bool>,
    missing: Vec<Vec<Step>>,
    path: Vec<Step>,
    steps: usize,
}

impl Checker {
    /// Gives whether the patterns leave out a case that did not exist when they were written, which is no error.
    pub(super) fn check_coverage(&mut self, patterns: &[Pattern], span: Span) -> bool {
        let Coverage { used, missing, steps, .. } = Coverage::of(self.types(), patterns);
        if steps > MAX_STEPS {
            self.report(
                Diagnostic::error(Code::PatternTooLarge, span, "this match has too many combinations to check")
                    .hint("split it into nested matches"),
            );
            return false;
        }
        let is_later = |step: &Step| matches!(*step, Step::Case(ty, tag) if self.is_later_constructor(ty, tag));
        let (later, missing): (Vec<_>, Vec<_>) = missing.into_iter().partition(|steps| steps.iter().any(is_later));
        if !missing.is_empty() {
            let example = |steps: &Vec<Step>| {
                format!(
                    "`{}`",
                    Example {
                        types: self.types(),
                        js: self.file.dialect == source::Dialect::JsLigo,
                        steps: steps.iter()
                    }
                    .next(false)
                )
            };
            let examples: Vec<String> = missing.iter().take(MAX_EXAMPLES).map(example).collect();
            let more = if missing.len() > MAX_EXAMPLES { " and more" } else { "" };
            self.report(Diagnostic::error(
                Code::MissingCase,
                span,
                format!("this does not match {}{more}", examples.join(", ")),
            ));
        }
        for (pattern, _) in patterns.iter().zip(used).filter(|(_, used)| !used) {
            self.report(Diagnostic::error(
                Code::UnusedCase,
                pattern.span,
                "this case is never reached: those before it match all that it does",
            ));
        }
        !later.is_empty()
    }

    pub(super) fn is_each_case_used(&self, patterns: &[Pattern]) -> bool {
        !Coverage::of(self.types(), patterns).used.contains(&false)
    }
}

fn refining(pattern: &Pattern) -> Option<&Pattern> {
    matches!(pattern.kind, PatternKind::Record(_) | PatternKind::Case(..)).then_some(pattern)
}

fn case_count(types: &Types, ty: TypeId) -> usize {
    types.variant(ty).map_or(2, |row| row.fields.len())
}

fn case_arity(types: &Types, ty: TypeId, tag: usize) -> usize {
    match types.builtin(ty) {
        Some((Builtin::Bool, _)) => 0,
        Some((Builtin::List, _)) if tag == CONS => 2,
        Some(_) if tag == NONE => 0,
        _ => 1,
    }
}

impl<'a> Row<'a> {
    /// Replaces the first column by the `arity` columns inside it.
    fn open(mut self, arity: usize) -> Row<'a> {
        match self.columns.pop().flatten().map(|pattern| &pattern.kind) {
            Some(PatternKind::Record(parts) | PatternKind::Case(_, parts)) if parts.len() == arity => {
                self.columns.extend(parts.iter().rev().map(refining));
            }
            _ => self.columns.resize(self.columns.len() + arity, None),
        }
        self
    }

    fn first(&self) -> Option<&'a Pattern> {
        self.columns.last().copied().flatten()
    }
}

impl<'a> Coverage<'a> {
    fn of(types: &'a Types, patterns: &[Pattern]) -> Coverage<'a> {
        let used = vec![false; patterns.len()];
        let mut coverage = Coverage { types, used, missing: vec![], path: vec![], steps: 0 };
        let row = |(arm, pattern)| Row { columns: vec![refining(pattern)], arm };
        coverage.split(patterns.iter().enumerate().map(row).collect());
        coverage
    }

    fn split(&mut self, rows: Vec<Row<'_>>) {
        self.steps += 1 + rows.len();
        let Some(top) = rows.first() else {
            if self.missing.len() <= MAX_EXAMPLES {
                self.missing.push(self.path.clone());
            }
            return;
        };
        if top.columns.iter().rev().all(Option::is_none) || self.steps > MAX_STEPS {
            self.used[top.arm] = true;
            return;
        }
        match rows.iter().find_map(Row::first) {
            Some(Pattern { kind: PatternKind::Record(parts), ty, .. }) => {
                self.descend(Step::Record(*ty), rows, parts.len())
            }
            Some(pattern) => self.split_cases(pattern.ty, rows),
            None => self.descend(Step::Anything, rows, 0),
        }
    }

    fn split_cases(&mut self, ty: TypeId, rows: Vec<Row<'_>>) {
        let tag_of = |row: &Row<'_>| {
            row.first().and_then(|pattern| if let PatternKind::Case(tag, _) = pattern.kind { Some(tag) } else { None })
        };
        let count = rows.iter().filter_map(tag_of).fold(case_count(self.types, ty), |count, tag| count.max(tag + 1));
        let mut is_named = vec![false; count];
        rows.iter().filter_map(tag_of).for_each(|tag| is_named[tag] = true);
        // The cases that no row names all fare alike, so a few of them stand for the rest.
        let unnamed = (0..count).filter(|&tag| !is_named[tag]).take(MAX_EXAMPLES + 1);
        let unnamed = unnamed.take(if rows.iter().any(|row| tag_of(row).is_none()) { 1 } else { usize::MAX });
        let mut tags: Vec<usize> = (0..count).filter(|&tag| is_named[tag]).chain(unnamed).collect();
        tags.sort_unstable();
        let mut parts: Vec<Vec<Row<'_>>> = vec![Vec::new(); count];
        for row in rows {
            match tag_of(&row) {
                Some(tag) => parts[tag].push(row),
                None => tags.iter().for_each(|&tag| parts[tag].push(row.clone())),
            }
        }
        for tag in tags {
            self.descend(Step::Case(ty, tag), std::mem::take(&mut parts[tag]), case_arity(self.types, ty, tag));
        }
    }

    fn descend(&mut self, step: Step, rows: Vec<Row<'_>>, arity: usize) {
        self.path.push(step);
        source::recurse(|| self.split(rows.into_iter().map(|row| row.open(arity)).collect()));
        self.path.pop();
    }
}

/// Spells a missing case as a pattern.
struct Example<'a> {
    types: &'a Types,
    js: bool,
    steps: std::slice::Iter<'a, Step>,
}

impl Example<'_> {
    fn next(&mut self, is_argument: bool) -> String {
        let (text, is_compound) = source::recurse(|| match self.steps.next() {
            None | Some(Step::Anything) => ("_".into(), false),
            Some(&Step::Record(ty)) => (self.record(ty), false),
            Some(&Step::Case(ty, tag)) => self.case(ty, tag),
        });
        if is_argument && is_compound && !self.js { format!("({text})") } else { text }
    }

    fn record(&mut self, ty: TypeId) -> String {
        let Some(row) = self.types.record(ty) else { return "_".into() };
        let (open, joiner, separator, close) = match (row.is_numbered(), self.js) {
            (true, true) => ("[", "", ", ", "]"),
            (true, false) => ("(", "", ", ", ")"),
            (false, true) => ("{ ", ": ", ", ", " }"),
            (false, false) => ("{ ", " = ", "; ", " }"),
        };
        let part = |field: &(_, _)| {
            if row.is_numbered() { self.next(false) } else { format!("{}{joiner}{}", field.0, self.next(false)) }
        };
        format!("{open}{}{close}", row.fields.iter().map(part).collect::<Vec<_>>().join(separator))
    }

    fn case(&mut self, ty: TypeId, tag: usize) -> (String, bool) {
        let (name, holds_unit) = match self.types.builtin(ty) {
            Some((Builtin::Bool, _)) => return ((tag == 1).to_string(), false),
            Some((Builtin::List, _)) if tag == NIL => return ("[]".into(), false),
            Some((Builtin::List, _)) => {
                let (head, tail) = (self.next(true), self.next(false));
                return (if self.js { format!("[{head}, ...{tail}]") } else { format!("{head} :: {tail}") }, true);
            }
            Some(_) if tag == NONE => return (if self.js { "None()" } else { "None" }.into(), false),
            Some(_) => ("Some".to_string(), false),
            None => match self.types.variant(ty).and_then(|row| row.fields.get(tag)) {
                Some(&(label, argument)) => (label.to_string(), self.types.is(argument, Builtin::Unit)),
                None => ("_".into(), true),
            },
        };
        match (self.next(true), holds_unit, self.js) {
            (_, true, true) => (format!("{name}()"), false),
            (_, true, false) => (name, false),
            (argument, false, true) => (format!("{name}({argument})"), false),
            (argument, false, false) => (format!("{name} {argument}"), true),
        }
    }
}
