//! Mutation testing. A mutant differs from its original in one literal or one operator of the source.

mod change;
mod listing;
mod literals;
mod operators;
mod tokens;

pub(crate) use change::{Change, Mutation};
pub use listing::Mutant;
pub(crate) use listing::mutants;

use crate::code::{Code, Functions, Origin};
use crate::compile::{self, Compiler};
use crate::fault::Fallible;
use crate::show::show;
use driver::Session;
use ir::eval::{Closure, Patch};
use ir::{ExprId, Program, Ty};
use michelson::Value;
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Span, recurse};
use std::convert::Infallible;
use std::sync::Arc;

/// Every mutation of a value, in the order of the source. `span` is the call that asks for them.
pub(crate) fn mutations(session: &Session, program: &Program, value: &Value, ty: Ty, span: Span) -> Vec<Mutation> {
    let whole_value = |other: Value| Mutation {
        span,
        changed: Span::NONE,
        replacement: show(&program.types, ty, &other),
        change: Change::Value(other),
    };
    let mut found: Vec<Mutation> = literals::other_values(value).into_iter().map(whole_value).collect();

    let origin = Code::of(value).map(|code| &code.origin);
    let (mut pending, mut seen) = (vec![], FxHashSet::default());
    match origin {
        Some(Origin::Functions(source)) => {
            for function in source.views.iter().map(|(_, view)| view).chain([&source.main]) {
                collect_lambdas(function, &mut seen, &mut pending);
            }
        }
        Some(Origin::File(lowered)) => {
            pending.extend(lowered.contract.views.iter().map(|view| view.code).chain([lowered.contract.code]));
        }
        _ => collect_lambdas(value, &mut seen, &mut pending),
    }
    let program = match origin {
        Some(Origin::File(lowered)) => &lowered.program,
        _ => program,
    };

    let is_exempt = |at: Span| {
        let holds = |outer: &Span| outer.file == at.file && outer.start <= at.start && at.end <= outer.end;
        session.is_in_library(at) || session.program().no_mutation.iter().any(holds)
    };
    let mut visited = FxHashSet::default();
    while let Some(id) = pending.pop() {
        if !visited.insert(id) {
            continue;
        }
        program[id].kind.for_each_child(|child| pending.push(child));
        let files = session.files();
        let changes = literals::changes(program, id, files).or_else(|| operators::changes(program, id, files));
        found.extend(changes.into_iter().flatten().filter(|mutation| !is_exempt(mutation.span)));
    }
    found.sort_by_key(|mutation| mutation.changed);
    found
}

/// `value` with one of its mutations made. A contract is compiled again.
pub(crate) fn mutant(
    session: &mut Session,
    compiler: &mut Compiler,
    program: &Program,
    value: &Value,
    change: &Change,
    span: Span,
) -> Fallible {
    let patch = match change {
        Change::Value(mutant) => return Ok(mutant.clone()),
        Change::Code(patch) => patch,
    };
    let copies = &mut FxHashMap::default();
    let Some(code) = Code::of(value) else { return Ok(patched(value, patch, copies)) };
    let script = match &code.origin {
        Origin::Functions(source) => {
            let views = source.views.iter().map(|(name, view)| (*name, patched(view, patch, copies))).collect();
            let source = Functions { main: patched(&source.main, patch, copies), views, ..*source };
            compiler.contract(session, program, &source, span)?
        }
        Origin::File(lowered) => {
            let mut program = lowered.program.clone();
            program[patch.target].kind = patch.kind.clone();
            compile::generate(session, &mut compiler.printing, &program, &lowered.contract, span)?
        }
        Origin::Michelson => code.script.clone(),
    };
    Ok(Code { script, label: code.label.clone(), origin: Origin::Michelson }.into_value())
}

/// A copy in which every closure carries the patch. `copies` has the closures copied so far, so that one that
/// is captured twice is copied once.
fn patched(value: &Value, patch: &Arc<Patch>, copies: &mut FxHashMap<*const Closure, Value>) -> Value {
    let Ok(copy) = value.rewrite::<Infallible>(&mut |part| {
        let Some(closure) = Closure::of(part) else { return Ok(None) };
        if !copies.contains_key(&std::ptr::from_ref(closure)) {
            let captured =
                closure.captured.iter().map(|(var, value)| (*var, recurse(|| patched(value, patch, copies)))).collect();
            copies
                .insert(closure, Closure { lambda: closure.lambda, captured, patch: Some(patch.clone()) }.into_value());
        }
        Ok(copies.get(&std::ptr::from_ref(closure)).cloned())
    });
    copy
}

/// The code of every closure in a value, and of those that they capture.
fn collect_lambdas(value: &Value, seen: &mut FxHashSet<*const Closure>, roots: &mut Vec<ExprId>) {
    let Ok(_) = value.rewrite::<Infallible>(&mut |part| {
        if let Some(closure) = Closure::of(part).filter(|&closure| seen.insert(closure)) {
            roots.push(closure.lambda);
            closure.captured.iter().for_each(|(_, value)| recurse(|| collect_lambdas(value, seen, roots)));
        }
        Ok(None)
    });
}
