//! Patterns.

use super::constructor::Constructor;
use super::{BOOL, Checker, UNIT};
use crate::tree::{CONS, NIL, NONE, Pattern, PatternKind};
use crate::types::{Builtin, Label, TypeId};
use ast::{Ident, Literal, PatternKind as Written};
use source::{Code, Diagnostic, Dialect, Name, Rule, Span};

/// A list pattern becomes one nested pair for each item.
const MAX_LIST_ITEMS: usize = 1_000;

impl Checker {
    /// The pattern of a `let` or a parameter, which must match every value.
    pub(super) fn irrefutable(&mut self, written: &ast::Pattern, ty: TypeId) -> Pattern {
        let reported = self.diagnostics.len();
        let pattern = self.pattern(written, ty);
        if self.diagnostics.len() == reported
            && !matches!(pattern.kind, PatternKind::Variable(_) | PatternKind::Wildcard)
        {
            self.check_coverage(std::slice::from_ref(&pattern), written.span);
        }
        pattern
    }

    /// Creates the pattern's variables, without bringing them into scope.
    pub(super) fn pattern(&mut self, written: &ast::Pattern, ty: TypeId) -> Pattern {
        let first = self.file.locals.len();
        let pattern = self.pattern_part(written, ty);
        if self.file.locals.len() > first + 1 {
            let variables =
                self.file.locals[first..].iter().map(|&id| &self.program[id]).filter(|variable| variable.name != "_");
            let names: Vec<Ident> =
                variables.map(|variable| Ident { name: variable.name, span: variable.span }).collect();
            self.check_distinct(names.into_iter(), Code::RepeatedVariable, "variable");
        }
        pattern
    }

    fn pattern_part(&mut self, written: &ast::Pattern, ty: TypeId) -> Pattern {
        let span = written.span;
        let kind = source::recurse(|| match &written.kind {
            Written::Wildcard => PatternKind::Wildcard,
            Written::Variable(name) => {
                let variable = self.add_variable(name.name, name.span, ty);
                self.variable_mut(variable).usage.is_vague = self.file.binds_vaguely;
                self.file.locals.push(variable);
                PatternKind::Variable(variable)
            }
            Written::Literal(literal) => self.literal_pattern(literal, ty, span),
            Written::Constructor(path, argument) => self.constructor_pattern(path, argument.as_deref(), ty, span),
            Written::List(items, rest) => self.list_pattern(items, rest.as_deref(), ty, span),
            Written::Array(items) if self.types().is(ty, Builtin::List) => self.list_pattern(items, None, ty, span),
            Written::Array(items) if items.is_empty() => self.literal_pattern(&Literal::Unit, ty, span),
            Written::Tuple(items) | Written::Array(items) => {
                let (tuple, row) = self.tuple_type(items.len(), ty);
                self.expect_pattern(tuple, ty, span);
                PatternKind::Record(
                    items.iter().zip(row.types()).map(|(item, ty)| self.pattern_part(item, ty)).collect(),
                )
            }
            Written::Record(fields) => self.record_pattern(fields, ty, span),
            Written::Annotated(inner, annotation) => {
                let annotated = self.annotation(annotation);
                self.expect_pattern(annotated, ty, span);
                let binds_vaguely = std::mem::take(&mut self.file.binds_vaguely);
                let inner = self.pattern_part(inner, annotated);
                self.file.binds_vaguely = binds_vaguely;
                inner.kind
            }
        });
        Pattern { kind, ty, span }
    }

    fn expect_pattern(&mut self, actual: TypeId, expected: TypeId, span: Span) {
        if !self.unify(actual, expected) {
            let message =
                format!("this pattern matches `{}`, but the value is `{}`", self.show(actual), self.show(expected));
            self.report(Diagnostic::error(Code::PatternMismatch, span, message));
        }
    }

    fn literal_pattern(&mut self, literal: &Literal, ty: TypeId, span: Span) -> PatternKind {
        match literal {
            Literal::Unit => self.expect_pattern(UNIT, ty, span),
            Literal::Bool(value) => {
                self.expect_pattern(BOOL, ty, span);
                if self.has(Rule::BooleanPatternsAreMisread) && self.file.dialect == Dialect::CameLigo {
                    self.file.boolean_words.push(span);
                }
                return PatternKind::Case(usize::from(*value), vec![]);
            }
            _ => {
                let hint = self.in_dialect(
                    "bind it to a variable and compare with `if`",
                    "bind it to a variable and compare with `if` or `switch`",
                );
                self.report(
                    Diagnostic::error(Code::LiteralPattern, span, "a pattern cannot match a number, a string or bytes")
                        .hint(hint),
                );
            }
        }
        PatternKind::Wildcard
    }

    fn constructor_pattern(
        &mut self,
        path: &ast::Path,
        argument: Option<&ast::Pattern>,
        ty: TypeId,
        span: Span,
    ) -> PatternKind {
        let Some(Constructor { ty: variant, tag, argument: wanted }) = self.constructor(path, ty) else {
            return self.failed_pattern(argument);
        };
        self.expect_pattern(variant, ty, span);
        let argument = match argument {
            _ if self.has(Rule::LooseConstructorPatterns) => self.old_argument_pattern(argument, wanted, span),
            Some(argument) => self.pattern_part(argument, wanted),
            None => {
                if !self.unify(wanted, UNIT) {
                    self.report(self.missing_argument(path, wanted, span).hint("match it with `_` to ignore it"));
                }
                Pattern { kind: PatternKind::Wildcard, ty: wanted, span }
            }
        };
        match self.types().builtin(variant) {
            Some((Builtin::Unit, _)) => argument.kind,
            Some((builtin, _)) if builtin == Builtin::Bool || tag == NONE => {
                // Such a case holds nothing, so a variable for what it holds has nothing to stand for.
                if argument.variable().is_some_and(|variable| !self.program[variable].name.starts_with('_')) {
                    self.report(Diagnostic::error(
                        Code::ConstructorArgument,
                        argument.span,
                        format!("`{}` takes no argument", path.last.name),
                    ));
                }
                PatternKind::Case(tag, vec![])
            }
            _ => PatternKind::Case(tag, vec![argument]),
        }
    }

    /// Old JsLIGO ignored the annotation of a case, and the library's constructors have since gained arguments.
    fn old_argument_pattern(&mut self, written: Option<&ast::Pattern>, ty: TypeId, span: Span) -> Pattern {
        match written.map(|written| (written, &written.kind)) {
            None | Some((_, Written::Literal(Literal::Unit))) => Pattern { kind: PatternKind::Wildcard, ty, span },
            Some((_, Written::Annotated(inner, annotation))) => {
                let reported = self.diagnostics.len();
                let annotated = self.annotation(annotation);
                if self.diagnostics.drain(reported..).len() == 0 {
                    self.unify(annotated, ty);
                }
                self.pattern_part(inner, ty)
            }
            Some((written, _)) => self.pattern_part(written, ty),
        }
    }

    /// Still declares the variables, so that their uses are not reported too.
    fn failed_pattern<'a>(&mut self, parts: impl IntoIterator<Item = &'a ast::Pattern>) -> PatternKind {
        PatternKind::Record(parts.into_iter().map(|part| self.pattern_part(part, TypeId::ERROR)).collect())
    }

    fn list_pattern(
        &mut self,
        items: &[ast::Pattern],
        rest: Option<&ast::Pattern>,
        ty: TypeId,
        span: Span,
    ) -> PatternKind {
        if items.len() > MAX_LIST_ITEMS {
            self.report(Diagnostic::error(
                Code::PatternTooLarge,
                span,
                format!("a list pattern can have at most {MAX_LIST_ITEMS} items"),
            ));
            return self.failed_pattern(items.iter().chain(rest));
        }
        let (list, item) = self.container(Builtin::List, ty);
        self.expect_pattern(list, ty, span);
        let items: Vec<Pattern> = items.iter().map(|written| self.pattern_part(written, item)).collect();
        let rest = match rest {
            Some(rest) => self.pattern_part(rest, list),
            None => Pattern { kind: PatternKind::Case(NIL, vec![]), ty: list, span },
        };
        items
            .into_iter()
            .rfold(rest, |tail, head| Pattern { kind: PatternKind::Case(CONS, vec![head, tail]), ty: list, span })
            .kind
    }

    fn record_pattern(&mut self, fields: &[(Ident, ast::Pattern)], ty: TypeId, span: Span) -> PatternKind {
        let Some((record, row)) = self.record_type(fields.iter().map(|field| field.0), ty, span) else {
            return self.failed_pattern(fields.iter().map(|field| &field.1));
        };
        self.expect_pattern(record, ty, span);
        let mut parts: Vec<Pattern> = row.types().map(|ty| Pattern { kind: PatternKind::Wildcard, ty, span }).collect();
        for (name, written) in fields {
            if let Some((index, ty)) = row.find(Label::Name(name.name)) {
                parts[index] = self.pattern_part(written, ty);
                // A record pattern must name every field, so a punned one that goes unused is no slip.
                if let Some(variable) = parts[index].variable()
                    && written.span == name.span
                {
                    self.variable_mut(variable).usage.read = true;
                }
            }
        }
        self.warn_of_misread_fields(&row, &parts);
        if record != ty {
            let names: Vec<Name> = fields.iter().map(|(name, _)| name.name).collect();
            let are_annotated = fields.iter().all(|(_, written)| matches!(written.kind, Written::Annotated(..)));
            self.note_record_literal(record, &names, are_annotated, span);
        }
        PatternKind::Record(parts)
    }
}
