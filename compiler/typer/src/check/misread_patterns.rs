//! Warnings of patterns that LIGO 0.69 compiles to another test than the one that is written.

use super::Checker;
use crate::tree::{Pattern, PatternKind};
use crate::types::{Row, Type};
use rustc_hash::FxHashSet;
use source::{Code, Diagnostic, Rule, Span};

impl Checker {
    /// That release takes a field's place among the sorted names for its place in the layout. It gives a script only if
    /// the field that is there can be tested in the same way.
    pub(super) fn warn_of_misread_fields(&mut self, row: &Row, parts: &[Pattern]) {
        if !self.has(Rule::CombPatternsAreMisread) {
            return;
        }
        for (index, (part, &(tested, _))) in parts.iter().zip(&self.types().layout(row).leaves).enumerate() {
            let (name, ty) = row.fields[tested];
            let is_alike = match (self.types().get(part.ty), self.types().get(ty)) {
                (Type::Builtin(one, _), Type::Builtin(other, _)) => one == other,
                (Type::Variant(_), Type::Variant(_)) | (Type::Record(_), Type::Record(_)) => true,
                _ => false,
            };
            if tested != index && is_alike && has_test(part) {
                let message =
                    format!("this tests `{}`, but LIGO 0.69 tests `{name}` in its place", row.fields[index].0);
                let warning = Diagnostic::warning(Code::MisreadPattern, part.span, message);
                self.report(
                    warning.hint("check a deployed script with `ligoc verify`, and match this field by itself"),
                );
            }
        }
    }

    /// That release reads `true` and `false` as variables. It gives a script only if each case can still be reached.
    pub(super) fn warn_of_misread_booleans(&mut self, cases: &[Pattern]) {
        let words = std::mem::take(&mut self.file.boolean_words);
        if words.is_empty() {
            return;
        }
        let (words, mut misread, mut found) = (words.into_iter().collect(), cases.to_vec(), Vec::new());
        misread.iter_mut().for_each(|case| make_wildcards(case, &words, &mut found));
        if !self.is_each_case_used(&misread) {
            return;
        }
        for span in found {
            let message = "LIGO 0.69 takes this for a variable, which matches both `true` and `false`";
            let hint = "check a deployed script with `ligoc verify`, and write `True` or `False`";
            self.report(Diagnostic::warning(Code::MisreadPattern, span, message).hint(hint));
        }
    }
}

/// Makes a wildcard of each part that stands at one of `spans`, and adds its span to `found`.
fn make_wildcards(pattern: &mut Pattern, spans: &FxHashSet<Span>, found: &mut Vec<Span>) {
    match &mut pattern.kind {
        PatternKind::Case(_, parts) if parts.is_empty() && spans.contains(&pattern.span) => {
            found.push(pattern.span);
            pattern.kind = PatternKind::Wildcard;
        }
        PatternKind::Case(_, parts) | PatternKind::Record(parts) => {
            parts.iter_mut().for_each(|part| source::recurse(|| make_wildcards(part, spans, found)));
        }
        PatternKind::Wildcard | PatternKind::Variable(_) => {}
    }
}

fn has_test(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Case(..) => true,
        PatternKind::Record(parts) => parts.iter().any(|part| source::recurse(|| has_test(part))),
        PatternKind::Wildcard | PatternKind::Variable(_) => false,
    }
}
