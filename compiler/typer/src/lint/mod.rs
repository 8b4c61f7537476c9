//! Warnings for programs that are well typed, and do what LIGO makes them do, but most likely not what their author means.

mod calls;
mod dropped;
mod effects;
mod slices;

use crate::tree::{Binding, Expr, ExprKind, FileIndex, Program};
use effects::Summaries;
use rustc_hash::FxHashSet;
use source::{Code, Diagnostic, Dialect, Rule, Span};

#[derive(Clone, Default)]
pub(crate) struct Lints {
    summaries: Summaries,
    slices: slices::Slices,
}

impl Lints {
    /// `discarded` has the values that the file's JsLIGO statements drop.
    pub fn check_file(
        &mut self,
        program: &Program,
        file: FileIndex,
        discarded: &FxHashSet<Span>,
        dialect: Dialect,
        warnings: &mut Vec<Diagnostic>,
    ) {
        for &definition in &program.files[file.0].definitions {
            let binding = &program.definitions[definition];
            let mut dropped = dropped::Dropped::new(program, &mut self.summaries, discarded, dialect);
            let (mut has_slice, mut mappers) = (false, Vec::new());
            let mut thunks = Vec::from_iter(is_thunk(program, binding).then_some(binding));
            visit_all(&binding.value, &mut |expr| {
                warnings.extend(calls::check(program, expr));
                mappers.extend(calls::option_mapper(program, expr));
                if let ExprKind::Block(bindings, _) = &expr.kind {
                    thunks.extend(bindings.iter().filter(|local| is_thunk(program, local)));
                }
                dropped.visit(expr);
                has_slice |= self.slices.is_source(program, expr);
            });
            let dropped = dropped.finish();
            // A test calls entrypoints for their storage alone, and transfers for their effect alone.
            if !dropped.is_empty() && !self.uses_test(program, definition) {
                warnings.extend(dropped);
            }
            warnings.extend(thunks.into_iter().filter_map(|thunk| self.changed_thunk(program, thunk)));
            warnings.extend(mappers.into_iter().filter_map(|mapper| self.failing_mapper(program, mapper)));
            if has_slice {
                self.slices.check(program, binding, warnings);
            }
        }
    }

    /// It matters when a value is computed only if that can fail or reads the chain.
    fn changed_thunk(&mut self, program: &Program, thunk: &Binding) -> Option<Diagnostic> {
        let effects = self.summaries.of_computing(program, &thunk.value);
        let message = "this is a thunk, so it is computed at each use and not here";
        (effects.can_fail || effects.reads_chain).then(|| {
            Diagnostic::warning(Code::ChangedResult, thunk.pattern.span, message).hint("ligoc 0.1.0 computed it here")
        })
    }

    fn failing_mapper(&mut self, program: &Program, mapper: &Expr) -> Option<Diagnostic> {
        let message = "computing this function can fail, and LIGO computes it only if the option holds a value";
        let hint = "ligoc always computes it; bind it to a name first, or use a `match`";
        let can_fail = self.summaries.of_computing(program, mapper).can_fail;
        can_fail.then(|| Diagnostic::warning(Code::DroppedFailure, mapper.span, message).hint(hint))
    }

    /// Code after a `switch` or a loop that always leaves is dropped here and kept by LIGO. That shows only if it needs a
    /// top-level value which can fail, since LIGO then computes that value at the start of every call.
    pub fn check_unreachable(&mut self, program: &Program, dropped: &[Binding], warnings: &mut Vec<Diagnostic>) {
        let mut seen = FxHashSet::default();
        for binding in dropped {
            let mut pending = vec![&binding.value];
            while let Some(value) = pending.pop() {
                visit_all(value, &mut |expr| {
                    let ExprKind::Variable(id, _) = expr.kind else { return };
                    let variable = &program[id];
                    let Some(definition) = variable.definition.and_then(|place| program.definitions.get(place)) else {
                        return;
                    };
                    if variable.in_library || !seen.insert(id) {
                        return;
                    }
                    pending.push(&definition.value);
                    if self.summaries.of_computing(program, &definition.value).can_fail {
                        let message = format!(
                            "this is never reached, but for its sake LIGO computes `{}` at the start of every call, which can fail",
                            variable.name
                        );
                        let warning = Diagnostic::warning(Code::UnreachableCode, binding.value.span, message);
                        warnings.push(warning.hint("ligoc computes it only if other code needs it; remove this code"));
                    }
                });
            }
        }
    }

    pub fn uses_test(&mut self, program: &Program, definition: usize) -> bool {
        self.summaries.of_definition(program, definition).uses_test
    }

    /// Warns of the top-level values of a file and of its imports that can make a contract fail before it starts.
    pub fn check_top_level(&mut self, program: &Program, file: FileIndex, warnings: &mut Vec<Diagnostic>) {
        for contents in program.with_imports(file) {
            for &definition in &contents.definitions {
                let binding = &program.definitions[definition];
                let effects = self.summaries.of_computing(program, &binding.value);
                if !effects.can_fail || is_thunk(program, binding) || self.uses_test(program, definition) {
                    continue;
                }
                let span = binding.pattern.span;
                if contents.statements.contains(&definition) {
                    let message = "this runs at the start of every entrypoint and view, and can make them fail";
                    let warning = Diagnostic::warning(Code::ChangedResult, span, message);
                    warnings
                        .push(warning.hint("ligoc 0.1.0 left it out; move the check into the functions that need it"));
                } else if effects.reads_chain {
                    let is_used = binding.pattern.variables().iter().any(|&variable| program[variable].usage.read);
                    let message = match is_used {
                        _ if program.types.edition().has(Rule::UnitPatternIsNoUse) => {
                            "this reads the chain and can fail, but under this edition `let () = name` leaves it out, and every later view computes it"
                        }
                        true => {
                            "this reads the chain and can fail, and it is computed at the start of every call, not where it is used"
                        }
                        false => "this reads the chain and can fail, but nothing uses it, so it is never computed",
                    };
                    let warning = Diagnostic::warning(Code::TopLevelEffect, span, message);
                    warnings.push(warning.hint("make it a function of `unit`, and call that where the check belongs"));
                }
            }
        }
    }
}

fn is_thunk(program: &Program, binding: &Binding) -> bool {
    binding.pattern.variable().is_some_and(|id| program[id].has("thunk") && !program[id].mutable)
}

fn visit_all<'e>(expr: &'e Expr, visit: &mut impl FnMut(&'e Expr)) {
    visit(expr);
    expr.for_each_child(|child| source::recurse(|| visit_all(child, visit)));
}

/// The name and the arguments, if this is a call of one of the library's functions.
fn library_call<'e>(program: &Program, expr: &'e Expr) -> Option<(&'static str, &'e [Expr])> {
    let ExprKind::Call(function, arguments) = &expr.kind else { return None };
    let ExprKind::Variable(variable, _) = function.kind else { return None };
    program[variable].in_library.then(|| (program[variable].name.as_str(), &arguments[..]))
}
