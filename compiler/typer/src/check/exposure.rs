//! Follows types to where they can be seen on chain, and warns of those that no annotation has decided.

use super::Checker;
use super::layout_choice::Guess;
use crate::tree::{Exposure, Expr, VarId};
use crate::types::{Builtin, TypeId};
use rustc_hash::FxHashSet;
use source::{Code, Diagnostic, Name, Span};

/// A type that reaches the chain.
#[derive(Clone)]
pub(super) struct Exposed {
    ty: TypeId,
    exposure: Exposure,
    /// The function that takes it there, and where that is named.
    through: Name,
    span: Span,
}

impl Checker {
    pub(super) fn expose(&mut self, ty: TypeId, exposure: Exposure, through: Name, span: Span) {
        let is_plain = self.types().builtin(ty).is_some_and(|(builtin, _)| builtin.arity() == 0);
        if !is_plain {
            self.file.exposed.push(Exposed { ty, exposure, through, span });
        }
    }

    /// Exposes what one of the library's primitives puts on chain.
    pub(super) fn expose_operands(&mut self, primitive: Name, arguments: &[Expr], result: TypeId, span: Span) {
        let argument = |index: usize| arguments.get(index).map_or(TypeId::ERROR, |argument| argument.ty);
        let (types, exposure) = match primitive.as_str() {
            "FAILWITH" => (vec![argument(0)], Exposure::Shown),
            "PACK" | "TICKET" => (vec![argument(0)], Exposure::Published),
            "EMIT" => (vec![argument(1)], Exposure::Published),
            "CREATE_CONTRACT" => (vec![argument(0)], Exposure::Published),
            "CONTRACT" | "ENTRYPOINT" | "UNPACK" | "CONSTANT" => (vec![result], Exposure::Matched),
            "VIEW" => (vec![argument(1), result], Exposure::Matched),
            _ => return,
        };
        types.into_iter().for_each(|ty| self.expose(ty, exposure, primitive, span));
    }

    /// Notes which type parameters of a generic value are among the types exposed since the first `before`.
    pub(super) fn note_exposed_parameters(&mut self, variable: VarId, before: usize) {
        for at in before..self.file.exposed.len() {
            let Exposed { ty, exposure, .. } = self.file.exposed[at];
            for part in self.program.types.variables(ty) {
                let Some(index) = self.program[variable].generics.iter().position(|&generic| generic == part) else {
                    continue;
                };
                let exposes = &mut self.variable_mut(variable).usage.exposes;
                if !exposes.contains(&(index, exposure)) {
                    exposes.push((index, exposure));
                }
            }
        }
    }

    /// At a use of a generic value, exposes the types that it passes on to the chain.
    pub(super) fn expose_arguments(&mut self, variable: VarId, arguments: &[TypeId], span: Span) {
        for at in 0..self.program[variable].usage.exposes.len() {
            let (index, exposure) = self.program[variable].usage.exposes[at];
            self.expose(arguments[index], exposure, self.program[variable].name, span);
        }
    }

    pub(super) fn warn_of_exposed_types(&mut self) {
        let mut exposed = std::mem::take(&mut self.file.exposed);
        if self.file.in_library || self.diagnostics.iter().any(Diagnostic::is_error) {
            return;
        }
        // Each type is looked at once, under its strongest exposure.
        exposed.sort_by_key(|exposed| std::cmp::Reverse(exposed.exposure));
        let mut seen = FxHashSet::default();
        for exposed in &exposed {
            let parts = self.types().parts(exposed.ty, &mut seen);
            let mut warnings: Vec<Diagnostic> =
                parts.iter().filter_map(|&part| self.warning_for(part, exposed)).collect();
            warnings.dedup_by_key(|warning| (warning.code, warning.span));
            self.diagnostics.append(&mut warnings);
            parts.iter().for_each(|&part| self.fix_layout(part));
        }
    }

    /// What is on chain must not depend on a file that is checked later.
    fn fix_layout(&mut self, ty: TypeId) {
        let Some(row) = self.types().record(ty).cloned() else { return };
        if !row.is_numbered() && !self.types().is_layout_known(row.layout) {
            let layout = self.types().default_layout(row.fields.len());
            let layout = self.program.types.add_layout(Some(layout));
            self.program.types.unify_layouts(row.layout, layout);
        }
    }

    fn warning_for(&mut self, part: TypeId, exposed: &Exposed) -> Option<Diagnostic> {
        let Exposed { exposure, through, span, .. } = *exposed;
        if let Some(guess) = self.guesses.get(&part).cloned() {
            if let (Some(layout), Some(own)) = (guess.deferred, self.types().record(part).map(|row| row.layout)) {
                if self.types().is_layout_known(own) {
                    return None;
                }
                self.program.types.unify_layouts(own, layout);
            }
            let warning = self.warning_for_guess(part, &guess, exposed)?;
            self.guesses.remove(&part);
            return Some(warning);
        }
        if exposure == Exposure::Shown {
            return None;
        }
        let warning = if self.types().is_unknown(part) {
            let message = match (self.types().resolve(exposed.ty) == part, exposure) {
                (true, Exposure::Matched) => {
                    format!("nothing says which type `{through}` is to expect here, so it expects `unit`")
                }
                _ => format!(
                    "`{through}` puts the type `{}` on chain, and `unit` is taken for each `_`",
                    self.show(exposed.ty)
                ),
            };
            Diagnostic::warning(Code::DefaultedType, span, message)
        } else if self.looks_like_list(part) {
            let message =
                format!("`{through}` takes an array for the tuple `{}` here, and not for a list", self.show(part));
            Diagnostic::warning(Code::GuessedType, span, message)
        } else {
            return None;
        };
        Some(warning.hint(if exposure == Exposure::Matched { "annotate its result" } else { "annotate the value" }))
    }

    /// A JsLIGO array that became a tuple for want of an annotation, and has one item or only records.
    fn looks_like_list(&self, ty: TypeId) -> bool {
        let types = self.types();
        let Some(row) = types.tuple(ty) else { return false };
        let is_record = |item: TypeId| types.record(item).is_some_and(|row| !row.is_numbered());
        let is_untouched_array = self.file.arrays.contains(&row.layout) && !types.is_layout_known(row.layout);
        is_untouched_array
            && (row.fields.len() == 1 || row.types().all(|item| is_record(item) || types.is(item, Builtin::Operation)))
    }

    fn warning_for_guess(&self, ty: TypeId, guess: &Guess, exposed: &Exposed) -> Option<Diagnostic> {
        let through = exposed.through;
        if let Some(rival) = &guess.rival {
            let chosen =
                guess.chosen.as_ref().map_or("the default layout".to_owned(), |path| format!("the layout of `{path}`"));
            let message = format!("this gets {chosen}, but it also fits `{rival}`, which differs on chain");
            let warning = Diagnostic::warning(Code::AmbiguousLayout, guess.span, message);
            return Some(
                warning
                    .related(exposed.span, "its layout is seen here")
                    .hint("annotate it with the type that you mean"),
            );
        }
        let row = self.types().record(ty)?;
        let is_surprising = match exposed.exposure {
            Exposure::Shown => false,
            Exposure::Published => !guess.is_written_sorted,
            Exposure::Matched => row.fields.len() > 1,
        };
        let message =
            format!("no declared type fits this record, so `{through}` takes its fields in the order of their names");
        let warning = Diagnostic::warning(Code::GuessedType, guess.span, message)
            .related(exposed.span, "its layout is seen here");
        is_surprising
            .then(|| warning.hint("declare the type with the layout that the other side has, and annotate the record"))
    }
}
