//! Random values and mutants.

use super::site::Site;
use crate::data::text;
use crate::fault::Fallible;
use crate::mutation::{self, Mutation};
use crate::runner::Test;
use ir::eval::{Stop, Stopped};
use michelson::Value;
use num_traits::ToPrimitive;
use source::{Code, Diagnostic, Span};
use std::path::Path;

/// A mutant that needs more steps than this is taken to loop for ever.
const MUTANT_STEPS: u64 = 1_000_000;

pub(super) fn random(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Bool(small)] = site.arguments else { return Err(site.ill_typed()) };
    let message = "values of this type cannot be drawn: it holds a function, a contract, a ticket or the like";
    test.host.random.value(&test.program.types, site.result, *small).ok_or_else(|| site.misuse(message))
}

/// The mutant with an index, paired with its `mutation`.
pub(super) fn mutate(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::Nat(index), value] = site.arguments else { return Err(site.ill_typed()) };
    let mutations = mutation::mutations(test.host.session, test.program, value, site.types[1], site.span);
    let Some(mutation) = index.to_usize().and_then(|index| mutations.get(index)) else {
        return Ok(Value::option(None));
    };
    match mutant(test, value, mutation, site.span) {
        Ok(mutant) => Ok(Value::option(Some(Value::pair(mutant, mutation.to_value(test.host.session.files()))))),
        Err(stopped) if is_internal(&stopped) => Err(stopped),
        Err(_) => Ok(Value::option(None)),
    }
}

/// The result and the `mutation` of each mutant that `check` does not fail on; only the first unless `all`.
pub(super) fn survivors(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [value, check, Value::Bool(all)] = site.arguments else { return Err(site.ill_typed()) };
    let (before, steps, was_in_mutant) = (test.host.save(), test.steps, test.host.is_in_mutant);
    warn_if_original_fails(test, site, value, check)?;
    let mut found = vec![];
    for mutation in mutation::mutations(test.host.session, test.program, value, site.types[0], site.span) {
        (test.steps, test.host.is_in_mutant) = (steps.min(MUTANT_STEPS), true);
        let result =
            mutant(test, value, &mutation, site.span).and_then(|mutant| test.apply(check.clone(), mutant, site.span));
        (test.steps, test.host.is_in_mutant) = (steps, was_in_mutant);
        test.host.restore(before.clone());
        match result {
            Ok(result) => found.push(Value::pair(result, mutation.to_value(test.host.session.files()))),
            Err(stopped) if is_internal(&stopped) => return Err(stopped),
            Err(_) => {}
        }
        if !all && !found.is_empty() {
            break;
        }
    }
    Ok(Value::list(found))
}

/// A check that fails on the original fails on every mutant too, and so would seem to catch them all.
fn warn_if_original_fails(test: &mut Test<'_, '_>, site: &Site<'_>, original: &Value, check: &Value) -> Fallible<()> {
    let (before, steps) = (test.host.save(), test.steps);
    let result = crate::runner::aside(test, |test| test.apply(check.clone(), original.clone(), site.span));
    test.host.restore(before);
    test.steps = steps;
    match result {
        Err(stopped) if is_internal(&stopped) => return Err(stopped),
        Err(_) => {
            let warning = Diagnostic::warning(Code::DoubtfulTest, site.span, "this check fails on the original too");
            test.host
                .doubts
                .push(warning.hint("so it fails on every mutant, and says nothing about them; make it pass first"));
        }
        Ok(_) => {}
    }
    Ok(())
}

pub(super) fn save_mutation(test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
    let [Value::String(folder), Value::Pair(mutation)] = site.arguments else { return Err(site.ill_typed()) };
    let (name, source) = mutation.1.as_pair().ok_or_else(|| site.ill_typed())?;
    let (path, source) = (Path::new(&**folder).join(text(name)), text(source));
    let is_saved = !source.is_empty() && test.host.console.save(&path, source);
    Ok(Value::option(is_saved.then(|| Value::string(&path.to_string_lossy()))))
}

fn mutant(test: &mut Test<'_, '_>, value: &Value, mutation: &Mutation, span: Span) -> Fallible {
    mutation::mutant(test.host.session, &mut test.host.compiler, test.program, value, &mutation.change, span)
}

/// A fault of the compiler must not pass for a mutant that the test caught.
fn is_internal(stopped: &Stopped) -> bool {
    matches!(stopped.stop(), Stop::Error(fault) if fault.code == Code::InternalError)
}
